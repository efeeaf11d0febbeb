"""The calendar part of a time: its order of day and month, and dates written as bare digits."""

import re
from datetime import datetime

import numpy as np

from learn_to_admit.errors import InputError
from learn_to_admit.logs.arrays import Cells
from learn_to_admit.logs.cells.numerals import bare_digits, refuse_shortened
from learn_to_admit.logs.tables.table import FEW, Table
from learn_to_admit.logs.wording import Notes
from learn_to_admit.model.stationary import Floats

EPOCH = datetime(1970, 1, 1)
DAY = 86_400
PLAIN = ("%Y %m %d", "%d %b %Y", "%b %d %Y", "%d %B %Y", "%B %d %Y", "%d %b %y", "%Y %b %d")
ORDERS = {
    "dmy": ("%d %m %Y", "%d %m %y"),
    "mdy": ("%m %d %Y", "%m %d %y"),
    "ymd": ("%y %m %d",),
}
WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*", re.IGNORECASE)
COMPACT = re.compile(r"(\d\d|(?:19|2[01])\d\d)(\d\d)(\d\d)(?:\.0)?")
WORD = re.compile(r"\d+|[^\W\d_]+")
HOPELESS = 100  # days that an order fails to read, if those are the most so far

MONTH_TO_MINUTE = r"(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])([01]\d|2[0-4])([0-5]\d)"
SECONDS = r"([0-5]\d(?:[.,]\d+)?)"
FULL_YEAR = re.compile(rf"((?:19|2[01])\d\d){MONTH_TO_MINUTE}{SECONDS}?")
SHORT_YEAR = re.compile(rf"(\d\d){MONTH_TO_MINUTE}{SECONDS}")
YEAR_LAST = re.compile(r"\d{4}(19|20)\d\d([01]\d|2[0-3])[0-5]\d")  # it may pass for a short year
ENDS_IN_A_CLOCK = re.compile(r"\d{8}(\d\d)?[0-5]\d[0-5]\d")
ENOUGH_CLOCKS = 20  # different ones, which plain numbers would hardly give
SAMPLE = 10_000


def read_midnights(days: list[str], date_order: str | None) -> Floats:
    """The start of each distinct day in seconds from 1970, or NaN."""
    orders = [date_order] if date_order else list(ORDERS)
    usual = orders if date_order or not days else _usual_orders(days[0])
    readings = {order: _read(days, order) for order in orders}
    best = min((readings[order] for order in usual), key=lambda starts: np.isnan(starts).sum())
    read = ~np.isnan(best)
    if not read.any():
        return best
    valid = {  # an unusual order counts too, if it would make the log shorter
        order: starts[read]
        for order, starts in readings.items()
        if not np.isnan(starts[read]).any()
        and (order in usual or np.ptp(starts[read]) < np.ptp(best[read]))
    }
    if len({tuple(np.diff(starts)) for starts in valid.values()}) > 1:
        choices = " or ".join(f"--date-order {order}" for order in valid)
        raise InputError(
            f"dates like {days[0]!r} do not show the order of day, month and year; give {choices}"
        )
    return best


def is_date(day: str, orders: tuple[str, ...] = tuple(ORDERS)) -> bool:
    return any(not np.isnan(_midnight(day, order)) for order in orders)


def _usual_orders(day: str) -> list[str]:
    """By custom, dotted dates put the day first, and only dashed or bare ones a two-digit year."""
    if COMPACT.fullmatch(day):
        return ["ymd"]
    if "." in day:
        return ["dmy"]
    return list(ORDERS) if "-" in day else ["dmy", "mdy"]


def _read(days: list[str], order: str) -> Floats:
    starts, failures = np.full(len(days), np.nan), 0
    for count, day in enumerate(days):
        starts[count] = _midnight(day, order)
        failures += bool(np.isnan(starts[count]))
        if failures > max(HOPELESS, count / 2):
            break
    return starts


def _midnight(day: str, order: str) -> float:
    compact = COMPACT.fullmatch(day)
    words = compact.groups() if compact else WORD.findall(WEEKDAY.sub("", day))
    layouts = PLAIN[:1] if words and len(words[0]) == 4 and words[0].isdigit() else ORDERS[order]
    for layout in (*layouts, *PLAIN) if len(words) == 3 else ():
        try:
            return (datetime.strptime(" ".join(words), layout) - EPOCH).total_seconds()
        except ValueError:
            continue
    return np.nan


def spelled_out(table: Table, roles: list[str], notes: Notes) -> Table:
    """With marks between the digits of each time, if the first role shows that they are times."""
    cells = table.written(roles[0])
    written = cells[:: 1 + len(cells) // SAMPLE].tolist()
    refuse_shortened(written)
    sample = [*map(bare_digits, written)]
    full, short, year_last, clocks = (
        sum(map(bool, map(spelling.fullmatch, sample)))
        for spelling in (FULL_YEAR, SHORT_YEAR, YEAR_LAST, ENDS_IN_A_CLOCK)
    )
    most = (1 - FEW) * len(sample)  # so that a bad cell gets the blame itself
    if full <= most and (short <= most or short <= year_last):
        is_varied = len({cell[-4:] for cell in sample}) >= ENOUGH_CLOCKS
        if year_last > most or (clocks > most and is_varied):
            raise InputError(
                f"times like {cells[0]!r:.30} end in a clock, but may not begin with year, month "
                "and day; write them like 2024-01-31 17:45, or give --time-format number"
            )
        return table
    spelling = FULL_YEAR if full >= short else SHORT_YEAR
    if full == short:
        notes.add(
            f"Read times like {cells[0]} as YYYYMMDDHHMM. If they are YYMMDDHHMMSS, "
            "write the year in full."
        )
    for role in roles:
        table = table.with_cells(role, [_marked(cell, spelling) for cell in table.cells[role]])
    return table


def _marked(cell: str, spelling: re.Pattern[str]) -> str:
    if not (match := spelling.fullmatch(bare_digits(cell))):
        return cell
    year, month, day, hour, minute, second = match.groups("00")
    century = "" if len(year) == 4 else "19" if year >= "69" else "20"  # as strptime has it
    return f"{century}{year}-{month}-{day} {hour}:{minute}:{second.replace(',', '.')}"


def are_days(cells: Cells) -> bool:
    if not len(cells) or not all(len(cell) in (6, 8) and cell.isdecimal() for cell in cells):
        return False
    days = set(cells)
    evident = len(cells[0]) == 8 or (len(days) > 4 and len({day[:4] for day in days}) > 1)
    return evident and all(is_date(day, ("ymd",)) for day in days)
