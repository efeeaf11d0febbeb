"""The paper's Algorithm 1."""

import math

from learn_to_admit.model.likelihood import score
from learn_to_admit.model.system import System
from learn_to_admit.policies.contract import Policy, geometric_blocks, log_sign_change
from learn_to_admit.policies.exploration import (
    DEFAULT_EXPLORATION,
    ExplorationChoice,
    make_exploration,
)


class Algorithm1(Policy):
    """Admit if the score at μ* was positive when the system was last empty; otherwise explore.

    Parameters
    ----------
    system : System
        What is known of the queue.
    exploration : str, path or function, default "fixed-epsilon:0.4"
        The function f. After α explorations it admits with chance 1/f(α).

    Examples
    --------
    >>> policy = Algorithm1(System(), exploration="exponential")
    >>> policy.decided(occupancy=0, admitted=True)  # an exploration
    >>> policy.observe(elapsed=3.0, before=1, after=0)  # it has left, so the score is positive
    >>> policy.admit_probability(occupancy=0, arrival=2)
    1.0
    """

    def __init__(
        self, system: System, exploration: ExplorationChoice = DEFAULT_EXPLORATION
    ) -> None:
        self.servers = system.servers
        self.capacity = system.capacity
        self.threshold = system.threshold
        self.exploration = make_exploration(exploration)
        self.score = 0.0  # Σ (g − h), positive exactly when the estimate of μ exceeds μ*
        self.held_score = 0.0  # the same sum, up to S(n)
        self.alpha = 0
        self.explore_probability = math.exp(-self.exploration.log_f(0))  # 1/f(α)

    def observe(self, elapsed: float, before: int, after: int) -> None:
        self.score += score(self.servers, self.threshold, elapsed, before, after)
        self.held_score = self.score if after == 0 else self.held_score

    def admit_probability(self, occupancy: int, arrival: int) -> float:
        return 1.0 if self.held_score > 0 else self.explore_probability

    def decided(self, occupancy: int, admitted: bool) -> None:
        if self.held_score <= 0 and admitted and occupancy == 0:
            self.count_exploration()

    def count_exploration(self) -> None:
        self.alpha += 1
        self.explore_probability = math.exp(-self.exploration.log_f(self.alpha))

    def _revise(self) -> None:
        """Not in the paper: a copy that is soon replaced may never see an empty system."""
        self.held_score = self.score
        if self.score <= 0:
            self.count_exploration()

    def idle_blocks(self, arrival: int, draw: float) -> int:
        """A shortcut for simulating, not in the paper: skip to the next admitted arrival."""
        return geometric_blocks(self.admit_probability(0, arrival), draw)

    def log_risk(self, service_rate: float, limit: int) -> float:
        """A shortcut for simulating, not in the paper: stop once no mistake is likely."""
        if limit == self.capacity and service_rate > self.threshold and self.held_score > 0:
            return log_sign_change(self.score, self.threshold, service_rate)
        return 0.0
