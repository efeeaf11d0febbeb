"""`python -m learn_to_admit.audit claim ID [runs=… horizon=… seed=…]` recomputes one claim."""

import sys

from learn_to_admit.audit.report.terminal import show_claim
from learn_to_admit.errors import InputError, show_notes_plainly


def main(*arguments: str) -> None:
    if len(arguments) < 2 or arguments[0] != "claim":
        sys.exit(__doc__)
    try:
        show_claim(arguments[1], dict(text.partition("=")[::2] for text in arguments[2:]))
    except InputError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    show_notes_plainly()
    main(*sys.argv[1:])
