"""The service rate and its interval, from a tally of looks that never grows.

While nobody waits, each job leaves within a time t with chance 1 − e^(−μt), whatever the others
do. So the likelihood needs only the time spent by jobs that stayed, and the t of each that left,
which go into narrow bins. While jobs wait, only whether any left is used: that is one such trial
of length kt. It costs some precision, but adds no bias.
"""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

BINS, BINS_AN_OCTAVE = 128, 4
SHORTEST = 2.0**-14  # of the mean time between arrivals; anything shorter shares the first bin
WIDEST_SEARCH = 150.0  # in ln μ, to either side
DROP = NormalDist().inv_cdf(0.975) ** 2 / 2  # of the log-likelihood, at the ends of a 95% interval


class Evidence:
    def __init__(self, servers: int, arrival_rate: float) -> None:
        self.servers, self.shortest = servers, SHORTEST / arrival_rate
        self.stayed = 0.0
        self.left = [0] * BINS
        self.within = [0.0] * BINS  # the sum of their t

    def add(self, elapsed: float, before: int, after: int) -> None:
        if before > self.servers:
            elapsed, before, after = self.servers * elapsed, 1, int(before == after)
        self.stayed += after * elapsed
        if left := before - after:
            length = elapsed / self.shortest
            place = int(BINS_AN_OCTAVE * math.log2(length)) if length > 1 else 0
            if place >= BINS:
                place = BINS - 1
            self.left[place] += left
            self.within[place] += left * elapsed


class Rate(NamedTuple):
    """None stands for no finite value, since JSON has no infinity."""

    likeliest: float | None
    low: float
    high: float | None


def service_rate(*tallies: Evidence) -> Rate:
    """The maximum-likelihood rate, and the interval that the likelihood-ratio test accepts."""
    from scipy.optimize import brentq  # slow to import, and deciding does not need it

    stayed = sum(tally.stayed for tally in tallies)
    left = np.sum([tally.left for tally in tallies], axis=0)
    within = np.sum([tally.within for tally in tallies], axis=0)
    if not stayed:
        left[0] = 0  # departures in no time would rule out every finite rate
    if not left.any():
        return Rate(0.0, 0.0, DROP / stayed) if stayed else Rate(None, 0.0, None)
    times = np.maximum(within[left > 0] / left[left > 0], 1e-9 * tallies[0].shortest)
    left = left[left > 0]

    def height(log_rate: float, level: float = 0.0) -> float:
        rate = math.exp(log_rate)
        return float(left @ np.log(-np.expm1(-rate * times))) - rate * stayed - level

    def slope(log_rate: float) -> float:
        rate = math.exp(log_rate)
        return float(left @ (times * np.exp(-rate * times) / -np.expm1(-rate * times))) - stayed

    if not stayed:  # every job had left by the next look, so no rate is too high
        return Rate(None, math.exp(brentq(height, -WIDEST_SEARCH, WIDEST_SEARCH, (-DROP,))), None)
    above = math.log(2 * left.sum() / stayed)  # no departure adds more than 1/μ to the slope
    peak = brentq(slope, above - WIDEST_SEARCH, above)
    level = height(peak) - DROP
    low, high = (brentq(height, peak, end, (level,)) for end in (peak - WIDEST_SEARCH, above + 3))
    return Rate(math.exp(peak), math.exp(low), math.exp(high))
