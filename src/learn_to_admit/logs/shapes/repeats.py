"""Rows that a log holds twice, as when two exports overlap, where no id tells jobs apart."""

import numpy as np
from scipy.special import bdtrc

from learn_to_admit.logs.arrays import Integers
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.tables.table import Table
from learn_to_admit.logs.wording import Notes
from learn_to_admit.model.stationary import Floats

SLIGHT = 0.01  # a share of the rows that is too small to withhold a verdict
BY_CHANCE = 1e-3
MOST_PAIRS = 2**31 - 1  # that SciPy can count


def check_repeats(
    table: Table, rows: Integers, time: Floats, value: Floats, settings: Settings, notes: Notes
) -> None:
    """Are more rows the same than a coarse clock explains?

    Of the `rows`, oldest first, two of one `time` should share their `value` about as often as
    other neighbours do.
    """
    if settings.repeated_rows or "id" in table.cells:
        return
    tied = np.diff(time) == 0
    suspects = np.zeros(len(table), bool)
    suspects[rows[1:][tied]] = suspects[rows[:-1][tied]] = True
    if not (found := np.flatnonzero(suspects)[table.only(suspects).repeats()]).size:
        return
    crowds = np.unique(time, return_counts=True)[1]
    pairs = max(int((crowds * (crowds - 1) // 2).sum()), len(found))
    alike = _chance_of_alike(time, value)
    generous = 2 * alike / (1 + alike)  # twice the odds, since jobs that come together are akin
    if bdtrc(len(found) - 1, min(pairs, MOST_PAIRS), generous) < BY_CHANCE:
        notes.add(
            f"At least {len(found):,} row(s) repeat an earlier one, first {table.place(found[0])}, "
            "which is more than chance explains. Give --repeated-rows drop; or if each is a job "
            "of its own, --repeated-rows keep; or tell jobs apart with --id-column.",
            doubt=len(found) > SLIGHT * len(rows),
        )


def _chance_of_alike(time: Floats, value: Floats) -> float:
    """That two rows share a value: any two, or if it is likelier, neighbours of different times."""
    rounded = value.astype(np.float32)
    shares = np.unique(rounded, return_counts=True)[1] / len(value)
    neighbours = (np.diff(rounded) == 0)[np.diff(time) > 0]
    return max(float(shares @ shares), float(neighbours.mean()) if len(neighbours) else 1.0)
