"""Columns of numbers, with a point or a comma for decimals, and columns of yes and no."""

import re
import unicodedata

import numpy as np
from numpy.typing import NDArray

from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.table import Table, first_true
from learn_to_admit.model.stationary import Floats

LARGEST_NUMBER = 1e20
SPACERS = " '’\u00a0\u202f"  # between thousands, whichever the decimal mark
YES = ("1", "yes", "y", "true", "t", "admit", "admitted", "ja", "wahr", "oui", "vrai")
NO = ("0", "no", "n", "false", "f", "block", "blocked", "nein", "falsch", "non", "faux")
ANSWERS = dict.fromkeys(YES, True) | dict.fromkeys(NO, False)


class Notation:
    def __init__(self, decimal: str, thousands: str) -> None:
        grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}{SPACERS}]\d{{3}})+"
        digits = rf"(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+"
        self.fits = re.compile(rf"[-+−]?(?:{digits})(?:[eE][-+]?\d+)?").fullmatch
        self._to_python = str.maketrans(
            dict.fromkeys(decimal, ".") | {"−": "-"} | dict.fromkeys(thousands + SPACERS, "")
        )

    def first_misfit(self, cells: list[str]) -> int:
        """The position of the first cell in another notation, or one past the last."""
        return next((row for row, cell in enumerate(cells) if not self.fits(cell)), len(cells))

    def read(self, cells: list[str]) -> Floats:
        return np.array("\n".join(cells).translate(self._to_python).split("\n"), dtype=float)


NOTATIONS = {"point": Notation(".．", ","), "comma": Notation(",", ".")}


def is_number(cell: str) -> bool:
    return any(notation.fits(cell) for notation in NOTATIONS.values())


def read_numbers(table: Table, role: str, settings: Settings, notes: list[str]) -> Floats:
    cells = table.cells[role]
    distinct = list(dict.fromkeys(cells))
    names = [settings.decimal] if settings.decimal else list(NOTATIONS)
    reach = {name: NOTATIONS[name].first_misfit(distinct) for name in names}
    name = max(reach, key=reach.__getitem__)
    if reach[name] < len(distinct):
        cell = distinct[reach[name]]
        reason = f"is not a number{f' with a decimal {name}' if is_number(cell) else ''}"
        raise table.fault(role, cells.index(cell), reason)
    if list(reach.values()) == [len(distinct)] * len(NOTATIONS):
        name = _settle_notation(table, role, notes)
    numbers = NOTATIONS[name].read(cells)
    if (row := first_true(np.abs(numbers) > LARGEST_NUMBER)) is not None:
        raise table.fault(role, row, f"is beyond the limit of {LARGEST_NUMBER:g}")
    return numbers


def _settle_notation(table: Table, role: str, notes: list[str]) -> str:
    """Both notations fit every cell, so any mark has three digits after it, as in 1,234."""
    cells = table.cells[role]
    row = next((row for row, cell in enumerate(cells) if "," in cell or "." in cell), None)
    if row is None:
        return "point"
    commas_expected = table.separator == ";"
    if "," in cells[row]:
        if commas_expected:
            return "comma"
        raise table.fault(
            role, row, "may have decimals or thousands; give --decimal comma or --decimal point"
        )
    if commas_expected:
        notes.append(f"Read the point in {cells[row]} as decimal; if not, give --decimal comma.")
    return "point"


def read_answers(table: Table, role: str) -> NDArray[np.bool_]:
    cells = table.cells[role]
    answers = {}
    for cell in dict.fromkeys(cells):
        word = unicodedata.normalize("NFKC", cell).casefold()
        if is_number(word):
            word = f"{NOTATIONS['comma' if ',' in word else 'point'].read([word])[0]:.17g}"
        if word not in ANSWERS:
            raise table.fault(role, cells.index(cell), "is not 1 or 0, yes or no, true or false")
        answers[cell] = ANSWERS[word]
    return np.array([answers[cell] for cell in cells])
