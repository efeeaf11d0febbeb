"""What simulators and schedulers write, put in the terms of any other table of jobs."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from learn_to_admit.logs.arrays import Mask, coded
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.tables.headings import plain
from learn_to_admit.logs.tables.table import MISSING, Table
from learn_to_admit.logs.wording import Notes
from learn_to_admit.logs.words import ANSWERS, with_users, word

# The Standard Workload Format has no header, and 18 fields of which these are the first.
SWF_FIELDS = ["job", "submit", "wait", "run time", *(f"field {n}" for n in range(5, 19))]
SWF_FIELDS[10] = "SWF status"
SWF_PARTS, SWF_CANCELLED = ("2", "3", "4"), "5"
# A job that failed or timed out had held its nodes all the same, and a cancelled one may have.
SLURM_STATES = {
    **dict.fromkeys(("completed", "failed", "timeout", "out_of_memory"), "served"),
    **dict.fromkeys(("cancelled", "deadline", "boot_fail", "revoked"), "cancelled"),
    **dict.fromkeys(("requeued", "preempted", "node_fail", "resizing"), "interrupted"),
    **dict.fromkeys(("pending", "running", "suspended"), "unfinished"),
}
CUT = "+"  # ends a cell that sacct has cut to the width of its column


@dataclass(frozen=True)
class Tool:
    name: str
    marks: tuple[str, ...]  # headings that give it away
    columns: dict[str, str]  # by role; any other role is found as usual
    mend: Callable[[Table, Settings, Notes], Table]


def tool_of(header: list[str]) -> Tool | None:
    headings = set(map(plain, header))
    return next((tool for tool in TOOLS if headings.issuperset(tool.marks)), None)


def _without(table: Table, rows: Mask, what: str, notes: Notes) -> Table:
    if rows.any():
        notes.add(f"Skipped {rows.sum():,} row(s) of {what}.")
    return table.only(~rows)


def _ciw(table: Table, settings: Settings, notes: Notes) -> Table:
    """A job holds its server until its exit, which is later than its end of service if the next
    node has no room for it."""
    if "outcome" in table.cells and table.headings.get("departure") != "exit_date":
        broken = table.cells["outcome"] == "interrupted service"
        table.reject("outcome", broken, "is a part of a service, whose end only exit_date shows")
    return replace(table, words={"interrupted_service": "interrupted"})


def _simmer(table: Table, settings: Settings, notes: Notes) -> Table:
    """`finished` can be TRUE of a rejected arrival, so its lack of activity must tell."""
    unborn = np.isin(table.cells["time"], ["-1", "-1.0"])
    table = _without(table, unborn, "arrivals that were still to come", notes)
    if settings.outcome_column not in (None, "none", "finished"):
        return table
    active = np.strings.strip(table.cells["service"], "0.,") != ""  # not zero, however spelled
    cut_short = np.zeros(len(table), bool)
    if "outcome" in table.cells:
        answers, codes = coded(table.cells["outcome"])
        is_false = np.array([ANSWERS.get(word(each)) == "blocked" for each in answers], bool)
        cut_short = is_false[codes]
    kinds = {
        "unfinished": ~table.filled("departure"),
        "interrupted": active & cut_short,
        "served": active,
        "blocked": table.cells["time"] == table.cells["departure"],
    }
    return table.with_cells("outcome", np.select([*kinds.values()], [*kinds], "abandoned"))


def _sacct(table: Table, settings: Settings, notes: Notes) -> Table:
    steps = _steps(table.cells["id"].tolist())
    table = _without(table, steps, "job steps, which are parts of other rows", notes)
    if (cut := np.strings.endswith(table.cells["id"], CUT)).any():
        notes.add(
            f"sacct has cut {cut.sum():,} job id(s) short, first on {table.place(cut.argmax())}, "
            "so jobs cannot be told from their steps. Run it again with --parsable2.",
            doubt=True,
        )
    meanings = with_users(SLURM_STATES, settings.means)
    words = {}
    for cell in set(table.cells["outcome"].tolist()) if "outcome" in table.cells else ():
        state = re.split(r"\W", cell.casefold())[0]  # of "CANCELLED by 1000" or "OUT_OF_ME+"
        if cell.endswith(CUT):
            state = next((full for full in SLURM_STATES if full.startswith(state)), state)
        if state in meanings:
            words[word(cell)] = meanings[state]
    return replace(table, unit="second", words=words)


def _steps(ids: list[str]) -> Mask:
    """A step's id is that of the job above it, a point and a name, unless sacct has cut it."""
    steps, job = [], CUT
    for each in ids:
        shown = each.removesuffix(CUT)
        # Cut before its number in an array, it may as well be the array's next job.
        is_cut_job = job.endswith(CUT) or shown.endswith("_") or not job.startswith(shown)
        steps.append("." in each or (each.endswith(CUT) and not is_cut_job))
        if not steps[-1]:
            job = each
    return np.array(steps, bool)


def _swf(table: Table, settings: Settings, notes: Notes) -> Table:
    if "outcome" not in table.cells:
        return replace(table, unit="second")
    parts = np.isin(table.cells["outcome"], SWF_PARTS)
    table = _without(table, parts, "partial runs, which other rows sum up", notes)
    words = {word(code): "served" for code in set(table.cells["outcome"].tolist()) - MISSING}
    return replace(table, unit="second", words=words | {SWF_CANCELLED: "cancelled"})


TOOLS = (
    Tool(
        "Ciw's records",
        ("arrival_date", "service_start_date", "service_end_date"),
        {"id": "id_number", "departure": "exit_date", "outcome": "record_type", "group": "node"},
        _ciw,
    ),
    Tool(
        "simmer's arrivals",
        ("name", "start_time", "end_time", "activity_time"),
        {"id": "name", "time": "start_time", "departure": "end_time", "service": "activity_time"}
        | {"outcome": "finished", "group": "resource", "group 2": "replication"},
        _simmer,
    ),
    Tool("Slurm's sacct", ("jobid", "start", "state"), {"id": "jobid"}, _sacct),
    Tool("Slurm's sacct", ("jobid", "submit"), {"id": "jobid"}, _sacct),
    Tool("Slurm's sacct", ("jobidraw",), {"id": "jobidraw"}, _sacct),
    Tool("the Standard Workload Format", ("swf status",), {"outcome": "swf status"}, _swf),
)
