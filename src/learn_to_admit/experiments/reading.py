"""Reading an experiment file. Every mistake names the file and the key."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from learn_to_admit.checked import Checked
from learn_to_admit.errors import InputError, blame
from learn_to_admit.experiments.experiment import Experiment, Panel, Series
from learn_to_admit.experiments.schema import (
    MOST_CURVES,
    MOST_POINTS,
    ExperimentFile,
    PanelEntry,
)
from learn_to_admit.experiments.yaml_file import read_yaml
from learn_to_admit.policies.loading import policy_file, policy_name
from learn_to_admit.simulation.curve import Curve

SYMBOLS = {
    "service_rate": "μ = ",
    "servers": "k = ",
    "waiting_room": "N = ",
    "arrival_rate": "λ = ",
    "cost": "c = ",
    "reward": "R = ",
    "sample_every": "d = ",
}


def read_experiment(path: Path) -> Experiment:
    with blame(str(path)):
        written = ExperimentFile(**read_yaml(path))
        panels = []
        for index, entry in enumerate(written.panels):
            keys = _given(written.defaults) | _given(entry.defaults)
            with blame(f"panels[{index + 1}]"):
                series = tuple(_series(entry, keys, path.parent))
                _check_panel(entry, series)
            panels.append(
                Panel(ascii_lowercase[index], series, entry.title, entry.plot, entry.reference)
            )
    return Experiment(tuple(panels), written.settings, written.title or path.stem, written.caption)


def default_label(curve: Curve, keys: list[str]) -> str:
    """Name a curve by its policy and by its values for `keys`."""
    described = curve.described()
    values = [(key, described[key]) for key in keys if key != "policy" and described[key] != ""]
    parts = [
        f"{SYMBOLS[key]}{value:.12g}" if key in SYMBOLS else f"{key} {value}"
        for key, value in values
    ]
    return ", ".join([policy_name(curve.policy), *parts])


def _given(entry: Checked) -> dict[str, Any]:
    return {key: value for key, value in entry if key in entry.model_fields_set}


def _series(panel: PanelEntry, defaults: dict[str, Any], folder: Path) -> Iterator[Series]:
    for index, entry in enumerate(panel.curves):
        own = _given(entry)
        label, *caps = (own.pop(key, None) for key in ("label", "max_runs", "max_horizon"))
        with blame(f"curves[{index + 1}]"):
            curves = _sweep(defaults | own, folder, inherited=defaults.keys() - own.keys())
        swept = [
            key for key in ("service_rate", "service") if len({getattr(c, key) for c in curves}) > 1
        ]
        label = label or default_label(curves[0], [key for key in own if key not in swept])
        if panel.plot != "arrivals" or not swept:
            yield Series(label, curves, *caps)
            continue
        for curve in curves:
            point = default_label(curve, swept).removeprefix(policy_name(curve.policy))
            yield Series(label + point, (curve,), *caps)


def _sweep(keys: dict[str, Any], folder: Path, inherited: set[str]) -> tuple[Curve, ...]:
    if "service_rate" not in keys:
        raise InputError("is required", "service_rate")
    if policy_file(keys.get("policy", "")):
        keys = keys | {"policy": str(folder / keys["policy"])}
    points = list(
        dict.fromkeys(product(keys.get("service", ["exponential"]), keys["service_rate"]))
    )
    if len(points) > MOST_POINTS:
        raise InputError(f"sweeps {len(points)} points, past the limit of {MOST_POINTS}")
    curves = [Curve(**keys | {"service": law, "service_rate": rate}) for law, rate in points]
    if "exploration" in inherited and not curves[0].explores:
        curves = [curve.changed(exploration=None) for curve in curves]
    # A sweep across the threshold is meant to change estimator there, so that needs no note.
    crosses = any(curve.limit > 0 for curve in curves)
    return tuple(
        curve.changed(estimator="plain").resolved()
        if crosses and curve.limit == 0 and not curve.weighted
        else curve.resolved()
        for curve in curves
    )


def _check_panel(panel: PanelEntry, all_series: tuple[Series, ...]) -> None:
    labels = [series.label for series in all_series]
    if len(labels) > MOST_CURVES:
        raise InputError(f"has {len(labels)} curves, past the limit of {MOST_CURVES}")
    if len({curve.regret for series in all_series for curve in series.curves}) > 1:
        raise InputError("must be the same for every curve of a panel", "regret")
    for series in all_series:
        if labels.count(series.label) > 1:
            raise InputError(f"two curves are called {series.label!r}", "label")
        sides = sorted(curve.service_rate > curve.threshold for curve in series.curves)
        if panel.plot == "trade-off" and sides != [False, True]:
            raise InputError("a trade-off needs one rate below μ* and one above", "service_rate")
        if panel.plot != "wrong-range" and len({curve.service for curve in series.curves}) > 1:
            raise InputError(f"cannot be a list in a {panel.plot} plot", "service")
        if panel.plot != "arrivals" and series.max_horizon:
            raise InputError("would compare unlike horizons in this kind of plot", "max_horizon")
        if panel.plot == "wrong-range" and series.curves[0].waiting_room:
            raise InputError("must be 0 in a wrong-range plot", "waiting_room")
