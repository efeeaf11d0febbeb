"""What a build says to the person who started it. Snakemake's own log file keeps the detail."""

import logging
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path

from learn_to_admit.experiments.progress import StatusLine, duration
from learn_to_admit.pipeline.workers import INTERRUPTED

PRIOR_SECONDS = 10.0  # how much work must finish before the measured pace outweighs the guess
MOST_ERROR_LINES = 8


class Console(logging.Filter):
    """A filter on Snakemake's terminal output, which lets only its warnings and errors through."""

    def __init__(self, guess: Callable[[str], float], nothing_to_do: Callable[[], None]) -> None:
        """`guess` gives the seconds that an output takes."""
        self._guess, self._nothing_to_do = guess, nothing_to_do
        self._line, self._ended = StatusLine(), threading.Event()
        self._running: dict[int, tuple[float, float]] = {}  # job: its guess, and when it began
        self._done = self._total = 0
        self._guessed_left = 0.0
        self._guessed_done = self._taken = PRIOR_SECONDS
        self._errors: set[str] = set()
        self._building = False  # and not, say, listing the rules

    def start(self, outputs: list[str]) -> None:
        """Given one output of each job."""
        self._total, self._guessed_left = len(outputs), sum(map(self._guess, outputs))
        threading.Thread(target=self._tick, daemon=True).start()

    def end(self) -> None:
        self._ended.set()
        self._line.clear()

    def say(self, text: str) -> None:
        self._line.clear()
        print(text, file=sys.stderr)

    def filter(self, record: logging.LogRecord) -> bool:
        facts, text = vars(record), str(record.msg)
        event = getattr(facts.get("event"), "value", None)
        self._building |= event == "workflow_started"
        if not self._building:
            return True
        if event == "job_info" and facts["output"]:
            self._running[facts["jobid"]] = self._guess(facts["output"][0]), time.monotonic()
        elif event == "job_finished" and facts["job_id"] in self._running:
            guessed, began = self._running.pop(facts["job_id"])
            self._done += 1
            self._guessed_left -= guessed
            self._guessed_done += guessed
            self._taken += time.monotonic() - began
        elif event == "job_error":
            self._running.pop(facts["jobid"], None)
            self._fail(*_explanation(facts["log"]))
        elif text.startswith(("Terminating processes", "Will exit after")):
            self._fail(INTERRUPTED)
        elif text.startswith("Nothing to be done"):
            self._nothing_to_do()
        elif record.levelno >= logging.WARNING and not (self._errors or "TaskFailed" in text):
            self._line.clear()
            return True
        return False

    def _fail(self, cause: str, where: str = "") -> None:
        self.end()
        if cause not in self._errors and INTERRUPTED not in self._errors:
            self.say(cause + where * (cause != INTERRUPTED))
        self._errors.add(cause)

    def _tick(self) -> None:
        while not self._ended.wait(0.5):
            now, running = time.monotonic(), list(self._running.values())
            pace = self._taken / self._guessed_done
            spent = sum(min(now - began, pace * guessed) for guessed, began in running)
            left = (pace * self._guessed_left - spent) / max(1, len(running))
            self._line.show(f"{self._done} of {self._total} jobs", left)

    @property
    def elapsed(self) -> str:
        return duration(self._line.elapsed)


def _explanation(logs: list[str]) -> tuple[str, str]:
    """Why a job failed, from the end of its log, and where the rest is."""
    path = Path(logs[0]) if logs else None
    lines = (
        path.read_text("utf-8", "replace").strip().splitlines() if path and path.exists() else []
    )
    if not lines:
        return "error: a job failed without a word", "; see .snakemake/log"
    starts = [i for i, line in enumerate(lines) if line.startswith(("error: ", INTERRUPTED))]
    shown = lines[starts[-1] :] if starts else [f"error: {lines[-1]}"]
    return "\n".join(shown[:MOST_ERROR_LINES]), f"\n(more in {path})"
