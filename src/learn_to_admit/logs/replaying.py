"""`replay`: what a log's own jobs would have earned under each rule of admission."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from learn_to_admit.checked import Between, Checked, whole_number
from learn_to_admit.errors import InputError
from learn_to_admit.logs.examination import examine, logged_system
from learn_to_admit.logs.loading import Source, opened
from learn_to_admit.logs.records import Jobs, Log
from learn_to_admit.logs.replays.earnings import Rule
from learn_to_admit.logs.replays.learning import learn, system_for_policy
from learn_to_admit.logs.replays.limits import Choice
from learn_to_admit.logs.replays.result import Replay
from learn_to_admit.logs.replays.summary import summarised
from learn_to_admit.logs.result import Change
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.wording import Notes, limit_name, money, spoken
from learn_to_admit.model.system import LARGEST_QUEUE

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
        found, _, replays, max_gap = examine(read, own, notes)
        assert replays
        baseline = _widest(jobs, asked, asked.servers)
        numbers = trials.try_servers or [asked.servers]
        choice = Choice(replays, *(_widest(jobs, asked, each) for each in numbers))
        if max_gap:
            _check_wages(choice, max_gap, notes)
        _add_caveats(read, jobs, asked, choice, notes)
        if found.change:
            _add_change(found.change, choice, notes)
        system = system_for_policy(jobs, replays, baseline, notes) if policy is not None else None
    result = summarised(read, jobs, choice, baseline, notes)
    if system is None or policy is None:
        return result
    # Out here, an error in the policy is not blamed on the log.
    outcome, so_far = learn(replays, system, policy, options or {}, trials.runs)
    return replace(result, policy=outcome, _history={**result._history, "policy": so_far})


def _widest(jobs: Jobs, settings: Settings, servers: int) -> Rule:
    capacity = math.inf if settings.waiting_room is None else servers + settings.waiting_room
    if settings.blocked_arrivals == "unlogged":
        capacity = min(capacity, jobs.peak_occupancy())
    return Rule(servers, capacity)


def _check_wages(choice: Choice, max_gap: float, notes: Notes) -> None:
    """Wages for the gaps over `max_gap`, which may be closed hours, favour too few servers."""
    replays, paid = choice.replays, choice.best().servers
    gaps = np.diff(replays.arrival)
    wage = replays.settings.server_cost * replays.open_time[1:][gaps > max_gap].sum()
    unpaid = max(choice.tried, key=lambda rule: replays.under(rule).profit + wage * rule.servers)
    if wage and unpaid.servers > paid:
        notes.add(
            f"{paid:,} server(s) are best if they are paid through the long gaps between arrivals, "
            f"and {unpaid.servers:,} if not. If the system was closed then, give --max-gap "
            f"{max_gap:g}; if it was open, give --max-gap {2 * gaps.max():.3g}.",
            doubt=replays.settings.max_gap is None,
        )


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
    logged, replayed = replays.logged, replays.under(Rule(servers, math.inf), as_logged=True)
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
    name = limit_name(best.limit, best.servers if len(choice.widest) > 1 else None)
    notes.add(
        f"{change.described(recent.time_unit)} They earned {money(recent.logged.profit)} as "
        f"logged, and for them alone the best is {name}, which earns "
        f"{money(recent.under(best).profit)}."
    )
