"""From text to numbers: decimal marks, thousands separators and markers of missing values."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from replication.errors import ReplicationError
from replication.loads.reader import bulk
from replication.loads.reader.options import Options, counted, shown

_FORMS = {
    mark: rf"[-+]?([1-9]\d{{0,2}}(\{group}\d\d)*(\{group}\d{{3}})+(\{mark}\d*)?"
    rf"|(\d+(\{mark}\d*)?|\{mark}\d+)([eE][-+]?\d{{1,3}})?)"
    for mark, group in (".,", ",.")
}
#: Units, footnote marks, accountants' brackets and what stands between thousands.
_DRESSING = {
    r"""^['="]+|\s*([kKMGTm][wW][hH]?|\*+| [bepr]+)$""": "",
    r"^\((.*)\)$": r"-\1",
    r"[ '’](\d{3})": r"\1",
}


def narrow(cells: pd.Series) -> pd.Series:
    """Cells with full-width digits, no-break spaces and typographic dashes made plain."""
    if not bulk.has(cells, r"[^\x00-\x7f]").any():
        return cells
    return bulk.sub(cells.str.normalize("NFKC"), {"[−–—〜]": "-"})


def _bare(cells: pd.Series) -> pd.Series:
    return bulk.sub(narrow(cells), _DRESSING) if bulk.has(cells, r"[^-+\d.,eE]").any() else cells


def is_number(cells: pd.Series) -> np.ndarray:
    return bulk.whole(_bare(cells), "|".join(_FORMS.values()))


def plain(cells: pd.Series, mark: str = ".") -> np.ndarray:
    """The numbers that cells hold if ``mark`` is the decimal mark; NaN for the others."""
    texts = pc.if_else(bulk.whole(cells, _FORMS[mark]), pa.array(cells.array), None)
    texts = pc.replace_substring(texts, "," if mark == "." else ".", "")
    values = np.array(pc.replace_substring(texts, ",", ".").cast(pa.float64()))
    return np.where(np.isfinite(values), values, np.nan)


def rough(cells: pd.Series) -> np.ndarray:
    """Numbers by whichever decimal mark fits more cells: enough to tell what a column is."""
    bare = _bare(cells)
    first, second = sorted((plain(bare, mark) for mark in ".,"), key=lambda v: np.isnan(v).sum())
    return np.where(np.isnan(first), second, first)


def parse(cells: pd.Series, others: pd.DataFrame, separator: str, options: Options) -> np.ndarray:
    """The load column as numbers. ``others`` are some rows of the other columns, as evidence."""
    bare = _bare(cells)
    if options.decimal:
        values = plain(bare, options.decimal)
    else:
        point, comma = plain(bare, "."), plain(bare, ",")
        values = np.where(np.isnan(point), comma, point)
        either = np.abs(point - comma) > 0
        if either.any():
            mark = _evident(point, comma) or _usual(others, separator, cells[either])
            values[either] = (point if mark == "." else comma)[either]
            at = either.argmax()
            options.note(
                f"Read {shown(cells.iloc[at])} as {values[at]:.10g} (--decimal changes that)."
            )
        elif (np.isnan(point) & ~np.isnan(comma)).any():
            options.note("Read commas in numbers as decimal marks.")
    unread = cells[np.isnan(values) & (cells != "").to_numpy()]
    garbled = unread[bulk.has(unread, r"^([^#].*)?\d")]
    if len(garbled) > max(2, len(cells) / 100):
        raise ReplicationError(
            f"{len(garbled):,} loads are not numbers, such as {shown(garbled.iloc[0])} in row "
            f"{garbled.index[0]}. Mend them, or check --column and --decimal."
        )
    if len(unread):
        first = garbled if len(garbled) else unread
        options.note(
            f"Took {counted(len(unread), 'cell')} with no number as missing, such as "
            f"{shown(first.iloc[0])} in row {first.index[0]}."
        )
    return values


def _evident(point: np.ndarray, comma: np.ndarray) -> str | None:
    """The decimal mark that a column's own numbers show, given its values by either mark."""
    either = np.abs(point - comma) > 0
    points = (~np.isnan(point) & np.isnan(comma)).sum()
    commas = (np.isnan(point) & ~np.isnan(comma)).sum()
    if max(points, commas) > max(20 * min(points, commas), either.sum() / 100):
        return "." if points > commas else ","
    # Beside 987, 1.002 is a thousand and two; beside 2, it is about one.
    sure = np.abs(np.where(np.isnan(point), comma, point)[~either])
    sure = sure[sure > 0]
    if len(sure) < 3 or not either.any():
        return None
    far = [abs(np.log10(np.median(abs(v[either])) / np.median(sure))) for v in (point, comma)]
    return None if min(far) > 1 else "." if far[0] < far[1] else ","


def _usual(others: pd.DataFrame, separator: str, doubtful: pd.Series) -> str:
    """The decimal mark of the rest of the file, for loads such as 1.234 that fit either."""
    columns = [_bare(column) for _, column in others.iloc[:, :40].items()]
    marks = {_evident(plain(column, "."), plain(column, ",")) for column in columns}
    if len(shown_marks := {mark for mark in marks if mark}) == 1:
        return shown_marks.pop()
    if separator == ",":
        return "."
    raise ReplicationError(
        f"The load {shown(doubtful.iloc[0])} in row {doubtful.index[0]} may have a decimal mark or "
        "a thousands separator. Give the decimal mark: --decimal . or --decimal ,"
    )
