"""Time stamps in any spelling, taken apart into a date, a time of day and a zone.

A million stamps hold only a few thousand dates and a few hundred times of day, so the cells are
split in bulk and each distinct part is read once.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from replication.loads.reader import bulk, dates, numbers

_DATE = r"\d{1,4}[-./]\w{1,3}[-./]\d{1,4}"
_HALF = r" ?[AaPp]\.?[Mm]\b.*"
#: Rarer ways to write a time of day, and their usual form.
_RESPELL = {
    r"^(\d{8})[T _]?(\d\d)(\d\d)(\d\d)?(Z|[-+]\d{4})?$": r"\1 \2:\3\5",
    r"^(\d{8})[T _]?(\d\d)(Z|[-+]\d\d)?$": r"\1 \2:00\3",
    r"^(\d{4})[-_](\d\d)[-_](\d\d)[-_](\d)": r"\1-\2-\3 \4",
    rf"^({_DATE})[T ](\d\d)_?([0-5]\d)(?:_?\d\d)?$": r"\1 \2:\3",
    rf"^(.*\d{{4}},? \d\d?)({_HALF})$": r"\1:00\2",
    rf"^({_DATE})[T ] ?(?:HE? ?)?(\d\d?)(?:H|({_HALF}|Z|[-+]\d\d|[ABX*]))?$": r"\1 \2:00\3",
    rf"^({_DATE},? (?:klo? )?\d\d?)[.h](\d\d)": r"\1:\2",
    r"^(.*[ 日일])(\d\d?)[時时시](?: ?(\d\d)[分분])?$": r"\1 \2:\3",
    r"^(.* \d\d?):$": r"\1:00",
}
_REORDER = {
    r"(?:오전|午前|上午) ?(\d\d?:[\d:]+)": r"\1 AM",
    r"(?:오후|午後|下午) ?(\d\d?:[\d:]+)": r"\1 PM",
    r"( \d\d?)[AB](:\d\d)": r"\1\2",
    rf"^(\d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?),? +({_DATE})$": r"\2 \1",
    r"^(\D+ \d\d?) (\d\d:\d\d:\d\d(?: [A-Z]+)?) (\d{4})$": r"\1 \3 \2",
}
#: The end of an interval, when it has a date of its own.
_UNTIL = {rf" ?([-/~]|to|bis) ?({_DATE}[ T,]|\w+ \w+,? \d{{4}}).*": " to 0"}
_CLOCK = re.compile(
    r"(?P<h>\d\d?)(?:[:.h](?P<m>\d\d)(?:[:.](?P<s>\d\d(?:\.\d+)?))?)? ?(?:(?P<half>[ap])\.? ?m\.?)?"
    r" ?\(?(?P<zone>(?:utc|gmt)? ?[-+]\d\d?(?::?\d\d)?|[a-z]{1,5}|[a-z]+/[a-z_/]+)?\)?"
    r"(?: ?\(.*\)| ?\[.*\]| [a-z]{3,4})? ?\*?"
    r"(?P<until> ?(?:-|~|to|bis) ?\d\d?[ab]?(?:[:.h]\d\d.*)?)?"
)
_SPAN = re.compile(r"(\d\d?[:.]\d\d(?::00)?) ?- ?(\d\d?(?:[:.]\d\d){0,2})")


@dataclass
class Clocks:
    """Times of day in seconds (NaN for none), each with the zone written beside it."""

    seconds: np.ndarray
    zones: pd.Categorical
    intervals: bool  # each cell gives a start and an end; the start is kept


def split(cells: pd.Series) -> tuple[pd.Series, pd.Series]:
    """The date and the time of day in each cell, as text. Either may be empty."""
    cells = numbers.narrow(cells)
    if not bulk.has(cells, ":").all():
        cells = bulk.sub(cells, _RESPELL)
    cells = bulk.sub(cells, _REORDER)
    # Where every date is as long as the first, as in most files, one cut serves them all.
    at = np.array(pc.find_substring_regex(pa.array(cells.array), r"(^|\D)\d\d?:\d\d"))
    if len(at) and at[0] > 0 and (at == at[0]).all() and cells.str.isascii().all():
        day, clock = cells.str[: at[0]], cells.str[at[0] + 1 :]
    else:
        day = bulk.sub(cells, {r"(^|\D)\d\d?:\d\d.*": ""})
        clock = bulk.sub(cells.where(at >= 0, ""), {r"^(?:.*?\D)??(\d\d?:\d\d.*)": r"\1"})
    return day, clock


def clocks(cells: pd.Series) -> Clocks:
    codes, uniques = pd.factorize(cells)
    merged, uniques = pd.factorize(bulk.sub(pd.Series(uniques), _UNTIL))
    codes = merged[codes]
    texts = [" ".join(text.lower().split()) for text in uniques.tolist()]
    # 01:00-02:00 is an interval if its second part moves, and a time with an offset if it does not.
    if len({match[2] for match in map(_SPAN.fullmatch, texts) if match}) > 2:
        texts = [_SPAN.sub(r"\1 to \2", text) for text in texts]
    seconds, zones, intervals = np.full(len(texts), np.nan), [""] * len(texts), False
    for i, text in enumerate(texts):
        match = _CLOCK.fullmatch(text)
        if match is None:
            continue
        hour, minute, second = int(match["h"]), int(match["m"] or 0), float(match["s"] or 0)
        if match["half"] and hour <= 12:
            hour = hour % 12 + 12 * (match["half"] == "p")
        if hour < 24 + (minute == 0) and minute < 60 and second <= 60:
            seconds[i] = round(3600 * hour + 60 * minute + second)
            zones[i] = (match["zone"] or "").strip().upper()
            intervals |= bool(match["until"])
    return Clocks(seconds[codes], pd.Categorical(zones)[codes], intervals)


def is_dated(cells: pd.Series) -> np.ndarray:
    """Which cells hold a date, with or without a time of day."""
    day, clock = split(cells)
    codes, uniques = pd.factorize(day)
    known = np.array([bool(dates.meanings(text)) for text in uniques.tolist()], dtype=bool)
    return known[codes] & ((clock == "").to_numpy() | ~np.isnan(clocks(clock).seconds))


def is_written_date(cells: pd.Series) -> np.ndarray:
    """Which cells hold a date that could not be a mere number."""
    written = ~numbers.is_number(cells) | bulk.whole(cells, r"0[1-9]\.(19|20)\d\d")  # 03.2021
    written[written] = is_dated(cells[written]) | _fiscal(cells[written])
    return written


def _fiscal(cells: pd.Series) -> np.ndarray:
    """Which cells name a year by its two halves, as 2019/20 does."""
    found = bulk.whole(cells, r"(19|20)\d\d[-/](19|20)?\d\d")
    found[found] = [(int(text[:4]) + 1) % 100 == int(text[-2:]) for text in cells[found]]
    return found


def in_step(values: np.ndarray, shuffled: bool = False) -> bool:
    """Whether numbers move in even steps, as times do and loads do not."""
    values = values[~np.isnan(values)]
    gaps = np.diff(np.unique(values) if shuffled else values)
    gaps = gaps[gaps != 0]
    return len(gaps) > 1 and np.isclose(gaps, np.median(gaps), rtol=0.11).mean() > 0.6


def spell_out(cells: pd.Series) -> pd.Series:
    """Write spreadsheet serial numbers, Unix times and split years as ordinary dates."""
    if len(cells) and (fiscal := _fiscal(cells)).mean() > 0.5:
        return cells.mask(fiscal, cells.str[:4])
    numeric = bulk.whole(cells, r"\d+([.,]\d+)?([eE]\+?\d+)?")
    if not numeric.any():
        return cells
    if numeric.sum() < 3:  # a stray number is a total or a page number
        return cells.mask(numeric, "")
    values = numbers.plain(bulk.sub(cells, {",": "."}))
    typical = np.median(np.nan_to_num(values[numeric]))
    digits = bulk.sub(cells, {r"\.0$": ""})
    if typical < 1e14 and is_dated(digits[numeric].iloc[:500]).mean() > 0.9:
        return digits
    if 1e4 < typical < 8e4:
        seconds, zone = np.round((values - 25_569) * 1440) * 60, ""
    else:
        scale = next((s for s in (1, 1e3, 1e6, 1e9) if 3e8 < typical / s < 4e9), np.nan)
        seconds, zone = np.round(values / scale), "Z"
    numeric = numeric & (np.abs(seconds) < 5e9) & (np.abs(values - typical) < 0.9 * typical)
    times = pa.array(np.where(numeric, seconds, 0).astype("datetime64[s]")).cast(pa.string())
    return cells.mask(numeric, (pd.Series(times, dtype="str") + zone).set_axis(cells.index))
