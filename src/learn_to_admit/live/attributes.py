"""A policy's attributes as strict JSON values, and back.

The stored values name no class. They are poured into a newly built policy, which gives them their
types and must have a place for each, so reading them can create and run nothing.
"""

import math
from typing import Any

import numpy as np

from learn_to_admit.errors import InputError

NOT_FINITE = ({"float": "inf"}, {"float": "-inf"}, {"float": "nan"})  # JSON has no such numbers


def stored(value: Any, name: str) -> Any:
    """`value` in a form that JSON holds exactly."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": str(value)}
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, list | tuple):
        return [stored(item, name) for item in value]
    if _is_plain_object(value):
        return {key: stored(item, f"{name}.{key}") for key, item in vars(value).items()}
    raise InputError(
        f"{name} is a {type(value).__name__}, but a saved state holds only numbers, text, "
        "lists, NumPy arrays and plain objects of those"
    )


def restored(fresh: Any, value: Any, name: str) -> Any:
    """The stored `value`, as the same kind of thing as `fresh`. An object is filled in place."""
    if _is_plain_object(fresh):
        return _filled(fresh, value, name)
    value = plain(value, name)
    if isinstance(fresh, np.ndarray):
        return _array(fresh, value, name)
    if isinstance(fresh, list | tuple) and isinstance(value, list):
        return tuple(value) if isinstance(fresh, tuple) else value
    if fresh is None or (isinstance(fresh, str) and isinstance(value, str)):
        return value
    if isinstance(fresh, int | float | np.number | np.bool_) and isinstance(value, int | float):
        return type(fresh)(value) if isinstance(fresh, float | np.floating) else value
    raise InputError(f"{name} must be of type {type(fresh).__name__}, not {value!r:.60}")


def plain(value: Any, name: str) -> Any:
    """A stored value that holds no object."""
    if isinstance(value, list):
        return [plain(item, name) for item in value]
    if not isinstance(value, dict):
        return value
    if value not in NOT_FINITE:
        raise InputError(f"{name} holds an object where a new policy has none")
    return float(value["float"])


def copied(value: Any) -> Any:
    """Options that a policy may keep and change. Objects of other kinds are shared."""
    if type(value) is dict:
        return {key: copied(item) for key, item in value.items()}
    if type(value) is list:
        return [copied(item) for item in value]
    return value.copy() if isinstance(value, np.ndarray) else value


def _is_plain_object(value: Any) -> bool:
    """Whether its attributes are all there is to it, which a subclass of dict, say, is not."""
    bases = type(value).__mro__[:-1]
    built_in = any(base.__module__ in ("builtins", "collections", "_random") for base in bases)
    return hasattr(value, "__dict__") and not built_in and not callable(value)


def _filled(fresh: Any, value: Any, name: str) -> Any:
    attributes = vars(fresh)
    if not isinstance(value, dict):
        raise InputError(f"{name} must be a block of attributes, not {value!r:.60}")
    if unmatched := attributes.keys() ^ value.keys():
        key = min(unmatched)
        fault = "is missing" if key in attributes else "is not set by the policy's __init__"
        raise InputError(f"{name}.{key} {fault}")
    for key, item in value.items():
        attributes[key] = restored(attributes[key], item, f"{name}.{key}")
    return fresh


def _array(fresh: np.ndarray, value: Any, name: str) -> np.ndarray:
    misfit = InputError(f"{name} must be an array of {fresh.dtype} with shape {fresh.shape}")
    try:
        array = np.array(value)
    except ValueError:
        raise misfit from None
    if array.size == fresh.size == 0:
        return fresh
    if array.shape != fresh.shape or array.dtype.kind not in "biuf":
        raise misfit
    with np.errstate(invalid="ignore", over="ignore"):
        cast = array.astype(fresh.dtype)
    if not np.array_equal(cast, array, equal_nan=True):
        raise misfit
    return cast
