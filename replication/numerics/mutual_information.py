"""Mutual information from nearest neighbours: the second estimator of Kraskov et al. (2004)."""

import numpy as np
from numba import njit, uint32, uint64
from numpy.typing import ArrayLike
from scipy.special import digamma

from replication.errors import ReplicationError
from replication.series import check_count


def mutual_information(X: ArrayLike, y: ArrayLike, k: int = 6) -> np.ndarray:
    """The mutual information between each column of ``X`` and ``y``, in nats.

    Around each point lies the smallest centred rectangle that holds its ``k`` nearest neighbours.
    The estimate compares ``k`` with the numbers of points in the two strips that cross there.
    It is not clipped, so that of independent variables may fall a little below zero.

    Each variable is standardised, and ties are broken by a fixed, negligible jitter.
    """
    check_count(k, "k")
    columns, target = np.asarray(X, dtype=float), np.asarray(y, dtype=float)
    if target.ndim != 1 or columns.ndim not in (1, 2) or len(columns) != len(target):
        raise ReplicationError("Give one value of y for each row of X.")
    if len(target) <= k:
        raise ReplicationError(f"{k} neighbours need more than {len(target)} rows: lower k.")
    if not (np.isfinite(columns).all() and np.isfinite(target).all()):
        raise ReplicationError("X or y has missing (NaN) or infinite values: drop those rows.")
    n = len(target)
    jitter = 1e-10 * np.random.default_rng(0).standard_normal((2, n))
    target = _standardised(target) + jitter[0]
    order = np.argsort(target)
    target, shake = target[order], jitter[1, order]
    psi = digamma(np.arange(1, n + 1))
    # Most rectangles of independent variables reach fewer than this many points up or down.
    slab = int(np.sqrt(k * n))
    scores = []
    for column in columns.reshape(n, -1).T.copy():
        x = _standardised(column)[order] + shake
        by_x = np.argsort(x)
        widths, heights = _rectangles(x, target, by_x, k, slab)
        strips = _within(x[by_x], widths[by_x]), _within(target, heights)
        crowding = sum(psi[counts - 1].mean() for counts in strips)
        scores.append(psi[k - 1] - 1 / k - crowding + psi[n - 1])
    return np.array(scores)


def _standardised(values: np.ndarray) -> np.ndarray:
    return (values - values.mean()) / (values.std() or 1.0)


@njit(cache=True)
def _rectangles(x: np.ndarray, y: np.ndarray, by_x: np.ndarray, k: int, slab: int) -> np.ndarray:
    """The half-width and half-height of each point's rectangle. ``y`` must be sorted.

    The points are cut into slabs of neighbouring y. A point's neighbours are sought in its band:
    its own slab and the two beside it, sorted by x. For the few points whose neighbours may lie
    beyond, they are sought again among all the points.

    Here and below, indices are unsigned to spare the check for counting from the end.
    """
    n = len(x)
    # Row s + 1 lists the band of slab s. ``places`` finds a point in its own band, and among all.
    bands, places = np.empty((n // slab + 3, 3 * slab), np.uint32), np.empty((2, n), np.int64)
    filled = np.zeros(len(bands), np.uint32)
    for rank, i in enumerate(by_x):
        own = uint32(i) // uint32(slab)
        places[0, i], places[1, i] = filled[own + 1], rank
        for band in (own, own + uint32(1), own + uint32(2)):
            bands[band, filled[band]] = i
            filled[band] += 1
    all_x, all_y, sides, work = x[by_x], y[by_x], np.empty((2, n)), np.empty(n)
    far = 2 * max(all_x[-1] - all_x[0], y[-1] - y[0])
    for first in range(0, n, slab):
        members = bands[first // slab + 1, : filled[first // slab + 1]]
        xs, ys = x[members], y[members]
        floor = y[first - slab - 1] if first > slab else y[0] - far
        ceiling = y[first + 2 * slab] if first + 2 * slab < n else y[-1] + far
        for i in range(first, min(first + slab, n)):
            found = _search(xs, ys, places[0, i], k, min(y[i] - floor, ceiling - y[i]), work)
            if found[0] < 0:
                found = _search(all_x, all_y, places[1, i], k, far, work)
            sides[0, i], sides[1, i] = found
    return sides


@njit(cache=True, fastmath={"nnan", "nsz"}, error_model="numpy")
def _search(
    xs: np.ndarray, ys: np.ndarray, at: int, k: int, reach: float, distances: np.ndarray
) -> tuple[float, float]:
    """The rectangle of point ``at``, or −1 if its neighbours are not all within ``reach``.

    A window along the sorted ``xs`` grows until it surely holds them. Then a radius is narrowed
    until exactly they, and the point itself, lie inside. Counting is much faster than sorting
    here, because the processor compares several distances at once and has no branch to guess.
    """
    x, y, size = xs[at], ys[at], 16
    outer, many = 0.0, 0
    while many <= k:
        if outer == reach:
            return -1.0, -1.0
        size = min(2 * size, len(xs))
        first = max(0, min(at - size // 2, len(xs) - size))
        outer = min(reach, x - xs[first - 1]) if first else reach
        outer = min(outer, xs[first + size] - x) if first + size < len(xs) else outer
        many = 0
        for j in range(size):
            other = uint64(first + j)
            distances[j] = max(abs(xs[other] - x), abs(ys[other] - y))
            many += distances[j] < outer
    inner, few = 0.0, 1
    while many > k + 1:
        radius = inner + (outer - inner) * ((k + 1.5 - few) / (many + 1 - few))
        if not inner < radius < outer:
            break
        count = 0
        for j in range(size):
            count += distances[j] < radius
        if count > k:
            outer, many = radius, count
        else:
            inner, few = radius, count
    # Positive floats sort as their bits do, and only a maximum of integers is done in parallel.
    width = height = 0
    for j in range(size):
        other, inside = uint64(first + j), distances[j] < outer
        width = max(width, inside * np.float64(abs(xs[other] - x)).view(np.int64))
        height = max(height, inside * np.float64(abs(ys[other] - y)).view(np.int64))
    return np.int64(width).view(np.float64), np.int64(height).view(np.float64)


@njit(cache=True)
def _within(values: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """How many others lie within ``reach`` of each of the sorted ``values``.

    All the points are bisected together, which the processor does several at a time.
    """
    n = len(values)
    low, high = np.zeros(n, np.uint32), np.zeros(n, np.uint32)
    span = n
    while span > 1:
        half = uint32(span // 2)
        for i in range(n):
            low[i] += half * (values[i] - values[uint32(low[i] + half - 1)] > reach[i])
            high[i] += half * (values[uint32(high[i] + half)] - values[i] <= reach[i])
        span -= span // 2
    return high - low
