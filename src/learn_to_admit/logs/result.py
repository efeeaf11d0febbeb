"""What `estimate` found."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Literal

from learn_to_admit.logs.rates.rate import History, Rate

if TYPE_CHECKING:
    import pandas as pd

Verdict = Literal["admit", "block", "undecided"]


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
    best_limit: float | None = None
    best_limit_range: tuple[float, float] | None = None
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    method: Literal["measured", "likelihood"] = "likelihood"
    blocked: int = 0
    abandoned: int | None = None
    unfinished: int | None = None
    peak_occupancy: int | None = None
    peak_busy: int | None = None
    variation: float | None = None
    dispatcher_rate: float | None = None
    littles_law_rate: float | None = None
    littles_law_interval: tuple[float, float] | None = None
    _history: Callable[[], History] = field(repr=False, compare=False)

    def to_json(self) -> str:
        """Strict JSON, in which an infinite rate is the text "Infinity"."""
        names = [item.name for item in fields(self) if item.repr]
        return json.dumps({name: _strict(getattr(self, name)) for name in names}, indent=2)

    def history(self) -> "pd.DataFrame":
        """The estimate as the log grew: time since the first arrival, service_rate, low, high."""
        import pandas as pd

        return pd.DataFrame(self._history(), columns=["time", *Rate._fields])


def _strict(value: object) -> object:
    if isinstance(value, tuple):
        return [_strict(item) for item in value]
    return "Infinity" if value == math.inf else value
