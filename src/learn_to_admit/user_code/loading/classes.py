"""Finding a user's policy class, and recognising its code in another process."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any, cast

from learn_to_admit.compiler.fingerprint import UNKEPT, fingerprint, is_users, state_fingerprint
from learn_to_admit.errors import InputError, unknown
from learn_to_admit.policies.contract import Policy
from learn_to_admit.user_code.loading.data_files import (
    COMPUTING_LIBRARIES,
    data_files_read,
    reads_by,
)
from learn_to_admit.user_code.loading.files import UserFile, load, split_file
from learn_to_admit.user_code.loading.inspection import require_contract, without_outdated_shortcuts


def users_policy(choice: str | type[Policy]) -> type[Policy]:
    """The class to run for a user's class, or for their `FILE.py[:Class]`."""
    if file := split_file(choice):
        path, name = file
        choice = policy_in(load(path).module, name)
    return _usable(cast(Hashable, choice))


@lru_cache
def _usable(policy: Any) -> type[Policy]:
    require_contract(policy)
    return without_outdated_shortcuts(policy)


def policy_in(module: ModuleType, name: str = "") -> type[Policy]:
    """The policy of this name that the module defines, or else its only one."""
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


def code_fingerprint(build: Callable[[], Policy], *choices: object) -> str | None:
    """A hash of a newly built policy, and of the files, classes and functions that were chosen.

    None if some part of it could not be recognised in another process.
    """
    code = [load(file[0]).identity() if (file := split_file(item)) else item for item in choices]
    first_state = state_fingerprint(build())
    always_starts_alike = first_state == state_fingerprint(build())
    found = fingerprint(code, first_state, inside=is_users)
    return found if always_starts_alike and not found.startswith(UNKEPT) else None


def unwatched_libraries(*choices: object) -> list[str]:
    """Those that these choices import, and through which plain Python could read data unseen."""
    imported = {name for file in _files(choices) for name in file.libraries}
    return sorted(imported - COMPUTING_LIBRARIES)


def uncovered_data(build: Callable[[], Policy], *choices: object) -> list[Path]:
    """The data files that these choices have read, and that `code_fingerprint` does not cover.

    It covers those that are read as a Python file is run, and by every new policy's constructor.
    """
    covered = {path for file in _files(choices) for path in file.contents}
    reads = [read for read in reads_by(covered) if read.data not in covered]
    with data_files_read() as again:
        build()
    return sorted({data for data, is_early in reads if not (is_early and data in again)})


def _files(choices: tuple[object, ...]) -> list[UserFile]:
    return [load(file[0]) for item in choices if (file := split_file(item))]
