"""The paper's Algorithm 2."""

from learn_to_admit.model.likelihood import score
from learn_to_admit.policies.catalogue.algorithm1 import Algorithm1


class Algorithm2(Algorithm1):
    """Algorithm 1, but it decides on the current score and counts every exploratory admission."""

    def observe(self, elapsed: float, before: int, after: int) -> None:
        self.score += score(self.servers, self.threshold, elapsed, before, after)
        self.held_score = self.score

    def decided(self, occupancy: int, admitted: bool) -> None:
        if self.score <= 0 and admitted:
            self.count_exploration()
