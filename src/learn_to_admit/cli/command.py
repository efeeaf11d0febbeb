"""What every command does before its own work."""

import warnings
from collections import Counter
from typing import Any

from typer.core import TyperCommand

from learn_to_admit.errors import InputError, Note


class Command(TyperCommand):
    """Refuses a repeated flag that names a column, since that asks for both columns.

    Of any other repeated flag the last counts, as usual, so that a script can override its own.
    A second rate or scenario gets a note, since two rates do mean both to `compare`.
    """

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _, _, given = self.make_parser(ctx).parse_args(args=list(args))
        for flag, count in Counter(given).items():
            if count > 1 and flag.opts[0].endswith("-column"):
                reason = f"takes one value, but was given {count} times"
                raise InputError(reason, flag.opts[0].removeprefix("--"))
            if count > 1 and flag.opts[0] in ("--service-rate", "--scenario") and not flag.multiple:
                message = f"{flag.opts[0]} was given {count} times, and only the last counts"
                warnings.warn(message, Note, stacklevel=2)
        return super().parse_args(ctx, args)
