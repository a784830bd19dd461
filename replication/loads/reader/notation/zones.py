"""Time zones as they are written, and the days on which their clocks change."""

import datetime as dt
import re
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from replication.loads.reader.notation import words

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


def offset(label: str, tz: dt.tzinfo | None = None) -> float:
    """The seconds by which a label such as ``+01:00`` or ``EDT`` is ahead of UTC, or NaN."""
    if match := re.fullmatch(r"(?:UTC|GMT)? ?([-+])([01]?\d):?([0-5]\d)?", label):
        return float(match[1] + "1") * (3600 * int(match[2]) + 60 * int(match[3] or 0))
    for month in (1, 7) if tz else ():  # CST and IST mean what they mean in the user's own zone
        time = pd.Timestamp(2020, month, 1, tz=tz)
        if time.tzname() == label:
            return time.utcoffset().total_seconds()
    return 3600.0 * _HOURS.get(label, np.nan)


def in_name(name: str) -> dt.tzinfo | None:
    """The zone that a column's name gives."""
    for pattern, zone in _NAMED.items():
        if words.Words(pattern)(name):
            return ZoneInfo(zone)
    match = re.search(r"(?:UTC|GMT) ?[-+]\d\d?(:?\d\d)?", name.upper())
    if match and not np.isnan(offset(match[0])):
        return dt.timezone(dt.timedelta(seconds=offset(match[0])))
    return dt.UTC if words.Words("utc gmt", "^gmt ^utc utc$")(name) else None


def with_offsets(instants: np.ndarray, offsets: np.ndarray) -> dt.tzinfo | None:
    """A zone that is ahead of UTC by these seconds at these Unix times, if there is one."""
    if (offsets == offsets[0]).all():
        return dt.timezone(dt.timedelta(seconds=offsets[0]))
    for name in [*_RULES, *_NAMED.values(), "America/Denver", *sorted(available_timezones())]:
        found = (dt.datetime.fromtimestamp(t, ZoneInfo(name)).utcoffset() for t in instants)
        if all(a == dt.timedelta(seconds=b) for a, b in zip(found, offsets, strict=True)):
            return ZoneInfo(name)
    return None


def change(day: pd.Timestamp, tz: dt.tzinfo | None, step: int = 0) -> tuple[int, int] | None:
    """The time at which the clocks change on a day and the time they move to, in seconds."""
    # Of the markets that change on Europe's dates, those that count half-hours keep London time.
    for zone in [tz] if tz else map(ZoneInfo, ["Europe/London"] * (step == 1800) + _RULES):
        for hour in range(24):
            time = day.to_pydatetime().replace(hour=hour, tzinfo=zone)
            before, after = time.utcoffset(), time.replace(fold=1).utcoffset()
            if before is not None and after is not None and before != after:
                shift = int((after - before).total_seconds())
                at = 3600 * hour - min(shift, 0)
                return at, at + shift
    return None
