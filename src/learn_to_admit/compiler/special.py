"""The functions of `scipy.special`, called through SciPy's Cython interface.

Compiled code names each by a symbol and not by its address, so that it can be kept on disk.
"""

import ctypes
import re
import sys
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from llvmlite import binding, ir
from numba.core import cgutils, errors, types
from numba.extending import get_cython_function_address

from learn_to_admit.compiler.broadcasting import broadcasting
from learn_to_admit.compiler.expressions import is_real, is_whole

INTERFACE = "scipy.special.cython_special"
# Cython exports one C function for each combination of argument types.
EXPORTED_NAME = re.compile(r"(?:__pyx_fuse_[\d_]+)?(\w+)")
REAL_VALUED = re.compile(r"double \(((?:(?:double|long|Py_ssize_t), )+)int __pyx_skip_dispatch\)")


class Variant(NamedTuple):
    symbol: str
    kinds: tuple[Any, ...]  # of its arguments


def is_special(value: object) -> bool:
    """Whether it is a function of `scipy.special` from real numbers to one real number."""
    if not isinstance(value, np.ufunc):
        return False
    is_scipys = getattr(sys.modules.get("scipy.special"), value.__name__, None) is value
    return is_scipys and value.__name__ in _variants()


def declare_symbols() -> None:
    """Before code is loaded from disk, which can call these only if SciPy's are imported."""
    if "scipy.special" in sys.modules:
        _variants()


@cache
def special_function(name: str) -> Any:
    """What compiled code calls in place of the function of this name."""

    def scalar(typing: Any, given: tuple[Any, ...]) -> tuple[Any, Callable[..., Any]]:
        fitting = [variant for variant in _variants()[name] if _takes(variant, given)]
        if not fitting:
            raise errors.TypingError(f"{name} does not take these types")
        # As in NumPy, whole numbers stay whole where a variant takes them so.
        symbol, kinds = max(fitting, key=lambda variant: variant.kinds.count(types.int64))

        def generate(context: Any, builder: Any, numbers: list[Any]) -> Any:
            values = [*numbers, cgutils.int32_t(0)]
            prototype = ir.FunctionType(ir.DoubleType(), [value.type for value in values])
            function = cgutils.get_or_insert_function(builder.module, prototype, symbol)
            return builder.call(function, values)

        return types.float64(*kinds), generate

    count = len(_variants()[name][0].kinds)
    return broadcasting(scalar, name, [f"x{index}" for index in range(count)])


def _takes(variant: Variant, given: tuple[Any, ...]) -> bool:
    pairs = zip(given, variant.kinds, strict=True)
    return all(is_whole(kind) if is_whole(wanted) else is_real(kind) for kind, wanted in pairs)


@cache
def _variants() -> dict[str, list[Variant]]:
    """By the name of each function. From now on, compiled code can find their symbols."""
    from scipy.special import cython_special

    prototype = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)
    declaration_of = prototype(("PyCapsule_GetName", ctypes.pythonapi))
    found = defaultdict(list)
    for exported, capsule in sorted(cython_special.__pyx_capi__.items()):
        if declared := REAL_VALUED.fullmatch(declaration_of(capsule).decode()):
            arguments = declared[1].split(", ")[:-1]
            kinds = tuple(types.float64 if kind == "double" else types.int64 for kind in arguments)
            symbol = f"{INTERFACE}.{exported}"
            binding.add_symbol(symbol, get_cython_function_address(INTERFACE, exported))
            found[EXPORTED_NAME.sub(r"\1", exported)].append(Variant(symbol, kinds))
    return dict(found)
