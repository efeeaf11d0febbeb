"""What becomes of a log's jobs under an admission limit, or under a dispatcher."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from learn_to_admit.logs.arrays import Mask
from learn_to_admit.logs.replays.trace import Fates, Trace
from learn_to_admit.model.plain_queue import PlainQueue, join, replace_earliest
from learn_to_admit.model.stationary import Floats

if TYPE_CHECKING:
    from learn_to_admit.live.dispatcher import Dispatcher

WORTH_COMPILING = 10_000  # jobs, which plain Python replays under every limit while Numba loads


def under_limit(trace: Trace, servers: int, limit: float, welcome: Mask | None = None) -> Fates:
    """Admit each `welcome` job that finds fewer than `limit` in the system."""
    count = len(trace.arrival)
    fates = Fates(np.full(count, np.nan), np.zeros(count, bool))
    if limit == 0:
        return fates
    welcome = np.ones(count, bool) if welcome is None else welcome
    free, places = np.full(servers, -np.inf), np.full(int(min(limit, count)), -np.inf)
    arrays: list[Any] = [trace.arrival, trace.service, trace.patience, welcome, free, places]
    if count > WORTH_COMPILING:
        _compiled()(trace.tie, *fates, *arrays)
    else:  # plain Python is several times faster on its own numbers than on NumPy's
        _run(trace.tie, *fates, *(array.tolist() for array in arrays))
    return fates


def under_dispatcher(trace: Trace, servers: int, dispatcher: "Dispatcher") -> Fates:
    """It sees what it would see live: each arrival's time, and the occupancy that this finds."""
    count, queue = len(trace.arrival), PlainQueue(servers, trace.tie)
    fates = Fates(np.full(count, np.nan), np.zeros(count, bool))
    columns = trace.arrival.tolist(), trace.service.tolist(), trace.patience.tolist()
    for job, (arrival, service, patience) in enumerate(zip(*columns, strict=True)):
        if queue.advance(arrival):  # or it would learn a quick service from a job that gave up
            dispatcher.resync()
        if dispatcher.admit(arrival, queue.occupancy):
            fates.stay[job], fates.served[job] = queue.admit(arrival, service, patience)
    return fates


def peak_occupancy(trace: Trace, fates: Fates) -> int:
    """The least limit that would have admitted all the jobs that were admitted."""
    admitted = ~np.isnan(fates.stay)
    arrival, numbers = trace.arrival[admitted], np.arange(1, admitted.sum() + 1)
    # For each job, the first arrival that no longer finds it; then how many each arrival missed.
    first_to_miss = np.searchsorted(arrival + trace.tie, arrival + fates.stay[admitted])
    gone = np.bincount(np.maximum(first_to_miss, numbers), minlength=len(numbers) + 1).cumsum()
    return int((numbers - gone[:-1]).max(initial=1))


def _run(
    tie: float,
    stay: Floats,
    served: Mask,
    arrival: Floats,
    service: Floats,
    patience: Floats,
    welcome: Mask,
    servers: Floats,
    places: Floats,
) -> None:
    """`servers` and `places` are heaps, of when each server and each place is next free."""
    for job in range(len(arrival)):
        if welcome[job] and places[0] <= arrival[job] + tie:
            length, is_served = join(servers, arrival[job], service[job], patience[job], tie)
            stay[job], served[job] = length, is_served
            replace_earliest(places, arrival[job] + length)


@cache
def _compiled() -> Callable[..., None]:
    from learn_to_admit.compiler import compiled_if_possible

    times, mask = np.zeros(1), np.zeros(1, bool)
    return compiled_if_possible(_run, 0.0, times, mask, times, times, times, mask, times, times)
