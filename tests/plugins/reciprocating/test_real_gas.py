"""A pump-down of methane against CoolProp's reference equation of state."""

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import ringmain

METHANE = """
format = 1
gas = {{ model = "{}", composition = {{ methane = 100 }} }}
[pumpdown]
volume = "5000 m3"
pressure = "68 bar(a)"
temperature = "288 K"
discharge_pressure = "68 bar(a)"
compressor = {{ model = "reciprocating/Configuration II", efficiency_model = "dehausse" }}
price_per_kwh = "4 ct/kWh"
"""


def enthalpy(pressure, temperature):
    return PropsSI("H", "P", pressure, "T", temperature, "Methane")


@pytest.fixture(scope="module")
def papay():
    return ringmain.pumpdown(ringmain.loads(METHANE.format("papay")))


def test_discharge_temperatures_follow_the_entropy(papay):
    exact = ringmain.pumpdown(ringmain.loads(METHANE.format("coolprop")))
    for result, kelvins in ((exact, 0.5), (papay, 2)):
        stage = result.stages[0]
        assert (stage.inlet_pressure_pa, stage.outlet_pressure_pa) == approx((17e5, 68e5))
        assert stage.isentropic_temperature_k == approx(397.3, abs=kelvins)
        assert stage.outlet_temperature_k == approx(424.4, abs=kelvins)


def test_the_coolers_take_the_work_that_the_gas_does_not_keep(papay):
    last = papay.history[-1]
    kept = last.mass_flow_kg_s * (enthalpy(68e5, 353.15) - enthalpy(last.pressure_pa, 288))
    assert last.cooler_duty_w == approx(last.gas_power_w - kept, rel=0.02)


def test_a_price_may_have_its_unit(papay):
    assert papay.money_saved == approx(papay.energy_saved_j / 3.6e6 * 0.04)
