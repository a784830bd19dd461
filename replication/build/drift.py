"""The rule for drift: when a result has moved too far from its record."""

import io
import re

import numpy as np
import pandas as pd
from PIL import Image

from replication.report.study import TOLERANCE, Study
from replication.report.tables import Shown

NUMBER = re.compile(r"[-−+]?\d[\d,]*(?<!,)(?:\.(\d+))?")
#: The share of a figure's pixels that must change for it to be recorded again, and to fail a check.
RENEW, FAIL = 0.002, 0.05


def of_scorecard(old: pd.DataFrame, new: pd.DataFrame) -> list[str]:
    """One line for each row that came, went, changed its verdict or moved too far."""
    rows = old.merge(
        new,
        "outer",
        ["item", "claim", "published", "data"],
        suffixes=("", "_now"),
        indicator="side",
    )
    faults = []
    for row in rows.itertuples():
        name = f"{row.item}: {row.claim}"
        if row.side != "both":
            faults.append(f"{name}: this row is {'gone' if row.side == 'left_only' else 'new'}")
        elif row.verdict != row.verdict_now or moved(row.reproduced, row.reproduced_now):
            was, now = (
                f"{row.reproduced} ({row.verdict})",
                f"{row.reproduced_now} ({row.verdict_now})",
            )
            faults.append(f"{name}: was {was}, is {now}")
    return faults


def of_table(name: str, record: Study, run: Study) -> list[str]:
    """One line for each cell whose words changed or whose numbers moved too far."""
    old, new = record.table(name), run.table(name)
    if old is None or new is None:
        return [f"this table is {'new' if old is None else 'gone'}"]
    if name == "scorecard":
        return of_scorecard(*(pd.DataFrame(t.rows[1:], columns=t.rows[0]) for t in (old, new)))
    if _labels(old) != _labels(new):
        return ["its rows or columns have changed"]
    faults = []
    for i in range(old.header, len(old.rows)):
        for j, (was, now) in enumerate(zip(old.rows[i], new.rows[i], strict=True)):
            reworded = NUMBER.sub("", was) != NUMBER.sub("", now)
            if reworded or moved(was, now, run.tables[name]["tolerance"]):
                row = " ".join(old.rows[i][: max(old.stubs, 1)])
                column = " ".join(labels[j] for labels in old.rows[: old.header])
                faults.append(f"{row}, {column}: was {was}, is {now}")
    return faults


def of_figure(name: str, record: Study, run: Study, share: float = FAIL) -> list[str]:
    """A line if the figure's words have changed, or more than ``share`` of its pixels."""
    old, new = record.image(name), run.image(name)
    if old is None or new is None:
        return [f"this figure is {'new' if old is None else 'gone'}"]
    if record.figures[name] != run.figures[name]:
        return ["its labels have changed"]
    was, now = (Image.open(io.BytesIO(image)).convert("RGB") for image in (old, new))
    gaps = np.abs(np.asarray(was, int) - np.asarray(now.resize(was.size), int)).max(axis=2)
    changed = (gaps > 48).mean()
    return [f"{changed:.1%} of the picture has changed"] if changed > share else []


def of_quote(old: object, new: object, unit: float) -> bool:
    """Whether a quoted value has moved too far; ``unit`` is that of its last typed place."""
    if isinstance(old, float) and isinstance(new, float):
        return not abs(new - old) <= max(TOLERANCE * abs(old), unit if unit < 1 else 0.5)
    return old != new


def moved(old: str, new: str, tolerance: float = TOLERANCE) -> bool:
    """Whether any number in a cell has moved too far."""
    before, after = _numbers(old), _numbers(new)
    if len(before) != len(after):
        return True
    allowed = tolerance * max((abs(value) for value, _ in before), default=0)
    if (interval := re.search(r"\[.*, .*\]", old)) and (ends := _numbers(interval[0])):
        # Another processor rounds differently, which trains a network as another seed would.
        allowed = max(allowed, (max(ends)[0] - min(ends)[0]) / 4)
    return any(
        abs(a - b) > max(allowed, 1.01 * 10**-places if places else 0)  # the last digit may round
        for (a, places), (b, _) in zip(before, after, strict=True)
    )


def _numbers(text: str) -> list[tuple[float, int]]:
    found = NUMBER.finditer(text)
    return [(float(m[0].replace("−", "-").replace(",", "")), len(m[1] or "")) for m in found]


def _labels(table: Shown) -> list[list[str]]:
    body = table.rows[table.header :]
    return table.rows[: table.header] + [[*row[: table.stubs], str(len(row))] for row in body]
