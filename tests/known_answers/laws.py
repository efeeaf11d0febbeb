"""The score's drift under each law of service, against the law's survival function."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import integrate, special

from learn_to_admit.model import bias
from learn_to_admit.model.service import service_law
from learn_to_admit.model.system import System
from learn_to_admit.selfcheck import cases
from learn_to_admit.selfcheck.check import Check, closest_call

TOLERANCE = 1e-6  # of two quadratures
SLOW = 0.5 * (1 - math.sqrt(5.25 / 7.25))  # the chance of the slow branch, at a CV of 2.5
SURVIVAL: dict[str, Callable[[Any], Any]] = {
    "exponential": lambda x: np.exp(-x),
    "deterministic": lambda x: 1.0 * (x < 1),
    "erlang:3": lambda x: special.pdtr(2, 3 * x),
    "lognormal:1.5": lambda x: special.ndtr(-np.log(x * 3.25**0.5) / math.log(3.25) ** 0.5),
    "hyperexponential:2.5": lambda x: sum(p * np.exp(-2 * p * x) for p in (SLOW, 1 - SLOW)),
}


def drifts() -> Iterator[Check]:
    system = System(**cases.LOSS)
    check = "drift is 0 at the rate where Algorithm 1 settles"
    yield closest_call(
        Check(check, law, 0, _drift(system, law, rate), TOLERANCE)
        for law in SURVIVAL
        for rate in [bias.settling_rate(system, service_law(law))]
    )


def _drift(system: System, law: str, rate: float) -> float:
    """A job leaves U = min(its service, a gap) after a look, and is missed a gap later.

    So it adds g(U + gap) − (service − U), and E ψ(U) = ψ(0) + ∫ ψ′(u) P(U > u) du.
    """
    arrival_rate, (nodes, weights) = system.arrival_rate, special.roots_laguerre(60)

    def g(time: Any) -> Any:
        return 1 / (system.threshold * special.exprel(system.threshold * time))

    def psi(u: float) -> Any:
        return weights @ g(u + nodes / arrival_rate)

    def integrand(u: float) -> Any:
        still = math.exp(-arrival_rate * u) * SURVIVAL[law](rate * u)
        return (arrival_rate * (psi(u) - g(u)) + 1) * still

    return float(psi(0) + _integral(integrand, 1 / rate) - 1 / rate)


def _integral(function: Callable[[float], Any], kink: float) -> float:
    return float(sum(integrate.quad(function, *ends)[0] for ends in ((0, kink), (kink, math.inf))))
