"""Digests of the code, libraries and files that a result is made from."""

import hashlib
import json
import platform
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from learn_to_admit.errors import InputError
from learn_to_admit.files import sources, workflow_root

LIBRARIES = ("llvmlite", "matplotlib", "numba", "numpy", "pandas", "scipy")


class _Reading(NamedTuple):
    digest: str
    changed_at: int | None  # shows an edit that was undone, and is no part of any digest


# Each source is read once, because a process goes on running the code that it first read.
_first_read: dict[Path, _Reading] = {}


def digest(content: bytes) -> str:
    """Short enough for the name of a folder."""
    return hashlib.sha256(content).hexdigest()[:16]


def made_from(code: Iterable[Path], *settings: object) -> str:
    """One digest of these files' contents, these settings, the lock and the libraries' versions."""
    files = [source_digest(path) for path in [*code, workflow_root() / "requirements.lock"]]
    return digest(json.dumps([files, settings, library_versions()]).encode())


@cache
def code_hash() -> str:
    """A digest of all the code and libraries on which per-run results depend."""
    packages = ("compiler", "model", "policies", "simulation", "user_code")
    modules = ("checked.py", "experiments/batch.py", "experiments/shards.py")
    return made_from(sources(*packages, *modules))


def source_digest(path: Path) -> str:
    """Of the file as this process first found it."""
    if path not in _first_read:
        _first_read[path] = _read(path)
    return _first_read[path].digest


def refuse_changed_sources() -> None:
    """Raise an InputError if a file has been written to since `source_digest` read it."""
    for path, reading in _first_read.items():
        if _read(path) != reading:
            raise changed_during_the_work(str(path))


def changed_during_the_work(what: str) -> InputError:
    return InputError(f"{what} changed during the work; give the same command again")


def read_verified(path: Path) -> bytes:
    """The content of a file whose folder is named by the digest of that content."""
    content = path.read_bytes()
    if digest(content) != path.parent.name:
        raise InputError(f"{path} is damaged; delete {path.parent}, and give the command again")
    return content


@cache
def library_versions() -> dict[str, str]:
    from importlib.metadata import version  # slow to import, and copying a file does not need it

    return {name: version(name) for name in LIBRARIES} | {"python": platform.python_version()}


def _read(path: Path) -> _Reading:
    try:
        changed_at = path.stat().st_ctime_ns
        return _Reading(digest(path.read_bytes()), changed_at)
    except FileNotFoundError:
        return _Reading("missing", None)
