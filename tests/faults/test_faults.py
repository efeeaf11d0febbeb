"""The script's own guards. Planting the faults takes minutes, so it is done on demand."""

import known_answers
import pytest
from faults import plant

from learn_to_admit.selfcheck.code import Settings, groups


@pytest.fixture
def listed(tmp_path, monkeypatch):
    """A list of two faults, in a source of one line."""
    (tmp_path / "rate.py").write_text("rate = 1 + 1\n")
    monkeypatch.setattr(plant, "SOURCE", tmp_path)
    monkeypatch.setattr(plant, "LISTS", tmp_path)
    path = tmp_path / "faults.yaml"
    return lambda edit: path.write_text(f"rate.py: {{sign: [+, '-'], other: {edit}}}")


@pytest.mark.parametrize(
    ("edit", "reason"),
    [("[cost, x]", "0 times"), ("['1', '2']", "2 times"), ("[+, (]", "no longer be Python")],
)
def test_a_fault_that_no_longer_fits_is_named_and_fails_the_script(listed, capsys, edit, reason):
    listed(edit)
    assert plant.main(["--dry-run"])
    out, err = capsys.readouterr()
    assert "1 of 2" in out
    assert "Re-aim 'other'" in err
    assert reason in err


@pytest.mark.parametrize("missed", [False, True])
def test_each_fault_is_planted_alone_and_a_miss_fails_the_script(listed, monkeypatch, missed):
    listed("[rate, cost]")
    seen = []

    def first_failure(folder, first=()):
        seen.append((folder / plant.SOURCE.name / "rate.py").read_text())
        return "a check" * ("-" in seen[-1] or ("cost" in seen[-1] and not missed))

    monkeypatch.setattr(plant, "first_failure", first_failure)
    assert plant.main([]) == missed
    assert seen == ["rate = 1 + 1\n", "rate = 1 - 1\n", "cost = 1 + 1\n"]
    assert (plant.SOURCE / "rate.py").read_text() == seen[0]


def test_the_list_names_groups_that_exist():
    named = {name for fault in plant.faults() for name in fault.first}
    assert named <= {*known_answers.GROUPS, *groups(Settings())}
