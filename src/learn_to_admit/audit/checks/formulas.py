"""The model's formulas against the paper's own, evaluated to 40 digits by mpmath."""

from collections.abc import Iterator
from itertools import count, product
from typing import Any

import mpmath

from learn_to_admit.audit.checks.check import Check, closest_call
from learn_to_admit.model.likelihood import log_likelihood, score
from learn_to_admit.model.system import System

DIGITS = 40
TOLERANCE = 1e-11  # relative; doubles carry 16 digits, and a logarithm of a sum loses a few
SERVERS, RATE = 5, 1.48
GAPS = (1e-4, 0.3, 2.0, 12.0)
CROSSINGS = ((6, 4), (9, 4), (8, 2), (10, 0))
FALLS = {"nobody waits": ((3, 3), (3, 1), (5, 0)), "all stay busy": ((7, 7), (9, 5))}
SYSTEMS = ((5, 0, 5, 1.3), (5, 5, 5, 1.3), (1, 1, 1, 1), (2, 7, 2, 1.5), (12, 3, 40, 2))


def threshold() -> Iterator[Check]:
    for servers, room, arrival_rate, cost in SYSTEMS:
        system = System(servers=servers, waiting_room=room, arrival_rate=arrival_rate, cost=cost)
        case = f"k = {servers}, N = {room}, λ = {arrival_rate}, c/R = {cost}"
        with mpmath.workdps(DIGITS):
            expected = arrival_rate / (servers * _critical_load(system))
        yield _close("μ* against the paper's polynomial", case, expected, system.threshold)


def likelihood() -> Iterator[Check]:
    for name, falls in (FALLS | {"the queue empties": CROSSINGS}).items():
        scores, logs = [], []
        for (before, after), gap in product(falls, GAPS):
            seen, case = (gap, before, after), f"{name}: {before} → {after} jobs in time {gap:g}"
            with mpmath.workdps(DIGITS):
                log, slope = mpmath.diffs(lambda rate, seen=seen: _log_chance(rate, *seen), RATE, 1)
            observed = score(SERVERS, RATE, *seen), log_likelihood(SERVERS, RATE, *seen)
            scores.append(_close("score against differentiation", case, slope, observed[0]))
            logs.append(_close("log-likelihood against uniformisation", case, log, observed[1]))
        yield from map(closest_call, (scores, logs))


def crossing_integral() -> Iterator[Check]:
    for before, after in CROSSINGS:
        yield closest_call(
            _close(
                "score against the paper's integral",
                f"{before} → {after} jobs in time {gap:g}",
                _g_minus_h(gap, before, after),
                score(SERVERS, RATE, gap, before, after),
            )
            for gap in GAPS
        )


def drift_series(system: System, service_rate: float) -> float:
    """The paper's δ̃: what one job in service adds to the mean score between two arrivals."""
    arrival_rate, step = system.arrival_rate, system.cost / system.reward
    both = arrival_rate + service_rate

    def term(j: Any) -> Any:
        return (arrival_rate + (j + 1) * step) ** -2 - (both + (j + 1) * step) ** -2

    return float(arrival_rate * (mpmath.nsum(term, [0, mpmath.inf]) - both**-2))


def _close(check: str, case: str, expected: Any, observed: float) -> Check:
    return Check(check, case, float(expected), observed, TOLERANCE * (1 + abs(float(expected))))


def _critical_load(system: System) -> Any:
    """ρ*, the one positive root of the polynomial in Section 4.1."""
    k, full = system.servers, system.capacity
    charge = mpmath.mpf(system.cost) / system.arrival_rate
    coefficients = [
        (system.reward * (j < full) - charge * j) * k ** min(j, k) / mpmath.factorial(min(j, k))
        for j in range(full + 1)
    ]

    def polynomial(load: Any) -> Any:
        return mpmath.fsum(value * load**j for j, value in enumerate(coefficients))

    beyond = 2 * system.load(system.cost / system.reward)  # μ* is at least c/R
    return mpmath.findroot(polynomial, (0, beyond), solver="bisect", maxsteps=200, verify=False)


def _log_chance(rate: Any, gap: float, before: int, after: int) -> Any:
    """ln p(before → after), from the death process itself: at rate kμ, pick a server to finish."""
    mean_picks = SERVERS * rate * gap
    busy = [mpmath.mpf(min(jobs, SERVERS)) / SERVERS for jobs in range(after, before + 1)]
    law = [mpmath.mpf(jobs == before) for jobs in range(after, before + 1)]
    total, poisson = mpmath.mpf(0), mpmath.exp(-mean_picks)
    for picks in count(1):
        total += poisson * law[0]
        poisson *= mean_picks / picks
        if picks > 2 * mean_picks and poisson < total * mpmath.eps:
            return mpmath.log(total)
        leaving = [chance * share for chance, share in zip(law, busy, strict=True)]
        law = [p - out + into for p, out, into in zip(law, leaving, [*leaving[1:], 0], strict=True)]


def _g_minus_h(gap: float, before: int, after: int) -> Any:
    """The third case of the paper's g, less its h. The integrals are over u = r/t."""
    idle, queued = SERVERS - after, before - SERVERS

    def integral(power: int) -> Any:
        return mpmath.quad(
            lambda u: u ** (queued - 1) * mpmath.expm1((1 - u) * gap * RATE) ** power,
            [0, 0.1, 1],
            method="gauss-legendre",
        )

    with mpmath.workdps(DIGITS):
        return idle * gap * integral(idle - 1) / integral(idle) - mpmath.mpf(after) * gap
