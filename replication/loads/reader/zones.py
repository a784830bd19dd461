"""Time zones and the days on which the clocks change."""

import datetime as dt
import re
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from replication.errors import ReplicationError
from replication.loads.reader import words
from replication.loads.reader.options import Options

_HOURS = {
    **{"Z": 0, "UTC": 0, "GMT": 0, "BST": 1, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1},
    **{"MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11},
    **{"NZST": 12, "NZDT": 13, "AST": -4, "ADT": -3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5},
    **{"MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "BRT": -3, "BRST": -2},
}
#: Zones as headers name them.
_NAMED = {
    r"ces?t|mes?z": "Europe/Berlin",
    r"ees?t": "Europe/Helsinki",
    r"wet|bst": "Europe/London",
    r"ept": "America/New_York",
    r"cpt": "America/Chicago",
    r"ppt": "America/Los_Angeles",
    r"aest": "Australia/Brisbane",
    r"jst": "Asia/Tokyo",
}
#: One zone for each common rule of summer time, for files that do not say theirs.
_RULES = ["Europe/Berlin", "America/New_York", "Australia/Sydney", "Pacific/Auckland"]
_RULES += ["America/Sao_Paulo", "America/Santiago", "America/Mexico_City"]


def offset(label: str, tz: str | None = None) -> float:
    """The seconds by which a label such as ``+01:00`` or ``EDT`` is ahead of UTC, or NaN."""
    if match := re.fullmatch(r"(?:UTC|GMT)? ?([-+])(\d\d?):?(\d\d)?", label):
        return int(match[1] + "1") * (3600 * int(match[2]) + 60 * int(match[3] or 0))
    for month in (1, 7) if tz else ():  # CST and IST mean what they mean in the user's own zone
        time = pd.Timestamp(2020, month, 1, tz=tz)
        if time.tzname() == label:
            return time.utcoffset().total_seconds()
    return 3600 * _HOURS.get(label, np.nan)


def in_name(name: str) -> dt.tzinfo | None:
    """The zone that a column's name gives."""
    for pattern, zone in _NAMED.items():
        if words.Words(pattern)(name):
            return ZoneInfo(zone)
    match = re.search(r"(?:UTC|GMT) ?[-+]\d\d?(:?\d\d)?", name.upper())
    if match and abs(offset(match[0])) < 86_400:
        return dt.timezone(dt.timedelta(seconds=offset(match[0])))
    return dt.UTC if words.Words("utc gmt", "^gmt ^utc utc$")(name) else None


def change(day: pd.Timestamp, tz: str | None, half_hours: bool = False) -> tuple[int, int] | None:
    """The time at which the clocks change on a day and the time they move to, in seconds."""
    # Of the markets that change on Europe's dates, those that count half-hours keep London time.
    for zone in [tz] if tz else ["Europe/London"] * half_hours + _RULES:
        info, midnight = ZoneInfo(zone), day.to_pydatetime()
        for hour in range(24):
            time = midnight.replace(hour=hour, tzinfo=info)
            before, after = time.utcoffset(), time.replace(fold=1).utcoffset()
            if before is not None and after is not None and before != after:
                shift = int((after - before).total_seconds())
                at = 3600 * hour - min(shift, 0)
                return at, at + shift
    return None


def is_marked(labels: pd.Categorical, tz: str | None) -> bool:
    """Whether every stamp says how far it is from UTC."""
    used = labels.remove_unused_categories().categories
    return not any(np.isnan(offset(label, tz)) for label in used)


def _offsets(labels: pd.Categorical, tz: str | None) -> np.ndarray:
    return np.array([offset(label, tz) for label in labels.categories])[labels.codes]


def as_before(
    times: pd.DatetimeIndex, labels: pd.Categorical, step: int, tz: str | None
) -> tuple[pd.DatetimeIndex, pd.Categorical]:
    """The same instants, each written in the zone that held one step earlier."""
    offsets = _offsets(labels, tz).astype(int)
    instants = times.asi8 - offsets
    known, first = np.unique(instants, return_index=True)
    at = np.searchsorted(known, instants - step)
    rows = np.where(known[at] == instants - step, first[at], np.arange(len(times)))
    # Only a change of the clocks counts, not a switch between ways of writing the time.
    rows = np.where(abs(offsets[rows] - offsets) <= 3600, rows, np.arange(len(times)))
    return pd.DatetimeIndex((instants + offsets[rows]).astype("datetime64[s]")), labels[rows]


def to_clock(
    times: pd.DatetimeIndex, labels: pd.Categorical, zone: dt.tzinfo | None, options: Options
) -> pd.DatetimeIndex:
    """Times on the clock of ``--tz``, or else on the clock that the file keeps."""
    offsets, marked = _offsets(labels, options.tz), is_marked(labels, options.tz)
    if not options.tz:
        if (offsets == 0).all() or (zone == dt.UTC and not marked):
            options.note("The times are UTC. Give --tz, such as Europe/Paris, for the local clock.")
        elif marked:
            _check_one_clock(times, offsets)
            options.note("Kept the local clock of the stamps, and dropped their zones.")
        return times
    if options.file_tz or (zone and not marked):
        source = options.file_tz or zone
        summer = ~times.duplicated("first" if times[0] < times[-1] else "last")
        utc = times.tz_localize(source, ambiguous=summer, nonexistent="NaT")
    elif marked:
        utc = (times - pd.to_timedelta(offsets, unit="s")).tz_localize("UTC")
    else:
        options.note(f"The times name no zone, so they are taken as {options.tz} (see --file-tz).")
        return times
    options.note(f"Moved the times to the clock of {options.tz}.")
    return utc.tz_convert(options.tz).tz_localize(None)


def _check_one_clock(times: pd.DatetimeIndex, offsets: np.ndarray) -> None:
    instants = (times - pd.to_timedelta(offsets, unit="s")).to_numpy()
    order = np.argsort(instants, kind="stable")
    jumps = np.diff(offsets[order])
    at = times[order][1:][jumps != 0]
    years = (times.max() - times.min()).days / 365
    if (np.abs(jumps) > 3600).any() or len(at) > 2 * years + 3:
        raise ReplicationError(
            f"The stamps are in several time zones (they switch at {at[0]}). Give the clock to "
            "put them on, as in --tz Europe/Paris."
        )
