import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from ringmain_gases._coolprop import CoolPropGas
from ringmain_gases._mixture import _data, find_component
from ringmain_gases._natural import AgaGas, PapayGas
from ringmain_gases._simple import Air, CustomGas

MODELS = (PapayGas, AgaGas, CoolPropGas)
METHANE = {"CH4": 100}
MAP_GAS = {"methane": 58.976, "CO2": 36.605, "ethane": 3.099, "propane": 0.6, "N2": 0.55}
MAP_GAS |= {"n-butane": 0.08, "i-butane": 0.05, "n-pentane": 0.01, "i-pentane": 0.01, "H2S": 0.02}


def test_pseudo_critical_point(pipeline_gas):
    mixture = PapayGas(composition=pipeline_gas).composition
    assert mixture.molar_mass == approx(19.10e-3, rel=0.005)
    assert mixture.critical_temperature == approx(202.5, rel=0.005)
    assert mixture.critical_pressure == approx(45.24e5, rel=0.005)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (PapayGas, [0.9475, 0.8913, 0.8456]),
        (AgaGas, [0.9535, 0.8954, 0.8373]),
        (CoolPropGas, [0.9555, 0.9012, 0.8510]),
    ],
)
def test_compressibility(model, expected, pipeline_gas):
    gas, pressures = model(composition=pipeline_gas), [20e5, 45e5, 70e5]
    assert gas.compressibility(np.array(pressures), 298.0) == approx(expected, rel=5e-4)
    assert [gas.compressibility(p, 298.0) for p in pressures] == approx(expected, rel=5e-4)


@pytest.mark.parametrize("name", _data()["components"])
def test_each_component_agrees_with_coolprop(name):
    gas, fluid = PapayGas(composition={name: 100}), find_component(name).coolprop
    for temperature in (273.0, 450.0):
        expected = PropsSI("Cp0mass", "T", temperature, "Dmolar", 1e-6, fluid)
        assert gas.heat_capacity(temperature) == approx(expected, rel=0.005)


@pytest.mark.parametrize("pressure", [1e5, 45e5, 150e5])
def test_viscosity_of_methane(pressure):
    expected = PropsSI("V", "P", pressure, "T", 298, "Methane")
    found = PapayGas(composition=METHANE).dynamic_viscosity(pressure, 298.0)
    assert found == approx(expected, rel=0.02)


def test_heating_value_and_mass_fractions():
    assert PapayGas(composition=METHANE).lower_heating_value() == approx(50.03e6, rel=1e-3)
    assert PapayGas(composition={"H2": 100}).lower_heating_value() == approx(119.96e6, rel=1e-3)
    assert PapayGas(composition={"N2": 100}).lower_heating_value() is None
    half = AgaGas(composition={"CH4": 50, "N2": 50})
    assert half.mass_fraction("methane") == approx(16.043 / (16.043 + 28.013), rel=1e-4)
    assert half.lower_heating_value() == approx(50.03e6 * 0.36415, rel=1e-3)
    assert half.mass_fraction("ethane") == 0
    assert half.mass_fraction("phlogiston") is None


@pytest.mark.parametrize("model", MODELS)
def test_given_properties_rule(model):
    gas = model(composition=METHANE, gamma=1.25, viscosity="1e-5 Pa s", heating_value="40 MJ/kg")
    assert gas.heat_capacity_ratio(350) == 1.25
    assert gas.dynamic_viscosity(np.array([1e5, 1e7]), 300) == approx([1e-5, 1e-5])
    assert gas.lower_heating_value() == approx(40e6)


def test_spellings_and_scaling():
    named = PapayGas(composition={"Methane": 90, "carbon dioxide": 6, "isobutane": 4})
    short = PapayGas(composition={"CH₄": 45, "co2": "3 %", "iC4": 2})
    assert short.gas_constant == approx(named.gas_constant)
    assert named.remarks(40e5, 300) == ()
    [remark] = short.remarks(40e5, 300)
    assert "sums to 50 mol %" in remark


@pytest.mark.parametrize(
    ("gas", "pressure", "temperature", "words"),
    [
        (AgaGas(composition=METHANE), 71e5, 290, "up to 70 bar"),
        (PapayGas(composition=METHANE), 151e5, 290, "up to 150 bar"),
        (PapayGas(composition=METHANE), 70e5, 240, "is used at -33"),
        (AgaGas(composition={"H2": 100}), 40e5, 290, "hydrogen"),
        (PapayGas(composition=MAP_GAS), 40e5, 310, "carbon dioxide"),
        (CoolPropGas(composition={"propane": 100}), 12e5, 290, "propane may condense"),
        (CoolPropGas(composition={"CO2": 100}), 100e5, 280, "known as a gas only up to"),
        (Air(), 100e5, 290, "ideal"),
        (CustomGas(molar_mass=0.018, viscosity=1e-5, z_slope=-1e-6), 45e5, 290, "z_slope"),
    ],
)
def test_a_range_passed_is_remarked(gas, pressure, temperature, words):
    assert words in " ".join(gas.remarks(pressure, temperature))
    assert not gas.remarks(2e5, 290)


@pytest.mark.parametrize(
    ("composition", "fluid"),
    [(None, "Air"), ({"H2": 100}, "Hydrogen"), ({"CH4": 70, "CO2": 30}, "Methane[0.7]&CO2[0.3]")],
)
def test_the_table_follows_coolprop(composition, fluid):
    gas = CoolPropGas(composition=composition)
    assert gas.is_air == (composition is None)
    for pressure, temperature in ((1e3, 281.3), (41e5, 313.7), (120e5, 402.2)):
        expected = PropsSI("D", "P", pressure, "T|gas", temperature, fluid)
        assert gas.density(pressure, temperature) == approx(expected, rel=1e-5)


@given(
    model=st.sampled_from(MODELS),
    composition=st.sampled_from([METHANE, MAP_GAS, {"H2": 100}, {"C3H8": 100}, {"H2O": 100}]),
    temperature=st.sampled_from([100.0, 220.0, 291.0, 640.0, 2000.0]),
)
def test_a_solver_may_look_anywhere(model, composition, temperature):
    gas, pressures = model(composition=composition), np.geomspace(1e3, 1e9, 60).reshape(6, 10)
    for values in (
        gas.compressibility(pressures, temperature),
        gas.dynamic_viscosity(pressures, temperature),
    ):
        assert values.shape == pressures.shape
        assert np.all(np.isfinite(values) & (values > 0))


def test_air():
    assert Air().density(1e5, 293.15) == approx(1e5 / (287.05 * 293.15))
    expected = PropsSI("V", "P", 1e5, "T", 300, "Air")
    assert Air().dynamic_viscosity(1e5, 300) == approx(expected, rel=0.005)
    assert Air().heat_capacity(300) == approx(3.5 * 287.05)
    assert CoolPropGas().heat_capacity(300) == approx(1005, rel=0.002)


def test_custom_gas():
    gas = CustomGas(molar_mass="18 g/mol", viscosity="1.1e-5 Pa s", z_slope="-0.002 1/bar")
    assert gas.density(50e5, 300) == approx(50e5 * 0.018 / (0.9 * 8.31446 * 300), rel=1e-5)
    assert gas.dynamic_viscosity(np.array([1e5, 9e6]), 300) == approx([1.1e-5] * 2)
    assert gas.lower_heating_value() is None
