"""Invented files in the shape of real loggers' and spreadsheets' output, each with its result."""

import re
import shutil
from datetime import datetime
from pathlib import Path

import pytest
from pytest import approx

import ringmain
from ringmain_logs import ChannelKeys, LogFile

SAMPLES = Path(__file__).parent / "samples"
KWH = 3.6e6


@pytest.fixture
def study(run):
    """`study("audit", "folder/plant.toml", log="log.csv")` gives the JSON and standard error."""

    def call(name, plant, **files):
        path = SAMPLES / plant
        options = [word for key, file in files.items() for word in (f"--{key}", path.parent / file)]
        done = run(name, path, *options, "--format", "json")
        return (done.json if done.out else None), " ".join(done.err.split())

    return call


def first(file):
    return file.read(ChannelKeys(meter="station", columns=file.columns[0].title))


def said(data, code):
    return " ".join(f["message"] for f in data["findings"] if f["code"] == code)


@pytest.mark.parametrize(
    ("plant", "log", "rows", "kwh"),
    [
        ("clock-column-dropped/plant.toml", "log.csv", 72, 2160),
        ("row-counter-read-as-amps/plant.toml", "log.csv", 168, 9646),
        ("logger-unit-before-brackets/plant.toml", "log.csv", 168, 9646),
        ("logger-unit-before-brackets/named.toml", "log.csv", 168, 9646),
        ("zone-letters/plant.toml", "log.csv", 24, 1008),
        ("clock-with-dashes/plant.toml", "log.csv", 24, 1008),
        ("untitled-flag-column/plant.toml", "log.csv", 24, 1008),
    ],
)
def test_a_log_gives_its_rows_and_energy(study, plant, log, rows, kwh):
    data, _ = study("audit", plant, log=log)
    assert (data["log"]["rows"], data["totals"]["energy_j"] / KWH) == (rows, approx(kwh, abs=1))


def test_a_clock_under_any_title_is_used(study):
    data, _ = study("simulate", "clock-column-dropped/plant.toml", profile="flow.csv")
    assert (data["ok"], data["duration_s"]) == (False, 72 * 3600)
    assert '"Date", "End Time"' in said(data, "columns-used")
    assert 'Passed over: "Record"' in said(data, "columns-used")


@pytest.mark.parametrize("log", ["log.csv", "log-english.csv", "control.csv"])
def test_a_date_under_any_title_is_used(study, log):
    data, _ = study("audit", "date-column-dropped/plant.toml", log=log)
    assert data["log"]["start"] == "2025-03-14 00:00"
    assert data["totals"]["yearly_cost"] == approx(43_800, abs=50)


def test_a_code_is_left_out_and_its_row_named(study):
    data, _ = study("audit", "logger-9999/audit.toml")
    assert data["totals"]["yearly_energy_j"] / KWH == approx(802_000, rel=0.005)
    assert "9999: 1 (row 2)" in said(data, "unreadable-rows")


@pytest.mark.parametrize(
    ("log", "code", "words"),
    [
        ("bad.csv", "unreadable-rows", '"Bad": 1 (row 2)'),
        ("dashes.csv", "unreadable-rows", '"---": 1 (row 2)'),
        ("cut-last-line.csv", "cut-last-line", "1 (row 38)"),
        ("header-repeated.csv", "repeated-header", "1 (row 20)"),
        ("dots.csv", "columns-used", "2026-03-02 at 04:00"),
        ("fr-month.csv", "columns-used", "2026-03-16 at 04:00"),
        ("hobo.csv", "columns-used", "2026-03-16 at 04:00"),
        ("tzname.csv", "columns-used", "2026-03-16 at 04:00"),
    ],
)
def test_ordinary_logs_run(study, log, code, words):
    data, _ = study("audit", "logger-files-refused/audit.toml", log=log)
    rows = (SAMPLES / "logger-9999/good.csv").read_text().splitlines()[1:]
    kwh = sum(float(cell) for row in rows for cell in row.split(",")[1:3]) / 6
    assert data["totals"]["energy_j"] / KWH == approx(kwh, abs=0.01)
    assert words in said(data, code)


@pytest.mark.parametrize(
    ("log", "delimiter", "kg_s"),
    [
        ("de.csv", ";", 101325 / (287.05 * 273.15) / 60),
        ("neg.csv", ",", 1e5 / (287.05 * 293.15) / 60),
        ("scfm-only.csv", ",", 14.5 * 6894.757 / (287.05 * 293.15) * 0.3048**3 / 60),
    ],
)
def test_ordinary_profiles_are_read(log, delimiter, kg_s):
    path = SAMPLES / "logger-files-refused" / log
    file = LogFile(path, ringmain.load(path.parent / "works-week.toml"))
    cells = [row.split(delimiter)[1] for row in path.read_text("utf-8").splitlines()[1:]]
    flows = [max(float(cell.replace(",", ".")), 0) * kg_s for cell in cells]
    assert first(file).values == approx(flows, rel=1e-4)


def test_a_second_flow_column_is_named(study):
    data, _ = study("simulate", "second-flow-column/works-week.toml", profile="day.csv")
    used, passed = said(data, "columns-used").split("Passed over")
    assert "flow (m3/min FAD)" in used
    assert "flow (m3/min FAD)" in passed


@pytest.fixture(scope="module")
def any_plant():
    return ringmain.load(SAMPLES / "zone-letters/plant.toml")


@pytest.mark.parametrize("book", ["dated.xlsx", "general.xlsx"])
def test_the_1904_calendar(any_plant, book):
    assert LogFile(SAMPLES / "epoch-1904" / book, any_plant).start == datetime(2026, 3, 6)


def test_a_workbook_s_clock_runs_past_midnight(any_plant):
    text, book = (
        LogFile(SAMPLES / f"clock-past-midnight/day.{kind}", any_plant) for kind in ("csv", "xlsx")
    )
    assert first(book).times.tolist() == first(text).times.tolist() == list(range(0, 86400, 3600))
    assert (book.start, book.start.hour) == (text.start, 6)


def test_logs_in_xls_and_ods(any_plant):
    old, open_ = (
        LogFile(SAMPLES / "xls-and-ods" / name, any_plant) for name in ("1904.xls", "clock.ods")
    )
    assert (old.start, open_.start.hour) == (datetime(2025, 3, 14, 18), 18)
    for log in (old, open_):
        assert first(log).times.tolist() == list(range(0, 86400, 3600))
        assert first(log).values == approx([42_125] * 24)


@pytest.mark.parametrize("book", ["users.xls", "users.ods"])
def test_merged_cells_in_xls_and_ods(book):
    text = 'format = 1\nsupply = [{ name = "s", node = "b", pressure = "7 barg" }]\n'
    plant = ringmain.loads(f'{text}network.consumers = "{book}"', SAMPLES / "xls-and-ods/a.toml")
    assert [(c.flow, c.min_pressure) for c in plant.consumers] == [(0.1, 701325), (0.2, 701325)]


def test_a_ditto_mark_is_named(study):
    data, errors = study("check", "ditto-mark-drops-row/site-tables.toml")
    assert data is None
    assert "row 3: has a quotation mark" in errors


def test_a_formula_saved_as_zero_is_named(study):
    data, errors = study("check", "formula-saved-as-zero/formula.toml")
    assert data is None
    assert 'row 2, column "flow (m3/min FAD)": holds a formula that was never' in errors


def test_a_merged_cell_holds_over_a_blank_row(study):
    data, _ = study("check", "merged-over-blank-row/gap.toml")
    assert not data["ok"]
    assert [f["subject"] for f in data["findings"] if f["code"] == "low-pressure"] == ["far"]


@pytest.mark.parametrize("table", ["na.csv", "bore.csv", "material.csv"])
def test_ordinary_sheets_give_the_clean_one_s_pipes(run, tmp_path, table):
    folder = shutil.copytree(SAMPLES / "sheets-refused", tmp_path / "site")
    clean = run("check", folder / "site-tables.toml", "--format", "json")
    shutil.copy(folder / table, folder / "site-pipes.csv")
    done = run("check", folder / "site-tables.toml", "--format", "json")
    assert done.json["pipes"] == clean.json["pipes"]
    assert (clean.err, '"Material"' in done.err) == ("", table == "material.csv")


def test_a_total_row_is_left_out_with_a_note(study):
    data, errors = study("check", "total-row/site-tables.toml")
    assert len(data["consumers"]) == 4
    assert "row 6: is taken for a total, and left out" in errors


def test_a_slip_in_a_node_s_name(study):
    data, errors = study("check", "node-slip-wrong-cure/plant.toml")
    assert '"Room" leads nowhere; did you mean "room"?' in errors
    assert "on duty" not in said(data, "cut-off")


def test_a_written_plant_keeps_its_sheet(run, tmp_path):
    folder = shutil.copytree(SAMPLES / "write-sheet-path", tmp_path / "site")
    (folder / "out").mkdir()
    assert run("size", folder / "brief.toml", "--write", folder / "out/plant.toml").code == 0
    assert ringmain.load(folder / "out/plant.toml").consumers[0].name == "Press"


@pytest.mark.parametrize(
    ("plant", "readings"),
    [("plant.toml", ["1200", "1.2", "1000"]), ("week.toml", ["6000"])],
)
def test_a_point_that_may_mark_thousands_gets_both_readings(study, plant, readings):
    data, errors = study("check", f"thousands-point/{plant}")
    assert data is not None
    assert all(reading in errors for reading in readings)


def test_units_as_engineers_spell_them():
    """The sample lists five supplies at one node, to show five spellings."""
    text = (SAMPLES / "unit-spellings/plant.toml").read_text("utf-8")
    plant = ringmain.loads(re.sub(r'(name = "(s[1-4])", node = )"a"', r'\1"\2"', text))
    pressures = [7 * 98066.5 + 101325, 801325, 801325, 8e5, 801325]
    assert [supply.pressure for supply in plant.supplies] == approx(pressures)
    assert [pipe.length for pipe in plant.pipes] == approx([30.48, 100, 1609.344, 100])
    volumes = [0.9085, 0.5, 0.8495, 2]
    assert [receiver.chosen.volume for receiver in plant.receivers] == approx(volumes, rel=1e-4)


def test_hours_and_a_price_with_their_units():
    sections = ringmain.load(SAMPLES / "unit-spellings/week.toml").sections
    assert (sections["simulation"].hours_per_year, sections["tariff"].price_per_kwh) == (6000, 0.12)


def test_a_nominal_size_is_told_its_model(study):
    _, errors = study("check", "inch-pipe-sizes/plant.toml")
    assert 'pipe "p0"' not in errors
    assert 'pipe "p1"' not in errors
    assert "/DN50" in errors.partition('pipe "p2"')[2].partition('pipe "p3"')[0]


def test_a_fan_table_in_brake_horsepower(study):
    data, _ = study("fan", "fan-bhp/fan.toml")
    best = max(data["curve"], key=lambda point: point["efficiency"])
    assert best["flow_m3_s"] == approx(6000 * 0.3048**3 / 60)
    assert best["efficiency"] == approx(0.669, abs=0.001)


def test_a_fan_table_with_no_efficiency_at_its_ends(study):
    data, _ = study("fan", "fan-zero-efficiency-ends/fan.toml")
    point = next(p for p in data["curve"] if p["flow_m3_s"] == approx(4000 / 3600))
    assert point["power_w"] == approx(1225, abs=1)
