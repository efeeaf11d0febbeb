"""`replay`: what a log's own jobs would have earned under each rule of admission."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from learn_to_admit.checked import Between, Checked, Seed
from learn_to_admit.errors import InputError
from learn_to_admit.logs.findings import check_jobs, service_of, with_room
from learn_to_admit.logs.loading import Source, opened
from learn_to_admit.logs.rates.assumptions import measured_change
from learn_to_admit.logs.records import Jobs, Log
from learn_to_admit.logs.replays.limits import FEWEST_BLOCKS, Earnings, Limits
from learn_to_admit.logs.replays.queue import under_dispatcher
from learn_to_admit.logs.replays.result import (
    HeldOut,
    LimitOutcome,
    Outcome,
    PolicyOutcome,
    Replay,
)
from learn_to_admit.logs.replays.trace import trace_of
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.wording import Notes, limit_name, money, spoken
from learn_to_admit.model.stationary import Floats
from learn_to_admit.model.system import LARGEST_QUEUE, System

if TYPE_CHECKING:
    from learn_to_admit.live.choice import GivenPolicy

NO_SERVICE_TIMES = (
    "the log gives the occupancy that each arrival found, but no job's service time, so it cannot "
    "be replayed. Log when each job left, or use estimate, which infers the service rate"
)
NOTICEABLE = 0.01  # of the mean stay


class Chance(Checked):
    runs: Annotated[int, Between(1, 1000)]
    seed: Seed


def replay(
    log: Source,
    *,
    servers: int | str,
    cost: float | str | None = None,
    reward: float | str | None = None,
    policy: "GivenPolicy | None" = None,
    options: Mapping[str, Any] | None = None,
    runs: int | str = 10,
    seed: int | str = 1,
    **settings: Any,
) -> Replay:
    """Run a log's arrivals and service times through k servers, under each admission limit.

    Parameters
    ----------
    log : path or DataFrame
        A row for each job or event, as `estimate` reads it (docs/logs.md).
    servers : int
        They serve first come, first served.
    cost, reward : float
        What a job costs for each unit of time in the system, and what it pays if it is served.
        Both are required.
    policy : str, path or subclass of Policy, optional
        Also replay this policy, through a `Dispatcher` that is given `options`.
    runs : int
        How many times the policy is replayed, each with its own seed.
    seed : int
        Of the policy's runs, and of the service times drawn for jobs that have none.
    **settings
        Those of `estimate`, such as `time_unit`. `waiting_room` bounds the limits that are tried.

    Returns
    -------
    Replay
        With `logged_profit`, `best_limit`, `limits` and more (docs/replay.md). Each of its `notes`
        is also a warning.

    Examples
    --------
    >>> import pandas as pd
    >>> jobs = pd.DataFrame({"arrival": [0, 1, 2, 9], "start": [0, 3, 6, 9], "end": [3, 6, 9, 12]})
    >>> result = replay(jobs, servers=1, cost=1, reward=4)
    >>> result.logged_profit, result.best_limit, result.best_profit
    (-2.0, 1, 2.0)
    """
    if cost is None and reward is None:
        raise InputError("is required, as is the reward: profit weighs the two", "cost")
    if options and policy is None:
        raise InputError("is for a policy, and none is given", "option")
    checked = Settings(servers=servers, cost=cost, reward=reward, **settings)
    chance = Chance(runs=runs, seed=seed)
    any_room = checked.model_copy(update={"waiting_room": math.inf})  # the log's may differ
    with opened(log, any_room) as (read, notes):
        if (jobs := read.jobs) is None:
            raise InputError(NO_SERVICE_TIMES)
        rate = service_of(jobs, checked).service_rate
        check_jobs(read, jobs, with_room(jobs, checked, Notes()), rate, notes)
        trace = trace_of(jobs, read.time_unit, checked, chance.seed)
        limits = Limits(trace, _capacity(jobs, checked, notes), checked.confidence)
        _add_caveats(read, jobs, limits, notes)
        system = _system(jobs, limits, notes) if policy is not None else None
    result = _result(read, jobs, limits, notes)
    if system is None or policy is None:
        return result
    # Out here, an error in the policy is not blamed on the log.
    outcome, so_far = _learn(limits, system, policy, options or {}, chance)
    return replace(result, policy=outcome, _history={**result._history, "policy": so_far})


def _capacity(jobs: Jobs, settings: Settings, notes: Notes) -> float:
    peak = jobs.peak_occupancy()
    capacity = math.inf if settings.waiting_room is None else settings.capacity
    if settings.blocked_arrivals == "unlogged":
        notes.add(
            f"Blocked arrivals are not in the log, so no limit above its peak of {peak:,} is "
            "tried, and lower limits lack some jobs that they would have admitted."
        )
        return min(capacity, peak)
    if settings.waiting_room is None and jobs.blocked.any():
        notes.add(
            f"The log never held more than {peak:,} job(s). If there is no room for more, give "
            f"--waiting-room {max(peak - settings.servers, 0)}."
        )
    return capacity


def _add_caveats(log: Log, jobs: Jobs, limits: Limits, notes: Notes) -> None:
    trace, logged, replayed = limits.trace, limits.logged, limits.logged_replayed
    if "service" in log.table.headings and not jobs.starts_logged:
        notes.add(
            "The log has no starts or ends, so the waits and the profit as logged are those that "
            f"{trace.servers} server(s) would give."
        )
    if abs(logged.mean_wait - replayed.mean_wait) > NOTICEABLE * np.nanmean(trace.logged.stay):
        notes.add(
            f"The log did not run like {trace.servers} server(s) that take each job at once, in "
            f"order: its mean wait is {spoken(logged.mean_wait, log.time_unit)}, and the same jobs "
            f"wait {spoken(replayed.mean_wait, log.time_unit)} in the replay. Check --servers, "
            "unless you mean to try another number."
        )
    if change := measured_change(jobs, limits.confidence):
        recent = Limits(trace.since(change.time), limits.capacity, limits.confidence)
        notes.add(
            f"{change.described(log.time_unit)} They earned {money(recent.logged.profit)} as "
            f"logged, and for them alone the best is {limit_name(recent.best())}, which earns "
            f"{money(recent.at(recent.best()).profit)}."
        )


def _system(jobs: Jobs, limits: Limits, notes: Notes) -> System:
    """What a policy is told. It needs a waiting room of finite size."""
    trace, capacity = limits.trace, limits.capacity
    if capacity == math.inf:
        capacity = jobs.peak_occupancy()
    room = int(min(max(capacity - trace.servers, 0), LARGEST_QUEUE))
    if limits.capacity == math.inf:
        notes.add(
            f"The policy has {room:,} waiting places, the most that the log shows in use. For "
            "another number, give --waiting-room."
        )
    if trace.arrival[-1] == trace.arrival[0]:
        raise InputError("all its jobs arrive at once, so a policy has no time to learn")
    return System(
        servers=trace.servers,
        waiting_room=room,
        arrival_rate=(len(trace.arrival) - 1) / np.ptp(trace.arrival),
        cost=trace.cost,
        reward=trace.reward,
    )


def _learn(
    limits: Limits,
    system: System,
    policy: "GivenPolicy",
    options: Mapping[str, Any],
    chance: Chance,
) -> tuple[PolicyOutcome, Floats]:
    """The policy's outcome, and its mean profit so far."""
    from learn_to_admit.live.choice import saved_name
    from learn_to_admit.live.dispatcher import Dispatcher

    if taken := {"system", "policy", "seed"} & options.keys():
        raise InputError(f"{min(taken)} is not a policy's option", "option")
    seeds = np.random.default_rng(chance.seed).integers(2**63, size=chance.runs).tolist()
    dispatchers = (Dispatcher(system, policy, seed=seed, **options) for seed in seeds)
    runs = [limits.earnings(under_dispatcher(limits.trace, each)) for each in dispatchers]
    mean = Earnings(*(np.mean(column, axis=0) for column in zip(*runs, strict=True)))
    profits = tuple(run.profit for run in runs)
    return PolicyOutcome(name=saved_name(policy), profits=profits, **_totals(mean)), mean.so_far


def _result(log: Log, jobs: Jobs, limits: Limits, notes: Notes) -> Replay:
    trace = limits.trace
    result = Replay(
        logged_profit=limits.logged.profit,
        confidence=limits.confidence,
        blocks=limits.blocks,
        block_days=limits.block_days,
        logged=Outcome(**_totals(limits.logged)),
        logged_replayed=Outcome(**_totals(limits.logged_replayed)),
        limits=tuple(LimitOutcome(limit=each, **_totals(limits.at(each))) for each in limits.tried),
        servers=trace.servers,
        cost=trace.cost,
        reward=trace.reward,
        time_unit=log.time_unit,
        duration=float(np.ptp(trace.arrival)),
        arrivals=len(trace.arrival),
        blocked=int(jobs.blocked.sum()),
        abandoned=int(jobs.abandoned.sum()),
        cut_short=int(jobs.interrupted.sum()),
        unfinished=int(jobs.unfinished.sum()),
        notes=tuple(notes.all),
        doubts=tuple(notes.doubts),
        _history={"time": trace.arrival[limits.moments], "logged": limits.logged.so_far},
    )
    if notes.doubts:
        return result
    best = limits.best()
    return replace(
        result,
        best_limit=best,
        best_profit=limits.at(best).profit,
        best_limit_range=limits.best_range(),
        gain=float(limits.gains(best).sum()),
        gain_interval=limits.interval(limits.gains(best)),
        held_out=_held_out(limits),
        _history={**result._history, "best": limits.at(best).so_far},
    )


def _totals(earnings: Earnings) -> dict[str, float]:
    return {name: float(getattr(earnings, name)) for name in Outcome.__annotations__}


def _held_out(limits: Limits) -> HeldOut | None:
    if limits.blocks < FEWEST_BLOCKS:
        return None
    later = np.arange(limits.blocks) >= limits.blocks / 2
    chosen, best = limits.best(~later), limits.best(later)
    gain, best_gain = (float(limits.gains(limit)[later].sum()) for limit in (chosen, best))
    return HeldOut(limit=chosen, gain=gain, best_limit=best, best_gain=best_gain)
