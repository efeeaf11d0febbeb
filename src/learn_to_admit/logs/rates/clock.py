"""How coarsely a log's times were rounded, as its equal times show."""

import math
from typing import NamedTuple

import numpy as np

from learn_to_admit.logs.records import Looks

# In one tick. Past either, simulated exponential logs fail the test of fit too often.
MOST_SERVICES, MOST_ARRIVALS = 0.5, 4.0


class Clock(NamedTuple):
    tick: float  # 0 if no two times are equal
    crowd: float  # arrivals a tick

    @classmethod
    def of(cls, looks: Looks) -> "Clock":
        elapsed = looks.elapsed[looks.watched]
        steps = elapsed[elapsed > 0]
        if len(steps) == len(elapsed):
            return cls(0.0, 0.0)
        tick = float(steps.min())
        # Arrivals a used tick × the share of ticks used, counted so that holidays do not thin it.
        used = np.count_nonzero(steps < 1.5 * tick) / len(steps)
        return cls(tick, float(len(elapsed) / len(steps) * used))

    def is_coarse(self, service_rate: float) -> bool:
        return self.tick * service_rate > MOST_SERVICES or self.crowd > MOST_ARRIVALS

    @property
    def rounding_variance(self) -> float:
        """Of a gap between Poisson arrivals, in ticks squared: 1/6, or less in a crowd."""
        crowd = max(self.crowd, 0.01)  # below it, the difference is lost to rounding
        return (1 / math.tanh(crowd / 2) - 2 / crowd) / crowd
