import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from learn_to_admit import InputError, System, best_limit
from learn_to_admit.model.limits import limit_breakpoints
from learn_to_admit.model.stationary import stationary_law


@pytest.mark.parametrize(
    ("servers", "places", "offered_load", "state", "expected"),
    [
        (3, 4, 40 / 30, 0, "0.255037"),  # this and the next are from Octave's queueing package
        (4, 2, 5, -1, "0.293543"),
        (144, 0, 143, -1, "0.0596225331638"),
        (5, 5, 5, -1, "0.117503290092"),
    ],
)
def test_stationary_reference_values(servers, places, offered_load, state, expected):
    law = stationary_law(servers, servers + places, offered_load)
    assert f"{law[state]:.{len(expected) - 2}f}" == expected


def test_mean_sojourn_against_the_queueing_package_for_r():
    law = stationary_law(5, 12, 8 / 4)
    assert law @ np.arange(13) / (8 * (1 - law[-1])) == pytest.approx(0.2549332, abs=5e-8)


def test_threshold_reference_values():
    assert System(waiting_room=5).threshold == pytest.approx(1.48045990517, abs=5e-12)
    one_place = System(servers=1, waiting_room=1, arrival_rate=1, cost=1)
    assert one_place.threshold == pytest.approx(math.sqrt(2), rel=1e-14)
    assert System(cost=3, reward=2).threshold == 1.5


@pytest.mark.parametrize("arrival_rate", [1e-9, 13_000, 13_100, 1e12])
def test_a_huge_system_breaks_even_at_its_threshold(arrival_rate):
    system = System(servers=10_000, waiting_room=2000, arrival_rate=arrival_rate)
    low, high = (system.average_reward(system.threshold * (1 + h)) for h in (-1e-9, 1e-9))
    assert low < 0 < high


@pytest.mark.parametrize(
    ("rate", "limit", "earns", "all_or_none_earns"),
    [(1.4, 5, 0.2998, 0), (1.6, 5, 0.8242, 0.4997)],
)
def test_what_the_best_limit_earns(rate, limit, earns, all_or_none_earns):
    system = System(waiting_room=5)
    assert system.average_reward(rate, limit) == pytest.approx(earns, abs=5e-5)
    assert max(0, system.average_reward(rate)) == pytest.approx(all_or_none_earns, abs=5e-5)


def test_best_limit_reference_values():
    limits = [best_limit(System(waiting_room=5), rate) for rate in (1, 1.3, 1.4, 1.6, 2, 2.5, 3)]
    assert limits == [0, 0, 5, 5, 6, 7, 9]


def exact_reward(servers, limit, arrival_rate, rate, cost):
    weight, total, earned = Fraction(1), Fraction(1), Fraction(0)
    for jobs in range(1, limit + 1):
        weight *= Fraction(arrival_rate) / (rate * min(jobs, servers))
        total += weight
        earned += weight * (rate * min(jobs, servers) - cost * jobs)
    return earned / total


@given(*(st.integers(low, high) for low, high in [(1, 4), (0, 12), (1, 12), (1, 9), (1, 3)]))
def test_best_limit_against_exact_arithmetic(servers, places, arrival_rate, rate, cost):
    """Small whole numbers often give ρ = 1, and exact ties."""
    rewards = [
        exact_reward(servers, L, arrival_rate, rate, cost) for L in range(servers + places + 1)
    ]
    system = System(servers=servers, waiting_room=places, arrival_rate=arrival_rate, cost=cost)
    assert best_limit(system, rate) == rewards.index(max(rewards))


def test_a_tie_goes_to_the_smaller_limit():
    assert exact_reward(1, 1, 3, 3, 1) == exact_reward(1, 2, 3, 3, 1)
    assert best_limit(System(servers=1, waiting_room=5, arrival_rate=3, cost=1), 3) == 1


@pytest.mark.parametrize("arrival_rate", [1e-6, 5, 1e6])
def test_the_best_limit_changes_at_the_breakpoints(arrival_rate):
    system = System(waiting_room=6, arrival_rate=arrival_rate)
    for limit, rate in enumerate(limit_breakpoints(system), start=5):
        assert (
            best_limit(system, rate * (1 + 1e-8)) == limit > best_limit(system, rate * (1 - 1e-8))
        )


@pytest.mark.parametrize("value", [0, -1, math.nan, math.inf, "fast", None, True, [1], 1e13])
@pytest.mark.parametrize("field", ["arrival_rate", "cost", "reward", "servers"])
def test_bad_values_name_their_field(field, value):
    with pytest.raises(InputError, match=f"^{field}: must be"):
        System(**{field: value})


@pytest.mark.parametrize("rate", [0, -1, float("nan"), float("inf")])
def test_an_impossible_rate_or_limit_is_bad_input(rate):
    system = System()
    for function in (system.load, system.average_reward, lambda rate: best_limit(system, rate)):
        with pytest.raises(InputError, match="service_rate"):
            function(rate)
    with pytest.raises(InputError, match="limit"):
        system.average_reward(2, 6)
