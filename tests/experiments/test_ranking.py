import io
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from support import STANDARD_ERRORS

from learn_to_admit import InputError, compare, rank
from learn_to_admit.cli.rank import rank as rank_command
from learn_to_admit.experiments import ranking, suite
from learn_to_admit.experiments.ranking import judged, standings
from learn_to_admit.plotting.latex import to_latex
from learn_to_admit.plotting.ranking import Block, blocks

SMALL = {"runs": 30, "horizon": 200, "jobs": 1}
NEVER = """from learn_to_admit import Policy

class Never(Policy):
    def __init__(self, system):
        if system.servers > 2:
            raise ValueError("too many servers")
        self.chance = 0.0

    def admit_probability(self, occupancy, arrival):
        return self.chance
"""


@pytest.fixture
def two_of_ours(monkeypatch):
    """Fewer to compile."""
    monkeypatch.setattr(ranking, "SHIPPED", ("algorithm1", "likelihood-ratio"))


def test_the_suite_of_this_version_never_changes():
    rates = [keys["service_rate"] for keys in suite.our_suite().cases.values()]
    systems = [tuple(dict(system).values()) for system in suite.SYSTEMS.values()]
    assert suite.VERSION == 1
    assert systems == [(1, 0, 1, 1, 1), (2, 3, 2, 1, 1), (20, 0, 20, 1, 1), (20, 10, 20, 1, 1)]
    assert rates[:8] == [0.5, 0.9, 1.1, 2, 0.7103, 1.2786, 1.5627, 2.8413]
    assert rates[8:] == [0.5, 0.9, 1.1, 2, 0.553, 0.9955, 1.2167, 2.2121]


def test_one_of_equal_policies_is_seldom_called_worse_and_a_worse_one_always():
    generator, trials = np.random.default_rng(1), 150
    verdicts = []
    for _ in range(trials):
        shared = generator.exponential(100, 50)  # far more noise than any gap, unless paired
        regrets = {name: shared + generator.normal(size=50) for name in "abcd"}
        verdicts.append(judged(regrets | {"e": regrets["a"] + 2})["verdict"])
    worse = (pd.DataFrame(verdicts) == "worse").mean()
    assert worse["a"] <= 0.05 + STANDARD_ERRORS * (0.05 * 0.95 / trials) ** 0.5
    assert worse["e"] == 1


def test_a_policy_whose_error_is_unreliable_decides_no_verdict():
    noise = np.random.default_rng(1).normal(size=(4, 50))
    regrets = dict(zip("abcd", noise + np.array([[5], [60], [90], [200]]), strict=True))
    verdicts = judged(regrets | {"admit all": np.zeros(50)}, doubtful="ad")["verdict"].tolist()
    assert verdicts == ["cannot tell", "cannot tell", "worse", "cannot tell", "baseline"]


def test_standings_give_both_sides_and_the_worst_case_and_set_a_partial_entrant_apart():
    table = pd.DataFrame(
        [
            ("a", "small", 0.5, "worse", 0.9),
            ("a", "large", 2.0, "best", 0.1),
            ("b", "small", 0.5, "cannot tell", 0.2),
            ("b", "large", 2.0, "worse", 0.4),
            ("c", "small", 0.5, "best", 0.1),
            ("c", "large", 2.0, "refused", np.nan),
        ],
        columns=["policy", "system", "rate_ratio", "verdict", "share"],
    ).assign(mean=1.0, sem=0.1, **dict(suite.SYSTEMS["small"]))
    table.attrs["share_sem"] = dict.fromkeys("abc", 0.1)
    found = standings(table).loc["b"]
    assert found[["share", "below", "above", "worst"]].tolist() == pytest.approx(
        [0.3, 0.2, 0.4, 0.4]
    )
    *_, apart, overall = blocks(table)
    assert [[row[0] for row in block.rows] for block in (apart, overall)] == [["c"], ["b", "a"]]
    assert overall.rows[0][-1] == "large, μ = 2μ*"


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::learn_to_admit.errors.Note")
def test_doing_nothing_comes_after_every_learner(tmp_path):
    (tmp_path / "always.py").write_text(NEVER.replace("> 2", "> 99").replace("0.0", "1.0"))
    table = rank(tmp_path / "always.py", runs=30, horizon=3000)
    found = standings(table)
    assert set(found.index[-3:]) == {"always.py", "admit all", "admit none"}
    assert found.loc[["admit all", "admit none"], "share"].tolist() == [0.5, 0.5]
    assert abs(found["share"]["always.py"] - 0.5) < STANDARD_ERRORS * found["sem"]["always.py"]
    released = "suite system rate_ratio policy mean sem verdict times_best servers waiting_room "
    released += "arrival_rate cost reward service_rate runs horizon seed"
    assert list(table) == [*released.split(), "share"]


SUITE = """format: 1
settings: {runs: 40, horizon: 300}
defaults: {servers: 1, arrival_rate: 1, cost: 1}
panels:
  - curves:
      - {label: desk, service_rate: [2, 0.5]}
      - {service: deterministic, regret: reward, service_rate: [0.5, 2]}
"""


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::learn_to_admit.errors.Note")
def test_a_users_suite_is_ranked_with_a_standard_error_that_holds(tmp_path, monkeypatch):
    monkeypatch.setattr(ranking, "SHIPPED", ("algorithm1",))
    (tmp_path / "mine.yaml").write_text(SUITE)
    tables = [rank(suite=tmp_path / "mine.yaml", seed=seed, jobs=1) for seed in range(30)]
    ours = tables[0].query("policy == 'algorithm1'")
    assert ours["system"].tolist() == ["desk", "desk", "system 2", "system 2"]
    assert (set(ours["suite"]), set(ours["runs"]), set(ours["horizon"])) == (
        {"mine.yaml"},
        {40},
        {300},
    )
    # One server that admits all takes a share μ/(λ + μ) of the jobs, and the first for certain.
    assert (ours["mean"] / ours["share"]).iloc[1] == pytest.approx(299 * 2 / 3 + 1)
    scores = pd.DataFrame([standings(table).loc["algorithm1"] for table in tables])
    ratio = scores["share"].std() / np.sqrt((scores["sem"] ** 2).mean())
    assert abs(ratio - 1) < STANDARD_ERRORS / np.sqrt(2 * 29)


def test_a_suite_says_what_it_ignores_and_whom_it_favours(tmp_path):
    file = tmp_path / "mine.yaml"
    file.write_text(SUITE.replace("[2, 0.5]", "[2, 3], policy: thompson"))
    with pytest.warns(UserWarning) as notes:
        suite.read_suite(file)
    assert "unused: policy" in str(notes[0].message)
    assert "favours admitting all: its cases above μ* are 3 of 4" in str(notes[1].message)
    file.write_text(SUITE.replace("[0.5, 2]", "1"))
    with pytest.raises(InputError, match=r"mine\.yaml: equals the threshold"):
        suite.read_suite(file)


def wide_table():
    names = ["ε-greedy", "Λάμδα ß é č 中 ο", "w" * 60, '"<a>" ^~`--']
    rows = [[name, *["1,234,567.8 ± 1,234.5 *"] * 7] for name in names]
    return to_latex("μ* ± σ", [Block("λ = 1", ["policy", *"abcdefg"], rows)])


def test_latex_is_plain_ascii_with_its_numbers_aligned():
    text = wide_table()
    assert text.isascii() and r"$\varepsilon$-greedy" in text and "(U+4E2D)" in text
    assert text.count(r"r@{\,$\pm$\,}l") == 7 and text.count("1,234,567.8 & 1,234.5") == 28


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_fits_the_page(tmp_path):
    document = rf"\documentclass{{article}}\begin{{document}}{wide_table()}\end{{document}}"
    (tmp_path / "a.tex").write_text(document)
    line = ["pdflatex", "-interaction=nonstopmode", "a.tex"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::learn_to_admit.errors.Note")
def test_a_users_policy_is_ranked_and_only_its_edits_are_simulated_again(tmp_path, two_of_ours):
    file = tmp_path / "never.py"
    file.write_text(NEVER)
    with pytest.warns(UserWarning, match="runs in only 8 of the cases.*too many servers"):
        table = rank(file, out=tmp_path, **SMALL).set_index(["system", "rate_ratio", "policy"])
    assert table.loc[("small", 0.5, "never.py"), ["mean", "verdict"]].tolist() == [0, "best"]
    assert table.loc[("large", 0.5, "never.py"), "verdict"] == "refused"
    # One server that admits all takes a share μ/(λ + μ) of the jobs, and the first for certain.
    lost = table.loc[("small", 2, "never.py")]
    assert abs(lost["mean"] - 200 * 2 / 3) < 1 + STANDARD_ERRORS * lost["sem"]
    assert lost["verdict"] == "worse"
    keys = suite.our_suite().cases["large", 1.1]
    pair = compare("algorithm1", "likelihood-ratio", **keys, **SMALL)[["mean_a", "mean_b"]]
    ours = table.loc[[("large", 1.1, name) for name in ranking.SHIPPED]]
    assert ours["mean"].tolist() == pytest.approx(pair.iloc[0].tolist())

    def kept():
        return {(path, path.stat().st_mtime_ns) for path in tmp_path.rglob("*.npz")}

    before = kept()
    file.write_text(NEVER.replace("chance = 0.0", "chance = 1.0"))
    edited = rank(file, out=tmp_path, **SMALL).query("policy == 'never.py' and system == 'small'")
    assert edited["mean"].iloc[0] > 50 and edited["mean"].iloc[-1] == 0
    assert [path.parent.name[:5] for path, _ in kept() - before] == ["never"] * 8


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::learn_to_admit.errors.Note")
def test_names_stay_text_and_apart(tmp_path, two_of_ours, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = ["=a_b&c%$x$.py", "[one]/same.py", "two/same.py"]
    for name in files:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(NEVER)

    def printed(**form):
        rank_command(files, runs="30", horizon="10", jobs=1, **form)
        return capsys.readouterr().out

    names = pd.read_csv(io.StringIO(printed(csv=True)))["policy"].unique().tolist()
    assert names[:3] == ["'" + files[0], *files[1:]]
    rows = [line for line in printed(latex=True).splitlines() if " & " in line]
    names = {row.split(" & ")[0].removeprefix("\\raggedright ") for row in rows}
    assert {r"=a\_b\&c\%\$x\$.py", "{[}one]/same.py"} < names


@pytest.mark.parametrize(
    ("policies", "keys", "reason"),
    [
        (["thompsen"], {}, "did you mean 'thompson'"),
        ([{"policy": "thompson", "servers": 3}], {}, "servers: a policy may set only"),
        ([{"policy": "guaranteed", "options": {"margin": -1}}], {}, "margin"),
        ([{"policy": "thompson", "label": "algorithm1"}], {}, "two different policies"),
        ([{"policy": "thompson", "label": "admit all"}], {}, "two different policies"),
        ([], {"runs": 10}, "at least 30"),
    ],
)
def test_what_cannot_be_ranked_is_refused_at_once(policies, keys, reason):
    with pytest.raises(InputError, match=reason):
        rank(*policies, **keys)
