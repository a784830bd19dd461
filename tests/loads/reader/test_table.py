"""Headers, the choice of a series, and its numbers."""

import numpy as np
import pytest

from tests.loads.reader.files import assert_same, csv, european, load, text

Y = load()
BODY = text("", "{t},{v}", Y)
PAIR = text("", lambda t, v: f"{t},{v + 50},{v}", Y)
LAYOUTS = {
    "no header": BODY,
    "title and no header": "Hourly load\n" + BODY,
    "titles": "Load report\nExported,2021-05-01 10:00\nUnit:,MW\n\ntime,load\n" + BODY,
    "details right above": "Date:,2021-05-01\nTime zone,local\ntime,load\n" + BODY,
    "footer": "time,load\n" + BODY + "\nTotal,360000\n,5000\nSource: the operator, 2021\n,,\n",
    "units row": "time,forecast,load\n,MW,MW\n" + PAIR,
    "groups above": ",Outlook,Measured\ntime,forecast,load\n" + PAIR,
    "two rows of names": "time,Load,\n,Forecast,Actual\n" + PAIR,
    "repeated names": ",Forecast,Actual\ntime,MW,MW\n" + PAIR,
    "header repeats": csv(Y[:30]) + "Subtotal,99999\n\n" + csv(Y[30:]),
    "remark in the data": csv(Y[:30]) + "meter changed,see log\n" + text("", "{t},{v}", Y[30:]),
    "saved by pandas": Y.rename_axis("ds").rename("x").reset_index().to_csv(),
    "unnamed index": Y.to_csv(),
    "saved by R": text('"time" "load"', lambda t, v: f'"{t:%j%H}" "{t}" {v}', Y),
    "load first": text("LOAD , Time ", "{v},{t}", Y),
    "weather and calendar": text(
        "time,year,hour,temperature,price,Demand", "{t},{t.year},{t.hour},3.{t.hour},{v}1,{v}", Y
    ),
    "date once a day": text(
        "Date,Time,Load", lambda t, v: f"{'' if t.hour else t.date()},{t:%H:%M},{v}", Y
    ),
    "dates across": Y.to_frame("load").T.to_csv(),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(read, layout):
    assert_same(read(LAYOUTS[layout]).actual, Y)


@pytest.mark.parametrize(
    "header", ["time,Market Demand,Local Demand", "time,north,south", "time,XD,WALES_DEMAND", ""]
)
def test_two_possible_loads_need_choosing(read, refusal, header):
    assert "--column" in refusal(f"{header}\n{PAIR}")
    assert_same(read(f"{header}\n{PAIR}", column=3).actual, Y)


def test_column_is_matched_loosely_but_never_vaguely(read, refusal):
    content = "time,Market Demand,Local  Demand\n" + PAIR
    assert_same(read(content, column=" local_demand").actual, Y)
    assert_same(read(content, column="market").actual, Y + 50)
    assert "Several columns match" in refusal(content, column="demand")
    assert "'Market Demand'" in refusal(content, column="load")


def test_nothing_stands_in_for_the_load(refusal):
    assert "--column" in refusal("time,price\n" + BODY)
    assert "no numbers" in refusal(text("time,other,Actual load", "{t},{v},N/A", Y))
    assert "--column" in refusal(text("time,Load forecast,Actual load", "{t},{v},", Y))


def test_stacked_series(read, refusal):
    def rows(t, v):
        return f"{t},Nord,7,{v}\n{t},Süd,8,{v + 1}"

    content = text("time,region,code,load", rows, Y)
    assert "--where region=Nord" in refusal(content)
    assert_same(read(content, where={"REGION": " sud"}).actual, Y + 1)
    assert_same(read(content, where={"code": 7}).actual, Y)
    assert "'Nord', 'Süd'" in refusal(content, where={"region": "West"})
    assert "several series" in refusal(csv(Y) + text("", "{t},{v}", Y + 1))


def test_regions_that_follow_one_another_are_reported(read):
    content = text("time,zone,load", lambda t, v: f"{t},{'AB'[t.day > 13]},{v}", Y)
    assert "'zone' is 'A', 'B'" in " ".join(read(content).notes)


def test_series_in_blocks(read, refusal):
    content = f"North\n{csv(Y)}\nSouth\n{csv(Y + 1)}"
    assert "--where table=1" in refusal(content)
    assert_same(read(content, where={"table": 2}).actual, Y + 1)


@pytest.mark.parametrize(
    "write",
    [
        european,
        lambda v: f"{v:,}",
        lambda v: f"{v:,}".replace(",", "\u202f").replace(".", ","),
        lambda v: f"{v:,}".replace(",", "'"),
        lambda v: f"{v:.6E}",
        lambda v: f"+{v} MW",
        lambda v: str(v).translate({ord(c): ord(c) + 0xFEE0 for c in "0123456789."}),
        lambda v: european(v) if v % 1 < 0.5 else str(v),
    ],
)
def test_spellings_of_numbers(read, write):
    assert_same(read(text("time;load", lambda t, v: f"{t};{write(v)}", Y)).actual, Y)


def test_three_decimals_or_thousands(read, refusal):
    y = Y.round()
    content = text("time;load", lambda t, v: f"{t};{v / 1000:.3f}", y)
    assert "--decimal" in refusal(content)
    assert_same(read(content, decimal=",").actual, y)
    assert_same(read(content, decimal=".").actual, y / 1000)
    assert_same(read(content.replace(";", ",")).actual, y / 1000)
    assert_same(read(text("time,load", '{t},"{v:,.0f}"', y)).actual, y)
    priced = text("time;load;price", lambda t, v: f"{t};{v / 1000:.3f};41,5", y)
    assert_same(read(priced).actual, y)
    small = text("time;load", lambda t, v: f"{t};{v:,.0f}".replace(",", "."), y - 4000)
    assert_same(read(small).actual, y - 4000)


def test_unquoted_commas_in_numbers_are_refused(refusal):
    assert "more fields than the header" in refusal(text("time,load", "{t},{v:,}", Y))


@pytest.mark.parametrize("marker", ["", "-", "n/e", "#DIV/0!", "NaN", "inf", "-999", "about 5000"])
def test_markers(read, marker):
    y = Y.astype(object)
    y.iloc[[0, 30, 71]] = marker if marker != "about 5000" else ["", marker, ""]
    reading = read(csv(y))
    assert_same(reading.actual, Y.where(np.arange(72) != 30)[1:-1])
    assert "Trimmed 2 rows" in " ".join(reading.notes)


def test_many_garbled_numbers_are_refused(refusal):
    content = text("time,load", lambda t, v: f"{t},{v}{'x' * (t.hour == 5)}", Y)
    assert "in row 7" in refusal(content)
