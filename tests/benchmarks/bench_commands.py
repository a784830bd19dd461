"""The commands as a user runs them, and how often the intervals of ``forecast`` hold."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from replication import datasets, forecast, series
from replication.datasets.files import choose_tier
from replication.evaluation.significance import mean_interval
from tests.benchmarks.timing import Row


def _timed(job, arguments, limit, cache):
    """Time a command by the clock. An empty ``cache`` makes numba compile, as on a first run."""
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "replication", *map(str, arguments)],
        env=os.environ | {"NUMBA_CACHE_DIR": str(cache)},
        capture_output=True,
        check=True,
    )
    seconds = time.perf_counter() - start
    return Row(job, f"{seconds:.2f} s", f"{limit} s", seconds <= limit)


def _held(y, end, horizon, country):
    """The percentage of the loads from position ``end`` that a whole run of ``forecast`` holds."""
    table = forecast(y.iloc[:end], horizon, country=country)
    actual = y[table.index]
    return 100 * actual.between(table["lower"], table["upper"])[actual.notna()].mean()


def coverage(days):
    """Whole runs of ``forecast``, from every fifth midnight of 2014, against what followed."""
    y = datasets.table("victoria")["load"].resample("1h").mean()
    ends = range(len(y[:"2013"]), len(y) - 24 * days + 1, 5 * 24)
    inside = [_held(y, end, 24 * days, "AU-VIC") for end in ends]
    held = mean_interval(inside, int(np.sqrt(len(inside))))
    job = f"`forecast --horizon {24 * days}`: coverage of {len(inside)} runs in Victoria's 2014"
    return Row(job, f"{held:.1f} %", "95%", held.low <= 95 <= held.high)


def europe():
    """A day ahead in 2018, on weekday holidays and on days of all kinds."""
    holidays, others = [], []
    for country in ("FR", "IT", "PL", "SI"):
        y = datasets.load("europe", country)
        days = y[y.notna() & y.shift().notna()]["2018":].at_time("00:00").index
        off = (series.holiday_names(days, country) != "") & (days.day_of_week < 5)
        for chosen, inside in ((days[off], holidays), (days[::8], others)):
            inside += [_held(y, y.index.get_loc(day), 24, country) for day in chosen]
    for inside, which, least, most in (
        (holidays, "weekday holidays", 92, 100),
        (others, "days, eight apart,", 94, 96),
    ):
        held = mean_interval(inside, 1)
        job = f"`forecast`: coverage on {len(inside)} {which} of four European grids in 2018"
        yield Row(job, f"{held:.1f} %", f"{least}–{most}%", least <= held.value <= most)


def run():
    with tempfile.TemporaryDirectory() as folder:
        file, cache = Path(folder) / "two-years.csv", Path(folder) / "numba"
        table = datasets.table("victoria")[["load", "temperature"]]["2013":].resample("1h").mean()
        table.assign(load=table["load"][:"2014-12-30"]).to_csv(file)
        plain, weather = [file, "--column", "load"], [file, "--temperature", "temperature"]
        yield _timed("`replication --help`", ["--help"], 0.5, cache)
        yield _timed("`forecast`, two years of hours, first run", ["forecast", *plain], 4, cache)
        yield _timed("`forecast --temperature`, the same", ["forecast", *weather], 4, cache)
        yield _timed("`compare`, two years of hours, first run", ["compare", *plain], 20, cache)
        yield _timed("`compare`, a later run", ["compare", *plain], 8, cache)
    yield coverage(1)
    yield coverage(7)
    if choose_tier("league", "auto") == "sources":
        yield from europe()
