"""Every figure of docs/performance.md, as Markdown: `python benchmarks/run.py [PART…]`.

The parts are speed, cores, start, growth and build. With none named, all of them run.
"""

import sys
import tempfile
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import peers
from measuring import print_table, run_command, seconds_each

from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.simulator import Simulator

STEPPED = {"service_rate": peers.SERVICE_RATE, "shortcuts": False}


def engine(runs: int, horizon: int, jobs: int = 1, **keys: Any) -> Callable[[], int]:
    simulator = Simulator(Curve(**keys), horizon, seed=1)
    return lambda: len(simulator.run(range(runs), jobs).regret) * horizon


@cache
def costs() -> dict[str, float]:
    return seconds_each(
        {
            "Ciw, no learning": partial(peers.with_ciw, 10_000),
            "SimPy, no learning": partial(peers.with_simpy, 20_000),
            "bare SimPy, no learning": partial(peers.with_bare_simpy, 50_000),
            "NumPy over 2500 runs, Algorithm 1": partial(peers.with_numpy, 2 * 10**6),
            "the floor: two exponential draws": partial(peers.floor, 2 * 10**7),
            "Algorithm 1, every arrival stepped": engine(16, 500_000, **STEPPED),
            "the same with N = 5": engine(16, 500_000, waiting_room=5, **STEPPED),
            "R-learning": engine(16, 500_000, policy="r-learning", **STEPPED),
            "Algorithm 1 with shortcuts, 2500 × 10⁶": engine(
                2500, 10**6, service_rate=peers.SERVICE_RATE
            ),
        }
    )


def speed() -> None:
    simpy, bare, floor = (costs()[name] for name in costs() if "SimPy" in name or "floor" in name)

    def shown(number: float) -> str:
        return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"

    print_table(
        ["one core", "ns an arrival", "times faster than SimPy", "than bare SimPy", "floors"],
        [
            [name, *map(shown, (cost * 1e9, simpy / cost, bare / cost, cost / floor))]
            for name, cost in costs().items()
        ],
    )


def cores() -> None:
    times = seconds_each({str(jobs): engine(128, 300_000, jobs, **STEPPED) for jobs in (1, 2)})
    print(f"Two cores are {times['1'] / times['2']:.2f} times as fast as one.\n")


def start() -> None:
    small = ("simulate", "--service-rate", "2.05", "--runs", "100", "--horizon", "1000")
    with tempfile.TemporaryDirectory() as cache_folder:
        commands = {"`--help`": ("--help",), "a small `simulate`, compiling": small, "again": small}
        print_table(
            ["command", "seconds"],
            (
                [name, f"{run_command(*line, NUMBA_CACHE_DIR=cache_folder).seconds:.2f}"]
                for name, line in commands.items()
            ),
        )


def growth() -> None:
    usual = "simulate --service-rate 2.05 --jobs 1 --runs 2500 --horizon 1e6"
    stepped = f"{usual} --no-shortcuts --runs 160"
    cases = {
        "shortcuts: 2500 runs, 10⁶ arrivals": usual,
        "10 × the runs": f"{usual} --runs 25000",
        "400 × the runs": f"{usual} --runs 1e6",
        "10 × the horizon": f"{usual} --horizon 1e7",
        "a horizon of 10¹⁸": f"{usual} --horizon 1e18",
        "stepped: 160 runs, 10⁶ arrivals": stepped,
        "stepped, 10 × the runs": f"{stepped} --runs 1600",
        "stepped, 10 × the horizon": f"{stepped} --horizon 1e7",
        "stepped, 10 × the servers and λ": f"{stepped} --servers 50 --arrival-rate 50",
        "stepped, N = 5": f"{stepped} --waiting-room 5",
        "stepped, N = 50": f"{stepped} --waiting-room 50",
    }
    run_command(*usual.split())  # so that no case pays for compiling
    usages = ((name, run_command(*line.split())) for name, line in cases.items())
    print_table(
        ["`simulate` on one core", "seconds", "peak MB"],
        ([name, f"{usage.seconds:.1f}", f"{usage.megabytes:.0f}"] for name, usage in usages),
    )


def build() -> None:
    with tempfile.TemporaryDirectory() as out:
        usage = run_command(
            "reproduce", "--out", out, "--jobs", "2", NUMBA_CACHE_DIR=f"{out}/cache"
        )
    simpy, bare = (cost for name, cost in costs().items() if "SimPy" in name)
    print(
        f"A cold `figures/all` on two cores takes {usage.seconds:.0f} s, and no process needs over "
        f"{usage.megabytes:.0f} MB. In that time SimPy steps {usage.seconds / simpy / 1e6:.0f} "
        f"million arrivals, and bare SimPy {usage.seconds / bare / 1e6:.0f} million.\n"
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, cores, start, growth, build)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    for name in sys.argv[1:] or parts:
        parts[name]()
