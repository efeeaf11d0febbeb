"""What to tell a user whose columns were not recognised. Nothing here decides how a log is read."""

import re
from functools import cmp_to_key, partial
from statistics import median

from learn_to_admit.logs.tables.headings import CLOCK, DATE, Top, unit_of
from learn_to_admit.logs.wording import listed

ANY_CLOCK = re.compile(r"(.*[ T])?" + CLOCK.pattern)
OTHER_SHAPES = (
    "A log may instead have a --duration-column, an --occupancy-column, or an --id-column and an "
    "--event-column. Arrivals alone, or counts at fixed times, hold no service rate"
)


def missing_columns(top: Top, arrival: int | None) -> str:
    """`arrival` is the position of that column, if it was recognised."""
    if {"server", "queue", "system"} <= set(top.header):
        return "this is simmer's monitor of resources; give get_mon_arrivals instead"
    lack = "when jobs came and left" if arrival is None else "when jobs left"
    found = f"the headings are {listed(top.header)}{top.garbled}"
    if not top.has_header:
        first = top.rows[0] if top.rows else []
        found = f"there is no header, and the first row is {listed(first)}"
    return (
        f"no column was recognised that says {lack}; {found}. Name the columns, by heading or "
        f"number. {_flags(top, arrival)} {OTHER_SHAPES}"
    )


def _flags(top: Top, arrival: int | None) -> str:
    def name(position: int) -> str:
        return repr(top.header[position]) if top.has_header else str(position + 1)

    clocks = [i for i in range(len(top.header)) if top.holds(i, ANY_CLOCK)]
    lengths = [i for i in clocks if _is_length(top, i, clocks)]
    moments = [i for i in clocks if i not in lengths] or ([] if arrival is None else [arrival])
    moments.sort(key=cmp_to_key(partial(_lateness, top)))
    names = [*map(name, moments)]
    lengths += [i for i, heading in enumerate(top.header) if unit_of(heading) and i not in clocks]
    lengths = [i for i in lengths if i not in moments]
    if len(names) > 3:
        return (
            f"{len(names)} columns hold times, from the earliest {', '.join(names)}. Which is the "
            "arrival (--time-column), which the start of service (--start-column), and which the "
            "moment when the server was free again (--departure-column)?"
        )
    if len(names) == 1 and lengths:
        if len(lengths) > 1:
            return (
                f"Which of {', '.join(map(name, lengths))} is the time in service "
                "(--service-column), and which the wait (--wait-column)? If service is the sum of "
                "several, add them up in a new column."
            )
        return (
            f"Try --time-column {names[0]} --service-column {name(lengths[0])}, or "
            "--duration-column if that length includes the wait."
        )
    roles = ("time", "start", "departure") if len(names) == 3 else ("time", "departure")
    pairs = zip(roles, [*names, "COLUMN", "COLUMN"], strict=False)
    return "Try " + " ".join(f"--{role}-column {column}" for role, column in pairs) + "."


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
