"""Compiled code on disk, in a folder named by a hash of everything that went into it."""

import os
import re
import sys
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.core.runtime import rtsys
from platformdirs import user_cache_path

from learn_to_admit.compiler import native, refusals  # noqa: F401 (importing turns them on)
from learn_to_admit.compiler.fingerprint import UNKEPT, fingerprint
from learn_to_admit.compiler.records import NotCompilable
from learn_to_admit.files import require_writable, sources

_loaded: dict[str, Any] = {}


def load_or_compile(function: Any, examples: list[Any]) -> Any:
    signature = tuple(numba.typeof(example) for example in examples)
    own_sources = [path.read_bytes() for path in sources("compiler")]
    versions = (numba.__version__, sys.version)
    key = fingerprint(function, str(signature), _field_names(examples), own_sources, versions)
    if key not in _loaded:
        folder = None if key.startswith(UNKEPT) else _writable_folder(key)
        # One process compiles while the others wait, and then they load its work.
        lock: AbstractContextManager[Any] = FileLock(folder / "lock") if folder else nullcontext()
        with lock:
            _loaded[key] = _compile(function, signature, key, folder)
    return _loaded[key]


def _field_names(values: Iterable[Any]) -> list[Any]:
    """A named tuple's type does not show the order of its names, but its compiled code has it."""
    tuples = [value for value in values if isinstance(value, tuple)]
    return [(getattr(value, "_fields", ()), _field_names(value)) for value in tuples]


def _writable_folder(key: str) -> Path | None:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    folder = (Path(chosen) if chosen else user_cache_path()) / "learn-to-admit" / key
    try:
        require_writable(folder)
    except OSError:
        return None
    return folder


def _compile(function: Any, signature: tuple[Any, ...], key: str, folder: Path | None) -> Any:
    dispatcher = numba.njit(nogil=True, **native.options(function))(native.linked(function, key))
    if folder and _load(dispatcher, signature, folder):
        return dispatcher
    for argument in signature:
        native.instance_type(argument)
    try:
        dispatcher.compile(signature)
    except Exception as error:  # Numba raises many kinds for code outside its subset
        raise NotCompilable(_root_cause(error)) from error
    return dispatcher


def _load(dispatcher: Any, signature: tuple[Any, ...], folder: Path) -> bool:
    """Keep the dispatcher's code in `folder` from now on, and load it if it is there already."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher.enable_caching()
    finally:
        numba.config.CACHE_DIR = usual
    rtsys.initialize(dispatcher.targetctx)
    try:
        # The public way in first imports all that compiling needs, half of a short job's time.
        code = dispatcher._cache._load_overload(signature, dispatcher.targetctx)
    except Exception:  # cut short by a full disk, or naming a module that is gone
        dispatcher._cache.flush()
        return False
    if code is not None:
        dispatcher.add_overload(code)
    return code is not None


def _root_cause(error: Exception) -> str:
    """Numba nests one report inside another. The cause follows the innermost heading."""
    if isinstance(error, KeyError):
        return f"it uses the attribute {error}, which __init__ does not set"
    innermost = re.split(r"Failed in nopython mode pipeline.*\n", str(error))[-1]
    return "Numba says: " + re.sub(r"\x1b\[\d+m", "", innermost).strip().partition("\n")[0]
