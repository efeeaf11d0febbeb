"""Lists in a curve's keys: every combination is a point, and a plot joins some by lines."""

import math
from collections import defaultdict
from itertools import product
from typing import Any

from learn_to_admit.errors import InputError
from learn_to_admit.experiments.schema import MOST_POINTS, PlotKind
from learn_to_admit.simulation.curve import Curve

OPTION = "options."  # before the name of a policy's option, which is then a key like any other
ALONG_A_LINE: dict[PlotKind, tuple[str, ...]] = {
    "arrivals": (),
    "looks": ("sample_every",),
    "wrong-range": ("service", "service_rate"),
    "wrong-share": ("service", "service_rate"),
}


def points(keys: dict[str, Any]) -> list[dict[str, Any]]:
    """A curve's keys for each combination, with the service rate changing fastest."""
    flat = {key: values for key, values in keys.items() if key != "options"}
    flat |= {OPTION + name: values for name, values in keys.get("options", {}).items()}
    flat["service_rate"] = flat.pop("service_rate")
    lists = [list(dict.fromkeys(values)) for values in flat.values()]
    if (count := math.prod(map(len, lists))) > MOST_POINTS:
        raise InputError(f"sweeps {count:,} points, past the limit of {MOST_POINTS}")
    found = []
    for values in product(*lists):
        point = dict(zip(flat, values, strict=True))
        names = [key for key in point if key.startswith(OPTION)]
        options = {key.removeprefix(OPTION): point.pop(key) for key in names}
        found.append(point | {"options": options})
    return found


def values_of(curve: Curve) -> dict[str, Any]:
    """Its keys as plain values, with each option apart."""
    described = {key: value for key, value in curve.described().items() if key != "options"}
    return described | {OPTION + name: value for name, value in curve.options.items()}


def swept_keys(curves: tuple[Curve, ...]) -> dict[str, int]:
    """How many values each key takes, if several. The estimator follows from the rest."""
    rows = [values_of(curve) for curve in curves]
    counts = {key: len({row.get(key) for row in rows}) for key in rows[0] if key != "estimator"}
    return {key: count for key, count in counts.items() if count > 1}


def axis_of(curves: tuple[Curve, ...]) -> str:
    """The key that a sweep is drawn against: the longest list of numbers."""
    rows, counts = [values_of(curve) for curve in curves], swept_keys(curves)
    numbers = [key for key in counts if all(type(row[key]) in (int, float) for row in rows)]
    if not numbers:
        raise InputError("a sweep needs a list of numbers, such as servers: [1, 2, 8]")
    key = max(reversed(numbers), key=lambda key: (counts[key], key != "service_rate"))
    if not all(math.isfinite(row[key]) for row in rows):
        raise InputError("inf has no place on a sweep's axis; give a large number", key)
    return key


def lines(curves: tuple[Curve, ...], plot: PlotKind) -> tuple[list[str], list[tuple[Curve, ...]]]:
    """The keys that tell one line of the plot from another, and each line's curves."""
    along = (axis_of(curves),) if plot == "sweep" else ALONG_A_LINE.get(plot, ("service_rate",))
    apart = [key for key in swept_keys(curves) if key not in along]
    groups = defaultdict(list)
    for curve in curves:
        groups[tuple(values_of(curve)[key] for key in apart)].append(curve)
    return apart, [tuple(group) for group in groups.values()]
