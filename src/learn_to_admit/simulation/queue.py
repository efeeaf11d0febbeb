"""The queues of several runs side by side, one to a lane, so that stepping them vectorises."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learn_to_admit.compiler import always_compiled
from learn_to_admit.model.stationary import Floats

LANES = 16


class Queues(NamedTuple):
    remaining: Floats  # [place, lane]: the time until each job leaves, longest first, then zeros
    occupancy: NDArray[np.int64]
    joining: Floats  # the sojourn of the job that is about to be added, or 0 for none
    elapsed: Floats  # the time that is about to pass


def empty_queues(capacity: int) -> Queues:
    occupancy = np.zeros(LANES, np.int64)
    return Queues(np.zeros((capacity, LANES)), occupancy, np.zeros(LANES), np.zeros(LANES))


def clear(queues: Queues, lane: int) -> None:
    for place in range(len(queues.remaining)):
        queues.remaining[place, lane] = 0.0
    queues.occupancy[lane], queues.joining[lane] = 0, 0.0


def occupancy_of(queues: Queues, lane: int) -> int:
    return int(queues.occupancy[lane]) & 0xFFFFFF  # so the compiler knows it is no negative index


def wait_for_server(queues: Queues, lane: int, servers: int) -> float:
    """First come, first served: a new job starts when only k − 1 of the present ones are left."""
    return float(queues.remaining[servers - 1, lane])


def next_departure(queues: Queues, lane: int) -> float:
    """The time until a job leaves, which may be the one that is about to be added."""
    occupancy, joining = occupancy_of(queues, lane), float(queues.joining[lane])
    soonest = float(queues.remaining[occupancy - 1, lane]) if occupancy else math.inf
    return min(soonest, joining) if joining > 0 else soonest


@always_compiled
def step_all(queues: Queues) -> None:
    _step(queues, 0, LANES)


@always_compiled
def step_one(queues: Queues, lane: int) -> None:
    _step(queues, lane, 1)


def _step(queues: Queues, first: int, lanes: int) -> None:
    """Sort each joining job into its place, let the time pass, and count who is left."""
    fullest = 0
    for lane in range(first, first + lanes):
        fullest = max(fullest, queues.occupancy[lane])
        queues.occupancy[lane] = 0
    for place in range(min(len(queues.remaining), fullest + 1)):
        for lane in range(first, first + lanes):
            present, joining = queues.remaining[place, lane], queues.joining[lane]
            left = max(present, joining) - queues.elapsed[lane]
            queues.joining[lane] = min(present, joining)
            queues.remaining[place, lane] = max(left, 0.0)
            queues.occupancy[lane] += left > 0.0
