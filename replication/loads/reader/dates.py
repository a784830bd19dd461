"""Calendar dates in any spelling, and whether the day or the month comes first."""

import datetime as dt
import itertools
import re
from functools import lru_cache

import numpy as np
import pandas as pd

from replication.errors import ReplicationError
from replication.loads.reader import words
from replication.loads.reader.options import Options, shown

#: What statistical tables put after a period, as in "2021 [provisional]" and "May (p)".
FOOTNOTE = r"\b\.? ?(\[.*\]|\([a-z]\)|\*+)$"
_ORDERS = {
    "dmy": "day first",
    "mdy": "month first",
    "ymd": "year first",
    "ydm": "year, day, month, as a spreadsheet swapped them",
}


@lru_cache(maxsize=20_000)
def meanings(text: str) -> dict[str, dt.date]:
    """The dates that a text can mean, by the order of its fields; ``""`` if order is no issue."""
    if len(text) > 60:
        return {}
    text = re.sub(FOOTNOTE, "", words.fold(text))
    text = re.split(r"\s(?:-|to|bis)\s(?=.*\d{4})", text)[0].strip(" ,'[=")
    if re.search(r"[^\w\s.,/()'-]", text):
        return {}
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)?", text):
        text = "-".join(filter(None, compact.groups()))
    numbers, letters = re.findall(r"\d+", text), re.findall(r"[^\W\d]+", text)
    sizes = [len(number) for number in numbers]
    if not 1 <= len(numbers) <= 3 or not set(sizes) <= {1, 2, 4} or len(letters) > 4:
        return {}
    if letters in (["q"], ["qtr"], ["quarter"], ["t"], ["w"]) and sorted(sizes)[1:] == [4]:
        part, year = sorted(map(int, numbers))
        if letters != ["w"]:
            return _valid({"": (year, 3 * part - 2, 1)})
        try:
            return {"": dt.date.fromisocalendar(year, part, 1)}
        except ValueError:
            return {}
    found = [words.month_of(word) for word in letters]
    if None in found:
        return {}
    fields = _fields(numbers, next((month for month in reversed(found) if month), 0))
    return _valid(fields)


def _fields(numbers: list[str], month: int) -> dict[str, tuple[int, int, int]]:
    """Year, month and day by each order that the widths of the numbers allow."""
    n = [int(number) for number in numbers]
    years = [
        v if len(s) == 4 else v + (1900 if v >= 50 else 2000)
        for s, v in zip(numbers, n, strict=True)
    ]
    long = [len(number) == 4 for number in numbers]
    if month and len(n) == 1:
        return {"": (years[0], month, 1)} if len(numbers[0]) > 1 else {}
    if month and len(n) == 2:
        return {"": (years[0], month, n[1]) if long[0] else (years[1], month, n[0])}
    if month or (len(n) < 3 and not any(long)):
        return {}
    if len(n) < 3:
        return {"": (max(n), min(n) if len(n) == 2 else 1, 1)}
    if long[0]:
        return {"": (n[0], n[1], n[2])}
    if len(numbers[2]) == 1:
        return {"ymd": (years[0], n[1], n[2])} if len(numbers[0]) == 2 else {}
    fields = {"dmy": (years[2], n[1], n[0]), "mdy": (years[2], n[0], n[1])}
    return fields | ({"ymd": (years[0], n[1], n[2])} if len(numbers[0]) == len(numbers[2]) else {})


def _valid(fields: dict[str, tuple[int, int, int]]) -> dict[str, dt.date]:
    dates = {}
    for order, (year, month, day) in fields.items():
        try:
            if 1800 <= year <= 2200:
                dates[order] = dt.date(year, month, day)
        except (ValueError, OverflowError):
            continue
    return dates


def parse(cells: pd.Series, within_day: bool, options: Options) -> np.ndarray:
    """Dates, or NaT. ``within_day`` says that the load has several values a day."""
    codes, uniques = pd.factorize(cells)
    texts = uniques.tolist()
    options_of = [dict(meanings(text)) for text in texts]
    # Each spelling has one order throughout, but a file may hold several spellings.
    spellings = [
        "" if not found else "fixed" if "" in found else re.sub(r"[^-./]", "", text)[:1] or " "
        for text, found in zip(texts, options_of, strict=True)
    ]
    groups = {s: [i for i, t in enumerate(spellings) if t == s] for s in set(spellings) - {""}}
    fixed = [options_of[i] for i in groups.get("fixed", [])]
    if len(groups) > 1 and not options.dates and all(d[""].day <= 12 for d in fixed):
        for found in fixed:
            found["ydm"] = found[""].replace(month=found[""].day, day=found[""].month)
    allowed = {
        spelling: _allowed([texts[i] for i in members], [options_of[i] for i in members], options)
        for spelling, members in sorted(groups.items())
    }
    readings = []
    for orders in itertools.product(*allowed.values()):
        chosen = dict(zip(allowed, orders, strict=True))
        days = [f[chosen[s]] if f else None for f, s in zip(options_of, spellings, strict=True)]
        dates = np.array(days, dtype="datetime64[D]")
        unusual = ("ydm" in orders) + len(set(orders) - {"", "ydm"}) + (chosen.get(".") == "mdy")
        readings.append(((_holes(dates, within_day), unusual), chosen, dates))
    readings.sort(key=lambda reading: reading[0])
    (holes, unusual), chosen, dates = readings[0]
    for rank, _, other in readings[1:]:
        differs = ~np.isnat(dates) & (dates != other)
        if differs.any() and rank[1] <= unusual and (rank[0] <= 2 * holes + 1e-9 or holes > 0.5):
            at = int(differs.argmax())
            raise ReplicationError(
                f"The date {shown(texts[at])} may be {dates[at]} or {other[at]}, and the other "
                "dates do not settle it. Give --dates dmy for day first, --dates mdy for month "
                "first or --dates ymd for year first."
            )
    for spelling, order in chosen.items():
        if order:
            options.note(
                f"Read dates like {shown(texts[groups[spelling][0]])} as {_ORDERS[order]}."
            )
    return dates[codes]


def _allowed(texts: list[str], found: list[dict[str, dt.date]], options: Options) -> list[str]:
    """The orders in which every date of one spelling exists."""
    orders = [options.dates] if options.dates and "" not in found[0] else ["", *_ORDERS]
    fits = {order: [order in dates for dates in found] for order in orders}
    if allowed := [order for order in orders if all(fits[order])]:
        return allowed
    best = max(orders, key=lambda order: sum(fits[order]))
    way_out = "Check --dates." if options.dates else "Write all the dates in one order."
    raise ReplicationError(
        f"The dates are taken as {_ORDERS[best]}, but {shown(texts[fits[best].index(False)])} "
        f"cannot be. {way_out}"
    )


def _holes(dates: np.ndarray, within_day: bool) -> float:
    """The share of a regular calendar, from the first date to the last, that is left empty."""
    dates = np.unique(dates[~np.isnat(dates)])
    gaps = np.diff(dates).astype(int)
    if len(gaps) == 0:
        return 0.0
    if not within_day and gaps.min() >= 28:
        gaps = np.maximum(np.diff(dates.astype("datetime64[M]")).astype(int), 1)
    return 1 - len(gaps) * (1 if within_day else gaps.min()) / gaps.sum()
