"""One column of dates, clocks or both, taken apart."""

import re
import warnings
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

import numpy as np

from learn_to_admit.logs.arrays import Cells, Integers, coded
from learn_to_admit.logs.cells.dates import EPOCH, is_date
from learn_to_admit.logs.cells.zones import zone_offsets
from learn_to_admit.logs.tables.table import Table
from learn_to_admit.model.stationary import Floats

NOT_A_TIME = "is not a time like the others, nor a date like 2024-01-31 17:45:00"
BATCH = 100_000  # cells that are taken apart at a time, to save memory
ISO = re.compile(r"\d{4}-\d\d-\d\d")
CLOCK_FIRST = re.compile(
    r"(.*?)(\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?),? (\d{4}|\d+[-/.]\w+[-/.]\d+)"
)
DOTTED = re.compile(r"(\d\d?)\.(\d\d)\.(\d\d)")
HALF = r"\s*(?:([AaPp])\.?\s?[Mm]\.?)?\s*"
PARTS = re.compile(  # the day, and the rest from where the clock begins
    r"([^:]{6,40}?)[\sT,_:]+(\d+[:h]\d\d.*|\d\d?\.\d\d?(?:\.\d\d(?:[.,]\d+)?)?(?![\d.]).*)"
)
CLOCK = re.compile(
    rf"(\d{{1,6}})[:.h]([0-5]\d|(?<=\.)[0-5](?![\d.]))(?:[:.]([0-5]\d(?:[.,]\d+)?))?{HALF}"
    r"((?:[-+]|[^\W\d])\S{0,11})?"  # the zone
)


@dataclass(frozen=True)
class Stamps:
    """`clock` is in seconds from midnight, or from 1970 if `whole`. NaN stands for none."""

    clock: Floats
    offset: Floats  # of the zone
    days: list[str]  # as spelled, each once; "" where a clock stands alone
    day: Integers  # which of them each row has
    whole: bool = False

    @classmethod
    def undated(cls, clock: Floats, offset: Floats | None = None, whole: bool = False) -> "Stamps":
        offset = np.full(len(clock), np.nan) if offset is None else offset
        return cls(clock, offset, [""], np.zeros(len(clock), np.int64), whole)

    @property
    def is_dated(self) -> bool:
        return self.whole or any(self.days)


def read_stamps(table: Table, role: str, time_zone: str | None) -> Stamps:
    filled = table.filled(role)
    cells = table.written(role)
    clock, offset = np.full((2, len(table)), np.nan)
    if len(cells) and (iso := _iso(cells)):
        clock[filled], offset[filled] = iso
        return Stamps.undated(clock, offset, whole=True)
    dotted_days = _are_dotted_days(list(dict.fromkeys(cells[:BATCH])))
    days, zones = {"": 0}, dict[str, int]()  # each with its number
    day, zone = np.zeros((2, len(table)), np.int64)
    rows = np.flatnonzero(filled)
    read_clock = lru_cache(BATCH)(_clock)
    for start in range(0, len(rows), BATCH):
        distinct, codes = coded(cells[start : start + BATCH].tolist())
        parts = [_parts(cell, dotted_days) for cell in distinct]
        readings = [read_clock(rest) for _, rest in parts]
        here = rows[start : start + BATCH]
        day[here] = np.array([days.setdefault(name, len(days)) for name, _ in parts])[codes]
        zone[here] = np.array([zones.setdefault(name, len(zones)) for _, name in readings])[codes]
        clock[here] = np.array([seconds for seconds, _ in readings])[codes]
    offset[filled] = zone_offsets(list(zones), time_zone)[zone[filled]]
    advice = "name the place with --time-zone, or write an offset like +02:00"
    table.reject(role, np.isinf(offset), f"ends in an unknown zone; {advice}")
    if any(days):
        clock[(day == 0) | (clock >= 25 * 3600)] = np.nan
    table.reject(role, filled & np.isnan(clock), NOT_A_TIME)
    return Stamps(np.where(np.isinf(offset), np.nan, clock), offset, list(days), day)


def _iso(cells: Cells) -> tuple[Floats, Floats] | None:
    """Seconds from 1970 on the wall clock, and each zone's offset (NaN where none is given)."""
    try:
        if all(map(ISO.match, cells)):
            with warnings.catch_warnings(action="error"):  # which NumPy gives for a zone
                micro = np.array(cells.tolist(), "datetime64[us]").astype(np.int64)
            return micro // 10**6 + micro % 10**6 / 1e6, np.full(len(cells), np.nan)
    except (ValueError, Warning):
        pass
    if re.search(r"[ T]\d\d\.\d", cells[0]):  # Python takes 09.05 for 9 hours and 0.05 seconds
        return None
    try:
        both = np.fromiter(map(_iso_with_zone, cells), (float, 2), len(cells))
    except ValueError:
        return None
    return both[:, 0], both[:, 1]


def _iso_with_zone(cell: str) -> tuple[float, float]:
    stamp = datetime.fromisoformat(cell)
    if (shift := stamp.utcoffset()) is None:
        return (stamp - EPOCH).total_seconds(), np.nan
    return stamp.timestamp() + shift.total_seconds(), shift.total_seconds()


def _are_dotted_days(cells: list[str]) -> bool:
    """09.03.25 may be a day or a clock, but years change seldom, and there are only 12 months."""
    found = [match for match in map(DOTTED.fullmatch, cells[:1000]) if match]
    if any(int(match[1]) > 24 for match in found):
        return 2 * sum(is_date(match[0]) for match in found) > len(found)
    return len({match[3] for match in found}) < 3 and all(is_date(match[0]) for match in found)


def _parts(cell: str, dotted_days: bool) -> tuple[str, str]:
    if match := CLOCK_FIRST.fullmatch(cell):  # or between the day and the year, as C writes it
        return match[1] + match[3], match[2]
    if match := PARTS.fullmatch(cell):
        return match[1], match[2]
    if CLOCK.fullmatch(cell) and not (dotted_days and DOTTED.fullmatch(cell)):
        return "", cell
    # Spreadsheets leave the clock out at midnight.
    return (cell, "0:00") if len(cell) > 5 and ":" not in cell else ("", "")


def _clock(text: str) -> tuple[float, str]:
    """Seconds from midnight, and the zone."""
    if not (match := CLOCK.fullmatch(text)):
        return np.nan, ""
    hours, minutes, seconds, half, zone = match.groups("")
    hour = int(hours)
    if half:
        if hour > 12:
            return np.nan, ""
        hour = hour % 12 + 12 * (half in "Pp")
    # A spreadsheet takes 8.10 for a number, and drops its zero.
    minute = int(minutes.ljust(2, "0"))
    return 3600 * hour + 60 * minute + float(seconds.replace(",", ".") or 0), zone
