"""A hash of code and of everything that it reaches.

Numba keys its own cache on one file's date, so it misses a change to anything imported there.
"""

import hashlib
import inspect
import os
import random
import secrets
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import Field
from enum import Enum
from pathlib import Path
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
from platformdirs import user_cache_path

from learn_to_admit.compiler.parents import codes as codes
from learn_to_admit.compiler.parents import without_super
from learn_to_admit.files import PACKAGE, require_writable

UNKEPT = f"unkept_{secrets.token_hex(6)}_"  # starts a fingerprint that holds in this process only
GENERATORS = (random.Random, np.random.Generator, np.random.RandomState)

Inside = Callable[[object], bool]

_NOT_THE_USERS = (f"{PACKAGE}/", sysconfig.get_path("stdlib"), "<frozen")
_opaque: dict[int, object] = {}  # held, so that no other object takes the same id


def is_ours(function: FunctionType) -> bool:
    """Whether it is a part of this package."""
    return Path(function.__code__.co_filename).is_relative_to(PACKAGE)


def is_users_file(file: str) -> bool:
    """Neither ours, nor Python's, nor an installed library's."""
    return not (
        file.startswith(_NOT_THE_USERS) or "site-packages" in file or "dist-packages" in file
    )


def is_users(value: object) -> bool:
    """Whether this is a function, class or module that the user wrote."""
    if isinstance(value, FunctionType):
        return is_users_file(value.__code__.co_filename)
    if not isinstance(value, type | ModuleType):
        return False
    name = value.__module__ if isinstance(value, type) else value.__name__
    module = sys.modules.get(name) if isinstance(value, type) else value
    if file := getattr(module, "__dict__", {}).get("__file__"):
        return is_users_file(file)
    return name.partition(".")[0] not in {"numpy", "scipy", *sys.stdlib_module_names}


def plain_function(value: object) -> FunctionType | None:
    """The function to compile for `value`, if it is ours or a user's. Numba knows the rest."""
    function = vars(value).get("py_func", value) if hasattr(value, "__dict__") else value
    if not isinstance(function, FunctionType):
        return None
    library = str(function.__module__).partition(".")[0]
    is_known = library in {"numpy", "numba", "scipy", *sys.stdlib_module_names}
    return None if is_known and not is_users(function) else function


def methods(cls: type) -> dict[str, FunctionType]:
    """Its own and those that it inherits, in a form that Numba can compile."""
    found = inspect.getmembers_static(cls, lambda member: isinstance(member, FunctionType))
    return {name: without_super(item, cls) for name, item in found if not name.startswith("__")}


def used_names(function: FunctionType) -> list[str]:
    """The names of the globals and the attributes that it uses."""
    return sorted({name for code in codes(function.__code__) for name in code.co_names})


def outer_variables(function: FunctionType) -> dict[str, Any]:
    """Each value that a function takes from outside itself, which compiling would freeze."""
    scope, names = function.__globals__, used_names(function)
    found = {name: scope[name] for name in names if name in scope}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not assigned yet
            found[name] = cell.cell_contents
    holders = [(name, item) for name, item in found.items() if isinstance(item, _HOLDERS)]
    for path, holder in holders:  # it grows, to follow `package.module.CONSTANT`
        # These two packages load their public names on first use.
        is_lazy = isinstance(holder, ModuleType) and holder.__name__ in (PACKAGE.name, "scipy")
        for name in names:
            inherits = isinstance(holder, type)
            item = getattr(holder, name, None) if is_lazy or inherits else vars(holder).get(name)
            if item is not None and not name.startswith("__"):
                found[f"{path}.{name}"] = item
                if isinstance(item, _HOLDERS) and all(item is not old for _, old in holders):
                    holders.append((f"{path}.{name}", item))
    parameters = function.__code__.co_varnames[: function.__code__.co_argcount]
    defaults = function.__defaults__ or ()  # those of the last parameters
    optional = dict(zip(reversed(parameters), reversed(defaults), strict=False))
    optional |= function.__kwdefaults__ or {}
    return found | {f"the default of {name}": item for name, item in optional.items()}


_HOLDERS = (ModuleType, type, FunctionType)


def class_variables(cls: type) -> dict[str, Any]:
    """What the body of a class defines, without Python's own bookkeeping."""
    return {
        name: item
        for name, item in vars(cls).items()
        if isinstance(item, FunctionType) or not name.startswith(("__", "_abc_"))
    }


def fingerprint(*values: object, inside: Inside = lambda code: True) -> str:
    """Equal for equal code and data. Code that it may not look `inside` counts by its name."""
    digest, is_kept = hashlib.sha256(), True
    for piece in _pieces(values, inside):
        digest.update(piece + b"\0")
        is_kept = is_kept and UNKEPT.encode() not in piece
    text = digest.hexdigest()[:20]
    return text if is_kept else UNKEPT + text


def state_fingerprint(value: object) -> str:
    """Of the data that it holds. Its code counts by name only."""
    return fingerprint(value, inside=lambda code: False)


def folder_for(key: str) -> Path | None:
    """Where to keep what belongs to this fingerprint, if it may be kept and there is a place."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    folder = (Path(chosen) if chosen else user_cache_path()) / "learn-to-admit" / key
    if key.startswith(UNKEPT):
        return None
    try:
        require_writable(folder)
    except OSError:
        return None
    return folder


def reached(*values: object) -> list[object]:
    """Everything that these values hold or use, not looking inside others' code."""
    seen: dict[int, tuple[int, object]] = {}
    for _ in _pieces(values, is_users, seen):
        pass
    return [value for _, value in seen.values()]


def _pieces(
    root: object, inside: Inside, seen: dict[int, tuple[int, object]] | None = None
) -> Iterator[bytes]:
    """Bytes that describe all that `root` reaches. `seen` gets each object, with its number."""
    seen = {} if seen is None else seen
    waiting = [root]
    while waiting:
        value = waiting.pop()
        if isinstance(value, bytes):
            yield b"%d " % len(value) + value
        elif isinstance(value, int | float | complex | str | np.generic | Enum | None):
            text = hex(value) if type(value) is int else repr(value)  # a huge int has no repr
            yield text.encode()
        elif type(value) is tuple:  # whether two equal ones are the same object is an accident
            yield b"tuple %d" % len(value)
            waiting += value
        elif id(value) in seen:
            yield b"again %d" % seen[id(value)][0]
        else:
            seen[id(value)] = len(seen), value
            yield type(value).__name__.encode()
            waiting.append(tuple(_parts(value, inside)))


def _parts(value: Any, inside: Inside) -> list[object]:
    """What makes this object the one that it is, one level down."""
    if (function := plain_function(value)) and inside(function):
        if function is not value:
            return [function]
        outer = outer_variables(function)
        return [function.__qualname__, function.__code__, tuple(outer.items())]
    if isinstance(value, CodeType):
        counts = (value.co_argcount, value.co_kwonlyargcount, value.co_exceptiontable)
        return [value.co_code, value.co_consts, value.co_names, value.co_varnames, counts]
    if isinstance(value, list | tuple):
        return [getattr(value, "_fields", ()), *value]
    if type(value) is dict:
        return list(value.items())
    if isinstance(value, set | frozenset):
        return [*sorted(fingerprint(item, inside=inside) for item in value)]
    if isinstance(value, np.ndarray):
        contents = value.tolist() if value.dtype.hasobject else value.tobytes()
        return [str(value.dtype), value.shape, contents]
    if isinstance(value, (*GENERATORS, Field)):  # each run seeds the generators afresh
        return []
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    is_from_numba = type(value).__module__.startswith("numba")
    if isinstance(value, type) and is_users(value) and inside(value) and not is_from_numba:
        return [value.__qualname__, value.__bases__, class_variables(value)]
    wrapped = getattr(value, "__dict__", {}).get("__wrapped__")
    if is_users(wrapped) and not isinstance(value, type):  # numba.vectorize, functools.cache, …
        return [wrapped, tuple(value.types) if getattr(value, "_frozen", False) else None]
    if isinstance(value, ModuleType):
        return [] if is_users(value) else _with_version(value.__name__)
    if inspect.isgetsetdescriptor(value):  # an attribute of a built-in class, as ndarray.shape
        return [value.__name__, value.__objclass__]
    if isinstance(value, BuiltinFunctionType):
        return [value.__qualname__, value.__self__]
    if not is_from_numba:
        if isinstance(value, type | FunctionType | np.ufunc):
            if is_users(value):  # its module's name tells only where its file is
                return [value.__name__]
            return [value.__name__, *_with_version(str(getattr(value, "__module__", "numpy")))]
        with suppress(Exception):  # what pickle would store, if it can
            recipe = value.__reduce_ex__(4)
            return [tuple(part) if isinstance(part, Iterator) else part for part in recipe]
    _opaque[id(value)] = value
    return [f"{UNKEPT}{id(value)}"]


def _with_version(module: str) -> list[object]:
    library = sys.modules.get(module.partition(".")[0])
    return [module, str(getattr(library, "__dict__", {}).get("__version__"))]
