"""`estimate`: a log goes in, and the service rate comes out with what follows from it."""

import math
import warnings
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from learn_to_admit.errors import InputError, Note, blame
from learn_to_admit.logs.findings import from_jobs, from_looks
from learn_to_admit.logs.notes import Notes
from learn_to_admit.logs.records import Log
from learn_to_admit.logs.result import Estimate
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.shapes.event_rows import read_event_rows
from learn_to_admit.logs.shapes.job_rows import read_job_rows
from learn_to_admit.logs.shapes.occupancy import read_occupancy
from learn_to_admit.logs.tables.reading import file_table, frame_table
from learn_to_admit.logs.tables.table import Table
from learn_to_admit.logs.verdict import with_verdict

if TYPE_CHECKING:
    import pandas as pd

SHAPES = {"occupancy": read_occupancy, "event": read_event_rows}  # by the role that marks each


def estimate(
    log: "str | PathLike[str] | pd.DataFrame", *, servers: int | str, **settings: Any
) -> Estimate:
    """Estimate the service rate from a file or DataFrame of jobs, events or occupancy.

    The other keywords are the flags of `learn-to-admit estimate` (docs/logs.md), such as
    `waiting_room`, `time_unit`, `cost` and `reward`. Each of the result's notes is also a warning.
    """
    checked = Settings(servers=servers, **settings)
    notes = Notes()
    try:
        if isinstance(log, str | PathLike):
            with blame(str(log)):
                return _estimate(file_table(Path(log), checked, notes), checked, notes)
        if hasattr(log, "iloc") and hasattr(log, "columns"):  # without importing pandas to ask
            return _estimate(frame_table(log, checked, notes), checked, notes)
        raise InputError(f"must be a path or a DataFrame, not a {type(log).__name__}", "log")
    finally:  # what was assumed may also be the cause of an error
        for note in notes.all:
            warnings.warn(note, Note, stacklevel=2)


def _estimate(table: Table, settings: Settings, notes: Notes) -> Estimate:
    if len(table) < 2:
        raise InputError(f"an estimate needs at least two arrivals, and the log has {len(table)}")
    read = next((read for role, read in SHAPES.items() if role in table.cells), read_job_rows)
    log = read(table, settings, notes)
    if (long := log.looks.elapsed > (settings.max_gap or math.inf)).any():
        first = log.end_of(int(long.argmax()))
        notes.add(
            f"Left out {long.sum()} gap(s) longer than --max-gap, the first ending on {first}."
        )
    if log.jobs:
        settings = _with_room(log, settings, notes)
        result, arrivals = from_jobs(log, log.jobs, settings, notes)
    else:
        result, arrivals = from_looks(log, settings, notes)
    result = with_verdict(result, settings, arrivals.busy_rate, notes)
    return replace(result, notes=tuple(notes.all), doubts=tuple(notes.doubts))


def _with_room(log: Log, settings: Settings, notes: Notes) -> Settings:
    """A log of jobs shows whether there is a waiting room, and how large it is at least."""
    assert log.jobs
    waiting = log.jobs.peak_occupancy(log.jobs.slack) - settings.servers
    if waiting <= (settings.waiting_room or 0):
        return settings
    if settings.waiting_room is not None:
        notes.add(
            f"The system held up to {waiting + settings.servers:,} jobs, which is more than "
            f"--servers {settings.servers} and --waiting-room {settings.waiting_room:g} allow.",
            doubt=True,
        )
        return settings
    room = waiting if log.jobs.blocked.any() else math.inf
    if settings.cost:
        notes.add(f"Jobs waited, so took --waiting-room to be {room}.")
    return settings.model_copy(update={"waiting_room": room})
