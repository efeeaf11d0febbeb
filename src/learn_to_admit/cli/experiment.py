"""`learn-to-admit run`, `schema` and `check-policy`: a user's own experiment and policy."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from learn_to_admit.cli import flags

WIDTH_HELP = "The printed width: column (3.5 inches), page (7.2), or a number of inches."
FOOTER_HELP = "Without it, the picture has no title or notes, and they are printed for a caption."


def run(
    experiment: Annotated[Path, typer.Argument(help="An experiment file, in YAML.")],
    out: flags.Out = Path(),
    runs: flags.Runs = None,
    horizon: flags.Horizon = None,
    seed: flags.Seed = None,
    band: flags.Band = None,
    estimator: flags.Estimator = None,
    width: Annotated[str | None, flags.flag(WIDTH_HELP, "WIDTH")] = None,
    footer: Annotated[bool, typer.Option(help=FOOTER_HELP)] = True,
    jobs: flags.Jobs = None,
    allow_long: flags.AllowLong = False,
) -> None:
    """Run an experiment file NAME.yaml, and write NAME.csv, NAME.pdf and NAME.png."""
    from learn_to_admit.experiments import running, tables
    from learn_to_admit.experiments.reading import read_experiment
    from learn_to_admit.files import require_writable, write_text
    from learn_to_admit.plotting import figure, style

    overrides = flags.given(runs=runs, horizon=horizon, seed=seed, band=band, estimator=estimator)
    planned = read_experiment(experiment).overridden(**overrides)
    planned.require_band()
    csv, *pictures = (out / f"{experiment.stem}.{suffix}" for suffix in ("csv", "pdf", "png"))
    inches = figure.width_in_inches(width)
    require_writable(out)
    tables.refuse_to_overwrite(csv)
    for picture in pictures:
        style.refuse_to_overwrite(picture)
    table = running.run(planned, jobs, allow_long, keep_in=out)
    write_text(csv, tables.to_csv(table))
    style.save(figure.draw(table, planned, width=inches, footer=footer), *pictures)
    if not footer:
        print("For the caption:", *figure.footnotes(table, planned), sep="\n  ", file=sys.stderr)
    print(csv, *pictures, sep="\n")


def schema() -> None:
    """Print the JSON Schema of experiment files, for an editor."""
    from learn_to_admit.experiments.schema import json_schema

    print(json_schema(), end="")


def check_policy(
    policy: Annotated[str, typer.Argument(help="FILE.py, FILE.py:Class, or one of our policies.")],
    option: flags.Options = None,
) -> None:
    """Put a policy through the contract tests that ours pass."""
    from learn_to_admit.user_code.checks.conformance import unchecked_rules
    from learn_to_admit.user_code.checks.rules import RULES

    unchecked = unchecked_rules(policy, **flags.policy_options(option))
    for rule in RULES:
        print(f"not checked: {rule}, as {unchecked[rule]}" if rule in unchecked else f"ok: {rule}")
