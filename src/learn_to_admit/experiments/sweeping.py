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
    flat = dict(sorted(flat.items(), key=lambda item: item[0] == "service_rate"))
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
    keys = dict.fromkeys(key for row in rows for key in row)
    counts = {
        key: len({row[key] for row in rows if key in row}) for key in keys if key != "estimator"
    }
    return {key: count for key, count in counts.items() if count > 1}


def sweep_axis(entries: list[tuple[Curve, ...]]) -> str:
    """The key that a panel's entries are drawn against.

    An entry need not sweep it if it is a setting of the policy. That entry is then a baseline.
    """
    axes = {_axis_of(curves) for curves in entries}
    keys = sorted(key for key in axes if key)
    if not keys:
        raise InputError("a sweep needs a list of numbers, such as servers: [1, 2, 8]")
    of_the_policy = [key for key in keys if key.startswith(OPTION) or key == "sample_every"]
    if len(of_the_policy) == 1:
        return of_the_policy[0]
    if len(keys) > 1:
        raise InputError(f"a sweep has one axis, but its curves sweep {' and '.join(keys)}")
    if None in axes:
        raise InputError(f"every curve of this sweep needs a list of numbers for {keys[0]}")
    return keys[0]


def _axis_of(curves: tuple[Curve, ...]) -> str | None:
    """The longest list of numbers, if there is one."""
    rows, counts = [values_of(curve) for curve in curves], swept_keys(curves)
    values = {key: [row[key] for row in rows if key in row] for key in counts}
    numbers = [key for key in counts if all(type(value) in (int, float) for value in values[key])]
    if not numbers:
        return None
    key = max(reversed(numbers), key=lambda key: (counts[key], key != "service_rate"))
    if not all(map(math.isfinite, values[key])):
        raise InputError("inf has no place on a sweep's axis; give a large number", key)
    return key


def along_a_line(plot: PlotKind, entries: list[tuple[Curve, ...]]) -> tuple[str, ...]:
    """The keys that change along one line of a panel."""
    if plot == "sweep":
        return (sweep_axis(entries),)
    return ALONG_A_LINE.get(plot, ("service_rate",))


def lines(
    curves: tuple[Curve, ...], along: tuple[str, ...]
) -> tuple[list[str], list[tuple[Curve, ...]]]:
    """The keys that tell one line from another, and each line's curves."""
    apart = [key for key in swept_keys(curves) if key not in along]
    groups = defaultdict(list)
    for curve in curves:
        groups[tuple(values_of(curve).get(key) for key in apart)].append(curve)
    return apart, [tuple(group) for group in groups.values()]
