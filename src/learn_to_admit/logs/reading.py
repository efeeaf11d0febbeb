"""From a table of text to a log that a queue could have written, oldest arrival first."""

from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import NDArray

from learn_to_admit.errors import InputError
from learn_to_admit.logs.numerals import read_answers, read_numbers
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.table import Table, first_true
from learn_to_admit.logs.times import read_times, with_dates
from learn_to_admit.model.stationary import Floats

Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Log:
    """One entry an arrival. The properties have one entry for each gap between two."""

    time: Floats
    occupancy: Integers
    admitted: Mask
    rows: Integers  # where each stands in the table
    time_unit: str | None
    max_gap: float

    @property
    def elapsed(self) -> Floats:
        return np.diff(self.time)

    @property
    def before(self) -> Integers:
        return (self.occupancy + self.admitted)[:-1]

    @property
    def after(self) -> Integers:
        return self.occupancy[1:]

    @property
    def watched(self) -> Mask:
        """A gap longer than `max_gap` is a break in the log, and says nothing of the queue."""
        return self.elapsed <= self.max_gap

    def ordered(self, order: Integers) -> "Log":
        columns = (self.time[order], self.occupancy[order], self.admitted[order], self.rows[order])
        return Log(*columns, self.time_unit, self.max_gap)


def read_log(table: Table, settings: Settings, notes: list[str]) -> Log:
    rows = np.arange(len(table.places))
    if len(rows) < 2:
        raise InputError(f"an estimate needs at least two arrivals, and the log has {len(rows)}")
    table = with_dates(table)
    time, unit = read_times(table, settings, notes)
    occupancy = read_numbers(table, "occupancy", settings, notes)
    admitted = read_answers(table, "admitted")
    _check_occupancy(table, occupancy, admitted, settings)
    log = Log(time, occupancy.astype(np.int64), admitted, rows, unit, settings.max_gap or inf)
    log = _oldest_first(table, log)
    if (gap := first_true(_from_nowhere(log))) is not None:
        raise table.fault(
            "occupancy",
            log.rows[gap + 1],
            f"is more than the {log.before[gap]} left after {table.place(log.rows[gap])}, and no "
            "job was admitted in between. Count the jobs that an arrival finds, without itself; "
            "if the log was switched off here, give --max-gap",
        )
    return log


def _check_occupancy(table: Table, occupancy: Floats, admitted: Mask, settings: Settings) -> None:
    if (row := first_true((occupancy < 0) | (occupancy % 1 != 0))) is not None:
        raise table.fault("occupancy", row, "is not a count of jobs")
    if (row := first_true(occupancy + admitted > settings.capacity)) is not None:
        fault = "leaves no room for the admitted job in" if admitted[row] else "is too many for"
        raise table.fault(
            "occupancy",
            row,
            f"{fault} a system of --servers {settings.servers} "
            f"and --waiting-room {settings.waiting_room}",
        )


def _oldest_first(table: Table, log: Log) -> Log:
    steps = np.sign(log.elapsed)
    newest_first = (steps.sum() or log.time[-1] - log.time[0]) < 0
    if (gap := first_true(steps == (1 if newest_first else -1))) is not None:
        raise table.fault(
            "time",
            gap + 1,
            f"is out of order after {table.cells['time'][gap]!r} on {table.place(gap)}. "
            "Sort the log. If the clocks changed here, give --time-zone; if the day did, name the "
            "column of dates with --date-column",
        )
    if not newest_first:
        return log
    # Turning a log over reverses its equal times too, but sorting it in a spreadsheet does not.
    readings = log.ordered(log.rows[::-1]), log.ordered(np.argsort(log.time, kind="stable"))
    return min(readings, key=_strangeness)


def _from_nowhere(log: Log) -> Mask:
    return (log.after > log.before) & log.watched


def _strangeness(log: Log) -> tuple[int, int]:
    """Jobs that came from nowhere, and then jobs that left in no time."""
    return int(_from_nowhere(log).sum()), int((log.before - log.after)[log.elapsed == 0].sum())
