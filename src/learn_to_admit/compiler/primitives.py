"""What compiled code may ask of the compiler. Importing this does not import Numba."""

import copy
from collections.abc import Callable
from typing import Any, TypeVar

Item = TypeVar("Item")
Function = TypeVar("Function", bound=Callable[..., Any])

OUT_OF_LINE: set[Callable[..., Any]] = set()


def fresh_copy(item: Item) -> Item:
    """A deep copy. Compiled, it lives on the caller's stack, so the caller must not return it."""
    return copy.deepcopy(item)


def room_for(item: Item, count: int) -> list[Item]:
    """A list for copies of `item`. Compiled, `count` is a constant, and assigning copies."""
    return [item] * count


def side_by_side(function: Callable[..., None], count: int, *shared: Any) -> None:
    """Call `function(i, *shared)` for each i below `count`. No call may touch what another writes.

    On that promise the compiler may do several calls at once, in vectors.
    """
    for i in range(count):
        function(i, *shared)


def out_of_line(function: Function) -> Function:
    """Mark a long, seldom used function, so that it is not copied into its callers."""
    OUT_OF_LINE.add(function)
    return function
