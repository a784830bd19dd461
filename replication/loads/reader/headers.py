"""The header of a table: which row it is, and the name that it gives each column."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from replication.errors import ReplicationError
from replication.loads.reader import wide, words
from replication.loads.reader.options import Options

NUMBER = re.compile(r"[-+]?[\d.,' ]*\d(e[-+]?\d+)?", re.IGNORECASE)
DATE = re.compile(r"\d{1,4}([-./])\w{1,3}\1\d{2,4}")
_UNIT = re.compile(r"[\[(]?([kmgt]wh?|%|-+|units?|string|number|text)[\])]?", re.IGNORECASE)


def find(
    rows: list[list[str]], lines: np.ndarray, anchor: int, fields: int, options: Options
) -> int | None:
    """Which of the rows above the data names its columns, rather than giving a title or units.

    ``lines`` are the rows' numbers in the file, and ``fields`` counts the cells in a row of data.
    """
    ranks = {}
    for i, row in enumerate(rows):
        rest = [cell for j, cell in enumerate(row) if cell and j != anchor]
        if rest and all(DATE.match(cell) for cell in rest[:2]):
            continue  # a title such as "Period, 2021-01-01, 2021-12-31"
        worded = not any(map(NUMBER.fullmatch, rest)) and 3 * len(rest) + 3 > fields
        timed = words.TIME(row[anchor]) and not row[anchor].endswith(":")
        if not rest and len(parts := row[anchor].split()) > 1 and words.TIME(parts[0]):
            if len(parts) in (len(row), len(row) - 1):  # names parted by spaces, above tabs
                row[:] = [*parts, ""][: len(row)]
                ranks[i] = (True, len(parts) - 1, len(parts), i)
        elif rest and (timed or worded or wide.labels(row)[1]):
            names = sum(not _UNIT.fullmatch(cell) for cell in rest)
            timed = timed and 2 * len(rest) + 2 >= max(map(filled, rows))
            ranks[i] = (timed, names, filled(row), i)
    # The user's own word settles it. Else an empty line parts the titles from a full header.
    asked = [i for i in ranks if words.fold(str(options.column)) in map(words.fold, rows[i])]
    near = [i for i in ranks if lines[-1] - lines[i] == len(rows) - 1 - i]
    full = any(ranks[i][1] and filled(rows[i]) >= fields for i in near)
    return max(asked or (near if full else ranks), key=ranks.__getitem__, default=None)


def filled(row: list[str]) -> int:
    return sum(map(bool, row))


def read_names(rows: list[list[str]], at: int) -> list[str]:
    """The header's names, joined with a second row of names where one row is not enough."""
    names = rows[at]
    repeats = filled(names) > len(set(names) - {""})
    upper = lower = None
    if at + 1 < len(rows):
        below = rows[at + 1]
        if repeats or any(b and not name for name, b in zip(names[1:], below[1:], strict=True)):
            upper, lower = names, below
    if upper is None and repeats and at and filled(rows[at - 1]) > 1:
        upper, lower = rows[at - 1], names
    if upper and lower and not wide.labels(names)[1]:
        spread = pd.Series(upper).replace("", None).ffill().fillna("")
        names = [f"{s} {b}" if b else a for a, s, b in zip(upper, spread, lower, strict=True)]
    return [" ".join(name.lstrip("#").split()) for name in names]


def fit(
    header: list[str], part: pd.DataFrame, width: int, separator: str, anchor: int
) -> list[str]:
    """Line the header up with rows that have more fields than it has, or refuse them."""
    if width >= part.shape[1] or filled(header) > width:
        return header
    over = (part[width] != "").to_numpy()
    if not over.any():
        return header
    if over.all() and anchor and words.TIME(header[anchor - 1]) and not words.TIME(header[anchor]):
        return ["", *header[:-1]]  # row names, which R writes with no name above them
    if separator == " " and ":" in part[anchor + 1].iloc[0]:
        return [*header[: anchor + 1], "", *header[anchor + 1 : -1]]
    if separator not in ", ":
        return header
    raise ReplicationError(
        f"Row {part.index[over.argmax()]} has more fields than the header. If its numbers or names "
        f"hold {separator!r}, put them in quotes or part the fields with semicolons."
    )


def distinct(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    for i, name in enumerate(names):
        seen[name] += 1
        while seen[name] > 1 and names[i] in names[:i]:
            names[i] += f" ({seen[name]})"
    return names
