"""The walk over a policy's state: every object, container and array that it holds."""

import sys
from collections import deque
from collections.abc import Iterator
from functools import cache
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from learn_to_admit.checked import Checked
from learn_to_admit.compiler.fingerprint import is_users

CONTAINERS = (list, dict, set, deque, np.ndarray)
ATOMS = frozenset({bool, int, float, str, type(None), np.float64, np.int64})


class Part(NamedTuple):
    value: Any
    contents: Any  # the attributes of an object, and otherwise the value itself
    name: str  # of the attribute that holds it, at any depth
    earlier_name: str | None  # if the walk has met this very part before


def parts(root: object, name: str = "", foreign: tuple[object, ...] = ()) -> Iterator[Part]:
    """All that could change in `root`, itself included, but for the objects that are `foreign`."""
    skipped, names = set(map(id, foreign)), dict[int, str]()
    waiting: list[tuple[Any, str]] = [(root, name)]
    for value, name in waiting:  # it grows
        kind = _kind(type(value))  # type: ignore[arg-type]
        if kind is None or id(value) in skipped:
            continue
        contents = vars(value) if kind is object else value
        if kind is not tuple:
            yield Part(value, contents, name, names.get(id(value)))
        if id(value) in names:
            continue
        names[id(value)] = name
        if kind is object:
            waiting += [(v, f"{name}.{k}") for k, v in contents.items() if type(v) not in ATOMS]
        elif kind is not np.ndarray:
            items = contents.values() if kind is dict else contents
            waiting += [(item, name) for item in items if type(item) not in ATOMS]


def arrays_in(found: list[Part]) -> list[Part]:
    """Each one once."""
    return [p for p in found if isinstance(p.value, np.ndarray) and p.earlier_name is None]


@cache
def _kind(cls: type) -> type | None:
    """A container's kind, `object` for one with attributes, and None for what is no state."""
    for kind in (*CONTAINERS, tuple):
        if issubclass(cls, kind):
            return kind
    if issubclass(cls, type | Checked) or not cls.__dictoffset__:
        return None
    is_standard = cls.__module__.partition(".")[0] in sys.stdlib_module_names  # a logger, say
    return None if is_standard and cls is not SimpleNamespace and not is_users(cls) else object
