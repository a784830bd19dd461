import pickle

import numpy as np
import pandas as pd
import pytest

from replication import ReplicationError, backtest
from replication.methods import Average, HistoricMean, SeasonalNaive

Y = pd.Series([10.0, 20, 30, 40, 50, 60, 80], pd.date_range("2020-01-01", periods=7))


def test_a_case_worked_by_hand():
    result = backtest(SeasonalNaive(1), Y, start="2020-01-05", horizon=2)
    assert list(result.forecasts.index) == list(Y.index[3:6])
    np.testing.assert_array_equal(result.errors, [[10, 20], [10, 30], [20, np.nan]])
    assert result.mae() == 18
    assert result.mase(period=1) == 1.8
    assert list(result.mae(by="lead")) == pytest.approx([40 / 3, 25])
    assert result.mape(by="origin").iloc[-1] == 25
    assert list(result.to_frame()["time"].dt.day) == [5, 6, 6, 7, 7, 8]
    assert result.only(Y.index[-1:]).mae() == 25


def test_refits_see_only_their_window_of_the_past():
    result = backtest(HistoricMean(), Y, Y.index[3], horizon=1, refit=2, window=2)
    assert list(result.forecasts[1]) == [25, 25, 45, 45]


def test_a_fitted_model_is_used_as_it_is_and_an_unfitted_one_is_left_alone():
    unfitted, fitted = HistoricMean(), HistoricMean().fit(Y.iloc[:2])
    assert set(backtest(fitted, Y, Y.index[3], 1).forecasts[1]) == {15}
    assert set(backtest(unfitted, Y, Y.index[3], 1).forecasts[1]) == {20}
    assert not hasattr(unfitted, "mean_")


@pytest.mark.parametrize("length", [7, 6, 4])
def test_a_model_fitted_on_the_test_period_or_past_it_is_refused(length):
    with pytest.raises(ReplicationError, match="fitted on data up to 2020-01-07"):
        backtest(HistoricMean().fit(Y), Y.iloc[:length], Y.index[3], 1)


def test_a_model_whose_settings_changed_is_fitted_again_and_will_not_forecast():
    inner = SeasonalNaive(1)
    plain, nested = SeasonalNaive(1).fit(Y.iloc[:3]), Average([inner]).fit(Y.iloc[:3])
    assert pickle.loads(pickle.dumps(nested)).forecast(Y, 1).item() == 80
    plain.set_params(period=2)
    inner.period = 2
    for model in (plain, nested):
        assert list(backtest(model, Y, Y.index[3], 1).forecasts[1]) == [20, 30, 40, 50]
        with pytest.raises(ReplicationError, match="changed after its fit"):
            model.forecast(Y, 1)


def test_a_method_may_be_named():
    assert list(backtest("naive", Y, Y.index[3], 1).forecasts[1]) == [30, 40, 50, 60]
    with pytest.raises(ReplicationError, match="Did you mean naive"):
        backtest("nave", Y, Y.index[3], 1)


def test_filled_values_are_not_scored():
    assert backtest(SeasonalNaive(1), Y, Y.index[4], 1, actual=Y.where(Y != 80)).mae() == 10


@pytest.mark.parametrize(
    "fault",
    [
        {"start": "2030-01-01"},
        {"start": Y.index[0]},
        {"start": "soon"},
        {"horizon": 0},
        {"step": 1.5},
    ],
)
def test_bad_settings_are_named(fault):
    with pytest.raises(ReplicationError, match=next(iter(fault))):
        backtest(SeasonalNaive(1), Y, **{"start": Y.index[3], "horizon": 1} | fault)


def test_periods_and_a_table_of_one_column_are_taken():
    result = backtest("naive", Y.to_period().to_frame(), pd.Period("2020-01-05"), 1)
    np.testing.assert_array_equal(result.errors, [[10], [10], [20]])


def test_an_absent_row_is_filled_from_before_and_not_scored():
    result = backtest("naive", Y.drop(Y.index[5]), Y.index[4], 1)
    np.testing.assert_array_equal(result.errors, [[10], [np.nan], [30]])


@pytest.mark.parametrize(("day", "unscored"), [("2021-03-27", 1), ("2021-10-30", 0)])
def test_a_load_with_a_zone_is_tested_on_its_clock(day, unscored):
    times = pd.date_range(day, periods=72, freq="h", tz="Europe/Paris")
    y = pd.Series(times.hour + 1.0, times)
    result = backtest("daily-naive", y, times[24].tz_convert("UTC"), 1, actual=y.tz_convert("UTC"))
    assert result.actuals.isna().sum().sum() == unscored
    assert result.mae() == pytest.approx(0)
