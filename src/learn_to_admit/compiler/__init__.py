"""Compile plain Python with Numba, so that one copy of a rule runs both ways.

Functions need no decorator: whatever a compiled function calls is compiled with it. An ordinary
object becomes a record of its attributes, and `primitives.fresh_copy` gives it back its methods.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from learn_to_admit.compiler.records import NotCompilable, packed

__all__ = ["NotCompilable", "compiled"]

Result = TypeVar("Result")


def compiled(function: Callable[..., Result], *examples: Any) -> Callable[..., Result]:
    """`function`, compiled for arguments like `examples`. It releases the GIL while it runs.

    The machine code is kept on disk. Raises NotCompilable if the code is outside Numba's subset.
    """
    from learn_to_admit.compiler import cache  # Numba takes half a second to import

    native = cache.load_or_compile(function, [packed(example) for example in examples])
    return lambda *arguments: native(*map(packed, arguments))
