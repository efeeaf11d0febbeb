"""Wages, penalties and other numbers of servers, against a separate event loop."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from queue_logs import event_loop, simulated_jobs

from learn_to_admit import InputError, Policy, System, best_limit, estimate, replay
from learn_to_admit.logs.pictures import replay_figure

pytestmark = pytest.mark.filterwarnings(
    "ignore::learn_to_admit.errors.Note", "error::RuntimeWarning"
)

DESK = Path(__file__).parents[2] / "examples" / "help-desk.csv"
JOBS = simulated_jobs(1, 600, waiting_room=math.inf)[["time", "start", "end"]]
PRICED = {"servers": 2, "cost": 1, "reward": 1.5, "block_cost": 0.4, "server_cost": 0.6}


def outcome(jobs, servers, limit, prices, open_time):
    """Profit, the share turned away, and the mean and 95th percentile of the wait."""
    services = (jobs.end - jobs.start).to_numpy()
    waits = event_loop(jobs.time.to_numpy(), services, servers, limit)
    admitted = ~np.isnan(waits)
    profit = (prices["reward"] - prices["cost"] * (waits + services)[admitted]).sum()
    profit -= prices["block_cost"] * (~admitted).sum() + prices["server_cost"] * servers * open_time
    waits = waits[admitted] if admitted.any() else [0]
    return profit, 1 - admitted.mean(), np.mean(waits), np.percentile(waits, 95)


def test_every_pair_earns_what_the_event_loop_finds():
    result = replay(JOBS, **PRICED, try_servers=[4, 1, 2, 3])
    assert [row.servers for row in result.staffing] == [1, 2, 3, 4]
    earned = {}
    for row in result.staffing:
        for each in [*row.limits[:12], row.limits[-1]]:
            expected = outcome(JOBS, row.servers, each.limit, PRICED, np.ptp(JOBS.time))
            found = each.profit, each.turned_away, each.mean_wait, each.wait_p95
            assert found == pytest.approx(expected, abs=1e-9)
            earned[row.servers, each.limit] = expected[0]
        assert row.profit == max(each.profit for each in row.limits)
    assert earned[result.best_servers, result.best_limit] == pytest.approx(max(earned.values()))
    assert result.logged_profit == pytest.approx(earned[2, math.inf])
    assert result.gain == pytest.approx(max(earned.values()) - earned[2, math.inf])
    assert result.gain_interval[0] < result.gain < result.gain_interval[1]
    assert result.best_servers_range[0] <= result.best_servers <= result.best_servers_range[1]


@pytest.mark.slow
def test_the_readmes_example_agrees_with_the_event_loop():
    prices = {"cost": 15, "reward": 20, "block_cost": 10, "server_cost": 20}
    result = replay(DESK, servers=3, **prices, try_servers="3,4,5")
    assert result.open_time == pytest.approx(20 * 10, abs=1)  # weekdays from 8 to 18
    stamps = pd.read_csv(DESK, parse_dates=[0, 1, 2]).rename(columns={"arrival": "time"})
    minutes = (stamps - stamps.time[0]) / pd.Timedelta(minutes=1)
    by_minute = prices | {"cost": 15 / 60, "server_cost": 20 / 60}
    draws = np.random.default_rng(1)
    orders = [
        minutes.sample(frac=1, random_state=draws).sort_values(["time", "start"]) for _ in range(20)
    ]
    for row in result.staffing:
        for each in row.limits:
            if abs(each.limit - row.best_limit) <= 2 or each.limit == math.inf:
                rule = row.servers, each.limit, by_minute, 60 * result.open_time
                earned = [outcome(order, *rule)[0] for order in orders]
                error = np.std(earned) * math.sqrt(1 / 20 + 1 / 5)
                assert each.profit == pytest.approx(np.mean(earned), abs=4 * error + 1e-6)


def test_the_check_chooses_the_servers_on_the_first_half_alone():
    calm, busy = (
        simulated_jobs(1, 300, servers=30, waiting_room=math.inf, arrival_rate=rate)
        for rate in (0.5, 10)
    )
    log = pd.concat([calm, busy + calm.end.max()])[["time", "start", "end"]]
    check = replay(log, **PRICED | {"servers": 30}, try_servers=[1, 7]).held_out
    assert (check.servers, check.best_servers) == (1, 7) and check.gain < check.best_gain


def test_no_wage_is_paid_in_a_break_of_the_log():
    log = pd.concat([JOBS, JOBS + 10_000])
    assert replay(log, **PRICED, max_gap=1000).open_time == pytest.approx(2 * np.ptp(JOBS.time))


def test_wages_for_what_may_be_nights_do_not_decide_the_staffing():
    stamps = pd.read_csv(DESK, parse_dates=[0, 1, 2])
    hours = (stamps - stamps.arrival[0]) / pd.Timedelta(hours=1)  # no dates, so no known nights
    asked = {"servers": 3, "cost": 15, "reward": 20, "server_cost": 20, "try_servers": [3, 4]}
    unsure = replay(hours, **asked, block_cost=10)
    assert unsure.best_servers is None
    max_gaps = re.findall(r"--max-gap ([\d.]*\d)", *unsure.doubts)
    closed, open_ = (replay(hours, **asked, block_cost=10, max_gap=gap) for gap in max_gaps)
    days = stamps.arrival.groupby(stamps.arrival.dt.date)
    assert closed.open_time == pytest.approx((days.max() - days.min()).sum() / pd.Timedelta("1h"))
    assert (closed.best_servers, open_.best_servers) == (4, 3)
    assert "give --max-gap" not in " ".join(closed.notes)


def test_the_logs_own_blocked_jobs_cost_the_penalty():
    log = simulated_jobs(1, 300)[["time", "start", "end", "admitted"]]
    free, fined = (replay(log, servers=2, cost=1, reward=1, block_cost=fine) for fine in (0, 2))
    assert free.logged_profit - fined.logged_profit == pytest.approx(2 * (log.admitted == 0).sum())


def test_estimate_counts_the_penalty_as_a_reward_for_admitting():
    log = simulated_jobs(1, 2000, waiting_room=6)[["time", "occupancy", "admitted"]]
    queue = {"servers": 2, "waiting_room": 6, "cost": 3}
    free, fined = (estimate(log, **queue, reward=1, block_cost=fine) for fine in (0, 4))
    system = System(**queue, reward=5, arrival_rate=fined.arrival_rate)
    assert (free.best_limit, fined.best_limit) == (0, best_limit(system, fined.service_rate))


class AdmitAll(Policy):
    def admit_probability(self, occupancy, arrival):
        return 1.0


def test_gains_are_over_a_baseline_with_the_same_waiting_room():
    result = replay(JOBS, **PRICED, waiting_room=0, policy=AdmitAll, runs=1)
    expected, *_ = outcome(JOBS, 2, 2, PRICED, np.ptp(JOBS.time))
    assert [result.logged_replayed.profit, result.policy.profit] == pytest.approx([expected] * 2)
    assert result.gain == pytest.approx(0)


def test_other_servers_may_be_asked_about_but_not_priced_as_the_logs_own():
    log, prices = JOBS.assign(kind=JOBS.index % 3), {"cost": 1, "reward": 1.5}
    tried = replay(JOBS, servers=2, **prices, try_servers=[1, 3])
    for row in tried.staffing:
        assert replay(log, servers=row.servers, **prices).best_profit == row.profit
        assert replay(JOBS, servers=row.servers, **prices, server_cost=1).best_servers is None
    assert any("--server-cost" in note for note in tried.notes)


def test_the_json_and_the_picture_have_each_number_of_servers():
    result = replay(JOBS, **PRICED, try_servers=range(2, 5))
    facts = json.loads(result.to_json())
    best = max(facts["staffing"], key=lambda row: row["profit"])
    assert (best["servers"], best["best_limit"]) == (facts["best_servers"], facts["best_limit"])
    for row, line in zip(result.staffing, replay_figure(result).axes[0].lines, strict=False):
        assert line.get_label() == f"{row.servers} server(s)"
        assert list(line.get_ydata()) == [each.profit for each in row.limits[:-1]]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"try_servers": "3,,5"}, "try_servers: must be a whole number"),
        ({"try_servers": [0]}, "try_servers: must be a whole number"),
        ({"try_servers": []}, "from 1 to 20 numbers"),
        ({"try_servers": range(1, 10**9)}, "from 1 to 20 numbers"),
        ({"block_cost": -1}, "block_cost: must be a number from 0"),
        ({"server_cost": math.nan}, "server_cost: must be a number from 0"),
    ],
)
def test_a_bad_setting_is_named(settings, cause):
    with pytest.raises(InputError, match=cause):
        replay(JOBS, **PRICED | settings)
