"""Ordinary objects as NumPy records: one field for each attribute, and a tag for the class."""

import inspect
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from learn_to_admit.compiler.fingerprint import fingerprint, methods

LARGEST_RECORD = 2**20  # bytes; a copy may live on a thread's stack
CACHE_LINE = 64  # bytes; a vector that straddles two lines is slow to store
CLASSES: dict[str, type] = {}  # by tag


class NotCompilable(Exception):
    """The code or its state is outside Numba's subset. It still runs as plain Python."""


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
    layout, contents = _field(value, type(value).__name__)
    if layout.itemsize > LARGEST_RECORD:
        raise NotCompilable(f"its state is larger than {LARGEST_RECORD:,} bytes")
    return np.array([contents], layout)[0]


def _field(value: Any, name: str) -> tuple[np.dtype[Any], Any]:
    if isinstance(value, bool | np.bool_):
        return np.dtype(bool), value
    if isinstance(value, int | np.integer) and abs(int(value)) < 2**63:
        return np.dtype(np.int64), value
    if isinstance(value, float | np.floating):
        return np.dtype(np.float64), value
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and value.size:
        return np.dtype((value.dtype, value.shape)), value
    if not _is_ordinary(value):
        raise NotCompilable(f"{name} is a {type(value).__name__}, not a number or a NumPy array")
    cls = type(value)
    fields = {key: _field(item, f"{name}.{key}") for key, item in _attributes(value).items()}
    tag = "class_" + fingerprint(list(methods(cls).items()))
    CLASSES[tag] = cls
    layout = [(key, kind) for key, (kind, _) in fields.items()]
    contents = [item for _, item in fields.values()]
    return np.dtype([*layout, (tag, bool)], align=True), (*contents, True)


def _attributes(value: Any) -> dict[str, Any]:
    """Its own, its class's numbers, and the properties of a frozen model such as System."""
    is_frozen = getattr(value, "model_config", {}).get("frozen")
    names = [
        name
        for name, member in inspect.getmembers_static(type(value))
        if not name.startswith("__")
        and (isinstance(member, int | float) or (is_frozen and isinstance(member, property)))
    ]
    found = {name: getattr(value, name) for name in names}
    numbers = {name: item for name, item in found.items() if isinstance(item, int | float)}
    return {**numbers, **vars(value)}


def _is_ordinary(value: object) -> bool:
    """An instance of a class written in Python, with all of its state in its attributes."""
    classes = type(value).__mro__[:-1]
    written_in_python = all(inspect.isclass(cls) and "__module__" in vars(cls) for cls in classes)
    return written_in_python and hasattr(value, "__dict__") and not callable(value)
