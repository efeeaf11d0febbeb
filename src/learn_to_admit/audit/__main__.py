"""`python -m learn_to_admit.audit claim ID [runs=… horizon=… seed=…]` recomputes one claim.

The other steps are the jobs of `snakemake audit`. Each imports only what it needs.
"""

import inspect
import json
import sys
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from learn_to_admit.errors import InputError, show_notes_plainly, unknown
from learn_to_admit.files import write_text
from learn_to_admit.pipeline.build import build_of

if TYPE_CHECKING:
    from learn_to_admit.audit.claims.study import Study
    from learn_to_admit.audit.claims.verdicts import MeansOf

FOLDER = Path("figures/audit")


def claim(name: str, *settings: str) -> None:
    from rich.console import Console
    from rich.markdown import Markdown

    from learn_to_admit.audit.claims.means import simulated
    from learn_to_admit.audit.claims.verdicts import examine
    from learn_to_admit.audit.report.page import claim_section
    from learn_to_admit.simulation.simulator import available_cores

    study = _study(json.dumps(dict(setting.partition("=")[::2] for setting in settings)))
    if name not in study.claims:
        raise InputError(unknown("claim", name, study.claims))
    batches = study.batches_for(study.claims[name])
    study.refuse_long(batches, "allow_long=true")
    means = {batch.name: simulated(batch, available_cores()) for batch in batches}
    text = claim_section(study, examine(study, study.claims[name], lambda batch: means[batch.name]))
    if sys.stdout.isatty():
        Console().print(Markdown(text))
    else:
        print(text)


def check_code(config: str, output: str) -> None:
    from learn_to_admit.audit.checks import code
    from learn_to_admit.audit.checks.check import write_checks
    from learn_to_admit.experiments.settings import Settings

    write_checks(Path(output), "code", code.check_code(Settings(**build_of(config).overrides)))


def check_tables(config: str, output: str) -> None:
    from learn_to_admit.audit.checks import tables
    from learn_to_admit.audit.checks.check import write_checks

    write_checks(Path(output), "tables", tables.check_tables(build_of(config)))


def freeze(config: str) -> None:
    from learn_to_admit.audit.checks import frozen

    build = build_of(config)
    frozen.freeze(build)
    for key in build.keys(""):
        settings = frozen.settings_of(build, key).items()
        print(f"Froze {key} at", ", ".join(f"{name} {value:,}" for name, value in settings))


def true_means(config: str, part: str, parts: str, threads: str, output: str) -> None:
    from learn_to_admit.audit.claims.means import simulated, write_means

    study = _study(config)
    batches = study.part(int(part), int(parts))
    study.refuse_long(batches, "--config allow_long=true")
    write_means(Path(output), map(partial(simulated, jobs=int(threads)), batches))


def draw(config: str, names: str, *stored: str) -> None:
    from learn_to_admit.audit.report import pictures
    from learn_to_admit.audit.report.tables import means_table
    from learn_to_admit.plotting.style import save

    study = _study(config)
    means = means_table(study, _stored_means(study, stored))
    for name in names.split():
        save(pictures.draw(study, means, name), FOLDER / f"{name}.png")


def publish(config: str, code: str, tables: str, *stored: str) -> None:
    import pandas as pd

    from learn_to_admit.audit.checks.check import read_checks, to_csv
    from learn_to_admit.audit.claims.verdicts import examine
    from learn_to_admit.audit.report import page
    from learn_to_admit.audit.report.tables import claims_table, evidence_table, means_table

    study = _study(config)
    means_of = _stored_means(study, stored)
    findings = [examine(study, claim, means_of) for claim in study.claims.values()]
    checks = pd.concat([read_checks(code), read_checks(tables)])
    text = page.markdown(study, findings, checks)
    for name, content in {
        "checks.csv": to_csv(checks),
        "claims.csv": to_csv(claims_table(findings)),
        "evidence.csv": to_csv(evidence_table(findings)),
        "true-means.csv": to_csv(means_table(study, means_of)),
        "README.md": text,
        "index.html": page.html(study, text, FOLDER),
    }.items():
        write_text(FOLDER / name, content)


def conclude(output: str) -> str:
    """Fail if a check did. It is a step of its own, because a failed job loses its outputs."""
    from learn_to_admit.audit.checks.check import read_checks

    checks = read_checks(FOLDER / "checks.csv")
    failures = [
        f"  {row['check']}: {row['case']}"
        + f": {row['observed']:.6g}, not {row['expected']:.6g}" * (row["tolerance"] >= 0)
        for _, row in checks[checks["result"] != "pass"].iterrows()
    ]
    if failures:
        raise InputError("\n".join([f"the audit failed; see {FOLDER}/README.md", *failures]))
    write_text(Path(output), f"all {len(checks)} checks pass\n")
    return f"All {len(checks)} checks pass."


def _study(config: str) -> "Study":
    from learn_to_admit.audit.claims.study import Study

    return Study(build_of(config))


def _stored_means(study: "Study", paths: Sequence[str]) -> "MeansOf":
    from learn_to_admit.audit.claims.means import Means, from_shards, read_means

    stored = {k: v for path in paths for k, v in read_means(Path(path), study.new_batches).items()}

    @cache
    def of_figure(name: str) -> Means:
        batch = study.build.batch(name)
        return from_shards(batch, study.build.shard_paths(batch))

    return lambda batch: stored.get(batch.name) or of_figure(batch.name)


STEPS: list[Callable[..., object]] = [
    claim,
    check_code,
    check_tables,
    freeze,
    true_means,
    draw,
    publish,
    conclude,
]


def main(name: str = "", *arguments: str) -> None:
    try:
        (step,) = (step for step in STEPS if step.__name__ == name)
        inspect.signature(step).bind(*arguments)
    except (ValueError, TypeError):
        sys.exit(__doc__)
    try:
        step(*arguments)
    except InputError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    show_notes_plainly()
    main(*sys.argv[1:])
