"""The engine against an independent table, against a plain simulator, and against itself."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import plain_simulator as plain
import pytest
from support import assert_agree, mean_and_error, runs_of

from learn_to_admit.policies.loading import SHIPPED
from learn_to_admit.simulation.curve import Curve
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


def plain_policy(curve):
    if curve.policy.startswith("algorithm"):
        return plain.PaperAlgorithm(curve.servers, curve.threshold, curve.policy == "algorithm2")
    if curve.policy == "thompson":
        return plain.Thompson(curve.servers, curve.threshold)
    if curve.policy == "r-learning":
        return plain.RLearning(curve.cost, curve.options["value_step"])
    return plain.Wrapped(curve.build_policy())


def check_three_ways(draw_service=None, horizon=60, **keys):
    keys = {"servers": 2, "arrival_rate": 2.5, "cost": 1} | keys
    curve = Curve(**keys)
    differences = np.array(
        [
            plain.one_run(plain_policy(curve), curve, curve.limit, horizon, seed, draw_service)
            for seed in range(1000)
        ]
    )
    sign = 1 if curve.limit else -1
    slow = differences[:, 1] if curve.regret == "reward" else sign * differences[:, 0]
    fast = mean_and_error(runs_of(30_000, horizon, 1, **keys).regret[:, -1])
    stepped = mean_and_error(runs_of(30_000, horizon, 2, shortcuts=False, **keys).regret[:, -1])
    assert_agree(fast, stepped)
    assert_agree(fast, mean_and_error(slow))
    assert_agree(stepped, mean_and_error(slow))


@pytest.mark.parametrize("service_rate", [0.7, 2.0])
@pytest.mark.parametrize("waiting_room", [0, 2])
@pytest.mark.parametrize("policy", SHIPPED)
def test_every_policy_three_ways(policy, waiting_room, service_rate):
    # Large steps, so that R-learning's updates matter within a short run.
    options = {"value_step": 0.2, "average_step": 0.2} if policy == "r-learning" else {}
    check_three_ways(
        policy=policy, options=options, waiting_room=waiting_room, service_rate=service_rate
    )


@pytest.mark.parametrize("waiting_room", [0, 2])
def test_sampling_three_ways(waiting_room):
    check_three_ways(sample_every=0.25, waiting_room=waiting_room, service_rate=2)


@pytest.mark.parametrize("service_rate", [0.7, 1.6, 2.6])
@pytest.mark.parametrize("policy", ["algorithm1", "limit-learner"])
def test_regret_in_reward_three_ways(policy, service_rate):
    check_three_ways(policy=policy, regret="reward", waiting_room=2, service_rate=service_rate)


@pytest.mark.parametrize("service_rate", [0.7, 1.5])
@pytest.mark.parametrize(
    ("service", "draw"),
    [
        ("deterministic", lambda chance: 1.0),
        ("lognormal:2", lambda chance: chance.lognormvariate(-math.log(5) / 2, math.log(5) ** 0.5)),
    ],
)
def test_other_laws_three_ways(service, draw, service_rate):
    check_three_ways(draw, service=service, service_rate=service_rate)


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
