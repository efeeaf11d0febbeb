"""The arrival rate, over the time in which jobs could arrive."""

import math
from typing import NamedTuple

import numpy as np

from learn_to_admit.checked import LARGEST, SMALLEST
from learn_to_admit.errors import InputError
from learn_to_admit.logs.arrays import Mask
from learn_to_admit.logs.notes import Notes
from learn_to_admit.logs.rates.clock import Clock
from learn_to_admit.logs.records import Log
from learn_to_admit.logs.settings import SECONDS
from learn_to_admit.model.stationary import Floats

CLOSED_BY_CHANCE = 1e-6  # that Poisson arrivals would all miss so long a part of the day
SHORTEST_CLOSING = 1 / 12  # of a day
BUSY_DAY = 5  # arrivals, with which a day that has none was a holiday
LULL_EVIDENCE = 11  # ln of a likelihood ratio
LARGE_SHARE = 0.05  # of the whole log's time


class Arrivals(NamedTuple):
    rate: float
    busy_rate: float  # outside any lulls
    open_time: Floats  # of each gap


def arrivals_of(log: Log, counted: Mask, notes: Notes) -> Arrivals:
    """From the `counted` gaps."""
    open_time = _open_time(log, notes)
    gaps = open_time[counted]
    if not gaps.any():
        cause = "every gap is left out" if log.looks.elapsed.any() else "all its times are equal"
        raise InputError(f"no time passes in the log, because {cause}")
    if not SMALLEST <= gaps.mean() <= LARGEST:
        raise InputError(
            f"the mean time between arrivals is {gaps.mean():g}, outside the limits of "
            f"{SMALLEST:g} and {LARGEST:g}; write the times in another unit"
        )
    rate = busy_rate = float(1 / gaps.mean())
    if lulls := _lulls(gaps, Clock.of(log.looks).tick):
        busy_rate, shortest = lulls
        longest = int((open_time * counted).argmax())
        notes.add(
            f"Arrivals are not steady. {(gaps > shortest).sum():,} gap(s) are too long for chance, "
            f"up to the {log.span(log.looks.elapsed[longest])} before {log.end_of(longest)}, "
            f"which lowers the arrival rate from about {busy_rate:.3g} to {rate:.3g}. If the "
            f"system was closed or its log was off, give --max-gap {shortest:.3g}."
        )
    return Arrivals(rate, busy_rate, open_time)


def _open_time(log: Log, notes: Notes) -> Floats:
    """Each gap without the hours at which no job ever comes, and without whole days of none."""
    looks, elapsed = log.looks, log.looks.elapsed
    if not log.time_unit or not elapsed.any():
        return elapsed
    day = SECONDS["day"] / SECONDS[log.time_unit]
    phases = np.unique(looks.time / day % 1)
    pauses = np.diff(phases, append=phases[0] + 1)
    closed, count = pauses.max(), len(phases)
    if closed < max(SHORTEST_CLOSING, 2 * elapsed[elapsed > 0].min() / day):
        return elapsed
    if count * (1 - closed) ** (count - 1) > CLOSED_BY_CHANCE:
        return elapsed
    nights = np.diff(np.floor(looks.time / day - phases[pauses.argmax()] - closed / 2))
    if not nights[looks.watched].any():
        return elapsed
    closed -= 2 * (1 - closed) / (count - 1)  # the first and last arrivals lie within the hours
    holidays = (nights - 1).clip(0) * (count >= BUSY_DAY * (np.count_nonzero(nights) + 1))
    also = f", and on {holidays.sum():,.0f} day(s) with no arrival" if holidays.any() else ""
    notes.add(
        f"Nothing ever arrives in {24 * closed:.1f} hours of the day, so the system was taken to "
        f"be closed then{also}. The arrival rate is that of the open hours."
    )
    return np.asarray((elapsed - day * (nights * closed + holidays * (1 - closed))).clip(0))


def _lulls(gaps: Floats, tick: float) -> tuple[float, float] | None:
    """The rate in the shorter gaps, and the length past which the rest are of another kind.

    That is the cut at which one exponential law for the excess fits worst.
    """
    ordered, count = np.sort(gaps), len(gaps)
    short = np.arange(1, count)
    cut, total = ordered[:-1] + tick / 2, ordered.sum()
    within = ordered.cumsum()[:-1] + (count - short) * cut
    usable = (2 * short >= count) & (cut > 3 * tick) & (cut < ordered[1:])
    usable &= within / short < (1 - LARGE_SHARE) * total / count
    if not usable.any():
        return None
    short, cut, within = short[usable], cut[usable], within[usable]
    long = count - short
    evidence = count * math.log(total / count) - short * np.log(within / short)
    evidence -= long * np.log((total - within) / long)
    best = evidence.argmax()
    if evidence[best] < LULL_EVIDENCE:
        return None
    rate = float(short[best] / within[best])
    # --max-gap should not cut into ordinary gaps.
    return rate, float(min(max(1.5 * cut[best], 8 / rate), (cut[best] + ordered[-1]) / 2))
