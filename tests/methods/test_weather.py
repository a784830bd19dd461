from functools import cache, partial

import numpy as np
import pandas as pd
import pytest

from replication import ReplicationError, backtest, methods
from replication.methods.weather import WeatherEffect
from tests.methods.cases import Case, victoria

CONTRACT = [
    Case(methods.Combination("AU-VIC"), train=24 * 80, with_X=True, stride=29),
    Case(methods.Combination(), "30min", 48 * 80 + 7, 9, with_X=True),
    Case(methods.Combination("AU-VIC"), "1D", 400, 9, with_X=True),
    Case(methods.HourlyRidge("AU-VIC"), train=24 * 80, with_X=True),
    Case(methods.GradientBoosting("AU-VIC", trees=5), train=24 * 80, with_X=True),
]
every_method = pytest.mark.parametrize(
    "make", [methods.HourlyRidge, methods.Combination, partial(methods.GradientBoosting, trees=30)]
)
y, X = (each[:"2013-03"] for each in victoria("3h"))


@cache
def fitted():
    return methods.Combination("AU-VIC").fit(y[:"2012"], X)


@pytest.mark.parametrize("case", CONTRACT)
def test_the_contract_cases_do_use_the_weather(case):
    load, temperature = victoria(case.step)
    model = type(case.model)(**case.model.get_params())
    assert model.fit(load.iloc[: case.train], temperature).weather_


@pytest.mark.parametrize(("centre", "swing"), [(15, 1), (28, 0.2)], ids=["temperate", "tropical"])
def test_a_known_effect_is_recovered(centre, swing):
    temperature = centre + swing * (X["temperature"][:"2012"] - 15)
    felt = (temperature.ewm(halflife=4 / 3).mean() - centre) / swing
    truth = (0.02 * (felt - 4).clip(lower=0) + 0.01 * (-felt).clip(lower=0)).to_numpy()
    truth, dates = truth.reshape(-1, 8), temperature.index[::8]
    kinds = dates.day_of_week.to_numpy()
    rng = np.random.default_rng(0)
    drift = rng.normal(0, 0.002, (len(dates), 1)).cumsum(axis=0)
    loads = truth + drift - 0.2 * (kinds >= 5)[:, None] + rng.normal(0, 0.005, truth.shape)
    known = temperature.to_numpy().reshape(-1, 8), dates, kinds
    found = WeatherEffect.fit(loads, *known).predict(*known)[..., 0]
    missed = found - truth
    assert (missed[7:] - missed[:-7]).std() < 0.15 * (truth[7:] - truth[:-7]).std()


@every_method
@pytest.mark.parametrize(("start", "horizon"), [("00:00", 8), ("09:00", 13)])
def test_the_temperature_cuts_a_summers_errors(make, start, horizon):
    run = partial(backtest, make("AU-VIC"), y, f"2013-01-01 {start}", horizon, 8)
    assert run(X=X).mape() < 0.75 * run().mape()


def test_a_load_that_crosses_zero_gains_too():
    run = partial(backtest, methods.Combination("AU-VIC"), y - 4500, "2013-01-01", 8, 8)
    assert run(X=X).mae() < 0.75 * run().mae()


def test_the_unit_does_not_matter():
    fahrenheit = 1.8 * X + 32
    run = partial(backtest, methods.Combination("AU-VIC"), y, "2013-01-01", 8, 8)
    np.testing.assert_allclose(run(X=fahrenheit).forecasts, run(X=X).forecasts, rtol=1e-8)


@every_method
@pytest.mark.parametrize("days", [40, 366])
@pytest.mark.parametrize("kind", ["constant", "shuffled", "another year's"])
def test_a_useless_temperature_changes_nothing(make, days, kind):
    values = {
        "constant": 20.1,
        "shuffled": np.random.default_rng(0).permutation(X["temperature"]),
        "another year's": victoria("3h")[1]["temperature"]["2013":].to_numpy()[: len(X)],
    }
    useless, past = X.assign(temperature=values[kind]), y.iloc[: 8 * days]
    ours = make().fit(past, useless).forecast(past, 16, useless)
    pd.testing.assert_series_equal(ours, make().fit(past).forecast(past, 16), check_exact=True)


@pytest.mark.parametrize("wild", [-273.0, 55.0, 9999.0])
def test_a_temperature_far_outside_the_fit_gives_a_load_within_reason(wild):
    past, weather = y[:"2013-01-15"], X.copy()
    weather.loc["2013-01-16":] = wild
    assert fitted().forecast(past, 24, weather).between(y.min() / 2, 2 * y.max()).all()


def test_a_hotter_day_has_a_higher_peak():
    past, tomorrow = y[:"2013-01-15"], (X.index >= "2013-01-16")[:, None]
    peaks = [fitted().forecast(past, 8, X + more * tomorrow).max() for more in (0, 4, 8, 12)]
    assert (np.diff(peaks) > 0).all()


def test_no_temperature_beyond_the_horizon_is_read():
    origins = pd.DatetimeIndex(["2013-01-15 06:00", "2013-01-20 06:00"])
    changed = X + 10 * (X.index > "2013-01-16 06:00")[:, None]
    before, after = (fitted().forecast_origins(y, origins, 8, each) for each in (X, changed))
    np.testing.assert_allclose(after.iloc[0], before.iloc[0], rtol=1e-12)
    assert not np.allclose(after.iloc[1], before.iloc[1])


def test_a_shutdown_shrinks_the_effect_with_the_load():
    small = y.where(y.index < "2013-02-01", y / 30)
    assert backtest(fitted(), small, "2013-03-01", 8, 8, X=X).mape() < 4


def test_other_columns_are_refused_rather_than_ignored():
    with pytest.raises(ReplicationError, match="one column in X"):
        methods.Combination().fit(y, X.assign(wind=1.0))
