"""The few operations whose compiled form differs from their Python form (see `native.py`)."""

import copy
from collections.abc import Callable
from typing import Any, TypeVar

Item = TypeVar("Item")
Function = TypeVar("Function", bound=Callable[..., Any])

OUT_OF_LINE: set[Callable[..., Any]] = set()


def fresh_copy(item: Item) -> Item:
    """A deep copy. Compiled, it lives on the caller's stack, so the caller must not return it."""
    return copy.deepcopy(item)


def unsigned(number: int) -> int:
    """The low 64 bits, as a machine would keep them."""
    return number & 0xFFFF_FFFF_FFFF_FFFF


def out_of_line(function: Function) -> Function:
    """Mark a long, seldom used function, so that it is not copied into its callers."""
    OUT_OF_LINE.add(function)
    return function
