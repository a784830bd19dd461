"""Keep the study in ``data/reproduced/``, or check a new run and the text against it.

``python -m replication.build.record {write,renew,check} DIR``, where DIR is a build on source
data. ``write`` leaves alone each result that has not drifted, and ``renew`` replaces them all.
"""

import argparse
import csv
import io
import sys
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from replication import paths
from replication.build import drift, gather
from replication.build.execute import full_run
from replication.build.plan import chapter_names
from replication.datasets.files import sources
from replication.errors import ReplicationError
from replication.report import html, prose
from replication.report.study import Study, recorded_dir

#: Pages outside the chapters that quote them, as in ``2.08%<!--weron2004: whole["Model B"]-->``.
SUMMARIES = ("README.md", "book/index.md", "book/findings.md")


def text_faults() -> list[str]:
    """Each number in the book's text that is not the recorded value, rounded as it is typed."""
    faults: list[str] = []
    everything: dict[str, object] = {}
    for name in chapter_names():
        values = Study.read(recorded_dir() / name).quotes
        everything |= {f"{name}: {expression}": value for expression, value in values.items()}
        if values or sources(name) or _ties(name):
            faults += [f"{name}: {f}" for f in prose.faults(prose.markdown_cells(name), values)]
    for page in SUMMARIES:
        path = paths.PROJECT / page
        text = path.read_text(encoding="utf-8") if path.exists() else ""
        faults += [f"{page}: {fault}" for fault in prose.faults([text], everything)]
    return faults


def _ties(name: str) -> list[prose.Tie]:
    return [tie for text in prose.markdown_cells(name) for tie in prose.ties(text)]


def _drift(name: str, run: Study) -> Iterator[str]:
    record = Study.read(recorded_dir() / name)
    if sources(name):
        for table in sorted({*record.tables, *run.tables}):
            yield from (f"{table}: {fault}" for fault in drift.of_table(table, record, run))
        for figure in sorted({*record.figures, *run.figures}):
            yield from (f"{figure}: {fault}" for fault in drift.of_figure(figure, record, run))
    for tie in dict.fromkeys(_ties(name)):
        old, new = record.quotes.get(tie.expression), run.quotes.get(tie.expression)
        if drift.of_quote(old, new, tie):
            yield f"the text's {tie.typed or 'claim'} (`{tie.expression}`): was {old}, is {new}"


def _full_runs(out: Path) -> dict[str, Study]:
    runs = {name: out / ".work" / "runs" / name for name in chapter_names()}
    if lacking := [name for name, run in runs.items() if not full_run(name, run)]:
        raise ReplicationError(
            f"{out} has no full run on source data of {', '.join(lacking)}. "
            f"Run `replication build --data sources --out {out}` first."
        )
    return {name: Study.read(run / "results") for name, run in runs.items()}


def check(out: Path) -> None:
    """Fail if the build in ``out`` has drifted from the record, or the text misquotes it."""
    runs = _full_runs(out)
    if faults := [f"  {name}, {f}" for name, run in runs.items() for f in _drift(name, run)]:
        raise ReplicationError(
            "\n".join(["The study has drifted from data/reproduced:", *faults])
            + "\nIf the change is meant, run `make record`, mend the text and commit both."
        )
    _check_text()
    print("The study and the text match data/reproduced.", file=sys.stderr)


def _check_text() -> None:
    if faults := text_faults():
        raise ReplicationError(
            "\n  ".join(["The text does not match data/reproduced:", *faults])
            + "\nMend each number, and read its sentence again."
        )


def write(out: Path, renew: bool = False) -> None:
    """Record the build in ``out``, and the front page's figure. Then check the text."""
    for name, run in _full_runs(out).items():
        write_chapter(name, run, renew)
    gather.picture(gather.find(chapter_names()), recorded_dir())
    _check_text()


def write_chapter(name: str, run: Study, renew: bool = False) -> None:
    """Record one chapter. One without source data shows no record, so only its quotes are kept."""
    old = Study.read(recorded_dir() / name)
    new = Study(old.folder, quotes=dict(run.quotes))
    ties = _ties(name)
    for expression in set(old.quotes) & set(new.quotes) if not renew else ():
        was, now = old.quotes[expression], new.quotes[expression]
        uses = [tie for tie in ties if tie.expression == expression]
        if not any(tie.fault(was) or drift.of_quote(was, now, tie) for tie in uses):
            new.quotes[expression] = was
    if sources(name):
        new.data, new.figures = run.data, run.figures
        new.tables = {
            table: {key: entry[key] for key in ("header", "stubs")}
            for table, entry in run.tables.items()
        }
    if not (new.quotes or new.data or old.folder.exists()):
        return
    new.write()
    for table in new.tables:
        if renew or drift.of_table(table, old, run):
            with (new.folder / f"{table}.csv").open("w", encoding="utf-8", newline="") as file:
                csv.writer(file, lineterminator="\n").writerows(run.tables[table]["rows"])
    for figure in new.figures:
        if renew or drift.of_figure(figure, old, run, drift.RENEW):
            picture = Image.open(io.BytesIO(run.image(figure) or b""))
            (new.folder / f"{figure}.webp").write_bytes(html.webp(picture))
    kept = {"study.json", *(f"{t}.csv" for t in new.tables), *(f"{f}.webp" for f in new.figures)}
    for path in new.folder.iterdir():
        if path.name not in kept:
            path.unlink()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["write", "renew", "check"])
    parser.add_argument("out", type=Path)
    args = parser.parse_args()
    try:
        check(args.out) if args.action == "check" else write(args.out, args.action == "renew")
    except ReplicationError as error:
        sys.exit(f"error: {error}")
