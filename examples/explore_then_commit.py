"""A policy of one's own: admit the first arrivals whatever happens, and then trust the estimate."""

from learn_to_admit import Policy, System, score


class ExploreThenCommit(Policy):
    def __init__(self, system: System, trial: int = 200) -> None:
        self.servers = system.servers
        self.threshold = system.threshold
        self.trial = trial
        self.evidence = 0.0  # positive when the estimate of μ is above μ*

    def observe(self, elapsed: float, before: int, after: int) -> None:
        self.evidence += score(self.servers, self.threshold, elapsed, before, after)

    def admit_probability(self, occupancy: int, arrival: int) -> float:
        return 1.0 if arrival <= self.trial or self.evidence > 0 else 0.0
