"""Logs of a first-come queue, simulated job by job with none of the package's code."""

import heapq

import numpy as np
import pandas as pd


def simulated_log(
    seed,
    arrivals=500,
    servers=2,
    waiting_room=0,
    arrival_rate=3.0,
    service_rate=2.0,
    admit_share=1.0,
    variation=1.0,
    tick=0.0,
):
    """Service is gamma with the coefficient of `variation`; the clock rounds down to `tick`."""
    draws = np.random.default_rng(seed)
    times = draws.exponential(1 / arrival_rate, arrivals).cumsum()
    services = draws.gamma(variation**-2, variation**2 / service_rate, arrivals)
    welcome = draws.random(arrivals) < admit_share
    free_at, leaving, rows = [0.0] * servers, [], []
    for time, service, wanted in zip(times.tolist(), services.tolist(), welcome, strict=True):
        while leaving and leaving[0] <= time:
            heapq.heappop(leaving)
        admitted = bool(wanted) and len(leaving) < servers + waiting_room
        rows.append((time // tick * tick if tick else time, len(leaving), int(admitted)))
        if admitted:
            end = max(time, free_at[0]) + service
            heapq.heapreplace(free_at, end)
            heapq.heappush(leaving, end)
    return pd.DataFrame(rows, columns=["time", "occupancy", "admitted"])
