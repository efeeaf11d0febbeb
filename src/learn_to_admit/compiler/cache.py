"""Compiled code on disk, in a folder named by a hash of everything that went into it."""

import os
import pickle
import re
import sys
import tempfile
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.core.errors import NumbaError, UnsupportedBytecodeError
from platformdirs import user_cache_path

from learn_to_admit.compiler import native
from learn_to_admit.compiler.fingerprint import fingerprint
from learn_to_admit.compiler.records import NotCompilable

_DAMAGE = (EOFError, pickle.UnpicklingError)  # what reading a truncated cache file raises
_loaded: dict[str, Any] = {}


def load_or_compile(function: Any, examples: list[Any]) -> Any:
    signature = tuple(numba.typeof(example) for example in examples)
    own_sources = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    versions = (numba.__version__, sys.version)
    fields = [getattr(example, "_fields", ()) for example in examples]
    key = fingerprint(function, str(signature), fields, own_sources, versions)
    if key not in _loaded:
        folder = _writable_folder(key)
        # One process compiles while the others wait, and then they load its work.
        lock: AbstractContextManager[Any] = FileLock(folder / "lock") if folder else nullcontext()
        with lock:
            _loaded[key] = _compile(function, signature, key, folder)
    return _loaded[key]


def _writable_folder(key: str) -> Path | None:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    folder = (Path(chosen) if chosen else user_cache_path()) / "learn-to-admit" / key
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def _compile(function: Any, signature: tuple[Any, ...], key: str, folder: Path | None) -> Any:
    for argument in signature:
        native.instance_type(argument)
    dispatcher = numba.njit(nogil=True, **native.options(function))(native.linked(function, key))
    if folder:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual
    try:
        try:
            dispatcher.compile(signature)
        except _DAMAGE:
            dispatcher.recompile()  # which empties this folder's index
            dispatcher.compile(signature)
    except (NumbaError, UnsupportedBytecodeError, KeyError) as error:
        raise NotCompilable(_root_cause(error)) from error
    return dispatcher


def _root_cause(error: Exception) -> str:
    """Numba nests one report inside another. The cause follows the innermost heading."""
    innermost = re.split(r"Failed in nopython mode pipeline.*\n", str(error))[-1]
    return re.sub(r"\x1b\[\d+m", "", innermost).strip().partition("\n")[0]
