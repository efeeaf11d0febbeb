"""Each day has 5,000 arrivals on average: at the rate 2.5, but at 12.5 for a quarter of the day."""

import numpy as np

TIMES = np.array([0, 375, 625, 1000])  # of the day's start, the peak's two ends, and the day's end
EXPECTED = np.array([0, 937.5, 4062.5, 5000])  # arrivals by then


def jobs(rng: np.random.Generator, n: int) -> dict[str, np.ndarray]:
    # A Poisson process of rate 1, on a clock that runs with the expected number of arrivals.
    days, rest = np.divmod(rng.exponential(1, n).cumsum(), EXPECTED[-1])
    return {
        "arrival": days * TIMES[-1] + np.interp(rest, EXPECTED, TIMES),
        "service": rng.exponential(1 / 2.05, n),
    }
