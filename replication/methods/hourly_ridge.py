"""A ridge regression for each period of the day."""

import numpy as np
from sklearn.linear_model import Ridge

from replication.errors import ReplicationError
from replication.methods.day_ahead import DayAhead, Days


class HourlyRidge(DayAhead):
    """Regress each period's log load on three earlier days and the calendar.

    The inputs are every log load of yesterday, the day before and the same day last week; the
    weekday; whether today, yesterday and that day last week are holidays; and, given about a year
    of data, two yearly harmonics. Given the temperature as ``X``, the weather's effect is taken out
    of the loads, and it and the temperature on both days are inputs. The step must divide a day.

    Args:
        country: Whose public holidays to use, such as ``FR`` or ``AU-VIC``.
        penalty: The ridge penalty on hourly data. It is scaled to suit other steps.
        repair: Whether to replace spikes and other faults in the history before it is read.
    """

    _depth = 7

    def __init__(
        self, country: str | None = None, penalty: float = 0.05, repair: bool = True
    ) -> None:
        self.country = country
        self.penalty = penalty
        self.repair = repair

    def _inputs(self, days: Days) -> np.ndarray:
        loads = [days.load(back) * np.sqrt(24 / self.period_) for back in (1, 2, 7)]
        holidays = [days.holiday(back) for back in (0, 1, 7)]
        year = days.harmonics(2 * self.yearly_)
        if days.weather is not None:
            weather = days.weather * [0.5, 0.03] * np.sqrt(24 / self.period_)
            loads.append(weather.reshape(len(weather), -1))
        return np.column_stack([*loads, np.eye(7)[days.weekday()], *holidays, year])

    def _learn(self, days: Days, loads: np.ndarray) -> None:
        if not (isinstance(self.penalty, int | float) and 0 < self.penalty < np.inf):
            raise ReplicationError(f"penalty must be a number above zero, not {self.penalty!r}.")
        self.regression_ = Ridge(self.penalty).fit(self._inputs(days), loads)

    def _next_day(self, days: Days) -> np.ndarray:
        return self.regression_.predict(self._inputs(days)).reshape(-1, self.period_)
