"""The unnamed city of IEEE DataPort's post-COVID day-ahead forecasting competition."""

import warnings

import pandas as pd
import rdata

from replication.datasets.files import source_path


def hourly() -> pd.DataFrame:
    """Hourly load in MW, 18 March 2017 to 16 February 2021, on the file's own clock.

    ``temperature`` is what was measured and ``temperature_forecast`` what had been forecast, both
    in °C. The forecasts stay as published, with a run of −40 on 2 September 2019.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Missing constructor")  # R's times stay as seconds
        table = rdata.read_rds(source_path("postcovid.RDS"))
    time = pd.to_datetime(table["Time"].to_numpy("int64"), unit="s").as_unit("us")
    columns = {
        "load": table["Load"] / 1000,
        "temperature": table["Temperature"],
        "temperature_forecast": table["FTemperature"],
    }
    return pd.DataFrame(columns).astype(float).set_axis(time.rename("time")).asfreq("h")
