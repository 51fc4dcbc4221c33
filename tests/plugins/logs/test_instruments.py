"""Two days of one compressor's power, as many instruments and programs write them."""

from datetime import UTC, datetime, timedelta

import numpy as np
import openpyxl
import pytest
from fixtures.logs import PLANT
from pytest import approx

import ringmain
from ringmain_logs import ChannelKeys, LogFile, station_channels

START, STEP = datetime(2025, 3, 14, 6), timedelta(minutes=30)
TIMES = [START + n * STEP for n in range(96)]
POWERS = np.random.default_rng(1).uniform(20, 58, len(TIMES)).round(1).tolist()


@pytest.fixture(scope="module")
def plant():
    return ringmain.loads(PLANT)


@pytest.fixture
def read(plant, tmp_path):
    """`row` is a format of the row `n`, its time `t` and its power `p`, or a function of these."""

    def call(head, row, foot=""):
        rows = []
        for n, (t, p) in enumerate(zip(TIMES, POWERS, strict=True)):
            more = {
                "w": 1000 * p,
                "kwh": p / 2,
                "comma": f"{p:.3f}".replace(".", ","),
                "end": t + STEP,
            }
            rows.append(row(n, t, p) if callable(row) else row.format(n=n, t=t, p=p, **more))
        (tmp_path / "log.csv").write_text("\n".join([head, *rows, foot]), "utf-8")
        return LogFile(tmp_path / "log.csv", plant)

    return call


def power(log):
    ((_, channel), *_) = station_channels([log], ringmain.loads(PLANT)).channels
    return log.read(channel, rating=60e3)


def kilowatts(log):
    return power(log).values / 1e3


def column(log, number=0):
    return log.read(ChannelKeys(meter="station", columns=log.columns[number].title)).values


def said(log, code):
    return " ".join(finding.message for finding in log.findings() if finding.code == code)


def half(t, morning, afternoon):
    return afternoon if t.hour >= 12 else morning


LAYOUTS = {
    "four rows of header": (
        '"TOA5","Shed","1234"\n"TIMESTAMP","RECORD","Power","Batt"\n"TS","RN","kW","Volts"\n'
        '"","","Avg","Min"',
        '"{t}",{n},{p},12.5',
    ),
    "minimum, mean and maximum": (
        "Date\tTime\tPower Min\tPower Avg\tPower Max\n\t\tW\tW\tW",
        "{t:%d/%m/%Y\t%H:%M:%S}\t900\t{w:.0f}\t60000",
    ),
    "KW Hours": ("Record Date,End Time,Chan 1 KW Hours,Avg. PF", "{t:%m/%d/%y,%H:%M},{kwh},0.86"),
    "apparent power beside": ("Time,kVA,kVAr,kW,kvarh", "{t},70,20,{p},3"),
    "a unit joined to its word": ("t,ActivePowerKW", "{t},{p}"),
    "Cyrillic units": ("Дата;Время;Энергия, кВт·ч", "{t:%d.%m.%Y;%H:%M};{kwh}"),
    "units in the cells": ('sep=,\n"Time","K1"', "{t},{p} kW"),
    "a column of units": (
        "No,Time,Value,Unit",
        lambda n, t, p: f"{n},{t},{p},kW" if n % 3 else f"{n},{t},{1000 * p},W",
    ),
    "a tag in each row": ("Timestamp,Tag,Value,Unit", "{t},K1,{p},kW\n{t},Header,7.1,barg"),
    "one tag, with the unit": ("VarName;TimeString;VarValue;Validity", "K1_kW;{t};{p};1"),
    "three decimals after a comma": ("Zeit;P (kW)", "{t};{comma}"),
    "a point between thousands": ("Zeit;P (W)", lambda n, t, p: f"{t};{p:.3f}"),
    "an untitled flag": ("Time,kW", "{t},{p},192"),
    "a summary above": ("Name,Min,Max,Avg\nK1,20,58,40\n\nTime,K1 [kW]", "{t},{p}"),
    "from and to": ("Datum;Von;Bis;kWh", "{t:%d.%m.%Y;%H:%M};{end:%H:%M};{kwh}"),
    "a range of times": ("Date,Interval,kWh", "{t:%Y-%m-%d,%H:%M}-{end:%H:%M},{kwh}"),
    "numbered intervals": (
        "Date,Interval,kW",
        lambda n, t, p: f"{t:%Y-%m-%d},{(n + 12) % 48 + 1},{p}",
    ),
    "a column for each part": ("J;M;T;Stunde;Minute;P [kW]", "{t:%Y;%m;%d;%H;%M};{p}"),
    "a month's name apart": ("Year,Month,Day,Time,kW", "{t:%Y,%b,%d,%H:%M},{p}"),
    "figures alone": ("stamp,kW", "{t:%Y%m%d%H%M%S},{p}"),
    "six figures": ("d,t,kW", "{t:%y%m%d,%H:%M},{p}"),
    "Unix time": ("ts,power_kw", lambda n, t, p: f"{t.replace(tzinfo=UTC).timestamp():.0f},{p}"),
    "UTC beside local time": ("UTC,Local,kW", lambda n, t, p: f"{t - 2 * STEP},{t},{p}"),
    "a browser's date": ("t,kW", "{t:%a %b %d %Y %H:%M:%S} GMT+0100 (Central European Time),{p}"),
    "a database's date": ("t,kW", "{t:%d-%b-%y %I.%M.%S.000000 %p},{p}"),
    "a colon after the year": ("t,kW", "{t:%d%b%Y:%H:%M:%S},{p}"),
    "Finnish": ("Aika;Teho kW", "{t.day}.3.2025 klo {t.hour}.{t:%M};{p}"),
    "French": ("Date;Heure;Puissance (kW)", "{t.day} mars 2025;{t.hour} h {t:%M};{p}"),
    "Japanese": ("日時,電力(kW)", "2025年3月{t.day}日 {t.hour}時{t:%M}分,{p}"),
    "Chinese": (
        "时间,功率(kW)",
        lambda n, t, p: f"{t:%Y/%m/%d} {half(t, '上午', '下午')} {t:%I:%M},{p}",
    ),
    "Greek": ("D;T;kW", lambda n, t, p: f"{t:%d/%m/%Y;%I:%M} {half(t, 'πμ', 'μμ')};{p}"),
    "Spanish": ("Fecha;kW", lambda n, t, p: f"{t:%d/%m/%Y %I:%M} {half(t, 'a', 'p')}.\xa0m.;{p}"),
    "minutes from a start": (
        "Start: 2025-03-14 06:00\nTime (min),kW",
        lambda n, t, p: f"{30 * n},{p}",
    ),
    "hours from a start": (
        "Start time,2025-03-14 06:00:00\nElapsed,kW",
        lambda n, t, p: f"{n // 2}:{n % 2 * 30:02},{p}",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_readings(read, layout):
    log = read(*LAYOUTS[layout])
    assert (log.start, log.dated, log.repeated) == (START, True, 0)
    assert power(log).times.tolist() == [1800 * n for n in range(96)]
    assert kilowatts(log) == approx(POWERS)


@pytest.mark.parametrize(
    ("head", "row", "words"),
    [
        ("Day,Time,kW", "{t:%d-%b,%H:%M},{p}", '"14-Mar" has no year'),
        ("Time,kW", "{t:%m/%d %H:%M},{p}", '"03/14" has no year'),
        ("Tag;Zeit;kW", "{t:%d.%m.;%H:%M};{p}", '"14.03." has no year'),
        ("D,Time,kW", "{t.day} Machi 2025,{t:%H:%M},{p}", "is not a date that can be read"),
        ("Year,Day,HourMin,kW", "{t:%Y,%j,%H%M},{p}", "no column has the hour"),
        ("Time,kW", "{t:%Y-%m-%d %I:%M},{p}", "no AM or PM"),
        ("Time,kW", lambda n, t, p: f"{t},{p}".replace(".", ","), "decimals of the column before"),
        ("date time kW", "{t} {p}", "put commas, semicolons or tabs"),
        ("Time,kW", "{t},-{p}", "the wrong way round"),
        ("Time,kW", lambda n, t, p: f"{t},{p if n % 4 else 'Bad'}", 'too many.*"Bad": 24 .row 2,'),
        ("Time;P (MW)", "{t};{comma}", "is ambiguous"),
    ],
)
def test_what_cannot_be_read_is_named(read, head, row, words):
    with pytest.raises(ringmain.InputError, match=words):
        kilowatts(read(head, row))


@pytest.mark.parametrize("row", ["{t:%a},{t:%H:%M},{p}", ",{t:%A %H:%M},{p}"])
def test_weekdays_place_a_log_with_no_date_in_the_week(read, row):
    log = read("Day,Time,kW", row)
    assert (f"{log.start:%A %H:%M}", log.dated, power(log).times[-1]) == (
        "Friday 06:00",
        False,
        95 * 1800,
    )


@pytest.mark.parametrize("days", ["1234", ["Mon", "Tue", "Wed", "Thu"]])
def test_a_day_and_an_hour_are_one_elapsed_time(read, days):
    log = read("day,hour,kW", lambda n, t, p: f"{days[n // 24]},{n % 24},{p}")
    assert power(log).times.tolist() == [3600 * n for n in range(96)]


@pytest.mark.parametrize("late", [0, 60])
def test_each_tag_is_a_column(read, late):
    def rows(n, t, p):
        return f"{t},K1,{p / 2}\n{t + timedelta(seconds=late)},K2,{1 + n % 2}"

    log = read("Timestamp,Device,Energy (kWh)", rows)
    first, second = column(log, 0) / 1e3, column(log, 1) / 1e3
    assert [column.mentions("K1") for column in log.columns] == [True, False]
    assert first == approx(POWERS)
    assert second == approx([2, 4] * 48)
    assert [finding.code for finding in log.findings()] == ["columns-used"]


def test_a_machine_s_state_is_no_tag(read):
    log = read("Time,State,kW", lambda n, t, p: f"{t},{'Loaded' if p > 40 else 'Idle'},{p}")
    assert kilowatts(log) == approx(POWERS)


def test_words_and_codes_are_left_out_and_named(read):
    faults = {5: "I/O Timeout", 15: "OVER", 25: "-9999", 35: "1e30", 45: "65535", 55: "850"}
    log = read("Time,kW", lambda n, t, p: f"{t},{faults.get(n, p)}", "Average,40\nEnd of report\n")
    expected = [np.nan if n in faults else p for n, p in enumerate(POWERS)]
    assert kilowatts(log) == approx(expected, nan_ok=True)
    assert '"I/O Timeout": 2 (row 7, row 17)' in said(log, "unreadable-rows")
    assert "far beyond the rating: 1 (row 57)" in said(log, "unreadable-rows")


def test_a_time_from_a_clock_that_was_not_set_is_left_out(read):
    log = read("t,kW", lambda n, t, p: f"{t if n else datetime(2000, 1, 1)},{p}")
    assert log.start == START + STEP
    assert "1 (row 2)" in said(log, "rows-without-time")


def test_a_counter_that_starts_again_loses_one_interval(read):
    log = read("t,kWh", lambda n, t, p: f"{t},{sum(POWERS[40 * (n >= 40) : n]) / 2:.2f}")
    expected = [np.nan if n in (39, 95) else p for n, p in enumerate(POWERS)]
    assert kilowatts(log) == approx(expected, nan_ok=True)
    assert '"kWh" as a running total' in said(log, "columns-used")


def test_a_counter_of_volume_gives_a_flow(read):
    log = read("t,Total (Nm3)", lambda n, t, p: f"{t},{70_000 + sum(POWERS[:n]):.1f}")
    kilograms = np.array(POWERS[:-1]) * 101325 / (287.05 * 273.15)
    assert column(log)[:-1] == approx(kilograms / 1800, rel=1e-5)


def test_summer_time_adds_no_gap(read):
    def row(n, t, p):
        return f"{t} CET,{p}" if n < 40 else f"{t + 2 * STEP} CEST,{p}"

    assert power(read("t,kW", row)).times.tolist() == [1800 * n for n in range(96)]


@pytest.mark.parametrize("style", ["General", "hh:mm", "[h]:mm"])
def test_a_workbook_s_clock_runs_on_beside_one_date(plant, tmp_path, style):
    book = openpyxl.Workbook()
    book.active.append(["Date", "Time", "kW"])
    for n, value in enumerate(POWERS):
        book.active.append([START.date(), (12 + n) / 48, value])
        book.active.cell(n + 2, 2).number_format = style
    book.save(tmp_path / "log.xlsx")
    log = LogFile(tmp_path / "log.xlsx", plant)
    assert (log.start, power(log).times[-1]) == (START, 95 * 1800)


def test_a_log_of_many_blocks_is_read_whole(plant, tmp_path):
    seconds = np.arange(60_000)
    stamps = np.datetime_as_string(np.datetime64("2025-03-14T18:00:00") + seconds)
    rows = [f"{stamp},{second % 50}.5" for stamp, second in zip(stamps, seconds, strict=True)]
    rows[55_000] = rows[55_000].replace(",", ",Err")
    (tmp_path / "log.csv").write_text("\n".join(["Time,kW", *rows, ""]))
    log = LogFile(tmp_path / "log.csv", plant)
    assert np.nansum(kilowatts(log)) == approx(1200 * 1250 - 0.5)
    assert (power(log).times == seconds).all()
    assert "1 (row 55002)" in said(log, "unreadable-rows")


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Time,kW,Meter", lambda n, t, p: f"{t},{p},{n % 2 + 1}"),
        ("Time,kW,Compressor", lambda n, t, p: f"{t},{p},{'on' if p > 40 else 'off'}"),
        ("Time,kW,Mode", lambda n, t, p: f"{t:%H:%M},{p},{'ma' if n % 2 else 'so'}"),
        ("Time,kW,Line", "{t:%H:%M},{p},1/2"),
        ("From 01/02/2025\nTime (min),kW", lambda n, t, p: f"{30 * n},{p}"),
    ],
)
def test_what_only_looks_like_a_tag_or_a_date_changes_nothing(read, head, row):
    log = read(head, row)
    assert (kilowatts(log), power(log).times[-1]) == (approx(POWERS), 95 * 1800)


def test_a_negative_code_may_stand_for_many_missed_readings(read):
    log = read("Time,kW", lambda n, t, p: f"{t},{p if n % 3 else -9999}")
    assert np.nansum(kilowatts(log)) == approx(sum(POWERS) - sum(POWERS[::3]))
    assert "32 (row 2, row 5, row 8 and others)" in said(log, "unreadable-rows")
