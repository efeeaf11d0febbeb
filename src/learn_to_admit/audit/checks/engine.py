"""The engine against queueing theory, and against itself with its shortcuts taken away."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from learn_to_admit.audit.checks.check import (
    FALSE_ALARM,
    STANDARD_ERRORS,
    Check,
    Sample,
    closest_call,
    same_mean,
)
from learn_to_admit.audit.checks.formulas import drift_series
from learn_to_admit.experiments.reading import default_label
from learn_to_admit.model.stationary import Floats, stationary_law
from learn_to_admit.model.system import System
from learn_to_admit.policies.contract import Policy
from learn_to_admit.policies.loading import PolicyChoice
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.simulator import Simulator
from learn_to_admit.simulation.trace import replay

HORIZON = 1000  # long enough for runs to settle, and short enough to cut off the heavy tail
COMPARED = (10, 100, HORIZON)  # the early means have less of the tail, and so are sharper
SHORTCUT_CASES: tuple[dict[str, Any], ...] = (
    {"service_rate": 2.05},
    {"service_rate": 1.05},
    {"service_rate": 2.05, "policy": "algorithm2"},
    {"service_rate": 2.0, "waiting_room": 5},
    {"service_rate": 2.6, "servers": 2, "arrival_rate": 2, "cost": 1.5, "sample_every": 0.2},
    {"service_rate": 2.5, "policy": "thompson"},
    {"service_rate": 1.05, "policy": "thompson"},
)


class AdmitBelow(Policy):
    def __init__(self, system: System, limit: int = 0) -> None:
        self.limit = limit

    def admit_probability(self, occupancy: int, arrival: int) -> float:
        return 1.0 if occupancy < self.limit else 0.0


def stationary(seed: int, runs: int) -> Iterator[Check]:
    """Admitting below L jobs blocks a share π(L) of arrivals, once the empty start is forgotten."""
    for limit in (1, 3, 5, 7, 10):
        keys = {"policy": AdmitBelow, "options": {"limit": limit}, "shortcuts": False}
        simulator = Simulator(Curve(service_rate=1.05, waiting_room=5, **keys), HORIZON, seed)
        arrivals = simulator.plan.checkpoints
        start = int(np.searchsorted(arrivals, HORIZON / 2))
        admissions = simulator.run(range(runs)).wrong  # below the threshold, each one is wrong
        blocked = 1 - (admissions[:, -1] - admissions[:, start]) / (HORIZON - arrivals[start])
        curve = simulator.curve
        law = stationary_law(curve.servers, limit, curve.arrival_rate / curve.service_rate)
        case = f"k = {curve.servers}, μ = {curve.service_rate}: share of arrivals that find {limit}"
        exact = Sample(float(law[-1]), 0.0, 10**18)
        yield same_mean("simulator against the stationary law", case, exact, Sample.of(blocked))


def drift(seed: int, runs: int) -> Iterator[Check]:
    """Each step's rise in score, less δ̃ for each job, is a martingale difference."""
    for rate in (1.05, 2.05):
        # This f is all but 1, so the policy admits every job whatever its score.
        curve = Curve(service_rate=rate, exploration="polynomial:1e-9", shortcuts=False)
        rows = replay(curve, 2 * runs, seed, run=0)
        rises = np.diff([row["score"] for row in rows])
        jobs = np.array([row["occupancy"] + row["admitted"] for row in rows[:-1]])
        expected = drift_series(curve, rate)
        error = math.sqrt(((rises - expected * jobs) ** 2).sum()) / jobs.sum()
        yield Check(
            "score's drift against the paper's δ̃",
            f"μ = {rate}, per job, over {len(rises) + 1:,} arrivals",
            expected,
            rises.sum() / jobs.sum(),
            STANDARD_ERRORS * error,
            FALSE_ALARM,
        )


def identities(seed: int, runs: int, policy: PolicyChoice = "algorithm1") -> Iterator[Check]:
    """Curves that must agree run by run, because they meet the same random numbers."""
    for rate in (1.05, 2.05):
        one = Curve(policy=policy, service_rate=rate, servers=1, arrival_rate=2)
        five = Curve(policy=policy, service_rate=rate)
        for check, curve, twin in (
            ("Algorithm 1 equals Algorithm 2 at k = 1, N = 0", one, {"policy": "algorithm2"}),
            ("sampling with d beyond any gap equals d = ∞", five, {"sample_every": 1e12}),
        ):
            first, second = (regrets(c, seed, range(runs)) for c in (curve, curve.changed(**twin)))
            differing = int(np.count_nonzero(~np.isclose(first, second, rtol=1e-12)[:, -1]))
            yield Check(check, f"μ = {rate}: runs that differ, of {runs:,}", 0, differing, 0)


def shortcuts(seed: int, runs: int, policy: PolicyChoice = "algorithm1") -> Iterator[Check]:
    for keys in SHORTCUT_CASES:
        curve = Curve(**{"policy": policy} | keys)
        stepped = regrets(curve.changed(shortcuts=False), seed, range(runs))
        rivals = {"shortcuts": curve}
        if curve.obstacle_to_importance() is None:
            rivals["importance sampling"] = curve.changed(estimator="importance")
        for name, rival in rivals.items():
            quick = regrets(rival, seed, range(runs, 2 * runs))
            yield closest_call(
                same_mean(
                    f"{name} against stepping every arrival",
                    f"{default_label(curve, list(keys))}: regret at {arrivals:,}",
                    Sample.of(stepped[:, column]),
                    Sample.of(quick[:, column]),
                )
                for column, arrivals in enumerate(COMPARED)
            )


def regrets(curve: Curve, seed: int, numbers: range, at: Sequence[int] = COMPARED) -> Floats:
    """[run, checkpoint], for the checkpoints `at`."""
    estimator = "plain" if curve.estimator == "both" else curve.estimator
    simulator = Simulator(curve.changed(estimator=estimator), at[-1], seed)
    return simulator.run(numbers).regret[:, np.searchsorted(simulator.plan.checkpoints, at)]
