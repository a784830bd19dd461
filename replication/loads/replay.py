"""A user's load as it was known at each origin of a backtest."""

import pandas as pd
from sklearn.base import clone

from replication.evaluation.backtesting import Backtest, backtest
from replication.loads.prepare import Reading
from replication.methods.base import Forecaster


def plain(model: Forecaster) -> Forecaster:
    """An unfitted copy that takes a load as it comes, for a load that has been prepared."""
    model = clone(model)
    switches = [name for name in model.get_params() if name.split("__")[-1] == "repair"]
    return model.set_params(**dict.fromkeys(switches, False))


def replay(
    model: Forecaster,
    reading: Reading,
    span: pd.DatetimeIndex,
    start: pd.Timestamp,
    horizon: int,
    step: int,
    X: pd.DataFrame | None = None,
) -> Backtest:
    """Backtest on the part of a reading in ``span``, repaired at each origin as it was then."""
    load = reading.load.loc[span[0] : span[-1]]
    return backtest(plain(model), load, start, horizon, step, X=X, actual=reading.actual)
