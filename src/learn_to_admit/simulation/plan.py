"""Which shortcuts a curve may take, and the constants and tables that the engine then needs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learn_to_admit.errors import InputError
from learn_to_admit.model.service import ServiceLaw, service_law
from learn_to_admit.model.stationary import Floats
from learn_to_admit.policies.contract import FOREVER, overrides
from learn_to_admit.policies.loading import policy_class
from learn_to_admit.simulation import benchmark
from learn_to_admit.simulation.curve import Curve

NEGLIGIBLE_REGRET = 1e-9  # a run stops once all that it could still add is provably less
CHECKPOINTS_A_DECADE = 10


class Plan(NamedTuple):
    seed: int
    checkpoints: NDArray[np.int64]
    servers: int
    capacity: int
    limit: int
    mean_gap: float
    law: ServiceLaw
    sample_every: float
    service_rate: float
    weighted: bool
    tilted_rate: float  # where importance sampling simulates
    untilted_share: float  # the chance that a run is simulated at the true rate instead
    skips_idle: bool
    counts: bool  # `charge` is minus the payoff, to which the benchmark's is still to be added
    charge: Floats  # [occupancy, admitted]: what a decision adds to regret far from a checkpoint
    excess: Floats  # [r, occupancy]: what more a wrong one adds, summed over under r arrivals left
    stop_below: float  # the weight × risk at which a run stops
    most_steps: int = FOREVER


def checkpoints(horizon: int) -> NDArray[np.int64]:
    """Log-spaced arrival counts, with every power of ten and the horizon among them."""
    points = {
        round(10**decade * 10 ** (step / CHECKPOINTS_A_DECADE)) if step else 10**decade
        for decade in range(len(str(horizon)))
        for step in range(CHECKPOINTS_A_DECADE)
    }
    return np.array([*sorted(point for point in points if point < horizon), horizon])


def needs_twin(curve: Curve) -> bool:
    """The benchmark's recursion assumes exponential service. Otherwise it is simulated too."""
    return curve.service != "exponential" and curve.limit > 0


def may_end_early(curve: Curve) -> bool:
    """Whether any shortcut could spare a run from stepping every arrival."""
    policy = policy_class(curve.policy)
    offers = overrides(policy, "idle_blocks") or overrides(policy, "log_risk")
    return curve.shortcuts and not needs_twin(curve) and (offers or curve.estimator == "importance")


def _tilt(curve: Curve) -> tuple[float, float]:
    """The rate at which blocking becomes right, and the share of runs that stay at the true one."""
    if curve.regret == "admissions":
        return curve.threshold, 0.0
    # Too high a limit costs reward as well, and only untilted runs keep its weights bounded.
    return curve.cost / curve.reward, 0.5


def make_plan(curve: Curve, horizon: int, seed: int) -> Plan:
    limit, weighted = curve.limit, curve.estimator == "importance"
    exact = curve.shortcuts and curve.service == "exponential" and not curve.foresees
    advantages = benchmark.advantages(curve, horizon) if exact else None
    if advantages is None:
        if weighted:
            raise InputError("this queue is too large for importance sampling", "estimator")
        payoffs = benchmark.payoffs(curve)
        charge, excess = np.column_stack([0 * payoffs, -payoffs]), np.zeros((1, len(payoffs)))
        stop_below = 0.0
    else:
        should_admit = np.arange(curve.capacity + 1) < limit
        losses = np.where(should_admit, advantages, -advantages)
        charge = np.column_stack([losses[-1] * should_admit, losses[-1] * ~should_admit])
        excess = np.vstack([0 * losses[-1], np.cumsum(losses[:-1] - losses[-1], axis=0)])
        stop_below = NEGLIGIBLE_REGRET / horizon / max(1.0, float(np.abs(losses).max()))
    tilted_rate, untilted_share = _tilt(curve)
    return Plan(
        seed=seed,
        checkpoints=checkpoints(horizon),
        servers=curve.servers,
        capacity=curve.capacity,
        limit=limit,
        mean_gap=1 / curve.arrival_rate,
        law=service_law(curve.service),
        sample_every=curve.sample_every,
        service_rate=curve.service_rate,
        weighted=weighted,
        tilted_rate=tilted_rate,
        untilted_share=untilted_share if weighted else 1.0,
        skips_idle=may_end_early(curve) and overrides(policy_class(curve.policy), "idle_blocks"),
        counts=advantages is None,
        charge=charge,
        excess=excess,
        stop_below=stop_below,
    )
