"""Finding the header, and the three columns of text below it."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from learn_to_admit.errors import InputError
from learn_to_admit.logs import decoding
from learn_to_admit.logs.settings import Settings
from learn_to_admit.text import decode

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS = 5_000_000
HEADER_LINES = 100  # how far down the header may stand
SEPARATORS = ",;\t|"


@dataclass(frozen=True)
class Table:
    """The cells of time, occupancy, admitted and any date, and where each row stands."""

    cells: dict[str, list[str]]
    places: Sequence[object]
    place_name: str = "line"
    separator: str = ""

    def place(self, row: int) -> str:
        return f"{self.place_name} {self.places[row]}"

    def fault(self, role: str, row: int, reason: str) -> InputError:
        cell = self.cells[role][row]
        what = f"{cell!r:.60} {reason}" if cell else "is empty"
        return InputError(f"{self.place(row)}: {role} {what}")


def first_true(faulty: NDArray[np.bool_]) -> int | None:
    return int(faulty.argmax()) if faulty.any() else None


def file_table(path: Path, settings: Settings, notes: list[str]) -> Table:
    content = decoding.read_bytes(path)
    if decoding.is_workbook(content):
        return _workbook_table(content, settings, notes)
    return _text_table(decode(content, settings.encoding), settings, notes)


def frame_table(frame: "pd.DataFrame", settings: Settings) -> Table:
    _check_size(len(frame))
    header = [str(heading) for heading in frame.columns]
    cells = {}
    for role, position in _positions(header, settings).items():
        column = frame.iloc[:, position]
        if column.dtype.kind == "m":  # durations
            column = column + np.datetime64(0, "s")
        cells[role] = [str(cell).strip() for cell in column.tolist()]
    return Table(cells, frame.index.tolist(), "row")


def _text_table(text: str, settings: Settings, notes: list[str]) -> Table:
    _check_size(text.count("\n") - HEADER_LINES)
    lines = io.StringIO(text)
    # Line by line, so that a stray quote in a title cannot swallow the header.
    top = [line[: csv.field_size_limit()] for line in islice(lines, HEADER_LINES)]
    tops = {
        mark: [next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in top]
        for mark in SEPARATORS
    }
    separator = max(tops, key=lambda mark: _likeness(_header(tops[mark], settings), settings))
    above = _above_header(tops[separator], settings, notes)
    lines.seek(0)
    rows = _text_rows(islice(lines, above + 1, None), separator, above + 2)
    return Table(*_body(tops[separator][above], rows, settings), "line", separator)


def _text_rows(lines: Iterable[str], separator: str, first: int) -> Iterator[tuple[int, list[str]]]:
    # Only strict reading notices a quote that is never closed, and takes the rows below with it.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = first
    try:
        for row in reader:
            yield line, row
            line = first + reader.line_num
    except csv.Error as error:
        raise InputError(f"line {line}: a quote is out of place or not closed ({error})") from None


def _workbook_table(content: bytes, settings: Settings, notes: list[str]) -> Table:
    sheets = decoding.sheets(content, settings.sheet)
    tops = {name: list(islice(rows, HEADER_LINES)) for name, rows in sheets.items()}
    likeness = {name: _likeness(_header(top, settings), settings) for name, top in tops.items()}
    logs = [name for name, (found, _) in likeness.items() if found == len(settings.columns)]
    if len(logs) > 1:
        raise InputError(f"the sheets {_listed(logs)} each hold a log; choose one with --sheet")
    name = max(likeness, key=likeness.__getitem__)
    above = _above_header(tops[name], settings, notes)
    rows = enumerate([*tops[name][above + 1 :], *sheets[name]], start=above + 2)
    return Table(*_body(tops[name][above], rows, settings), "row")


def _body(
    header: list[str], rows: Iterable[tuple[int, list[str]]], settings: Settings
) -> tuple[dict[str, list[str]], list[int]]:
    positions = _positions(header, settings)
    pick, time = itemgetter(*positions.values()), positions["time"]
    width = len(header)
    picked: list[str] = []
    places = []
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
            places.append(place)
    cells = list(map(str.strip, picked))
    return {role: cells[i :: len(positions)] for i, role in enumerate(positions)}, places


def _above_header(top: list[list[str]], settings: Settings, notes: list[str]) -> int:
    header = _header(top, settings)
    if not "".join(header).strip():
        raise InputError(f"the file is empty, or its first {HEADER_LINES} lines are")
    above = top.index(header)
    if titles := sum(bool("".join(row).strip()) for row in top[:above]):
        notes.append(f"Skipped {titles} line(s) of text above the header on line {above + 1}.")
    return above


def _header(top: list[list[str]], settings: Settings) -> list[str]:
    return max(top, key=lambda row: _likeness(row, settings), default=[])


def _likeness(row: list[str], settings: Settings) -> tuple[int, int]:
    """How much a row looks like the header: by the headings it holds, then by its words."""
    keys = set(map(_key, row)) - {""}
    words = sum(not key[0].isdigit() for key in keys)
    return sum(_key(heading) in keys for heading in settings.columns.values()), words


def _positions(header: list[str], settings: Settings) -> dict[str, int]:
    keys = [_key(heading) for heading in header]
    headings, positions = settings.columns, {}
    if settings.date_column or ("date" in keys and "date" not in map(_key, headings.values())):
        headings["date"] = settings.date_column or "date"
    for role, heading in headings.items():
        if keys.count(_key(heading)) > 1:
            raise InputError(f"several columns are headed {heading!r}; rename all but one")
        if _key(heading) not in keys:
            garbled = "" if "".join(header).isascii() else ", or mend the letters with --encoding"
            raise InputError(
                f"no column is headed {heading!r} among {_listed(header)}; "
                f"name the {role} column with --{role}-column{garbled}"
            )
        positions[role] = keys.index(_key(heading))
    if len(set(positions.values())) < len(positions):
        raise InputError(f"{', '.join(positions)} must be different columns")
    return positions


def _key(heading: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", heading).lstrip("#\ufeff").casefold().split())


def _listed(names: list[str]) -> str:
    return ", ".join(f"{name!r:.40}" for name in names[:20]) + (", …" if names[20:] else "")


def _check_size(rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"the log is longer than the limit of {MOST_ROWS:,} rows")
