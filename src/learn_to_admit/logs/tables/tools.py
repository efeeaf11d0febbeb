"""What simulators and schedulers write, put in the terms of any other table of jobs."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from learn_to_admit.logs.notes import Notes
from learn_to_admit.logs.tables.headings import plain
from learn_to_admit.logs.tables.table import MISSING, Table

# The Standard Workload Format has no header, and 18 fields of which these are the first.
SWF_FIELDS = ["job", "submit", "wait", "run time", *(f"field {n}" for n in range(5, 19))]
SWF_FIELDS[10] = "SWF status"
SLURM_STATES = {"CANCELLED": "cancelled"} | dict.fromkeys(
    ("PENDING", "RUNNING", "SUSPENDED"), "unfinished"
)


@dataclass(frozen=True)
class Tool:
    name: str
    marks: tuple[str, ...]  # headings that give it away
    columns: dict[str, str]  # by role; any other role is found as usual
    mend: Callable[[Table, Notes], Table]


def tool_of(header: list[str]) -> Tool | None:
    headings = set(map(plain, header))
    return next((tool for tool in TOOLS if headings.issuperset(tool.marks)), None)


def _with(table: Table, role: str, cells: list[str]) -> Table:
    return replace(table, cells=table.cells | {role: cells}, headings={role: role} | table.headings)


def _ciw(table: Table, notes: Notes) -> Table:
    """A job that gave up has an exit but no end of service, and a blocked one has both."""
    if "outcome" in table.cells:
        broken = np.array(table.cells["outcome"]) == "interrupted service"
        table.reject("outcome", broken, "is only a part of a service")
    if "exit" not in table.cells:
        return table
    ends = zip(table.cells["departure"], table.cells["exit"], strict=True)
    return _with(table, "departure", [left if end in MISSING else end for end, left in ends])


def _simmer(table: Table, notes: Notes) -> Table:
    """`finished` can be TRUE of a rejected arrival, so its lack of activity must tell."""
    born = np.array([cell not in ("-1", "-1.0") for cell in table.cells["time"]], bool)
    if not born.all():
        notes.add(f"Skipped {(~born).sum():,} row(s) of arrivals that were still to come.")
    table = table.only(born)

    def outcome(arrival: str, end: str, activity: str) -> str:
        if end in MISSING:
            return "unfinished"
        if activity.strip("0.,"):
            return "served"
        return "blocked" if arrival == end else "abandoned"

    columns = (table.cells[role] for role in ("time", "departure", "service"))
    return _with(table, "outcome", list(map(outcome, *columns)))


def _sacct(table: Table, notes: Notes) -> Table:
    """A job that failed or timed out had held its nodes all the same."""
    steps = np.array(["." in job for job in table.cells["id"]], bool)
    if steps.any():
        notes.add(f"Skipped {steps.sum():,} row(s) of job steps, which are parts of other rows.")
    table = table.only(~steps)
    if "outcome" not in table.cells:
        return table
    states = {cell: re.split(r"\W", cell.upper())[0] for cell in set(table.cells["outcome"])}
    outcomes = [SLURM_STATES.get(states[cell], "served") for cell in table.cells["outcome"]]
    return _with(table, "outcome", outcomes)


def _swf(table: Table, notes: Notes) -> Table:
    status = table.cells.get("outcome", [""] * len(table))
    outcomes = ["cancelled" if code == "5" else "served" for code in status]
    return replace(_with(table, "outcome", outcomes), unit="second")


TOOLS = (
    Tool(
        "Ciw's records",
        ("arrival_date", "service_start_date", "service_end_date"),
        {"exit": "exit_date", "outcome": "record_type", "group": "node"},
        _ciw,
    ),
    Tool(
        "simmer's arrivals",
        ("name", "start_time", "end_time", "activity_time"),
        {"time": "start_time", "departure": "end_time", "service": "activity_time"}
        | {"group": "resource", "group 2": "replication"},
        _simmer,
    ),
    Tool("Slurm's sacct", ("jobid", "start", "state"), {"id": "jobid"}, _sacct),
    Tool("Slurm's sacct", ("jobid", "submit"), {"id": "jobid"}, _sacct),
    Tool("Slurm's sacct", ("jobidraw",), {"id": "jobidraw"}, _sacct),
    Tool("the Standard Workload Format", ("swf status",), {"outcome": "swf status"}, _swf),
)
