"""Noticing the data files that a user's code reads, since its results depend on them."""

import hashlib
import os
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from learn_to_admit.compiler.fingerprint import is_users_file

CONSTRUCTORS = ("__init__", "__post_init__")
READING = ("r", "r+")  # modes of `open`; a file that is only added to is a log, and not data
# These read files only through Python's `open`, which we watch. Any other library may read a
# database, a folder or the environment unseen.
COMPUTING_LIBRARIES = {
    "__future__", "abc", "array", "bisect", "cmath", "collections", "copy", "csv", "dataclasses",
    "decimal", "enum", "fractions", "functools", "heapq", "itertools", "json", "math", "numba",
    "numbers", "numpy", "operator", "random", "scipy", "statistics", "typing", "warnings",
}  # fmt: skip


class Read(NamedTuple):
    data: Path
    is_by_constructor: bool


# By the name of a user's Python file: what its code has read, with a hash of what it found.
Reads = dict[str, dict[Read, str]]

_watchers: list[list[Path]] = []
_reads: Reads = {}


@contextmanager
def data_files_read() -> Iterator[list[Path]]:
    """Yield a list that grows by each data file that is read inside the block."""
    _install_hook()
    _watchers.append([])
    try:
        yield _watchers[-1]
    finally:
        _watchers.pop()


def follow_reads(code_files: Iterable[Path]) -> None:
    """These files have just been run, so they hold nothing of any data that has changed."""
    for name in map(str, code_files):
        _reads[name] = {read: content_hash(read.data) for read in _reads.get(name, ())}


def reads_by(code_files: Iterable[Path]) -> dict[Read, str]:
    """All that the code of these files has read since they were first run."""
    return {read: old for file in code_files for read, old in _reads.get(str(file), {}).items()}


def all_reads() -> Reads:
    return _reads


def add_reads(reads: Reads) -> None:
    """Take over those of a worker process."""
    for name, found in reads.items():
        _reads[name] = found | _reads.get(name, {})


def content_hash(file: Path) -> str:
    if not file.is_file():  # reading a pipe would take its content from the user
        return "missing"
    try:
        with os.fdopen(os.open(file, os.O_RDONLY), "rb") as stream:  # so the hook does not see it
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return "missing"


@cache
def _install_hook() -> None:
    sys.addaudithook(_note_reading)


def _note_reading(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" or arguments[1] not in READING or not isinstance(arguments[0], str | Path):
        return
    name = os.path.realpath(arguments[0])
    is_code = name.endswith((".py", ".pyc", ".nbi", ".nbc"))
    if is_code or name.startswith(("/proc/", "/sys/", "/dev/")) or not is_users_file(name):
        return
    file = Path(name)
    if _watchers:
        _watchers[-1].append(file)
    callers = [frame.f_code for frame, _ in traceback.walk_stack(sys._getframe())]
    users = [code for code in callers if code.co_filename in _reads]
    for code in users:
        read = Read(file, users[-1].co_name in CONSTRUCTORS)
        if read not in _reads[code.co_filename]:
            _reads[code.co_filename][read] = content_hash(file)
