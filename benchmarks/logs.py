"""How `estimate` and `replay` do on simulated logs: the figures of docs/logs.md and replay.md.

Name `estimates`, `replays` or `million` to run only that part.
"""

import math
import sys
import tempfile
import warnings
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import print_table, run_command

from learn_to_admit import System, estimate, replay
from learn_to_admit.logs.replays import queue as replay_queue

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from queue_logs import batched_jobs, event_loop, simulated_jobs

LOGS, ARRIVALS, RATE = 400, 300, 2.0
QUEUES = {
    "no waiting room": {"waiting_room": 0},
    "2 waiting places": {"waiting_room": 2},
    "no limit": {"waiting_room": math.inf},
    "10 servers, light load": {"servers": 10, "waiting_room": 5},
    "overloaded": {"waiting_room": 6, "arrival_rate": 8.0},
    "regular service, CV 0.3": {"waiting_room": 2, "variation": 0.3},
    "lognormal service, CV 2": {"waiting_room": 2, "variation": 2.0, "lognormal": True},
}
SHAPES = (["time", "occupancy", "admitted"], ["time", "start", "end", "admitted"])


def shares(queue: dict[str, float], columns: list[str]) -> list[str]:
    """Of the intervals that cover, and of the logs that are doubted or called not exponential."""
    system = {"servers": queue.get("servers", 2), "waiting_room": queue["waiting_room"]}
    found = []
    for seed in range(LOGS):
        result = estimate(simulated_jobs(seed, ARRIVALS, **queue)[columns], **system)
        low, high = result.interval
        found.append([low <= RATE <= high, bool(result.doubts), result.misfit])
    return [f"{share:.1%}" for share in np.mean(found, axis=0)]


def estimates() -> None:
    headings = ["covered", "doubted", "not exponential"]
    print_table(
        ["queue", *(f"{shape}: {each}" for shape in ("occupancy", "jobs") for each in headings)],
        ([name, *shares(q, SHAPES[0]), *shares(q, SHAPES[1])] for name, q in QUEUES.items()),
    )


def replay_shares(logs: Iterable[pd.DataFrame], gains: list[float], **settings: float) -> list[str]:
    """Of the ranges that hold the truth, and of the logs on which `estimate` raises an alarm.

    `gains` has the true gain of each limit, for each job, over the logged admissions.
    """
    found = []
    for log in logs:
        result, fitted = (run(log, **settings) for run in (replay, estimate))
        (least, most), (low, high) = result.best_limit_range, result.gain_interval
        gain = gains[int(min(result.best_limit, len(gains) - 1))] * len(log)
        holds = [least <= np.argmax(gains) <= most, low - 1e-6 <= gain <= high + 1e-6]
        found.append([*holds, fitted.advice_from == "replay", bool(fitted.change)])
    return [f"{share:.1%}" for share in np.mean(found, axis=0)]


def exponential_shares(arrivals: int, room: int) -> list[str]:
    priced = {"servers": 2, "cost": 1, "reward": 1.5, "waiting_room": 8}
    system = System(**priced, arrival_rate=3)
    rates = [system.average_reward(RATE, limit) / 3 for limit in range(system.capacity + 1)]
    logs = (simulated_jobs(seed, arrivals, waiting_room=room)[SHAPES[1]] for seed in range(LOGS))
    return replay_shares(logs, [rate - rates[2 + room] for rate in rates], **priced)


def tied_shares(batch: int, tick: float, columns: list[str]) -> list[str]:
    """The rows are sorted by end. The truth is from a long log with exact times, in true order."""
    queue, reward = {"servers": 2, "batch": batch, "load": 0.6}, 3
    long = batched_jobs(LOGS, 500_000, **queue)
    arrivals, services = long.time.tolist(), (long.end - long.start).to_numpy()
    rates = [
        np.nansum(reward - services - event_loop(arrivals, services, 2, limit)) / len(long)
        for limit in (*range(12), math.inf)
    ]
    logs = (batched_jobs(seed, 2000, **queue, tick=tick) for seed in range(LOGS))
    logs = (log.sort_values("end")[columns] for log in logs)
    gains = [rate - rates[-1] for rate in rates]
    return replay_shares(logs, gains, servers=2, cost=1, reward=reward)


def replays() -> None:
    replay_queue.WORTH_COMPILING = 0  # as the logs are short, but many
    stamps = ["time", "start", "end"]
    logs = {
        "300 jobs, 8 waiting places": partial(exponential_shares, 300, 8),
        "1,000 jobs, 8 waiting places": partial(exponential_shares, 1000, 8),
        "1,000 jobs, none wait, 31% turned away": partial(exponential_shares, 1000, 0),
        "rounded to a quarter of a service": partial(tied_shares, 1, 0.25, stamps),
        "rounded to a whole service": partial(tied_shares, 1, 1, stamps),
        "batches of 4": partial(tied_shares, 4, 0, stamps),
        "batches of 4, rounded to a quarter, no starts": partial(
            tied_shares, 4, 0.25, ["time", "end"]
        ),
    }
    print_table(
        ["log", "best limit covered", "gain covered", "model overruled", "change reported"],
        ([name, *shares()] for name, shares in logs.items()),
    )


def million() -> None:
    jobs = simulated_jobs(1, 10**6, waiting_room=math.inf)[["time", "start", "end"]]
    stamps = jobs.apply(lambda hours: pd.to_datetime((1e9 + 3600 * hours).round(), unit="s"))
    priced = ["--cost", "1", "--reward", "1.5"]
    commands = {
        "`estimate`": ["estimate"],
        "`estimate`, with a verdict": ["estimate", *priced],
        "`replay`": ["replay", *priced],
        "`replay`, with three numbers of servers": ["replay", *priced, "--try-servers", "2,3,4"],
    }
    with tempfile.TemporaryDirectory() as folder:
        stamps.to_csv(path := Path(folder, "jobs.csv"), index=False)
        used = {
            name: run_command(*words, str(path), "--servers", "2")
            for name, words in commands.items()
        }
    print_table(
        ["a million jobs", "seconds", "peak MB"],
        ([name, f"{each.seconds:.0f}", f"{each.megabytes:.0f}"] for name, each in used.items()),
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for part in (estimates, replays, million):
        if part.__name__ in sys.argv or not sys.argv[1:]:
            part()
