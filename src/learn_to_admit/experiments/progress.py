"""Progress on standard error, for work that turns out to be long."""

import sys
import time

QUIET_SECONDS = 2.0


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


class StatusLine:
    """One line that is rewritten on a terminal, and a new line now and then in a log."""

    def __init__(self) -> None:
        self._started, self._due = time.monotonic(), QUIET_SECONDS
        self._on_screen = False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def show(self, done: str, seconds_left: float | None) -> None:
        if self.elapsed < self._due:
            return
        self._on_screen = sys.stderr.isatty()
        self._due = self.elapsed + (0.2 if self._on_screen else max(10, self.elapsed / 5))
        text = f"{done} in {duration(self.elapsed)}"
        text += "" if seconds_left is None else f", about {duration(seconds_left)} left"
        sys.stderr.write(f"\r{text}\x1b[K" if self._on_screen else f"{text}\n")
        sys.stderr.flush()

    def clear(self) -> None:
        if self._on_screen:
            self._on_screen = False
            sys.stderr.write("\r\x1b[K")
            sys.stderr.flush()


class Progress:
    """Counts runs. Curves differ too much in cost for that to give a time left."""

    def __init__(self, total_runs: int) -> None:
        self._total, self._done, self._line = total_runs, 0, StatusLine()

    def advance(self, runs: int) -> None:
        self._done += runs
        if self._done < self._total:
            self._line.show(f"{self._done:,} of {self._total:,} runs", None)
        else:
            self._line.clear()
