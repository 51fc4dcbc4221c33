"""MEASUR's own test cases: those that agree, and the reason for those that do not."""

import json
import math
import runpy
from pathlib import Path

import pytest
from pytest import approx

import ringmain

FOLDER = Path(__file__).parents[2] / "validation"
POWER = runpy.run_path(str(FOLDER / "energy.py"))["measur_power"]
FLOW = runpy.run_path(str(FOLDER / "audit.py"))["_flow"]
CFM = 0.3048**3 / 60


@pytest.fixture
def cases(reference_data):
    text = (reference_data / "compressors" / "measur_cases.json").read_text()
    return {case["id"]: case for case in json.loads(text)["cases"]}


@pytest.mark.parametrize("number", [3, 4, 5, 7, 10, 12, 13, 14, 15, 16])
def test_flow_to_power(cases, number):
    assert POWER(cases[number]) == approx(cases[number]["expected"]["power_kW"], rel=0.05)


def cycle(given, band, start, loaded):
    """The mean kW of a cycle whose blowdown begins at `start`, with `loaded` kW under load."""
    share, idle = given["flow_fraction"], given["no_load_kW"]
    rest = 60 * given["storage_ft3"] * band / 14.504 / (share * given["full_load_acfm"])
    left = rest * math.log(50) / given["blowdown_s"]
    return share * loaded + (1 - share) * (idle + (start - idle) * -math.expm1(-left) / left)


def test_a_brief_rest_of_a_load_unload_screw_follows_the_closed_form(cases):
    given = cases[1]["inputs"]
    top = given["max_full_flow_kW"]
    mean = cycle(given, 10, top, (given["full_load_kW"] + top) / 2)
    assert POWER(cases[1]) == approx(mean, rel=0.005)


@pytest.mark.parametrize(("number", "band", "exponent"), [(6, 10, 1), (9, 10.2, 2)])
def test_measur_lies_between_a_blowdown_from_unloading_and_from_no_flow(
    cases, number, band, exponent
):
    given, theirs = cases[number]["inputs"], cases[number]["expected"]["power_kW"]
    full, load = given["full_load_kW"], given["cut_in_psig"]
    throttled = given["fully_modulated_power_fraction"] * full
    unloading = throttled + (full - throttled) * (given["unload_point_percent"] / 100) ** exponent
    low, high = ((1 + psig / 14.504) ** (2 / 7) - 1 for psig in (load, load + band))
    unloading *= high / low
    assert POWER(cases[number]) == approx(
        cycle(given, band, unloading, (full + unloading) / 2), rel=0.02
    )
    assert cycle(given, band, throttled, full) < theirs < POWER(cases[number])


def test_power_to_flow_with_a_brief_rest_inverts_the_closed_form(cases):
    given = cases[2]["inputs"]
    power, top = given["power_fraction"] * given["full_load_kW"], given["max_full_flow_kW"]
    keys = 'power = "85.4 kW"\nidle_power = "17.6 kW"\nblowdown = "40 s"\nunload = "110 psig"'
    share = FLOW(power, 535, keys, gallons=7.4805 * given["storage_ft3"]) / 535
    mean = cycle(given | {"flow_fraction": share}, 10, top, (given["full_load_kW"] + top) / 2)
    assert mean == approx(power, rel=0.005)


def held(given, psig, *, rated=100, more="", atmosphere=14.7):
    """A machine that holds its pressure, on a demand of which 60 % follows that pressure."""
    plant = ringmain.loads(f"""format = 1
        site = {{ pressure = "{atmosphere} psia" }}
        simulation = {{ duration = "1 h", demand_pressure = "100 psig" }}
        receiver = [{{ name = "R", node = "n", volume = "1 m3" }}]
        [[consumer]]
        name = "W"
        node = "n"
        flow = "{given["demand_acfm"]} cfm FAD"
        unregulated = 0.6
        [[compressor]]
        name = "C"
        node = "n"
        kind = "data-sheet"
        control = {{ kind = "variable-speed", minimum = 0.01, minimum_power = 0.01 }}
        flow = "{given["full_load_acfm"]} cfm FAD"
        power = "{given["full_load_kW"]} kW"
        pressure = "{rated} psig"
        max_pressure = "130 psig"
        load = "{psig} psig"
        unload = "{psig + 5} psig"
        {more}
    """)
    machine, intake = plant.compressors[0], plant.site.intake(plant.gas)
    return plant, ringmain.simulate(plant), machine.chosen.full_load(intake, machine.load)


def test_full_load_at_another_pressure_and_inlet(cases):
    given, expected = cases[18]["inputs"], cases[18]["expected"]
    power = 0.746 * given["full_load_bhp"] / given["motor_efficiency_fraction"]
    sheet = {"full_load_acfm": given["rated_acfm"], "full_load_kW": power, "demand_acfm": 100}
    plant, _, full = held(sheet, given["operating_psig"])
    flow = full.mass_flow / plant.site.intake(plant.gas).density / CFM
    ours = {"full_load_kW": full.power / 1e3, "full_load_acfm": flow}
    assert ours == approx(expected, rel=0.005)


@pytest.mark.parametrize(("number", "psig"), [(20, 95), (21, 105)])
def test_a_new_setting_moves_power_and_demand(cases, number, psig):
    plant, result, full = held(cases[number]["inputs"], psig, atmosphere=14.504)
    demand = result.consumed_kg / 3600 / plant.free_air_density / CFM
    ours = {"full_load_kW": full.power / 1e3, "demand_acfm": demand}
    assert ours == approx(cases[number]["expected"], rel=0.005)


def test_the_saving_of_a_lower_pressure(cases):
    given = cases[22]["inputs"]
    sheet = {"full_load_acfm": 400, "full_load_kW": given["rated_kW"], "demand_acfm": 100}
    old, new = (
        held(sheet, given[key], rated=given["rated_psig"], atmosphere=14.504)[2].power
        for key in ("old_psig", "new_psig")
    )
    assert (old - new) / 1e3 == approx(cases[22]["expected"]["saving_kW"], rel=0.005)


def test_a_leak_through_an_orifice(cases):
    given = cases[24]["inputs"]
    more = f"""[network]
        temperature = "{given["air_degF"]} degF"
        [[leak]]
        name = "L"
        node = "n"
        diameter = "{given["diameter_in"]} in"
        discharge_coefficient = {given["discharge_coefficient"]}
    """
    sheet = {"full_load_acfm": 400, "full_load_kW": 70, "demand_acfm": 10}
    plant, result, _ = held(sheet, given["supply_psig"], more=more)
    density = plant.gas.density(plant.site.pressure, plant.temperature)
    flow = given["count"] * result.leaked_kg / 3600 / density / CFM
    assert flow == approx(cases[24]["expected"]["leak_cfm"], rel=0.005)
