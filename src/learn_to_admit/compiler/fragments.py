"""Functions that only compiled code calls, and that therefore need no machine code of their own.

Numba would optimise and assemble each one, and then again as a part of each caller above it.
"""

import operator
from types import SimpleNamespace
from typing import Any

from numba.core import codegen, compiler, compiler_machinery, ir, typed_passes, types
from numba.core.types.containers import BaseTuple, Tuple
from numba.cpython.builtins import do_minmax
from numba.extending import intrinsic

from learn_to_admit.compiler.primitives import OUT_OF_LINE


def _extreme(beats: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return do_minmax(context, builder, signature.args, arguments, beats)

    return intrinsic(lambda typing, a, b: (typing.unify_types(a, b)(a, b), generate))


# Numba would compile a function for each use of these. Our own code takes two numbers at a time.
BUILT_IN = {"min": _extreme(operator.lt), "max": _extreme(operator.gt), "int": types.int64}


class Whole(compiler.Compiler):  # type: ignore[misc]
    """A `pipeline_class` for the outermost function."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _OptimisedOnce(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class Fragment(compiler.Compiler):  # type: ignore[misc]
    """A `pipeline_class` that stops at LLVM's text, which the outermost function then links in."""

    def compile_extra(self, function: Any) -> Any:
        library = _Unassembled(self.state.targetctx.codegen(), function.__qualname__)
        library.is_out_of_line, self.state.library = function.__code__ in OUT_OF_LINE, library
        return super().compile_extra(function)

    def define_pipelines(self) -> Any:
        (passes,) = super().define_pipelines()
        passes.add_pass_after(_UnsignedIndices, typed_passes.NopythonRewrites)
        passes.finalize()
        return [passes]


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndices(compiler_machinery.FunctionPass):  # type: ignore[misc]
    """Allowing for a negative index takes more instructions than the indexing itself."""

    _name = "learn_to_admit_unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for step, call in list(state.calltypes.items()):
            is_indexing = isinstance(step, ir.SetItem) or getattr(step, "op", "") == "getitem"
            if is_indexing and isinstance(call.args[0], types.Array):
                del state.calltypes[step]
                array, index, *rest = call.args
                state.calltypes[step] = call.replace(args=(array, _unsigned(index), *rest))
        return True


def _unsigned(index: Any) -> Any:
    if isinstance(index, BaseTuple):
        return Tuple([_unsigned(part) for part in index])
    return types.uintp if index == types.intp else index


class _OptimisedOnce(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Numba's two earlier rounds are for counting references, which our own code does not do."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _Unassembled(_OptimisedOnce):
    is_out_of_line = False
    # An environment holds Python objects for `print` and the like, which our own code never uses.
    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if function.blocks and self.is_out_of_line:
                function.attributes.discard("alwaysinline")
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0
