"""The estimate, its interval and the test of fit, against independent answers."""

import math

import numpy as np
import pandas as pd
import pytest
from queue_logs import simulated_log
from scipy import linalg, optimize, stats

from learn_to_admit import System, best_limit, estimate
from learn_to_admit.errors import Note
from learn_to_admit.logs.rates import likelihood
from learn_to_admit.logs.rates.assumptions import LEVEL

pytestmark = pytest.mark.filterwarnings(
    "ignore::learn_to_admit.errors.Note", "error::RuntimeWarning"
)

DROP = stats.chi2.ppf(0.95, 1) / 2
TRUE_RATE = 2.0
LOGS = 300
QUEUES = {
    "no waiting room": {},
    "waiting room and blocking": {"waiting_room": 4, "admit_share": 0.8},
    "one idle server": {"servers": 1, "arrival_rate": 0.7},
    "overloaded": {"waiting_room": 3, "arrival_rate": 10.0},
    "rounded to minutes": {"waiting_room": 2, "tick": 1 / 60},
}


@pytest.fixture
def always_compiled(monkeypatch):
    """For speed, where there are many small logs."""
    monkeypatch.setattr(likelihood, "WORTH_COMPILING", 0)


def frame(*rows):
    return pd.DataFrame(rows, columns=["time", "occupancy", "admitted"])


def estimate_simulated(seed, servers=2, waiting_room=0, **queue):
    log = simulated_log(seed, servers=servers, waiting_room=waiting_room, **queue)
    return estimate(log, servers=servers, waiting_room=waiting_room)


def standard_errors_off(events, chance):
    return (np.mean(events) - chance) / math.sqrt(chance * (1 - chance) / len(events))


@pytest.mark.parametrize("waiting_room", [0, 4])
def test_it_maximises_the_likelihood_that_a_matrix_exponential_gives(waiting_room):
    log = simulated_log(1, arrivals=80, servers=3, waiting_room=waiting_room, arrival_rate=5)
    busy = np.minimum(np.arange(4 + waiting_room), 3)
    deaths = np.diag(busy[1:], -1) - np.diag(busy)
    before, after = (log.occupancy + log.admitted)[:-1], log.occupancy[1:]

    def log_likelihood(rate):
        moves = linalg.expm(rate * np.diff(log.time)[:, None, None] * deaths)
        return np.log(moves[np.arange(len(after)), before, after]).sum()

    peak = optimize.minimize_scalar(lambda rate: -log_likelihood(rate), bounds=(0.5, 8))
    result = estimate(log, servers=3, waiting_room=waiting_room)
    assert result.service_rate == pytest.approx(peak.x, abs=1e-4)
    assert [-peak.fun - log_likelihood(end) for end in result.interval] == pytest.approx([DROP] * 2)
    assert result.arrival_rate == pytest.approx(79 / np.ptp(log.time))


@pytest.mark.usefixtures("always_compiled")
@pytest.mark.parametrize("name", QUEUES)
@pytest.mark.slow
def test_the_interval_covers_and_the_warning_fires_as_often_as_they_say(name):
    results = [estimate_simulated(seed, arrivals=200, **QUEUES[name]) for seed in range(LOGS)]
    covered = [result.interval[0] < TRUE_RATE < result.interval[1] for result in results]
    assert abs(standard_errors_off(covered, 0.95)) < 3.5
    assert standard_errors_off([result.misfit for result in results], LEVEL) < 3.5
    assert stats.kstest([result.fit_p_value for result in results], "uniform").pvalue > 0.0005


@pytest.mark.usefixtures("always_compiled")
def test_a_coarse_clock_is_not_taken_for_a_misfit():
    results = [estimate_simulated(seed, arrivals=4000, tick=0.2) for seed in range(20)]
    assert all(result.fit_p_value is not None for result in results)
    assert sum(result.misfit for result in results) <= stats.binom.isf(0.001, 20, LEVEL)


def test_a_clock_too_coarse_for_the_test_says_so():
    with pytest.warns(Note, match="too coarse to test the fit"):
        assert estimate_simulated(1, tick=1.0).fit_p_value is None


@pytest.mark.parametrize("variation", [0.5, 2])
@pytest.mark.parametrize("queue", [{}, {"waiting_room": 2}, {"tick": 0.1}])
def test_service_that_is_not_exponential_draws_the_warning(variation, queue):
    with pytest.warns(Note, match="does not fit exponential.*service-laws"):
        assert estimate_simulated(1, arrivals=1500, variation=variation, **queue).misfit


def test_a_short_log_is_not_tested():
    result = estimate_simulated(1, arrivals=10)
    assert result.fit_p_value is None and not result.misfit


def test_when_no_job_leaves_the_estimate_is_zero():
    log = frame((0, 0, 1), (4, 1, 1), (7, 2, 0))
    with pytest.warns(Note, match="estimate is 0"):
        result = estimate(log, servers=2, cost=1, reward=1)
    assert (result.service_rate, result.verdict, result.best_limit) == (0, "block", 0)
    assert result.interval == pytest.approx((0, DROP / (4 + 2 * 3)))


def test_when_no_job_stays_the_estimate_is_infinite():
    log = frame(*[(time, 0, 1) for time in range(21)])
    with pytest.warns(Note, match="estimate is infinite"):
        result = estimate(log, servers=2, waiting_room=1, cost=1, reward=1)
    assert (result.service_rate, result.verdict, result.best_limit) == (math.inf, "admit", 3)
    # The likelihood is (1 − e^−μ)^20.
    assert result.interval == pytest.approx((-math.log(1 - math.exp(-DROP / 20)), math.inf))


@pytest.mark.parametrize(("cost", "verdict"), [(0.5, "admit"), (1.5, "undecided"), (3, "block")])
def test_the_verdict_sets_the_interval_against_the_threshold(cost, verdict):
    queue = {"servers": 2, "waiting_room": 3}
    result = estimate(simulated_log(1, **queue), **queue, cost=cost, reward=1, confidence=0.999)
    system = System(**queue, arrival_rate=result.arrival_rate, cost=cost)
    assert (result.verdict, result.threshold) == (verdict, system.threshold)
    limits = [best_limit(system, rate) for rate in (result.service_rate, *result.interval)]
    assert [result.best_limit, *result.best_limit_range] == limits


def test_the_history_is_the_estimate_of_each_beginning_of_the_log():
    log = simulated_log(1, arrivals=200, admit_share=0.7)
    log["time"] -= log.time[0]
    history = estimate(log, servers=2).history()
    for point in history.iloc[[15, -1]].itertuples():
        part = estimate(log[log.time <= point.time], servers=2)
        assert point[2:] == pytest.approx((part.service_rate, *part.interval))


def test_compiling_changes_no_result(monkeypatch):
    plain = estimate_simulated(1, waiting_room=4)
    monkeypatch.setattr(likelihood, "WORTH_COMPILING", 0)
    fast = estimate_simulated(1, waiting_room=4)
    assert (*fast.interval, fast.fit_p_value) == pytest.approx((*plain.interval, plain.fit_p_value))
