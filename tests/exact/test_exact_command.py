"""`learn-to-admit exact` and `exact_regret`, as a user meets them."""

import io
import math
import sys

import pandas as pd
import pytest

from learn_to_admit import InputError, exact_regret, plot
from learn_to_admit.cli import main
from learn_to_admit.errors import Note
from learn_to_admit.exact import calculation
from learn_to_admit.exact.regret import regret_at
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.plan import checkpoints

SMALL = {"servers": 2, "service_rate": 3, "horizon": 30}


@pytest.fixture
def run(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["learn-to-admit", "exact", *arguments])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, *capsys.readouterr()

    return run


def test_the_command_prints_the_table_at_the_checkpoints_and_the_limit(run):
    status, out, err = run("--servers", "2", "--service-rate", "3", "--horizon", "30")
    table = exact_regret(**SMALL)
    assert not status
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(out)), table)
    assert table["arrivals"].tolist() == checkpoints(30).tolist()
    assert f"tends to {table.attrs['limit']} ± " in err


def test_lists_give_every_curve_by_name_and_plot_draws_them():
    functions = ["exponential", "polynomial:2"]
    table = exact_regret(**SMALL | {"service_rate": [1, 3]}, exploration=functions)
    curves = dict(iter(table.groupby(["service_rate", "exploration"])))
    alone = exact_regret(**SMALL, exploration="polynomial:2")
    assert len(curves) == 4 and list(table)[:3] == list(alone) == ["arrivals", "regret", "error"]
    assert curves[3, "polynomial:2"]["regret"].tolist() == alone["regret"].tolist()
    assert set(curves[3, "polynomial:2"]["limit"]) == {alone.attrs["limit"]}
    without_names = pd.DataFrame(alone.to_dict())
    for drawn, panels in (table, 2), (alone, 1), (without_names, 1):
        axes = plot(drawn).axes
        assert len(axes) == panels
        assert axes[-1].lines[-1].get_ydata()[-1] == alone["regret"].iloc[-1]


def test_the_command_takes_lists_and_notes_a_repeated_rate(run, tmp_path):
    rates = ["--service-rate", "5", "--service-rate", "1,3"]
    _, out, err = run("--servers", "2", *rates, "--horizon", "9", "--plot", f"{tmp_path}/a.png")
    assert set(pd.read_csv(io.StringIO(out))["service_rate"]) == {1, 3}
    assert "given 2 times, and only the last counts" in err and (tmp_path / "a.png").exists()


def test_a_terminal_gets_the_powers_of_ten_and_the_horizon(run, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    _, out, _ = run("--servers", "1", "--service-rate", "0.5", "--horizon", "30")
    assert [line.split()[0] for line in out.splitlines()[:3]] == ["arrivals", "10", "30"]
    assert "grows without limit" in out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--policy algorithm2", "only algorithm1"),
        ("--service erlang:2", "only exponential"),
        ("--regret reward", "in admissions"),
        ("--sampling departures", "fixed and poisson"),
        ("--servers 30 --waiting-room 11", "at most 40"),
        ("--cost 2.0001 --horizon 1e12", "too near μ*"),
        ("--cost 4 --exploration polynomial:0.1 --horizon 1e9", "explores too many"),
        ("--servers 30 --arrival-rate 90 --horizon 1e12", "floating point"),
    ],
)
def test_what_cannot_be_calculated_is_refused(run, flags, cause):
    status, out, err = run("--service-rate", "2", *flags.split())
    assert (status, out) == (2, "")
    assert cause in err
    assert "`simulate`" in err


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"horizon": 0}, "horizon: must be a whole number"),
        ({"service_rate": 1.3}, "equals the threshold"),
        ({"exploration": lambda n: math.nan if n == 5 else 1 + n}, r"f\(5\) is nan"),
        ({"exploration": lambda n: 1 + n / (n != 5)}, "ZeroDivisionError"),
    ],
)
def test_bad_input_names_its_cause(keys, cause):
    with pytest.raises(InputError, match=cause):
        exact_regret(**SMALL | keys)


@pytest.mark.slow
def test_a_users_file_gives_what_our_function_of_that_form_does(tmp_path):
    file = tmp_path / "mine.py"
    for power in (2, 3):  # the file is edited, and read again
        file.write_text(f"def f(n):\n    return 1 + n ** {power}\n")
        ours = exact_regret(**SMALL, exploration=f"one-plus-polynomial:{power}")
        pd.testing.assert_frame_equal(exact_regret(**SMALL, exploration=file), ours)


def test_a_value_does_not_depend_on_what_else_is_asked():
    curve = Curve(servers=2, service_rate=3)
    assert regret_at(curve, [1, 40, 11, 700]).iloc[1].equals(regret_at(curve, [40]).iloc[0])


def test_an_error_above_the_aim_gets_a_note(monkeypatch):
    monkeypatch.setattr(calculation, "COARSEST_STEP", 1.0)
    monkeypatch.setattr(calculation, "TOLERANCE", 0.2)
    with pytest.warns(Note, match="the error is up to"):
        exact_regret(servers=2, service_rate=2, horizon=10)
