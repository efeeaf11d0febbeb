"""Code that Numba would compile to something else than Python does. It is left to plain Python.

Most is refused as it is compiled. A whole number that outgrows 64 bits raises an OverflowError.
"""

import math
import operator
from collections.abc import Iterator
from typing import Any

from numba.core import cgutils, errors, ir, rewrites, types
from numba.core.types.misc import unliteral
from numba.extending import intrinsic

from learn_to_admit.compiler.fingerprint import is_ours
from learn_to_admit.compiler.instances import Instance
from learn_to_admit.compiler.native import LINKED

LARGEST_WHOLE = 9.2e18  # a little under 2⁶³, which leaves room for rounding and for counting on
GROWING = (operator.add, operator.sub, operator.mul, operator.pow, operator.lshift)
TO_WHOLE = (int, round, math.floor, math.ceil, math.trunc)


@rewrites.register_rewrite("after-inference")
class _Refusals(rewrites.Rewrite):  # type: ignore[misc]
    def __init__(self, state: Any) -> None:
        self.state = state

    def match(self, function: Any, block: Any, typemap: Any, calltypes: Any) -> bool:
        if LINKED in function.func_id.func.__globals__:  # others may use Numba in this process
            for find in (_truncations, _new_arrays, _whole_powers):
                for reason in find(block, typemap):
                    raise errors.TypingError(reason)
            if not is_ours(function.func_id.func):
                block.body = [*_guarded(block, self.state)]
        return False


def _truncations(block: Any, typemap: Any) -> Iterator[str]:
    """After `self.total = 0`, Numba would round `self.total += 0.5` away."""
    for store in block.find_insts(ir.SetAttr):
        owner, value = typemap[store.target.name], typemap[store.value.name]
        if isinstance(owner, Instance) and _width(value) > _width(owner.typeof(store.attr)):
            yield (
                f"self.{store.attr} starts as {owner.typeof(store.attr)} but is later given "
                f"a {value}; start it as one (0.0 for a float)"
            )


def _new_arrays(block: Any, typemap: Any) -> Iterator[str]:
    """Numba would copy the old value's worth of bytes, where Python shares the new one."""
    in_place = {
        step.target.name
        for step in block.find_insts(ir.Assign)
        if isinstance(step.value, ir.Expr) and step.value.op == "inplace_binop"
    }
    for store in block.find_insts(ir.SetAttr):
        if isinstance(typemap[store.value.name], Instance):
            yield f"self.{store.attr} is given another object; change its attributes instead"
        if isinstance(typemap[store.value.name], types.Array) and store.value.name not in in_place:
            yield f"self.{store.attr} is given a new array; fill it, as in self.{store.attr}[:] = …"


def _whole_powers(block: Any, typemap: Any) -> Iterator[str]:
    """Numba makes `2 ** -n` zero, and soon wraps `2 ** n` around."""
    for expression in block.find_exprs():
        if expression.op.endswith("binop") and expression.fn in (operator.pow, operator.ipow):
            operands = [expression.lhs, expression.rhs]
        elif expression.op == "call" and _called(expression, typemap) in (pow, operator.pow):
            operands = expression.args
        else:
            continue
        base, exponent, *_ = (typemap[operand.name] for operand in operands)
        if max(_width(base), _width(exponent)) < 2 and getattr(exponent, "literal_value", -1) < 0:
            yield f"line {expression.loc.line} takes a power of a whole number; make it a float"


def _guarded(block: Any, state: Any) -> Iterator[Any]:
    """The block's statements, with a guard before each that could make too large a whole number."""
    for step in block.body:
        expression = getattr(step, "value", None)
        if isinstance(step, ir.Assign) and isinstance(expression, ir.Expr):
            field = {"binop": "fn", "inplace_binop": "immutable_fn"}.get(expression.op)
            operation = field and getattr(expression, field)
            if expression.op == "call" and _called(expression, state.typemap) in (*TO_WHOLE, pow):
                operation = _called(expression, state.typemap)
                operands = expression.args[:2]
            else:
                operands = [expression.lhs, expression.rhs] if operation in GROWING else []
            if operands and state.calltypes[expression].return_type == types.int64:
                name = _name(step.target, operands, block)
                place = state.func_id.code.co_name
                guard = _guard(operation, f"{name} in {place} outgrows 64 bits")
                yield from _call(guard, [operands[0], operands[-1]], block.scope, step.loc, state)
        yield step


def _guard(operation: Any, message: str) -> Any:
    """Does the operation in floats first."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def apply(function: Any, *numbers: Any) -> Any:
            floats = types.float64(*[types.float64] * len(numbers))
            return context.get_function(function, floats)(builder, numbers)

        size, other = (
            context.cast(builder, argument, kind, types.float64)
            for argument, kind in zip(arguments, signature.args, strict=True)
        )
        if operation is operator.lshift:
            two = context.get_constant(types.float64, 2)
            size = apply(operator.mul, size, apply(operator.pow, two, other))
        elif operation not in TO_WHOLE:
            size = apply(operation, size, other)
        limit = context.get_constant(types.float64, LARGEST_WHOLE)
        with cgutils.if_unlikely(builder, builder.fcmp_unordered(">", apply(abs, size), limit)):
            context.call_conv.return_user_exc(builder, OverflowError, (message,))
        return context.get_dummy_value()

    return intrinsic(lambda typing_context, first, second: (types.none(first, second), generate))


def _call(function: Any, arguments: list[Any], scope: Any, place: Any, state: Any) -> list[Any]:
    callee, result = scope.redefine("$guard", place), scope.redefine("$guarded", place)
    call = ir.Expr.call(callee, arguments, (), place)
    state.typingctx.refresh()
    state.typemap[callee.name] = kind = state.typingctx.resolve_value_type(function)
    state.typemap[result.name] = types.none
    given = tuple(unliteral(state.typemap[argument.name]) for argument in arguments)
    state.calltypes[call] = kind.get_call_type(state.typingctx, given, {})
    return [
        ir.Assign(ir.Global("guard", function, place), callee, place),
        ir.Assign(call, result, place),
    ]


def _name(target: Any, operands: list[Any], block: Any) -> str:
    """What the user calls the result, or else one of the operands."""
    names = {
        step.target.name: f"self.{step.value.attr}"
        for step in block.find_insts(ir.Assign)
        if isinstance(step.value, ir.Expr) and step.value.op == "getattr"
    }
    names |= {store.value.name: f"self.{store.attr}" for store in block.find_insts(ir.SetAttr)}
    found = [names.get(item.name, item.unversioned_name) for item in (target, *operands)]
    return next((name for name in found if not name.startswith("$")), "a whole number")


def _called(call: Any, typemap: Any) -> Any:
    return getattr(typemap[call.func.name], "typing_key", None)


def _width(kind: Any) -> int:
    """0 for a truth value, 1 for a whole number, 2 for anything else."""
    return 0 if isinstance(kind, types.Boolean) else 1 if isinstance(kind, types.Integer) else 2
