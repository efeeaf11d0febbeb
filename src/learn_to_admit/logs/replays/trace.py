"""The jobs of a log, with all that a replay needs to know of each.

A dispatcher cannot see how long a job will take, so that must never decide the order of tied
arrivals. They go by their starts, and at random where the log shows no order.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from learn_to_admit.logs.arrays import Integers, Mask
from learn_to_admit.logs.records import Jobs
from learn_to_admit.model.plain_queue import Fates
from learn_to_admit.model.stationary import Floats

NEIGHBOURS = 100  # a missing service time is drawn from so many, lest it miss a drift
TIE = 1e-6  # of a mean service: times this close differ only by floating-point rounding
# One random order may flatter a short log, so it gets as many as make this many jobs in all.
JOBS_IN_ALL, MOST_ORDERS = 10_000, 100


@dataclass(frozen=True)
class Trace:
    """An entry for each job, in the order in which they queued."""

    arrival: Floats
    service: Floats
    patience: Floats  # the wait at which it gives up
    pays: Mask  # if it is served; not if its service was cut short for good
    logged: Fates

    @cached_property
    def tie(self) -> float:
        return TIE * float(self.service.mean())

    def __getitem__(self, jobs: slice) -> "Trace":
        logged = Fates(self.logged.stay[jobs], self.logged.served[jobs])
        return Trace(
            self.arrival[jobs], self.service[jobs], self.patience[jobs], self.pays[jobs], logged
        )


def traces_of(jobs: Jobs, seed: int) -> list[Trace]:
    """One for each random order of the ties."""
    count = min(max(JOBS_IN_ALL // len(jobs.arrival), 1), MOST_ORDERS) if unordered(jobs) else 1
    borrowing, ordering = np.random.default_rng(seed), np.random.default_rng([seed, 1])
    ranks = ordering.random((math.ceil(count / 2), 2, len(jobs.arrival)))
    # Each order is followed by its reverse, whose luck is the opposite.
    orders = (_order(jobs, *each) for rank in ranks for each in (rank, 1 - rank))
    return [_trace(jobs, order, borrowing) for order in islice(orders, count)]


def unordered(jobs: Jobs) -> int:
    """How many jobs could as well have changed places with one that took another time."""
    tied = (np.diff(jobs.arrival) == 0) & ~jobs.blocked[1:]
    if jobs.turn is not None:
        tied &= (jobs.turn[1:] == jobs.turn[:-1]) | ~jobs.began[:-1]
    groups = np.append(0, np.cumsum(~tied))
    differs = tied & (np.abs(np.diff(jobs.service)) > TIE * jobs.service.mean())
    return int(np.isin(groups, groups[1:][differs]).sum())


def _order(jobs: Jobs, rank: Floats, depth: Floats) -> Integers:
    """From two uniform draws for each job. Of tied arrivals, the blocked ones came last."""
    groups = np.append(0, np.cumsum((np.diff(jobs.arrival) > 0) | np.diff(jobs.blocked)))
    if jobs.turn is None:
        return np.lexsort((rank, groups))
    order = np.lexsort((rank, ~jobs.began, jobs.turn, groups))
    # One that gave up stood behind those that had begun by then, and anywhere among the others.
    places = np.arange(len(order))
    behind = (np.searchsorted(groups, groups, "right") - places) * depth
    return order[np.argsort(places + behind * ~jobs.began[order], kind="stable")]


def _trace(jobs: Jobs, order: Integers, draws: np.random.Generator) -> Trace:
    """A job that never began borrows a service time. The log's end cuts unfinished jobs short."""
    ends = np.where(jobs.unfinished, jobs.start + jobs.service, jobs.departure)
    left = np.where(jobs.unfinished, np.fmax(ends, jobs.arrival).max(), jobs.departure)
    stay = np.where(jobs.blocked, np.nan, left - jobs.arrival)
    patience = np.where(jobs.began | jobs.blocked, np.inf, stay)

    # Every job that began lends, since those that were served in full are the shorter ones.
    began = jobs.began[order]
    lenders, borrowers = np.flatnonzero(began), np.flatnonzero(~began)
    width = min(NEIGHBOURS, len(lenders))
    nearest = (np.searchsorted(lenders, borrowers) - width // 2).clip(0, len(lenders) - width)
    source = order.copy()
    source[borrowers] = order[lenders[nearest + draws.integers(width, size=len(borrowers))]]
    return Trace(
        arrival=jobs.arrival,
        service=jobs.service[source],
        patience=patience[order],
        pays=~jobs.interrupted[source],
        logged=Fates(stay[order], began),
    )
