"""Code that Numba would compile to something else than Python does. It stays plain Python."""

import operator
from collections.abc import Iterator
from typing import Any

from numba.core import errors, ir, rewrites, types

from learn_to_admit.compiler.native import LINKED, Instance


@rewrites.register_rewrite("after-inference")
class _Refusals(rewrites.Rewrite):  # type: ignore[misc]
    def match(self, function: Any, block: Any, typemap: Any, calltypes: Any) -> bool:
        if LINKED in function.func_id.func.__globals__:  # others may use Numba in this process
            for find in (_truncations, _new_arrays, _whole_powers):
                for reason in find(block, typemap):
                    raise errors.TypingError(reason)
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
    """Numba would copy the old array's worth of bytes, whatever the new one's size and layout."""
    in_place = {
        step.target.name
        for step in block.find_insts(ir.Assign)
        if isinstance(step.value, ir.Expr) and step.value.op == "inplace_binop"
    }
    for store in block.find_insts(ir.SetAttr):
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


def _called(call: Any, typemap: Any) -> Any:
    return getattr(typemap[call.func.name], "typing_key", None)


def _width(kind: Any) -> int:
    """0 for a truth value, 1 for a whole number, 2 for anything else."""
    return 0 if isinstance(kind, types.Boolean) else 1 if isinstance(kind, types.Integer) else 2
