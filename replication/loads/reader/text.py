"""From the bytes of a text file to a sheet of cells: its encoding, then its separator."""

import codecs
import csv
import io
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from replication.errors import ReplicationError
from replication.loads.reader import bulk, limits, words
from replication.loads.reader.options import Options

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp932", "cp949", "gb18030", "cp950", "cp1251", "cp1250", "cp1254"]
_CODE_PAGES += ["cp1253", "cp1257", "cp1255", "cp1256", "cp874"]
_SEPARATORS = "\t;,|"


@dataclass
class Sheet:
    """Trimmed text cells. A text file also has a separator, and a count of fields in each line."""

    name: str
    cells: pd.DataFrame
    separator: str = ""
    widths: np.ndarray | None = None


def decode(data: bytes, options: Options) -> str:
    if options.encoding:
        try:
            return data.decode(options.encoding)
        except (LookupError, UnicodeError):
            raise ReplicationError(
                f"The file cannot be read as {options.encoding!r}. Give --encoding a name such as "
                "cp1252 or shift_jis, or leave it out."
            ) from None
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return data.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]|\x00{3}[^\0,;\t\r\n\"]", head)) > len(head) / 50:
        raise limits.NotATable("The file is not text, xlsx or Parquet. Save the table as CSV.")
    try:
        return data.decode()
    except UnicodeDecodeError:
        text = data.decode(errors="surrogateescape")
    foreign = "".join(re.findall(r"[^\0-\x7f]+", text[:1_000_000]))
    if len(re.findall("[\udc80-\udcff]", foreign)) < len(foreign) / 5:  # UTF-8, with stray bytes
        return re.sub(
            "[\udc80-\udcff]", lambda m: bytes([ord(m[0]) & 255]).decode("cp1252", "replace"), text
        )
    encoding = _code_page(data, options)
    options.note(f"Read the text as {encoding} (--encoding changes that).")
    return data.decode(encoding, errors="replace")


def _code_page(data: bytes, options: Options) -> str:
    """The code page in which the user's own words or usual headings appear; else a detector's."""
    from charset_normalizer import from_bytes

    lines = [line for line in data[:1_000_000].splitlines()[:-1] if not line.isascii()]
    sample = b"\n".join(lines[:200])[:50_000]
    where = options.where or {}
    asked = [str(word) for word in (options.column, options.time, *where, *where.values())]
    scores = {}
    for page in _CODE_PAGES:
        try:
            text = sample.decode(page)
        except UnicodeDecodeError:
            continue
        folded = words.fold(text)
        known = {
            m for w in (words.LOAD, words.ACTUAL, words.TIME) for m in w.pattern.findall(folded)
        }
        scores[page] = (
            sum(words.fold(word) in folded for word in asked),
            sum(len(word) > 1 for word in known),
        )
    best = [page for page in scores if scores[page] == max(scores.values())] or ["cp1252"]
    # A detector has little to go on in a few accents, and most such files are Western.
    if len(best) == 1 or (best[0] == "cp1252" and not re.search(rb"[\x80-\xff]{3}", sample)):
        return best[0]
    guess = from_bytes(sample, cp_isolation=best).best()
    return guess.encoding if guess else best[0]


def split(text: str, name: str) -> Sheet:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    for junk in "\ufeff\0\x1a\u200b\u200e\u200f":
        text = text.replace(junk, "")
    text = re.sub(r"\x1b\[[0-9;]*m", "", text)  # a terminal's colours
    if not text.strip():
        raise limits.NotATable("The file is empty. Export it again.")
    if re.match(r'\s*(<[?!a-zA-Z]|\{\s*"|\[\s*[\[{])', text):
        raise limits.NotATable("The file is HTML, XML or JSON. Export the table as CSV or xlsx.")
    text = text.rstrip("\n")
    limits.check_cells(text.count("\n"), 1)
    lines = pd.Series(text.split("\n"), dtype="str")
    numbered = lines[bulk.has(lines, r"\pN")]
    sample = [line[:5000] for line in numbered.iloc[:: len(numbered) // 200 + 1]]
    separator = _separator(sample)
    if separator == " ":
        # A spreadsheet that took each line for one cell saves the whole line in quotes.
        if bulk.whole(numbered, r'"([^"]|"")*"[;,]*').sum() > len(numbered) / 2:
            bare = lines.str.replace(r'^"(.*)"[;,]*$', r"\1", regex=True).str.replace('""', '"')
            return split("\n".join(bare), name)
        lines = lines.str.strip().str.replace(r"\s+", " ", regex=True)
        text = "\n".join(lines)
    widths = np.array(pc.count_substring(pa.array(lines.array), separator)) + 1
    limits.check_cells(len(lines), widths.max())
    cells = (
        _quoted(text, separator, widths.max()) if '"' in text else _cut(lines, separator, widths)
    )
    cells = cells.apply(lambda column: column.fillna("").str.strip(" \t\n\"'\xa0\u3000"))
    return Sheet(name, cells, separator, widths if len(lines) == len(cells) else None)


def _cut(lines: pd.Series, separator: str, widths: np.ndarray) -> pd.DataFrame:
    """Lines with no quotes, cut at each separator: several times quicker than a CSV parser."""
    fields = pc.list_flatten(pc.split_pattern(pa.array(lines.array), separator))
    starts = np.cumsum(widths) - widths
    columns = (fields.take(pa.array(starts + i, mask=widths <= i)) for i in range(widths.max()))
    return pd.DataFrame({i: pd.array(column, dtype="str") for i, column in enumerate(columns)})


def _quoted(text: str, separator: str, width: int) -> pd.DataFrame:
    for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_NONE):
        try:
            chunks = pd.read_csv(
                io.BytesIO(text.encode(errors="replace")),
                sep=separator,
                names=range(width),
                index_col=False,
                dtype="str",
                quoting=quoting,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=separator != "\t",
                low_memory=False,
                chunksize=2_000_000 // int(width),
            )
            return pd.concat(chunks)
        except pd.errors.ParserError:  # a quote is left open: try again without heeding quotes
            continue
    raise limits.NotATable("The file's lines do not form a table. Export it again as CSV.")


def _separator(lines: list[str]) -> str:
    """The separator that splits most lines and leaves the fewest numbers stuck together."""
    scores = {}
    for separator in _SEPARATORS:
        rows = [next(csv.reader([x], delimiter=separator, skipinitialspace=True)) for x in lines]
        rows = [[cell.strip() for cell in row if cell.strip()] for row in rows]
        if sum(len(row) > 1 for row in rows) > len(rows) / 4:
            stuck = re.compile(r'[\t;|"]|:\d\d\w*,|,.*,.*[-/:]|[-/]\d+,')
            scores[separator] = sum(
                sum(map(str.isdigit, cell))
                for row in rows
                for cell in row
                if not stuck.search(cell)
            )
    return max(scores, key=scores.__getitem__, default=" ")
