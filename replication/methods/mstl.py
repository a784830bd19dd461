"""Forecasts from a decomposition with several seasonal cycles."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from replication import series
from replication.errors import ReplicationError
from replication.methods.base import Forecaster
from replication.numerics import stl

#: About how many values are decomposed at a time, which bounds the memory.
_BATCH = 100_000


class MSTL(Forecaster):
    """Split the latest cycles by MSTL, and carry each part forward.

    Each seasonal part repeats its last cycle. The rest is forecast by simple exponential
    smoothing, whose weight ``fit`` chooses by the one-step error. The decomposition is made afresh
    at every origin.

    Args:
        periods: The seasonal periods. By default, those that the step implies.
        cycles: How many of the longest cycle to decompose. A shorter history is used whole.
    """

    def __init__(self, periods: Sequence[int] | None = None, cycles: int = 8) -> None:
        self.periods = periods
        self.cycles = cycles

    def _periods(self, y: pd.Series) -> list[int]:
        periods = series.periods_of(y.index) if self.periods is None else self.periods
        if np.ndim(periods) != 1 or len(periods) == 0:
            raise ReplicationError(
                "MSTL needs seasonal periods: give them, as in periods=(24, 168), or choose a "
                "method without seasons."
            )
        for period in periods:
            series.check_count(period, "A period", 2)
        return sorted(set(periods))

    def _min_fit(self, y: pd.Series) -> int:
        series.check_count(self.cycles, "cycles", 3)
        return 3 * self._periods(y)[-1]

    def _min_history(self) -> int:
        return 3 * self.periods_[-1]

    def _fit(self, y: pd.Series, X: pd.DataFrame | None) -> None:
        self.periods_ = self._periods(y)
        rest = self._split(y.to_numpy()[-self.cycles * self.periods_[-1] :, None])[1][:, 0]
        weights = np.linspace(0.05, 1, 20)
        errors = [np.mean((rest[1:] - _smooth(rest, weight)[:-1]) ** 2) for weight in weights]
        self.weight_ = float(weights[np.argmin(errors)])

    def _forecast(
        self, y: pd.Series, ends: np.ndarray, horizon: int, X: pd.DataFrame | None
    ) -> np.ndarray:
        values, forecasts = y.to_numpy(), np.empty((len(ends), horizon))
        lengths = np.minimum(ends, self.cycles * self.periods_[-1])
        for length in np.unique(lengths):
            alike = np.flatnonzero(lengths == length)
            for rows in np.array_split(alike, min(len(alike) * length // _BATCH + 1, len(alike))):
                parts, rest = self._split(values[np.arange(-length, 0)[:, None] + ends[rows]])
                forecasts[rows] = _smooth(rest, self.weight_)[-1, :, None]
                for part, period in zip(parts, self.periods_, strict=True):
                    forecasts[rows] += part[np.arange(horizon) % period - period].T
        return forecasts

    def _split(self, windows: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
        """The seasonal parts of each column, and what is left without them."""
        # The slow smoothers are evaluated twice in the shortest cycle and interpolated between.
        parts = stl.seasonal_parts(windows, self.periods_, jump=self.periods_[0] // 2)
        return parts, windows - sum(parts)


def _smooth(values: np.ndarray, weight: float) -> np.ndarray:
    return lfilter([weight], [1, weight - 1], values - values[0], axis=0) + values[0]
