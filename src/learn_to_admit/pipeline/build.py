"""What a build consists of: its figures, their batches, and the task behind each file."""

import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Annotated, Any

from learn_to_admit.checked import Between
from learn_to_admit.errors import InputError
from learn_to_admit.experiments.batch import Batch
from learn_to_admit.experiments.experiment import Experiment
from learn_to_admit.experiments.reading import read_experiment
from learn_to_admit.experiments.settings import Settings
from learn_to_admit.experiments.shards import simulation_sources
from learn_to_admit.experiments.store import shard_path, shard_task
from learn_to_admit.files import sources, workflow_root
from learn_to_admit.simulation.plan import may_end_early
from learn_to_admit.tasks import Task, as_now

# A figure's key is its path under figures/, with no suffix: "fig1", "extensions/best-limit".
FOLDERS = {"": "figures", "extensions/": "extensions"}  # key prefix: folder under workflow/
STEPS = "learn_to_admit.pipeline.steps"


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
        self.other_batches: Callable[[], Iterable[Batch]] = list  # those that no figure draws
        self.named: dict[str, Batch] = {}  # all that have been met so far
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
        heard = ["band"] if band else ["runs", "horizon", "seed", "estimator", "shard_runs"]
        return json.dumps(self.config.model_dump(include=set(heard), exclude_unset=True))

    def batches(self, key: str) -> list[Batch]:
        if key not in self._batches:
            self._batches[key] = self.experiment(key).batches()
        return self._batches[key]

    def batch(self, name: str) -> Batch:
        """Reads no more files than it must, since each cluster job asks afresh."""
        if name not in self.named:
            found = next((batch for batch in self._every_batch() if batch.name == name), None)
            if found is None:
                raise InputError(f"nothing needs results/curves/{name} at these settings")
            self.named[name] = found
        return self.named[name]

    def shard_paths(self, batch: Batch) -> list[Path]:
        self.named[batch.name] = batch
        return [shard_path(batch, numbers) for numbers in batch.shards(self.config.shard_runs)]

    def has(self, batch: Batch) -> bool:
        """Whether its results are at hand, and up to date."""
        shards = batch.shards(self.config.shard_runs)
        return all(shard_task(batch, numbers).is_current() for numbers in shards)

    def results(self, batches: Iterable[Batch]) -> list[str]:
        return [path.as_posix() for batch in batches for path in self.shard_paths(batch)]

    @staticmethod
    def table(key: str) -> str:
        folder, slash, name = key.rpartition("/")
        return f"figures/{folder}{slash}tables/{name}.csv"

    @staticmethod
    def pictures(key: str) -> list[str]:
        return [f"figures/{key}.pdf", f"figures/{key}.png"]

    @staticmethod
    def page(folder: str) -> str:
        return f"figures/{folder}README.md"

    def introduction(self, folder: str) -> Path:
        return self.root / "workflow" / FOLDERS[folder] / "introduction.md"

    def minutes(self, batch: str, first: str, last: str) -> int:
        """A scheduler's time limit: generous, but not the years of a horizon that is skipped."""
        found = self.batch(batch)
        minutes = 10 + math.ceil(4 * found.stepping_seconds(int(last) - int(first) + 1) / 60)
        return min(minutes, 24 * 60) if all(map(may_end_early, found.curves)) else minutes

    def simulate_task(self, batch: str, first: str, last: str) -> Task:
        return shard_task(self.batch(batch), range(int(first), int(last) + 1))

    def aggregate_task(self, folder: str, name: str) -> Task:
        key = folder + name
        arguments, read = [self.config_json(band=False), key], code_and([self.files[key]])
        results = self.results(self.batches(key))
        return Task(f"{STEPS}:aggregate", arguments, read, results, [self.table(key)])

    def render_task(self, folder: str, name: str) -> Task:
        key = folder + name
        arguments = [self.config_json(band=True), key]
        read = code_and([self.files[key]], "plotting")
        return Task(f"{STEPS}:render", arguments, read, [self.table(key)], self.pictures(key), 2)

    def page_task(self, folder: str) -> Task:
        keys, arguments = self.keys(folder), [self.config_json(band=True), folder]
        read = code_and([self.introduction(folder), *map(self.files.__getitem__, keys)], "plotting")
        return Task(f"{STEPS}:page", arguments, read, [*map(self.table, keys)], [self.page(folder)])

    def _every_batch(self) -> Iterator[Batch]:
        yield from chain.from_iterable(map(self.batches, self.files))
        yield from self.other_batches()


def build_of(config: str) -> Build:
    """The build that a step belongs to, from its `config_json`."""
    return Build(workflow_root(), json.loads(config))


def code_and(files: Iterable[Path], *packages: str) -> dict[str, str]:
    """A task's sources: all the code up to the tables, these further packages, and these files."""
    code = sources("experiments", "pipeline", "text.py", *packages)
    return as_now([*simulation_sources(), *code, *files])
