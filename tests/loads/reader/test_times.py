"""Spellings of time, steps, and the order of day and month."""

import datetime as dt

import pandas as pd
import pytest

from tests.loads.reader.files import assert_same, csv, load, text, workbook

Y = load()
HOUR = pd.Timedelta(hours=1)
FORMATS = [
    *["%Y-%m-%dT%H:%M:%S.000", "%Y/%m/%d %H:%M", "%d.%m.%Y %H.%M", "%d/%m/%y %H:%M", "%Y%m%d%H"],
    *["%m/%d/%Y %I:%M:%S %p", "%m-%d-%Y %I %p", "%d-%b-%y %H:%M", "%A, %B %d, %Y %I:%M%p", "%c"],
    *["%Y%m%d%H%M", "%Y%m%dT%H%M%S", "%Y%m%d %H:%M", "%Y-%m-%dT%H", "%d%b%Y:%H:%M:%S"],
    *["%Y年%m月%d日 %H時", "%H:%M %d/%m/%Y", "%d/%m/%Y %Hh%M", "%d.%m.%Y, %H:%M Uhr"],
    *["%Y-%m-%d %H:%M EST", "%Y-%m-%d %H:%M:%S-05:00", "%Y-%m-%d %H:%M-0500", "%F %R (UTC+9)"],
    *["%m/%d/%Y %HH", "%m/%d/%Y %I %p PST", "%d/%m/%Y - %H:%M", "%a %b %d %Y %T GMT+0100 (CET)"],
    *["%d janv. %Y %H:%M", "%d de enero de %Y %H:%M", "%d stycznia %Y %H:%M", "%d Января %Y %R"],
]


@pytest.mark.parametrize("form", FORMATS)
def test_one_column(read, form):
    assert_same(read(text("when;load", lambda t, v: f"{t.strftime(form)};{v}", Y)).actual, Y)


COLUMNS = {
    "serial": ("Date", lambda t: f"{(t - pd.Timestamp('1899-12-30')) / (24 * HOUR):.5f}"),
    "unix": ("ts", lambda t: int(t.timestamp())),
    "unix in ms, unnamed": ("x", lambda t: int(t.timestamp()) * 1000),
    "interval": ("Time", lambda t: f"{t:%d.%m.%Y %H:%M} - {t + HOUR:%d.%m.%Y %H:%M}"),
    "short interval": ("Time", lambda t: f"{t:%F %H:%M}-{t + HOUR:%H:%M}"),
    "ISO interval": ("Time", lambda t: f"{t:%FT%H:%MZ}/{t + HOUR:%FT%H:%MZ}"),
    "ending": ("Interval End", lambda t: t + HOUR),
    "24:00": ("Time", lambda t: f"{t:%F} {t.hour + 1}:00"),
    "end, then start": ("b,a", lambda t: f"{t + HOUR},{t}"),
    "updated": ("UpdateTime,Time", lambda t: f"{t + 9 * HOUR},{t}"),
    "date and time": ("Date,Time", lambda t: f"{t:%F,%I:%M %p}"),
    "midnight last": ("Date,Time", lambda t: f"{t:%F},{t + HOUR:%H:%M}"),
    "date and interval": ("Date,Time", lambda t: f"{t:%F,%H:%M} - {t + HOUR:%H:%M}"),
    "date and hours": ("Date,Hours", lambda t: f"{t:%F},{t:%H} - {t + HOUR:%H}"),
    "date, from, to": ("Datum,Anfang,Ende", lambda t: f"{t:%F,%R},{t + HOUR:%R}"),
    "hours from 0": ("Date,Hour", lambda t: f"{t:%F 00:00:00},{t.hour}"),
    "hours from 1, unnamed": ("Date,x", lambda t: f"{t:%Y%m%d},{t.hour + 1}"),
    "HE": ("Date,HE", lambda t: f"{t:%F},HE{t.hour + 1:02}"),
    "hhmm": ("Date,Time", lambda t: f"{t:%F},{(t.hour + 1) * 100}"),
    "fractions": ("Date,Time", lambda t: f"{t:%F},{t.hour / 24:.6f}"),
    "parts": ("Year,Month,Day,Hour", lambda t: f"{t:%Y,%b,%d},{t.hour + 1}"),
    "changing": ("Time", lambda t: t.strftime(["%F %T", "%d/%m/%Y %R", "%d %b %Y %R"][t.day % 3])),
    "a second out": ("Time", lambda t: t - pd.Timedelta(seconds=t.hour % 2)),
}


@pytest.mark.parametrize("form", COLUMNS)
def test_columns_of_time(read, form):
    header, write = COLUMNS[form]
    assert_same(read(text(f"{header},MW", lambda t, v: f"{write(t)},{v}", Y)).actual, Y)


@pytest.mark.parametrize(
    ("header", "write"),
    [
        ("Date,Period", lambda t: f"{t:%F},{4 * t.hour + t.minute // 15 + 1}"),
        ("Date,Hour,Minute", lambda t: f"{t:%F},{t.hour},{t.minute}"),
        ("Date,Hour,Interval", lambda t: f"{t:%F},{t.hour + 1},{t.minute // 15 + 1}"),
    ],
)
def test_quarter_hours(read, header, write):
    y = load(periods=192, step="15min")
    assert_same(read(text(f"{header},MW", lambda t, v: f"{write(t)},{v}", y)).actual, y)


def test_typed_times_in_a_workbook(read):
    rows = [[t.date(), dt.timedelta(hours=t.hour + 1), v] for t, v in Y.items()]
    assert_same(read(workbook(data=[["Date", "Time", "Load"], *rows])).actual, Y)
    rows = [[t.date(), t.time(), v] for t, v in Y.items()]
    assert_same(read(workbook(data=[["Date", "Time", "Load"], *rows])).actual, Y)


@pytest.mark.parametrize(
    ("step", "header", "write"),
    [
        ("5min", "time", str),
        ("D", "date", lambda t: f"{t:%Y%m%d}"),
        ("D", "date,hour of peak", lambda t: f"{t:%F},{17 + t.day % 3}"),
        ("W-MON", "week", lambda t: f"{t:%G-W%V}"),
        ("W-MON", "Week ending", lambda t: (t + 6 * 24 * HOUR).date()),
        ("W-MON", "Year,Week", lambda t: f"{t:%G,%V}"),
        *[
            ("MS", "month", lambda t, f=f: t.strftime(f))
            for f in ("%Y-%m", "%YM%m", "%b-%y", "%Y%m", "%m.%Y")
        ],
        ("MS", "month", lambda t: f"{t:%d/%m/%Y}"),
        ("MS", "month", lambda t: f"{t:%m/%d/%Y}"),
        ("MS", "date", lambda t: (t + pd.offsets.MonthEnd()).date()),
        ("MS", "Year,Month", lambda t: f"{t:%Y,%B}"),
        ("QS", "period", lambda t: f"{t.year} Q{t.quarter}"),
        ("QS", "Year,Quarter", lambda t: f"{t.year},Q{t.quarter}"),
        ("QS", "date", lambda t: (t + pd.offsets.QuarterEnd()).date()),
        ("YS", "Year", lambda t: t.year),
        ("YS", "Year", lambda t: f"{t.year}/{(t.year + 1) % 100:02}"),
        ("YS", "date", lambda t: f"31/12/{t.year}"),
    ],
)
def test_steps(read, step, header, write):
    y = load("1996-01-01", 30, step)
    assert_same(read(text(f"{header},GWh", lambda t, v: f"{write(t)},{v}", y)).actual, y)


@pytest.mark.parametrize(
    "label",
    [
        lambda h: h + 1,
        lambda h: f"H{h}",
        lambda h: h + 1.0,
        lambda h: f"{h:02}:00",
        lambda h: f"{h + 1}:00",
    ]
    + [lambda h: f"{h}-{h + 1}", lambda h: f"Hour {h + 1}", lambda h: f"{(h + 1) % 24}:00"],
)
def test_days_by_hours(read, label):
    days = pd.DataFrame(Y.to_numpy().reshape(3, 24), Y.index[::24], [label(h) for h in range(24)])
    assert_same(read(days.assign(Total=days.sum(axis=1)).to_csv(index_label="Date")).actual, Y)
    assert_same(read(days.T.to_csv(index_label="Hour")).actual, Y)


def test_days_by_hours_with_no_header_or_few_days(read):
    days = pd.DataFrame(Y.to_numpy().reshape(3, 24), Y.index[::24])
    assert_same(read(days.to_csv(header=False)).actual, Y)
    assert_same(read(days[:2].to_csv()).actual, Y[:48])


def test_years_by_months(read):
    y = load("2018-01-01", 36, "MS")
    years = pd.DataFrame(y.to_numpy().reshape(3, 12), [2018, 2019, 2020], y.index[:12].month_name())
    assert_same(read(years.to_csv(index_label="Year")).actual, y)
    assert_same(read(years.T.to_csv(index_label="Month")).actual, y)


def test_numbered_meters_are_not_hours(refusal):
    names = [f"zone {n}" for n in range(1, 25)]
    assert "--column" in refusal(pd.DataFrame({name: load(step="D") for name in names}).to_csv())


@pytest.mark.parametrize("form", ["%d/%m/%Y %R", "%m/%d/%Y %R", "%y/%m/%d %R"])
def test_spacing_settles_day_or_month(read, form):
    y = load("2011-03-04")
    assert_same(read(text("time,load", lambda t, v: f"{t.strftime(form)},{v}", y)).actual, y)


def test_day_or_month_is_asked_when_nothing_settles_it(read, refusal):
    day = load("2021-03-04", 24)
    content = text("time,load", "{t:%d/%m/%Y %R},{v}", day)
    assert "--dates dmy" in refusal(content)
    assert_same(read(content, dates="dmy").actual, day)
    assert read(content, dates="mdy").load.index[0] == pd.Timestamp("2021-04-03")
    assert "--dates" in refusal(text("date,load", "{t:%d/%m/%Y},{v}", load("2021", 12, "MS")))
    assert "'13/01/2021' cannot be" in refusal(
        text("t,load", "{t:%d/%m/%Y %R},{v}", Y), dates="mdy"
    )


def test_dates_that_a_spreadsheet_swapped(read):
    y = load("2021-01-01", 70, "D")
    rows = [
        [dt.date(t.year, t.day, t.month) if t.day <= 12 else f"{t:%d/%m/%Y}", v]
        for t, v in y.items()
    ]
    assert_same(read(workbook(data=rows)).actual, y)


def test_unreadable_times(read, refusal):
    reading = read(csv(Y).replace("2021-01-14 05", "2021-01-41 05"))
    assert_same(reading.actual, Y.mask(Y.index == "2021-01-14 05:00"))
    assert "'2021-01-41 05:00:00' in row 31" in " ".join(reading.notes)
    undated = read(csv(Y) + "next day,5000\n" * 9)
    assert "9 rows with no date" in " ".join(undated.notes)
    assert "cannot be read" in refusal(csv(Y).replace("2021-01-15", "15 Foo 2021"))


def test_two_different_times_need_choosing(read, refusal):
    content = text("here,there,load", lambda t, v: f"{t},{t + 5 * HOUR},{v}", Y)
    assert "--time here" in refusal(content)
    assert_same(read(content, time="there").actual, Y.shift(5, "h"))
    assert "holds no dates" in refusal(content, time="load")
    split = text("Date,Hour,load", "{t:%F},{t.hour},{v}", Y)
    for time in ("Date", "hour", "Date,Hour"):
        assert_same(read(split, time=time).actual, Y)
