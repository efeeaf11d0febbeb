"""Columns of durations: 90, 0:01:30, 2-03:00:00 or 1h 30m."""

import re

import numpy as np

from learn_to_admit.errors import InputError
from learn_to_admit.logs.arrays import coded
from learn_to_admit.logs.cells.numerals import holds_numbers, read_numbers
from learn_to_admit.logs.cells.times import Times
from learn_to_admit.logs.settings import SECONDS, Settings
from learn_to_admit.logs.tables.headings import UNITS, unit_of
from learn_to_admit.logs.tables.table import Table
from learn_to_admit.logs.wording import Notes
from learn_to_admit.model.stationary import Floats

FIELDS = re.compile(
    r"(?:(\d{1,9})(?:-| days?,? ))?(\d{1,9})[:.]([0-5]\d)(?:[:.]([0-5]\d(?:[.,]\d+)?))?"
)
AMOUNT = re.compile(r"(\d{1,15}(?:[.,]\d+)?)\s*([a-z]+)[\s,]*")
WORDS = UNITS | {"m": "minute", "d": "day"}


def read_durations(
    table: Table, role: str, times: Times, settings: Settings, notes: Notes
) -> Floats:
    """In the times' own unit, with NaN where a row has none."""
    heading = table.headings[role]
    unit = settings.duration_unit or table.unit or unit_of(heading)
    if holds_numbers(table, role):
        durations = read_numbers(table, role, settings, notes)
        durations[durations == -1] = np.nan  # how many programs write "unknown"
        table.reject(role, durations < 0, "is negative")
        if times.are_numbers and not (unit and times.own):
            if unit:
                notes.add(f"Took the times to be in {unit}s too; if not, give --time-unit.")
            return durations
        if not unit:
            raise InputError(f"{heading!r} does not say its unit; give it with --duration-unit")
    else:
        durations, unit = _spelled(table, role, unit), "second"
    if not times.own:
        raise InputError(f"{heading!r} has a unit, so --time-unit must name that of the times")
    return durations * (SECONDS[unit] / SECONDS[times.own])


def _spelled(table: Table, role: str, unit: str | None) -> Floats:
    distinct, codes = coded(table.cells[role])
    fields = list(map(FIELDS.fullmatch, distinct))
    short = [match[0] for match in fields if match and not match[4]]
    if short and not unit and any(match and match[4] for match in fields):
        unit = "minute"  # the hours are written only when there are some
    if short and not unit:
        reason = "may be hours:minutes or minutes:seconds; give --duration-unit hour or minute"
        raise table.fault(role, table.row_of(role, short[0]), reason)
    seconds = np.array(
        [
            _from_fields(match, unit) if match else _from_words(cell.casefold())
            for cell, match in zip(distinct, fields, strict=True)
        ]
    )[codes]
    table.reject(role, np.isnan(seconds) & table.filled(role), "is not a duration like 0:01:30")
    return seconds


def _from_fields(match: re.Match[str], unit: str | None) -> float:
    days, first, second, third = (float(part.replace(",", ".")) for part in match.groups("0"))
    step = 60 if match[4] or unit == "hour" else 1
    return days * SECONDS["day"] + step * (60 * first + second) + third


def _from_words(text: str) -> float:
    text = re.sub(r"^p(\d+d)?t", r"\1", text)  # ISO 8601's P1DT2H
    amounts = AMOUNT.findall(text)
    if not amounts or AMOUNT.sub("", text) or any(name not in WORDS for _, name in amounts):
        return np.nan
    return sum(float(number.replace(",", ".")) * SECONDS[WORDS[name]] for number, name in amounts)
