"""The engine against an independent table, and against itself."""

from pathlib import Path

import pandas as pd
import pytest
from support import assert_agree, mean_and_error, runs_of

from learn_to_admit.simulation.plan import checkpoints

# Mean regret from a simulator written apart from this one, with 150,000 to 200,000 runs a row.
REFERENCE = pd.read_csv(Path(__file__).with_name("reference-regret.csv"), keep_default_na=False)
SETTINGS = REFERENCE.groupby(list(REFERENCE.columns[:-3]), sort=False)


@pytest.mark.parametrize(
    "rows", [rows for _, rows in SETTINGS], ids=lambda rows: str(rows.index[0])
)
def test_reference_table(rows):
    keys = {key: value for key, value in rows.iloc[0, :-3].items() if value != ""}
    horizon = int(rows["arrivals"].max())
    regret = runs_of(40_000, horizon, **keys).regret
    for row in rows.itertuples():
        column = checkpoints(horizon).tolist().index(row.arrivals)
        assert_agree(mean_and_error(regret[:, column]), (row.mean, row.sem))


@pytest.mark.parametrize(
    "keys",
    [
        {"policy": "algorithm1", "waiting_room": 3},
        {"policy": "algorithm2"},
        {"policy": "algorithm1", "sample_every": 0.1, "waiting_room": 1},
        {"policy": "thompson", "service_rate": 1.6},
        {"policy": "thompson", "service_rate": 2.5, "waiting_room": 3},
        {"policy": "likelihood-ratio"},
        {"policy": "limit-learner", "regret": "reward", "waiting_room": 5},
        {"policy": "algorithm1", "regret": "reward", "waiting_room": 5, "service_rate": 1.4},
    ],
    ids=str,
)
def test_importance_sampling_has_the_plain_mean(keys):
    keys = {"service_rate": 1.9} | keys
    weighted = runs_of(20_000, 300, 1, estimator="importance", **keys)
    unweighted = runs_of(20_000, 300, 2, **keys)
    for one, other in zip(weighted, unweighted, strict=True):
        assert_agree(mean_and_error(one[:, -1]), mean_and_error(other[:, -1]))
