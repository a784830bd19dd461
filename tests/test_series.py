import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from replication import ReplicationError, series


def grid(values, step="1D", start="2021-01-04"):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=step), dtype=float)


@pytest.mark.parametrize(
    ("step", "periods"),
    [
        ("5min", (288, 2016)),
        ("1h", (24, 168)),
        ("7h", ()),
        ("1D", (7,)),
        ("W-MON", (52,)),
        ("MS", (12,)),
        ("ME", (12,)),
        ("QS", (4,)),
        ("YS", ()),
    ],
)
@pytest.mark.parametrize("start", ["2021-01-04", "2021-02-01", "2021-06-01"])
def test_periods_follow_from_the_step(step, periods, start):
    assert series.periods_of(grid([1] * 5, step, start).index) == periods


def test_check_finds_the_step_of_an_index_that_does_not_carry_it():
    y = pd.Series([1, 2, 3], pd.to_datetime(["2020-01-01", "2020-02-01", "2020-03-01"]))
    assert series.future_index(series.check(y).index, 1)[0] == pd.Timestamp("2020-04-01")


def test_an_irregular_index_is_shown_where_it_breaks():
    y = grid(range(9)).drop(pd.Timestamp("2021-01-08"))
    with pytest.raises(ReplicationError, match="2021-01-07 00:00:00 is followed by 2021-01-09"):
        series.check(y)


def test_a_zone_is_refused_because_its_days_differ_in_length():
    with pytest.raises(ReplicationError, match="time zone"):
        series.check(grid(range(48), "1h").tz_localize("Europe/Paris"))


def test_the_autumn_hour_is_averaged_and_the_spring_hour_left_missing():
    def local(start):
        table = grid([1, 2, 4, 8], "1h", start).tz_localize("UTC").to_frame("load")
        return series.to_local_clock(table, "Europe/London", "1h")["load"]

    np.testing.assert_array_equal(local("2021-10-30 23:00"), [1, 3, 8])
    np.testing.assert_array_equal(local("2021-03-28 00:00"), [1, np.nan, 2, 4, 8])


def test_a_gap_copies_last_week_shifted_to_the_last_known_value():
    y = grid([np.nan, 10, 20, 30, 40, 50, 60, 70, 14, np.nan, 33, np.nan])
    filled = series.fill_gaps(y)
    assert filled.index[0] == y.index[1] and filled.index[-1] == y.index[-2]
    assert filled.iloc[-2] == pytest.approx(20 + 4 * 0.5 ** (1 / 7))


@given(st.lists(st.booleans(), min_size=30, max_size=30), st.integers(1, 30))
def test_filling_uses_no_later_value_and_stays_positive(holes, cut):
    y = grid(np.random.default_rng(0).uniform(1, 100, 32)).mask([False, *holes, False])
    changed = y.where(np.arange(32) <= cut, y * 3)
    filled = series.fill_gaps(y)
    assert (filled > 0).all()
    assert filled.iloc[: cut + 1].equals(series.fill_gaps(changed).iloc[: cut + 1])


def summer_time_load():
    """Three weeks whose evening peak moves from 18:00 to 19:00 with London's clocks."""
    index = pd.date_range("2021-03-14", "2021-04-05", freq="h")
    peak = index.hour == np.where(index < "2021-03-28", 18, 19)
    return pd.Series(100.0 + 30 * peak - 20 * (index.day_of_week >= 5), index)


@pytest.mark.parametrize("first", pd.date_range("2021-03-29", "2021-04-03"))
@pytest.mark.parametrize("days", [1, 2])
def test_a_gap_after_a_clock_change_keeps_the_new_evening_peak(first, days):
    y = summer_time_load()
    holed = y.mask(y.index.normalize().isin(pd.date_range(first, periods=days)))
    day = str(first.date())
    assert series.fill_gaps(holed)[day].idxmax().hour == 18
    filled = series.fill_gaps(holed, "Europe/London")
    assert filled[day].idxmax().hour == 19
    if first.day_of_week != 1:  # Tuesday's shift is measured between Sunday and Monday
        pd.testing.assert_series_equal(filled, y)


def test_filling_with_a_zone_uses_no_later_value_and_changes_only_that_week():
    rng = np.random.default_rng(0)
    y = summer_time_load() * rng.uniform(0.1, 2, 529)
    y = y.mask(np.r_[False, rng.random(527) < 0.3, False])
    filled = series.fill_gaps(y, "Europe/London")
    assert (filled > 0).all()
    assert filled[:"2021-03-28"].equals(series.fill_gaps(y)[:"2021-03-28"])
    later = series.fill_gaps(y.where(y.index < "2021-04-01", 3 * y), "Europe/London")
    assert filled[:"2021-03-31"].equals(later[:"2021-03-31"])
    with pytest.raises(ReplicationError, match="not a time zone"):
        series.fill_gaps(y, "London")


def test_differencing_agrees_with_pandas_and_with_its_polynomial():
    y = grid(np.random.default_rng(0).normal(size=40))
    z = series.difference(y, (1, 7))
    np.testing.assert_allclose(z, y.diff().diff(7))
    np.testing.assert_allclose(np.convolve(y, series.difference_polynomial((1, 7)), "valid"), z[8:])


def test_lags_never_wrap_round_to_the_end():
    assert series.lag_matrix([5, 6, 7, 8], [1, 3], [3, 4]).tolist() == [[7, 5], [8, 6]]
    with pytest.raises(ReplicationError, match="too short"):
        series.lag_matrix([5, 6, 7, 8], [1, 3], [2])


def test_regional_holidays():
    days = pd.date_range("2014-11-03", periods=3)  # the Melbourne Cup was run on the 4th
    assert list(series.holiday_names(days, "au-vic") != "") == [False, True, False]
    with pytest.raises(ReplicationError, match="ISO code"):
        series.holiday_names(days, "Atlantis")
