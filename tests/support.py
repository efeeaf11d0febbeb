"""Helpers that several test files share."""

import math
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np

from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.simulator import Simulator

ROOT = Path(__file__).parents[1]
STANDARD_ERRORS = 4


def runs_of(runs, horizon, seed=1, jobs=1, **keys):
    return Simulator(Curve(**keys).resolved(), horizon, seed).run(range(runs), jobs)


def mean_and_error(values):
    return np.mean(values), np.std(values, ddof=1) / math.sqrt(len(values))


def assert_agree(first, second):
    """Two (mean, standard error) pairs."""
    z = (first[0] - second[0]) / math.hypot(first[1], second[1], 1e-12)
    assert abs(z) < STANDARD_ERRORS, f"{first} against {second}: z = {z:.1f}"


def command(*arguments, **keywords):
    line = [sys.executable, "-P", "-m", "learn_to_admit", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, check=False, **keywords)


def readme_commands(program):
    """The arguments of each of the README's commands that runs this program."""
    lines = (ROOT / "README.md").read_text("utf-8").splitlines()
    start = f"./run {program} "
    return [shlex.split(line, comments=True)[2:] for line in lines if line.startswith(start)]


def reads_data(at_first="pass", length="cached()"):
    """The file of a policy that admits as many jobs as length.txt, beside it, says."""
    return f"""import functools, pathlib
from learn_to_admit import Policy

def read():
    return int(pathlib.Path(__file__).with_name("length.txt").read_text())

cached = functools.cache(read)

class Trial(Policy):
    def __init__(self, system):
        {at_first}

    def admit_probability(self, occupancy, arrival):
        return float(arrival <= {length})
"""
