"""The checks of the code pass on our code, and fail on planted faults."""

import math
from itertools import islice

import numpy as np
import pytest

from learn_to_admit import System
from learn_to_admit.audit.checks import code, engine, formulas, outside, pseudocode
from learn_to_admit.audit.checks.check import Check, Sample, broken, closest_call, same_mean
from learn_to_admit.experiments.settings import Settings
from learn_to_admit.model.likelihood import score
from learn_to_admit.policies.catalogue.algorithm1 import Algorithm1


class LateAlpha(Algorithm1):
    owed = False

    def decided(self, occupancy, admitted):
        if self.owed:
            self.count_exploration()
        self.owed = self.held_score <= 0 and admitted and occupancy == 0


class NeverHolds(Algorithm1):
    def observe(self, elapsed, before, after):
        super().observe(elapsed, before, after)
        self.held_score = self.score


class SkipsTooLittle(Algorithm1):
    def idle_blocks(self, arrival, draw):
        return 0


@pytest.mark.parametrize(
    ("policy", "expected"), [("algorithm1", True), (LateAlpha, False), (NeverHolds, False)]
)
def test_only_algorithm1_follows_its_pseudocode(policy, expected):
    assert next(pseudocode.algorithm1(1, policy)).passed == expected


@pytest.mark.parametrize(("policy", "expected"), [("algorithm2", True), (NeverHolds, False)])
def test_only_algorithm2_follows_its_description(policy, expected):
    assert next(pseudocode.algorithm2(1, policy)).passed == expected


@pytest.mark.parametrize(("policy", "expected"), [("algorithm1", True), (SkipsTooLittle, False)])
def test_a_shortcut_must_keep_the_mean(policy, expected):
    checks = islice(engine.shortcuts(1, code.FEWEST_RUNS, policy), 3)
    assert all(check.passed for check in checks) == expected


def test_an_engine_with_slow_servers_disagrees_with_ciw(monkeypatch):
    def slowed(curve, *arguments):
        return engine.regrets(curve.changed(service_rate=1.31), *arguments)

    monkeypatch.setattr(outside, "regrets", slowed)
    assert not next(outside.inside_ciw(1, 2 * code.FEWEST_RUNS)).passed


def test_a_score_wrong_in_the_ninth_digit_is_caught(monkeypatch):
    monkeypatch.setattr(formulas, "score", lambda *seen: score(*seen) * (1 + 1e-9))
    assert not next(formulas.likelihood()).passed
    assert not next(formulas.crossing_integral()).passed


def test_a_threshold_that_ignores_the_waiting_room_is_caught(monkeypatch):
    monkeypatch.setattr(System, "threshold", property(lambda system: system.cost / system.reward))
    assert [check.passed for check in islice(formulas.threshold(), 3)] == [True, False, False]


def test_the_drift_series_changes_sign_at_the_threshold():
    below, at, above = (formulas.drift_series(System(), rate) for rate in (1.05, 1.3, 2.05))
    assert below < 0 < above
    assert at == pytest.approx(0, abs=1e-14)


def test_a_check_that_crashes_is_a_failure_in_the_report(monkeypatch):
    monkeypatch.setattr(engine, "stationary", lambda seed, runs: 1 / 0)
    first, second = islice(code.check_code(Settings()), 2)
    assert not first.passed
    assert "ZeroDivisionError" in first.case
    assert second.passed


def test_a_result_that_is_not_a_number_fails():
    assert not Check("", "", 1, math.nan, 1).passed
    assert not closest_call([Check("", "", 1, 2, 1), broken("", ""), Check("", "", 1, 1, 0)]).passed


def test_heavy_tails_and_unequal_sizes_raise_no_false_alarm():
    draws = np.random.default_rng(1)
    pairs = ([Sample.of(draws.pareto(1.1, runs)) for runs in (2500, 40)] for _ in range(2000))
    assert all(same_mean("", "", *pair).passed for pair in pairs)
