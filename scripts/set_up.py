"""Make `.venv` ready for the command in the arguments, with the Python that runs this file.

`./run` calls it with one Python after another, so it uses only the standard library.
"""

import ast
import fcntl
import hashlib
import importlib.util
import json
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import venv
from collections.abc import Mapping
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[1]
LOCK, VENV = ROOT / "requirements.lock", ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
LIBRARIES = Path(sysconfig.get_path("purelib", "venv", {"base": str(VENV)}))
INSTALLED = VENV / "installed"  # what it was made from, and its extras; written last
UNFINISHED = VENV / "unfinished"  # what it held before the extras that are being added
TRY_ANOTHER_PYTHON = 3  # an exit status

ALWAYS = "checkout"  # this and the keys below are extras in pyproject.toml
TOOLS = {
    "test": ("pytest",),
    "lint": ("ruff", "mypy", "lint-imports", "snakefmt"),
    "notebook": ("jupyter", "jupyter-lab"),
}
FROM_SOURCE = ["connection-pool"]  # plain Python, but published without a wheel
NEEDS_COMPILER = ["immutables"] if sys.version_info >= (3, 14) else []
UV_NAMES = {  # of pip's settings, with what separates several values
    "index-url": ("UV_INDEX_URL", None),
    "extra-index-url": ("UV_EXTRA_INDEX_URL", " "),
    "find-links": ("UV_FIND_LINKS", ","),
    "trusted-host": ("UV_INSECURE_HOST", " "),
    "cert": ("SSL_CERT_FILE", None),
    "client-cert": ("SSL_CLIENT_CERT", None),
    "proxy": ("ALL_PROXY", None),
}


def main(command: list[str]) -> None:
    tool = command[2] if command[1:2] == ["-m"] and command[2:] else Path(command[0]).name
    wanted = {ALWAYS} | {extra for extra, tools in TOOLS.items() if tool in tools}
    if may_submit(tool, command):
        wanted.add("slurm")
    if any(".parquet" in word.lower() for word in command):
        wanted.add("parquet")
    if wanted <= installed() and not UNFINISHED.exists():
        return
    hold_the_lock()
    if UNFINISHED.exists() and installed():
        undo_unfinished()
        UNFINISHED.unlink()
    if not installed():
        create()
    if not wanted <= installed():
        add(wanted | installed())


def may_submit(tool: str, command: list[str]) -> bool:
    """Snakemake is slower to start with the Slurm plugin, so a local build goes without."""
    is_known = tool in ("snakemake", "learn-to-admit", *chain(*TOOLS.values()))
    return not is_known or "slurm" in " ".join(command) or bool(shutil.which("sbatch"))


def origin() -> str:
    """An environment serves only the folder, the Python and the files that it was made for."""
    files = LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    python = f"{Path(sys.base_prefix).resolve()} {sys.version_info[:2]}"
    return f"{ROOT} {python} {hashlib.sha256(files).hexdigest()}"


def installed() -> set[str]:
    with suppress(OSError, ValueError):
        if PYTHON.exists():
            return set(json.loads(INSTALLED.read_text()).get(origin(), ()))
    return set()


def hold_the_lock() -> None:
    """Until this process and its installers end, however they do."""
    lock = os.open(ROOT / ".venv.lock", os.O_CREAT | os.O_WRONLY, 0o666)
    os.set_inheritable(lock, True)
    with suppress(OSError):  # some clusters' file systems have no locks
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            say("waiting for another set-up to finish")
            fcntl.flock(lock, fcntl.LOCK_EX)


def create() -> None:
    if Path(sys.prefix).resolve() == VENV.resolve():
        sys.exit(TRY_ANOTHER_PYTHON)  # it cannot replace itself
    check_machine()
    check_python()
    say(f"setting up {VENV} with Python {platform.python_version()}")
    INSTALLED.unlink(missing_ok=True)
    venv.create(VENV, clear=True, symlinks=True)
    write_stand_ins()
    get_pip()
    uv = next(line for line in LOCK.read_text().splitlines() if line.startswith("uv=="))
    if not succeeds(PYTHON, "-m", "pip", "install", "--quiet", uv):
        give_up()


def write_stand_ins() -> None:
    """In `./run bash`, a tool that is not there yet installs itself on first use."""
    (VENV / "stand-ins").mkdir()
    for tool in chain(*TOOLS.values()):
        line = shlex.join(map(str, (ROOT / "run", VENV / "bin" / tool)))
        write(VENV / "stand-ins" / tool, f'#!/bin/sh\nexec {line} "$@"\n', 0o777)


def check_machine() -> None:
    """Numba's wheels set these limits."""
    if sys.platform == "darwin":
        # Under Rosetta only the kernel's version tells that the processor is Apple's.
        if "ARM64" not in platform.version():
            fail("Numba has had no wheels for Intel Macs since 0.63; use a Linux container")
        if platform.machine() != "arm64":
            decline("is built for Intel, and Numba has wheels only for Apple silicon")
        if int(platform.mac_ver()[0].split(".")[0]) < 12:
            fail("Numba's wheels need macOS 12 or later")
        return
    library, version = platform.libc_ver()
    is_recent = library == "glibc" and list(map(int, version.split(".")[:2])) >= [2, 28]
    if not (is_recent and platform.machine() in ("x86_64", "aarch64")):
        fail("Numba's wheels need Linux with glibc 2.28 on x86-64 or ARM64; use a container")


def check_python() -> None:
    if sys.implementation.name != "cpython" or sys.maxsize < 2**32 or "t" in sys.abiflags:
        decline("is not the usual 64-bit CPython, which the pinned libraries are built for")
    if sys.version_info >= (3, 16):
        decline("is newer than the pinned libraries")
    headers = Path(sysconfig.get_path("include"), "Python.h")
    if NEEDS_COMPILER and not (shutil.which("cc") and headers.exists()):
        decline(f"has no wheel of {NEEDS_COMPILER[0]}, and no C compiler and headers to build it")
    if not (importlib.util.find_spec("ensurepip") or other_pip() or shutil.which("uv")):
        package = f"python3.{sys.version_info.minor}-venv"
        decline(f"has no ensurepip, pip or uv; on Debian or Ubuntu: sudo apt install {package}")


def other_pip() -> list[str]:
    if importlib.util.find_spec("pip"):
        return [sys.executable, "-m", "pip"]
    return [pip] if (pip := shutil.which("pip3") or shutil.which("pip")) else []


def get_pip() -> None:
    """Debian and Ubuntu leave out ensurepip, but any other installer can fetch pip."""
    if succeeds(PYTHON, "-m", "ensurepip", "--default-pip", silent=True):
        return
    with tempfile.TemporaryDirectory() as folder:
        if (pip := other_pip()) and succeeds(*pip, "download", "--quiet", "--dest", folder, "pip"):
            (wheel,) = Path(folder).iterdir()
            if succeeds(PYTHON, wheel / "pip", "install", "--quiet", wheel):
                return
    if not (shutil.which("uv") and succeeds("uv", "pip", "install", "-q", "-p", PYTHON, "pip")):
        give_up()


def add(extras: set[str]) -> None:
    if installed():
        say(f"adding the {min(extras - installed())} tools to {VENV}")
    made_from = origin()
    write(UNFINISHED, json.dumps(contents()))
    # The paths are relative, since a space or a bracket in one would be taken for syntax.
    line = ["install", "--quiet", "--constraint", LOCK.name, "--only-binary", ":all:"]
    line += [f"--no-binary={name}" for name in FROM_SOURCE + NEEDS_COMPILER]
    line += ["--editable", f".[{','.join(sorted(extras))}]"]
    settings = pip_settings()
    uv = [str(PYTHON.with_name("uv")), "pip", *line, "--python", str(PYTHON)]
    if settings.get("no-index", "").lower() in ("1", "true", "yes", "on"):
        uv.append("--no-index")
    if not succeeds(*uv, variables=uv_variables(settings)):
        say("uv failed, so trying pip, which is slower but knows all of its own settings")
        undo_unfinished()
        if not succeeds(PYTHON, "-m", "pip", *line, "--no-compile"):
            give_up()
    # The libraries' own tests are left out, since they are large and never imported.
    succeeds(PYTHON, "-m", "compileall", "-qq", "-j0", "-x", "/tests/", LIBRARIES, silent=True)
    UNFINISHED.unlink()
    write(INSTALLED, json.dumps({made_from: sorted(extras)}))


def contents() -> list[str]:
    return [str(path) for folder in (LIBRARIES, PYTHON.parent) for path in folder.iterdir()]


def undo_unfinished() -> None:
    """An installer would take a library that is half there for a whole one."""
    earlier, now = set(json.loads(UNFINISHED.read_text())), set(contents())
    for path in map(Path, now - earlier):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    if earlier - now:  # it was replacing something, so only a new environment is sure to be whole
        INSTALLED.unlink(missing_ok=True)


def pip_settings() -> dict[str, str]:
    line = [str(PYTHON), "-I", "-m", "pip", "config", "list"]
    variables = os.environ | {"PIP_QUIET": "0"}
    listed = subprocess.run(line, env=variables, capture_output=True, text=True).stdout
    return {
        key: ast.literal_eval(value)
        for section in ("global", "install", ":env:")  # the last one wins
        for key, value in re.findall(rf"^{section}\.([\w-]+)=(.*)$", listed, re.MULTILINE)
    }


def uv_variables(settings: dict[str, str]) -> dict[str, str]:
    """uv does not read pip's settings. Where the user has set uv's own variable, that wins."""
    variables = {"UV_INDEX_STRATEGY": "unsafe-best-match"}  # as pip does; the lock fixes versions
    for key, (name, separator) in UV_NAMES.items():
        if value := settings.get(key):
            variables[name] = separator.join(value.split()) if separator else value
    return {name: value for name, value in variables.items() if name not in os.environ}


def succeeds(*line: str | Path, silent: bool = False, variables: Mapping[str, str] = {}) -> bool:
    variables = {**os.environ, **variables, "PIP_USER": "0", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    variables.pop("PYTHONPATH", None)  # pip would count the libraries there as installed
    done = subprocess.run(line, cwd=ROOT, env=variables, capture_output=silent, close_fds=False)
    return done.returncode == 0


def write(path: Path, text: str, mode: int = 0o666) -> None:
    partial = path.with_name(f".{path.name}.partial")
    partial.touch(mode)
    partial.write_text(text)
    partial.replace(path)


def say(message: str) -> None:
    print(f"run: {message}", file=sys.stderr, flush=True)


def decline(reason: str) -> NoReturn:
    say(f"Python {platform.python_version()} at {sys.executable} {reason}")
    sys.exit(TRY_ANOTHER_PYTHON)


def fail(reason: str) -> NoReturn:
    sys.exit(f"run: {reason} (see docs/installing.md)")


def give_up() -> NoReturn:
    fail("could not install the libraries; mend the cause above and give the command again")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        say("interrupted; the same command will set up again")
        sys.exit(130)
    except OSError as error:
        fail(f"could not set up: {error}")
