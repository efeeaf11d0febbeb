"""Sharing work among cores: threads for compiled code, and processes for plain Python."""

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from multiprocessing.pool import IMapIterator, ThreadPool
from typing import Any, TypeVar

from learn_to_admit.compiler.records import LARGEST_RECORD
from learn_to_admit.errors import InputError
from learn_to_admit.user_code.loading import data_files
from learn_to_admit.user_code.loading.randomness import seeded

Result = TypeVar("Result")

_task: Callable[[Any], Any]  # of this process, if it is a worker


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_a_thread(task: Callable[[], Result]) -> Result:
    with _threads(1) as pool:
        return pool.apply(task)


def in_threads(
    task: Callable[[Any], Result], items: Sequence[Any], jobs: int
) -> Generator[Result | None, None, None]:
    """Yield each item's result as it comes, and None after a second without one."""
    with _threads(jobs) as pool:
        yield from _as_they_come(pool.imap_unordered(task, items))


def in_processes(
    task: Callable[[Any], Result], items: Sequence[Any], jobs: int
) -> Generator[Result | None, None, None]:
    """As `in_threads`. The workers are forked, since a user's class may not be importable."""
    jobs = min(jobs, len(items))
    if jobs == 1 or multiprocessing.current_process().daemon:  # which may have no children
        yield from in_threads(task, items, 1)
        return
    others = set(multiprocessing.active_children())
    # `seeded` holds the lock on the global generators, so no worker inherits it from a thread.
    with seeded(0), warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        pool = multiprocessing.get_context("fork").Pool(jobs, _start_worker, (task,))
    workers = set(multiprocessing.active_children()) - others
    with pool:
        for report in _as_they_come(pool.imap_unordered(_work, items)):
            if not all(worker.is_alive() for worker in workers):  # the pool would wait for ever
                raise InputError("a worker process died, perhaps short of memory; try --jobs 1")
            result, notes, reads = report or (None, [], {})
            data_files.add_reads(reads)
            for note in notes:
                warnings.warn(note, stacklevel=2)
            yield result


def _as_they_come(results: "IMapIterator[Result]") -> Iterator[Result | None]:
    while True:
        try:
            yield results.next(timeout=1)
        except multiprocessing.TimeoutError:
            yield None
        except StopIteration:
            return


def _start_worker(task: Callable[[Any], Any]) -> None:
    global _task
    _task = task
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C the parent ends it
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _work(item: Any) -> tuple[Any, list[Warning | str], data_files.Reads]:
    """The result, and what the parent would have noticed of the work."""
    with warnings.catch_warnings(record=True) as caught:
        result = _task(item)
    return result, [warning.message for warning in caught], data_files.all_reads()


def _threads(count: int) -> ThreadPool:
    """Daemons, so that Ctrl-C waits for no task, with stack room for copies of a policy."""
    usual = threading.stack_size(16 * LARGEST_RECORD)
    try:
        return ThreadPool(count)
    finally:
        threading.stack_size(usual)
