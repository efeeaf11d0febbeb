# The audit's tasks.

from functools import cache

from learn_to_admit.pipeline.build import code_and
from learn_to_admit.tasks import Task

AUDIT_DATA = ROOT / "workflow" / "audit"
CONFIG = build.config_json(band=False)
PARTS = 4  # jobs that share the true means
PAPER = build.keys("")
FIGURES = named_targets(build)[DEFAULT].files
PICTURES = [*PAPER, "rates", "logarithm"]
CODE, TABLE_CHECKS = "results/audit/code.csv", "results/audit/tables.csv"
MEANS = [f"results/audit/means-{part}.npz" for part in range(PARTS)]
TABLES = [f"{name}.csv" for name in ("checks", "claims", "evidence", "true-means")]
PAGES = [f"figures/audit/{name}" for name in (*TABLES, "README.md", "index.html")]
PASSED = "results/audit/passed.txt"


def audit_task(step, arguments, inputs, outputs, seconds=5):
    files = [*sorted(AUDIT_DATA.rglob("[!.]*.*")), *(build.files[key] for key in PAPER)]
    read = code_and(files, "audit", "live", "plotting")
    step = f"learn_to_admit.audit.__main__:{step}"
    return Task(step, arguments, read, inputs, outputs, seconds)


def figure_results():
    return build.results(batch for key in PAPER for batch in build.batches(key))


def code_task():
    return audit_task("check_code", [CONFIG, CODE], [], [CODE], 60)


def tables_task():
    inputs = [*map(build.table, PAPER), *figure_results()]
    return audit_task("check_tables", [CONFIG, TABLE_CHECKS], inputs, [TABLE_CHECKS])


def means_task(part):
    arguments = [CONFIG, part, str(PARTS), "1", MEANS[int(part)]]
    return audit_task("true_means", arguments, [], arguments[-1:], 50)


def pictures_task():
    arguments = [CONFIG, " ".join(PICTURES), *MEANS]
    outputs = [f"figures/audit/{name}.png" for name in PICTURES]
    return audit_task("draw", arguments, MEANS + figure_results(), outputs)


def page_task():
    results = [CODE, TABLE_CHECKS, *MEANS]
    inputs = [*results, *figure_results(), *pictures_task().outputs]
    return audit_task("publish", [CONFIG, *results], inputs, PAGES)


def conclusion_task():
    return audit_task("conclude", [PASSED], PAGES + FIGURES, [PASSED], 1)
