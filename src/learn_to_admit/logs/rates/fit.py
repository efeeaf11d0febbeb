"""Are the service times exponential? A score test of their lack of memory.

If they are, one rate explains every gap, however long it is and however lately its jobs began
service. The alternative lets ln μ vary with those two traits. Each gap's score has mean zero given
the past, whatever the arrivals and the admission policy, so the sums are asymptotically normal.
"""

from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from learn_to_admit.logs.arrays import Mask
from learn_to_admit.logs.rates.clock import Clock
from learn_to_admit.logs.rates.observations import Observations, informative
from learn_to_admit.logs.records import Looks
from learn_to_admit.model.stationary import Floats

LEVEL = 0.01
LEAST_COUNT = 10  # departures that must bear on a trait before its sum is taken to be normal
DOUBT = 0.5  # the relative error allowed to the correction for rounding
NUDGE = 1e-4  # of the rate, to find the slope of the score


def fit_p_value(looks: Looks, servers: int, rate: float) -> float | None:
    """The chance of so poor a fit under exponential service; None if the log cannot tell."""
    clock = Clock.of(looks)
    if clock.is_coarse(rate):
        return None
    seen = Observations.of(looks, servers)
    youth = _youth(looks, servers)[informative(looks)]
    scores = seen.scores(rate)
    information = np.maximum(scores - seen.scores(rate * (1 + NUDGE)), 0) / NUDGE
    if not information.any():
        return None

    def traits(elapsed: Floats) -> Floats:
        return np.array([-np.expm1(-rate * elapsed), youth])

    # Centring takes out what fitting the rate has used up.
    centre = np.average(traits(seen.elapsed), axis=1, weights=information)[:, None]

    def sums(elapsed: Floats) -> Floats:
        return (traits(elapsed) - centre) @ replace(seen, elapsed=elapsed).scores(rate)

    centred = traits(seen.elapsed) - centre
    usable = _usable(centred, information)
    if not usable.any():
        return None
    total = centred @ scores
    covariance = (centred * information) @ centred.T
    if tick := clock.tick:
        # Sheppard's correction: rounding biases a sum by half its variance times the curvature.
        middle = np.maximum(seen.elapsed, tick)
        curvature = sums(middle + tick) - 2 * sums(middle) + sums(middle - tick)
        bias = clock.rounding_variance / 2 * curvature
        total -= bias
        # That is only a first term. Doubting it makes a coarse clock cost power, not false alarms.
        covariance += np.diag((DOUBT * bias) ** 2)
    total, covariance = total[usable], covariance[usable][:, usable]
    weights, _, rank, _ = np.linalg.lstsq(covariance, total, rcond=1e-12)
    return float(chdtrc(rank, weights @ total))


def _usable(traits: Floats, information: Floats) -> Mask:
    """The traits that vary, and whose sums do not hang on a few gaps."""
    variance = traits**2 @ information
    varies = variance > 1e-12 * information.sum()
    return np.asarray(varies & (variance**2 >= LEAST_COUNT * (traits**4 @ information)))


def _youth(looks: Looks, servers: int) -> Floats:
    """At the start of each gap, the share of jobs in service that began since the last look."""
    in_service = np.minimum(looks.before, servers)
    just_admitted = (looks.admitted & (looks.occupancy < servers))[:-1]
    left_the_queue = np.maximum(looks.before - np.maximum(looks.after, servers), 0) * looks.watched
    begun = just_admitted + np.concatenate([[0], left_the_queue[:-1]])
    return np.asarray(np.minimum(begun / np.maximum(in_service, 1), 1))
