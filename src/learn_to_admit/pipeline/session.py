"""Where tasks meet Snakemake: it schedules the jobs, and their stamps decide which must run."""

import gc
import logging
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from learn_to_admit.errors import InputError
from learn_to_admit.experiments.store import refuse_changed_policy
from learn_to_admit.pipeline import targets, workers
from learn_to_admit.pipeline.build import STEPS, Build
from learn_to_admit.pipeline.console import Console
from learn_to_admit.tasks import Task, refuse_changed


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        print(f"error: {error}", file=sys.stderr, flush=True)
        os._exit(2)  # Snakemake would dress any exception in a traceback


class Session:
    def __init__(self, workflow: Any, build: Build) -> None:
        self._workflow, self._build = workflow, build
        self._tasks: dict[str, Task] = {}  # by each of their outputs
        self._targets: list[targets.Target] = []
        self._console = Console(self._guess, lambda: self._close("Nothing to be done."))

    def requested(self, rules: Sequence[str]) -> dict[str, list[str]]:
        """Check what was asked for. Returns the files meant by each target that is spelled oddly.

        Snakemake tells a workflow its targets only after reading it, so ask the command line.
        """
        from snakemake.cli import get_argument_parser

        if not (self._workflow.is_main_process and "snakemake" in sys.argv[0]):
            return {}
        typed = get_argument_parser().parse_known_args(sys.argv[1:])[0].targets
        usual = {text: targets.usual_spelling(text) for text in typed or [targets.DEFAULT]}
        with plain_errors():
            found = {text: targets.resolve(self._build, usual[text], rules) for text in usual}
            self._targets = list(found.values())
            targets.check(self._build, self._targets)
        return {text: found[text].files for text in found if text != usual[text]}

    def planned(self, make: Callable[..., Task]) -> Callable[[Any], Sequence[str]]:
        """The input function of a rule whose task is `make(**wildcards)`."""

        def inputs(wildcards: Any) -> Sequence[str]:
            with plain_errors():
                task = make(**wildcards)
            if task.outputs[0] not in self._tasks:
                self._tasks |= dict.fromkeys(task.outputs, task)
                if self._workflow.is_main_process and not task.is_current():
                    self._workflow.dag.forcefiles.update(task.outputs)
            return task.inputs

        return inputs

    def perform(self, output: Sequence[str], log: Sequence[str], threads: int) -> None:
        if said := workers.perform(self._tasks[str(output[0])], str(log[0]), threads):
            self._console.say(said)

    def quieten(self) -> None:
        """Unless the user has asked Snakemake for its own kind of output."""
        asked = self._workflow.output_settings
        chosen = asked.dryrun or asked.verbose or asked.quiet or asked.printshellcmds
        if self._workflow.is_main_process and not chosen:
            for handler in logging.getLogger("snakemake.logging").handlers:
                if handler.name == "DefaultStreamHandler":
                    handler.addFilter(self._console)

    def start(self) -> None:
        outputs = [str(job.output[0]) for job in self._workflow.dag.needrun_jobs() if job.output]
        self._console.start(outputs)
        if any(self._tasks[output].step.startswith(STEPS) for output in outputs):
            workers.warm_up(STEPS)
        # No local build nears the default limit on jobs a second, but its timer delays the exit.
        limit = self._workflow.scheduling_settings.max_jobs_per_timespan
        if self._workflow.local_exec and limit and limit.max_jobs / limit.timespan >= 100:
            self._workflow.scheduler.job_rate_limiter = None
        gc.freeze()  # which spares the exit a search of every library for garbage

    def succeed(self) -> None:
        """Jobs check their own sources, but a file can also change between or after them."""
        self._console.end()
        with plain_errors():
            refuse_changed({f: was for t in self._tasks.values() for f, was in t.sources.items()})
            for name, batch in self._build.named.items():
                refuse_changed_policy(batch, name)
            for job in [] if self._workflow.touch else self._workflow.dag.finished_jobs:
                if job.output and not replace(self._tasks[job.output[0]], keep=True).is_current():
                    raise InputError(
                        f"{job.output[0]} was made with other code or libraries than the rest; "
                        "give the same command again"
                    )
        self._close(f"Done in {self._console.elapsed}.")

    def _close(self, outcome: str) -> None:
        folder = Path(self._workflow.overwrite_workdir or "")
        pages = [str(folder / page) for target in self._targets for page in target.to_open]
        self._console.say(outcome + f" Open {', '.join(pages)}" * bool(pages))
        changes = targets.departures(self._build, self._targets)
        if changes and self._build.root.samefile(Path.cwd()):
            self._console.say(
                f"note: a build with {changes} has replaced committed files in figures/; "
                "`git restore figures` brings them back"
            )

    def _guess(self, output: str) -> float:
        return self._tasks[output].seconds if output in self._tasks else 0.0
