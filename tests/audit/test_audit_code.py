"""The checks of the code pass on our code, and fail on planted faults."""

import math
from itertools import islice

import numpy as np
import pytest

from learn_to_admit import System
from learn_to_admit.experiments.settings import Settings
from learn_to_admit.model.likelihood import score
from learn_to_admit.policies.catalogue.limit_learner import LimitLearner
from learn_to_admit.policies.catalogue.thompson import Thompson
from learn_to_admit.selfcheck import code, decisions, formulas, means, outside
from learn_to_admit.selfcheck.check import (
    Check,
    Sample,
    broken,
    closest_call,
    read_checks,
    same_mean,
    write_checks,
)
from learn_to_admit.selfcheck.reference.model import Setting
from learn_to_admit.selfcheck.reference.one_server import total_regret

GROUPS = code.groups(Settings(runs=2))
# The rest take longer, and the workflow's test of the audit runs them all.
QUICK = ("promises", "certified stop")


def failures(checks):
    return [f"{check.check}: {check.case}" for check in checks if not check.passed]


@pytest.mark.parametrize("group", QUICK)
def test_our_code_passes(group):
    checks = list(GROUPS[group]())
    assert checks
    assert failures(checks) == []


def test_the_exact_value_for_one_server():
    assert total_regret(Setting(**means.ONE_SERVER)) == pytest.approx(4.5562, abs=1e-4)


def test_a_policy_that_is_off_in_the_sixth_digit_is_named(monkeypatch):
    observe = Thompson.observe
    monkeypatch.setattr(decisions, "SHIPPED", ["algorithm2", "thompson"])
    monkeypatch.setattr(Thompson, "observe", lambda p, t, *seen: observe(p, t * 1.000001, *seen))
    (failure,) = failures(decisions.policies())
    assert "thompson" in failure


def test_a_policy_with_no_second_writing_fails(monkeypatch):
    monkeypatch.setattr(decisions, "SHIPPED", ["newcomer"])
    (failure,) = failures(decisions.policies())
    assert "newcomer has none" in failure


def test_a_false_promise_is_caught_without_its_proof(monkeypatch):
    def sure_of_its_own_limit(policy, service_rate, limit):
        return (policy.breakpoints[-1] - service_rate) * policy.scores[-1]

    monkeypatch.setattr(decisions, "SHIPPED", ["limit-learner"])
    monkeypatch.setattr(LimitLearner, "log_risk", sure_of_its_own_limit)
    assert failures(decisions.promises())


def test_an_engine_with_slow_servers_disagrees_with_ciw(monkeypatch):
    def slowed(keys, *arguments):
        return means.totals(keys | {"service_rate": 1.31}, *arguments)

    monkeypatch.setattr(outside, "totals", slowed)
    assert not next(outside.inside_ciw(1, 6 * code.FEWEST_RUNS)).passed


def test_a_score_wrong_in_the_ninth_digit_is_caught(monkeypatch):
    monkeypatch.setattr(formulas, "score", lambda *seen: score(*seen) * (1 + 1e-9))
    assert not next(formulas.likelihood_extremes()).passed
    assert not next(formulas.crossing_integral()).passed


def test_a_threshold_that_ignores_the_waiting_room_is_caught(monkeypatch):
    monkeypatch.setattr(System, "threshold", property(lambda system: system.cost / system.reward))
    assert [check.passed for check in islice(formulas.threshold(), 3)] == [True, False, False]


def test_the_drift_series_changes_sign_at_the_threshold():
    below, at, above = (formulas.drift_series(System(), rate) for rate in (1.05, 1.3, 2.05))
    assert below < 0 < above
    assert at == pytest.approx(0, abs=1e-14)


def test_a_check_that_crashes_is_a_failure_in_the_report(monkeypatch):
    monkeypatch.setattr(formulas, "threshold", lambda: 1 / 0)
    first, second = code.check_code(Settings(), ["threshold", "likelihood's extremes"])[:2]
    assert not first.passed
    assert "ZeroDivisionError" in first.case
    assert second.passed


def test_a_result_that_is_not_a_number_fails():
    assert not Check("", "", 1, math.nan, 1).passed
    assert not closest_call([Check("", "", 1, 2, 1), broken("", ""), Check("", "", 1, 1, 0)]).passed


def test_a_check_of_a_fact_is_written_as_a_number(tmp_path):
    write_checks(
        tmp_path / "a.csv", "code", [Check("a", "b", 1, True, 0), Check("a", "b", 1, 1.5, 1)]
    )
    assert read_checks(tmp_path / "a.csv")["observed"].tolist() == [1, 1.5]


def test_heavy_tails_and_unequal_sizes_raise_no_false_alarm():
    draws = np.random.default_rng(1)
    pairs = ([Sample.of(draws.pareto(1.1, runs)) for runs in (2500, 40)] for _ in range(2000))
    assert all(same_mean("", "", *pair).passed for pair in pairs)
