"""Each test gets its own copy of the small project in `audit_project`."""

import shutil

import pytest
from audit_project import FILES, built, calculate, freeze
from support import ROOT

from learn_to_admit.audit.claims.study import Study
from learn_to_admit.files import write_text
from learn_to_admit.pipeline.build import Build


@pytest.fixture(scope="session")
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
