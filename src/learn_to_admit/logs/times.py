"""The column of times: numbers, dates with or without zones, or readings of a clock."""

import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from learn_to_admit.logs.days import EPOCH, NOT_A_TIME, read_midnights
from learn_to_admit.logs.numerals import is_number, read_numbers
from learn_to_admit.logs.settings import SECONDS, Settings
from learn_to_admit.logs.table import Table, first_true
from learn_to_admit.model.stationary import Floats

DEFAULT_UNIT = "hour"
DATES_AS_NUMBERS = {  # from about 2000 to 2050
    "day": ("a spreadsheet's dates", 36_500, 55_000),
    "second": ("Unix time", 9.5e8, 2.5e9),
    "millisecond": ("Unix time", 9.5e11, 2.5e12),
    "microsecond": ("Unix time", 9.5e14, 2.5e15),
    "nanosecond": ("Unix time", 9.5e17, 2.5e18),
}
COMPACT = re.compile(r"(19|20)\d{10}(\d\d([.,]\d+)?)?")
CLOCK_ALONE = re.compile(r"\d\d?:\d\d")
STAMP = re.compile(
    r"(?:([^:]{6,40}?)[\sT,_:]+)??"  # the day
    r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?"
    r"\s*(?:([AaPp])\.?[Mm]\.?)?\s*(\S{0,12})"  # the half of the day, and the zone
)
OFFSET = re.compile(r"(?:UTC|GMT)?([-+])(\d\d?):?([0-5]\d)?")
ZONE_HOURS = {
    **{"Z": 0, "UTC": 0, "GMT": 0, "BST": 1, "WET": 0, "WEST": 1},
    **{"CET": 1, "CEST": 2, "EET": 2, "EEST": 3},
    **{"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7},
}


def with_dates(table: Table) -> Table:
    """Put a column of dates in front of times that have none."""
    times = table.cells["time"]
    if "date" not in table.cells or not CLOCK_ALONE.match(times[0]):
        return table
    days = (day.removesuffix(" 00:00:00") for day in table.cells["date"])
    joined = [f"{day} {time}" for day, time in zip(days, times, strict=True)]
    return replace(table, cells=table.cells | {"time": joined})


def read_times(table: Table, settings: Settings, notes: list[str]) -> tuple[Floats, str | None]:
    """The times, counted from the earliest, and their unit if it is known."""
    cells = table.cells["time"]
    stamps = _compact_stamps(cells)
    sample = cells[:: 1 + len(cells) // 9]  # a vote, so that one bad cell gets the blame itself
    if not stamps and 2 * sum(map(is_number, sample)) >= len(sample):
        return _numeric_times(table, settings, notes), settings.time_unit
    clock, offsets = stamps or _iso_stamps(cells) or _spelled_stamps(table, settings, notes)
    zoned = ~np.isnan(offsets)
    if settings.time_zone:
        local = _local_offsets(table, clock, ZoneInfo(settings.time_zone))
        offsets = np.where(zoned, offsets, local)
    elif zoned.any() and not zoned.all():
        reason = "has no zone, but others have; give its zone with --time-zone"
        raise table.fault("time", int(zoned.argmin()), reason)
    seconds = clock - np.nan_to_num(offsets)
    unit = settings.time_unit or DEFAULT_UNIT
    return (seconds - seconds.min()) / SECONDS[unit], unit


def _numeric_times(table: Table, settings: Settings, notes: list[str]) -> Floats:
    times = read_numbers(table, "time", settings, notes)
    for unit, (kind, low, high) in DATES_AS_NUMBERS.items():
        if unit != settings.time_unit and low < times.min() and times.max() < high:
            notes.append(f"The times look like {kind}. If they are, give --time-unit {unit}.")
    return np.asarray(times - times.min())


def _compact_stamps(cells: list[str]) -> tuple[Floats, Floats] | None:
    """20240131174500 is a date, and as a number would give wrong gaps."""
    if not all(map(COMPACT.fullmatch, cells)):
        return None
    return _iso_stamps([f"{cell[:8]}T{cell[8:]}" for cell in cells])


def _iso_stamps(cells: list[str]) -> tuple[Floats, Floats] | None:
    """Seconds from 1970 on the wall clock, and each zone's offset (NaN where none is given)."""
    try:
        stamps = [datetime.fromisoformat(cell) for cell in cells]
    except ValueError:
        return None
    offsets = np.array(
        [
            np.nan if (shift := stamp.utcoffset()) is None else shift.total_seconds()
            for stamp in stamps
        ]
    )
    utc_epoch = EPOCH.replace(tzinfo=UTC)
    seconds = [(stamp - (utc_epoch if stamp.tzinfo else EPOCH)).total_seconds() for stamp in stamps]
    return np.array(seconds) + np.nan_to_num(offsets), offsets


def _spelled_stamps(table: Table, settings: Settings, notes: list[str]) -> tuple[Floats, Floats]:
    days, clocks, zones = [], [], []
    for row, cell in enumerate(table.cells["time"]):
        # Spreadsheets leave the clock out at midnight.
        match = STAMP.fullmatch(cell if ":" in cell else f"{cell} 0:00")
        if not match:
            raise table.fault("time", row, NOT_A_TIME)
        day, hours, minutes, seconds, half, zone = match.groups("")
        hour = int(hours)
        if hour > (12 if half else 24) and (day or half):
            raise table.fault("time", row, NOT_A_TIME)
        if half:
            hour = hour % 12 + 12 * (half in "Pp")
        days.append(day)
        clocks.append(3600 * hour + 60 * int(minutes) + float(seconds.replace(",", ".") or 0))
        zones.append(zone)
    if any(days):
        midnights = read_midnights(table, days, settings.date_order)
    else:
        midnights = np.zeros(len(days))
        notes.append("The times have no date, so were read as hours:minutes[:seconds] of one day.")
    return midnights + clocks, _offsets(table, zones)


def _offsets(table: Table, zones: list[str]) -> Floats:
    offsets = dict.fromkeys(zones, np.nan)
    for zone in filter(None, list(offsets)):
        if match := OFFSET.fullmatch(zone):
            sign, hours, minutes = match.groups("0")
            offsets[zone] = int(f"{sign}1") * (3600 * int(hours) + 60 * int(minutes))
        elif zone.upper() in ZONE_HOURS:
            offsets[zone] = 3600 * ZONE_HOURS[zone.upper()]
        elif len(offsets) == 1 and zone.isalpha() and zone.isupper():
            offsets[zone] = 0  # one zone throughout changes no gap
        else:
            reason = "ends in an unknown zone; write it as an offset like +02:00"
            raise table.fault("time", zones.index(zone), reason)
    return np.array([offsets[zone] for zone in zones], dtype=float)


def _local_offsets(table: Table, clock: Floats, zone: ZoneInfo) -> Floats:
    """An hour that the clocks repeat is its first pass, until the log's time would run back."""
    minutes, which = np.unique(clock // 60, return_inverse=True)
    stamps = [EPOCH + timedelta(minutes=minute) for minute in minutes.tolist()]
    first, second = (
        np.array([_offset(zone, stamp.replace(fold=fold)) for stamp in stamps])[which]
        for fold in (0, 1)
    )
    if (row := first_true(first < second)) is not None:
        raise table.fault("time", row, f"never came in {zone.key}, whose clocks skipped it")
    step = 1 if clock[0] <= clock[-1] else -1
    for row in np.flatnonzero(first > second)[::step]:
        earlier = row - step
        if 0 <= earlier < len(clock) and clock[row] - first[row] < clock[earlier] - first[earlier]:
            first[row] = second[row]
    return first


def _offset(zone: ZoneInfo, stamp: datetime) -> float:
    return (zone.utcoffset(stamp) or timedelta()).total_seconds()
