"""What a build consists of: its settings, its figures, their curves and their runs."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from learn_to_admit.errors import InputError
from learn_to_admit.experiments.approval import approve
from learn_to_admit.experiments.batch import Batch
from learn_to_admit.experiments.description import Description
from learn_to_admit.experiments.experiment import Experiment
from learn_to_admit.experiments.reading import read_experiment
from learn_to_admit.experiments.store import shard_path, work_left
from learn_to_admit.pipeline.config import read_config
from learn_to_admit.simulation.plan import may_end_early

# A figure's key is its path under figures/, with no suffix: "fig1", "extensions/best-limit".
FOLDERS = {"": "figures", "extensions/": "extensions"}  # key prefix: folder under workflow/


class Build:
    def __init__(self, root: str | Path, config: Mapping[str, Any]) -> None:
        """`root` is the folder of the Snakefile, and `config` what was given with `--config`."""
        self.root = Path(root)
        self.config = read_config(self.root, config)
        self.overrides = self.config.overrides
        self.files = {
            prefix + path.stem: path
            for prefix, folder in FOLDERS.items()
            for path in sorted((self.root / "workflow" / folder).glob("*.yaml"))
        }
        self._known: dict[str, Batch] = {}  # the batches that have been met so far, by name
        self._experiments: dict[str, Experiment] = {}
        self._descriptions: dict[str, Description] = {}
        self._batches: dict[str, list[Batch]] = {}
        self._approved: set[str] = set()

    def files_in(self, folder: str) -> dict[str, Path]:
        """Those of a folder under workflow/, by name."""
        paths = sorted((self.root / "workflow" / folder).glob("[!.]*.*"))
        return {path.name: path for path in paths if path.is_file()}

    def keys(self, prefix: str) -> list[str]:
        return [key for key in self.files if key == prefix + Path(key).name]

    def experiment(self, key: str) -> Experiment:
        return self._as_written(key).overridden(**self.overrides)

    def description(self, key: str) -> Description:
        """It leaves out a chosen band, which changes the pictures and not the table."""
        if key not in self._descriptions:
            overrides = {name: value for name, value in self.overrides.items() if name != "band"}
            self._descriptions[key] = Description.of(self._as_written(key), **overrides)
        return self._descriptions[key]

    def _as_written(self, key: str) -> Experiment:
        """Each file is read once, so an edit during the build changes no part of it."""
        if key not in self._experiments:
            self._experiments[key] = read_experiment(self.files[key])
        return self._experiments[key]

    def batches(self, *keys: str) -> list[Batch]:
        """A batch for each curve of these figures."""
        for key in keys:
            if key not in self._batches:
                self._batches[key] = self.experiment(key).batches()
                self._known |= {batch.name: batch for batch in self._batches[key]}
        return [batch for key in keys for batch in self._batches[key]]

    def find(self, name: str) -> Batch | None:
        """Reads no more figure files than it must, since each cluster job asks afresh."""
        for key in self.files:
            if name not in self._known:
                self.batches(key)
        return self._known.get(name)

    def batch(self, name: str) -> Batch:
        if batch := self.find(name):
            return batch
        raise InputError(f"nothing needs results/curves/{name} at these settings")

    def approve(self, batches: Iterable[Batch]) -> None:
        """Refuse days of work or a faulty policy, before any job starts."""
        new = {batch.name: batch for batch in batches if batch.name not in self._approved}
        self._approved.update(new)
        work = work_left(new.values(), Path(), self.config.shard_runs)
        insist = "--config allow_long=true (or --allow-long with reproduce)"
        approve(work, self.config.allow_long, insist)

    def shard_paths(self, batch: Batch) -> list[Path]:
        return [shard_path(batch, numbers) for numbers in batch.shards(self.config.shard_runs)]

    def run_files(self, batches: list[Batch]) -> list[str]:
        """The per-run results of these batches, as the input of a rule."""
        self.approve(batches)
        return [path.as_posix() for batch in batches for path in self.shard_paths(batch)]


def time_limit(batch: Batch, runs: int) -> int:
    """A scheduler's limit in minutes: generous, but not the years of a horizon that is skipped."""
    minutes = 10 + math.ceil(4 * batch.stepping_seconds(runs) / 60)
    return min(minutes, 24 * 60) if may_end_early(batch.curve) else minutes
