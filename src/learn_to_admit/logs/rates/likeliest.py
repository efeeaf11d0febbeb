"""The maximum-likelihood service rate, and the rates that are nearly as likely."""

import math
from collections.abc import Callable
from functools import cache
from statistics import NormalDist

from scipy.optimize import brentq

from learn_to_admit.logs.rates.observations import Observations
from learn_to_admit.logs.rates.rate import History, Rate, milestones
from learn_to_admit.model.stationary import Floats

SURELY_GONE = 100  # mean services for each job present, after which none is left


def peak_rate(seen: Observations) -> float:
    if seen.departures == 0 or seen.exposure == 0:
        return math.inf if seen.departures else 0.0
    # No departure adds more than 1 to the score, so it is negative above departures/exposure.
    too_fast = 1.01 * seen.departures / seen.exposure
    return _root(lambda rate: seen.scores(rate).sum(), too_fast, -0.5)


def likeliest_rate(seen: Observations, confidence: float) -> Rate:
    """The estimate, with the interval in which the likelihood-ratio test accepts a rate."""
    drop = NormalDist().inv_cdf((1 + confidence) / 2) ** 2 / 2
    if seen.departures == 0:  # the log-likelihood is −μ × exposure
        return Rate(0.0, 0.0, drop / seen.exposure if seen.exposure else math.inf)
    if seen.exposure == 0:
        return Rate(math.inf, _slowest_plausible(seen[seen.elapsed > 0], drop), math.inf)
    rate = peak_rate(seen)
    level = seen.log_likelihood(rate) - drop
    reach = 1.5 * math.sqrt(2 * drop / seen.departures)
    low, high = (
        _root(lambda rate: seen.log_likelihood(rate) - level, rate, step)
        for step in (-reach, reach)
    )
    return Rate(rate, low, high)


def likeliest_history(times: Floats, seen: Observations, confidence: float) -> History:
    """`times` are those at which the gaps that were seen ended."""
    return [(times[n - 1], *likeliest_rate(seen[:n], confidence)) for n in milestones(len(times))]


def _slowest_plausible(seen: Observations, drop: float) -> float:
    """Every job had left by the next look, so the likelihood only rises with the rate."""
    if seen.departures == 0:
        return 0.0
    fast = SURELY_GONE * float((seen.before / seen.elapsed).max())
    level = seen.log_likelihood(fast) - drop
    return _root(lambda rate: seen.log_likelihood(rate) - level, fast, -1.0)


def _root(function: Callable[[float], float], start: float, step: float) -> float:
    """Leave `start` in doubling steps of ln μ until the sign changes, and close in there."""

    @cache
    def value(shift: float) -> float:
        return function(start * math.exp(shift))

    near, far = 0.0, step
    while value(far) * value(0.0) > 0:
        near, far = far, 2 * far
    return start * math.exp(brentq(value, near, far, xtol=1e-12))
