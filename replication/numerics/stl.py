"""Seasonal-trend decomposition by local regression (STL), of many series at once.

Without robustness weights every smoother in STL is a fixed matrix, so one product smooths all the
windows of a backtest. The result is statsmodels', which takes one series at a time.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

Smoother = Callable[[np.ndarray], np.ndarray]


def seasonal_parts(values: np.ndarray, periods: Sequence[int], jump: int) -> list[np.ndarray]:
    """MSTL's part for each of the ascending ``periods``. Each column of ``values`` is a series.

    Cycles are smoothed by local means. The slow smoothers are local lines, evaluated at every
    ``jump``-th value and interpolated between.
    """
    steps = [_stl(len(values), period, 11 + 4 * i, jump) for i, period in enumerate(periods)]
    parts = [np.zeros_like(values) for _ in periods]
    for _ in range(min(len(periods), 2)):
        for i, step in enumerate(steps):
            parts[i] = step(values - sum(parts[:i] + parts[i + 1 :]))
    return parts


def _stl(n: int, period: int, span: int, jump: int) -> Smoother:
    """The seasonal part of ``n`` values, by two passes of STL."""
    trend = _slow(n, int(np.ceil(1.5 * period / (1 - 1.5 / span))) | 1, jump)
    low_pass = _slow(n, (period + 1) | 1, jump)
    # Each point of the cycle is smoothed over its own values, and extended by one at either end.
    # The first n % period points have one value more than the others.
    count, longer = divmod(n, period)
    long, short = (_loess(k, span, np.arange(-1, k + 1), line=False) for k in (count + 1, count))
    across = sparse.csr_array((n + 2 * period, n))
    for matrix, has in ((long, np.arange(period) < longer), (short, np.arange(period) >= longer)):
        points = sparse.diags_array(has.astype(float))
        block = sparse.kron(matrix, points, format="csr")
        block.resize(across.shape)
        across += block

    def seasonal(detrended: np.ndarray) -> np.ndarray:
        cycles = level = across @ detrended
        for width in (period, period, 3):
            sums = np.cumsum(level, axis=0)
            level = np.vstack([sums[width - 1], sums[width:] - sums[:-width]]) / width
        return cycles[period:-period] - low_pass(level)

    return lambda values: seasonal(values - trend(values - seasonal(values)))


def _slow(n: int, span: int, jump: int) -> Smoother:
    knots = np.r_[np.arange(0, n - 1, jump), n - 1]
    weights = _loess(n, span, knots, line=True)
    place = np.interp(np.arange(n), knots, np.arange(len(knots)))
    left = np.minimum(place.astype(int), len(knots) - 2)
    between = _band(np.c_[left + 1 - place, place - left], left, len(knots))
    return lambda values: between @ (weights @ values)


def _loess(n: int, span: int, at: np.ndarray, line: bool) -> sparse.csr_array:
    """A row of weights for each position in ``at``: a mean or a line through its neighbours."""
    width = min(span, n)
    first = np.clip(at - span // 2, 0, n - width)
    offset = (first - at)[:, None] + np.arange(width)
    reach = np.abs(offset).max(axis=1, keepdims=True) + (span - width) // 2
    distance = np.abs(offset) / reach
    weights = np.where(distance <= 0.001, 1, (1 - distance**3) ** 3) * (distance <= 0.999)
    weights /= weights.sum(axis=1, keepdims=True)
    if line:
        centre = (weights * offset).sum(axis=1, keepdims=True)
        spread = (weights * (offset - centre) ** 2).sum(axis=1, keepdims=True)
        spread[np.sqrt(spread) <= 0.001 * (n - 1)] = np.inf  # too narrow to show a slope
        weights *= 1 - centre * (offset - centre) / spread
    return _band(weights, first, n)


def _band(weights: np.ndarray, first: np.ndarray, n: int) -> sparse.csr_array:
    """The matrix of ``n`` columns whose row i holds ``weights[i]`` from column ``first[i]`` on."""
    rows, width = weights.shape
    columns = (first[:, None] + np.arange(width)).ravel()
    return sparse.csr_array((weights.ravel(), columns, np.arange(rows + 1) * width), (rows, n))
