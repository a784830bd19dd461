import numpy as np
import pandas as pd
import pytest

from replication import ReplicationError, backtest, methods, series
from tests.methods.cases import Case, victoria

CONTRACT = [
    Case(methods.Combination("AU-VIC"), stride=29),
    Case(methods.Combination(), "30min", 48 * 60 + 7, 100),
    Case(methods.Combination("AU-VIC"), "1D", 400, 9),
]


@pytest.fixture(scope="module")
def y():
    """The years that the method was designed on. Its test year is left to the book."""
    return victoria("1h")[0][:"2013"]


def day_ahead(model, y, **options):
    return backtest(model, y, "2013-01-01", 24, 24, **options)


def test_it_beats_the_ridge_baseline_and_each_of_its_members(y):
    model = methods.Combination("AU-VIC").fit(y[:"2012"])
    ours = day_ahead(model, y).mape()
    assert ours < 0.95 * day_ahead(methods.HourlyRidge("AU-VIC"), y).mape()
    days, _ = model._days(*model._table(y)[::2], np.arange(21, len(y) // 24), None)
    x, loads = model._inputs(days), np.log(y.to_numpy()).reshape(-1, 24)[21:]
    for member in model.ridge_.predict(x.shared, x.own), model.kernel_.predict(x.linear, x.place):
        assert ours < 100 * np.abs(np.exp(x.guess + model.unit_ * member - loads) - 1)[-365:].mean()


def test_a_country_improves_its_holidays(y):
    holidays = y.index[series.holiday_names(y.index, "AU-VIC") != ""]
    told, untold = (day_ahead(methods.Combination(c), y).only(holidays) for c in ("AU-VIC", None))
    assert told.mape() < 0.7 * untold.mape()


def test_spikes_in_the_history_cost_little(y):
    rng = np.random.default_rng(1)
    spiky = y * np.where(rng.random(len(y)) < 0.005, rng.choice([0, 0.3, 3, 100], len(y)), 1)
    model = methods.Combination("AU-VIC")
    assert day_ahead(model, spiky, actual=y).mape() < 1.03 * day_ahead(model, y).mape()


def test_error_correction_shrinks_a_lasting_error(y):
    class Uncorrected(methods.Combination):
        def _bias(self, table, first, rows, weather):
            return np.zeros((len(rows), self.period_))

    # From 2013, every noon is 5% higher than the fit has ever seen.
    changed = y.mask((y.index.year == 2013) & (y.index.hour == 12), 1.05 * y)
    ours, plain = (day_ahead(m(), changed).errors for m in (methods.Combination, Uncorrected))
    assert 0 < (ours[13] - ours[12]).mean() < 0.85 * (plain[13] - plain[12]).mean()


def test_the_unit_of_the_load_does_not_matter(y):
    megawatts, watts = (methods.Combination().fit(z).forecast(z, 48) for z in (y, 1e6 * y))
    np.testing.assert_allclose(watts, 1e6 * megawatts, rtol=1e-6)


def test_only_the_last_three_years_are_learnt_from():
    rng = np.random.default_rng(0)
    y = pd.Series(rng.uniform(9, 11, 3000), pd.date_range("2000", periods=3000))
    long, short = (methods.Combination().fit(z).forecast(y, 3) for z in (y, y.iloc[-1200:]))
    pd.testing.assert_series_equal(long, short)


def test_an_unknown_country_is_refused(y):
    with pytest.raises(ReplicationError, match="No holidays"):
        methods.Combination("Narnia").fit(y)
