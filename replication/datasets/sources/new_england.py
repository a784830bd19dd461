"""ISO New England's system load and temperature, as compiled by Chen et al."""

import pandas as pd

from replication.datasets.files import source_path


def hourly() -> pd.DataFrame:
    """Hourly load in MW and temperature in °C, March 2003 to 2014, on the local clock.

    The file adds up the two hours that share a time when the clocks go back. They are averaged
    here, as in every other data set.
    """
    table = pd.read_csv(source_path("selected_data_ISONE.csv"))
    days = pd.to_datetime(table[["year", "month", "day"]])
    table.index = pd.DatetimeIndex(days + pd.to_timedelta(table["hour"] - 1, "h"), name="time")
    load = table["demand"].astype(float)
    load = load.mask(load > 1.5 * load.shift(), load / 2)
    celsius = (table["temperature"] - 32) / 1.8
    return pd.DataFrame({"load": load, "temperature": celsius}).asfreq("h")
