"""Calls that happen whole or not at all.

The state is copied now and then, and the calls since are noted. After an error the copy is put
back in place, and those calls are made again. So a policy that keeps a long history is not copied
at every arrival.
"""

from collections import deque
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from learn_to_admit.compiler.state import CONTAINERS, parts

COPIED_A_CALL = 200  # values, on average, at the most
NUMBERS_A_VALUE = 50  # an array's are that much quicker to copy

Result = TypeVar("Result")


class Snapshot:
    """What `root` holds, at any depth, but for the objects that are `foreign`."""

    def __init__(self, root: object, foreign: tuple[object, ...] = ()) -> None:
        self.copies: list[tuple[Any, Any]] = []  # each part, and what it held
        self.size = 0
        for part in parts(root, foreign=foreign):
            if part.earlier_name is None:
                held = part.contents
                self.copies.append((part.value, held.copy()))
                is_array = isinstance(held, np.ndarray)
                self.size += held.size // NUMBERS_A_VALUE if is_array else len(held)

    def restore(self) -> None:
        for value, copy in self.copies:
            held: Any = value if isinstance(value, CONTAINERS) else vars(value)
            if not isinstance(held, np.ndarray):
                held.clear()
                (held.extend if isinstance(held, list | deque) else held.update)(copy)
            elif held.flags.writeable:
                held[...] = copy

    def not_finite(self) -> int:
        """How many of its numbers are infinite or NaN."""
        count = 0
        for _, copy in self.copies:
            if not isinstance(copy, np.ndarray):
                items = copy.values() if isinstance(copy, dict) else copy
                copy = np.array([item for item in items if isinstance(item, float | np.floating)])
            count += int(np.sum(~np.isfinite(copy))) if copy.dtype.kind == "f" else 0
        return count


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
