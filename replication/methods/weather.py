"""The part of a load that the temperature explains.

The effect is a sum of heating and cooling terms, in the temperature and in two slower versions of
it. Each term's slope moves with the time of day, the kind of day and the season. Knots and scales
come from the training data, so the unit of temperature does not matter. The settings were chosen
on Victoria in 2012–13, New England in 2003–05, Ireland in 2016–18 and the post-COVID city before
its competition.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy import sparse

from replication.numerics.ridge import robust_weights

#: The hours in which a building forgets half of the weather. It feels a little of it at once.
HALF_LIVES = (0, 4, 24)
#: The quantiles of the temperature at which the load's response may bend.
KNOTS = (0.1, 0.3, 0.5, 0.7, 0.9)
#: The ridge penalties that cross-validation chooses from.
PENALTIES = (0.3, 1.0, 3.0, 10.0, 30.0)
_FOLDS = 5
#: The effect is used only if it cuts the errors on days held out by this many standard errors.
_EVIDENCE = 4


@dataclass(frozen=True)
class WeatherEffect:
    """A fitted response to temperature. Tables are days × periods, and loads are scaled.

    Attributes:
        centre: The mean of the training temperatures.
        spread: Their standard deviation.
        limits: Temperatures beyond these count as these: one spread outside the training range.
        knots: Half-lives × knots, in spreads from the centre.
        slopes: Heating and cooling terms × circumstances.
        usual: The mean of the fitted sum in each period, from which the effect is measured.
        share: The size of the effect's change from week to week, over that of the load.
    """

    centre: float
    spread: float
    limits: np.ndarray
    knots: np.ndarray
    slopes: np.ndarray
    usual: np.ndarray
    share: float

    @classmethod
    def fit(
        cls, loads: np.ndarray, temperature: np.ndarray, dates: pd.DatetimeIndex, kinds: np.ndarray
    ) -> Self | None:
        """Estimate the effect, or return ``None`` if it does not help on days held out.

        ``kinds`` gives each day's weekday, from 0 for Monday, with holidays as Sundays.
        """
        centre, spread, unit = temperature.mean(), temperature.std(), _weekly_change(loads)
        if spread <= 1e-9 * abs(centre) or unit < 1e-9:
            return None
        limits = np.quantile(temperature, [0.002, 0.998]) + [-spread, spread]
        felt = _felt((np.clip(temperature, *limits) - centre) / spread)
        knots = np.quantile(felt, KNOTS, axis=(0, 1)).T
        terms = _terms(felt, knots)
        when = _circumstances(dates, kinds, loads.shape[1], yearly=len(dates) >= 300)
        some = np.s_[:, :: max(loads.shape[1] // 8, 1)]  # a value in three hours is enough
        products = np.einsum("dpi,dpj->dpij", terms[some], when[some])
        products = products.reshape(*products.shape[:2], -1)
        changes = _surprises(np.dstack([products, loads[some] / unit]))
        slopes = _validated_ridge(changes, _calendar(dates, kinds)[7:])
        if slopes is None:
            return None
        slopes = unit * slopes.reshape(terms.shape[2], -1)
        effect = ((terms @ slopes) * when).sum(axis=2)
        share = _weekly_change(effect) / unit
        return cls(centre, spread, limits, knots, slopes, effect.mean(axis=0), share)

    def predict(
        self, temperature: np.ndarray, dates: pd.DatetimeIndex, kinds: np.ndarray
    ) -> np.ndarray:
        """Days × periods × 2: the effect, and the warmth. Neither depends on a later temperature.

        The warmth is the temperature in spreads from the centre, times ``share``, so that it fades
        where the weather matters little.
        """
        standard = (np.clip(temperature, *self.limits) - self.centre) / self.spread
        when = _circumstances(dates, kinds, len(self.usual), yearly=True)
        parts = _terms(_felt(standard), self.knots) @ self.slopes
        effect = (parts * when[..., : parts.shape[2]]).sum(axis=2) - self.usual
        return np.dstack([effect, self.share * standard])


def two_days(weather: np.ndarray, rows: np.ndarray, known: np.ndarray | None = None) -> np.ndarray:
    """Rows × (yesterday, today) × periods × 2, from what :meth:`WeatherEffect.predict` gives.

    A horizon may end after only ``known`` periods of a day. The rest of that day is then taken to
    run parallel to the day before.
    """
    before, day = weather[rows - 1], weather[rows]
    if known is not None:
        periods = np.arange(day.shape[1])
        last = np.clip(known[:, None] - 1, 0, periods)[..., None]
        day = before + np.take_along_axis(day - before, last, axis=1)
    return np.stack([before, day], axis=1)


def _weekly_change(table: np.ndarray) -> float:
    return float(np.abs(table[7:] - table[:-7]).mean())


def _felt(temperature: np.ndarray) -> np.ndarray:
    """Days × periods × half-lives: the temperature as buildings feel it."""
    values, per_hour = pd.Series(temperature.ravel()), temperature.shape[1] / 24
    smooth = [values.ewm(halflife=h * per_hour).mean() if h else values for h in HALF_LIVES]
    return np.column_stack(smooth).reshape(*temperature.shape, -1)


def _terms(felt: np.ndarray, knots: np.ndarray) -> np.ndarray:
    """Heating terms below the three lower knots, and cooling terms above the three upper."""
    above = felt[..., None] - knots
    beyond = np.concatenate([-above[..., :3], above[..., 2:]], axis=3)
    return ((beyond + np.hypot(beyond, 0.3)) / 2).reshape(*felt.shape[:2], -1)  # a rounded hinge


def _circumstances(
    dates: pd.DatetimeIndex, kinds: np.ndarray, periods: int, yearly: bool
) -> np.ndarray:
    """What a slope may vary with: the time of day, days off and, last, the season."""
    angle = 2 * np.pi * np.arange(periods) / periods
    waves = [wave(k * angle) for k in (1, 2) for wave in (np.sin, np.cos)]
    clock = np.column_stack([np.ones(periods), *waves])
    by_day = [(kinds >= 5) - 0.3, *yearly_waves(dates, 1).T[: 2 * yearly]]
    varying = [0.5 * each[:, None, None] * clock[:, :3] for each in by_day]
    return np.dstack([np.broadcast_to(clock, (len(dates), *clock.shape)), *varying])


def yearly_waves(dates: pd.DatetimeIndex, count: int) -> np.ndarray:
    """Days × (2 × count): the sines and cosines of the time of year."""
    angles = np.outer(dates.day_of_year, np.arange(1, count + 1)) * 2 * np.pi / 365.25
    return np.hstack([np.sin(angles), np.cos(angles)])


def _calendar(dates: pd.DatetimeIndex, kinds: np.ndarray) -> np.ndarray:
    """What moves the load from day to day whatever the weather."""
    return np.hstack([np.eye(7)[kinds], np.eye(7)[np.roll(kinds, 1)], yearly_waves(dates, 2)])


def _surprises(table: np.ndarray) -> np.ndarray:
    """Each day from the eighth, less half of yesterday and half of the last week's mean."""
    days = len(table)
    weights = np.r_[np.full(6, -1 / 14), -1 / 14 - 1 / 2, 1]
    band = sparse.diags_array(list(weights), offsets=range(8), shape=(days - 7, days), format="csr")
    return (band @ table.reshape(days, -1)).reshape(-1, *table.shape[1:])


def _partial_out(table: np.ndarray, controls: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Weight the days of days × periods × columns, and take out what the controls explain."""
    root = np.sqrt(weights)[:, None]
    C, rest = controls * root, table.reshape(len(table), -1) * root
    rest -= C @ (np.linalg.solve(C.T @ C + 0.1 * np.eye(C.shape[1]), C.T) @ rest)
    return rest.reshape(table.shape)


def _gram(table: np.ndarray) -> np.ndarray:
    rows = table.reshape(-1, table.shape[2])
    return rows.T @ rows


def _ridge(gram: np.ndarray, penalty: float) -> np.ndarray:
    """The slopes of the last column on the others, from the products of all the columns."""
    return np.linalg.solve(gram[:-1, :-1] + penalty * np.eye(len(gram) - 1), gram[:-1, -1])


def _validated_ridge(table: np.ndarray, controls: np.ndarray) -> np.ndarray | None:
    """Regress the last column of days × periods × columns on the rest, beside daily controls.

    A first fit finds the odd days, which then get less weight. Blocks of days are held out in
    turn, to choose the penalty and to judge the result.
    """
    days, periods = table.shape[:2]
    rest = _partial_out(table, controls, np.ones(days))
    missed = rest @ np.r_[-_ridge(_gram(rest), periods), 1]
    rest = _partial_out(table, controls, robust_weights(missed))

    fold = np.arange(days) // min(28, days // _FOLDS) % _FOLDS
    parts = [rest[fold == k] for k in range(_FOLDS)]
    grams = [_gram(part) for part in parts]
    whole, errors = np.sum(grams, axis=0), np.empty((days, len(PENALTIES)))
    for k, part in enumerate(parts):
        fits = [np.r_[-_ridge(whole - grams[k], periods * each), 1] for each in PENALTIES]
        errors[fold == k] = np.abs(part @ np.column_stack(fits)).mean(axis=1)
    # The firmest penalty that is nearly the best holds up better when the future differs.
    best = np.flatnonzero(errors.mean(axis=0) <= 1.02 * errors.mean(axis=0).min())[-1]
    gains = np.abs(rest[..., -1]).mean(axis=1) - errors[:, best]
    if gains.mean() <= _EVIDENCE * gains.std() / np.sqrt(days):
        return None
    return _ridge(whole, periods * PENALTIES[best])
