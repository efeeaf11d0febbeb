"""The check of simulated curves against exact values, and the notice that coverage is stale."""

from pathlib import Path

import numpy as np
import pytest

from learn_to_admit.audit import agreement, coverage
from learn_to_admit.audit.claims.exact_values import ExactValues, Request, calculate, merged
from learn_to_admit.audit.claims.limits import limit_of
from learn_to_admit.audit.claims.study import Study
from learn_to_admit.pipeline.build import Build
from learn_to_admit.selfcheck.reference.model import Setting
from learn_to_admit.selfcheck.reference.one_server import total_regret
from learn_to_admit.simulation.curve import Curve

ROOT = Path(__file__).parents[2]
ONE_SERVER = {"servers": 1, "arrival_rate": 1, "cost": 1, "service_rate": 2}


def alarms(exact, samples):
    means, runs = samples.mean(axis=1), samples.shape[1]
    errors = samples.std(axis=1, ddof=1) / np.sqrt(runs)
    allowed = np.vectorize(agreement.tolerance)(exact, 0, means, errors, runs)
    return np.sum(abs(means - exact) > allowed)


@pytest.mark.parametrize("chance", [1e-4, 1e-3, 1e-2])
def test_an_event_that_few_runs_or_none_show_raises_no_alarm(chance):
    assert alarms(chance, 1.0 * (np.random.default_rng(1).random((1000, 1000)) < chance)) == 0


def test_a_skewed_mean_raises_no_alarm_unless_it_is_wrong():
    samples = np.random.default_rng(1).lognormal(-(1.5**2) / 2, 1.5, (1000, 2500))
    assert alarms(1, samples) == 0
    assert alarms(2, samples) > 900
    assert alarms(0.5, samples) > 900


def test_curves_that_differ_only_in_how_they_are_simulated_are_calculated_once():
    curve = Curve(**ONE_SERVER)
    requests = [Request(curve, (10,), True), Request(curve.changed(estimator="plain"), (5, 10))]
    assert list(merged(requests).values()) == [Request(curve, (5, 10), True)]


def test_a_limit_is_exact_where_it_can_be_and_otherwise_says_so():
    near, endless, far = (
        Curve(**ONE_SERVER, exploration=text)
        for text in ("fixed-epsilon:0.4", "exponential", "decaying-epsilon:0.2")
    )
    exact = ExactValues(calculate(Request(curve, (10,), True) for curve in (near, endless, far)))
    found = limit_of(near, exact)
    assert found.method == "exact"
    assert found.limit == pytest.approx(total_regret(Setting(**ONE_SERVER)), abs=found.error)
    assert limit_of(endless, exact).log10_limit == np.inf
    assert limit_of(far, exact).method == "asymptotic"


@pytest.mark.slow
def test_the_committed_coverage_belongs_to_the_present_estimator():
    rows = coverage.current_rows(Study.of(Build(ROOT, {})))
    assert rows
    assert [name for name, row in rows.items() if not row] == [], "run benchmarks/error_bars.py"
