"""Measures, intervals and verdicts, on regret whose truth is known."""

import math
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from learn_to_admit.audit.claims import measures
from learn_to_admit.audit.claims.means import Means, group_sums, standard_error
from learn_to_admit.audit.claims.schema import Claim
from learn_to_admit.audit.claims.study import Study
from learn_to_admit.audit.claims.verdicts import Outcome, Verdict, examine, interval, verdict
from learn_to_admit.experiments.batch import Batch
from learn_to_admit.pipeline.build import Build
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.plan import checkpoints

ROOT = Path(__file__).parents[2]
CURVE = "fig1a/f(n) = exp(n)"
BATCH = Batch((Curve(service_rate=2),), runs=1000, horizon=10**12, seed=1)


@pytest.fixture(scope="module")
def study():
    return Study(Build(ROOT, {"runs": 40, "horizon": 1000}))


def made_up(law, batch=BATCH, scales=None):
    """Each run is `law` of the arrivals, times its own scale."""
    scales = np.ones(batch.runs) if scales is None else scales
    regret = np.outer(scales, law(checkpoints(batch.horizon).astype(float)))
    return Means(batch, group_sums(regret))


def flatness(study, means_of, asymptotic=False, **keys):
    test = {"measure": "growth", "curves": [CURVE], "at": [[5, 6]], "expect": "no more"} | keys
    claim = Claim(id="flat", source="", claim="", asymptotic=asymptotic, tests=[test])
    return examine(study, claim, means_of)


@pytest.mark.parametrize(
    ("outcomes", "expected"),
    [
        ("HOLDS REPORTED", Verdict.REPRODUCED),
        ("HOLDS FAILS UNDECIDED", Verdict.PARTLY),
        ("FAILS NOT_YET", Verdict.NOT_REPRODUCED),
        ("HOLDS UNDECIDED", Verdict.INCONCLUSIVE),
        ("FAILS UNDECIDED", Verdict.INCONCLUSIVE),
        ("HOLDS NOT_YET", Verdict.INCONCLUSIVE),
    ],
)
def test_verdicts(outcomes, expected):
    assert verdict([Outcome[name] for name in outcomes.split()]) == expected


def test_deciding_a_test_never_overturns_a_verdict():
    decided = [Outcome.HOLDS, Outcome.FAILS, Outcome.NOT_YET]
    for known in (set(some) for size in range(4) for some in combinations(decided, size)):
        early = verdict(known | {Outcome.UNDECIDED})
        assert all(early in (Verdict.INCONCLUSIVE, verdict(known | {late})) for late in decided)


@pytest.mark.parametrize(
    ("law", "asymptotic", "expected"),
    [
        (lambda n: 5 - 1 / n, False, Verdict.REPRODUCED),
        (np.sqrt, False, Verdict.NOT_REPRODUCED),
        (np.sqrt, True, Verdict.INCONCLUSIVE),
        (np.zeros_like, False, Verdict.INCONCLUSIVE),
    ],
)
def test_the_verdict_follows_the_data(study, law, asymptotic, expected):
    assert flatness(study, lambda batch: made_up(law, batch), asymptotic).verdict == expected


def test_a_calculation_outweighs_a_simulated_range_in_a_claim_about_the_limit():
    study = Study(Build(ROOT, {"runs": 250}))
    finding = examine(study, study.claims["corollary1"], lambda batch: made_up(np.log1p, batch))
    assert {row.outcome for row in finding.evidence} == {Outcome.HOLDS, Outcome.FAILS}
    assert finding.verdict == Verdict.NOT_REPRODUCED


def test_a_mean_that_one_run_carries_decides_nothing(study):
    def lopsided(batch):
        return made_up(np.ones_like, batch, np.r_[batch.runs, np.ones(batch.runs - 1)])

    (row,) = flatness(study, lopsided).evidence
    assert (row.effect, row.outcome) == (1, Outcome.UNDECIDED)


@pytest.mark.parametrize(("at", "doubt"), [([5, 6], "stops at 10³"), ([2, 3], "too few runs")])
def test_a_small_build_says_why_it_cannot_decide(study, at, doubt):
    finding = flatness(study, lambda batch: made_up(np.ones_like, batch), plain=True, at=[at])
    assert finding.verdict == Verdict.INCONCLUSIVE
    assert doubt in finding.telling.doubt


def test_pace_sees_the_power_of_the_logarithm_behind_any_constant():
    means = made_up(lambda n: 100 + 3 * np.log(n) ** 2)
    assert measures.pace(means, (3, 6, 9, 12), 2)[0] == pytest.approx(1)
    assert measures.pace(means, (3, 6, 9, 12), 1)[0] == pytest.approx(21 / 9)


def test_crossing_finds_where_curves_change_places():
    rising, level = made_up(np.log), made_up(lambda n: np.full_like(n, math.log(34567)))
    assert measures.crossing(rising, level, (2, 12))[0] == pytest.approx(34567)
    assert np.isnan(measures.crossing(rising, level, (6, 12))).all()


def test_explorations_invert_f():
    curve = Curve(service_rate=1, exploration="fixed-epsilon:0.5")
    assert measures.explorations_by(curve, 300) == pytest.approx((300 * math.log(10)) ** 2)


def test_the_jackknife_gives_the_usual_standard_error_and_covers_a_ratio():
    draws, batch = np.random.default_rng(1), Batch(BATCH.curves, 1000, horizon=1, seed=1)
    errors, missed = [], 0
    for _ in range(500):
        first, second = (
            made_up(np.ones_like, batch, draws.exponential(mean, 1000)).at(0) for mean in (1, 2)
        )
        low, high = interval(second / first)
        errors.append(standard_error(first) ** 2)
        missed += not low <= 2 <= high
    assert np.mean(errors) == pytest.approx(1 / 1000, abs=5 * np.std(errors) / math.sqrt(500))
    assert missed <= 5  # Poisson with mean 0.5 passes this all but once in 70,000


def test_groups_do_not_depend_on_how_runs_are_divided():
    regret = np.arange(260.0).reshape(130, 2)
    assert (group_sums(regret[:77]) + group_sums(regret[77:], 77) == group_sums(regret)).all()


def test_every_figure_has_claims_and_every_curve_a_companion(study):
    assert {name.partition("-")[0] for name in study.claims} >= set(study.build.keys(""))
    for name, batch in study.true.items():
        (curve,) = batch.curves
        if curve.policy == "r-learning":
            assert batch == study.plain[name]
        else:
            assert batch.horizon >= 10**12
            assert (curve.estimator == "importance") == (curve.service_rate > curve.threshold)
