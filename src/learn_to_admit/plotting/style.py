"""One look for every picture: legible in print, in grey, and to colour-blind readers."""

import importlib
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.figure import Figure

from learn_to_admit.errors import InputError
from learn_to_admit.files import atomic, require_writable

# Okabe and Ito's palette. Dashes and markers say the same again, for grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", (0, (5, 2)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1.5)))
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*", "<", ">", "h", "p")
MUTED = "#555555"
QUIET: dict[str, Any] = {"linewidth": 0.7, "alpha": 0.6, "zorder": 1.5}  # a plain average

RC: dict[Any, Any] = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.5,
    "legend.fontsize": 7.5,
    "legend.frameon": False,
    "legend.handlelength": 3.2,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.8,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "savefig.dpi": 200,
}


@contextmanager
def styled() -> Iterator[None]:
    """Our style, whatever the user's own Matplotlib settings, so that the bytes are the same."""
    with matplotlib.style.context("default"), mpl.rc_context(RC):
        yield


def line_style(index: int) -> dict[str, Any]:
    return {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": DASHES[index % len(DASHES)],
        "marker": MARKERS[index % len(MARKERS)],
        "markerfacecolor": "white",
    }


def typeset(text: str) -> str:
    """A user's text, safe to draw: no dollar sign starts a formula, and only n^0.6 is raised."""
    if "$" in text or "\\" in text:
        return text.replace("$", r"\$")
    return re.sub(r"\bn\^(\d+(?:\.\d+)?)", r"$n^{\1}$", text)


def require_picture(path: Path) -> None:
    """Refuse now, before any work, a file that `save` could not write."""
    if path.suffix.lower() not in (".png", ".pdf", ".svg") or path.is_dir():
        raise InputError(f"must name a .png, .pdf or .svg file, not {str(path)!r}", "plot")
    require_writable(path.parent)


def save(figure: Figure, *paths: Path) -> None:
    """Write each file atomically, and with no date in it."""
    with styled():
        figure.set_dpi(RC["savefig.dpi"])
        if layout := figure.get_layout_engine():  # once, and not again for each format
            layout.execute(figure)
        figure.set_layout_engine(None)
    for path in paths:
        undated = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}.get(path.suffix.lower())
        with styled(), atomic(path) as scratch:
            figure.savefig(scratch, metadata=undated)


def warm_up() -> None:
    """Load what the first picture would otherwise wait for: the PDF writer, fonts and formulas."""
    importlib.import_module("matplotlib.backends.backend_pdf")
    with styled():
        figure = Figure(figsize=(1, 1))
        figure.text(0, 0, r"$\mu^*$")
        figure.savefig(io.BytesIO(), format="png")
