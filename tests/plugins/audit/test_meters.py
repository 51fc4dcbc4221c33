"""A flow meter, one meter for the station, and several files."""

import math

import numpy as np
import pytest
from pytest import approx

import ringmain
from ringmain_simulate.demand import Demand

CHEAP = '[[audit.measure]]\nkind = "recover-heat"\nused = 0.5\n'
FIXED, VARIABLE = '"load-unload"', '"variable-speed"'
STOPS = '{ kind = "load-unload", stop_after = "2 min" }'
SHARES = np.array([0.3, 0.7, 1.2, 1.6, 0.5, 0.2])
DENSITY = 1e5 / (287.05 * 293.15)


def write(path, times, columns, start="2026-03-02T00:00"):
    stamps = np.datetime64(start, "s") + np.asarray(times).astype("timedelta64[s]")
    rows = (",".join(map(str, row)) for row in zip(stamps, *columns.values(), strict=True))
    path.write_text("\n".join([",".join(["Time", *columns]), *rows]))
    return path


def logged(bench, text, interval=300):
    """The run on `SHARES`, with the times, each machine's kW and the flow in m3/min."""
    demand = Demand(3600 * np.arange(6), bench.capacity * SHARES)
    run, times, powers, _ = bench.watch(ringmain.loads(text), demand, interval)
    kilowatts = {f"{name} (kW)": power / 1e3 for name, power in powers.items()}
    return run, times, kilowatts, {"Flow (m3/min FAD)": 15 * SHARES[(times // 3600).astype(int)]}


def codes(result):
    return {finding.code for finding in result.findings}


def test_a_flow_meter_alone_gives_the_demand_and_the_energy_is_simulated(bench):
    run, times, _, flow = logged(bench, bench.text((FIXED, STOPS)))
    write(bench.log, times, flow)
    result = bench.audit(FIXED, STOPS, more=CHEAP)
    assert result.totals.mean_demand_kg_s == approx(SHARES.mean() * bench.capacity)
    assert result.totals.energy_j == approx(run.energy, rel=0.002)
    assert result.totals.measured_specific_power_j_m3 is None
    assert "power-simulated" in codes(result)


def test_flow_with_power_shows_which_machine_is_worn(bench):
    first, _, second = bench.text((FIXED, STOPS)).rpartition("15 m3/min")
    run, times, kilowatts, flow = logged(bench, f"{first}12 m3/min{second}", 5)
    write(bench.log, times, kilowatts | flow)
    result = bench.audit(FIXED, STOPS, more=CHEAP)
    flows = [row for row in result.corrections if row.quantity == "full-load flow"]
    assert [row.value / row.file_value for row in flows] == approx([1, 0.8], abs=0.015)
    assert [f.subject for f in result.findings if f.code == "flow-differs"] == ["C2"]
    measured = run.energy / run.used * DENSITY
    assert result.totals.measured_specific_power_j_m3 == approx(measured, rel=0.001)


def test_a_meter_on_a_branch_is_not_believed(bench):
    _, times, kilowatts, flow = logged(bench, bench.text((FIXED, STOPS)))
    write(bench.log, times, kilowatts | {title: 0.3 * each for title, each in flow.items()})
    result = bench.audit(FIXED, STOPS, more=CHEAP)
    assert "flow-meter-differs" in codes(result)
    assert result.totals.mean_demand_kg_s == approx(SHARES.mean() * bench.capacity, rel=0.03)


@pytest.mark.parametrize("controls", [(FIXED, FIXED), (FIXED, STOPS), (VARIABLE, STOPS)])
def test_one_meter_for_the_station(bench, controls):
    _, times, kilowatts, _ = logged(bench, bench.text(controls))
    write(bench.log, times, {"Compressor house (kW)": sum(kilowatts.values())})
    result = bench.audit(*controls, more=CHEAP)
    hours = np.reshape([step.demand_kg_s for step in result.profile], (6, 4)).mean(axis=1)
    assert hours == approx(bench.capacity * SHARES, abs=0.08 * bench.capacity)
    assert result.totals.simulated_energy_j == approx(result.totals.energy_j, rel=0.03)
    assert sum(row.energy_j for row in result.compressors) == approx(result.totals.energy_j)


@pytest.mark.parametrize("title", ["Station (kW)", "Flow (m3/min FAD)"])
def test_more_than_the_machines_can_reach_is_refused(bench, title):
    write(bench.log, range(0, 7200, 60), {title: [400] * 120})
    result = bench.audit(FIXED, FIXED)
    assert (result.ok, result.measures) == (False, ())
    assert "log-does-not-fit" in codes(result)
    assert result.plots()


def test_files_with_their_own_clocks_and_steps(bench, run, tmp_path):
    text = bench.text((FIXED, STOPS))
    _, times, fast, _ = logged(bench, text, 60)
    _, slow_times, slow, _ = logged(bench, text, 300)
    east = write(tmp_path / "C1.csv", times, {"Power (kW)": fast["C1 (kW)"]})
    west = write(tmp_path / "w.csv", slow_times, {"C2 (kW)": slow["C2 (kW)"]}, "2026-03-02T01:00")
    bench.plant(FIXED, STOPS, more='[audit]\nclock_ahead = { "w.csv" = "1 h" }\n' + CHEAP)
    done = run("audit", bench.file, "--log", east, "--log", west, "--format", "json")
    assert done.json["totals"]["energy_j"] == approx(
        300e3 * sum(slow["C2 (kW)"]) + 60e3 * sum(fast["C1 (kW)"])
    )
    assert done.json["totals"]["mean_demand_kg_s"] == approx(0.75 * bench.capacity, rel=0.03)
    used = [f["subject"] for f in done.json["findings"] if f["code"] == "columns-used"]
    assert used == ["C1.csv", "w.csv"]


def test_files_that_follow_each_other_are_joined(bench, tmp_path):
    times = range(0, 7200, 60)
    write(tmp_path / "a.csv", times, {"C1 (kW)": [60] * 120})
    write(tmp_path / "b.csv", times, {"C1 (kW)": [80] * 120}, "2026-03-02T02:00")
    plant = bench.plant(more='[audit]\nlog = ["./b.csv", "./a.csv"]\n' + CHEAP)
    assert ringmain.audit(plant).totals.energy_j == approx(7200 * 140e3)


def test_logs_that_do_not_overlap(bench, run, tmp_path):
    times = range(0, 7200, 60)
    east = write(tmp_path / "a.csv", times, {"C1 (kW)": [60] * 120})
    west = write(tmp_path / "b.csv", times, {"C2 (kW)": [22] * 120}, "2026-03-09T00:00")
    bench.plant(FIXED, FIXED)
    done = run("audit", bench.file, "--log", east, "--log", west)
    assert done.code == 2
    assert all(w in " ".join(done.err.split()) for w in ("do not overlap", "03-09", "clock_ahead"))


def test_logged_volts_and_power_factor_beat_the_files(bench):
    columns = {"C1 (A)": [120] * 120, "C1 (V)": [410] * 120, "C1 PF": [0.73] * 120}
    write(bench.log, range(0, 7200, 60), columns)
    result = bench.audit(more="[audit]\nvolts = 400\npower_factor = 0.85\n" + CHEAP)
    assert result.totals.mean_power_w == approx(math.sqrt(3) * 410 * 120 * 0.73)
    assert "fixed-power-factor" not in codes(result)
