"""What a claim's test can measure. Each is positive, and most are ratios with 1 for no change."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from learn_to_admit.audit.claims.means import Means
from learn_to_admit.model.stationary import Floats
from learn_to_admit.policies.exploration import Exploration
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.ledger import LARGEST_EXPONENT

Window = tuple[int, ...]
LN_10 = math.log(10)


def regret(means: Means, window: Window, power: float) -> Floats:
    return means.at(window[0])


def growth(means: Means, window: Window, power: float) -> Floats:
    return means.at(window[1]) / means.at(window[0])


def share(means: Means, window: Window, power: float) -> Floats:
    return growth(means, window, power) / 10.0 ** (window[1] - window[0])


def pace(means: Means, window: Window, power: float) -> Floats:
    """It is 1 for a + b·(ln n)^power, whatever a and b are."""

    def slope(start: int, end: int) -> Floats:
        return (means.at(end) - means.at(start)) / (math.pow(end, power) - math.pow(start, power))

    return slope(*window[2:]) / slope(*window[:2])


def crossing(first: Means, second: Means, window: Window) -> Floats:
    """The last n at which two curves change places, or NaN if they never do."""
    arrivals = first.arrivals[first.arrivals <= 10 ** window[1]]
    gaps = first.replicates[:, : len(arrivals)] - second.replicates[:, : len(arrivals)]
    found = np.full(len(gaps), np.nan)
    for row, gap in enumerate(gaps):
        for place in np.flatnonzero((gap[:-1] * gap[1:] < 0) & (arrivals[:-1] >= 10 ** window[0])):
            before, after = arrivals[place : place + 2]
            found[row] = before * (after / before) ** (gap[place] / (gap[place] - gap[place + 1]))
    return found


def explorations_by(curve: Curve, decades: float) -> float:
    """f⁻¹(n) at n = 10^decades, the paper's b. Exploration α waits f(α) arrivals on average."""
    log_f = Exploration(str(curve.exploration)).log_f

    def excess(log_count: float) -> float:
        return log_f(math.exp(log_count)) - decades * LN_10  # type: ignore[arg-type]

    if excess(LARGEST_EXPONENT) > 0:
        return math.exp(brentq(excess, 0, LARGEST_EXPONENT, xtol=1e-14))
    return math.inf


def explorations(curve: Curve, window: Window, power: float) -> float:
    early, late = (explorations_by(curve, end) / math.pow(end, power) for end in window)
    return late / early


def load(curve: Curve, window: Window, power: float) -> float:
    return curve.load(curve.service_rate)


def relative_load(curve: Curve, window: Window, power: float) -> float:
    return curve.load(curve.service_rate) / curve.load(curve.threshold)


class Measure(NamedTuple):
    decades: int  # how many a window has
    wording: str
    simulated: Callable[[Means, Window, float], Floats] | None = None
    calculated: Callable[[Curve, Window, float], float] | None = None
    of_two: Callable[[Means, Means, Window], Floats] | None = None


MEASURES = {
    "regret": Measure(1, "regret at {0}", regret),
    "growth": Measure(2, "regret at {1} ÷ at {0}", growth),
    "share": Measure(2, "regret per arrival at {1} ÷ at {0}", share),
    "pace": Measure(4, "regret added per unit of {scale}, over {2}–{3} ÷ over {0}–{1}", pace),
    "crossing": Measure(2, "last n in {0}–{1} at which they cross", of_two=crossing),
    "explorations": Measure(2, "f⁻¹(n)/{scale} at {1} ÷ at {0}", calculated=explorations),
    "load": Measure(0, "ρ", calculated=load),
    "relative-load": Measure(0, "ρ ÷ ρ*", calculated=relative_load),
}
