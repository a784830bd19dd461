import pytest

from replication import datasets


def test_last_weeks_load_scores_what_it_should_in_the_competition(needs_sources):
    needs_sources("weather")
    table = datasets.table("post-covid")
    assert list(table) == ["load", "temperature", "temperature_forecast"]
    errors = table["load"].diff(168)["2021-01-18":]
    assert len(errors) == 720 and errors.abs().mean() == pytest.approx(20.6, abs=0.05)
