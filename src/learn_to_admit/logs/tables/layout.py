"""Where the header stands, if there is one, and what separates the cells of a text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice

from learn_to_admit.errors import InputError
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.tables.headings import USUAL, keys, numbered, plain
from learn_to_admit.logs.tables.tools import SWF_FIELDS

Row = list[str]
Rows = Iterator[tuple[int, Row]]  # each with its line

HEADER_LINES = 100  # how far down the header may stand
SEPARATORS = ",;\t|"
KNOWN = frozenset(key for role in USUAL.values() for key in role)
DATUM = re.compile(r"[-+]?\d[-\d.,:/ T]*([AaPp][Mm]|Z|[-+]\d\d:?\d\d)?")
RULE = re.compile(r"\A(.*)\n(-+(?: +-+)+) *$", re.MULTILINE)
COMMENTS = re.compile(r"(?:[ \t]*(?:[;#].*)?\n)*")


def split_text(text: str, settings: Settings) -> tuple[str, list[Row], int]:
    """The separator, the top rows, and the number of comment lines that come before those."""
    comments = COMMENTS.match(text)[0].count("\n")  # type: ignore[index]
    skipped = max(comments - 1, 0) if comments > HEADER_LINES / 2 else 0
    lines = islice(_lines(text), skipped, skipped + 2 * HEADER_LINES)
    # Line by line, so that a stray quote in a title cannot swallow the header.
    top = [line[: csv.field_size_limit()] for line in lines]
    tops = {mark: [next(_reader([line], mark)) for line in top] for mark in SEPARATORS + " "}
    below = comments - skipped

    def merit(mark: str) -> tuple[int, int, int]:
        width, rows = _usual_width(tops[mark][below:])
        return max(_headings_known(tops[mark], settings), 1), rows * (width > 1), width

    separator = max(SEPARATORS, key=merit)
    known, rows, _ = merit(separator)
    if known == 1 and 2 * rows < merit(" ")[1]:
        separator = " "
    return separator, tops[separator], skipped


def unruled(text: str) -> str:
    """Columns of fixed width under a line of dashes, as sacct prints them, with bars instead."""
    if not (match := RULE.match(text[:10_000])):
        return text
    spans = [slice(*dashes.span()) for dashes in re.finditer(r"-+ ?", match[2] + " ")]
    header, _, *lines = text.split("\n")
    return "\n".join("|".join(line[span] for span in spans) for line in [header, "", *lines])


def text_rows(text: str, separator: str, above: int) -> Rows:
    if _is_unquoted(text, separator, above):
        for number, whole in enumerate(islice(_lines(text), above, None), above + 1):
            yield number, [_unquoted(cell.strip()) for cell in whole.split(separator)]
        return
    # Only strict reading notices a quote that is never closed, and takes the rows below with it.
    reader = _reader(islice(_lines(text), above, None), separator, strict=True)
    line = above + 1
    try:
        for row in reader:
            yield line, row
            line = above + 1 + reader.line_num
    except csv.Error as error:
        raise InputError(f"line {line}: a quote is out of place or not closed ({error})") from None


def _is_unquoted(text: str, separator: str, above: int) -> bool:
    """Programs that write bars or tabs often let a quote stand in a name, like any other letter.

    That is so if every line has as many separators as the header.
    """
    if separator not in "|\t" or '"' not in text:
        return False
    lines = islice(_lines(text), max(above - 1, 0), None)
    return len({line.count(separator) for line in lines if line.strip()}) == 1


def _unquoted(cell: str) -> str:
    is_quoted = len(cell) > 1 and cell[0] == cell[-1] == '"'
    return cell[1:-1].replace('""', '"') if is_quoted else cell


def _lines(text: str) -> Iterator[str]:
    """A piece at a time, since a StringIO takes four bytes for each letter."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 2**20) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def _reader(lines: Iterable[str], separator: str, strict: bool = False) -> "csv.Reader":  # type: ignore[name-defined]
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def find_header(top: list[Row], settings: Settings) -> tuple[Row, int]:
    """The header, and how many rows there are down to the first one of data."""
    if not any("".join(row).strip() for row in top):
        raise InputError(f"the file is empty, or its first {HEADER_LINES} lines are")
    data = [row for row in top if not _is_comment(row)]
    width, _ = _usual_width(data)
    if width == len(SWF_FIELDS):
        job = next(row for row in data if len(row) == width)
        # It writes −1 for what is unknown, which is always something.
        is_marked = any(row[:1] == [";"] for row in top) or ("-1" in job and not settings.columns)
        if is_marked and all(map(DATUM.fullmatch, job)):
            return SWF_FIELDS, top.index(job)
    header = max(top[:HEADER_LINES], key=lambda row: (_known(row, settings), _filled(row)))
    if _known(header, settings) < 2 or len(header) > 2 * width:
        first = next((row for row in data if len(row) == width and _has_data(row)), None)
        above = top[: top.index(first)] if first else top
        titles = [row for row in above if 2 * _filled(row) > _filled(first or [])]
        titles = [row for row in titles if len(row) >= width - 1 and not _is_comment(row)]
        if first and not titles:
            return numbered(width), len(above)
        header = max(titles[::-1] or top, key=lambda row: (_known(row, settings), _filled(row)))
    below = top.index(header) + 1
    names = [row[0] for row in top[below:] if len(row) == len(header) + 1]
    if len(names) > 2 and names == [str(number + 1) for number in range(len(names))]:
        header = ["", *header]  # R gives its row names no heading
    return header, below


def data_cells(top: list[Row]) -> int:
    """How many cells hold a number or a time."""
    return sum(1 for row in top for cell in row if DATUM.fullmatch(cell.strip()))


def _headings_known(top: list[Row], settings: Settings) -> int:
    return max((_known(row, settings) for row in top[:HEADER_LINES]), default=0)


def _known(row: Row, settings: Settings) -> int:
    """How many of a row's cells are headings that we or the user know."""
    cells = [cell for cell in map(str.strip, row) if cell and not DATUM.fullmatch(cell)]
    named = set(map(plain, settings.columns.values()))
    known = sum(2 * (plain(cell) in named) or _is_usual(cell) for cell in set(cells))
    return known if 2 * len(cells) > _filled(row) else 0


@lru_cache(1000)
def _is_usual(cell: str) -> bool:
    return not KNOWN.isdisjoint(keys(cell))


def _usual_width(rows: list[Row]) -> tuple[int, int]:
    """The commonest number of cells, and how many rows have it."""
    widths = Counter(len(row) for row in rows if _filled(row))
    return max(widths.items(), key=lambda item: item[::-1], default=(0, 0))


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _has_data(row: Row) -> bool:
    return _filled(row) > min(len(row) - 1, 1) and any(DATUM.fullmatch(c.strip()) for c in row)


def _is_comment(row: Row) -> bool:
    return bool(row) and row[0].startswith((";", "#")) and row[0].strip() != "#"
