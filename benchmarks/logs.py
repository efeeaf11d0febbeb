"""How `estimate` does on clean simulated logs. Prints the figures of docs/logs.md."""

import math
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import print_table, run_command

from learn_to_admit import estimate

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from queue_logs import simulated_jobs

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


def million(path: Path) -> None:
    jobs = simulated_jobs(1, 10**6, waiting_room=math.inf)[["time", "start", "end"]]
    stamps = jobs.apply(lambda hours: pd.to_datetime((1e9 + 3600 * hours).round(), unit="s"))
    stamps.to_csv(path, index=False)
    usage = run_command("estimate", str(path), "--servers", "2")
    print(f"A million jobs take {usage.seconds:.0f} s and {usage.megabytes:.0f} MB.")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    headings = ["covered", "doubted", "not exponential"]
    print_table(
        ["queue", *(f"{shape}: {each}" for shape in ("occupancy", "jobs") for each in headings)],
        ([name, *shares(q, SHAPES[0]), *shares(q, SHAPES[1])] for name, q in QUEUES.items()),
    )
    with tempfile.TemporaryDirectory() as folder:
        million(Path(folder, "jobs.csv"))
