import datetime

import pandas as pd
import pytest

from replication import ReplicationError, days_off, series

YEAR = pd.date_range("2018", "2018-12-31")


def test_names_are_english_in_any_locale(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "fr")
    assert series.holiday_names(YEAR, "FR")["2018-12-25"] == "Christmas Day"


def test_a_code_that_is_also_a_month_is_a_country_or_is_refused():
    assert series.holiday_names(YEAR, "MAR").equals(series.holiday_names(YEAR, "MA"))
    with pytest.raises(ReplicationError, match="ISO code"):
        series.holiday_names(YEAR, "JAN")


@pytest.mark.parametrize(
    ("country", "message"),
    [
        ("Germany", "such as DE"),
        ("GB-XX", "ENG, NIR"),
        (["FR", "DE"], "one country"),
        (["01/02/2018"], "2021-12-24"),
        (33, "2021-12-24"),
    ],
)
def test_a_bad_calendar_gets_a_way_out(country, message):
    with pytest.raises(ReplicationError, match=message):
        series.holiday_names(YEAR, country)


def test_own_days_off_join_the_public_ones():
    own = ["2018-08-16", datetime.date(2018, 8, 17), pd.Timestamp("2018-08-15 09:00", tz="CET")]
    hours = pd.date_range("2018-08-14", "2018-08-18", freq="24h", tz="CET")
    names = ["", "Assumption Day", "Day off", "Day off", ""]
    assert list(series.holiday_names(hours, ["FR", *own])) == names
    assert (series.holiday_names(YEAR, own) != "").sum() == 3


def test_years_without_known_holidays_are_remarked():
    days = pd.date_range("2007", "2008-12-31")
    with pytest.warns(days_off.UnknownHolidays, match="only from 2008"):
        series.holiday_names(days, "ES")
    assert "only from 2008" in days_off.notes(days, "ES")[0]


def test_a_country_whose_regions_keep_more_holidays_points_to_one():
    (note,) = days_off.notes(YEAR, "GB")
    assert "GB-ENG" in note and "Late Summer Bank Holiday" in note
    assert days_off.notes(YEAR, "GB-ENG") == days_off.notes(YEAR, "FR") == []
