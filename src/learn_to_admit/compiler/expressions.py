"""Reading Numba's typed form of a function, in which each statement does one operation."""

import operator
from collections.abc import Iterator
from typing import Any, NamedTuple

from numba.core import ir, types

from learn_to_admit.compiler.reasons import place


class Operation(NamedTuple):
    """`result = function(*operands)`, whether it was written as an operator or as a call."""

    function: Any
    operands: list[Any]  # variables, as is the result
    result: Any
    is_in_place: bool = False


def operation_of(statement: Any, typemap: Any) -> Operation | None:
    expression = statement.value if isinstance(statement, ir.Assign) else None
    if not isinstance(expression, ir.Expr):
        return None
    result = statement.target
    if expression.op == "unary":
        return Operation(expression.fn, [expression.value], result)
    if expression.op == "binop":
        return Operation(expression.fn, [expression.lhs, expression.rhs], result)
    if expression.op == "inplace_binop":
        return Operation(expression.immutable_fn, [expression.lhs, expression.rhs], result, True)
    if expression.op == "call":
        function = getattr(typemap[expression.func.name], "typing_key", None)
        operands = [*expression.args, *dict(expression.kws).values()]
        return Operation(operator.pow if function is pow else function, operands, result)
    return None


def operations(block: Any, typemap: Any) -> Iterator[Operation]:
    for statement in block.body:
        if operation := operation_of(statement, typemap):
            yield operation


def attributes_read(block: Any) -> dict[str, str]:
    """The name of the attribute that each variable was read from, for those that were."""
    found: dict[str, str] = {}
    for step in block.find_insts(ir.Assign):
        if isinstance(step.value, ir.Expr) and step.value.op == "getattr":
            found[step.target.name] = step.value.attr
        elif isinstance(step.value, ir.Var) and step.target.is_temp and step.value.name in found:
            found[step.target.name] = found[step.value.name]  # carried past a branch
    return found


def place_of(part: Any) -> str:
    """Of a statement or a variable, for a message."""
    return place(part.loc.filename, part.loc.line)


def item_type(kind: Any) -> Any:
    """The type of an array's items. Any other type stays as it is."""
    return kind.dtype if isinstance(kind, types.Array) else kind


def is_whole(kind: Any) -> bool:
    """Whether it is the type of a whole number or of a truth value."""
    return isinstance(kind, types.Integer | types.Boolean)


def is_real(kind: Any) -> bool:
    return is_whole(kind) or isinstance(kind, types.Float)
