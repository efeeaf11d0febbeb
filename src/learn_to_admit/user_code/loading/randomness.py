"""Giving a user's code random numbers that follow from the seed."""

import pickle
import random
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FunctionType

import numpy as np

from learn_to_admit.compiler.fingerprint import GENERATORS, is_users, reached, used_names

_global_generators = threading.RLock()


def may_draw(policy: object) -> bool:
    """Whether it has any way to random numbers."""
    return any(
        isinstance(item, GENERATORS)
        or (isinstance(item, FunctionType) and is_users(item) and "random" in used_names(item))
        for item in reached(policy, type(policy).__mro__)
    )


def own_generators(policy: object) -> list[object]:
    return [item for item in reached(policy, type(policy).__mro__) if isinstance(item, GENERATORS)]


def seed_globally(seed: int) -> None:
    """Seed `random` and `numpy.random`. Compiled, it seeds Numba's, which each thread has."""
    random.seed(seed)
    np.random.seed(seed ^ 1)  # the two share an algorithm


@contextmanager
def seeded(seed: int, generators: list[object] | None = None) -> Iterator[None]:
    """Seed these generators and the global ones, which the caller gets back as they were."""
    with _global_generators:
        pythons, numpys = random.getstate(), np.random.get_state()
        for index, generator in enumerate(generators or ()):
            if isinstance(generator, np.random.Generator):
                bits = generator.bit_generator
                bits.state = type(bits)([seed, index]).state
            elif isinstance(generator, random.Random | np.random.RandomState):
                generator.seed(derived_seed(seed, index))
        seed_globally(seed)
        try:
            yield
        finally:
            random.setstate(pythons)
            np.random.set_state(numpys)


def global_state() -> object:
    """Of `random` and `numpy.random`, to be compared with an earlier one."""
    return random.getstate(), pickle.dumps(np.random.get_state(legacy=False))


def draws_in(action: Callable[[], object]) -> bool:
    """Whether `action` takes numbers from the global generators, whatever comes of them."""
    with seeded(0):
        untouched = global_state()
        action()
        return global_state() != untouched


def derived_seed(*numbers: int) -> int:
    """32 bits, which is all that the global generators take."""
    return int(np.random.SeedSequence(numbers).generate_state(1)[0])
