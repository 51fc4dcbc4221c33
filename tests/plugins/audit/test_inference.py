"""From power to air: simulated logs give back their demand, and strange logs are refused."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ringmain
from ringmain_audit._logged._channel import Channel
from ringmain_audit._logged._steps import Steps
from ringmain_simulate.demand import Demand

FIXED, VARIABLE = '"load-unload"', '"variable-speed"'
STOPS = '{ kind = "load-unload", stop_after = "2 min" }'
CHEAP = '[[audit.measure]]\nkind = "recover-heat"\nused = 0.5\n'
INSTANT = '[audit]\nreadings = "instant"\n'
ONE, LOW = [0.2, 0.5, 0.9, 0.6], [0.1, 0.15, 0.3, 0.1]


def codes(result):
    return {finding.code for finding in result.findings}


@pytest.mark.parametrize(("interval", "gauge"), [(5, True), (60, False), (600, True)])
@pytest.mark.parametrize(
    ("controls", "shares", "volume"),
    [
        ([FIXED], ONE, 2),
        ([FIXED], ONE, 12),
        ([STOPS], LOW, 12),
        (['"start-stop"'], ONE, 6),
        ([VARIABLE], [0.1, 0.5, 0.9, 0.6], 6),
        (['"modulation"'], ONE, 6),
        ([FIXED, STOPS], [0.3, 1.2, 1.7, 0.8], 6),
        ([VARIABLE, FIXED, STOPS], [0.3, 1.2, 2.7, 1.8], 6),
    ],
)
def test_a_simulated_log_gives_back_its_demand(bench, controls, shares, volume, interval, gauge):
    bench.record(bench.plant(*controls, volume=volume), shares, interval, gauge=gauge)
    result = bench.audit(*controls, volume=volume, more=CHEAP)
    hours = np.reshape([step.demand_kg_s for step in result.profile], (4, 4)).mean(axis=1)
    wanted = bench.capacity * np.array(shares)
    assert result.totals.mean_demand_kg_s == pytest.approx(wanted.mean(), rel=0.03)
    assert hours == pytest.approx(wanted, abs=0.05 * wanted.max())
    assert result.totals.simulated_energy_j == pytest.approx(result.totals.energy_j, rel=0.03)


@pytest.mark.parametrize("volume", [2, 12])
@pytest.mark.parametrize(("interval", "keys"), [(1, ""), (7, ""), (7, INSTANT)])
def test_snapshots_give_back_the_demand_and_the_hours(bench, volume, interval, keys):
    run = bench.record(bench.plant(volume=volume), [0.3, 0.6], interval, instant=True)
    result = bench.audit(volume=volume, more=keys + CHEAP)
    assert result.totals.mean_demand_kg_s == pytest.approx(0.45 * bench.capacity, rel=0.03)
    assert result.compressors[0].idle_s == pytest.approx(run.duties[0].idle_time, rel=0.03)


def test_snapshots_do_not_rest_on_the_stated_storage(bench):
    bench.record(bench.plant(volume=2), [0.3, 0.6], 7, instant=True)
    told = bench.audit(volume=3, more=INSTANT + CHEAP)
    assert told.totals.mean_demand_kg_s == pytest.approx(0.45 * bench.capacity, rel=0.03)
    assert "cycles-not-seen" in codes(bench.audit(volume=3, more=CHEAP)) - codes(told)


def test_a_meter_that_reads_high_is_calibrated_on_the_plateaus(bench):
    bench.record(bench.plant(volume=12), ONE, 5, gain=1.12)
    result = bench.audit(volume=12, more=CHEAP)
    assert result.totals.mean_demand_kg_s == pytest.approx(0.55 * bench.capacity, rel=0.03)
    assert "full-load-differs" in codes(result)


def test_noise_and_a_high_idle_power_make_no_air(bench):
    cycle = np.tile([93.0] * 12 + [45.0] * 48, 30)
    bench.write(cycle * np.random.default_rng(1).normal(1, 0.015, len(cycle)), 10)
    plant = bench.text(volume=12, more=CHEAP).replace('"40 s"', '"0 s"')
    bench.file.write_text(plant)
    result = ringmain.audit(ringmain.load(bench.file), log=bench.log)
    assert result.totals.mean_demand_kg_s == pytest.approx(0.2 * bench.capacity, rel=0.03)
    assert result.compressors[0].idle_power_w == pytest.approx(45e3, rel=0.01)
    assert "idle-power-differs" in codes(result)
    assert result.totals.simulated_energy_j == pytest.approx(result.totals.energy_j, rel=0.03)


@pytest.mark.parametrize(
    ("gain", "interval"), [(1.5, 60), (1000, 60), (0.15, 60), (0.001, 5), (0.6, 5)]
)
def test_another_machines_log_gives_no_demand(bench, run, gain, interval):
    bench.record(bench.plant(volume=12), ONE, interval, gain=gain)
    done = run("audit", bench.file, "--log", bench.log, "--format", "json")
    assert done.code == 1
    assert done.json["findings"][0]["code"] in {"log-does-not-fit", "never-runs"}
    assert done.json["totals"]["mean_demand_kg_s"] is None
    assert not done.json["measures"]
    assert {step["demand_kg_s"] for step in done.json["profile"]} == {None}


def test_a_log_that_cannot_confirm_the_rating_says_so_in_the_verdict(bench):
    bench.record(bench.plant(), ONE, 600, gain=0.6)
    assert "unconfirmed" in bench.audit(more=CHEAP).verdict()


def test_leaks_and_day_types_of_a_week(bench):
    week = [0.12, 0.8, 0.6, 0.12] * 5 + [0.12] * 8
    bench.record(bench.plant(), week, 600, each=6 * 3600)
    result = bench.audit(more=CHEAP)
    assert result.totals.leakage_kg_s == pytest.approx(0.12 * bench.capacity, rel=0.03)
    assert [(day.name, day.days) for day in result.day_types] == [
        ("A: Mon-Fri", 5),
        ("B: Sat, Sun", 2),
    ]
    assert result.day_types[0].hourly_demand_kg_s[8] == pytest.approx(
        0.8 * bench.capacity, rel=0.03
    )
    assert not codes(result) & {"short-log", "uneven-week"}


def test_a_plant_that_never_rests_has_no_leak_rate(bench):
    bench.record(bench.plant(), [0.6, 0.7, 0.8, 0.6], 600, each=6 * 3600)
    result = bench.audit(more=CHEAP)
    assert result.totals.leakage_kg_s is None
    assert "no-idle-period" in codes(result)


def test_a_shutdown_is_neither_an_idle_period_nor_idling_to_be_saved(bench):
    bench.write([0] * 72 + [80] * 72, 600)
    result = bench.audit()
    assert result.log.shutdown_s == 12 * 3600
    assert result.totals.leakage_kg_s is None
    assert {m.kind: m.outcome for m in result.measures}["stop-when-idle"] == "saves nothing"


def test_stated_leaks_cannot_exceed_the_log(bench):
    bench.record(bench.plant(), [0.1, 0.8, 0.8, 0.1], 600, each=6 * 3600)
    leak = '[[leak]]\nname = "L"\nnode = "tank"\nflow = "6 m3/min FAD"\npressure = "7 bar(g)"\n'
    result = bench.audit(more=leak + CHEAP)
    assert "leaks-exceed-log" in codes(result)
    assert result.totals.leakage_kg_s == pytest.approx(0.1 * bench.capacity, rel=0.03)


@settings(max_examples=25)
@given(st.lists(st.tuples(*[st.floats(1, 3000)] * 3), min_size=2, max_size=30))
def test_gathering_into_steps_keeps_the_energy(readings):
    widths, gaps, powers = np.array(readings).T
    times = np.cumsum(widths + gaps) - widths - gaps
    names = {"title": "", "file": "", "interval": 1, "logged_interval": 1}
    channel = Channel(times=times, widths=widths, values=powers, **names)
    steps = Steps(channel, np.arange(0, times[-1] + widths[-1] + 900, 900))
    assert steps.total(powers).sum() == pytest.approx(widths @ powers)
    assert steps.covered.max() <= 900 + 1e-6


def _two_bands(bench):
    """C1 works 1.5 bar above C2."""
    text = bench.text([FIXED, FIXED], volume=2, more=CHEAP, need=None)
    text = text.replace('"7.0 bar(g)"', '"8.2 bar(g)"').replace('"7.7 bar(g)"', '"8.9 bar(g)"')
    return ringmain.loads(text)


def test_a_machine_that_cycles_above_the_pressure_of_the_others_is_not_taken_as_loaded(bench):
    plant, powers = _two_bands(bench), {}
    shares = {"C1": [0.55, 0.9, 0.7, 0.6] * 2, "C2": [0.4, 0.5, 0.6, 0.5] * 2}
    for name, other in (("C1", "C2"), ("C2", "C1")):
        demand = Demand(3600 * np.arange(8), bench.capacity * np.array(shares[name]))
        _, times, own, _ = bench.watch(plant.changed(remove={"compressor": [other]}), demand, 900)
        powers |= own
    bench.log.write_text(bench.log_text(times, powers))
    result = ringmain.audit(plant, log=bench.log)
    assert [f.subject for f in result.findings if f.code == "own-pressure"] == ["C1"]
    for row in result.compressors:
        expected = bench.capacity * np.mean(shares[row.name])
        assert row.mean_flow_kg_s == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("interval", [10, 900])
def test_a_true_cascade_with_bands_far_apart_has_one_pressure(bench, interval):
    plant, shares = _two_bands(bench), [0.6, 1.3, 1.8, 1.5, 1.4, 0.8, 1.6, 1.35, 1.7, 1.3]
    bench.record(plant, shares, interval)
    result = ringmain.audit(plant, log=bench.log)
    assert "own-pressure" not in codes(result)
    expected = bench.capacity * np.mean(shares)
    assert result.totals.mean_demand_kg_s == pytest.approx(expected, rel=0.03)
