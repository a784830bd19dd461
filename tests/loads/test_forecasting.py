import numpy as np
import pandas as pd
import pytest

from replication import ReplicationError, datasets, forecast, methods
from tests.methods.cases import victoria

HOURS = victoria("1h")[0]["2013-03-01":"2013-08-31"]


def notes(table):
    return " ".join(table.attrs["notes"])


@pytest.mark.parametrize("cut", [0, 9])
def test_forecast_and_interval_equal_those_worked_by_hand_even_from_midday(cut):
    y = HOURS.iloc[: len(HOURS) - cut]
    table = forecast(y, method="weekly-naive")
    errors = y.diff(168).abs().to_numpy()[-63 * 24 :].reshape(63, 24)
    assert list(table) == ["forecast", "lower", "upper"]
    assert table.index.equals(pd.date_range(y.index[-1], periods=25, freq="h")[1:])
    np.testing.assert_allclose(table["forecast"], y.iloc[-168:-144])
    np.testing.assert_allclose(table["upper"] - table["forecast"], np.sort(errors, axis=0)[60])
    np.testing.assert_allclose(table["forecast"] - table["lower"], np.sort(errors, axis=0)[60])


def test_the_default_is_the_combination_fitted_on_everything():
    table = forecast(HOURS, country="AU-VIC")
    expected = methods.Combination("AU-VIC").fit(HOURS).forecast(HOURS, 24)
    assert table.attrs["method"] == "combination"
    np.testing.assert_allclose(table["forecast"], expected)


def test_intervals_come_from_data_that_the_fit_has_not_seen_even_if_the_model_came_fitted():
    y = pd.Series(
        np.r_[np.full(100, 100.0), np.full(63, 110.0)], pd.date_range("2020", periods=163)
    )
    table = forecast(y, 1, methods.HistoricMean().fit(y))
    assert (table["upper"] - table["forecast"]).item() == pytest.approx(10)


def test_filled_values_do_not_size_the_interval():
    actual = HOURS.mask((HOURS.index >= "2013-08-26") & (HOURS.index < "2013-08-31"))
    tables = [
        forecast(datasets.Reading(actual.fillna(value), actual, []), method="weekly-naive")
        for value in (5e3, 5e6)
    ]
    np.testing.assert_allclose(*(table["upper"] - table["forecast"] for table in tables))
    assert "from 58 backtest errors" in notes(tables[0])


def test_a_series_may_have_gaps():
    y = HOURS.copy()
    y.iloc[[0, -100, -1]] = np.nan
    table = forecast(y, method="daily-naive")
    assert table.index[0] == y.index[-1]
    assert "ends of the load: 2" in notes(table) and "never scored: 1" in notes(table)


def test_intervals_cover_loads_that_came_later():
    y, inside = victoria("1h")[0], []
    for day in range(200, 1090, 9):
        table = forecast(y.iloc[24 * (day - 140) : 24 * day], method="weekly-naive", level=0.8)
        inside.append(y[table.index].between(table["lower"], table["upper"]).mean())
    assert np.mean(inside) == pytest.approx(0.8, abs=0.07)


@pytest.mark.parametrize(("step", "horizon"), [("30min", 48), ("1D", 7), ("W", 52), ("MS", 12)])
def test_every_step_has_a_default_method_and_horizon(step, horizon):
    table = forecast(victoria(step)[0].iloc[-3000:])
    assert len(table) == horizon
    assert table["lower"].iloc[0] < table["forecast"].iloc[0] < table["upper"].iloc[0]


def test_a_short_load_of_working_days_gets_a_plain_method_and_a_short_horizon():
    table = forecast(victoria("1D")[0].asfreq("B").iloc[:90])
    assert len(table) == 30 and table.notna().all(axis=None)
    assert table.index.day_of_week.max() == 4


def test_yearly_intervals_widen_with_the_lead_time():
    table = forecast(datasets.load("australia")[:"2009"].resample("YS").sum(), 5)
    assert list(table.index.year) == [2010, 2011, 2012, 2013, 2014]
    assert (table["upper"] - table["lower"]).is_monotonic_increasing


def test_a_default_that_refuses_the_values_is_passed_over_but_a_named_method_is_not():
    net = datasets.load("australia") - 10_000
    table = forecast(net)
    assert table.attrs["method"] == "structural"
    assert "Passed over holt-winters" in notes(table)
    with pytest.raises(ReplicationError, match="holt-winters cannot.*above zero"):
        forecast(net, method="holt-winters")


def test_bounds_are_negative_only_if_the_load_has_been():
    net = HOURS - HOURS.median()
    assert forecast(net)["lower"].min() < 0
    assert forecast(net.clip(lower=0))["lower"].min() == 0


def test_lead_times_that_cannot_be_tested_get_no_interval_and_a_note():
    table = forecast(HOURS.iloc[: 24 * 10], 24 * 5, "daily-naive")
    assert table["forecast"].notna().all()
    assert list(table["upper"].notna()) == [True] * 72 + [False] * 48
    assert "No interval at 48 of 120" in notes(table) and "taken as normal" in notes(table)
    assert forecast(HOURS.iloc[:30])["lower"].isna().all()


def test_a_horizon_of_months_is_served_with_advice():
    table = forecast(HOURS, 24 * 60, "weekly-naive")
    assert table.notna().all(axis=None) and "weekly means" in notes(table)


def test_only_the_latest_years_of_a_long_load_are_used():
    index = pd.date_range("2000", "2010", freq="6h", inclusive="left")
    table = forecast(pd.Series(np.where(index.year < 2006, 9.0, 1.0), index), method="mean")
    assert (table["forecast"] == 1).all() and "left out" in notes(table)


def test_notes_say_whether_holidays_count():
    assert "give a country" in notes(forecast(HOURS, method="ridge"))
    assert "no effect" in notes(forecast(HOURS, method="naive", country="FR"))
    assert "olidays" not in notes(forecast(HOURS, method="ridge", country="FR"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"horizon": 0}, "whole number"),
        ({"horizon": 10**9}, "longer than the history"),
        ({"method": "prophet"}, "No method is called"),
        ({"method": "naive", "country": "Atlantis"}, "No holidays"),
        ({"level": 95}, "between 0 and 1"),
        ({"y": HOURS.to_frame()}, "not DataFrame"),
        ({"y": "grid.csv"}, "datasets.read"),
        ({"y": HOURS * np.nan}, "no values"),
        ({"y": HOURS.drop(HOURS.index[5])}, "not regular"),
        ({"y": HOURS.iloc[:100], "method": "combination"}, "too short"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(ReplicationError, match=message):
        forecast(**{"y": HOURS} | arguments)
