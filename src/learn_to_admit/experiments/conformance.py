"""The tests of the policy contract. Our policies pass them, and so should a user's."""

import copy
import math
import pickle
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from learn_to_admit.errors import InputError
from learn_to_admit.model.system import System
from learn_to_admit.policies.contract import Policy
from learn_to_admit.policies.loading import PolicyChoice, policy_faults, policy_name
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.plan import may_end_early
from learn_to_admit.simulation.simulator import Simulator

SYSTEMS = (System(), System(servers=2, waiting_room=3, arrival_rate=2))
MULTIPLES_OF_THRESHOLD = (0.7, 1.6)
GAPS = (0.0, 1e-9, 0.01, 0.1, 0.3, 1.0, 1e6)
HORIZON, COMPILED_RUNS, PLAIN_RUNS = 150, 4000, 200
STANDARD_ERRORS = 5


def check_policy(policy: PolicyChoice, **options: Any) -> list[str]:
    """Returns what was checked, or raises an InputError that names the first broken rule."""
    exploration = options.pop("exploration", None)
    keys = {"policy": policy, "options": options, "exploration": exploration}
    curves = [
        Curve(**dict(system) | keys, service_rate=multiple * system.threshold)
        for system in SYSTEMS
        for multiple in MULTIPLES_OF_THRESHOLD
    ]
    for rule, holds in RULES.items():
        for curve in curves:
            if not holds(curve):
                where = (
                    f"k = {curve.servers}, N = {curve.waiting_room}, μ = {curve.service_rate:.3g}"
                )
                raise InputError(f"{policy_name(policy)} breaks the rule that {rule} (at {where})")
    return list(RULES)


def check_first_use(curves: Iterable[Curve]) -> None:
    """Put the user's code in these curves through the quick checks, unless it has passed before."""
    for curve in curves:
        if curve.runs_users_code and not _runs_are_independent(curve):
            raise InputError(f"{policy_name(curve.policy)} lets one run depend on another")


def _holds_on_any_history(curve: Curve, holds: Callable[[Policy, int, int], bool]) -> bool:
    """Put the policy through possible but often unlikely observations."""
    policy, random = curve.build_policy(), np.random.default_rng(0)
    occupancy = 0
    with policy_faults(policy_name(curve.policy)):
        for arrival in range(1, 300):
            has_room = occupancy < curve.capacity
            if has_room and not holds(policy, occupancy, arrival):
                return False
            admitted = has_room and random.random() < 0.8
            policy.decided(occupancy, admitted)
            before = occupancy + admitted
            occupancy = int(random.binomial(before, 0.8))
            policy.observe(float(random.choice(GAPS)), before, occupancy)
    return True


def _is_probability(policy: Policy, occupancy: int, arrival: int) -> bool:
    return bool(0 <= policy.admit_probability(occupancy, arrival) <= 1)


def _asking_changes_nothing(policy: Policy, occupancy: int, arrival: int) -> bool:
    untouched = copy.deepcopy(policy)
    answers = {policy.admit_probability(occupancy, arrival) for _ in range(3)}
    return len(answers) == 1 and _state(copy.deepcopy(policy)) == _state(untouched)


def _state(value: Any) -> Any:
    if hasattr(value, "__dict__"):
        return {name: _state(item) for name, item in vars(value).items()}
    return pickle.dumps(value)


def _plain_python(curve: Curve, runs: range) -> Any:
    return Simulator(curve, HORIZON, 1, interpreted=curve.build_policy()).run(runs).regret


def _runs_are_independent(curve: Curve) -> bool:
    return np.array_equal(_plain_python(curve, range(4))[2:], _plain_python(curve, range(2, 4)))


def _compiling_changes_nothing(curve: Curve) -> bool:
    return np.allclose(
        Simulator(curve, HORIZON, 1).run(range(4)).regret, _plain_python(curve, range(4))
    )


def _shortcuts_keep_the_mean(curve: Curve) -> bool:
    variants = [curve] if may_end_early(curve) else []
    if curve.obstacle_to_importance() is None:
        variants.append(curve.changed(estimator="importance"))
    if not variants:
        return True
    stepped_mean, stepped_error = _wrong_decisions(curve.changed(shortcuts=False), seed=1)
    return all(
        abs(mean - stepped_mean) <= STANDARD_ERRORS * math.hypot(error, stepped_error)
        for mean, error in (_wrong_decisions(variant, seed=2) for variant in variants)
    )


def _wrong_decisions(curve: Curve, seed: int) -> tuple[float, float]:
    simulator = Simulator(curve, HORIZON, seed)
    wrong = simulator.run(range(COMPILED_RUNS if simulator.is_compiled else PLAIN_RUNS)).wrong[
        :, -1
    ]
    # The last term allows for a rare run that neither sample happens to hold.
    return float(wrong.mean()), float(wrong.std(ddof=1) / math.sqrt(len(wrong)) + 1 / len(wrong))


RULES: dict[str, Callable[[Curve], bool]] = {
    "its answers are probabilities, after zero and huge gaps too": (
        lambda curve: _holds_on_any_history(curve, _is_probability)
    ),
    "admit_probability changes no state and draws no random numbers": (
        lambda curve: _holds_on_any_history(curve, _asking_changes_nothing)
    ),
    "no run depends on another": _runs_are_independent,
    "compiled and plain Python agree": _compiling_changes_nothing,
    "the shortcuts that it offers leave the mean unchanged": _shortcuts_keep_the_mean,
}
