"""A row for each job, with its arrival and any of its start, departure and durations."""

import numpy as np

from learn_to_admit.logs.cells.durations import read_durations
from learn_to_admit.logs.cells.meanings import read_meanings
from learn_to_admit.logs.cells.times import read_times
from learn_to_admit.logs.notes import Notes, listed
from learn_to_admit.logs.records import Log
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.shapes.timeline import log_of_jobs
from learn_to_admit.logs.tables.table import Table
from learn_to_admit.logs.words import OUTCOMES


def read_job_rows(table: Table, settings: Settings, notes: Notes) -> Log:
    times = read_times(table, settings, notes)
    columns = times.columns | {
        role: read_durations(table, role, times, settings, notes)
        for role in ("wait", "service", "stay")
        if role in table.cells
    }
    outcomes = np.full(len(table), "")
    if "outcome" in table.cells:
        outcomes, unknown = read_meanings(table, "outcome", OUTCOMES, settings)
        if unknown:
            # Where starts are logged, a job that has none was plainly not served.
            plain = "start" in columns and np.isnan(columns["start"]).any()
            notes.add(
                f"Took a job with the outcome {listed(unknown, 10)} as served if it has the times "
                f"for that. Say what each means, as in --means {f'{unknown[0]:.50}=served'!r}, or "
                "blocked, abandoned or unfinished; or give --outcome-column none.",
                doubt=not plain and len(set(table.cells["outcome"])) > 1,
            )
    return log_of_jobs(table, times, columns, outcomes, settings, notes)
