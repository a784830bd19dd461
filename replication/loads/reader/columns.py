"""Choosing the series: which table, which rows and which column."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from replication.errors import ReplicationError
from replication.loads.reader import bulk, numbers, stamps, words
from replication.loads.reader.options import Options, counted, listed, shown, typed
from replication.loads.reader.table import Table, sample

#: Columns added to joined tables, to say which sheet and which table in it a row is from.
SHEET, BLOCK = "(sheet)", "table"


def find(names: Sequence[str], wanted: object) -> list[str]:
    """The columns that the user may mean: by name, by position from 1, or by part of a name."""
    text, terms = words.fold(str(wanted)), " ".join(words.terms(str(wanted)))
    return (
        [name for name in names if name == str(wanted)]
        or [name for name in names if words.fold(name) == text]
        or [name for i, name in enumerate(names, 1) if str(i) == text]
        or [name for name in names if _plain(name) == _plain(text)]
        or [name for name in names if text and f" {text} " in f" {words.fold(name)} "]
        or [name for name in names if terms and f" {terms} " in f" {' '.join(words.terms(name))} "]
    )


def named(cells: pd.DataFrame, wanted: object, option: str) -> str:
    names = [name for name in cells if name != SHEET]
    found = find(names, wanted)
    if len(found) != 1:
        raise ReplicationError(
            f"{'Several columns match' if found else 'No column is called'} {shown(wanted)}. "
            f"Give --{option} one of {listed(found or names, 30)}."
        )
    return found[0]


def one_table(tables: list[Table], options: Options) -> Table:
    """Join the tables that share a header, and choose among those that do not."""
    if not tables:
        raise ReplicationError(
            "No rows with a date were found. The file needs a column of dates or times, such as "
            "2021-03-31 14:30, and a column of loads."
        )
    kinds: dict[frozenset[str], list[Table]] = {}
    for table in tables:
        header = frozenset(map(_plain, table.cells))
        if header not in kinds:
            header = next((h for h in kinds if _continues(kinds[h][-1], table)), header)
        kinds.setdefault(header, []).append(table)
    joined = [_join(parts) for parts in kinds.values()]
    left = [t for t in joined if options.column and find(list(t.cells), options.column)] or joined
    exact = [t for t in left if words.fold(str(options.column)) in map(words.fold, t.cells)]
    left = exact or left
    left = [t for t in left if len(t.cells) >= 3] or left
    left = [t for t in left if any(words.LOAD(n) or words.ACTUAL(n) for n in t.cells)] or left
    left = [t for t in left if 20 * len(t.cells) > max(len(u.cells) for u in left)]
    if len(left) > 1 and len({table.sheet for table in left}) > 1:
        raise ReplicationError(
            f"Several sheets or files hold tables: {listed(t.sheet for t in left)}. Choose one, "
            f"as in {typed('sheet', left[0].sheet)}."
        )
    if len(left) > 1:
        headers = "; ".join(
            listed(table.cells.columns.drop(SHEET, errors="ignore"), 5) for table in left[:4]
        )
        raise ReplicationError(
            f"The file holds {len(left)} tables ({headers}). Name the load with --column."
        )
    table = left[0]
    parts = len(kinds[next(k for k, t in zip(kinds, joined, strict=True) if t is table)])
    if parts > 1:
        options.note(f"Joined {parts} tables that share a header.")
    elif table.sheet:
        options.note(f"Read {shown(table.sheet)}.")
    if len(joined) > 1:
        options.note(f"Left out {counted(len(joined) - 1, 'table')} with other columns.")
    return table


def _plain(name: str) -> str:
    return words.fold(name).replace(" ", "")


def _continues(one: Table, other: Table) -> bool:
    """Whether two tables hold different days of one export, to which columns were added."""
    fewer, more = sorted(({_plain(n): n for n in t.cells} for t in (one, other)), key=len)
    added = [more[name] for name in more.keys() - fewer.keys()]
    if len(fewer) < 2 or fewer.keys() - more.keys() or any(map(words.TIME, added)):
        return False
    days = [set(stamps.split(table.cells[table.anchor])[0].unique()) for table in (one, other)]
    return len(days[0] & days[1]) <= 1 and _plain(one.anchor) == _plain(other.anchor)


def _join(parts: list[Table]) -> Table:
    first = parts[0]
    if len(parts) == 1:
        return first
    names = {_plain(name): name for part in reversed(parts) for name in part.cells}
    frames = [
        part.cells.rename(columns=lambda name: names[_plain(name)])
        if part.cells.columns.map(_plain).is_unique
        else part.cells
        for part in parts
    ]
    cells, sizes = pd.concat(frames).fillna(""), [len(frame) for frame in frames]
    if len({part.sheet for part in parts}) > 1:
        cells[SHEET] = pd.array(np.repeat([part.sheet for part in parts], sizes), dtype="str")
    elif BLOCK not in cells:
        cells[BLOCK] = pd.array(np.repeat(np.arange(len(parts)) + 1, sizes), dtype="str")
    return Table(cells, first.anchor, first.sheet, first.separator, first.titles)


def rows(cells: pd.DataFrame, options: Options) -> pd.DataFrame:
    """The rows that ``--where`` asks for."""
    for wanted, value in (options.where or {}).items():
        name = named(cells, wanted, "where")
        present = cells[name].unique().tolist()
        text = words.fold(str(value))
        same = [cell for cell in present if words.fold(cell) in (text, f"{text}.0")]
        if not same:
            raise ReplicationError(
                f"No row has {shown(value)} in {shown(name)}. Give --where one of "
                f"{listed(present, 30)}."
            )
        cells = cells[cells[name].isin(same)]
        options.note(
            f"Kept the {counted(len(cells), 'row')} where {shown(name)} is {shown(value)}."
        )
    return cells


def note_labels(cells: pd.DataFrame, options: Options) -> None:
    """Say if the rows of one series come from several regions or meters, one after another."""
    for name, column in cells.items():
        labels = list({words.fold(label): label for label in column.unique() if label}.values())
        if words.LABEL(name) and 1 < len(labels) <= 5 and len(cells) > 20:
            options.note(f"Joined rows whose {shown(name)} is {listed(labels)} (see --where).")


def load_column(cells: pd.DataFrame, options: Options) -> str:
    """The only column that can be the load. ``cells`` holds all but the time columns."""
    some = sample(cells.drop(columns=SHEET, errors="ignore"))
    values = {name: numbers.rough(column) for name, column in some.items()}
    numeric = [
        name
        for name, column in some.items()
        if (~np.isnan(values[name])).sum() > bulk.has(column, r"\d").sum() / 2
    ]
    likely = [name for name in numeric if not words.OTHER(name) and name != BLOCK]
    likely = [name for name in likely if words.measures(name) or not words.KEY(name)]
    loads = [name for name in likely if words.LOAD(name) and not words.KEY(name)]
    likely = [n for n in likely if n in loads or not _is_label(n, values[n], cells)] or likely
    likely = [name for name in likely if not words.SUPPLY(name)] or (
        likely if len(numeric) == 1 else []
    )
    # If the column that is called the load has no numbers, no other may stand in for it.
    hollow = [
        name
        for name in some
        if words.LOAD(name)
        and not words.OTHER(name)
        and name not in numeric
        and (some[name].str.len() <= 4).all()
        and not words.LABEL(name)
    ]
    for test in (words.LOAD, words.ACTUAL, words.UNIT):
        if best := [name for name in likely if test(name)]:
            best = [n for n in best if not _is_label(n, values[n], cells)] or best
            likely = [n for n in likely if n in best or _alike(values[n], values[best[0]])]
            break
    if len(likely) == 1 and (not hollow or words.LOAD(likely[0])):
        if rest := [name for name in numeric if name not in (likely[0], BLOCK)]:
            options.note(f"Passed over the numbers in {listed(rest, 4)} (see --column).")
        return likely[0]
    if len(likely) > 1:
        raise ReplicationError(
            f"Several columns could be the load: {listed(likely)}. Choose one, as in "
            f"{typed('column', likely[0])}."
        )
    cause = f"{shown(hollow[0])} holds no numbers" if hollow else "No column looks like a load"
    if numeric:
        raise ReplicationError(f"{cause}. Give --column one of {listed(numeric)}.")
    raise ReplicationError(f"{cause}. The file needs a column of numbers beside its times.")


def _is_label(name: str, values: np.ndarray, cells: pd.DataFrame) -> bool:
    """Whether numbers only name or count the rows."""
    if np.nanmin(values) == np.nanmax(values) and cells[name].nunique() <= 2:
        return True
    return name == "column 1" and bool((np.diff(numbers.rough(cells[name].iloc[:50])) == 1).all())


def _alike(one: np.ndarray, other: np.ndarray) -> bool:
    """Whether two columns are of a size and move together, as two measures of load do."""
    both = ~np.isnan(one + other)
    one, other = one[both], other[both]
    if len(one) < 3 or one.std() == 0 or other.std() == 0:
        return False
    return other.mean() / 2 < one.mean() < 2 * other.mean() and np.corrcoef(one, other)[0, 1] > 0.9
