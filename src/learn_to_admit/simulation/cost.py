"""What a request will cost, so that one that would run for days is refused before it starts."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from learn_to_admit.errors import InputError
from learn_to_admit.model.service import service_law
from learn_to_admit.policies.loading import SHIPPED
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.plan import companions, may_end_early, needs_twin
from learn_to_admit.simulation.simulator import Simulator

MOST_CORE_HOURS = 24
# Round figures for one core of a present-day machine; docs/performance.md has measured ones.
STEP_SECONDS, PLACE_SECONDS, PHASE_SECONDS = 25e-9, 1e-9, 4e-9
INTERPRETED_SLOWDOWN = 500
PILOT_RUNS, PILOT_SECONDS_A_RUN = 16, 0.2


class Work(NamedTuple):
    curve: Curve
    runs: int
    horizon: int


def step_seconds(curve: Curve) -> float:
    """The cost of stepping one arrival on each path of a run, compiled."""
    occupied = min(curve.capacity, curve.arrival_rate / curve.service_rate + curve.waiting_room)
    looks = 1 + 1 / (curve.arrival_rate * curve.sample_every) + 2 * (curve.sampling == "departures")
    paths = 1 + needs_twin(curve) + companions(curve)
    drawing = PHASE_SECONDS * (service_law(curve.service).phases - 1)
    return (looks * (STEP_SECONDS + PLACE_SECONDS * occupied) + drawing) * paths


def refuse_long(requests: Iterable[Work], how_to_insist: str) -> None:
    """Raise an InputError if the work would take more than MOST_CORE_HOURS."""
    allowed = MOST_CORE_HOURS * 3600
    prices = [(work, _real_step_seconds(work.curve)) for work in requests]
    if sum(work.runs * work.horizon * price for work, price in prices) <= allowed:
        return
    seconds = 0.0
    # Curves without shortcuts come first, since they may settle the matter with no pilot.
    for work, price in sorted(prices, key=lambda priced: may_end_early(priced[0].curve)):
        if not may_end_early(work.curve):
            seconds += work.runs * work.horizon * price
        elif seconds <= allowed:
            seconds += work.runs * _pilot_steps(work, price) * price
    if seconds > allowed:
        raise InputError(
            f"this could step for an estimated {seconds / 86400:,.1f} days of one core, past the "
            f"limit of {MOST_CORE_HOURS} hours; lower the runs or the horizon, "
            f"or insist with {how_to_insist}"
        )


def _real_step_seconds(curve: Curve) -> float:
    is_compiled = curve.policy in SHIPPED or Simulator(curve, 1, 0).is_compiled
    return step_seconds(curve) * (1 if is_compiled else INTERPRETED_SLOWDOWN)


def _pilot_steps(work: Work, price: float) -> float:
    """Mean steps a run. A pilot run that is cut off is taken to go on as it ended."""
    simulator = Simulator(work.curve, work.horizon, seed=0)
    budget = int(PILOT_SECONDS_A_RUN / price) + 10
    total = 0.0
    for run in range(PILOT_RUNS):
        late = simulator.pilot(run, budget)
        if late.steps >= budget:
            gain = late.arrivals / simulator.pilot(run, budget // 10).arrivals
            if gain < 20:  # ten times the steps, so it hardly skips
                return (total + work.horizon) / (run + 1)
            power = 1 / math.log10(gain)
            return (total + budget * math.pow(work.horizon / late.arrivals, power)) / (run + 1)
        total += late.steps
    return total / PILOT_RUNS
