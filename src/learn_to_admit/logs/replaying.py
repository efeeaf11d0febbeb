"""`replay`: what a log's own jobs would have earned under each rule of admission."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import cycle, islice
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from learn_to_admit.checked import Between, Checked, whole_number
from learn_to_admit.errors import InputError
from learn_to_admit.logs.examination import examine, logged_system
from learn_to_admit.logs.loading import Source, opened
from learn_to_admit.logs.records import Jobs, Log
from learn_to_admit.logs.replays.earnings import FEWEST_BLOCKS, Earnings, Replays, Rule, mean_of
from learn_to_admit.logs.replays.limits import Choice
from learn_to_admit.logs.replays.queue import under_dispatcher
from learn_to_admit.logs.replays.result import (
    HeldOut,
    LimitOutcome,
    Outcome,
    PolicyOutcome,
    Replay,
    Staffing,
)
from learn_to_admit.logs.result import Change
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
MOST_TRIED = 20  # numbers of servers


def _numbers_of_servers(given: object) -> list[int]:
    """From 3,4,5, or from a list, a range or one number."""
    if isinstance(given, str):
        given = given.split(",")
    numbers = list(islice(given, MOST_TRIED + 1)) if isinstance(given, Iterable) else [given]
    if not 0 < len(numbers) <= MOST_TRIED:
        raise InputError(f"must list from 1 to {MOST_TRIED} numbers of servers, as in 3,4,5")
    return sorted({whole_number(each, 1, LARGEST_QUEUE) for each in numbers})


class Trials(Checked):
    runs: Annotated[int, Between(1, 1000)]
    try_servers: Annotated[list[int], BeforeValidator(_numbers_of_servers)] | None


def replay(
    log: Source,
    *,
    servers: int | str,
    cost: float | str | None = None,
    reward: float | str | None = None,
    block_cost: float | str = 0,
    server_cost: float | str = 0,
    try_servers: Iterable[int] | int | str | None = None,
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
    block_cost, server_cost : float
        The penalty for each job that is turned away, and what a server costs for each unit of
        time that the system is open.
    try_servers : list of int, optional
        Replay each of these numbers of servers, and recommend one. `servers` is the log's own.
    policy : str, path or subclass of Policy, optional
        Also replay this policy, through a `Dispatcher` that is given `options`.
    runs : int
        How many times the policy is replayed, each with its own seed.
    seed : int
        Of the policy's runs, the order of tied arrivals, and borrowed service times.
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
    prices = {"cost": cost, "reward": reward, "block_cost": block_cost, "server_cost": server_cost}
    asked = Settings(servers=servers, seed=seed, **prices, **settings)
    trials = Trials(runs=runs, try_servers=try_servers)
    any_room = asked.model_copy(update={"waiting_room": math.inf})  # the log's may differ
    with opened(log, any_room) as (read, notes):
        if (jobs := read.jobs) is None:
            raise InputError(NO_SERVICE_TIMES)
        own = logged_system(read, jobs, asked, bool(trials.try_servers), notes)
        found, _, replays = examine(read, own, notes)
        assert replays
        baseline = _widest(jobs, asked, asked.servers)
        numbers = trials.try_servers or [asked.servers]
        choice = Choice(replays, *(_widest(jobs, asked, each) for each in numbers))
        _add_caveats(read, jobs, asked, choice, notes)
        if found.change:
            _add_change(found.change, choice, notes)
        system = _system(jobs, replays, baseline, notes) if policy is not None else None
    result = _result(read, jobs, choice, baseline, notes)
    if system is None or policy is None:
        return result
    # Out here, an error in the policy is not blamed on the log.
    outcome, so_far = _learn(replays, system, policy, options or {}, trials.runs)
    return replace(result, policy=outcome, _history={**result._history, "policy": so_far})


def _widest(jobs: Jobs, settings: Settings, servers: int) -> Rule:
    capacity = math.inf if settings.waiting_room is None else servers + settings.waiting_room
    if settings.blocked_arrivals == "unlogged":
        capacity = min(capacity, jobs.peak_occupancy())
    return Rule(servers, capacity)


def _add_caveats(log: Log, jobs: Jobs, settings: Settings, choice: Choice, notes: Notes) -> None:
    replays, peak = choice.replays, jobs.peak_occupancy()
    if settings.blocked_arrivals == "unlogged":
        notes.add(
            f"Blocked arrivals are not in the log, so no limit above its peak of {peak:,} is "
            "tried, and lower limits lack some jobs that they would have admitted."
        )
    elif settings.waiting_room is None and jobs.blocked.any():
        notes.add(
            f"The log never held more than {peak:,} job(s). If there is no room for more, give "
            f"--waiting-room {max(peak - settings.servers, 0)}."
        )
    if len(choice.widest) > 1 and not settings.server_cost:
        notes.add("Servers cost nothing here, which favours the most. Give --server-cost.")
    elif len(choice.widest) > 1 and not notes.doubts:
        best = choice.best().servers
        if best == max(choice.widest) or best == min(choice.widest) > 1:
            notes.add(
                f"{best:,} server(s) is at an end of --try-servers; one beyond may be better."
            )
    servers = replays.settings.servers
    if "service" in log.table.headings and not jobs.starts_logged:
        notes.add(
            "The log has no starts or ends, so the waits and the profit as logged are those that "
            f"{servers} server(s) would give."
        )
    logged, replayed = replays.logged, replays.logged_under(Rule(servers, math.inf))
    mean_stay = np.nanmean(replays.traces[0].logged.stay)
    if jobs.starts_logged and abs(logged.mean_wait - replayed.mean_wait) > NOTICEABLE * mean_stay:
        notes.add(
            f"The log did not run like {servers} server(s) that take each job at once, in "
            f"order: its mean wait is {spoken(logged.mean_wait, log.time_unit)}, and the same jobs "
            f"wait {spoken(replayed.mean_wait, log.time_unit)} in the replay. Check --servers."
        )


def _add_change(change: Change, choice: Choice, notes: Notes) -> None:
    recent = choice.replays.since(change.time)
    best = Choice(recent, *choice.widest.values()).best()
    servers = f" on {best.servers:,} server(s)" if len(choice.widest) > 1 else ""
    notes.add(
        f"{change.described(recent.time_unit)} They earned {money(recent.logged.profit)} as "
        f"logged, and for them alone the best is {limit_name(best.limit)}{servers}, which earns "
        f"{money(recent.under(best).profit)}."
    )


def _system(jobs: Jobs, replays: Replays, widest: Rule, notes: Notes) -> System:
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


def _learn(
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
    return PolicyOutcome(name=saved_name(policy), profits=profits, **_totals(mean)), mean.so_far


def _result(log: Log, jobs: Jobs, choice: Choice, baseline: Rule, notes: Notes) -> Replay:
    """Gains are over the jobs that the log admitted, replayed under the `baseline`."""
    replays, best = choice.replays, choice.best()
    settings, logged_replayed = replays.settings, replays.logged_under(baseline)
    staffing = {
        servers: _staffing(Choice(replays, rule), notes) for servers, rule in choice.widest.items()
    }
    result = Replay(
        logged_profit=float(replays.logged.profit),
        confidence=settings.confidence,
        blocks=replays.blocks,
        block_days=replays.block_days,
        logged=Outcome(**_totals(replays.logged)),
        logged_replayed=Outcome(**_totals(logged_replayed)),
        limits=staffing[best.servers].limits,
        staffing=tuple(staffing.values()),
        servers=baseline.servers,
        cost=replays.cost,
        reward=replays.reward,
        block_cost=settings.block_cost,
        server_cost=settings.server_cost,
        time_unit=log.time_unit,
        duration=float(np.ptp(jobs.arrival)),
        open_time=float(replays.open_time.sum()),
        arrivals=len(jobs.arrival),
        blocked=int(jobs.blocked.sum()),
        abandoned=int(jobs.abandoned.sum()),
        cut_short=int(jobs.interrupted.sum()),
        unfinished=int(jobs.unfinished.sum()),
        columns=log.table.columns,
        first_job=log.first_job,
        notes=tuple(notes.all),
        doubts=tuple(notes.doubts),
        _history={"time": jobs.arrival[replays.moments], "logged": replays.logged.so_far},
    )
    if notes.doubts:
        return result
    gains = replays.under(best).by_block - logged_replayed.by_block
    best_range = choice.best_range()
    return replace(
        result,
        best_servers=best.servers,
        best_servers_range=best_range and (best_range[0].servers, best_range[1].servers),
        best_limit=best.limit,
        best_profit=float(replays.under(best).profit),
        best_limit_range=choice.limit_range(),
        gain=float(gains.sum()),
        gain_interval=replays.interval(gains),
        held_out=_held_out(choice, logged_replayed),
        _history={**result._history, "best": replays.under(best).so_far},
    )


def _staffing(choice: Choice, notes: Notes) -> Staffing:
    best, under = choice.best(), choice.replays.under
    return Staffing(
        servers=best.servers,
        best_limit=None if notes.doubts else best.limit,
        profit=None if notes.doubts else float(under(best).profit),
        limits=tuple(
            LimitOutcome(limit=each.limit, **_totals(under(each))) for each in choice.tried
        ),
    )


def _totals(earnings: Earnings) -> dict[str, float]:
    return {name: float(getattr(earnings, name)) for name in Outcome.__annotations__}


def _held_out(choice: Choice, baseline: Earnings) -> HeldOut | None:
    replays = choice.replays
    if replays.blocks < FEWEST_BLOCKS:
        return None
    later = np.arange(replays.blocks) >= replays.blocks / 2
    chosen, best = choice.best(~later), choice.best(later)
    gain, best_gain = (
        float((replays.under(rule).by_block - baseline.by_block)[later].sum())
        for rule in (chosen, best)
    )
    return HeldOut(
        servers=chosen.servers,
        limit=chosen.limit,
        gain=gain,
        best_servers=best.servers,
        best_limit=best.limit,
        best_gain=best_gain,
    )
