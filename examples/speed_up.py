"""A scenario of one's own: the servers speed up half way."""

import numpy as np


def jobs(rng: np.random.Generator, n: int) -> dict[str, np.ndarray]:
    rate = np.where(np.arange(n) < n // 2, 0.8, 2.5)
    return {
        "arrival": rng.exponential(1 / 5, n).cumsum(),
        "service": rng.exponential(1 / rate),
        "limit": np.where(rate > 1.3, 5, 0),  # the benchmark admits below this occupancy
    }
