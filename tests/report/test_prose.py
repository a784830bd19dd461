import pandas as pd
import pytest

from replication.report import prose
from replication.report.study import Study


@pytest.mark.parametrize(
    ("text", "value", "sound"),
    [
        ("by 2.08%<!--x-->", 2.0849, True),
        ("by 2.08%<!--x-->", 2.0851, False),
        ("**35,017 MW**<!--x-->", 35017.2, False),
        ("35,017 MW<!--x-->", 35017.2, True),
        ("is −0.21<!--x-->", -0.21, True),
        ("is $-0.21$<!--x--> and $y = 0.5$", 0.21, False),
        ("is $-0.21$<!--x--> and $y = 0.5$", -0.21, True),
        ("Five<!--x--> days", 5.0, True),
        ("five<!--x--> days", 6.0, False),
        ("by 2.08<!--x-->", float("nan"), False),
        ("by 2.08<!--x-->", "NameError: x", False),
        ("it wins<!--assert x-->", True, True),
        ("it wins<!--assert x-->", False, False),
    ],
)
def test_a_number_must_be_its_value_rounded_as_typed(text, value, sound):
    assert (not list(prose.faults([text], {"x": value, "assert x": value}))) == sound


def test_results_without_a_tie_are_found():
    text = "In Section 3.1, 95% of 25 days, $0.3$, `0.4`, 0.5<!--given-->, 1.25, 15% and 300 MW."
    assert prose.untied(text) == ["1.25", "15%", "300 MW"]


def test_values_and_errors_are_kept(tmp_path):
    names = {"s": pd.Series([1.5, 2.5])}
    prose.evaluate(["s.mean()", "assert s[0] < s[1]", "t"], names, str(tmp_path))
    assert Study.read(tmp_path).quotes == {
        "s.mean()": 2.0,
        "assert s[0] < s[1]": True,
        "t": "NameError: name 't' is not defined",
    }


def test_slips_are_read_from_their_table():
    text = "Words.\n\n| where | what |\n| --- | --- |\n| Table 1 | It is 1.8<!--x-->. |"
    assert prose.slips(text).to_dict("records") == [{"where": "Table 1", "what": "It is 1.8."}]
