import pandas as pd
import pytest

from replication.build.drift import of_scorecard as drift
from replication.report.scorecard import COLUMNS


def card(reproduced, verdict="holds", claim="A beats B"):
    return pd.DataFrame(
        [["T1", claim, "claimed", reproduced, "original", verdict]], columns=COLUMNS
    )


@pytest.mark.parametrize(
    ("old", "new", "drifted"),
    [
        ("2.00", "2.09", False),
        ("2.00", "2.11", True),
        ("1,000.0", "999.0", False),
        ("0.01", "0.02", False),
        ("0.01", "0.03", True),
        ("0.5", "-0.5", True),
        ("0.10 [-2.00, 2.20] MW", "1.00 [-1.10, 3.10] MW", False),
        ("0.10 [-2.00, 2.20] MW", "1.20 [-0.90, 3.30] MW", True),
        ("(3, 2)", "(3, 1)", True),
        ("lags 1, 2", "lags 1", True),
    ],
)
def test_numbers_may_move_by_the_tolerance(old, new, drifted):
    assert bool(drift(card(old), card(new))) == drifted


def test_a_changed_verdict_or_row_is_drift():
    assert drift(card("1"), card("1", "fails")) == ["T1: A beats B: was 1 (holds), is 1 (fails)"]
    assert len(drift(card("1"), card("1", claim="B beats A"))) == 2
