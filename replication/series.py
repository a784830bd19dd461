"""What a load series is: its regular grid, periods, calendar, differences and lags.

A load series is a pandas Series of finite numbers on a regular DatetimeIndex. Stamps are on the
local clock, without a time zone, so that every day has the same number of periods.
"""

from collections.abc import Sequence
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication.days_off import holiday_names as holiday_names
from replication.errors import ReplicationError

DAY = pd.Timedelta(days=1)


def step_of(index: pd.Index) -> pd.DateOffset:
    """The spacing of a regular index; an error that shows the first break if there is one."""
    if not isinstance(index, pd.DatetimeIndex):
        way = (
            "call to_timestamp()"
            if isinstance(index, pd.PeriodIndex)
            else "give it a pandas DatetimeIndex"
        )
        raise ReplicationError(f"The series needs time stamps: {way}.")
    if index.empty:
        raise ReplicationError("The series is too short: it has no values.")
    if index.freq is not None and index.freq.n > 0:
        return index.freq
    if len(index) < 3:
        raise ReplicationError(f"The series is too short: {len(index)} values do not show a step.")
    gaps = pd.Series(index[1:] - index[:-1])
    if (gaps > pd.Timedelta(0)).all():
        inferred = pd.DatetimeIndex(index, freq="infer").freq
        if inferred is not None:
            return inferred
    at = int(((gaps != gaps.mode().iloc[-1]) | (gaps <= pd.Timedelta(0))).argmax())
    raise ReplicationError(
        f"The time stamps are not regular: {index[at]} is followed by {index[at + 1]}. "
        "Sort the series and fill its gaps, as forecast, compare and datasets.read do."
    )


def check(y: pd.Series) -> pd.Series:
    """Return ``y`` as floats with its step attached, or say why it is not a load series."""
    if not isinstance(y, pd.Series):
        way = ": pick its column" * isinstance(y, pd.DataFrame)
        raise ReplicationError(f"The load must be a pandas Series, not {type(y).__name__}{way}.")
    step = step_of(y.index)
    if y.index.tz is not None:
        raise ReplicationError(
            "The time stamps carry a time zone, in which days may differ in length. Move them to "
            "the local clock with series.to_local_clock, or use y.tz_localize(None) for UTC."
        )
    try:
        values = y.to_numpy(dtype=float, na_value=np.nan, copy=True)
    except (TypeError, ValueError):
        raise ReplicationError("The load holds text: convert it with pandas.to_numeric.") from None
    bad = ~np.isfinite(values)
    if bad.any():
        raise ReplicationError(
            f"The load has {bad.sum()} missing (NaN) or infinite values, the first at "
            f"{y.index[bad.argmax()]}. Fill them with series.fill_gaps, or cut them off."
        )
    return pd.Series(values, index=pd.DatetimeIndex(y.index, freq=step), name=y.name)


def check_positive(y: pd.Series, method: str) -> None:
    """Refuse loads of zero or less on behalf of a method that divides by them or takes logs."""
    bad = y[y <= 0]
    if len(bad):
        raise ReplicationError(
            f"{method} needs loads above zero, but the load at {bad.index[0]} is {bad.iloc[0]:g}. "
            "Mend such values, or choose an additive method."
        )


def check_count(value: object, name: str, least: int = 1) -> None:
    """Refuse a setting that is not a whole number of at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise ReplicationError(f"{name} must be a whole number of {least} or more, not {value!r}.")


def future_index(index: pd.DatetimeIndex, horizon: int) -> pd.DatetimeIndex:
    """The stamps of the ``horizon`` periods that follow ``index``."""
    return pd.date_range(index[-1], periods=horizon + 1, freq=step_of(index), name=index.name)[1:]


def step_length(index: pd.DatetimeIndex) -> pd.Timedelta:
    """How long a period lasts; for months, quarters and years, how long on average."""
    return ((index[0] + 12 * step_of(index)) - index[0]) / 12


def periods_of(index: pd.DatetimeIndex) -> tuple[int, ...]:
    """The seasonal periods that the step implies: ``(24, 168)`` for hours, ``()`` for years."""
    step, length = step_of(index), step_length(index)
    if isinstance(step, pd.offsets.BusinessDay) and step.n == 1:
        return (int(step.calendar.weekmask.sum()) if step.calendar else 5,)
    if length < DAY:
        return () if DAY % length else (DAY // length, 7 * (DAY // length))
    if length == DAY:
        return (7,)
    per_year = round(365.25 * DAY / length)
    return (per_year,) if per_year > 1 else ()


def day_length(index: pd.DatetimeIndex, method: str) -> int:
    """The number of periods in a day, on behalf of a method that needs several."""
    periods = periods_of(index)
    if len(periods) < 2:
        raise ReplicationError(
            f"{method} works on daily profiles, so it needs a step that divides a day, not "
            f"{index.freqstr}. Resample the load, or choose another method, such as HoltWinters."
        )
    return periods[0]


def since_midnight(index: pd.DatetimeIndex, positions: np.ndarray | int) -> np.ndarray:
    """How many periods of their day come before these positions, which may lie past the end."""
    step = step_length(index)
    return np.asarray(((index[0] - index[0].normalize()) // step + positions) % (DAY // step))


def to_local_clock(table: pd.DataFrame, zone: str, step: str) -> pd.DataFrame:
    """Move zone-aware rows to a regular grid on the clock of ``zone``.

    The repeated autumn hour is averaged. The hour that spring skips is left as NaN.
    """
    clock = table.index.tz_convert(zone).tz_localize(None)
    return table.groupby(clock).mean().asfreq(step).rename_axis("time")


def fill_gaps(y: pd.Series, zone: str | None = None) -> pd.Series:
    """Trim NaN from both ends and fill the rest from earlier values only.

    A gap copies the latest cycle there is (a week, else a day), shifted to meet the last known
    value; the shift halves with every short cycle. No later value is used, so a filled series is
    safe on both sides of any forecast origin.

    A clock change moves dusk, and the evening peak with it. Given the time ``zone``, such as
    ``"Europe/London"``, the six days after the day of a change copy yesterday instead. Those from
    Saturday to Monday, being unlike yesterday, add the step between the two days a week before.
    """
    if y.first_valid_index() is None:
        raise ReplicationError("The load has no values at all.")
    periods = periods_of(y.index)
    y = y.loc[y.first_valid_index() : y.last_valid_index()]
    values = y.to_numpy(dtype=float, na_value=np.nan, copy=True)
    missing = np.isnan(values)
    changed = _after_clock_change(y.index, zone) if zone and len(periods) == 2 else None
    known = 0
    for t in np.flatnonzero(missing).tolist():
        known = known if missing[t - 1] else t - 1
        period = max((s for s in periods if s <= known), default=0)
        values[t] = values[known]
        if not period:
            continue
        both, day = np.array([t, known]), periods[0]
        copy, last = values[both - period]
        fade = 0.5 ** ((t - known) / day)
        if changed is not None and changed[t] and known >= sum(periods):
            step = values[both - period] - values[both - period - day]
            step *= y.index[t].day_of_week in (5, 6, 0)
            copy, last = values[both - day] + np.maximum(step, -abs(values[both - day]) / 2)
            # A shift from yesterday fades sooner, and is there already if yesterday was filled.
            fade = fade**4 if y.index[known + 1].date() == y.index[t].date() else 0
        # The shift must not turn a positive load negative: logs are taken of these values.
        values[t] = copy + max((values[known] - last) * fade, -abs(copy) / 2)
    return pd.Series(values, index=y.index, name=y.name)


def _after_clock_change(index: pd.DatetimeIndex, zone: str) -> np.ndarray:
    """Whether the day before each stamp kept another clock than the day a week before the stamp."""
    try:
        clock = ZoneInfo(zone)
    except (KeyError, ValueError, OSError):
        raise ReplicationError(
            f"{zone!r} is not a time zone. Give a name such as Europe/London."
        ) from None
    noons = (index.normalize() + DAY / 2).unique()
    changed = [t for t in noons if clock.utcoffset(t - DAY) != clock.utcoffset(t - 7 * DAY)]
    return index.normalize().isin(pd.DatetimeIndex(changed).normalize())


def difference_polynomial(differences: Sequence[int]) -> np.ndarray:
    """The coefficients of B⁰, B¹, … in the product of (1 − Bˢ) for each s in ``differences``."""
    polynomial = np.ones(1)
    for s in differences:
        check_count(s, "A lag to difference at")
        polynomial = np.convolve(polynomial, np.r_[1.0, np.zeros(s - 1), -1.0])
    return polynomial


def difference(values: ArrayLike, differences: Sequence[int]) -> np.ndarray:
    """Difference at each lag in turn, keeping positions: the first sum(differences) are NaN."""
    result = np.array(values, dtype=float)
    for s in differences:
        result[s:] = result[s:] - result[:-s]
        result[:s] = np.nan
    return result


def lag_matrix(values: ArrayLike, lags: ArrayLike, rows: ArrayLike) -> np.ndarray:
    """The matrix of ``values[t - lag]``: a row for each position t in ``rows``, a column a lag."""
    positions = np.asarray(rows, dtype=int)[:, None] - np.asarray(lags, dtype=int)
    if positions.size and positions.min() < 0:
        raise ReplicationError("The series is too short for these lags: give a longer history.")
    return np.asarray(values, dtype=float)[positions]
