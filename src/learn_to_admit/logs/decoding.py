"""From a file to its text, or to the rows of its sheets."""

import codecs
import io
import zipfile
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

from learn_to_admit.errors import InputError, unknown

MOST_BYTES = 250_000_000
MOST_UNPACKED_BYTES = 4 * MOST_BYTES  # a workbook's XML is wordy
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            # A pipe has no size to ask for.
            content = None if path.stat().st_size > MOST_BYTES else file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(str(error.strerror)) from None
    if content is None or len(content) > MOST_BYTES:
        raise InputError(f"the file is larger than the limit of {MOST_BYTES // 10**6} MB")
    return content


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLD_EXCEL))


def decode(content: bytes, encoding: str | None) -> str:
    """The text, with Unix line ends.

    Code pages agree on digits and separators, so where one is taken for another only a heading
    can be misread, and is then not found.
    """
    marked = [name for mark, name in MARKS.items() if content.startswith(mark)]
    encoding = marked[0] if marked else encoding or _unmarked_utf16(content[:1000])
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding:
            raise InputError(f"the file is not valid {encoding}: {error}") from None
        text = content.decode("cp1252", errors="replace")
    if "\0" in text[:10]:
        raise InputError("the file is neither text nor a workbook; if it is compressed, unpack it")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_utf16(start: bytes) -> str | None:
    """Every other byte of a digit or a Latin letter is zero."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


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
                [_spelled(cell) for cell in row]
                for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            )
            for name in (book.sheet_names if only is None else [only])
        }
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(f"the file is not a workbook that can be read: {error}") from None


def _spelled(cell: object) -> str:
    if not isinstance(cell, timedelta):
        return str(cell)
    minutes, seconds = divmod(cell.total_seconds(), 60)
    return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
