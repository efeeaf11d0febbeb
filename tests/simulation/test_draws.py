import numpy as np
import pytest
from scipy import stats

from learn_to_admit.model.service import service_law
from learn_to_admit.simulation.draws import Draws
from learn_to_admit.simulation.stream import BULK, WARM_UP, make_exponential

FALSE_ALARM = 1e-4


def sample(law, rounds, seed=1, run=0):
    draws, rows = Draws(), []
    draws.start(seed, run, needs_waits=False)
    for _ in range(rounds):
        draws.refill(1.0, 1.0, service_law(law))
        rows.append([draws.coins.copy(), draws.gaps.copy(), draws.services.copy()])
    return np.hstack(rows)


def test_each_generator_is_numpys_sfc64():
    coins = sample("exponential", 50, seed=2**63 - 1, run=12)[0].reshape(50, BULK)
    for column in (0, BULK - 1):
        theirs = np.random.SFC64()
        words = np.array([2**63 - 1, 12, column, 1], np.uint64)
        theirs.state = theirs.state | {"state": {"state": words}}
        expected = (theirs.random_raw(WARM_UP + 50)[WARM_UP:] >> 12) * 2.0**-52
        assert np.array_equal(coins[:, column], expected)


def test_the_logarithm_is_exact_to_rounding():
    edges = np.array([0, 2.0**-52, 1 - 2.0**-52, 0.5, 1 - 0.5**0.5])
    uniform = (
        np.floor(np.r_[edges, np.random.default_rng(1).random(3000 * BULK - len(edges))] * 2**52)
        / 2**52
    )
    numbers = uniform.copy()
    for row in numbers.reshape(-1, BULK):
        make_exponential(row, 1.0, np.zeros(BULK))
    np.testing.assert_allclose(numbers, -np.log1p(-uniform), rtol=1e-15)


def test_neighbouring_runs_and_purposes_are_uncorrelated():
    series = np.vstack([sample("exponential", 300, seed, run) for seed in (1, 2) for run in (0, 1)])
    correlations = np.corrcoef(series)[np.triu_indices(len(series), 1)]
    bound = stats.norm.isf(FALSE_ALARM / 2 / len(correlations))
    assert np.abs(correlations).max() * np.sqrt(series.shape[1]) < bound


def hyperexponential_cdf(x):
    slow = (1 - np.sqrt(8 / 10)) / 2
    return 1 - slow * np.exp(-2 * slow * x) - (1 - slow) * np.exp(-2 * (1 - slow) * x)


@pytest.mark.parametrize(
    ("law", "cdf"),
    [
        ("exponential", stats.expon.cdf),
        ("erlang:3", stats.gamma(3, scale=1 / 3).cdf),
        ("lognormal:2", stats.lognorm(np.sqrt(np.log(5)), scale=5**-0.5).cdf),
        ("hyperexponential:3", hyperexponential_cdf),
    ],
)
def test_service_times_have_their_law(law, cdf):
    assert stats.kstest(sample(law, 3000)[2], cdf).pvalue > FALSE_ALARM


def test_deterministic_service_is_its_mean():
    assert (sample("deterministic", 2)[2] == 1).all()
