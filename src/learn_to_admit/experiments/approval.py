"""What is checked before any simulation starts, in the workflow and in Python alike."""

from collections.abc import Sequence

from learn_to_admit.simulation.cost import Cost, Work
from learn_to_admit.user_code.checks.conformance import check_first_use


def approve(work: Sequence[Work], allow_long: bool, how_to_insist: str) -> Cost:
    """Refuse days of work, or a faulty policy or scenario."""
    for scenario, horizon in {(c.loaded_scenario, n) for c, _, n in work if c.scenario}:
        scenario.require_seeded(horizon)
    cost = Cost(work)
    if not allow_long:
        cost.refuse_long(how_to_insist)
    check_first_use([item.curve for item in work])
    return cost
