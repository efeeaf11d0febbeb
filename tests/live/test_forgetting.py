import json

import numpy as np
import pytest
from live_queue import LIVE, SYSTEM, Queue, system_for
from support import ROOT

from learn_to_admit import Dispatcher, Policy, System, score
from learn_to_admit.errors import Note

SLOW, FAST = SYSTEM.threshold / 2, SYSTEM.threshold * 2


class CountsForItself(Policy):
    """It explores only at its own first arrivals, and changes an option in place."""

    def __init__(self, system, evidence):
        self.system, self.evidence, self.arrivals = system, evidence, 0

    def observe(self, elapsed, before, after):
        self.evidence[0] += score(
            self.system.servers, self.system.threshold, elapsed, before, after
        )

    def admit_probability(self, occupancy, arrival):
        return float(self.arrivals < 50 or self.evidence[0] > 0)

    def decided(self, occupancy, admitted):
        self.arrivals += 1


@pytest.mark.parametrize("policy", [*LIVE, CountsForItself])
def test_it_follows_a_speed_up_a_freeze_and_a_slow_down(policy):
    options = {"evidence": [0.0]} if policy is CountsForItself else {}
    queue = Queue(Dispatcher(system_for(policy), policy, seed=1, forget_after=1000, **options), 1)
    slow, fast = queue.system.threshold / 2, queue.system.threshold * 2
    queue.run(slow / 2, 1700)
    queue.run(fast, 2000)
    assert queue.share_admitted(fast, 1000) > 0.9
    queue.run(0, 5)
    queue.time += 1e6
    queue.run(0, 1)
    queue.run(fast, 2000)
    assert queue.share_admitted(fast, 1000) > 0.9
    queue.run(slow, 2000)
    assert queue.share_admitted(slow, 2000) < 0.1


def test_without_forgetting_a_speed_up_goes_unnoticed():
    queue = Queue(Dispatcher(SYSTEM, seed=1), 1)
    queue.run(SLOW / 2, 1700)
    assert queue.share_admitted(FAST, 3000) < 0.1


@pytest.mark.parametrize("service_rate", [0.05, 2.6])
def test_algorithm_1_follows_a_system_that_never_empties(service_rate):
    system = System(servers=40, arrival_rate=80)
    queue = Queue(Dispatcher(system, seed=1, forget_after=2000), 1)
    queue.run(2.65 - service_rate, 2000)
    queue.run(service_rate, 4000)
    assert abs(queue.share_admitted(service_rate, 4000) - (service_rate > 1.3)) < 0.1


def test_nothing_older_than_forget_after_counts():
    class Oldest(Policy):
        def __init__(self, system):
            self.age = 0

        def admit_probability(self, occupancy, arrival):
            ages.append(self.age)
            assert arrival == self.age + 1
            return 1.0

        def decided(self, occupancy, admitted):
            self.age += 1

    ages, dispatcher = [], Dispatcher(SYSTEM, Oldest, forget_after=7)
    for time in range(12):
        dispatcher.admit(time, 0)
    assert ages == [0, 1, 2, 3, 4, 5, 3, 4, 5, 3, 4, 5]


def test_the_status_forgets_too():
    queue = Queue(Dispatcher(SYSTEM, seed=1, forget_after=1000), 1)
    queue.run(FAST, 1000)
    queue.run(2 * FAST, 1000)
    low, high = queue.dispatcher.status()["interval"]
    assert abs(np.log(np.sqrt(low * high) / (2 * FAST))) < np.log(high / low)  # 4 standard errors


def test_forgetting_can_be_stopped():
    dispatcher = Dispatcher(SYSTEM, seed=1, forget_after=100)
    Queue(dispatcher, 1).run(FAST, 120)
    dispatcher.forget_after = None
    Queue(dispatcher, 2).run(FAST, 300)
    assert json.loads(dispatcher.to_json())["heard"] > 300


def test_a_policy_keeps_its_own_option_of_that_name():
    class Names(CountsForItself):
        def __init__(self, system, forget_after=7):
            super().__init__(system, [0.0])
            self.own = forget_after

    class TakesAny(Names):
        def __init__(self, system, **options):
            super().__init__(system, options.get("forget_after", 7))

    class PassesOn(CountsForItself):
        def __init__(self, system, **options):
            super().__init__(system, [0.0], **options)
            self.own = 7

    def who_has_it(policy, **keywords):
        saved = Dispatcher(SYSTEM, policy, **keywords).to_json()
        state = json.loads(Dispatcher.from_json(saved, policy).to_json())
        return state["attributes"]["own"], state["forget_after"]

    assert who_has_it(Names) == (7, None)
    assert who_has_it(Names, forget_after=0.5) == (0.5, None)
    assert who_has_it(Names, forget_after=None) == (None, None)
    assert who_has_it(PassesOn, forget_after=50) == (7, 50)
    with pytest.warns(Note, match=r"set dispatcher\.forget_after"):
        assert who_has_it(TakesAny, forget_after=50) == (50, None)


def test_a_policy_may_be_a_path():
    path = ROOT / "examples" / "explore_then_commit.py"
    saved = Dispatcher(SYSTEM, path, forget_after=10, trial=0).to_json()
    assert Dispatcher.from_json(saved, path).admit(0, 0) is False
