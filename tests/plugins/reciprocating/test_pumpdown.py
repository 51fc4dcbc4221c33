import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import ringmain

HOUR = 3600
FIRST = (
    ('"180 mm", "180 mm"]', '"110 mm", "110 mm"]'),
    ("[[1, 2, 3], [4]]", "[[1, 2], [3, 4]]"),
)
ENGINE = '[pumpdown.engine]\nefficiency = "35 %"\nheating_value = "45 MJ/kg"\n'


def engine(power):
    return "[pumpdown.engine]", f'[pumpdown.engine]\nmax_power = "{power} kW"'


def codes(result):
    return {finding.code: finding for finding in result.findings}


def assert_balanced(result):
    total = result.recovered_kg + result.fuel_kg + result.vented_kg
    assert total == approx(result.initial_kg, rel=1e-6)


@pytest.fixture(scope="module")
def first(pump):
    return pump(*FIRST)


@pytest.fixture(scope="module")
def second(pump):
    return pump()


@pytest.mark.parametrize(
    ("name", "switch", "end", "hours", "ratio", "power"),
    [("first", 30.3, 4.15e5, 67.8, 2.8, 724e3), ("second", 20.8, 3.74e5, 48.5, 3.1, 1054e3)],
)
def test_the_two_configurations(request, name, switch, end, hours, ratio, power):
    result = request.getfixturevalue(name)
    assert [p.end_pressure_pa for p in result.phases] == approx([11.82e5, end], rel=0.005)
    assert [p.end_time_s / HOUR for p in result.phases] == approx([switch, hours], rel=0.005)
    # The worked powers take the mean of Z at both ends, which holds to about 1 %.
    assert result.peak_gas_power_w == approx(power, rel=0.01)
    # From the section to the second stage's suction: the cylinders' own ratio, less two losses.
    assert result.stages[2].inlet_pressure_pa / result.final_pressure_pa == approx(ratio, rel=0.03)
    assert result.ok
    assert_balanced(result)


def test_the_catalogue_holds_the_same_machines(pump):
    by_default = ('efficiency_model = "dehausse"', "")
    first, second = pump(*FIRST, by_default), pump(by_default)
    models = "compressor=reciprocating/Configuration I,reciprocating/Configuration II"
    times = [case.duration_s for case in pump(sweep=models).cases]
    assert times == approx([first.duration_s, second.duration_s])


def test_trends(pump, first, second):
    assert first.phases[0].duration_s / second.phases[0].duration_s == approx(1.47, rel=0.05)
    assert first.duration_s / second.duration_s == approx(1.37, rel=0.05)
    times = [case.duration_s for case in pump(sweep="length=10,40 km").cases]
    assert times == approx([second.duration_s / 2, second.duration_s * 2], rel=1e-6)
    cases = pump(sweep="pressure+discharge_pressure=30..70 bar(a):3").cases
    assert np.all(np.diff([case.final_pressure_pa for case in cases]) > 1e5)
    assert [case.duration_s for case in cases] == approx([second.duration_s] * 3, rel=0.05)


def test_an_ideal_gas_with_no_clearance_falls_exponentially(edited):
    text = edited(('clearance = "4 %"', 'clearance = "0 %"'), (ENGINE, ""))
    text = text[: text.index("[gas]")] + text[text.index("[pumpdown]") :]
    result = ringmain.pumpdown(ringmain.loads(text))
    cylinder, volume = math.pi / 4 * 0.18**2 * 0.12, math.pi / 4 * 1.06**2 * 20e3
    rates = [
        cylinder * count * turns * 0.96 * 0.975 / volume for count, turns in ((4, 30), (3, 25))
    ]
    switch = 45e5 * 1.024 / 4 / 0.975
    switch_time = math.log(45e5 / switch) / rates[0]
    assert result.phases[0].duration_s == approx(switch_time, rel=1e-8)
    assert result.final_pressure_pa == approx(switch / 3 * 298 / 313, rel=1e-8)
    for moment in result.history:
        fall = rates[0] * min(moment.time_s, switch_time)
        fall += rates[1] * max(moment.time_s - switch_time, 0)
        assert moment.pressure_pa == approx(45e5 * math.exp(-fall), rel=1e-7)
    assert result.fuel_kg == 0
    assert result.co2e_saved_kg is None


@settings(max_examples=15)
@given(
    start=st.floats(13, 70),
    power=st.floats(100, 1500),
    clearance=st.floats(0, 60),
    bore=st.floats(100, 400),
    model=st.sampled_from(["papay", "aga"]),
)
def test_mass_is_conserved(pump, start, power, clearance, bore, model):
    result = pump(
        ('\npressure = "45', f'\npressure = "{start}'),
        ('clearance = "4', f'clearance = "{clearance}'),
        ('"180 mm"]', f'"{bore} mm"]'),
        ("papay", model),
        engine(power),
    )
    assert_balanced(result)
    assert result.peak_shaft_power_w <= power * 1e3 * (1 + 1e-12)


def test_a_real_gas_conserves_mass_too(pump, second):
    result = pump(("papay", "coolprop"))
    assert_balanced(result)
    assert result.initial_kg == approx(second.initial_kg * 0.8913 / 0.9012, rel=5e-4)


def test_fuel_power_and_coolers_agree_with_the_history(second):
    times, shaft = np.array([(m.time_s, m.shaft_power_w) for m in second.history]).T
    energy = np.sum(np.diff(times) * (shaft[1:] + shaft[:-1]) / 2)
    assert second.mean_shaft_power_w * second.duration_s == approx(energy, rel=1e-3)
    assert second.fuel_kg == approx(energy / (0.35 * 45e6), rel=1e-3)
    assert shaft.max() <= second.peak_shaft_power_w < 1.001 * shaft.max()


def test_savings(pump):
    result = pump(('"2.398 $/MMBtu"', "0.04"), keys="methane_gwp = 30")
    assert result.money_saved == approx(result.recovered_kg * 12.5 * 0.04)
    methane, dioxide = 0.83 * 16.043 / 19.10, 0.0021 * 44.01 / 19.10
    avoided = result.recovered_kg * (30 * methane + dioxide) + result.fuel_kg * 30 * methane
    assert result.co2e_saved_kg == approx(avoided - result.fuel_kg * 45e-3 * 56.1, rel=5e-4)


def test_a_target_ends_the_run(pump):
    result = pump(keys='target_pressure = "20 bar(a)"')
    assert (result.ok, result.ended_by, result.final_pressure_pa) == (True, "target", 20e5)
    assert_balanced(result)


def test_an_unreachable_target_exits_1_with_the_lowest_pressure(command):
    result = command(keys='target_pressure = "2 bar(a)"')
    assert result.code == 1
    assert result.json["final_pressure_pa"] == approx(3.74e5, rel=0.005)
    assert "lowest pressure that can be reached is 3.74" in result.json["findings"][0]["message"]


def test_deadlines(pump):
    assert pump(keys='deadline = "10 h"').ok
    late = pump(keys='deadline = "10 h"\ntarget_pressure = "11.82 bar(a)"')
    assert (late.ok, late.duration_s) == (False, approx(10 * HOUR))
    assert "takes 20.8 h" in codes(late)["deadline"].message
    never = pump(keys='deadline = "10 h"\ntarget_pressure = "2 bar(a)"')
    assert "3.74 bar(a)" in codes(never)["target-unreachable"].message


def test_a_temperature_limit_switches_early(pump, second):
    result = pump(keys='max_discharge_temperature = "160 degC"')
    assert [phase.ended_by for phase in result.phases] == ["temperature"] * 2
    assert result.peak_temperature_k == approx(433.15)
    assert result.final_pressure_pa > second.final_pressure_pa


def test_a_small_engine_slows_the_unit_and_burns_the_same_gas(pump, second):
    result = pump(engine(500))
    assert result.peak_shaft_power_w == approx(500e3)
    assert result.duration_s > second.mean_shaft_power_w * second.duration_s / 500e3
    assert result.fuel_kg == approx(second.fuel_kg, rel=1e-5)
    assert f"{1800 * 500e3 / second.peak_shaft_power_w:.0f} rpm" in (
        codes(result)["power-limited"].message
    )
    assert not pump(engine(500), ("stroke =", 'min_speed = "900 rpm"\nstroke =')).ok


def test_other_endings(pump, command):
    low = pump(('discharge_pressure = "45', 'discharge_pressure = "8'))
    assert (low.ended_by, low.final_pressure_pa) == ("atmosphere", 101325)
    assert "free-flow" in codes(low)
    stalled = pump(('clearance = "4', 'clearance = "90'))
    assert stalled.phases[0].ended_by == "stall"
    assert "arrangement-unused" in codes(pump(('"180 mm"]', '"120 mm"]')))
    assert len(pump(('\npressure = "45', '\npressure = "8')).phases) == 1
    stuck = command(('\npressure = "45', '\npressure = "2'))
    assert (stuck.code, stuck.json["phases"], stuck.json["final_pressure_pa"]) == (1, [], 2e5)


def test_a_unit_that_cannot_start_is_told_which_limit_stops_it(pump):
    message = codes(pump(keys='max_discharge_temperature = "30 degC"'))["cannot-start"].message
    assert "reaches its highest allowed temperature at once" in message


def test_units_together(pump, second, examples):
    assert pump(keys="count = 2").duration_s == approx(second.duration_s / 2, rel=1e-6)
    text = (examples / "pumpdown-units.toml").read_text().replace("target_pressure", "# ")
    result = ringmain.pumpdown(ringmain.loads(text.replace("max_discharge_temperature", "# ")))
    assert [phase.arrangement.count(":") for phase in result.phases] == [2, 2, 1]
    assert result.peak_shaft_power_w == approx(1200e3)
    assert_balanced(result)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[[1, 2, 3], [4]]", "[[1, 2, 3], [3]]", "cylinder 3 is used twice"),
        ("[[1, 2, 3, 4]]", "[[1, 1, 3, 4]]", "cylinder 1 is used twice"),
        ("[[1, 2, 3], [4]]", "[[1, 2, 3], []]", "stage 2 is empty"),
        ("[[1, 2, 3], [4]]", "[]", "is empty"),
        ("[[1, 2, 3], [4]]", "[[1, 2, 3], [5]]", "names cylinder 5"),
        ("helium", "unobtainium", 'unknown component "unobtainium"'),
        ('intercooler_temperature = "313 K"', "", "intercooler_temperature: is missing"),
        ("stroke =", 'acting = "double"\nstroke =', "rod_diameter: is missing"),
        ('length = "20 km"', "", "length: is missing"),
        ("length =", 'target_pressure = "50 bar(a)"\nlength =', "must be below pressure"),
        ('\npressure = "45', '\npressure = "0.9', "above the site's pressure"),
    ],
)
def test_bad_input_exits_2(command, old, new, words):
    result = command((old, new))
    assert result.code == 2
    assert "job.toml" in result.err
    assert words in result.err


def test_a_file_with_no_pumpdown(run, examples):
    result = run("pumpdown", examples / "ring-main.toml")
    assert result.code == 2
    assert "[pumpdown]: is missing" in result.err


def test_the_report(command, second):
    result = command(flags=("--units", "us"))
    assert result.code == 0
    assert "54.2 psia in 48.5 h" in result.out
    assert "gamma of 1.30" in " ".join(result.out.split())
    assert [plot.title for plot in second.plots()] == [
        "Pressure",
        "Power",
        "Discharge temperatures",
        "Coolers",
    ]
