"""Wide tables: a row for each day and a column for each hour, or years by months."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from replication.loads.reader import hours, words

_NUMBERED = re.compile(r"(\D*?) ?(\d{1,4}(?:[:.]\d\d){0,2}(?: ?[ap]m)?(?: ?[-~] ?[\d:]+)?)(\D*)")


def labels(names: Sequence[str]) -> tuple[str, dict[int, str]]:
    """What the columns stand for (hour, month or quarter), and each one's label by position."""
    folded = [
        re.sub(r"(?<=\d)([abx](?=:|$)|\.0$)", "", words.fold(name)) for name in names
    ]  # 2A, 2.0
    if all(name.startswith("column ") for name in folded):  # no header: a date, then its loads
        folded = ["", *map(str, range(1, len(names)))] if len(names) in (25, 49, 97) else []
    matches = {i: m for i, name in enumerate(folded) if (m := _NUMBERED.fullmatch(name))}
    if matches:
        prefix = Counter(m[1] for m in matches.values()).most_common(1)[0][0]
        suffixes = Counter(m[3] for m in matches.values() if m[1] == prefix)
        flags = [suffix for suffix, n in suffixes.items() if n >= 24][1:]  # hour01, then hour01_f
        found = {i: m[2] for i, m in matches.items() if m[1] == prefix and m[3] not in flags}
        values = list(dict.fromkeys(found.values()))
        run = sorted(int(value) for value in values if value.isdigit())
        counts = bool(run) and run[0] <= 1 and run == list(range(run[0], run[0] + len(values)))
        whole_day = any(0 <= len(values) - n <= n // 24 for n in (24, 48, 96, 144, 288))
        clock = not run or (run[0] <= 100 and 2300 <= run[-1] <= 2400 and len(run) == len(values))
        if whole_day and (counts or clock) and not words.LABEL(prefix):
            return "hour", found
        if counts and len(values) == 4 and words.QUARTER(prefix):
            return "quarter", found
        if counts and len(values) == 12 and prefix in ("", "m"):
            return "month", found
    if len(names) >= 12 and sum(name.rstrip(".").isalpha() for name in folded) >= 12:
        months = {i: words.month_of(name.rstrip(".")) for i, name in enumerate(folded)}
        found = {i: str(month) for i, month in months.items() if month}
        if list(found.values()) == [str(month) for month in range(1, 13)]:
            return "month", found
    return "", {}


def _numbered(cells: pd.DataFrame, found: dict[int, str]) -> dict[int, str]:
    """Numbers for the clock times, if short days stop early or long days run past the header."""
    last, n = max(found), len(found)
    beyond = [
        i
        for i, name in enumerate(cells)
        if last < i <= last + n // 24 and name.startswith("column ")
        if (cells[name] != "").sum() <= len(cells) / 100 + 1
    ]
    if not beyond and (cells.iloc[:-1, last] != "").all():
        return found
    texts = pd.Series(list(found.values()), dtype="str")
    counted = texts.str.fullmatch(r"\d\d?").all()
    periods = texts.to_numpy(dtype=int) if counted else hours.clock(texts).seconds * n / 86_400
    if periods[0] not in (0, 1) or ((periods - periods[0]) % n != np.arange(n)).any():
        return found
    return {i: str(k) for k, i in enumerate([*found, *beyond], int(periods[0]))}


def melt(cells: pd.DataFrame, unit: str, found: dict[int, str]) -> pd.DataFrame:
    """The same table with a row for each load, in columns named ``unit`` and ``load``."""
    found = _numbered(cells, found) if unit == "hour" else found
    rest = [name for i, name in enumerate(cells) if i not in found and name not in (unit, "load")]
    long = cells[rest].iloc[np.repeat(np.arange(len(cells)), len(found))].copy()
    long[unit] = pd.array(list(found.values()) * len(cells), dtype="str")
    long["load"] = pd.array(cells.iloc[:, list(found)].to_numpy().ravel(), dtype="str")
    return long
