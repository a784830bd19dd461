"""From a file to sheets of text cells, whatever it is packed in. Content decides, not the name."""

import bz2
import datetime as dt
import gzip
import io
import lzma
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd
import pyarrow as pa

from replication.errors import ReplicationError
from replication.loads.reader import limits
from replication.loads.reader.options import Options, listed, shown
from replication.loads.reader.text import Sheet, decode, split
from replication.loads.reader.words import fold

_PACKED: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected Excel workbook",
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
}
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, pa.ArrowException)


def sheets(path: Path, options: Options) -> list[Sheet]:
    """The sheets of a workbook, the files in an archive, or the one sheet that a text file is."""
    try:
        limits.check_bytes(path.stat().st_size)
        with path.open("rb") as stream:
            data = stream.read(limits.BYTES + 1)
    except OSError as error:
        raise ReplicationError(
            f"Cannot open {path}: {error.strerror}. Give the path of a load file."
        ) from None
    limits.check_bytes(len(data))
    try:
        found = list(_Unpacker(options).open(data, "", 0))
    except _DAMAGE as error:
        raise _damaged(error) from None
    if options.sheet is None:
        return found
    wanted = [
        s for s in found if fold(str(options.sheet)) in map(fold, (s.name, *s.name.split("/")))
    ]
    if not wanted:
        names = [sheet.name for sheet in found if sheet.name]
        way_out = f"Give --sheet one of {listed(names)}." if names else "Leave out --sheet."
        raise ReplicationError(f"The file has no sheet {shown(options.sheet)}. {way_out}")
    return wanted


def _damaged(error: Exception) -> ReplicationError:
    return ReplicationError(
        f"The file is damaged or cut short ({shown(error)}). Download or export it again."
    )


class _Unpacker:
    """Opens archives within archives, and counts all that comes out against the limit."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.unpacked = 0

    def count(self, size: int) -> None:
        self.unpacked += size
        limits.check_bytes(self.unpacked, " when unpacked")

    def open(self, data: bytes, name: str, depth: int) -> Iterator[Sheet]:
        if depth > 3:
            raise ReplicationError("The file is archives within archives. Unpack it first.")
        for mark, kind in _FOREIGN.items():
            if data.startswith(mark):
                raise limits.NotATable(f"The file is {kind}. Save the table as CSV or xlsx.")
        opener = next((f for mark, f in _PACKED.items() if data.startswith(mark)), None)
        if opener:
            with opener(io.BytesIO(data)) as stream:
                data = stream.read(limits.BYTES + 1 - self.unpacked)
            self.count(len(data))
            yield from self.open(data, name, depth + 1)
        elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield from self.archive(data, name, depth)
        elif data.startswith(b"PAR1"):
            yield Sheet(name, self.parquet(data))
        else:
            yield split(decode(data, self.options), name)

    def archive(self, data: bytes, name: str, depth: int) -> Iterator[Sheet]:
        archive = zipfile.ZipFile(io.BytesIO(data))
        self.count(sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.xml" in archive.namelist():
            yield from _workbook(data, name)
            return
        if {"mimetype", "[Content_Types].xml"} & set(archive.namelist()):
            raise limits.NotATable("The file is not an xlsx workbook. Save it as CSV or xlsx.")
        for member in sorted(archive.infolist(), key=lambda member: member.filename):
            if member.is_dir() or PurePosixPath(member.filename).name.startswith("."):
                continue
            try:
                with archive.open(member) as stream:
                    content = stream.read(member.file_size)
            except RuntimeError:
                raise ReplicationError(
                    "The archive needs a password or is packed in a rare way. Unpack it first."
                ) from None
            try:
                yield from self.open(content, member.filename, depth + 1)
            except limits.NotATable as error:
                self.options.note(f"Skipped {shown(member.filename)} in the archive. {error}")

    def parquet(self, data: bytes) -> pd.DataFrame:
        import pyarrow.parquet as pq

        file = pq.ParquetFile(io.BytesIO(data))
        about = file.metadata
        limits.check_cells(about.num_rows, about.num_columns)
        self.count(sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups)))
        table, columns = file.read(), []
        for name, column in zip(table.column_names, table.columns, strict=True):
            if pa.types.is_nested(column.type):
                continue
            if pa.types.is_duration(column.type):
                column = pa.array([_text(value) for value in column.to_pylist()])
            cells = pd.Series(column.cast(pa.string()), dtype="str").fillna("").str.strip()
            if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
                cells = cells.str.replace(r"(\.\d{3})$", r"\1e0", regex=True)  # as in _text
            columns.append(pd.concat([pd.Series([name], dtype="str"), cells], ignore_index=True))
        return pd.DataFrame(dict(enumerate(columns)))


def _workbook(data: bytes, name: str) -> Iterator[Sheet]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            found = []
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs record the wrong size
                rows, width = [], 0
                for row in sheet.iter_rows(values_only=True):
                    rows.append([_text(value) for value in row])
                    width = max(width, len(row))
                    limits.check_cells(len(rows), width)
                cells = pd.DataFrame(rows, dtype="str").fillna("")
                found.append(Sheet(f"{name}/{sheet.title}".lstrip("/"), cells))
    except ReplicationError:
        raise
    except (KeyError, ValueError, TypeError, IndexError, SyntaxError) as error:
        raise _damaged(error) from None
    yield from found


def _text(value: object) -> str:
    """A typed cell as text that can be read in one way only."""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "e0" if text[-4:-3] == "." else text  # 1.234 could be over a thousand
    if isinstance(value, dt.datetime) and value.year <= 1900:  # how 24:00 is stored
        value = value - dt.datetime(1899, 12, 31)
    if isinstance(value, dt.timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return "" if value is None else str(value).strip()
