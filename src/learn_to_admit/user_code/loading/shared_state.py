"""Noticing state that a policy keeps outside itself, where every run would share it."""

import dis
import io
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, pairwise
from types import FunctionType, ModuleType
from typing import Any
from weakref import WeakKeyDictionary

from learn_to_admit.compiler.fingerprint import (
    class_variables,
    codes,
    is_users,
    outer_variables,
    reached,
    state_fingerprint,
)
from learn_to_admit.errors import InputError
from learn_to_admit.policies.contract import Policy

WATCHED_ENTRIES = 1000  # of a dictionary, which may be a huge memo

# A flag that has been set once will not be seen to change again.
_refused: WeakKeyDictionary[type, str] = WeakKeyDictionary()


class Shared(InputError):
    def __init__(self, policy: str, variable: str) -> None:
        super().__init__(
            f"{policy} changes {variable}, which all runs would share; "
            "keep it in an attribute that __init__ sets on self"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, (self.reason,)


@contextmanager
def sharing_nothing(policy: Policy) -> Iterator[list[str]]:
    """Refuse a policy that changes a global, a class attribute or the like inside the block.

    It may append to a log that it never reads, and add entries to a dictionary, as a memo does.
    The list that this yields ends up with the names of the dictionaries that grew.
    """
    cls = type(policy)
    grown: list[str] = []
    if cls not in _refused:
        code = [item for item in reached(policy, cls.__mro__) if is_users(item)]
        variables = _variables(code)
        sizes = {key: len(item) for key, item in variables.items() if isinstance(item, dict)}
        before = {key: _summary(item, sizes.get(key)) for key, item in variables.items()}
        yield grown
        for key, item in _variables(code).items():
            _, name = key
            if key in sizes and isinstance(item, dict) and len(item) > sizes[key]:
                grown.append(name)
            if _summary(item, sizes.get(key)) != before.get(key) and not _is_a_log(name, code):
                _refused.setdefault(cls, name)
    if cls in _refused:
        raise Shared(cls.__name__, _refused[cls])


def keeps_a_log(code: object) -> bool:
    """Whether it writes to a list or an open file, which another process would do in vain."""
    found = reached(code, type(code).__mro__)
    users = [item for item in found if is_users(item)]
    is_appended_to = any(_is_a_log(name, users) for _, name in _variables(users))
    return is_appended_to or any(isinstance(item, io.IOBase) for item in found)


def _variables(code: list[object]) -> dict[tuple[int, str], Any]:
    """The data that these classes and functions hold or use, by the id of each and a name."""
    found: dict[tuple[int, str], Any] = {}
    for owner in code:
        if isinstance(owner, type):
            variables = {f"{owner.__name__}.{k}": v for k, v in class_variables(owner).items()}
        else:
            variables = outer_variables(owner) if isinstance(owner, FunctionType) else {}
        found |= {(id(owner), name): item for name, item in variables.items()}
    return {
        key: item
        for key, item in found.items()
        if not (isinstance(item, type | ModuleType | FunctionType) or _belongs_to_a_library(item))
    }


def _belongs_to_a_library(item: object) -> bool:
    """A logger, a distribution or a stream, which may keep what it likes for its own use."""
    library = type(item).__module__.partition(".")[0]
    return library in ("logging", "scipy", "numba", "_io", "ipykernel")


def _summary(item: Any, entries: int | None) -> str:
    """A hash of it. Of a dictionary, only of the `entries` that it had at the start."""
    if entries is not None and isinstance(item, dict):
        item = list(islice(item.items(), min(entries, WATCHED_ENTRIES)))
    return state_fingerprint(item)


def _is_a_log(variable: str, code: list[object]) -> bool:
    """Whether all that is ever done with it is to append."""
    name = variable.rpartition(".")[2]
    uses = [
        after.argval
        for function in code
        if isinstance(function, FunctionType)
        for part in codes(function.__code__)
        for step, after in pairwise(dis.get_instructions(part))
        if step.argval == name and step.opname.startswith(("LOAD", "STORE"))
    ]
    return bool(uses) and all(use in ("append", "extend") for use in uses)
