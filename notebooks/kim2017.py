# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["findings"]
# # Kim (2017): do a linear model's errors help a network?
#
# A linear model's latest error says something about what comes next. Does a neural
# network forecast load better if it is shown that error?
#
# **The thesis** ([Kim, 2017](../book/bibliography.md)) builds two such *hybrids*, and
# tests them on a simulation and on France's hourly load. It finds them as accurate as the
# plain network, to within 0.01%<!--bound-->, and so recommends the plain network.
#
# **We find** a tie too, though not always so close a one. Up to a day ahead, the plain
# network misses France's load by 4.34%<!--mape[PLAIN]--> on average, and the hybrids by
# 4.37%<!--mape[GLOBAL]--> and 4.34%<!--mape[MOVING]-->.
#
# We then looked for the reason. When the load is unusually high, it tends to be back to
# normal within a day, and the plain network cannot see that. In the Australian state of
# Victoria the linear model can, and its errors do help. In France our fit of it stops at
# a second-best answer, which is just as blind. Fitted better, the linear model alone
# misses by 3.61%<!--again["ARMA alone"]-->, and beats even a network that is shown its
# errors<!--assert again.idxmin() == "ARMA alone"-->.

# %% tags=["parameters", "hide-input"]
data = "auto"  # "bundled", "sources", or "auto": source data where it is present
quick = False  # True cuts the experiments short, for class use
results = ""  # a folder to save tables and figures in
load_file = ""  # a load file of your own, hourly or finer, of 20 weeks or more
load_options = {}  # how to read it, such as {"column": "ND"}

# %% tags=["hide-input"] jupyter={"source_hidden": true}
import time
import warnings
from dataclasses import replace
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from scipy import optimize, signal, stats
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.stattools import acf, kpss

from replication import backtest, datasets, methods, series
from replication.evaluation import measures
from replication.evaluation.significance import Estimate, diebold_mariano, mean_interval
from replication.numerics import arma, recursion
from replication.report import claims, figures, style
from replication.report.chapter import Chapter
from replication.report.scorecard import Scorecard

chapter = Chapter("kim2017", data, quick, results, load_file, load_options)
chapter.open(bundled="Victoria, 2014, a stand-in", sources="France, 2015")

# %% [markdown]
# ## The data
#
# The thesis takes France's hourly load from 30 March to 31 December 2015, which is 277
# days, and keeps the last eight weeks as the test. We have a third party's copy of the
# same publisher's series. The four weeks before the test are our *validation* weeks, on
# which we choose the settings that the thesis does not give. We have the thesis's
# captions but not its pictures, so our figures may look different.

# %%
if chapter.tier == "sources":
    actual, place = datasets.table("france")["load"], "France"
    chapter.card.data = "original"
elif chapter.tier == "own":
    actual, place = chapter.own_load("1h", days=140), "Your file"
else:
    actual, place = datasets.load("victoria").resample("1h").mean(), "Victoria, 2014"
small = chapter.quick or chapter.tier == "bundled"
SEEDS, FEW, TRIALS, DRAWS = (2, 1, 1, 2) if small else (20, 5, 2, 30)  # repetitions
RESTARTS, UNITS = (1, [2]) if small else (3, [2, 4, 8, 16])
WINDOWS = [672] if small else [168, 672, 1344]

H, TEST, VALIDATION = 24, 8 * 168, 4 * 168  # in hours
y = series.fill_gaps(actual.iloc[-277 * 24 :])
actual = actual.where(actual > 0)  # a percentage error needs a positive load

# %% tags=["hide-input"] jupyter={"source_hidden": true}
LOOKS = {
    "Plain network": "plain-network",
    "Global hybrid": "global-hybrid",
    "Moving hybrid": "moving-hybrid",
    "ARMA alone": "seasonal-arma",
    "Zero": "naive",
    "Oracle": "oracle",
    "Actual": "actual",
}
ax = figures.lines(y, "Load (MW)")
ax.lines[0].set_linewidth(0.4)
ax.axvspan(y.index[-TEST - VALIDATION], y.index[-TEST], color=style.SKY, alpha=0.25)
ax.axvspan(y.index[-TEST], y.index[-1], color=style.ORANGE, alpha=0.25)
chapter.figure(
    "figure-4-0-1",
    ax,
    "Figure 4.0.1. Hourly load. The validation weeks are blue, the test weeks orange.",
    "Nine months of hourly load, with daily and weekly cycles about a moving level.",
)

# %% [markdown]
# France heats with electricity, so its load is low and regular in summer, and then climbs
# and wanders with the cold. The test takes in that rough season, and Christmas.
#
# A small network cannot learn a daily cycle, a weekly cycle and a wandering level all at
# once. So the thesis removes them first, by
# [differencing](primer.py#stationarity-and-differencing) three times. It will pay to take
# this in two steps:
#
# $$ u_t = (1 - B^{24})(1 - B^{168})\, y_t, \qquad z_t = u_t - u_{t-1}. $$
#
# We call $u_t$ the *gap*. A simple guess at the load is yesterday's at this hour, plus
# the change between the same two days last week. The gap is how far the load lies above
# that guess. The thesis's methods all forecast $z_t$, the gap's change from hour to hour.


# %%
def gap_of(load: pd.Series) -> pd.Series:
    return load.diff(24).diff(168)


changes = gap_of(y).diff().dropna()

# %% tags=["hide-input"] jupyter={"source_hidden": true}
ax = figures.lines(changes, "Differenced load (MW)")
ax.lines[0].set_linewidth(0.4)
chapter.figure(
    "figure-4-0-2",
    ax,
    "Figure 4.0.2. The load after differencing at 1, 24 and 168 hours.",
    "The differenced load varies about zero, with bursts.",
)

# %% [markdown]
# The cycles and the drift are gone, and what remains hovers about zero. The bursts gather
# round public holidays, which the simple guess knows nothing of.
#
# We build the methods on Victoria's load, which every copy of this book has, over the
# same 277 days of 2013. Then we return to France. A network trains best on numbers of
# about unit size, so we standardise $z$.

# %%
victoria = datasets.load("victoria").resample("1h").mean()[:"2013"].iloc[-277 * 24 :]
known = victoria.iloc[:-TEST]
raw = gap_of(known).diff().dropna()
z = (raw - raw.mean()) / raw.std(ddof=0)

# %% [markdown]
# ## The plain network
#
# The network forecasts the next $z$ from the last three, its *lags*. Each of its $m$
# *hidden units* takes a weighted sum of the inputs and passes on only the positive part,
# $g(a) = \max(a, 0)$. This is called a rectified linear unit, or ReLU. The output is a
# weighted sum of the units:
#
# $$ \hat z_t = v_0 + \sum_{j=1}^{m} v_j\,
#    g\big(w_{0j} + \mathbf{w}_j^\top \mathbf{x}_t\big),
#    \qquad \mathbf{x}_t = (z_{t-1}, z_{t-2}, z_{t-3}). $$
#
# Each unit is a hinge, flat on one side and sloping on the other. A sum of hinges is an
# autoregression whose coefficients can change from one region of the inputs to another.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
lag_labels = ["$z_{t-1}$", "$z_{t-2}$", "$z_{t-3}$"]
ax = plt.subplots(figsize=(7.5, 2))[1]
chapter.figure(
    "figure-2-1-1",
    figures.network_diagram(lag_labels, [4], r"$\hat z_t$", ax),
    "Figure 2.1.1. The plain network: three lags, one layer of hidden units (blue) and "
    "an output.",
    "Three lagged inputs are joined to four hidden units, and those to one output.",
    lesson=True,
)

# %% [markdown]
# ### Training
#
# Each line in the diagram is a weight. Training looks for the weights with the least
# *loss*, which is half the mean squared error. The loss's gradient is simple, because a
# ReLU's slope is 1 where the unit is on and 0 where it is off: each error is passed back
# only to the units that were on.


# %%
def with_ones(x: np.ndarray) -> np.ndarray:
    return np.c_[x, np.ones(len(x))]  # so that the last weight is the constant


def run(weights: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The output and the four hidden units, for each row of inputs."""
    w, v = weights[:-5].reshape(-1, 4), weights[-5:]
    units = np.maximum(with_ones(x) @ w, 0)
    return with_ones(units) @ v, units


def loss(weights: np.ndarray, x: np.ndarray) -> tuple[float, np.ndarray]:
    output, units = run(weights, x)
    miss = output - target
    back = np.outer(miss, weights[-5:-1]) * (units > 0)
    gradient = np.r_[(with_ones(x).T @ back).ravel(), miss @ with_ones(units)]
    return np.mean(miss**2) / 2, gradient / len(x)


# %% [markdown]
# An optimiser, L-BFGS, follows that gradient downhill from random weights. It can get
# stuck: a unit that is off for every row has no gradient, and never comes back on. So we
# use *restarts*: we train from three starts, and keep the network with the least loss.


# %%
def train(x: np.ndarray) -> optimize.OptimizeResult:
    starts = np.random.default_rng(0).uniform(-1, 1, (3, 4 * (x.shape[1] + 1) + 5))
    options = {"method": "L-BFGS-B", "jac": True, "options": {"maxiter": 100}}
    ends = [optimize.minimize(loss, start, (x,), **options) for start in starts]
    return min(ends, key=lambda end: end.fun)


lags = pd.DataFrame({f"z(t−{k})": z.shift(k) for k in (1, 2, 3)}).dropna()
target = z[lags.index].to_numpy()
plain = train(lags.to_numpy())

# %% [markdown]
# Always forecasting the mean would give a loss of $0.5$. Our network reaches
# 0.37<!--plain.fun-->, so three lags explain about a quarter of the variance of $z$.
#
# ## The global hybrid
#
# The hybrid, after Khashei and Bijari (2010, cited in the thesis), has two stages. First
# it fits one [ARMA model](primer.py#arma-models) to all the training data. Then it gives
# the network a fourth input, that model's latest *residual* $e_{t-1}$: the part of the
# last hour that the linear model did not expect.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig, (left, right) = plt.subplots(1, 2, figsize=(7.5, 2.4))
boxes = {"differenced load $z$": (0.5, 2), "ARMA model": (1, 1)}
boxes |= {"lags of $z$": (0, 0), "residuals $e$": (1, 0)}
source, stage, lagged, surprises = boxes
arrows = [(source, lagged), (source, stage), (stage, surprises)]
figures.flow_diagram(boxes, arrows, left).set_title("Stage 1: make the inputs")
figures.network_diagram([*lag_labels, "$e_{t-1}$"], [4], r"$\hat z_t$", right)
right.set_title("Stage 2: train the network")
chapter.figure(
    "figure-2-2-1",
    fig,
    "Figure 2.2.1. The hybrid network.",
    "The differenced load gives lags directly, and residuals through an ARMA model. "
    "Three lags and one residual enter a network.",
    lesson=True,
)

# %% [markdown]
# The thesis lets software choose the ARMA model, and so do we. We fit each order up to
# (2, 2) by maximum likelihood, as [Weron's chapter](weron2004.py) does by hand, and keep
# the best by the information criterion AICC. The residuals are then
#
# $$ e_t = z_t - \phi_1 z_{t-1} - \phi_2 z_{t-2}
#    - \theta_1 e_{t-1} - \theta_2 e_{t-2}. $$
#
# Shifted by an hour, they join the lags. Here are the last rows of the table that the
# hybrid learns from, each beside the value that it must forecast.

# %%
linear = arma.select(z, max_order=(2, 2))
e = pd.Series(linear.residuals(z), z.index)
inputs = lags.assign(**{"e(t−1)": e.shift(1)})
hybrid = train(inputs.to_numpy())

print(f"phi = {linear.ar.round(2)}, theta = {linear.ma.round(2)}")
print(f"Loss: plain {plain.fun:.3f}, hybrid {hybrid.fun:.3f}")
inputs.assign(**{"target z(t)": target}).tail(4).round(2)

# %% [markdown]
# One hour ahead, the residual lowers the loss only a little<!--assert 0.9 < hybrid.fun / plain.fun < 1-->.
# Notice, for later, that the two MA coefficients $\theta$ add up to
# −1.00<!--linear.ma.sum()-->.
#
# ### From an hour to a day
#
# To look further ahead, a network takes its own forecast as the newest lag and goes round
# again. We keep each forecast within the range of the training data, so that the loop
# cannot run away.
#
# The hybrid then asks for the residual of an hour that has not happened, and the thesis
# does not say what to give it. Our first plan was **zero**, as in an ARMA forecast, and
# that is the version we score. After seeing results we tried another: treat the forecast
# as data, and use the residual that it **implies** by the equation above.


# %%
def iterate(
    weights: np.ndarray, model: arma.ARMA, past: pd.Series, future: str
) -> list:
    zs, es = list(past), list(model.residuals(past))
    for _ in range(H):
        x = np.array([[zs[-1], zs[-2], zs[-3], es[-1]]])
        forecast = run(weights, x)[0].clip(z.min(), z.max()).item()
        expected = model.ar @ (x[0, :2] - model.mean) + model.ma @ [es[-1], es[-2]]
        zs.append(forecast)
        es.append(forecast - model.mean - expected if future == "implied" else 0)
    return zs[-H:]


# %% [markdown]
# These are forecasts of $z$. To get loads, we add them up into gaps, and add each gap to
# the simple guess.


# %%
def to_load(ahead: list) -> np.ndarray:
    gaps = gap_of(known).iloc[-1] + np.cumsum(
        raw.mean() + raw.std(ddof=0) * np.r_[ahead]
    )
    guess = known + known.shift(144) - known.shift(168)  # for 24 hours later
    return guess.iloc[-H:].to_numpy() + gaps


# %% [markdown]
# The package's `ResidualNetwork` leaves the training to scikit-learn, which starts from
# other random weights and so ends at others. But given its weights, our inputs must
# yield its loss, and our loop its forecasts.


# %%
def weights_of(model: methods.ResidualNetwork) -> np.ndarray:
    (w, v), (w0, v0) = model.network_.coefs_, model.network_.intercepts_
    return np.r_[w.ravel(), w0, v.ravel(), v0]


for future in ("zero", "implied"):
    packaged = methods.ResidualNetwork(order=(2, 2), future=future).fit(known)
    weights = weights_of(packaged)
    assert np.isclose(
        loss(weights, inputs.to_numpy())[0], packaged.network_.loss_, 1e-3
    )
    by_hand = to_load(iterate(weights, packaged.arma_, z, future))
    assert np.allclose(by_hand, packaged.forecast(known, H))

# %% [markdown]
# ## The moving hybrid
#
# Load may not behave in November as it did in June. So the thesis's second hybrid takes
# its residuals from *local* ARMA models. Each is fitted on a window of $w$ hours, and the
# window moves on $b$ hours at a time.
#
# There is a trap here. A model has seen the whole of its window, so a residual from the
# middle depends on later hours, and would [leak](primer.py#leakage) them. We let each
# model supply the residuals of the $b$ hours that *follow* its window.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
ax = plt.subplots(figsize=(7.5, 2))[1]
for k in range(4):
    fitted = ax.barh(k, 4, 0.6, left=k, color=style.SKY)
    served = ax.barh(k, 1, 0.6, left=k + 4, color=style.PURPLE)
    ax.text(k + 2, k, "$w$", ha="center", va="center")
    ax.text(k + 4.5, k, "$b$", ha="center", va="center", color="white")
ax.set_yticks(range(4), [f"Model {k}" for k in range(1, 5)])
ax.set(xlabel="Time", xticks=[], ylim=(3.6, -0.6))
ax.grid(False)
labels = ["Fitted on these hours", "Gives the residuals of these"]
ax.figure.legend([fitted, served], labels, loc="outside upper center", ncols=2)
chapter.figure(
    "figure-2-3-1",
    ax,
    "Figure 2.3.1. A moving window of w hours, which moves b hours at a time.",
    "Four staggered bars, each a fitting window followed by a short stretch of hours.",
    lesson=True,
)

# %% [markdown]
# Nothing else changes. With a window of four weeks that moves weekly, a forecast uses the
# last window that ended before its origin.

# %%
w, b = 672, 168
first = range(0, len(z) - w, b)[-1]
local = arma.fit(z.iloc[first : first + w], (2, 2), start=packaged.arma_)

moving = methods.ResidualNetwork(window=w, stride=b, order=(2, 2), future="zero")
by_hand = to_load(iterate(weights_of(moving.fit(known)), local, z.iloc[first:], "zero"))
assert np.allclose(by_hand, moving.forecast(known, H))

# %% [markdown]
# ## What can a residual know?
#
# A residual is made from past values of $z$, and the network already has three of those.
# What can it add? Look at the simplest case, $z_t = e_t - \kappa e_{t-1}$, and solve for
# the residual:
#
# $$ e_t = z_t + \kappa z_{t-1} + \kappa^2 z_{t-2} + \dots $$
#
# If the *memory* $\kappa$ is small, the sum fades within three lags, and the network
# learns nothing new. But if $\kappa = 1$, it adds up all the gap's changes, and so it
# *is* the gap. The MA term has cancelled the hourly difference. Several MA terms cancel
# it when their coefficients add up to −1, as Victoria's do. With AR terms as well, the
# residual is a mix of the gap and its last few changes. The network has those changes, so
# it can work out the gap.
#
# Why would the gap matter? Because gaps close. A hot afternoon opens one, and the night
# shuts it again. A model that sees only three changes cannot know that a gap is open, and
# carries it through the whole of the next day.
#
# We can watch this with no network at all. The function below forecasts with an ARMA
# model alone, from every origin in the test weeks that has a whole day after it.


# %%
def arma_alone(model: arma.ARMA, load: pd.Series) -> pd.DataFrame:
    """Forecasts of the load, by origin and lead, from a model of z in megawatts."""
    z = gap_of(load).diff().dropna().to_numpy()
    ends = np.arange(len(load) - TEST, len(load) - H + 1)
    e, at = model.residuals(z), ends - (len(load) - len(z))

    def step(past: np.ndarray, k: int) -> np.ndarray:
        seen = [theta * e[at + k - j] for j, theta in enumerate(model.ma, 1) if j > k]
        return past @ model.ar + sum(seen)

    ahead = recursion.iterate(step, z - model.mean, at, range(1, len(model.ar) + 1), H)
    loads = recursion.undifference(
        ahead + model.mean, load.to_numpy(), ends, (1, 24, 168)
    )
    return pd.DataFrame(loads, load.index[ends - 1], range(1, H + 1))


def missed(forecasts: pd.DataFrame, load: pd.Series) -> pd.DataFrame:
    """Absolute percentage errors, by origin and lead."""
    truth = pd.DataFrame({h: load.shift(-h) for h in forecasts}).loc[forecasts.index]
    return 100 * (forecasts / truth - 1).abs()


# %% [markdown]
# We give it three lags and one MA term. For each memory $\kappa$, least squares fits the
# lags.


# %%
def with_memory(kappa: float) -> arma.ARMA:
    total = signal.lfilter([1], [1, -kappa], raw)  # the fading sum above
    past = np.c_[total[2:-1], total[1:-2], total[:-3]]
    return arma.ARMA(np.linalg.lstsq(with_ones(past), total[3:])[0][:3], np.r_[-kappa])


by_memory = {
    k: arma_alone(with_memory(k / 100), victoria) for k in [0, *range(65, 101, 5)]
}
memory_mape = {k: missed(f, victoria).mean() for k, f in by_memory.items()}


# %% tags=["hide-input"] jupyter={"source_hidden": true}
def draw_memory(memory: float) -> Axes:
    gap = gap_of(victoria)
    origin = gap[by_memory[0].index].idxmax()
    around = gap[origin - pd.Timedelta(hours=12) :].iloc[: 13 + H]
    guess = (victoria - gap)[around.index[-H:]].to_numpy()
    left, right = plt.subplots(1, 2, figsize=(7.5, 2.9))[1]
    left.plot(range(-12, H + 1), around, label="Actual", **style.line("actual"))
    shown = {"No memory": (0, "naive"), "With memory": (100 * memory, "seasonal-arma")}
    for label, (k, look) in shown.items():
        ahead = by_memory[round(k)].loc[origin] - guess
        left.plot(ahead, label=label, **style.line(look))
        right.plot(memory_mape[round(k)], **style.line(look))
    left.set(xlabel="Hours from the origin", ylabel="Gap (MW)", ylim=(-500, 3500))
    right.set(xlabel="Lead time (hours)", ylabel="MAPE (%)", ylim=(0, 14))
    left.figure.legend(loc="outside upper center", ncols=3)
    return left


# %% tags=["hide-input"] jupyter={"source_hidden": true}
chapter.sliders(
    "memory",
    draw_memory,
    "Figure A1. Linear forecasts for Victoria: the day after the test's widest "
    "gap (left), and the load's error over all origins (right). The slider sets κ.",
    "Without memory the forecast gap stays open. With it, the gap closes.",
    memory=(1.0, 0.65, 1.0, 0.05),
)

# %% [markdown]
# On the left, the model without memory holds the gap open all day, and the model with it
# lets the gap close. The real gap does close overnight, though it opens again the next
# day. On the right is what the memory is worth on average, by the
# [mean absolute percentage error](primer.py#error-measures) (MAPE). One hour ahead the
# two are almost level, which is why the residual did so little for the training loss.
# Over all lead times, the error falls from 10.2%<!--memory_mape[0].mean()--> to
# 6.9%<!--memory_mape[100].mean()-->.
#
# Now move the slider. At $\kappa = 0.9$ the error is already back at
# 9.3%<!--memory_mape[90].mean()-->. A residual is useful here only if its memory is
# almost perfect. Keep that in mind as we turn to the thesis's two experiments.
#
# ## The thesis's simulation
#
# The thesis first tries its methods on a *random-coefficient* autoregression, whose
# coefficient gets a fresh random jolt $\eta_t$ at every step:
#
# $$ x_t = (\phi + \eta_t)\, x_{t-1} + \varepsilon_t, \qquad
#    \eta_t \sim N(0, \omega^2), \quad \varepsilon_t \sim N(0, 0.5). $$
#
# It strings together nine regimes of 400 steps. Each draws its own $\phi$ between $-0.3$
# and $0.3$, and its own $\omega^2$ between $0$ and $0.1$. The first 2,520 values are for
# fitting and the rest for the test. Nothing is differenced.


# %%
def simulate(draw: int) -> tuple[pd.Series, np.ndarray]:
    rng = np.random.default_rng(draw)
    phi = rng.uniform(-0.3, 0.3, 9).repeat(400)
    omega = np.sqrt(rng.uniform(0, 0.1, 9)).repeat(400)
    coefficient, x = rng.normal(phi, omega), rng.normal(0, np.sqrt(0.5), 3600)
    for t in range(1, 3600):
        x[t] += coefficient[t] * x[t - 1]
    return pd.Series(x, pd.date_range("2000", periods=3600, freq="h")), phi


FIT = 2520
x, phi = simulate(0)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig, (top, bottom) = plt.subplots(2, sharex=True, height_ratios=[2, 1])
top.plot(x.to_numpy(), lw=0.4, **style.line("actual"))
top.set(ylabel="$x_t$ (no units)")
bottom.plot(phi, color=style.BLUE)
bottom.set(xlabel="Step", ylabel=r"$\phi$", xticks=range(0, 3601, 400))
for ax in (top, bottom):
    ax.axvspan(FIT, len(x), color=style.ORANGE, alpha=0.25, lw=0)
chapter.figure(
    "figure-3-0-1",
    fig,
    "Figure 3.0.1. One draw of the simulation, and each regime's coefficient. The test "
    "period is shaded.",
    "A series that looks like noise about zero, above a step chart of nine levels.",
    lesson=True,
)

# %% [markdown]
# It looks like noise, and it nearly is. In a simulation we can ask how well anyone could
# do. An *oracle* knows each regime's $\phi$, but not the jolts and noise to come, and
# forecasts $\phi^h x_t$ for $h$ steps ahead. Even one step ahead, that explains only a
# share $\phi^2$ of the variance, under a tenth. So we set two benchmarks beside the
# networks: the oracle, and a forecast that is always zero. One draw is an anecdote, so we
# make 30<!--DRAWS-->.

# %%
PLAIN, GLOBAL, MOVING = THREE = ["Plain network", "Global hybrid", "Moving hybrid"]


def network(**settings: Any) -> methods.ResidualNetwork:
    return methods.ResidualNetwork(
        **{"future": "zero", "restarts": RESTARTS} | settings
    )


def contest(draw: int) -> dict:
    (x, phi), shared = simulate(draw), {"differences": (), "seed": draw}
    models = {PLAIN: network(residuals=0, **shared)}
    models[GLOBAL] = network(**shared).fit(x.iloc[:FIT])
    order = models[GLOBAL].arma_.order
    models[MOVING] = network(window=400, stride=100, order=order, **shared)
    runs = {name: backtest(m, x, x.index[FIT], H) for name, m in models.items()}

    ends, zeros = np.arange(FIT, len(x)), 0 * runs[PLAIN].forecasts
    decay = phi.take(ends[:, None] + np.arange(H), mode="clip").cumprod(axis=1)
    oracle = zeros + x.to_numpy()[ends - 1, None] * decay
    benchmarks = {"Oracle": oracle, "Zero": zeros}
    return runs | {n: replace(runs[PLAIN], forecasts=f) for n, f in benchmarks.items()}


# %% [markdown]
# We score every draw at each lead time, by the thesis's MAPE and also by the root mean
# squared error (RMSE).

# %%
draws = [contest(draw) for draw in range(DRAWS)]
sim_mape, sim_rmse = (
    pd.concat(
        [pd.DataFrame({name: measure(r) for name, r in d.items()}) for d in draws],
        keys=range(DRAWS),
    )
    for measure in (lambda r: r.ape.mean(), lambda r: (r.errors**2).mean() ** 0.5)
)
one_step = sim_rmse.xs(1, level=1)


def excess(name: str, over: str) -> Estimate:
    """By what percentage one method's one-step RMSE exceeds another's."""
    return mean_interval(100 * (one_step[name] / one_step[over] - 1))


# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig, (left, right) = plt.subplots(1, 2)
above = 100 * (sim_rmse.div(sim_rmse["Zero"], axis=0) - 1).groupby(level=1).mean()
figures.lines(sim_mape.loc[0], "MAPE (%)", "Lead time (steps)", LOOKS, left, "One draw")
ylabel = "RMSE above the zero forecast's (%)"
figures.lines(above, ylabel, "Lead time (steps)", LOOKS, right, "Mean of all draws")
left.get_legend().remove()
right.get_legend().remove()
fig.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=5)
chapter.figure(
    "figure-3-0-2",
    fig,
    "Figure 3.0.2. MAPE on the simulated data. The right panel is our addition: the "
    "root mean squared error (RMSE), relative to that of forecasting zero.",
    "By MAPE the zero forecast is best. By RMSE only the oracle beats it, at one step.",
    on="simulated data",
)

# %% [markdown]
# The thesis concludes that the network works poorly here, and it does. One step ahead it
# is worse than forecasting zero in 25<!--(one_step[PLAIN] > one_step["Zero"]).sum()--> of
# the draws, because the regimes that it learnt from say nothing about later ones. Neither
# hybrid mends that. (A climb in the global hybrid's curve on the right comes from the odd
# draw<!--assert (sim_rmse[GLOBAL] > 1.05 * sim_rmse["Zero"]).xs(H, level=1).sum() <= 3--> in
# which its forecasts drift away.) But the right panel shows how little was at stake: even
# the oracle beats zero by only 1.7%<!--abs(excess("Oracle", "Zero").value)-->, and by
# nothing after two steps. This experiment could hardly have told a good hybrid from a bad
# one.
#
# The left panel, which uses the thesis's measure, misleads. By MAPE, forecasting zero
# beats the oracle one step ahead in every
# draw<!--assert (sim_mape["Zero"] < sim_mape["Oracle"]).xs(1, level=1).all()-->. MAPE
# divides each error by the actual value, and this series keeps passing through zero. A
# forecast of $0.1$ for an actual value of $0.001$ is a small miss, but an error of
# 9,900%<!--given-->. A forecast of zero is always just 100%<!--given--> wrong. So a few
# tiny values decide each curve, and ours do not overlap as the thesis's do. The thesis
# knows that MAPE can mislead, and says that three other measures told the same story.
#
# ## France in 2015
#
# A real load stays far from zero, so here MAPE is safe. A network's result depends on the
# *seed* of its random starting weights, so we train each from several seeds, with three
# starts for every seed. We added the restarts after seeing a fit fail, and the
# [appendix](#choices-made-after-seeing-results) gives the test without them.


# %%
def errors_of(
    model: methods.Forecaster, load: pd.Series, hours: int = TEST
) -> pd.DataFrame:
    """Percentage errors in the last hours of a load, after fitting on the rest."""
    truth = load if load is victoria else actual
    result = backtest(model, load, load.index[-hours], H, actual=truth)
    return result.ape.iloc[: hours - H + 1]


def over_seeds(
    n: int, load: pd.Series, hours: int = TEST, **settings: Any
) -> pd.DataFrame:
    runs = {
        seed: errors_of(network(seed=seed, **settings), load, hours)
        for seed in range(n)
    }
    return pd.concat(runs, names=["seed"])


# %% [markdown]
# The thesis gives neither the number of hidden units nor the window. It says that it
# chose its networks by their test errors, which can flatter them. We choose on the
# validation weeks: first the units, and then the window.


# %%
def validate(**settings: Any) -> float:
    return over_seeds(TRIALS, y.iloc[:-TEST], VALIDATION, **settings).mean(axis=None)


by_units = pd.Series({m: validate(residuals=0, hidden=m) for m in UNITS})
hidden = int(by_units.idxmin())
early = arma.select(changes.iloc[: -TEST - VALIDATION], (2, 2)).order
fitting = [w for w in WINDOWS if w + 336 < len(changes) - TEST - VALIDATION]
by_window = pd.Series(
    {w: validate(hidden=hidden, order=early, window=w, stride=168) for w in fitting}
)
window = int(by_window.idxmin())

# %% [markdown]
# The smallest network wins, with two<!--hidden--> units. The window hardly
# matters<!--assert by_window.max() < 1.03 * by_window.min()-->: one week and four are
# level (Table A10), and we take whichever is ahead by a hair. Now we fit on
# all the training data, and forecast a day ahead from every hour of the test, with
# 20<!--SEEDS--> seeds. Even a fixed seed does not fix a network's last digits: training
# magnifies rounding, so another processor gives slightly different results.

# %%
overall = arma.select(changes.iloc[:-TEST], (2, 2))
designs = {
    PLAIN: {"hidden": hidden, "residuals": 0},
    GLOBAL: {"hidden": hidden, "order": overall.order},
    MOVING: {"hidden": hidden, "order": overall.order, "window": window, "stride": 168},
}
errors, seconds = {}, pd.Series(0.0, THREE)
for name, design in designs.items():
    begun = time.process_time()
    errors[name] = over_seeds(SEEDS, y, **design)
    seconds[name] = time.process_time() - begun
by_lead = pd.DataFrame({name: table.mean() for name, table in errors.items()})
mape = by_lead.mean()

# %% [markdown]
# The errors will be close, so we need intervals for their differences. Two kinds of luck
# need one each. Would a difference survive *other seeds*, on these same weeks? Seeds are
# independent, so an ordinary $t$ interval serves. And would it survive *other weeks* like
# these? For that we average over the seeds and use the
# [Diebold–Mariano test](primer.py#comparing-two-forecasts), allowing for correlation over
# the eight days that the differencing reaches back.


# %%
def across_seeds(a: pd.DataFrame, b: pd.DataFrame) -> Estimate:
    return mean_interval((a - b).groupby("seed").mean().mean(axis=1))


def across_weeks(a: pd.DataFrame, b: pd.DataFrame) -> Estimate:
    a, b = (table.mean(axis=1).groupby(level=-1).mean() for table in (a, b))
    return diebold_mariano(a, b, lags=192)


def at_lead(a: pd.DataFrame, b: pd.DataFrame, leads: Any = range(1, H + 1)) -> list:
    return [across_seeds(a[[h]], b[[h]]) for h in leads]


HYBRIDS, kinds = (
    [GLOBAL, MOVING],
    {"Other seeds": across_seeds, "Other weeks": across_weeks},
)
extra = {k: {n: f(errors[n], errors[PLAIN]) for n in HYBRIDS} for k, f in kinds.items()}
hourly = {name: at_lead(errors[name], errors[PLAIN]) for name in HYBRIDS}

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig, (left, right) = plt.subplots(1, 2)
figures.lines(
    by_lead, "MAPE (%)", "Lead time (hours)", LOOKS, left, "Mean of all seeds"
)
for name in HYBRIDS:
    value, low, high = np.array([(g.value, g.low, g.high) for g in hourly[name]]).T
    right.plot(by_lead.index, value, **style.line(LOOKS[name]))
    right.fill_between(
        by_lead.index, low, high, color=style.colour(LOOKS[name]), alpha=0.2
    )
right.axhspan(-0.01, 0.01, color="black", alpha=0.3, lw=0)
right.set(xlabel="Lead time (hours)", ylabel="Points of MAPE")
right.set_title("Each hybrid less the plain network")
chapter.figure(
    "figure-4-0-3",
    fig,
    "Figure 4.0.3. MAPE of the three methods in the test weeks. The right panel is our "
    "addition, with 95% intervals over seeds. Its grey strip is the thesis's bound.",
    "Three nearly equal curves rise with lead time. Their differences are magnified.",
)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
chapter.table(
    "differences",
    mape.to_frame("MAPE (%)").join(pd.DataFrame(extra).map("{:+.2f}".format)),
    "Table A1. MAPE over all lead times, and each hybrid's less the plain network's, in "
    "points, with both kinds of 95% interval.",
    tolerance=0.5,
)

# %% [markdown]
# The left panel is what the thesis describes: three curves that look like one. The error
# grows from 0.7%<!--by_lead.loc[1, PLAIN]--> an hour ahead to
# 6.5%<!--by_lead.loc[24, PLAIN]--> a day ahead, whichever network we use. Every interval
# in the table holds
# zero<!--assert all(g.low < 0 < g.high for k in extra.values() for g in k.values())-->.
#
# But finding no difference does not show that there is none. The test may only have been
# too noisy. To show that two methods are *equivalent*, name a margin that would not
# matter, and show that the whole interval lies inside it. The thesis names one: "smaller
# than 0.01%<!--bound-->". That is the grey strip in the right panel. The moving hybrid's
# line stays inside it, though its interval just spills over. The global hybrid leaves it,
# and is 0.07<!--hourly[GLOBAL][7].value ± 0.04--> points worse than the plain network eight
# hours ahead.
#
# So the bound fails for our global hybrid, by an amount that no operator would notice. It
# has two kinder readings. It directly follows a remark on the moving hybrid, and may
# cover only that one. Or it may be a fraction, since the thesis says that its other
# figure is not multiplied by 100. The margin would then be one whole point, and both
# hybrids are well inside
# that<!--assert all(max(g.high, abs(g.low)) < 0.5 for h in hourly.values() for g in h)-->.
#
# ## Why not in France?
#
# On Victoria the residual knew something that the lags did not. Is France's load so
# different? We run one comparison on both series. It includes the ARMA model alone, which
# the thesis leaves out, and which shows what the first stage has to offer. The new
# networks here are means of five<!--FEW--> seeds.


# %%
def compare(load: pd.Series, model: arma.ARMA) -> pd.Series:
    design = {"hidden": hidden, "order": model.order, "start": model}
    found = {
        "ARMA alone": missed(
            arma_alone(model, load), load if load is victoria else actual
        ),
        "Global hybrid, zeros": over_seeds(FEW, load, **design),
        "Global hybrid, implied": over_seeds(FEW, load, future="implied", **design),
    }
    return pd.Series({name: table.mean(axis=None) for name, table in found.items()})


there = arma.fit(raw, linear.order, start=linear)  # Victoria's model, in megawatts
loads = {"Victoria, 2013": victoria, place: y}
plain_there = over_seeds(FEW, victoria, **designs[PLAIN]).mean(axis=None)
both = pd.DataFrame(
    {"Victoria, 2013": compare(victoria, there), place: compare(y, overall)}
)
both.loc[PLAIN] = plain_there, mape[PLAIN]
both = both.iloc[[3, 0, 1, 2]]

# %% tags=["hide-input"] jupyter={"source_hidden": true}
caption = "Table A2. MAPE over all lead times, in percent, on two series."
chapter.table("two_series", both, caption, tolerance=0.25)

# %% [markdown]
# Read the second row first. On Victoria the ARMA model is far ahead of the plain network.
# In France it has nothing to offer, and no hybrid can pass on what its first stage does
# not know.
#
# The last two rows show how much gets through on Victoria. With implied residuals, the
# hybrid matches the ARMA model, and adds nothing to it. With zeros it keeps on average a
# third of the
# gain<!--assert 0.2 < (both.iloc[0, 0] - both.iloc[2, 0]) / (both.iloc[0, 0] - both.iloc[1, 0]) < 0.5-->.
# The residual is the network's only news of the gap, and a zero cuts that news off after
# the first hour.
#
# So why does France's ARMA model know nothing? Its MA coefficients add up to
# −0.31<!--overall.ma.sum()-->, far from −1, so its residual has a short memory. Either
# France's gaps do not close, or the model is wrong about them. Fitting climbs the
# likelihood, which can have several peaks, and may stop on a low one. Let us search
# again, starting from Victoria's coefficients. As a check, we also let statsmodels search
# from its own start.

# %%
second = arma.fit(changes.iloc[:-TEST], (2, 2), start=linear)
peaks = {
    "Victoria, 2013": there,
    f"{place}, as found": overall,
    f"{place}, again": second,
}
again = compare(y, second)

standard = stats.zscore(changes.iloc[:-TEST].to_numpy())
with warnings.catch_warnings(action="ignore"):  # about its own starting values
    theirs = ARIMA(standard, order=(2, 0, 2), trend="n", concentrate_scale=True).fit()


def remaining(model: arma.ARMA) -> np.ndarray:
    """How much of a surprise is still in the gap, hour by hour."""
    shock = np.arange(H + 1) == 0
    return signal.lfilter(np.r_[1, model.ma], np.r_[1, -model.ar], shock).cumsum()


# %% tags=["hide-input"] jupyter={"source_hidden": true}
fig, (left, right) = plt.subplots(1, 2)
colours = [style.GREEN, style.RED, style.BLUE]
for (name, model), colour, dash in zip(
    peaks.items(), colours, ["-", "--", "-."], strict=True
):
    right.plot(remaining(model), dash, color=colour, label=name)
for (name, load), colour in zip(loads.items(), [style.GREEN, "black"], strict=True):
    left.plot(
        acf(gap_of(load).iloc[:-TEST].dropna(), nlags=H), color=colour, label=name
    )
left.set(
    title="What gaps do", xlabel="Lag (hours)", ylabel="Autocorrelation of the gap"
)
right.set(title="What each model expects", xlabel="Hours after a surprise of 1 MW")
right.set(ylabel="Gap (MW)", ylim=(0, None))
left.legend()
right.legend()
chapter.figure(
    "gaps",
    fig,
    "Figure A2. Gaps in the training data, and in three ARMA models of it.",
    "Gaps fade within a day in both series. One model expects them to stay for ever.",
)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
fits = pd.DataFrame(
    {
        "Sum of θ": m.ma.sum(),
        "AICC, less the lower": m.aicc - min(overall.aicc, second.aicc),
    }
    for m in (overall, second)
).set_axis(["As found", "Again, from Victoria's"])
caption = "Table A3. Two peaks of one likelihood, and the MAPE (%) that each leads to."
scores = pd.DataFrame([both[place][again.index], again], fits.index)
chapter.table("peaks", fits.join(scores).T, caption, tolerance=0.25)

# %% [markdown]
# On the left, France's gaps close much as Victoria's do, only a little more slowly. On
# the right, the model that we first found expects a surprise to stay in the gap for ever.
#
# The second search ends at another peak, where the MA coefficients add up to −1 and gaps
# close. It is the better model by the training data alone: its AICC is lower by
# 105<!--overall.aicc - second.aicc-->, where 10 would be decisive. And in the test it
# cuts the error from 4.34%<!--both.loc["ARMA alone", place]--> to
# 3.61%<!--again["ARMA alone"]-->.
#
# **So the two loads are alike, and it was the search that differed.** On Victoria it
# happened to reach the higher peak, and in France it stopped at the lower. That is no
# quirk of our code, for statsmodels stops at the same
# place<!--assert np.allclose(theirs.maparams, overall.ma, atol=0.01)-->. We cannot know
# which model the thesis had, since it says only that R chose one automatically. But R's
# popular `auto.arima` today refuses any model so near to cancelling a difference
# ([Hyndman and others](../book/bibliography.md)), so the higher peak may never have been
# on offer.
#
# The better residual does not rescue the hybrid. With implied residuals it recovers under
# half of the
# gain<!--assert 0 < mape[PLAIN] - again.iloc[2] < (mape[PLAIN] - again.iloc[0]) / 2-->,
# and with zeros it is worse than the plain
# network<!--assert again.iloc[1] > mape[PLAIN]-->. A likely reason is that the network
# must dig the gap out of the residual, and training one hour ahead hardly rewards that.
#
# If this account is right, there is a simpler cure. The residual helps by undoing the
# hourly difference, so we should not take that difference at all. A plain network that
# forecasts the gap itself should do as well as the best model so far, on both series.

# %%
direct = {
    name: over_seeds(FEW, load, differences=(24, 168), **designs[PLAIN])
    for name, load in loads.items()
}
gain = across_weeks(errors[PLAIN], direct[place])

# %% tags=["hide-input"] jupyter={"source_hidden": true}
on_gap = pd.Series({name: table.mean(axis=None) for name, table in direct.items()})
given = pd.DataFrame({"The gap's changes": both.loc[PLAIN], "The gap itself": on_gap})
caption = "Table A4. The plain network's MAPE (%), by what it is given to forecast."
chapter.table("on_the_gap", given.T, caption)

# %% [markdown]
# It
# does<!--assert abs(on_gap[place] - again.iloc[0]) < 0.1 and abs(on_gap.iloc[0] - both.iloc[1, 0]) < 0.1-->,
# with no ARMA model and no residual. In France it gains 0.77<!--gain.value--> points,
# with an interval over weeks from 0.18<!--gain.low--> to 1.35<!--gain.high-->. We made
# these experiments after seeing the test, so they do not enter the scorecard. They
# explain our tie, and perhaps the thesis's.
#
# ## Scorecard
#
# The thesis prints no table, so each row is a claim, judged by the book's
# [rules for verdicts](../book/findings.md#verdicts). Where a claim covers several lead
# times or methods, its row shows the weakest case. The KPSS test looks only for a
# wandering level, and not for bursts. Two rows need further networks: one with six lags,
# and a hybrid with three residuals.

# %%
six_lags = over_seeds(FEW, y, lags=6, **designs[PLAIN])
three_residuals = over_seeds(SEEDS, y, residuals=3, **designs[GLOBAL])

# %% tags=["hide-input"] jupyter={"source_hidden": true}
said, points = chapter.published("text")["value"], {"unit": "points", "decimals": 3}
bound, least = said["largest mape difference"], sim_mape[THREE].min(axis=None)
apart = max((excess(name, PLAIN) for name in HYBRIDS), key=lambda g: abs(g.value))
chapter.judge("simulation-same", None, f"one-step RMSE: {apart:+.2f} %")
chapter.judge(
    "simulation-floor", least > said["simulation least mape"], f"least: {least:.0f}%"
)
chapter.judge("simulation-poor", excess(PLAIN, "Zero"), unit="%")
chapter.judge("simulation-no-help", [excess(name, PLAIN) for name in HYBRIDS], unit="%")
with warnings.catch_warnings(action="ignore"):  # of p-values beyond its table
    wander = kpss(changes, result_object=True)
limit = wander.critical_values["5%"]
found = f"KPSS test: {wander.statistic:.3f}; the limit is {limit}"
chapter.judge("stationary", wander.statistic < limit, found)
chapter.judge(
    "more-lags",
    None,
    f"six: {across_weeks(six_lags, errors[PLAIN].loc[: FEW - 1]):+.2f} points",
)
chapter.judge(
    "four-inputs",
    [f(three_residuals, errors[GLOBAL]) for f in kinds.values()],
    **points,
)
chapter.judge("equivalent", None, f"{mape.min():.2f}% to {mape.max():.2f}%")


# %% tags=["hide-input"] jupyter={"source_hidden": true}
def evidence(found: dict) -> dict[str, tuple[list, dict]]:
    """For each claim about the three networks, its intervals and its bounds."""
    p, g, m = (found[name] for name in THREE)
    inside, ends = {"above": -bound, "below": bound}, [*range(1, 8), *range(20, H + 1)]
    return {
        "global-within": (at_lead(g, p), inside),
        "moving-within": (at_lead(m, p), inside),
        "moving-higher": (at_lead(m, p, ends) + at_lead(m, g, ends), {}),
        "no-better": ([f(h, p) for f in kinds.values() for h in (g, m)], {}),
    }


for key, (intervals, bounds) in evidence(errors).items():
    chapter.judge(key, intervals, **bounds, **points)
chapter.judge(
    "quickest", seconds.idxmin() == PLAIN, f"quickest: {seconds.idxmin().lower()}"
)
chapter.scorecard(tolerance=0.1)

# %% [markdown]
# The thesis's practical conclusion stands: built as it describes, the hybrids cost more
# and bring no gain that we can detect. Two finer claims about single lead times fail, but
# both failures rest on a detail that it leaves open: with implied residuals in place of
# our zeros, they are inconclusive (Table A9). The row that says the hybrids do no better
# is inconclusive only because a tie cannot rule out a tiny gain.
#
# The wider lesson is that a tie between methods can come from a fault that they share.
# All three were given a series that was differenced once too often, and that cost far more
# than any choice between them. The [next chapter](rana2014.py) takes more care over what a
# network is shown, and lets the data choose its lags.
#
# ## Exercises
#
# **1. Is the network needed?** Use `arma.fit` and `arma_alone` to forecast the load by a
# linear autoregression on the same three lags. Then try an ARMA(0, 0), which has no
# coefficients at all. How much of the plain network's accuracy is its own?

# %% tags=["solution"] jupyter={"source_hidden": true}
simple = pd.Series(
    {
        f"ARMA({p}, 0)": missed(
            arma_alone(arma.fit(changes.iloc[:-TEST], (p, 0)), y), actual
        ).mean(axis=None)
        for p in (3, 0)
    },
    name="MAPE (%)",
)
chapter.table("linear", simple, "Table A5. Two linear models, over all lead times.")

# %% [markdown] tags=["solution"] jupyter={"source_hidden": true}
# None that we can see. Three linear coefficients score 4.33%<!--simple.iloc[0]-->, as
# well as the network's 4.34%<!--mape[PLAIN]-->. With no model at all the error is
# 4.39%<!--simple.iloc[1]-->. Nearly all the accuracy comes from the arithmetic of undoing
# the differences, which is one more reason why the three curves look like one.

# %% [markdown]
# **2. Echoes.** One odd hour enters $z$ today, and again with the opposite sign a day and
# a week later. Find those echoes in the autocorrelations of $z$. Then use
# `methods.SeasonalARMA` to add MA terms at 24 and 168 hours to three lags of the gap.
# Which residuals should the hybrid have been given?

# %% tags=["solution"] jupyter={"source_hidden": true}
rho = acf(changes.iloc[:-TEST], nlags=168)
seasonal = methods.SeasonalARMA([(1, 2, 3)], [(24,), (168,)], differences=(24, 168))
echoes = {"Autocorrelation at 24": rho[24], "Autocorrelation at 168": rho[168]}
echoes["MAPE (%)"] = errors_of(seasonal, y).mean(axis=None)
caption = "Table A6. The echoes, and the error of a model that cancels them."
chapter.table("echoes", pd.Series(echoes, name="Value"), caption)

# %% [markdown] tags=["solution"] jupyter={"source_hidden": true}
# The autocorrelation is −0.40<!--rho[24]--> at a day, and the same at a
# week<!--assert abs(rho[168] - rho[24]) < 0.02-->, where three lags cannot see it.
# Cancelling those echoes brings the error down to 3.04%<!--echoes["MAPE (%)"]-->, the
# lowest that we have seen in this test. The residuals worth having are a day and a week
# old.

# %% [markdown]
# **3. Game the MAPE.** Pool the draws of the simulation, and multiply the oracle's
# one-step forecasts by a factor between −1 and 3. Which factor does each measure prefer:
# MAPE, RMSE, and sMAPE, which divides each error by the mean size of the forecast and the
# actual value? A sound measure should prefer 1.

# %% tags=["solution"] jupyter={"source_hidden": true}
came = np.concatenate([runs["Oracle"].actuals[1] for runs in draws])
told = np.concatenate([runs["Oracle"].forecasts[1] for runs in draws])
tried = {"MAPE": measures.mape, "RMSE": measures.rmse, "sMAPE": measures.smape}
factors = np.arange(-4, 13) / 4
liked = pd.DataFrame(
    {n: [f(came, k * told) for k in factors] for n, f in tried.items()}, factors
)
liked = liked.idxmin().rename("Factor")
chapter.table(
    "factors",
    liked,
    "Table A7. The factor that each measure prefers.",
    on="simulated data",
)

# %% [markdown] tags=["solution"] jupyter={"source_hidden": true}
# Only RMSE prefers the truth<!--assert liked["RMSE"] == 1-->. MAPE prefers a factor of
# 0<!--liked["MAPE"]-->, since any other forecast risks a huge percentage. The "symmetric"
# sMAPE prefers 3<!--liked["sMAPE"]-->, the largest on offer, since a large forecast swells
# its own divisor. Neither suits a series that crosses zero.

# %% [markdown]
# **4. When does the variance settle?** The thesis attaches the condition
# $\omega^2 + \sigma^2 < 1$ to its simulation, where $\sigma^2$ is the variance of
# $\varepsilon_t$. Square the model's equation and take expectations. What should the
# condition be? Check with $\sigma^2 = 4$.

# %% tags=["solution"] jupyter={"source_hidden": true}
rng, paths = np.random.default_rng(0), np.zeros(20_000)
for _ in range(30):
    paths = rng.normal(0.3, np.sqrt(0.1), len(paths)) * paths + rng.normal(
        0, 2, len(paths)
    )
print(f"Simulated {paths.var():.1f}, in theory {4 / (1 - 0.3**2 - 0.1):.1f}")

# %% [markdown] tags=["solution"] jupyter={"source_hidden": true}
# The cross terms vanish, which leaves
# $\operatorname{var} x_t = (\phi^2 + \omega^2) \operatorname{var} x_{t-1} + \sigma^2$.
# So the variance settles, at $\sigma^2 / (1 - \phi^2 - \omega^2)$, exactly when
# $\phi^2 + \omega^2 < 1$. The size of the noise cannot matter, since a change of units
# changes $\sigma^2$ and nothing else. The thesis's regimes meet both conditions.

# %% [markdown]
# ## Appendix
#
# ### Choices made after seeing results
#
# Our first plan trained each network once for each seed, with zeros for future residuals.
# We added the restarts after seeing one fit fail. They look only at the training loss, and
# apply to all three networks alike. Here is the test without them, and with implied
# residuals.

# %%
ways = {"As scored": errors}
ways["One start"] = {
    n: over_seeds(SEEDS, y, restarts=1, **d) for n, d in designs.items()
}
ways["One start, implied"] = ways["One start"] | {
    n: over_seeds(SEEDS, y, restarts=1, future="implied", **designs[n]) for n in HYBRIDS
}
each = pd.concat(
    {
        (w, n): t.groupby("seed").mean().mean(axis=1)
        for w in ways
        for n, t in ways[w].items()
    },
    names=["Training", "Method"],
).rename("MAPE (%)")

# %% tags=["hide-input"] jupyter={"source_hidden": true}
ax = plt.subplots(figsize=(7.5, 2.8))[1]
palette = {name: style.colour(LOOKS[name]) for name in THREE}
dots = {
    "hue": "Method",
    "palette": palette,
    "dodge": True,
    "jitter": False,
    "alpha": 0.6,
}
sns.stripplot(each.reset_index(), x="MAPE (%)", y="Training", ax=ax, **dots).set(
    ylabel=""
)
sns.move_legend(ax, "lower left", bbox_to_anchor=(0, 1), ncols=3, title=None)
caption = "Figure A3. Each seed's MAPE over all lead times."
chapter.figure("seeds", ax, caption, "The seeds cluster, but for a few single starts.")
late = {
    (way, name): {k: f"{f(found[name], found[PLAIN]):+.2f}" for k, f in kinds.items()}
    for way, found in ways.items()
    for name in HYBRIDS
}
caption = "Table A8. Each hybrid's MAPE less the plain network's, with 95% intervals."
chapter.table("late_choices", pd.DataFrame(late).T, caption, tolerance=0.5)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
verdicts = pd.DataFrame()
for way, found in ways.items():
    card = Scorecard()
    for key, (intervals, bounds) in evidence(found).items():
        claims.find("kim2017", key).score(card, intervals, "", False, **bounds)
    verdicts[way] = card.to_frame().set_index("claim")["verdict"]
caption = "Table A9. The scorecard's verdicts on the three networks, each way."
chapter.table("late_verdicts", verdicts, caption, tolerance=0.1)

# %% [markdown]
# With one start, the plain network has one badly failed fit, which restarts remove. The
# global hybrid's worst seeds come from the zeros, for they vanish with implied residuals.
# Restarts cure only some, since training never feeds the network those zeros.
#
# The restarts change at most one of these
# verdicts<!--assert (verdicts["As scored"] != verdicts["One start"]).sum() <= 1-->: with
# one start, the claim that the moving hybrid is a little worse is so close a call that
# rounding decides it. Implied residuals matter more: the two claims that fail become
# inconclusive<!--assert (verdicts["One start, implied"] == "inconclusive").all()-->. The
# book's rule for many comparisons, which widens the 24 intervals before one may count
# against a claim, was also adopted after we had seen results. Plain intervals would give
# the same
# verdicts<!--assert [Scorecard().claim("", "", g, **b) for g, b in evidence(errors).values()] == list(verdicts["As scored"])-->.
#
# ### What the thesis left open
#
# | question | our choice |
# | --- | --- |
# | Which hours? | All those between its dates, on the local clock, with the last eight weeks as the test. |
# | How is a network trained? | On standardised data, by at most 100 steps of L-BFGS, as the best of three starts. |
# | How many hidden units? | Chosen on the validation weeks (Table A10). Four in the simulation. |
# | Which window? | Chosen likewise, and moved weekly. In the simulation it is one regime long (the longest of three that we had tried), and moves 100 steps at a time. |
# | Which ARMA model? | The least AICC up to (2, 2), with each search started from white noise and from a regression. Local models keep the global order, and start from the global coefficients. |
# | Which local residuals? | Those that follow a window. The global model's serve until the first window is full. |
# | Which future residuals? | Zeros. |
# | What is "poorly"? | Worse than forecasting zero. We settled on this benchmark after seeing results; against the oracle the verdict is the same<!--assert excess(PLAIN, "Oracle").low > 0-->. |

# %% tags=["hide-input"] jupyter={"source_hidden": true}
options = [by_units.rename("{} hidden units".format), by_window.rename("w = {}".format)]
caption = "Table A10. MAPE on the validation weeks: the plain network, then the moving hybrid."
chapter.table(
    "validation", pd.concat(options).rename("MAPE (%)"), caption, tolerance=0.15
)

# %% [markdown] tags=["slips"]
# ### Where the text and the numbers part
#
# | where | what | evidence | how sure |
# | --- | --- | --- | --- |
# | Chapter 4 | The sample sizes do not quite fit the dates. | The dates hold 6,648<!--len(y)--> hours, and the two samples 6,477<!--said["training hours"] + said["test hours"]-->. The stated differences and lags would lose 196<!--len(y) - len(changes) + 3-->, not 171<!--len(y) - said["training hours"] - said["test hours"]-->, which is one weekly difference and three lags. | Sure that they part. The cause is a guess. |
# | Equation 3.0.1 | The condition is printed as ω² + σ² < 1. | The variance settles when φ² + ω² < 1 (Exercise 4). | Probably a misprint, and harmless. |
# | Chapter 3 | The test has 1,080 points, of which about 940<!--said["simulation points scored"]--> are scored. | A horizon of 24 steps leaves 1,057<!--len(x) - FIT - H + 1--> origins. | Sure that they part. We do not know why. |
# | Figure 3.0.2 | Errors are given as percentages, from an axis that is said not to be multiplied by 100. | Forecasting zero scores 100%<!--sim_mape["Zero"].mean()-->, and no network of ours gets much below that, so 27%<!--said["simulation least mape"]--> seems out of reach. The unit of Chapter 4's bound is then in doubt too. | Likely. We have not seen the figure. |
