"""The book's own forecaster with a temperature, on three years of hours."""

from functools import partial

import pandas as pd

from replication import backtest, datasets, methods
from tests.benchmarks.timing import Row, best_of


def run():
    # Victoria has three years, so its last 52 weeks are repeated to make a fourth.
    table = datasets.table("victoria").resample("1h").mean().ffill()
    table = pd.concat([table, table.iloc[-364 * 24 :].shift(364, freq="D")]).asfreq("h")
    model = methods.Combination("AU-VIC")
    job = partial(backtest, model, table["load"], "2015-01-01", 24, 24)
    label = "Combination: fit on three years and forecast one"
    yield Row(label, f"{best_of(job):.2f} s")
    seconds = best_of(partial(job, X=table[["temperature"]]))
    yield Row(f"{label}, with the temperature", f"{seconds:.2f} s", "1 s", seconds < 1)
