"""The audit's steps on a project of one small figure, with a frozen copy of its own."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from learn_to_admit import InputError, read_table
from learn_to_admit.audit import __main__ as steps
from learn_to_admit.audit.checks import frozen
from learn_to_admit.audit.checks.check import write_checks
from learn_to_admit.audit.checks.formulas import threshold
from learn_to_admit.audit.checks.tables import check_tables
from learn_to_admit.audit.claims.study import Study
from learn_to_admit.experiments.shards import write_shard
from learn_to_admit.experiments.tables import tabulate, to_csv
from learn_to_admit.files import write_text
from learn_to_admit.pipeline.build import Build

ROOT = Path(__file__).parents[2]
TABLE, FROZEN = Path("figures/tables/fig1.csv"), Path("workflow/audit/frozen/fig1.csv")
FIGURE, CLAIMS = Path("workflow/figures/fig1.yaml"), Path("workflow/audit/my-claims.yaml")
FILES = {
    FIGURE: """
format: 1
settings: {runs: 400, horizon: 100}
panels:
  - curves: [{label: fast, service_rate: 2.05}]
  - curves: [{label: slow, service_rate: 1.05}]
""",
    Path("workflow/audit/study.yaml"): """
format: 1
runs_above: 2
runs_below: 3
reach: 1000
words: {less: [0, 1]}
variants: {}
against_rate: ""
against_calculation: []
""",
    CLAIMS: """
format: 1
claims:
  - id: fig1-stops
    source: Nowhere
    claim: Regret <b>falls</b> | always.
    tests: [{measure: growth, curves: [fig1b/slow], at: [[1, 3]], expect: less}]
""",
}


def built(**config):
    build = Build(Path.cwd(), config)
    for batch in build.experiment("fig1").batches():
        (path,) = build.shard_paths(batch)
        write_shard(path, batch, range(batch.runs))
    write_text(TABLE, to_csv(tabulate(build.experiment("fig1"), build.shard_paths)))
    return build


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for path, text in FILES.items():
            write_text(path, text)
        for page in (ROOT / "workflow/audit").glob("page.*"):
            shutil.copy(page, "workflow/audit")
        frozen.freeze(built())
    return folder


@pytest.fixture
def build(original, tmp_path, monkeypatch):
    shutil.copytree(original, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("learn_to_admit.pipeline.steps.workflow_root", lambda: tmp_path)
    return Build(tmp_path, {})


def failures(build):
    return [f"{check.check}: {check.case}" for check in check_tables(build) if not check.passed]


def edit(path, factor, column="mean"):
    table = read_table(path)
    table.loc[(table["series"] == "slow") & (table["arrivals"] == 50), column] *= factor
    write_text(path, to_csv(table))


def replace(path, old, new):
    write_text(path, path.read_text("utf-8").replace(old, new))


def publish():
    write_checks(Path("code.csv"), "code", [next(threshold())])
    steps.main("check_tables", "{}", "tables.csv")
    steps.main("true_means", "{}", "0", "1", "1", "means.npz")
    steps.main("draw", "{}", "fig1", "means.npz")
    steps.main("publish", "{}", "code.csv", "tables.csv", "means.npz")
    return Path("figures/audit/README.md").read_text("utf-8")


def test_the_same_settings_are_compared_exactly(build):
    assert {(check.passed, check.tolerance) for check in check_tables(build)} == {(True, 0)}


@pytest.mark.parametrize(
    "config", [{"seed": 2}, {"runs": 10, "seed": 3}, {"runs": 4000}, {"horizon": 37, "seed": 4}]
)
def test_an_honest_rebuild_passes(build, config):
    checks = list(check_tables(built(**config)))
    assert all(check.passed for check in checks)
    assert 0 < sum(check.false_alarm for check in checks) < 1e-3


def test_another_platform_is_compared_statistically(build, monkeypatch):
    monkeypatch.setattr(frozen, "this_platform", lambda: {"system": "another"})
    checks = list(check_tables(build))
    assert all(check.passed for check in checks)
    assert any(check.false_alarm for check in checks)


@pytest.mark.parametrize("config", [{}, {"seed": 2}])
def test_the_least_edit_of_a_table_is_named(build, config):
    build = built(**config)
    edit(TABLE, 1 + 1e-9)
    assert "fig1b, slow, n = 50: mean is" in failures(build)[0]


def test_an_edit_of_the_frozen_copy_is_caught(build):
    edit(FROZEN, 1 + 1e-9)
    assert "fig1b, slow, n = 50" in failures(build)[-1]
    assert failures(built(seed=2)) == ["the frozen copy: fig1.csv was edited after it was frozen"]


@pytest.mark.parametrize(("column", "check"), [("mean", "means agree"), ("median", "half the")])
def test_a_wrong_frozen_number_is_named_at_another_seed(build, column, check):
    edit(TABLE, 2, column)
    frozen.freeze(build)
    (failure,) = failures(built(seed=2))
    assert failure.startswith(check)
    assert "fig1b, slow, n = 50" in failure


def test_a_changed_parameter_is_named_at_another_seed(build):
    replace(FIGURE, "1.05", "1.051")
    (failure,) = failures(built(seed=2))
    assert "service_rate is 1.051, not 1.05" in failure


@pytest.mark.parametrize("path", [TABLE, FROZEN, FROZEN.with_name("manifest.json")])
@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_text("[1]")])
def test_a_lost_or_spoilt_file_is_a_failure_and_no_crash(build, path, spoil):
    spoil(path)
    assert failures(build)
    assert str(Path.cwd()) not in json.dumps(failures(build))


def test_a_claim_that_fails_does_not_fail_the_audit(build, capsys):
    page = publish()
    steps.main("conclude", "passed.txt")
    assert Path("passed.txt").exists()
    assert pd.read_csv("figures/audit/claims.csv")["verdict"].tolist() == ["not reproduced"]

    html = Path("figures/audit/index.html").read_text("utf-8")
    assert "Regret &lt;b&gt;falls&lt;/b&gt; | always." in html
    assert 'id="fig1-stops"' in html
    assert html.count("<img") == html.count('<img src="data:image/png') == 1

    capsys.readouterr()
    steps.main("claim", "fig1-stops")
    assert capsys.readouterr().out in page


def test_a_failed_check_fails_the_audit_and_the_page_says_why(build):
    edit(TABLE, 1.01)
    page = publish()
    with pytest.raises(SystemExit, match="fig1b, slow, n = 50"):
        steps.main("conclude", "passed.txt")
    assert not Path("passed.txt").exists()
    assert "fig1b, slow, n = 50" in page.partition("## Verdicts")[0]


def test_a_figure_with_no_curve_against_arrivals_stops_nothing(build):
    sweep = "format: 1\npanels: [{plot: service-rate, curves: [{service_rate: [1, 2]}]}]"
    write_text(FIGURE.with_stem("sweep"), sweep)
    steps.main("true_means", "{}", "0", "1", "1", "means.npz")
    steps.main("draw", "{}", "sweep", "means.npz")
    assert Path("figures/audit/sweep.png").exists()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("fig1b/slow", "fig1b/slov", "did you mean 'fig1b/slow'"),
        ("growth", "grows", "unknown measure"),
        ("less", "fewer", "unknown word"),
        (", expect: less", "", "needs a test that expects"),
        ("[1, 3]", "3", "takes 2 powers"),
        ("[1, 3]", "[3, 1]", "must rise"),
        ("[1, 3]", "[1, 19]", "a simulation ends"),
        ("source:", "verdict:", "unknown key"),
        ("format: 1", "format: [", "is not valid YAML"),
    ],
)
def test_a_faulty_claim_is_refused(build, old, new, message):
    replace(CLAIMS, old, new)
    with pytest.raises(InputError, match=f"my-claims.yaml: .*{message}"):
        Study(build)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["claim", "fig1-stop"], "did you mean"),
        (["claim", "fig1-stops", "runs=many"], "whole number"),
        (["claim"], "claim ID"),
        ([], "claim ID"),
    ],
)
def test_a_faulty_command_is_refused(build, arguments, message):
    with pytest.raises(SystemExit, match=message):
        steps.main(*arguments)
