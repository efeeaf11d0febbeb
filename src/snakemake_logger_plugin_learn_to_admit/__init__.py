"""A Snakemake logger plugin that shows a build's progress in one line, and an error in a few.

Snakemake finds it by this package's name, and profiles/default turns it on. Its own file under
.snakemake/log keeps the detail, and -n, -p or --verbose bring that to the screen.
"""

import logging
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

INTERRUPTED = "interrupted; the same command resumes"
# Snakemake and its Slurm plugin report a failed job several times over, with tracebacks.
REPEATED_FAILURES = ("CalledProcessError", "Exception in run_job")
MOST_ERROR_LINES = 8
SECONDS_A_JOB = 1.0  # to start it, beside what its simulation is expected to take


class LogHandler(LogHandlerBase):
    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        asked = self.common_settings
        self._shows_all = asked.dryrun or asked.printshellcmds or asked.verbose or asked.debug_dag
        self._stream = sys.stdout if asked.stdout else sys.stderr
        self._is_building = False  # and not, say, listing the rules
        self._line: Any = None
        self._expected: dict[str, float] = {}  # seconds, by output
        self._running: dict[int, float] = {}  # expected seconds, by job
        self._total_seconds = self._done_seconds = 0.0
        self._messages: list[str] = []  # of the rules, which say what to open
        self._errors: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        facts, text = vars(record), record.getMessage()
        event = facts.get("event")
        if event == LogEvent.WORKFLOW_STARTED:
            self._is_building = True
        if self._shows_all or not (self._is_building or text.startswith("Assuming unrestricted")):
            self._say(self.format(record))
        elif event == LogEvent.JOB_ERROR:
            self._fail(_explanation(facts["log"], facts["rule_msg"]))
        elif text.startswith("Trying to restart job"):
            self._errors.clear()
            self._say("trying again")
        elif text.startswith(("Terminating processes", "Will exit after")) and not self._errors:
            self._fail(INTERRUPTED)
        elif record.levelno >= logging.WARNING:
            if not (self._errors or any(mark in text for mark in REPEATED_FAILURES)):
                self._say(text)
        elif not self.common_settings.quiet:
            self._follow(event, facts, text)

    def _follow(self, event: LogEvent | None, facts: dict[str, Any], text: str) -> None:
        if "expected_seconds" in facts:
            # Only now, once the Snakefile has said which copy of the package to use.
            from learn_to_admit.experiments.progress import StatusLine

            self._line, self._expected = StatusLine(), facts["expected_seconds"]
            self._total_seconds += sum(self._expected.values())
        elif event == LogEvent.RUN_INFO:
            self._total_seconds += sum(
                count * _starting_seconds(rule)
                for rule, count in facts["stats"].items()
                if rule != "total"
            )
        elif event == LogEvent.JOB_INFO:
            expected = sum(self._expected.get(str(path), 0) for path in facts["output"])
            self._running[facts["jobid"]] = _starting_seconds(facts["rule_name"]) + expected
            if facts["rule_msg"]:
                self._messages.append(facts["rule_msg"])
        elif event == LogEvent.JOB_FINISHED:
            self._done_seconds += self._running.pop(facts["job_id"], SECONDS_A_JOB)
        elif event == LogEvent.PROGRESS and self._line and not self._errors:
            self._show_progress(facts["done"], facts["total"])
        elif "succeeded" in facts and self._line:
            self._show_success()
        elif text.startswith("Nothing to be done"):
            self._say("Nothing to be done.")

    def _show_progress(self, done: int, total: int) -> None:
        if done < total:
            elapsed, share = self._line.elapsed, self._done_seconds / self._total_seconds
            left = elapsed * (1 - share) / share if 0.2 < share < 1 else None
            self._line.show(f"{done} of {total} jobs", left)

    def _show_success(self) -> None:
        from learn_to_admit.experiments.progress import duration

        done = f"Done in {duration(self._line.elapsed)}."
        self._say("\n".join([done, *dict.fromkeys(self._messages)]))

    def _fail(self, explanation: str) -> None:
        cause = explanation.partition("\n")[0]
        if cause not in self._errors and INTERRUPTED not in self._errors:
            self._say(explanation)
        self._errors.append(cause)

    def _say(self, text: str) -> None:
        if self._line:
            self._line.clear()
        if text and text != "None":
            with suppress(BrokenPipeError):  # the reader, such as `head`, has seen enough
                print(text, file=self._stream, flush=True)


def _starting_seconds(rule: str) -> float:
    only_copies = any(word in rule for word in ("parameters", "snapshot", "publish"))
    return SECONDS_A_JOB / 20 if only_copies else SECONDS_A_JOB


def _explanation(logs: list[str], executors_reason: str | None) -> str:
    """Why a job failed, from the end of its log and from its executor, and where the rest is."""
    log = Path(logs[0]) if logs else Path()
    lines = log.read_text("utf-8", "replace").strip().splitlines() if log.is_file() else []
    reason = (executors_reason or "").strip().splitlines()[:MOST_ERROR_LINES]
    if not lines:
        said = "\n".join(reason) or "a job failed or was killed without a word"
        return f"error: {said}\n(more in .snakemake/log)"
    if lines[-1] == "KeyboardInterrupt":
        return INTERRUPTED
    starts = [number for number, line in enumerate(lines) if line.startswith("error: ")]
    cause = lines[starts[-1] :] if starts else [f"error: {lines[-1]}", *reason]
    return "\n".join([*cause[:MOST_ERROR_LINES], f"(more in {log})"])
