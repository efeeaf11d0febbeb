"""results/curves, where the workflow and `run` keep per-run results for as long as they hold."""

import os
from collections.abc import Callable
from pathlib import Path

from learn_to_admit.errors import InputError
from learn_to_admit.experiments.batch import Batch
from learn_to_admit.experiments.shards import shard_name, simulation_sources, write_shard
from learn_to_admit.files import write_text
from learn_to_admit.tasks import Task, as_now


def shard_path(batch: Batch, numbers: range, out: Path = Path()) -> Path:
    return out / "results" / "curves" / batch.name / shard_name(numbers)


def shard_task(batch: Batch, numbers: range, out: Path = Path()) -> Task:
    return Task(
        step=f"{__name__}:{simulate.__name__}",
        arguments=[batch.to_json(), batch.name, str(numbers.start), str(numbers.stop)],
        sources=as_now([*simulation_sources(), Path(__file__)]),
        inputs=[],
        outputs=[shard_path(batch, numbers, out).as_posix()],
        seconds=batch.likely_seconds(len(numbers)),
        keep=batch.can_be_kept,
    )


def simulate(parameters: str, name: str, start: str, stop: str) -> None:
    """The workflow's step."""
    batch, numbers = Batch.from_json(parameters), range(int(start), int(stop))
    refuse_changed_policy(batch, name)
    _write(batch, numbers, Path(), int(os.environ["OMP_NUM_THREADS"]), lambda runs: None)


def kept_shard(
    batch: Batch, numbers: range, out: Path, jobs: int, advance: Callable[[int], None]
) -> Path:
    """Simulate these runs, unless `out` holds them already."""
    task = shard_task(batch, numbers, out)
    if task.is_current():
        advance(len(numbers) * len(batch.curves))
    else:
        with task.stamping():
            _write(batch, numbers, out, jobs, advance)
    return shard_path(batch, numbers, out)


def refuse_changed_policy(batch: Batch, name: str) -> None:
    """A batch's name holds a digest of the user's code in it."""
    if Batch.from_json(batch.to_json()).name != name:
        raise InputError(
            f"the code of {batch.curves[0].policy} changed during the work; "
            "give the same command again"
        )


def _write(
    batch: Batch, numbers: range, out: Path, jobs: int, advance: Callable[[int], None]
) -> None:
    path = shard_path(batch, numbers, out)
    write_text(path.with_name("parameters.json"), batch.to_json() + "\n")
    write_shard(path, batch, numbers, jobs, advance)
    refuse_changed_policy(batch, batch.name)
