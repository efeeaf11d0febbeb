"""The article, set from the committed tables and from altered copies of them."""

import json
import shutil

import pandas as pd
import pytest
import typst
from support import ROOT

from learn_to_admit.article import typesetting
from learn_to_admit.article.plan import AUDIT_FILES, FIGURES
from learn_to_admit.audit.report.files import FOLDER
from learn_to_admit.errors import InputError
from learn_to_admit.experiments.description import BuiltFigure
from learn_to_admit.pipeline.build import Build
from learn_to_admit.pipeline.plan import published_table

pytestmark = pytest.mark.slow

BUILD = Build(ROOT, {})
FILES = [*BUILD.files_in("article").values(), *(ROOT / FOLDER / name for name in AUDIT_FILES)]
TABLES = [ROOT / published_table(key) for key in FIGURES]


def gather(folder, tables=TABLES, settings=()):
    figures = {
        table.stem: BuiltFigure(BUILD.description(key), table)
        for key, table in zip(FIGURES, tables, strict=True)
    }
    typesetting.gather(FILES, figures, list(settings), folder)


@pytest.fixture(scope="module")
def standard(tmp_path_factory):
    folder = tmp_path_factory.mktemp("standard")
    gather(folder)
    return folder


@pytest.fixture
def folder(standard, tmp_path):
    return shutil.copytree(standard, tmp_path / "copy")


@pytest.fixture
def undrawn(standard, monkeypatch):
    """Drawing is most of the time, so tests of the words take the standard pictures."""
    monkeypatch.setattr(typesetting, "draw", lambda *arguments, **keywords: None)
    monkeypatch.setattr(typesetting, "save", lambda _, to: shutil.copy(standard / to.name, to))


def paragraphs(folder):
    def words(content):
        if isinstance(content, list):
            return "".join(map(words, content))
        if not isinstance(content, dict):
            return ""
        if content.get("func") == "space":
            return " "
        if isinstance(content.get("text"), str):
            return content["text"]
        return words(list(content.values()))

    found = typst.query(str(folder / typesetting.MAIN), "selector(par).or(list)")
    return [" ".join(words(body).split()) for body in json.loads(found)]


def change(path, where, **cells):
    table = pd.read_csv(path, dtype=str)
    rows = table.eval(where)
    assert rows.any()
    table.loc[rows, list(cells)] = list(cells.values())
    table.to_csv(path, index=False)


def test_the_same_inputs_give_the_same_bytes(standard, tmp_path):
    gather(tmp_path)
    again = typesetting.typeset(tmp_path)
    assert again == typesetting.typeset(standard)
    assert b"CreationDate" not in again and b"CreateDate" not in again


def test_the_standard_article_has_its_commentary_and_no_notice(standard):
    text = " ".join(paragraphs(standard))
    assert text.count("We find") == 7
    assert "reduced build" not in text and "other settings" not in text


def test_a_number_in_the_text_follows_its_table(folder):
    change(folder / "exact.csv", "curve == 'fig3b/Algorithm 1'", exact="4321")
    assert "and below it 4,320 and" in " ".join(paragraphs(folder))


@pytest.mark.parametrize(
    ("claim", "column"),
    [("fig3-above", "verdict"), ("fig5-flat", "true_verdict"), ("corollary1", "verdict")],
)
def test_a_verdict_that_moves_fails_the_build(folder, claim, column):
    change(folder / "claims.csv", f"id == '{claim}'", **{column: "inconclusive"})
    with pytest.raises(InputError, match=f"{claim} is .*inconclusive.*the text was written for"):
        typesetting.typeset(folder)


def test_a_comparison_that_turns_round_fails_the_build(folder):
    change(folder / "exact.csv", "curve == 'fig2b/μ = 0.75'", exact="1")
    with pytest.raises(InputError, match=r"(?s)no longer bear these words out.*figures\.typ"):
        typesetting.typeset(folder)


def test_the_abstract_owns_to_the_verdicts_that_another_choice_spared(folder):
    change(folder / "claims.csv", "kind == 'figure'", at_our_settings="partly")
    spared = pd.read_csv(folder / "claims.csv").query("kind == 'figure' and verdict != 'partly'")
    assert f"Of those last, {len(spared)} fall short" in " ".join(paragraphs(folder)[:4])


def test_every_verdict_on_a_plot_is_guarded_where_it_is_discussed():
    claims = pd.read_csv(ROOT / "figures/audit/claims.csv").query("kind == 'figure'")
    text = (ROOT / "workflow/article/figures.typ").read_text("utf-8")
    assert [name for name in claims["id"] if f"{name}: " not in text] == ["fig7-caption"]


def test_at_another_seed_the_sentence_changes_with_the_verdict(undrawn, tmp_path):
    gather(tmp_path, settings=["seed=7"])
    change(tmp_path / "claims.csv", "id == 'fig3-above'", verdict="partly")
    text = " ".join(paragraphs(tmp_path))
    assert "This build has other settings." in text
    assert "less regret than Algorithm 2. Verdict: partly; in the true mean, reproduced." in text
    assert "We find" not in text


def test_a_reduced_build_says_so_first_and_interprets_nothing(undrawn, tmp_path):
    tables = [tmp_path / path.name for path in TABLES]
    for full, small in zip(TABLES, tables, strict=True):
        table = pd.read_csv(full).query("arrivals <= 1000")
        table.assign(runs=40, horizon=1000).to_csv(small, index=False)
    gather(tmp_path, tables)
    change(tmp_path / "claims.csv", "id == id", verdict="inconclusive", true_verdict="inconclusive")
    for name in ("exact", "limits", "evidence", "sensitivity"):
        pd.read_csv(tmp_path / f"{name}.csv")[:0].to_csv(tmp_path / f"{name}.csv", index=False)

    found = paragraphs(tmp_path)
    opening = " ".join(found[:4])
    assert "This is a reduced build. It has 40 runs a curve, of 1,000 arrivals" in opening
    assert "in this build, 0 reproduced" in opening
    text = " ".join(found)
    assert "Verdict: inconclusive" in text
    assert [
        words for words in ("We find", "does learn", "stands,", "It loses") if words in text
    ] == []


def test_numbers_are_written_as_a_reader_expects(folder):
    cases = {
        "num(1234.5)": "1,230",
        "num(0.004491)": "0.00449",
        "num(-2.5)": "−2.50",
        "num(99.96)": "100.0",
        "count(2500)": "2,500",
        "percent(0.82)": "82%",
        "percent(0.0042)": "0.4%",
        "with-error(292.96, 11.49)": "293 ± 11",
        "with-error(4.08, 0.46)": "4.1 ± 0.5",
        "with-error(1566.87, 652.9)": "1,600 ± 700",
    }
    lines = ['#import "data.typ": *', *(f"#par[#{call}]" for call in cases)]
    (folder / typesetting.MAIN).write_text("\n".join(lines), "utf-8")
    assert paragraphs(folder) == list(cases.values())
