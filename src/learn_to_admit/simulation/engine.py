"""The simulation loop. It knows no policy by name, and runs compiled or as plain Python.

Within a run each step waits for the one before, so many runs are stepped side by side, one to a
lane. No lane affects another. The busy lanes are kept together, so no loop asks which they are.
"""

from learn_to_admit.compiler.primitives import (
    by_reference,
    call_apart,
    fresh_copy,
    out_of_line,
    room_for,
    side_by_side,
)
from learn_to_admit.model.stationary import Floats
from learn_to_admit.simulation.draws import idle_draw
from learn_to_admit.simulation.ledger import Paths
from learn_to_admit.simulation.plan import ADAPTIVE, DEPARTURES, POISSON, Plan
from learn_to_admit.simulation.policy_calls import (
    ASK,
    IDLE,
    MOVE,
    OBSERVE,
    RISK,
    START,
    TELL,
    PolicyCalls,
)
from learn_to_admit.simulation.queue import LANES, Queues
from learn_to_admit.simulation.run import Run, decide
from learn_to_admit.simulation.stream import BULK

INSTANT = 1e-9  # a departure that is seen falls in this last share of the wait for it


def simulate_runs(
    blank_run: Run,
    blank_queues: Queues,
    policy: PolicyCalls,
    given_plan: Plan,
    places: Floats,
    first_run: int,
    given_paths: Paths,
) -> tuple[int, int]:
    """Fill the zeroed paths, numbered from `first_run`.

    For a lone run, returns about how many arrivals it stepped, and how many it met in all.
    """
    runs, queues = room_for(blank_run, LANES), fresh_copy(blank_queues)
    plan, paths = by_reference(given_plan), by_reference(given_paths)
    mean_service = 1 / (plan.tilted_rate if plan.is_companion else plan.service_rate)
    started = busy = 0
    while busy or started < len(paths.regret):
        under_way = busy  # the others have had no arrival yet, and so have nothing to observe
        while busy < LANES and started < len(paths.regret):
            runs[busy] = fresh_copy(blank_run)
            call_apart(policy, runs, queues, plan, START, busy, 1)
            queues.clear(places, busy)
            runs[busy].draws.start(plan.seed, first_run + started, plan.sampling == POISSON)
            runs[busy].ledger.row = started
            busy, started = busy + 1, started + 1
        for lane in range(busy):
            runs[lane].draws.refill(plan.mean_gap, mean_service, plan.law)
            runs[lane].steps += BULK
        for i in range(BULK):
            busy = under_way = _step(policy, runs, queues, places, plan, paths, under_way, busy, i)
    return runs[0].steps, runs[0].ledger.arrivals


def _step(
    policy: PolicyCalls,
    runs: list[Run],
    queues: Queues,
    places: Floats,
    plan: Plan,
    paths: Paths,
    under_way: int,
    busy: int,
    i: int,
) -> int:
    """One arrival in each busy lane, and the gap after it. Returns how many are still busy."""
    _show(policy, runs, queues, plan, 0, under_way)
    if plan.skips_idle:  # in an empty system, go straight to the next arrival that is admitted
        for lane in range(busy):
            if queues.occupancy(lane) == 0:
                run = runs[lane]
                run.idle_draw, run.probability = idle_draw(float(run.draws.coins[i])), 1.0
                call_apart(policy, runs, queues, plan, IDLE, lane, 1)
                run.ledger.charge_idle(plan, paths, run.blocked)
        busy = _retire(policy, runs, queues, places, plan, busy)
    call_apart(policy, runs, queues, plan, ASK, 0, busy)
    _require_probabilities(runs, busy)
    side_by_side(decide, busy, runs, queues, places, plan, i)
    call_apart(policy, runs, queues, plan, TELL, 0, busy)
    if i == BULK - 1 or plan.weighted or plan.samples or _any_alert(runs, busy):
        for lane in range(busy):
            run, occupancy = runs[lane], queues.occupancy(lane)
            run.ledger.review(plan, paths, occupancy, run.before > occupancy, 1)
            if plan.samples and run.ledger.is_open:
                _sample(policy, runs, queues, places, plan, lane)
            if i == BULK - 1 and run.ledger.is_open:
                if not plan.counts:
                    call_apart(policy, runs, queues, plan, RISK, lane, 1)
                if run.may_stop(plan):
                    run.ledger.close(plan, paths)
        busy = _retire(policy, runs, queues, places, plan, busy)
    queues.step(places, 0, busy)
    return busy


def _show(
    policy: PolicyCalls, runs: list[Run], queues: Queues, plan: Plan, first: int, count: int
) -> None:
    """Let these lanes' policies observe their queues."""
    call_apart(policy, runs, queues, plan, OBSERVE, first, count)
    if plan.weighted or plan.sampling == ADAPTIVE:
        for lane in range(first, first + count):
            runs[lane].saw(plan, float(queues.elapsed[lane]), queues.occupancy(lane))


@out_of_line
def _sample(
    policy: PolicyCalls, runs: list[Run], queues: Queues, places: Floats, plan: Plan, lane: int
) -> None:
    """Take the looks that come before the next arrival, while any job is there to be seen."""
    run, gap = runs[lane], float(queues.elapsed[lane])
    while run.before > 0:
        wait = run.sampler.next_wait(plan, queues, places, run.draws, lane)
        if wait >= gap:
            break
        queues.elapsed[lane], gap = wait, gap - wait
        queues.step(places, lane, 1)
        after = queues.occupancy(lane)
        if plan.sampling == DEPARTURES:
            queues.elapsed[lane], queues.occupancies[lane] = wait * (1 - INSTANT), run.before
            _show(policy, runs, queues, plan, lane, 1)
            queues.elapsed[lane], queues.occupancies[lane] = wait * INSTANT, after
        _show(policy, runs, queues, plan, lane, 1)
        run.before = after
        run.ledger.looks += 1
    queues.elapsed[lane] = gap


def _require_probabilities(runs: list[Run], busy: int) -> None:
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


@out_of_line
def _retire(
    policy: PolicyCalls, runs: list[Run], queues: Queues, places: Floats, plan: Plan, busy: int
) -> int:
    """Give the lane of each run that has ended to the last busy one. Returns how many are left."""
    for lane in range(busy - 1, -1, -1):
        if not runs[lane].ledger.is_open:
            busy -= 1
            runs[lane] = runs[busy]
            call_apart(policy, runs, queues, plan, MOVE, lane, busy)
            queues.move(places, busy, lane)
    return busy
