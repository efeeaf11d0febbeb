"""Timing on a machine that other work may share."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

ROUNDS = 9
# A child's peak memory starts at its parent's, so a small process stands between us and it.
GO_BETWEEN = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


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
    command = [sys.executable, "-c", GO_BETWEEN, sys.executable, "-m", "learn_to_admit", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)
    if done.returncode:
        sys.exit(done.stderr)
    seconds, peak = map(float, done.stdout.split())
    return Usage(seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |", flush=True)
    print()
