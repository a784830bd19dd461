import pytest

from replication import ReplicationError
from replication.evaluation.significance import Estimate
from replication.report.chapter import Chapter
from replication.report.claims import Claim
from replication.report.scorecard import Scorecard


def at(z):
    """An estimate that lies z standard errors from zero."""
    return Estimate(z, z - 1.96, z + 1.96)


@pytest.mark.parametrize(
    ("evidence", "verdict"),
    [
        ([at(2.1)] * 10, "holds"),
        (at(-2.1), "fails"),
        ([at(3)] * 9 + [at(-2.7)], "inconclusive"),  # Bonferroni's limit for ten is 2.81
        ([at(3)] * 9 + [at(-2.9)], "fails"),
        (True, "holds"),
        (None, "a matter of judgement"),
    ],
)
def test_one_rule_for_many_comparisons(evidence, verdict):
    Claim("Table 1", "A beats B").score(card := Scorecard(), evidence, "", True)
    assert list(card.to_frame()["verdict"]) == [verdict]


def test_a_claim_about_the_source_data_alone_is_not_scored_on_a_stand_in():
    chapter = Chapter("weron2004", "bundled")
    chapter.judge("b-beats-caiso", at(3))
    chapter.judge("b-beats-a", at(3))
    assert list(chapter.card.to_frame()["claim"]) == [
        "Without holidays, Model B outperforms Model A"
    ]
    with pytest.raises(ReplicationError, match="claims.yml"):
        chapter.judge("unheard-of", True)
