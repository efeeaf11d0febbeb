"""`python -m learn_to_admit.audit claim ID [runs=… horizon=… seed=…]` recomputes one claim."""

import sys

from learn_to_admit.audit import steps
from learn_to_admit.errors import InputError, show_notes_plainly
from learn_to_admit.pipeline.command import Step, key_values, run_step

STEPS: list[Step] = [
    steps.check_code,
    steps.check_tables,
    steps.calculate,
    steps.judge,
    steps.conclude,
    steps.freeze,
]


def main(*arguments: str) -> None:
    if arguments and arguments[0] in [step.__name__ for step in STEPS]:  # a job of the workflow
        run_step(STEPS, arguments)
    if len(arguments) < 2 or arguments[0] != "claim":
        sys.exit(__doc__)
    from learn_to_admit.audit.report.terminal import show_claim

    try:
        show_claim(arguments[1], key_values(arguments[2:]))
    except InputError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    show_notes_plainly()
    main(*sys.argv[1:])
