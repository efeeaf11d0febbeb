"""`./run` and its set-up, with no network. `.ci/run` itself is the test of a real installation."""

import errno
import fcntl
import importlib.util
import json
import os
import platform
import shutil
import subprocess
import sys
import tomllib

import pytest
from support import ROOT


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path.resolve() / "my checkout"
    (folder / "scripts").mkdir(parents=True)
    for name in "run", "scripts/set_up.py", "requirements.lock", "pyproject.toml":
        shutil.copy(ROOT / name, folder / name)
    return folder


@pytest.fixture
def set_up(checkout):
    spec = importlib.util.spec_from_file_location("set_up", checkout / "scripts" / "set_up.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def ready(set_up):
    """An environment that is on record as whole, and has no libraries."""
    set_up.venv.create(set_up.VENV, symlinks=True)
    set_up.write_stand_ins()
    set_up.INSTALLED.write_text(json.dumps({set_up.origin(): [set_up.ALWAYS, "slurm"]}))
    return set_up


def start(checkout, *command, **variables):
    variables = {key: value for key, value in os.environ.items() if key != "PYTHON"} | variables
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([checkout / "run", *command], env=variables, text=True, **pipes)


def test_a_command_keeps_its_input_arguments_and_status(checkout, ready):
    process = start(checkout, "sh", "-c", 'cat; echo "$1"; command -v ruff; exit 7', "sh", "a b")
    assert process.communicate("in\n") == (f"in\na b\n{ready.VENV}/stand-ins/ruff\n", "")
    assert process.returncode == 7


def test_a_python_that_declines_is_passed_over_and_the_last_says_what_to_install(checkout):
    folder = checkout / "bin"
    folder.mkdir()
    (folder / "dirname").symlink_to(shutil.which("dirname"))
    for name in "python3.12", "python3":
        (folder / name).write_text(f'#!/bin/sh\n[ "$2" = -c ] || {{ echo {name}; exit 3; }}\n')
        (folder / name).chmod(0o755)
    nowhere = dict.fromkeys(("PYENV_ROOT", "UV_PYTHON_INSTALL_DIR"), str(folder))
    process = start(checkout, "true", PATH=str(folder), **nowhere)
    assert process.communicate()[1].startswith("python3.12\npython3\nrun: found no Python")
    assert process.returncode == 1 and not (checkout / ".venv").exists()


@pytest.mark.parametrize(
    ("system", "processor", "kernel", "library", "goes_on", "cause"),
    [
        ("darwin", "x86_64", "RELEASE_X86_64", "", False, "Intel Macs"),
        ("darwin", "x86_64", "RELEASE_ARM64_T6000", "", True, "built for Intel"),
        ("linux", "x86_64", "", ("glibc", "2.17"), False, "glibc 2.28"),
        ("linux", "x86_64", "", ("", ""), False, "glibc 2.28"),
        ("linux", "ppc64le", "", ("glibc", "2.36"), False, "x86-64 or ARM64"),
    ],
)
def test_a_machine_without_wheels_is_told_so_at_once(
    set_up, monkeypatch, capsys, system, processor, kernel, library, goes_on, cause
):
    monkeypatch.setattr(sys, "platform", system)
    for name, value in ("machine", processor), ("version", kernel), ("libc_ver", library):
        monkeypatch.setattr(platform, name, lambda value=value: value)
    with pytest.raises(SystemExit) as stop:
        set_up.create()
    assert cause in f"{stop.value} {capsys.readouterr().err}" and not set_up.VENV.exists()
    assert (stop.value.code == set_up.TRY_ANOTHER_PYTHON) == goes_on


@pytest.mark.parametrize(
    ("command", "added"),
    [
        ("snakemake figures/all", []),
        ("learn-to-admit estimate pytest", []),
        ("snakemake --profile profiles/slurm", [{"checkout", "slurm"}]),
        ("learn-to-admit estimate jobs.parquet", [{"checkout", "parquet"}]),
        ("bash", [{"checkout", "slurm"}]),
        ("python -m pytest", [{"checkout", "test"}]),
        ("jupyter lab", [{"checkout", "notebook"}]),
        ("/some/where/ruff check", [{"checkout", "lint"}]),
    ],
)
def test_a_command_gets_only_what_it_needs(ready, monkeypatch, command, added):
    calls = []
    ready.INSTALLED.write_text(json.dumps({ready.origin(): [ready.ALWAYS]}))
    monkeypatch.setattr(ready, "add", calls.append)
    monkeypatch.setattr(ready, "hold_the_lock", lambda: None)  # it would wait for itself
    monkeypatch.setattr(shutil, "which", lambda program: None)
    ready.main(command.split())
    assert calls == added
    monkeypatch.setattr(shutil, "which", {"sbatch": "/bin/sbatch"}.get)
    ready.main(command.split())
    assert "slurm" in calls[-1]


def test_every_extra_is_within_reach(set_up):
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert extras["optional-dependencies"]["dev"] == [
        f"learn-to-admit[{','.join([set_up.ALWAYS, 'slurm', *set_up.TOOLS])}]"
    ]
    assert "://" not in set_up.LOCK.read_text()


def test_an_environment_of_another_lock_is_not_used(ready):
    ready.LOCK.write_text("numpy==1\n")
    assert ready.installed() == set()


def test_a_second_set_up_waits_and_then_undoes_what_the_first_left_half_done(checkout, ready):
    (ready.LIBRARIES / "mine").mkdir()
    ready.UNFINISHED.write_text(json.dumps(ready.contents()))
    (ready.LIBRARIES / "half").mkdir()
    with (checkout / ".venv.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        process = start(checkout, "ls", ready.LIBRARIES)
        assert "waiting" in process.stderr.readline() and (ready.LIBRARIES / "half").exists()
    assert process.communicate()[0] == "mine\n" and not ready.UNFINISHED.exists()


@pytest.mark.parametrize("refusal", [errno.ENOLCK, errno.ENOSYS])
def test_a_set_up_goes_on_where_locks_are_refused(checkout, ready, monkeypatch, refusal):
    def refuse(*_):
        raise OSError(refusal, "no locks here")

    (checkout / ".venv.lock").touch()
    ready.UNFINISHED.write_text(json.dumps(ready.contents()))
    monkeypatch.setattr(fcntl, "flock", refuse)
    ready.main(["ls"])
    assert not ready.UNFINISHED.exists()


def test_an_environment_that_lost_a_library_is_made_anew(ready):
    ready.UNFINISHED.write_text(json.dumps([*ready.contents(), "gone"]))
    ready.undo_unfinished()
    assert ready.installed() == set()


@pytest.mark.skipif(not importlib.util.find_spec("pip"), reason="needs pip")
def test_uv_is_given_the_settings_of_pip(checkout, set_up, monkeypatch):
    (checkout / "pip.conf").write_text(
        "[global]\nindex-url = file:///general\ncert = /a b.pem\nquiet = 1\n"
        "[install]\nindex-url = file:///mirror\nfind-links = /overruled\n"
    )
    variables = {"PIP_CONFIG_FILE": str(checkout / "pip.conf"), "PIP_FIND_LINKS": "/one /two"}
    monkeypatch.setattr(os, "environ", variables | {"UV_INDEX_STRATEGY": "first-index"})
    monkeypatch.setattr(set_up, "PYTHON", sys.executable)
    found = set_up.uv_variables(set_up.pip_settings())
    assert (found["UV_INDEX_URL"], found["UV_FIND_LINKS"]) == ("file:///mirror", "/one,/two")
    assert found["SSL_CERT_FILE"] == "/a b.pem" and "UV_INDEX_STRATEGY" not in found
