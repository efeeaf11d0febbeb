"""A policy that cannot be compiled: its cores, its checks, and what it is told."""

import os
import random
import re

import numpy as np
import pytest
from support import assert_agree, command, mean_and_error, reads_data, runs_of

from learn_to_admit import InputError, Policy, check_policy, simulate
from learn_to_admit.errors import Note
from learn_to_admit.simulation import cost
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.simulator import Simulator
from learn_to_admit.user_code.loading.fixed_seeds import starts_with_fixed_draws

pytestmark = pytest.mark.filterwarnings("ignore::learn_to_admit.errors.Note")
SLOW = {"service_rate": 0.5, "estimator": "plain"}  # here regret is the number of admissions
PARENT, LOG = os.getpid(), []


class Plain(Policy):
    def __init__(self, system, elsewhere="random.random()"):
        self.elsewhere = elsewhere

    def admit_probability(self, occupancy, arrival):
        return random.random() if os.getpid() == PARENT else eval(self.elsewhere)


class Logging(Plain):
    def decided(self, occupancy, admitted):
        LOG.append(admitted)


def test_it_runs_in_other_processes_with_the_same_results():
    one, two = (runs_of(9, 30, jobs=jobs, policy=Plain, **SLOW).regret for jobs in (1, 2))
    assert (one == two).all() and len(set(one[:, -1])) > 1
    assert not runs_of(9, 30, jobs=2, policy=Plain, options={"elsewhere": "0"}, **SLOW).regret.any()


@pytest.mark.parametrize(
    ("elsewhere", "message"), [("1 / 0", "ZeroDivisionError"), ("os._exit(1)", "process died")]
)
def test_a_fault_in_another_process_ends_the_work(elsewhere, message):
    with pytest.raises(InputError, match=message):
        runs_of(9, 30, jobs=2, policy=Plain, options={"elsewhere": elsewhere}, **SLOW)


def test_a_log_that_it_keeps_is_not_lost():
    LOG.clear()
    runs_of(9, 30, jobs=2, policy=Logging, **SLOW)
    assert len(LOG) == 9 * 30


def test_a_file_that_only_another_process_reads_is_noticed(tmp_path):
    (tmp_path / "length.txt").write_text("3")
    (tmp_path / "trial.py").write_text(reads_data())
    curve = Curve(policy=tmp_path / "trial.py", **SLOW)
    Simulator(curve, 10, 1).run(range(4), jobs=2)
    assert curve.uncovered_data() == [tmp_path / "length.txt"]


def test_a_refusal_of_long_work_names_a_size_that_takes_a_minute(monkeypatch):
    monkeypatch.setattr(cost, "measured_step_seconds", lambda *_: 1e-5)
    monkeypatch.setattr(cost, "available_cores", lambda: 2)
    with pytest.raises(InputError, match="100 runs of 100,000 arrivals would take up to a minute"):
        simulate(policy=Plain, horizon=1e9, **SLOW)


@pytest.mark.slow
def test_a_check_that_did_not_run_says_so(tmp_path):
    with pytest.warns(Note, match="not checked: compiled and plain Python agree"):
        assert "compiled and plain Python agree" not in check_policy(Plain)
    (tmp_path / "trial.py").write_text(reads_data("self.plain = None", "5"))
    printed = command("check-policy", tmp_path / "trial.py").stdout
    assert re.findall("not checked: .*, as (.*)", printed) == [
        "it is not compiled",
        "it offers none",
    ]


def with_start(start):
    scope = {"np": np, "random": random, "Policy": Policy, "__name__": __name__}
    source = f"""class Trial(Policy):
    def __init__(self, system):
        {start}
    def admit_probability(self, occupancy, arrival):
        return float(arrival <= self.trial)"""
    exec(source, scope)
    return scope["Trial"]


OWN_DRAW = "self.trial = np.random.default_rng(np.random.randint(2**31)).integers(1, 20)"


@pytest.mark.parametrize(
    ("start", "is_fixed"),
    [
        ("self.rng = np.random.default_rng(0); self.trial = self.rng.integers(1, 20)", True),
        ("self.rng = np.random.RandomState(0); self.trial = self.rng.randint(1, 20)", True),
        ("self.rng = random.Random(0); self.trial = self.rng.randrange(1, 20)", True),
        ("self.trial = np.random.default_rng(0).integers(1, 20)", True),
        ("np.random.seed(0); self.trial = np.random.randint(1, 20)", True),
        ("self.rng, self.trial = np.random.default_rng(0), 5", False),
        ("self.rng, self.trial = random.Random(0), 5", False),
        ("self.trial = np.random.randint(1, 20)", False),
        (OWN_DRAW, False),
    ],
)
def test_a_start_that_is_drawn_with_a_fixed_seed_is_told_from_others(start, is_fixed):
    policy = with_start(start)
    assert starts_with_fixed_draws(lambda: policy(None)) == is_fixed


@pytest.mark.slow
def test_such_a_start_gets_a_note_whose_advice_gives_each_run_a_draw():
    keys = SLOW | {"servers": 20, "horizon": 20}
    fixed = with_start("self.rng = random.Random(0); self.trial = self.rng.randrange(1, 20)")
    with pytest.warns(Note, match=r"the same draw.*default_rng\(np.random.randint\(2\*\*31"):
        simulate(policy=fixed, runs=2, **keys)
    regrets = runs_of(100, policy=with_start(OWN_DRAW), **keys).regret[:, -1]
    assert_agree(mean_and_error(regrets), (10, 0))
