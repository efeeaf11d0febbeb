"""Regret below μ*, against the least that the same policy's regret above μ* allows."""

import pandas as pd
from matplotlib.axes import Axes

from learn_to_admit.model.lower_bound import least_regret
from learn_to_admit.model.system import System
from learn_to_admit.plotting.regret import draw_curve, plain_log_ticks, regret_name
from learn_to_admit.plotting.style import MUTED, line_style

LEAST_SHOWN = 100  # arrivals; the floor is next to nothing before


def with_floor(series: pd.DataFrame) -> pd.DataFrame:
    """One policy's rows below μ*, each with its `floor`."""
    below, above = (side for _, side in series.groupby("service_rate"))
    system = System(**{name: series[name].iloc[0] for name in System.model_fields})
    low, high = below["service_rate"].iloc[0], above["service_rate"].iloc[0]
    # No wrong decision costs more than 1, and none seen would set the floor at nearly n.
    wrong = above["wrong_decisions"].clip(lower=above["mean"])
    pairs = zip(below["arrivals"], wrong, strict=True)
    return below.assign(floor=[least_regret(system, low, high, *pair) for pair in pairs])


def draw_lower_bound(axes: Axes, rows: pd.DataFrame, band: str) -> None:
    horizon = rows["arrivals"].max()
    first = min(LEAST_SHOWN, horizon)
    for index, (label, series) in enumerate(rows.groupby("series", sort=False)):
        curve = with_floor(series[series["arrivals"] >= first])
        powers_of_ten = curve["arrivals"].astype(str).str.fullmatch("10*")
        marked = (powers_of_ten | (curve["arrivals"] == horizon)).tolist()
        draw_curve(axes, curve, "floor", band, str(label), markevery=marked, **line_style(index))
    right, top = axes.get_xlim()[1], axes.get_ylim()[1]
    axes.set(xlim=(0, right), yscale="log")
    edge = [right * step / 200 for step in range(1, 201)]
    axes.plot(edge, edge, color=MUTED, linewidth=0.8, label="no policy can be below this")
    axes.fill_between(edge, edge, color=MUTED, alpha=0.15, lw=0)
    axes.set_ylim(right / 10, 1.3 * max(top, right))
    plain_log_ticks(axes.yaxis, 10 * top / right)
    low, high = sorted(rows["service_rate"].unique())[:2]
    axes.set_xlabel(rf"least allowed by its own regret at $\mu = {high:g}$")
    axes.set_ylabel(rf"{regret_name(rows)} at $\mu = {low:g}$")
