import csv
import math
from dataclasses import replace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pydantic import ValidationError

from ringmain.catalogue import Library
from ringmain.equipment import Compressor, Intake
from ringmain.errors import OutOfRange
from ringmain.moisture import water_content

PSI, CFM, ATM = 6894.757293, 4.719474432e-4, 101325
GAS = {
    "GA 110": (1248, 115, 363.15),
    "GA 110 FF": (1180, 119, 368.15),
    "GA 132 W": (1374, 135, 360.15),
}
ZRS = [f"ZR {size} VSD-{bar}" for size in (400, 500, 700, 900) for bar in (8.6, 10.4)]
ZR = "ZR 400 VSD-8.6"


def said(performance):
    return {remark.code: remark.severity for remark in performance.remarks}


@pytest.mark.parametrize("name", GAS)
def test_a_ga_returns_its_rating(model, site, name):
    (fad, power, hot), machine, intake = GAS[name], model(name), site(temperature=298.15)
    package = round(power / 0.95) * 1e3  # the maker's power is at the shaft
    full = machine.full_load(intake, machine.pressure)
    assert full.mass_flow == pytest.approx(fad / 3600 * ATM / (287.05 * 298.15))
    assert (full.power, full.stages[0].outlet_temperature) == pytest.approx((package, hot))
    assert 6 <= full.outlet_temperature - 298.15 <= 10
    assert not full.remarks
    assert {"pressure", "power"} <= set(machine.estimated)


def test_the_duty_pair_of_the_edible_oil_works_barely_covers_its_demand(model, site):
    intake = site(temperature=298.15, humidity=0.6)
    for pressure in (6.2e5, 6.9e5):
        flow = sum(model(n).full_load(intake, pressure).mass_flow for n in ("GA 110", "GA 110 FF"))
        assert 1 < flow / 0.7786 < 1.05


def test_a_ga_follows_the_rule_for_a_change_of_pressure(model, site):
    power = model("GA 110").full_load(site(), 7e5).power
    rule = ((7e5 / ATM) ** 0.283 - 1) / ((7e5 / ATM + 1) ** 0.283 - 1)
    assert power == pytest.approx(121e3 * rule, rel=0.01)


def test_the_built_in_dryer_does_worse_in_the_heat(model, site):
    mild, hot = (model("GA 110 FF").full_load(site(temperature=t), 8e5) for t in (298.15, 313.15))
    assert (mild.dew_point, said(mild)) == (pytest.approx(276.15), {})
    assert 283 < hot.dew_point < 293
    assert said(hot) == {"built-in-dryer-hot": "warning"}
    assert model("GA 110").full_load(site(), 8e5).dew_point is None


def test_the_zr_gives_back_the_readings_of_its_stages(model, site):
    machine = model(ZR, coolant_temperature="32 degC")
    full = machine.full_load(site(pressure=1.013e5, temperature=318.15), 8.5e5)
    first, second = full.stages
    assert first.outlet_pressure == pytest.approx(3e5, rel=0.005)
    assert (first.work, second.work) == pytest.approx((142.7e3, 138.7e3), rel=0.005)
    temperatures = first.outlet_temperature, second.inlet_temperature, second.outlet_temperature
    assert temperatures == pytest.approx((460.15, 309.15, 447.15), abs=0.5)
    assert not full.remarks


@pytest.mark.parametrize(
    ("bar", "lowest", "highest"), [(3.5, 373, 1235), (7, 371, 1121), (8.6, 371, 1068)]
)
def test_the_zr_runs_between_the_flows_of_its_table(model, site, bar, lowest, highest):
    intake, pressure = site(pressure=1e5), bar * 1e5 + ATM
    full = model(ZR).full_load(intake, pressure)
    assert full.mass_flow / intake.density == pytest.approx(highest / 1e3)
    assert model(ZR).part_load(intake, pressure).curve[0][0] == pytest.approx(lowest / highest)
    assert not full.remarks


@pytest.mark.parametrize("name", ZRS)
def test_only_the_zr_400_has_the_makers_power(model, site, name):
    machine = model(name)
    power = machine.full_load(site(pressure=1e5), machine.pressure).power
    assert power == pytest.approx(400e3 if "400" in name else machine.power)
    assert ("power" in machine.estimated) == ("400" not in name)
    assert machine.oil_free


@given(
    name=st.sampled_from([*GAS, *ZRS]),
    altitude=st.floats(0, 3000),
    temperature=st.floats(275, 320),
    humidity=st.floats(0, 1),
    pressure=st.floats(8.1e5, 9.5e5),
    share=st.floats(0, 1),
)
@example(name="GA 110", altitude=0, temperature=313, humidity=1, pressure=8.1e5, share=0)
def test_the_heat_balance_closes(
    model, site, name, altitude, temperature, humidity, pressure, share
):
    machine = model(name)
    intake = site(altitude=altitude, temperature=temperature, humidity=humidity)
    full = machine.full_load(intake, pressure)
    for point in (full, machine.at_flow(intake, pressure, share * full.mass_flow)):
        heat = point.heat
        assert heat.oil + heat.water + heat.room + heat.air == pytest.approx(point.power)
        assert min(heat.oil, heat.water, heat.room, heat.recoverable) >= 0
        assert heat.recoverable <= point.power
    assert full.power > full.mass_flow * 287.05 * temperature * math.log(pressure / intake.pressure)

    # The air's share again, from steam-table enthalpies, with the condensate at the outlet.
    def enthalpy(kelvin, vapour, liquid):
        t = kelvin - 273.15
        return 1005 * t + vapour * (2501e3 + 1860 * t) + liquid * 4186 * t

    coldest = min(full.outlet_temperature, full.dew_point or math.inf)
    left = min(intake.water, water_content(pressure, coldest))
    gain = enthalpy(full.outlet_temperature, left, intake.water - left)
    gain -= enthalpy(temperature, intake.water, 0)
    assert full.heat.air == pytest.approx(full.mass_flow * gain, abs=0.005 * full.power)


@pytest.mark.parametrize(("name", "rise"), [("GA 132 W", 15), (ZR, 13)])
def test_cooling_water_carries_off_most_of_the_power(model, site, name, rise):
    full = model(name).full_load(site(), 8e5)
    assert 0.88 < full.heat.cooling_water * 4.1868e6 * rise / full.power < 0.95
    assert model("GA 110").full_load(site(), 8e5).heat.cooling_water == 0


@pytest.mark.parametrize("name", ["GA 110", ZR])
def test_altitude_heat_and_humidity_derate_it(model, site, name):
    def flow(**keys):
        intake = site(**keys)
        return model(name).full_load(intake, intake.pressure + 7e5).mass_flow

    assert flow(altitude=2000) / flow() == pytest.approx(79495 / ATM, rel=1e-4)
    assert flow(temperature=313.15) / flow() == pytest.approx(293.15 / 313.15)
    wet = flow(temperature=313.15, humidity=1) / flow(temperature=313.15)
    assert wet == pytest.approx(1 - 7385 / ATM, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "keys", "bar", "expected"),
    [
        ("GA 110", {}, 7.5, {"above-rated-pressure": "warning"}),
        ("GA 110", {}, 10, {"above-rated-pressure": "error"}),
        ("GA 110", {}, 2, {"below-rated-pressure": "warning"}),
        (
            "GA 110",
            {"temperature": 326},
            7,
            {"intake-too-hot": "warning", "element-too-hot": "warning"},
        ),
        (ZR, {}, 8.8, {"above-rated-pressure": "error"}),
        (ZR, {"temperature": 320}, 7, {"intake-too-hot": "error"}),
        ("ZR 400 VSD-10.4", {"altitude": 3000}, 10.4, {"element-too-hot": "warning"}),
        ("ZR 500 VSD-8.6", {}, 7, {}),
        ("ZR 500 VSD-8.6", {}, 8, {"doubtful-flow": "warning"}),
    ],
)
def test_limits_are_findings(model, site, name, keys, bar, expected):
    intake = site(**keys)
    assert said(model(name).full_load(intake, intake.pressure + bar * 1e5)) == expected


@pytest.mark.parametrize("name", ["GA 110", ZR])
def test_it_refuses_to_boost(model, site, name):
    with pytest.raises(OutOfRange):
        model(name).full_load(site(), 40e5)
    with pytest.raises(OutOfRange, match="cannot work as a booster"):
        model(name).full_load(Intake(gas=site().gas, pressure=4e5, temperature=293), 9e5)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("GA 110", {"power": "60 kW"}),
        ("GA 110", {"element_temperature": "300 degC"}),
        ("GA 110", {"pressure": "40 bar(g)"}),
        ("GA 110", {"max_pressure": "6 bar(g)"}),
        ("GA 110", {"min_pressure": "8 bar(g)"}),
        (ZR, {"power": "300 kW"}),
        (ZR, {"pressure": "9 bar(g)"}),
        (ZR, {"pressures": ["7 bar(g)", "3.5 bar(g)", "8.6 bar(g)"]}),
        (ZR, {"min_flows": ["300 l/s FAD"]}),
        (ZR, {"min_flows": ["3000 l/s FAD"] * 3}),
    ],
)
def test_impossible_figures_name_their_key(model, name, keys):
    with pytest.raises(ValidationError) as caught:
        model(name, **keys)
    assert [error["loc"] for error in caught.value.errors()] == [tuple(keys)]


def test_only_two_rows_of_the_catalogue_are_doubted(library):
    entries = library.entries(Compressor, "atlas-copco")
    doubted = [entry.equipment.name for entry in entries if entry.equipment.doubts()]
    assert doubted == ["ZR 500 VSD-8.6", "ZR 900 VSD-8.6"]


def test_the_ga_160_vsd_follows_its_data_sheet(model, site):
    intake, machine = site(pressure=1e5), model("GA 160 VSD-8.6")
    sheet = {1058.1: 189.3, 844.6: 148.5, 631.1: 110.3, 417.6: 73.8, 204.0: 39.5, 0: 0}
    for acfm, kilowatts in sheet.items():
        point = machine.at_flow(intake, 125 * PSI + ATM, acfm * CFM * intake.density)
        assert point.power == pytest.approx(kilowatts * 1e3)


def test_the_catalogue_holds_the_makers_cagi_sheets(library, reference_data):
    machines = [entry.equipment for entry in library.entries(Compressor, "atlas-copco")]
    with (reference_data / "compressors" / "cagi_sample.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.reader(file) if row[0] == "Atlas Copco"]
    assert len(rows) == 26
    for row in rows:
        sheet = float(row[10]) * CFM, float(row[11]) * PSI + ATM, float(row[18]) * 1e3
        named = [m for m in machines if m.name.startswith(row[1])]
        assert pytest.approx(sheet) in [(m.flow, m.pressure, m.power) for m in named]


@pytest.mark.parametrize(("inlet", "factor"), [(40, 0.83), (45, 0.69), (50, 0.59)])
def test_the_built_in_dryer_derates_as_published_dryers_do(model, site, inlet, factor):
    """It chills by the share of its capacity that Friulair gives for this inlet temperature."""
    machine = model("GA 110 FF").model_copy(update={"coolant_temperature": 265.15 + inlet})
    drawn = replace(site(), pressure=1e5, temperature=293.15, water=0.0)
    reached = machine.full_load(drawn, machine.pressure).dew_point - 273.15
    assert (inlet - reached) / (inlet - 3) == pytest.approx(factor, rel=0.03)


def test_every_entry_but_the_scrolls_gives_its_heat(site):
    for entry in Library(["atlas-copco"]).entries(Compressor):
        if entry.equipment.name.startswith("SF"):
            continue
        full = entry.equipment.full_load(site(), entry.equipment.pressure)
        assert 0.55 < full.heat.recoverable / full.power < 0.85, entry.equipment.name
        assert all(0.5 < stage.efficiency < 0.93 for stage in full.stages), entry.equipment.name
