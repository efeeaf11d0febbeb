"""Where per-run results are kept: a folder for each curve, for the workflow and `run` alike."""

from collections.abc import Callable, Iterable
from pathlib import Path

from learn_to_admit.experiments.batch import Batch
from learn_to_admit.experiments.shards import (
    can_be_reused,
    holds,
    shard_name,
    shard_numbers,
    write_shard,
)
from learn_to_admit.files import write_text
from learn_to_admit.provenance import changed_during_the_work
from learn_to_admit.simulation.cost import Work


def parameters_path(batch: Batch, out: Path = Path()) -> Path:
    return out / "results" / "curves" / batch.name / "parameters.json"


def shard_path(batch: Batch, numbers: range, out: Path = Path()) -> Path:
    return parameters_path(batch, out).with_name(shard_name(numbers))


def is_kept(batch: Batch, numbers: range, out: Path = Path()) -> bool:
    """Whether these runs need not be simulated again."""
    path = shard_path(batch, numbers, out)
    return batch.can_be_kept and holds(path, batch.name, numbers) and can_be_reused(path)


def work_left(batches: Iterable[Batch], out: Path, shard_runs: int | None = None) -> list[Work]:
    """The runs of these batches that `out` does not hold."""
    left = []
    for batch in batches:
        missing = [runs for runs in batch.shards(shard_runs) if not is_kept(batch, runs, out)]
        if missing:
            left.append(batch.work()._replace(runs=sum(map(len, missing))))
    return left


def kept_shard(
    batch: Batch, numbers: range, out: Path, jobs: int, advance: Callable[[int], None]
) -> Path:
    """Simulate these runs, unless `out` holds them already."""
    path = shard_path(batch, numbers, out)
    if is_kept(batch, numbers, out):
        advance(len(numbers))
    else:
        write_text(parameters_path(batch, out), batch.to_json() + "\n")
        write_shard(path, batch, numbers, jobs, advance)
    return path


class DeclaredRuns:
    """The shards that a job of the workflow was given. It may read no others."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self._shards: dict[str, list[Path]] = {}
        for path in dict.fromkeys(paths):
            if not holds(path, path.parent.name, shard_numbers(path)):
                raise changed_during_the_work(str(path))
            self._shards.setdefault(path.parent.name, []).append(path)

    def named(self, name: str) -> list[Path]:
        """Those of the batch with this name, which changes with a user's code."""
        if name not in self._shards:
            raise changed_during_the_work(f"the code of {name}")
        return self._shards[name]

    def of(self, batch: Batch) -> list[Path]:
        return self.named(batch.name)
