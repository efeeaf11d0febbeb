"""The audit's two pictures: every verdict at once, and the calculations against simulation."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from learn_to_admit.audit.claims.limits import log_factor
from learn_to_admit.audit.claims.means import Means
from learn_to_admit.audit.claims.measures import LN_10, late_regret, schedule
from learn_to_admit.audit.claims.verdicts import Finding, Verdict
from learn_to_admit.audit.report.sections import MARKS, groups
from learn_to_admit.plotting.figure import WIDTH
from learn_to_admit.plotting.style import MUTED, line_style, styled, typeset

COLOURS = dict(zip(Verdict, ("#00805E", "#C98400", "#B8400B", "#808080"), strict=True))
LAST_ABOVE, LAST_BELOW = 30, 300  # the arrivals that the calculations are drawn to, as powers


def scorecard(findings: Sequence[Finding]) -> Figure:
    with styled():
        figure = Figure(figsize=(WIDTH, 1.9), layout="constrained")
        axes, rows = figure.add_subplot(), groups(findings)
        for row, marks in enumerate(rows.values()):
            ranked = sorted(marks, key=lambda mark: ([*Verdict].index(mark[0]), mark[1]))
            for column, (verdict, depends) in enumerate(ranked):
                colour = COLOURS[verdict]
                face, ink = ("white", colour) if depends else (colour, "white")
                axes.plot(column, row, "s", color=colour, mfc=face, markersize=11.5)
                axes.text(column, row, MARKS[verdict], color=ink, ha="center", va="center_baseline")
        axes.set_yticks(range(len(rows)), [*rows])
        widest = max(20, *map(len, rows.values()))
        axes.set(xticks=[], xlim=(-0.7, widest - 0.3), ylim=(len(rows) - 0.5, -0.5), frame_on=False)
        axes.tick_params(length=0)
        axes.grid(False)
        keys = [Line2D([], [], color=c, label=f"{MARKS[v]} {v}") for v, c in COLOURS.items()]
        keys.append(Line2D([], [], color=MUTED, mfc="white", label="hollow: a choice overturns it"))
        for key in keys:
            key.set(marker="s", linestyle="none", markersize=7)
        figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), handlelength=1)
    return figure


def limits(curves: dict[str, Means]) -> Figure:
    with styled():
        figure = Figure(figsize=(WIDTH, 4.2), layout="constrained")
        above, below = figure.subplots(1, 2)
        for name, means in curves.items():
            _draw(above if means.curve.limit else below, name, means)
        above.set(title="Above μ*: a bounded regret levels off", ylabel="mean regret", yscale="log")
        below.set(title="Below μ*: one of order ln n levels off", xscale="log", yscale="log")
        below.set_ylabel("regret added per unit of ln n")
        below.minorticks_off()
        for axes, powers in ((above, range(0, 31, 6)), (below, (6, 12, 18, 50, 100, LAST_BELOW))):
            axes.set_xticks(powers, [f"$10^{{{power}}}$" for power in powers])
            axes.set_xlabel("arrivals $n$")
            if axes.lines:
                axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2, fontsize=6)
        footer = "Markers: simulated. Lines: calculated; on the left, scaled to the last marker."
        figure.supxlabel(footer, x=0.008, ha="left", fontsize=6.5, color=MUTED)
    return figure


def _draw(axes: Axes, name: str, means: Means) -> None:
    style = line_style(len(axes.lines) // 2)
    decades = np.arange(3.0, math.log10(means.batch.horizon) + 0.5, 3)
    simulated = np.array([means.at(int(decade))[0] for decade in decades])
    if means.curve.limit:
        late, factor = late_regret(means.curve), log_factor(means)
        ends = np.linspace(3, LAST_ABOVE, 200)
        calculated = np.exp([late.log_regret(end * LN_10) + factor for end in ends])
    else:
        count, ends = schedule(means.curve.exploration).explorations, np.geomspace(4, LAST_BELOW)
        counts = np.array([[count((end + side) * LN_10) for end in ends] for side in (-1.5, 1.5)])
        calculated, simulated = (
            np.diff(counts, axis=0)[0] / 3 / LN_10,
            np.diff(simulated) / 3 / LN_10,
        )
        decades = decades[1:] - 1.5
    axes.plot(ends, calculated, label=typeset(name), markevery=[], **style)
    style["linestyle"] = "none"
    axes.plot(decades, simulated, **style)
