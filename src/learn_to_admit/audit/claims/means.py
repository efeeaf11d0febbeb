"""A batch's mean regret, with replicates that give any function of it an interval."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np

from learn_to_admit.experiments.batch import Batch
from learn_to_admit.experiments.shards import read_columns, true_quantity
from learn_to_admit.model.stationary import Floats

GROUPS = 50

Columns = Callable[[str, int, Sequence[int]], Iterable[Floats]]  # `read_columns` of its files


def is_repeated(batch: Batch) -> bool:
    """Whether it is the paper's experiment GROUPS times over: plain runs with a heavy tail."""
    (curve,) = batch.curves
    return curve.estimator == "plain" and curve.obstacle_to_importance() is None


class Means:
    """Definition 1 from all runs in row 0, and then a replicate for each of GROUPS.

    In a repeated batch those are the averages of one stretch of runs after another, the first of
    which is the figure's own. Otherwise each leaves out the runs with one number mod GROUPS (the
    jackknife), which allows for what checkpoints, and curves with one seed, have in common.
    """

    def __init__(self, batch: Batch, columns: Columns) -> None:
        self.batch, (self.curve,), self._columns = batch, batch.curves, columns
        self.at = cache(self._at)

    def _at(self, decade: int, quantity: str = "") -> Floats:
        return self.over([10**decade], quantity)[:, 0]

    def over(self, arrivals: Sequence[int], quantity: str = "") -> Floats:
        """As [replicate, checkpoint]."""
        columns = self._columns(quantity or true_quantity(self.curve), 0, arrivals)
        return np.abs(np.column_stack([self._replicates(column) for column in columns]))

    def _replicates(self, runs: Floats) -> Floats:
        if is_repeated(self.batch):
            return np.append(runs.mean(), runs.reshape(GROUPS, -1).mean(axis=1))
        groups = np.arange(len(runs)) % GROUPS
        sums, counts = (np.bincount(groups, weights, GROUPS) for weights in (runs, None))
        return np.append(runs.mean(), (runs.sum() - sums) / (len(runs) - counts))


MeansOf = Callable[[Batch], Means]


def stored_means(shards_of: Callable[[Batch], Sequence[Path]]) -> MeansOf:
    known: dict[str, Means] = {}

    def means_of(batch: Batch) -> Means:
        if batch.name not in known:
            known[batch.name] = Means(batch, partial(read_columns, shards_of(batch)))
        return known[batch.name]

    return means_of


def standard_error(replicates: Floats) -> Floats:
    return np.asarray(math.sqrt(GROUPS - 1) * replicates[1:].std(axis=0))
