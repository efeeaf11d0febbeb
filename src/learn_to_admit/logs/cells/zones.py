"""Time zones, as a log spells them and as the user names one."""

import re
from datetime import datetime, timedelta
from itertools import pairwise, product
from zoneinfo import ZoneInfo

import numpy as np

from learn_to_admit.logs.cells.dates import DAY, EPOCH
from learn_to_admit.logs.tables.table import Table
from learn_to_admit.logs.wording import Notes
from learn_to_admit.model.stationary import Floats

OFFSET = re.compile(r"(?:UTC|GMT)?([-+])(\d\d?):?([0-5]\d)?")
ZONE_HOURS = {
    **{"Z": 0, "UTC": 0, "GMT": 0, "BST": 1, "WET": 0, "WEST": 1},
    **{"CET": 1, "CEST": 2, "EET": 2, "EEST": 3},
    **{"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7},
}
STEP = 900  # seconds; clocks change only on a quarter of an hour
HOUR, SMALL_HOURS = 3600, 4 * 3600  # clocks go back by an hour, soon after midnight
NEARLY_SORTED = 0.02  # of the steps from row to row
YEARS = range(1970, 2038)


def zone_offsets(zones: list[str], time_zone: str | None) -> Floats:
    """In seconds: NaN for no zone, and infinite for an unknown one."""
    offsets = dict.fromkeys(zones, np.nan)
    named: dict[str, float] = {name: HOUR * hours for name, hours in ZONE_HOURS.items()}
    if time_zone:
        named |= _abbreviations(ZoneInfo(time_zone))
    for zone in filter(None, list(offsets)):
        if match := OFFSET.fullmatch(zone):
            sign, hours, minutes = match.groups("0")
            seconds = HOUR * int(hours) + 60 * int(minutes)
            offsets[zone] = -seconds if sign == "-" else seconds
        elif zone.upper() in named:
            offsets[zone] = named[zone.upper()]
        else:  # one zone throughout changes no gap
            offsets[zone] = 0 if len(offsets) == 1 and zone.isalpha() and zone.isupper() else np.inf
    return np.array([offsets[zone] for zone in zones], dtype=float)


def _abbreviations(zone: ZoneInfo) -> dict[str, float]:
    """The offset that each of the zone's names, such as AEDT, last stood for."""
    days = [datetime(year, month, 1, tzinfo=zone) for year, month in product(YEARS, (1, 7))]
    return {str(day.tzname()): (day.utcoffset() or timedelta()).total_seconds() for day in days}


def clock_change_hint(table: Table, walls: dict[str, Floats], notes: Notes) -> None:
    for earlier, later in pairwise(walls.values()):
        back = (earlier - HOUR < later) & (later < earlier - 1) & (earlier % DAY < SMALL_HOURS)
        if back.any():
            place = table.place(back.argmax())
            notes.add(f"If the clocks went back during the job on {place}, give --time-zone.")
            return


def on_one_clock(
    table: Table, walls: dict[str, Floats], offsets: dict[str, Floats], zone: ZoneInfo, notes: Notes
) -> dict[str, Floats]:
    """Universal times, from local ones and from the `offsets` that some of them state.

    The hour that the clocks repeat has a first and a second pass. The order of the rows tells
    which is meant in the column that they are sorted by, and each row's other times are put as
    close to that one as their own order allows.
    """
    first, second = {}, {}
    for role, wall in walls.items():
        stated = offsets[role]
        first[role], second[role] = (
            wall - np.where(np.isnan(stated), _local_offsets(wall, zone, fold), stated)
            for fold in (0, 1)
        )
        skipped = first[role] > second[role]
        table.reject(role, skipped, f"never came in {zone.key}, whose clocks skipped it")
    twice = np.any([first[role] < second[role] for role in walls], axis=0)
    if not twice.any():
        return first
    notes.add(
        f"{twice.sum():,} row(s) have a time in an hour that the clocks repeated, first "
        f"{table.place(twice.argmax())}. The order of the times decided which was meant."
    )
    roles, times = list(walls), dict(first)
    key = min(roles, key=lambda role: _disorder(first[role]))
    if len(roles) == 1 or _disorder(first[key]) < NEARLY_SORTED:
        times[key] = _by_order_of_rows(first[key], second[key])
        roles_before = roles[: roles.index(key)]
    else:
        roles_before = roles[:-1]
    previous = times[roles[0]]
    for role in roles[1:]:
        times[role] = np.where(times[role] < previous, second[role], times[role])
        previous = np.fmax(previous, times[role])
    following = times[roles[len(roles_before)]]
    for role in reversed(roles_before):
        times[role] = np.where(second[role] <= following, second[role], times[role])
        following = np.fmin(following, times[role])
    return times


def _local_offsets(wall: Floats, zone: ZoneInfo, fold: int) -> Floats:
    steps, which = np.unique(np.nan_to_num(wall) // STEP, return_inverse=True)
    stamps = (EPOCH + timedelta(seconds=STEP * step) for step in steps.tolist())
    offsets = [zone.utcoffset(stamp.replace(fold=fold)) for stamp in stamps]
    return np.array(offsets, "m8[s]").astype(float)[which]


def _disorder(times: Floats) -> float:
    """The share of steps from row to row that go against the rest, but for one change of clocks."""
    steps = np.diff(times[~np.isnan(times)])
    strays = min(int((steps > 0).sum()), int((steps < 0).sum()))
    return max(strays - 1, 0) / len(steps) if len(steps) else 1.0


def _by_order_of_rows(first: Floats, second: Floats) -> Floats:
    """The first pass, until time would run back."""
    times, rows = first.copy(), np.flatnonzero(~np.isnan(first))
    if len(rows) and times[rows[0]] > times[rows[-1]]:
        rows = rows[::-1]
    for position in np.flatnonzero((first < second)[rows[1:]]):
        above, row = rows[position], rows[position + 1]
        if 0 < times[above] - times[row] < 2 * HOUR:
            times[row] = second[row]
    return times
