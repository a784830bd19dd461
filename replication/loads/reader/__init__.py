"""The reader of users' load files.

A file passes through the modules in this order: ``unpack`` and ``text`` give sheets of cells;
``table`` and ``headers`` find the tables in them; ``columns`` chooses the load and ``numbers``
reads it; ``layout`` chooses the time columns and ``times`` reads them, through ``stamps``,
``dates`` and ``hours``; ``zones`` and ``grid`` make the grid; and ``repairs`` fills its gaps.
"""

import os
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from replication import series
from replication.errors import ReplicationError
from replication.loads.prepare import Reading, prepare
from replication.loads.reader import (
    bulk,
    columns,
    grid,
    layout,
    numbers,
    repairs,
    table,
    times,
    unpack,
    wide,
    words,
)
from replication.loads.reader.options import Options, counted, listed, moment, shown


def read(
    path: str | os.PathLike[str],
    *,
    column: str | int | None = None,
    time: str | int | None = None,
    where: Mapping[str, object] | None = None,
    tz: str | None = None,
    file_tz: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    stamps: str | None = None,
    zeros: str | None = None,
    start: str | None = None,
    end: str | None = None,
    max_gap: float | None = None,
) -> Reading:
    """Read the load in a CSV, xlsx or Parquet file, which may be zipped or gzipped.

    Most files need no options. Where a file can be read in two ways, the error names the option
    that settles it, as the command line spells it: ``--max-gap`` is ``max_gap`` here.

    Args:
        path: The file.
        column: The load column, by name or by position from 1.
        time: The time column, or a date and an hour column as ``"Date,Hour"``.
        where: The rows to keep when series are stacked, such as ``{"region": "North"}``.
        tz: The zone whose clock the result keeps, such as ``"Europe/Paris"``.
        file_tz: The zone that the file's times are in, if it does not say and ``tz`` differs.
        sheet: The sheet of a workbook, or the file in an archive.
        encoding: The encoding of a text file, such as ``"cp1250"``.
        dates: The order in dates like 01/02/03: ``"dmy"``, ``"mdy"`` or ``"ymd"``.
        decimal: The decimal mark, ``"."`` or ``","``.
        stamps: Whether the file stamps the ``"start"`` or the ``"end"`` of each period.
        zeros: ``"keep"`` zeros as loads, or ``"fill"`` them as gaps.
        start: The first date to keep, such as ``"2021-03-01"``.
        end: The last date to keep.
        max_gap: The longest gap to fill, in days. By default a week, or three periods if longer.

    Raises:
        ReplicationError: If the file cannot be read, or can be read in more than one way.
    """
    options = Options(
        *(column, time, where, tz, file_tz, sheet, encoding, dates, decimal, stamps, zeros),
        *(start, end, max_gap),
    )
    sheets = unpack.sheets(Path(path).expanduser(), options)
    found = columns.one_table([t for s in sheets for t in table.tables(s, options)], options)
    reading = prepare(_series(found, options), options.notes, zeros=zeros, max_gap=max_gap)
    load = reading.load
    reading.notes.append(
        f"Read {len(load):,} values at a step of {_step(load)}, from "
        f"{moment(load.index[0])} to {moment(load.index[-1])}."
    )
    return reading


def _step(load: pd.Series) -> str:
    seconds = series.step_length(load.index).total_seconds()
    if seconds >= 28 * 86_400:
        months = round(seconds / 86_400 / 30.44)
        return counted(months, "month") if months % 12 else counted(months // 12, "year")
    units = {"day": 86_400, "hour": 3600, "minute": 60, "second": 1}
    return next(counted(int(seconds // n), unit) for unit, n in units.items() if seconds % n == 0)


def _series(found: table.Table, options: Options) -> pd.Series:
    """The table's load on a regular grid, with NaN in its gaps."""
    cells = columns.rows(found.cells, options)
    name = None if options.column is None else columns.named(cells, options.column, "column")
    unit, labels = wide.labels(list(cells))
    if labels and name is None and not bulk.has(cells[found.anchor], r"(0[1-9]|[1-9]):\d\d").any():
        first, last = (shown(cells.columns[i]) for i in (min(labels), max(labels)))
        options.note(f"Took the load from the columns {first} to {last}, in turn.")
        cells, name = wide.melt(cells, unit, labels), "load"
        when = layout.choose(cells.drop(columns=name), found.anchor, options)
    else:
        others = cells if name in (None, found.anchor) else cells.drop(columns=name)
        when = layout.choose(others, found.anchor, options)
        name = name or columns.load_column(cells.drop(columns=when.names + when.spare), options)
        if name in when.names:
            raise ReplicationError(f"{shown(name)} gives the time. Give --column the load.")
        options.note(f"Took the load from {shown(name)} and the time from {listed(when.names)}.")
    when.ends = words.ENDING(found.titles)
    rest = cells.drop(columns=[name, *when.names, *when.spare])
    values = numbers.parse(cells[name], table.sample(rest), found.separator, options)
    # Zeros pad the hours that a day does not have, such as its 25th, so they show no day's length.
    stamped = times.parse(cells, when, abs(values) > 0, options)
    values[stamped.values.isna()] = float("nan")
    values = repairs.unmark(values, stamped.values, options)
    actual = grid.regular(stamped, values, rest, options)
    columns.note_labels(table.sample(rest), options)
    return actual
