"""Teaching Numba about plain functions, and about records that have methods."""

from abc import ABCMeta
from functools import wraps
from pathlib import Path
from types import CellType, FunctionType, ModuleType
from typing import Any

import numba
from numba.core import caching, cgutils, types
from numba.core.runtime import rtsys
from numba.extending import intrinsic, models, overload_method, register_model

from learn_to_admit.compiler import primitives
from learn_to_admit.compiler.fingerprint import (
    fingerprint,
    is_ours,
    is_users,
    methods,
    outer_variables,
    plain_function,
)
from learn_to_admit.compiler.records import CLASSES
from learn_to_admit.files import PACKAGE

LINKED = "__learn_to_admit__"  # among the globals of each function that we compile

_helpers: dict[str, Any] = {}
_instance_classes: dict[str, type] = {}


def options(function: FunctionType) -> dict[str, Any]:
    """Our code allocates nothing and is tested. A user's keeps Python's checks."""
    if is_ours(function):
        return {"error_model": "numpy", "_nrt": False}
    return {"error_model": "python", "_nrt": True, "boundscheck": True}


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


def linked(function: FunctionType, suffix: str) -> FunctionType:
    """A copy of `function` whose globals name compiled helpers instead of plain ones."""
    copy = _copy(function, suffix)
    _link(copy, function)
    return copy


def _copy(function: FunctionType, suffix: str) -> FunctionType:
    # Loading cached code imports the module of this name, and a user's may be gone by then.
    namespace = function.__globals__ | {LINKED: True, "__name__": __name__}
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


def _inner_options(function: FunctionType) -> dict[str, Any]:
    inline = function not in primitives.OUT_OF_LINE
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return options(function) | wrappers | {"forceinline": inline}


def _helper(function: FunctionType) -> Any:
    if function in _PRIMITIVES:
        return _PRIMITIVES[function]
    key = fingerprint(function)
    if key not in _helpers:
        copy = _copy(function, key)
        _helpers[key] = numba.njit(**_inner_options(function))(copy)
        _link(copy, function)  # only now, so that a recursive function finds itself
    return _helpers[key]


class Instance(types.Record):
    """The type of a packed object. Each Python class gets a subclass, which holds its methods."""


def instance_type(record: Any) -> Any:
    """The type that `fresh_copy` gives a record. Asking for it declares its methods to Numba."""
    if not isinstance(record, types.Record) or isinstance(record, Instance):
        return record
    tag = next(name for name in record.fields if name in CLASSES)
    if tag not in _instance_classes:
        _instance_classes[tag] = subclass = type(tag, (Instance,), {})
        register_model(subclass)(models.RecordModel)
        for name, method in methods(CLASSES[tag]).items():
            _add_method(subclass, name, method, tag)
    fields = [
        (name, {"type": instance_type(field.type), "offset": field.offset})
        for name, field in record.fields.items()
    ]
    return _instance_classes[tag](fields, record.size, record.aligned)


def _add_method(subclass: type, name: str, method: FunctionType, tag: str) -> None:
    body = linked(method, tag)
    choose_body = wraps(body)(lambda *_, **__: body)  # Numba binds arguments by this signature
    overload_method(subclass, name, strict=False, jit_options=_inner_options(method))(choose_body)


def _stack_copies(context: Any, builder: Any, record: Any, size: int, count: int) -> Any:
    with builder.goto_entry_block():  # Numba's own helper zeroes it, which compiles byte by byte
        first = builder.alloca(record.type.pointee, size=count)
    first.align = 16
    with cgutils.for_range(builder, context.get_constant(types.intp, count)) as loop:
        copy = builder.gep(first, [loop.index])
        cgutils.raw_memcpy(builder, copy, record, context.get_constant(types.intp, size), 1)
    return first


@intrinsic  # type: ignore[untyped-decorator]
def _fresh_copy(typing_context: Any, item: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _stack_copies(context, builder, arguments[0], item.size, 1)

    return instance_type(item)(item), generate


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def _fresh_copies(typing_context: Any, item: Any, count: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = _stack_copies(context, builder, arguments[0], item.size, count.literal_value)
        array = context.make_array(signature.return_type)(context, builder)
        size = context.get_constant(types.intp, item.size)
        layout = {"shape": [arguments[1]], "strides": [size], "itemsize": size}
        context.populate_array(array, data=first, meminfo=None, **layout)
        return array._getvalue()

    return types.Array(instance_type(item), 1, "C")(item, count), generate


@intrinsic  # type: ignore[untyped-decorator]
def _restore(typing_context: Any, copies: Any, index: Any, item: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = context.make_array(copies)(context, builder, arguments[0]).data
        size = context.get_constant(types.intp, item.size)
        cgutils.raw_memcpy(builder, builder.gep(first, [arguments[1]]), arguments[2], size, 1)
        return context.get_dummy_value()

    return types.none(copies, types.intp, item), generate


_PRIMITIVES: dict[Any, Any] = {
    primitives.restore: _restore,
    primitives.fresh_copy: _fresh_copy,
    primitives.fresh_copies: _fresh_copies,
}
