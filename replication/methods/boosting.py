"""Gradient-boosted trees on recent days and the calendar."""

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor

from replication import series
from replication.methods.day_ahead import DayAhead, Days


class GradientBoosting(DayAhead):
    """scikit-learn's histogram gradient boosting, with one model for all periods of the day.

    Trees cannot extrapolate, so they forecast the departure from a first guess: the latest day of
    the same kind, moved half-way to meet the last load. Their inputs are differences between
    recent log loads, the time of day and the calendar. Given the temperature as ``X``, the
    weather's effect is taken out of the loads, and it and the temperature are inputs. The step must
    divide a day.

    Args:
        country: Whose public holidays to use, such as ``FR`` or ``AU-VIC``.
        trees: How many trees to grow.
        seed: Fixes which inputs each split may choose from.
        repair: Whether to replace spikes and other faults in the history before it is read.
    """

    _depth = 14

    def __init__(
        self, country: str | None = None, trees: int = 200, seed: int = 0, repair: bool = True
    ) -> None:
        self.country = country
        self.trees = trees
        self.seed = seed
        self.repair = repair

    def _inputs(self, days: Days) -> tuple[np.ndarray, np.ndarray]:
        """A row for each day and period, and the first guess (days × periods)."""
        yesterday, alike, week = days.load(1), days.last_alike(), days.past[:, -7:].mean(axis=1)
        guess = alike + (yesterday - alike)[:, -1:] / 2
        profiles = [yesterday, days.load(2), days.load(7), days.load(14), week, alike]
        by_period = [profile - guess for profile in profiles]
        by_period += [yesterday - days.load(8), np.arange(self.period_)]
        if days.weather is not None:
            before, today = days.weather.transpose(1, 3, 0, 2)
            by_period += [*today, *(today - before)]
        earlier = (days.load(2), days.load(7), days.load(8), week)
        by_day = [(yesterday - profile)[:, -1] for profile in earlier]
        by_day += [(yesterday - week)[:, -1] - (yesterday - week)[:, self.period_ * 5 // 6]]
        by_day += [days.weekday(), days.kind(), *(days.holiday(back) for back in (-1, 0, 1, 7))]
        by_day += [days.dates.day_of_year.to_numpy() * self.yearly_]
        columns = np.broadcast_arrays(*by_period, *(column[:, None] for column in by_day))
        return np.stack(columns, axis=2).reshape(guess.size, -1), guess

    def _learn(self, days: Days, loads: np.ndarray) -> None:
        series.check_count(self.trees, "trees")
        inputs, guess = self._inputs(days)
        self.regression_ = HistGradientBoostingRegressor(
            max_iter=self.trees,
            max_features=0.3,
            max_bins=63,
            early_stopping=False,
            random_state=self.seed,
        ).fit(inputs, (loads - guess).ravel())

    def _next_day(self, days: Days) -> np.ndarray:
        inputs, guess = self._inputs(days)
        return guess + self.regression_.predict(inputs).reshape(guess.shape)
