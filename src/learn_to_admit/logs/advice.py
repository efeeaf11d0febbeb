"""What to tell a user whose columns were not recognised. Nothing here decides how a log is read."""

import math
import re
from collections.abc import Callable, Iterator
from functools import cmp_to_key, partial
from itertools import combinations, product
from statistics import median

from learn_to_admit.logs.tables.columns import MOMENTS, UnrecognisedColumnsError
from learn_to_admit.logs.tables.headings import ANY_CLOCK, DATE, Top, unit_of
from learn_to_admit.logs.wording import listed

Reading = dict[str, int]  # the position of each role's column

MOST_CANDIDATES = 3  # of each kind; among more, what is consistent may be so by chance
SAME = 0.01  # relative difference between the service rates of two readings that agree
OTHER_SHAPES = (
    "A log may instead have a --duration-column, an --occupancy-column, or an --id-column and an "
    "--event-column. Arrivals alone, or counts at fixed times, hold no service rate"
)


def missing_columns(
    error: UnrecognisedColumnsError, rate_with: Callable[[dict[str, str]], float | None]
) -> str:
    """`rate_with` tries a reading. One is suggested only if all that are consistent agree."""
    top = error.top
    if {"server", "queue", "system"} <= set(top.header):
        return "this is simmer's monitor of resources; give get_mon_arrivals instead"
    found = f"the headings are {listed(top.header)}{top.garbled}"
    if not top.has_header:
        found = (
            f"there is no header, and the first row is {listed(top.rows[0] if top.rows else [])}"
        )
    moments, lengths = _candidates(top, error.arrival)
    consistent = [
        (reading, rate)
        for reading in _readings(moments, lengths)
        if (rate := rate_with({role: str(i + 1) for role, i in reading.items()}))
    ]
    fullest, rate = consistent[0] if consistent else ({}, 0.0)
    agree = all(math.isclose(other, rate, rel_tol=SAME) for _, other in consistent)
    # One that leaves out a time may fit only because --servers is wrong for the true one.
    if fullest and agree and set(moments) <= set(fullest.values()):
        flags = " ".join(f"--{role}-column {_name(top, i)}" for role, i in fullest.items())
        advice = (
            f"Try {flags}. It fits the first rows, and no other reading with another rate does."
        )
    else:
        advice = _question(top, moments, lengths)
    return f"{error}; {found}. Name the columns, by heading or number. {advice} {OTHER_SHAPES}"


def _candidates(top: Top, arrival: int | None) -> tuple[list[int], list[int]]:
    """The columns that may hold moments, from the earliest, and those that may hold lengths."""
    clocks = [i for i in range(len(top.header)) if top.holds(i, ANY_CLOCK)]
    lengths = [i for i in clocks if _is_length(top, i, clocks)]
    moments = [i for i in clocks if i not in lengths] or ([] if arrival is None else [arrival])
    moments.sort(key=cmp_to_key(partial(_lateness, top)))
    lengths += [i for i, heading in enumerate(top.header) if unit_of(heading) and i not in clocks]
    return moments, [i for i in lengths if i not in moments]


def _readings(moments: list[int], lengths: list[int]) -> Iterator[Reading]:
    """The fullest comes first."""
    if max(len(moments), len(lengths)) > MOST_CANDIDATES:
        return
    for roles in (MOMENTS, ("time", "departure")):
        for columns in combinations(moments, len(roles)):
            yield dict(zip(roles, columns, strict=True))
    for time, role, length in product(moments[:1], ("service", "duration"), lengths):
        yield {"time": time, role: length}


def _question(top: Top, moments: list[int], lengths: list[int]) -> str:
    times, durations = (", ".join(_name(top, i) for i in each) for each in (moments, lengths))
    question = (
        "Which is the arrival (--time-column), which the start of service if any "
        "(--start-column), and which the moment when the server was free again "
        "(--departure-column)?"
    )
    if moments:
        hold = "columns hold" if moments[1:] else "column holds"
        question = f"{len(moments)} {hold} times, from the earliest {times}. {question}"
    if lengths:
        question += (
            f" Or is one of {durations} the time in service (--service-column), or the wait "
            "(--wait-column)? If service is the sum of several, add them up in a new column."
        )
    return question


def _name(top: Top, position: int) -> str:
    return repr(top.header[position]) if top.has_header else str(position + 1)


def _is_length(top: Top, position: int, clocks: list[int]) -> bool:
    """The moments of one job lie close together, but a length lies closer to 0:00 than to them."""
    if top.holds(position, DATE):
        return False
    latest = max(_usual_hour(top, each) for each in clocks)
    return _usual_hour(top, position) < min(latest / 4, 3)


def _usual_hour(top: Top, position: int) -> float:
    clocks = (re.search(r"(?:^|[ T])(\d\d?)[:.](\d\d)", cell) for cell in top.sample(position))
    return median([int(each[1]) + int(each[2]) / 60 for each in clocks if each] or [0])


def _lateness(top: Top, one: int, other: int) -> int:
    """In how many more rows the one column is later than the other, to judge by its digits."""
    votes = 0
    for row in top.rows:
        if max(one, other) < len(row):
            mine, theirs = ([*map(int, re.findall(r"\d{1,9}", row[i]))] for i in (one, other))
            if len(mine) == len(theirs) and mine != theirs:
                votes += 1 if mine > theirs else -1
    return votes
