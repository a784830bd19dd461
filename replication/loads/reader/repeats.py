"""Rows that share a time: mere copies, the hour that autumn repeats, or different series."""

import numpy as np
import pandas as pd

from replication.errors import ReplicationError
from replication.loads.reader.columns import SHEET
from replication.loads.reader.options import Options, counted, listed, moment, shown, typed

_HOUR, _DAY = 3600, 86_400


def check(
    stamps: pd.DatetimeIndex, values: np.ndarray, labels: pd.DataFrame, step: int, options: Options
) -> None:
    """Say what rows with the same time are, or refuse them if they are different series."""
    if not stamps.has_duplicates:
        return
    copies = pd.DataFrame({"stamp": stamps, "load": values}).duplicated().to_numpy()
    if copies.any():
        options.note(f"Dropped {counted(copies.sum(), 'row')} that only repeated another.")
    distinct = stamps[~copies]
    clashes = distinct[distinct.duplicated()].sort_values()
    same_day = pd.Series(clashes).groupby(clashes.normalize()).transform("size").to_numpy()
    autumn = (
        (same_day * step <= _HOUR)
        & clashes.hour.isin([23, 0, 1, 2, 3])
        & clashes.month.isin([2, 3, 4, 9, 10, 11])
        & (clashes.normalize().nunique() <= len(stamps) * step / _DAY / 30 + 2)
    )
    if autumn.any():
        days = clashes[autumn].normalize().nunique()
        options.note(
            f"Averaged the hour that repeats when the clocks go back, on {counted(days, 'day')} "
            f"(first at {moment(clashes[autumn][0])})."
        )
    odd = clashes[~autumn].unique()
    if len(odd) == 0:
        return
    advice = _advice(labels[~copies], distinct.to_numpy())
    many = len(odd) > max(1, stamps.nunique() / 50)
    if many or (advice and len(odd) > 2):
        advice = advice or "Keep one series in the file, or name the right time column with --time."
        raise ReplicationError(
            f"The file holds several series: {moment(odd[0])} has more than one load. {advice}"
        )
    options.note(
        f"Averaged the differing loads at {counted(len(odd), 'repeated time')}, the first at "
        f"{moment(odd[0])}."
    )


def _advice(cells: pd.DataFrame, times: np.ndarray) -> str | None:
    """Advice on ``--where``, if some column tells apart the rows that share a time."""
    clashes = int(pd.Index(times).duplicated().sum())
    moments, ranks = pd.factorize(times)[0].astype(np.int64), {}
    for name, column in cells.items():
        codes, labels = pd.factorize(column)
        measured = labels.str.fullmatch(r"-?\d+[.,]\d+").mean() > 0.5 and len(labels) > 30
        if 1 < len(labels) <= len(cells) / 2 and not measured:
            left = int(pd.Index(moments * len(labels) + codes).duplicated().sum())
            if left < 0.75 * clashes:
                ranks[name] = (len(labels) > 500, round(left / clashes, 1), len(labels))
    if not ranks:
        return None
    name = min(ranks, key=ranks.__getitem__)
    labels = cells[name].unique().tolist()
    if name == SHEET:
        example = typed("sheet", labels[0])
        return f"The sheets or files are {listed(labels)}. Choose one, as in {example}."
    return (
        f"{shown(name)} takes the values {listed(labels)}. Choose one, as in "
        f"{typed('where', f'{name}={labels[0]}')}."
    )
