"""What each limit earns on a trace, and how much of that is chance.

A job's wait depends on the jobs before it, so chance is judged from long blocks of the log.
"""

import math
from typing import NamedTuple

import numpy as np

from learn_to_admit.logs.arrays import Integers, Mask
from learn_to_admit.logs.rates.averages import mean_errors
from learn_to_admit.logs.replays.queue import peak_occupancy, under_limit
from learn_to_admit.logs.replays.trace import Fates, Trace
from learn_to_admit.model.stationary import Floats

FEWEST_BLOCKS, USUAL_BLOCKS, MOST_BLOCKS = 5, 20, 60
SHORTEST_BLOCK = 10  # in jobs, and for blocks of days also in mean services
USUAL_BLOCK = 30  # jobs at least, unless that leaves too few blocks
RESAMPLES = 2000
MOMENTS = 200  # at which the profit so far is kept
# Every limit is tried if that makes no more than this many limits, or jobs in all.
FEW_LIMITS, MANY_LIMITS, MANY_JOBS = 40, 200, 50_000_000


class Earnings(NamedTuple):
    profit: float
    turned_away: float  # as a share of all arrivals
    gave_up: float
    mean_wait: float  # of the admitted jobs
    by_block: Floats
    so_far: Floats


class Limits:
    """The trace under every limit up to `capacity`, which may be infinite."""

    def __init__(self, trace: Trace, capacity: float, confidence: float) -> None:
        self.trace, self.capacity, self.confidence = trace, capacity, confidence
        count = len(trace.arrival)
        self.block_starts, self.block_days = _blocks(trace)
        self.moments = np.unique(np.linspace(0, count - 1, MOMENTS).round().astype(int))
        self.logged = self.earnings(trace.logged)
        admitted = ~np.isnan(trace.logged.stay)
        self.logged_replayed = self.earnings(under_limit(trace, math.inf, admitted))

        fates = under_limit(trace, capacity)
        self.peak = peak_occupancy(trace, fates)
        self._known = dict.fromkeys((self.peak, capacity), self.earnings(fates))
        for limit in self._first_tries():
            self.at(limit)
        while gaps := self._untried_beside_best():
            for limit in gaps:
                self.at(limit)
        self.tried = sorted(self._known)

    def at(self, limit: float) -> Earnings:
        if limit >= self.peak:
            return self._known[self.peak]
        if limit not in self._known:
            self._known[limit] = self.earnings(under_limit(self.trace, limit))
        return self._known[limit]

    def earnings(self, fates: Fates) -> Earnings:
        profits, count = self.trace.profits(fates), len(fates.stay)
        waits = (fates.stay - self.trace.service * fates.served)[~np.isnan(fates.stay)]
        return Earnings(
            profit=float(profits.sum()),
            turned_away=1 - len(waits) / count,
            gave_up=(len(waits) - int((fates.served & self.trace.pays).sum())) / count,
            mean_wait=float(waits[waits > self.trace.tie].sum()) / max(len(waits), 1),
            by_block=np.add.reduceat(profits, self.block_starts),
            so_far=profits.cumsum()[self.moments],
        )

    def gains(self, limit: float) -> Floats:
        """In each block, over the replay of the jobs that the log admitted."""
        return self.at(limit).by_block - self.logged_replayed.by_block

    def _first_tries(self) -> list[int]:
        """Of too many limits, some up to the servers, and then ever longer waiting rooms."""
        most = min(max(MANY_JOBS // len(self.trace.arrival), FEW_LIMITS), MANY_LIMITS)
        if self.peak <= most:
            return list(range(self.peak))
        servers = min(self.trace.servers, self.peak - 1)
        rooms = np.geomspace(1, self.peak - servers, 3 * most // 4)
        return [round(each) for each in (*np.linspace(0, servers, most // 4), *(servers + rooms))]

    def _untried_beside_best(self) -> set[int]:
        """The limits halfway between the best so far and its two neighbours."""
        known = sorted(limit for limit in self._known if limit <= self.peak)
        best = int(np.argmax([self._known[limit].profit for limit in known]))
        halfway = {int(known[best] + limit) // 2 for limit in known[max(best - 1, 0) : best + 2]}
        return halfway - self._known.keys()

    @property
    def blocks(self) -> int:
        return len(self.block_starts)

    def best(self, blocks: Mask | None = None) -> float:
        """The limit that earns most, in these blocks or in all."""
        weights = np.ones(self.blocks) if blocks is None else blocks.astype(float)
        return self._best_of(weights[None])[0]

    def best_range(self) -> tuple[float, float] | None:
        """Where the best limit falls when the blocks are resampled."""
        if self.blocks < FEWEST_BLOCKS:
            return None
        even = np.full(self.blocks, 1 / self.blocks)
        weights = np.random.default_rng(1).multinomial(self.blocks, even, RESAMPLES)
        winners = sorted(self._best_of(weights.astype(float)))
        tail = int(RESAMPLES * (1 - self.confidence) / 2)
        return min(winners[tail], self.best()), max(winners[-1 - tail], self.best())

    def _best_of(self, weights: Floats) -> list[float]:
        """The best limit for each row of `weights`, which says how often each block counts.

        Of equals the smallest wins, but one that is never reached is no limit at all.
        """
        profits = weights @ np.array([self.at(limit).by_block for limit in self.tried]).T
        near_best = profits >= profits.max(axis=1, keepdims=True) - 1e-6 * self.trace.reward
        winners = (self.tried[index] for index in near_best.argmax(axis=1))
        return [limit if limit < self.peak else self.capacity for limit in winners]

    def interval(self, by_block: Floats) -> tuple[float, float] | None:
        """For the total of a sum of money in each block. A few bad spells make it skewed."""
        if self.blocks < FEWEST_BLOCKS:
            return None
        errors = mean_errors(by_block - by_block.mean(), (1 - self.confidence) / 2)
        low, high = by_block.sum() + self.blocks * errors
        return float(low), float(high)


def _blocks(trace: Trace) -> tuple[Integers, int | None]:
    """The first job of each block, and the days in a block if there are enough days for that."""
    count = len(trace.arrival)
    if trace.day:
        days = trace.arrival / trace.day
        quietest_hour = np.bincount((24 * days % 24).astype(int), minlength=24).argmin()
        days = np.floor(days - (quietest_hour + 0.5) / 24)
        shortest = SHORTEST_BLOCK * trace.service.mean() / trace.day
        most = min(MOST_BLOCKS, max(count // SHORTEST_BLOCK, 1))
        length = math.ceil(max(shortest, (days[-1] - days[0]) / most, 1))
        starts = np.unique((days - days[0]) // length, return_index=True)[1]
        if len(starts) >= USUAL_BLOCKS / 2:
            return starts, length
    blocks = min(max(count // USUAL_BLOCK, FEWEST_BLOCKS), USUAL_BLOCKS)
    if count < FEWEST_BLOCKS * SHORTEST_BLOCK:
        blocks = 1
    return np.arange(blocks) * count // blocks, None
