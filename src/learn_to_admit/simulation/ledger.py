"""Charging one run's decisions, and writing its totals at each checkpoint."""

import math
from typing import NamedTuple

from learn_to_admit.model.likelihood import log_kernel
from learn_to_admit.model.stationary import Floats
from learn_to_admit.simulation.plan import Plan

LARGEST_EXPONENT = 700.0  # e to this power is still a float


class Runs(NamedTuple):
    """Per-run results, as [run, checkpoint] arrays."""

    regret: Floats
    wrong: Floats


class Ledger:
    def __init__(self) -> None:
        self.is_open = False
        self.row = self.arrivals = 0
        self.column = 0  # of the next checkpoint
        self.alert = 0  # from this many arrivals on, that checkpoint is near enough to matter
        self.regret = self.wrong = 0.0
        self.log_ratio, self.weight = 0.0, 1.0  # of what has been observed, if runs are tilted

    def charge(self, plan: Plan, runs: Runs, occupancy: int, admitted: bool, count: int) -> None:
        """Enter `count` like arrivals, which go no further than the next checkpoint."""
        self.arrivals += count
        wrong = admitted != (occupancy < plan.limit)
        self.regret += self.weight * count * plan.charge[occupancy, int(admitted)]
        self.wrong += self.weight * (count * wrong)
        if self.arrivals >= self.alert:
            if wrong:
                self.add_excess(plan, runs, occupancy, count)
            if self.arrivals == plan.checkpoints[self.column]:
                self.pass_checkpoint(plan, runs)

    def charge_idle(self, plan: Plan, runs: Runs, blocked: int) -> None:
        """Enter a stretch of arrivals that an empty system blocks, however long."""
        while blocked > 0 and self.is_open:
            count = min(blocked, int(plan.checkpoints[self.column]) - self.arrivals)
            self.charge(plan, runs, 0, False, count)
            blocked -= count

    def add_excess(self, plan: Plan, runs: Runs, occupancy: int, count: int) -> None:
        """Just before a checkpoint, a decision has had less time to affect those that follow."""
        depth = len(plan.excess) - 1
        for column in range(self.column, len(plan.checkpoints)):
            left = plan.checkpoints[column] - self.arrivals
            if left >= depth:
                break
            excess = plan.excess[min(left + count, depth), occupancy] - plan.excess[left, occupancy]
            runs.regret[self.row, column] += self.weight * excess

    def pass_checkpoint(self, plan: Plan, runs: Runs) -> None:
        runs.regret[self.row, self.column] += self.regret
        runs.wrong[self.row, self.column] = self.wrong
        self.column += 1
        self.is_open = self.column < len(plan.checkpoints)
        if self.is_open:
            self.alert = int(plan.checkpoints[self.column]) - len(plan.excess)

    def close(self, plan: Plan, runs: Runs) -> None:
        """Nothing more will be charged."""
        while self.is_open:
            self.pass_checkpoint(plan, runs)

    def reweigh(self, plan: Plan, elapsed: float, before: int, after: int) -> None:
        """The weight is the true likelihood over that of the mixture that runs are drawn from."""
        true = log_kernel(plan.servers, plan.service_rate, elapsed, before, after)
        tilted = log_kernel(plan.servers, plan.tilted_rate, elapsed, before, after)
        self.log_ratio += true - tilted
        ratio = math.exp(min(self.log_ratio, LARGEST_EXPONENT))
        self.weight = ratio / (plan.untilted_share * ratio + (1 - plan.untilted_share))
