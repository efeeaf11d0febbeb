"""Functions of numbers that compiled code may also give arrays, as it may NumPy's ufuncs."""

from collections.abc import Callable, Sequence
from inspect import Parameter, Signature
from types import SimpleNamespace
from typing import Any

from numba.core import errors, types
from numba.extending import intrinsic
from numba.np import npyimpl

from learn_to_admit.compiler.expressions import item_type

# From a typing context and the types of some numbers, to a signature and its code generator.
Scalar = Callable[[Any, tuple[Any, ...]], tuple[Any, Callable[..., Any]]]


def broadcasting(scalar: Scalar, name: str, parameters: Sequence[str]) -> Any:
    """What compiled code can call with a number or an array for each of the parameters."""
    signature = Signature(
        [Parameter(each, Parameter.POSITIONAL_OR_KEYWORD) for each in ("typing", *parameters)]
    )
    as_ufunc = SimpleNamespace(__name__=name, nin=len(parameters), nout=1)

    def stand_in(*given: Any, **named: Any) -> Any:
        try:
            typing, *kinds = signature.bind(*given, **named).args
        except TypeError as error:
            raise errors.TypingError(str(error)) from None
        call, generate_one = scalar(typing, tuple(map(item_type, kinds)))
        dimensions = max(getattr(kind, "ndim", 0) for kind in kinds)

        class Kernel(npyimpl._Kernel):  # type: ignore[misc]
            def generate(self, *numbers: Any) -> Any:
                cast = list(map(self.cast, numbers, self.outer_sig.args, call.args))
                return generate_one(self.context, self.builder, cast)

        def generate(context: Any, builder: Any, outer: Any, arguments: Any) -> Any:
            return npyimpl.numpy_ufunc_kernel(context, builder, outer, arguments, as_ufunc, Kernel)

        result = types.Array(call.return_type, dimensions, "C") if dimensions else call.return_type
        return result(*kinds), generate

    vars(stand_in)["__signature__"], stand_in.__name__ = signature, name
    return intrinsic(stand_in)


def calling(dispatcher: Any) -> Scalar:
    """A compiled Python function, in the form that `broadcasting` takes."""
    callee = types.Dispatcher(dispatcher)

    def scalar(typing: Any, kinds: tuple[Any, ...]) -> tuple[Any, Callable[..., Any]]:
        call = callee.get_call_type(typing, kinds, {})
        return call, lambda context, *rest: context.get_function(callee, call)(*rest)

    return scalar
