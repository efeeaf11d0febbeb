"""The unit of simulation: one curve at given runs, horizon and seed. Shards divide its runs."""

import hashlib
import json
import math
import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from learn_to_admit.errors import InputError
from learn_to_admit.policies.loading import policy_name
from learn_to_admit.provenance import changed_during_the_work
from learn_to_admit.simulation.cost import Work, step_seconds
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.plan import checkpoints, may_end_early
from learn_to_admit.simulation.scenarios.jobs import LONGEST_HORIZON

FORMAT = 1
SHARD_NUMBERS = 14_000_000  # results held in memory at once
SHARD_SECONDS = 45  # for curves that step every arrival
MOST_SHARDS = 2000


@dataclass(frozen=True)
class Batch:
    curve: Curve
    runs: int
    horizon: int
    seed: int

    def __post_init__(self) -> None:
        if self.curve.scenario and self.horizon > LONGEST_HORIZON:
            reason = (
                f"may be at most {LONGEST_HORIZON:,} in a scenario, whose jobs are held in memory"
            )
            raise InputError(reason, "horizon")

    @classmethod
    def from_json(cls, text: str, name: str | None = None) -> "Batch":
        """If it had a `name` when it was stored, it is refused unless it still has that name."""
        stored = json.loads(text)
        if stored["format"] != FORMAT or len(stored["curves"]) != 1:
            raise InputError("the parameters are not those of one curve, in this release's format")
        batch = cls(Curve(**stored["curves"][0]), stored["runs"], stored["horizon"], stored["seed"])
        if name not in (None, batch.name):
            raise batch._changed_code()
        return batch

    def to_json(self) -> str:
        return self._json(self.curve.keywords())

    @cached_property
    def name(self) -> str:
        """Equal for equal work, so that figures share it. It changes with a user's code."""
        curve, code = self.curve, self._fingerprint
        if code is None:  # then the name need only tell this process's curves apart
            code = repr([one if isinstance(one, str | None) else id(one) for one in curve.code])
        digest = hashlib.sha256((self._json(curve.described()) + code).encode()).hexdigest()
        rate = f"mu{curve.service_rate:g}".replace("+", "")
        world = _as_folder(curve.loaded_scenario.name, "scenario") if curve.scenario else rate
        return f"{_as_folder(policy_name(curve.policy), 'policy')}-{world}-{digest[:10]}"

    def refuse_changed_policy(self) -> None:
        """Raise an InputError if a user's files are no longer those that the name stands for."""
        now = replace(self, curve=self.curve.changed())
        if now.name != self.name or now.curve.loaded != self.curve.loaded:
            raise self._changed_code()

    def _changed_code(self) -> InputError:
        scenario = f" or {self.curve.loaded_scenario.name}" if self.curve.scenario else ""
        return changed_during_the_work(f"the code of {policy_name(self.curve.policy)}{scenario}")

    @property
    def can_be_kept(self) -> bool:
        """Whether the name covers all the user's code that the results depend on."""
        return self._fingerprint is not None

    @cached_property
    def _fingerprint(self) -> str | None:
        return self.curve.fingerprint()

    def work(self) -> Work:
        return Work(self.curve, self.runs, self.horizon)

    @property
    def runs_in_memory(self) -> int:
        return SHARD_NUMBERS // (4 * len(checkpoints(self.horizon, self.curve)))

    def stepping_seconds(self, runs: int) -> float:
        """The time for `runs` runs if no shortcut helped."""
        return runs * self.horizon * step_seconds(self.curve)

    def shards(self, shard_runs: int | None = None) -> list[range]:
        """Equal ranges of run numbers, small enough for memory and for sharing among cores."""
        if shard_runs is None:
            shard_runs = self.runs_in_memory
            if not may_end_early(self.curve):
                timely = SHARD_SECONDS / self.stepping_seconds(1)
                shard_runs = min(shard_runs, math.ceil(max(timely, self.runs / MOST_SHARDS)))
        count = math.ceil(self.runs / shard_runs)
        edges = [self.runs * index // count for index in range(count + 1)]
        return [range(edges[index], edges[index + 1]) for index in range(count)]

    def _json(self, keys: dict[str, Any]) -> str:
        strict = {key: "inf" if value == math.inf else value for key, value in keys.items()}
        settings = {"runs": self.runs, "horizon": self.horizon, "seed": self.seed}
        stored = {"format": FORMAT} | settings | {"curves": [strict]}
        return json.dumps(stored, indent=2, default=repr)  # for a class that is given in Python


def _as_folder(name: str, otherwise: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:40] or otherwise
