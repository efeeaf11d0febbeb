"""Where the score drifts when there is no waiting room, for any law of service.

A job with service time S adds −t to the score for each gap t that it outlasts, and
T/(e^(μ*·T) − 1) for the gap T in which it leaves. Arrivals are Poisson, so T has the density
λe^(−λt)·(P(S ≤ t) + λ·E min(S, t)), and the gaps outlasted add up to S − T + 1/λ on average.
"""

import math

from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import gammainc, ndtr

from learn_to_admit.model import service
from learn_to_admit.model.service import ServiceLaw
from learn_to_admit.model.system import System

LONGEST_GAP = 50  # mean gaps; the density is below e^−50 beyond


def drift(system: System, law: ServiceLaw, service_rate: float) -> float:
    """What one admitted job adds to the score, on average.

    The paper's δ̃ is the same for exponential service, but for each of a job's 1 + λ/μ gaps.
    """
    arrival_rate = system.arrival_rate

    def integrand(gap: float) -> float:
        done, served = _distribution(law, service_rate * gap)
        density = (
            arrival_rate
            * math.exp(-arrival_rate * gap)
            * (done + arrival_rate * served / service_rate)
        )
        return density * gap / -math.expm1(-system.threshold * gap)

    end = LONGEST_GAP / arrival_rate
    kink = [1 / service_rate] if 1 / service_rate < end else None
    mean = quad(integrand, 0, end, points=kink, epsabs=0, epsrel=1e-11, limit=200)[0]
    return float(mean - 1 / arrival_rate - 1 / service_rate)


def settling_rate(system: System, law: ServiceLaw) -> float:
    """The service rate above which Algorithm 1 ends up admitting. It should be μ*."""
    low = high = system.threshold
    while drift(system, law, low) >= 0:
        low /= 2
    while drift(system, law, high) <= 0:
        high *= 2
    return float(brentq(lambda rate: drift(system, law, rate), low, high, xtol=1e-30, rtol=1e-10))


def _distribution(law: ServiceLaw, x: float) -> tuple[float, float]:
    """P(S ≤ x) and E min(S, x), for a time S of this law with mean 1."""
    if law.kind == service.DETERMINISTIC:
        return float(x >= 1), min(x, 1.0)
    if law.kind == service.LOGNORMAL:
        spread = service.log_spread(law)
        done, mean_of_done = ndtr([math.log(x) / spread + half * spread for half in (0.5, -0.5)])
    elif law.kind == service.HYPEREXPONENTIAL:
        shares = (service.long_share(law), 1 - service.long_share(law))
        done = sum(share * gammainc(1, 2 * share * x) for share in shares)
        mean_of_done = sum(gammainc(2, 2 * share * x) / 2 for share in shares)
    else:
        done, mean_of_done = gammainc([law.phases, law.phases + 1], law.phases * x)
    return float(done), float(mean_of_done + x * (1 - done))
