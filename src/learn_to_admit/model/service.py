"""Laws of the service time. Each has mean 1, and the engine divides by the service rate."""

import math
from typing import NamedTuple

from learn_to_admit.checked import real_number, whole_number
from learn_to_admit.errors import InputError, unknown

LAWS = ("exponential", "deterministic", "erlang", "lognormal", "hyperexponential")
EXPONENTIAL, DETERMINISTIC, ERLANG, LOGNORMAL, HYPEREXPONENTIAL = range(len(LAWS))
MOST_PHASES, MOST_VARIATION = 100, 100.0


class ServiceLaw(NamedTuple):
    kind: int
    variation: float  # the coefficient of variation, CV
    phases: int = 1


def service_law(text: str) -> ServiceLaw:
    """Read a law's name, with `:PHASES` for erlang and `:CV` for lognormal and hyperexponential."""
    name, _, number = text.partition(":")
    if name not in LAWS:
        raise InputError(unknown("service law", name, LAWS))
    kind = LAWS.index(name)
    try:
        if kind == ERLANG:
            phases = whole_number(number, 1, MOST_PHASES)
            return ServiceLaw(kind, phases**-0.5, phases)
        if kind in (LOGNORMAL, HYPEREXPONENTIAL):
            least = 0.001 if kind == LOGNORMAL else 1.0
            return ServiceLaw(kind, real_number(number, least, MOST_VARIATION))
    except InputError as error:
        raise InputError(f"the number after '{name}:' {error}") from None
    if text != name:
        raise InputError(f"{name!r} takes no number, but got {text!r}")
    return ServiceLaw(kind, 0.0 if kind == DETERMINISTIC else 1.0)


def log_spread(law: ServiceLaw) -> float:
    """The standard deviation of a lognormal time's logarithm."""
    return math.sqrt(math.log1p(law.variation * law.variation))


def long_share(law: ServiceLaw) -> float:
    """The chance of a hyperexponential's slow branch. Each branch carries half of the mean."""
    square = law.variation * law.variation
    return (1 - math.sqrt((square - 1) / (square + 1))) / 2


def service_time(law: ServiceLaw, exponentials: float, uniform: float) -> float:
    """A time of this law, from the sum of `law.phases` exponential draws and one uniform draw."""
    if law.kind == DETERMINISTIC:
        return 1.0
    if law.kind == LOGNORMAL:
        normal = math.sqrt(2 * exponentials) * math.cos(2 * math.pi * uniform)  # Box–Muller
        spread = log_spread(law)
        return math.exp(spread * (normal - spread / 2))
    if law.kind == HYPEREXPONENTIAL:
        share = long_share(law)
        return exponentials / (2 * (share if uniform < share else 1 - share))
    return exponentials / law.phases
