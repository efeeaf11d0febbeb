"""The Gymnasium environment is the problem that the engine simulates."""

import importlib
import sys

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from support import assert_agree, mean_and_error, runs_of

from learn_to_admit import Algorithm1, InputError, Policy

NAME = "learn_to_admit.environment:Admission-v0"


class Coin(Policy):
    def admit_probability(self, occupancy, arrival):
        return 0.7


def episode(env, policy, seed):
    """Let a policy play. Returns its rewards and the last info."""
    coins, rewards = np.random.default_rng([seed, 1]), []
    (seen, info), truncated = env.reset(seed=seed), False
    while not truncated:
        occupancy, arrival = int(seen["occupancy"]), info["arrivals"] + 1
        has_room = occupancy < env.unwrapped.system.capacity
        admits = has_room and coins.random() < policy.admit_probability(occupancy, arrival)
        policy.decided(occupancy, admits)
        seen, reward, _, truncated, info = env.step(int(admits))
        policy.observe(float(seen["elapsed"][0]), int(seen["before"]), int(seen["occupancy"]))
        rewards.append(reward)
    return rewards, info


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("keys", [{}, {"waiting_room": 3, "reveal_reward": False}], ids=str)
def test_it_passes_gymnasiums_own_checks(keys):
    check_env(gymnasium.make(NAME, service_rate=2.05, **keys).unwrapped)


@pytest.mark.parametrize(
    ("policy", "keys"),
    [
        (Coin, {"service_rate": 2.05}),
        (Coin, {"service_rate": 2.05, "servers": 2, "service": "erlang:3"}),
        (Coin, {"service_rate": 2.5, "servers": 2, "waiting_room": 4, "regret": "reward"}),
        (Algorithm1, {"service_rate": 1.05}),
    ],
)
def test_its_mean_regret_is_the_engines(policy, keys):
    env = gymnasium.make(NAME, horizon=100, **keys)
    regrets = [episode(env, policy(env.unwrapped.system), seed)[1]["regret"] for seed in range(200)]
    choice = "algorithm1" if policy is Algorithm1 else policy
    engines = runs_of(2000, 100, policy=choice, estimator="plain", **keys).regret[:, -1]
    assert_agree(mean_and_error(regrets), mean_and_error(engines))


def test_admitting_all_earns_what_the_stationary_law_says():
    env = gymnasium.make(NAME, service_rate=2.5, servers=2, waiting_room=4, horizon=20_000)
    env.reset(seed=1)
    batches = np.reshape([env.step(1)[1] for _ in range(20_000)], (40, -1)).mean(axis=1)
    system = env.unwrapped.system
    assert_agree(mean_and_error(batches), (system.average_reward(2.5) / system.arrival_rate, 0))


def test_withholding_the_reward_changes_nothing_else():
    (told, info), (withheld, same_info) = (
        episode(gymnasium.make(NAME, service_rate=2, horizon=50, reveal_reward=x), Coin(None), 3)
        for x in (True, False)
    )
    assert info == same_info and sum(told) == pytest.approx(info["profit"]) != 0
    assert withheld == [0.0] * 50


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({}, "service_rate"),
        ({"service_rate": 2, "server": 3}, "did you mean 'servers'"),
        ({"service_rate": 2, "policy": "thompson"}, "unknown keyword"),
        ({"service_rate": 2, "horizon": 0}, "horizon"),
        ({"service_rate": 2, "reveal_reward": "no"}, "True or False"),
        ({"service_rate": (2, 1)}, "a low and a higher"),
        ({"service_rate": (0, 1)}, "service_rate: must be a positive"),
        ({"service_rate": 1.3}, "regret is undefined"),
    ],
)
def test_bad_keywords_are_named(keys, cause):
    with pytest.raises(InputError, match=cause):
        gymnasium.make(NAME, **keys)


def mean_service(env, **reset):
    """Of 400 jobs that never wait, from their rewards; and the rate that `info` reports."""
    _, info = env.reset(**reset)
    return np.mean([(1 - env.step(1)[1]) / 1.3 for _ in range(400)]), info["service_rate"]


def test_each_episode_draws_its_rate_from_a_range_unless_an_option_sets_it():
    env = gymnasium.make(NAME, service_rate=(1.3, 5.3), servers=50)
    means, rates = np.transpose([mean_service(env, seed=seed) for seed in range(40)])
    assert_agree(mean_and_error(means * rates), (1, 0))
    assert_agree(mean_and_error(rates), (3.3, 0))
    assert len(set(rates)) == 40 and mean_service(env, seed=3) == (means[3], rates[3])
    mean, rate = mean_service(env, seed=1, options={"service_rate": 0.5})
    assert_agree((mean, 2 / 20), (1 / rate, 0))
    assert rate == 0.5 and env.step(0)[4]["regret"] == 400  # the benchmark now admits nobody
    assert env.reset()[1]["service_rate"] > 1.3
    with pytest.raises(InputError, match="did you mean 'service_rate'"):
        env.reset(options={"servicerate": 2})


@pytest.mark.filterwarnings("ignore:.*precision lowered")
def test_wrappers_that_rescale_or_narrow_keep_the_elapsed_time():
    flat = gymnasium.wrappers.FlattenObservation(gymnasium.make(NAME, service_rate=2))
    env = gymnasium.wrappers.RescaleObservation(flat, 0.0, 1.0)
    env = gymnasium.wrappers.DtypeObservation(env, np.float32)
    env.reset(seed=1)
    assert_agree(mean_and_error([env.step(1)[0][-1] for _ in range(500)]), (1 / 30, 0))


@pytest.mark.parametrize(
    ("keys", "steps"),
    [
        ({}, 10_000),
        ({"max_episode_steps": 12_000}, 12_000),
        ({"max_episode_steps": 50, "horizon": 20}, 20),
        ({"horizon": 10_001}, 10_001),
    ],
)
def test_an_episode_is_as_long_as_was_asked(keys, steps):
    env = gymnasium.make(gymnasium.make(NAME, service_rate=2, **keys).spec)
    env.reset(seed=1)
    assert [env.step(0)[3] for _ in range(steps)].index(True) == steps - 1


def test_a_probability_is_not_an_action():
    env = gymnasium.make(NAME, service_rate=2).unwrapped
    env.reset(seed=1)
    with pytest.raises(InputError, match="0 to block or 1 to admit"):
        env.step(0.7)


def test_without_gymnasium_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "gymnasium", None)
    monkeypatch.delitem(sys.modules, "learn_to_admit.environment", raising=False)
    with pytest.raises(ModuleNotFoundError, match=r"learn-to-admit\[gymnasium\]"):
        importlib.import_module("learn_to_admit.environment")
