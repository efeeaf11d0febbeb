"""The simulation loop. It knows no policy by name, and runs compiled or as plain Python.

Within a run each step waits for the one before, so several runs are stepped in turn, one to a lane.
No lane affects another, and one whose run has ended takes the next.
"""

from learn_to_admit.compiler.primitives import fresh_copies, fresh_copy, restore
from learn_to_admit.policies.contract import Policy
from learn_to_admit.simulation.draws import BULK, Draws, idle_draw, refill, start
from learn_to_admit.simulation.ledger import Ledger, Paths
from learn_to_admit.simulation.plan import DEPARTURES, POISSON, Plan
from learn_to_admit.simulation.queue import (
    LANES,
    Queues,
    clear,
    occupancy_of,
    step_all,
    step_one,
    wait_for_server,
)
from learn_to_admit.simulation.sampling import Sampler

INSTANT = 1e-9  # a departure that is seen falls in this last share of the wait for it


class Run:
    """A lane's path, apart from its policy and its queue."""

    def __init__(self) -> None:
        self.ledger = Ledger()
        self.sampler = Sampler()
        self.before = 0  # the occupancy that the last look or decision left
        self.steps = 0

    def look(self, policy: Policy, plan: Plan, elapsed: float, after: int) -> None:
        policy.observe(elapsed, self.before, after)
        self.ledger.saw(plan, elapsed, self.before, after)
        self.sampler.saw(plan, elapsed, self.before, after)

    def sample(self, policy: Policy, plan: Plan, queues: Queues, draws: Draws, lane: int) -> None:
        """Take the looks that come before the next arrival, while any job is there to be seen."""
        gap = float(queues.elapsed[lane])
        while self.before > 0:
            wait = self.sampler.next_wait(plan, queues, draws, lane)
            if wait >= gap:
                break
            queues.elapsed[lane], gap = wait, gap - wait
            step_one(queues, lane)
            if plan.sampling == DEPARTURES:
                self.look(policy, plan, wait * (1 - INSTANT), self.before)
                wait *= INSTANT
            self.look(policy, plan, wait, occupancy_of(queues, lane))
            self.before = occupancy_of(queues, lane)
            self.ledger.looks += 1
        queues.elapsed[lane] = gap

    def decide(self, policy: Policy, plan: Plan, paths: Paths, occupancy: int, coin: float) -> bool:
        """Decide the next arrival, or in an empty system skip to the next one that is admitted."""
        arrival = self.ledger.arrivals + 1
        if plan.skips_idle and occupancy == 0:
            self.ledger.charge_idle(plan, paths, policy.idle_blocks(arrival, idle_draw(coin)))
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
        paths: Paths,
        queues: Queues,
        draws: Draws,
        lane: int,
        i: int,
    ) -> None:
        """Meet an arrival with the lane's i-th draws, and set its queue up for the gap after."""
        occupancy = occupancy_of(queues, lane)
        if self.ledger.arrivals > 0:
            self.look(policy, plan, float(queues.elapsed[lane]), occupancy)
        admitted = self.decide(policy, plan, paths, occupancy, float(draws.coins[lane, i]))
        if not self.ledger.is_open:
            return
        self.ledger.charge(plan, paths, occupancy, admitted, 1)
        sojourn = wait_for_server(queues, lane, plan.servers) + float(draws.services[lane, i])
        policy._foresee(sojourn)
        policy.decided(occupancy, admitted)
        queues.joining[lane], self.before = sojourn * admitted, occupancy + admitted
        queues.elapsed[lane] = draws.gaps[lane, i]
        if plan.samples:
            self.sample(policy, plan, queues, draws, lane)

    def may_stop(self, policy: Policy, plan: Plan) -> bool:
        log_risk = self.ledger.log_ratio if plan.is_companion else 0.0
        if not plan.counts:
            log_risk += min(fresh_copy(policy).log_risk(plan.service_rate, plan.limit), 0.0)
        return log_risk < plan.stop_below or self.steps >= plan.most_steps


def simulate_runs(
    blank_run: Run,
    blank_policy: Policy,
    plan: Plan,
    queues: Queues,
    draws: Draws,
    first_run: int,
    paths: Paths,
) -> tuple[int, int]:
    """Fill the zeroed `paths`, numbered from `first_run`.

    For a lone run, returns about how many arrivals it stepped, and how many it met in all.
    """
    lanes, policies = fresh_copies(blank_run, LANES), fresh_copies(blank_policy, LANES)
    started, mean_service = 0, 1 / (plan.tilted_rate if plan.is_companion else plan.service_rate)
    while True:
        busy = False
        for lane in range(LANES):
            if lanes[lane].ledger.is_open and lanes[lane].may_stop(policies[lane], plan):
                lanes[lane].ledger.close(plan, paths)
            if not lanes[lane].ledger.is_open and started < len(paths.regret):
                restore(lanes, lane, blank_run)
                restore(policies, lane, blank_policy)
                clear(queues, lane)
                start(draws, lane, plan.seed, first_run + started, plan.sampling == POISSON)
                lanes[lane].ledger.is_open, lanes[lane].ledger.row = True, started
                started += 1
            if lanes[lane].ledger.is_open:
                refill(draws, lane, plan.mean_gap, mean_service, plan.law)
                lanes[lane].steps += BULK
                busy = True
        if not busy:
            return lanes[0].steps, lanes[0].ledger.arrivals
        for i in range(BULK):
            for lane in range(LANES):
                run = lanes[lane]
                if run.ledger.is_open:
                    run.step(policies[lane], plan, paths, queues, draws, lane, i)
            step_all(queues)
