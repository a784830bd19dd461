"""California's system load and its operator's forecast of it."""

import pandas as pd

from replication import series
from replication.datasets.files import source_path


def daily() -> pd.DataFrame:
    """Daily means in MW, April 1998 to 2002: the ``load``, and the ``operator``'s forecast of it.

    The operator is CAISO, and its forecast is the one used in the day-ahead market. Rafał Weron
    compiled the file.
    """
    table = pd.read_csv(source_path("CA_daily.dat"), sep=r"\s+", comment="#", dtype={"DATE": str})
    table.index = pd.DatetimeIndex(pd.to_datetime(table["DATE"], format="%Y%m%d"), name="time")
    names = {"LOAD": "load", "FLOAD": "operator"}
    return table[list(names)].rename(columns=names).astype(float).asfreq("D")


def hourly() -> pd.DataFrame:
    """The same by the hour on the local clock, July 2015 to June 2020, as reported to the US EIA.

    The load is NaN where Ruggles et al. found it missing or anomalous: the values that they put
    in its place draw on later hours.
    """
    table = pd.read_csv(source_path("CISO.csv"), na_values=["MISSING", "EMPTY"])
    columns = {
        "load": table["raw demand (MW)"].where(table["category"] == "OKAY"),
        "operator": table["forecast demand (MW)"],
    }
    # The file stamps each hour with its end, in UTC.
    starts = pd.DatetimeIndex(table["date_time"], tz="UTC") - pd.Timedelta(hours=1)
    hours = pd.DataFrame(columns).set_axis(starts)
    return series.to_local_clock(hours, "America/Los_Angeles", "h").loc["2015-07-02":"2020-06-30"]
