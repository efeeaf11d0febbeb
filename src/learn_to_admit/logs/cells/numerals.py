"""Columns of numbers, with a point or a comma for decimals."""

import contextlib
import re
from decimal import Decimal

import numpy as np

from learn_to_admit.errors import InputError
from learn_to_admit.logs.arrays import coded
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.tables.table import FEW, Table
from learn_to_admit.logs.wording import Notes
from learn_to_admit.model.stationary import Floats

LARGEST_NUMBER = 1e20
SPACERS = " '’\u00a0\u202f"  # between thousands, whichever the decimal mark
GROUPED = re.compile(rf"\d{{1,3}}([,.{SPACERS}])\d{{3}}(\1\d{{3}}){{2,}}([.,]0+)?")
AS_A_FLOAT = re.compile(r"\d[.,]\d+[eE]\+?1[13]|\d{12}[.,]0+")
SHORTENED = re.compile(r"\d([.,]\d{1,8})?[eE]\+?(0?9|1[0-8])")  # as long as a date or Unix time
NOT_PLAIN = re.compile(r"[^-+\d.eE]")


class Notation:
    def __init__(self, decimal: str, thousands: str) -> None:
        grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}{SPACERS}]\d{{3}})+"
        digits = rf"(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+"
        self.fits = re.compile(rf"[-+−]?(?:{digits})(?:[eE][-+]?\d+)?").fullmatch
        self._to_python = str.maketrans(
            dict.fromkeys(decimal, ".") | {"−": "-"} | dict.fromkeys(thousands + SPACERS, "")
        )

    def read(self, cells: list[str]) -> Floats:
        """NaN for a cell in another notation."""
        return np.array(
            [cell.translate(self._to_python) if self.fits(cell) else "nan" for cell in cells], float
        )


NOTATIONS = {"point": Notation(".．", ","), "comma": Notation(",", ".")}


def is_number(cell: str) -> bool:
    return any(notation.fits(cell) for notation in NOTATIONS.values())


def bare_digits(cell: str) -> str:
    """A long whole number, without the styling that a spreadsheet gave it."""
    if match := GROUPED.fullmatch(cell):
        return cell[: match.end(2)].replace(match[1], "")
    if AS_A_FLOAT.fullmatch(cell):
        return f"{Decimal(cell.replace(',', '.')).normalize():f}"
    return cell


def refuse_shortened(times: list[str]) -> None:
    shortened = [*filter(SHORTENED.fullmatch, times)]
    if len(shortened) > (1 - FEW) * len(times) and len(set(shortened)) <= len(shortened) / 2:
        raise InputError(
            f"times like {shortened[0]!r} have lost their last digits, as when a spreadsheet saves "
            "long numbers; export them in full, or give --time-format number"
        )


def holds_numbers(table: Table, role: str) -> bool:
    """By a vote, so that one bad cell gets the blame itself."""
    cells = table.written(role)
    sample = cells[:: 1 + len(cells) // 9]
    return 2 * sum(map(is_number, sample)) >= len(sample)


def read_numbers(table: Table, role: str, settings: Settings, notes: Notes) -> Floats:
    """NaN where a cell is missing, or is rejected."""
    filled = table.filled(role)
    cells = table.written(role).tolist()
    numbers = np.full(len(table), np.nan)
    if settings.decimal != "comma" and table.separator != ";":
        with contextlib.suppress(ValueError):  # most files need no more than this
            if not NOT_PLAIN.search("".join(cells)):
                numbers[filled] = np.array(cells, float)
    if np.isnan(numbers[filled]).any():
        distinct, codes = coded(cells)
        name = settings.decimal or _notation(table, role, distinct, notes)
        numbers[filled] = NOTATIONS[name].read(distinct)[codes]
        if (unread := filled & np.isnan(numbers)).any():
            reason = "is not a number"
            if is_number(table.cells[role][unread.argmax()]):
                reason += f" with a decimal {name}"
            table.reject(role, unread, reason)
    huge = np.abs(numbers) > LARGEST_NUMBER
    table.reject(role, huge, f"is beyond the limit of {LARGEST_NUMBER:g}")
    return np.where(huge, np.nan, numbers)


def _notation(table: Table, role: str, distinct: list[str], notes: Notes) -> str:
    marked = [cell for cell in distinct if "," in cell or "." in cell or "．" in cell]
    point, comma = (sum(map(bool, map(each.fits, marked))) for each in NOTATIONS.values())
    if point != comma or not point:
        return "comma" if comma > point else "point"
    # Both fit, so any mark has three digits after it, as in 1,234.
    cell, commas_expected = next(filter(is_number, marked)), table.separator == ";"
    if "," in cell:
        if commas_expected:
            return "comma"
        reason = "may have decimals or thousands; give --decimal comma or --decimal point"
        raise table.fault(role, table.row_of(role, cell), reason)
    if commas_expected:
        notes.add(f"Read the point in {cell} as decimal; if not, give --decimal comma.")
    return "point"
