"""The jobs in the system, as the time until each one leaves: longest first, then zeros."""

from learn_to_admit.model.stationary import Floats


def wait_for_server(remaining: Floats, servers: int) -> float:
    """First come, first served: a new job starts when only k − 1 of these are left."""
    return float(remaining[servers - 1])


def insert_and_age(remaining: Floats, occupancy: int, sojourn: float, elapsed: float) -> int:
    """Add a job (a sojourn of 0 adds none), let time pass, and return the new occupancy."""
    # No branch depends on the data, and the length seldom does: a wrong guess costs more than
    # handling a few zeros.
    width = min(len(remaining), (occupancy | 7) + 1)
    present = 0
    for place in range(width):
        old = remaining[place]
        left = max(old, sojourn) - elapsed
        sojourn = min(old, sojourn)
        remaining[place] = max(left, 0.0)
        present += left > 0.0
    return int(present)
