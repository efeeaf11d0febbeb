"""From a policy's name, file or class to a policy that is ready to run."""

import hashlib
import importlib
import inspect
import pkgutil
import sys
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from learn_to_admit.errors import InputError, unknown
from learn_to_admit.files import PACKAGE
from learn_to_admit.model.system import System
from learn_to_admit.policies import catalogue
from learn_to_admit.policies.contract import Policy, overrides

PolicyChoice = str | type[Policy]

SHIPPED = tuple(
    module.name.replace("_", "-") for module in pkgutil.iter_modules(catalogue.__path__)
)


def policy_file(choice: PolicyChoice) -> tuple[Path, str] | None:
    """Split `FILE.py` or `FILE.py:Class`. Any other choice has no file of the user's."""
    if not isinstance(choice, str):
        return None
    path, name = (choice, "") if choice.endswith(".py") else choice.rpartition(":")[::2]
    return (Path(path), name) if path.endswith(".py") else None


def policy_name(choice: PolicyChoice) -> str:
    """What tables and legends call the policy. It leaves out the folder of a user's file."""
    if not isinstance(choice, str):
        return choice.__name__
    return Path(choice).name if policy_file(choice) else choice


def policy_class(choice: PolicyChoice) -> type[Policy]:
    if isinstance(choice, str) and choice in SHIPPED:
        module = importlib.import_module(f"{catalogue.__name__}.{choice.replace('-', '_')}")
        return _policy_in(module, "")
    if file := policy_file(choice):
        path, name = file
        try:
            source = path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        found = _policy_in(_execute(path.resolve(), source), name)
    elif isinstance(choice, str):
        raise InputError(unknown("policy", choice, [*SHIPPED, "FILE.py"]))
    else:
        found = choice
    if not overrides(found, "admit_probability"):
        raise InputError(
            f"{found.__name__} must define admit_probability(self, occupancy, arrival)"
        )
    if overrides(found, "_foresee"):
        raise InputError(f"{found.__name__} may not see service times, so cannot define _foresee")
    return found


def build_policy(choice: PolicyChoice, system: System, options: Mapping[str, Any]) -> Policy:
    policy = policy_class(choice)
    accepted = inspect.getfullargspec(policy)
    names = [*accepted.args[2:], *accepted.kwonlyargs]  # those after `self` and `system`
    for name in options:
        if name not in names and not accepted.varkw:
            raise InputError(unknown(f"{policy_name(choice)} option", name, names))
    with policy_faults(policy_name(choice)):
        return policy(system, **options)


@contextmanager
def policy_faults(name: str) -> Iterator[None]:
    """Report an exception in a policy's own code as bad input, with its line where it has one."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        not_the_users = (str(PACKAGE), sys.prefix, sys.base_prefix, "<frozen")
        lines = [
            f" ({Path(frame.filename).name}, line {frame.lineno})"
            for frame in traceback.extract_tb(error.__traceback__)
            if not frame.filename.startswith(not_the_users)
        ]
        where = lines[-1] if lines else ""
        raise InputError(f"{name} failed{where}: {type(error).__name__}: {error}") from error


@cache
def _execute(path: Path, source: bytes) -> ModuleType:
    # Not `import`: its bytecode cache misses an edit within one second that keeps the file's size.
    module = ModuleType(f"user_policy_{hashlib.sha256(source).hexdigest()[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # last, so that its neighbours hide no library
    with policy_faults(path.name):
        exec(compile(source, path, "exec"), vars(module))
    return module


def _policy_in(module: ModuleType, name: str) -> type[Policy]:
    found = {
        key: value
        for key, value in vars(module).items()
        if isinstance(value, type)
        and issubclass(value, Policy)
        and value.__module__ == module.__name__
    }
    file = Path(str(module.__file__)).name
    if not found:
        raise InputError(f"{file} defines no subclass of learn_to_admit.Policy")
    if name and name not in found:
        raise InputError(unknown(f"class in {file}:", name, found))
    if not name and len(found) > 1:
        raise InputError(f"{file} defines several policies; name one, as in {file}:{min(found)}")
    return found[name or min(found)]
