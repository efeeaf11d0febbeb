"""Everything that defines one curve, apart from its runs, horizon and seed."""

import math
import warnings
from contextlib import nullcontext
from inspect import signature
from os import PathLike, fspath
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, WithJsonSchema, field_validator, model_validator

from learn_to_admit.checked import Positive, PositiveOrInfinite
from learn_to_admit.errors import InputError, Note
from learn_to_admit.model.limits import best_limit
from learn_to_admit.model.service import service_law
from learn_to_admit.model.system import System
from learn_to_admit.policies.contract import Policy, foresees
from learn_to_admit.policies.exploration import exploration_name, make_exploration
from learn_to_admit.policies.loading import (
    PolicyChoice,
    build_policy,
    checked_policy,
    is_shipped,
    policy_class,
    policy_name,
)
from learn_to_admit.user_code.loading.classes import code_fingerprint, uncovered_data
from learn_to_admit.user_code.loading.functions import own_function
from learn_to_admit.user_code.loading.randomness import seeded

AT_THRESHOLD = 1e-9  # relative; so μ* typed back in from its printed digits counts as μ*

Estimator = Literal["both", "plain", "importance"]
Sampling = Literal["fixed", "poisson", "departures", "adaptive"]


class Curve(System):
    """A system, its true service rate, a policy, and how that policy's regret is measured."""

    service_rate: Positive
    policy: Annotated[Any, WithJsonSchema({"type": "string"})] = "algorithm1"
    exploration: Annotated[
        Any, WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "null"}]})
    ] = None
    options: dict[str, bool | int | float | str] = Field(default_factory=dict)
    service: str = "exponential"
    sample_every: PositiveOrInfinite = math.inf
    regret: Literal["admissions", "reward"] = "admissions"
    estimator: Estimator = "both"
    shortcuts: bool = True
    sampling: Sampling = "fixed"
    count_looks: bool = False
    _policy_class: type[Policy]

    @field_validator("policy")
    @classmethod
    def _known_policy(cls, choice: Any) -> PolicyChoice:
        return checked_policy(choice)

    @field_validator("exploration")
    @classmethod
    def _known_exploration(cls, choice: Any) -> Any:
        if choice is not None:
            make_exploration(choice)
        return fspath(choice) if isinstance(choice, PathLike) else choice

    @field_validator("service")
    @classmethod
    def _known_law(cls, text: str) -> str:
        service_law(text)
        return text

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._policy_class = policy_class(self.policy)
        at_threshold = math.isclose(self.service_rate, self.threshold, rel_tol=AT_THRESHOLD)
        if at_threshold and self.regret == "admissions":
            raise InputError(
                f"equals the threshold μ* = {self.threshold:.12g}, where admitting all and "
                "admitting none earn the same, so regret is undefined",
                "service_rate",
            )
        if self.service != "exponential" and self.waiting_room:
            raise InputError(
                "must be exponential when there is a waiting room, "
                "because for other laws the best policy is not known there",
                "service",
            )
        if self.sampling in ("poisson", "adaptive") and self.sample_every == math.inf:
            raise InputError(f"is required by {self.sampling} sampling", "sample_every")
        if self.sampling == "departures" and self.sample_every < math.inf:
            raise InputError("would add nothing, as every departure is seen", "sample_every")
        if self.foresees and self.samples:
            asked = "sampling" if self.sampling == "departures" else "sample_every"
            raise InputError(f"{self.policy} learns only at arrivals", asked)
        if self.estimator == "importance" and not self.shortcuts:
            raise InputError("importance sampling needs the shortcuts", "estimator")
        if self.explores and "exploration" in self.options:
            raise InputError("is a setting of its own, not one of the options", "exploration")
        self.build_policy()
        return self

    @property
    def policy_class(self) -> type[Policy]:
        """What the policy's name or file stood for when the curve was made."""
        return self._policy_class

    @property
    def system(self) -> System:
        """What the policy may know."""
        return System(**{name: getattr(self, name) for name in System.model_fields})

    @property
    def limit(self) -> int:
        """The policy that regret is measured against admits exactly below this occupancy."""
        if self.regret == "reward":
            return best_limit(self, self.service_rate)
        return self.capacity if self.service_rate > self.threshold else 0

    @property
    def samples(self) -> bool:
        """Whether the queue is looked at between arrivals."""
        return self.sample_every < math.inf or self.sampling == "departures"

    @property
    def weighted(self) -> bool:
        """Whether each run has companions, whose weights give the true mean."""
        return self.estimator != "plain" and self.obstacle_to_importance() is None

    @property
    def companions_return(self) -> bool:
        """Whether the companions go back to μ, as they must if the policy may commit for good."""
        return self.weighted and not is_shipped(self.policy_class)

    @property
    def foresees(self) -> bool:
        return foresees(self.policy_class)

    @property
    def explores(self) -> bool:
        """Whether the policy takes an exploration function, which it names in text."""
        option = signature(self.policy_class).parameters.get("exploration")
        return option is not None and isinstance(option.default, str)

    @property
    def runs_users_code(self) -> bool:
        return not is_shipped(self.policy_class) or own_function(self.exploration) is not None

    def fingerprint(self) -> str | None:
        """A hash of the user's code: "" if there is none, and None if nothing may be kept of it."""
        if not self.runs_users_code:
            return ""
        return code_fingerprint(self.build_policy, self.policy, self.exploration)

    def uncovered_data(self) -> list[Path]:
        """The data files that a user's code has read so far, and that the fingerprint misses."""
        if not self.runs_users_code:
            return []
        return uncovered_data(self.build_policy, self.policy, self.exploration)

    def build_policy(self, seed: int = 0) -> Policy:
        with seeded(seed) if self.runs_users_code else nullcontext():
            return self.unseeded_policy()

    def unseeded_policy(self) -> Policy:
        chosen = {"exploration": self.exploration} if self.exploration and self.explores else {}
        return build_policy(self.policy, self.system, chosen | self.options)

    def changed(self, **changes: Any) -> "Curve":
        return Curve(**dict(self) | changes)

    def resolved(self) -> "Curve":
        """The curve as it will really be run, with a Note for each request that cannot be met."""
        exploration, estimator = self.exploration, self.estimator
        if exploration and not self.explores:
            _note(
                f"{policy_name(self.policy)} has no exploration function, so ignores the one given"
            )
            exploration = None
        elif self.explores and not exploration:
            exploration = signature(self.policy_class).parameters["exploration"].default
        if obstacle := self.obstacle_to_importance():
            if estimator == "importance":
                _note(f"using the plain estimator: importance sampling does not apply {obstacle}")
            estimator = "plain"
        return self.changed(exploration=exploration, estimator=estimator)

    def for_true_mean(self) -> "Curve":
        """The resolved curve for whoever reads only the true mean, so that no more is simulated."""
        return self.changed(estimator="importance") if self.companions_return else self

    def obstacle_to_importance(self) -> str | None:
        # Ours learn from each wrong admission, and so soon stop. A user's may commit for good.
        if self.limit == 0 and is_shipped(self.policy_class):
            return "below the threshold" if self.regret == "admissions" else "below c/R"
        if self.service != "exponential":
            return "when service is not exponential"
        if self.foresees:
            return f"to {self.policy}, which sees more than the likelihood covers"
        return None if self.shortcuts else "without the shortcuts"

    def described(self) -> dict[str, Any]:
        """The parameters as plain values, for a table."""
        options = " ".join(f"{name}={value}" for name, value in sorted(self.options.items()))
        values = dict(self) | {"policy": policy_name(self.policy), "options": options}
        values["exploration"] = self.exploration and exploration_name(self.exploration)
        first = ("policy", "exploration", "options")
        return {name: values[name] or "" for name in first} | {
            name: value for name, value in values.items() if name not in first
        }


def _note(message: str) -> None:
    warnings.warn(message, Note, stacklevel=2)
