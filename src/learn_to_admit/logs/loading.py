"""From a user's file or DataFrame to a Log. Every command that takes a log reads it here."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from learn_to_admit.errors import InputError, Note, blame
from learn_to_admit.logs.records import Log
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.shapes.jobs import read_event_rows, read_job_rows
from learn_to_admit.logs.shapes.occupancy import read_occupancy
from learn_to_admit.logs.tables.reading import file_table, frame_table
from learn_to_admit.logs.tables.table import Table
from learn_to_admit.logs.wording import Notes

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | PathLike[str] | pd.DataFrame"

SHAPES = {"occupancy": read_occupancy, "event": read_event_rows}  # by the role that marks each


@contextmanager
def opened(source: Source, settings: Settings) -> Iterator[tuple[Log, Notes]]:
    """The log and its notes. Errors inside name the file, and each note ends up a warning."""
    notes = Notes()
    try:
        with blame(str(source)) if isinstance(source, str | PathLike) else nullcontext():
            yield _log(_table(source, settings, notes), settings, notes), notes
    finally:  # what was assumed may also be the cause of an error
        for note in notes.all:
            warnings.warn(note, Note, stacklevel=4)


def _table(source: Source, settings: Settings, notes: Notes) -> Table:
    if isinstance(source, str | PathLike):
        return file_table(Path(source), settings, notes)
    if hasattr(source, "iloc") and hasattr(source, "columns"):  # without importing pandas to ask
        return frame_table(source, settings, notes)
    raise InputError(f"must be a path or a DataFrame, not a {type(source).__name__}", "log")


def _log(table: Table, settings: Settings, notes: Notes) -> Log:
    if len(table) < 2:
        raise InputError(f"an estimate needs at least two arrivals, and the log has {len(table)}")
    read = next((read for role, read in SHAPES.items() if role in table.cells), read_job_rows)
    log = read(table, settings, notes)
    if (long := log.looks.elapsed > (settings.max_gap or math.inf)).any():
        first = log.end_of(int(long.argmax()))
        notes.add(
            f"Left out {long.sum()} gap(s) longer than --max-gap, the first ending on {first}."
        )
    return replace(log, table=log.table.without_text())
