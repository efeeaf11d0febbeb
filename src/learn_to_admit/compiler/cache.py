"""Compiled code on disk, in a folder named by a hash of everything that went into it."""

import gc
import re
import sys
import warnings
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock, Timeout

from learn_to_admit.compiler import native, refusals  # noqa: F401 (importing turns them on)
from learn_to_admit.compiler.fingerprint import fingerprint, folder_for
from learn_to_admit.compiler.records import NotCompilable
from learn_to_admit.compiler.references import Reference
from learn_to_admit.errors import Note
from learn_to_admit.files import sources

_TOOLS = fingerprint([*map(Path.read_bytes, sources("compiler"))], numba.__version__, sys.version)
_loaded: dict[str, Any] = {}


def load_or_compile(
    function: Any,
    examples: list[Any],
    meanwhile: Callable[[], object] = lambda: None,
    is_apart: bool = False,
) -> Any:
    """Something to call from Python, or the address of the code if it `is_apart`."""
    signature = tuple(
        Reference(numba.typeof(item))
        if is_apart and isinstance(item, tuple)
        else numba.typeof(item)
        for item in examples
    )
    key = fingerprint(function, str(signature), _field_names(examples), is_apart, _TOOLS)
    if key not in _loaded:
        folder = folder_for(key)
        with _alone_in(folder, meanwhile) if folder else nullcontext():
            try:
                _loaded[key] = _compile(function, signature, key, folder, is_apart)
            except NotCompilable as reason:  # finding that out takes seconds
                _loaded[key] = str(reason)
    if isinstance(_loaded[key], str):
        raise NotCompilable(_loaded[key])
    return native.address(_loaded[key]) if is_apart else _loaded[key]


def _alone_in(folder: Path, meanwhile: Callable[[], object]) -> AbstractContextManager[Any]:
    """One process compiles while the others wait, and then they load its work."""
    lock = FileLock(folder / "lock")
    try:
        return lock.acquire(blocking=False)
    except Timeout:
        meanwhile()
        return lock.acquire()


def _field_names(values: Iterable[Any]) -> list[Any]:
    """A named tuple's type does not show the order of its names, but its compiled code has it."""
    tuples = [value for value in values if isinstance(value, tuple)]
    return [(getattr(value, "_fields", ()), _field_names(value)) for value in tuples]


def _compile(
    function: Any, signature: tuple[Any, ...], key: str, folder: Path | None, is_apart: bool
) -> Any:
    dispatcher = native.outermost(function, key, is_apart)
    try:
        if folder and native.load_cached(dispatcher, signature, folder):
            return dispatcher
    except Exception as error:
        message = f"compiled code cannot be kept, so each start is slower ({error!r:.200})"
        warnings.warn(message, Note, stacklevel=2)
        return _compile(function, signature, key, None, is_apart)
    for argument in signature:
        native.declare_methods(argument)
    was_collecting = gc.isenabled()
    try:
        gc.disable()  # compiling makes a million objects, and keeps most of them
        dispatcher.compile(signature)
    except Exception as error:  # Numba raises many kinds for code outside its subset
        if signature not in dispatcher.signatures:  # or else only keeping it has failed
            raise NotCompilable(_root_cause(error)) from error
    finally:
        if was_collecting:
            gc.enable()
    return dispatcher


def _root_cause(error: Exception) -> str:
    """Numba nests one report inside another. The cause follows the innermost heading."""
    if isinstance(error, KeyError):
        return f"it uses the attribute {error}, which __init__ does not set"
    innermost = re.split(r"Failed in nopython mode pipeline.*\n", str(error))[-1]
    return "Numba says: " + re.sub(r"\x1b\[\d+m", "", innermost).strip().partition("\n")[0]
