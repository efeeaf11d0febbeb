"""Logs that show their jobs: with a row for each job, or for each event in a job's life."""

from dataclasses import replace

import numpy as np

from learn_to_admit.errors import InputError
from learn_to_admit.logs.arrays import Cells, Integers, as_cells, coded
from learn_to_admit.logs.cells.durations import read_durations
from learn_to_admit.logs.cells.times import read_times
from learn_to_admit.logs.records import Log
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.shapes.repeats import check_repeats
from learn_to_admit.logs.shapes.timeline import log_of_jobs
from learn_to_admit.logs.shapes.unused import check_unused_lengths
from learn_to_admit.logs.tables.columns import LENGTHS, MOMENTS
from learn_to_admit.logs.tables.table import Table
from learn_to_admit.logs.wording import Notes, listed
from learn_to_admit.logs.words import EVENTS, OUTCOMES, read_meanings, word
from learn_to_admit.model.stationary import Floats

ARRIVAL, START, END = range(3)


def read_job_rows(table: Table, settings: Settings, notes: Notes) -> Log:
    times = read_times(table, settings, notes)
    columns = times.columns | {
        role: read_durations(table, role, times, settings, notes)
        for role in LENGTHS
        if role in table.cells
    }
    outcomes, unknown = np.full(len(table), "", object), list[str]()
    if "outcome" in table.cells:
        outcomes, unknown = read_meanings(table, "outcome", OUTCOMES, settings)
    question = _ask_about_endless(table, columns, unknown)
    try:
        log = log_of_jobs(table, times, columns, outcomes, settings, notes)
    except InputError:
        if question:  # whose answer is the likelier remedy
            raise InputError(question) from None
        raise
    if question:
        notes.add(question, doubt=True)
    assert log.jobs
    jobs = log.jobs
    began = jobs.began
    check_repeats(
        table, jobs.rows[began], jobs.arrival[began], jobs.service[began], settings, notes
    )
    if unknown:
        _ask_about(unknown, table.cells["outcome"][jobs.rows[jobs.served]], notes)
    check_unused_lengths(table, times, jobs, settings, notes)
    return log


def _ask_about_endless(table: Table, columns: dict[str, Floats], unknown: list[str]) -> str:
    """Only its outcome tells whether a job with no end was ever let in, or is still there."""
    if not unknown:
        return ""
    ends = [columns[role] for role in ("start", "departure", *LENGTHS) if role in columns]
    outcomes = set(table.cells["outcome"][np.isnan(ends).all(axis=0)].tolist())
    if not (endless := [cell for cell in unknown if cell in outcomes]):
        return ""
    return (
        f"The outcome {listed(endless, 10)} is not known, and those jobs have no end. Say what "
        f"it means, as in --means {f'{endless[0]:.50}=blocked'!r}, or abandoned or unfinished."
    )


def _ask_about(unknown: list[str], outcomes: Cells, notes: Notes) -> None:
    """An unknown word matters if it sets some of the jobs that seem served apart from others."""
    served = set(outcomes.tolist())
    if taken := [cell for cell in unknown if cell in served]:
        notes.add(
            f"Took a job with the outcome {listed(taken, 10)} as served if it has the times for "
            f"that. Say what each means, as in --means {f'{taken[0]:.50}=served'!r}, or blocked, "
            "abandoned, interrupted or unfinished; or give --outcome-column none.",
            doubt=len(set(map(word, served))) > 1,
        )


def read_event_rows(table: Table, settings: Settings, notes: Notes) -> Log:
    meanings, unknown = read_meanings(table, "event", EVENTS, settings)
    stages = np.select([meanings == "arrival", meanings == "start"], [ARRIVAL, START], END)
    known = meanings != ""
    how = "--means WORD=arrival, --means WORD=start and --means WORD=departure"
    if not ((stages[known] == END).any() and (stages[known] < END).any()):
        kinds = listed(dict.fromkeys(table.cells["event"]), 20)
        raise InputError(
            f"a service rate needs an event that begins a job and one that ends it, and these are "
            f"{kinds}; say which is which with {how}"
        )
    if not known.all():
        notes.add(
            f"Passed over {(~known).sum():,} event(s) of the kinds {listed(unknown or [''], 10)}. "
            f"If they begin or end a job, say so with {how}.",
            doubt=not settings.means,
        )
    table, meanings, stages = table.only(known), meanings[known], stages[known]
    times = read_times(table, settings, notes)
    time = times.columns["time"]
    table.reject("time", np.isnan(time), "is not a time")
    table.reject("id", ~table.filled("id"), "names no job")
    rows = np.flatnonzero(table.settle(settings.skip_bad_rows, notes))
    events = _by_job(rows, _owners(table)[rows], time[rows], stages[rows])

    columns = {
        role: np.where(each < 0, np.nan, time[each])
        for role, each in zip(MOMENTS, events, strict=True)
        if (each >= 0).any()
    }
    outcomes = np.where(events[END] < 0, "", meanings[events[END]])
    if "time" in columns:  # a job that is turned away may have no other event
        lone = (outcomes == "blocked") & np.isnan(columns["time"])
        columns["time"][lone] = columns["departure"][lone]
    return log_of_jobs(_job_table(table, events), times, columns, outcomes, settings, notes)


def _owners(table: Table) -> Integers:
    """One job's visits to two activities or sites are two jobs."""
    keys = [cells for role, cells in table.cells.items() if role.startswith(("id", "group"))]
    return coded(keys[0] if len(keys) == 1 else list(map("\0".join, zip(*keys, strict=True))))[1]


def _by_job(rows: Integers, owners: Integers, time: Floats, stages: Integers) -> Integers:
    """For each stage, each job's row, or −1. An id that comes again begins another job."""
    direction = 1 if time[0] <= time[-1] else -1
    order = np.lexsort((direction * rows, time, owners))
    rows, owners, stages = rows[order], owners[order], stages[order]
    counts = np.bincount(3 * owners + stages, minlength=3 * owners.max() + 3).reshape(-1, 3)
    again = (counts.max(axis=1)[owners[1:]] > 1) & (np.diff(stages) <= 0)
    jobs = np.concatenate([[0], np.cumsum((np.diff(owners) != 0) | again)])
    events = np.full((3, jobs[-1] + 1), -1)
    events[stages, jobs] = rows
    return events


def _job_table(table: Table, events: Integers) -> Table:
    """So that a fault of a job is named by its times, and by the line of its last event."""
    spelled = np.append(table.cells["time"], as_cells([""]))
    return replace(
        table,
        cells={role: spelled[rows] for role, rows in zip(MOMENTS, events, strict=True)},
        headings={"time": "its job's arrival", "start": "its job's start"}
        | {"departure": "its job's departure"},
        places=table.places[events.max(axis=0)],
        numbers=table.numbers[events.max(axis=0)],
        flaws=[],
    )
