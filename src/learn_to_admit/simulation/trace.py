"""Replaying one run as plain Python, with a record of what the policy held and did."""

from typing import Any

from learn_to_admit.errors import InputError
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.simulator import Simulator

MOST_STEPS = 10**6


def replay(curve: Curve, horizon: int, seed: int, run: int) -> list[dict[str, Any]]:
    """A row for each arrival that the engine steps, with the policy's numbers as it decides."""
    if curve.scenario:
        raise InputError("cannot be traced; per_run gives each run's regret", "scenario")
    if Simulator(curve, horizon, seed).pilot(run, 2 * MOST_STEPS).steps > MOST_STEPS:
        raise InputError(
            f"this run steps more than the limit of {MOST_STEPS:,} arrivals", "horizon"
        )
    policy = curve.build_policy()
    rows: list[dict[str, Any]] = []
    skipped = 0

    class Recorded(type(policy)):  # type: ignore[misc]
        def idle_blocks(self, arrival: int, draw: float) -> int:
            nonlocal skipped
            skipped = super().idle_blocks(arrival, draw)
            return int(skipped)

        def decided(self, occupancy: int, admitted: bool) -> None:
            nonlocal skipped
            arrival = (rows[-1]["arrival"] if rows else 0) + skipped + 1
            state = {key: item for key, item in vars(self).items() if _is_state(key, item)}
            rows.append({"arrival": arrival, "occupancy": occupancy, "admitted": admitted} | state)
            skipped = 0
            super().decided(occupancy, admitted)

    policy.__class__ = Recorded
    Simulator(curve, horizon, seed, interpreted=policy).run(range(run, run + 1))
    return rows


def _is_state(name: str, value: object) -> bool:
    return isinstance(value, int | float) and name not in ("arrival", "occupancy", "admitted")
