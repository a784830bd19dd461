import pytest

from replication import datasets
from replication.evaluation import measures


def test_the_file_is_the_papers(needs_sources):
    needs_sources("weron2004")
    table = datasets.table("california")["1999":"2001"]
    assert list(table) == ["load", "operator"]
    assert len(table.dropna()) == 1096
    year = table["2001":]
    assert measures.mape(year["load"], year["operator"]) == pytest.approx(1.84, abs=0.005)


def test_the_hours_are_on_the_local_clock_beside_the_operators_forecast(needs_sources):
    needs_sources("weather")
    table = datasets.table("california-hourly")
    # The heat wave of 1 September 2017 peaked just before 16:00.
    assert table["load"].idxmax().strftime("%F %H") in ("2017-09-01 15", "2017-09-01 16")
    year = table.loc["2018"].dropna()
    assert measures.mape(year["load"], year["operator"]) == pytest.approx(1.98, abs=0.02)
