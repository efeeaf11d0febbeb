"""The same jobs, laid out as many systems would log them, give the same rates."""

import bz2
import gzip
import lzma
import re
from datetime import datetime, timedelta
from math import inf

import ciw
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from queue_logs import simulated_jobs

from learn_to_admit import InputError, estimate

pytestmark = pytest.mark.filterwarnings(
    "ignore::learn_to_admit.errors.Note", "error::RuntimeWarning"
)

# In whole minutes, over two midnights.
QUEUE = {"arrivals": 240, "waiting_room": inf, "arrival_rate": 1 / 12, "service_rate": 1 / 16}
MINUTES = simulated_jobs(3, variation=0.6, **QUEUE)[["time", "start", "end"]].round().astype(int)
JOBS = list(MINUTES.itertuples(name=None))
SERVICES = MINUTES.end - MINUTES.start
OPENING = datetime(2023, 3, 30, 8)


def at(minutes, layout="%Y-%m-%d %H:%M:%S"):
    return (OPENING + timedelta(minutes=minutes)).strftime(layout)


def lines(header, row, jobs=JOBS):
    """`row` spells a job from its number, arrival, start and end."""
    return "\n".join([*filter(None, [header]), *(row(*job) for job in jobs)]) + "\n"


def spelled(layout, header="arrival;start;end", jobs=JOBS):
    return lines(header, lambda _, *times: ";".join(at(time, layout) for time in times), jobs)


def dated(day, clock):
    return lines(
        "date;arrival;start;end",
        lambda _, a, s, e: f"{at(a, day)};{at(a, clock)};{at(s, clock)};{at(e, clock)}",
    )


def hms(minutes):
    return f"{minutes // 60}:{minutes % 60:02}:00"


def read(folder, content, **flags):
    path = folder / "log"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return estimate(path, **{"servers": 2} | flags)


PLAIN = spelled("%Y-%m-%d %H:%M")
NAMED = {"time_column": "a", "start_column": "b", "departure_column": "c"}
NUMBERED = {"time_column": "1", "start_column": "2", "departure_column": "3"}
HOURLY = {"time_unit": "hour"}
LAYOUTS = {
    "plain": PLAIN,
    "any order": spelled("%Y-%m-%d %H:%M", jobs=sorted(JOBS, key=lambda job: job[0] * 97 % 241)),
    "a total": PLAIN + "Total;;240\n",
    "no starts": lines("Check-in,Check-out", lambda _, a, s, e: f"{at(a)},{at(e)}"),
    "stay": lines("arrival,stay_min", lambda _, a, s, e: f"{at(a)},{e - a}"),
    "service": lines("Arrival Time,Service Time (min)", lambda _, a, s, e: f"{at(a)},{e - s}"),
    "wait and talk": lines(
        "received,wait,talk time", lambda _, a, s, e: f"{at(a)},{hms(s - a)},{hms(e - s)}"
    ),
    "durations in words": lines(
        "arrival,start,duration",
        lambda _, a, s, e: f"{at(a)},{at(s)},{(e - s) // 60}h {(e - s) % 60}m",
    ),
    "iso durations": lines(
        "arrival,start,duration", lambda _, a, s, e: f"{at(a)},{at(s)},PT{e - s}M"
    ),
    "named duration": (
        lines("a,b,c", lambda _, a, s, e: f"{at(a)},{at(s)},{60 * (e - s)}"),
        {"time_column": "a", "start_column": "b", "duration_column": "c", "duration_unit": "s"},
    ),
    "units in headings": (
        lines("arrival (min),service (s)", lambda _, a, s, e: f"{a},{60 * (e - s)}"),
        HOURLY,
    ),
    "no header": (spelled("%d/%m/%Y %H:%M", header=""), NUMBERED),
    "other headings": (spelled("%d.%m.%Y %H:%M", header="a;b;c"), NAMED),
    "cyrillic": (
        spelled("%d.%m.%Y %H:%M", header="Приход;Начало;Уход").encode("cp1251"),
        {"time_column": "приход", "start_column": "2", "departure_column": "3"}
        | {"encoding": "cp1251"},
    ),
    "indonesian": spelled("%H.%M.%S", "Waktu Kedatangan;Waktu Mulai Dilayani;Waktu Selesai"),
    **{
        layout: spelled(layout)
        for layout in (
            *("%H:%M", "%I:%M:%S %p", "%I.%M%p", "%H.%M", "%H%M", "%H%M%S", "%Hh%M"),
            *("%d-%m-%Y %-H.%M", "%a, %d %b %Y %H:%M:%S GMT", "%a %b %d %H:%M:%S %Y"),
            *("%y%m%d %H:%M", "%Y%m%d %H%M", "%y%m%d%H%M%S", "%d%b%Y:%H:%M:%S", "%H:%M %d/%m/%Y"),
            *("00%y-%m-%d %H:%M:%S", "%m/%d/%y %I:%M %p", "%Y-%m-%d %H:%M:%S UTC"),
        )
    },
    **{
        f"{day} and {clock}": dated(day, clock)
        for day, clock in (
            *(("%y%m%d", "%-H:%M:%S"), ("%Y-%m-%d", "%-I:%M:%S %p"), ("%d/%m/%Y", "%H.%M")),
            *(("%Y%m%d", "%-H%M"), ("%d-%b-%y", "%H:%M"), ("%A", "%H:%M"), ("%d-%b", "%H:%M")),
        )
    },
    "a date for each clock": lines(
        "Arrival Date,Arrival Time,Discharge Date,Discharge Time",
        lambda _, a, s, e: f"{at(a, '%d/%m/%Y,%H:%M')},{at(e, '%d/%m/%Y,%H:%M')}",
    ),
    "two spellings": lines(
        "arrival_time,start_time,finish_time,wait_time,queue_length",
        lambda _, a, s, e: (
            f"{at(a, '%d-%m-%Y %-H.%M')},{at(s, '%d-%m-%Y %-H.%M')},{at(e)}.000000000,{s - a},0"
        ),
    ),
    "hours beside the times": lines(
        "sessionId,created,ended,startTime,endTime",
        lambda n, a, s, e: f"{n},{at(a)},{at(e)},{at(a, '%-H')},{at(e, '%-H')}",
    ),
    "a ward": lines(
        "row_id,subject_id,eventtype,curr_careunit,intime,outtime,los",
        lambda n, a, s, e: f"{n},{n},admit,MICU,{at(a)},{at(e)},{(e - a) / 60:.2f}",
    ),
    "events": lines(
        "case,event,timestamp",
        lambda n, a, s, e: f"{n},arrive,{at(a)}\n{n},start,{at(s)}\n{n},complete,{at(e)}",
    ),
    "events in other words": (
        lines("nr;was;wann", lambda n, a, s, e: f"{n};rein;{at(a)}\n{n};raus;{at(e)}"),
        {"id_column": "nr", "event_column": "was", "time_column": "wann"}
        | {"means": ["rein=arrival", "raus=departure"]},
    ),
    "events of two activities": (
        lines(
            "patient,handling,registration_type,time",
            lambda n, a, s, e: (
                f"{n},X-Ray,schedule,{at(a)}\n{n},X-Ray,start,{at(s)}\n{n},X-Ray,complete,{at(e)}\n"
                f"{n},Check-out,start,{at(e)}\n{n},Check-out,complete,{at(e + 1)}"
            ),
        ),
        {"where": "handling=X-Ray"},
    ),
    "standard workload format": (
        lines(
            "; Version: 2.2\n; MaxJobs: 240\n;",
            lambda n, a, s, e: (
                f"{n + 1:5} {60 * a:8} {60 * (s - a):6} {60 * (e - s):6} 1" + " -1" * 13
            ),
        ),
        HOURLY,
    ),
    **{pack.__name__: pack.compress(PLAIN.encode()) for pack in (gzip, bz2, lzma)},
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_gives_the_rates_of_the_jobs(tmp_path, name):
    content, flags = LAYOUTS[name] if isinstance(LAYOUTS[name], tuple) else (LAYOUTS[name], {})
    result = read(tmp_path, content, **flags)
    assert result.service_rate == pytest.approx(60 / SERVICES.mean())
    assert result.arrival_rate == pytest.approx(60 * 239 / np.ptp(MINUTES.time))
    # Without starts, nothing shows which of two jobs of the same minute began first.
    assert result.variation == pytest.approx(SERVICES.std() / SERVICES.mean(), rel=0.01)
    assert (result.time_unit, result.departures, result.peak_busy) == ("hour", 240, 2)
    assert not result.doubts


def run_together(opening, layout):
    def row(_, *times):
        return ";".join((opening + timedelta(minutes=time)).strftime(layout) for time in times)

    return lines("arrival;start;end", row)


@pytest.mark.parametrize("layout", ["%y%m%d%H%M%S", "%Y%m%d%H%M", "%Y%m%d%H%M%S"])
@pytest.mark.parametrize("day", ["1999-12-31", "2005-03-02", "2018-12-31", "2020-03-11"])
def test_bare_digits_are_read_as_times_in_any_year_and_despite_a_bad_row(tmp_path, day, layout):
    content = run_together(datetime.fromisoformat(day), layout)
    assert read(tmp_path, content).service_rate == pytest.approx(60 / SERVICES.mean())
    result = read(tmp_path, content.replace("\n", "\n1;2;3\n", 1), skip_bad_rows=True)
    assert result.service_rate == pytest.approx(60 / SERVICES.mean())


@pytest.mark.parametrize("layout", ["%Y%m%d%H%M", "%Y%m%d%H%M%S"])
@pytest.mark.parametrize("mark", [",", ".", " "])
@pytest.mark.parametrize("style", [",d", ",.2f", ".1f", ".13E", ".18e"])
def test_bare_digits_are_times_even_if_styled_as_numbers(tmp_path, style, mark, layout):
    def styled(digits):
        return format(int(digits[0]), style).replace(",", mark)

    content = re.sub(r"\d+", styled, run_together(datetime(2018, 12, 31), layout))
    assert read(tmp_path, content).service_rate == pytest.approx(60 / SERVICES.mean())


@pytest.mark.parametrize("layout", ["%Y%m%d%H%M", "%Y%m%d%H%M%S", "%s"])
def test_times_that_a_spreadsheet_has_shortened_are_refused(tmp_path, layout):
    content = re.sub(r"\d+", lambda digits: f"{int(digits[0]):.4E}", run_together(OPENING, layout))
    with pytest.raises(InputError, match="lost their last digits"):
        read(tmp_path, content)


def test_bare_digits_with_two_readings_or_none_are_not_read_in_silence(tmp_path):
    both = read(tmp_path, run_together(datetime(2005, 3, 2), "%Y%m%d%H%M"))
    assert any("YYMMDDHHMMSS" in note for note in both.notes)
    for layout in "%d%m%Y%H%M", "%m%d%Y%H%M%S":
        with pytest.raises(InputError, match="end in a clock"):
            read(tmp_path, run_together(OPENING, layout))
    counter = lines("arrival,end", lambda _, a, s, e: f"{2 * 10**11 + 7 * s},{2 * 10**11 + 7 * e}")
    assert read(tmp_path, counter).service_rate == pytest.approx(1 / 7 / SERVICES.mean())


def test_a_workbook_may_hold_a_date_and_clocks(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["No", "Date", "Arrival", "Service start", "Service end"])
    for number, *times in JOBS:
        moments = [OPENING + timedelta(minutes=time) for time in times]
        book.active.append([number, moments[0].date(), *(moment.time() for moment in moments)])
    book.save(path := tmp_path / "log.xlsx")
    assert estimate(path, servers=2).service_rate == pytest.approx(60 / SERVICES.mean())


def test_a_call_centre_marks_calls_that_were_never_served_with_zeros(tmp_path):
    def call(n, *times):
        day, (a, s, e) = at(times[0], "%y%m%d"), (at(time, "%-H:%M:%S") for time in times)
        served = f"AA01\t{n}\t{day}\t{a}\t{a}\tAGENT\t{s}\t{e}\tANN"
        return served + f"\nAA02\t{n}\t{day}\t{a}\t{a}\tHANG\t0:00:00\t0:00:00\tNO_SERVER" * (
            n < 30
        )

    header = "vru+line\tcall_id\tdate\tvru_entry\tvru_exit\toutcome\tser_start\tser_exit\tserver"
    for flags in ({}, {"outcome_column": "none"}):
        result = read(tmp_path, lines(header, call), **flags)
        assert result.service_rate == pytest.approx(60 / SERVICES.mean())
        assert (result.departures, result.abandoned, result.doubts) == (240, 30, ())


SACCT = """JobID|Submit|Start|End|State
7|2024-05-01T10:00:00|2024-05-01T10:00:00|2024-05-01T11:00:00|COMPLETED
7.batch|2024-05-01T10:00:00|2024-05-01T10:00:00|2024-05-01T11:00:00|COMPLETED
8_1|2024-05-01T10:10:00|2024-05-01T10:10:00|2024-05-01T12:10:00|TIMEOUT
8_1.0|2024-05-01T10:10:00|2024-05-01T10:10:00|2024-05-01T12:10:00|CANCELLED
9|2024-05-01T10:20:00|None|2024-05-01T10:30:00|CANCELLED by 1000
10|2024-05-01T10:25:00|2024-05-01T10:40:00|2024-05-01T10:40:00|CANCELLED by 1000
11+0|2024-05-01T10:30:00|2024-05-01T11:00:00|2024-05-01T11:30:00|CANCELLED by 0
12|2024-05-01T11:00:00|2024-05-01T11:40:00|Unknown|RUNNING
13|2024-05-01T12:00:00|Unknown|Unknown|PENDING
"""
RULED = [row.split("|") for row in SACCT.splitlines()]
RULED.insert(1, ["-" * 19] * 5)


@pytest.mark.parametrize(
    "content",
    [
        SACCT,
        SACCT.replace("\n", "|\n"),
        "\n".join(" ".join(f"{cell:>19}" for cell in row) + " " for row in RULED),
    ],
    ids=["parsable2", "parsable", "fixed width"],
)
def test_sacct_counts_jobs_that_ran_and_not_their_steps(tmp_path, content):
    result = read(tmp_path, content)
    assert (result.departures, result.abandoned, result.unfinished) == (3, 2, 2)
    assert result.service_rate == pytest.approx(3 / (1 + 2 + 0.5 + 0.5))


def test_simmer_marks_a_rejection_by_its_lack_of_activity(tmp_path):
    content = """"name","start_time","end_time","activity_time","finished","replication"
"1","a0",0,5,5,TRUE,1
"2","a1",1,6,1,TRUE,1
"3","a2",2,2,0,FALSE,1
"4","a3",5.5,5.8,0,FALSE,1
"5","a4",6,NA,NA,FALSE,1
"6","a5",-1,NA,NA,FALSE,1
"""
    result = read(tmp_path, content, servers=1, waiting_room=1)
    assert (result.departures, result.blocked, result.abandoned, result.unfinished) == (2, 1, 1, 1)
    assert result.service_rate == pytest.approx(1 / 3)


def test_simmers_resources_are_changes_of_state(tmp_path):
    header = "resource,time,server,queue,capacity,queue_size,system,limit,replication"
    states = [(0, 1, 0), (1, 1, 1), (4, 1, 0), (7, 0, 0), (9, 1, 0), (11, 0, 0)]
    rows = [f"desk,{time},{busy},{line},1,1,{busy + line},2,1" for time, busy, line in states]
    with pytest.raises(InputError, match="get_mon_arrivals"):
        read(tmp_path, "\n".join([header, *rows]), servers=1)


def test_ciws_records_are_read_as_ciw_writes_them(tmp_path):
    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(5), None],
        service_distributions=[ciw.dists.Exponential(2), ciw.dists.Exponential(9)],
        reneging_time_distributions=[ciw.dists.Exponential(1), None],
        routing=[[0.0, 1.0], [0.0, 0.0]],
        number_of_servers=[2, 1],
        queue_capacities=[2, inf],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(60)
    records = pd.DataFrame(simulation.get_all_records(include_incomplete=True))
    with pytest.raises(InputError, match="--where 'node="):
        estimate(records, servers=2)
    first = records[records.node == 1]
    kinds = first.record_type.value_counts()
    for log in (records, tmp_path / "records.csv"):
        records.to_csv(tmp_path / "records.csv")
        result = estimate(log, servers=2, waiting_room=2, where={"node": 1})
        assert [result.departures, result.blocked, result.abandoned, result.unfinished] == list(
            kinds[["service", "rejection", "renege", "incomplete"]]
        )
        assert result.service_rate == pytest.approx(1 / first.service_time.mean(), rel=0.02)
        assert not result.doubts


def test_impossible_rows_are_named_and_left_out_only_on_request(tmp_path):
    wrong = f"{at(9)};{at(9)};{at(5)}\n{at(20)};{at(20)};{at(15)}\n{at(30)};{at(30)};soon\n"
    content = spelled("%Y-%m-%d %H:%M:%S") + wrong
    cause = r"line 244: end 'soon'.*line 242: .*before the job's start \(and 1 more: 243\)"
    with pytest.raises(InputError, match=f"{cause}.*3 of 243 rows, give --skip-bad-rows"):
        read(tmp_path, content)
    result = read(tmp_path, content, skip_bad_rows=True)
    assert result.service_rate == pytest.approx(60 / SERVICES.mean())
    assert any("Left out 3 of 243 rows" in note for note in result.notes)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lines("arrival", lambda _, a, s, e: at(a)), "Arrivals alone.* no service rate"),
        (lines("time,occupancy", lambda n, *_: f"{at(30 * n)},{n % 7}"), "counts at fixed times"),
        (lines("start,end,calls", lambda n, *_: f"{at(n)},{at(n + 1)},4"), "fixed intervals"),
        (spelled("%H:%M", header="a;b;c"), "headings are 'a', 'b', 'c'.*--time-column 'a'"),
        (spelled("%H:%M", header=""), "no header.*--time-column 1 --start-column 2"),
        (
            lines("arrival,end", lambda _, a, s, e: f"{at(s)},{at(s + 9 * (e - s))}"),
            "fit --servers 13",
        ),
        (lines("arrival,stay", lambda _, a, s, e: f"{at(a)},{e - a}"), "--duration-unit"),
        (LAYOUTS["events of two activities"][0], "--where 'handling=X-Ray'"),
    ],
    ids=lambda text: text[:30],
)
def test_a_refusal_says_what_to_try(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)


@pytest.mark.parametrize(("servers", "doubt"), [(1, "more than --servers 1"), (3, "fewer than")])
def test_a_number_of_servers_that_the_log_belies_withholds_the_verdict(tmp_path, servers, doubt):
    result = read(tmp_path, PLAIN, servers=servers, cost=1, reward=1)
    assert result.verdict is None and doubt in result.doubts[0] and result.peak_busy == 2


@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    start=st.sampled_from(
        [
            SACCT[:300],
            *(LAYOUTS[name][:300] for name in ("events", "%H%M", "wait and talk", "stay")),
        ]
    ),
    place=st.integers(0, 300),
    cut=st.integers(0, 20),
    slip=st.text('0123456789,;|.:/-+e" \nZ', max_size=4),
    skip=st.booleans(),
)
def test_a_damaged_log_of_jobs_never_crashes(tmp_path_factory, start, place, cut, slip, skip):
    content = start[:place] + slip + start[place + cut :]
    try:
        result = read(tmp_path_factory.getbasetemp(), content, skip_bad_rows=skip, cost=1, reward=1)
    except InputError:
        return
    assert result.interval[0] <= result.service_rate <= result.interval[1]
    assert result.history().service_rate.iloc[-1] == pytest.approx(result.service_rate)
