"""Loggers' files: columns, units, gaps, repeats and dates."""

import math

import pytest

import ringmain

CHEAP = '[[audit.measure]]\nkind = "recover-heat"\nused = 0.5\n'
TWO = ('"load-unload"',) * 2


def write(bench, header, cells="60", day="2026-03-02", minutes=range(120)):
    rows = [f"{day} {minute // 60}:{minute % 60:02},{cells}" for minute in minutes]
    bench.log.write_text("\n".join([header, *rows]))


def message(result, code):
    return next(finding.message for finding in result.findings if finding.code == code)


@pytest.mark.parametrize(
    ("header", "cell", "keys", "watts"),
    [
        ("Time,Power (W)", "60000", "", 60e3),
        ("Time,kW", "60", "", 60e3),
        ("Time,CH1", "60", 'unit = "kW"', 60e3),
        ("Time,I (A)", "100", "volts = 400\npower_factor = 0.85", math.sqrt(3) * 34e3),
        ("Time,Amps", "100", "volts = 400\npower_factor = 0.85\nphases = 1", 34e3),
        ("Time,C1 (A),C1 (kW)", "100,60", "", 60e3),
    ],
)
def test_units(bench, header, cell, keys, watts):
    write(bench, header, cell)
    result = bench.audit(more=f"[audit]\n{keys}\n{CHEAP}")
    assert result.totals.energy_j == pytest.approx(7200 * watts)


def test_columns_go_by_name_or_by_key(bench):
    write(bench, "Time,Compressor C 2(kW),C10 (kW),East (kW)", "30,5,92")
    result = bench.audit(*TWO, more='[audit]\ncolumns = { C1 = "east" }\n' + CHEAP)
    assert [row.energy_j / 7200 for row in result.compressors] == pytest.approx([92e3, 30e3])
    assert '"C10 (kW)"' in message(result, "unused-columns")


@pytest.mark.parametrize(
    ("header", "cells", "keys", "words"),
    [
        ("Time,East (kW),West (kW)", "1,2", "", ['"C1"', "columns =", '"East (kW)", "West (kW)"']),
        ("Time,CH1", "1", "", ['unit = "kW"', '"CH1"']),
        ("Time,C1 (A)", "1", "", ["volts", "power_factor"]),
        ("Time,C1 (kW)", "1", 'columns = { C1 = "x" }', ['no column "x"']),
        ("Time,C1 (kW)", "1", 'columns = { C9 = "x" }', ['unknown compressor "C9"']),
        ("Time,C1 (kVA)", "1", 'columns = { C1 = "C1" }', ["not in kW or amps"]),
        ("Time,C1 (kW)", "-60", "", ["negative"]),
        ("Time,C1 (kW)", "", "", ["no readings"]),
    ],
)
def test_errors_name_the_cure(bench, run, header, cells, keys, words):
    write(bench, header, cells)
    bench.plant(more=f"[audit]\n{keys}")
    done = run("audit", bench.file, "--log", bench.log)
    assert done.code == 2
    assert all(word in " ".join(done.err.split()) for word in words), done.err


def test_a_bare_pressure_takes_its_unit_from_the_plant_file(bench):
    write(bench, "Time,C1 (kW),Header (bar)", "60,7.3")
    assert "gauge or absolute" in message(bench.audit(more=CHEAP), "channel-not-read")
    result = bench.audit(more='[audit]\npressure_unit = "bar(g)"\n' + CHEAP)
    assert result.totals.mean_pressure_pa == pytest.approx(8.3e5)


def test_no_log_and_too_short_a_log(bench, run):
    bench.plant()
    assert "--log" in run("audit", bench.file).out
    write(bench, "Time,C1 (kW)", minutes=range(5))
    assert run("audit", bench.file, "--log", bench.log).code == 2


def test_gaps_and_repeats_are_reported_and_add_no_energy(bench):
    write(bench, "Time,C1 (kW)", minutes=[*range(60), 59, 59, *range(180, 240)])
    with bench.log.open("a") as file:
        file.write("\n2026-03-02 4:00,-9999")
    result = bench.audit(more=CHEAP)
    assert (result.log.repeated_timestamps, result.totals.energy_j) == (2, 7200 * 60e3)
    assert [(gap.start, gap.duration_s) for gap in result.gaps] == [("2026-03-02 01:00", 7200)]
    assert result.totals.yearly_energy_j == pytest.approx(60e3 * 8760 * 3600)
    assert "row 62" in message(result, "repeated-timestamps")
    assert "120 min" in message(result, "gaps")
    assert "row 124" in message(result, "unreadable-rows")


def test_newest_first(bench):
    write(bench, "Time,C1 (kW)", minutes=range(119, -1, -1))
    result = bench.audit(more=CHEAP)
    assert (result.log.start, result.log.logged_s) == ("2026-03-02 00:00", 7200)


def test_an_ambiguous_date_is_asked_for(bench, run):
    write(bench, "Time,C1 (kW)", day="02/03/2026")
    plant = bench.plant(more=CHEAP)
    done = run("audit", bench.file, "--log", bench.log)
    assert done.code == 2
    assert "--date-order" in done.err
    assert ringmain.audit(plant, log=bench.log, date_order="mdy").log.start == "2026-02-03 00:00"
    assert bench.audit(more='[audit]\ndate_order = "dmy"\n' + CHEAP).log.start[:10] == "2026-03-02"


def test_a_real_week_of_amps(reference_data):
    path = reference_data / "loggers" / "one_week_amps.csv"
    plant = ringmain.loads("""format = 1
        receiver = [{ name = "R", node = "t", volume = "240 gal" }]
        audit = { volts = 208, power_factor = 0.87 }
        [[compressor]]
        name = "Screw"
        model = "generic/Screw 15-7.5"
        control = { kind = "load-unload", stop_after = "4 min" }
        node = "t"
        load = "95 psig"
        unload = "105 psig"
    """)
    result = ringmain.audit(plant, log=path)
    amps = sum(float(line.split(",")[1]) for line in path.read_text().splitlines()[1:])
    watts = math.sqrt(3) * 208 * 0.87
    assert result.ok
    assert result.totals.energy_j == pytest.approx(60 * amps * watts)
    assert result.compressors[0].idle_power_w == pytest.approx(31 * watts, rel=0.05)
    assert [day.name for day in result.day_types][:2] == ["A: Tue, Thu", "B: Sat"]


def test_eight_real_compressors(reference_data):
    names = ["A1", "B1", "C1", "D1", "A2", "B2", "C2", "D2"]
    machines = "".join(
        f'[[compressor]]\nname = "{name}"\nnode = "t"\nkind = "data-sheet"\nload = "82 psig"\n'
        f'control = "variable-speed"\nflow = "{6 * power} cfm FAD"\npower = "{power} kW"\n'
        'pressure = "85 psig"\nunload = "90 psig"\n'
        for name, power in zip(names, (320, 320, 500, 490) * 2, strict=True)
    )
    tank = 'format = 1\nreceiver = [{ name = "R", node = "t", volume = "80 m3" }]\n'
    path = reference_data / "loggers" / "eight_compressors_kw.csv"
    result = ringmain.audit(ringmain.loads(tank + machines + CHEAP), log=path)
    assert result.ok
    assert (result.log.start, result.log.repeated_timestamps) == ("2022-05-01 05:00", 370)
    assert result.compressors[2].column_title == "Compressor C 1(kW)"
    assert "pressure-ignored" in {finding.code for finding in result.findings}


def test_a_closing_total_is_left_out(bench):
    write(bench, "Time,C1 (kW)")
    bench.log.write_text(bench.log.read_text() + "\nTotal,7200")
    result = bench.audit(more=CHEAP)
    assert (result.log.rows, result.totals.mean_power_w) == (120, pytest.approx(60e3))
    assert "row 122" in message(result, "summary-rows")
