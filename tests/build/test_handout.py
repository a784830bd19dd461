import nbformat
import pytest

from replication import ReplicationError
from replication.build.handout import handout
from replication.build.pdf import find_browser


def test_the_solutions_give_way_to_blank_cells(project):
    out = handout(project / "class")
    cells = [cell.source for cell in nbformat.read(out / "one.ipynb", as_version=4).cells]
    assert cells[-3:] == ["## Exercises", "", "*Your answer.*"]
    assert "by 2.08%. See [the other](two.ipynb)" in cells[0]


def test_a_students_answers_are_never_replaced(project):
    out = handout(handout(project / "class"))
    (out / "two.ipynb").write_text("answers")
    with pytest.raises(ReplicationError, match="two.ipynb exists"):
        handout(out)
    assert (out / "two.ipynb").read_text() == "answers"


def test_printing_without_a_browser_names_the_way_out(monkeypatch):
    monkeypatch.setenv("REPLICATION_BROWSER", "no-such-browser")
    with pytest.raises(ReplicationError, match="REPLICATION_BROWSER"):
        find_browser()
