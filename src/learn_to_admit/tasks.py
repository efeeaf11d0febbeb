"""Knowing a result by the content of what made it. No file's date is ever consulted.

A finished task leaves a stamp: a digest of all that it read, and one of each file that it wrote.
"""

import hashlib
import json
import platform
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

from learn_to_admit.errors import InputError
from learn_to_admit.files import workflow_root, write_text

LIBRARIES = ("llvmlite", "matplotlib", "numba", "numpy", "pandas", "scipy")


@dataclass(frozen=True)
class Task:
    step: str  # "module:function", which is called with the arguments
    arguments: Sequence[str]
    sources: dict[str, str]  # what people wrote, each file with its digest when this was planned
    inputs: Sequence[str]  # what other tasks make
    outputs: Sequence[str]
    seconds: float = 1.0  # a guess, for the time left
    keep: bool = True  # false if it reads something that has no digest

    @property
    def stamp(self) -> Path:
        """Under results/ in any case, since a committed stamp would vouch for nothing."""
        first = Path(self.outputs[0])
        folder = first.parent if "results" in first.parts else "results" / first.parent
        return folder / f"{first.name}.stamp"

    def is_current(self) -> bool:
        try:
            return self.keep and self.stamp.read_text("utf-8") == self._stamp_text(self._recipe())
        except (OSError, ValueError):
            return False

    @contextmanager
    def stamping(self) -> Iterator[None]:
        """Around the work, which counts only if nothing that it read has changed meanwhile."""
        self.stamp.unlink(missing_ok=True)
        refuse_changed(self.sources)
        recipe = self._recipe()
        yield
        refuse_changed(self.sources)
        write_text(self.stamp, self._stamp_text(recipe))

    def _recipe(self) -> str:
        read = [self.step, self.arguments, [*self.sources.values()], [*map(digest, self.inputs)]]
        return hashlib.sha256(json.dumps([*read, library_versions()]).encode()).hexdigest()

    def _stamp_text(self, recipe: str) -> str:
        return "".join(f"{line}\n" for line in (recipe, *map(digest, self.outputs)))


def digest(path: str | Path) -> str:
    try:
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except FileNotFoundError:
        return "missing"


def as_now(sources: Iterable[Path]) -> dict[str, str]:
    """A task's sources: these, and the lock."""
    return {
        str(path): _first_digest(path) for path in (*sources, workflow_root() / "requirements.lock")
    }


def refuse_changed(sources: dict[str, str]) -> None:
    for path, planned in sources.items():
        if digest(path) != planned:
            raise InputError(f"{path} changed during the work; give the same command again")


@cache
def library_versions() -> dict[str, str]:
    return {name: version(name) for name in LIBRARIES} | {"python": platform.python_version()}


@cache
def _first_digest(path: Path) -> str:
    """Once for a process, which goes on running the code that it first read."""
    return digest(path)
