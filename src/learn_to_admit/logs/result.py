"""What `estimate` found."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields, is_dataclass
from typing import TYPE_CHECKING, Literal

from learn_to_admit.logs.rates.rate import History, Rate
from learn_to_admit.logs.wording import spoken

if TYPE_CHECKING:
    import pandas as pd

Verdict = Literal["admit", "block", "undecided"]


@dataclass(frozen=True)
class Advice:
    verdict: Verdict
    best_limit: float
    best_limit_range: tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Change:
    """The latest change of the service rate. All but `earlier_rate` is of the log since."""

    time: float
    arrivals: int
    earlier_rate: float
    service_rate: float
    interval: tuple[float, float]
    verdict: Verdict | None = None
    best_limit: float | None = None
    logged_profit: float | None = None

    def described(self, unit: str | None) -> str:
        earlier, recent = (
            spoken(1 / rate if rate else math.inf, unit)
            for rate in (self.earlier_rate, self.service_rate)
        )
        return (
            f"The service rate has changed, from {self.earlier_rate:.3g} to "
            f"{self.service_rate:.3g} per {unit or 'time unit'}: a job took {earlier}, and takes "
            f"{recent} for about the last {self.arrivals:,} arrivals."
        )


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
    advice_from: Literal["model", "replay"] | None = None
    model_advice: Advice | None = None
    replay_advice: Advice | None = None
    change: Change | None = None
    cut_short: int | None = None
    columns: dict[str, str | None] = field(default_factory=dict, compare=False)
    first_job: str = field(default="", compare=False)
    _history: Callable[[], History] = field(repr=False, compare=False)

    def to_json(self) -> str:
        """Strict JSON, in which an infinite rate is the text "Infinity"."""
        return strict_json(self)

    def history(self) -> "pd.DataFrame":
        """The estimate as the log grew: time since the first arrival, service_rate, low, high."""
        import pandas as pd

        return pd.DataFrame(self._history(), columns=["time", *Rate._fields])


def strict_json(result: object) -> str:
    return json.dumps(_strict(result), indent=2)


def _strict(value: object) -> object:
    if is_dataclass(value):
        return {
            item.name: _strict(getattr(value, item.name)) for item in fields(value) if item.repr
        }
    if isinstance(value, tuple):
        return [_strict(item) for item in value]
    return "Infinity" if value == math.inf else value
