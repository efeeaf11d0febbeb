"""Time zones, as a log spells them and as the user names one."""

import re
from datetime import timedelta
from zoneinfo import ZoneInfo

import numpy as np

from learn_to_admit.logs.cells.days import EPOCH
from learn_to_admit.logs.tables.table import Table
from learn_to_admit.model.stationary import Floats

OFFSET = re.compile(r"(?:UTC|GMT)?([-+])(\d\d?):?([0-5]\d)?")
ZONE_HOURS = {
    **{"Z": 0, "UTC": 0, "GMT": 0, "BST": 1, "WET": 0, "WEST": 1},
    **{"CET": 1, "CEST": 2, "EET": 2, "EEST": 3},
    **{"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7},
}
STEP = 900  # seconds; clocks change only on a quarter of an hour


def zone_offsets(zones: list[str]) -> Floats:
    """In seconds: NaN for no zone, and infinite for an unknown one."""
    offsets = dict.fromkeys(zones, np.nan)
    for zone in filter(None, list(offsets)):
        if match := OFFSET.fullmatch(zone):
            sign, hours, minutes = match.groups("0")
            offsets[zone] = int(f"{sign}1") * (3600 * int(hours) + 60 * int(minutes))
        elif zone.upper() in ZONE_HOURS:
            offsets[zone] = 3600 * ZONE_HOURS[zone.upper()]
        else:  # one zone throughout changes no gap
            offsets[zone] = 0 if len(offsets) == 1 and zone.isalpha() and zone.isupper() else np.inf
    return np.array([offsets[zone] for zone in zones], dtype=float)


def local_offsets(
    table: Table, role: str, wall: Floats, zone: ZoneInfo, earlier: Floats | None
) -> Floats:
    """An hour that the clocks repeat is its first pass, until time would run back.

    That is judged against the `earlier` time of the same row, or else against the row before.
    """
    steps, which = np.unique(np.nan_to_num(wall) // STEP, return_inverse=True)
    stamps = [EPOCH + timedelta(seconds=STEP * step) for step in steps.tolist()]
    first, second = (
        np.array([zone.utcoffset(stamp.replace(fold=fold)) for stamp in stamps], "m8[s]").astype(
            float
        )[which]
        for fold in (0, 1)
    )
    table.reject(role, first < second, f"never came in {zone.key}, whose clocks skipped it")
    if earlier is not None:
        return np.where(wall - first < earlier, second, first)
    step = -1 if wall[0] > wall[-1] else 1
    for row in np.flatnonzero(first > second)[::step]:
        last = row - step
        if 0 <= last < len(wall) and 0 < wall[last] - first[last] - wall[row] + first[row] < 3600:
            first[row] = second[row]
    return np.asarray(first)
