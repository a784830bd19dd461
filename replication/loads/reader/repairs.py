"""What is wrong with a load on its grid: markers, zeros, gaps and spikes."""

import numpy as np
import pandas as pd

from replication.loads.reader.options import Options, counted, moment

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
