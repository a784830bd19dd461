"""The one figure that sums up the book."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from replication.report import html, style
from replication.report.scorecard import JUDGEMENT

#: Verdicts on numbers and on claims share a bar where they say the same.
GROUPS = {
    "reproduced, or holds": (["reproduced", "holds"], style.BLUE),
    "close": (["close"], style.SKY),
    "undecided": (["inconclusive", JUDGEMENT], "#BBBBBB"),
    "differs, or fails": (["differs", "fails"], style.RED),
}


def draw(cards: Mapping[str, pd.DataFrame], league: pd.DataFrame | None) -> bytes:
    """A PNG of each paper's verdicts beside the league's MAPE by method."""
    with style.applied():
        figure = Figure(figsize=(8.2, 5))
        left, right = figure.subfigures(1, 2, squeeze=False)[0]
        _verdicts(left.subplots(), cards)
        if league is not None:
            _league(right.subplots(), league["mape"].dropna().sort_values())
        return html.png(figure)


def _verdicts(ax: Axes, cards: Mapping[str, pd.DataFrame]) -> None:
    # Authors on one line and the year on the next, which leaves the bars room.
    labels = [f"{name.split()[0].rstrip(',')}\n{name.split()[-1]}" for name in cards]
    start = pd.Series(0, labels)
    for label, (verdicts, colour) in GROUPS.items():
        counts = [int(card["verdict"].isin(verdicts).sum()) for card in cards.values()]
        ax.barh(labels, counts, 0.6, start, color=colour, label=label, edgecolor="white")
        start += counts
    ax.set(title="Do the papers replicate?", xlabel="Numbers and claims checked")
    ax.legend(loc="upper center", bbox_to_anchor=(0.45, -0.12), ncols=2, columnspacing=1)
    ax.invert_yaxis()
    ax.grid(False, axis="y")


def _league(ax: Axes, mape: pd.Series) -> None:
    colours = [style.colour(name) if name in style.LINES else style.GREY for name in mape.index]
    ax.bar_label(ax.barh(mape.index, mape, color=colours), fmt="%.2f", padding=2, fontsize=8)
    ax.set(title="Which method is best?", xlabel="Day-ahead MAPE in Europe (%)")
    ax.margins(0.15, 0.01)
    ax.tick_params(axis="y", labelsize=8)
    ax.invert_yaxis()
    ax.grid(False, axis="y")
