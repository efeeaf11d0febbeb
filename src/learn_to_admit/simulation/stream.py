"""Random numbers from many generators side by side, in loops that the compiler vectorises.

Each is Doty-Humphrey's SFC64. NumPy has it too, but one number at a time behind a call, which
would be a third of the engine's work. A generator is a column (a, b, c, counter) of an array.
"""

import math

import numpy as np
from numpy.typing import NDArray

from learn_to_admit.compiler.primitives import out_of_line
from learn_to_admit.model.stationary import Floats

Words = NDArray[np.uint64]

ONE = np.float64(1.0).view(np.uint64)
ROOT_HALF = np.float64(math.sqrt(0.5)).view(np.uint64)
FRACTION = np.uint64(2**52 - 1)
TWO_TO_52 = np.float64(2.0**52).view(np.uint64)
LN_2 = math.log(2)
WARM_UP = 18  # rounds: the generator's own recipe for seeding from three words


def seed_generators(state: Words, seed: int, run: int, first: int, scratch: Floats) -> None:
    """Give every column a sequence of its own, named by the seed, the run and its own number."""
    for column in range(state.shape[1]):
        state[0, column], state[1, column] = seed, run
        state[2, column], state[3, column] = first + column, 1
    for _ in range(WARM_UP):
        fill_uniform(state, scratch)


@out_of_line
def fill_uniform(state: Words, numbers: Floats) -> None:
    """One number in [0, 1) from each generator."""
    a, b, c, counter = state[0], state[1], state[2], state[3]
    for i in range(len(numbers)):
        old_b, old_c = b[i], c[i]
        output = a[i] + old_b + counter[i]
        counter[i] += np.uint64(1)
        a[i] = old_b ^ (old_b >> 11)
        b[i] = old_c + (old_c << 3)
        c[i] = ((old_c << 24) | (old_c >> 40)) + output
        numbers[i] = np.uint64((output >> 12) | ONE).view(np.float64) - 1.0


@out_of_line
def make_exponential(numbers: Floats, mean: float) -> None:
    """Turn uniform numbers into exponential ones, in place."""
    for i in range(len(numbers)):
        numbers[i] = -mean * _log(1.0 - numbers[i])


def _log(x: float) -> float:
    """ln x to within rounding, with no branch and no call, unlike the C library's."""
    # x = 2^exponent × mantissa, with the mantissa in [√½, √2).
    bits = np.float64(x).view(np.uint64) + (ONE - ROOT_HALF)
    exponent = np.uint64((bits >> 52) | TWO_TO_52).view(np.float64) - (2.0**52 + 1023)
    mantissa = np.uint64((bits & FRACTION) + ROOT_HALF).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)  # ln mantissa = 2(s + s³/3 + s⁵/5 + …)
    y = s * s
    y2 = y * y
    y4 = y2 * y2
    low = (1 / 3 + y * (1 / 5)) + y2 * (1 / 7 + y * (1 / 9))
    high = (1 / 11 + y * (1 / 13)) + y2 * (1 / 15 + y * (1 / 17))
    return float(exponent * LN_2 + 2 * (s + s * y * (low + y4 * (high + y4 * (1 / 19)))))
