"""Finding the package's own files, and writing others so that nobody sees half of one."""

import py_compile
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import cache_from_source
from pathlib import Path

PACKAGE = Path(__file__).parent
BY_CONTENT, CHECKED_HASH = py_compile.PycInvalidationMode.CHECKED_HASH, b"\x03"  # see PEP 552


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which replaces `path` if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{secrets.token_hex(6)}.partial{path.suffix}")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def require_writable(folder: Path) -> None:
    """Make the folder, and raise an OSError now, before any work, if it cannot take a file."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(folder)) from None


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 with Unix line ends, so that the bytes are the same on every system."""
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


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
