"""Finding the tables in a sheet: the rows that hold dates, and the header above them."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from replication.errors import ReplicationError
from replication.loads.reader import bulk, headers, numbers, stamps, wide, words
from replication.loads.reader.options import Options, counted, shown, skip_untimed
from replication.loads.reader.text import Sheet


@dataclass
class Table:
    """Text cells under their names, indexed by their row numbers in the file."""

    cells: pd.DataFrame
    anchor: str  # a column that holds dates
    sheet: str
    separator: str
    titles: str  # what is written above the data, besides the header


@dataclass
class _Block:
    header: list[str] | None
    at: int = 0
    rows: list[np.ndarray] = field(default_factory=list)


def sample(cells: pd.DataFrame, size: int = 400) -> pd.DataFrame:
    """Rows from all over a table, in order, at no fixed stride that a cycle could match."""
    if len(cells) <= size:
        return cells
    return cells.iloc[np.sort(np.random.default_rng(0).choice(len(cells), size, replace=False))]


def tables(sheet: Sheet, options: Options) -> list[Table]:
    cells = sheet.cells.set_axis(sheet.cells.index + 1)
    cells = cells[(cells != "").any(axis=1)]
    if cells.empty:
        return []
    anchor, widths = _anchor(cells), sheet.widths
    if anchor is None and len(cells) <= 1000 and cells.shape[1] > 3:
        filled = (cells != "").sum(axis=1).to_numpy()
        cells = cells.iloc[(2 * filled > filled.max()).argmax() :]  # titles would become columns
        cells = cells.T.set_axis(range(1, cells.shape[1] + 1)).set_axis(range(len(cells)), axis=1)
        anchor, widths = _anchor(cells), None
        if anchor is not None:
            options.note("The dates run across the table, so its rows are read as columns.")
    if anchor is None:
        return []
    stamp = stamps.spell_out(cells[anchor])
    dated = stamps.is_dated(stamp)
    # A date that is written once for a whole day, as merged cells leave it, holds for every row.
    blank = (cells[anchor] == "").to_numpy()
    follows = blank & (pd.Series(np.where(blank, np.nan, dated)).ffill() == 1).to_numpy()
    if follows.sum() > 2 * dated.sum() > 0:
        stamp, dated = stamp.mask(follows).ffill(), dated | follows
        options.note("Rows with no date take the date above them.")
    blocks = _blocks(cells, dated, anchor, options)
    top = cells.iloc[: min(dated.argmax(), 50)]
    titles = " ".join(top.drop([block.at for block in blocks], errors="ignore").to_numpy().ravel())
    cells[anchor] = stamp
    found = []
    for block in blocks:
        part = cells.iloc[np.concatenate(block.rows)]
        header = block.header or [""] * part.shape[1]
        if block.header and widths is not None:
            header = headers.fit(header, part, int(widths[block.at - 1]), sheet.separator, anchor)
        names = headers.distinct([name or f"column {i + 1}" for i, name in enumerate(header)])
        keep = [i for i, name in enumerate(header) if name or (part[i] != "").any()]
        part = part[keep].set_axis([names[i] for i in keep], axis=1)
        found.append(Table(part, names[anchor], sheet.name, sheet.separator, titles))
    return found


def _anchor(cells: pd.DataFrame) -> int | None:
    """The column with the most written dates; failing that, one of numbers that stand for dates."""
    some = sample(cells).to_numpy()
    hits = stamps.is_written_date(pd.Series(some.ravel(), dtype="str")).reshape(some.shape).sum(0)
    if hits.max() >= 3:
        return int(hits.argmax())
    if hits.max() and any(wide.labels(row)[0] == "hour" for row in some[:5]):
        return int(hits.argmax())  # a day or two by hours
    ranks = {}
    for position, column in cells.iloc[:5000, :50].items():
        values = numbers.rough(column)
        numeric = ~np.isnan(values)
        if numeric.sum() < 3 or np.nanmedian(values) < 1800:
            continue
        spelled = stamps.spell_out(column[numeric])
        if stamps.is_dated(spelled).mean() < 0.8:
            continue
        above = [text for text in column.iloc[: numeric.argmax()] if text][-2:]
        named = any((words.TIME(t) or words.YEAR(t)) and not words.measures(t) for t in above)
        distinct = len(np.unique(values[numeric]))
        compact = bulk.whole(spelled, r"\d{8,}").mean() > 0.8  # 20210331 is hardly a load
        if compact or stamps.in_step(values, shuffled=named) or (named and distinct <= 2):
            ranks[position] = (named, named and distinct)
    if ranks:
        return int(max(ranks, key=ranks.__getitem__))
    return int(hits.argmax()) if hits.max() and cells.shape[1] <= 3 else None


def _blocks(cells: pd.DataFrame, dated: np.ndarray, anchor: int, options: Options) -> list[_Block]:
    """Runs of dated rows, gathered under their headers."""
    other = cells[~dated]
    texts = dict(zip(np.flatnonzero(~dated), other.to_numpy().tolist(), strict=True))
    edges = np.flatnonzero(np.diff(np.r_[False, dated, False])).reshape(-1, 2)
    blocks: list[_Block] = []
    previous, used = 0, set()
    for first, stop in edges:
        above = [texts[i] for i in range(max(previous, first - 5), first)]
        lines = cells.index[first - len(above) : first].to_numpy()
        fields = headers.filled(cells.iloc[first].tolist()) if above else 0
        at = headers.find(above, lines, anchor, fields, options)
        if at is not None and blocks and sum(map(len, blocks[-1].rows)) >= 3:
            old = blocks[-1].header  # amid the data, a remark must not pass for a header
            if not (words.TIME(above[at][anchor]) or old and old[anchor] == above[at][anchor]):
                at = None
        if at is not None:
            row = first - len(above) + at
            blocks.append(_Block(headers.read_names(above, at), int(cells.index[row])))
            used.add(row)
        elif not blocks:
            blocks.append(_Block(None))
        blocks[-1].rows.append(np.arange(first, stop))
        previous = stop
    skipped = {int(cells.index[i]): row for i, row in texts.items() if i not in used}
    _report_skipped(skipped, anchor, int(dated.sum()), options)
    return blocks


def _report_skipped(rows: dict[int, list[str]], anchor: int, kept: int, options: Options) -> None:
    """Say what was left out, and refuse if much of it is data whose times cannot be read."""
    numeric = [
        at
        for at, row in rows.items()
        if any(headers.NUMBER.fullmatch(cell) for j, cell in enumerate(row) if j != anchor)
    ]
    lost = [at for at in numeric if re.search(r"\d\D+\d|\d{4}", rows[at][anchor])]
    if lost:
        example = f"{shown(rows[lost[0]][anchor])} in row {lost[0]}"
        skip_untimed(options, len(lost), kept / 100, example)
    astray = [
        at for at, row in rows.items() if at - 1 in rows and any(map(headers.DATE.match, row))
    ]
    if len(astray) > max(20, kept / 20):
        raise ReplicationError(
            f"{len(astray):,} rows from row {astray[0]} hold dates, but are laid out unlike the "
            "rest. Give every row the same separator and columns, or save the tables apart."
        )
    if len(rows) > len(lost):
        at = min(set(numeric) - set(lost) or set(rows) - set(lost))
        options.note(
            f"Skipped {counted(len(rows) - len(lost), 'row')} with no date (titles, notes or "
            f"totals), such as row {at}."
        )
