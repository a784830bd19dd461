"""The load that a user hands over, made ready to fit and to score."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import pandas as pd

from replication import datasets, series
from replication.errors import ReplicationError
from replication.methods import named
from replication.methods.base import Forecaster

#: Of a load with several values a day, methods are fitted on at most this many days.
MOST_DAYS = 3 * 365 + 1


@dataclass(frozen=True, eq=False)
class History:
    """A load without gaps, the same with NaN where it was filled, and what was done to it."""

    load: pd.Series
    actual: pd.Series
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, y: "pd.Series | datasets.Reading") -> Self:
        """Take a Reading as it is. Trim the NaN of a Series from its ends, and fill the rest."""
        if isinstance(y, pd.Series):
            if not y.hasnans:
                return cls(series.check(y), series.check(y))
            actual = series.check(y.fillna(0)).where(y.notna().to_numpy())
            load = series.check(series.fill_gaps(actual))
            actual, notes = actual.reindex(load.index), []
            if trimmed := len(y) - len(load):
                notes.append(f"Missing values cut from the ends of the load: {trimmed:,}.")
            if filled := actual.isna().sum():
                notes.append(f"Missing values filled from earlier ones, never scored: {filled:,}.")
            return cls(load, actual, tuple(notes))
        if isinstance(y, datasets.Reading):
            return cls(series.check(y.load), y.actual)
        raise ReplicationError(
            f"The load must be a pandas Series or a Reading, not {type(y).__name__}. Pick one "
            "column of a table, or read a file with datasets.read."
        )

    @property
    def spacing(self) -> int:
        """The periods between a backtest's origins: a day's worth, or 1 at a coarser step."""
        periods = series.periods_of(self.load.index)
        return periods[0] if len(periods) == 2 else 1

    def origins(self, model: Forecaster, wanted: int) -> int:
        """How many of ``wanted`` origins leave half the load, and enough to fit ``model`` on."""
        spacing = self.spacing
        counts = range(min(wanted, len(self.load) // 2 // spacing), 0, -1)
        return next((n for n in counts if named.fits(model, self.load.iloc[: -n * spacing])), 0)

    def recent(self, held_out: int = 0) -> Self:
        """Without what is too old to fit on, once the last ``held_out`` values are set aside."""
        keep = MOST_DAYS * self.spacing + held_out
        if self.spacing == 1 or len(self.load) <= keep:
            return self
        load = self.load.iloc[-keep:]
        note = f"The load before {load.index[0]:%Y-%m-%d} is left out: three years suffice to fit."
        return type(self)(load, self.actual.iloc[-keep:], (*self.notes, note))

    def check_country(self, country: str | None) -> None:
        """Refuse a country without known holidays now, and not after the long work."""
        if country is not None:
            series.holiday_names(self.load.index[-1:], str(country))

    @staticmethod
    def holiday_notes(models: Iterable[Forecaster], country: str | None) -> list[str]:
        """A note if a country was given to no purpose, or would help and was not given."""
        known = [model.country for model in models if hasattr(model, "country")]
        if country is not None and country not in known:
            return [f"The country {country} has no effect: no method in use reads holidays."]
        if known and not any(known):
            return ["Holidays are taken as ordinary days: give a country, such as FR or AU-VIC."]
        return []
