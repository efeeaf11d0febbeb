"""The docs' examples run, and their links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: title=\"(.+?)\")?\n(.*?)^```", re.MULTILINE | re.DOTALL)
# These set up an environment or start a build. tests/workflow runs them at a small size.
NOT_RUN = ("./run", "snakemake", "pip ", "git ", "conda ", "learn-to-admit reproduce")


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
