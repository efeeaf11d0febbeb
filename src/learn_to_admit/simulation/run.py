"""What one run does in each part of a step. The engine calls each part for every lane in turn."""

import math

from learn_to_admit.compiler.primitives import fresh_copy
from learn_to_admit.model.stationary import Floats
from learn_to_admit.policies.contract import Policy
from learn_to_admit.simulation.draws import Draws, idle_draw
from learn_to_admit.simulation.ledger import Ledger, Paths
from learn_to_admit.simulation.plan import DEPARTURES, Plan
from learn_to_admit.simulation.queue import Queues
from learn_to_admit.simulation.sampling import Sampler

INSTANT = 1e-9  # a departure that is seen falls in this last share of the wait for it


class Run:
    """A lane's path, apart from its policy and its queue. Its methods are the rarer work."""

    def __init__(self) -> None:
        self.before = 0  # the occupancy that the last look or decision left
        self.steps = 0
        self.probability = self.sojourn = 0.0  # of the arrival at hand
        self.ledger = Ledger()
        self.sampler = Sampler()
        self.draws = Draws()

    def saw(self, plan: Plan, elapsed: float, after: int) -> None:
        """Tell the ledger and the sampler what the policy has observed."""
        self.ledger.saw(plan, elapsed, self.before, after)
        self.sampler.saw(plan, elapsed, self.before, after)

    def skip_idle(self, policy: Policy, plan: Plan, paths: Paths, i: int) -> None:
        """In an empty system, go straight to the next arrival that is admitted."""
        draw = idle_draw(float(self.draws.coins[i]))
        self.ledger.charge_idle(plan, paths, policy.idle_blocks(self.ledger.arrivals + 1, draw))
        self.probability = 1.0

    def sample(self, policy: Policy, plan: Plan, queues: Queues, places: Floats, lane: int) -> None:
        """Take the looks that come before the next arrival, while any job is there to be seen."""
        gap = float(queues.elapsed[lane])
        while self.before > 0:
            wait = self.sampler.next_wait(plan, queues, places, self.draws, lane)
            if wait >= gap:
                break
            queues.elapsed[lane], gap = wait, gap - wait
            queues.step(places, lane, 1)
            if plan.sampling == DEPARTURES:
                policy.observe(wait * (1 - INSTANT), self.before, self.before)
                self.saw(plan, wait * (1 - INSTANT), self.before)
                wait *= INSTANT
            policy.observe(wait, self.before, queues.occupancy(lane))
            self.saw(plan, wait, queues.occupancy(lane))
            self.before = queues.occupancy(lane)
            self.ledger.looks += 1
        queues.elapsed[lane] = gap

    def may_stop(self, policy: Policy, plan: Plan) -> bool:
        log_risk = self.ledger.log_ratio if plan.is_companion else 0.0
        if not plan.counts:
            log_risk += min(fresh_copy(policy).log_risk(plan.service_rate, plan.limit), 0.0)
        return log_risk < plan.stop_below or self.steps >= plan.most_steps


# Every arrival goes through these four. Each vectorises, unless the policy's method loops or calls
# the C library.


def observe(lane: int, runs: list[Run], policies: list[Policy], queues: Queues) -> None:
    policies[lane].observe(float(queues.elapsed[lane]), runs[lane].before, queues.occupancy(lane))


def ask(lane: int, runs: list[Run], policies: list[Policy], queues: Queues, capacity: int) -> None:
    """For a full system the answer is about the last place, and `decide` ignores it."""
    run, occupancy = runs[lane], min(queues.occupancy(lane), capacity - 1)
    answer = policies[lane].admit_probability(occupancy, run.ledger.arrivals + 1)
    run.probability = math.nan if answer is None else answer


def decide(lane: int, runs: list[Run], queues: Queues, places: Floats, plan: Plan, i: int) -> None:
    """Meet the arrival with the i-th draws, and set the queue up for the gap after it."""
    run, occupancy = runs[lane], queues.occupancy(lane)
    admitted = bool(run.draws.coins[i] < run.probability) & (occupancy < plan.capacity)
    run.ledger.charge(plan, occupancy, admitted, 1)
    wait = places[plan.servers, lane]  # first come, first served
    run.sojourn = float(wait + run.draws.services[i])
    queues.joining[lane], run.before = run.sojourn * admitted, occupancy + admitted
    queues.elapsed[lane] = run.draws.gaps[i]


def tell(lane: int, runs: list[Run], policies: list[Policy], queues: Queues) -> None:
    occupancy = queues.occupancy(lane)
    policies[lane]._foresee(runs[lane].sojourn)
    policies[lane].decided(occupancy, runs[lane].before > occupancy)
