"""The docs' examples run, and their links lead somewhere."""

import math
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, command, readme_commands

from learn_to_admit import read_table

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: title=\"(.+?)\")?\n(.*?)^```", re.MULTILINE | re.DOTALL)
# These set up an environment, test, or start a build. tests/workflow builds the README's targets.
NOT_RUN = ("./run", ".ci/", "snakemake", "pip ", "git ", "conda ", "learn-to-admit reproduce")
SIMULATING = ("simulate", "compare", "rank")


def steps(page):
    """A page's files, shell blocks and, as one script, its Python blocks."""
    blocks = BLOCK.findall(page.read_text("utf-8"))
    files = {title: text for _, title, text in blocks if title}
    shell = [
        line
        for language, _, text in blocks
        if language == "sh"
        for line in text.replace("\\\n", " ").splitlines()
        if not line.startswith(NOT_RUN)
    ]
    python = [text for language, title, text in blocks if language == "python" and not title]
    return files, "\n".join(shell).strip(), "\n".join(python)


@pytest.mark.slow
@pytest.mark.parametrize("arguments", readme_commands("learn-to-admit"), ids=lambda line: line[0])
def test_the_readmes_commands_run(arguments, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    reduced = ["--runs", "40", "--horizon", "1000"] if arguments[0] in SIMULATING else []
    done = command(*arguments, *reduced, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    if arguments[0] == "replay":
        quoted = re.findall(r"(?:lost|earned) ([\d,]+)\.", (ROOT / "README.md").read_text("utf-8"))
        assert len(quoted) == 3
        assert all(money in done.stdout for money in quoted)


def test_the_readmes_verdicts_are_the_audits():
    def counts(page):
        return re.findall(r"^\|.*?((?:\| \d+ ){4})\|$", page.read_text("utf-8"), re.MULTILINE)

    assert counts(ROOT / "README.md") == counts(ROOT / "figures/audit/README.md")[:5] != []


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [p for p in PAGES if any(steps(p)[1:])], ids=lambda page: page.name
)
def test_the_examples_run(page, tmp_path):
    files, shell, python = steps(page)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for line in (["bash", "-e", "-c", shell], [sys.executable, "-c", python]):
        done = subprocess.run(
            line, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "page",
    [*PAGES, *sorted(ROOT.glob("figures/**/README.md"))],
    ids=lambda p: str(p.relative_to(ROOT)),
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.slow
def test_the_reviewers_loop_gives_a_point_of_figure_1(capsys):
    *_, python = steps(ROOT / "docs/development.md")
    exec(python, {})
    mean, sem = map(float, capsys.readouterr().out.split("±"))
    table = read_table(ROOT / "figures/tables/fig1.csv").set_index(["panel", "series", "arrivals"])
    point = table.loc["b", "f(n) = exp(n)", 100]
    assert abs(mean - point["mean"]) < 4 * math.hypot(sem, point["sem"])
