"""What a build consists of: its figures, their batches, and the files that each step needs."""

import json
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any

from learn_to_admit.checked import Between
from learn_to_admit.errors import InputError, unknown
from learn_to_admit.experiments.batch import Batch
from learn_to_admit.experiments.experiment import Experiment
from learn_to_admit.experiments.reading import read_experiment
from learn_to_admit.experiments.settings import Settings
from learn_to_admit.experiments.shards import shard_name
from learn_to_admit.simulation.cost import refuse_long
from learn_to_admit.simulation.plan import may_end_early

# A figure's key is its path under figures/, with no suffix: "fig1", "extensions/best-limit".
FOLDERS = {"": "figures", "extensions/": "extensions"}  # key prefix: folder under workflow/
TARGETS = {"figures/all": "", "figures/extensions": "extensions/"}


class Config(Settings):
    """The keys of `--config`. Those that are given override every figure's own settings."""

    shard_runs: Annotated[int, Between(1, 10**6)] | None = None
    allow_long: bool = False


class Build:
    def __init__(self, root: str | Path, config: Mapping[str, Any]) -> None:
        """`root` is the folder of the Snakefile."""
        self.root = Path(root)
        self.config = Config(**config)
        self.overrides = {
            key: getattr(self.config, key) for key in config if key in Settings.model_fields
        }
        self.files = {
            prefix + path.stem: path
            for prefix, folder in FOLDERS.items()
            for path in sorted((self.root / "workflow" / folder).glob("*.yaml"))
        }
        self._experiments: dict[str, Experiment] = {}
        self._batches: dict[str, list[Batch]] = {}

    def experiment(self, key: str) -> Experiment:
        if key not in self._experiments:
            self._experiments[key] = read_experiment(self.files[key]).overridden(**self.overrides)
        return self._experiments[key]

    def keys(self, prefix: str) -> list[str]:
        return [key for key in self.files if key == prefix + Path(key).name]

    def config_json(self, *, band: bool) -> str:
        """A step's settings. Only drawing hears of the band, so only drawing reruns for it."""
        heard = ["band"] if band else ["runs", "horizon", "seed", "shard_runs"]
        return json.dumps(self.config.model_dump(include=set(heard), exclude_unset=True))

    def batch(self, name: str) -> Batch:
        """Reads no more figure files than it must, since each cluster job asks afresh."""
        for key in self.files:
            for batch in self._batches_of(key):
                if batch.name == name:
                    return batch
        raise InputError(f"no figure needs results/curves/{name} at these settings")

    def shard_paths(self, batch: Batch) -> list[Path]:
        folder = Path("results/curves", batch.name)
        return [folder / shard_name(numbers) for numbers in batch.shards(self.config.shard_runs)]

    def results(self, key: str) -> list[str]:
        return [
            path.as_posix() for batch in self._batches_of(key) for path in self.shard_paths(batch)
        ]

    def wanted(self, *keys: str) -> list[str]:
        """Results too: the rest is committed, and alone would leave a fresh clone nothing to do."""
        return [path for key in keys for path in (*self.outputs(key), *self.results(key))]

    @staticmethod
    def table(key: str) -> str:
        folder, slash, name = key.rpartition("/")
        return f"figures/{folder}{slash}tables/{name}.csv"

    def outputs(self, key: str) -> list[str]:
        return [f"figures/{key}.pdf", f"figures/{key}.png", self.table(key)]

    def minutes(self, batch_name: str, runs: int) -> int:
        """A scheduler's time limit: generous, but not the years of a horizon that is skipped."""
        batch = self.batch(batch_name)
        minutes = 10 + math.ceil(4 * batch.stepping_seconds(runs) / 60)
        return min(minutes, 24 * 60) if all(map(may_end_early, batch.curves)) else minutes

    def check(self, targets: Iterable[str], rules: Iterable[str]) -> None:
        """Refuse an unknown target, a faulty figure file or days of work, before any job starts."""
        keys_of = {rule: self.keys("") for rule in rules}  # the audit rebuilds the paper's figures
        for target, prefix in TARGETS.items():
            keys_of[target] = keys_of[f"figures/{prefix}README.md"] = self.keys(prefix)
        for key in self.files:
            keys_of |= {name: [key] for name in (f"figures/{key}", *self.outputs(key))}
        keys: list[str] = []
        for target in list(targets) or ["figures/all"]:
            if target in keys_of:
                keys += keys_of[target]
            elif not target.startswith(("results/", "figures/audit/")):
                named = [*TARGETS, *(f"figures/{key}" for key in self.files), "audit"]
                raise InputError(unknown("target", target, named))
        batches = {batch.name: batch for key in keys for batch in self._batches_of(key)}
        if not self.config.allow_long:
            work = [item for batch in batches.values() for item in batch.work()]
            refuse_long(work, "--config allow_long=true (or --allow-long with reproduce)")

    def _batches_of(self, key: str) -> list[Batch]:
        if key not in self._batches:
            self._batches[key] = self.experiment(key).batches()
        return self._batches[key]
