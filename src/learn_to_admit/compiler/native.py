"""Teaching Numba about plain functions, and about records that have methods."""

import platform
from abc import ABCMeta
from functools import wraps
from pathlib import Path
from types import CellType, FunctionType, ModuleType
from typing import Any

import numba
from numba.core import caching, codegen, types
from numba.core.runtime import rtsys
from numba.core.types.misc import unliteral
from numba.extending import overload_method

from learn_to_admit.compiler.fingerprint import (
    fingerprint,
    is_ours,
    is_users,
    methods,
    outer_variables,
    plain_function,
)
from learn_to_admit.compiler.fragments import BUILT_IN, Fragment, Whole
from learn_to_admit.compiler.instances import PRIMITIVES, subclass
from learn_to_admit.compiler.primitives import SELDOM
from learn_to_admit.compiler.records import CLASSES
from learn_to_admit.compiler.seldom import seldom_called
from learn_to_admit.files import PACKAGE

LINKED = "__learn_to_admit__"  # among the globals of each function that we compile

# LLVM's gather instructions are slower than the loads that they replace. No result depends on this.
if platform.machine() == "x86_64" and numba.config.CPU_FEATURES is None:
    numba.config.CPU_FEATURES = codegen.get_host_cpu_features() + ",+prefer-no-gather"

_helpers: dict[str, Any] = {}
_declared: set[str] = set()  # tags


def _options(function: FunctionType, is_outermost: bool = False) -> dict[str, Any]:
    """Our code allocates nothing and is tested. A user's keeps Python's checks."""
    found: dict[str, Any] = {"no_cfunc_wrapper": True}
    if not is_outermost:
        found |= {"no_cpython_wrapper": True, "forceinline": True}
    if not is_ours(function):
        return found | {"error_model": "python", "_nrt": True, "boundscheck": True}
    pipeline = Whole if is_outermost else Fragment
    return found | {"error_model": "numpy", "_nrt": False, "pipeline_class": pipeline}


def outermost(function: FunctionType, key: str, is_apart: bool) -> Any:
    options = _options(function, is_outermost=True)
    return numba.njit(nogil=True, no_cpython_wrapper=is_apart, **options)(_linked(function, key))


def address(dispatcher: Any) -> int:
    (code,) = dispatcher.overloads.values()
    return int(code.library.get_pointer_to_function(code.fndesc.llvm_func_name))


def load_cached(dispatcher: Any, signature: tuple[Any, ...], folder: Path) -> bool:
    """Keep the dispatcher's code in `folder` from now on, and load it if it is there already."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher.enable_caching()
    finally:
        numba.config.CACHE_DIR = usual
    # Numba would tell code apart by its file's path and date. The folder's name does it better.
    dispatcher._cache._cache_file = caching.IndexDataCacheFile(str(folder), "code", source_stamp=0)
    rtsys.initialize(dispatcher.targetctx)
    try:
        # The public way in first imports all that compiling needs, half of a short job's time.
        code = dispatcher._cache._load_overload(signature, dispatcher.targetctx)
    except Exception:  # cut short by a full disk, or naming a module that is gone
        dispatcher._cache.flush()
        return False
    if code is not None:
        dispatcher.add_overload(code)
    return code is not None


def _linked(function: FunctionType, suffix: str) -> FunctionType:
    """A copy of `function` whose globals name compiled helpers instead of plain ones."""
    copy = _copy(function, suffix)
    _link(copy, function)
    return copy


def _copy(function: FunctionType, suffix: str) -> FunctionType:
    # Loading cached code imports the module of this name, and a user's may be gone by then.
    namespace = function.__globals__ | {LINKED: True, "__name__": __name__}
    namespace |= BUILT_IN if is_ours(function) else {}
    cells = tuple(CellType() for _ in function.__closure__ or ())
    copy = FunctionType(function.__code__, namespace, None, function.__defaults__, cells)
    # Symbols come from this name. Two cached libraries that shared one would get mixed up.
    copy.__qualname__ = f"{function.__qualname__}_{suffix}"
    return copy


def _link(copy: FunctionType, original: FunctionType) -> None:
    outer = outer_variables(original)

    def compiled(path: str) -> Any:
        value = outer[path]
        if function := plain_function(value):
            return _helper(function)
        is_plain_class = type(value) in (type, ABCMeta) and not issubclass(
            value, tuple | BaseException
        )
        if is_plain_class or isinstance(value, ModuleType):
            home = value.__module__ if is_plain_class else value.__name__
            if is_users(value) or home.startswith(PACKAGE.name):
                value = ModuleType(value.__name__)  # so that `helper.function(x)` is compiled too
                for inner in outer:
                    if inner.rpartition(".")[0] == path:
                        setattr(value, inner.rpartition(".")[2], compiled(inner))
        return value

    cells = dict(zip(copy.__code__.co_freevars, copy.__closure__ or (), strict=True))
    for name in outer:
        if name in cells:
            cells[name].cell_contents = compiled(name)
        elif name in copy.__globals__:
            copy.__globals__[name] = compiled(name)


def _helper(function: FunctionType) -> Any:
    if function in PRIMITIVES:
        return PRIMITIVES[function]
    key = fingerprint(function)
    if key not in _helpers:
        copy = _copy(function, key)
        _helpers[key] = dispatcher = numba.njit(**_options(function))(copy)
        if is_ours(function):  # or it is compiled again for each constant that it is given
            typed = dispatcher.get_call_template
            dispatcher.get_call_template = lambda kinds, named: typed(
                tuple(map(unliteral, kinds)), named
            )
        if function.__code__ in SELDOM:
            _helpers[key] = seldom_called(dispatcher)
        _link(copy, function)  # only now, so that a recursive function finds itself
    return _helpers[key]


def declare_methods(record: Any) -> None:
    """Tell Numba the methods that copies of a packed object have, and those of its parts."""
    if not isinstance(record, types.Record):
        return
    for name, field in record.fields.items():
        declare_methods(field.type)
        if name in CLASSES and name not in _declared:
            _declared.add(name)
            for method_name, method in methods(CLASSES[name]).items():
                _add_method(subclass(name), method_name, method, name)


def _add_method(subclass: type, name: str, method: FunctionType, tag: str) -> None:
    body = _linked(method, tag)
    choose_body = wraps(body)(lambda *_, **__: body)  # Numba binds arguments by this signature
    overload_method(subclass, name, strict=False, jit_options=_options(method))(choose_body)
