"""The service rates at which a learner that assumes exponential service settles wrongly."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from learn_to_admit.model.bias import settling_rate
from learn_to_admit.model.service import (
    ERLANG,
    HYPEREXPONENTIAL,
    LOGNORMAL,
    ServiceLaw,
    service_law,
)
from learn_to_admit.model.system import System
from learn_to_admit.plotting.style import MUTED, line_style
from learn_to_admit.plotting.wrong_share import late_wrong_share


def draw_wrong_range(axes: Axes, rows: pd.DataFrame) -> None:
    """Lines and shading are calculated. Dots are simulated, and darker where more is wrong."""
    for index, (label, series) in enumerate(rows.groupby("series", sort=False)):
        system = System(**{name: series[name].iloc[0] for name in System.model_fields})
        laws = _filled_in([service_law(text) for text in series["service"].unique()])
        at, edge = [law.variation for law in laws], [settling_rate(system, law) for law in laws]
        style = line_style(index)
        axes.plot(at, edge, label=label, markevery=[], **style)
        axes.fill_between(at, edge, system.threshold, color=style["color"], alpha=0.15, lw=0)
        shares = late_wrong_share(series)
        places = np.array([(service_law(text).variation, rate) for text, rate in shares.index])
        look: dict[str, Any] = {"cmap": "Greys", "vmin": 0, "vmax": 1, "s": 16, "zorder": 3}
        look.update(marker=style["marker"], edgecolors=style["color"], linewidths=0.6)
        dots = axes.scatter(places[:, 0], places[:, 1], c=shares.to_numpy(), **look)
    axes.axhline(system.threshold, color=MUTED, linewidth=0.7)
    axes.set_xlabel("coefficient of variation of service")
    axes.set_ylabel(r"service rate $\mu$ (the line marks $\mu^*$)")
    scale = axes.inset_axes((1.03, 0, 0.03, 1))
    axes.figure.colorbar(dots, cax=scale, label="share of late decisions wrong")


def _filled_in(laws: list[ServiceLaw]) -> list[ServiceLaw]:
    """In order of variation, with more in between where a family has them."""
    laws = sorted(laws, key=lambda law: law.variation)
    low, high, kinds = laws[0].variation, laws[-1].variation, {law.kind for law in laws}
    if kinds in ({LOGNORMAL}, {HYPEREXPONENTIAL}):
        return [ServiceLaw(laws[0].kind, variation) for variation in np.linspace(low, high, 30)]
    if ERLANG in kinds and not kinds & {LOGNORMAL, HYPEREXPONENTIAL}:
        erlangs = [service_law(f"erlang:{phases}") for phases in (2, 3, 4, 6, 9, 16, 36, 100)]
        laws += [law for law in erlangs if low < law.variation < high]
    return sorted(laws, key=lambda law: law.variation)
