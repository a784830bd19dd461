"""From stamps to a regular grid: the step, the start of each period, and rows that share one."""

import datetime as dt

import numpy as np
import pandas as pd
from pandas.tseries.frequencies import to_offset

from replication.errors import ReplicationError
from replication.loads.reader import limits, repeats, zones
from replication.loads.reader.options import Options, counted, moment
from replication.loads.reader.times import Times

_HOUR, _DAY = 3600, 86_400
_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]


def regular(times: Times, values: np.ndarray, labels: pd.DataFrame, options: Options) -> pd.Series:
    """The load on a regular grid, with NaN in its gaps. ``labels`` are the rows' other cells."""
    keep = times.values.notna() & ~np.isnan(values)
    stamps, marks, blank = times.values[keep], times.labels[keep], times.values[~keep]
    _check_enough(stamps, "times with a load")
    if trimmed := int(((blank < stamps.min()) | (blank > stamps.max())).sum()):
        options.note(f"Trimmed {counted(trimmed, 'row')} with no load from the ends.")
    if np.median(np.diff(_distinct(stamps.asi8))) >= 120:
        stamps = stamps.round("min")  # clocks and spreadsheets are often a second out
    wanted = _inside(stamps, options)
    step = _step(
        stamps.asi8[wanted] if len(_distinct(stamps.asi8[wanted])) > 3 else stamps.asi8, options
    )
    if step < _DAY and times.ends:
        if zones.is_marked(marks, options.tz):
            stamps, marks = zones.as_before(stamps, marks, step, options.tz)
        else:
            stamps = _on_old_clock(stamps, step, options)
        stamps = _starts(stamps, step, options)
    if step < _DAY or (stamps != stamps.normalize()).any():
        if step >= _DAY and not options.tz and not times.ends:
            _check_local_days(stamps, times)
        stamps = zones.to_clock(stamps, marks, times.zone, options)
    inside = _inside(stamps, options)
    stamps, values, labels = stamps[inside], values[keep][inside], labels[keep][inside]
    _check_enough(stamps, "times between --start and --end")
    if step < _DAY:
        repeats.check(stamps, values, labels, step, options)
        periods, freq = _floor(stamps, step, options), to_offset(pd.Timedelta(seconds=step)).freqstr
    else:
        periods, freq = _calendar(stamps, step, times.ends, options)
        repeats.check(periods, values, labels, step, options)
    if (periods.max() - periods.min()).total_seconds() / step > limits.ROWS:
        raise ReplicationError(
            f"From {moment(periods.min())} to {moment(periods.max())} there are more than "
            f"{limits.ROWS:,} periods, which is the limit. Narrow it with --start or --end."
        )
    if not (stamps.is_monotonic_increasing or (np.diff(stamps.asi8) >= -_HOUR).all()):
        options.note("Sorted the rows by time.")
    rows = pd.DataFrame({"stamp": stamps, "load": values}, index=periods.as_unit("us"))
    if stamps.has_duplicates:
        rows = rows.drop_duplicates()
    load = rows["load"].groupby(level=0).mean().asfreq(freq).rename_axis("time")
    if step < _DAY and not times.settled and load.index[0].time() != load.index[-1].time():
        late = load.index.asi8[[0, -1]] // 10**6 % _DAY == [step, 0]
        if late.all():
            options.note(
                "Kept the stamps as written. If they end their periods, give --stamps end."
            )
    return load


def _inside(stamps: pd.DatetimeIndex, options: Options) -> np.ndarray:
    first, last = options.window()
    return (stamps >= (first or stamps.min())) & (stamps <= (last or stamps.max()))


def _distinct(seconds: np.ndarray) -> np.ndarray:
    """As numpy.unique, but far quicker on times that are nearly in order."""
    seconds = np.sort(seconds, kind="stable")
    return seconds[np.diff(seconds, prepend=seconds[:1] - 1) != 0]


def _check_enough(stamps: pd.DatetimeIndex, what: str) -> None:
    if (count := len(_distinct(stamps.asi8))) < 3:
        raise ReplicationError(
            f"The series is too short: it has {count} {what}, and a step takes 3 to show. Give "
            "more rows, or check --column and --time."
        )


def _step(seconds: np.ndarray, options: Options) -> int:
    """The usual spacing in seconds; the longer one, if the file changes from one to another."""
    unique = _distinct(seconds)
    gaps = np.diff(unique)
    if np.median(gaps) >= 0.8 * _DAY:
        gaps = np.maximum(np.round(gaps / _DAY), 1).astype(int) * _DAY
        if np.median(gaps) >= 28 * _DAY:
            return int(np.quantile(gaps, 0.25, method="lower"))
    sizes, counts = np.unique(gaps, return_counts=True)
    step = int(sizes[counts.argmax()])
    if (
        (gaps % step == 0).mean() < 0.5
        and (step % gaps == 0).mean() < 0.8
        or (step < _DAY and _DAY % step)
    ):
        at = int((gaps != gaps[0]).argmax())
        raise ReplicationError(
            f"The times have no regular step that divides a day: "
            f"{moment(np.datetime64(int(unique[at]), 's'))} is followed by "
            f"{moment(np.datetime64(int(unique[at + 1]), 's'))}. Check --time and --dates, or "
            "average the readings over fixed periods first."
        )
    edges = np.flatnonzero(np.r_[True, np.diff(gaps) != 0, True])
    lasting = gaps[edges[:-1]][np.diff(edges) >= 20]
    longer = lasting[(lasting > step) & (lasting <= _HOUR) & (_HOUR % lasting == 0)]
    if len(longer):
        step = int(longer.max())
    if (lasting < step).any():
        options.note(f"The step changes within the file: took means over {step // 60} minutes.")
    return step


def _phase(seconds: np.ndarray, step: int) -> int:
    """How far past a round time most stamps lie, as in hourly readings at half past."""
    counts = np.bincount(seconds % step)
    return 0 if counts[0] >= counts.max() / 2 else int(counts.argmax())


def _floor(stamps: pd.DatetimeIndex, step: int, options: Options) -> pd.DatetimeIndex:
    late = (stamps.asi8 - _phase(stamps.asi8, step)) % step
    if late.any():
        options.note(
            f"Averaged {counted((late > 0).sum(), 'row')} off the grid into the periods "
            f"they fall in, the first at {moment(stamps[late > 0].min())}."
        )
    return stamps - late.astype("timedelta64[s]")


def _on_old_clock(stamps: pd.DatetimeIndex, step: int, options: Options) -> pd.DatetimeIndex:
    """End stamps, with those made just as the clocks change put back on their period's clock."""
    seconds = stamps.asi8.copy()
    unique, counts = np.unique(seconds, return_counts=True)
    jumps = np.r_[False, np.diff(unique) == step + _HOUR] | ((counts == 2) & (unique % _HOUR == 0))
    for stamp in unique[jumps & (unique % _DAY <= 4 * _HOUR)]:
        day = pd.Timestamp(stamp // _DAY, unit="D")
        change = zones.change(day, options.file_tz or options.tz, step == 1800)
        if change and stamp % _DAY == change[1]:
            later = -1 if seconds[0] < seconds[-1] else 0
            seconds[np.flatnonzero(seconds == stamp)[later]] += change[0] - change[1]
    return pd.DatetimeIndex(seconds.astype("datetime64[s]"))


def _starts(stamps: pd.DatetimeIndex, step: int, options: Options) -> pd.DatetimeIndex:
    """The start of each period, from stamps at its end or in its last minute."""
    seconds = stamps.asi8 + 60 * (_phase(stamps.asi8, step) == step - 60 and step > 120)
    unique = _distinct(seconds)
    options.note("The stamps end their periods: moved each to the start (see --stamps).")
    # A shorter period stays inside the step that it belongs to, and apart from its neighbours.
    gaps = np.diff(unique)
    lengths = np.minimum(np.r_[gaps[0], gaps], step)[np.searchsorted(unique, seconds)]
    return pd.DatetimeIndex((seconds - lengths).astype("datetime64[s]"))


def _check_local_days(stamps: pd.DatetimeIndex, times: Times) -> None:
    utc = times.zone == dt.UTC or all(zones.offset(z) == 0 for z in times.labels.categories)
    if utc and (stamps.hour > 12).any():
        raise ReplicationError(
            f"The days are stamped in UTC, as in {moment(stamps[stamps.hour > 12][0])}, which may "
            "be the next day on the local clock. Give the zone, as in --tz Europe/Paris."
        )


def _calendar(
    stamps: pd.DatetimeIndex, step: int, ends: bool, options: Options
) -> tuple[pd.DatetimeIndex, str]:
    """The first day of each stamp's day, week, month, quarter or year, and that frequency."""
    days = stamps.normalize()
    if step < 28 * _DAY:
        n = step // _DAY
        # A period that ends on a date includes that date, unless the user says otherwise.
        back = (n - (options.stamps != "end" or n > 1)) if ends else 0
        starts = _floor(days - pd.Timedelta(days=back), step, options)
        freq = f"{n}D"
    else:
        months = days.to_numpy().astype("datetime64[M]").astype(int)
        n = max(round(step / _DAY / 30.44), 1)
        if days.is_month_end.all():
            months -= n - 1
        elif ends and days.is_month_start.all():
            months -= n if options.stamps == "end" else n - 1
        months -= (months - np.bincount(months % n).argmax()) % n
        starts = pd.DatetimeIndex(months.astype("datetime64[M]").astype("datetime64[s]"))
        month = _MONTHS[months[0] % np.gcd(n, 12)]
        freq = {3: f"QS-{month}", 12: f"YS-{month}"}.get(n, f"{n}MS")
    if (starts != stamps).any():
        options.note("Moved each stamp to the start of its period.")
    return starts, freq
