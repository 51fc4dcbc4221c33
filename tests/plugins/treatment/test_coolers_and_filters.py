from dataclasses import replace

import pytest
from CoolProp.CoolProp import PropsSI
from CoolProp.HumidAirProp import HAPropsSI
from hypothesis import given
from hypothesis import strategies as st

from ringmain.equipment import Cooler, Dryer, Equipment, Filter
from ringmain.moisture import dew_point
from ringmain.quality import Classes

A1 = 298.15
FREE_AIR = 1e5 / (287.05 * 293.15)


def test_the_wire_works_aftercooler(unit, stream):
    cooler = unit(
        "aftercooler",
        approach="20 K",
        coolant_temperature="15 degC",
        water_rise="15 K",
        heat_transfer_coefficient="60 kcal/(h m2 K)",
    )
    heat = cooler.treat(stream(0.2 * FREE_AIR, celsius=118, water=0.0), A1).exchange
    found = (heat.duty, heat.cooling_water * 3600, heat.log_mean_difference, heat.area)
    assert found == pytest.approx((19.8e3, 1.14, 45.9, 6.19), rel=0.01)


@given(st.floats(0.05, 3), st.floats(70, 160), st.floats(0.002, 0.02))
def test_a_coolers_duty_is_coolprops_fall_in_enthalpy(unit, stream, flow, hot, water):
    inlet = stream(flow, celsius=hot, water=water)
    treated = unit("aftercooler", approach="8 K", water_rise="10 K").treat(inlet, A1)
    outlet, heat = treated.outlet, treated.exchange
    before, after = (
        HAPropsSI("H", "P", s.pressure, "T", s.temperature, "W", s.water) for s in (inlet, outlet)
    )
    drained = (water - outlet.water) * PropsSI("H", "T", outlet.temperature, "Q", 0, "Water")
    assert heat.duty == pytest.approx(flow * (before - after - drained), rel=0.03)
    assert heat.cooling_water * 4.1868e6 * 10 == pytest.approx(heat.duty)


def test_a_cooler_leaves_air_saturated_and_warmer_when_overloaded(unit, stream):
    cooler, inlet = unit("aftercooler", approach="8 K"), stream(celsius=97, water=0.012)
    outlet = cooler.treat(inlet, A1).outlet
    assert dew_point(outlet.pressure, outlet.water) == pytest.approx(306.15)
    doubled = cooler.treat(replace(inlet, mass_flow=2), A1)
    assert doubled.outlet.temperature == pytest.approx(A1 + (72 * 8) ** 0.5)
    assert doubled.remarks[0].code == "overloaded"
    assert cooler.treat(stream(celsius=20), A1).exchange.duty == 0


def test_a_drop_goes_as_the_flow_squared_over_the_density(unit, stream):
    dust = unit("particulate", pressure_drop="0.1 bar")
    assert dust.drop(replace(stream(2), pressure=801325 / 2)) == pytest.approx(8e4)


@pytest.mark.parametrize(
    ("kind", "fields", "arriving", "left"),
    [
        ("particulate", {}, 3, 3),
        ("coalescing", {"oil": "1 mg/m3"}, 3, 1),
        ("coalescing", {"oil": "1 mg/m3"}, 0.2, 0.2),
        ("coalescing", {"oil": "1 mg/m3"}, 30, 3),
        ("coalescing", {"oil": "0.01 mg/m3"}, 3, 0.05),
        ("coalescing", {"oil": "0.01 mg/m3", "oil_vapour": "0 mg/m3"}, 3, 0.01),
        ("carbon", {"oil": "0.003 mg/m3"}, 0.05, 0.003),
        ("carbon", {"oil": "0.003 mg/m3"}, 3, 3),
    ],
)
def test_the_oil_that_a_filter_leaves(unit, stream, kind, fields, arriving, left):
    outlet = unit(kind, **fields).treat(stream(oil=arriving * 1e-6), A1).outlet
    assert outlet.oil * 1e6 == pytest.approx(left)


def test_generic_equipment_takes_oily_air_to_class_1_1_1(library, stream):
    named = {entry.equipment.name: entry.equipment for entry in library.entries(Equipment)}
    air = stream(8 * FREE_AIR / 60, oil=3e-6)
    for name in ("coalescing", "fine coalescing", "heatless (-70)", "carbon", "dust"):
        treated = named[f"Generic {name} 10"].treat(air, A1)
        assert treated.remarks == ()
        air = treated.outlet
    point = dew_point(7.5e5, air.water)
    assert Classes.of(particles=air.particle_class, dew_point=point, oil=air.oil) == (1, 1, 1)


def test_the_catalogues_are_plausible_and_span_1_to_150(library):
    assert not library.problems()
    assert [e.model for e in library.entries(Equipment) if e.equipment.doubts()] == []
    flows = {}
    for entry in library.entries((Cooler, Dryer, Filter), "treatment"):
        assert entry.equipment.name.startswith("Generic") and entry.equipment.estimated
        flows.setdefault(entry.equipment.kind, []).append(entry.equipment.flow * 60 / FREE_AIR)
    assert max(flows.pop("membrane")) == pytest.approx(3, rel=1e-3)
    assert min(flows.pop("heat-of-compression")) == pytest.approx(10, rel=1e-3)
    assert [(min(f) < 1.001, round(max(f))) for f in flows.values()] == [(True, 150)] * 7
