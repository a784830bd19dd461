# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["findings"]
# # Ringwood, Bofelli and Murray (2001): do networks help on every time scale?
#
# A utility forecasts hours to schedule its generators, weeks to plan maintenance, and
# years to decide what to build. Does a neural network beat a linear model at all three?
#
# **The paper** ([Ringwood, Bofelli and Murray, 2001](../book/bibliography.md)) says
# that it generally does, provided that a linear model chooses its inputs. A network
# that is simply fed the last 52 weeks does worst of all. It also advises against
# forecasting homes, industry and commerce apart.
#
# **We find** little of that lead on public data. A year ahead in Britain, a linear
# model misses the week's demand by 196<!--ours["SARI"]--> GWh (about
# 4%<!--100 * ours["SARI"] / filled[main][-364:].mean()-->). The network that won in the
# paper misses by 254<!--ours["Type B network"]-->, and none of its four does better than
# 212<!--ours.filter(like="network").min()-->. In Ireland the paper's worst network comes
# first of the
# four<!--assert maes["Ireland"].filter(like="network").idxmin() == "Classical network"-->,
# though it too trails that linear model. All of this is for one starting date in the
# year, and the date matters.
#
# A day ahead, we match the paper's accuracy, but the network deserves no credit for it.
# In summer, which the paper tests, it misses by 1.78%<!--mape[summer]["Network"]-->, and
# copying the same day last year misses by 1.76%<!--mape[summer]["Standard day"]-->. In
# winter it improves on the copy, but less than a regression does.
#
# The paper's 23 yearly totals are too few to rank methods. Its case against forecasting
# by sector adds up errors that could cancel. With its own networks on our data the
# sectors come out ahead, though that could be chance.

# %% tags=["parameters", "hide-input"]
data = "auto"  # "bundled", "sources", or "auto": source data where it is present
quick = False  # True cuts the experiments short, for class use
results = ""  # a folder to save tables and figures in
load_file = ""  # a load file of your own
load_options: dict = {}  # how to read it, such as {"column": "ND"}

# %% tags=["hide-input"] jupyter={"source_hidden": true}
from collections.abc import Callable, Iterable

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.dates import AutoDateLocator
from scipy.optimize import least_squares, minimize
from sklearn.base import clone
from statsmodels.tsa.stattools import acf, pacf

from replication import ReplicationError, backtest, datasets, methods, series
from replication.evaluation.backtesting import Backtest
from replication.evaluation.significance import Estimate, diebold_mariano, mean_interval
from replication.numerics import momentum
from replication.numerics.cross_correlation import cross_correlations
from replication.numerics.network import Network
from replication.report import figures, style
from replication.report.chapter import Chapter

chapter = Chapter("ringwood2001", data, quick, results, load_file, load_options)
chapter.open(
    bundled="Victoria's hours and Australia's quarters and years, as stand-ins",
    sources="Britain's weeks and Ireland's hours, weeks and years",
)

# %% [markdown]
# ## The data
#
# The paper's records belong to Ireland's Electricity Supply Board, and we do not have
# them. So its numbers cannot be reproduced, but its claims can be tried on
# public data. We worked from its text, and our figures follow its captions.
#
# | scale | the lesson uses | the replication uses |
# | --- | --- | --- |
# | hours | Victoria, 2012–14 | Ireland, 2017–19, with Dublin Airport's weather |
# | weeks | Australia's quarters, 1980–2009 | Great Britain, 2005–19; Ireland, 2014–23, as a check |
# | years | Australia, 1982–2004 | Ireland by sector, 1990–2017; the paper has 1972–94 |
#
# Britain leads the weekly study because its record is long enough to train a network
# and still leave seven years to test it on. **The weekly models use no temperature at
# all**, for Britain or for Ireland. That follows the paper, which leaves the weather
# to the seasonal pattern.

# %%
quarters = datasets.load("australia")["1980":"2009"]
victoria = datasets.table("victoria")[["load", "temperature"]].resample("h").mean()
australia = datasets.table("australia-economy").loc["1982":"2009"]
australia["gdp"] = (1 + australia["growth"] / 100).cumprod()
australia["total"] = quarters.resample("YS").sum()

# %% [markdown]
# The next cell chooses the replication's data. A file of your own supplies the hours if
# it has 140 days of them (under 483, last week stands in for last year), and the weeks
# if it has 330 weeks. The rest stays Australian.

# %%
weekly, years_back = {"Australia": quarters}, {"Australia": [3, 2, 1]}
hours, test_weeks, country = victoria, 2, "Australia"
starts = {"Victoria, summer": "2014-01-06", "Victoria, winter": "2014-06-02"}
years, sectors, drivers = australia, [], {"total": ["gdp", "cpi", "population"]}
seeds, shorter = range(2), 4  # networks train for 1 / shorter of the paper's epochs
if chapter.tier == "sources":
    names = {"Britain": "britain-weekly", "Ireland": "ireland-weekly"}
    weekly = {place: datasets.table(name)["load"] for place, name in names.items()}
    years_back = {"Britain": [7, 6, 5, 4, 3, 2, 1], "Ireland": [5, 2, 1]}
    hours, test_weeks = datasets.table("ireland").loc["2017":"2019"], 13
    starts = {"Ireland, summer": "2019-06-01", "Ireland, winter": "2018-12-01"}
    years, country = datasets.table("ireland-yearly"), "Ireland"
    sectors, seeds, shorter = ["industrial", "domestic", "commercial"], range(3), 1
    years["total"] = years[sectors].sum(axis=1)
    years["price"] = years.filter(like="_price").mean(axis=1)
    prices = {"industrial": "industrial_price", "domestic": "domestic_price"}
    drivers = {
        sector: ["gdp", "pay", prices.get(sector, "price"), "population", "degree_days"]
        for sector in ["total", *sectors]
    }
elif chapter.tier == "own":
    try:
        own = chapter.own_load("1h", days=140)
        hours, test_weeks = own.to_frame(), 6
        starts = {"your file": own.index[-168 * test_weeks]}
    except ReplicationError as refusal:
        print(f"The hours stay Victoria's. {refusal}")
        own = chapter.own_load("1D", days=332 * 7)
    days = own.resample("D").mean().resample("W-MON", closed="left", label="left")
    own = (days.mean() * 168 / 1000)[days.count() == 7].asfreq("W-MON")
    if own.count() < 330:
        print(f"The file has {own.count()} whole weeks, so Australia's quarters stay.")
    else:
        weekly = {"your file": own}
        years_back = {"your file": range(min(7, (len(own) - 226) // 52), 0, -1)}
if chapter.quick:
    seeds, shorter, test_weeks = range(2), 20, 2
main, hourly = next(iter(weekly)), series.fill_gaps(hours["load"])

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig, axes = plt.subplots(1, 3, figsize=(7.5, 2.6))
region = next(iter(starts)).partition(",")[0]
figures.lines(hourly.iloc[-24 * 42 : -24 * 35], "Load (MW)", ax=axes[0], title=region)
figures.lines(weekly[main], "Energy (GWh)", ax=axes[1], title=main)
figures.lines(years["total"], "Energy (GWh)", ax=axes[2], title=country)
for ax in axes:
    ax.xaxis.set_major_locator(AutoDateLocator(minticks=2, maxticks=5))
chapter.figure(
    "figure1",
    fig,
    "Figure 1. Electricity demand on the short, medium and long time scales.",
    "Hourly load with a daily cycle, energy with a yearly cycle, and yearly totals.",
)

# %% [markdown]
# Each step up averages a cycle away. Hours have a daily shape, weeks have only the
# seasons and a trend, and years have only the trend. (Britain's falls, where the
# paper's rose, partly because this series is net of small wind and solar generators.)
# Weeks and years are totals of energy, in gigawatt-hours (GWh). Each scale needs its own
# models. We derive them all first, and then put the paper's claims to the test.
#
# ## Two linear models of trend and season
#
# The paper's weekly task is to forecast a whole year from one origin, with a season of
# $s = 52$ periods (its $L$). We learn on quarters, where $s = 4$ and every matrix fits
# on the page. The last year is put aside.

# %%
train, s = quarters.iloc[:-4], 4
y, n = train.to_numpy(), len(train)

# %% [markdown]
# ### Box and Jenkins: remove them
#
# [Differencing](primer.py#stationarity-and-differencing) at lag 1 removes the trend,
# and at lag $s$ the season. What remains, $z_t$, is explained by its last $p$ values
# and by the same periods of the last $P$ years. This is the **SARI** model, for
# *seasonal autoregressive integrated*:
#
# $$
# (1 - \phi_1 B - \dots - \phi_p B^p)(1 - \Phi_1 B^s - \dots - \Phi_P B^{Ps})\,z_t
# = \varepsilon_t .
# $$
#
# The paper reads $p$ and $P$ from the [partial
# autocorrelations](primer.py#autocorrelation), which stop where an autoregression
# stops. We make that a rule: count the lags 1, 2, 3, … until one is too small to tell
# from chance, and likewise the lags $s$, $2s$, $3s$.


# %%
def read_orders(x: np.ndarray, s: int, partial: bool = True) -> tuple[int, int]:
    lags = s * min(3, len(x) // (2 * s))
    rho = pacf(x, lags, method="ldb") if partial else acf(x, nlags=lags)
    clear = np.abs(rho) > 1.96 / np.sqrt(len(x))
    p, P = (int(np.cumprod(run).sum()) for run in (clear[1:s][:12], clear[s::s]))
    return max(p, 1), P


z = series.difference(y, (1, s))[s + 1 :]
p, P = read_orders(z, s)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig, axes = plt.subplots(1, 2, figsize=(7.5, 2.4))
figures.lines(pd.Series(z, train.index[s + 1 :]), "GWh", ax=axes[0])
axes[0].xaxis.set_major_locator(AutoDateLocator(minticks=2, maxticks=5))
figures.correlogram(z, 16, "quarters", True, axes[1]).set_xticks(range(0, 17, 4))
chapter.figure(
    "differenced",
    fig,
    "Figure A1. Australia's quarters, differenced twice, and their PACF.",
    "A series scattered about zero. Its PACF leaves the band at lags 1, 4, 5 and 8.",
    lesson=True,
)

# %% [markdown]
# Lag 1 leaves the grey band and lag 2 does not, so $p = 1$<!--p-->. Lags 4 and 8 leave
# it and lag 12 does not, so $P = 2$<!--P-->. We fit the coefficients by least
# squares. `np.convolve` multiplies two polynomials, given their coefficients, and it
# also applies one to a series. To forecast, we multiply in the differences too, set
# future shocks to zero and solve for one period after another.


# %%
def ar_polynomial(guess: np.ndarray) -> np.ndarray:
    seasonal = np.zeros(P * s + 1)
    seasonal[::s] = np.r_[1, -guess[p:]]
    return np.convolve(np.r_[1, -guess[:p]], seasonal)


best = least_squares(lambda g: np.convolve(z, ar_polynomial(g), "valid"), [0] * (p + P))
whole = np.convolve(ar_polynomial(best.x), series.difference_polynomial((1, s)))
path = list(y)
for _ in range(s):
    path.append(-whole[1:] @ path[::-1][: len(whole) - 1])


def sari(p: int, P: int, s: int) -> methods.SeasonalARMA:
    factors = [range(1, p + 1), range(s, P * s + 1, s)]
    return methods.SeasonalARMA(ar=[*map(tuple, factors)], differences=(1, s))


np.testing.assert_allclose(path[n:], sari(p, P, s).fit(train).forecast(train, s), 1e-4)

# %% [markdown]
# ### The structural model: keep them
#
# A **structural model** gives the trend and the season a life of their own. The load
# is a level $\mu_t$, plus a seasonal effect $\gamma_t$, plus noise of variance
# $\sigma^2$:
#
# $$
# \begin{aligned}
# y_t &= \mu_t + \gamma_t + \varepsilon_t, \\
# \mu_t &= \mu_{t-1} + \nu_{t-1}, \qquad \nu_t = \nu_{t-1} + \eta_t, \\
# \gamma_t &= -(\gamma_{t-1} + \dots + \gamma_{t-s+1}) + \zeta_t .
# \end{aligned}
# $$
#
# The level climbs by a slope $\nu_t$, which random shocks $\eta_t$ push about. The last
# line says that a year of seasonal effects sums to zero, but for a shock $\zeta_t$
# that lets the pattern drift. Stack the level, the slope and the latest three effects
# in a vector, the **state**. A matrix $T$ then moves the state on by a period, and a
# vector $\mathbf c$ reads the load from it.

# %%
T = np.array(
    [
        [1, 1, 0, 0, 0],  # the level gains the slope
        [0, 1, 0, 0, 0],  # the slope stays
        [0, 0, -1, -1, -1],  # the new seasonal effect cancels the last three
        [0, 0, 1, 0, 0],  # and the others grow a quarter older
        [0, 0, 0, 1, 0],
    ]
)
c = np.array([1, 0, 1, 0, 0])

# %% [markdown]
# ### The Kalman filter
#
# We never see the state. The **Kalman filter** keeps a best guess $\mathbf a$ of it,
# and a matrix $V$ of the variances and covariances of that guess's errors. It needs
# only one fact from regression, whose slope is a covariance over a variance: when you
# learn something new, move your guess by *covariance over variance* times the surprise.
# Below, $\top$ swaps rows and columns, so $\mathbf c^\top \mathbf a$ is the load that
# we expect.
#
# *Correct.* A load arrives, and the surprise is $e = y_t - \mathbf c^\top \mathbf a$.
# It is the error in the state, read through $\mathbf c$, plus noise. So its variance is
# $F = \mathbf c^\top V \mathbf c + \sigma^2$, and its covariance with the state is
# $V \mathbf c$. Their ratio is the **gain** $\mathbf k$. As in any regression, the part
# that is explained leaves the variance:
#
# $$
# \mathbf k = V \mathbf c / F, \qquad
# \mathbf a \leftarrow \mathbf a + \mathbf k e, \qquad
# V \leftarrow V - F\, \mathbf k \mathbf k^\top .
# $$
#
# *Predict.* A period passes, and shocks with covariance matrix $Q$ arrive:
# $\mathbf a \leftarrow T \mathbf a$ and $V \leftarrow T V T^\top + Q$. A forecast is
# this step repeated, with no loads to correct it.


# %%
def kalman(slope: float, season: float, noise: float) -> list[np.ndarray]:
    """For each period: the corrected a and V, the surprise and its variance."""
    Q = np.diag([0, slope, season, 0, 0])
    a, V = np.r_[y[0], 0, 0, 0, 0], 1e11 * np.eye(5)  # at first we know nothing
    steps = []
    for load in y:
        e, F = load - c @ a, c @ V @ c + noise
        k = V @ c / F
        a, V = a + k * e, V - F * np.outer(k, k)
        steps.append((a, V, e, F))
        a, V = T @ a, T @ V @ T.T + Q
    return [np.array(column) for column in zip(*steps, strict=True)]


# %% [markdown]
# The three variances decide whether a surprise is put down to the trend, to the season
# or to noise, and the filter itself can judge them. If the model is right, its
# surprises are independent and normal, so minus twice the log-likelihood is
# $\sum_t (\log F_t + e_t^2 / F_t)$ plus a constant. We minimise that, leaving out the
# first five quarters, which are spent learning the five numbers of the state.


# %%
def deviance(logs: np.ndarray) -> float:
    *_, e, F = kalman(*np.exp(logs))
    return np.sum((np.log(F) + e**2 / F)[5:])


variances = np.exp(minimize(deviance, np.log([1e4] * 3), method="Nelder-Mead").x)
filtered, V, *_ = kalman(*variances)
ahead = [c @ np.linalg.matrix_power(T, h) @ filtered[-1] for h in range(1, s + 1)]

structural = methods.Structural(level_noise=False).fit(train)
np.testing.assert_allclose(variances, structural.variances_.iloc[1:], rtol=0.01)
np.testing.assert_allclose(ahead, structural.forecast(train, s), rtol=1e-4)


# %% tags=["hide-input"] jupyter={"source_hidden": true}
def draw_trend(power: int) -> plt.Axes:
    states = kalman(variances[0] * 10.0**power, *variances[1:])[0]
    ax = figures.lines(train["1998":], "Energy (GWh)")
    future = pd.date_range(train.index[-1], periods=9, freq="QS")
    onward = states[-1, 0] + states[-1, 1] * np.arange(9)
    ax.plot(train.index[-44:], states[-44:, 0], color=style.GREEN, label="Level")
    ax.plot(future, onward, label="Its forecast", **style.line("structural"))
    ax.set(ylim=(44_000, 68_000), title=f"Slope variance × $10^{{{power}}}$")
    ax.legend(loc="upper left")
    return ax


chapter.sliders(
    "slope",
    draw_trend,
    "Figure A2. The filter's level and its forecast, when the fitted variance of the "
    "slope's shocks is multiplied by a power of ten.",
    "A small variance gives a stiff trend, and a large one a trend that chases the load.",
    power=(0, -4, 4, 1),
)

# %% [markdown]
# Move the slider. On the left the filter believes in a straight line, and is slow to
# notice that growth has changed. On the right it takes every wobble for a new slope,
# and carries the last one into the future. The level then fits the past closely, and
# the forecast is wild. Remember this: it decides the structural model's fate below.
#
# ### The smoother
#
# The filter's guess for period $t$ uses the loads up to $t$. The **smoother** adds
# hindsight, by the same regression run backwards. Suppose that we were told the next
# state. The filter expected $T \mathbf a_t$, with variance $T V_t T^\top + Q$, and the
# covariance of the two states is $V_t T^\top$. So we would revise $\mathbf a_t$ by
# covariance over variance times the surprise. Later loads bear on period $t$ only
# through that next state, so we may put in our best guess of it,
# $\tilde{\mathbf a}_{t+1}$:
#
# $$
# \tilde{\mathbf a}_t = \mathbf a_t
# + V_t T^\top (T V_t T^\top + Q)^{-1} (\tilde{\mathbf a}_{t+1} - T \mathbf a_t).
# $$
#
# At the last period there is no hindsight to add, so that is where we start.

# %%
Q, smoothed = np.diag([0, *variances[:2], 0, 0]), filtered.copy()
for t in reversed(range(n - 1)):
    surprise = smoothed[t + 1] - T @ filtered[t]
    smoothed[t] += V[t] @ T.T @ np.linalg.solve(T @ V[t] @ T.T + Q, surprise)

residuals = y - smoothed @ c
np.testing.assert_allclose(residuals, structural.components(train).residual, atol=1)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig, axes = plt.subplots(1, 3, figsize=(7.5, 2.6), width_ratios=[3, 2, 2])
levels = {"Filtered": filtered[:, 0], "Smoothed": smoothed[:, 0]}
levels = pd.DataFrame(levels, train.index)[:"1986"]
figures.lines(levels, "GWh", ax=axes[0], title="Level, in the first years")
for ax, part, title in zip(
    axes[1:], (smoothed[:, 2], residuals), ("Season", "Residual"), strict=True
):
    figures.lines(pd.Series(part, train.index), "", ax=ax, title=title)
for ax in axes:
    ax.xaxis.set_major_locator(AutoDateLocator(minticks=2, maxticks=4))
chapter.figure(
    "components",
    fig,
    "Figure A3. The structural model's parts.",
    "The filtered level wobbles about the smoothed one. The residual is small noise.",
    lesson=True,
)

# %% [markdown]
# At first the filter mistakes the season for a trend, and the smoother knows better.
# That matters because the paper trains a network on what the model leaves over, the
# residual on the right, and the filter's early blunders would spoil it.
#
# ## From a linear model to a network
#
# A [feed-forward network](taylor2006.py) can bend where a linear model cannot, but it
# does not know which lags matter. The paper compares four ways to tell it.
#
# | network | it sees | at which lags |
# | --- | --- | --- |
# | classical | the load | all of the last year |
# | type A | the load | those of the SARI model with its differences multiplied in |
# | type B | the differenced load $z_t$ | those of the SARI model |
# | structural | the smoothed residuals | as type B, with orders of their own |
#
# The first two must learn the trend and season. The last two have them added back
# afterwards. A "3-5-1" network has two hidden layers, of 3 and 5 units, and one output.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
for number, labels, title in [
    (2, ["t-1", "t-2", "t-3", "", "t-s"], "the classical inputs"),
    (3, ["t-1", "", "t-p-1", "t-s", "", "t-s-p-1", ""], "the inputs of type A"),
]:
    ax = plt.subplots(figsize=(6, 0.4 + 0.27 * len(labels)))[1]
    names = [f"$y_{{{label}}}$" if label else r"$\vdots$" for label in labels]
    chapter.figure(
        f"figure{number}",
        figures.network_diagram(names, (3, 5), r"$\hat y_t$", ax),
        f"Figure {number}. A 3-5-1 network with {title}.",
        "Lagged loads feed a layer of three units, then one of five, then one output.",
        lesson=True,
    )

# %% [markdown]
# Type A skips most of the year and reaches further back: it takes a short run of lags
# from each year. Type B's runs are one shorter, and it has one fewer of them.
#
# ### Train for one step, choose for many
#
# A network is trained to look one period ahead, from true inputs. In use it looks a
# year ahead and feeds on its own output, so a small bias is repeated again and again.
# The paper's remedy is to hold out a validation stretch, forecast *all* of it after
# each step of training (an **epoch**), and keep the weights that do this best.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
ax = figures.lines(quarters, "Energy (GWh)", ax=plt.subplots(figsize=(7.5, 2.2))[1])
for first, last, name, colour in [
    (0, n - s, "Training", style.SKY),
    (n - s, n, "Validation", style.ORANGE),
    (n, -1, "Test", style.GREEN),
]:
    span = quarters.index[[first, last]]
    ax.axvspan(*span, color=colour, alpha=0.25, lw=0, label=name)
ax.legend(loc="upper left", ncols=3)
chapter.figure(
    "figure4",
    ax,
    "Figure 4. The three parts of the series.",
    "The series shaded in three parts: training, then validation, then test.",
    lesson=True,
)

# %% [markdown]
# The paper gives no lengths, so we take a year to validate and a year to test. We
# build type B. Its table has a row for each period and a column for each lag of $z_t$,
# and is scaled so that the training rows span $[-1, 1]$.


# %%
def type_b_table(load: pd.Series, p: int, P: int, s: int) -> tuple:
    """Targets in column 0, then inputs. The last two years are held out."""
    lags = np.unique(np.add.outer(s * np.arange(P + 1), np.arange(p + 1)))[1:]
    z = series.difference(load, (1, s))[s + 1 :]
    table = z[np.arange(lags[-1], len(z))[:, None] - np.r_[0, lags]]
    low, high = table[: -2 * s].min(), table[: -2 * s].max()
    centre, spread = (high + low) / 2, (high - low) / 2
    return (table - centre) / spread, lags, centre, spread


table, lags, centre, spread = type_b_table(quarters, p, P, s)
net = Network(len(lags), (3, 5), "sigmoid")  # cuts a flat vector into three matrices

# %% [markdown]
# Each hidden unit passes a weighted sum through a sigmoid, whose slope is its output
# $h$ times $1 - h$. Back-propagation gives the gradient as in Taylor's chapter, with
# one more layer to pass. The last row of each matrix holds the constants. To forecast a
# year, we predict $z_t$, undo the scaling and the differences, and append the result as
# if it had happened.


# %%
def forward(w: np.ndarray, X: np.ndarray) -> list[np.ndarray]:
    W1, W2, W3 = net.layers(w)
    h1 = 1 / (1 + np.exp(-X @ W1[:-1] - W1[-1]))
    h2 = 1 / (1 + np.exp(-h1 @ W2[:-1] - W2[-1]))
    return [X, h1, h2, h2 @ W3[:-1] + W3[-1]]


def loss_and_gradient(w: np.ndarray) -> tuple[float, np.ndarray]:
    *signals, output = forward(w, table[: -2 * s, 1:])
    error = output - table[: -2 * s, :1]
    delta, parts = 2 * error / len(error), []
    for W, h in zip(net.layers(w)[::-1], signals[::-1], strict=True):
        parts.append(np.vstack([h.T @ delta, delta.sum(axis=0)]).ravel())
        delta = delta @ W[:-1].T * h * (1 - h)
    return np.mean(error**2), np.concatenate(parts[::-1])


def iterated(w: np.ndarray, history: np.ndarray) -> np.ndarray:
    for _ in range(s):
        past = series.difference(history, (1, s))[-lags]
        change = centre + spread * forward(w, (past - centre) / spread)[-1][0]
        history = np.r_[history, change + history[-1] + history[-s] - history[-s - 1]]
    return history[-s:]


# %% [markdown]
# Each epoch steps downhill, with two refinements. **Momentum** keeps nine tenths of
# the last step, which smooths a zigzag down a narrow valley. The **adaptive rate**
# grows while the error falls, and is cut when a step has to be undone. The constants
# are ours. We also round each step, because the descent is chaotic: two processors
# that differ in the sixteenth digit would end with different networks.
#
# The authors tried the Levenberg–Marquardt method too, which [Rana's
# chapter](rana2014.py) derives. It needs far fewer steps, but they found it so
# sensitive to its starting weights that the extra runs cost more than it saved. We
# follow their choice, and do not test that remark.

# %%
w = net.initial(np.random.default_rng(0))  # the seed fixes the starting weights
loss, gradient = loss_and_gradient(w)
rate, step, visited = 0.01, np.zeros(net.size), [w]
for _ in range(200):
    step = np.round(0.9 * step - 0.1 * rate * gradient, 7)
    new_loss, new_gradient = loss_and_gradient(w + step)
    if new_loss > 1.04 * loss:
        rate, step = 0.7 * rate, 0 * step
    else:
        rate *= 1.05 if new_loss < loss else 1
        w, loss, gradient = w + step, new_loss, new_gradient
        visited.append(w)

kept = min(visited, key=lambda w: np.abs(y[-s:] - iterated(w, y[:-s])).mean())
packaged = methods.MultiStepNetwork("B", p, P, epochs=200).fit(train)
np.testing.assert_allclose(iterated(kept, y), packaged.forecast(train, s), rtol=1e-5)

# %% [markdown]
# The other three networks differ only in what they are fed. The structural one
# iterates on the residuals, and its output is added to the Kalman forecast.

# %%
hybrid = methods.MultiStepNetwork(structural, p=1, P=1, epochs=200).fit(train)
path = residuals
for _ in range(s):
    path = np.r_[path, hybrid.network_.predict(path[None, [-1, -s, -s - 1]])]
np.testing.assert_allclose(ahead + path[n:], hybrid.forecast(train, s), rtol=1e-4)

# %% [markdown]
# ## A day as a correction to a standard day
#
# The utility's operators did not forecast a day from nothing. They took a similar day
# from the records, the **standard day**, and adjusted it. The paper takes the same
# weekday last year, 364 days back, and has a network learn the adjustment. Let $z_t$
# now be the load less that of the standard day, and $x_t$ the same difference in
# temperature. With $p = 4$ and $P = 1$, the model is
#
# $$
# z_t = f(z_{t-1}, \dots, z_{t-4},\; z_{t-24}, \dots, z_{t-28},\; x_t) + \varepsilon_t .
# $$
#
# The paper calls it BJ(4, 1), after Box and Jenkins; BJ(4, 0) drops the lags from 24
# on. Each weekday has its own $f$, which learns from the last ten such days: 240 rows.
# We build it with a linear $f$ for one Monday in Victoria, forecast 24 hours from
# midnight, and add the standard day back. The network takes the place of `beta`.

# %%
known = victoria.assign(load=series.fill_gaps(victoria["load"]))
gap, warmer = known.diff(24 * 364).to_numpy(copy=True).T
now = known.index.get_loc("2014-06-02 00:00")


def row(t: int) -> np.ndarray:
    return np.r_[gap[t - np.r_[1:5, 24:29]], warmer[t], 1]


rows = [now - 168 * week + hour for week in range(1, 11) for hour in range(24)]
beta = np.linalg.lstsq([row(t) for t in rows], gap[rows])[0]
for t in range(now, now + 24):
    gap[t] = row(t) @ beta  # forecasts replace the future as they are made
by_hand = known["load"].to_numpy()[now - 24 * 364 :][:24] + gap[now : now + 24]

history, X = known["load"].iloc[:now], known[["temperature"]]
packaged = methods.StandardDay(hidden=()).fit(history, X)
np.testing.assert_allclose(by_hand, packaged.forecast(history, 24, X), rtol=1e-6)

# %% [markdown]
# ## A year as a response to the economy
#
# A rise in GDP may lift demand at once, or later, or a little at a time. A **transfer
# function** says how. With $z_t$ and $x_t$ the yearly changes in the load and in an
# input, the simplest one that lingers is
#
# $$
# z_t = \beta_0 + v_t + u_t, \qquad v_t = \delta\, v_{t-1} + \omega\, x_{t-b},
# \qquad u_t = \phi\, u_{t-1} + \varepsilon_t .
# $$
#
# The effect $v_t$ starts after a delay of $b$ years and fades by a factor $\delta$ each
# year. The noise $u_t$ has an autoregression of its own. In general $v_t$ depends on
# $r$ of its own past values and on $s$ further lags of the input (this $s$ is no
# season), and the effects of several inputs add.
#
# The orders $(b, r, s)$ are read from the **cross-correlations** of $z_t$ with past
# $x_t$. The first that stands clear of chance gives $b$, the run of such lags gives
# $s$, and a steady decay gives $r = 1$. An input with none is dropped. An
# autocorrelated input would smear one effect over many lags, so both series first pass
# through the AR(1) filter that turns the input into white noise.

# %%
past = australia.iloc[:19]
changes = australia[["gdp", "total"]].iloc[:23].diff().iloc[1:]
drift, size = changes.iloc[:18].mean(), changes.iloc[:18].std()
x, z = ((changes - drift) / size).to_numpy().T  # the last four years are the test

phi = x[1:18] @ x[:17] / (x[:18] @ x[:18])
a, b = (v[1:18] - phi * v[:17] for v in (x, z))
a, b = ((v - v.mean()) / v.std() for v in (a, b))
cross = [a[: 17 - k] @ b[k:] / 17 for k in range(4)]
np.testing.assert_allclose(cross, cross_correlations(x[:18], z[:18], 3))

# %% [markdown]
# The largest of these is 0.32<!--max(cross)-->, at lag 0, and chance alone reaches
# 0.49<!--2 / 17**0.5--> with so few years. The rule would drop GDP, a first sign of how
# little such a sample can say. We keep it, with $(b, r, s) = (0, 1, 0)$, to see the
# estimation. Least squares finds the four coefficients. The forecast then runs the
# response on over the known inputs, lets the last noise fade, and adds up the changes.


# %%
def response(guess: np.ndarray) -> np.ndarray:
    constant, omega, delta, _ = guess  # tanh(delta) is below 1, so effects fade
    effect = [0.0]
    for change in x:
        effect.append(np.tanh(delta) * effect[-1] + omega * change)
    return constant + np.array(effect[1:])


def shocks(guess: np.ndarray) -> np.ndarray:
    u = (z - response(guess))[:18]
    return u[1:] - guess[3] * u[:-1]


guess = least_squares(shocks, np.zeros(4)).x
noise = (z - response(guess))[17] * guess[3] ** np.arange(1, 5)
growth = drift["total"] + size["total"] * (response(guess)[18:] + noise)
by_hand = past["total"].iloc[-1] + growth.cumsum()

X = australia[["gdp"]]
packaged = methods.TransferFunction({"gdp": (0, 1, 0)}, (1,)).fit(past["total"], X)
np.testing.assert_allclose(by_hand, packaged.forecast(past["total"], 4, X), rtol=1e-3)

# %% [markdown]
# ## Weeks: the replication
#
# The paper seems to test on a single year. We [roll the
# origin](primer.py#rolling-origin-evaluation) through the last seven years of Britain's
# record, which run from October to October, and refit every model each time. Ireland's
# test years are 2019, 2022 and 2023, which leaves out the pandemic.
#
# First come the orders, read from the data before the first test year. As in the
# paper, those of the structural network come from the residuals' autocorrelations.

# %%
season = series.periods_of(weekly[main].index)[0]
filled = {place: series.fill_gaps(load) for place, load in weekly.items()}
cuts = {k: len(filled[k]) - season * np.array(back) for k, back in years_back.items()}
trend_model, orders = methods.Structural(level_noise=False), {}
for place, load in filled.items():
    load = load.iloc[: cuts[place][0]]
    left = clone(trend_model).fit(load).components(load)["residual"]
    differenced = series.difference(load, (1, season))[season + 1 :]
    orders[place] = read_orders(differenced, season), read_orders(left, season, False)

# %% [markdown]
# Britain's differenced load gives $p = 3$<!--orders[main][0][0]--> and
# $P = 1$<!--orders[main][0][1]-->, where the paper found 6 and 2. Ireland's gives
# $p = 4$<!--orders["Ireland"][0][0]--> and $P = 0$<!--orders["Ireland"][0][1]-->. The
# residuals of both show only the last
# week<!--assert all(o[1] == (1, 0) for o in orders.values())-->, where the paper found
# $p = P = 3$. Britain's type B network then has 50<!--Network(7, (3, 5)).size-->
# weights, and at least
# 233<!--len(type_b_table(filled[main][: cuts[main][0] + 52], 3, 1, 52)[0]) - 104-->
# rows to learn them from.
#
# The sizes are the paper's, and so are the 30,000 epochs, except that its large
# structural network (20-60-1) gets 2,000 to save time. Each is trained from three seeds.
# Every network has a linear twin: for the classical one it is an autoregression on the
# last 52 weeks. A twin also learns from the year that its network sets aside for
# validation. The naive forecast repeats last year.


# %%
def contenders(on_changes: tuple, on_residuals: tuple) -> dict:
    network, epochs = methods.MultiStepNetwork, 30_000 // shorter
    large = {"hidden": (20, 60), "epochs": epochs // 15}
    return {
        "Naive": methods.SeasonalNaive(),
        "Linear AR": methods.SeasonalARMA(ar=[tuple(range(1, season + 1))]),
        "Classical network": network("classical", epochs=epochs),
        "SARI": sari(*on_changes, season),
        "Type A network": network("A", *on_changes, epochs=epochs),
        "Type B network": network("B", *on_changes, epochs=epochs),
        "Structural": trend_model,
        "Structural network": network(trend_model, *on_residuals, **large),
    }


# %% [markdown]
# Each model is fitted afresh before each test year, and forecasts all of it. A forecast
# that starts too high stays too high, so when we [compare
# two](primer.py#comparing-two-forecasts), we allow for errors that are related across
# the whole year.


# %%
def year_ahead(
    model: methods.Forecaster, place: str = main, seeds: range = seeds, earlier: int = 0
) -> np.ndarray:
    """Errors by seed, test year and lead time, from a fresh fit before each year."""
    if "seed" not in model.get_params():
        copies = [model]
    else:
        copies = [clone(model).set_params(seed=seed) for seed in seeds]
    load, errors = filled[place], []
    for copy in copies:
        for cut in cuts[place] - earlier:
            forecast = clone(copy).fit(load[:cut]).forecast(load[:cut], season)
            errors.append(weekly[place][cut : cut + season] - forecast)
    return np.reshape(errors, (len(copies), -1, season))


models = {place: contenders(*orders[place]) for place in weekly}
errors = {
    place: {name: year_ahead(model, place) for name, model in models[place].items()}
    for place in weekly
}


# %%
def mae(errors: np.ndarray, axis: int | tuple | None = None) -> np.ndarray:
    return np.nanmean(np.abs(errors), axis)


def lead(better: np.ndarray, worse: np.ndarray) -> Estimate:
    """How much lower the first errors' MAE is."""
    a, b = (np.abs(e).mean(0).ravel() for e in (worse, better))
    return diebold_mariano(a, b, lags=season - 1)


def gain(better: str, worse: str, place: str = main) -> Estimate:
    return lead(errors[place][better], errors[place][worse])


maes = pd.DataFrame({k: {m: mae(e) for m, e in errors[k].items()} for k in weekly})
ours, paper3 = maes[main], chapter.published("table3")["MAE"]

# %% tags=["hide-input"] jupyter={"source_hidden": true}
over_seeds = {k: mae(e, (1, 2)) for k, e in errors[main].items() if len(e) > 1}
table3 = {
    f"MAE, {main}": ours,
    "best seed": {k: v.min() for k, v in over_seeds.items()},
    "worst seed": {k: v.max() for k, v in over_seeds.items()},
    **{f"÷ SARI, {k}": maes[k] / maes[k]["SARI"] for k in weekly},
    "÷ SARI, paper": paper3 / paper3["SARI"],
    "MAE, paper": paper3,
}
table3 = pd.DataFrame(table3).loc[ours.index]
chapter.table(
    "table3",
    table3,
    "Table III. MAE up to a year ahead, in GWh. A network's is the mean over its seeds. "
    "The paper gives no unit, so compare the ratios.",
    {column: 2 * ("÷" in column) for column in table3},
    paper=["÷ SARI, paper", "MAE, paper"],
    tolerance=0.15,
)

# %% [markdown]
# The paper's ranking does not survive. Its networks of types A and B cut SARI's error,
# and ours raise it. Type B, the paper's winner, is worse than SARI by
# 58<!---gain("Type B network", "SARI").value--> GWh, with a 95% interval from
# 13<!---gain("Type B network", "SARI").high--> to
# 104<!---gain("Type B network", "SARI").low-->. That leaves it about level with
# repeating last year. Type A is close to SARI, and we cannot tell them apart. SARI's
# own lead over the naive forecast depends on starting in October, as the appendix
# shows.
#
# Ireland agrees that type B loses to
# SARI<!--assert gain("Type B network", "SARI", "Ireland").high < 0-->, though its
# record is short and two of its test years follow the pandemic. The two countries part
# over the classical network, the paper's worst. In Britain it trails types A and B, as
# the paper says it should. In Ireland it beats both, though within
# chance<!--assert all(gain("Classical network", f"Type {k} network", "Ireland").low < 0 < gain("Classical network", f"Type {k} network", "Ireland").value for k in "AB")-->.
#
# The largest errors belong to the structural model, which was the paper's best linear
# one. The forecasts show why.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
looks = {"SARI": "seasonal-arma", "Type A network": "network-a"}
looks |= {"Type B network": "network-b", "Structural": "structural"}
looks |= {"Structural network": "network-structural"}
for number, family, names in [
    (8, "Box–Jenkins", list(looks)[:3]),
    (9, "structural", list(looks)[3:]),
]:
    ax = figures.lines(filled[main].iloc[-3 * season :], "Energy (GWh)", title=main)
    ax.lines[0].set_label("Actual")
    for name in names:
        for cut, error in zip(cuts[main][-3:], errors[main][name][0, -3:], strict=True):
            forecast = filled[main][cut : cut + season] - error
            label = name if cut == cuts[main][-1] else None
            ax.plot(forecast, label=label, **style.line(looks[name]))
            ax.axvline(forecast.index[0], color=style.GREY, lw=0.6)
    ax.figure.legend(loc="outside upper right", ncols=4)
    chapter.figure(
        f"figure{number}",
        ax,
        f"Figure {number}. Forecasts from the {family} models in the last three test "
        "years, each from a vertical line. The networks are the first seed's.",
        f"Actual load and the year-ahead forecasts of the {family} models.",
    )

# %% [markdown]
# All five have learnt the seasons, down to the dip at Christmas, and none can foresee a
# cold spell. What separates them is the level, and how it drifts through the year.
#
# The structural model starts well and then sinks, because it trusts its latest slope,
# as on the right of the slider. Its level has no shocks of its own, so it can follow a
# mild or a cold month only by bending its slope, and whatever slope is left at the
# origin is carried on for 52 weeks. In Ireland the origin comes just after Christmas,
# and the damage is far worse. Give the level its own shocks, which the paper's model
# lacks, and Britain's error falls from 385<!--ours["Structural"]--> to
# 171<!--choices["after"]["Structural", "shocks to the level"]--> GWh, below everything
# in Table
# III<!--assert choices["after"]["Structural", "shocks to the level"] < ours.min()-->.
# That remedy is our afterthought, so we do not score it.
#
# The structural network cannot mend a slope. With one input it soon settles on a
# constant, and shifts the whole forecast by it. That loses in
# Ireland<!--assert gain("Structural network", "Structural", "Ireland").high < 0-->, and
# gains 42<!--gain("Structural network", "Structural").value ± 12--> GWh in Britain. The
# gain's interval ends almost at
# zero<!--assert abs(gain("Structural network", "Structural").low) < 10-->, so even the
# processor's rounding can tip the scorecard's verdict. Do not lean on it: with two more
# seeds the gain is within chance<!--assert five.low < 0-->.
#
# ### Does the stopping rule work?
#
# The rule rests on the paper's Figure 5, which is said to show the validation and test
# errors rising and falling together as training goes on. We train the type B networks
# again and watch both. The test year only looks on: it has no say in the training.


# %%
def watch(cut: int, seed: int) -> pd.DataFrame:
    """A type B network's errors after each epoch, in GWh."""
    load, epochs = filled[main][: cut + season], 30_000 // shorter
    table, lags, _, spread = type_b_table(load, *orders[main][0], season)
    fit, held = table[: -2 * season], table[-2 * season :].reshape(2, season, -1)
    held = momentum.Validation(held[..., 1:], held[..., 0], lags, (1, season))
    net = Network(len(lags), (3, 5), "sigmoid")
    start = net.initial(np.random.default_rng(seed))
    run = momentum.train(net, start, fit[:, 1:], fit[:, 0], held, epochs)
    curves = np.c_[np.sqrt(run.one_step), run.by_stretch] * spread
    return pd.DataFrame(curves, columns=["Training", "Validation", "Test"])


runs = [[watch(cut, seed) for cut in cuts[main]] for seed in seeds]
stopped = np.array([[r["Test"][r["Validation"].argmin()] for r in rs] for rs in runs])
unstopped = np.array([[r["Test"].iloc[-1] for r in rs] for rs in runs])
together = np.array([[r.corr("spearman").iloc[1, 2] for r in rs] for rs in runs])

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig, axes = plt.subplots(2, len(seeds), figsize=(7.5, 4.2), sharex=True, sharey="row")
for seed, (top, bottom) in zip(seeds, axes.T, strict=True):
    run = runs[seed][-1].iloc[1:]
    bins = run.groupby(10 ** np.log10(run.index).round(1))
    top.plot(bins["Training"].median(), color="black")
    for part, colour in {"Validation": style.ORANGE, "Test": style.GREEN}.items():
        low, middle, high = (bins[part].quantile(q) for q in (0.1, 0.5, 0.9))
        bottom.plot(middle, color=colour, label=part)
        bottom.fill_between(low.index, low, high, color=colour, alpha=0.25, lw=0)
    at = run["Validation"].idxmin()
    bottom.plot(at, run["Test"][at], "ko", label="Test, at the epoch kept")
    top.set_title(f"Seed {seed}")
    bottom.set(xscale="log", xlabel="Epoch")
axes[0, 0].set(ylabel="One-step RMSE (GWh)", ylim=(0, 2 * run["Training"].min()))
axes[1, 0].set(ylabel="Year-ahead MAE (GWh)", ylim=(0, 6 * stopped[:, -1].mean()))
fig.legend(*bottom.get_legend_handles_labels(), loc="outside upper right", ncols=3)
chapter.figure(
    "figure5",
    fig,
    "Figure 5. Type B in training, before the last test year, from every seed. Lines "
    "are medians of neighbouring epochs, and bands hold four fifths of them.",
    "The training error falls smoothly, while the year-ahead errors swing widely.",
)

# %% [markdown]
# The one-step error falls smoothly and gives no warning of what the lower panels show.
# The year-ahead error jumps by a factor of several between neighbouring epochs, because
# undoing the differences adds up a tiny bias week after week (exercise 2). To stop at a
# fixed epoch is to draw from that band at random.
#
# So the paper's rule helps. Over all years and seeds, the two errors put the epochs in
# much the same order: their ranks have a correlation of 0.60<!--together.mean()-->. The
# weights that are kept miss the test year by 254<!--stopped.mean()--> GWh, against
# 428<!--unstopped.mean()--> for the last epoch's. But their validation error is only
# 167<!--np.mean([r["Validation"].min() for rs in runs for r in rs])--> GWh. The least
# of 30,000 tries is partly luck, and the luck does not last into the next year.
#
# ## Hours: the replication
#
# We forecast every day of 13 summer weeks and 13 winter weeks in Ireland. The paper
# reports summer alone.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
paper1 = chapter.published("table1")
mondays = hourly.index[:-168][hourly.index[:-168].day_of_week == 0].normalize().unique()
monday = mondays[(mondays.month == 2) & (mondays.day <= 7)].union(mondays[:1])[-1]
profiles = pd.DataFrame(hourly[monday:].to_numpy()[:168].reshape(7, 24), paper1.index)
chapter.figure(
    "figure6",
    figures.lines(profiles.T, "Load (MW)", "Hour", title=f"From {monday:%d %B %Y}"),
    "Figure 6. The profile of each day of one week.",
    "Seven daily load curves. The two of the weekend are lower and rise later.",
)

# %% [markdown]
# Weekends differ in shape as well as level. The paper gives each day of the week its own
# model. It makes two checks before it fits them, and we repeat both on the ten
# weeks before each test. Which past day has the nearest shape, once each day's mean is
# removed? And which weather goes with the load, when both are differences from the
# standard day?

# %%
before = {name: hourly[hourly.index < start] for name, start in starts.items()}
days_back = 364 if min(map(len, before.values())) >= 24 * (371 + 70) else 7


def mismatch(load: pd.Series, days: int) -> np.ndarray:
    gap = load.diff(24 * days).to_numpy()[-24 * 70 :].reshape(70, 24)
    return np.abs(gap - gap.mean(axis=1, keepdims=True)).mean(axis=1)


candidates = [d for d in (1, 7, 14, 357, 364, 365, 371) if d <= days_back + 7]
shapes = pd.DataFrame(
    {d: np.concatenate([mismatch(b, d) for b in before.values()]) for d in candidates}
)
apart = hours.diff(24 * days_back)
links = [apart.loc[b.index[-24 * 70 :]].corr()["load"].abs() for b in before.values()]
links = (sum(links) / len(links)).drop("load")

# %% [markdown]
# Both come out as in the paper. The shape of 364 days ago is the nearest,
# 53<!--shapes[364].mean()--> MW away on average against 65<!--shapes[7].mean()--> for
# last week's, though its lead is not beyond doubt. And temperature has the strongest
# link, though a correlation of 0.30<!--links["temperature"]--> is not much. Humidity,
# sunshine and wind follow<!--assert links.idxmax() == "temperature"-->.
#
# The units are tanh, a sigmoid stretched to run from $-1$ to 1. Each network trains for
# 8,000 epochs, with the last two of its ten days held out to choose the epoch. Before
# each test, **Monte-Carlo runs** choose each weekday's size and $P$ among those of the
# paper's Table I: we train each design from two seeds, and take the one that validates
# best. Then every day is forecast by a newly trained network. **We take the day's
# temperature as known**, which flatters any model that uses it.

# %%
X = hours[["temperature"]] if "temperature" in hours else None
day_network = methods.StandardDay(days_back=days_back, epochs=8000 // shorter)
designs = [(hidden, P) for hidden in [(2, 4), (3, 5), (5, 10)] for P in (0, 1)]


def validation_errors(load: pd.Series, hidden: tuple, P: int, seed: int) -> list:
    model = clone(day_network).set_params(hidden=hidden, P=P, seed=seed)
    return [network.error for network in model.fit(load, X).models_]


chosen = {}
for name, load in before.items():
    scores = [[validation_errors(load, *d, seed) for seed in (0, 1)] for d in designs]
    chosen[name] = [designs[i] for i in np.mean(scores, axis=1).argmin(axis=0)]

# %% [markdown]
# The paper sets nothing beside its hourly networks, so it cannot say whether the
# accuracy comes from the network or from the standard day. We add the standard day
# with no correction, the linear correction of the lesson, and last week's load.


# %%
def day_ahead(
    model: methods.Forecaster, name: str, X: pd.DataFrame | None = None
) -> Backtest:
    load = hourly.iloc[: len(before[name]) + 168 * test_weeks]
    return backtest(model, load, starts[name], 24, 24, X=X, refit=7, actual=hours.load)


tests = {}
for name in starts:
    hidden, Ps = zip(*chosen[name], strict=True)
    model = clone(day_network).set_params(hidden=hidden, P=Ps)
    tests[name] = {
        "Last week": [day_ahead(methods.SeasonalNaive(), name)],
        "Standard day": [day_ahead(methods.SeasonalNaive(24 * days_back), name)],
        "Linear": [day_ahead(clone(day_network).set_params(hidden=()), name, X)],
        "Network": [day_ahead(model.set_params(seed=i), name, X) for i in (0, 1)],
    }


# %%
def daily(result: Backtest) -> pd.DataFrame:
    """Each day's errors. Lead 13 is the hour from 12:00, and 20 that from 19:00."""
    error = result.errors.abs().set_axis(result.errors.index.ceil("D"))
    percent = 100 * error / result.actuals.abs().replace(0, np.nan).to_numpy()
    columns = {"MAE": error.mean(axis=1), "MSE": (error**2).mean(axis=1)}
    columns |= {"peak 1 (%)": percent[13], "peak 2 (%)": percent[20]}
    columns |= {"average (%)": percent.mean(axis=1), "largest": error.max(axis=1)}
    return pd.DataFrame(columns)


days = {
    name: {model: sum(map(daily, rs)) / len(rs) for model, rs in test.items()}
    for name, test in tests.items()
}
summer, winter = list(starts)[0], list(starts)[-1]
mape = pd.DataFrame(days).map(lambda day: day["average (%)"].mean())


def day_gain(better: str, worse: str, name: str = summer) -> Estimate:
    return diebold_mariano(*(days[name][k]["average (%)"] for k in (worse, better)))


# %% tags=["hide-input"] jupyter={"source_hidden": true}
def table1(name: str) -> pd.DataFrame:
    network = days[name]["Network"]
    means = network.groupby(network.index.day_name()).mean().loc[paper1.index]
    means["RMSE"] = np.sqrt(means["MSE"])
    means["model"] = [f"BJ(4, {P})" for _, P in chosen[name]]
    means["network"] = [f"{a}-{b}-1" for (a, b), _ in chosen[name]]
    return means[paper1.columns].rename_axis(name)


chapter.table(
    "table1_summer",
    table1(summer).assign(**{"paper (%)": paper1["average (%)"]}),
    "Table I. The hourly networks by weekday, as a mean of two seeds. MAE and RMSE are "
    "in MW. Peak 1 is 12:00 and peak 2 is 19:00. The last column is the paper's average.",
    {"MAE": 0, "RMSE": 0},
    paper="paper (%)",
    tolerance=0.15,
)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
paper2 = chapter.published("table2", index_col=[0, 1])
kinds = {"peak 1 (%)": "peak 1", "peak 2 (%)": "peak 2", "average (%)": "total load"}
table2 = days[summer]["Network"][list(kinds)].agg(["max", "min", "mean"]).T
table2 = table2.rename(kinds).set_axis(paper2.columns, axis=1)
chapter.table(
    "table2",
    pd.concat([paper2, pd.concat({summer: table2})]).rename_axis([None, None]),
    "Table II. Percentage errors over the test days. The first three rows are other "
    "utilities', as cited in the paper. We read total load as a day's mean hourly error.",
    paper=list(paper2.index.unique(0)),
    tolerance=0.15,
)

# %% [markdown]
# A generation later, the method is about as accurate as the paper says:
# 1.78%<!--mape[summer]["Network"]--> over the day against its
# 2.09%<!--paper2["average"]["The paper", "total load"]-->, and almost the same at the
# two peaks. Even the hard days are the same, Monday and
# Sunday<!--assert set(table1(summer)["average (%)"].nlargest(2).index) == set(paper1["average (%)"].nlargest(2).index) == {"Monday", "Sunday"}-->.
# The rows for other utilities say little, since some loads are simply easier than
# others.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
by_day = daily(tests[summer]["Network"][0])["average (%)"]
missing = tests[summer]["Network"][0].actuals.isna().sum(axis=1).to_numpy()
on = by_day.index.day_of_week == 3
thursdays = by_day[on & (missing == missing[on].min())].sort_values()
thursday = thursdays.index[len(thursdays) // 2]
at = by_day.index.get_loc(thursday)
curves = {
    k: tests[summer][k][0].forecasts.iloc[at] for k in ("Standard day", "Network")
}
curves = {"Actual": tests[summer]["Network"][0].actuals.iloc[at]} | curves
curves = pd.DataFrame(curves).reset_index(drop=True)
looks = {"Actual": "actual", "Standard day": "naive", "Network": "standard-day"}
chapter.figure(
    "figure7",
    figures.lines(curves, "Load (MW)", "Hour", looks, title=f"{thursday:%d %B %Y}"),
    "Figure 7. A typical forecast: the Thursday with the median error.",
    "The actual load, the standard day and the network's forecast over 24 hours.",
)

# %% [markdown]
# The standard day is already close. The network lowers it a little, which helps at
# night and hurts by day. Does it help on the whole?

# %% tags=["hide-input"] jupyter={"source_hidden": true}
chapter.table(
    "hourly_models",
    mape,
    "Table A1. Day-ahead MAPE in percent. The last two rows correct the standard day.",
)

# %% [markdown]
# **In summer the accuracy is all the standard day's.** The network leaves the error
# where it found it. In winter, when the standard day is a poorer guess, it does help,
# by 0.70<!--day_gain("Network", "Standard day", winter).value-->
# points<!--assert day_gain("Network", "Standard day", winter).low > 0-->. But the
# linear correction is clearly better in both
# seasons<!--assert all(day_gain("Linear", "Network", k).low > 0 for k in starts)-->. So
# there is something to learn from the latest loads and the temperature, and a straight
# line learns it better. The likely reason is that ten days are too few for a network,
# which must also give up two of them to validation.
#
# ## Years: the replication
#
# The paper has 23 yearly totals and does not say how it split them. We fit on 19 and
# forecast 4, with the future inputs taken as known, in each of the six such spans that
# Ireland's record holds. The total is that of industry, homes and commerce. The inputs
# on offer are GDP, pay, the price of electricity, population (the paper has customers)
# and **heating degree days**, the year's sum of how far each day's temperature falls
# below 15.5<!--given--> °C.
#
# Again the linear model chooses for the network, which sees each chosen input at lags
# $b$ to $b + s$, and its own last $p$ loads. As in the paper, nothing is differenced
# for it, and Monte-Carlo runs choose its size. We run everything twice: with the
# **structures** (the inputs, lags and sizes) read from our data, and with those that the
# paper prints.

# %%
spans = [years.iloc[i : i + 23] for i in range(len(years) - 22)]
paper4 = chapter.published("table4", dtype={"r": str, "noise": str})
paper5, paper6 = chapter.published("table5"), chapter.published("table6")
sizes = {k: tuple(map(int, v.split("-")[:-1])) for k, v in paper6["network"].items()}
COLUMNS = {"AIW": "pay", "GDP": "gdp", "CNOC": "population", "TAUP": "price"}
COLUMNS |= {"IAUP": "industrial_price", "DAUP": "domestic_price"}


def as_read(load: pd.Series, sector: str) -> tuple:
    """The transfer function, the network's p, and the sizes to choose from."""
    clear = np.abs(pacf(load, 4, method="ywm")) > 2 / np.sqrt(len(load))
    return methods.TransferFunction(), max(1, clear.nonzero()[0][-1]), [*sizes.values()]


def as_printed(load: pd.Series, sector: str) -> tuple:
    rows = paper4.loc[sector]
    inputs = {COLUMNS[r.input]: (r.b, int(r.r[0]), r.s) for r in rows.itertuples()}
    noise = [int(lag) for lag in rows["noise"].iloc[0].split(",")]
    return methods.TransferFunction(inputs, noise), paper5["p"][sector], [sizes[sector]]


# %%
def study(span: pd.DataFrame, sector: str, structure: Callable) -> dict:
    load, inputs = span[sector].iloc[:19], span[drivers[sector]]
    transfer, p, options = structure(load, sector)
    terms = transfer.fit(load, inputs).orders_.items()
    lagged = {
        f"{name} {lag}": span[name].shift(lag).bfill()
        for name, (b, _, s) in terms
        for lag in range(b, b + s + 1)
    }
    X = pd.DataFrame(lagged) if lagged else None
    network = methods.MultiStepNetwork("classical", p, epochs=20_000 // shorter)
    trials = [
        [clone(network).set_params(hidden=h, seed=i).fit(load, X) for i in seeds]
        for h in options
    ]
    fits = min(trials, key=lambda fits: sum(fit.validation_error_ for fit in fits))
    actual = span[sector].to_numpy()[19:]
    return {
        "transfer": transfer,
        "fit": fits[0],
        "network": [actual - fit.forecast(load, 4, X) for fit in fits],
        "linear": [actual - transfer.forecast(load, 4, inputs)],
        "naive": [actual - load.iloc[-1]],
    }


structures = {"read": as_read} | ({"printed": as_printed} if sectors else {})
found = {
    how: {k: pd.DataFrame(study(span, k, structure) for span in spans) for k in drivers}
    for how, structure in structures.items()
}

# %% [markdown]
# There are two ways to forecast the total: directly, or by forecasting each sector and
# adding. The paper scores the second by adding up the sectors' MAEs. But if industry is
# forecast 100 too high and homes 100 too low, the total is exactly right, and that sum
# still charges 200. We compute both the sum of the MAEs and the MAE of the sum.

# %%
ADDED, SUMMED, by_span = "sum of the sectors' MAEs", "MAE of the summed forecast", {}
for how in found:
    for model in ("network", "linear", "naive"):
        e = {k: np.array([*runs[model]]) for k, runs in found[how].items()}
        scores = {k: mae(e[k], (1, 2)) for k in e}  # over seeds and years
        if sectors:
            scores[ADDED] = sum(scores[k] for k in sectors)
            scores[SUMMED] = mae(sum(e[k] for k in sectors), (1, 2))
        by_span[how, model] = pd.DataFrame(scores)
table7 = pd.DataFrame({key: scores.mean() for key, scores in by_span.items()})


def year_gain(better: pd.Series, worse: pd.Series) -> Estimate:
    return diebold_mariano(worse, better, lags=3)  # spans share test years


# %% tags=["hide-input"] jupyter={"source_hidden": true}
paper7 = chapter.published("table7")
titles = {"read": "structures read", "printed": "structures printed"}
shown = table7.drop(columns=("printed", "naive"), errors="ignore")
shown = shown.rename(columns=titles)
chapter.table(
    "table7",
    shown.join(pd.concat({"paper": paper7}, axis=1)).rename_axis(country),
    "Table VII. MAE in GWh, one to four years ahead, with structures read from our data "
    "and with the paper's. The naive forecast repeats the last year.",
    0,
    paper="paper",
    tolerance=0.15,
)

# %% [markdown]
# **Twenty-three years cannot rank methods.** For the total, the network's error is
# 871<!--table7["read", "network"]["total"]--> GWh and the transfer function's
# 2,379<!--table7["read", "linear"]["total"]-->, yet even that gap is within chance. The
# test years are few, they overlap, and all follow the crash of 2008. The records also
# have breaks, in commercial demand and in GDP. Growth had stopped, so a model that
# carries a trend forwards looks bad, and a network, which levels off beyond the range
# that it has seen, looks wise. Repeating the last year does about as well, at
# 939<!--table7["read", "naive"]["total"]-->. The paper's abstract speaks of forecasts
# 15 years ahead, and of weekly ones three years ahead (exercise 3), but its weekly
# results stop at one year, and it does not say how far its yearly ones reach.
#
# One thing the table does show. The sectors' errors cancel a great deal: the networks'
# MAEs add to 2,533<!--table7["read", "network"][ADDED]--> GWh, while their summed
# forecast misses by 850<!--table7["read", "network"][SUMMED]-->. With the paper's own
# structures, the networks' summed forecast
# (772<!--table7["printed", "network"][SUMMED]-->) beats their direct one
# (1,337<!--table7["printed", "network"]["total"]-->). That reverses the paper's
# conclusion, though it too is within
# chance<!--assert year_gain(by_span["printed", "network"][SUMMED], by_span["printed", "network"]["total"]).low < 0-->,
# and the linear models with those structures go the other
# way<!--assert table7["printed", "linear"][SUMMED] > table7["printed", "linear"]["total"]-->.
#
# ## Scorecard
#
# Verdicts follow [the book's rules](../book/findings.md#verdicts). The weekly rows are
# Britain's. No row rests on the paper's own data, so a claim that fails here may still
# have been true of the utility's.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
for name in paper3.index.drop("SARI"):
    ratios = table3.loc[name, ["÷ SARI, paper", f"÷ SARI, {main}"]]
    chapter.card.number("Table III", f"{name}: MAE over SARI's", *ratios)
for key, pairs in {
    "type-a": [("Type A network", "SARI")],
    "type-b": [("Type B network", "SARI")],
    "structural-network": [("Structural network", "Structural")],
    "classical-twin": [("Linear AR", "Classical network")],
    "classical-worst": [(name, "Classical network") for name in paper3.index[2:]],
    "structural-best": [("Structural", "SARI"), ("Structural", "Linear AR")],
    "type-b-best": [("Type B network", k) for k in paper3.index.drop("Type B network")],
}.items():
    chapter.judge(key, [gain(*pair) for pair in pairs], unit="GWh", decimals=0)
chapter.judge("consistent", mean_interval(together.mean(0)), unit="(rank correlation)")
saved = mean_interval((unstopped - stopped).mean(0))
chapter.judge("stopping", saved, unit="GWh", decimals=0)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
for kind, value in table2["average"].items():
    published = paper2["average"].to_dict()["The paper", kind]
    chapter.card.number("Table II", f"Hours: mean % error, {kind}", published, value)
nearer = [
    diebold_mariano(shapes[k], shapes[days_back]) for k in shapes if k != days_back
]
chapter.judge("standard-day", nearer, unit="MW", decimals=1)
quoted = chapter.published("text")["value"]
share = quoted["usual largest error"] / quoted["system peak"]
limit = share * before[summer].iloc[-24 * 364 :].max()
within = np.mean(
    [daily(r)["largest"] < limit for r in tests[summer]["Network"]], axis=0
)
within = mean_interval(100 * within, lags=7)
chapter.judge("largest-error", within, above=50, unit="% of days", decimals=0)
colder = diebold_mariano(*(days[k]["Network"]["average (%)"] for k in (winter, summer)))
chapter.judge("winter", colder, unit="points")

# %% tags=["hide-input"] jupyter={"source_hidden": true}
network, linear = by_span["read", "network"], by_span["read", "linear"]
for sector in drivers:
    pair = {"network": network[sector], "linear": linear[sector]}
    winner, loser = (pair[k] for k in paper7.loc[sector].sort_values().index)
    chapter.judge(sector, year_gain(winner, loser), unit="GWh", decimals=0)
if sectors:
    direct = [year_gain(network["total"], sums[SUMMED]) for sums in (network, linear)]
    chapter.judge("sectors", direct, unit="GWh", decimals=0)
chapter.scorecard(tolerance=0.1)

# %% [markdown]
# Type B fails against SARI, yet "the lowest error of all" is only inconclusive. That
# row makes six comparisons, so its intervals are widened, and the same gap then falls
# just short.
#
# The paper's craft holds up better than its ranking. Stopping by the multi-step error
# is worth a great deal, and last year's day is a fine first guess. But on no time
# scale do we find a network clearly ahead of the best linear model. The authors
# themselves warn that a network makes little sense where a problem does not call for
# one, and on our data that is the advice to keep.
#
# The [league](league.py) sets the standard day against the other papers' methods.

# %% [markdown]
# ## Exercises
#
# **1. The missing half of Box–Jenkins.** SARI has no moving-average terms. Try the
# model with no autoregression and one moving-average term at each of lags 1 and $s$.
# Where would it stand in Table III, and why?

# %% tags=["solution"] jupyter={"source_hidden": true}
airline = methods.SeasonalARMA(ar=[], ma=[(1,), (season,)], differences=(1, season))
airline_mae = mae(year_ahead(airline))

# %% [markdown] tags=["solution"] jupyter={"source_hidden": true}
# Its MAE is 177<!--airline_mae--> GWh, below every row of Table
# III<!--assert airline_mae < ours.min()-->. SARI builds next year from the last two,
# cold spells and all. A moving-average term after a difference makes an average of the
# whole past, with fading weights, so the weather of any one year counts for less. The
# structural model with shocks to its level does much the same.

# %% [markdown]
# **2. How a bias grows.** Suppose that a type B network overestimates $z_t$ by one GWh in
# every week. How large is the error in the load after $h$ weeks, and what is the MAE
# over a year? What does that say about the stopping rule?

# %% tags=["solution"] jupyter={"source_hidden": true}
bias = np.zeros(53)
for _ in range(52):
    bias = np.r_[bias, 1 + bias[-1] + bias[-52] - bias[-53]]

# %% [markdown] tags=["solution"] jupyter={"source_hidden": true}
# Undoing the first difference adds the biases up, so the error is $h$ GWh, and the MAE
# is 26.5<!--bias[-52:].mean()--> GWh. A tiny change in the output unit's constant
# therefore tilts the whole forecast. Choosing the epoch is largely choosing the tilt
# that suited the validation year, which need not suit the next.

# %% [markdown]
# **3. Three years ahead.** The paper's abstract speaks of weekly forecasts up to three
# years ahead. Forecast the last three years from one origin with the naive, SARI and
# structural models. Whose error grows fastest, and why?

# %% tags=["solution"] jupyter={"source_hidden": true}
early, late = filled[main][: -3 * season], weekly[main][-3 * season :]
far = {}
for name in ("Naive", "SARI", "Structural"):
    forecast = clone(models[main][name]).fit(early).forecast(early, 3 * season)
    far[name] = mae((late - forecast).to_numpy().reshape(3, season), 1)

# %% [markdown] tags=["solution"] jupyter={"source_hidden": true}
# The structural model's. Its MAE grows from 547<!--far["Structural"][0]--> GWh in the
# first year to 2,151<!--far["Structural"][2]--> in the third, because an error in the
# slope is multiplied by the lead time. SARI also carries a trend forwards, and reaches
# 524<!--far["SARI"][2]-->. The naive forecast has no trend to get wrong, and ends best
# at 384<!--far["Naive"][2]-->. This is one origin, so take it as an illustration.

# %% [markdown]
# **4. Do the inputs help?** With no inputs and no noise model, a transfer function is
# the last value plus the average yearly change. How does that forecast the total?

# %% tags=["solution"] jupyter={"source_hidden": true}
straight = methods.TransferFunction(orders={}, noise=())
straight_mae = np.mean(
    [backtest(straight, span["total"], span.index[19], 4, 4).mae() for span in spans]
)

# %% [markdown] tags=["solution"] jupyter={"source_hidden": true}
# It misses by 2,006<!--straight_mae--> GWh, against
# 2,379<!--table7["read", "linear"]["total"]--> with the inputs. So knowing the future
# of the economy did not help. Links that were picked from 18 yearly changes may well be
# chance, as Table IV suggests.

# %% [markdown]
# ## Appendix
#
# ### The weekly study, year by year and with other choices

# %%
theirs, first = contenders((6, 2), (3, 3)), seeds[:1]
longer = clone(models[main]["Structural network"])
longer.set_params(epochs=3 * longer.epochs)
checks = {
    (name, "the paper's orders"): year_ahead(theirs[name], seeds=first)
    for name in ("SARI", "Type B network")
}
checks["Structural network", "three times the epochs"] = year_ahead(longer, seeds=first)
checks["Structural", "shocks to the level"] = year_ahead(methods.Structural())
for name in ("Naive", "SARI", "Type B network", "Structural"):
    moved = year_ahead(models[main][name], seeds=first, earlier=season // 2)
    checks[name, "origins half a year earlier"] = moved
choices = pd.DataFrame(
    {key: [mae(errors[main][key[0]][0]), mae(e)] for key, e in checks.items()},
    index=["before", "after"],
).T.sort_index()

more = year_ahead(models[main]["Structural network"], seeds=range(3, 5))
five = lead(np.r_[errors[main]["Structural network"], more], errors[main]["Structural"])

# %% tags=["hide-input"] jupyter={"source_hidden": true}
middles = filled[main].index[cuts[main] + season // 2].year
by_year = pd.DataFrame({k: mae(e, (0, 2)) for k, e in errors[main].items()}, middles).T
ax = sns.heatmap(by_year, annot=True, fmt=".0f", cmap="Blues", cbar=False)
ax.set(title=main, xlabel="Test year")
chapter.figure(
    "weekly_by_year",
    ax,
    "Figure A4. MAE in GWh for each test year, averaged over seeds.",
    "A grid of models by test years, shaded by the size of the error.",
)
chapter.table(
    "weekly_choices",
    choices,
    "Table A2. MAE in GWh before and after each change, from the first seed.",
    0,
    tolerance=0.15,
)

# %% [markdown]
# No model is best in every year, so a test on one year could have told another
# story. With the paper's orders both SARI and type B improve, and SARI stays
# ahead<!--assert choices["after"]["SARI", "the paper's orders"] < choices["after"]["Type B network", "the paper's orders"]-->.
# Longer training hardly moves the large network. Its gain over the structural model was
# so marginal that we then added two seeds. From all five it is 39<!--five.value ± 12-->
# [−7<!--five.low ± 6-->, 84<!--five.high ± 18-->] GWh, which could be luck. The scorecard keeps
# the three seeds that we planned.
#
# The date of the origin matters more than any of these. From April, every model that
# follows the latest weeks does much worse, and even SARI loses to the naive
# forecast<!--assert choices["after"].xs("origins half a year earlier", level=1).idxmin() == "Naive"-->.
# The likely reason is that those weeks hold Easter and the changeable end of winter.
# Table III is the result for one time of year.
#
# We began with Ireland, whose record proved too short, and took up Britain after one
# British trial run. We chose shocks to the level after seeing Ireland's test errors,
# and they are the default of `Structural()`. Britain is a fresh test of that choice,
# and Ireland is not.
#
# ### The hourly study in winter, and as published

# %% tags=["hide-input"] jupyter={"source_hidden": true}
places = {"MAE": 1, "RMSE": 1}
caption = "Table I again, for the second test period."
chapter.table("table1_winter", table1(winter), caption, places, tolerance=0.15)
chapter.table("table1_published", paper1, "Table I, as published.", places, lesson=True)

# %% [markdown]
# Winter's worst day is
# Tuesday<!--assert table1(winter)["average (%)"].idxmax() == "Tuesday"-->, on which
# Christmas and New Year's Day fell. A standard day 364 days back keeps the weekday, and
# so misses a fixed holiday by a day.
#
# ### The yearly structures


# %% tags=["hide-input"] jupyter={"source_hidden": true}
def described(terms: Iterable) -> str:
    words = [f"{name.replace('_', ' ')} ({b}, {r}, {s})" for name, (b, r, s) in terms]
    return "; ".join(words) or "none"


table4 = {}
for sector, runs_of in found["read"].items():
    rows = paper4.loc[sector]
    terms = [
        (COLUMNS[r.input], (r.b, r.r.replace(", ", " & "), r.s))
        for r in rows.itertuples()
    ]
    table4[sector, "paper"] = described(terms), rows["noise"].iloc[0]
    for i in range(len(spans)) if sector == "total" else (0, -1):
        transfer = runs_of["transfer"].iloc[i]
        noise = ", ".join(map(str, transfer.noise_)) or "none"
        label = "–".join(map(str, spans[i].index.year[[0, 18]]))
        table4[sector, label] = described(transfer.orders_.items()), noise
chapter.table(
    "table4",
    pd.DataFrame(table4, index=["inputs (b, r, s)", "noise lags"]).T,
    "Table IV. The transfer functions, by the years fitted: every span for the total, "
    "and the first and last for a sector.",
    paper="paper",
)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fits = pd.DataFrame({k: v["fit"] for k, v in found["read"].items()})
fits = fits.set_axis([str(span.index[0].year) for span in spans]).T.rename_axis(country)
table5 = fits.map(lambda fit: fit.p).assign(paper=paper5["p"])
caption = "Table V. How many past loads a network sees, by the span's first year."
chapter.table("table5", table5, caption, paper="paper")
table6 = fits.map(lambda fit: "{}-{}-1".format(*fit.hidden))
caption = (
    "Table VI. The size with the least validation error, by the span's first year."
)
chapter.table("table6", table6.assign(paper=paper6["network"]), caption, paper="paper")

# %% [markdown]
# Neighbouring spans share all but one of their years, and still they choose different
# inputs and different sizes. The rule is largely reading noise. The authors used
# judgement where we use a rule, which is why Table VII also runs the structures that
# they print.
#
# ### What the paper left open
#
# | question | our choice |
# | --- | --- |
# | When do the weekly forecasts start? | Whole years before the end of the data. Table A2 tries another date. |
# | How are orders read from a correlogram? | The unbroken run of clear lags, up to 12 weeks and 3 years. Table A2 tries the paper's orders. |
# | Which seed is reported? | The mean of the errors over seeds. Table III gives the range. |
# | What comes before a Monday's first hour? | Sunday evening, and not the Monday before. |
# | Are the hours differenced further? | No, since the paper found that it added little. |
# | What is the "common factor" that scales the hours? | One scale for the load, and another for temperature. |
# | What of holidays? | They stay in, as days and as standard days. |
# | How are 23 years split? | 15 to train a network, 4 to validate it and 4 to test. The linear model fits on 19. |
# | What if Table IV lists two lags for $r$? | We keep the first. Every transfer function has a constant. |

# %% [markdown] tags=["slips"]
# ### Where the text and the numbers part
#
# | where | what | evidence | how sure |
# | --- | --- | --- | --- |
# | Table VII and Section 7 | The disaggregated error is a sum of MAEs, which can only overstate the error of the summed forecast. | The three networks' MAEs add to the printed 224.41<!--paper7["network"][sectors].sum()-->, and the best of each sector to the printed 157.59<!--paper7.loc[sectors].min(axis=1).sum()-->. If 2.3%<!--100 - 100 * paper7["network"]["total"] / quoted["mixed MAE"]--> of that cancelled, it would match the direct forecast. | Certain that they are sums. The conclusion could still be true. |
# | Section 3.1.1 | The weekly type B network is said to have 21 inputs. | Equation 11 gives 20<!--len(type_b_table(filled[main], 6, 2, 52)[1])-->, and 21 with the value being forecast. | Likely, and harmless. |
# | Section 2.2 | The level's shock is set to zero, and then its variance is said to be estimated. | Equation 6 has shocks to the slope and the season. The text lists those to the level and the slope. | Probably a slip of notation. We follow the equation, and Table A2 shows that it matters. |
# | Section 3.2.2 | Epoch 5180 is named as the choice of both criteria, in a sentence that contrasts them. | The other epoch in the example is 5188. | Probably a misprint. |
