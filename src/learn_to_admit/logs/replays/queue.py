"""What becomes of a log's jobs under an admission limit, or under a dispatcher."""

from heapq import heappop, heappush
from typing import TYPE_CHECKING

import numpy as np

from learn_to_admit.logs.arrays import Mask
from learn_to_admit.logs.replays.trace import Trace
from learn_to_admit.model import plain_queue
from learn_to_admit.model.plain_queue import Fates, Jobs

if TYPE_CHECKING:
    from learn_to_admit.live.dispatcher import Dispatcher

WORTH_COMPILING = 10_000  # jobs, which plain Python replays under every limit while Numba loads


def under_limit(trace: Trace, servers: int, limit: float, welcome: Mask | None = None) -> Fates:
    """Admit each `welcome` job that finds fewer than `limit` in the system."""
    count = len(trace.arrival)
    limits = np.full(count, float(limit)) if welcome is None else np.where(welcome, limit, 0.0)
    jobs = Jobs(trace.arrival, trace.service, trace.patience, limits)
    return plain_queue.under_limits(jobs, servers, trace.tie, compiled=count > WORTH_COMPILING)


def under_dispatcher(trace: Trace, servers: int, dispatcher: "Dispatcher") -> Fates:
    """It sees what it would see live: each arrival's time, and the occupancy that this finds."""
    fates = plain_queue.all_turned_away(len(trace.arrival))
    queue = plain_queue.empty_queue(servers, len(trace.arrival), trace.tie)
    giving_up: list[float] = []  # a heap of times
    columns = trace.arrival.tolist(), trace.service.tolist(), trace.patience.tolist()
    for job, (arrival, service, patience) in enumerate(zip(*columns, strict=True)):
        while giving_up and giving_up[0] <= arrival + trace.tie:
            heappop(giving_up)
            dispatcher.resync()  # or it would learn a quick service from a job that gave up
        if dispatcher.admit(arrival, plain_queue.advance(queue, arrival)):
            fates.stay[job], fates.served[job] = plain_queue.admit(
                queue, arrival, service, patience
            )
            if not fates.served[job]:
                heappush(giving_up, arrival + patience)
    return fates


def peak_occupancy(trace: Trace, fates: Fates) -> int:
    """The least limit that would have admitted all the jobs that were admitted."""
    admitted = ~np.isnan(fates.stay)
    arrival, numbers = trace.arrival[admitted], np.arange(1, admitted.sum() + 1)
    # For each job, the first arrival that no longer finds it; then how many each arrival missed.
    first_to_miss = np.searchsorted(arrival + trace.tie, arrival + fates.stay[admitted])
    gone = np.bincount(np.maximum(first_to_miss, numbers), minlength=len(numbers) + 1).cumsum()
    return int((numbers - gone[:-1]).max(initial=1))
