"""What simulators and schedulers write, put in the terms of any other table of jobs."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from learn_to_admit.errors import InputError
from learn_to_admit.logs.arrays import Mask, coded
from learn_to_admit.logs.settings import Settings
from learn_to_admit.logs.tables.headings import Top, plain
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
SLURM_ID = re.compile(r"\d+(_\d+|_\[.*|\+\d+)?(\.(\d+|batch|extern|interactive))?")
SLURM_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d")
PENDING_ARRAY = re.compile(r"\d+_\[([-\d:,]+)(?:%\d+)?\]")
TASKS = re.compile(r"(\d{1,9})(?:-(\d{1,9})(?::([1-9]\d{0,8}))?)?")  # first, last and step
MOST_PENDING = 1_000_000


@dataclass(frozen=True)
class Tool:
    marks: tuple[str, ...]  # headings that give it away
    columns: dict[str, str]  # by role; any other role is found as usual
    mend: Callable[[Table, Settings, Notes], Table]


def tool_of(top: Top) -> Tool | None:
    headings = set(map(plain, top.header))
    tool = next((tool for tool in TOOLS if headings.issuperset(tool.marks)), None)
    return tool or _unmarked_sacct(top)


def _unmarked_sacct(top: Top) -> Tool | None:
    """Without its headings, sacct is known by the names of steps, or by ids beside its states."""
    columns = {plain(name): cells for i, name in enumerate(top.header) if (cells := top.sample(i))}
    if not any(SLURM_TIME.fullmatch(cells[0]) for cells in columns.values()):
        return None
    ids = [heading for heading, cells in columns.items() if _are_slurm_ids(cells)]
    states = [
        heading
        for heading, cells in columns.items()
        if all(cell[:4].isupper() and _state(cell) in SLURM_STATES for cell in cells)
    ]
    with_steps = [heading for heading in ids if re.search("[a-z]", "".join(columns[heading]))]
    if not (with_steps or (ids and states and not top.has_header)):
        return None
    roles = {"id": (with_steps or ids)[0]} | ({"outcome": states[0]} if states else {})
    return Tool((), roles, _sacct)


def _are_slurm_ids(cells: list[str]) -> bool:
    """Unlike a decimal number, a step comes with the row of its job."""
    distinct = set(cells)
    have_jobs = all(SLURM_ID.fullmatch(cell) and cell.split(".")[0] in distinct for cell in cells)
    return have_jobs and 2 * len(distinct) > len(cells)


def _state(cell: str) -> str:
    """Of "CANCELLED by 1000" or "OUT_OF_ME+"."""
    state = re.split(r"\W", cell.casefold())[0]
    if cell.endswith(CUT):
        return next((full for full in SLURM_STATES if full.startswith(state)), state)
    return state


def _without(table: Table, rows: Mask, what: str, notes: Notes) -> Table:
    if rows.any():
        notes.add(f"Skipped {rows.sum():,} row(s) of {what}.")
    return table.only(~rows)


def _ciw(table: Table, settings: Settings, notes: Notes) -> Table:
    """A job holds its server until its exit, which is later than its end of service if the next
    node has no room for it."""
    for role in {"start", "departure"} & table.cells.keys():  # of a job that waits to resume
        table = table.with_cells(
            role, np.where(table.cells[role] == "False", "", table.cells[role])
        )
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
        if _state(cell) in meanings:
            words[word(cell)] = meanings[_state(cell)]
    return replace(_with_pending_tasks(table, notes), unit="second", words=words)


def _with_pending_tasks(table: Table, notes: Notes) -> Table:
    """The tasks of an array that have not begun share one row, such as 2000_[1-500]."""
    ids, counts = table.cells["id"], np.ones(len(table), int)
    if not (arrays := np.flatnonzero(np.strings.find(ids, "_[") > 0)).size:
        return table
    for row in arrays.tolist():
        if match := PENDING_ARRAY.fullmatch(ids[row]):
            counts[row] = sum(
                len(range(int(first), int(last or first) + 1, int(step or 1)))
                for first, last, step in TASKS.findall(match[1])
            )
        elif not ids[row].endswith(CUT):  # which is doubted already
            raise table.fault("id", row, "lists only some tasks; run sacct with SLURM_BITSTR_LEN=0")
    if (pending := counts[arrays].sum()) > MOST_PENDING:
        raise InputError(f"its arrays hold more than the limit of {MOST_PENDING:,} pending tasks")
    notes.add(f"Counted {len(arrays):,} row(s) of job arrays as {pending:,} job(s).")
    rows = np.repeat(np.arange(len(table)), counts)
    tasks = np.arange(len(rows)) - np.searchsorted(rows, rows)
    return table.taken(rows).with_cells("id", ids[rows] + "/" + tasks.astype(ids.dtype))


def _steps(ids: list[str]) -> Mask:
    """A step's id is that of the job above it, a point and a name, unless sacct has cut it."""
    steps, job = [], CUT
    for each in ids:
        shown = each.removesuffix(CUT)
        # Cut before its number in an array, it may as well be the array's next job.
        is_cut_job = job.endswith(CUT) or shown.endswith("_") or not job.startswith(shown)
        steps.append("." in each.partition("_[")[0] or (each.endswith(CUT) and not is_cut_job))
        if not steps[-1]:
            job = each
    return np.array(steps, bool)


def _swf(table: Table, settings: Settings, notes: Notes) -> Table:
    if "outcome" not in table.cells:
        return replace(table, unit="second")
    parts = np.isin(table.cells["outcome"], SWF_PARTS)
    table = _without(table, parts, "partial runs, which other rows sum up", notes)
    if "service" in table.cells and (never_ran := table.cells["service"] == "-1").any():
        notes.add(f"Took {never_ran.sum():,} job(s) with no run time to have left the queue.")
        outcomes = np.where(never_ran, SWF_CANCELLED, table.cells["outcome"])
        table = table.with_cells("outcome", outcomes)
    words = {word(code): "served" for code in set(table.cells["outcome"].tolist()) - MISSING}
    return replace(table, unit="second", words=words | {SWF_CANCELLED: "cancelled"})


TOOLS = (
    Tool(
        ("arrival_date", "service_start_date", "service_end_date"),
        {"id": "id_number", "departure": "exit_date", "outcome": "record_type", "group": "node"},
        _ciw,
    ),
    Tool(
        ("name", "start_time", "end_time", "activity_time"),
        {"id": "name", "time": "start_time", "departure": "end_time", "service": "activity_time"}
        | {"outcome": "finished", "group": "resource", "group 2": "replication"},
        _simmer,
    ),
    Tool(("jobid", "start", "state"), {"id": "jobid"}, _sacct),
    Tool(("jobid", "submit"), {"id": "jobid"}, _sacct),
    Tool(("jobidraw",), {"id": "jobidraw"}, _sacct),
    Tool(("swf status",), {"outcome": "swf status"}, _swf),
)
