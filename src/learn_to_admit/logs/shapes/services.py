"""Service times that a log leaves implicit: those after a wait, and those in several spells."""

import heapq
import math
from array import array
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from learn_to_admit.logs.arrays import Integers, Mask
from learn_to_admit.logs.records import Jobs
from learn_to_admit.model.stationary import Floats


def starts_from_services(arrivals: Floats, services: Floats, servers: int) -> Floats:
    free, starts = [-math.inf] * servers, array("d")
    for arrival, service in zip(_each(arrivals), _each(services), strict=True):
        starts.append(start := max(arrival, free[0]))
        heapq.heapreplace(free, start + service)
    return np.array(starts, float)


def starts_from_departures(arrivals: Floats, departures: Floats, servers: int) -> Floats:
    """A job that left before a server was free gets a start after its departure."""
    free, soonest = [-math.inf] * servers, array("d")
    for departure in _each(departures):
        soonest.append(free[0])
        heapq.heappushpop(free, departure)
    return np.maximum(arrivals, soonest)


def shuffled_starts(arrivals: Floats, starts: Floats, departures: Floats, seed: int) -> Floats:
    """Deal the `starts` of tied arrivals out again, so that the short stays do not begin first.

    The jobs are sorted by arrival and departure. Each in turn takes any start that is still free
    and lies before its departure, which is a Fisher–Yates shuffle among the possible orders.
    """
    jobs = np.arange(len(starts))
    ends = np.searchsorted(arrivals, arrivals, "right").clip(
        max=np.searchsorted(starts, departures)
    )
    others = np.random.default_rng(seed).integers(jobs, np.maximum(ends, jobs + 1))
    shuffled = starts.copy()
    for job in np.flatnonzero(others > jobs):
        shuffled[job], shuffled[others[job]] = shuffled[others[job]], shuffled[job]
    return shuffled


def _each(times: Floats) -> Iterator[float]:
    """As Python's own numbers, which are faster to work with, but never all at once."""
    return iter(array("d", times.astype(float).tobytes()))


def fits(arrivals: Floats, departures: Floats, servers: int, slack: float) -> bool:
    """Whether, with so many servers, no job leaves before it could begin."""
    return bool((starts_from_departures(arrivals, departures, servers) <= departures + slack).all())


def fewest_servers(arrivals: Floats, departures: Floats, slack: float) -> int:
    present = np.arange(len(arrivals)) - np.searchsorted(np.sort(departures), arrivals)
    choices = range(1, int(present.max()) + 2)
    return 1 + bisect_left(choices, True, key=lambda k: fits(arrivals, departures, k, slack))


def joined(spells: Jobs, owners: Integers, broken_off: Mask) -> Jobs:
    """A spell that was `broken_off` goes on in the next one of the same owner, if there is one."""
    order = np.lexsort((~broken_off, spells.departure, owners))
    goes_on = broken_off[order][:-1] & (np.diff(owners[order]) == 0)
    firsts = np.flatnonzero(np.append(True, ~goes_on))
    first, last = order[firsts], order[np.append(~goes_on, True)]
    start = np.fmin.reduceat(spells.start[order], firsts)
    service = np.add.reduceat(spells.service[order], firsts)
    ended_badly = ~spells.served[last] & ~spells.unfinished[last]
    kept = np.argsort(first)  # which is the order of arrival
    first, last = first[kept], last[kept]
    return replace(
        spells,
        arrival=spells.arrival[first],
        start=start[kept],
        service=service[kept],
        departure=spells.departure[last],
        blocked=spells.blocked[first],
        interrupted=(ended_badly & ~np.isnan(start))[kept],
        rows=spells.rows[first],
        turn=None if spells.turn is None else spells.turn[first],
        spells=spells if goes_on.any() else None,
    )
