"""Tables of text in LaTeX, which need no package and fit the text of the class `article`."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from learn_to_admit.experiments.ranking import REFUSED
from learn_to_admit.plotting.ranking import Block

PAGE, DIGIT, BETWEEN_COLUMNS = 345, 4, 6  # points, at the size \scriptsize
LONGEST_TEXT = 20  # characters on a line of a cell
PLUS_MINUS = r"@{\,$\pm$\,}"
NUMBER = re.compile(r"-?[\d,.]+(e[-+]\d+)?( ± .+)?")
# What LaTeX would act on, or print as something else.
ESCAPES = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    "[": "{[}",
    "*": "{*}",
    "±": r"$\pm$",
    "×": r"$\times$",
    "−": "$-$",
    "ε": r"$\varepsilon$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "²": "$^2$",
    "µ": r"$\mu$",  # the sign for micro
}
GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?!OMICRON)(\w+)")
GREEK_CAPITALS = "ΓΔΘΛΞΠΣΥΦΨΩ"  # the others look like Latin ones, and have no command
ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


class Column(NamedTuple):
    """One column of a block, which may take several of the `tabular`."""

    specification: str
    cells: list[str]  # the heading first
    width: float


def to_latex(introduction: str, blocks: Iterable[Block]) -> str:
    parts = [_escaped(introduction)]
    for block in blocks:
        columns = [_column(cells) for cells in zip(block.header, *block.rows, strict=True)]
        parts += [_tabular(block.title, some) for some in _within_the_page(*columns)]
    body = "\n\n\\medskip\\noindent\n".join(parts)
    return "{\\scriptsize\\setlength{\\tabcolsep}{3pt}\\noindent\n" + body + "\n\\par}\n"


def _column(cells: Sequence[str]) -> Column:
    """Numbers are aligned at their ±, or else on the right. Long text is wrapped."""
    width = DIGIT * max(map(len, cells))
    if not all(NUMBER.fullmatch(cell) for cell in cells[1:] if cell not in ("", REFUSED)):
        width = min(width, DIGIT * LONGEST_TEXT)
        wrapped = [rf"\raggedright {_escaped(cell, may_break=True)}" for cell in cells]
        return Column(f"p{{{width:g}pt}}", wrapped, width)
    halves = [cell.split(" ± ") for cell in cells if " ± " in cell]
    if not halves:
        return Column("r", [*map(_escaped, cells)], width)
    digits = sum(max(map(len, side)) for side in zip(*halves, strict=True))
    split = [
        " & ".join(map(_escaped, cell.split(" ± ")))
        if " ± " in cell
        else rf"\multicolumn{{2}}{{c}}{{{_escaped(cell)}}}"
        for cell in cells
    ]
    return Column(f"r{PLUS_MINUS}l", split, DIGIT * max(len(cells[0]), digits + 1))


def _within_the_page(names: Column, *columns: Column) -> Iterator[list[Column]]:
    """As many columns at a time as fit beside the names."""
    some = [names]
    for column in columns:
        if sum(each.width + BETWEEN_COLUMNS for each in some) + column.width > PAGE:
            yield some
            some = [names]
        some.append(column)
    yield some


def _tabular(title: str, columns: list[Column]) -> str:
    cells = zip(*(column.cells for column in columns), strict=True)
    header, *rows = (" & ".join(row) + r" \tabularnewline" for row in cells)
    specification = "".join(column.specification for column in columns)
    lines = [
        r"\begin{minipage}{\linewidth}\raggedright " + _escaped(title, may_break=True) + r"\\[2pt]",
        rf"\begin{{tabular}}{{@{{}}{specification}@{{}}}}",
        *(r"\hline", header, r"\hline", *rows, r"\hline"),
        r"\end{tabular}\end{minipage}",
    ]
    return "\n".join(lines)


def _escaped(text: str, may_break: bool = False) -> str:
    words = []
    for word in unicodedata.normalize("NFC", text).split(" "):
        # LaTeX would let a long name run into the margin.
        gap = r"\allowbreak{}" if may_break and len(word) > LONGEST_TEXT else ""
        words.append(gap.join(map(_letter, word)))
    return re.sub(r"-(?=-)", "-{}", " ".join(words)).replace(r"$\mu${*}", r"$\mu^*$")


def _letter(letter: str) -> str:
    """One that pdfLaTeX has no way to print is given by its number in Unicode."""
    if letter in ESCAPES or letter.isascii():
        return ESCAPES.get(letter, letter)
    greek = GREEK.fullmatch(unicodedata.name(letter, ""))
    if greek and (greek[1] == "SMALL" or letter in GREEK_CAPITALS):
        name = greek[2].lower().replace("lamda", "lambda")
        return f"$\\{name if greek[1] == 'SMALL' else name.title()}$"
    base, *accents = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(accents) == 1 and accents[0] in ACCENTS:
        return f"\\{ACCENTS[accents[0]]}{{{base}}}"
    return f"(U+{ord(letter):04X})"
