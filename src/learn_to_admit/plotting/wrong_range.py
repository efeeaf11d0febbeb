"""The service rates at which a learner that assumes exponential service settles wrongly."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from learn_to_admit.model.bias import settling_rate
from learn_to_admit.model.service import HYPEREXPONENTIAL, LOGNORMAL, ServiceLaw, service_law
from learn_to_admit.model.system import System
from learn_to_admit.plotting.style import MUTED, line_style


def late_wrong_share(rows: pd.DataFrame) -> pd.DataFrame:
    """For each law and rate, the share of wrong decisions in the last nine tenths of the run."""
    horizon = rows["arrivals"].max()
    early = max([0, *rows["arrivals"][rows["arrivals"] <= horizon / 10]])
    wrong = rows.pivot(
        index=["service", "service_rate"], columns="arrivals", values="wrong_decisions"
    )
    share = (wrong[horizon] - wrong.get(early, 0)) / (horizon - early)
    return share.rename("share").reset_index()


def draw_wrong_range(axes: Axes, rows: pd.DataFrame) -> None:
    """Lines and shading are calculated. Dots are simulated, and darker where more is wrong."""
    for index, (label, series) in enumerate(rows.groupby("series", sort=False)):
        system = System(**{name: series[name].iloc[0] for name in System.model_fields})
        laws = _filled_in([service_law(text) for text in series["service"].unique()])
        variations = [law.variation for law in laws]
        edge = [settling_rate(system, law) for law in laws]
        style = line_style(index)
        axes.plot(variations, edge, label=label, **style | {"markevery": []})
        axes.fill_between(
            variations, edge, system.threshold, color=style["color"], alpha=0.15, lw=0
        )
        dots = late_wrong_share(series)
        at = [service_law(text).variation for text in dots["service"]]
        shade = {"c": dots["share"], "cmap": "Greys", "vmin": 0, "vmax": 1}
        outline = {"marker": style["marker"], "edgecolors": style["color"], "linewidths": 0.6}
        points = axes.scatter(at, dots["service_rate"], s=16, zorder=3, **shade, **outline)
    axes.axhline(system.threshold, color=MUTED, linewidth=0.7)
    axes.set_xlabel("coefficient of variation of the service time")
    axes.set_ylabel(r"service rate $\mu$ (the line marks $\mu^*$)")
    axes.figure.colorbar(
        points, ax=axes, label="share of late decisions wrong", aspect=35, pad=0.02
    )


def _filled_in(laws: list[ServiceLaw]) -> list[ServiceLaw]:
    """In order of variation, with many more in between where the family has them."""
    laws = sorted(laws, key=lambda law: law.variation)
    if {law.kind for law in laws} not in ({LOGNORMAL}, {HYPEREXPONENTIAL}):
        return laws
    between = np.linspace(laws[0].variation, laws[-1].variation, 30)
    return [ServiceLaw(laws[0].kind, variation) for variation in between]
