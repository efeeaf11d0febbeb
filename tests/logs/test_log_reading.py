"""Both commands read a log in one way, show it, and give only advice that they have tried."""

import json
import re
import sys
from pathlib import Path

import ciw
import numpy as np
import pandas as pd
import pytest
from job_layouts import JOBS, MINUTES, PLAIN, SACCT, SERVICES, at, lines, read
from queue_logs import batched_jobs, simulated_jobs

from learn_to_admit import InputError, estimate, replay

pytestmark = pytest.mark.filterwarnings(
    "ignore::learn_to_admit.errors.Note", "error::RuntimeWarning"
)

PRICED = {"servers": 2, "cost": 1, "reward": 60}
WAITS = MINUTES.start - MINUTES.time
TRIALS = pd.concat(
    simulated_jobs(seed, 1500, waiting_room=np.inf)[["time", "start", "end"]].assign(run=seed)
    for seed in range(3)
)
QUITTERS = pd.concat(
    [
        MINUTES.assign(outcome="served", held=WAITS),
        pd.DataFrame({"time": MINUTES.time[::6] + 1, "outcome": "abandoned", "held": 7}),
    ]
)
TROUBLED = {
    "three runs": (TRIALS, {}),
    "three runs, unmarked": (TRIALS.drop(columns="run"), {}),
    "an unread wait": (MINUTES[["time", "end"]].assign(delay=WAITS), {"servers": 4}),
    "unread waits of those who gave up": (QUITTERS, {}),
    "idle servers": (MINUTES + np.array([0, 50, 50]), {}),
    "arrivals taken for starts": (MINUTES[["time", "end"]].set_axis(["start", "end"], axis=1), {}),
    "nobody served": (MINUTES.assign(outcome="interrupted"), {}),
    "all at once": (MINUTES.assign(time=0), {}),
    "overtakers skipped": (
        TRIALS[TRIALS.run == 0][["time", "end"]].assign(
            end=lambda log: log.end.where(log.index % 25 > 0, log.time + 0.01)
        ),
        {"skip_bad_rows": True},
    ),
    "too few servers": (MINUTES[["time", "end"]], {"servers": 1}),
}


@pytest.mark.parametrize("name", TROUBLED)
def test_what_one_command_doubts_or_refuses_so_does_the_other(name):
    def objection(command):
        log, settings = TROUBLED[name]
        try:
            result = command(log, **PRICED | settings)
        except InputError as error:
            return str(error)
        assert result.best_limit is None
        return result.doubts

    assert objection(estimate) == objection(replay) != ()


@pytest.mark.parametrize("command", [estimate, replay])
def test_the_columns_and_the_first_job_are_shown(tmp_path, command):
    rows = "x,02/03/2024 08:00,02/03/2024 08:05,30,y\nx,13/03/2024 09:00,13/03/2024 09:00,5,z\n"
    (path := tmp_path / "log.csv").write_text(f"note,Created,Answered,Talk (min),note\n{rows}")
    facts = json.loads(command(path, **PRICED, where="1=x").to_json())
    roles = {"note": "where", "Created": "arrival", "Answered": "start", "Talk (min)": "service"}
    assert facts["columns"] == roles | {"note (column 5)": None}
    story = "line 2 arrived at 2024-03-02 08:00:00, waited 5 min, and was served for 30 min"
    assert facts["first_job"] == story


def test_a_column_that_tells_queues_apart_is_named_however_late_it_changes(tmp_path):
    TRIALS.to_csv(path := tmp_path / "log.csv", index=False)
    for log in (TRIALS, path):
        result = replay(log, **PRICED)
        assert "'run'" in result.doubts[0] and "--where 'run=0'" in " ".join(result.notes)
        assert not any("'run'" in note for note in replay(log, **PRICED, where="run=0").notes)


@pytest.mark.parametrize(("role", "heading"), [("wait", "lag before"), ("service", "time spent")])
def test_an_unused_length_is_named_with_a_flag_that_gives_the_right_rate(tmp_path, role, heading):
    def row(_, a, s, e):
        return f"{at(a)},{at(e)},{60 * (s - a if role == 'wait' else e - s)}"

    content = lines(f"arrival,end,{heading}", row)
    note = read(tmp_path, content, servers=4).notes[-1]
    assert f"--{role}-column {heading!r}" in note and "--duration-unit second" in note
    result = read(tmp_path, content, **{f"{role}_column": heading}, duration_unit="second")
    assert result.service_rate == pytest.approx(60 / SERVICES.mean())


@pytest.mark.parametrize(("role", "length"), [("wait", WAITS), ("service", SERVICES)])
def test_a_length_whose_heading_says_so_is_a_doubt_until_it_is_used_or_declined(role, length):
    log = MINUTES[["time", "end"]].assign(**{f"total {role} here": length})
    assert f"--{role}-column none" in estimate(log, servers=4).doubts[0]
    assert not estimate(log, servers=4, **{f"{role}_column": "none"}).doubts
    assert not estimate(log, servers=2).doubts  # for the waits that are worked out agree with it


def test_columns_that_hold_nothing_new_are_not_named():
    others = {"duration": MINUTES.end - MINUTES.time, "ticket": 1000 + MINUTES.index, "desk": "A"}
    notes = estimate(MINUTES[["time", "end"]].assign(**others), servers=2).notes
    assert not any(repr(heading) in note for heading in others for note in notes)


def test_the_waits_of_those_who_gave_up_count_once_they_are_named():
    assert "--wait-column 'held'" in replay(QUITTERS, **PRICED).doubts[0]
    earned = 60 * 240 - (MINUTES.end - MINUTES.time).sum() - 7 * 40
    assert replay(QUITTERS, **PRICED, wait_column="held").logged_profit == earned


@pytest.mark.parametrize("arrival", ["q_start", "rang"])
def test_a_date_is_not_taken_for_the_arrival_beside_clocks(tmp_path, arrival):
    def row(_, a, s, e):
        return f"{at(a, '%Y-%m-%d,%H:%M')},{s - a},{at(s, '%H:%M')},{at(e, '%H:%M')}"

    content = lines(f"date,{arrival},held,ser_start,ser_exit", row, JOBS[:50])
    result = read(tmp_path, content, wait_column="held", duration_unit="minute")
    assert result.arrival_rate == pytest.approx(60 * 49 / np.ptp(MINUTES.time[:50]))


@pytest.mark.parametrize("lost", [1, 80])
def test_an_unknown_outcome_with_no_end_is_asked_about(lost):
    refused = pd.DataFrame({"time": MINUTES.time[-lost:] + 0.5, "status": "No agent"})
    log = pd.concat([MINUTES[["time", "end"]].assign(status="done"), refused])
    try:
        question = estimate(log, servers=2).doubts[0]
    except InputError as error:
        question = str(error)
    assert "--means 'No agent=blocked'" in question and "--skip-bad-rows" not in question
    result = estimate(log, servers=2, means="No agent=blocked")
    assert (result.blocked, result.service_rate) == (lost, pytest.approx(1 / SERVICES.mean()))


def test_of_two_readings_that_both_fit_neither_is_suggested(tmp_path):
    def row(_, a, s, e):
        return f"{at(s)},{at(e + 1440)},{at(e)}"

    with pytest.raises(InputError, match="from the earliest 'Raised', 'Fixed', 'Seen'") as refusal:
        read(tmp_path, lines("Raised,Seen,Fixed", row, JOBS[:12]), servers=12)
    assert "Try" not in str(refusal.value)
    tickets = read(tmp_path, lines("Created,Updated,Resolved", row), servers=12)
    assert tickets.service_rate == pytest.approx(60 / SERVICES.mean())


def test_a_reading_that_does_not_fit_is_not_suggested(tmp_path):
    with pytest.raises(InputError, match="2 columns hold times") as refusal:
        read(tmp_path, lines("a,b", lambda _, a, s, e: f"{at(a)},{at(e)}"), servers=1)
    assert "Try" not in str(refusal.value)


def test_a_start_is_not_suggested_as_the_end_because_the_servers_are_too_few(tmp_path):
    content = lines("a,b,c", lambda _, a, s, e: f"{at(a)},{at(s + 5)},{at(e + 5)}")
    with pytest.raises(InputError, match="3 columns hold times") as refusal:
        read(tmp_path, content, servers=1)
    assert "Try" not in str(refusal.value)


def test_a_max_gap_is_suggested_only_if_it_ends_the_matter():
    def suggested(log, **settings):
        return re.findall(r"--max-gap ([\d.]+)", " ".join(estimate(log, **settings).notes))

    desk = estimate(Path(__file__).parents[2] / "examples" / "help-desk.csv", servers=3)
    assert "--max-gap" not in " ".join(desk.notes)
    assert not suggested(batched_jobs(1, 1000, servers=12, batch=10), servers=12)
    broken = pd.concat([MINUTES, MINUTES + 50_000])
    [gap] = suggested(broken, servers=2)
    assert not any("steady" in note for note in estimate(broken, servers=2, max_gap=gap).notes)


def test_jobs_may_follow_each_other_like_clockwork():
    log = pd.DataFrame({"start": range(0, 240, 20), "end": range(20, 260, 20)})
    assert estimate(log.assign(arrival=log.start), servers=1).service_rate == 1 / 20
    assert estimate(log, servers=1, departure_column="end").service_rate == 1 / 20


@pytest.mark.parametrize("step", ["batch", "0"])
@pytest.mark.parametrize("first_with_step", [0, 230])
def test_sacct_is_known_without_its_header(tmp_path, step, first_with_step):
    def row(n, *times):
        names = [f"{700 + n}", *[f"{700 + n}.{step}"] * (n >= first_with_step and n % 3 > 0)]
        return "\n".join("|".join([name, "COMPLETED", *map(at, times)]) for name in names)

    result = read(tmp_path, lines("", row), time_column="3", start_column="4", departure_column="5")
    assert (result.arrivals, result.service_rate) == (240, pytest.approx(60 / SERVICES.mean()))


@pytest.mark.parametrize(("spelled", "minute"), [(at, 1 / 60), (lambda time: time + 0.5, 1)])
def test_decimals_beside_a_state_are_not_taken_for_steps(tmp_path, spelled, minute):
    content = lines("", lambda n, a, s, e: f"{spelled(s)},{spelled(e)},{n}.5,COMPLETED")
    result = read(tmp_path, content, time_column="1", departure_column="2")
    assert (result.arrivals, 1 / result.service_rate) == (
        240,
        pytest.approx(minute * SERVICES.mean()),
    )


@pytest.mark.parametrize(("tasks", "count"), [("1-500", 500), ("1,4-9:2,20%2", 5)])
def test_a_pending_array_counts_as_its_tasks(tmp_path, tasks, count):
    assert read(tmp_path, SACCT.replace("\n13|", f"\n13_[{tasks}]|")).unfinished == 1 + count


@pytest.mark.parametrize(("tasks", "cause"), [("1,3,...", "BITSTR_LEN"), ("1-99999999", "limit")])
def test_an_array_that_cannot_be_counted_is_refused(tmp_path, tasks, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, SACCT.replace("\n13|", f"\n13_[{tasks}]|"))


def test_a_workloads_job_with_no_run_time_only_waited(tmp_path):
    def row(n, a, s, e):
        return f"{n + 1} {a} {s - a} {e - s} 1 -1 -1 1 -1 -1 1" + " -1" * 7

    content = lines("", row) + "241 30 12 -1 1 -1 -1 1 -1 -1 0" + " -1" * 7 + "\n"
    result = read(tmp_path, content)
    assert (result.abandoned, result.service_rate) == (1, pytest.approx(1 / SERVICES.mean()))


def test_a_job_of_ciws_may_be_waiting_to_resume(tmp_path):
    shifts = ciw.Schedule(numbers_of_servers=[1, 0], shift_end_dates=[10, 20], preemption="resume")
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Deterministic(3)],
        service_distributions=[ciw.dists.Deterministic(2)],
        number_of_servers=[shifts],
    )
    (simulation := ciw.Simulation(network)).simulate_until_max_time(11)
    records = pd.DataFrame(simulation.get_all_records(include_incomplete=True))
    assert any(start is False for start in records.service_start_date)
    result = estimate(records, servers=1)
    assert (result.departures, result.unfinished, result.service_rate) == (2, 1, 2 / (2 + 2 + 1))


STAMPS = MINUTES.apply(lambda minutes: pd.to_datetime(minutes.map(at)))
WRITERS = {
    "parquet": STAMPS.to_parquet,
    "parquet with an index": STAMPS.set_index("time").to_parquet,
    "json lines": lambda path: STAMPS.astype(str).to_json(path, orient="records", lines=True),
    "a json list": lambda path: STAMPS.astype(str).to_json(path, orient="records", indent=2),
}


@pytest.mark.parametrize("name", WRITERS)
def test_pandas_reads_other_formats_and_a_damaged_file_is_refused(tmp_path, name):
    WRITERS[name](path := tmp_path / "log")
    whole = path.read_bytes()
    assert estimate(path, servers=2) == read(tmp_path, PLAIN)
    with pytest.raises(InputError, match=r"is not (Parquet|JSON)"):
        read(tmp_path, whole[:-9])


def test_parquet_without_its_library_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match=r"learn-to-admit\[parquet\]"):
        read(tmp_path, b"PAR1")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<?xml version="1.0"?>\n<!-- by a tool -->\n<log xes.version="2">\n', "XES.*read_xes"),
        ('<?xml version="1.0"?>\n<rows>\n<logged/>', "XML.*read_xml"),
        (b"SQLite format 3\0", "SQLite.*read_sql"),
        (b"ARROW1\0\0", "Feather.*read_feather"),
    ],
)
def test_another_format_is_named_with_a_way_out(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)
