"""The audit's steps on a project of one small figure, with a frozen copy of its own."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from learn_to_admit import InputError, read_table
from learn_to_admit.audit import coverage, steps
from learn_to_admit.audit.__main__ import main
from learn_to_admit.audit.claims import exact_values
from learn_to_admit.audit.claims.study import Study
from learn_to_admit.audit.report.files import FILES as REPORT_FILES
from learn_to_admit.audit.report.files import FOLDER, PAGE, PUBLISHED
from learn_to_admit.audit.report.writing import write_report
from learn_to_admit.cli import app
from learn_to_admit.experiments.description import BuiltFigure
from learn_to_admit.experiments.store import DeclaredRuns, kept_shard
from learn_to_admit.experiments.tables import tabulate, to_csv
from learn_to_admit.files import write_text
from learn_to_admit.pipeline.build import Build
from learn_to_admit.selfcheck import frozen, tables
from learn_to_admit.selfcheck.check import write_checks
from learn_to_admit.selfcheck.formulas import threshold

ROOT = Path(__file__).parents[2]
TABLE, FROZEN = Path("figures/tables/fig1.csv"), Path("workflow/audit/frozen/fig1.csv")
FIGURE, CLAIMS = Path("workflow/figures/fig1.yaml"), Path("workflow/audit/my-claims.yaml")
EXACT = Path("results/audit/exact.csv")
RELEASED_COLUMNS = {
    "claims": "id,source,claim,verdict,curves,measured,effect,low,high,accepted_low,accepted_high,"
    "horizon,runs,asymptotic,left_open,format",
    "evidence": "id,curves,measured,effect,low,high,accepted_low,accepted_high,horizon,runs,"
    "outcome,doubt,format",
    "limits": "curve,kappa,arrivals,simulated,log10_limit,log10_halfway,format",
    "true-means": "curve,service_rate,arrivals,mean,sem,runs,seed,estimator,format",
}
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
reach: 1000
farthest_runs: 1
stepped_share: 1
words: {less: [0, 1]}
variants: {}
choices:
  the rate:
    slower: {curves: {fig1b/slow: {service_rate: 0.3}}}
""",
    CLAIMS: """
format: 1
claims:
  - id: fig1-stops
    source: Nowhere
    claim: Regret <b>falls</b> | always.
    headline: regret falls
    tests: [{measure: growth, curves: [fig1b/slow], at: [[1, 3]], expect: less}]
""",
}


def simulate(batches):
    for batch in batches:
        kept_shard(batch, range(batch.runs), Path(), 1, lambda runs: None)


def built(**config):
    build = Build(Path.cwd(), config)
    simulate(build.batches("fig1"))
    write_text(TABLE, to_csv(tabulate(build.experiment("fig1"), build.shard_paths)))
    return build


def figures(build):
    return {"fig1": BuiltFigure(build.description("fig1"), TABLE)}


def runs(build, batches):
    return DeclaredRuns(path for batch in batches for path in build.shard_paths(batch))


def freeze(build):
    frozen.freeze(figures(build), FROZEN.parent)


def check_tables(build):
    shards = runs(build, build.batches("fig1"))
    return tables.check_tables(figures(build), shards, build.files_in("audit/frozen"))


def calculate(study):
    requests = exact_values.to_json(study.requests(study.claims, figures=True))
    write_text(EXACT, exact_values.calculate(exact_values.from_json(requests)).to_csv(index=False))


def conclude():
    checks = Path(FOLDER, "checks.csv")
    passed = Path(steps.conclude.digest(checks=checks), "passed.txt")
    steps.conclude(checks=checks, output=[passed])
    return passed


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for path, text in FILES.items():
            write_text(path, text)
        for page in ("page.md", "page.html", "evidence.md"):
            shutil.copy(ROOT / "workflow/audit" / page, "workflow/audit")
        freeze(built())
        calculate(Study.of(Build(folder, {})))
    return folder


@pytest.fixture
def build(original, tmp_path, monkeypatch):
    shutil.copytree(original, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("learn_to_admit.audit.report.terminal.workflow_root", lambda: tmp_path)
    return Build(tmp_path, {})


def failures(build):
    return [f"{check.check}: {check.case}" for check in check_tables(build) if not check.passed]


def edit(path, factor, column="mean"):
    table = read_table(path)
    table.loc[(table["series"] == "slow") & (table["arrivals"] == 50), column] *= factor
    write_text(path, to_csv(table))


def replace(path, old, new):
    write_text(path, path.read_text("utf-8").replace(old, new))


def publish(**config):
    build = Build(Path.cwd(), config)
    study, checks = Study.of(build), [Path("code.csv"), Path("tables.csv")]
    simulate(batches := study.batches(study.claims))
    write_checks(checks[0], "code", [next(threshold())])
    write_checks(checks[1], "tables", check_tables(build))
    if not EXACT.exists():
        calculate(study)
    output = {name: Path(FOLDER, name) for name in REPORT_FILES}
    write_report(study, {"fig1": TABLE}, runs(build, batches), checks, [EXACT], output)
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


def test_equal_tables_give_the_same_checks_on_any_platform(build, monkeypatch):
    here = list(check_tables(build))
    monkeypatch.setattr(frozen, "this_platform", lambda: {"system": "another"})
    assert list(check_tables(build)) == here


def test_another_platform_is_compared_statistically(build, monkeypatch):
    edit(TABLE, 1 + 1e-9)
    freeze(build)
    build = built()
    assert failures(build)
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
    freeze(build)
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
    header = "figure,panel,series,seeds,reference,covered,plain_covered,first_seed_mean"
    probe = coverage.probe(build.batches("fig1")[0].curve, 100)
    row = f"fig1,a,fast,200,11.3,0.94,0.31,11,exact,100,{probe}"
    write_text(CLAIMS.with_name("coverage.csv"), f"{header},reference_is,horizon,probe\n{row}\n")
    page = publish()
    assert conclude().exists()
    assert {path.as_posix() for path in Path(PAGE).parent.iterdir()} == set(PUBLISHED)
    assert pd.read_csv("figures/audit/claims.csv")["verdict"].tolist() == ["not reproduced"]
    assert "**Does not hold:** [regret falls]" in page
    assert "| Figure 1a, fast | 11.3, exact | 200 | 94% | 31% |" in page
    assert "out of date" not in page
    tried = pd.read_csv("figures/audit/sensitivity.csv")
    assert tried[["choice", "value", "overturns"]].values.tolist() == [
        ["the rate", "slower", False]
    ]

    html = Path("figures/audit/index.html").read_text("utf-8")
    assert "Regret &lt;b&gt;falls&lt;/b&gt; | always." in html
    assert 'id="fig1-stops"' in html
    assert html.count("<img") == html.count('<img src="data:image/png') == 3
    for name, columns in RELEASED_COLUMNS.items():
        assert Path(f"figures/audit/{name}.csv").read_text("utf-8").startswith(columns)

    capsys.readouterr()
    main("claim", "fig1-stops")
    printed = capsys.readouterr().out
    assert "not reproduced" in printed
    assert printed in Path("figures/audit/evidence.md").read_text("utf-8")
    assert CliRunner().invoke(app, ["audit", "fig1-stops"]).stdout == printed
    assert "fig1-stops" in CliRunner().invoke(app, ["audit"]).stdout


def test_a_failed_check_fails_the_audit_and_the_page_says_why(build):
    edit(TABLE, 1.01)
    page = publish()
    with pytest.raises(InputError, match="fig1b, slow, n = 50"):
        conclude()
    assert not any(Path().glob("*/*passed*"))
    assert "fig1b, slow, n = 50" in page.partition("verdicts.png")[0]


@pytest.mark.slow
def test_a_table_far_from_its_exact_values_fails_the_audit_though_it_was_frozen(build):
    build = built(runs=1000)
    assert "all 2 checks pass" in publish(runs=1000).partition("their exact values?")[2][:100]
    edit(TABLE, 1.25, "true_mean")
    freeze(build)
    publish(runs=1000)
    with pytest.raises(InputError, match="exact value: fig1b/slow, n = 50"):
        conclude()
    compared = pd.read_csv("figures/audit/exact.csv")
    assert compared.loc[compared["z"].idxmax(), ["curve", "arrivals"]].tolist() == [
        "fig1b/slow",
        50,
    ]


def test_coverage_is_withheld_once_the_estimator_behaves_otherwise(build, monkeypatch):
    study, path = Study.of(build), CLAIMS.with_name("coverage.csv")
    probe = coverage.probe(study.named["fig1a/fast"].curve, 100)
    write_text(path, f"figure,panel,series,horizon,probe\nfig1,a,fast,100,{probe:.9g}\n")
    study = Study.of(build)
    assert coverage.current_rows(study)["fig1a/fast"]
    monkeypatch.setattr("learn_to_admit.simulation.plan.COMPANIONS", 3)
    assert coverage.current_rows(study) == {"fig1a/fast": None}
    assert "is out of date" in publish().partition("verdicts.png")[0]


@pytest.mark.slow
def test_figures_with_nothing_to_calculate_are_audited_all_the_same(build):
    replace(FIGURE, "service_rate", "policy: thompson, service_rate")
    freeze(built())
    shutil.rmtree("results/audit")
    assert "No curve of these figures can be held against exact values" in publish()


def test_a_figure_with_no_curve_against_arrivals_stops_nothing(build):
    sweep = "format: 1\npanels: [{plot: service-rate, curves: [{service_rate: [1, 2]}]}]"
    write_text(FIGURE.with_stem("sweep"), sweep)
    assert [*Study.of(Build(Path.cwd(), {})).named] == ["fig1a/fast", "fig1b/slow"]


def test_a_claim_in_the_released_form_is_read(build):
    replace(CLAIMS, "headline: regret falls", "picture: rates")
    assert Study.of(build).claims["fig1-stops"].kind == "extension"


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
        Study.of(build)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["claim", "fig1-stop"], "did you mean"),
        (["claim", "fig1-stops", "runs=many"], "whole number"),
        (["claim", "fig1-stops", "estimator=plain"], "needs both estimators"),
        (["claim"], "claim ID"),
        ([], "claim ID"),
    ],
)
def test_a_faulty_command_is_refused(build, arguments, message):
    with pytest.raises(SystemExit, match=message):
        main(*arguments)
