"""A hash of code and of everything that it reaches.

Numba keys its own cache on one file's date, so it misses a change to anything imported there.
"""

import hashlib
import inspect
import sys
from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from learn_to_admit.files import PACKAGE


def is_ours(function: FunctionType) -> bool:
    return Path(function.__code__.co_filename).is_relative_to(PACKAGE)


def plain_function(value: object) -> FunctionType | None:
    """The function to compile for `value`, if it is ours or a user's. Numba knows the rest."""
    function = vars(value).get("py_func", value) if hasattr(value, "__dict__") else value
    if not isinstance(function, FunctionType):
        return None
    library = str(function.__module__).partition(".")[0]
    return None if library in {"numpy", "numba", "scipy", *sys.stdlib_module_names} else function


def methods(cls: type) -> dict[str, FunctionType]:
    found = inspect.getmembers_static(cls, lambda member: isinstance(member, FunctionType))
    return {name: method for name, method in found if not name.startswith("__")}


def used_globals(function: FunctionType) -> dict[str, Any]:
    names = sorted({name for code in _codes(function.__code__) for name in code.co_names})
    return {name: function.__globals__[name] for name in names if name in function.__globals__}


def fingerprint(*values: object) -> str:
    digest = hashlib.sha256()
    for piece in _pieces(values, set()):
        digest.update(piece + b"\0")
    return digest.hexdigest()[:20]


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _pieces(value: object, seen: set[FunctionType]) -> Iterator[bytes]:
    if function := plain_function(value):
        yield function.__qualname__.encode()
        if function not in seen:
            seen.add(function)
            yield from _pieces(_parts(function), seen)
    elif isinstance(value, CodeType):
        yield value.co_code
        yield from _pieces((value.co_consts, value.co_names), seen)
    elif isinstance(value, tuple | list):
        yield f"{len(value)} {getattr(value, '_fields', '')}".encode()
        for item in value:
            yield from _pieces(item, seen)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape}".encode() + value.tobytes()
    elif isinstance(value, frozenset):
        yield repr(sorted(map(repr, value))).encode()
    elif isinstance(value, int | float | complex | str | bytes | np.generic | Enum | None):
        yield repr(value).encode()
    else:
        yield str(getattr(value, "__name__", type(value))).encode()


def _parts(function: FunctionType) -> list[object]:
    """The code, and each value that compiling would freeze into it."""
    names = [name for code in _codes(function.__code__) for name in code.co_names]
    values = [*used_globals(function).values()]
    values += [cell.cell_contents for cell in function.__closure__ or ()]
    holders = [value for value in values if isinstance(value, ModuleType | type)]
    attributes = []
    for holder in holders:  # it grows, to follow `package.module.CONSTANT`
        found = [vars(holder).get(name) for name in names]
        holders += [
            item for item in found if isinstance(item, ModuleType | type) and item not in holders
        ]
        attributes += found
    return [function.__code__, function.__defaults__, values, attributes]
