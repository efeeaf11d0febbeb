"""The simulation loop. It knows no policy by name, and runs compiled or as plain Python."""

import math

from learn_to_admit.compiler.primitives import fresh_copy
from learn_to_admit.model.likelihood import log_kernel
from learn_to_admit.model.service import ServiceLaw
from learn_to_admit.model.stationary import Floats
from learn_to_admit.policies.contract import Policy
from learn_to_admit.simulation.plan import Plan
from learn_to_admit.simulation.queue import insert_and_age, wait_for_server
from learn_to_admit.simulation.stream import Stream

JOBS, COINS = 0, 1  # the purposes of a run's two streams
UNDRAWN = -1
STEPS_BETWEEN_CHECKS = 64


class Run:
    """One run's progress, apart from the policy and the queue."""

    def __init__(self, law: ServiceLaw) -> None:
        self.law = law
        self.jobs, self.coins = Stream(), Stream()
        self.arrivals = self.steps = self.occupancy = 0
        self.idle_blocks = UNDRAWN  # how many more arrivals the empty system will block
        self.regret = self.wrong = self.log_weight = 0.0
        self.stopped = False

    def skip_idle(self, policy: Policy, plan: Plan, segment: int, regret: Floats) -> bool:
        """Pass the arrivals that an empty system blocks. False if a checkpoint comes first."""
        if self.idle_blocks == UNDRAWN:
            self.idle_blocks = max(
                0, policy.idle_blocks(self.arrivals + 1, self.coins.exponential())
            )
        until_checkpoint = int(plan.checkpoints[segment]) - self.arrivals
        blocked = min(self.idle_blocks, until_checkpoint)
        if blocked > 0:
            self.tally(plan, segment, regret, False, blocked)
        self.idle_blocks = self.idle_blocks - blocked if blocked == until_checkpoint else UNDRAWN
        return blocked < until_checkpoint

    def decide(self, policy: Policy, plan: Plan) -> bool:
        coin = self.coins.uniform()
        if self.occupancy == plan.capacity:
            return False
        probability = policy.admit_probability(self.occupancy, self.arrivals + 1)
        if not 0 <= probability <= 1:
            raise ValueError("admit_probability must return a number from 0 to 1")
        return bool(coin < probability)

    def tally(self, plan: Plan, segment: int, regret: Floats, admitted: bool, count: int) -> None:
        """Charge the next `count` arrivals, which all meet the same occupancy and decision."""
        self.arrivals += count
        weight = math.exp(self.log_weight) if plan.weighted else 1.0
        wrong = admitted != (self.occupancy < plan.limit)
        self.regret += weight * count * plan.charge[int(admitted), self.occupancy]
        self.wrong += weight * (count * wrong)
        depth = len(plan.excess) - 1
        if plan.checkpoints[segment] - self.arrivals < depth and wrong:
            for later in range(segment, len(plan.checkpoints)):
                left = plan.checkpoints[later] - self.arrivals
                if left >= depth:
                    break
                through = plan.excess[min(left + count, depth), self.occupancy]
                regret[later] += weight * (through - plan.excess[left, self.occupancy])

    def advance(self, policy: Policy, plan: Plan, remaining: Floats, admitted: bool) -> None:
        """Carry out a decision, and go on to the next arrival, looking at the queue on the way."""
        # A blocked job draws its service time too, so that every policy meets the same jobs.
        gap = self.jobs.exponential() * plan.mean_gap
        service = self.law.draw(self.jobs) * (1 / plan.simulated_rate)
        sojourn = wait_for_server(remaining, plan.servers) + service
        policy._foresee(sojourn)
        policy.decided(self.occupancy, admitted)
        before, sojourn = self.occupancy + admitted, sojourn * admitted
        while True:
            sampled = gap > plan.sample_every and before > 0
            elapsed = plan.sample_every if sampled else gap
            self.occupancy = insert_and_age(remaining, self.occupancy, sojourn, elapsed)
            policy.observe(elapsed, before, self.occupancy)
            if plan.weighted:
                self.log_weight += _log_ratio(plan, elapsed, before, self.occupancy)
            if not sampled:
                break
            before, sojourn, gap = self.occupancy, 0.0, gap - elapsed

    def is_settled(self, policy: Policy, plan: Plan) -> bool:
        log_risk = fresh_copy(policy).log_risk(plan.service_rate, plan.limit)
        return self.log_weight + min(log_risk, 0.0) < plan.stop_below


def _log_ratio(plan: Plan, elapsed: float, before: int, after: int) -> float:
    true = log_kernel(plan.servers, plan.service_rate, elapsed, before, after)
    return true - log_kernel(plan.servers, plan.simulated_rate, elapsed, before, after)


def _complete(
    run: Run, policy: Policy, plan: Plan, remaining: Floats, regret: Floats, wrong: Floats
) -> None:
    for segment in range(len(plan.checkpoints)):
        checkpoint = plan.checkpoints[segment]
        while run.arrivals < checkpoint and not run.stopped:
            if plan.skips_idle and run.occupancy == 0:
                if not run.skip_idle(policy, plan, segment, regret):
                    break
                admitted = True
            else:
                admitted = run.decide(policy, plan)
            run.tally(plan, segment, regret, admitted, 1)
            run.advance(policy, plan, remaining, admitted)
            run.steps += 1
            if run.steps % STEPS_BETWEEN_CHECKS == 0:
                run.stopped = run.steps >= plan.most_steps or run.is_settled(policy, plan)
        regret[segment] += run.regret
        wrong[segment] = run.wrong


def simulate_runs(
    blank_run: Run,
    blank_policy: Policy,
    plan: Plan,
    first_run: int,
    remaining: Floats,
    regret: Floats,
    wrong: Floats,
) -> int:
    """Fill the zeroed [run, checkpoint] arrays `regret` and `wrong`. Returns the steps taken."""
    steps = 0
    for row in range(len(regret)):
        run = fresh_copy(blank_run)
        run.jobs.start(plan.seed, first_run + row, JOBS)
        run.coins.start(plan.seed, first_run + row, COINS)
        for place in range(len(remaining)):
            remaining[place] = 0.0
        _complete(run, fresh_copy(blank_policy), plan, remaining, regret[row], wrong[row])
        steps += run.steps
    return steps
