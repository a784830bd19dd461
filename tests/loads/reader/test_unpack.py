"""Containers, encodings, separators and limits."""

import bz2
import datetime as dt
import gzip
import lzma

import pandas as pd
import pytest

from replication import datasets
from replication.errors import ReplicationError
from replication.loads.reader import limits
from tests.loads.reader.files import assert_same, csv, load, text, workbook, zipped

Y = load()
CSV = csv(Y)
ROWS = [["time", "load"], *([t.to_pydatetime(), v] for t, v in Y.items())]
FORMS = {
    "gzip": lambda: gzip.compress(CSV.encode()),
    "bzip2": lambda: bz2.compress(CSV.encode()),
    "xz": lambda: lzma.compress(CSV.encode()),
    "zip with extras": lambda: zipped(
        {"a/x.csv": CSV, "readme.txt": "Loads in MW.", "__MACOSX/._x": "\1\2", "t.pdf": "%PDF-1"}
    ),
    "zip of parts": lambda: zipped(
        {"b.csv": csv(Y[:30]), "a.gz": gzip.compress(csv(Y[30:]).encode())}
    ),
    "xlsx": lambda: workbook(notes=[["Made on", dt.date(2021, 5, 1)]], data=ROWS),
    "xlsx off the corner": lambda: workbook(data=[[], *([None, *row] for row in ROWS)]),
    "xlsx in a zip": lambda: zipped({"x.xlsx": workbook(a=ROWS[:30], b=ROWS[:1] + ROWS[30:])}),
    "parquet": lambda: Y.to_frame("load").to_parquet(),
    "parquet with a zone": lambda: Y.tz_localize("Asia/Tokyo").to_frame("load").to_parquet(),
    "utf-8 mark": lambda: CSV.encode("utf-8-sig"),
    "utf-16": lambda: CSV.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": lambda: CSV.encode("utf-16-be"),
    "windows line ends": lambda: CSV.replace("\n", "\r\r\n"),
    "mac line ends": lambda: CSV.replace("\n", "\r"),
    "semicolons": lambda: "sep=;\n" + CSV.replace(",", ";").replace(".", ","),
    "bars": lambda: CSV.replace(",", " | "),
    "spaces": lambda: CSV.replace(",", "   "),
    "spaces, three names": lambda: text("Date Time Load", "{t} {v}", Y),
    "quotes and spaces": lambda: text('"time" , "load"', ' "{t}" , " {v} "', Y),
    "whole lines in quotes": lambda: text('"time,""load"""', '"{t},""{v}"""', Y),
    "a quote left open": lambda: '"Loads, 2021\n' + CSV,
    "a bar in a label": lambda: text("time,area,load", "{t},BZN|FI,{v}", Y),
    "a line break in a name": lambda: text('time,"load\n(MW)"', "{t},{v}", Y),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_load(read, form):
    assert_same(read(FORMS[form]()).actual, Y)


@pytest.mark.parametrize(
    ("encoding", "name", "other"),
    [
        ("cp1252", "Consommation réalisée", "Prévision"),
        ("cp1250", "Obciążenie", "Prognoza dzień"),
        ("cp1251", "Потребление", "Прогноз"),
        ("cp932", "実績(万kW)", "予測値(万kW)"),
        ("cp949", "전력수요", "예측"),
        ("gbk", "负荷", "预测"),
    ],
)
def test_code_pages(read, encoding, name, other):
    content = text(f"time,{other},{name}", lambda t, v: f"{t},{v + 9},{v}", Y).encode(encoding)
    assert_same(read(content).actual, Y)
    assert_same(read(content, column=other).actual, Y + 9)
    assert_same(read(content, column=other, encoding=encoding).actual, Y + 9)


def test_typed_numbers_are_never_taken_for_thousands(read):
    y = ((Y / 1000).round(2) + 0.001).round(3)
    rows = [[t.to_pydatetime(), v] for t, v in y.items()]
    assert_same(read(workbook(data=rows)).actual, y)
    assert_same(read(y.to_frame("load").to_parquet()).actual, y)


def test_sheets_that_hold_different_series_need_choosing(read, refusal):
    book = workbook(North=ROWS, South=[ROWS[0], *([t, v + 1] for t, v in ROWS[1:])])
    assert "--sheet North" in refusal(book)
    assert_same(read(book, sheet="south").actual, Y + 1)
    assert "'North', 'South'" in refusal(book, sheet="East")
    assert "--sheet" in refusal(zipped({"a": CSV, "b": CSV.replace("load", "demand")}))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"time,load\n", "No rows with a date"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "Save the table as CSV or xlsx"),
        (b"<!DOCTYPE html><p>Not found", "HTML"),
        (b'{"load": [1, 2]}', "JSON"),
        (bytes(range(256)) * 9, "not text"),
        (gzip.compress(CSV.encode(), mtime=0)[:99], "damaged"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"PAR1 and no more", "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_named_for_what_they_are(refusal, content, cause):
    assert cause in refusal(content)


def test_missing_file_and_folder(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(ReplicationError, match="Cannot open"):
            datasets.read(path)


def test_size_limit_counts_what_an_archive_unpacks_to(refusal, monkeypatch):
    monkeypatch.setattr(limits, "BYTES", 10_000)
    assert "too large:" in refusal(CSV * 10)
    assert "when unpacked" in refusal(gzip.compress(CSV.encode() * 10))
    assert "when unpacked" in refusal(zipped({str(i): CSV for i in range(6)}))
    assert "when unpacked" in refusal(workbook(data=ROWS))


def test_cell_limit(refusal, monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 100)
    for content in (CSV, workbook(data=ROWS), pd.DataFrame({"load": Y}).to_parquet()):
        assert "too large" in refusal(content)
