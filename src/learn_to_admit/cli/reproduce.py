"""`learn-to-admit reproduce`: the Snakemake workflow, from wherever the package is installed."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

from learn_to_admit.cli import flags

TARGET_HELP = "figures/all, figures/fig1 … figures/fig8, figures/extensions, audit or article."


def reproduce(
    target: Annotated[str, typer.Argument(help=TARGET_HELP)] = "figures/all",
    out: flags.Out = Path(),
    runs: flags.Runs = None,
    horizon: flags.Horizon = None,
    seed: flags.Seed = None,
    band: flags.Band = None,
    estimator: flags.Estimator = None,
    jobs: flags.Jobs = None,
    allow_long: flags.AllowLong = False,
    slurm: Annotated[bool, typer.Option("--slurm", help="Submit the jobs to Slurm.")] = False,
) -> None:
    """Build the paper's figures under OUT/figures, with per-run results under OUT/results."""
    from platformdirs import user_cache_path

    from learn_to_admit.files import require_writable, workflow_root
    from learn_to_admit.pipeline.build import Build
    from learn_to_admit.pipeline.targets import target_called

    root = workflow_root()
    config = flags.given(runs=runs, horizon=horizon, seed=seed, band=band, estimator=estimator)
    if allow_long:
        config["allow_long"] = True
    build = Build(root, config)
    target, settings = target_called(build, target, out), build.config.arguments(*config)
    require_writable(out)
    # With -P and a named profile, no module or profile is taken from the current folder.
    command = [sys.executable, "-P", "-m", "snakemake", target]
    command += ["--snakefile", str(root / "Snakefile"), "--directory", str(out.resolve())]
    command += ["--workflow-profile", str(root / "profiles" / "default")]
    if settings:
        command += ["--config", *settings]
    if jobs:
        command += ["--jobs" if slurm else "--cores", str(jobs)]
    if slurm:
        command += ["--profile", str(root / "profiles" / "slurm")]
    environment = os.environ | {"PYTHONSAFEPATH": "1"}  # -P, for the processes that it starts
    try:
        require_writable(user_cache_path())
    except OSError:  # Snakemake will not start without a cache
        environment["XDG_CACHE_HOME"] = str(out.resolve() / ".snakemake" / "cache")
    raise typer.Exit(subprocess.run(command, env=environment, check=False).returncode)
