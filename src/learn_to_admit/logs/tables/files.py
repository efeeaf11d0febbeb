"""From a file to its bytes, or to the rows of its sheets."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook

from learn_to_admit.errors import InputError, unknown
from learn_to_admit.logs.arrays import Cells
from learn_to_admit.logs.tables.columns import LENGTHS
from learn_to_admit.logs.tables.table import Table

MOST_BYTES = 250_000_000
MOST_UNPACKED_BYTES = 4 * MOST_BYTES  # a workbook's XML is wordy
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
PACKED: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}

BARE_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)?")
# Spreadsheets count a 29 February 1900, which never was, and which reaches us as the 28th.
TWO_DAYS_IN_ONE = date(1900, 2, 28)
MAC_ZERO = datetime(1904, 1, 1)  # from which some workbooks count


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            # A pipe has no size to ask for.
            content = None if path.stat().st_size > MOST_BYTES else file.read(MOST_BYTES + 1)
        for mark, unpacked in PACKED.items():
            if content and len(content) <= MOST_BYTES and re.match(mark, content):
                content = unpacked(io.BytesIO(content)).read(MOST_BYTES + 1)
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        raise InputError(getattr(error, "strerror", None) or f"cannot unpack it: {error}") from None
    if content is None or len(content) > MOST_BYTES:
        raise InputError(f"the file is larger than the limit of {MOST_BYTES // 10**6} MB")
    return content


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLD_EXCEL))


def sheets(content: bytes, only: str | None) -> dict[str, Iterator[list[str]]]:
    """The rows of each sheet from row 1, spelled as a text file would spell them."""
    try:
        if content.startswith(ZIP):
            parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
            if sum(part.file_size for part in parts) > MOST_UNPACKED_BYTES:
                limit = MOST_UNPACKED_BYTES // 10**6
                raise InputError(f"the workbook unpacks to more than the limit of {limit} MB")
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if only is not None and only not in book.sheet_names:
            raise InputError(unknown("sheet", only, book.sheet_names))
        return {
            name: (
                [spelled(cell) for cell in row]
                for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            )
            for name in (book.sheet_names if only is None else [only])
        }
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(
            f"the file is not a workbook that can be read ({error}); if it is an archive, unpack it"
        ) from None


def spelled(cell: object) -> str:
    if not isinstance(cell, timedelta):
        return str(cell)
    minutes, seconds = divmod(cell.total_seconds(), 60)
    return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"


def with_long_clocks(table: Table) -> Table:
    """Such dates as hours, in a column of lengths or of other clocks."""
    for role, cells in table.cells.items():
        early = np.strings.startswith(cells, "190")
        if not early.any():
            continue
        among_clocks = any(map(BARE_CLOCK.fullmatch, cells[~early][:100]))
        if (role in LENGTHS or among_clocks) and (dates := _dates(cells[early])):
            hours = _as_hours(dates, table, role)
            table = table.with_cells(role, [hours.get(cell, cell) for cell in cells])
    return table


def _dates(cells: Cells) -> dict[str, datetime]:
    dates = {}
    for cell in cells:
        if re.fullmatch(r"190\d-\d\d-\d\d( [\d:.]+)?", cell):
            with suppress(ValueError):  # it is refused later, with its line
                dates[cell] = datetime.fromisoformat(cell)
    return dates


def _as_hours(dates: dict[str, datetime], table: Table, role: str) -> dict[str, str]:
    counts_from_1904 = min(dates.values()) >= MAC_ZERO
    hours = {}
    for cell, moment in dates.items():
        if moment.date() == TWO_DAYS_IN_ONE:
            reason = "may stand for 59 days or for 60; give the column the format [h]:mm:ss"
            raise table.fault(role, table.row_of(role, cell), reason)
        if counts_from_1904:
            zero = MAC_ZERO
        else:
            zero = datetime(1899, 12, 31 if moment.date() < TWO_DAYS_IN_ONE else 30)
        hours[cell] = spelled(moment - zero)
    return hours
