"""`super().method(x)` as a call of the parent's function, which Numba can compile."""

import ast
import linecache
from collections.abc import Iterator
from types import CodeType, FunctionType

PREFIX = "super "  # no name in a user's code has a space


def codes(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes(constant)


def without_super(method: FunctionType, cls: type) -> FunctionType:
    """The same method for instances of `cls`; or itself, if its source is not at hand."""
    code = method.__code__
    if "super" not in code.co_names or "__class__" not in code.co_freevars:
        return method
    linecache.checkcache(code.co_filename)
    try:
        tree = ast.parse("".join(linecache.getlines(code.co_filename)))
        if code not in codes(compile(tree, code.co_filename, "exec", dont_inherit=True)):
            return method  # the file has been edited since
    except SyntaxError:
        return method
    cells = dict(zip(code.co_freevars, method.__closure__ or (), strict=True))
    owner = cells["__class__"].cell_contents
    tree = ast.fix_missing_locations(_DirectCalls(owner.__name__, code.co_varnames[0]).visit(tree))
    direct = next(
        new
        for new in codes(compile(tree, code.co_filename, "exec", dont_inherit=True))
        if (new.co_qualname, new.co_firstlineno) == (code.co_qualname, code.co_firstlineno)
    )
    scope = dict(method.__globals__)
    for name in direct.co_names:
        parent = getattr(super(owner, cls), name.removeprefix(PREFIX), None)
        if name.startswith(PREFIX) and isinstance(parent, FunctionType):
            scope[name] = without_super(parent, cls)
    closure = tuple(cells[name] for name in direct.co_freevars)
    return FunctionType(direct, scope, method.__name__, method.__defaults__, closure)


class _DirectCalls(ast.NodeTransformer):
    def __init__(self, owner: str, this: str) -> None:
        self.spellings, self.this = ("super()", f"super({owner}, {this})"), this

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.func, ast.Attribute) and ast.unparse(node.func.value) in self.spellings:
            node.args.insert(0, ast.Name(self.this, ast.Load()))
            node.func = ast.Name(PREFIX + node.func.attr, ast.Load())
        return node
