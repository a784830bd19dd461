"""Ireland's yearly electricity consumption by sector, and what may explain it."""

import re

import numpy as np
import pandas as pd

from replication.datasets.files import source_path
from replication.datasets.sources.ireland import daily_weather

_GWH_PER_KTOE = 11.63
_SECTORS = {
    "load": "Total final energy consumption",
    "industrial": "Sum of all industry sub-sectors",
    "domestic": "Residential",
    "commercial": "Sum of all commercial and public services",
}


def yearly() -> pd.DataFrame:
    """Consumption in GWh for 1990–2017: in all (``load``) and in three sectors.

    The total also holds farming and transport. Beside them stand ``gdp`` in millions of euros,
    ``pay`` per employee in euros, ``industrial_price`` and ``domestic_price`` in cents per kWh,
    ``population``, and heating ``degree_days`` below 15.5 °C at Dublin Airport. Money is at the
    prices of 2015, by the GDP deflator.
    """
    economy = pd.read_csv(source_path("data_ameco_long.csv"), sep=";", decimal=",")
    economy = economy[economy["geo"] == "IE"].set_index("time")
    deflator = economy["B1GQ__CP_MNAC"] / economy["B1GQ__CLV15_MNAC"]
    people = pd.read_csv(source_path("population.csv"), index_col="Year")
    temperature = daily_weather()[["maxtp", "mintp"]].mean(axis=1)
    table = _consumption().assign(
        gdp=economy["B1GQ__CLV15_MNAC"],
        pay=economy["D1_aper__CP_MNAC"] / deflator,
        industrial_price=_price("table_531.xlsx", "5.3.1 (inc. taxes)") / deflator,
        domestic_price=_price("table_551.xlsx", "5.5.1 (inc. taxes)") / deflator,
        population=people.loc[people["Country Code"] == "IRL", "Value"],
        degree_days=(15.5 - temperature).clip(lower=0).groupby(temperature.index.year).sum(),
    )
    stamps = pd.to_datetime(table.index.astype(str), format="%Y").rename("time")
    return table.set_axis(stamps).astype(float).asfreq("YS")


def _consumption() -> pd.DataFrame:
    """Electricity in the energy balance, a PC-Axis cube of uses × fuels × years."""
    header, data = source_path("SEI01.px").read_text(encoding="cp1252").split("DATA=")
    uses, fuels, years = (
        re.findall(r'"([^"]*)"', values)
        for values in re.findall(r'^VALUES\("[^"]*"\)=([^;]*);', header, flags=re.MULTILINE)
    )
    cube = np.array(data.replace(";", "").split(), dtype=float)
    electricity = cube.reshape(len(uses), len(fuels), -1)[:, fuels.index("Electricity")]
    columns = {name: electricity[uses.index(use)] for name, use in _SECTORS.items()}
    return _GWH_PER_KTOE * pd.DataFrame(columns, index=[int(year) for year in years])


def _price(file: str, sheet: str) -> pd.Series:
    """The Irish price in euro cents per kWh, from a workbook that gives it in pence."""
    with pd.ExcelFile(source_path(file), engine="calamine") as book:
        pence = pd.read_excel(book, sheet, header=8, index_col="Year")
        euros_per_pound = pd.read_excel(book, "Exchange rates", header=4, index_col="Year")
    return pence["Ireland"] * euros_per_pound["Ireland"]
