import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from learn_to_admit import estimate
from learn_to_admit.cli import main
from learn_to_admit.logs.pictures import estimate_figure

SAMPLE = Path(__file__).parents[2] / "examples" / "simulated-log.csv"
QUEUE = ["--servers", "2", "--waiting-room", "2"]


@pytest.fixture
def run(monkeypatch, capsys):
    """Run the command, and give its exit status, output and errors."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["learn-to-admit", "estimate", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("cost", "verdict"), [(0.5, "admit"), (1.6, "not enough evidence yet"), (4, "block")]
)
def test_it_prints_the_rate_and_the_verdict(run, cost, verdict):
    status, out, err = run(SAMPLE, *QUEUE, "--cost", cost, "--reward", 1)
    result = estimate(SAMPLE, servers=2, waiting_room=2, cost=cost, reward=1)
    assert (status, err) == (0, "")
    assert f"service_rate: {result.service_rate:.6g} per hour" in out
    assert f"verdict: {verdict}" in out and f"best_limit: {result.best_limit} " in out


def test_one_recommendation_comes_first(run):
    desk, prices = SAMPLE.with_name("help-desk.csv"), ["--cost", 15, "--reward", 20]
    facts = json.loads(run(desk, "--servers", 3, *prices, "--json")[1])
    assert facts["model_advice"]["best_limit"] != facts["best_limit"]
    first, *rest = run(desk, "--servers", 3, *prices)[1].splitlines()
    assert first == f"Admit a job only while fewer than {facts['best_limit']} are in the system."
    assert re.findall(r"limit:? (\d+)", " ".join(rest)) == [str(facts["best_limit"])]


def test_the_manual_shows_what_it_prints(run):
    _, out, _ = run(SAMPLE, *QUEUE, "--cost", 1.3, "--reward", 1)
    assert out in (SAMPLE.parents[1] / "docs" / "logs.md").read_text("utf-8")


def test_the_sample_shows_the_rates_that_it_was_simulated_with(run):
    facts = json.loads(run(SAMPLE, *QUEUE, "--json", "--time-unit", "day")[1])
    assert facts["interval"][0] < 2 * 24 < facts["interval"][1]
    assert facts["arrival_rate"] == pytest.approx(3 * 24, rel=4 / facts["arrivals"] ** 0.5)
    assert (facts["verdict"], facts["misfit"]) == (None, False)


@pytest.mark.parametrize(("found", "rate", "word"), [(0, "Infinity", "infinite"), (1, 0, "0")])
def test_an_extreme_estimate_is_explained_in_strict_json_and_drawn(
    run, tmp_path, found, rate, word
):
    log, picture = tmp_path / "log.csv", tmp_path / "new" / "rate.PNG"
    log.write_text(f"t,n,ok\n0,0,1\n1,{found},0\n")
    columns = ["--time-column", "t", "--occupancy-column", "n", "--admitted-column", "ok"]
    status, out, err = run(log, *QUEUE, *columns, "--json", "--plot", picture)
    facts = json.loads(out, parse_constant=pytest.fail)
    assert (status, facts["service_rate"]) == (0, rate)
    assert err == f"note: {facts['notes'][0]}\n" and f"estimate is {word}" in err
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_the_plot_ends_at_the_estimate_and_marks_the_threshold():
    result = estimate(SAMPLE, servers=2, waiting_room=2, cost=3, reward=1)
    axes = estimate_figure(result).axes[0]
    ends = [line.get_ydata()[-1] for line in axes.lines]
    assert ends == pytest.approx([result.service_rate, result.threshold])
    assert axes.get_ylim()[1] > max(ends)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["none.csv", *QUEUE], "none.csv: No such file"),
        ([SAMPLE, "--servers", "2"], "--waiting-room 0"),
        ([SAMPLE, "--servers", "two"], "--servers: must be a whole number"),
        ([SAMPLE, *QUEUE, "--reward", "1"], "--cost: is required"),
        ([SAMPLE, *QUEUE, "--date-order", "us"], "--date-order: should be 'dmy'"),
        ([SAMPLE, *QUEUE, "--plot", "rate.doc"], "--plot: must name a .png"),
    ],
)
def test_bad_input_ends_in_one_line(run, arguments, message):
    status, out, err = run(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


def test_a_small_log_loads_no_heavy_library():
    code = (
        "import sys; from learn_to_admit import estimate\n"
        "estimate(sys.argv[1], servers=2, waiting_room=2)\n"
        "assert not {'numba', 'pandas', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, SAMPLE], check=True)
