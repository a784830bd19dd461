"""How much the reader takes on."""

from replication.errors import ReplicationError

#: Ten years of five-minute data are a million rows, and about 30 MB with one load column.
BYTES = 250_000_000
CELLS = 50_000_000
ROWS = 10_000_000
COLUMNS = 20_000

_WAY_OUT = "Export fewer columns, series or years."


def check_bytes(size: int, when: str = "") -> None:
    if size > BYTES:
        raise ReplicationError(
            f"The file is too large{when}: the limit is {BYTES / 1e6:g} MB. {_WAY_OUT}"
        )


def check_cells(rows: int, columns: int) -> None:
    if rows > ROWS or columns > COLUMNS or rows * columns > CELLS:
        raise ReplicationError(
            f"The table is too large: the limits are {ROWS:,} rows, {COLUMNS:,} columns and "
            f"{CELLS:,} cells. {_WAY_OUT}"
        )
