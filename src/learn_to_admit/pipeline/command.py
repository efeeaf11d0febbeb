"""The command line of a rule: `STEP --name VALUE ... --log FILE` calls `step(name=VALUE, ...)`.

Each job is a process of its own, so this uses argparse, which starts far sooner than Typer.
"""

import argparse
import gc
import inspect
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NoReturn, get_args, get_origin

from learn_to_admit.errors import InputError, show_notes_plainly

Step = Callable[..., None]


def run_step(steps: Iterable[Step], arguments: Sequence[str] | None = None) -> NoReturn:
    flags = vars(_parser(steps).parse_args(arguments))
    step, log = flags.pop("step"), flags.pop("log")
    if log:
        _send_output_to(log)
    show_notes_plainly()
    gc.set_threshold(1_000_000)  # imports make many objects, and no garbage
    try:
        step(**flags)
    except (InputError, OSError) as error:
        sys.exit(f"error: {error}")
    sys.stdout.flush()
    os._exit(0)  # every file is closed, and unloading the libraries is slow


def key_values(settings: Iterable[str]) -> dict[str, str]:
    """Read settings that are written like `runs=100`."""
    return dict(setting.partition("=")[::2] for setting in settings)


def _parser(steps: Iterable[Step]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description="One job of the Snakemake workflow.",
        fromfile_prefix_chars="@",  # a list of runs can be too long for a command line
    )
    commands = parser.add_subparsers(required=True, metavar="STEP")
    for step in steps:
        command = commands.add_parser(step.__name__, help=step.__doc__)
        command.set_defaults(step=step)
        command.add_argument("--log", type=Path, help="Write all messages to this file.")
        for name, parameter in inspect.signature(step).parameters.items():
            kind, count = parameter.annotation, None
            if get_origin(kind) is list:
                kind, count = get_args(kind)[0], "*"
            command.add_argument(f"--{name}", type=kind, nargs=count, required=True)
    return parser


def _send_output_to(log: Path) -> None:
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("w") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
