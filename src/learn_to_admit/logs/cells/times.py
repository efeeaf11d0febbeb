"""A log's columns of times, read together and put on one scale."""

import re
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from learn_to_admit.errors import InputError
from learn_to_admit.logs.arrays import Cells, coded
from learn_to_admit.logs.cells import clocks, dates
from learn_to_admit.logs.cells.dates import DAY, is_date, read_midnights
from learn_to_admit.logs.cells.numerals import holds_numbers, read_numbers
from learn_to_admit.logs.cells.stamps import NOT_A_TIME, Stamps, read_stamps
from learn_to_admit.logs.cells.zones import clock_change_hint, on_one_clock
from learn_to_admit.logs.settings import SECONDS, Settings
from learn_to_admit.logs.tables.columns import MOMENTS
from learn_to_admit.logs.tables.headings import unit_of
from learn_to_admit.logs.tables.table import MISSING, Table
from learn_to_admit.logs.wording import Notes
from learn_to_admit.model.stationary import Floats

DEFAULT_UNIT = "hour"
DATES_AS_NUMBERS = {  # from about 2000 to 2050
    "day": ("a spreadsheet's dates", 36_500, 55_000),
    "second": ("Unix time", 9.5e8, 2.5e9),
    "millisecond": ("Unix time", 9.5e11, 2.5e12),
    "microsecond": ("Unix time", 9.5e14, 2.5e15),
    "nanosecond": ("Unix time", 9.5e17, 2.5e18),
}
SURELY_CLOCKS, PERHAPS_CLOCKS = 1e-4, 0.02  # chances that plain numbers would look so
PADDED = re.compile(r"0\d(\d\d|[.,]\d\d|\d{4})")


@dataclass(frozen=True)
class Times:
    """The columns by role, with NaN where a row has none. They stay in the log's `own` unit, in
    which sums are exact, until they are `scaled` to the user's."""

    columns: dict[str, Floats]
    own: str | None
    unit: str | None
    are_numbers: bool
    is_universal: bool = False  # and not on the log's own clock

    def spelled(self, time: float) -> str:
        """In one notation for all logs, which shows how the log's own was understood."""
        if self.are_numbers:
            return f"{time:.15g}"
        day, clock = str(np.datetime64(round(1000 * time), "ms")).removesuffix(".000").split("T")
        shown = clock if 0 <= time < 365 * DAY else f"{day} {clock}"  # or it had no date
        return shown + " UTC" * self.is_universal

    def scaled(self, times: Floats) -> Floats:
        return times / (SECONDS[self.unit] / SECONDS[self.own]) if self.own and self.unit else times


def read_times(table: Table, settings: Settings, notes: Notes) -> Times:
    roles = [role for role in MOMENTS if role in table.cells]
    may_be_dates = settings.time_format in (None, "date")
    if may_be_dates:
        table = dates.spelled_out(table, roles, notes)
    first = table.written(roles[0])
    are_days = may_be_dates and dates.are_days(first)
    if are_days or not all(holds_numbers(table, role) for role in roles):
        stamps = {role: read_stamps(table, role, settings.time_zone) for role in roles}
    else:
        numbers = {role: read_numbers(table, role, settings, notes) for role in roles}
        if not (spelling := _clock_spelling(table, numbers, first, settings, notes)):
            return _plain_times(table, numbers, settings, notes)
        stamps = {r: Stamps.undated(clocks.clock_seconds(n, spelling)) for r, n in numbers.items()}
        for role in roles:
            unread = np.isnan(stamps[role].clock) & (numbers[role] >= 0)
            table.reject(role, unread, f"is not a clock in {spelling}")
    walls = _wall_times(table, stamps, settings, notes)
    times = _universal(table, walls, stamps, settings, notes)
    unit = settings.time_unit or DEFAULT_UNIT
    return Times(times, "second", unit, are_numbers=False, is_universal=times is not walls)


def _clock_spelling(
    table: Table, numbers: dict[str, Floats], cells: Cells, settings: Settings, notes: Notes
) -> str | None:
    """08.05 and 0805 are numbers too, but then an hour would have a hundred minutes."""
    if settings.time_format in ("number", "date") or table.unit:
        return None
    every = np.concatenate(list(numbers.values()))
    if settings.time_format == "clock":
        usual = np.nanmedian(every[every > 0]) if (every > 0).any() else 0
        return "hours.minutes" if usual < 25 else "HHMM" if usual < 2500 else "HHMMSS"
    if not (found := clocks.clock_spelling(every)):
        return None
    spelling, chance = found
    if chance < SURELY_CLOCKS or any(map(PADDED.fullmatch, cells)):
        notes.add(
            f"Read times like {cells[-1]} as a clock in {spelling}, since no minute is above 59. "
            "If they are plain numbers, give --time-format number."
        )
        return spelling
    if chance < PERHAPS_CLOCKS:
        notes.add(
            f"Read times like {cells[-1]} as plain numbers, but they may be a clock in {spelling}. "
            "Give --time-format clock or --time-format number.",
            doubt=True,
        )
    return None


def _plain_times(
    table: Table, numbers: dict[str, Floats], settings: Settings, notes: Notes
) -> Times:
    role, first = next(iter(numbers.items()))
    stated = table.unit or unit_of(table.headings[role])
    own = stated or settings.time_unit
    dates_unit = _unit_as_dates(first)
    if dates_unit and dates_unit != own and settings.time_format is None:
        notes.add(
            f"The times look like {DATES_AS_NUMBERS[dates_unit][0]}, but were read as plain "
            f"numbers, so rates and --cost are per {own or dates_unit}. If they are dates, give "
            "--time-format date, and those are then per --time-unit, or per hour. If they are "
            "plain numbers, give --time-format number.",
            doubt=bool(own) and not stated,  # the unit that was given contradicts the times
        )
    for times in list(numbers.values())[1:]:  # −1 and 0 are how many programs write "never"
        times[np.isin(times, (-1, 0)) & (times < first)] = np.nan
    if settings.time_format == "date":
        if not dates_unit:
            reason = "the times are neither a spreadsheet's dates nor Unix time, from 2000 to 2050"
            raise InputError(f"--time-format date: {reason}")
        seconds = {role: times * SECONDS[dates_unit] for role, times in numbers.items()}
        return Times(seconds, "second", settings.time_unit or DEFAULT_UNIT, are_numbers=False)
    if "date" in table.cells and _restarts_daily(table, first):
        if not own:
            raise InputError("the times start again on each date, so --time-unit must name theirs")
        midnights = _date_column(table, "date", settings, notes) / SECONDS[own]
        numbers = {role: times + midnights for role, times in numbers.items()}
    return Times(numbers, own, settings.time_unit or own, are_numbers=True)


def _unit_as_dates(times: Floats) -> str | None:
    """The unit in which these numbers would all be dates of our day, if there is one."""
    known = times[~np.isnan(times)]
    for unit, (_, low, high) in DATES_AS_NUMBERS.items():
        if len(known) and low < known.min() and known.max() < high:
            return unit
    return None


def _restarts_daily(table: Table, times: Floats) -> bool:
    days, codes = coded(table.cells["date"])
    if len(days) < 2 or not MISSING.isdisjoint(days):
        return False
    lows, highs = np.full(len(days), np.inf), np.full(len(days), -np.inf)
    np.fmin.at(lows, codes, times)
    np.fmax.at(highs, codes, times)
    return bool((highs - lows).clip(0).sum() > 1.2 * (highs.max() - lows.min()))


def _wall_times(
    table: Table, stamps: dict[str, Stamps], settings: Settings, notes: Notes
) -> dict[str, Floats]:
    """Seconds from 1970 on the local clock."""
    walls = _dated(table, {r: s for r, s in stamps.items() if s.is_dated}, settings)
    alone = _clocks_alone({r: s.clock for r, s in stamps.items() if not s.is_dated}, notes)
    first = next(iter(stamps))
    if first not in alone:
        midnights = walls[first] // DAY * DAY
    elif "date" in table.cells:
        midnights = _date_column(table, "date", settings, notes)
    elif walls:
        reason = "has no date, but other times have; name the column of dates with --date-column"
        raise table.fault(first, 0, reason)
    else:
        midnights = DAY * _days_by_order(alone[first], notes)
    earlier = np.full(len(table), np.nan)
    for role in stamps:
        if role in alone and f"{role}_date" in table.cells:
            walls[role] = alone[role] + _date_column(table, f"{role}_date", settings, notes)
        elif role in alone:
            walls[role] = midnights + alone[role]
            if role != first and not (alone[role] > DAY).any():  # or it counts elapsed hours
                later, overnight = clocks.following(alone[role], earlier)
                walls[role] = np.where(np.isnan(earlier), walls[role], later)
                if overnight.any():
                    notes.add(
                        f"Took {table.headings[role]!r} to be past midnight in {overnight.sum():,} "
                        f"row(s), first on {table.place(int(overnight.argmax()))}."
                    )
        earlier = np.where(np.isnan(walls[role]), earlier, walls[role])
    return {role: walls[role] for role in stamps}


def _dated(table: Table, stamps: dict[str, Stamps], settings: Settings) -> dict[str, Floats]:
    days = list(dict.fromkeys(day for each in stamps.values() for day in each.days if day))
    midnight = dict(zip(days, read_midnights(days, settings.date_order), strict=True)) | {"": 0}
    walls = {}
    for role, each in stamps.items():
        walls[role] = each.clock + np.array([midnight[day] for day in each.days])[each.day]
        if (unread := np.isnan(walls[role]) & ~np.isnan(each.clock)).any():
            table.reject(role, unread, _why_no_date(each.days[each.day[unread.argmax()]]))
    return walls


def _why_no_date(day: str) -> str:
    other_order = "has its day and month in another order; see --date-order"
    return other_order if is_date(day) else NOT_A_TIME


def _clocks_alone(alone: dict[str, Floats], notes: Notes) -> dict[str, Floats]:
    for role, never in clocks.placeholders(alone).items():
        if never.any():
            alone[role] = np.where(never, np.nan, alone[role])
            name = "arrival" if role == "time" else role
            notes.add(f"Took 0:00:00 to mean that there was no {name} in {never.sum():,} row(s).")
    if alone and (cut := clocks.afternoon(list(alone.values()))):
        notes.add(
            f"Took the clock for one of 12 hours, on which 1 to {cut // 3600:g} is after noon."
        )
        return {role: clock + DAY / 2 * (clock < cut) for role, clock in alone.items()}
    return alone


def _days_by_order(clock: Floats, notes: Notes) -> Floats:
    days = np.zeros(len(clock)) if (clock > DAY).any() else clocks.day_numbers(clock)
    span = "one day"
    if days.any():
        span = (
            f"{np.ptp(days) + 1:.0f} days in a row, since the clock starts again. If the dates "
            "have a column, name it with --date-column"
        )
    notes.add(f"The times have no date, so were read as hours:minutes[:seconds] of {span}.")
    return days


def _date_column(table: Table, role: str, settings: Settings, notes: Notes) -> Floats:
    """Each row's midnight. The row's own date may be written only where it changes."""
    filled = table.filled(role)
    rows = np.arange(len(table))
    if role == "date" and not filled.all():
        notes.add(f"Gave {(~filled).sum():,} row(s) with no date the date of the row above.")
        rows = np.maximum.accumulate(np.where(filled, rows, 0))
    cells, codes = coded(table.cells[role])
    days = [re.sub(r"[ T]+\d\d?:\d\d.*", "", cell) for cell in cells]
    midnights = read_midnights(days, settings.date_order)[codes][rows]
    if role == "date" and np.isnan(midnights).all() and filled.any():
        notes.add(f"{table.headings[role]!r} holds no dates, so each change in it begins a day.")
        changes = np.cumsum(np.diff(codes[rows], prepend=0) != 0)
        return np.asarray(DAY * (changes if changes[-1] < len(table) / 4 else codes[rows]), float)
    if (unread := np.isnan(midnights) & (filled | (role == "date"))).any():
        table.reject(role, unread, _why_no_date(days[codes[rows[unread.argmax()]]]))
    return np.asarray(midnights)


def _universal(
    table: Table,
    walls: dict[str, Floats],
    stamps: dict[str, Stamps],
    settings: Settings,
    notes: Notes,
) -> dict[str, Floats]:
    offsets = {role: each.offset for role, each in stamps.items()}
    if settings.time_zone:
        return on_one_clock(table, walls, offsets, ZoneInfo(settings.time_zone), notes)
    if all(np.isnan(offset).all() for offset in offsets.values()):
        clock_change_hint(table, walls, notes)
        return walls
    for role, wall in walls.items():
        reason = "has no zone, but others have; give its zone with --time-zone"
        table.reject(role, np.isnan(offsets[role]) & ~np.isnan(wall), reason)
    return {role: wall - np.nan_to_num(offsets[role]) for role, wall in walls.items()}
