"""A Markdown page that shows each figure with its caption and its numbers."""

import re
from collections.abc import Iterable, Sequence

import pandas as pd

from learn_to_admit.experiments.experiment import Experiment
from learn_to_admit.plotting import wording
from learn_to_admit.plotting.sweeps import final_rows

SHOWN_ARRIVALS = (10**2, 10**4, 10**6)


def figure_section(name: str, experiment: Experiment, table: pd.DataFrame) -> str:
    band, title = experiment.settings.band, escape(experiment.title)
    parts = [f"## {title}", f"![{title}]({name}.png)", escape(experiment.caption)]
    by_arrivals = [panel.letter for panel in experiment.panels if panel.plot == "arrivals"]
    if by_arrivals:
        parts.append(_by_arrivals(table[table["panel"].isin(by_arrivals)], band))
    for panel in experiment.panels:
        if panel.plot in ("service-rate", "trade-off"):
            parts.append(_by_rate(table[table["panel"] == panel.letter], band))
    files = f"[PDF]({name}.pdf), [table](tables/{name}.csv)"
    parts.append(f"{escape(wording.settings_line(table, band))}. {files}.")
    return "\n\n".join(part for part in parts if part) + "\n"


def escape(text: str) -> str:
    """A user's text, on one line, with nothing that Markdown or HTML would act on."""
    return re.sub(r"([\\`*_\[\]<>|#$&~])", r"\\\1", " ".join(text.split()))


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _cell(row: "pd.Series[float]", band: str) -> str:
    return wording.plus_minus(row["mean"], row[band]) + f" {wording.HEAVY_MARK}" * bool(
        row["heavy_tail"]
    )


def _by_arrivals(table: pd.DataFrame, band: str) -> str:
    horizons = table["horizon"].unique().tolist()
    shown = sorted({*(count for count in SHOWN_ARRIVALS if count < max(horizons)), *horizons})
    rows = []
    for (panel, series), curve in table.groupby(["panel", "series"], sort=False):
        cells = {row["arrivals"]: _cell(row, band) for _, row in curve.iterrows()}
        names = [str(panel), escape(str(series)), f"{curve['service_rate'].iloc[0]:g}"]
        rows.append([*names, *(cells.get(count, "") for count in shown)])
    counts = [f"n = {wording.count(count)}" for count in shown]
    return markdown_table(["panel", "curve", "μ", *counts], rows)


def _by_rate(table: pd.DataFrame, band: str) -> str:
    final, labels = final_rows(table), table["series"].unique()
    cells = {(row["service_rate"], row["series"]): _cell(row, band) for _, row in final.iterrows()}
    rates = final["service_rate"].unique()
    corner = f"panel {table['panel'].iloc[0]}"
    if len(rates) < len(labels):
        rows = [
            [escape(label), *(cells.get((rate, label), "") for rate in rates)] for label in labels
        ]
        return markdown_table([corner, *(f"μ = {rate:g}" for rate in rates)], rows)
    rows = [
        [f"μ = {rate:g}", *(cells.get((rate, label), "") for label in labels)] for rate in rates
    ]
    return markdown_table([corner, *map(escape, labels)], rows)
