"""Final regret against the looks that were spent between arrivals."""

import math
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from learn_to_admit.plotting import wording
from learn_to_admit.plotting.regret import draw_curve, regret_name
from learn_to_admit.plotting.style import line_style
from learn_to_admit.plotting.sweeps import final_rows

HEIGHTS = (-10, 5, -18)  # points; each line writes its waits at its own, as lines may coincide


def draw_looks(axes: Axes, rows: pd.DataFrame, band: str) -> None:
    """A curve that takes no looks is a level line. Points are labelled with their wait d."""
    final = final_rows(rows).sort_values("looks", kind="stable").assign(differs=False)
    for index, label in enumerate(rows["series"].unique()):
        curve, style = final[final["series"] == label], line_style(index)
        looking, colour = curve[curve["looks"] > 0], style["color"]
        for _, row in curve[curve["looks"] == 0].iterrows():
            level: dict[str, Any] = style | {"marker": "", "linewidth": 0.9}
            axes.axhline(row["mean"], label=label if looking.empty else None, **level)
            span = row["mean"] - row[band], row["mean"] + row[band]
            axes.axhspan(*span, color=colour, alpha=0.1, lw=0)
        if len(looking) > 1:
            draw_curve(axes, looking, "looks", band, label, **style)
        elif len(looking):
            at, mean, spread = (looking[name] for name in ("looks", "mean", band))
            alone: dict[str, Any] = style | {"linestyle": "", "markersize": 5}
            axes.plot(at, mean, label=label, **alone)
            axes.vlines(at, mean - spread, mean + spread, color=colour)
        for _, row in looking[looking["sample_every"] < math.inf].iterrows():
            axes.annotate(
                f"{row['sample_every']:g}",
                (row["looks"], row["mean"]),
                xytext=(0, HEIGHTS[index % len(HEIGHTS)]),
                textcoords="offset points",
                ha="center",
                fontsize=6,
                color=colour,
            )
    if (final["looks"] > 0).any():
        axes.set_xscale("log")
    axes.margins(x=0.08)
    lowest, highest = final["mean"].min(), (final["mean"] + final[band]).max()
    if highest > 5 * lowest > 0:
        axes.set(yscale="log", ylim=(lowest / 2, 1.5 * highest))
    elif highest > 0:
        axes.set_ylim(0, 1.15 * highest)
    axes.set_xlabel(f"looks spent in {wording.count(int(final['arrivals'].max()))} arrivals")
    axes.set_ylabel(regret_name(rows))
