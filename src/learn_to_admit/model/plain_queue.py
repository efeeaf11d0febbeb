"""k servers, first come first served, with jobs that each bring their own service time.

A job's fate is known as soon as it is admitted. This is the queue of scenarios, replays, the
Gymnasium environment and the checks of a policy. The engine has a faster one for steady rates,
and the reference simulator keeps its own, so that it shares no code with what it checks.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from learn_to_admit.compiler import compiled_if_possible
from learn_to_admit.model.stationary import Floats

Columns = TypeVar("Columns", bound=tuple[Any, ...])


class Queue(NamedTuple):
    """Its parts are lists in plain Python, and arrays in compiled code."""

    free_at: Any  # a heap of the times at which the servers are next free
    departures: Any  # its first `occupancy` entries are a heap of the times at which jobs leave
    occupancy: Any  # one number
    tie: float  # times that differ by no more than this count as equal


class Jobs(NamedTuple):
    """In the order of their arrival."""

    arrival: Floats
    service: Floats
    patience: Floats  # the longest that each will wait
    limit: Floats  # an admission limit for each, which `under_limits` applies


class Fates(NamedTuple):
    """What became of each job."""

    stay: Floats  # its time in the system, or NaN if it was turned away
    served: NDArray[np.bool_]


def empty_queue(servers: int, capacity: int, tie: float = 0.0, compiled: bool = False) -> Queue:
    queue = Queue(np.full(servers, -np.inf), np.zeros(capacity), np.zeros(1, np.int64), tie)
    return queue if compiled else as_lists(queue)


def all_turned_away(count: int) -> Fates:
    return Fates(np.full(count, np.nan), np.zeros(count, bool))


def as_lists(columns: Columns) -> Columns:
    """Plain Python is several times faster on its own numbers than on NumPy's."""
    return type(columns)(*(x.tolist() if isinstance(x, np.ndarray) else x for x in columns))


def advance(queue: Queue, now: float) -> int:
    """Let the jobs go that have left by `now`. Gives how many are still there."""
    count: int = queue.occupancy[0]
    while count > 0 and queue.departures[0] <= now + queue.tie:
        count -= 1
        _replace_earliest(queue.departures, count, queue.departures[count])
    queue.occupancy[0] = count
    return count


def admit(
    queue: Queue, now: float, service: float, patience: float = math.inf
) -> tuple[float, bool]:
    """Gives the job's time in the system, and whether it is served before its patience ends."""
    wait = max(queue.free_at[0] - now, 0.0)
    is_served = wait <= queue.tie or wait <= patience - queue.tie
    if is_served:
        _replace_earliest(queue.free_at, len(queue.free_at), now + wait + service)
    stay = wait + service if is_served else patience
    _push(queue.departures, queue.occupancy[0], now + stay)
    queue.occupancy[0] += 1
    return stay, is_served


def under_limits(jobs: Jobs, servers: int, tie: float = 0.0, compiled: bool = True) -> Fates:
    """Admit each job that finds fewer than its limit in the system."""
    fates = all_turned_away(len(jobs.arrival))
    queue = empty_queue(servers, math.ceil(min(jobs.limit.max(), len(jobs.limit))), tie, compiled)
    if compiled:
        _compiled_admissions()(queue, jobs, fates)
    else:
        _admit_below_limits(queue, as_lists(jobs), fates)
    return fates


def _admit_below_limits(queue: Queue, jobs: Jobs, fates: Fates) -> None:
    for job in range(len(jobs.arrival)):
        if advance(queue, jobs.arrival[job]) < jobs.limit[job]:
            stay, is_served = admit(queue, jobs.arrival[job], jobs.service[job], jobs.patience[job])
            fates.stay[job], fates.served[job] = stay, is_served


@cache
def _compiled_admissions() -> Callable[..., None]:
    examples = empty_queue(1, 1, compiled=True), Jobs(*np.zeros((4, 1))), all_turned_away(1)
    return compiled_if_possible(_admit_below_limits, *examples)


# As `heapq`'s two functions, which need a list that grows. Our compiled code allocates nothing.


def _push(heap: Floats, size: int, time: float) -> None:
    child = size
    while child > 0 and heap[(child - 1) // 2] > time:
        heap[child] = heap[(child - 1) // 2]
        child = (child - 1) // 2
    heap[child] = time


def _replace_earliest(heap: Floats, size: int, time: float) -> None:
    parent, child = 0, 1
    while child < size:
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if time <= heap[child]:
            break
        heap[parent] = heap[child]
        parent, child = child, 2 * child + 1
    heap[parent] = time
