"""Progress on standard error, for work that turns out to be long."""

import sys
import time

QUIET_SECONDS = 2.0


class Progress:
    """One line that is rewritten on a terminal, and a new line now and then in a log."""

    def __init__(self, total_runs: int) -> None:
        self._total, self._done = total_runs, 0
        self._started = time.monotonic()
        self._due = self._started + QUIET_SECONDS
        self._shown = False

    def advance(self, runs: int) -> None:
        self._done += runs
        now, finished = time.monotonic(), self._done == self._total
        if (now < self._due and not (finished and self._shown)) or (finished and not self._shown):
            return
        live = sys.stderr.isatty()
        self._due, self._shown = now + (0.2 if live else 5.0), True
        line = f"{self._done:,} of {self._total:,} runs, {now - self._started:.0f} s"
        print(line, end="\r" if live and not finished else "\n", file=sys.stderr, flush=True)
