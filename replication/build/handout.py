"""A copy of the notebooks without solutions, for marking."""

from itertools import groupby
from pathlib import Path

import jupytext
import nbformat

from replication.build import pages
from replication.build.plan import chapter_names, notebook_path
from replication.errors import ReplicationError
from replication.report import prose


def handout(out: Path) -> Path:
    """Write every chapter to ``out``, unless that would replace someone's work."""
    out = out.expanduser().resolve()
    texts = {out / f"{name}.ipynb": nbformat.writes(_blank(name)) for name in chapter_names()}
    for path, text in texts.items():
        if path.exists() and path.read_bytes() != text.encode():
            raise ReplicationError(
                f"{path} exists, and may hold answers. Move it, or choose another --out."
            )
    out.mkdir(parents=True, exist_ok=True)
    for path, text in texts.items():
        path.write_bytes(text.encode())
    return out


def _blank(name: str) -> nbformat.NotebookNode:
    notebook = jupytext.read(notebook_path(name))
    cells: list[nbformat.NotebookNode] = []
    for solution, run in groupby(notebook.cells, pages.is_solution):
        answer = [nbformat.v4.new_code_cell(), nbformat.v4.new_markdown_cell("*Your answer.*")]
        cells += answer if solution else run
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
        if cell.cell_type == "markdown":
            cell.source = pages.relink(prose.plain(cell.source))
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": pages.KERNELSPEC})
