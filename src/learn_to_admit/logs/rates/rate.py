"""A service rate with its interval, however it was found."""

from typing import NamedTuple

import numpy as np

HISTORY_POINTS = 40

History = list[tuple[float, float, float, float]]  # a time, and the Rate that was known then


class Rate(NamedTuple):
    service_rate: float
    low: float
    high: float


def milestones(count: int) -> list[int]:
    """An estimate moves ever more slowly, and geometric steps cost little more than the last."""
    return sorted(set(np.geomspace(1, count, HISTORY_POINTS).round().astype(int).tolist()))
