"""A table of `exact_regret`, in the form of a table of results, so that it is drawn like one."""

import math

import pandas as pd

from learn_to_admit.experiments.experiment import Experiment, Panel
from learn_to_admit.experiments.settings import Settings

NOTE = "Algorithm 1's expected regret, calculated without simulating; ± its numerical error"


def is_calculated(table: pd.DataFrame) -> bool:
    return "error" in table and "runs" not in table


def as_results(table: pd.DataFrame) -> tuple[pd.DataFrame, Experiment]:
    """With a panel for each side of μ*. A lone curve has its names in `attrs`, if at all."""
    unnamed = {"service_rate": math.nan, "exploration": "", "threshold": math.nan}
    table = table.assign(**{k: table.attrs.get(k, v) for k, v in unnamed.items() if k not in table})
    table = table.reset_index(drop=True)
    sides, are_above = pd.factorize(table["service_rate"] > table["threshold"])
    has_many_rates = table["service_rate"].groupby(sides).nunique().max() > 1
    names = table["exploration"].map(lambda name: f"exploration {name}" if name else "Algorithm 1")
    if has_many_rates:
        names += table["service_rate"].map(", μ = {:.12g}".format)
    results = table.assign(
        panel=["ab"[side] for side in sides],
        series=names,
        mean=table["regret"],
        sem=table["error"].where(table["regret"] > 0, 0.0),  # 0 has no place on a logarithmic axis
        true_mean=table["regret"],
        regret="admissions",
        service="exponential",
        estimator="",
        heavy_tail=False,
        point=0,
    )
    panels = tuple(Panel(letter, (), ylabel="expected regret") for letter in "ab"[: len(are_above)])
    return results, Experiment(panels, Settings())
