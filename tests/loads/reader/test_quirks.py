"""Oddities of real exports that could be misread without anyone noticing."""

import pandas as pd
import pytest

from tests.loads.reader.files import assert_same, csv, load, text, zipped
from tests.loads.reader.test_grid import three_days

Y = load()
HOUR = pd.Timedelta(hours=1)


def by_day(header, y, pad="", width=0):
    """A row for each day, with its loads in turn and ``pad`` up to ``width`` of them."""
    rows = [
        ",".join([str(day), *map(str, loads), *[pad] * (width - len(loads))])
        for day, loads in y.groupby(y.index.date)
    ]
    return "\n".join([header, *rows]) + "\n"


def backwards(content):
    header, *rows = content.splitlines()
    return "\n".join([header, *reversed(rows)])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,load", "{t:%Y%m%dT%H}Z,{v}"),
        ("time,load", "{t:%Y_%m_%d_%H_%M},{v}"),
        ("time,load", "{t:%Y-%m-%d-%H.%M.%S},{v}"),
        ("time,load", "{t:%Y-%m-%d %H%M},{v}"),
        ("time,load", '"{t:%b %d, %Y %I %p}",{v}'),
        ("time,load", lambda t, v: f"{t:%m/%d/%Y} HE {t.hour + 1},{v}"),
        ("time,load", lambda t, v: f"{t:%d.%m.%Y %H}-{t.hour + 1:02},{v}"),
        ("'time','load'", "'{t}','{v}'"),
        ("dd,mm,yyyy,hh,load", "{t:%d,%m,%Y,%H},{v}"),
        ("Date,Hour,Load", lambda t, v: f"{t:%Y-%m-%d},Hour Ending {t.hour + 1},{v}"),
        ("Date,Hour,Load", lambda t, v: f"{t:%Y-%m-%d},{(t.hour + 1) % 24},{v}"),
        ("time,load,lastchanged", lambda t, v: f"{t},{v},{t + 5 * HOUR}"),
        ("time,load_zone_id,mw", "{t},4001,{v}"),
        ("time,Load shedding,Demand response,ND", "{t},{t.day},{t.second},{v}"),
        ("time,エリア需要,火力", lambda t, v: f"{t},{v},{v * 0.7}"),
        ("Time zone,JST\nUnit,MW\n\nSETTLED,ND", "{t},{v}"),
        ("Data,2021-01-13,2021-01-15,mean,hourly\nDatum,Load", "{t},{v}"),
    ],
)
def test_forms(read, header, row):
    assert_same(read(text(header, row, Y)).load, Y)


def test_a_title_is_not_the_header_of_a_wider_table(read):
    content = text("HDR,DEMAND OUTTURN", "INDO,{t},N,A,B,{v}", Y)
    assert_same(read(content).load, Y)


def test_the_named_column_shows_which_row_is_the_header(read):
    content = text("Data source,Grid company\nwhen,nd", "{t},{v}", Y)
    assert_same(read(content, column="nd").load, Y)


@pytest.mark.parametrize("column", ["grid load", "Total(grid load)[MWh]"])
def test_a_column_is_found_whatever_its_punctuation(read, column):
    content = text("time,Residual load [MWh],Total (grid load) [MWh]", "{t},{t.day},{v}", Y)
    assert_same(read(content, column=column).load, Y)


def test_midnight_closes_its_day_in_rows_that_run_backwards(read):
    content = text("Date,Time,Load", lambda t, v: f"{t.date()},{(t.hour + 1) % 24}:00,{v}", Y)
    assert_same(read(backwards(content)).load, Y)


def test_days_run_to_24_even_if_some_spell_it_as_the_next_midnight(read):
    def row(t, v):
        return f"{t.date()} {t.hour + 1}:00,{v}" if t.day == 13 else f"{t + HOUR},{v}"

    assert_same(read(text("time,load", row, Y)).load, Y)


def test_a_single_closing_24_does_not_move_the_stamps(read):
    y = load(periods=73)
    assert_same(read(csv(y).replace("16 00:00:00", "15 24:00:00")).load, y)


def test_a_lettered_hour_is_the_one_that_the_clocks_repeat(read):
    y, expected = three_days("Europe/Warsaw", "2021-10-30", "h")

    def row(t, v):
        return f"{t:%Y%m%d};{'2A' if (t.day, t.hour, t.fold) == (31, 2, 0) else t.hour + 1};{v}"

    assert_same(read(text("Data;Godz.;Load", row, y)).actual, expected)


@pytest.mark.parametrize("seed", range(4))
def test_end_stamps_with_offsets_may_come_in_any_order(read, seed):
    y, expected = three_days("Europe/Berlin", "2021-10-30", "30min")
    y = y.sample(frac=1, random_state=seed)
    content = text("period ending,load", lambda t, v: f"{(t + HOUR / 2).isoformat()},{v}", y)
    assert_same(read(content).actual, expected)


def test_the_repeated_hour_is_told_apart_in_rows_that_run_backwards(read):
    y, _ = three_days("Europe/Berlin", "2021-10-30", "h")
    found = read(backwards(csv(y.tz_localize(None))), file_tz="Europe/Berlin", tz="UTC")
    assert_same(found.actual, y.tz_convert(None))


@pytest.mark.parametrize("start", ["2021-03-27", "2021-10-30"])
def test_wide_days_may_stop_early_or_run_past_their_clock_times(read, start):
    y, expected = three_days("Europe/Brussels", start, "h")
    header = "date," + ",".join(f"{h}:00" for h in range(1, 25)) + ","
    assert_same(read(by_day(header, y, width=25)).actual, expected)


def test_zeros_pad_the_25th_hour_and_flags_follow_the_loads(read):
    names = [f"hour{h:02}{flag}" for flag in ("", "_f") for h in range(1, 26)]
    reading = read(by_day(",".join(["date", *names]), Y, "0", 50))
    assert_same(reading.actual, Y)
    assert "zero" not in " ".join(reading.notes)


def test_wide_hours_may_be_in_alphabetical_order(read):
    table = pd.DataFrame(Y.to_numpy().reshape(3, 24), Y.index[::24]).rename_axis("date")
    content = table.rename(columns=lambda h: f"h{h + 1}").sort_index(axis=1).to_csv()
    assert_same(read(content).load, Y)


def test_years_across_the_page_under_a_title(read):
    y = load("1990", 24, "YS").round()
    content = "Data Source,Indicators\nUpdated,2024-01-01\n" + "\n".join(
        ",".join(map(str, row))
        for row in (["Country", *y.index.year], ["Ireland", *y.astype(int)], ["Spain", *y * 9])
    )
    assert_same(read(content, column="Ireland").load, y)


@pytest.mark.parametrize(("header", "between"), [("Year,Month,GWh", ","), ("Month,GWh", " ")])
def test_provisional_months_are_kept(read, header, between):
    y = load("2020", 24, "MS")
    content = text(header, "{t:%Y}" + between + "{t:%B},{v}", y)
    assert_same(read(content.replace("December", "December [provisional]")).load, y)


def test_files_are_joined_though_their_headers_drift(read):
    first = text("Time Stamp,Load", "{t},{v}", Y[:48])
    second = text("TimeStamp,Load,Flag", "{t},{v},A", Y[48:])
    assert_same(read(zipped({"a": first, "b": second})).actual, Y)


@pytest.mark.parametrize(("header", "row"), [("time;load", "{t};{v}"), ("load,time", "{v},{t}")])
def test_a_part_in_another_layout_is_not_dropped(refusal, header, row):
    assert "laid out unlike the rest" in refusal(csv(Y[:30]) + text(header, row, Y[30:]))


def test_a_stuck_meter_and_a_change_of_unit_are_reported(read):
    y = load(periods=200)
    stuck, scaled = y.copy(), y.copy()
    stuck.iloc[48:78], scaled.iloc[100:] = 5000, y.iloc[100:] * 1000
    assert "stuck meter: 29 values from 2021-01-15 01:00" in " ".join(read(csv(stuck)).notes)
    assert "If its unit changed" in " ".join(read(csv(scaled)).notes)
    assert not any("equal" in note or "unit" in note for note in read(csv(y)).notes)
