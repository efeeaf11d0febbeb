"""Laws of the service time. Each has mean 1, and the engine divides by the service rate."""

import math
from typing import Protocol

from learn_to_admit.checked import real_number, whole_number
from learn_to_admit.errors import InputError, unknown

LAWS = ("exponential", "deterministic", "erlang", "lognormal", "hyperexponential")
EXPONENTIAL, DETERMINISTIC, ERLANG, LOGNORMAL, HYPEREXPONENTIAL = range(len(LAWS))
MOST_PHASES, MOST_VARIATION = 100, 100.0


class Draws(Protocol):
    def exponential(self) -> float: ...
    def uniform(self) -> float: ...


class ServiceLaw:
    """`exponential`, `deterministic`, `erlang:PHASES`, `lognormal:CV` or `hyperexponential:CV`."""

    def __init__(self, text: str) -> None:
        name, _, number = text.partition(":")
        if name not in LAWS:
            raise InputError(unknown("service law", name, LAWS))
        self.kind = LAWS.index(name)
        self.phases = 1
        self.variation = 1.0  # the coefficient of variation, CV
        try:
            if self.kind == ERLANG:
                self.phases = whole_number(number, 1, MOST_PHASES)
                self.variation = self.phases**-0.5
            elif self.kind in (LOGNORMAL, HYPEREXPONENTIAL):
                least = 1e-3 if self.kind == LOGNORMAL else 1.0
                self.variation = real_number(number, least, MOST_VARIATION)
            elif number:
                raise InputError("must be left out")
            elif self.kind == DETERMINISTIC:
                self.variation = 0.0
        except InputError as error:
            raise InputError(f"the number after '{name}:' {error}") from None
        square = self.variation**2
        self.log_spread = math.sqrt(math.log1p(square))
        # The hyperexponential's two branches carry half of the mean each.
        self.long_share = (1 - math.sqrt(max(square - 1, 0) / (square + 1))) / 2

    def draw(self, stream: Draws) -> float:
        time = stream.exponential()
        if self.kind == EXPONENTIAL:
            return time
        if self.kind == DETERMINISTIC:
            return 1.0
        if self.kind == ERLANG:
            for _ in range(self.phases - 1):
                time += stream.exponential()
            return time / self.phases
        if self.kind == LOGNORMAL:
            normal = math.sqrt(2 * time) * math.cos(2 * math.pi * stream.uniform())  # Box–Muller
            return math.exp(self.log_spread * (normal - self.log_spread / 2))
        share = self.long_share if stream.uniform() < self.long_share else 1 - self.long_share
        return time / (2 * share)
