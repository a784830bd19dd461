"""The scale on which the day-ahead methods see a load, whatever level it moves to."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

#: Two days are unlike if their logs differ by this much in three periods out of four, or in one.
_LEAST_APART = np.array([0.5, 1.0])


@dataclass(frozen=True)
class LoadScale:
    """Logs of ordinary loads, continued as a straight line through zero and below.

    A rule learnt at one level can serve at another, if the days that it reads are all at that
    level. So after a shutdown, or the coming of solar panels, days unlike yesterday are left aside.

    Attributes:
        size: The size of the load on an ordinary day of the fit.
        logs: Whether to take logs. A load that is often near zero is only divided by its size.
        signed: Whether the fit saw loads below zero.
        apart: How far two days must differ to be unlike.
    """

    size: float
    logs: bool
    signed: bool
    apart: np.ndarray

    @classmethod
    def fit(cls, table: np.ndarray) -> Self:
        """The scale for a table of days × periods."""
        sizes = np.abs(table).mean(axis=1)
        size = float(np.median(sizes) or sizes.mean() or 1)
        logs = bool((table < size / 20).mean() < 0.02)
        scale = cls(size, logs, bool(table.min() < 0), _LEAST_APART)
        ordinary = np.quantile(scale._distances(table[1:], table[:-1]), 0.9, axis=0)
        return replace(scale, apart=np.maximum(3 * ordinary, _LEAST_APART))

    def to(self, loads: np.ndarray) -> np.ndarray:
        """Loads on this scale."""
        if not self.logs:
            return loads / self.size
        knee = self.size / 3
        return np.log(np.maximum(loads, knee)) + np.minimum(loads / knee - 1, 0)

    def back(self, z: np.ndarray) -> np.ndarray:
        """The inverse of :meth:`to`."""
        if not self.logs:
            return z * self.size
        knee = self.size / 3
        return np.where(z > np.log(knee), np.exp(z), knee * (1 + z - np.log(knee)))

    def breaks(self, table: np.ndarray) -> np.ndarray:
        """Whether each day after the first is unlike the day before."""
        return (self._distances(table[1:], table[:-1]) > self.apart).any(axis=1)

    def windows(self, past: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Origins × days × periods on this scale, and the column of factors first divided out."""
        far = self._distances(past, past[:, -1:]) > self.apart
        unlike = far.any(axis=2)
        # One day that is odd in part is no new level.
        unlike[unlike[:, -2] & ~far[:, -2, 0]] = False
        past, days = past.copy(), np.arange(past.shape[1])
        for row in np.flatnonzero(unlike.any(axis=1)):
            like = days[~unlike[row]]
            # The latest like day stands in, on the same weekday if there is one.
            choice = (like + len(days) * ((like - days[:, None]) % 7 == 0)).argmax(axis=1)
            past[row, unlike[row]] = past[row, like[choice][unlike[row]]]
        factor = np.abs(past).mean(axis=(1, 2))[:, None] / self.size
        moved = unlike.any(axis=1, keepdims=True) | (factor < 0.5) | (factor > 2)
        factor = np.where(moved, np.maximum(factor, 1e-12), 1)
        return self.to(past / factor[..., None]), factor

    def _distances(self, days: np.ndarray, others: np.ndarray) -> np.ndarray:
        """The lower and upper quartiles of the gaps between days, along a last axis."""
        stride = max(days.shape[-1] // 24, 1)
        gaps = np.sort(np.abs(self.to(days[..., ::stride]) - self.to(others[..., ::stride])))
        quarter = gaps.shape[-1] // 4
        return gaps[..., [quarter, -1 - quarter]]
