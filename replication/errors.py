"""The error that bad input raises, and the words that errors and notes share."""

from typing import Any


class ReplicationError(ValueError):
    """Input that cannot be used. The message names the cause and the way out."""

    def _render_traceback_(self) -> list[str]:
        """Make Jupyter show the message alone: the fault lies in the input, not in the code."""
        return [f"{type(self).__name__}: {self}"]


def counted(number: int, noun: str) -> str:
    """A number with its noun, as in ``1 gap`` or ``1,200 gaps``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def moment(time: Any) -> str:
    """A time stamp, to the minute."""
    return str(time).replace("T", " ")[:16]
