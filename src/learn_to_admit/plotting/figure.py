"""A whole figure: its panels, their titles and legends, and the line that states its settings."""

import textwrap
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from learn_to_admit.errors import InputError
from learn_to_admit.experiments.experiment import Experiment, Panel
from learn_to_admit.experiments.reading import read_experiment
from learn_to_admit.experiments.settings import Settings
from learn_to_admit.plotting import wording
from learn_to_admit.plotting.regret import draw_arrivals
from learn_to_admit.plotting.style import MUTED, styled, typeset
from learn_to_admit.plotting.sweeps import draw_service_rate, draw_trade_off, final_rows

WIDTH = 7.2  # inches: the text width of a two-column journal
PANEL_HEIGHT, LEGEND_ENTRY_HEIGHT, FOOTER_HEIGHT = 2.85, 0.13, 0.4


def plot(
    table: pd.DataFrame, experiment: str | Path | None = None, *, band: str | None = None
) -> Figure:
    """Draw a table. The `experiment` file, if given, supplies titles and the kinds of plot."""
    if table.empty:
        raise InputError("has no rows", "table")
    if experiment is None:
        letters = table["panel"].unique()
        layout = Experiment(tuple(Panel(letter, ()) for letter in letters), Settings())
    else:
        layout = read_experiment(Path(experiment))
    if table.duplicated(["panel", "series", "service_rate", "service", "arrivals"]).any():
        raise InputError("two curves of one panel have the same name in the column 'series'")
    return draw(table, layout.overridden(band=band) if band else layout)


def draw(table: pd.DataFrame, experiment: Experiment) -> Figure:
    panels, band = experiment.panels, experiment.settings.band
    columns = min(len(panels), 2)
    rows = -(-len(panels) // columns)
    with styled():
        width = WIDTH if columns == 2 else 0.75 * WIDTH
        entries = table.groupby("panel")["series"].nunique().max()
        height = rows * (PANEL_HEIGHT + LEGEND_ENTRY_HEIGHT * entries) + FOOTER_HEIGHT
        figure = Figure(figsize=(width, height), layout="constrained")
        heavy = False
        for place, panel in enumerate(panels, start=1):
            axes = figure.add_subplot(rows, columns, place)
            heavy |= _draw_panel(axes, table[table["panel"] == panel.letter], panel, band)
        lines = [experiment.title, wording.settings_line(table, band), heavy * wording.HEAVY_NOTE]
        wrapped = [part for line in lines for part in textwrap.wrap(line, int(18 * width))]
        footer = "\n".join(map(typeset, wrapped))
        figure.supxlabel(footer, x=0.008, ha="left", fontsize=6.5, color=MUTED)
    return figure


def _draw_panel(axes: Axes, rows: pd.DataFrame, panel: Panel, band: str) -> bool:
    """Returns whether it marked a heavy tail."""
    if rows.empty:
        raise InputError(f"the table has no rows for panel {panel.letter}")
    if panel.plot == "arrivals":
        draw_arrivals(axes, rows, band)
    elif panel.plot == "service-rate":
        draw_service_rate(axes, rows, band, bool(panel.reference))
    elif panel.plot == "trade-off":
        draw_trade_off(axes, rows, band, bool(panel.reference))
    else:
        from learn_to_admit.plotting.wrong_range import draw_wrong_range  # it needs SciPy

        draw_wrong_range(axes, rows)
    title = typeset(textwrap.fill(panel.title, 46)) if panel.title else regime(rows)
    axes.set_title(f"({panel.letter}) {title}")
    final = final_rows(rows)
    heavy = set() if panel.plot == "wrong-range" else set(final[final["heavy_tail"]]["series"])
    _add_legend(axes, heavy)
    return bool(heavy)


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


def _add_legend(axes: Axes, heavy: set[str]) -> None:
    """Below the panel, where it can hide no curve."""
    # Lines that Matplotlib named itself start with "_child"; a user's own "_name" stays.
    named = {str(line.get_label()): line for line in axes.lines}
    lines = {label: line for label, line in named.items() if not label.startswith("_child")}
    labels = [label + f" {wording.HEAVY_MARK}" * (label in heavy) for label in lines]
    axes.legend(
        list(lines.values()),
        [typeset(textwrap.fill(label, 46)) for label in labels],
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=axes.transAxes + ScaledTranslation(0, -0.5, axes.figure.dpi_scale_trans),
        borderaxespad=0,
        columnspacing=1.2,
        ncols=2 if len(labels) > 3 and max(map(len, labels)) <= 20 else 1,
    )
