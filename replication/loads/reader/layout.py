"""Choosing the columns that give the time."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd

from replication.errors import ReplicationError
from replication.loads.reader import bulk, columns, hours, numbers, stamps, words, zones
from replication.loads.reader.options import Options, listed, shown, typed
from replication.loads.reader.table import sample
from replication.loads.reader.times import Layout, is_end, parse


def choose(cells: pd.DataFrame, anchor: str, options: Options) -> Layout:
    """The columns that ``--time`` names, or else the best of those that hold times."""
    asked = []
    if options.time is not None:
        whole = columns.find(list(cells), options.time)
        wanted = [options.time] if whole else str(options.time).replace("+", ",").split(",")
        asked = [columns.named(cells, name, "time") for name in wanted]
    some = sample(cells.drop(columns=columns.SHEET, errors="ignore"))
    head = cells.iloc[:100_000]
    kinds = {name: _kind(some[name], head[name], name == anchor or name in asked) for name in some}
    timed, daily = ([n for n in kinds if kinds[n] == kind] for kind in ("stamp", "date"))
    of_day = {name: kind for name, kind in kinds.items() if kind in ("clock", "count")}
    spare = [*timed, *daily, *of_day]
    if stray := [name for name in asked if name not in spare and len(asked) == 1]:
        raise ReplicationError(
            f"{shown(stray[0])} holds no dates or times. Give --time one of {listed(spare)}."
        )
    if any(name in of_day for name in asked):
        of_day, timed = {n: k for n, k in of_day.items() if n in asked}, []
    if any(name in asked for name in timed + daily):
        timed, daily = ([name for name in names if name in asked] for names in (timed, daily))
    if not timed + daily:
        raise ReplicationError(f"The time needs a date too. Give --time one of {listed(spare)}.")
    utc = next((name for name in timed if _is_utc(name, some[name])), None)
    choices = [Layout(name, {}, spare) for name in timed]
    if daily:
        date = _best(head, [Layout(name, {}, spare) for name in daily], options).date
        parts = _calendar(some, date)
        of_day = {name: kind for name, kind in of_day.items() if name not in parts.values()}
        if not head[[date, *parts.values()]].duplicated().any():
            of_day = {}  # one row a day: an hour beside it is that of the peak, or the like
        for name, kind in of_day.items():
            finer = _finer(head, name) if kind == "count" else {}
            choices.append(Layout(date, {**parts, kind: name, **finer}, spare, utc))
        choices.append(Layout(date, parts, spare))
    best = _best(head, choices, options)
    for name in filter(words.Words("tz offset", "time.?zone"), some):
        if not any(np.isnan(zones.offset(label)) for label in some[name].unique()):
            best.parts["zone"] = name
    return best


def _kind(some: pd.Series, head: pd.Series, sure: bool) -> str | None:
    """Whether a column holds stamps, dates, clock times or counts, from a sample and its head."""
    name, some = str(some.name), some[some != ""]
    if some.empty or not bulk.has(some, r"\pN").any():
        return None
    if numbers.is_number(some).mean() > 0.5 and not sure:
        if words.measures(name):
            return None
        if not (words.TIME(name) and stamps.in_step(numbers.rough(head))):
            return hours.kind(name, head)
    some = stamps.spell_out(some)
    if stamps.is_dated(some).mean() <= 0.5 or bulk.has(some, hours.NO_DATE).all():
        return hours.kind(name, head)
    return "stamp" if (stamps.clocks(stamps.split(some)[1]).seconds > 0).any() else "date"


def _calendar(some: pd.DataFrame, date: str) -> dict[str, str]:
    """The columns that complete a year, or a year and month."""
    groups = some[date].str.count(r"\d+|[A-Za-z]{3,}").max()
    if groups > 2 or some[date].str.fullmatch(r"\d{7,}").any():
        return {}
    yearly = groups == 1 and some[date].str.count(r"\d").max() == 4

    def first(test: words.Words) -> str | None:
        names = [name for name in some if name != date and test(name) and not words.measures(name)]
        return next((name for name in names if some[name].nunique() <= 53), None)

    month, day = first(words.MONTH) if yearly else None, first(words.DAY)
    parts = {"month": month, "day": day if month or not yearly else None}
    if yearly and not month:
        parts = (
            {"quarter": first(words.QUARTER)}
            if first(words.QUARTER)
            else {"week": first(words.WEEK)}
        )
    return {part: name for part, name in parts.items() if name}


def _finer(head: pd.DataFrame, hour: str) -> dict[str, str]:
    """The column that divides numbered hours: minutes, or intervals 1–4 or 1–12."""
    for name in head if head[hour].nunique() <= 25 else ():
        if name != hour and (words.MINUTE(name) or words.PERIOD(name)):
            found = np.unique(numbers.rough(head[name].drop_duplicates())).tolist()
            if words.MINUTE(name) and 1 < len(found) <= 60 and found[-1] <= 60:
                return {"minute": name}
            if any(found == list(range(1, n + 1)) for n in (2, 4, 6, 12)):
                return {"interval": name}
    return {}


def _is_utc(name: str, cells: pd.Series) -> bool:
    marked = bulk.has(cells, r"(Z|UTC|[-+]00:?00)$").all() and not words.Words("local")(name)
    return bool(marked) or zones.in_name(name) == dt.UTC


def _best(head: pd.DataFrame, choices: list[Layout], options: Options) -> Layout:
    """The finest time; then the local clock before UTC, and a start before an end."""
    if len(choices) == 1:
        return choices[0]
    choices = [c for c in choices if not words.ISSUED(c.date)] or choices
    detail = [len(head[choice.names].drop_duplicates()) for choice in choices]
    choices = [c for c, n in zip(choices, detail, strict=True) if n >= 0.9 * max(detail)]
    for keep in (
        lambda c: (
            _is_utc(c.names[-1], head[c.names[-1]]) == bool(options.tz and not options.file_tz)
        ),
        lambda c: not c.parts,
        lambda c: "count" not in c.parts,
        lambda c: not is_end(c.names[-1]),
        lambda c: words.START(c.names[-1]),
        lambda c: words.HOUR(c.names[-1]) and "count" in c.parts,
    ):
        choices = [choice for choice in choices if keep(choice)] or choices
    if len(choices) > 1:
        quiet, valued = replace(options, notes=[]), np.ones(len(head), dtype=bool)
        found = [parse(head, choice, valued, quiet).values for choice in choices]
        step = pd.Series(found[0].unique().sort_values()).diff().median()
        lags = [(times - found[0]).to_series().median() for times in found]
        if any(abs(lag) not in (pd.Timedelta(0), step) for lag in lags):
            names = [choice.names[-1] for choice in choices]
            raise ReplicationError(
                f"Several columns give the time: {listed(names)}. Choose one, as in "
                f"{typed('time', names[0])}."
            )
        return choices[lags.index(min(lags))]
    return choices[0]
