"""Processes that perform one task after another, so that a job does not wait for imports.

Each kind of task has its own, since one that held every library would need twice the memory.
"""

import gc
import importlib
import json
import os
import subprocess
import sys
import threading
import traceback
from collections import defaultdict
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from learn_to_admit.errors import InputError, show_notes_plainly
from learn_to_admit.tasks import Task

INTERRUPTED = "interrupted; the same command resumes"

_idle: dict[str, list["subprocess.Popen[str]"]] = defaultdict(list)
_lock = threading.Lock()


class TaskFailed(Exception):
    """The last lines of its log say why."""


def perform(task: Task, log: str, threads: int) -> str:
    """Returns what the task has to tell the user, if anything."""
    module = task.step.partition(":")[0]
    with _lock:
        worker = _idle[module].pop() if _idle[module] else _start(module)
    assert worker.stdin and worker.stdout
    with suppress(BrokenPipeError):
        print(json.dumps([asdict(task), log, threads]), file=worker.stdin, flush=True)
    if not (reply := worker.stdout.readline()):
        if (status := worker.wait()) < 0:
            with Path(log).open("a", encoding="utf-8") as file:
                print(f"error: the job was killed by signal {-status}", file=file)
        raise TaskFailed(log)
    with _lock:
        _idle[module].append(worker)
    return str(json.loads(reply))


def warm_up(module: str) -> None:
    """Let a worker do its imports while earlier jobs run."""
    _idle[module].append(_start(module))


def _start(module: str) -> "subprocess.Popen[str]":
    # -P, or a user's file in the build's folder could stand in for a library.
    line = [sys.executable, "-P", "-m", __name__, module]
    quiet = {"OPENBLAS_NUM_THREADS": "1", **os.environ}  # its idle threads would spin at the start
    pipe = subprocess.PIPE
    return subprocess.Popen(line, stdin=pipe, stdout=pipe, text=True, env=quiet)


def _serve(module: str) -> None:
    """Until the build closes the pipe, or a task fails."""
    replies = os.fdopen(os.dup(1), "w")
    show_notes_plainly()
    gc.disable()  # imports make many objects, and no garbage
    with suppress(Exception):  # it fails again in the first task, which has a log
        getattr(importlib.import_module(module), "warm_up", lambda: None)()
    gc.freeze()
    gc.set_threshold(100_000)
    gc.enable()
    for line in sys.stdin:
        fields, log, threads = json.loads(line)
        with Path(log).open("w") as file:
            os.dup2(file.fileno(), 1)
            os.dup2(file.fileno(), 2)
        os.environ["OMP_NUM_THREADS"] = str(threads)
        try:
            said = _call(Task(**fields))
        except (InputError, OSError) as error:
            sys.exit(f"error: {error}")
        except KeyboardInterrupt:
            sys.exit(INTERRUPTED)
        except Exception:
            sys.exit(traceback.format_exc())
        sys.stdout.flush()
        print(json.dumps(said or ""), file=replies, flush=True)


def _call(task: Task) -> Any:
    module, _, name = task.step.partition(":")
    with task.stamping():
        return getattr(importlib.import_module(module), name)(*task.arguments)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        _serve(sys.argv[1])
    os._exit(0)  # every file is closed, and unloading Numba is slow
