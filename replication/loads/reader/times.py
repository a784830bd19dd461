"""The time of each row, put together from the columns that give it."""

import datetime as dt
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from replication.loads.reader import dates, hours, numbers, stamps, words, zones
from replication.loads.reader.options import Options, shown, skip_untimed


@dataclass
class Layout:
    """The columns that the time is in."""

    date: str  # a whole stamp, a date, or a year that ``parts`` complete
    parts: dict[str, str]  # from month, quarter, week, day, clock, count, minute and zone
    spare: list[str]  # other columns of times, which are not loads either
    utc: str | None = None  # a column that shows the true order of numbered hours
    ends: bool = False  # a title says that the stamps end their periods

    @property
    def names(self) -> list[str]:
        return [self.date, *self.parts.values()]


@dataclass
class Times:
    """Each row's stamp as written, and what the file says about the stamps."""

    values: pd.DatetimeIndex
    labels: pd.Categorical
    zone: dt.tzinfo | None
    ends: bool
    settled: bool  # the file or the user says which end of a period is stamped


def is_end(name: str) -> bool:
    return words.END(name) and not words.START(name)


def parse(cells: pd.DataFrame, layout: Layout, valued: np.ndarray, options: Options) -> Times:
    """The time of each row. ``valued`` marks the rows that have a load."""
    parts = layout.parts
    day, clock = stamps.split(stamps.spell_out(cells[layout.date]))
    clocks = hours.clock(cells[parts["clock"]]) if "clock" in parts else stamps.clocks(clock)
    seconds = clocks.seconds
    if "clock" not in parts:
        seconds = np.where((clock == "").to_numpy(), 0, seconds)
    within_day = "count" in parts or len(pd.unique(seconds)) > 2
    days = _complete(dates.parse(day, within_day, options), cells, parts)
    name = parts.get("clock", layout.date)
    ends = is_end(name) or (layout.ends and not words.START(name))
    settled = ends or words.START(name)
    if "minute" in parts:
        minutes = numbers.rough(cells[parts["minute"]])
        seconds = 3600 * numbers.rough(cells[parts["count"]]) + 60 * minutes
        if np.nanmin(seconds) >= 3600 and np.nanmax(seconds) > 86_400:  # hours 1–24
            seconds -= 3600
    if "count" in parts and "minute" not in parts:
        order = cells[layout.utc].rank().to_numpy() if layout.utc else np.arange(len(cells))
        seconds, length = hours.count(cells[parts["count"]], days, valued, order, options)
        if "interval" in parts:
            interval = numbers.rough(cells[parts["interval"]])
            seconds += (interval - 1) * length / np.nanmax(interval)
        ends, settled = False, True
    elif clocks.intervals:
        ends, settled = False, True
        options.note("The times are intervals: kept the start of each.")
    else:
        seconds = hours.late_midnights(days, seconds) if within_day else seconds
        if _run_to_24(days, seconds) and not words.START(name):
            ends = settled = True
        if options.stamps:
            ends, settled = options.stamps == "end", True
    values = pd.DatetimeIndex(days.astype("datetime64[s]") + pd.to_timedelta(seconds, unit="s"))
    _report_unread(cells.loc[values.isna() & valued, layout.names], len(cells), options)
    labels = pd.Categorical(cells[parts["zone"]]) if "zone" in parts else clocks.zones
    zone = zones.in_name(" ".join(layout.names))
    return Times(values.as_unit("s"), labels, zone, ends, settled)


def _complete(days: np.ndarray, cells: pd.DataFrame, parts: dict[str, str]) -> np.ndarray:
    """Move the first days of years or months on to the month, week or day in other columns."""
    for part, most in (("quarter", 4), ("month", 12), ("week", 53), ("day", 31)):
        if part not in parts:
            continue
        codes, labels = pd.factorize(cells[parts[part]])
        digits = numbers.plain(pd.Series(labels).str.replace(r"^\D+|[^\d.].*$", "", regex=True))
        if part == "month":
            names = [re.sub(dates.FOOTNOTE, "", words.fold(label)) for label in labels]
            named = [words.month_of(name.rstrip(".")) or np.nan for name in names]
            digits = np.where(np.isnan(digits), named, digits)
        if np.isnan(digits).all():  # such as a column of weekdays
            continue
        steps = np.where((digits >= 1) & (digits <= most), digits - 1, np.nan)[codes]
        months = days.astype("datetime64[M]")
        if part == "week":
            days = np.busday_offset(days + 3, 0, roll="backward", weekmask="Mon")
            days = days + (7 * steps).astype("timedelta64[D]")
        elif part == "day":
            days = days + steps.astype("timedelta64[D]")
            days[days.astype("datetime64[M]") != months] = np.datetime64("NaT")
        else:
            days = (months + (steps * (12 // most)).astype("timedelta64[M]")).astype(days.dtype)
    return days


def _run_to_24(days: np.ndarray, seconds: np.ndarray) -> bool:
    """Whether days close at 24:00 instead of opening at 00:00, even if some spell it 00:00."""
    closing, opening = days[seconds == 86_400] + 1, days[seconds == 0]
    return len(closing) > 0 and not np.isin(opening, [*closing, np.nanmin(days)]).any()


def _report_unread(unread: pd.DataFrame, total: int, options: Options) -> None:
    if unread.empty:
        return
    example = f"{shown(' '.join(unread.iloc[0]))} in row {unread.index[0]}"
    skip_untimed(options, len(unread), total / 10, example, ", or name another column with --time")
