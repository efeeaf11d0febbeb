"""The queues of several runs side by side, one to a lane, so that stepping them vectorises."""

import numpy as np
from numpy.typing import NDArray

from learn_to_admit.compiler import always_compiled
from learn_to_admit.compiler.primitives import side_by_side
from learn_to_admit.compiler.records import aligned_zeros
from learn_to_admit.model.stationary import Floats

Counts = NDArray[np.int64]

LANES = 32


def empty_places(capacity: int) -> Floats:
    """[j, lane]: the time until fewer than j jobs are left, which for j = 0 is for ever."""
    places = aligned_zeros((capacity + 1) * LANES, float).reshape(-1, LANES)
    places[0] = np.inf
    return places


class Queues:
    """All but the places, whose number would otherwise be compiled in."""

    def __init__(self) -> None:
        self.occupancies = np.zeros(LANES, np.int64)
        self.joining = np.zeros(LANES)  # the sojourn of the job about to be added, or 0 for none
        self.elapsed = np.zeros(LANES)  # the time that is about to pass

    def clear(self, places: Floats, lane: int) -> None:
        for place in range(1, len(places)):
            places[place, lane] = 0.0
        self.occupancies[lane], self.joining[lane] = 0, 0.0

    def move(self, places: Floats, lane: int, to: int) -> None:
        for place in range(1, len(places)):
            places[place, to] = places[place, lane]
        self.occupancies[to], self.joining[to] = self.occupancies[lane], self.joining[lane]
        self.elapsed[to] = self.elapsed[lane]

    def occupancy(self, lane: int) -> int:
        return int(self.occupancies[lane])

    def next_departure(self, places: Floats, lane: int) -> float:
        """The time until a job leaves, which may be the one that is about to be added."""
        joining = float(self.joining[lane])
        soonest = float(places[self.occupancy(lane), lane])
        return min(soonest, joining) if joining > 0 else soonest

    def step(self, places: Floats, first: int, count: int) -> None:
        """Add the joining jobs, let the time pass, and count who is left, in `count` lanes."""
        _step(places, self.occupancies, self.joining, self.elapsed, first, count)


@always_compiled
def _step(
    places: Floats, occupancies: Counts, joining: Floats, elapsed: Floats, first: int, count: int
) -> None:
    fullest = 0
    for i in range(count):
        fullest = max(fullest, occupancies[first + i])
        occupancies[first + i] = 0
    for place in range(min(fullest + 1, len(places) - 1), 0, -1):
        longer, times = places[place - 1], places[place]
        side_by_side(_step_place, count, first, longer, times, occupancies, joining, elapsed)
    for i in range(count):
        joining[first + i] = 0.0


def _step_place(
    i: int,
    first: int,
    longer: Floats,
    times: Floats,
    occupancies: Counts,
    joining: Floats,
    elapsed: Floats,
) -> None:
    lane = first + i
    left = max(times[lane], min(longer[lane], joining[lane])) - elapsed[lane]
    times[lane] = max(left, 0.0)
    occupancies[lane] += left > 0.0
