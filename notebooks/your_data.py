# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Your data: which method, and how sure?
#
# The papers tested their methods on their grids. What should you use on yours, and how far
# can you trust tomorrow's forecast? This chapter takes a load file as an operator exports
# it, repairs it, ranks the book's methods on it, and forecasts it with intervals.

# %% tags=["parameters", "hide-input"]
data = "auto"  # without a file, this chapter always runs on bundled data
quick = False  # True compares fewer methods, for class use
results = ""  # a folder to save tables, figures and the forecast in
load_file = ""  # a load file of your own
load_options: dict = {}  # how to read it, such as {"column": "ND"}
country = ""  # whose public holidays to allow for, such as "FR" or "AU-VIC"
method = ""  # the method to forecast with; "" takes the default for the data
horizon = 0  # how many periods to forecast; 0 takes the shortest cycle
level = 0.95  # the share of loads that the forecast's intervals should hold
compared: list[str] = []  # the methods to rank; [] takes those that suit the step
test_days = 0  # how many days to rank them on; 0 takes the default

# %% tags=["hide-input"] jupyter={"source_hidden": true}
import tempfile
import textwrap
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import replication
from replication import ReplicationError, backtest, datasets, series
from replication.evaluation import intervals
from replication.evaluation.significance import diebold_mariano, mean_interval
from replication.loads.history import History
from replication.methods import named
from replication.report import comparison_page, figures, forecast_plot, style
from replication.report.chapter import Chapter

chapter = Chapter("your_data", data, quick, results, load_file, load_options)
chapter.open(bundled="Victoria, Australia, 2012–14, written out as an untidy export")

# %% [markdown]
# You will learn
#
# - what goes wrong in load files, and how to mend it without leaking the future;
# - how to read a ranking of many methods without being fooled by its winner;
# - how to give *any* method a prediction interval, and how to check that it is honest.
#
# To run the chapter on a file of your own, set `load_file` in the first cell, or have
# papermill do it:
#
# ```sh
# replication build your_data -p load_file grid.csv -p country FR
# ```
#
# Each step is also a command that needs no notebook. The
# [manual](../book/reference/forecasting.md) has their options.
#
# | step | command | in Python |
# | --- | --- | --- |
# | read and repair | `replication read grid.csv` | `datasets.read` |
# | rank the methods | `replication compare grid.csv --report grid.html` | `replication.compare` |
# | forecast | `replication forecast grid.csv --plot grid.png` | `replication.forecast` |
#
# ## Reading the file
#
# Every method in the book expects one number for each period, with none missing and none
# twice. Few files look like that. Each operator has its own separators, date order and marks
# for "no reading". Some stamp the start of an hour and some its end. And where the clocks
# change, one day a year has 23 hours and another has 25.


# %% tags=["hide-input"] jupyter={"source_hidden": true}
def untidy_export(load: pd.Series) -> str:
    """An hourly load as text, with faults that are common in operators' files."""
    load = load.dropna()  # no row for the hour that the clocks skip
    load["2013-05-14 09:00":"2013-05-14 11:00"] = -999
    load = load.drop(load["2014-10-21 06:00":"2014-10-22 17:00"].index)
    rows = [
        f"{time:%d.%m.%Y};{time.hour + 1};" + f"{value:.1f}".replace(".", ",")
        for time, value in load.items()
    ]
    rows[2:2] = rows[1:2]  # a row twice
    head = ["Victoria – hourly report", "", "Date;Hour ending;Demand (MW)"]
    return "\r\n".join([*head, *rows, "", "End of report"])


def bullets(notes: list[str]) -> None:
    """Print notes as plain text, since they quote whatever the file holds."""
    layout: dict[str, Any] = {"initial_indent": "• ", "subsequent_indent": "  "}
    for note in notes:
        print(textwrap.fill(note, 80, break_on_hyphens=False, **layout))


victoria = datasets.table("victoria")["load"].resample("1h").mean()
scratch = tempfile.TemporaryDirectory()
path, unit = Path(load_file), "the file's unit"
if not load_file:
    path, unit, country = Path(scratch.name) / "export.csv", "MW", country or "AU-VIC"
    export = untidy_export(victoria)
    path.write_bytes(export.encode("cp1252"))
    start = "\n".join(export.splitlines()[:8])
    chapter.say(
        "To have something to mend, we wrote Victoria's load out as an operator might. "
        "We replaced three readings by −999, deleted a day and a half, and repeated a "
        "row. The hour that the clocks skip each spring has no row either. "
        f"The file begins:\n\n```text\n{start}\n```"
    )

# %% [markdown]
# The package's file reader works such things out from the contents, and reports each choice
# that it made. Read its notes: they are your best chance to catch a wrong column or a
# shifted clock.

# %%
reading = datasets.read(path, **load_options)
load, actual = reading.load, reading.actual
bullets(reading.notes)

# %% [markdown]
# When a file can be read in two ways, the reader stops and names the option that settles
# it. [Reading files](../book/reference/files.md) lists them, and they go in `load_options`.
#
# We now hold two series. `load` has its gaps filled, because the methods need every period.
# `actual` keeps them empty, because **a filled value must never be scored**. It is itself a
# kind of forecast, and a method that matched it would have shown nothing.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
periods = series.periods_of(load.index)
intraday = len(periods) == 2
whole = load.resample("1D").mean() if intraday and len(load) > 5000 else load
ax = figures.lines(whole, f"Load ({unit})")
filled = actual.index[actual.isna()]
if len(filled):
    marks: dict[str, Any] = {
        "marker": "|",
        "color": style.RED,
        "transform": ax.get_xaxis_transform(),
    }
    ax.plot(filled, np.full(len(filled), 0.03), linestyle="", markersize=10, **marks)
chapter.figure(
    "figure1",
    ax,
    f"Figure 1. The load as read{'' if whole is load else ', in daily means'}. "
    + (
        f"Red ticks mark the filled values: {len(filled):,} of {len(load):,}."
        if len(filled)
        else "No value had to be filled."
    ),
    "The whole load against time, with a tick below it wherever a value was filled.",
)

# %% [markdown]
# ### Filling a gap without looking ahead
#
# The obvious way to fill a gap is a straight line between its two ends. That has two faults.
# It flattens any cycle inside the gap. And it uses the value *after* the gap, so a forecast
# made from inside the gap has seen the future: it is [leakage](primer.py#leakage).
#
# The reader looks only backwards. It copies the same periods from the last cycle, usually a
# week earlier, and shifts them to meet the last known load. The shift then fades, halving
# each day for hourly data, since today's weather says less and less about later days. With
# $k$ the last known hour and 168 hours in a week, the value filled in at hour $t$ is
#
# $$
# \tilde y_t = y_{t-168} + (y_k - y_{k-168})\,2^{-(t-k)/24}.
# $$
#
# To judge a filling we must know the truth, so we cut a hole in a sound stretch of Victoria's
# load and fill it by hand.

# %%
sound = victoria["2013-07-08":"2013-07-19"]
values, k = sound.to_numpy(), 9 * 24 + 5
t = np.arange(k + 1, k + 37)  # a hole of 36 hours
by_hand = values[t - 168] + (values[k] - values[k - 168]) * 0.5 ** ((t - k) / 24)

holed = sound.mask(sound.index.isin(sound.index[t]))
np.testing.assert_allclose(series.fill_gaps(holed).iloc[t], by_hand)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fills = {"from last week": by_hand, "straight line": holed.interpolate().to_numpy()[t]}
ax = figures.lines(sound["2013-07-16":].rename("actual").to_frame(), "Load (MW)")
looks: list[dict[str, Any]] = [
    {"color": style.BLUE},
    {"color": style.ORANGE, "linestyle": "--"},
]
for (label, fill), look in zip(fills.items(), looks, strict=True):
    ax.plot(sound.index[t], fill, label=label, **look)
ax.axvspan(sound.index[t[0]], sound.index[t[-1]], color=style.GREY, alpha=0.12, lw=0)
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
missed = [np.abs(fill - values[t]).mean() for fill in fills.values()]
chapter.figure(
    "figure2",
    ax,
    "Figure 2. Two ways to fill a hole (shaded) in "
    "Victoria's load. Last week's pattern "
    f"misses by {missed[0]:.0f} MW on average, and the "
    f"straight line by {missed[1]:.0f} MW.",
    "The fill from last week follows the daily peaks; the "
    "straight line cuts through them.",
)

# %% [markdown]
# ## Which method?
#
# The [league](league.py) says what wins on national grids. Yours may be a town, a factory or
# a region full of solar panels, so test before you trust. `compare` holds back the last
# days of the file, fits each method on the rest, and forecasts a day ahead from each
# midnight. Data with one value a day or fewer is forecast one period ahead.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
if isinstance(compared, str):
    compared = compared.replace(",", " ").split()
if quick and not compared:
    light = (
        "naive",
        "holt-winters",
        "seasonal-arma",
        "structural",
        "ridge",
        "combination",
    )
    compared = [name for name in named.compared(load) if name.endswith(light)]
workers = -1 if load_file else 1

# %%
comparison = replication.compare(
    reading,
    compared or None,
    test_days or None,
    country=country or None,
    workers=workers,
)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
measure = comparison.measure.upper()
percent_sign = "%" if measure == "MAPE" else ""
skipped = [f"Skipped {name}. {why}" for name, why in comparison.skipped.items()]
bullets([*comparison.notes, *skipped])
chapter.table(
    "ranking",
    comparison.ranking.set_axis(comparison.to_frame().columns, axis=1),
    f"Table 1. The methods, ranked by {measure}. MAE and RMSE are in {unit}.",
    dict.fromkeys(["MAE", "RMSE"], 1 if comparison.ranking["mae"].min() > 10 else 4)
    | {"p": 3},
)
chapter.say(comparison_page.headline(comparison))

# %% [markdown]
# Some method must come first, even among equals. So each is tested against the best, by the
# [Diebold–Mariano test](primer.py#comparing-two-forecasts) on their losses from each origin.
#
# Many tests bring many chances of a fluke: of twenty tests between equals at the 5% level,
# about one finds a difference. **Holm's correction** allows for that. With $M$ tests, it
# multiplies the smallest p-value by $M$, the next by $M - 1$, and so on, never letting a
# later one fall below an earlier. The table shows these corrected values, and calls a method
# "worse" if its p is still below 0.05.
#
# Read the table with three cautions.
#
# - "Not clearly worse" does not mean "as good". A short test cannot tell much apart.
# - The winner's error is flattering, since it was picked for being low on these very days.
# - The test covers only its own season. The best method for a mild spring may fail in a heat
#   wave, so where you have the data, set `test_days` to a year.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
if len(comparison.backtests[comparison.best].forecasts) > 1:
    chapter.figure(
        "figure3",
        comparison_page.by_origin(comparison),
        f"Figure 3. The {measure} from each origin of the "
        "test, for the leading methods and "
        "the best naive one.",
        "Each method's error against time, through the test period.",
    )
    losses = getattr(comparison.backtests[comparison.best], comparison.measure)(
        "origin"
    )
    chapter.say(
        f"An average hides the bad days. The best method's {measure} is "
        f"{losses.median():,.2f}{percent_sign} from a typical origin, and "
        f"{losses.max():,.2f}{percent_sign} on "
        f"{losses.idxmax() + load.index.freq:%Y-%m-%d}. Look "
        "up the worst dates: a holiday, "
        "the weather or a fault in the meter often explains them."
    )
else:
    chapter.say("The test has one origin, so there are no errors to draw against time.")

# %% [markdown]
# ## The forecast
#
# `forecast` picks a method that suits the step and the length of the data, unless `method`
# names one. It does not simply take the winner above, which may owe its place to luck.

# %%
ahead = replication.forecast(
    reading, horizon or None, method or None, country=country or None, level=level
)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
chosen = ahead.attrs["method"]
bullets(ahead.attrs["notes"])
chapter.figure(
    "figure4",
    forecast_plot.draw(actual, ahead, f"Load ({unit})"),
    f"Figure 4. The end of the load, and the forecast of “{chosen}” beyond it.",
    "The latest loads, continued by a forecast inside a shaded interval.",
)
chapter.table(
    "forecast-start",
    ahead.head(4),
    f"Table 2. The start of the forecast, in {unit}.",
    int(np.clip(3 - np.floor(np.log10(load.abs().mean() or 1)), 0, 8)),
)
if results:
    ahead.to_csv(Path(results) / "forecast.csv")

# %% [markdown]
# ## How sure?
#
# An operator holds reserves against the forecast being wrong, so the size of the error
# matters as much as the forecast. A 95% **prediction interval** is a range that should hold
# the actual load 95 times in 100. Where does the band in Figure 4 come from?
#
# An ARMA model has a formula for it, which assumes that the model is right and its noise
# normal. A network or a nearest-neighbour rule has no formula at all. But every method has a
# record. If it has seldom missed six in the evening by more than 500 MW lately, it will
# probably not do so tomorrow.
#
# The record must be of real forecasts. Residuals on the training data are too small, because
# the fit has already bent towards them. So we start from a backtest.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
history = History.of(reading)
history = history.recent(held_out=428 * history.spacing)
model, study_unit = named.build(chosen, load, country or None), unit
count = history.origins(model, 63 + 365)
window = min(63, count // 2)
scored = history.actual.iloc[len(history.load) - count * history.spacing :].notna()
scored = scored.to_numpy().reshape(count, history.spacing)
studied, whose = chosen, "this load"
if min(scored[:window].sum(axis=0).max(), scored[window:].any(axis=1).sum()) < 19:
    chapter.say(
        f"**The file is too short for this study.** It leaves {count} origins to test "
        f"`{chosen}` on, and we need 19 scored ones to size a "
        "95% interval and as many to check "
        "it. The rest of this section uses Victoria's load instead."
    )
    history, count, window, study_unit = History.of(victoria), 63 + 365, 63, "MW"
    studied, whose = "combination", "Victoria's load"
    model = named.build(studied, history.load, "AU-VIC")
y, spacing = history.load, history.spacing
start = y.index[-count * spacing]
chapter.say(
    f"We fit `{studied}` to {whose} before {start:%Y-%m-%d}, and then forecast one "
    f"{'day' if spacing > 1 else 'period'} ahead from "
    f"each of {count} origins. The first "
    f"{window} size the interval, and the other {count - window} will check it."
)

# %%
record = backtest(model, y, start, spacing, step=spacing, actual=history.actual)
errors = record.errors  # origins × lead times
calibration, later = errors.iloc[:window], errors.iloc[window:]

# %% [markdown]
# ### From ranks to an interval
#
# Take one lead time, and sort its $n$ absolute errors: $a_{(1)} \le \dots \le a_{(n)}$. They
# cut the line into $n + 1$ pieces. If the next error is like the others, it is as likely to
# fall in one piece as in any other, whatever their distribution. So it is no larger than
# $a_{(r)}$ with probability $r / (n + 1)$. For 95% we take
#
# $$
# r = \lceil 0.95\,(n + 1) \rceil, \qquad
# \text{interval} = \hat y_{t+h \mid t} \pm a_{(r)}.
# $$
#
# The brackets $\lceil\,\rceil$ mean rounding up, and $a_{(r)}$ is the interval's
# **half-width**. This is known as a **conformal** interval. The rank must not exceed $n$, so
# 95% takes at least 19 errors. With fewer, the package falls back on Student's $t$, and says
# so. We try it by hand on the hardest lead time.

# %%
counts = calibration.count()  # filled values leave some lead times with fewer errors
lead = calibration.abs().mean()[counts == counts.max()].idxmax()
sizes = np.sort(calibration[lead].dropna().abs())
rank = int(np.ceil(95 * (len(sizes) + 1) / 100))
half_width = sizes[rank - 1]

widths = intervals.half_widths(calibration, level=0.95)  # every lead time at once
assert half_width == widths[lead]

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig, axes = plt.subplots(1, 1 + (spacing > 1), squeeze=False)
ax, ranks = axes[0, 0], np.arange(1, len(sizes) + 1)
ax.bar(ranks, sizes, color=np.where(ranks == rank, style.RED, "#BBBBBB"))
ax.axhline(half_width, color=style.RED, linewidth=0.8)
ax.set(
    xlabel="Rank", ylabel=f"Absolute error ({study_unit})", title=f"Lead time {lead}"
)
if spacing > 1:
    ax = axes[0, 1]
    ax.plot(calibration.T, color=style.GREY, linewidth=0.4, alpha=0.6)
    ax.plot(widths.index, np.c_[widths, -widths], color=style.RED)
    ax.set(
        xlabel="Lead time (periods)",
        ylabel=f"Error ({study_unit})",
        title="All lead times",
    )
chapter.figure(
    "figure5",
    fig,
    f"Figure 5. Of {len(sizes)} sorted errors, number {rank} (red) is the interval's "
    "half-width."
    + (
        " On the right, each grey line is one origin's errors, and the red lines "
        "are the interval at each lead time."
        if spacing > 1
        else ""
    ),
    "Absolute errors as bars in rising order, with one near the top picked out.",
)

# %% [markdown]
# Each lead time gets its own width, since the next hour is easier than tomorrow evening.
#
# ### Does it hold what it promises?
#
# The share of loads that fall inside an interval is its **coverage**. On the errors that
# sized it, the coverage is right by construction and proves nothing. The argument assumed
# that the next error is like the last ones, and load has calm seasons and wild ones. Only
# later data can show whether that matters.
#
# We try two policies. One sizes the interval once and keeps it. The other sizes it afresh
# at each origin from the latest errors, as running `forecast` each day does (though that also
# refits the method).


# %%
def rolling_widths(level: float) -> pd.DataFrame:
    """The half-widths at each later origin, from the errors just before it."""
    rows = [
        intervals.half_widths(errors.iloc[i - window : i], level)
        for i in range(window, len(errors))
    ]
    return pd.DataFrame(rows, index=later.index)


def covered(widths: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """100 where a later load lies inside its interval, 0 where not, NaN if unscored."""
    room = widths - later.abs()
    return 100 * (room >= 0).astype(float).where(room.notna())


# %% tags=["hide-input"] jupyter={"source_hidden": true}
rows, lags = {}, int(np.sqrt(len(later)))
for percent in (50, 80, 95):
    once = intervals.half_widths(calibration, percent / 100)
    afresh = rolling_widths(percent / 100)
    estimate = mean_interval(covered(afresh).mean(axis=1), lags)
    rows[f"{percent}%"] = {
        "sized once (%)": covered(once).mean(axis=1).mean(),
        "sized afresh (%)": estimate.value,
        "from": max(estimate.low, 0),
        "to": min(estimate.high, 100),
        f"mean half-width ({study_unit})": afresh.mean().mean(),
    }
coverage = pd.DataFrame(rows).T.rename_axis("promised")
chapter.table(
    "coverage",
    coverage,
    f"Table 3. Coverage of the method “{studied}” on {whose}, at "
    f"{len(later)} origins whose errors did not size "
    "their own interval. “From” and “to” give a 95% "
    "confidence interval for the coverage "
    "when sized afresh, which allows for misses that come in runs.",
    {column: 1 for column in coverage.columns[: 4 + (afresh.mean().mean() > 10)]},
)
verdict = "more than promised" if estimate.low > 95 else "consistent with its promise"
verdict = "less than promised" if estimate.high < 95 else verdict
kept = coverage.loc["95%", "sized once (%)"]
chapter.say(
    "Sized afresh, the 95% interval holds "
    f"**{estimate.value:.1f}%** of the later loads, "
    f"which is {verdict}. Sized once, it holds {kept:.1f}%."
)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig, axes = plt.subplots(2, sharex=True, figsize=(7.5, 4.6))
smooth = max(len(later) // 12, 5)
axes[0].plot(
    later.abs().mean(axis=1), ".", color=style.GREY, ms=3, label="absolute error"
)
policies = {
    "sized once": (once, style.ORANGE, "--"),
    "sized afresh": (afresh, style.BLUE, "-"),
}
recent = {}
for label, (width, colour, dashes) in policies.items():
    mean_width = (pd.DataFrame(0.0, later.index, later.columns) + width).mean(axis=1)
    axes[0].plot(mean_width, dashes, color=colour, label=f"half-width, {label}")
    recent[label] = covered(width).mean(axis=1).dropna().rolling(smooth).mean()
    axes[1].plot(recent[label], dashes, color=colour)
axes[1].axhline(95, color="black", linewidth=0.8)
axes[0].set(ylabel=f"Size ({study_unit})")
axes[0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3)
axes[1].set(ylabel="Coverage (%)")
chapter.figure(
    "figure6",
    fig,
    "Figure 6. The 95% intervals through time. Above, "
    "errors and half-widths as means over "
    f"the lead times. Below, the coverage over the last {smooth} origins.",
    "The interval sized afresh widens after large errors and narrows after small ones; "
    "coverage moves around the 95% line.",
)
worst = (
    f"In its worst {smooth} origins in a row on {whose}, the 95% interval holds "
    f"{recent['sized afresh'].min():.0f}% if sized afresh from the latest errors, and "
    f"{recent['sized once'].min():.0f}% if sized only once."
)
chapter.say(worst)

# %% [markdown]
# The promise is about the long run, and it has limits.
#
# - **The interval learns late.** It widens after the first heat wave, not before it. It knows
#   nothing of tomorrow's weather, and is no wider on a holiday.
# - **It is for one period at a time.** The chance that a whole day stays inside is lower.
# - **Long horizons are less sure.** Forecasts from neighbouring origins then overlap and err
#   together, so the record holds fewer independent errors than it seems to.
#
# ## Summary

# %% tags=["hide-input"] jupyter={"source_hidden": true}
table = comparison.ranking
naive = table[table.index.str.endswith("naive")]
scores = (
    comparison.to_frame()["MAPE (%)" if measure == "MAPE" else "MAE"] + percent_sign
)
elsewhere = "" if whose == "this load" else f" on {whose}"
against = ""
if len(naive) and naive.index[0] != comparison.best:
    against = f", against {scores[naive.index[0]]} for `{naive.index[0]}`"
chapter.close(
    f"On {'your file' if load_file else 'an untidy export of Victoria’s load'}, "
    f"`{comparison.best}` forecasts the next {'day' if intraday else 'period'} best: "
    f"its mean error is {scores.iloc[0]}{against}. "
    f"The 95% prediction intervals of `{studied}`{elsewhere} hold "
    f"{estimate.value:.1f}% of later loads.\n\n"
    f"- The file gives {len(load):,} values, of which "
    f"{len(filled):,} were filled and are "
    "never scored.\n"
    f"- {comparison_page.headline(comparison)}\n"
    f"- {worst}"
)

# %% [markdown]
# ## Exercises
#
# **1. A file with two readings.** Write the hours of 1 to 12 March 2013 to a file, with dates
# like `01/03/2013`. Are they twelve days of March, or the third of each month? See what the
# reader makes of them. Then try the first of these days alone.

# %% tags=["solution"] jupyter={"source_hidden": true}
small = Path(scratch.name) / "march.csv"
for last in ("2013-03-12", "2013-03-01"):
    victoria["2013-03-01":last].to_csv(small, date_format="%d/%m/%Y %H:%M")
    try:
        answer = " ".join(datasets.read(small).notes)
    except ReplicationError as error:
        answer = str(error)
    bullets([f"Up to {last}: {answer}"])
chapter.say(
    "Twelve days make a regular grid in only one of the "
    "two orders. One day makes it in "
    "both, so only you can tell."
)

# %% [markdown]
# **2. A whole day inside.** What share of the later origins have *every* lead time inside the
# 95% interval? What would it be if the lead times missed independently?

# %% tags=["solution"] jupyter={"source_hidden": true}
inside = covered(rolling_widths(0.95)).dropna(how="all")
independent = 100 * (inside.mean() / 100).prod()
chapter.say(
    f"Every lead time is inside at {inside.min(axis=1).mean():.0f}% of the origins. "
    f"Independent misses would give {independent:.0f}%. "
    + (
        "The more that misses gather on the same days, the further the first figure "
        "lies above the second."
        if spacing > 1
        else "This load is forecast one period ahead, so the two are the same."
    )
)

# %% [markdown]
# **3. The normal shortcut.** Many tools use the forecast ± 1.96 times the RMSE, and ± 0.67
# times for 50%. Measure the coverage of both, with the RMSE of the latest errors.

# %% tags=["solution"] jupyter={"source_hidden": true}
rmse = (errors**2).rolling(window, min_periods=3).mean().shift().iloc[window:] ** 0.5
half, most = (covered(z * rmse).mean(axis=1).mean() for z in (0.674, 1.96))
chapter.say(
    f"The normal 50% interval holds {half:.1f}% and the "
    f"95% one {most:.1f}%. Ranks gave "
    f"{coverage.iloc[0, 1]:.1f}% and "
    f"{coverage.iloc[2, 1]:.1f}%. Where a few large errors "
    "inflate the RMSE, the normal interval is too wide in "
    "the middle, and may still be too "
    "narrow in the tails."
)

# %% [markdown]
# **4. Better than the best?** Average the forecasts of the two best methods in Table 1, and
# test the average against the best. Why is this test kinder to the best than it should be?

# %% tags=["solution"] jupyter={"source_hidden": true}
pair = list(comparison.backtests.values())[:2]
own = pair[0].mae(by="origin")
if len(pair) < 2 or own.count() < 7:
    chapter.say("This run has too few methods, or too short a test, to tell.")
else:
    averaged = ((pair[0].errors + pair[1].errors) / 2).abs().mean(axis=1)
    change = diebold_mariano(averaged, own)
    outcome = "worse" if change.low > 0 else "no clear change"
    outcome = "better" if change.high < 0 else outcome
    chapter.say(
        f"Averaging changes the MAE, in {unit}, by {change:+.2f}: {outcome}. The best "
        "method was chosen for its low error on these same days, so part of its lead "
        "may be luck that new days would not repeat."
    )
