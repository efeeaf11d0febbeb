"""Finding a user's function, and seeing that an exploration function f is one."""

import math
from collections.abc import Callable
from numbers import Real
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import numpy as np

from learn_to_admit.compiler.fingerprint import plain_function
from learn_to_admit.errors import InputError, unknown
from learn_to_admit.user_code.loading.files import load, policy_faults, split_file

TRIED = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)  # values of n
OUT_OF_REACH = 1e19  # no run explores with a chance of one in this many, so none gets further


def function_name(choice: Any) -> str:
    """What tables and legends call the function. It leaves out the folder of a user's file."""
    if callable(choice):
        return str(getattr(choice, "__name__", type(choice).__name__))
    return Path(choice).name if split_file(fspath(choice)) else str(fspath(choice))


def own_function(choice: object, usual: str = "f(n)") -> Callable[..., Any] | None:
    """The user's function that `choice` is or names, if it is not one of ours.

    Of several in a file, it is the one with the name in the `usual` call.
    """
    if callable(choice):
        return choice
    if not (file := split_file(fspath(choice) if isinstance(choice, PathLike) else choice)):
        return None
    path, name = file
    module = load(path).module
    found: dict[str, Callable[..., Any]] = {
        key: item for key, item in vars(module).items() if callable(item)
    }
    written = [key for key, item in found.items() if _is_written_in(item, module.__name__)]
    usual_name = usual.partition("(")[0]
    name = name or (written[0] if len(written) == 1 and usual_name not in found else usual_name)
    if name in found:
        return found[name]
    if file[1]:
        raise InputError(unknown(f"function in {path.name}:", name, written))
    if written:
        raise InputError(
            f"{path.name} defines several functions; name one, as in {path.name}:{written[0]}"
        )
    raise InputError(f"{path.name} defines no function, such as {usual}")


def _is_written_in(item: object, module: str) -> bool:
    return (
        not isinstance(item, type)
        and getattr(plain_function(item) or item, "__module__", "") == module
    )


def checked_logarithm(f: Callable[[Any], float], name: str) -> Callable[[int], float]:
    """ln f, in which values of f below 1 count as 1."""
    with policy_faults(name):
        values = _first_values(f, name)
        # Compiled, 2 ** n soon overflows unless n is a float. A factorial needs it whole.
        takes_floats = all(
            math.isclose(_tried(f, float(n), Exception, math.nan), value)
            for n, value in values.items()
            if value < 1e300
        )
        at_zero = _tried(f, 0, (ArithmeticError, ValueError), 1.0)
        log_at_zero = math.log(at_zero) if 1 < at_zero < math.inf else 0.0
    one = 1.0 if takes_floats else 1  # multiplying by it gives n the type that f takes

    def log_f(n: int) -> float:
        if n == 0:
            return log_at_zero
        value = f(n * one)
        return 0.0 if value < 1 else math.log(value)

    return log_f


def _first_values(f: Callable[[Any], float], name: str) -> dict[int, float]:
    values: dict[int, float] = {}
    for n in TRIED:
        values[n] = value = _tried(f, n, OverflowError, math.inf)
        if not (isinstance(value, Real) and value >= 0):
            raise InputError(f"{name} must give a number that is 1 or more, but f({n}) = {value!r}")
        if value > OUT_OF_REACH:
            break
    if max(values.values()) <= 1 and value < values[1]:
        raise InputError(f"{name} falls below 1; give f itself, and not the chance 1/f")
    return values


def _tried(f: Callable[[Any], float], n: float, faults: Any, otherwise: float) -> float:
    """f(n), or `otherwise` if that raises one of the `faults`."""
    try:
        with np.errstate(all="ignore"):
            return f(n)
    except faults:
        return otherwise
