"""Running a user's Python file as it is on disk now, with the files that it imports and reads.

`import` would not do. It runs a module once in a process, takes one folder's `helper` for
another's, and its bytecode cache misses an edit within one second that keeps the file's size.
"""

import ast
import hashlib
import importlib.metadata
import importlib.util
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from learn_to_admit.compiler.fingerprint import fingerprint, is_users, is_users_file
from learn_to_admit.errors import InputError
from learn_to_admit.files import PACKAGE
from learn_to_admit.user_code.loading.data_files import (
    content_hash,
    data_files_read,
    follow_reads,
    reads_by,
)
from learn_to_admit.user_code.loading.randomness import seeded


@dataclass(frozen=True)
class UserFile:
    module: ModuleType
    helpers: dict[str, Path]  # the user's modules that it imports, at any remove
    modules: dict[str, ModuleType]  # those of them that it has run
    libraries: frozenset[str]  # that it or a helper imports, Python's own included
    contents: dict[Path, str]  # a hash of the file, of each helper and of each file that they read
    as_loaded: str  # a fingerprint of its code and constants, which may come from anywhere

    def has_changed(self) -> bool:
        later = {read.data: old for read, old in reads_by(self.contents).items()}
        return any(content_hash(file) != old for file, old in (later | self.contents).items())

    def identity(self) -> list[str]:
        """All that its behaviour rests on, which leaves out where it is."""
        installed = sorted(self.libraries - sys.stdlib_module_names)
        return [*self.contents.values(), self.as_loaded, *map(_version, installed)]


_loaded: dict[Path, UserFile] = {}
_helpers: dict[str, Path] = {}  # of the file in use
_run_from: dict[ModuleType, str] = {}  # a hash of the source of each helper that we ran


def split_file(choice: object) -> tuple[Path, str] | None:
    """Split `FILE.py` or `FILE.py:name`. Any other choice has no file of the user's."""
    if not isinstance(choice, str):
        return None
    path, name = (choice, "") if choice.endswith(".py") else choice.rpartition(":")[::2]
    return (Path(path), name) if path.endswith(".py") else None


def load(path: Path) -> UserFile:
    """Run the file, unless it has been run and nothing that it rests on has changed since."""
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    path = path.resolve()
    known = _loaded.get(path)
    if not known or known.has_changed():
        with policy_faults(path.name):
            _loaded[path] = known = _run(path, source, known)
    _use(known.helpers, known.modules)  # for an import inside a function
    return known


@contextmanager
def policy_faults(name: str) -> Iterator[None]:
    """Report an exception in a user's own code as bad input, with its line where it has one."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        lines = [
            f" ({Path(frame.filename).name}, line {frame.lineno})"
            for frame in traceback.extract_tb(error.__traceback__)
            if is_users_file(frame.filename)
        ]
        where = lines[-1] if lines else ""
        raise InputError(f"{name} failed{where}: {type(error).__name__}: {error}") from error


def _run(path: Path, source: bytes, earlier: UserFile | None) -> UserFile:
    """Run the file afresh. `earlier` is what came of running it the last time."""
    _install_finder()
    importlib.invalidate_caches()
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # last, so that its neighbours hide no library
    helpers = (earlier.helpers if earlier else {}) | _imports(path)[0]
    helpers = {name: file for name, file in helpers.items() if file.exists()}
    ran_before = earlier or any(sys.modules.get(name) in _run_from for name in helpers)
    if ran_before or not all(_is_current(name, file) for name, file in helpers.items()):
        for name in {*helpers, *(earlier.helpers if earlier else ())}:
            sys.modules.pop(name, None)  # all of them, since each may hold parts of another
    _use(helpers, {name: sys.modules[name] for name in helpers if name in sys.modules})
    module = ModuleType(f"user_file_{hashlib.sha256(bytes(path)).hexdigest()[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    before = set(sys.modules)
    with data_files_read() as read, seeded(0):
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    helpers, libraries = _imports(path)  # again, as it may have added to sys.path
    for name in sorted(sys.modules.keys() - before):
        if is_users(sys.modules[name]) and (file := getattr(sys.modules[name], "__file__", None)):
            helpers[name] = Path(file).resolve()
    modules = {name: sys.modules[name] for name in helpers if name in sys.modules}
    contents = {file: content_hash(file) for file in [path, *helpers.values(), *read]}
    contents[path] = hashlib.sha256(source).hexdigest()
    code = [item for item in vars(module).values() if callable(item)]
    as_loaded = fingerprint(code, inside=is_users)
    follow_reads([path, *helpers.values()])
    return UserFile(module, helpers, modules, frozenset(libraries), contents, as_loaded)


def _use(helpers: dict[str, Path], modules: dict[str, ModuleType]) -> None:
    """From now on `import` finds these helpers, and not their namesakes from another folder."""
    _helpers.clear()
    _helpers.update(helpers)
    for name, file in helpers.items():
        if name in modules:
            sys.modules[name] = modules[name]
        elif not _is_current(name, file):
            del sys.modules[name]


def _is_current(name: str, file: Path) -> bool:
    """Whether importing `name` gives what `file` now says."""
    if (module := sys.modules.get(name)) is None:
        return True
    if Path(getattr(module, "__file__", None) or "").resolve() != file:
        return False
    if module in _run_from:
        return _run_from[module] == content_hash(file)
    # The user imported it, and may have set its variables. Python wrote its bytecode then.
    bytecode = Path(importlib.util.cache_from_source(str(file)))
    return bytecode.exists() and bytecode.stat().st_mtime_ns >= file.stat().st_mtime_ns


def _imports(path: Path) -> tuple[dict[str, Path], set[str]]:
    """The user's modules that a file imports anywhere in it, at any remove, and the libraries."""
    helpers: dict[str, Path] = {}
    libraries: set[str] = set()
    files = [(path, "")]
    for file, package in files:  # it grows
        for parts in _imported_names(file, package):
            spec = _top_level(parts[0], path.parent)
            if spec is None:
                libraries.add(parts[0])
            for depth in range(1, len(parts) + 1):
                if spec is None:
                    break
                name, folders = ".".join(parts[:depth]), list(spec.submodule_search_locations or ())
                if spec.origin and name not in helpers:
                    helpers[name] = Path(spec.origin).resolve()
                    files.append((helpers[name], name if folders else name.rpartition(".")[0]))
                spec = PathFinder.find_spec(parts[depth], folders) if parts[depth:] else None
    return helpers, libraries - {PACKAGE.name}


def _imported_names(file: Path, package: str) -> Iterator[list[str]]:
    with suppress(OSError, SyntaxError, ValueError, ImportError):  # running it will say so better
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                yield from ([*base.split("."), alias.name] for alias in node.names)


def _top_level(name: str, folder: Path) -> ModuleSpec | None:
    """Where the user's module of this name is, looking beside the file first. Libraries win."""
    own = [entry for entry in sys.path if is_users_file(os.path.realpath(entry) + os.sep)]
    is_library = PathFinder.find_spec(name, [entry for entry in sys.path if entry not in own])
    if is_library or name in (PACKAGE.name, "__main__") or name in sys.stdlib_module_names:
        return None
    return PathFinder.find_spec(name, [str(folder), *own])


class _FromSource(SourceFileLoader):
    """Finds and loads the helpers of the file in use."""

    @classmethod
    def find_spec(cls, name: str, *_: Any) -> ModuleSpec | None:
        file = _helpers.get(name)
        if file is None or file.suffix != ".py":
            return None
        return importlib.util.spec_from_file_location(name, file, loader=cls(name, str(file)))

    def get_code(self, fullname: str) -> CodeType:
        source = Path(self.path).read_bytes()
        _run_from[sys.modules[fullname]] = hashlib.sha256(source).hexdigest()
        return compile(source, self.path, "exec", dont_inherit=True)


@cache
def _install_finder() -> None:
    sys.meta_path.insert(0, _FromSource)


@cache
def _version(library: str) -> str:
    try:
        return f"{library} {importlib.metadata.version(library)}"
    except importlib.metadata.PackageNotFoundError:  # installed under another name, or not at all
        names = importlib.metadata.packages_distributions().get(library, [])
        return f"{library} {[importlib.metadata.version(name) for name in names]}"
