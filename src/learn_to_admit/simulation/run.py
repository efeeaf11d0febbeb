"""What one run does in each part of a step. The engine calls each part for every lane in turn."""

from learn_to_admit.model.stationary import Floats
from learn_to_admit.simulation.draws import Draws
from learn_to_admit.simulation.ledger import Ledger
from learn_to_admit.simulation.plan import Plan
from learn_to_admit.simulation.queue import Queues
from learn_to_admit.simulation.sampling import Sampler


class Run:
    """A lane's path, apart from its policy and its queue."""

    def __init__(self) -> None:
        self.before = 0  # the occupancy that the last look or decision left
        self.steps = 0
        self.sojourn = self.idle_draw = 0.0  # for the policy, about the arrival at hand
        self.probability, self.blocked, self.log_risk = 0.0, 0, 0.0  # its latest answers
        self.ledger = Ledger()
        self.sampler = Sampler()
        self.draws = Draws()

    def saw(self, plan: Plan, elapsed: float, after: int) -> None:
        """Tell the ledger and the sampler what the policy has observed."""
        self.ledger.saw(plan, elapsed, self.before, after)
        self.sampler.saw(plan, elapsed, self.before, after)

    def may_stop(self, plan: Plan) -> bool:
        log_risk = (self.ledger.log_ratio if plan.is_companion else 0.0) + min(self.log_risk, 0.0)
        return log_risk < plan.stop_below or self.steps >= plan.most_steps


def decide(lane: int, runs: list[Run], queues: Queues, places: Floats, plan: Plan, i: int) -> None:
    """Meet the arrival with the i-th draws, and set the queue up for the gap after it."""
    run, occupancy = runs[lane], queues.occupancy(lane)
    admitted = bool(run.draws.coins[i] < run.probability) & (occupancy < plan.capacity)
    run.ledger.charge(plan, occupancy, admitted, 1)
    wait = places[plan.servers, lane]  # first come, first served
    run.sojourn = float(wait + run.draws.services[i])
    queues.joining[lane], run.before = run.sojourn * admitted, occupancy + admitted
    queues.elapsed[lane] = run.draws.gaps[i]
