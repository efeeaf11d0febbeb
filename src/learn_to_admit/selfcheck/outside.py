"""The engine against Ciw, a simulator that shares none of its code, running the same policies."""

from collections.abc import Iterator
from typing import Any

import ciw
import numpy as np

from learn_to_admit.experiments.reading import default_label
from learn_to_admit.selfcheck.check import Check, Sample, same_mean
from learn_to_admit.selfcheck.means import totals
from learn_to_admit.simulation.benchmark import expected_payoffs
from learn_to_admit.simulation.curve import Curve

HORIZON = 60
RUNS_FOR_ONE_OF_CIW = 80
CASES: tuple[dict[str, Any], ...] = (
    {"service_rate": 2.05},
    {"service_rate": 1.05, "policy": "algorithm2"},
    {"service_rate": 1.25, "waiting_room": 5},
    {"service_rate": 1.05, "policy": "thompson"},
)


def inside_ciw(seed: int, runs: int) -> Iterator[Check]:
    for index, keys in enumerate(CASES):
        curve = Curve(**keys)
        # The coin has a seed of its own: sharing Ciw's would tie decisions to the jobs.
        seeds = np.random.default_rng([seed, index]).integers(
            2**53, size=(runs // RUNS_FOR_ONE_OF_CIW, 2)
        )
        admissions = np.array([_admissions(curve, *pair) for pair in seeds.tolist()], float)
        best = expected_payoffs(curve, np.array([HORIZON]))[0]
        theirs = Sample.of(best - admissions if curve.limit else admissions)
        ours = Sample.of(totals(keys, seed, range(runs), [HORIZON]).regret[:, 0])
        case = f"{default_label(curve, list(keys))}: regret at {HORIZON}, {theirs.runs:,} Ciw runs"
        yield same_mean("engine against Ciw", case, theirs, ours)


def _admissions(curve: Curve, jobs_seed: int, coin_seed: int) -> int:
    policy, coin = curve.build_policy(), np.random.default_rng(coin_seed)
    decisions: list[bool] = []
    last_time, left_behind = 0.0, 0

    def baulks(occupancy: int, **context: Any) -> float:
        nonlocal last_time, left_behind
        now = context["Q"].current_time
        if decisions:
            policy.observe(now - last_time, left_behind, occupancy)
        has_room = occupancy < curve.capacity
        chance = policy.admit_probability(occupancy, len(decisions) + 1) if has_room else 0.0
        decisions.append(admitted := coin.random() < chance)
        policy.decided(occupancy, admitted)
        last_time, left_behind = now, occupancy + admitted
        return 0.0 if admitted else 1.0

    # Ciw's queue has no limit, so that the policy also sees the arrivals that find it full.
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(curve.arrival_rate)],
        service_distributions=[ciw.dists.Exponential(curve.service_rate)],
        number_of_servers=[curve.servers],
        baulking_functions=[baulks],
    )
    ciw.seed(jobs_seed)
    ciw.Simulation(network).simulate_until_max_customers(HORIZON, method="Arrive")
    return sum(decisions)
