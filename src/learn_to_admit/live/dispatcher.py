"""A policy for live use: an arrival's time and occupancy go in, and a decision comes out."""

import hashlib
import secrets
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, Self

from learn_to_admit.checked import Checked, Seed
from learn_to_admit.errors import InputError, blame
from learn_to_admit.files import write_text
from learn_to_admit.live.attributes import plain, restored, stored
from learn_to_admit.live.state import LATEST_TIME, State, parse_state
from learn_to_admit.model.system import System
from learn_to_admit.policies.contract import Policy, overrides
from learn_to_admit.policies.loading import SHIPPED, PolicyChoice, build_policy, policy_class

BITS = 53  # what a float holds exactly, here and in whatever else handles the JSON


class Coin(Checked):
    """Each toss is a hash of the seed and the arrival's number, so there is no state to save."""

    seed: Seed

    def toss(self, arrival: int) -> float:
        digest = hashlib.blake2b(b"%d %d" % (self.seed, arrival), digest_size=8).digest()
        return (int.from_bytes(digest) >> (64 - BITS)) / (1 << BITS)


class Dispatcher:
    """Decide on each arrival to a running system, and learn from what the next one finds.

    `policy` is a shipped policy's name, a subclass of `Policy`, or "FILE.py"; `options` go to it.
    The same `seed` gives the same decisions. Calls from several threads need a lock.
    """

    def __init__(
        self,
        system: System,
        policy: PolicyChoice = "algorithm1",
        *,
        seed: int | None = None,
        **options: Any,
    ) -> None:
        if not isinstance(system, System):
            raise InputError(f"must be a learn_to_admit.System, not {system!r:.60}", "system")
        self._name = _saved_name(policy)
        self._system, self._options = system, options
        self._policy = build_policy(policy, system, options)
        if overrides(type(self._policy), "_foresee"):
            raise InputError(f"{self._name} needs service times, which a dispatcher never sees")
        self._coin = Coin(seed=secrets.randbits(BITS) if seed is None else seed)
        self._capacity = system.capacity
        self._arrivals, self._time, self._occupancy = 0, 0.0, 0

    def admit(self, time: float, occupancy: int) -> bool:
        """Whether to admit a job that arrives at `time` and finds `occupancy` others there.

        The caller must do as it is told. The first call may find any number of jobs: learning
        starts from there. An impossible observation raises InputError and changes nothing.
        """
        time, occupancy = self._possible(time, occupancy)
        policy = self._policy
        if self._arrivals:
            policy.observe(time - self._time, self._occupancy, occupancy)
        self._arrivals += 1
        self._time, self._occupancy = time, occupancy
        admitted = False
        if occupancy < self._capacity:
            chance = policy.admit_probability(occupancy, self._arrivals)
            if not 0 <= chance <= 1:
                raise InputError(f"{self._name} gave {chance!r} as the probability of admitting")
            admitted = bool(chance == 1 or self._coin.toss(self._arrivals) < chance)
        policy.decided(occupancy, admitted)
        self._occupancy += admitted
        return admitted

    def _possible(self, time: float, occupancy: int) -> tuple[float, int]:
        # Naming float and int first spares the usual call the slow check of an abstract class.
        if not (isinstance(time, (float, int, Real)) and abs(time) <= LATEST_TIME):
            raise InputError(f"must be a number within ±{LATEST_TIME:g}, not {time!r:.60}", "time")
        if not (
            isinstance(occupancy, (int, Real))
            and 0 <= occupancy <= self._capacity
            and occupancy == int(occupancy)
        ):
            raise InputError(
                f"must be a whole number from 0 to the capacity of {self._capacity}, "
                f"not {occupancy!r:.60}",
                "occupancy",
            )
        time, occupancy = float(time), int(occupancy)
        if self._arrivals and time < self._time:
            raise InputError(f"{time} is before the last arrival, at {self._time}", "time")
        if self._arrivals and occupancy > self._occupancy:
            raise InputError(
                f"rose from {self._occupancy} to {occupancy} with no admission; "
                "count the jobs that the arrival finds, without itself",
                "occupancy",
            )
        return time, occupancy

    def to_json(self) -> str:
        """The whole state, from which `from_json` resumes exactly."""
        attributes = stored(self._policy, self._name)
        if self._name not in SHIPPED:  # better to fail now than when the state is needed
            fresh = build_policy(type(self._policy), self._system, self._options)
            restored(fresh, attributes, self._name)
        return State(
            system=self._system,
            policy=self._name,
            options={name: stored(value, name) for name, value in self._options.items()},
            seed=self._coin.seed,
            arrivals=self._arrivals,
            time=self._time,
            occupancy=self._occupancy,
            attributes=attributes,
        ).to_json()

    @classmethod
    def from_json(cls, text: str | bytes, policy: PolicyChoice | None = None) -> Self:
        """Resume from `to_json`. A state never runs code, so pass a `policy` of your own again."""
        state = parse_state(text)
        if policy is None and state.policy not in SHIPPED:
            raise InputError(
                f"the state is of {state.policy!r}, which is not a shipped policy; "
                "pass its class or file as policy="
            )
        policy = state.policy if policy is None else policy
        if _saved_name(policy) != state.policy:
            raise InputError(f"the state is of {state.policy!r}, not {_saved_name(policy)!r}")
        options = {name: plain(value, name) for name, value in state.options.items()}
        dispatcher = cls(state.system, policy, seed=state.seed, **options)
        restored(dispatcher._policy, state.attributes, state.policy)
        dispatcher._arrivals = state.arrivals
        dispatcher._time, dispatcher._occupancy = state.time, state.occupancy
        return dispatcher

    def save(self, path: str | PathLike[str]) -> None:
        """Write `to_json` to a file, which is replaced whole or not at all."""
        write_text(Path(path), self.to_json())

    @classmethod
    def load(cls, path: str | PathLike[str], policy: PolicyChoice | None = None) -> Self:
        """`from_json` of a file that `save` wrote."""
        with blame(str(path)):
            try:
                text = Path(path).read_bytes()
            except OSError as error:
                raise InputError(str(error.strerror)) from None
            return cls.from_json(text, policy)


def _saved_name(policy: PolicyChoice) -> str:
    """A user's policy goes by its class, so that its file may move."""
    if isinstance(policy, str):
        return policy if policy in SHIPPED else policy_class(policy).__name__
    if not (isinstance(policy, type) and issubclass(policy, Policy)):
        raise InputError(f"must be a name or a subclass of Policy, not {policy!r:.60}", "policy")
    return policy.__name__
