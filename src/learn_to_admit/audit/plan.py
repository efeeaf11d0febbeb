"""What the jobs of workflow/rules/audit.smk read, and where they write."""

from functools import cached_property
from typing import TYPE_CHECKING

from learn_to_admit.audit import steps
from learn_to_admit.audit.report.files import PAGE, PUBLISHED
from learn_to_admit.experiments.batch import Batch
from learn_to_admit.pipeline.config import TABLE_SETTINGS
from learn_to_admit.pipeline.plan import FigurePlan, Inputs, below
from learn_to_admit.pipeline.targets import DEFAULT, Target, figure_targets
from learn_to_admit.provenance import digest

if TYPE_CHECKING:
    from learn_to_admit.audit.claims.exact_values import Request
    from learn_to_admit.audit.claims.study import Study

PASSED = "results/audit/passed.txt"
EXACT_SHARES = 4


class AuditPlan:
    def __init__(self, figures: FigurePlan) -> None:
        self._figures, self._build = figures, figures.build
        self.settings = self._build.config.arguments(*TABLE_SETTINGS)
        paper = figure_targets(self._build)[DEFAULT]
        self.keys = paper.keys
        self.target = Target(paper.keys, [PASSED, *PUBLISHED, *paper.files], PAGE)

    @cached_property
    def _study(self) -> "Study":
        """The figures do not wait for the claims to be read."""
        from learn_to_admit.audit.claims.study import Study

        self._figures.snapshots("audit")  # first, so that an edit during the reading is noticed
        return Study.of(self._build)

    @cached_property
    def batches(self) -> list[Batch]:
        """What the claims need simulated."""
        return self._study.batches(self._study.claims)

    def batch(self, name: str) -> Batch:
        return {batch.name: batch for batch in self.batches}.get(name) or self._build.batch(name)

    def code_checks(self) -> str:
        return f"results/audit/code/{steps.check_code.digest(settings=self.settings)}/code.csv"

    def table_check_inputs(self) -> Inputs:
        return self._figures.figures_and_tables(self.keys) | {
            "runs": self._figures.runs(*self.keys),
            "frozen": self._figures.snapshots("audit/frozen"),
        }

    def table_checks(self) -> str:
        made_from = steps.check_tables.digest(**self.table_check_inputs())
        return f"results/audit/tables/{made_from}/tables.csv"

    @cached_property
    def requests(self) -> list[str]:
        """Each job's curves, dealt by the digest in their names, so a new one moves no other."""
        from learn_to_admit.audit.claims.exact_values import to_json

        shares: list[dict[str, Request]] = [{} for _ in range(EXACT_SHARES)]
        for name, request in self._study.requests(self._study.claims, figures=True).items():
            shares[int(name[-4:], 16) % EXACT_SHARES][name] = request
        return list(map(to_json, shares))

    def exact_values(self, share: int) -> str:
        path = f"results/audit/exact/{share}/{digest(self.requests[share].encode())}/requests.json"
        return below(path, steps.calculate.digest(requests=path), "exact.csv")

    def page_inputs(self) -> Inputs:
        return self._figures.figures_and_tables(self.keys) | {
            "claims": self._figures.snapshots("audit"),
            "checks": [self.code_checks(), self.table_checks()],
            "exact": [self.exact_values(share) for share in range(EXACT_SHARES)],
            "runs": self._build.run_files(self.batches),
        }

    @cached_property
    def folder(self) -> str:
        """Of the pages, tables and pictures that are published in figures/audit."""
        made_from = steps.judge.digest(**self.page_inputs(), settings=self.settings)
        return f"results/audit/pages/{made_from}"

    def conclusion(self) -> str:
        checks = f"{self.folder}/checks.csv"
        return below(checks, steps.conclude.digest(checks=checks), "passed.txt")

    def part(self, name: str) -> str:
        """The built file that is published as results/audit/NAME.csv."""
        if name.startswith("exact-"):
            return self.exact_values(int(name.removeprefix("exact-")))
        return self.code_checks() if name == "code" else self.table_checks()
