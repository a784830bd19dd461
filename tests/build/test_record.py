"""The record, and the text's numbers, against runs that are made here without a kernel."""

import json
import re
import shutil

import pandas as pd
import pytest

from replication import ReplicationError, paths
from replication.build import record
from replication.build.plan import chapter_names, digest
from replication.datasets.files import sources
from replication.report import figures, prose
from replication.report.chapter import Chapter
from replication.report.study import Study, recorded_dir


def run(project, mape=2.081, other=10.0, line=(1, 2, 3), ylabel="MW"):
    for name, data in [("one", "sources"), ("two", "bundled")]:
        folder = project / "out/.work/runs" / name
        chapter = Chapter(name, data, results=str(folder / "results"))
        chapter.open("Victoria", "California")
        chapter.table("table1", pd.Series({"ours": mape}, name="MAPE"), "")
        chapter.table("table2", pd.Series({"ours": other}, name="MAE"), "")
        chapter.figure("figure1", figures.lines(pd.Series(line), ylabel), "", "")
        chapter.scorecard()
        prose.evaluate(["mape"], {"mape": mape}, str(folder / "results"))
        parameters = {"data": data, "results": "results"}
        (folder / "run.json").write_text(json.dumps({"parameters": parameters}))
    return project / "out"


def test_recording_again_rewrites_only_what_has_drifted(project):
    record.write(run(project))
    files = sorted((recorded_dir() / "one").iterdir())
    before = {file.name: digest([file]) for file in files}
    assert {"figure1.webp", "table1.csv", "study.json"} < set(before)
    record.write(run(project, mape=2.1, other=11.0, line=(1, 3, 2)))
    changed = {file.name for file in files if digest([file]) != before[file.name]}
    assert changed == {"table2.csv", "figure1.webp"}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"other": 10.6}, "one, table2: ours, MAE: was 10.00, is 10.60"),
        ({"mape": 2.3}, r"one, the text's 2.08 \(`mape`\): was 2.081, is 2.3"),
        ({"ylabel": "GW"}, "one, figure1: its labels have changed"),
        ({"line": [0, 1] * 200}, "one, figure1: .* of the picture has changed"),
    ],
)
def test_a_run_that_has_drifted_fails_the_check(project, change, fault):
    record.write(run(project))
    record.check(run(project, mape=2.1, other=10.4))
    with pytest.raises(ReplicationError, match=fault):
        record.check(run(project, **change))


@pytest.mark.parametrize(
    ("file", "old", "new", "fault"),
    [
        ("notebooks/one.py", "2.08%", "2.09%", "one: the text says 2.09, but `mape` is 2.081"),
        ("notebooks/one.py", "<!--mape-->", "", "one: 2.08 is tied to no value"),
        ("README.md", "2.1%", "2.2%", "README.md: the text says 2.2"),
    ],
)
def test_a_changed_number_in_the_text_fails_the_check(project, file, old, new, fault):
    record.write(out := run(project))
    (project / file).write_text((project / file).read_text().replace(old, new))
    with pytest.raises(ReplicationError, match=fault):
        record.check(out)


def test_the_books_text_quotes_its_record():
    assert record.text_faults() == []


@pytest.mark.parametrize("name", [name for name in chapter_names() if sources(name)])
def test_each_chapters_first_number_is_guarded(name, tmp_path, monkeypatch):
    for folder in ("notebooks", "data/reproduced"):
        shutil.copytree(paths.PROJECT / folder, tmp_path / folder)
    for file in ("_toc.yml", "data/sources.csv"):
        shutil.copy(paths.PROJECT / file, tmp_path / file)
    monkeypatch.setattr(paths, "PROJECT", tmp_path)
    notebook = tmp_path / "notebooks" / f"{name}.py"
    text = notebook.read_text("utf-8")
    digit = re.search(r"\d(?=%?<!--(?!given|assert))", text)
    wrong = str((int(digit[0]) + 2) % 10)
    notebook.write_text(text[: digit.start()] + wrong + text[digit.end() :], "utf-8")
    (fault,) = record.text_faults()
    assert re.match(rf"{name}: the text says \S*{wrong}, but", fault)


@pytest.mark.parametrize("name", [name for name in chapter_names() if sources(name)])
def test_each_chapters_record_is_whole(name):
    study = Study.read(recorded_dir() / name)
    assert study.tables and all(map(study.table, study.tables))
    assert study.figures and all(map(study.image, study.figures))
