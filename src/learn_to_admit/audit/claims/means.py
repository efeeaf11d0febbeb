"""Mean regret, kept as sums over groups of runs, so that any function of it has an interval.

Run i is in group i mod GROUPS on every curve. Leaving out one group at a time (the jackknife) so
allows for what checkpoints of one run, and curves with one seed, have in common.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from learn_to_admit.errors import InputError
from learn_to_admit.experiments.batch import Batch
from learn_to_admit.experiments.shards import read_columns
from learn_to_admit.files import atomic
from learn_to_admit.model.stationary import Floats
from learn_to_admit.simulation.plan import checkpoints
from learn_to_admit.simulation.simulator import Simulator

FORMAT = 1
GROUPS = 50


@dataclass(frozen=True)
class Means:
    batch: Batch
    sums: Floats  # [group, checkpoint]

    @cached_property
    def arrivals(self) -> NDArray[np.int64]:
        return checkpoints(self.batch.horizon)

    @cached_property
    def replicates(self) -> Floats:
        """Definition 1 from all runs in row 0, and then from all but each group in turn."""
        runs, total = self.batch.runs, self.sums.sum(axis=0)
        kept = runs - np.bincount(np.arange(runs) % GROUPS, minlength=GROUPS)
        means: Floats = np.vstack([total / runs, (total - self.sums) / kept[:, None]])
        return np.abs(means)

    def at(self, decade: int) -> Floats:
        return self.replicates[:, self.arrivals.tolist().index(10**decade)]


def standard_error(replicates: Floats) -> Floats:
    return np.asarray(math.sqrt(GROUPS - 1) * replicates[1:].std(axis=0))


def group_sums(regret: Floats, first_run: int = 0) -> Floats:
    """From [run, checkpoint] to [group, checkpoint]."""
    starts = (np.arange(GROUPS) - first_run) % GROUPS
    return np.array([regret[start::GROUPS].sum(axis=0) for start in starts])


def simulated(batch: Batch, jobs: int) -> Means:
    simulator = Simulator(batch.curves[0], batch.horizon, batch.seed)
    parts = [
        group_sums(simulator.run(numbers, jobs).regret, numbers.start)
        for numbers in batch.shards(batch.runs_in_memory)
    ]
    return Means(batch, np.sum(parts, axis=0))


def from_shards(batch: Batch, shards: Sequence[Path]) -> Means:
    columns = read_columns(shards, "regret", 0, checkpoints(batch.horizon).tolist())
    return Means(batch, np.column_stack([group_sums(column) for column in columns]))


def write_means(path: Path, all_means: Iterable[Means]) -> None:
    arrays = {means.batch.name: means.sums for means in all_means}
    with atomic(path) as scratch:
        np.savez(scratch, allow_pickle=False, format=FORMAT, **arrays)


def read_means(path: Path, batches: Mapping[str, Batch]) -> dict[str, Means]:
    with np.load(path) as stored:
        if stored["format"] != FORMAT:
            raise InputError(f"{path} is in a format that this release does not read")
        return {name: Means(batches[name], stored[name]) for name in stored if name in batches}
