"""The servers work at the paper's fast rate, but at its slow one for the middle third."""

import numpy as np


def jobs(rng: np.random.Generator, n: int) -> dict[str, np.ndarray]:
    is_slow = 3 * np.arange(n) // n == 1
    return {
        "arrival": rng.exponential(1 / 5, n).cumsum(),
        "service": rng.exponential(1 / np.where(is_slow, 1.05, 2.05)),
        "limit": np.where(is_slow, 0, np.inf),
    }
