"""However a log was saved, it gives the clean file's result."""

import codecs
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from queue_logs import simulated_log

from learn_to_admit import InputError, estimate
from learn_to_admit.errors import Note

pytestmark = pytest.mark.filterwarnings("ignore::learn_to_admit.errors.Note")

LOG = simulated_log(1, arrivals=150, arrival_rate=0.1, service_rate=0.07, tick=0.25)
ROWS = list(LOG.itertuples(index=False))
HEADER = "time,occupancy,admitted"
START = datetime(2024, 10, 1)  # the log runs past the autumn's change of the clocks
ZURICH = ZoneInfo("Europe/Zurich")


def text(time=str, occupancy=str, admitted=str, separator=",", header=HEADER, rows=ROWS):
    cells = [(time(hours), occupancy(jobs), admitted(answer)) for hours, jobs, answer in rows]
    return "\n".join(map(separator.join, [header.split(","), *cells])) + "\n"


def stamp(hours, zone=None):
    moment = START + timedelta(hours=hours)
    return moment.replace(tzinfo=UTC).astimezone(zone) if zone else moment


def dated(layout, zone=None):
    return text(lambda hours: stamp(hours, zone).strftime(layout), separator=";")


def european(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


def facts(result):
    return result.service_rate, *result.interval, result.arrival_rate, result.fit_p_value


def assert_clean(path, **options):
    clean = estimate(LOG, servers=2)
    assert facts(estimate(path, servers=2, **options)) == pytest.approx(facts(clean), rel=1e-7)


def saved(folder, content):
    path = folder / "log.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


NOTED = text(admitted='{},"café, ""ok""\nagain"'.format, header=f"{HEADER},Größe")
SPELLINGS = {
    "plain": text(),
    **{f"separator {mark!r}": text(separator=mark) for mark in (";", "\t", "|", ", ", " ; ")},
    **{name: NOTED.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32")},
    **{name: NOTED.encode(name) for name in ("utf-16-be", "cp1252", "cp850", "mac-roman")},
    "marked big-endian": codecs.BOM_UTF16_BE + NOTED.encode("utf-16-be"),
    "windows line ends": text().replace("\n", "\r\n"),
    "old mac line ends": text().replace("\n", "\r"),
    "headings": text(header=" TIME ,Occupancy,admitted "),
    "column order": LOG.iloc[:, ::-1].to_csv(),
    "title": 'Bay "2, time\nsep=;\n\n' + text(separator=";"),
    "empty rows": text().replace("\n", "\n\n , ,\n", 9),
    "trailing separator": text(admitted="{},".format),
    "decimal comma": text(lambda hours: str(hours).replace(".", ","), separator=";"),
    "quoted decimal comma": text(lambda hours: f'"{hours}"'.replace(".", ",")),
    "thousands": text("{:,.2f}".format, separator="\t"),
    "european thousands": text(european, european, european, separator=";"),
    "exponents": text("{:.9e}".format, "{:.1e}".format, "{:.1f}".format),
    "full-width digits": text(lambda t: "".join(chr(ord(c) + 0xFEE0) for c in str(t))),
    "yes and no": text(admitted=["No", "YES"].__getitem__),
    "true and false": text(admitted=["false", "True"].__getitem__),
    "newest first": text(rows=ROWS[::-1]),
    "sorted newest first": text(rows=sorted(ROWS, key=lambda row: -row.time)),
    "elapsed clock": text(lambda hours: f"{int(hours)}:{int(hours % 1 * 60):02}"),
    "dates apart": text(lambda t: f"{stamp(t):%d.%m.%Y,%H:%M}", header=f"Date,{HEADER}"),
    "mixed zones": text(lambda t: str(stamp(t, timezone(timedelta(hours=int(t) % 9 - 4))))),
    "summer time by offset": dated("%d/%m/%Y %H:%M %z", ZURICH),
    "summer time by name": dated("%Y-%m-%d %H:%M %Z", ZURICH),
    **{
        layout: dated(layout)
        for layout in (
            *("%Y%m%d%H%M%S", "%Y%m%d%H%M%S.%f"),
            *("%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S.%fZ", "%Y/%m/%d %H:%M:%S", "%d.%m.%y %H:%M"),
            *("%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M:%S %p", "%d %b %Y %H:%M", "%d-%b-%y %H:%M JST"),
            *("%A, %B %d, %Y %I:%M %p", "%d/%b/%Y:%H:%M:%S +0100", "%d.%m.%Y, %H:%M:%S,%f"),
        )
    },
}


def test_the_sample_holds_the_hard_cases():
    assert LOG.time.duplicated().any() and LOG.time.max() > 1000 and not LOG.admitted.all()


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_spelling_gives_the_clean_result(tmp_path, name):
    assert_clean(saved(tmp_path, SPELLINGS[name]))


@settings(max_examples=30, derandomize=True, deadline=None)
@given(
    separator=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    order=st.permutations([*LOG.columns, "remark"]),
    remark=st.text(st.characters(exclude_categories=["Cs", "Cc"]) | st.sampled_from('",;\n')),
    step=st.sampled_from([1, -1]),
)
def test_spellings_combine(tmp_path_factory, separator, encoding, order, remark, step):
    table = LOG.assign(remark=f"x{remark}")[order][::step]
    content = table.to_csv(sep=separator, decimal=",", index=False).encode(encoding)
    assert_clean(saved(tmp_path_factory.mktemp("log"), content))


def test_columns_are_named_in_any_code_page(tmp_path):
    path = saved(tmp_path, text(header="Время,In use,OK?").encode("cp1251"))
    names = {"time_column": "время", "occupancy_column": "in use", "admitted_column": "ok?"}
    with pytest.raises(InputError, match="--encoding"):
        estimate(path, servers=2, **names)
    assert_clean(path, encoding="cp1251", **names)


def test_a_frame_may_hold_timestamps_and_booleans():
    assert_clean(LOG.assign(time=[stamp(t, ZURICH) for t in LOG.time], admitted=LOG.admitted > 0))
    assert_clean(LOG.assign(time=pd.to_timedelta(LOG.time, unit="h")))


@pytest.mark.parametrize("time", [float, stamp, lambda hours: timedelta(hours=hours)])
def test_a_workbook_is_searched_for_its_log(tmp_path, time):
    path, book = tmp_path / "log.xlsx", openpyxl.Workbook()
    sheet = book.create_sheet("Visits")
    for row in [[], ["Bay 2"], [None, "Time", "Occupancy", "Admitted"]]:
        sheet.append(row)
    for hours, jobs, admitted in ROWS:
        sheet.append([None, time(hours), jobs, bool(admitted)])
    book.save(path)
    assert_clean(path)
    book.copy_worksheet(sheet)["C9"] = "many"
    book.save(path)
    with pytest.raises(InputError, match="choose one with --sheet"):
        estimate(path, servers=2)
    assert_clean(path, sheet="Visits")
    with pytest.raises(InputError, match="row 9: Occupancy 'many' is not a number"):
        estimate(path, servers=2, sheet="Visits Copy")


def three_arrivals(folder, *times, **options):
    """The time from the first to the last, by way of the arrival rate."""
    path = saved(folder, text(separator="\t", rows=[(time, 0, 1) for time in times]))
    return 2 / estimate(path, servers=1, **options).arrival_rate


def test_day_against_month_is_asked_only_where_it_matters(tmp_path):
    days = "01/02/2024 10:00", "01/03/2024", "01/04/2024 10:00"
    with pytest.raises(InputError, match=r"01/02/2024.*--date-order dmy or --date-order mdy"):
        three_arrivals(tmp_path, *days)
    assert three_arrivals(tmp_path, *days, date_order="mdy") == pytest.approx(48)
    assert three_arrivals(tmp_path, *days, date_order="dmy", time_unit="days") == pytest.approx(60)
    one_day = "01/02/2024 12:00 am", "01/02/2024 11:00 am", "01/02/2024 12:30 pm"
    assert three_arrivals(tmp_path, *one_day) == pytest.approx(12.5)


@pytest.mark.parametrize(
    ("layout", "order"), [("03.0{}.2024", "mdy"), ("24.03.1{}", "ymd"), ("24/03/1{}", "ymd")]
)
def test_an_unusual_order_is_asked_about_if_it_fits_better(tmp_path, layout, order):
    days = [layout.format(day) + " 10:00" for day in (1, 2, 3)]
    with pytest.raises(InputError, match=f"--date-order {order}"):
        three_arrivals(tmp_path, *days)
    assert three_arrivals(tmp_path, *days, date_order=order) == pytest.approx(48)


def test_dotted_dates_put_the_day_first(tmp_path):
    assert three_arrivals(tmp_path, "01.03.2024", "02.03.2024", "03.03.2024") == pytest.approx(48)


def test_a_column_of_dates_may_have_any_heading(tmp_path):
    content = text(lambda t: f"{stamp(t):%Y-%m-%d,%H:%M}", header=f"Tag,{HEADER}")
    assert_clean(saved(tmp_path, content))
    assert_clean(saved(tmp_path, content), date_column="tag")


def test_decimals_against_thousands_are_asked(tmp_path):
    times = "1,250", "2,500", "3,750"
    with pytest.raises(InputError, match="--decimal comma or --decimal point"):
        three_arrivals(tmp_path, *times)
    assert three_arrivals(tmp_path, *times, decimal="comma") == pytest.approx(2.5)
    assert three_arrivals(tmp_path, *times, decimal="point") == pytest.approx(2500)


def test_a_zone_settles_the_change_of_the_clocks(tmp_path):
    autumn = "2024-10-27 01:50", "2024-10-27 02:40", "2024-10-27 02:10"
    with pytest.warns(Note, match=r"line 4: .*--time-zone"):
        three_arrivals(tmp_path, *autumn)
    for times in (autumn, autumn[::-1]):
        span = three_arrivals(tmp_path, *times, time_zone=ZURICH.key, time_unit="min")
        assert span == pytest.approx(80)
    spring = "2024-03-31 01:00", "2024-03-31 02:30", "2024-03-31 04:00"
    with pytest.raises(InputError, match=r"line 3: .*clocks skipped it"):
        three_arrivals(tmp_path, *spring, time_zone=ZURICH.key)


def test_the_time_unit_scales_dates_and_only_names_numbers():
    dates = LOG.assign(time=pd.to_datetime(LOG.time, unit="h"))
    hourly, numeric = estimate(dates, servers=2), estimate(LOG, servers=2)
    assert (hourly.time_unit, numeric.time_unit) == ("hour", None)
    daily = estimate(dates, servers=2, time_unit="day")
    assert daily.service_rate == pytest.approx(24 * hourly.service_rate)
    assert estimate(LOG, servers=2, time_unit="day").service_rate == numeric.service_rate
