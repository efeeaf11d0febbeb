"""How often the figures' ± 2σ covers the true mean. Writes workflow/audit/coverage.csv.

Each curve above μ* that has shortcuts is simulated afresh at every seed. What a seed's interval
has to cover is the mean of all the other seeds, whose own error is a fourteenth as large.
"""

import sys
from functools import cache

import numpy as np
import pandas as pd

from learn_to_admit.experiments.tables import csv_text
from learn_to_admit.files import workflow_root, write_text
from learn_to_admit.model.stationary import Floats
from learn_to_admit.pipeline.build import Build
from learn_to_admit.simulation.plan import may_end_early
from learn_to_admit.simulation.simulator import Simulator, available_cores

SEEDS = range(1, 201)
BUILD = Build(workflow_root(), {})


def mean_and_error(runs: Floats) -> tuple[float, float]:
    return runs.mean(), runs.std(ddof=1) / np.sqrt(len(runs))


@cache
def coverage(name: str) -> dict[str, float]:
    batch, found = BUILD.batch(name), []
    for seed in SEEDS:
        simulator = Simulator(batch.curves[0], batch.horizon, seed)
        runs = simulator.run(range(batch.runs), available_cores())
        found.append([*mean_and_error(runs.true[:, -1]), *mean_and_error(runs.regret[:, -1])])
    true, true_error, plain, plain_error = np.transpose(found)
    others = (true.sum() - true) / (len(true) - 1)
    return {
        "seeds": len(SEEDS),
        "reference": true.mean(),
        "covered": np.mean(abs(true - others) <= 2 * true_error),
        "plain_covered": np.mean(abs(plain - others) <= 2 * plain_error),
        "first_seed_mean": true[0],
    }


def main() -> None:
    rows = []
    for key in BUILD.keys(""):
        experiment = BUILD.experiment(key)
        for panel in experiment.panels:
            for series in panel.series:
                batch = series.batch(experiment.settings)
                if batch.curves[0].weighted and may_end_early(batch.curves[0]):
                    names = {"figure": key, "panel": panel.letter, "series": series.label}
                    rows.append(names | coverage(batch.name))
                    print(*rows[-1].values(), file=sys.stderr)
    write_text(BUILD.root / "workflow" / "audit" / "coverage.csv", csv_text(pd.DataFrame(rows)))


if __name__ == "__main__":
    main()
