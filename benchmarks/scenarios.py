"""What a scenario costs beside Ciw on the same model, and what a call of the Dispatcher costs."""

import sys
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
from measuring import print_table, run_command, seconds_each

from learn_to_admit import Dispatcher, Guaranteed, System
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.simulator import Simulator

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests"))
import peaks_and_impatience as world  # noqa: E402

HORIZON = 10**4
POLICIES = ("algorithm1", "guaranteed", "limit-learner")


def beside_ciw() -> None:
    """On one core. Ciw runs the policy alone, and we run the benchmark too."""
    curve = Curve(scenario=world.jobs, policy="guaranteed", **dict(world.SYSTEM)).resolved()
    simulator, seeds = Simulator(curve, HORIZON, 1), count()

    def in_ciw() -> int:
        world.profit_in_ciw(Guaranteed(world.SYSTEM), HORIZON, next(seeds))
        return HORIZON

    tasks = {"ours": lambda: len(simulator.run(range(100)).regret) * HORIZON, "Ciw": in_ciw}
    ours, theirs = seconds_each(tasks).values()
    row = [f"{ours * 1e9:,.0f}", f"{theirs * 1e9:,.0f}", f"{theirs / ours:.0f}"]
    print_table(["ns an arrival", "in Ciw", "ratio"], [row])


def commands() -> None:
    """Whole commands, on all cores, with their code compiled."""
    command = ["simulate", "--scenario", str(ROOT / "examples" / "speed_up.py"), "--policy"]
    rows = []
    for policy, runs, horizon in [
        *((name, 2500, HORIZON) for name in POLICIES),
        ("guaranteed", 25, 10**6),
    ]:
        run_command(*command, policy, "--runs", "2")
        usage = run_command(*command, policy, "--runs", str(runs), "--horizon", str(horizon))
        rows.append([policy, f"{runs} × {horizon:,}", *(f"{number:.1f}" for number in usage)])
    print_table(["policy", "runs × arrivals", "seconds", "MB"], rows)


def dispatcher() -> None:
    def calls(policy: str, forget_after: int | None) -> int:
        live, occupancy = Dispatcher(System(), policy, seed=0, forget_after=forget_after), 0
        for arrival, leaves in enumerate(departures):
            occupancy = max(occupancy + live.admit(arrival / 5, occupancy) - leaves, 0)
        return HORIZON

    departures = np.random.default_rng(1).poisson(1.3, HORIZON).tolist()
    tasks = {
        f"{name}, forget_after={after}": partial(calls, name, after)
        for name in POLICIES
        for after in (None, 5000)
    }
    rows = [[name, f"{seconds * 1e6:.1f}"] for name, seconds in seconds_each(tasks).items()]
    print_table(["Dispatcher", "µs a call"], rows)


if __name__ == "__main__":
    beside_ciw()
    commands()
    dispatcher()
