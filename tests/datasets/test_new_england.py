import pytest

from replication import datasets


def test_hours_are_stamped_with_their_start_and_the_doubled_one_is_halved(needs_sources):
    needs_sources("weather")
    table = datasets.table("new-england")
    assert table.loc["2003-03-01 00:00"].tolist() == pytest.approx([12863, -5])
    assert table.loc["2006-10-29 01:00", "load"] == 20352 / 2
    assert len(table.dropna()) == 103_776 and table["load"].pct_change().abs().max() < 0.3
