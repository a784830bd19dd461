import pytest

from replication import ReplicationError
from replication.report.chapter import Chapter
from replication.report.parameters import like


@pytest.mark.parametrize(
    ("text", "example", "value"),
    [
        ("false", True, False),
        ("Yes", False, True),
        ("NO", "", "NO"),
        (2021, "", "2021"),
        ("1e-3", 0.5, 0.001),
        ("[ridge, off]", [], ["ridge", "off"]),
        ("{column: NO, max_gap: 2.5}", {}, {"column": "NO", "max_gap": 2.5}),
        (
            "{column: 3, sheet: '3', repair: false}",
            {},
            {"column": 3, "sheet": "3", "repair": False},
        ),
        ("{start: 2021-03-01, time: 10:00}", {}, {"start": "2021-03-01", "time": "10:00"}),
        ("{where: {NO: 010, v: 1.10}}", {}, {"where": {"NO": "010", "v": "1.10"}}),
    ],
)
def test_text_is_read_as_it_was_meant(text, example, value):
    assert like("x", text, example) == value


@pytest.mark.parametrize(("text", "example"), [("very", True), ("{a", {}), ("1.5", 1), ("", [])])
def test_text_of_another_kind_is_refused(text, example):
    with pytest.raises(ReplicationError, match="-p x takes a value like"):
        like("x", text, example)


def test_a_chapter_reads_what_papermill_passes_as_text():
    chapter = Chapter("primer", quick="false", load_options="{column: NO}")
    assert (chapter.quick, chapter.load_options) == (False, {"column": "NO"})
