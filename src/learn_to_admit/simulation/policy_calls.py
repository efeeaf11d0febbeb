"""The only part of the engine that is compiled anew for each policy.

The rest asks for a kind of call on a stretch of lanes, and finds the answers in their runs.
"""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from learn_to_admit.compiler.primitives import fresh_copy, held_in, side_by_side
from learn_to_admit.policies.contract import Policy
from learn_to_admit.simulation.plan import Plan
from learn_to_admit.simulation.queue import LANES, Queues

if TYPE_CHECKING:
    from learn_to_admit.simulation.run import Run

START, MOVE, OBSERVE, ASK, TELL, IDLE, RISK = range(7)

PolicyCalls = Callable[..., None]  # `policy_calls`, with its first two arguments given


def policy_calls(
    blank: Policy,
    policy_room: list[Policy],
    run_room: list["Run"],
    queues: Queues,
    plan: Plan,
    kind: int,
    first: int,
    count: int,
) -> None:
    """Call the policies of `count` lanes from `first`. A MOVE is from lane `count` to `first`."""
    policies, runs = held_in(policy_room, LANES), held_in(run_room, LANES)
    if kind == OBSERVE:
        side_by_side(_observe, count, first, runs, policies, queues)
    elif kind == ASK and plan.asks_always:
        side_by_side(_ask, count, runs, policies, queues, plan.capacity)
    elif kind == ASK:
        for lane in range(count):  # a skip has settled it for an empty system
            if plan.skips_idle <= queues.occupancies[lane] < plan.capacity:
                _ask(lane, runs, policies, queues, plan.capacity)
    elif kind == TELL:
        side_by_side(_tell, count, runs, policies, queues)
    elif kind == IDLE:
        run = runs[first]
        run.blocked = policies[first].idle_blocks(run.ledger.arrivals + 1, run.idle_draw)
    elif kind == RISK:
        runs[first].log_risk = fresh_copy(policies[first]).log_risk(plan.service_rate, plan.limit)
    elif kind == START:
        policies[first] = fresh_copy(blank)
    else:
        policies[first] = policies[count]


# Each of these vectorises, unless the policy's method loops or calls the C library.


def _observe(i: int, first: int, runs: list["Run"], policies: list[Policy], queues: Queues) -> None:
    lane = first + i
    elapsed, after = float(queues.elapsed[lane]), int(queues.occupancies[lane])
    policies[lane].observe(elapsed, runs[lane].before, after)


def _ask(
    lane: int, runs: list["Run"], policies: list[Policy], queues: Queues, capacity: int
) -> None:
    """For a full system the answer is about the last place, and `decide` ignores it."""
    run, occupancy = runs[lane], min(int(queues.occupancies[lane]), capacity - 1)
    answer = policies[lane].admit_probability(occupancy, run.ledger.arrivals + 1)
    run.probability = math.nan if answer is None else answer


def _tell(lane: int, runs: list["Run"], policies: list[Policy], queues: Queues) -> None:
    occupancy = int(queues.occupancies[lane])
    policies[lane]._foresee(runs[lane].sojourn)
    policies[lane].decided(occupancy, runs[lane].before > occupancy)
