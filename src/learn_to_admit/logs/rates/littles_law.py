"""The service rate by Little's law, from arrivals and occupancy, for any law of service.

The rate is the jobs admitted per unit of busy time. Poisson arrivals see time averages, so each
stands for 1/λ of time in which the servers that it finds busy were so.
"""

import math

import numpy as np
from scipy.special import stdtrit

from learn_to_admit.logs.arrays import Mask
from learn_to_admit.logs.rates.rate import Rate
from learn_to_admit.logs.records import Looks
from learn_to_admit.model.stationary import Floats

BATCHES = 20


def littles_rate(
    looks: Looks, open_time: Floats, counted: Mask, servers: int, confidence: float
) -> Rate | None:
    """λ comes from the `counted` gaps. The rest of the time was spent full, and so unseen.

    The interval is a jackknife of ln μ over long stretches, since looks depend on each other.
    """
    found_busy = np.minimum(looks.after, servers)
    each = [np.ones(len(counted)), looks.admitted[1:], found_busy, open_time]
    columns = np.array([*each, counted, open_time * counted])[:, looks.watched]
    if columns.shape[1] < 2 * BATCHES:
        return None
    batches = np.array([part.sum(axis=1) for part in np.array_split(columns, BATCHES, axis=1)])
    total = batches.sum(axis=0)
    arrivals, admitted, busy, time, gaps, gap_time = np.vstack([total, total - batches]).T
    if not (gaps.all() and admitted.all()):
        return None
    mean_gap = gap_time / gaps
    busy_time = busy * mean_gap + servers * (time - arrivals * mean_gap)
    if busy_time.min() <= 1e-9 * time[0]:
        return None
    whole, *parts = np.log(admitted / busy_time)
    reach = stdtrit(BATCHES - 1, (1 + confidence) / 2) * np.std(parts) * math.sqrt(BATCHES - 1)
    return Rate(math.exp(whole), math.exp(whole - reach), math.exp(whole + reach))
