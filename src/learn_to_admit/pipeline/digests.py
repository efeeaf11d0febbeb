"""Steps that write into a folder named by a digest of all that made their output.

The digest covers a step's code and arguments. The arguments that are files have digests in their
own paths, so it covers all that made those too. A file at such a path cannot be stale.
"""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property, update_wrapper
from inspect import Signature, getfile, signature
from pathlib import Path
from typing import Any

from learn_to_admit.files import PACKAGE, atomic, sources
from learn_to_admit.provenance import changed_during_the_work, made_from, refuse_changed_sources

# A step depends on the whole package except these, which it names if it uses them.
OPTIONAL_PARTS = (
    *("article", "audit", "cli", "environment.py", "exact"),
    *("live", "logs", "plotting", "selfcheck"),
)

Outputs = dict[str, Path]  # where a step is to write each of its files, by the file's name


class DigestedStep:
    """The workflow asks it for the digest of a job, and that job checks the digest as it runs."""

    __name__: str

    def __init__(self, function: Callable[..., None], uses: tuple[str, ...]) -> None:
        update_wrapper(self, function)
        self._function, self._uses = function, uses
        *arguments, output = signature(function).parameters.values()
        self.__signature__ = Signature([*arguments, output.replace(annotation=list[Path])])

    def digest(self, **arguments: Any) -> str:
        """`arguments` are all the function's but `output`. A path may be given as text."""
        text = json.dumps(arguments, default=Path.as_posix, sort_keys=True)
        return made_from(self._code, self.__name__, text)

    def __call__(self, output: list[Path], **arguments: Any) -> None:
        if {path.parent.name for path in output} != {self.digest(**arguments)}:
            raise changed_during_the_work(f"what {output[0]} is made from")
        loaded_before = _loaded_code()
        with scratch_files(output) as scratch:
            names = [path.name for path in output]
            self._function(output=dict(zip(names, scratch, strict=True)), **arguments)
            if uncovered := _loaded_code() - loaded_before - set(self._code):
                raise RuntimeError(f"{self.__name__} does not declare that it uses {uncovered}")

    @cached_property
    def _code(self) -> list[Path]:
        unused = set(sources(*OPTIONAL_PARTS)) - set(sources(*self._uses, getfile(self._function)))
        return [path for path in sources("") if path not in unused]


def digested(*uses: str) -> Callable[[Callable[..., None]], DigestedStep]:
    """Decorate a step that `uses` these optional parts of the package, or places within them."""
    return lambda function: DigestedStep(function, uses)


@contextmanager
def scratch_files(outputs: list[Path]) -> Iterator[list[Path]]:
    """Yield a path for each output, and put them in place only if no code changed meanwhile."""
    with ExitStack() as stack:
        yield [stack.enter_context(atomic(path)) for path in outputs]
        refuse_changed_sources()


def _loaded_code() -> set[Path]:
    """The package's modules that this process has imported, leaving out its subpackages' own."""
    modules = [
        module for name, module in sys.modules.items() if name.startswith(PACKAGE.name + ".")
    ]
    return {Path(getfile(module)) for module in modules if not hasattr(module, "__path__")}
