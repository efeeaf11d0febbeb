"""Giving a user's code random numbers that follow from the seed."""

import random
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np


def seed_globally(seed: int) -> None:
    """Seed `random` and `numpy.random`. Compiled, it seeds Numba's, which each thread has."""
    random.seed(seed)
    np.random.seed(seed ^ 1)  # the two share an algorithm


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seed the global generators, and afterwards leave them to the caller as they were."""
    pythons, numpys = random.getstate(), np.random.get_state()
    seed_globally(seed)
    try:
        yield
    finally:
        random.setstate(pythons)
        np.random.set_state(numpys)
