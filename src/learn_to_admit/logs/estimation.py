"""`estimate`: a log goes in, and the service rate comes out with what follows from it."""

from dataclasses import replace
from typing import Any

from learn_to_admit.logs.findings import from_jobs, from_looks, with_room
from learn_to_admit.logs.loading import Source, opened
from learn_to_admit.logs.rates.misreadings import servers_shown
from learn_to_admit.logs.records import Jobs, Log
from learn_to_admit.logs.replays.trace import trace_of
from learn_to_admit.logs.result import Estimate
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.verdict import model_advice, with_verdict
from learn_to_admit.logs.wording import Notes
from learn_to_admit.model.system import LARGEST_QUEUE


def estimate(log: Source, *, servers: int | str, **settings: Any) -> Estimate:
    """Estimate a system's service rate from its log, and say whether admitting pays.

    Parameters
    ----------
    log : path or DataFrame
        A row for each job, for each event, or for each arrival with the occupancy that it found.
    servers : int
        How many jobs can be in service at once.
    **settings
        The flags of `learn-to-admit estimate` (docs/logs.md), such as `waiting_room` and
        `time_unit`. A verdict needs `cost` and `reward`.

    Returns
    -------
    Estimate
        With `service_rate`, `interval`, `verdict`, `best_limit` and more. Each of its `notes` is
        also a warning.

    Examples
    --------
    >>> import pandas as pd
    >>> jobs = pd.DataFrame({"arrival": [0, 1, 7, 9], "start": [0, 3, 7, 9], "end": [3, 4, 9, 11]})
    >>> estimate(jobs, servers=1).service_rate
    0.5
    """
    checked = Settings(servers=servers, **settings)
    with opened(log, checked) as (read, notes):
        trace = None
        if jobs := read.jobs:
            checked = with_room(jobs, checked, notes)
            result, arrivals = from_jobs(read, jobs, checked, notes)
            _check_servers(read, jobs, result, checked, notes)
            if checked.cost and not notes.doubts and checked.blocked_arrivals != "unlogged":
                trace = trace_of(jobs, read.time_unit, checked)
        else:
            result, arrivals = from_looks(read, checked, notes)
        if result.change:
            notes.add(result.change.described(read.time_unit))
        if checked.cost:
            result = with_verdict(result, checked, arrivals.busy_rate, trace, notes)
        return replace(result, notes=tuple(notes.all), doubts=tuple(notes.doubts))


def _check_servers(
    log: Log, jobs: Jobs, result: Estimate, settings: Settings, notes: Notes
) -> None:
    """A contradiction is a doubt only if the number that the log shows gives another answer."""
    shown, contradiction = servers_shown(jobs, log.looks, settings.servers)
    if not contradiction:
        return
    matters = shown > settings.servers  # waits may have been read as service
    if settings.cost:
        as_shown = settings.model_copy(update={"servers": min(shown, LARGEST_QUEUE)})
        given, _ = model_advice(result, result.arrival_rate, settings)
        other, _ = model_advice(result, result.arrival_rate, as_shown)
        matters = (given.verdict, given.best_limit) != (other.verdict, other.best_limit)
    notes.add(contradiction, doubt=matters)
