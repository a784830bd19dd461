"""The one way in for a user's load: from its grid, through checks and repairs, to a Reading."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from replication import series
from replication.errors import ReplicationError


@dataclass(frozen=True, eq=False)
class Reading:
    """A load, checked and repaired.

    Attributes:
        load: The load on a regular grid on the local clock, with its gaps filled. Fit to this.
        actual: The same, with NaN where a value was filled. Score against this.
        notes: Each choice and repair that was made, in a sentence.
        alternative: If the last readings may be a fault or a real change, the load under the
            view that was not taken.
    """

    load: pd.Series
    actual: pd.Series
    notes: list[str]
    alternative: pd.Series | None = None


def prepare(
    grid: pd.Series,
    notes: Iterable[str] = (),
    *,
    zeros: str | None = None,
    max_gap: float | None = None,
    repair: bool = True,
) -> Reading:
    """Check and repair a load on a regular grid that has NaN in its gaps."""
    notes = list(notes)
    actual = grid.loc[grid.first_valid_index() : grid.last_valid_index()]
    load = _fill(actual, notes, max_gap)
    _report(actual, notes)
    return Reading(load, actual, notes)


def _fill(actual: pd.Series, notes: list[str], max_gap: float | None) -> pd.Series:
    """The load with its gaps filled from earlier values, unless they are too long to invent."""
    missing = actual.isna().to_numpy()
    if not missing.any():
        return series.check(actual)
    index = actual.index
    first, stop = np.flatnonzero(np.diff(np.r_[False, missing, False])).reshape(-1, 2).T
    longest = int((stop - first).argmax())
    size, at, after = stop[longest] - first[longest], index[first[longest]], index[stop[longest]]
    days = (after - at) / series.DAY
    too_long = days > 7 and size > 3 if max_gap is None else days > max_gap
    if too_long:
        before = index[first[longest] - 1]
        zeros = " Zeros were taken as missing: --zeros keep keeps them." * any(
            "--zeros keep" in n for n in notes
        )
        raise ReplicationError(
            f"The load has a long gap: no values from {moment(at)} until {moment(after)} "
            f"({days:,.1f} days). Read the part after it with --start '{moment(after)}' or the "
            f"part before it with --end '{moment(before)}', or fill it with "
            f"--max-gap {np.ceil(days):.0f}.{zeros}"
        )
    if missing.mean() > 0.5 and max_gap is None:
        raise ReplicationError(
            f"{missing.mean():.0%} of the periods have no load, the first at "
            f"{moment(index[first[0]])}. Check --time and --where, or fill them all with "
            f"--max-gap {np.ceil(days):.0f}."
        )
    notes.append(
        f"Filled {counted(missing.sum(), 'missing value')} in {counted(len(first), 'gap')} from "
        f"earlier loads (the longest is {counted(size, 'period')} from {moment(at)}). Filled "
        "values are never scored."
    )
    return series.check(series.fill_gaps(actual))


def _report(actual: pd.Series, notes: list[str]) -> None:
    """Point out the values that look wrong. They may be real, so they stay."""
    known = actual.dropna()
    if (negative := known[known < 0]).size:
        notes.append(
            f"Kept {counted(len(negative), 'negative load')}, the first at "
            f"{moment(negative.index[0])}."
        )
    if len(known) < 12:
        return
    runs = known.groupby(known.diff().ne(0).cumsum()).transform("size").where(known != 0)
    if runs.max() >= max(24, 10 * runs.quantile(0.5)):
        at = runs.idxmax()
        notes.append(f"Kept {runs[at]:.0f} equal loads in a row, from {moment(at)}.")
    levels = known.abs().groupby(np.arange(len(known)) * 8 // len(known)).median()
    if levels.max() > 100 * levels.min() > 0:
        notes.append(
            f"The usual load ranges from {levels.min():.4g} to {levels.max():.4g}. If its unit "
            "changes, read each part with --start or --end."
        )
    away = (known - known.rolling(5, center=True, min_periods=3).median()).abs()
    usual = known.diff().abs().quantile(0.9)
    sudden = away > max(5 * usual, 0.15 * known.abs().median())
    huge = known.abs() > 3 * known.abs().quantile(0.98)  # even if it lasts
    spikes = (known - known.median()).abs()[(sudden | huge) & (known != 0)]
    if len(spikes):
        at = spikes.idxmax()
        notes.append(
            f"Kept {counted(len(spikes), 'spike')}, the largest {known[at]:.10g} at {moment(at)}. "
            "Blank a false reading in the file to have it filled."
        )


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def moment(time: object) -> str:
    return f"{pd.Timestamp(time):%Y-%m-%d %H:%M}"
