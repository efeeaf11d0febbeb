"""What the job of workflow/rules/article.smk reads, and where it writes."""

from importlib.metadata import version

from learn_to_admit.article import steps
from learn_to_admit.audit.plan import AuditPlan
from learn_to_admit.audit.report.files import PRINTS
from learn_to_admit.pipeline.plan import FigurePlan, Inputs
from learn_to_admit.pipeline.targets import Target

ARTICLE = "figures/article.pdf"
FIGURES = [*(f"fig{number}" for number in range(1, 9)), "extensions/guaranteed"]
AUDIT_TABLES = ("checks", "claims", "evidence", "sensitivity", "exact", "limits")
AUDIT_FILES = [*(f"{name}.csv" for name in AUDIT_TABLES), *PRINTS]


class ArticlePlan:
    def __init__(self, figures: FigurePlan, audit: AuditPlan) -> None:
        self._figures, self._audit = figures, audit
        self.settings = [*audit.settings, *figures.band]
        self.target = Target(FIGURES, [ARTICLE], ARTICLE)

    @property
    def typst(self) -> str:
        return version("typst")

    def inputs(self) -> Inputs:
        return self._figures.figures_and_tables(FIGURES) | {
            "text": self._figures.snapshots("article"),
            "audit": [f"{self._audit.folder}/{name}" for name in AUDIT_FILES],
        }

    def pdf(self) -> str:
        made_from = steps.write.digest(**self.inputs(), settings=self.settings, typst=self.typst)
        return f"results/article/{made_from}/article.pdf"
