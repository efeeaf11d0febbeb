"""The calendar part of a time, whose order of day and month only the whole column can show."""

import re
from datetime import datetime

import numpy as np

from learn_to_admit.logs.table import Table
from learn_to_admit.model.stationary import Floats

EPOCH = datetime(1970, 1, 1)
PLAIN = ("%Y %m %d", "%d %b %Y", "%b %d %Y", "%d %B %Y", "%B %d %Y", "%d %b %y", "%Y %b %d")
ORDERS = {
    "dmy": ("%d %m %Y", "%d %m %y"),
    "mdy": ("%m %d %Y", "%m %d %y"),
    "ymd": ("%y %m %d",),
}
WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*", re.IGNORECASE)
NOT_A_TIME = "is neither a number nor a date like 2024-01-31 17:45:00"


def read_midnights(table: Table, days: list[str], date_order: str | None) -> Floats:
    """The start of each row's day, in seconds from 1970."""
    distinct = list(dict.fromkeys(days))
    orders = [date_order] if date_order else list(ORDERS)
    usual = orders if date_order else _usual_orders(distinct[0])
    readings = {order: _read_while_valid(distinct, order) for order in orders}
    best = max((readings[order] for order in usual), key=len)
    if len(best) < len(distinct):
        day = distinct[len(best)]
        other_order = any(_read_while_valid([day], order) for order in ORDERS)
        reason = "has its day and month in another order; see --date-order"
        raise table.fault("time", days.index(day), reason if other_order else NOT_A_TIME)
    valid = {  # an unusual order counts too, if it would make the log shorter
        order: starts
        for order, starts in readings.items()
        if len(starts) == len(best) and (order in usual or np.ptp(starts) < np.ptp(best))
    }
    if len({tuple(np.diff(starts)) for starts in valid.values()}) > 1:
        choices = " or ".join(f"--date-order {order}" for order in valid)
        raise table.fault(
            "time", 0, f"does not show the order of day, month and year; give {choices}"
        )
    midnights = dict(zip(distinct, best, strict=True))
    return np.array([midnights[day] for day in days])


def _usual_orders(day: str) -> list[str]:
    """By custom, dotted dates put the day first, and only dashed ones a two-digit year."""
    if "." in day:
        return ["dmy"]
    return list(ORDERS) if "-" in day else ["dmy", "mdy"]


def _read_while_valid(days: list[str], order: str) -> list[float]:
    starts = []
    for day in days:
        words = " ".join(re.findall(r"[^\W_]+", WEEKDAY.sub("", day)))
        for layout in (*ORDERS[order], *PLAIN):
            try:
                starts.append((datetime.strptime(words, layout) - EPOCH).total_seconds())
                break
            except ValueError:
                continue
        else:
            break
    return starts
