"""Logs of a first-come queue, simulated job by job with none of the package's code."""

import heapq
from collections import deque

import numpy as np
import pandas as pd


def simulated_jobs(
    seed,
    arrivals=500,
    servers=2,
    waiting_room=0,
    arrival_rate=3.0,
    service_rate=2.0,
    admit_share=1.0,
    variation=1.0,
    lognormal=False,
):
    """Service is gamma or lognormal, with the coefficient of `variation`."""
    draws = np.random.default_rng(seed)
    times = draws.exponential(1 / arrival_rate, arrivals).cumsum()
    if lognormal:
        spread = np.log1p(variation**2)
        services = draws.lognormal(-spread / 2, spread**0.5, arrivals) / service_rate
    else:
        services = draws.gamma(variation**-2, variation**2 / service_rate, arrivals)
    welcome = draws.random(arrivals) < admit_share
    free_at, leaving, rows = [0.0] * servers, [], []
    for time, service, wanted in zip(times.tolist(), services.tolist(), welcome, strict=True):
        while leaving and leaving[0] <= time:
            heapq.heappop(leaving)
        admitted = bool(wanted) and len(leaving) < servers + waiting_room
        start = max(time, free_at[0]) if admitted else np.nan
        rows.append((time, len(leaving), int(admitted), start, start + service))
        if admitted:
            heapq.heapreplace(free_at, start + service)
            heapq.heappush(leaving, start + service)
    return pd.DataFrame(rows, columns=["time", "occupancy", "admitted", "start", "end"])


def simulated_log(seed, tick=0.0, **queue):
    """What a dispatcher sees of those jobs, on a clock that rounds down to `tick`."""
    log = simulated_jobs(seed, **queue)[["time", "occupancy", "admitted"]]
    return log.assign(time=log.time // tick * tick) if tick else log


def batched_jobs(seed, count, servers, batch=1, tick=0.0, load=0.8, variation=1.0):
    """Lognormal service with a mean of 1, for batches of `batch` jobs on average, in their true
    order, on a clock that rounds down to `tick`."""
    draws = np.random.default_rng(seed)
    opens_batch = draws.random(count) < 1 / batch
    times = (opens_batch * draws.exponential(batch / (load * servers), count)).cumsum()
    spread = np.log1p(variation**2)
    free_at, rows = [0.0] * servers, []
    for time, service in zip(times, draws.lognormal(-spread / 2, spread**0.5, count), strict=True):
        start = max(time, free_at[0])
        heapq.heapreplace(free_at, start + service)
        rows.append((time, start, start + service))
    jobs = pd.DataFrame(rows, columns=["time", "start", "end"])
    return jobs // tick * tick if tick else jobs


def event_loop(arrivals, services, servers, limit):
    """The wait of each job, in the order given, or NaN if it is turned away."""
    events = [(time, 1, job) for job, time in enumerate(arrivals)]  # a departure, 0, comes first
    heapq.heapify(events)
    waits, line, busy = np.full(len(events), np.nan), deque(), 0
    while events:
        now, is_arrival, job = heapq.heappop(events)
        if not is_arrival:
            busy -= 1
        elif busy + len(line) < limit:
            line.append(job)
        if line and busy < servers:
            job, busy = line.popleft(), busy + 1
            waits[job] = now - arrivals[job]
            heapq.heappush(events, (now + services[job], 0, job))
    return waits
