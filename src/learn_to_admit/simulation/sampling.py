"""When to look at the queue between arrivals. docs/sampling.md describes each scheme.

A look's time may depend on what has been seen, but never on μ. So the likelihood of what is seen
keeps its form, and the shortcuts and weights that rest on it hold under every scheme.
"""

import math

from learn_to_admit.model.likelihood import score
from learn_to_admit.simulation.draws import BULK, Draws, refill_waits
from learn_to_admit.simulation.plan import ADAPTIVE, DEPARTURES, POISSON, Plan
from learn_to_admit.simulation.queue import Queues, next_departure

DOUBT = 3.0  # standard errors; an estimate further than this from μ* needs no extra looks


class Sampler:
    def __init__(self) -> None:
        self.waits_drawn = 0
        self.score = 0.0  # at μ*. Its variance is about departures/μ*².
        self.departures = 0

    def saw(self, plan: Plan, elapsed: float, before: int, after: int) -> None:
        if plan.sampling == ADAPTIVE:
            self.score += score(plan.servers, plan.threshold, elapsed, before, after)
            self.departures += before - after

    def next_wait(self, plan: Plan, queues: Queues, draws: Draws, lane: int) -> float:
        """The time from one look to the next, unless a job arrives first."""
        if plan.sampling == DEPARTURES:
            return next_departure(queues, lane)
        if plan.sampling == POISSON:
            place = self.waits_drawn % BULK
            if place == 0:
                refill_waits(draws, lane, plan.sample_every)
            self.waits_drawn += 1
            return float(draws.waits[lane, place])
        distance = abs(self.score) * plan.threshold / math.sqrt(self.departures + 1)
        return plan.sample_every if distance <= DOUBT else math.inf
