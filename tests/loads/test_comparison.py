import numpy as np
import pandas as pd
import pytest

from replication import ReplicationError, datasets, methods
from replication import compare as compare_anywhere
from replication.evaluation.significance import diebold_mariano
from tests.methods.cases import victoria

HOURS = victoria("1h")[0]["2013-03-01":"2013-08-31"]
NAIVE = ["naive", "daily-naive", "weekly-naive"]


def compare(y=HOURS, methods=NAIVE, *args, **options):
    return compare_anywhere(y, methods, *args, workers=1, **options)


def test_errors_equal_those_worked_by_hand():
    ranking = compare(test_days=14).ranking
    for name, lag in {"daily-naive": 24, "weekly-naive": 168}.items():
        errors = HOURS.diff(lag).iloc[-14 * 24 :]
        expected = (
            100 * (errors / HOURS).abs().mean(),
            errors.abs().mean(),
            (errors**2).mean() ** 0.5,
        )
        assert tuple(ranking.loc[name, ["mape", "mae", "rmse"]]) == pytest.approx(expected)
    assert ranking["mape"].is_monotonic_increasing and list(ranking.index) != NAIVE


def test_p_values_are_holm_corrected_tests_against_the_best():
    result = compare()
    best, *rest = (backtest.mape(by="origin") for backtest in result.backtests.values())
    low, high = sorted(diebold_mariano(losses, best).p for losses in rest)
    assert sorted(result.ranking["p"].dropna()) == pytest.approx(
        [2 * low, max(high, 2 * low)], abs=0
    )
    assert 2 * low < 0.05 < high
    assert list(result.ranking["verdict"]) == ["best", "not clearly worse", "worse"]


def test_equal_methods_are_not_told_apart_and_a_short_test_is_not_judged():
    twins = {"a": "weekly-naive", "b": methods.SeasonalNaive(168)}
    assert compare(methods=twins).ranking.loc["b", "verdict"] == "not clearly worse"
    assert compare(methods=twins, test_days=3).ranking.loc["b", "verdict"] == "too few to test"


@pytest.mark.parametrize("offset", ["0min", "30min"])
def test_partial_days_at_either_end_do_not_move_the_origins(offset):
    y = HOURS.iloc[7:-5].shift(freq=offset).asfreq("h")
    result = compare(y, test_days=3)
    times = result.backtests["naive"].to_frame()["time"]
    assert times.tolist() == list(y["2013-08-28":"2013-08-30"].index)
    assert "unfinished" in " ".join(result.notes)


def test_filled_values_are_not_scored():
    actual = HOURS.mask(HOURS.index.normalize() == "2013-08-30")
    result = compare(datasets.Reading(actual.fillna(1e9), actual, []), "weekly-naive", 3)
    assert result.ranking["mae"].item() == pytest.approx(actual.diff(168).abs()[-72:].mean())
    with pytest.raises(ReplicationError, match="was filled"):
        compare(datasets.Reading(HOURS, HOURS[:"2013-08-30"].reindex(HOURS.index), []), NAIVE, 1)


@pytest.mark.parametrize("floor", [0, None])
def test_zero_or_negative_loads_rank_by_mae_and_skip_what_cannot_serve(floor):
    result = compare((HOURS - 4000).clip(lower=floor), ["holt-winters", *NAIVE])
    assert result.measure == "mae" and "MAPE is undefined" in " ".join(result.notes)
    assert result.ranking["mape"].isna().all() and result.ranking["mae"].is_monotonic_increasing
    assert list(result.skipped) == ["holt-winters"] and "zero" in result.skipped["holt-winters"]
    assert "nan" not in str(result).lower()


def test_one_load_near_zero_does_not_decide_the_ranking():
    y = HOURS.copy()
    y["2013-08-14 12:00"] = 0.01
    kept = compare(y, ["mean", "weekly-naive"], repair=False)
    assert kept.measure == "mae" and "near zero" in " ".join(kept.notes)
    assert kept.best == compare(y, ["mean", "weekly-naive"]).best == "weekly-naive"


def test_from_a_time_of_issue_each_whole_day_is_scored_on_what_was_known_the_day_before():
    result = compare(methods="naive", test_days=7, issue="10:00")
    rows = result.backtests["naive"].to_frame()
    assert rows["time"].tolist() == list(HOURS.index[-168:])
    known = HOURS[rows["time"].dt.normalize() - pd.Timedelta(hours=15)]  # the hour from 09:00
    np.testing.assert_array_equal(rows["forecast"], known)
    np.testing.assert_array_equal(rows["actual"], HOURS.iloc[-168:])
    assert "known at 10:00" in result.notes[0]
    days = HOURS.resample("D").mean()
    mae = compare(days, "naive", 7, issue="10:00").ranking["mae"].item()
    assert mae == pytest.approx(days.diff(2).abs().iloc[-7:].mean())


def test_a_constant_load_ties():
    ranking = compare(HOURS * 0 + 5).ranking
    assert (ranking["mae"] == 0).all() and "worse" not in list(ranking["verdict"])


def test_a_method_whose_forecasts_are_not_finite_is_skipped():
    class Broken(methods.HistoricMean):
        def _fit(self, y, X):
            self.mean_ = np.inf

    result = compare(methods={"broken": Broken(), "naive": "naive"})
    assert "infinite" in result.skipped["broken"] and result.best == "naive"


def test_a_fitted_model_is_fitted_again_before_the_test():
    result = compare(methods={"mean": methods.HistoricMean().fit(HOURS)}, test_days=7)
    assert result.backtests["mean"].forecasts.iloc[0, 0] == pytest.approx(HOURS.iloc[:-168].mean())


@pytest.mark.parametrize(
    ("step", "days", "shape"),
    [
        ("1h", None, (91, 24)),
        ("1D", None, (273, 1)),
        ("1D", 10, (10, 1)),
        ("W", 70, (10, 1)),
        ("MS", None, (9, 1)),
        ("MS", 365, (12, 1)),
    ],
)
def test_the_test_period_at_each_step(step, days, shape):
    result = compare(victoria(step)[0], "naive", days)
    assert result.backtests["naive"].forecasts.shape == shape


def test_a_step_that_a_method_cannot_take_skips_it():
    result = compare(victoria("MS")[0], ["weekly-naive", "pca", "seasonal-naive"])
    assert set(result.skipped) == {"weekly-naive", "pca"} and result.best == "seasonal-naive"


def test_progress_names_each_method_as_it_ends():
    lines = []
    compare(HOURS.iloc[:120], progress=lines.append)
    assert lines[1].startswith("[1/3] naive") and lines[3] == "[3/3] weekly-naive: skipped"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"test_days": 184}, "184 whole days"),
        ({"test_days": 0}, "whole number"),
        ({"issue": "25:00"}, "like 10:00"),
        ({"methods": []}, "empty"),
        ({"methods": ["naive", "prophet"]}, "No method is called"),
        ({"methods": [methods.SeasonalNaive()]}, "label"),
        ({"methods": ["structural"], "country": "XX"}, "No holidays"),
        ({"y": HOURS.iloc[:40]}, "too short"),
        ({"y": HOURS.iloc[:96], "methods": ["ridge"]}, "(?s)No method could.*ridge: .*too short"),
        ({"y": victoria("MS")[0], "test_days": 7}, "31 days or more"),
        ({"y": pd.Series([1.0, 2.0])}, "time stamps"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(ReplicationError, match=message):
        compare(**arguments)
