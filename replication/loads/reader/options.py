"""What the user has said about a file, and the wording of messages about it."""

import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

import pandas as pd

from replication.errors import ReplicationError

_CHOICES = {
    "dates": ("dmy", "mdy", "ymd"),
    "decimal": (".", ","),
    "stamps": ("start", "end"),
    "zeros": ("keep", "fill"),
}


@dataclass
class Options:
    """The arguments of :func:`read`, checked, and the notes that each stage of reading adds."""

    column: str | int | None = None
    time: str | int | None = None
    where: Mapping[str, object] | None = None
    tz: str | None = None
    file_tz: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    dates: str | None = None
    decimal: str | None = None
    stamps: str | None = None
    zeros: str | None = None
    start: str | None = None
    end: str | None = None
    max_gap: float | None = None
    notes: list[str] = field(default_factory=list)
    dropped_zeros: bool = False

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise ReplicationError(
                    f"--{name} must be one of {listed(choices)}, not {getattr(self, name)!r}."
                )
        if not isinstance(self.where, Mapping | None):
            raise ReplicationError("where must be a dict, such as {'region': 'North'}.")
        if self.max_gap is not None and not (
            isinstance(self.max_gap, int | float) and self.max_gap >= 0
        ):
            raise ReplicationError(f"--max-gap must be a number of days, not {self.max_gap!r}.")
        for zone in filter(None, (self.tz, self.file_tz)):
            try:
                ZoneInfo(zone)
            except (KeyError, ValueError, OSError, TypeError):
                raise ReplicationError(
                    f"No time zone is called {zone!r}. Give --tz and --file-tz names such as "
                    "Europe/Paris, America/New_York or UTC."
                ) from None
        if self.file_tz and not self.tz:
            raise ReplicationError("--file-tz needs --tz, the zone to move the times to.")
        self.window()

    def window(self) -> tuple[pd.Timestamp | None, pd.Timestamp | None]:
        """The first and last moments wanted. ``end="2021"`` takes in the whole of that year."""
        first, last = (_period(getattr(self, name), name) for name in ("start", "end"))
        return first and first.start_time, last and last.end_time

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def _period(value: object, name: str) -> pd.Period | None:
    if value is None:
        return None
    try:
        if re.fullmatch(r"(1[7-9]|2[01])\d\d(-\d\d){0,2}([ T]\d\d:\d\d(:\d\d)?)?", str(value)):
            return pd.Period(str(value))
    except ValueError:
        pass
    raise ReplicationError(f"--{name} must be a date such as 2021-03-31, not {value!r}.")


def shown(value: object) -> str:
    """Text from a file, made short and safe to print."""
    text = str(value)
    return repr(text if len(text) <= 70 else text[:67] + "...")


def listed(values: Iterable[object], most: int = 12) -> str:
    values = list(values)
    more = f" and {len(values) - most} more" if len(values) > most else ""
    return ", ".join(map(shown, values[:most])) + more


def typed(option: str, value: str) -> str:
    """An option as it would be typed in a shell."""
    return f"--{option} {shlex.quote(value) if value.isprintable() else shown(value)}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def moment(time: object) -> str:
    return f"{pd.Timestamp(time):%Y-%m-%d %H:%M}"


def skip_untimed(options: Options, rows: int, most: float, example: str, hint: str = "") -> None:
    """Note rows whose time cannot be read. Refuse if they exceed both three and ``most``."""
    if rows > max(3, most):
        raise ReplicationError(
            f"{rows:,} times cannot be read, such as {example}. Write them like "
            f"2021-03-31 14:30{hint}."
        )
    options.note(f"Skipped {counted(rows, 'row')} with no valid time, such as {example}.")
