"""The book's own forecaster."""

import numpy as np
import pandas as pd

from replication import series
from replication.methods.combination_inputs import Inputs, inputs
from replication.methods.day_ahead import DayAhead, Days
from replication.numerics.ridge import ColumnRidge, KernelRidge

#: The most days that a fit learns from: three years and a little, to see each holiday three times.
_MEMORY = 1120
#: The share of the error made 1, 2, …, 28 days ago that is added to today's forecast.
_FEEDBACK = 0.02 * 0.95 ** np.arange(28)


class Combination(DayAhead):
    """The mean of a linear and a nonlinear forecast, corrected by its recent errors.

    One member is a ridge regression for each period of the day. The other is a kernel regression,
    which leans on the days most like the coming one. Both know weekdays, holidays, bridge days and
    the turn of the year, and both give little weight to odd days.

    It forecasts from any origin, at any step that divides a day. It needs 36 days to fit, learns
    the yearly cycle from about eleven months, and uses at most the last three years. Given the
    temperature as ``X``, it forecasts the load without the weather's effect, and adds that back.

    Args:
        country: Whose public holidays to use, such as ``FR`` or ``AU-VIC``.
        repair: Whether to replace spikes and other faults in the history before it is read.

    Attributes:
        ridge_: The linear member.
        kernel_: The nonlinear member.
        unit_: The typical change in the scaled load from one week to the next.
        weather_: The weather's effect, or ``None`` if the temperature is not used.
    """

    _depth = 21

    def __init__(self, country: str | None = None, repair: bool = True) -> None:
        self.country = country
        self.repair = repair

    def _fit(self, y: pd.Series, X: pd.DataFrame | None) -> None:
        super()._fit(y.iloc[-_MEMORY * (series.DAY // series.step_length(y.index)) :], X)

    def _inputs(self, days: Days) -> Inputs:
        return inputs(days, self.unit_, self.holidays_, self.yearly_)

    def _learn(self, days: Days, loads: np.ndarray) -> None:
        self.unit_ = max(float(np.abs(loads - days.load(7)).mean()), 1e-3)
        self.holidays_ = np.unique(days.name()[days.holiday()]).tolist()
        x = self._inputs(days)
        targets = (loads - x.guess) / self.unit_
        self.ridge_ = ColumnRidge.fit(x.shared, x.own, targets)
        # With weather, the kernel starts from half of the ridge's forecast and learns the rest.
        self.start_ = 0.0 if days.weather is None else 0.5
        rest = targets - self.start_ * self.ridge_.predict(x.shared, x.own)
        self.kernel_ = KernelRidge.fit(x.linear, x.place, rest)

    def _next_day(self, days: Days) -> np.ndarray:
        x = self._inputs(days)
        ridge = self.ridge_.predict(x.shared, x.own)
        kernel = self.start_ * ridge + self.kernel_.predict(x.linear, x.place)
        return x.guess + self.unit_ * np.mean([ridge, kernel], axis=0)

    def _bias(
        self, table: np.ndarray, first: pd.Timestamp, rows: np.ndarray, weather: np.ndarray | None
    ) -> np.ndarray:
        reach = len(_FEEDBACK)
        # Days whose forecast would need more history than there is count as having no error.
        recent = np.arange(max(rows.min() - reach, self._depth), rows.max())
        errors = np.zeros((reach + rows.max(), self.period_))
        if len(recent):
            days, frame = self._days(table, first, recent, weather)
            errors[reach + recent] = self.scale_.to(table[recent], frame) - self._next_day(days)
        errors = np.clip(errors, -self.unit_, self.unit_)
        return _FEEDBACK @ errors[reach + rows[:, None] - np.arange(1, reach + 1)]
