"""Made-up loads in the layouts of grid operators and well-known data sets."""

import pandas as pd
import pytest

from tests.loads.reader.files import assert_same, european, load, text, workbook
from tests.loads.reader.test_grid import three_days

Y = load()
HOUR = pd.Timedelta(hours=1)
EUROPE = ("Europe/Berlin", "2021-10-30", "h")
AMERICA = ("America/New_York", "2021-11-06", "h")


def utc(t):
    return t.tz_convert("UTC")


#: A header, a row, the change of the clocks that the file spans, and the options that it needs.
EXPORTS = {
    "ENTSO-E, new": (
        '"MTU (CET/CEST)","Area","Actual Total Load (MW)","Day-ahead Total Load Forecast (MW)"',
        lambda t, v: (
            f'"{t:%d/%m/%Y %T}{t.strftime(" (%Z)") * (t.day == 31 and t.hour == 2)} - '
            f'{t + HOUR:%d/%m/%Y %T}","BZN|NL","{v}","{v + 9}"'
        ),
        EUROPE,
        {},
    ),
    "SMARD": (
        "Datum von;Datum bis;Gesamt (Netzlast) [MWh];Residuallast [MWh];Pumpspeicher [MWh]",
        lambda t, v: f"{t:%d.%m.%Y %R};{t + HOUR:%d.%m.%Y %R};{european(v)};{european(v - 99)};-",
        EUROPE,
        {},
    ),
    "Elia": (
        "Datetime;Resolution code;Total Load;Most recent forecast;Most recent P10",
        lambda t, v: f"{t.isoformat()};PT60M;{v};{v + 9};{v - 99}",
        EUROPE,
        {},
    ),
    "Terna": (
        "Date,Total Load [MW],Forecast Total Load [MW],Bidding Zone",
        lambda t, v: f"{t:%F %T},{v},{v + 9},Italy\n{t:%F %T},{v / 2},{v / 2},North",
        EUROPE,
        {"where": {"Bidding Zone": "Italy"}},
    ),
    "ESIOS": (
        "id;name;geoid;geoname;value;datetime",
        lambda t, v: f"1293;Demanda real;;;{v};{t.isoformat()}",
        EUROPE,
        {},
    ),
    "REE": (
        "Hora,Real,Prevista,Programada",
        lambda t, v: f"{t:%F %H}:00,{v},{v + 9},{v + 5}".replace("31 02", f"31 2{'AB'[t.fold]}"),
        EUROPE,
        {},
    ),
    "PSE": (
        "Data;Godz.;Dobowa prognoza zapotrzebowania KSE;Rzeczywiste zapotrzebowanie KSE",
        lambda t, v: f"{t:%Y%m%d};{'3A' if t.fold else t.hour + 1};{v:.0f};{v:.3f}".replace(
            ".", ","
        ),
        EUROPE,
        {},
    ),
    "Fingrid": (
        '"startTime";"endTime";"Electricity consumption in Finland"',
        lambda t, v: f'"{utc(t):%FT%T}.000Z";"{utc(t + HOUR):%FT%T}.000Z";{v}',
        ("Europe/Helsinki", "2021-10-30", "h"),
        {"tz": "Europe/Helsinki"},
    ),
    "Energinet": (
        "HourUTC;HourDK;PriceArea;GrossConsumptionMWh;SolarPowerMWh",
        lambda t, v: f"{utc(t):%F %R};{t:%F %R};DK1;{v:.6f};{t.hour},5".replace(".", ","),
        EUROPE,
        {},
    ),
    "OPSD": (
        "utc_timestamp,cet_cest_timestamp,DE_load_actual,DE_load_forecast,DE_solar_generation",
        lambda t, v: f"{utc(t):%FT%TZ},{t:%FT%T%z},{v},{v + 9},{t.hour}",
        EUROPE,
        {},
    ),
    "EirGrid": (
        "DATE & TIME, ACTUAL DEMAND(MW), FORECAST DEMAND(MW), REGION",
        "{t:%d %B %Y %R},{v},-,Ireland",
        ("Europe/Dublin", "2021-10-30", "15min"),
        {},
    ),
    "NYISO": (
        '"Time Stamp","Time Zone","Name","PTID","Load"',
        '"{t:%m/%d/%Y %T}","{t:%Z}","CAPITL",61757,{v}\n"{t:%m/%d/%Y %T}","{t:%Z}","WEST",61752,9',
        AMERICA,
        {"where": {"Name": "CAPITL"}},
    ),
    "ISO-NE": (
        '"C","System Load"\n"C","Report for: 11/06/2021 - 11/08/2021"\n'
        '"H","Date","Hour Ending","Total Load"\n"H","Date","HE","MWh"',
        lambda t, v: f'"D","{t:%m/%d/%Y}","{t.hour + 1:02}{"X" * t.fold}",{v}',
        AMERICA,
        {},
    ),
    "ERCOT, daily": (
        "OperDay,HourEnding,COAST,TOTAL,DSTFlag",
        lambda t, v: f"{t:%m/%d/%Y},{t.hour + 1:02}:00,{v / 4},{v},{'NY'[t.fold]}",
        AMERICA,
        {"column": "total"},
    ),
    "EIA-930": (
        "Balancing Authority,Data Date,Hour Number,Local Time at End of Hour,"
        "UTC Time at End of Hour,Demand Forecast (MW),Demand (MW),Net Generation (MW)",
        lambda t, v: (
            f"NYIS,{t:%m/%d/%Y},{(t - t.normalize()) // HOUR + 1},{t + HOUR:%m/%d/%Y %r},"
            f'{utc(t + HOUR):%m/%d/%Y %r},"{v + 9:,}","{v:,}","{v - 99:,}"'
        ),
        AMERICA,
        {},
    ),
    "CAISO": (
        "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,LOAD_TYPE,OPR_DT,OPR_HR,OPR_INTERVAL,POS,MW",
        lambda t, v: (
            f"{utc(t):%FT%T}-00:00,{utc(t + HOUR):%FT%T}-00:00,0,{t:%F},"
            f"{25 if t.fold else t.hour + 1},0,3.8,{v}"
        ),
        ("America/Los_Angeles", "2021-11-06", "h"),
        {},
    ),
    "MISO": (
        "MarketDay,HourEnding,LoadResource Zone,MTLF (MWh),ActualLoad (MWh)",
        lambda t, v: f"{t:%m/%d/%Y},{t.hour + 1},LRZ1,{v + 9},{v}",
        ("Etc/GMT+5", "2021-11-06", "h"),
        {},
    ),
    "IESO": (
        "\\\\Hourly Demand Report,,\n\\\\Created at 2022-01-31 08:00,,\nDate,Hour,Ontario Demand",
        lambda t, v: f"{t:%F},{t.hour + 1},{v}",
        ("Etc/GMT+5", "2021-03-13", "h"),
        {},
    ),
    "AEMO": (
        "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE",
        "VIC1,{t:%Y/%m/%d %T},{v},4{t.hour}.5,TRADE",
        ("Etc/GMT-10", "2021-10-02", "30min"),
        {},
    ),
    "UCI": (
        "Date;Time;Global_active_power;Voltage",
        "{t:%d/%m/%Y;%T};{v:.3f};23{t.hour}.840",
        ("UTC", "2006-12-16", "h"),
        {"column": "Global_active_power"},
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_exports(read, name):
    header, row, days, options = EXPORTS[name]
    y, local = three_days(*days)
    assert_same(read(text(header, row, y), **options).actual, local)


def test_ercot_workbook(read):
    y, local = three_days("America/Chicago", "2021-11-06", "h")
    rows = [[f"{t:%m/%d/%Y} {t.hour + 1:02}:00{' DST' * t.fold}", v / 4, v] for t, v in y.items()]
    book = workbook(load=[["Hour Ending", "COAST", "ERCOT"], *rows])
    assert_same(read(book, column="ERCOT").actual, local)


def test_japanese_report_with_several_blocks(read, refusal):
    hours, minutes = load(periods=24), load(periods=288, step="5min")
    row = "{t.year}/{t.month}/{t.day},{t.hour}:{t:%M},{v},4000,8{t.hour}"
    top = "2021/1/13 23:55 UPDATE\n供給力(万kW),時間帯,更新日\n5300,17:00〜18:00,1/13\n\n"
    first = top + text("DATE,TIME,当日実績(万kW),予測値(万kW),使用率(%)", row, hours)
    assert_same(read(first.encode("cp932")).actual, hours)
    header = "DATE,TIME,当日実績(５分間隔値)(万kW),太陽光発電実績(万kW),太陽光の割合(%)"
    both = f"{first}\n最大使用率(%),時間帯\n93,17:00〜18:00\n\n{text(header, row, minutes)}"
    assert "--column" in refusal(both.encode("cp932"))
    assert_same(read(both.encode("cp932"), column="当日実績（万kW）").actual, hours)
    assert_same(read(both.encode("cp932"), column="当日実績(5分間隔値)(万kW)").actual, minutes)


def test_korean_days_by_hours(read):
    names = [f"{hour}시" for hour in range(1, 25)]
    days = pd.DataFrame(Y.to_numpy().reshape(3, 24), Y.index[::24], names)
    assert_same(read(days.to_csv(index_label="날짜").encode("euc-kr")).actual, Y)


def test_gefcom(read, refusal):
    y = Y.round()
    lines = ["zone_id,year,month,day," + ",".join(f"h{hour}" for hour in range(1, 25))]
    for zone in (1, 2):
        for day, values in (zone * y).groupby(y.index.day):
            lines.append(f"{zone},2021,1,{day}," + ",".join(f'"{v:,.0f}"' for v in values))
    assert "--where zone_id=1" in refusal("\n".join(lines))
    assert_same(read("\n".join(lines), where={"zone_id": 2}).actual, 2 * y)


def test_years_across_the_page(read):
    y = load("2001", 12, "YS")
    countries = pd.DataFrame({"Ireland": y, "Spain": 9 * y}).set_axis(y.index.year).T
    assert_same(read(countries.to_csv(index_label="Country"), column="Ireland").actual, y)
