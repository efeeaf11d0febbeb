"""A figure's table against its runs and its frozen copy."""

import json
from pathlib import Path

import pytest
from audit_project import (
    FIGURE,
    FROZEN,
    TABLE,
    built,
    check_tables,
    edit,
    freeze,
    replace,
)

from learn_to_admit.selfcheck import frozen


def failures(build):
    return [f"{check.check}: {check.case}" for check in check_tables(build) if not check.passed]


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
