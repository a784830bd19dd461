"""A forecast with prediction intervals, from a load and as little else as possible."""

import math

import numpy as np
import pandas as pd
from sklearn.base import clone

from replication import datasets, series
from replication.errors import ReplicationError
from replication.evaluation import intervals
from replication.evaluation.backtesting import backtest
from replication.loads.history import History
from replication.methods import named
from replication.methods.base import Forecaster

#: The origins whose errors size an interval. Nine weeks are enough to rank, and still in season.
ORIGINS = 63
#: The most forecasts in that backtest. For a very long horizon, origins are thinned to fit.
_MOST_FORECASTS = 2_000_000


def forecast(
    y: "pd.Series | datasets.Reading",
    horizon: int | None = None,
    method: str | Forecaster | None = None,
    *,
    country: str | None = None,
    level: float = 0.95,
) -> pd.DataFrame:
    """Forecast the periods that follow a load, with prediction intervals.

    The method is fitted twice. A first fit stops short of the latest data, and its errors there
    size the interval at each lead time. A second, on all the data, makes the forecast.

    Args:
        y: The load: a Series on a regular index, with NaN in any gaps, or what
            :func:`replication.datasets.read` returns. Filled values are never scored.
        horizon: How many periods to forecast, at most as many as ``y`` has. The default is the
            shortest cycle: a day of hourly data, a week of daily data, a year of monthly data.
            Of a short daily or coarser load, it is at most a third of the length.
        method: A name such as ``"holt-winters"``, or a forecaster, of which copies are fitted.
            The default is the best that the step, the length and the values allow.
        country: Whose public holidays to allow for, such as ``"FR"`` or ``"AU-VIC"``.
        level: The share of loads that the intervals should hold.

    Returns:
        The columns ``forecast``, ``lower`` and ``upper`` by ``time``. The bounds are NaN at lead
        times that the history is too short to test. ``attrs`` holds the ``method``'s name, the
        ``level``, and ``notes`` on each choice that was made.
    """
    intervals.check_level(level)
    history = History.of(y)
    history.check_country(country)
    load = history.load
    if horizon is None:
        most = len(load) if history.spacing > 1 else max(len(load) // 3, 1)
        horizon = min(min(series.periods_of(load.index), default=1), most)
    series.check_count(horizon, "The horizon")
    if horizon > len(load):
        raise ReplicationError(
            f"A horizon of {horizon:,} periods is longer than the history of {len(load):,}. "
            "Shorten it, or give more data."
        )
    history = history.recent(held_out=horizon - 1)

    notes = list(history.notes)
    candidates = named.defaults(load) if method is None else [method]
    for choice in candidates:
        name = type(choice).__name__ if isinstance(choice, Forecaster) else choice
        model = choice if isinstance(choice, Forecaster) else named.build(choice, load, country)
        try:
            point = _point_forecast(model, history.load, horizon)
            break
        except ReplicationError as error:
            if choice is candidates[-1]:
                raise ReplicationError(f"{name} cannot forecast this load. {error}") from None
            notes.append(f"Passed over {name}. {error}")
    why = ", the default for this step and length" if method is None else ""
    notes.append(f"Method: {name}{why}.")
    notes += history.holiday_notes([model], country)
    if history.spacing > 1 and horizon > 31 * history.spacing:
        notes.append("These methods are made for days ahead. For months, forecast weekly means.")

    try:
        errors = _recent_errors(model, history, horizon, level)
    except ReplicationError as error:
        errors = pd.DataFrame(columns=range(1, horizon + 1))
        notes.append(f"The backtest that sizes the intervals failed. {error}")
    width = intervals.half_widths(errors, level).to_numpy()
    notes += _interval_notes(errors.count().to_numpy(), level)
    lower = point - width
    if load.min() >= 0:
        point, lower = point.clip(lower=0), lower.clip(lower=0)
    table = pd.DataFrame({"forecast": point, "lower": lower, "upper": point + width})
    table = table.rename_axis("time")
    table.attrs = {"method": name, "level": level, "notes": notes}
    return table


def _point_forecast(model: Forecaster, load: pd.Series, horizon: int) -> pd.Series:
    point = clone(model).fit(load).forecast(load, horizon)
    if not np.isfinite(point).all():
        raise ReplicationError("Its forecasts blow up. Shorten the horizon, or change the method.")
    return point


def _recent_errors(model: Forecaster, history: History, horizon: int, level: float) -> pd.DataFrame:
    """Errors from origins at the forecast's time of day, by a fit that stops before them."""
    load, spacing = history.load, history.spacing
    reach = math.ceil(horizon / spacing)
    # Long forecasts from neighbouring origins overlap and err together, so they need more origins.
    wanted = max(ORIGINS, min(max(2 * intervals.errors_needed(level), 8 * reach), 364)) + reach - 1
    origins = history.origins(model, wanted)
    leads = range(1, horizon + 1)
    if origins < intervals.FEWEST:
        return pd.DataFrame(columns=leads)
    tested = min(horizon, origins * spacing)
    step = spacing * math.ceil(origins * tested / _MOST_FORECASTS)
    start = load.index[-origins * spacing]
    result = backtest(clone(model), load, start, tested, step, actual=history.actual)
    result.mae()  # refuses forecasts that are not finite
    return result.errors.reindex(columns=leads)


def _interval_notes(counts: np.ndarray, level: float) -> list[str]:
    """What the intervals rest on, given the number of errors at each lead time."""
    notes, used = [], counts[counts >= intervals.FEWEST]
    if len(used):
        many = f"{used.min()}" if used.min() == used.max() else f"{used.min()} to {used.max()}"
        notes.append(f"Intervals: {100 * level:g}%, from {many} backtest errors at each lead time.")
        if used.min() < intervals.errors_needed(level):
            notes.append("Where errors are too few to rank, they are taken as normal: be wary.")
    if blank := len(counts) - len(used):
        notes.append(
            f"No interval at {blank:,} of {len(counts):,} lead times: too little of the load can "
            "be held back to test them. Give more data, a shorter horizon or a simpler method."
        )
    return notes
