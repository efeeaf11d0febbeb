"""A policy in front of the replayed queue, learning as it goes."""

import math
from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from learn_to_admit.errors import InputError
from learn_to_admit.logs.records import Jobs
from learn_to_admit.logs.replays.earnings import Replays, Rule, mean_of
from learn_to_admit.logs.replays.queue import under_dispatcher
from learn_to_admit.logs.replays.result import PolicyOutcome
from learn_to_admit.logs.replays.summary import totals
from learn_to_admit.logs.wording import Notes
from learn_to_admit.model.stationary import Floats
from learn_to_admit.model.system import LARGEST_QUEUE, System

if TYPE_CHECKING:
    from learn_to_admit.live.choice import GivenPolicy


def system_for_policy(jobs: Jobs, replays: Replays, widest: Rule, notes: Notes) -> System:
    """What a policy is told. It needs a waiting room of finite size."""
    capacity = jobs.peak_occupancy() if widest.limit == math.inf else widest.limit
    room = int(min(max(capacity - widest.servers, 0), LARGEST_QUEUE))
    if widest.limit == math.inf:
        notes.add(
            f"The policy has {room:,} waiting places, the most that the log shows in use. For "
            "another number, give --waiting-room."
        )
    return System(
        servers=widest.servers,
        waiting_room=room,
        arrival_rate=(len(jobs.arrival) - 1) / np.ptp(jobs.arrival),
        cost=replays.cost,
        reward=replays.settings.admission_value,
    )


def learn(
    replays: Replays, system: System, policy: "GivenPolicy", options: Mapping[str, Any], count: int
) -> tuple[PolicyOutcome, Floats]:
    """The policy's outcome, and its mean profit so far."""
    from learn_to_admit.live.choice import saved_name
    from learn_to_admit.live.dispatcher import Dispatcher

    if taken := {"system", "policy", "seed"} & options.keys():
        raise InputError(f"{min(taken)} is not a policy's option", "option")
    seeds = np.random.default_rng(replays.settings.seed).integers(2**63, size=count).tolist()
    runs = []
    for seed, trace in zip(seeds, cycle(replays.traces)):
        dispatcher = Dispatcher(system, policy, seed=seed, **options)
        fates = under_dispatcher(trace, system.servers, dispatcher)
        runs.append(replays.priced(trace, system.servers, fates))
    mean, profits = mean_of(runs), tuple(run.profit for run in runs)
    return PolicyOutcome(name=saved_name(policy), profits=profits, **totals(mean)), mean.so_far
