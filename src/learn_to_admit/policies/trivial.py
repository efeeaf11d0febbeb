"""The two rules that learn nothing. Each is right on one side of μ*, and wrong on the other."""

import math

from learn_to_admit.model.system import System
from learn_to_admit.policies.contract import FOREVER, Policy


class AdmitAll(Policy):
    def __init__(self, system: System) -> None:
        self.capacity = system.capacity

    def admit_probability(self, occupancy: int, arrival: int) -> float:
        return 1.0

    def log_risk(self, service_rate: float, limit: int) -> float:
        return -math.inf if limit == self.capacity else 0.0


class AdmitNone(Policy):
    def admit_probability(self, occupancy: int, arrival: int) -> float:
        return 0.0

    def idle_blocks(self, arrival: int, draw: float) -> int:
        return FOREVER
