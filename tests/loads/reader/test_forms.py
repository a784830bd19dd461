"""Typed files, status columns, and times that are coded in more than one way."""

import datetime as dt
import io
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from replication import datasets
from replication.errors import ReplicationError
from replication.loads.reader import limits
from tests.loads.reader.files import assert_same, csv, load, text, workbook, zipped

Y = load()
HOUR = pd.Timedelta(hours=1)
ROWS = [["time", "load"], *([t.to_pydatetime(), v] for t, v in Y.items())]


def edited(change):
    book, stream = openpyxl.load_workbook(io.BytesIO(workbook(data=ROWS))), io.BytesIO()
    change(book.active)
    book.save(stream)
    return stream.getvalue()


def test_xls(read):
    assert_same(read(Path(__file__).with_name("load.xls").read_bytes()).actual, Y)


def test_ods(read):
    cell = '<table:table-cell office:value-type="{}" office:{}="{}"/>'.format
    rows = "".join(
        f"<table:table-row>{cell('date', 'date-value', t.isoformat())}"
        f"{cell('float', 'value', v)}</table:table-row>"
        for t, v in Y.items()
    )
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<table:table table:name="data">{rows}</table:table>',
    }
    assert_same(read(zipped(parts)).actual, Y)


def test_only_values_count_towards_the_size_of_a_workbook(read, refusal):
    red = openpyxl.styles.PatternFill("solid", fgColor="FF0000")
    assert_same(read(edited(lambda s: setattr(s["XFD1048576"], "fill", red))).actual, Y)
    assert "too large" in refusal(edited(lambda s: s.cell(1_000_000, 16_000, "stray")))


def test_24_00_as_a_spreadsheet_stores_it(read):
    def end(t):
        return dt.datetime(1900, 1, 1) if t.hour == 23 else (t + HOUR).time()

    rows = [[t.date(), end(t), v] for t, v in Y.items()]
    assert_same(read(workbook(data=[["Date", "Time", "Load"], *rows])).actual, Y)


@pytest.mark.parametrize(
    "table",
    [
        Y.to_frame("load").assign(key=b"\xff\x00\xfe", parts=[[1, 2]] * 72),
        Y.to_frame("load").to_period(),
        Y.to_frame("load").to_period().reset_index(names="time"),
        Y.map(lambda v: Decimal(f"{v:.3f}")).to_frame("load"),
        Y.to_frame("load").assign(area=pd.Categorical(["North"] * 72), ok=True),
        pd.DataFrame({"date": Y.index.date, "time": Y.index - Y.index.normalize(), "MW": Y.array}),
    ],
)
def test_pandas_tables_in_parquet_and_in_memory(read, table):
    assert_same(read(table.to_parquet()).actual, Y)
    assert_same(datasets.read(table).actual, Y)


def test_periods_in_parquet_are_known_to_a_new_process(tmp_path):
    load("2015", 24, "MS").to_period().to_frame("load").to_parquet(tmp_path / "load")
    command = [sys.executable, "-m", "replication", "read", tmp_path / "load"]
    assert b"\n2015-02-01 00:00:00,5237.75" in subprocess.check_output(command)


def test_a_series_is_read_and_other_objects_are_refused():
    assert_same(datasets.read(Y[::-1]).actual, Y)
    years = load("1990", 20, "YS")
    assert_same(datasets.read(years.set_axis(range(1990, 2010))).actual, years)
    with pytest.raises(ReplicationError, match="not list"):
        datasets.read([1, 2])


@pytest.mark.parametrize("kind", ["str", "category"])
def test_parquet_is_measured_as_it_unpacks(refusal, monkeypatch, kind):
    monkeypatch.setattr(limits, "BYTES", 50_000)
    content = Y.to_frame("load").assign(remark="x" * 1000).astype({"remark": kind}).to_parquet()
    assert len(content) < 20_000
    assert "when unpacked" in refusal(content)


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("energy_status", "valid", "invalid"),
        ("Quality", "", "Missing"),
        ("Status", "gültig", "ungültig"),
        ("is_valid", "True", "False"),
        ("missing", "0", "1"),
        ("valid", "1", "0"),
        ("remark", "", "INVALID"),
    ],
)
def test_rows_marked_invalid_are_not_loads(read, name, good, bad):
    marked = (Y.index == Y.index[30]) | (Y.index > Y.index[60])
    table = pd.DataFrame({"energy": Y.mask(marked, 4999), name: good})
    table.loc[marked, name] = bad
    reading = read(table.to_csv())
    assert_same(reading.actual, Y.mask(marked)[:61])
    assert f"12 values marked '{bad}'" in " ".join(reading.notes)


@pytest.mark.parametrize(
    "header", ["time,load,load status,price,price status", "time,load,flag,price,flag"]
)
def test_the_status_of_another_column_is_not_the_loads(read, header):
    content = text(header, lambda t, v: f"{t},{v},ok,9,{'ok' if t.hour else 'invalid'}", Y)
    assert_same(read(content).actual, Y)


def test_a_placeholder_is_not_averaged_into_a_load(read):
    y = pd.concat([Y, pd.Series({Y.index[9]: -999, Y.index[20] + HOUR / 2: 3.4e38})])
    assert_same(read(csv(y)).actual, Y)


def test_repairs_can_be_switched_off(read):
    y = load(periods=24 * 30)
    y.iloc[[400, 500]] = -999, 0
    assert read(csv(y)).actual.isna().sum() == 2
    assert_same(read(csv(y), repair=False).load, y)


@pytest.mark.parametrize("coded", [(13,), (14, 15)])
def test_hours_in_hundreds_on_some_days(read, coded):
    def row(t, v):
        return f"{t:%F},{(t.hour + 1) * (100 if t.day in coded else 1)},{v}"

    assert_same(read(text("Data,Godzina,Load", row, Y)).actual, Y)


def test_am_and_pm_in_a_column_of_their_own(read):
    assert_same(read(text("Date,Time,Half,Load", "{t:%F,%I:%M,%p},{v}", Y)).actual, Y)


def test_minutes_past_midnight_are_not_periods(read):
    y = load("2021-01-13 23:00", 100, "min")
    assert_same(read(text("Date,Time,Load", "{t:%F,%H%M},{v}", y)).actual, y)


def test_periods_among_clock_times_are_refused(refusal):
    def row(t, v):
        return f"{t:%F},{2 * t.hour + t.minute // 30 + 1 if t.day == 14 else f'{t:%H%M}'},{v}"

    content = text("Date,Time,Load", row, load(periods=48 * 9, step="30min"))
    assert "numbers the periods of 2021-01-14" in refusal(content)


@pytest.mark.parametrize("form", ["{}{:02}", "{}-{:02}", "{}M{:02}", "{},{}", "{},M{:02}"])
def test_month_13_is_the_total_of_its_year(read, form):
    y = load("2011", 36, "MS")
    rows = [f"{form.format(year, 13)},99999" for year in range(2001, 2014)][
        -3 if "," in form else 0 :
    ]
    rows += [f"{form.format(t.year, t.month)},{v}" for t, v in y.items()]
    header = {"{},{}": "Year,Month,Value", "{},M{:02}": "year,period,value"}.get(
        form, "YYYYMM,Value"
    )
    assert_same(read("\n".join([header, *sorted(rows)])).actual, y)


@pytest.mark.parametrize("form", ["{t.month}{t.day}{t.year}", "{t.day}{t.month}{t.year}"])
def test_dates_with_no_separators_or_padding(read, form):
    y = load("2015-01-01", 340, "D")  # 1112015 comes twice
    assert_same(read(text("date,load", form + " 0:00,{v}", y)).actual, y)


def test_weekdays_alone_stay_weekdays(read):
    y = load("2021-01-04", 40, "B")
    assert_same(read(csv(y)).actual, y)


@pytest.mark.parametrize(
    ("day", "tz", "blamed"),
    [("2019-11-20", None, False), ("2019-11-03", None, True), ("2019-11-03", "Asia/Tokyo", False)],
)
def test_a_clock_change_is_blamed_only_on_a_day_that_has_one(read, day, tz, blamed):
    y = load(day)
    notes = " ".join(read(csv(y) + f"{day} 01:00:00,5200\n", tz=tz).notes)
    assert "Averaged" in notes
    assert ("clocks go back" in notes) == blamed
