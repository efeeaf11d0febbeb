"""The caller's policy and options: making more copies of it, and naming it in a saved state."""

import warnings
from contextlib import suppress
from os import PathLike, fspath
from typing import Any

from learn_to_admit.compiler.fingerprint import GENERATORS
from learn_to_admit.compiler.memory import deep_copy
from learn_to_admit.errors import InputError, Note, blame
from learn_to_admit.live.attributes import copied, restored, stored
from learn_to_admit.live.draws import seeded_for_call
from learn_to_admit.model.system import System
from learn_to_admit.policies.contract import Policy
from learn_to_admit.policies.loading import (
    SHIPPED,
    PolicyChoice,
    build_policy,
    checked_policy,
    option_names,
    policy_class,
)
from learn_to_admit.user_code.loading.files import split_file
from learn_to_admit.user_code.loading.randomness import own_generators

GivenPolicy = str | PathLike[str] | type[Policy]

BUILDING = 2**31  # stands where a later call has an occupancy, and so seeds otherwise than any
CODE = {"code": "pass it again when loading"}


class Maker:
    """Makes new copies of a policy. They all start alike, even if `__init__` draws."""

    def __init__(
        self, policy: type[Policy], system: System, options: dict[str, Any], seed: int
    ) -> None:
        self.policy, self.system, self.options, self.seed = policy, system, copied(options), seed
        self.original: Policy | None = None

    def __call__(self) -> Policy:
        """Copying reads no file, which may have changed or gone since the dispatcher started."""
        if self.original is None:
            self.original = self.build(self.policy, copied(self.options))
        with suppress(TypeError):  # it holds a lock, say
            return deep_copy(self.original)
        return self.build(self.policy, copied(self.options))

    def build(self, choice: PolicyChoice, options: dict[str, Any]) -> Policy:
        with seeded_for_call(own_generators(self.policy), 0, BUILDING, self.seed):
            return build_policy(choice, self.system, options)


def saved_name(policy: GivenPolicy) -> str:
    """A user's policy goes by its class, so that its file may move."""
    with blame("policy"):
        policy = checked_policy(policy)
    return (
        policy if isinstance(policy, str) and policy in SHIPPED else policy_class(policy).__name__
    )


def stored_options(options: dict[str, Any]) -> dict[str, Any]:
    return {
        name: CODE if _is_code(name, value) else stored(value, name)
        for name, value in options.items()
    }


def restored_options(saved: dict[str, Any], code: dict[str, Any]) -> dict[str, Any]:
    """A state never runs code, so the options that are code come from the caller."""
    needed = {name for name, value in saved.items() if value == CODE or _is_code(name, value)}
    if missing := needed - code.keys():
        raise InputError(f"the option {min(missing)} is code; pass it again as {min(missing)}=")
    if extra := code.keys() - needed:
        raise InputError(f"{min(extra)} is not one of the state's options that are code")
    return {
        name: code[name] if name in needed else restored(None, saved[name], name) for name in saved
    }


def _is_code(name: str, value: object) -> bool:
    text = fspath(value) if isinstance(value, PathLike) else value
    is_file = name == "exploration" and split_file(text) is not None
    return is_file or callable(value) or isinstance(value, GENERATORS)


def takes_forget_after(policy: type[Policy], system: System, options: dict[str, Any]) -> bool:
    """Whether `forget_after`, which is among the `options`, is one of the policy's own."""
    if "forget_after" in option_names(policy):
        return True
    try:  # one that takes any keyword may pass it on to a class that refuses it
        build_policy(policy, system, copied(options))
    except InputError:
        return False
    warnings.warn(
        f"{policy.__name__} takes any keyword, so forget_after went to it as an option; for the "
        "dispatcher to forget, set dispatcher.forget_after",
        Note,
        stacklevel=3,
    )
    return True
