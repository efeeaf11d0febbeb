"""The servers work at the paper's fast rate, but at its slow one for a third of the arrivals."""

import numpy as np


def jobs(rng: np.random.Generator, n: int) -> dict[str, np.ndarray]:
    # The start varies, or it might fall just where a policy that forgets begins afresh.
    since_start = np.arange(n) / n - rng.uniform(9 / 30, 11 / 30)
    is_slow = (since_start >= 0) & (since_start < 1 / 3)
    return {
        "arrival": rng.exponential(1 / 5, n).cumsum(),
        "service": rng.exponential(1 / np.where(is_slow, 1.05, 2.05)),
        "limit": np.where(is_slow, 0, np.inf),
    }
