"""The simulation loop. It knows no policy by name, and runs compiled or as plain Python.

Within a run each step waits for the one before, so many runs are stepped side by side, one to a
lane. No lane affects another. The busy lanes are kept together, so no loop asks which they are.
"""

from learn_to_admit.compiler.primitives import fresh_copy, room_for, side_by_side
from learn_to_admit.model.stationary import Floats
from learn_to_admit.policies.contract import Policy
from learn_to_admit.simulation.ledger import Paths
from learn_to_admit.simulation.plan import ADAPTIVE, POISSON, Plan
from learn_to_admit.simulation.queue import LANES, Queues
from learn_to_admit.simulation.run import Run, ask, decide, observe, tell
from learn_to_admit.simulation.stream import BULK


def simulate_runs(
    blank_run: Run,
    blank_queues: Queues,
    blank_policy: Policy,
    plan: Plan,
    places: Floats,
    first_run: int,
    paths: Paths,
) -> tuple[int, int]:
    """Fill the zeroed `paths`, numbered from `first_run`.

    For a lone run, returns about how many arrivals it stepped, and how many it met in all.
    """
    runs, policies = room_for(blank_run, LANES), room_for(blank_policy, LANES)
    queues = fresh_copy(blank_queues)
    mean_service = 1 / (plan.tilted_rate if plan.is_companion else plan.service_rate)
    started = busy = 0
    while busy or started < len(paths.regret):
        under_way = busy  # the others have had no arrival yet, and so have nothing to observe
        while busy < LANES and started < len(paths.regret):
            runs[busy], policies[busy] = fresh_copy(blank_run), fresh_copy(blank_policy)
            queues.clear(places, busy)
            runs[busy].draws.start(plan.seed, first_run + started, plan.sampling == POISSON)
            runs[busy].ledger.row = started
            busy, started = busy + 1, started + 1
        for lane in range(busy):
            runs[lane].draws.refill(plan.mean_gap, mean_service, plan.law)
            runs[lane].steps += BULK
        for i in range(BULK):
            side_by_side(observe, under_way, runs, policies, queues)
            if plan.weighted or plan.sampling == ADAPTIVE:
                for lane in range(under_way):
                    runs[lane].saw(plan, float(queues.elapsed[lane]), queues.occupancy(lane))
            if plan.skips_idle:
                for lane in range(busy):
                    if queues.occupancy(lane) == 0:
                        runs[lane].skip_idle(policies[lane], plan, paths, i)
                busy = _retire(runs, policies, queues, places, busy)
            _ask_all(runs, policies, queues, plan, busy)
            side_by_side(decide, busy, runs, queues, places, plan, i)
            side_by_side(tell, busy, runs, policies, queues)
            if i == BULK - 1 or plan.weighted or plan.samples or _any_alert(runs, busy):
                for lane in range(busy):
                    run, occupancy = runs[lane], queues.occupancy(lane)
                    run.ledger.review(plan, paths, occupancy, run.before > occupancy, 1)
                    if plan.samples and run.ledger.is_open:
                        run.sample(policies[lane], plan, queues, places, lane)
                    if i == BULK - 1 and run.ledger.is_open and run.may_stop(policies[lane], plan):
                        run.ledger.close(plan, paths)
                busy = _retire(runs, policies, queues, places, busy)
            queues.step(places, 0, busy)
            under_way = busy
    return runs[0].steps, runs[0].ledger.arrivals


def _ask_all(
    runs: list[Run], policies: list[Policy], queues: Queues, plan: Plan, busy: int
) -> None:
    if plan.asks_always:
        side_by_side(ask, busy, runs, policies, queues, plan.capacity)
    else:
        least = int(plan.skips_idle)  # a skip has settled it for an empty system
        for lane in range(busy):
            if least <= queues.occupancy(lane) < plan.capacity:
                ask(lane, runs, policies, queues, plan.capacity)
    are_valid = True
    for lane in range(busy):
        are_valid &= (runs[lane].probability >= 0) & (runs[lane].probability <= 1)
    if not are_valid:
        raise ValueError("admit_probability must return a number from 0 to 1")


def _any_alert(runs: list[Run], busy: int) -> bool:
    found = False
    for lane in range(busy):
        found |= runs[lane].ledger.arrivals >= runs[lane].ledger.alert
    return found


def _retire(
    runs: list[Run], policies: list[Policy], queues: Queues, places: Floats, busy: int
) -> int:
    """Give the lane of each run that has ended to the last busy one. Returns how many are left."""
    for lane in range(busy - 1, -1, -1):
        if not runs[lane].ledger.is_open:
            busy -= 1
            runs[lane], policies[lane] = runs[busy], policies[busy]
            queues.move(places, busy, lane)
    return busy
