"""The long-run law of the occupancy, kept in logarithms so that no size of queue overflows."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def busy_servers(servers: int, limit: int) -> Floats:
    """The number of jobs in service at each occupancy 0 … limit."""
    return np.arange(limit + 1.0).clip(max=servers)


def log_weights(servers: int, limit: int, offered_load: float) -> Floats:
    """ln π(j), up to a constant, for j = 0 … limit, where the offered load is λ/μ."""
    steps = np.log(offered_load / busy_servers(servers, limit)[1:])
    # Summing outward from the mode keeps rounding small where the mass is.
    mode = int(np.count_nonzero(steps > 0))
    below = -np.cumsum(steps[:mode][::-1])[::-1]
    return np.concatenate([below, [0.0], np.cumsum(steps[mode:])])


def stationary_law(servers: int, limit: int, offered_load: float) -> Floats:
    """π(j) for j = 0 … limit, when every arrival that finds fewer than `limit` jobs is admitted."""
    weights = np.exp(log_weights(servers, limit, offered_load))
    return weights / float(weights.sum())
