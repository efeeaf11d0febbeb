"""The few things that the rules need from Snakemake beyond its directives."""

import os
import sys
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from learn_to_admit.errors import InputError
from learn_to_admit.simulation.workers import available_cores

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def force(workflow: Any, outputs: list[str]) -> None:
    """What `--forcerun` does for these files, through Snakemake's internals.

    Its documented triggers go by dates, and by notes in .snakemake that a fresh clone lacks. None
    can say that a file's content is wrong. tests/workflow/test_staleness.py fails if this does.
    """
    workflow.dag.forcefiles.update(outputs)


def default_to_all_cores(workflow: Any) -> None:
    """`cores: all` in the workflow's profile would override the limit in a user's own profile."""
    if workflow.resource_settings.cores is None:
        workflow.resource_settings.cores = workflow.global_resources["_cores"] = available_cores()


def exit_on_input_error(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Let bad input end the build in one line. Snakemake would dress it in a traceback."""

    @wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        try:
            return function(*arguments, **keywords)
        except InputError as error:
            print(f"error: {error}", file=sys.stderr, flush=True)
            os._exit(2)

    return call
