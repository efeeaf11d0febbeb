"""Final regret against the service rate, and one regime's regret against the other's."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from learn_to_admit.model.stationary import Floats
from learn_to_admit.plotting.regret import draw_curve, plain_log_ticks, regret_axis
from learn_to_admit.plotting.style import MUTED, line_style

LAI_ROBBINS = "ln n / KL(μ, μ*)"


def final_rows(rows: pd.DataFrame) -> pd.DataFrame:
    """Each curve's last row, in order of service rate."""
    is_last = rows["arrivals"] == rows.groupby(["panel", "series"])["arrivals"].transform("max")
    return rows[is_last].sort_values("service_rate", kind="stable")


def lai_robbins(service_rates: Floats, threshold: float, arrivals: int) -> Floats:
    """ln n/KL(μ, μ*), with the divergence of one fully observed exponential service time."""
    ratio = threshold / service_rates
    return np.asarray(math.log(arrivals) / (ratio - 1 - np.log(ratio)))


def draw_service_rate(axes: Axes, rows: pd.DataFrame, band: str, reference: bool) -> None:
    final = final_rows(rows)
    for index, label in enumerate(rows["series"].unique()):
        curve = final[final["series"] == label]
        # Regret in admissions is undefined at μ*, so no line crosses it.
        above = (curve["service_rate"] > curve["threshold"]) & (curve["regret"] == "admissions")
        for _, side in curve.groupby(above):
            draw_curve(axes, side, "service_rate", band, label, **line_style(index))
    threshold, lowest = final["threshold"].iloc[0], final["service_rate"].min()
    axes.axvline(threshold, color=MUTED, linewidth=0.7)
    axes.set_xlabel(rf"service rate $\mu$ (the line marks $\mu^*$ = {threshold:.3g})")
    regret_axis(axes, final, log=True)
    if reference and lowest < threshold:
        rates = np.linspace(lowest, threshold, 100, endpoint=False)
        bound = lai_robbins(rates, threshold, final["arrivals"].iloc[0])
        axes.plot(rates, bound, color=MUTED, linestyle=":", linewidth=1, label=LAI_ROBBINS)


def draw_trade_off(axes: Axes, rows: pd.DataFrame, band: str, reference: bool) -> None:
    final = final_rows(rows)
    for index, label in enumerate(rows["series"].unique()):
        below, above = final[final["series"] == label].to_dict("records")
        style = line_style(index)
        style.update(linestyle="none", markersize=6)
        axes.plot(below["mean"], above["mean"], label=label, **style)
        errors = {"xerr": below[band], "yerr": above[band], "ecolor": style["color"]}
        axes.errorbar(below["mean"], above["mean"], fmt="none", elinewidth=0.8, zorder=3, **errors)
    if reference:
        bound = lai_robbins(
            np.array([below["service_rate"]]), below["threshold"], below["arrivals"]
        )
        axes.axvline(bound[0], color=MUTED, linestyle=":", linewidth=1, label=LAI_ROBBINS)
    if (final["mean"] > 0).all():
        axes.set(xscale="log", yscale="log")
        axes.margins(0.1)
        for axis in (axes.xaxis, axes.yaxis):
            low, high = axis.get_view_interval()
            plain_log_ticks(axis, high / low)
    axes.set_xlabel(rf"mean regret at $\mu = {below['service_rate']:g} < \mu^*$")
    axes.set_ylabel(rf"mean regret at $\mu = {above['service_rate']:g} > \mu^*$")
