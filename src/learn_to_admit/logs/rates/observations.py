"""The likelihood of a whole log, which is the sum over its gaps."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.special import gammaln

from learn_to_admit.logs.arrays import Integers, Mask
from learn_to_admit.logs.records import Looks
from learn_to_admit.model.likelihood import log_kernel, score
from learn_to_admit.model.stationary import Floats, busy_servers

Loop = Callable[[int, float, Floats, Integers, Integers, Floats], None]

WORTH_COMPILING = 20_000  # gaps that plain Python works through while Numba loads
CROSSING_WORK = 20  # a gap in which a queue empties takes about this many times as long


@dataclass(frozen=True)
class Observations:
    """Gaps in which the occupancy fell from `before` to `after` in the time `elapsed`."""

    servers: int
    elapsed: Floats
    before: Integers
    after: Integers

    @classmethod
    def of(cls, looks: Looks, servers: int) -> "Observations":
        return cls(servers, looks.elapsed, looks.before, looks.after)[informative(looks)]

    def __getitem__(self, which: Mask | slice) -> "Observations":
        columns = self.elapsed[which], self.before[which], self.after[which]
        return Observations(self.servers, *columns)

    @property
    def departures(self) -> int:
        return int((self.before - self.after).sum())

    @property
    def exposure(self) -> float:
        """Server time that is known to have been busy."""
        return float((np.minimum(self.after, self.servers) * self.elapsed).sum())

    def scores(self, service_rate: float) -> Floats:
        """Each gap's slope of the log-likelihood in ln μ, which has no unit."""
        return service_rate * self._each(_fill_scores, service_rate)

    def log_likelihood(self, service_rate: float) -> float:
        """Up to a constant."""
        return float(self._each(_fill_kernels, service_rate).sum())

    def log_probability(self, service_rate: float) -> float:
        """With the constant, to compare two readings of a log. No gap may be of zero length."""
        fall = self.before - self.after
        ways = np.log(busy_servers(self.servers, int(self.before.max(initial=0))).clip(1)).cumsum()
        constant = ways[self.before] - ways[self.after] + fall * np.log(self.elapsed)
        return self.log_likelihood(service_rate) + float((constant - gammaln(fall + 1)).sum())

    @cached_property
    def _is_long(self) -> bool:
        crossings = np.count_nonzero((self.before > self.servers) & (self.after < self.servers))
        return bool(len(self.elapsed) + CROSSING_WORK * crossings > WORTH_COMPILING)

    @cached_property
    def _lists(self) -> tuple[Floats, Integers, Integers]:
        """Plain Python is several times faster on its own numbers than on NumPy's."""
        return self.elapsed.tolist(), self.before.tolist(), self.after.tolist()

    def _each(self, loop: Loop, service_rate: float) -> Floats:
        out = np.empty(len(self.elapsed))
        if self._is_long:
            _compiled(loop)(self.servers, service_rate, self.elapsed, self.before, self.after, out)
        else:
            loop(self.servers, service_rate, *self._lists, out)
        return out


def informative(looks: Looks) -> Mask:
    """An empty system teaches nothing."""
    return looks.watched & (looks.before > 0)


@cache
def _compiled(loop: Loop) -> Loop:
    from learn_to_admit.compiler import compiled

    floats, integers = np.zeros(1), np.zeros(1, np.int64)
    fast: Loop = compiled(loop, 1, 1.0, floats, integers, integers, floats)
    return fast


def _fill_scores(
    servers: int, rate: float, elapsed: Floats, before: Integers, after: Integers, out: Floats
) -> None:
    for i in range(len(out)):
        out[i] = score(servers, rate, elapsed[i], before[i], after[i])


def _fill_kernels(
    servers: int, rate: float, elapsed: Floats, before: Integers, after: Integers, out: Floats
) -> None:
    for i in range(len(out)):
        out[i] = log_kernel(servers, rate, elapsed[i], before[i], after[i])
