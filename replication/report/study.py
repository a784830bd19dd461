"""A chapter's tables and figures on disk: those of a run, and those of the recorded study.

Both folders hold ``study.json``, which lists them. A run's has each table as it was shown. The
record keeps that in ``NAME.csv`` instead, and each figure in ``NAME.webp``.
"""

import csv
import json
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from matplotlib.figure import Figure

from replication import paths
from replication.report.tables import Shown

#: How far a number may move from the record, relative to the largest number in its cell.
TOLERANCE = 0.05


def recorded_dir() -> Path:
    """Where the recorded study is kept, in a folder for each chapter."""
    return paths.PROJECT / "data" / "reproduced"


@dataclass
class Study:
    """What ``study.json`` holds.

    Attributes:
        data: The data in a few words, such as ``California, 1999–2001``.
        tables: The layout and tolerance of each table.
        figures: The words on each figure.
        quotes: The value of each expression that the text is tied to.
    """

    folder: Path
    data: str = ""
    tables: dict[str, dict[str, Any]] = field(default_factory=dict)
    figures: dict[str, str] = field(default_factory=dict)
    quotes: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def read(cls, folder: Path) -> Self:
        """The study in ``folder``, which is empty if there is none."""
        path = folder / "study.json"
        return cls(folder, **(json.loads(path.read_bytes()) if path.exists() else {}))

    def write(self) -> None:
        content = {key: value for key, value in asdict(self).items() if key != "folder"}
        self.folder.mkdir(parents=True, exist_ok=True)
        text = json.dumps(content, ensure_ascii=False, indent=1, sort_keys=True)
        (self.folder / "study.json").write_bytes(text.encode() + b"\n")

    def table(self, name: str) -> Shown | None:
        entry, path = self.tables.get(name), self.folder / f"{name}.csv"
        if entry is None or not ("rows" in entry or path.exists()):
            return None
        rows = entry.get("rows") or list(csv.reader(path.read_text("utf-8").splitlines(True)))
        return Shown(rows, entry["header"], entry["stubs"])

    def image(self, name: str) -> bytes | None:
        files = (self.folder / f"{name}.{kind}" for kind in ("webp", "png"))
        return next((f.read_bytes() for f in files if name in self.figures and f.exists()), None)


def words_on(figure: Figure) -> str:
    """A figure's titles, axis labels and legends, without their digits."""
    legends = [*figure.legends, *filter(None, (ax.get_legend() for ax in figure.axes))]
    texts = [text.get_text() for legend in legends for text in legend.get_texts()]
    for ax in figure.axes:
        texts += [ax.get_title("left"), ax.get_title(), ax.get_xlabel(), ax.get_ylabel()]
    return re.sub(r"[-−]?\d[\d,.]*", "#", " / ".join(dict.fromkeys(filter(None, texts))))
