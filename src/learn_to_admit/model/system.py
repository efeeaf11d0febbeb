"""What the dispatcher knows about its queue, and the threshold μ* that follows from it."""

from functools import cached_property
from typing import Annotated

import numpy as np

from learn_to_admit.checked import Between, Checked, Positive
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

    @cached_property
    def threshold(self) -> float:
        """μ*: admitting every job earns more than admitting none exactly when μ > μ*.

        It solves Rμ·E[busy servers] = c·E[occupancy], so it lies in [c/R, (c/R)(k + N)/k].
        """
        break_even = self.cost / self.reward
        if self.waiting_room == 0:
            return break_even
        from scipy.optimize import brentq  # slow to import, and most systems never need it

        busy = busy_servers(self.servers, self.capacity)
        waiting = np.arange(self.capacity + 1) - busy

        def shortfall(multiple: float) -> float:
            offered_load = self.arrival_rate / (multiple * break_even)
            law = stationary_law(self.servers, self.capacity, offered_load)
            return float(1 + (law @ waiting) / (law @ busy) - multiple)

        highest = self.capacity / self.servers + 1
        return break_even * float(brentq(shortfall, 1, highest, xtol=1e-15, rtol=1e-15))

    def load(self, service_rate: float) -> float:
        """ρ = λ/(kμ). At the threshold it is the paper's ρ*."""
        return self.arrival_rate / (self.servers * service_rate)

    def average_reward(self, service_rate: float, limit: int | None = None) -> float:
        """Long-run reward per unit time of admitting below `limit` jobs (by default, k + N)."""
        limit = self.capacity if limit is None else limit
        law = stationary_law(self.servers, limit, self.arrival_rate / service_rate)
        earnings = self.reward * service_rate * busy_servers(self.servers, limit)
        return float(law @ (earnings - self.cost * np.arange(limit + 1)))
