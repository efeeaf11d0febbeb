"""k servers, first come first served, with jobs that each bring their own service time.

A job's fate is known as soon as it is admitted. The engine has a faster queue for many runs at
once, and the reference simulator keeps its own, so that it shares no code with what it checks.
"""

import math
from heapq import heappop, heappush
from typing import Any

from learn_to_admit.model.stationary import Floats


class PlainQueue:
    def __init__(self, servers: int, tie: float = 0.0) -> None:
        """Times that differ by no more than `tie` count as equal."""
        self._free_at: Any = [-math.inf] * servers
        self._present: list[tuple[float, bool]] = []  # a heap of when each leaves, and if served
        self._tie = tie

    @property
    def occupancy(self) -> int:
        return len(self._present)

    def admit(self, now: float, service: float, patience: float = math.inf) -> tuple[float, bool]:
        """Gives the job's sojourn time, and whether it is served before its patience ends."""
        sojourn, is_served = join(self._free_at, now, service, patience, self._tie)
        heappush(self._present, (now + sojourn, is_served))
        return sojourn, is_served

    def advance(self, now: float) -> int:
        """Let the jobs go that have left by `now`. Gives how many of them abandoned the queue."""
        abandoned = 0
        while self._present and self._present[0][0] <= now + self._tie:
            _, was_served = heappop(self._present)
            abandoned += not was_served
        return abandoned


def join(
    free_at: Floats, now: float, service: float, patience: float, tie: float
) -> tuple[float, bool]:
    """`PlainQueue.admit` for compiled code. `free_at` is a heap of when each server is free."""
    wait = max(free_at[0] - now, 0.0)
    if wait > tie and wait > patience - tie:
        return patience, False
    replace_earliest(free_at, now + wait + service)
    return wait + service, True


def replace_earliest(heap: Floats, time: float) -> None:
    """As `heapq.heapreplace`, which needs a list, and our compiled code has none."""
    parent, child, size = 0, 1, len(heap)
    while child < size:
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if time <= heap[child]:
            break
        heap[parent] = heap[child]
        parent, child = child, 2 * child + 1
    heap[parent] = time
