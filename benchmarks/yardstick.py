"""Building baseline.c, and making sure that it simulates what the engine does."""

import ctypes
import math
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from learn_to_admit.model.stationary import Floats
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.simulator import Simulator

RUNS = 32
FLAGS = "-O3 -march=native -mprefer-vector-width=512 -ffast-math -fPIC -c"


@cache
def _library() -> ctypes.CDLL:
    source = Path(__file__).with_name("baseline.c")
    with tempfile.TemporaryDirectory() as folder:
        # Linked apart, or -ffast-math would change how this whole process rounds tiny numbers.
        lines = (
            ["gcc", *FLAGS.split(), "-o", "baseline.o", source],
            ["gcc", "-shared", "-o", "baseline.so", "baseline.o", "-lmvec", "-lm"],
        )
        try:
            for line in lines:
                subprocess.run(line, cwd=folder, check=True)
        except (OSError, subprocess.CalledProcessError):
            sys.exit("the yardstick needs gcc and glibc's libmvec, on x86-64")
        return ctypes.CDLL(f"{folder}/baseline.so")


def admissions(policy: str, service_rate: float, horizon: int) -> Floats:
    """Of each of RUNS runs of the C loop."""
    found = np.zeros(RUNS)
    loop = getattr(_library(), policy.replace("-", "_"))
    loop(ctypes.c_long(horizon), ctypes.c_double(service_rate), found.ctypes)
    return found


def require_agreement(policy: str, horizon: int = 100_000, service_rate: float = 1.05) -> None:
    """Below μ*, the engine's wrong decisions are its admissions."""
    curve = Curve(policy=policy, service_rate=service_rate, shortcuts=False)
    ours = Simulator(curve, horizon, seed=1).run(range(4 * RUNS)).wrong[:, -1]
    theirs = admissions(policy, service_rate, horizon)
    error = math.sqrt(ours.var() / len(ours) + theirs.var() / len(theirs))
    if abs(ours.mean() - theirs.mean()) > 4 * error:
        sys.exit(f"{policy} admits {ours.mean():.1f} jobs, but {theirs.mean():.1f} in C")
