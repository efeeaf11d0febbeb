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


def fresh_copies(item: Item, count: int) -> list[Item]:
    """Several of them. Compiled, `count` must be a constant, and the list cannot grow."""
    return [fresh_copy(item) for _ in range(count)]


def restore(copies: list[Item], index: int, item: Item) -> None:
    """Make one of the copies fresh again. Assigning would be compiled byte by byte, for minutes."""
    copies[index] = fresh_copy(item)


def out_of_line(function: Function) -> Function:
    """Mark a long, seldom used function, so that it is not copied into its callers."""
    OUT_OF_LINE.add(function)
    return function
