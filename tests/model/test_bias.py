import math

import numpy as np
import pytest
from support import assert_agree, mean_and_error, runs_of

from learn_to_admit import System
from learn_to_admit.model.bias import drift, settling_rate
from learn_to_admit.model.service import service_law

EXPONENTIAL = service_law("exponential")
SPARSE = System(arrival_rate=0.5)


@pytest.mark.parametrize(("rate", "delta"), [(1.05, -0.0310921355898), (2.05, 0.0788612903025)])
def test_the_drift_per_gap_is_the_papers_delta(rate, delta):
    assert drift(System(), EXPONENTIAL, rate) / (1 + 5 / rate) == pytest.approx(delta, rel=1e-10)


@pytest.mark.parametrize("arrival_rate", [0.01, 5, 500])
def test_exponential_service_has_no_wrong_range(arrival_rate):
    assert settling_rate(System(arrival_rate=arrival_rate), EXPONENTIAL) == pytest.approx(1.3)


SLOW_SHARE = (1 - math.sqrt(3 / 5)) / 2
DRAWS = {
    "deterministic": lambda random: 1.0,
    "erlang:4": lambda random: random.gamma(4, 1 / 4),
    "lognormal:2": lambda random: random.lognormal(-math.log(5) / 2, math.sqrt(math.log(5))),
    "hyperexponential:2": lambda random: random.exponential(
        0.5 / (SLOW_SHARE if random.random() < SLOW_SHARE else 1 - SLOW_SHARE)
    ),
}


@pytest.mark.parametrize("law", DRAWS)
def test_the_drift_against_single_jobs(law):
    random, scores = np.random.default_rng(1), []
    for _ in range(40_000):
        left, total = DRAWS[law](random) / 1.3, 0.0
        while (gap := random.exponential(2)) < left:
            left, total = left - gap, total - gap
        scores.append(total + gap / math.expm1(1.3 * gap))
    assert_agree(mean_and_error(scores), (drift(SPARSE, service_law(law), 1.3), 0))


@pytest.mark.parametrize(("law", "rate"), [("deterministic", 1.25), ("hyperexponential:3", 1.4)])
def test_algorithm_1_settles_wrongly_inside_the_range(law, rate):
    low, high = sorted([1.3, settling_rate(SPARSE, service_law(law))])
    assert low < rate < high
    keys = {"arrival_rate": 0.5, "service_rate": rate, "exploration": "polynomial:0.5"}
    wrong, usual = (runs_of(32, 10**5, service=name, **keys).wrong for name in (law, "exponential"))
    assert wrong[:, -1].mean() > 0.8e5 > 0.2e5 > usual[:, -1].mean()
