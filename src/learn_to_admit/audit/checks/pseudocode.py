"""The policies against a second, literal reading of the paper's pseudo-code.

A fault in a policy is the same fault in every simulator that runs it, so only this can show one.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from learn_to_admit.audit.checks.check import Check, closest_call
from learn_to_admit.model.likelihood import score
from learn_to_admit.policies.loading import PolicyChoice
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.simulator import Simulator

RUNS, HORIZON = 8, 150
F: dict[str, Callable[[int], float]] = {
    "polynomial:2.5": lambda n: max(1, n**2.5),
    "fixed-epsilon:0.4": lambda n: math.exp(n**0.6),
    "decaying-epsilon:0.55": lambda n: math.exp(n ** (1 - 0.55 / math.sqrt(1 + math.log(n + 1)))),
    "exponential": math.exp,
}


class Arrival(NamedTuple):
    """The paper's T, M, N and A, and the chance of admission that the policy gave."""

    gap: float
    departures: int
    occupancy: int
    admitted: bool
    chance: float


def algorithm1(seed: int, policy: PolicyChoice = "algorithm1") -> Iterator[Check]:
    return _compare("Algorithm 1 at d = ∞ against its pseudo-code", policy, seed, eager=False)


def algorithm2(seed: int, policy: PolicyChoice = "algorithm2") -> Iterator[Check]:
    return _compare("Algorithm 2 against its description", policy, seed, eager=True)


def _compare(check: str, policy: PolicyChoice, seed: int, eager: bool) -> Iterator[Check]:
    # Near the threshold the score changes sign often, so every branch is taken.
    for room, rate in ((0, 1.25), (5, 1.45)):
        decisions = []
        for index, exploration in enumerate(F):
            keys = {"waiting_room": room, "service_rate": rate, "exploration": exploration}
            curve = Curve(policy=policy, sample_every=math.inf, shortcuts=False, **keys)
            for run in range(index * RUNS, (index + 1) * RUNS):
                history = _history(curve, seed, run)
                for n, chance in enumerate(_chances(curve, history, eager)):
                    case = f"N = {room}, {exploration}: chance of admitting in run {run} at {n + 1}"
                    decisions.append(Check(check, case, chance, history[n].chance, 1e-12 * chance))
        yield closest_call(decisions)


def _chances(curve: Curve, history: list[Arrival], eager: bool) -> Iterator[float]:
    """`eager` is Algorithm 2, which drops both conditions on an empty system."""
    sums = [0.0]  # Σ (g − h) up to each arrival
    for gap, departures, left, _, _ in history[1:]:
        sums.append(sums[-1] + score(curve.servers, curve.threshold, gap, left + departures, left))
    alpha = 0
    for n, arrival in enumerate(history):
        last = history[n - 1]
        if n >= 1 and sums[n - 1] <= 0 and last.admitted and (eager or last.occupancy == 0):
            alpha += 1
        s = n if eager else max(i for i in range(n + 1) if history[i].occupancy == 0)
        if arrival.occupancy == curve.capacity:
            yield 0.0
        else:
            yield 1.0 if sums[s] > 0 else 1 / F[str(curve.exploration)](alpha)


def _history(curve: Curve, seed: int, run: int) -> list[Arrival]:
    """One run of the engine, as the policy saw it."""
    policy, history = curve.build_policy(), list[Arrival]()

    class Watched(type(policy)):  # type: ignore[misc]
        look, chance = (0.0, 0), 0.0

        def observe(self, elapsed: float, before: int, after: int) -> None:
            self.look = elapsed, before - after
            super().observe(elapsed, before, after)

        def admit_probability(self, occupancy: int, arrival: int) -> float:
            self.chance = float(super().admit_probability(occupancy, arrival))
            return self.chance

        def decided(self, occupancy: int, admitted: bool) -> None:
            history.append(Arrival(*self.look, occupancy, admitted, self.chance))
            self.chance = 0.0
            super().decided(occupancy, admitted)

    policy.__class__ = Watched
    Simulator(curve, HORIZON, seed, interpreted=policy).run(range(run, run + 1))
    return history
