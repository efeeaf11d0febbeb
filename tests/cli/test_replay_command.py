import json
import sys
from pathlib import Path

import pandas as pd
import pytest
import typer

from learn_to_admit import replay
from learn_to_admit.cli import app, main
from learn_to_admit.logs.pictures import replay_figure
from learn_to_admit.logs.settings import Settings

ROOT = Path(__file__).parents[2]
DESK = ROOT / "examples" / "help-desk.csv"
PRICED = ["--servers", "3", "--cost", "15", "--reward", "20"]


@pytest.fixture
def run(monkeypatch, capsys):
    """Run a command, and give its exit status, output and errors."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["learn-to-admit", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


def test_the_manual_shows_what_it_prints(run):
    staffing = ["--block-cost", 10, "--server-cost", 20, "--try-servers", "3,4,5"]
    status, out, _ = run("replay", DESK, *PRICED, *staffing)
    assert status == 0 and out in (ROOT / "docs" / "replay.md").read_text("utf-8")
    _, out, _ = run("replay", DESK, *PRICED)
    log = pd.read_csv(DESK, parse_dates=["arrival", "end"])
    hours = (log.end - log.arrival).sum() / pd.Timedelta(hours=1)
    assert out.split("as logged")[1].split()[0] == f"{20 * len(log) - 15 * hours:,.0f}"


def test_a_users_policy_is_replayed_and_drawn(run, tmp_path):
    policy, picture = ROOT / "examples" / "explore_then_commit.py", tmp_path / "new" / "profit.png"
    more = ["--policy", policy, "--option", "trial=20", "--runs", 2, "--plot", picture, "--json"]
    status, out, _ = run("replay", DESK, *PRICED, *more)
    assert status == 0 and len(json.loads(out)["policy"]["profits"]) == 2
    assert picture.read_bytes().startswith(b"\x89PNG")


@pytest.mark.filterwarnings("ignore::learn_to_admit.errors.Note")
def test_the_picture_shows_the_profits():
    result = replay(DESK, servers=3, cost=15, reward=20)
    limits, time = replay_figure(result).axes
    assert list(limits.lines[0].get_ydata()) == [each.profit for each in result.limits[:-1]]
    ends = [line.get_ydata()[-1] for line in time.lines]
    assert ends == pytest.approx([result.logged_profit, result.best_profit])


@pytest.mark.parametrize("name", ["estimate", "replay"])
def test_every_setting_is_a_flag(name):
    command = typer.main.get_command(app).commands[name]
    assert Settings.model_fields.keys() <= {flag.name for flag in command.params}


@pytest.mark.parametrize("name", ["estimate", "replay"])
@pytest.mark.parametrize("again", [["--wait-column=a"] * 2, ["--duration-column", "a"] * 2])
def test_a_repeated_column_is_refused(run, name, again):
    status, out, err = run(name, DESK, *PRICED, *again)
    flag = again[0].split("=")[0]
    assert (status, out, err) == (2, "", f"error: {flag}: takes one value, but was given 2 times\n")


def test_of_another_repeated_flag_the_last_counts(run):
    assert run("replay", DESK, "--cost=2", *PRICED) == run("replay", DESK, *PRICED)


def test_flags_that_may_repeat_still_do(run):
    again = ["--means", "a=served", "--means", "b=blocked", "--json", "--json"]
    assert run("estimate", DESK, "--servers", 3, *again)[0] == 0
