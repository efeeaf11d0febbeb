"""The simulation loop. It knows no policy by name, and runs compiled or as plain Python.

Within a run each step waits for the one before, so several runs are stepped in turn, one to a lane.
No lane affects another, and one whose run has ended takes the next.
"""

import math

from learn_to_admit.compiler.primitives import fresh_copies, fresh_copy, restore
from learn_to_admit.policies.contract import Policy
from learn_to_admit.simulation.draws import BULK, Draws, idle_draw, refill, start
from learn_to_admit.simulation.ledger import Ledger, Runs
from learn_to_admit.simulation.plan import Plan
from learn_to_admit.simulation.queue import (
    LANES,
    Queues,
    clear,
    occupancy_of,
    step_all,
    step_one,
    wait_for_server,
)


class Run:
    """A lane's run, apart from its policy and its queue."""

    def __init__(self) -> None:
        self.ledger = Ledger()
        self.before = 0  # the occupancy that the last look or decision left
        self.steps = 0
        self.mean_service = 0.0

    def begin(self, plan: Plan, row: int, coin: float) -> None:
        self.ledger.is_open, self.ledger.row = True, row
        self.mean_service = 1 / (
            plan.service_rate if coin < plan.untilted_share else plan.tilted_rate
        )

    def look(self, policy: Policy, plan: Plan, queues: Queues, lane: int) -> None:
        elapsed, after = float(queues.elapsed[lane]), occupancy_of(queues, lane)
        policy.observe(elapsed, self.before, after)
        if plan.weighted:
            self.ledger.reweigh(plan, elapsed, self.before, after)

    def decide(self, policy: Policy, plan: Plan, runs: Runs, occupancy: int, coin: float) -> bool:
        """Decide the next arrival, or in an empty system skip to the next one that is admitted."""
        arrival = self.ledger.arrivals + 1
        if plan.skips_idle and occupancy == 0:
            self.ledger.charge_idle(plan, runs, policy.idle_blocks(arrival, idle_draw(coin)))
            return True
        if occupancy == plan.capacity:
            return False
        probability = policy.admit_probability(occupancy, arrival)
        if probability is None or not 0 <= probability <= 1:
            raise ValueError("admit_probability must return a number from 0 to 1")
        return bool(coin < probability)

    def step(
        self,
        policy: Policy,
        plan: Plan,
        runs: Runs,
        queues: Queues,
        draws: Draws,
        lane: int,
        i: int,
    ) -> None:
        """Meet an arrival with the lane's i-th draws, and set its queue up for the gap after."""
        if self.ledger.arrivals > 0:
            self.look(policy, plan, queues, lane)
        occupancy = occupancy_of(queues, lane)
        admitted = self.decide(policy, plan, runs, occupancy, float(draws.coins[lane, i]))
        if not self.ledger.is_open:
            return
        self.ledger.charge(plan, runs, occupancy, admitted, 1)
        sojourn = wait_for_server(queues, lane, plan.servers) + float(draws.services[lane, i])
        policy._foresee(sojourn)
        policy.decided(occupancy, admitted)
        queues.joining[lane], self.before = sojourn * admitted, occupancy + admitted
        gap = draws.gaps[lane, i]
        while gap > plan.sample_every and self.before > 0:
            queues.elapsed[lane] = plan.sample_every
            step_one(queues, lane)
            self.look(policy, plan, queues, lane)
            self.before, gap = occupancy_of(queues, lane), gap - plan.sample_every
        queues.elapsed[lane] = gap

    def may_stop(self, policy: Policy, plan: Plan) -> bool:
        if plan.counts:
            return self.steps >= plan.most_steps
        risk = math.exp(min(fresh_copy(policy).log_risk(plan.service_rate, plan.limit), 0.0))
        return self.ledger.weight * risk < plan.stop_below or self.steps >= plan.most_steps


def simulate_runs(
    blank_run: Run,
    blank_policy: Policy,
    plan: Plan,
    queues: Queues,
    draws: Draws,
    first_run: int,
    runs: Runs,
) -> tuple[int, int]:
    """Fill the zeroed `runs`, numbered from `first_run`.

    For a lone run, returns about how many arrivals it stepped, and how many it met in all.
    """
    lanes, policies = fresh_copies(blank_run, LANES), fresh_copies(blank_policy, LANES)
    started = 0
    while True:
        busy = False
        for lane in range(LANES):
            if lanes[lane].ledger.is_open and lanes[lane].may_stop(policies[lane], plan):
                lanes[lane].ledger.close(plan, runs)
            if not lanes[lane].ledger.is_open and started < len(runs.regret):
                restore(lanes, lane, blank_run)
                restore(policies, lane, blank_policy)
                clear(queues, lane)
                lanes[lane].begin(plan, started, start(draws, lane, plan.seed, first_run + started))
                started += 1
            if lanes[lane].ledger.is_open:
                refill(draws, lane, plan.mean_gap, lanes[lane].mean_service, plan.law)
                lanes[lane].steps += BULK
                busy = True
        if not busy:
            return lanes[0].steps, lanes[0].ledger.arrivals
        for i in range(BULK):
            for lane in range(LANES):
                run = lanes[lane]
                if run.ledger.is_open:
                    run.step(policies[lane], plan, runs, queues, draws, lane, i)
            step_all(queues)
