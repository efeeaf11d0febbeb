"""`estimate`: a log goes in, and the service rate comes out with what follows from it."""

import math
import warnings
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from learn_to_admit.checked import LARGEST, SMALLEST
from learn_to_admit.errors import InputError, Note, blame
from learn_to_admit.logs.fit import LEVEL, fit_p_value
from learn_to_admit.logs.notes import MISFIT, gap_notes, rate_notes
from learn_to_admit.logs.observations import Observations
from learn_to_admit.logs.rate import likeliest_rate
from learn_to_admit.logs.reading import Log, read_log
from learn_to_admit.logs.result import Estimate
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.table import Table, file_table, frame_table
from learn_to_admit.model.limits import best_limit
from learn_to_admit.model.system import System

if TYPE_CHECKING:
    import pandas as pd


def estimate(
    log: "str | PathLike[str] | pd.DataFrame", *, servers: int | str, **settings: Any
) -> Estimate:
    """Estimate the service rate from a file or DataFrame of `time, occupancy, admitted`.

    The other keywords are the flags of `learn-to-admit estimate` (docs/logs.md), such as
    `waiting_room`, `time_unit`, `cost` and `reward`. Each of the result's notes is also a warning.
    """
    checked = Settings(servers=servers, **settings)
    notes: list[str] = []
    try:
        if isinstance(log, str | PathLike):
            with blame(str(log)):
                return _estimate(file_table(Path(log), checked, notes), checked, notes)
        if hasattr(log, "iloc") and hasattr(log, "columns"):  # without importing pandas to ask
            return _estimate(frame_table(log, checked), checked, notes)
        raise InputError(f"must be a path or a DataFrame, not a {type(log).__name__}", "log")
    finally:  # what was assumed may also be the cause of an error
        for note in notes:
            warnings.warn(note, Note, stacklevel=2)


def _estimate(table: Table, settings: Settings, notes: list[str]) -> Estimate:
    log = read_log(table, settings, notes)
    arrival_rate = _arrival_rate(log)
    seen = Observations.of(log, settings.servers)
    if seen.departures == 0 and seen.exposure == 0:
        raise InputError("no time passed with a job present, so the log says nothing of service")
    rate, low, high = likeliest_rate(seen, settings.confidence)
    p_value = fit_p_value(log, settings.servers, rate) if 0 < rate < math.inf else None
    misfit = p_value is not None and p_value < LEVEL
    notes += [*rate_notes(log, rate), *gap_notes(table, log, rate, arrival_rate)]
    if misfit:
        notes.append(MISFIT.format(p_value=p_value))
    result = Estimate(
        service_rate=rate,
        interval=(low, high),
        confidence=settings.confidence,
        arrival_rate=arrival_rate,
        time_unit=log.time_unit,
        arrivals=len(log.time),
        departures=seen.departures,
        fit_p_value=p_value,
        misfit=misfit,
        notes=tuple(notes),
        _log=log,
        _seen=seen,
    )
    return _with_verdict(result, settings)


def _arrival_rate(log: Log) -> float:
    gaps = log.elapsed[log.watched]
    if not gaps.any():
        cause = "all its times are equal" if log.watched.all() else "--max-gap leaves out every gap"
        raise InputError(f"no time passes in the log, because {cause}")
    if not SMALLEST <= gaps.mean() <= LARGEST:
        raise InputError(
            f"the mean time between arrivals is {gaps.mean():g}, outside the limits of "
            f"{SMALLEST:g} and {LARGEST:g}; write the times in another unit"
        )
    return float(1 / gaps.mean())


def _with_verdict(result: Estimate, settings: Settings) -> Estimate:
    if settings.cost is None or settings.reward is None:
        return result
    system = System(
        servers=settings.servers,
        waiting_room=settings.waiting_room,
        arrival_rate=result.arrival_rate,
        cost=settings.cost,
        reward=settings.reward,
    )
    low, high = result.interval
    threshold = system.threshold
    return replace(
        result,
        threshold=threshold,
        verdict="admit" if low > threshold else "block" if high < threshold else "undecided",
        best_limit=_best_limit(system, result.service_rate),
        best_limit_range=(_best_limit(system, low), _best_limit(system, high)),
    )


def _best_limit(system: System, service_rate: float) -> int:
    if service_rate == math.inf:
        return system.capacity
    return best_limit(system, service_rate) if service_rate else 0
