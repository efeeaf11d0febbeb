"""The calendar part of a time, whose order of day and month only the whole log can show."""

import re
from datetime import datetime

import numpy as np

from learn_to_admit.errors import InputError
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
