"""Finding the package's own files, and writing others so that nobody sees half of one."""

import os
import py_compile
import re
import secrets
import stat
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import cache_from_source
from pathlib import Path

PACKAGE = Path(__file__).parent
BY_CONTENT, CHECKED_HASH = py_compile.PycInvalidationMode.CHECKED_HASH, b"\x03"  # see PEP 552
ABANDONED_SECONDS = 3600  # for the scratch file of another machine, whose process we cannot see

_HOST = f"{zlib.crc32(os.uname().nodename.encode()):08x}"
_SCRATCH = re.compile(r"\.[0-9a-f]{12}(-(?P<host>[0-9a-f]{8})-(?P<process>\d{1,9}))?\.partial")


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which replaces `path` if the block succeeds.

    As with an ordinary write, a symbolic link is followed, and a file keeps its mode and owner.
    """
    if path.exists() and not (path.is_file() or path.is_dir()):  # a pipe, or /dev/null
        yield path
        return
    target = Path(os.path.realpath(path))
    target.parent.mkdir(parents=True, exist_ok=True)
    _remove_abandoned(target.parent)
    name = f".{secrets.token_hex(6)}-{_HOST}-{os.getpid()}.partial{path.suffix}"
    scratch, old = target.with_name(name), target.stat() if target.is_file() else None
    try:
        if old:
            scratch.touch(mode=0o600)  # a private file's content is never on show
        yield scratch
        if old:
            for owner in (-1, old.st_uid):  # the group at least, if only root may do more
                with suppress(OSError):
                    os.chown(scratch, owner, old.st_gid)
            with suppress(OSError):  # some file systems have no modes
                scratch.chmod(stat.S_IMODE(old.st_mode))
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def _remove_abandoned(folder: Path) -> None:
    """A process that is killed cannot remove its scratch file, so the next one to write does."""
    for path in folder.glob(".*.partial*"):
        if found := _SCRATCH.match(path.name):
            with suppress(OSError):
                has_died = found["host"] == _HOST and not _is_running(int(found["process"]))
                if has_died or time.time() - path.stat().st_mtime > ABANDONED_SECONDS:
                    path.unlink()


def _is_running(process: int) -> bool:
    try:
        os.kill(process, 0)  # this sends no signal
    except ProcessLookupError:
        return False
    return True


def require_writable(folder: Path) -> None:
    """Make the folder, and raise an OSError now, before any work, if it cannot take a file."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(folder)) from None


def write_bytes(path: Path, content: bytes) -> None:
    with atomic(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 with Unix line ends, so that the bytes are the same on every system."""
    write_bytes(path, text.encode())


def same_bytes(one: Path, other: Path) -> bool:
    """False if either file is missing. `filecmp` would remember its answer by size and date."""
    return one.is_file() and other.is_file() and one.read_bytes() == other.read_bytes()


def sources(*packages: str) -> list[Path]:
    """The files of these subpackages or modules, for work that depends on them."""
    places = [PACKAGE / name for name in packages]
    return sorted(path for p in places for path in (p.rglob("[!.]*.py") if p.is_dir() else [p]))


def check_bytecode_by_content() -> None:
    """Python trusts its cached bytecode if a file's date and size are the same. Make it look."""
    for path in sources(""):
        cached = Path(cache_from_source(str(path)))
        with suppress(OSError):
            if not (cached.exists() and cached.read_bytes()[4:5] == CHECKED_HASH):
                py_compile.compile(str(path), quiet=2, invalidation_mode=BY_CONTENT)


def workflow_root() -> Path:
    """The folder of the Snakefile: inside an installed wheel, or at the top of the checkout."""
    shipped = PACKAGE / "_workflow"
    return shipped if shipped.is_dir() else PACKAGE.parents[1]
