"""The two kinds of file whose path does not say what made them, so that their content must.

Snakemake goes by dates, which a clone or a restore makes useless. It is told to make these again.
"""

from collections.abc import Mapping
from pathlib import Path

from learn_to_admit.experiments.batch import Batch
from learn_to_admit.experiments.store import is_kept, parameters_path, shard_path
from learn_to_admit.files import same_bytes
from learn_to_admit.simulation.cost import usual_seconds


class Forced:
    def __init__(self) -> None:
        self.expected_seconds: dict[str, float] = {}  # of each simulation that is due
        self._due: dict[str, str] = {}  # the built file of each fixed name that differed from it

    def simulation(self, batch: Batch, numbers: range) -> list[str]:
        """Those of a simulation's two files that are damaged, or from other code."""
        forced, parameters = [], parameters_path(batch)
        if parameters.exists() and parameters.read_bytes().strip() != batch.to_json().encode():
            forced.append(parameters.as_posix())
        if not is_kept(batch, numbers):
            shard = shard_path(batch, numbers).as_posix()
            self.expected_seconds[shard] = usual_seconds(batch.work()._replace(runs=len(numbers)))
            forced.append(shard)
        return forced

    def publication(self, built: Mapping[str, str]) -> list[str]:
        """Those of the fixed names that do not hold the bytes of their `built` files."""
        forced = _differing(built)
        self._due |= {name: built[name] for name in forced}
        return forced

    def replaced(self) -> set[str]:
        """The fixed names that have been given other content. `--until` may stop short of some."""
        return self._due.keys() - _differing(self._due)


def _differing(built: Mapping[str, str]) -> list[str]:
    return [name for name, path in built.items() if not same_bytes(Path(path), Path(name))]
