"""Which of a table's rows are the jobs of one queue, each of them once."""

import re
from dataclasses import replace

import numpy as np

from learn_to_admit.errors import InputError
from learn_to_admit.logs.arrays import Mask, coded
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.tables.columns import Columns
from learn_to_admit.logs.tables.files import with_long_clocks
from learn_to_admit.logs.tables.headings import ANY_CLOCK, DATE, unit_of
from learn_to_admit.logs.tables.table import MISSING, Table
from learn_to_admit.logs.wording import Notes, listed
from learn_to_admit.logs.words import word

MOST_QUEUES, FEWEST_IN_QUEUE = 50, 5  # values in a column that may name them, and rows for each
MEASURED = re.compile(rf"{DATE.pattern}|{ANY_CLOCK.pattern}|\d*[.,]\d*[1-9]")  # and so no name


def wanted_rows(table: Table, columns: Columns, notes: Notes) -> Table:
    table = replace(table, columns=columns.roles())
    where = columns.settings.where
    if where:
        wanted = np.all([_matches(table, name, where) for name in dict(where)], axis=0)
        notes.add(f"--where keeps {wanted.sum():,} of {len(table):,} rows.")
        table = table.only(wanted)
    picked = {table.headings[f"where {name}"] for name, _ in where}
    for role, heading in table.headings.items():
        apart = role.startswith("group") and heading not in picked
        if apart and len(values := list(dict.fromkeys(table.cells[role]))) > 1:
            raise InputError(
                f"the log mixes several queues, as {heading!r} is {listed(values, 20)}; pick "
                f"one with --where {f'{heading}={values[0]}'!r}, or repeat that to pool some"
            )
    table = with_long_clocks(table)
    if columns.tool:
        table = columns.tool.mend(table, columns.settings, notes)
    return _with_queues(_without_repeats(table, columns.settings, notes), notes)


def _with_queues(table: Table, notes: Notes) -> Table:
    """Name the unused columns that have a few values, each in many rows."""
    assert table.unused is not None
    sample, flags = table.unused.only(np.isin(table.unused.numbers, table.numbers)), {}
    for heading, cells in sample.cells.items():
        values = [value for value in dict.fromkeys(cells.tolist()) if value not in MISSING]
        are_few = 1 < len(values) <= min(MOST_QUEUES, len(sample) / FEWEST_IN_QUEUE)
        if are_few and not (_is_measure(heading) or all(map(MEASURED.match, values))):
            flags[heading] = f"--where {f'{heading:.50}={values[0]:.50}'!r}"
    if flags:
        notes.add(
            f"Took all rows for one queue. If {listed(flags, 10)} tells separate queues or runs "
            f"apart, pick one, as in {next(iter(flags.values()))}."
        )
    return replace(table, queues=tuple(flags))


def _is_measure(heading: str) -> bool:
    return bool(unit_of(heading) or re.search("(?i)time|date|size|length|wait|delay", heading))


def _without_repeats(table: Table, settings: Settings, notes: Notes) -> Table:
    """Two jobs may have the same times, but not the same id too."""
    choice = settings.repeated_rows or ("drop" if "id" in table.cells else "keep")
    if choice == "keep" or not (repeats := table.repeats()).any():
        return table
    notes.add(
        f"Skipped {repeats.sum():,} row(s) that repeat an earlier one, first "
        f"{table.place(repeats.argmax())}; --repeated-rows keep would count them."
    )
    return table.only(~repeats)


def _matches(table: Table, name: str, where: list[tuple[str, str]]) -> Mask:
    """The rows that hold any of a column's values, or after NAME! none of them."""
    distinct, codes = coded(table.cells[f"where {name}"])
    words = list(map(word, distinct))
    values = {word(value): value for column, value in where if column == name}
    for wanted, value in values.items():
        if wanted not in words and not name.endswith("!"):
            raise InputError(f"--where: {name!r} is never {value!r}, but {listed(distinct, 20)}")
    return np.array([(each in values) != name.endswith("!") for each in words], bool)[codes]
