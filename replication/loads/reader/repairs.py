"""What is wrong with a load on its grid: markers, zeros, gaps and spikes."""

import numpy as np
import pandas as pd

from replication import series
from replication.loads.reader.options import Options, counted, moment
from replication.errors import ReplicationError

_NINES = [float("9" * n + tail) for n in range(3, 10) for tail in ("", ".9", ".99")]


def unmark(values: np.ndarray, times: pd.DatetimeIndex, options: Options) -> np.ndarray:
    """Blank the numbers that stand for no reading: -999 and the like, and zeros out of place."""
    values = values.copy()
    nines = np.isin(np.abs(values), _NINES) | (values == -1)
    usual = values[~nines & ~np.isnan(values) & (values != 0)]
    if len(usual) == 0:
        return values
    low, middle, high = np.quantile(usual, [0.01, 0.5, 0.99])
    markers = nines & (np.abs(values) > 3 * max(high, -low)) | nines & (values < 0) & (low > 0)
    if markers.any():
        options.note(
            f"Took {values[markers][0]:.10g} as missing, in {counted(markers.sum(), 'row')}."
        )
        values[markers] = np.nan
    zeros = values == 0
    if zeros.any():
        live = times[~zeros & ~np.isnan(values)]
        inner = (zeros & (times > live.min()) & (times < live.max())).sum()
        out_of_place = low > middle / 5 > 0 and inner <= max(3, len(usual) / 20)
        found = f"{counted(zeros.sum(), 'zero')}, the first at {moment(times[zeros].min())}"
        if options.zeros == "fill" or (out_of_place and options.zeros is None):
            options.note(f"Found {found}: taken as missing (--zeros keep keeps them).")
            values[zeros], options.dropped_zeros = np.nan, True
        else:
            options.note(f"Kept {found} (--zeros fill takes them as missing).")
    return values


def fill(actual: pd.Series, options: Options) -> pd.Series:
    """The load with its gaps filled from earlier values, unless they are too long to invent."""
    missing = actual.isna().to_numpy()
    if not missing.any():
        return series.check(actual)
    index = actual.index
    first, stop = np.flatnonzero(np.diff(np.r_[False, missing, False])).reshape(-1, 2).T
    longest = int((stop - first).argmax())
    size, at, after = stop[longest] - first[longest], index[first[longest]], index[stop[longest]]
    days = (after - at) / series.DAY
    too_long = days > 7 and size > 3 if options.max_gap is None else days > options.max_gap
    if too_long:
        before = index[first[longest] - 1]
        zeros = " Zeros were taken as missing: --zeros keep keeps them." * options.dropped_zeros
        raise ReplicationError(
            f"The load has a long gap: no values from {moment(at)} until {moment(after)} "
            f"({days:,.1f} days). Read the part after it with --start '{moment(after)}' or the "
            f"part before it with --end '{moment(before)}', or fill it with "
            f"--max-gap {np.ceil(days):.0f}.{zeros}"
        )
    if missing.mean() > 0.5 and options.max_gap is None:
        raise ReplicationError(
            f"{missing.mean():.0%} of the periods have no load, the first at "
            f"{moment(index[first[0]])}. Check --time and --where, or fill them all with "
            f"--max-gap {np.ceil(days):.0f}."
        )
    options.note(
        f"Filled {counted(missing.sum(), 'missing value')} in {counted(len(first), 'gap')} from "
        f"earlier loads (the longest is {counted(size, 'period')} from {moment(at)}). Filled "
        "values are never scored."
    )
    return series.check(series.fill_gaps(actual))


def report(actual: pd.Series, options: Options) -> None:
    """Point out the values that look wrong. They may be real, so they stay."""
    known = actual.dropna()
    if (negative := known[known < 0]).size:
        options.note(
            f"Kept {counted(len(negative), 'negative load')}, the first at "
            f"{moment(negative.index[0])}."
        )
    if len(known) < 12:
        return
    runs = known.groupby(known.diff().ne(0).cumsum()).transform("size").where(known != 0)
    if runs.max() >= max(24, 10 * runs.quantile(0.5)):
        at = runs.idxmax()
        options.note(f"Kept {runs[at]:.0f} equal loads in a row, from {moment(at)}.")
    levels = known.abs().groupby(np.arange(len(known)) * 8 // len(known)).median()
    if levels.max() > 100 * levels.min() > 0:
        options.note(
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
        options.note(
            f"Kept {counted(len(spikes), 'spike')}, the largest {known[at]:.10g} at {moment(at)}. "
            "Blank a false reading in the file to have it filled."
        )
