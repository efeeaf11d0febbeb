"""Clocks that stand without a date: which numbers are clocks, and which day each falls on."""

import numpy as np

from learn_to_admit.logs.arrays import Mask
from learn_to_admit.logs.cells.dates import DAY
from learn_to_admit.model.stationary import Floats

HOUR = 3600
# Spellings, as the factor that makes a whole number and the seconds in its last two digits.
SPELLINGS = {"hours.minutes": (100, 60), "HHMM": (1, 60), "HHMMSS": (1, 1)}


def clock_spelling(numbers: Floats) -> tuple[str, float] | None:
    """How the numbers could be clocks, and the chance that plain ones would all avoid 60 to 99."""
    values = np.unique(numbers[numbers > 0])
    if not len(values) or values[-1] > 240_000:
        return None
    name = "hours.minutes" if values[-1] < 24.6 else "HHMM" if values[-1] < 2460 else "HHMMSS"
    if np.isnan(seconds := clock_seconds(values, name)).any():
        return None
    digits = np.round(values * SPELLINGS[name][0]).astype(np.int64)
    if len(values) < 2 or not (digits % 25).any():  # halves and quarters avoid them too
        return name, 1.0
    allowed = np.ptp(seconds) / SPELLINGS[name][1] / np.ptp(digits)
    return name, float(allowed ** (len(values) - 2))


def clock_seconds(numbers: Floats, spelling: str) -> Floats:
    """NaN for a number that is no such clock."""
    factor, step = SPELLINGS[spelling]
    digits = np.round(numbers * factor)
    high, middle, low = digits // 10_000, digits // 100 % 100, digits % 100
    valid = (np.abs(digits - numbers * factor) < 1e-6) & (digits >= 0) & (low < 60) & (middle < 60)
    return np.where(valid, step * (3600 * high + 60 * middle + low), np.nan)


def placeholders(clocks: dict[str, Floats]) -> dict[str, Mask]:
    """Where 0:00:00 means "never": if it is far the commonest reading, or both start and end."""
    zeros = {role: clock == 0 for role, clock in clocks.items()}
    found = {}
    for role, clock in clocks.items():
        commonest = np.unique(clock[clock > 0], return_counts=True)[1].max(initial=0)
        stands_out = len(clocks) > 1 and 0 < 3 * commonest < zeros[role].sum() - 2
        found[role] = zeros[role] & stands_out
    if "start" in zeros and "departure" in zeros:
        both = zeros["start"] & zeros["departure"] & ~zeros.get("time", np.False_)
        start, end = clocks["start"], clocks["departure"]
        longest = (end - start)[(start > 0) & (end > 0)].max(initial=0)
        at_midnight = (end - start) % DAY <= longest  # a service that did begin or end then
        for role in ("start", "departure"):
            found[role] = both | (found[role] & ~at_midnight)
    return found


def afternoon(clocks: list[Floats]) -> float:
    """On a 12-hour clock with no AM or PM, the readings below this are after noon. Else 0."""
    every = np.concatenate(clocks)
    hours = set((every[~np.isnan(every)] // HOUR).tolist())
    if not {12, 1} <= hours <= set(range(1, 13)):
        return 0
    unused = min(set(range(2, 12)) - hours, default=0)
    return unused * HOUR if clocks[0][0] > unused * HOUR else 0


def day_numbers(clock: Floats) -> Floats:
    """In rows that are mostly in order, a long step against it begins another day."""
    known = np.flatnonzero(~np.isnan(clock))
    days, steps = np.zeros(len(clock)), np.diff(clock[known])
    if not steps.any():
        return days
    ups, downs = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if min(ups, downs) < 0.3 * (ups + downs):
        steps *= (direction := 1 if ups > downs else -1)
        turns = steps < -np.ptp(clock[known]) / 2
        # Rows in order of departure may step back over midnight again.
        returns = (steps > 0.9 * DAY) & turns.any()
        days[known[1:]] = direction * np.cumsum(turns.astype(int) - returns)
        return days[known[np.maximum(np.searchsorted(known, np.arange(len(days)), "right") - 1, 0)]]
    readings = np.unique(clock[known])
    pauses = np.diff(readings)
    if pauses.max() > DAY / 2:  # one night's rows, in any order
        days += clock <= readings[pauses.argmax()]
    return days


def following(clock: Floats, earlier: Floats) -> tuple[Floats, Mask]:
    """Put each clock on the day of an earlier time, or on the next if it ran past midnight."""
    ahead = clock - earlier % DAY
    # Otherwise an end that was logged a second before its start would be a day's service.
    longest = max(DAY / 2, 2 * np.nanmax(ahead, initial=0))
    overnight = (ahead < 0) & (ahead + DAY < longest)
    return earlier + ahead + DAY * overnight, overnight
