"""From a file or a DataFrame to a Table of the rows that the user wants."""

import re
from array import array
from dataclasses import replace
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from learn_to_admit.errors import InputError
from learn_to_admit.logs.arrays import Cells, Integers, as_cells
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.tables import files, formats, layout
from learn_to_admit.logs.tables.columns import MOMENTS, Columns
from learn_to_admit.logs.tables.headings import Top
from learn_to_admit.logs.tables.layout import HEADER_LINES, Row, Rows
from learn_to_admit.logs.tables.selection import wanted_rows
from learn_to_admit.logs.tables.table import Table
from learn_to_admit.logs.wording import Notes, listed
from learn_to_admit.text import decode

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS = 5_000_000
SAMPLED_FIRST, SAMPLED_EVERY = 1000, 211  # the rows of which the unused columns are kept too
MOST_FOOTERS = 10
BATCH = 100_000  # cells that are held as Python's strings at a time
TOTAL = re.compile(r"(?i)(grand |sub)?(totals?|sum|summe|gesamt|jumlah|average|mean|rata.rata)\b")


def file_table(path: Path, settings: Settings, notes: Notes) -> Table:
    content = files.read_bytes(path)
    if files.is_workbook(content):
        return _workbook_table(content, settings, notes)
    if content.startswith(formats.PARQUET):
        return frame_table(formats.parquet_frame(content, _check_size), settings, notes)
    formats.refuse_others(content)
    text = decode(content, settings.encoding)
    del content  # which may be large
    _check_size(text.count("\n") - HEADER_LINES)
    if formats.JSON.match(text):
        frame = formats.json_frame(text)
        del text
        return frame_table(frame, settings, notes)
    text = layout.unruled(text)
    separator, top, skipped = layout.split_text(text, settings)
    columns, above = _columns(top, settings, notes, skipped)
    rows = layout.text_rows(text, separator, skipped + above)
    del text  # so that it is freed with the last row
    table = _body(columns, rows, notes)
    return wanted_rows(replace(table, separator=separator), columns, notes)


def top_table(top: Top, settings: Settings, notes: Notes) -> Table:
    """Of the first rows alone, on which a reading can be tried quickly."""
    columns = Columns(top, settings)
    return wanted_rows(_body(columns, enumerate(map(list, top.rows)), notes), columns, notes)


def frame_table(frame: "pd.DataFrame", settings: Settings, notes: Notes) -> Table:
    _check_size(len(frame))
    header = [str(heading) for heading in frame.columns]
    top = [list(map(str, row)) for row in frame.head(HEADER_LINES).itertuples(index=False)]
    columns = Columns(Top(header, top), settings)
    cells = {}
    for role, position in (positions := columns.needed()).items():
        column = frame.iloc[:, position]
        if column.dtype.kind == "m" and role in MOMENTS:  # times since some beginning
            column = column + np.datetime64(0, "s")
        starts = range(0, max(len(column), 1), BATCH)
        cells[role] = np.concatenate([_spelled(column.iloc[i : i + BATCH]) for i in starts])
    headings = {role: header[position] for role, position in positions.items()}
    labels = frame.index.to_numpy(None if frame.index.dtype.kind == "i" else object)
    numbers = np.arange(len(frame))
    sampled = numbers[_is_sampled(numbers)]
    sample = [list(map(str, row)) for row in frame.iloc[sampled].itertuples(index=False)]
    table = Table(cells, headings, labels, numbers, "row", unused=_unused(columns, sample, sampled))
    return wanted_rows(table, columns, notes)


def _spelled(column: "pd.Series[Any]") -> Cells:
    if column.dtype.kind == "M":  # far faster than one by one
        column = column.astype(str)
    return as_cells([str(cell).strip() for cell in column.tolist()])


def _workbook_table(content: bytes, settings: Settings, notes: Notes) -> Table:
    sheets = files.sheets(content, settings.sheet)
    tops = {name: list(islice(rows, 2 * HEADER_LINES)) for name, rows in sheets.items()}
    logs = [name for name, top in tops.items() if _holds_a_log(top, settings)]
    if len(logs) > 1:
        raise InputError(f"the sheets {listed(logs)} each hold a log; choose one with --sheet")
    name = logs[0] if logs else max(tops, key=lambda name: layout.data_cells(tops[name]))
    if len(tops) > 1:
        notes.add(f"Read the sheet {name!r}; --sheet chooses another.")
    columns, above = _columns(tops[name], settings, notes)
    rows = enumerate([*tops[name][above:], *sheets[name]], start=above + 1)
    return wanted_rows(replace(_body(columns, rows, notes), place_name="row"), columns, notes)


def _holds_a_log(top: list[Row], settings: Settings) -> bool:
    try:
        _columns(top, settings, Notes())
    except InputError:
        return False
    return layout.data_cells(top) > 0  # unlike a sheet that only describes the columns


def _columns(
    top: list[Row], settings: Settings, notes: Notes, skipped: int = 0
) -> tuple[Columns, int]:
    header, above = layout.find_header(top, settings)
    texts = [row for row in top[:above] if "".join(row).strip()]
    if titles := skipped + sum(1 for row in texts if row != header[-len(row) :]):
        notes.add(
            f"Skipped {titles} line(s) of text; the rows begin on line {skipped + above + 1}."
        )
    return Columns(Top([heading.strip() for heading in header], top[above:]), settings), above


def _body(columns: Columns, rows: Rows, notes: Notes) -> Table:
    header, positions = columns.top.header, columns.needed()
    time = positions.get("time", positions.get("start", 0))
    pick, width = itemgetter(*positions.values()), len(header)
    picked: list[str] = []
    batches: dict[str, list[Cells]] = {role: [] for role in positions}
    places = array("q")
    sample = {}
    latest = {}  # the last rows in full, since any of their cells may mark a total
    for place, row in rows:
        if len(row) != width:
            if "".join(row[width:]).strip():
                raise InputError(
                    f"line {place} has {len(row)} cells, but the header has {width}; "
                    "a cell that holds the separator, as a decimal comma may, needs quotes"
                )
            row += [""] * (width - len(row))
        if row[time].strip() or "".join(row).strip():
            picked += pick(row)
            if _is_sampled(len(places)):
                sample[len(places)] = row
            places.append(place)
            latest[len(places) % MOST_FOOTERS] = row
        if len(picked) >= BATCH:
            _store(picked, batches)
    _store(picked, batches)
    cells = {role: np.concatenate(batches.pop(role)) for role in positions}
    headings = {role: header[position] for role, position in positions.items()}
    unused = _unused(columns, list(sample.values()), np.array(list(sample), int))
    table = Table(cells, headings, np.array(places), np.arange(len(places)), unused=unused)
    return _without_totals(table, latest, time, notes)


def _is_sampled(number: Any) -> Any:
    return (number < SAMPLED_FIRST) | (number % SAMPLED_EVERY == 0)


def _unused(columns: Columns, sample: list[Row], numbers: Integers) -> Table:
    cells = {
        heading: as_cells([row[position].strip() for row in sample])
        for position, (heading, role) in enumerate(columns.roles().items())
        if role is None
    }
    return Table(cells, {heading: heading for heading in cells}, numbers, numbers)


def _store(picked: list[str], batches: dict[str, list[Cells]]) -> None:
    """Move the cells, which are listed row by row, to their columns."""
    for position, column in enumerate(batches.values()):
        column.append(as_cells([*map(str.strip, picked[position :: len(batches)])]))
    picked.clear()


def _without_totals(table: Table, latest: dict[int, Row], time: int, notes: Notes) -> Table:
    first = "time" if "time" in table.cells else "start"
    data = table.cells[first] != table.headings[first]  # files that were joined end to end
    for count in range(len(table), max(len(table) - MOST_FOOTERS, 1), -1):
        if not _is_footer(latest[count % MOST_FOOTERS], time):
            break
        data[count - 1] = False
    if not data.all():
        lines = ", ".join(str(table.places[row]) for row in np.flatnonzero(~data)[:MOST_FOOTERS])
        notes.add(f"Skipped {(~data).sum()} row(s) of totals or headings, at {lines}.")
    return table.only(data)


def _is_footer(row: Row, time: int) -> bool:
    first, *others = filter(None, map(str.strip, row))
    if re.search(r"\d", row[time]):
        return bool(TOTAL.match(first) or (not others and re.search(r"[^\W\d]{4}", first)))
    return bool(re.search(r"[^\W\d]{3}", first)) and not (others and re.search(r"\d", first))


def _check_size(rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"the log is longer than the limit of {MOST_ROWS:,} rows")
