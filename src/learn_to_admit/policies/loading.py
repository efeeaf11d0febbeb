"""From a policy's name, file or class to a policy that is ready to run."""

import importlib
import inspect
import pkgutil
from collections.abc import Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from learn_to_admit.errors import InputError, unknown
from learn_to_admit.model.system import System
from learn_to_admit.policies import catalogue, trivial
from learn_to_admit.policies.contract import Policy
from learn_to_admit.user_code.loading.classes import code_fingerprint as code_fingerprint
from learn_to_admit.user_code.loading.classes import policy_in, users_policy
from learn_to_admit.user_code.loading.files import policy_faults, split_file

PolicyChoice = str | type[Policy]

SHIPPED = tuple(
    module.name.replace("_", "-") for module in pkgutil.iter_modules(catalogue.__path__)
)


def checked_policy(choice: object) -> PolicyChoice:
    """Whatever a user gave as a policy, as a name, `FILE.py[:Class]` or class that loads."""
    choice = fspath(choice) if isinstance(choice, PathLike) else choice
    if not (isinstance(choice, str) or (isinstance(choice, type) and issubclass(choice, Policy))):
        raise InputError(
            f"must be a policy's name, a .py file, or a subclass of Policy, not {choice!r:.60}"
        )
    policy_class(choice)
    return choice


def policy_name(choice: PolicyChoice) -> str:
    """What tables and legends call the policy. It leaves out the folder of a user's file."""
    if not isinstance(choice, str):
        return choice.__name__
    return Path(choice).name if split_file(choice) else choice


def is_shipped(policy: type[Policy]) -> bool:
    """Whether it is one of ours, whose behaviour is known. A subclass or a copy of one is not."""
    return policy.__module__.startswith((f"{catalogue.__name__}.", trivial.__name__))


def policy_class(choice: PolicyChoice) -> type[Policy]:
    if isinstance(choice, str) and choice in SHIPPED:
        module = importlib.import_module(f"{catalogue.__name__}.{choice.replace('-', '_')}")
        return policy_in(module)
    if isinstance(choice, str) and not split_file(choice):
        raise InputError(unknown("policy", choice, [*SHIPPED, "FILE.py"]))
    return choice if isinstance(choice, type) and is_shipped(choice) else users_policy(choice)


def option_names(policy: type[Policy]) -> list[str]:
    accepted = inspect.getfullargspec(policy)
    return [*accepted.args[2:], *accepted.kwonlyargs]  # those after `self` and `system`


def build_policy(choice: PolicyChoice, system: System, options: Mapping[str, Any]) -> Policy:
    policy = policy_class(choice)
    names = option_names(policy)
    for name in options:
        if name not in names and not inspect.getfullargspec(policy).varkw:
            raise InputError(unknown(f"{policy_name(choice)} option", name, names))
    with policy_faults(policy_name(choice)):
        return policy(system, **options)
