"""How words, numbers, time stamps and zones are written. Nothing here knows of a file.

Whole columns of text are matched by Arrow's regular expressions (RE2). pandas' own string methods
examine each pattern afresh in Python, which is most of the cost of reading a small file.
"""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc


def has(cells: pd.Series, pattern: str) -> np.ndarray:
    """Which cells contain a match."""
    return np.array(pc.match_substring_regex(pa.array(cells.array), pattern), dtype=bool)


def whole(cells: pd.Series, pattern: str) -> np.ndarray:
    """Which cells match from end to end."""
    return has(cells, f"^(?:{pattern})$")


def sub(cells: pd.Series, rules: dict[str, str]) -> pd.Series:
    """The cells after each pattern in turn is replaced."""
    texts = pa.array(cells.array)
    if not has(cells, "|".join(rules)).any():
        return cells
    for pattern, form in rules.items():
        if len(rules) == 1 or pc.any(pc.match_substring_regex(texts, pattern)).as_py():
            texts = pc.replace_substring_regex(texts, pattern, form)
    return pd.Series(pd.array(texts, dtype="str"), index=cells.index, copy=False)
