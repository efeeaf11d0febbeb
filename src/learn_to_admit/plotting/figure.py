"""A whole figure: its panels, their titles and legends, and the line that states its settings."""

import textwrap
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogFormatter
from matplotlib.transforms import ScaledTranslation

from learn_to_admit.errors import InputError
from learn_to_admit.experiments.experiment import Experiment, Panel
from learn_to_admit.experiments.reading import read_experiment
from learn_to_admit.experiments.schema import PlotKind
from learn_to_admit.experiments.settings import Settings
from learn_to_admit.plotting import wording
from learn_to_admit.plotting.floor import draw_lower_bound
from learn_to_admit.plotting.looks import draw_looks
from learn_to_admit.plotting.means import as_shown, explanation
from learn_to_admit.plotting.regret import draw_arrivals
from learn_to_admit.plotting.style import MUTED, QUIET, styled, typeset
from learn_to_admit.plotting.sweeps import (
    draw_service_rate,
    draw_sweep,
    draw_trade_off,
    final_rows,
    swept_values,
)
from learn_to_admit.plotting.wrong_share import draw_wrong_share

WIDTH = 7.2  # inches: the text width of a two-column journal
PANEL_HEIGHT, LINE_HEIGHT = 2.85, 0.13


def plot(
    table: pd.DataFrame,
    experiment: str | Path | None = None,
    *,
    band: str | None = None,
    ax: Axes | Iterable[Axes] | None = None,
) -> Figure:
    """Draw a table. The `experiment` file, if given, supplies titles and the kinds of plot.

    With `ax`, one Matplotlib axes for each panel, it draws there and returns their figure.
    """
    if table.empty:
        raise InputError("has no rows", "table")
    if table.duplicated(["panel", "series", "point", "service_rate", "service", "arrivals"]).any():
        raise InputError("two curves of one panel have the same name in the column 'series'")
    if experiment is None:
        panels = table.groupby("panel", sort=False)
        layout = Experiment(
            tuple(Panel(str(x), (), plot=_kind(rows)) for x, rows in panels), Settings()
        )
    else:
        layout = read_experiment(Path(experiment))
    layout = layout.overridden(band=band) if band else layout
    return draw(table, layout) if ax is None else _draw_on(ax, as_shown(table), layout)


def draw(table: pd.DataFrame, experiment: Experiment) -> Figure:
    panels, band, shown = experiment.panels, experiment.settings.band, as_shown(table)
    columns = min(len(panels), 2)
    rows = -(-len(panels) // columns)
    with styled():
        width = WIDTH if columns == 2 else 0.75 * WIDTH
        figure = Figure(layout="constrained")
        heavy, entries = False, 0
        for place, panel in enumerate(panels, start=1):
            axes = figure.add_subplot(rows, columns, place)
            legend = _draw_panel(axes, shown[shown["panel"] == panel.letter], panel, band)
            _add_legend_below(axes, legend)
            heavy |= any(label.endswith(wording.HEAVY_MARK) for label in legend)
            entries = max(entries, len(legend))
        regrets = shown[shown["panel"].isin([p.letter for p in panels if "wrong" not in p.plot])]
        notes = [
            wording.settings_line(table, band),
            explanation(regrets),
            heavy * wording.HEAVY_NOTE,
        ]
        lines = [
            part
            for line in (experiment.title, *notes)
            for part in textwrap.wrap(line, int(19 * width))
        ]
        figure.supxlabel(
            "\n".join(map(typeset, lines)), x=0.008, ha="left", fontsize=6.5, color=MUTED
        )
        height = rows * (PANEL_HEIGHT + LINE_HEIGHT * entries) + LINE_HEIGHT * (len(lines) + 1)
        figure.set_size_inches(width, height)
    return figure


def _kind(rows: pd.DataFrame) -> PlotKind:
    """What suits a panel whose file is not at hand."""
    if rows.groupby("series")["service"].nunique().max() > 1:
        return "wrong-range" if set(rows["policy"]) == {"algorithm1"} else "wrong-share"
    if "looks" in rows and rows["looks"].notna().all() and rows["sample_every"].nunique() > 1:
        return "looks"
    swept = list(swept_values(rows))
    return "arrivals" if not swept else "service-rate" if swept == ["service_rate"] else "sweep"


def _draw_on(ax: Axes | Iterable[Axes], shown: pd.DataFrame, layout: Experiment) -> Figure:
    given = list(np.ravel(np.array(ax, dtype=object)))
    if len(given) != len(layout.panels) or not all(isinstance(axes, Axes) for axes in given):
        raise InputError(f"must be {len(layout.panels)} Matplotlib axes, one for each panel", "ax")
    for axes, panel in zip(given, layout.panels, strict=True):
        rows = shown[shown["panel"] == panel.letter]
        legend = _draw_panel(axes, rows, panel, layout.settings.band, lettered=len(given) > 1)
        axes.legend(list(legend.values()), list(legend))
    figure: Figure = given[0].get_figure(root=True)
    return figure


def _draw_panel(
    axes: Axes, rows: pd.DataFrame, panel: Panel, band: str, lettered: bool = True
) -> dict[str, Line2D]:
    """Returns the legend's entries."""
    if rows.empty:
        raise InputError(f"the table has no rows for panel {panel.letter}")
    if panel.plot == "arrivals":
        draw_arrivals(axes, rows, band)
    elif panel.plot == "service-rate":
        draw_service_rate(axes, rows, band, bool(panel.reference))
    elif panel.plot == "sweep":
        draw_sweep(axes, rows, band)
    elif panel.plot == "trade-off":
        draw_trade_off(axes, rows, band, bool(panel.reference))
    elif panel.plot == "lower-bound":
        draw_lower_bound(axes, rows, band)
    elif panel.plot == "looks":
        draw_looks(axes, rows, band)
    elif panel.plot == "wrong-share":
        draw_wrong_share(axes, rows)
    else:
        from learn_to_admit.plotting.wrong_range import draw_wrong_range  # it needs SciPy

        draw_wrong_range(axes, rows)
    for axis in (axes.xaxis, axes.yaxis):
        if isinstance(axis.get_major_formatter(), LogFormatter) and axis.get_scale() == "log":
            axis.set_major_formatter(wording.power_of_ten)
    title = typeset(textwrap.fill(panel.title, 46)) if panel.title else regime(rows)
    axes.set_title(f"({panel.letter}) " * lettered + title)
    final = final_rows(rows)
    heavy = set() if panel.plot.startswith("wrong") else set(final[final["heavy_tail"]]["series"])
    return _legend_entries(axes, heavy, rows["runs"].unique().tolist())


def regime(rows: pd.DataFrame) -> str:
    """Which side of the threshold the panel is on, if it keeps to one."""
    rates, thresholds = rows["service_rate"].unique(), rows["threshold"].unique()
    sides = set(rows["service_rate"] > rows["threshold"])
    if len(sides) > 1 or len(thresholds) > 1:
        return ""
    rate = rf"\mu = {rates[0]:g}" if len(rates) == 1 else r"\mu"
    title = rf"${rate} {'>' if sides.pop() else '<'} \mu^* = {thresholds[0]:.4g}$"
    system = rows[["servers", "waiting_room", "arrival_rate"]].drop_duplicates()
    if len(rates) == 1 and len(system) == 1 and system["waiting_room"].iloc[0]:
        servers, _, arrival_rate = system.iloc[0]
        title += rf", $\rho = {arrival_rate / (servers * rates[0]):.3f}$"
    return title


def _legend_entries(axes: Axes, heavy: set[str], runs: list[int]) -> dict[str, Line2D]:
    # Lines that Matplotlib named itself start with "_child"; a user's own "_name" stays.
    named = {str(line.get_label()): line for line in axes.lines}
    entries = {
        typeset(textwrap.fill(label + f" {wording.HEAVY_MARK}" * (label in heavy), 46)): line
        for label, line in named.items()
        if not label.startswith("_child")
    }
    if any(line.get_zorder() == QUIET["zorder"] for line in axes.lines):
        counts = " or ".join(f"{number:,}" for number in runs)
        entries[f"thin lines: plain average of {counts} runs"] = Line2D(
            [], [], color=MUTED, **QUIET
        )
    return entries


def _add_legend_below(axes: Axes, entries: dict[str, Line2D]) -> None:
    """There it can hide no curve."""
    labels = list(entries)
    axes.legend(
        list(entries.values()),
        labels,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=axes.transAxes + ScaledTranslation(0, -0.5, axes.figure.dpi_scale_trans),
        borderaxespad=0,
        columnspacing=1.2,
        ncols=2 if len(labels) > 3 and max(map(len, labels)) <= 20 else 1,
    )
