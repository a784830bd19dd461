"""Times of day that have a column of their own: clock times, hours 1–24 and periods 1–48."""

import numpy as np
import pandas as pd

from replication.errors import ReplicationError
from replication.loads.reader import bulk, numbers, stamps, words, zones
from replication.loads.reader.options import Options, counted, shown

_PER_DAY = (24, 48, 96, 144, 288)
#: The dates that spreadsheets and databases put before a bare time of day.
NO_DATE = r"^(1899-12-3\d|1900-01-01|1970-01-01)[ T]"
_RESPELL = {
    NO_DATE: "",
    r"^(\d\d?)[abAB]?[hH時]? ?[-~] ?(\d\d?)[abAB]?[hH時]?$": r"\1 to \2",
    r"(\d)[abAB]:": r"\1:",
}


def _counts(texts: pd.Series) -> np.ndarray:
    """The numbers in labels such as 7, HE07, 7시, and 2A or 02X for a repeated hour."""
    word = "h[er]?|[st]?p|period|hour(?: ending)?"
    pattern = rf"(?i)^(?:{word})? ?(\d{{1,4}})(?:\.0+)? ?(?:[abxh*時时시]|dst)?$"
    return numbers.plain(bulk.sub(texts, {pattern: r"\1"}))


def _distinct(cells: pd.Series) -> tuple[np.ndarray, pd.Series]:
    codes, uniques = pd.factorize(cells)
    return codes, numbers.narrow(pd.Series(uniques, dtype="str"))


def kind(name: str, cells: pd.Series) -> str | None:
    """``"clock"`` for a column of times of day, ``"count"`` for numbered hours or periods."""
    cells = cells[cells != ""]
    if cells.empty or words.LABEL(name) or cells.iloc[:3000].nunique() > 1500:
        return None
    codes, texts = _distinct(cells)
    named = words.HOUR(name) or words.PERIOD(name)
    counts = _counts(texts)
    whole = (counts % 1 == 0)[codes].mean() > 0.95
    if whole and np.nanmax(counts) <= 300 and np.nanmin(counts) >= 0:
        found = np.unique(counts[~np.isnan(counts)])
        full = any(0 <= len(found) - n <= n // 24 for n in _PER_DAY) and found[-1] <= len(found)
        full = full and not words.KEY(name)
        return "count" if len(found) > 1 and (named or full) else None
    if not named and bulk.has(texts, ":").mean() < 0.9:
        return None
    return "clock" if len(texts) > 1 and np.isnan(clock(cells).seconds).mean() < 0.05 else None


def clock(cells: pd.Series) -> stamps.Clocks:
    """Times of day, which may also be written 0130, 1-2 or as fractions of a day."""
    codes, texts = _distinct(cells)
    values = numbers.plain(texts.str.replace(",", "."))
    known = values[~np.isnan(values)]
    if len(known) > len(values) / 2 and (known.max() <= 1 or (known % 1 == 0).all()):
        minutes = np.round(values * 1440) if known.max() <= 1 else values // 100 * 60 + values % 100
        minutes[(values % 100 >= 60) | (values < 0) | (values > 2400)] = np.nan
        return stamps.Clocks(60 * minutes[codes], pd.Categorical([""] * len(codes)), False)
    if len(known) > len(values) / 2 and not texts.str.fullmatch(r"\d\d?\.[0-5]\d").all():
        hours = np.where((values >= 0) & (values <= 24), np.round(values * 60) * 60, np.nan)
        return stamps.Clocks(hours[codes], pd.Categorical([""] * len(codes)), False)
    found = stamps.clocks(bulk.sub(texts, _RESPELL))
    return stamps.Clocks(found.seconds[codes], found.zones[codes], found.intervals)


def count(
    cells: pd.Series, days: np.ndarray, valued: np.ndarray, order: np.ndarray, options: Options
) -> tuple[np.ndarray, int]:
    """The start of each numbered period in seconds on the clock, and the periods' length.

    ``valued`` marks the rows that have a load, and ``order`` sorts the rows as time ran.
    """
    name = str(cells.name)
    codes, texts = _distinct(cells)
    number = _counts(texts)[codes]
    if np.nanmax(number) == 23:
        number = late_midnights(days, 3600 * number) / 3600
    first = 0 if np.nanmin(number) == 0 else 1
    usual = pd.Series(number).groupby(days).max().quantile(0.75) + 1 - first
    per_day = next((n for n in _PER_DAY if usual <= n + n // 24), 288)
    if per_day == 24 and usual < 23 and not words.HOUR(name):
        raise ReplicationError(
            f"{shown(name)} counts only {usual:g} periods a day, so their length is unknown. Give "
            "whole days of 24, 48 or 96 periods, or a column of clock times."
        )
    length, per_hour = 86_400 // per_day, per_day // 24
    seconds = (number - first) * length
    if first == 0 and (options.stamps == "end" or (words.END(name) and not options.stamps)):
        seconds -= length
    elif first == 1 and (options.stamps == "start" and per_day == 24):
        seconds += length
    else:
        options.note(f"Took {shown(name)} {first} as the {length // 60} minutes from 00:00.")
    # In a day that runs 1, 2, 2A, 3, the lettered hour is the one that the clocks repeat.
    lettered = bulk.has(texts, r"(?i)\da$")[codes] & ~bulk.has(texts, r"(?i)\db$").any()
    for row in np.flatnonzero(lettered)[:200]:
        change = zones.change(pd.Timestamp(days[row]), options.file_tz or options.tz)
        if change and seconds[row] + 3600 == change[1] < change[0]:
            seconds[row] = change[1]
    last = pd.Series(np.where(valued, number + 1 - first, np.nan)).groupby(days).max()
    moved = []
    for day, extra in (last[(last > per_day) | (last == per_day - per_hour)] - per_day).items():
        change = zones.change(day, options.file_tz or options.tz, per_day == 48)
        if change is None or (change[1] < change[0]) != (extra > 0):
            if extra > 0:
                raise ReplicationError(
                    f"{day:%Y-%m-%d} has {per_day + extra:g} periods, but no change of the clocks "
                    "is known on that day. Check the file, or give its time zone with --tz."
                )
            continue
        rows = np.flatnonzero((days == day.to_datetime64()) & ~np.isnan(number))
        seconds[rows] += _out_of_turn(number[rows], order[rows], per_day + first) * length
        seconds[rows] += np.where(seconds[rows] >= change[0], change[1] - change[0], 0)
        moved.append(f"{change[0] // 3600:02}:00 on {day:%Y-%m-%d}")
    if moved:
        options.note(
            f"Put {counted(len(moved), 'short or long day')} on the clock, the first changing at "
            f"{moved[0]}{'' if options.tz else ' (--tz gives the exact hour)'}."
        )
    return np.where(valued | (seconds < 86_400), seconds, np.nan), length


def late_midnights(days: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """Read 00:00 as 24:00 if it always comes after 23:00 under the same date."""
    for way in (slice(None), slice(None, None, -1)):  # the rows may run backwards
        day, time = days[way], seconds[way]
        late = np.r_[False, (day[1:] == day[:-1]) & (time[:-1] >= 82_800)] & (time == 0)
        if late.any() and late.sum() == (time == 0).sum() and (np.diff(time) > 0).mean() > 0.8:
            return np.where(late[way], 86_400, seconds)
    return seconds


def _out_of_turn(number: np.ndarray, order: np.ndarray, extra: int) -> np.ndarray:
    """How far to move each period when the repeated hour is numbered last: 1, 2, 25, 3, …"""
    run = pd.unique(number[np.argsort(order, kind="stable")])
    usual = run[run < extra]
    if len(run) == len(usual) or run[-1] >= extra or (np.diff(usual) != 1).any():
        return np.zeros(len(number))
    return pd.Index(run).get_indexer(number) + run[0] - number
