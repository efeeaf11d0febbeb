"""The companion pictures: true means over the figures, against μ, and against a calculation."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from learn_to_admit.audit.claims.measures import LN_10, explorations_by
from learn_to_admit.audit.claims.study import Study
from learn_to_admit.experiments.tables import tabulate
from learn_to_admit.plotting.figure import WIDTH, regime
from learn_to_admit.plotting.regret import draw_curve, plain_log_ticks
from learn_to_admit.plotting.style import MUTED, line_style, styled, typeset
from learn_to_admit.plotting.wording import count

ROW_HEIGHT = 3.2  # inches
BROAD: dict[str, Any] = {"linewidth": 4, "alpha": 0.4, "solid_capstyle": "butt"}
FIRST_ARRIVAL, LEAST_REGRET = 10, 0.1  # what is less would take up the axes and show nothing
LAST_CALCULATED = 300  # as a power of ten
SWEEP_ARRIVALS = (10**4, 10**6, 10**12)


def draw(study: Study, means: pd.DataFrame, name: str) -> Figure:
    """`means` is the table of true means, and `name` a figure's or one of OTHERS."""
    with styled():
        figure = Figure(figsize=(WIDTH, ROW_HEIGHT + 0.4), layout="constrained")
        if name in OTHERS:
            shown, legend = OTHERS[name](figure, study, means)
        elif all(panel.plot != "arrivals" for panel in study.build.experiment(name).panels):
            figure.suptitle(f"{name} has no curve against arrivals to lay a true mean over")
            return figure
        else:
            shown, legend = _companion(figure, study, means, name)
        runs = " or ".join(f"{runs:,}" for runs in sorted(set(shown["runs"])))
        size = (
            f"True means: {runs} runs a curve, seed {shown['seed'].iloc[0]}; ± one standard error"
        )
        figure.supxlabel(f"{legend}\n{size}", x=0.008, ha="left", fontsize=6.5, color=MUTED)
    return figure


def _companion(
    figure: Figure, study: Study, means: pd.DataFrame, key: str
) -> tuple[pd.DataFrame, str]:
    experiment = study.build.experiment(key)
    table = tabulate(experiment, study.build.shard_paths)
    panels = [panel for panel in experiment.panels if panel.plot == "arrivals"]
    columns = min(len(panels), 2)
    rows, shown = -(-len(panels) // columns), []
    figure.set_figheight(ROW_HEIGHT * rows + 0.4)
    for place, panel in enumerate(panels, start=1):
        axes, extent = figure.add_subplot(rows, columns, place), []
        for index, series in enumerate(panel.series):
            name, colour = f"{key}{panel.letter}/{series.label}", line_style(index)["color"]
            plain = table[(table["panel"] == panel.letter) & (table["series"] == series.label)]
            plain = plain[plain["arrivals"] >= FIRST_ARRIVAL]
            axes.plot(plain["arrivals"], plain["mean"], color=colour, **BROAD)
            true = means[(means["curve"] == name) & (means["arrivals"] >= FIRST_ARRIVAL)]
            true = true[true["arrivals"] <= study.written.reach]
            style = line_style(index) | {"markevery": (2 * index, 15), "linewidth": 1.1}
            draw_curve(axes, true, "arrivals", "sem", typeset(series.label), **style)
            extent += [true["mean"], plain["mean"]]
            if study.true[name] != study.plain[name]:
                shown.append(true)
        side = regime(table[table["panel"] == panel.letter])
        axes.set(title=f"({panel.letter}) {side}", xscale="log", xlabel="arrivals $n$")
        axes.margins(x=0.01)
        _regret_axis(axes, extent)
        _legend(axes)
    settings = experiment.settings
    legend = (
        f"Thin lines: the true mean. Broad, pale lines: {key}'s plain average of "
        f"{settings.runs:,} runs, to {count(settings.horizon)} arrivals."
    )
    return pd.concat(shown or [table]), legend


def _against_rate(figure: Figure, study: Study, means: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    variant = study.written.variants[study.written.against_rate]
    shown = means[means["curve"].str.startswith(f"{study.written.against_rate}/")]
    threshold = study.plain[variant.like].curves[0].threshold
    for place, above in enumerate((False, True), start=1):
        axes, side = figure.add_subplot(1, 2, place), shown["service_rate"].gt(threshold) == above
        curves = [shown[side & (shown["arrivals"] == arrivals)] for arrivals in SWEEP_ARRIVALS]
        for index, (arrivals, curve) in enumerate(zip(SWEEP_ARRIVALS, curves, strict=True)):
            label = f"n = {count(arrivals)}"
            draw_curve(axes, curve, "service_rate", "sem", label, **line_style(index))
        axes.axvline(threshold, color=MUTED, linewidth=0.7)
        title = "above μ*" if above else "below μ*"
        axes.set(title=title, xlabel=f"service rate μ (the line marks μ* = {threshold:.3g})")
        _regret_axis(axes, [curve["mean"] for curve in curves])
        _legend(axes)
    return shown, typeset(f"The system and policy of {variant.like}, at other service rates.")


def _against_calculation(
    figure: Figure, study: Study, means: pd.DataFrame
) -> tuple[pd.DataFrame, str]:
    axes, names = figure.add_subplot(), study.written.against_calculation
    decades = np.geomspace(3, LAST_CALCULATED, 100)
    for index, name in enumerate(names):
        style, (curve,) = line_style(index), study.plain[name].curves
        calculated = np.gradient([explorations_by(curve, end) for end in decades], decades * LN_10)
        axes.plot(decades, calculated, label=typeset(name), markevery=[], **style)
        true = means[(means["curve"] == name) & (means["arrivals"] >= 10**6)].iloc[::10]
        ends = np.log10(true["arrivals"].to_numpy(float))
        simulated = np.diff(true["mean"]) / np.diff(ends) / LN_10
        style["linestyle"] = "none"
        axes.plot((ends[1:] + ends[:-1]) / 2, simulated, **style)
    axes.set(xscale="log", xlabel="arrivals $n$ ($\\log\\log$ scale)", ylim=(0, None))
    powers = [3, 6, 12, 18, 50, 100, LAST_CALCULATED]
    axes.set_xticks(powers, [f"$10^{{{power}}}$" for power in powers])
    axes.set_xticks([], minor=True)
    axes.set(title="Regret of order ln n would level off", ylabel="regret added per unit of ln n")
    _legend(axes, columns=3)
    legend = "Lines: the calculated number of explorations, f⁻¹(n). Markers: simulated regret."
    return means[means["curve"].isin(names)], legend


def _regret_axis(axes: Axes, curves: Iterable["pd.Series[float]"]) -> None:
    means = pd.concat(curves).clip(lower=LEAST_REGRET)
    low, high = means.min() / 1.5, means.max() * 1.5
    axes.set(yscale="log", ylim=(low, high), ylabel="mean regret")
    plain_log_ticks(axes.yaxis, high / low)


def _legend(axes: Axes, columns: int = 2) -> None:
    lines: list[Line2D] = [line for line in axes.lines if not str(line.get_label()).startswith("_")]
    axes.legend(handles=lines, loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=columns)


OTHERS: dict[str, Callable[[Figure, Study, pd.DataFrame], tuple[pd.DataFrame, str]]] = {
    "rates": _against_rate,
    "logarithm": _against_calculation,
}
