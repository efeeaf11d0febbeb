"""Ordinary objects as NumPy records: one field for each attribute, and a tag for the class."""

import inspect
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from learn_to_admit.compiler.fingerprint import fingerprint, methods
from learn_to_admit.compiler.reasons import unfit_attribute
from learn_to_admit.compiler.state import Part, arrays_in, parts

LARGEST_RECORD = 2**20  # bytes; a copy may live on a thread's stack
CACHE_LINE = 64  # bytes; a vector that straddles two lines is slow to store
CLASSES: dict[str, type] = {}  # by tag


class NotCompilable(Exception):
    """The code or its state is outside Numba's subset. It still runs as plain Python."""


class NeedsPython(ArithmeticError):
    """Compiled code has met a value with which it cannot do what Python does."""


@dataclass
class Bound:
    """Machine code, and its first arguments."""

    code: int  # an address
    memory: list[NDArray[Any]]


def aligned_zeros(size: int, kind: Any) -> NDArray[Any]:
    """Starting on a cache line."""
    memory = np.zeros(size * np.dtype(kind).itemsize + CACHE_LINE, np.uint8)
    return np.frombuffer(memory.data, kind, size, offset=-memory.ctypes.data % CACHE_LINE)


def packed(value: Any) -> Any:
    """A record for an ordinary object. Numbers, arrays and tuples need no packing."""
    if isinstance(value, int | float | np.generic | np.ndarray | tuple):
        return value
    if isinstance(value, Bound):
        return (value.code, *(array.ctypes.data for array in value.memory))
    # A record has a separate place for each name, so a change to one would not reach the other.
    found = list(parts(value, type(value).__name__))
    _refuse_second_names(found)
    layout, contents = _field(value, type(value).__name__, type(value))
    _refuse_shared_memory(found)
    if layout.itemsize > LARGEST_RECORD:
        raise NotCompilable(f"its state is larger than {LARGEST_RECORD:,} bytes")
    return np.array([contents], layout)[0]


def _field(value: Any, name: str, owner: type) -> tuple[np.dtype[Any], Any]:
    """Its type and its contents."""
    if isinstance(value, bool | np.bool_):
        return np.dtype(bool), value
    if isinstance(value, int | np.int64) and abs(int(value)) < 2**63:
        return np.dtype(np.int64), value
    if isinstance(value, float):
        return np.dtype(np.float64), value
    if type(value) is np.ndarray and value.dtype.kind in "biuf" and value.size:
        return np.dtype((value.dtype, value.shape)), value
    if not _is_ordinary(value) or type(value).__module__.startswith("scipy."):
        raise NotCompilable(unfit_attribute(name, value, owner))
    cls = type(value)
    fields = {key: _field(item, f"{name}.{key}", cls) for key, item in _attributes(value).items()}
    tag = "class_" + fingerprint(list(methods(cls).items()))
    CLASSES[tag] = cls
    layout = [(key, kind) for key, (kind, _) in fields.items()]
    contents = [item for _, item in fields.values()]
    return np.dtype([*layout, (tag, bool)], align=True), (*contents, True)


def _refuse_second_names(found: list[Part]) -> None:
    for part in found:
        if part.earlier_name and _can_change(part.value):
            raise NotCompilable(
                f"{part.earlier_name} and {part.name} are one object; keep it under one name"
            )


def _refuse_shared_memory(found: list[Part]) -> None:
    for one, other in combinations(arrays_in(found), 2):
        if np.shares_memory(one.value, other.value):
            raise NotCompilable(
                f"{one.name} and {other.name} share memory; keep only one, or a .copy()"
            )


def _can_change(value: object) -> bool:
    return any(
        isinstance(part.value, np.ndarray) or (part.contents and not _is_frozen(part.value))
        for part in parts(value)
    )


def _attributes(value: Any) -> dict[str, Any]:
    """Its own, its class's numbers, and the properties of a frozen model such as System."""
    constants = (int, float, property) if _is_frozen_model(value) else (int, float)
    names = [
        name
        for name, member in inspect.getmembers_static(type(value))
        if isinstance(member, constants) and not name.startswith("__")
    ]
    found = {name: getattr(value, name) for name in names}
    numbers = {name: item for name, item in found.items() if isinstance(item, int | float)}
    return {**numbers, **vars(value)}


def _is_frozen_model(value: object) -> bool:
    return bool(getattr(value, "model_config", {}).get("frozen"))


def _is_frozen(value: object) -> bool:
    options = getattr(value, "__dataclass_params__", None)
    return _is_frozen_model(value) or bool(options and options.frozen)


def _is_ordinary(value: object) -> bool:
    """An instance of a class written in Python, whose attributes are all of its state."""
    classes = type(value).__mro__[:-1]  # without `object`
    if not all("__module__" in vars(cls) for cls in classes):  # one of them is written in C
        return False
    hooks = ("__getattribute__",) if _is_frozen(value) else ("__getattribute__", "__setattr__")
    intercepts = any(hook in vars(cls) for cls in classes for hook in hooks)
    is_walked = _is_frozen_model(value) or any(parts(value))
    return is_walked and not callable(value) and not intercepts
