"""Calls that happen whole or not at all.

The state is copied now and then, and the calls since are noted. After an error the copy is put
back in place, and those calls are made again. So a policy that keeps a long history is not copied
at every arrival.
"""

import sys
from collections import deque
from collections.abc import Callable
from functools import cache
from types import SimpleNamespace
from typing import Any, TypeVar

import numpy as np

from learn_to_admit.checked import Checked
from learn_to_admit.policies.contract import Policy

ATOMS = frozenset({bool, int, float, str, type(None), np.float64, np.int64})
CONTAINERS = (list, dict, set, deque, np.ndarray)
COPIED_A_CALL = 200  # values, on average, at the most
NUMBERS_A_VALUE = 50  # an array's are that much quicker to copy

Result = TypeVar("Result")


class Snapshot:
    """What `root` holds, at any depth, but for the objects that are `foreign`."""

    def __init__(self, root: object, foreign: tuple[object, ...] = ()) -> None:
        self.copies: list[tuple[Any, Any]] = []
        self.size = 0
        seen = set(map(id, foreign))
        waiting: list[Any] = [root]
        for value in waiting:
            kind = _kind(type(value))  # type: ignore[arg-type]
            if kind is None or id(value) in seen:
                continue
            seen.add(id(value))
            held = value.__dict__ if kind is object else value
            if kind is not tuple:
                self.copies.append((value, held.copy()))
            if kind is np.ndarray:
                self.size += held.size // NUMBERS_A_VALUE
                continue
            self.size += len(held)
            for part in held.values() if kind is object or kind is dict else held:
                if type(part) not in ATOMS:
                    waiting.append(part)

    def restore(self) -> None:
        for value, copy in self.copies:
            if isinstance(value, np.ndarray):
                if value.flags.writeable:
                    value[...] = copy
                continue
            held: Any = value if isinstance(value, CONTAINERS) else vars(value)
            held.clear()
            (held.extend if isinstance(held, list | deque) else held.update)(copy)

    def not_finite(self) -> int:
        """How many of its numbers are infinite or NaN."""
        count = 0
        for _, copy in self.copies:
            if not isinstance(copy, np.ndarray):
                parts = copy.values() if isinstance(copy, dict) else copy
                copy = np.array([part for part in parts if isinstance(part, float | np.floating)])
            count += int(np.sum(~np.isfinite(copy))) if copy.dtype.kind == "f" else 0
        return count


@cache
def _kind(cls: type) -> type | None:
    """A container's kind, `object` for one with attributes, and None for what is no state."""
    for kind in (*CONTAINERS, tuple):
        if issubclass(cls, kind):
            return kind
    if issubclass(cls, Policy | SimpleNamespace):
        return object
    standard = cls.__module__.partition(".")[0] in sys.stdlib_module_names  # a logger, say
    return None if standard or issubclass(cls, type | Checked) or not cls.__dictoffset__ else object


class Undoing:
    """Makes calls that change `root`. It is copied at most once in `least_calls` calls."""

    def __init__(self, root: object, foreign: tuple[object, ...], least_calls: int) -> None:
        self.root, self.foreign, self.least_calls = root, foreign, least_calls
        self.calls: list[tuple[Callable[..., Any], tuple[Any, ...]]] = []
        self.due = 0

    def start_afresh(self) -> None:
        """`root` was changed in another way than by `call`."""
        self.due = 0

    def call(self, method: Callable[..., Result], *arguments: Any) -> Result:
        if len(self.calls) >= self.due:
            self.snapshot, self.calls = Snapshot(self.root, self.foreign), []
            self.due = max(self.least_calls, self.snapshot.size // COPIED_A_CALL)
        try:
            result = method(*arguments)
        except BaseException:
            self.snapshot.restore()
            for earlier, its_arguments in self.calls:
                earlier(*its_arguments)
            raise
        self.calls.append((method, arguments))
        return result
