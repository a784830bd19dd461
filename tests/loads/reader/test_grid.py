"""The grid, the clock changes and the repairs."""

import numpy as np
import pandas as pd
import pytest

from tests.loads.reader.files import assert_same, csv, load, text

Y = load(periods=24 * 30)
HOUR = pd.Timedelta(hours=1)
CHANGES = [
    ("Europe/Berlin", "2021-03-27", "h"),
    ("Europe/Berlin", "2021-10-30", "15min"),
    ("Europe/London", "2021-03-27", "30min"),
    ("Europe/London", "2021-10-30", "30min"),
    ("America/New_York", "2021-03-13", "h"),
    ("America/New_York", "2021-11-06", "h"),
]


def three_days(zone, start, step):
    """A load across a change of the clocks, and what it is on the local clock."""
    end = pd.Timestamp(start) + 72 * HOUR
    index = pd.date_range(start, end, freq=step, tz=zone, inclusive="left")
    y = load(periods=len(index)).set_axis(index)
    return y, y.groupby(index.tz_localize(None)).mean().asfreq(step)


@pytest.mark.parametrize(("zone", "start", "step"), CHANGES)
def test_clock_changes(read, zone, start, step):
    y, local = three_days(zone, start, step)
    length = pd.Timedelta(y.index.freq)
    naive = text("time,load", "{t:%F %R},{v}", y)
    periods = text(
        "date,period,load", lambda t, v: f"{t:%F},{(t - t.normalize()) // length + 1},{v}", y
    )
    ending = text("period end,load", lambda t, v: f"{t + length},{v}", y)
    for content in (naive, csv(y[::-1]), periods, ending):
        assert_same(read(content).actual, local)
    utc = y.tz_convert("UTC")
    for content in (csv(utc), text("UTC,load", "{t:%F %R},{v}", utc), periods, ending):
        assert_same(read(content, tz=zone).actual, local)
    assert_same(read(naive, tz="UTC", file_tz=zone).actual, utc.tz_localize(None))
    named = text("time,load", "{t:%F %R %Z},{v}", y)
    assert_same(read(named, tz="UTC").actual, utc.tz_localize(None))


def test_a_missing_last_hour_is_not_a_clock_change(read):
    y = Y[:96].drop(Y.index[47])
    content = text("date,hour,load", lambda t, v: f"{t:%F},{t.hour + 1},{v}", y)
    assert_same(read(content).actual, y.asfreq("h"))


def test_utc_is_kept_and_said(read, refusal):
    reading = read(csv(Y.tz_localize("UTC")))
    assert_same(reading.actual, Y)
    assert "--tz" in " ".join(reading.notes)
    months = load("2020", 24, "MS")
    content = csv(months.tz_localize("Europe/Paris").tz_convert("UTC"))
    assert "--tz" in refusal(content)
    assert_same(read(content, tz="Europe/Paris").actual, months)


def test_mixed_zones_need_one_clock(read, refusal):
    y = Y.tz_localize("Asia/Tokyo")
    content = csv(y[:99]) + csv(y[99:].tz_convert("UTC"))
    assert "--tz" in refusal(content)
    assert_same(read(content, tz="Asia/Tokyo").actual, Y)


def test_stamps_move_only_where_the_file_or_the_user_says(read):
    late = Y.shift(1, "h")
    assert_same(read(csv(late)).actual, late)
    assert "--stamps end" in " ".join(read(csv(late)).notes)
    assert_same(read(csv(late), stamps="end").actual, Y)
    assert_same(read("All times are hour ending\n" + csv(late)).actual, Y)
    assert_same(read(text("Hour ending,load", "{t},{v}", late), stamps="start").actual, late)


def test_any_order_and_repeated_rows(read):
    assert_same(read(csv(pd.concat([Y, Y[100:300]]).sample(frac=1, random_state=0))).actual, Y)


def test_a_step_that_changes_gives_means_over_the_longer(read):
    fine = load(Y.index[48], 192, "15min")
    y = pd.concat([Y[:48], fine])
    assert_same(read(csv(y)).actual, y.resample("h").mean())
    ends = pd.concat([Y[:48].shift(1, "h"), fine.shift(1, "15min")])
    assert_same(read(csv(ends), stamps="end").actual, y.resample("h").mean())


def test_a_reading_off_the_grid_joins_its_period(read):
    y = pd.concat([Y, pd.Series({Y.index[9] + HOUR / 3: Y.iloc[9] + 10})])
    assert read(csv(y)).load.iloc[9] == Y.iloc[9] + 5


def test_irregular_and_short_series_are_refused(refusal):
    times = Y.index[0] + pd.to_timedelta(
        np.random.default_rng(0).uniform(9, 99, 72).cumsum(), "min"
    )
    assert "no regular step" in refusal(csv(load().set_axis(times)))
    assert "too short" in refusal(csv(Y[:2]))


def test_a_gap_is_filled_from_the_week_before(read):
    y = pd.Series(np.tile(Y[:168], 3), Y.index[:504])
    reading = read(csv(y.drop(y.index[400:430])))
    assert_same(reading.load, y)
    assert np.flatnonzero(reading.actual.isna()).tolist() == list(range(400, 430))
    assert "Filled 30 missing values in 1 gap" in " ".join(reading.notes)


def test_no_filled_value_depends_on_a_later_one(read):
    y = Y.drop(Y.index[[3, 30, 31, *range(300, 320)]])
    changed = y.where(y.index < Y.index[320], 1.5 * y)
    assert_same(read(csv(changed)).load[:320], read(csv(y)).load[:320])


def test_a_long_gap_is_refused_with_the_ways_out(read, refusal):
    content = csv(Y.drop(Y.index[240:480]))
    message = refusal(content)
    for way_out in ("--start '2021-02-02 00:00'", "--end '2021-01-22 23:00'", "--max-gap 10"):
        assert way_out in message
    assert_same(read(content, start="2021-02-02 00:00").actual, Y[480:])
    assert_same(read(content, end="2021-01-22").actual, Y[:240])
    assert read(content, max_gap=10).actual.isna().sum() == 240


def test_zeros(read):
    dropout = Y.mask(Y.index == Y.index[50], 0)
    assert_same(read(csv(dropout)).actual, dropout.replace(0, np.nan))
    assert_same(read(csv(dropout), zeros="keep").actual, dropout)
    assert "false zeros: 0 at 2021-01-15 02:00" in " ".join(read(csv(dropout)).notes)
    assert_same(read(csv(Y.mask(Y.index >= Y.index[500], 0))).actual, Y[:500])
    factory = Y.mask(Y.index.hour < 6, 0)
    assert_same(read(csv(factory)).actual, factory)
    assert "Kept 180 zeros" in " ".join(read(csv(factory)).notes)


def test_spikes_are_replaced_and_negative_loads_are_kept(read):
    y = Y.mask(Y.index == "2021-01-20 05:00", 50_000)
    reading = read(csv(y))
    assert_same(reading.actual, y.where(y < 50_000))
    assert_same(read(csv(y), repair=False).actual, y)
    assert "1 spike: 50000 at 2021-01-20 05:00" in " ".join(reading.notes)
    lasting = Y.mask((Y.index.day == 20) & (Y.index.hour < 6), 50_000)
    assert "1 surge: 6 values" in " ".join(read(csv(lasting)).notes)
    assert "spike" not in " ".join(read(csv(Y)).notes)
    assert "negative" in " ".join(read(csv(Y - 5000)).notes)


@pytest.mark.parametrize(
    "option",
    [{"tz": "Mars"}, {"file_tz": "UTC"}, {"dates": "dym"}, {"start": "1/2/21"}, {"max_gap": -1}]
    + [{"where": "a=b"}, {"encoding": "none"}, {"end": "1999"}, {"sheet": "one"}],
    ids=str,
)
def test_bad_options_are_named(refusal, option):
    assert next(iter(option)).replace("_", "-") in refusal(csv(Y), **option)
