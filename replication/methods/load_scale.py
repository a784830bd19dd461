"""The scale on which the day-ahead methods see a load, whatever level it moves to."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

#: The least differences in level and in shape, in logs, that make two days unlike.
_LEAST_APART = np.array([0.5, 0.35])


class Frame(NamedTuple):
    """For each origin, its loads are ``offset + factor ×`` loads like those of the fit."""

    offset: np.ndarray
    factor: np.ndarray

    def at(self, which: np.ndarray) -> "Frame":
        """The frames of some origins."""
        return Frame(self.offset[which], self.factor[which])


@dataclass(frozen=True)
class LoadScale:
    """Logs of ordinary loads, continued as a straight line through zero and below.

    After a shutdown, or the coming of solar panels, a rule would meet loads like none that it has
    learnt from. So days unlike yesterday are left aside, and the rest are moved to the level and
    shape of the fit. The forecast is moved back.

    Attributes:
        size: The size of the load on an ordinary day of the fit.
        profile: The load on that day.
        logs: Whether to take logs. A load that is often near zero is only divided by its size.
        signed: Whether the fit saw loads below zero.
        apart: How far two days must differ to be unlike.
    """

    size: float
    profile: np.ndarray
    logs: bool
    signed: bool
    apart: np.ndarray

    @classmethod
    def fit(cls, table: np.ndarray) -> Self:
        """The scale for a table of days × periods."""
        sizes = np.abs(table).mean(axis=1)
        size = float(np.median(sizes) or sizes.mean() or 1)
        logs = bool((table < size / 20).mean() < 0.02)
        scale = cls(size, np.median(table, axis=0), logs, bool(table.min() < 0), _LEAST_APART)
        ordinary = np.quantile(scale._distances(table[1:], table[:-1]), 0.9, axis=0)
        # The shape of a day also changes with the seasons.
        seasonal = np.quantile(scale._distances(table, scale.profile)[:, 1], 0.75)
        least = np.maximum(_LEAST_APART, [0, 2 * seasonal])
        return replace(scale, apart=np.maximum(3 * ordinary, least))

    def to(self, loads: np.ndarray, frame: Frame | None = None) -> np.ndarray:
        """Loads on this scale. With a frame, they are origins × periods from midnight."""
        if frame is not None:
            loads = (loads - frame.offset[:, : loads.shape[1]]) / frame.factor
        if not self.logs:
            return loads / self.size
        knee = self.size / 3
        return np.log(np.maximum(loads, knee)) + np.minimum(loads / knee - 1, 0)

    def back(self, z: np.ndarray, frame: Frame) -> np.ndarray:
        """The inverse of :meth:`to`, for origins × the periods of whole days."""
        loads, knee = z * self.size, self.size / 3
        if self.logs:
            loads = np.where(z > np.log(knee), np.exp(z), knee * (1 + z - np.log(knee)))
        return loads * frame.factor + np.tile(frame.offset, z.shape[1] // len(self.profile))

    def breaks(self, table: np.ndarray) -> np.ndarray:
        """Whether each day after the first is unlike the day before."""
        return np.asarray((self._distances(table[1:], table[:-1]) > self.apart).any(axis=1))

    def windows(self, past: np.ndarray) -> tuple[np.ndarray, Frame]:
        """Origins × days × periods on this scale, and the frame that each origin is seen in."""
        far = self._distances(past, past[:, -1:]) > self.apart
        unlike = np.asarray(far.any(axis=2))
        # One day that is odd in part is no new level.
        unlike[unlike[:, -2] & ~far[:, -2, 0]] = False
        past, days = past.copy(), np.arange(past.shape[1])
        for row in np.flatnonzero(unlike.any(axis=1)):
            like = days[~unlike[row]]
            # The latest like day stands in, on the same weekday if there is one.
            choice = (like + len(days) * ((like - days[:, None]) % 7 == 0)).argmax(axis=1)
            past[row, unlike[row]] = past[row, like[choice][unlike[row]]]
        mean = past.mean(axis=1)
        factor = np.abs(mean).max(axis=1, keepdims=True) / (np.abs(self.profile).max() or self.size)
        factor = np.maximum(factor, 1e-12)
        moved = (self._distances(mean, self.profile)[:, 1] > self.apart[1]) | unlike.any(axis=1)
        moved = moved[:, None] | (factor < 0.5) | (factor > 2)
        frame = Frame(np.where(moved, mean - factor * self.profile, 0), np.where(moved, factor, 1))
        return self.to((past - frame.offset[:, None]) / frame.factor[..., None]), frame

    def _distances(self, days: np.ndarray, others: np.ndarray) -> np.ndarray:
        """Along a last axis, how far days differ in level, and in shape.

        The first is the gap that three periods in four exceed. The second is the gap that one in
        four exceeds, once the median gap is taken away.
        """
        stride = max(days.shape[-1] // 24, 1)
        gaps = np.sort(self.to(days[..., ::stride]) - self.to(others[..., ::stride]))
        middle, quarter = gaps[..., [gaps.shape[-1] // 2]], gaps.shape[-1] // 4
        level, shape = np.sort(np.abs(gaps)), np.sort(np.abs(gaps - middle))
        return np.stack([level[..., quarter], shape[..., -1 - quarter]], axis=-1)
