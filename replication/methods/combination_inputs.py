"""The inputs of the two members of :class:`~replication.methods.Combination`.

Loads enter as differences, in units of a typical week-on-week change, so that one set of settings
serves grids of any size. The factor before each input sets how freely the regressions may use it.
The factors were chosen on Europe in 2016–17 and Victoria in 2012–13.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from replication.methods.day_ahead import SATURDAY, SUNDAY, Days

MONDAY, FRIDAY = 0, 4


class Inputs(NamedTuple):
    """Each member's inputs, with a row a day, and the first guess that both members correct."""

    guess: np.ndarray
    shared: np.ndarray
    own: np.ndarray
    linear: np.ndarray
    place: np.ndarray


def inputs(days: Days, unit: float, holidays: Sequence[str], yearly: bool) -> Inputs:
    """Describe each day by the three weeks before it, the calendar and any weather.

    Args:
        days: What is known at each midnight.
        unit: The typical change in the load from one week to the next.
        holidays: The holidays that have effects of their own.
        yearly: Whether to use the time of year.
    """
    level = days.load(1).mean(axis=1, keepdims=True)
    lag = {back: (days.load(back) - level) / unit for back in (1, 2, 7, 8, 14, 21)}
    week, weeks = ((days.past[:, -n:].mean(axis=1) - level) / unit for n in (7, 21))
    hours = _hour_weights(week.shape[1])
    yesterday, latest = lag[1] @ hours, lag[1][:, -1]
    year = days.harmonics(1) * yearly
    kind, before = days.kind(), days.kind(1)
    calendar = _calendar(days, holidays, yearly)

    # The ridge member: inputs common to the whole day, and each period's own earlier loads.
    ends = [f for load in (lag[2], lag[7], lag[8], week) for f in (load.mean(axis=1), load[:, -1])]
    special = np.column_stack([kind == MONDAY, kind == SATURDAY, kind == SUNDAY])
    seasonal = (special[:, :, None] * year[:, None]).reshape(len(year), -1)
    recent = [0.15 * yesterday, latest, 0.5 * yesterday[:, -2], 0.3 * np.column_stack(ends)]
    shared = np.column_stack([*recent, 1.5 * calendar, 0.75 * seasonal])
    usual = np.median([lag[7], lag[14], lag[21]], axis=0)
    alike = (days.last_alike() - level) / unit
    own = [lag[1], lag[2], lag[7], lag[8], week, weeks, usual, alike]
    # How much of yesterday's oddness lasts depends on the day and the season.
    own += [(lag[1] - week) * when[:, None] for when in (*special.T, _day_off(days, 1), *year.T)]

    # The kernel member: days are close if they follow like loads and are of like kinds.
    profiles = [yesterday, 3 * latest, 0.7 * week @ hours, 0.2 * lag[2] @ hours]
    shape = np.column_stack([*profiles, 0.2 * lag[7] @ hours]) / 5
    kinds = [special, kind == FRIDAY, before == SATURDAY, before == SUNDAY, _day_off(days, 0)]
    x = Inputs(
        guess=level + unit * (lag[1] + week) / 2,
        shared=shared,
        own=0.3 * np.stack(own, axis=2),
        linear=np.column_stack([shape, calendar]),
        place=0.45 * np.column_stack([shape, *kinds, 0.7 * year]),
    )
    if days.weather is None:
        return x

    # Both members see two days' weather, hour by hour. Days are close if today's is alike.
    effects, warmths = ((days.weather[..., k] @ hours).reshape(-1, 48) for k in (0, 1))
    return x._replace(
        shared=np.hstack([x.shared, 0.09 * effects / unit, 0.5 * warmths]),
        linear=np.hstack([x.linear, 0.12 * effects / unit]),
        place=np.hstack([0.7 * x.place, 0.18 * warmths[:, 24:]]),
    )


def _calendar(days: Days, holidays: Sequence[str], yearly: bool) -> np.ndarray:
    weekday, date = days.weekday(), (100 * days.dates.month + days.dates.day).to_numpy()
    off = {back: _day_off(days, back) for back in (-1, 0, 1, 2, 7)}
    working = days.kind() < SATURDAY
    columns = [np.full(len(date), 3.0), np.eye(7)[days.kind()], np.eye(7)[days.kind(1)]]
    columns += [*off.values(), off[0] & off[1], off[0] & (weekday == MONDAY)]
    columns += [days.holiday() & (weekday == SATURDAY), off[1] & (weekday == SATURDAY)]
    # A bridge day is a working day between a holiday and a weekend. The day after it differs too.
    columns += [working & ((weekday == MONDAY) & off[-1] | (weekday == FRIDAY) & off[1])]
    columns += [~off[1] & ((weekday == 1) & off[0] | (weekday == SATURDAY) & off[2])]
    columns += [date == day for day in (1224, 1225, 1226, 1227, 1231, 101, 102)]
    columns += [working & ((date >= 1224) | (date <= 102)), 0.5 * days.harmonics(2 * yearly)]
    columns += [0.5 * (off[k] & (days.name(k) == name)) for name in holidays for k in (0, 1)]
    return np.column_stack(columns)


def _day_off(days: Days, back: int) -> np.ndarray:
    """Whether a holiday took the place of a working day."""
    return days.holiday(back) & (days.weekday(back) < SATURDAY)


def _hour_weights(periods: int) -> np.ndarray:
    """Periods × 24: the share that each period has in each hour's mean."""
    edges = np.linspace(0, 24, periods + 1)[:, None]
    return np.diff(np.clip(edges - np.arange(24), 0, 1), axis=0)
