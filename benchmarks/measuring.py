"""Timing on a machine that other work may share."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

ROUNDS = 9


class Usage(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest single process


def seconds_each(tasks: dict[str, Callable[[], int]]) -> dict[str, float]:
    """Median seconds for each unit of work that a task reports.

    The tasks take turns, so that a busy moment slows them alike. The first round compiles.
    """
    samples: dict[str, list[float]] = {name: [] for name in tasks}
    for _ in range(1 + ROUNDS):
        for name, task in tasks.items():
            started = time.perf_counter()
            units = task()
            samples[name].append((time.perf_counter() - started) / units)
    return {name: statistics.median(times[1:]) for name, times in samples.items()}


def run_command(*arguments: str, **environment: str) -> Usage:
    """Run `learn-to-admit` in a process of its own."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "learn_to_admit", *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | environment,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"learn-to-admit {' '.join(arguments)} failed")
    unit = 1 if sys.platform == "darwin" else 1024
    return Usage(time.perf_counter() - started, usage.ru_maxrss * unit / 1e6)


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |", flush=True)
    print()
