"""The command line. Commands import their work when they run, so that `--help` is instant."""

import sys
import warnings
from typing import Any

import typer

from learn_to_admit.cli import estimate, simulate, threshold
from learn_to_admit.errors import InputError, Note

app = typer.Typer(
    help="Learn whether to admit jobs to an M/M/k/k+N queue whose service rate is unknown.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(estimate.estimate)
app.command()(simulate.simulate)
app.command()(threshold.threshold)


def main() -> None:
    """Run a command. Bad input ends in one line on standard error and exit status 2."""
    warnings.showwarning = _show_note
    warnings.simplefilter("default", Note)
    try:
        app(prog_name="learn-to-admit")
    except InputError as error:
        flag = f"--{error.field.replace('_', '-')}: " if error.field else ""
        _fail(flag + error.reason)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))


def _show_note(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"note: {message}", file=sys.stderr)


def _fail(message: str) -> None:
    print(f"error: {message}", file=sys.stderr)
    raise SystemExit(2)
