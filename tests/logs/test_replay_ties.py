"""No rule may gain from knowing how long tied arrivals will take."""

import math

import numpy as np
import pandas as pd
import pytest
from queue_logs import batched_jobs, event_loop

from learn_to_admit import estimate, replay

pytestmark = pytest.mark.filterwarnings(
    "ignore::learn_to_admit.errors.Note", "error::RuntimeWarning"
)

SHAPES = {
    "starts": lambda jobs: jobs,
    "no starts": lambda jobs: jobs[["time", "end"]],
    "services": lambda jobs: jobs[["time"]].assign(service=jobs.end - jobs.start),
    "ends and services": lambda jobs: jobs[["time", "end"]].assign(service=jobs.end - jobs.start),
}
PAIRS = pd.DataFrame({"arrival": [0, 0, 10, 10, 20, 20], "end": [9, 1, 19, 11, 29, 21]})


def profits(result):
    return {each.limit: each.profit for each in result.limits}


def mentions_ties(result):
    return any("arrivals are tied" in note for note in result.notes)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 8))]
)
def test_if_every_job_loses_on_average_no_limit_earns_more_than_chance(shape, seed):
    draws = np.random.default_rng(seed)
    servers, variation = int(draws.choice([1, 3, 30])), draws.choice([0.5, 1, 2])
    batch, tick = [(10, 0), (1, 1), (4, 0.25), (30, 0.5)][seed % 4]
    jobs = batched_jobs(seed, 6000, servers, batch, tick, load=0.4, variation=variation)
    services = jobs.end - jobs.start
    rows = [jobs.end, services, -services, draws.random(len(jobs))][draws.integers(4)]
    log = SHAPES[shape](jobs).iloc[np.argsort(rows, kind="stable")]
    reward = 0.98 * services.mean()
    result = replay(log, servers=servers, cost=1, reward=reward, waiting_room=3)
    for each in result.limits:
        admitted = len(jobs) * (1 - each.turned_away)
        assert each.profit <= 4 * services.std() * math.sqrt(admitted)


def test_a_limit_takes_either_job_of_a_pair():
    result = replay(PAIRS, servers=2, cost=1, reward=6)
    assert profits(result) == pytest.approx({0: 0, 1: 3, 2: 6, math.inf: 6})
    assert result.best_limit == math.inf and mentions_ties(result)


def test_starts_that_differ_give_the_order_and_need_no_note():
    log = pd.DataFrame({"arrival": [0, 0, 20, 20], "start": [9, 0, 20, 29], "end": [10, 9, 29, 30]})
    for shape in (log, log.drop(columns="start")):  # one server ends its jobs as it starts them
        result = replay(shape, servers=1, cost=1, reward=6)
        assert profits(result)[1] == 2 * (6 - 9) and not mentions_ties(result)


def test_each_limit_earns_what_an_event_loop_finds_over_random_orders():
    jobs = batched_jobs(1, 600, servers=60, batch=8, load=0.02)
    assert (jobs.start == jobs.time).all()
    result = replay(jobs.sort_values("end"), servers=60, cost=1.2, reward=1)
    draws = np.random.default_rng(1)
    orders = [jobs.sample(frac=1, random_state=draws).sort_values("time") for _ in range(40)]
    for limit in (1, 3, 8):
        earned = []
        for order in orders:
            services = (order.end - order.start).to_numpy()
            waits = event_loop(order.time.to_numpy(), services, 60, limit)
            earned.append(np.nansum(1 - 1.2 * (waits + services)))
        error = np.std(earned) * math.sqrt(1 / 40 + 1 / 16)
        assert profits(result)[limit] == pytest.approx(np.mean(earned), abs=4 * error)


def test_a_seed_fixes_the_order_whatever_the_order_of_the_rows():
    jobs = batched_jobs(2, 200, servers=3, batch=5)[["time", "end"]]
    first, turned, other = (
        profits(replay(log, servers=3, cost=1, reward=2, seed=seed))
        for log, seed in ((jobs, 1), (jobs[::-1], 1), (jobs, 2))
    )
    assert first == turned != other


def test_the_rows_do_not_decide_which_of_two_equal_stays_was_cut_short():
    jobs = batched_jobs(2, 240, servers=3, batch=12, tick=2)[["time", "end"]]
    log = jobs.assign(outcome=np.resize(["served", "interrupted"], len(jobs)))
    first, turned = (replay(rows, servers=3, cost=1, reward=2) for rows in (log, log[::-1]))
    assert profits(first) == profits(turned)


def test_estimate_is_not_overruled_by_the_short_jobs_of_a_coarse_clock():
    jobs = batched_jobs(1, 5000, servers=40, tick=1, load=0.3).sort_values("end")
    result = estimate(jobs, servers=40, cost=1.2, reward=1)
    assert (result.verdict, result.best_limit, result.replay_advice.best_limit) == ("block", 0, 0)


@pytest.mark.parametrize(("tick", "is_coarse"), [(0, False), (0.02, False), (0.5, True)])
def test_a_clock_that_favours_low_limits_is_pointed_out(tick, is_coarse):
    result = replay(batched_jobs(1, 300, 2, batch=2, tick=tick), servers=2, cost=1, reward=3)
    assert any("favours low limits" in note for note in result.notes) == is_coarse


def test_without_starts_a_batch_keeps_the_spread_of_its_service_times():
    draws = np.random.default_rng(1)
    arrivals, services = np.repeat(50.0 * np.arange(200), 10), draws.exponential(1, 2000)
    ends = arrivals + event_loop(arrivals, services, 3, math.inf) + services
    result = estimate(pd.DataFrame({"arrival": arrivals, "end": ends}), servers=3)
    assert result.service_rate == pytest.approx(1 / services.mean())
    assert result.variation == pytest.approx(1, abs=4 / math.sqrt(2000)) and not result.misfit


def test_a_limit_cannot_tell_who_will_give_up():
    # The second to come is either of two, and one of them gives up before the first is done.
    rows = [(0, 0, 5, "served"), (0, None, 1, "abandoned"), (0, 5, 10, "served")]
    log = pd.DataFrame([*rows, (20, 20, 25, "served")], columns=["time", "start", "end", "outcome"])
    result = replay(log, servers=1, cost=1, reward=20)
    assert profits(result)[2] == pytest.approx(2 * 15 + (-1 + 10) / 2)
    assert result.logged_replayed.profit == pytest.approx(result.logged_profit)


def test_blocked_jobs_borrow_from_the_whole_of_a_large_batch():
    services = np.random.default_rng(1).exponential(1, (8, 400))
    times = np.repeat(100.0 * np.arange(8), 400)
    log = pd.DataFrame({"time": times, "start": times, "end": times + services.ravel()})
    blocked = pd.DataFrame({"time": [700.0] * 100, "outcome": "blocked"})
    log = pd.concat([log.assign(outcome="served"), blocked]).sort_values("end")
    result = replay(log, servers=500, cost=1, reward=1, waiting_room=0)
    borrowed = 1 - (result.limits[-1].profit - result.logged_profit) / 100
    assert borrowed == pytest.approx(1, abs=4 * math.sqrt(2 / 100))


def test_a_borrower_may_be_cut_short_like_its_lenders():
    jobs = batched_jobs(1, 1000, servers=20, load=0.1)
    outcomes = np.resize(["served", "interrupted", "blocked"], len(jobs))
    everyone = replay(jobs.assign(outcome=outcomes), servers=20, cost=1, reward=1).limits[-1]
    assert everyone.gave_up == pytest.approx(1 / 2, abs=4 * math.sqrt(333 / 4) / 1000)
