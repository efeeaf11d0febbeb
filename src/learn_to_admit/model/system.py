"""What the dispatcher knows about its queue, and the threshold μ* that follows from it."""

from functools import lru_cache
from typing import Annotated

import numpy as np

from learn_to_admit.checked import Between, Checked, Positive, any_rate, whole_number
from learn_to_admit.errors import blame
from learn_to_admit.model.stationary import busy_servers, stationary_law

LARGEST_QUEUE = 20_000

Servers = Annotated[int, Between(1, LARGEST_QUEUE)]
WaitingRoom = Annotated[int, Between(0, LARGEST_QUEUE)]


class System(Checked):
    """k servers, N waiting places, arrival rate λ, cost c per job and unit time, reward R per job.

    The service rate μ is left out, because no policy may know it. The defaults are the paper's.
    """

    servers: Servers = 5
    waiting_room: WaitingRoom = 0
    arrival_rate: Positive = 5.0
    cost: Positive = 1.3
    reward: Positive = 1.0

    @property
    def capacity(self) -> int:
        """k + N."""
        return self.servers + self.waiting_room

    @property
    def threshold(self) -> float:
        """μ*: admitting every job earns more than admitting none exactly when μ > μ*."""
        break_even = self.cost / self.reward
        if self.waiting_room == 0:
            return break_even
        return break_even * _markup(self.servers, self.capacity, self.arrival_rate / break_even)

    def load(self, service_rate: float) -> float:
        """ρ = λ/(kμ). At the threshold it is the paper's ρ*."""
        return self.arrival_rate / (self.servers * any_rate(service_rate))

    def average_reward(self, service_rate: float, limit: int | None = None) -> float:
        """Long-run reward per unit time of admitting below `limit` jobs (by default, k + N)."""
        service_rate = any_rate(service_rate)
        with blame("limit"):
            limit = self.capacity if limit is None else whole_number(limit, 0, self.capacity)
        law = stationary_law(self.servers, limit, self.arrival_rate / service_rate)
        earnings = self.reward * service_rate * busy_servers(self.servers, limit)
        return float(law @ (earnings - self.cost * np.arange(limit + 1)))


@lru_cache
def _markup(servers: int, capacity: int, break_even_load: float) -> float:
    """μ*/(c/R). From Rμ·E[busy] = c·E[occupancy], it is 1 + E[waiting]/E[busy] ≤ (k + N)/k."""
    from scipy.optimize import brentq  # slow to import, and most systems never need it

    busy = busy_servers(servers, capacity)
    waiting = np.arange(capacity + 1) - busy

    def shortfall(markup: float) -> float:
        law = stationary_law(servers, capacity, break_even_load / markup)
        return float(1 + (law @ waiting) / (law @ busy) - markup)

    return float(brentq(shortfall, 1, capacity / servers + 1, xtol=1e-15, rtol=1e-15))
