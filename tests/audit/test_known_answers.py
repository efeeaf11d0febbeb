import pytest
from known_answers import GROUPS


@pytest.mark.parametrize("group", GROUPS)
def test_the_known_answers_come_out(group):
    checks = list(GROUPS[group]())
    assert checks
    assert [check for check in checks if not check.passed] == []
