"""What `estimate` found."""

import json
import math
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Literal

import numpy as np

from learn_to_admit.logs.observations import Observations, informative
from learn_to_admit.logs.rate import Rate, likeliest_rate
from learn_to_admit.logs.reading import Log

if TYPE_CHECKING:
    import pandas as pd

Verdict = Literal["admit", "block", "undecided"]

HISTORY_POINTS = 40


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """Rates are per `time_unit`. docs/logs.md explains each field."""

    service_rate: float
    interval: tuple[float, float]
    confidence: float
    arrival_rate: float
    time_unit: str | None
    arrivals: int
    departures: int
    fit_p_value: float | None
    misfit: bool
    threshold: float | None = None
    verdict: Verdict | None = None
    best_limit: int | None = None
    best_limit_range: tuple[int, int] | None = None
    notes: tuple[str, ...] = ()
    _log: Log = field(repr=False, compare=False)
    _seen: Observations = field(repr=False, compare=False)

    def to_json(self) -> str:
        """Strict JSON, in which an infinite rate is the text "Infinity"."""
        names = [item.name for item in fields(self) if item.repr]
        return json.dumps({name: _strict(getattr(self, name)) for name in names}, indent=2)

    def history(self) -> "pd.DataFrame":
        """The estimate as the log grew: time since the first arrival, service_rate, low, high."""
        import pandas as pd

        times = self._log.time[1:][informative(self._log)]
        # The estimate moves ever more slowly, and geometric steps cost little more than the last.
        counts = np.unique(np.geomspace(1, len(times), HISTORY_POINTS).round().astype(int))
        rates = [likeliest_rate(self._seen[:count], self.confidence) for count in counts]
        table = pd.DataFrame(rates, columns=Rate._fields)
        table.insert(0, "time", times[counts - 1])
        return table


def _strict(value: object) -> object:
    if isinstance(value, tuple):
        return [_strict(item) for item in value]
    return "Infinity" if value == math.inf else value
