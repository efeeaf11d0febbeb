"""What is checked before any simulation starts, in the workflow and in Python alike."""

from collections.abc import Sequence

from learn_to_admit.simulation.cost import Cost, Work
from learn_to_admit.user_code.checks.conformance import check_first_use


def approve(work: Sequence[Work], allow_long: bool, how_to_insist: str) -> Cost:
    """Refuse days of work, or a faulty policy or scenario."""
    scenarios = [(curve.loaded_scenario, horizon) for curve, _, horizon in work if curve.scenario]
    for scenario, horizon in {(id(one.function), n): (one, n) for one, n in scenarios}.values():
        scenario.require_seeded(horizon)
    cost = Cost(work)
    if not allow_long:
        cost.refuse_long(how_to_insist)
    check_first_use([item.curve for item in work])
    return cost
