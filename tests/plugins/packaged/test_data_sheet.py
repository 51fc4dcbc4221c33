import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from ringmain.catalogue import Library
from ringmain.equipment import Compressor
from ringmain.errors import OutOfRange
from ringmain_gases._simple import CustomGas

PSI, CFM, ATM = 6894.757293, 4.719474432e-4, 101325
RATED = 100 * PSI + ATM
FREE_AIR_DENSITY = 1e5 / (287.05 * 293.15)


def said(performance):
    return {remark.code: remark.severity for remark in performance.remarks}


def test_the_example_catalogue_returns_its_own_figures(examples, intake):
    (entry,) = Library([examples / "acme.toml"]).entries(Compressor)
    full = entry.equipment.full_load(intake(), RATED)
    assert full.mass_flow == pytest.approx(535 * CFM * FREE_AIR_DENSITY)
    assert full.power == pytest.approx(85400)
    assert full.outlet_temperature == pytest.approx(301.15)
    assert (full.remarks, entry.equipment.doubts()) == ((), ())
    assert entry.equipment.part_load(intake(), RATED).idle == pytest.approx(17.6 / 85.4)


def test_power_and_flow_follow_the_pressure(machine, intake):
    rated, high = (machine().full_load(intake(), RATED + rise * PSI) for rise in (0, 10))
    ratios = RATED / 1e5, (RATED + 10 * PSI) / 1e5
    assert high.power / rated.power == pytest.approx(
        (ratios[1] ** 0.283 - 1) / (ratios[0] ** 0.283 - 1), rel=1e-3
    )
    assert high.mass_flow / rated.mass_flow == pytest.approx(1 - 10 * 0.00075, rel=1e-5)


def test_the_rated_flow_is_an_inlet_volume(machine, intake):
    site = intake(0.8e5, 313.15, water=0.02)
    dry_pressure = 0.8e5 * 0.622 / 0.642
    full = machine().full_load(site, RATED - 0.2e5)
    assert full.mass_flow == pytest.approx(535 * CFM * dry_pressure / (287.05 * 313.15), rel=1e-4)


def test_intercooled_stages_make_the_power_rise_more_slowly(machine, intake):
    full = machine(stages=2, max_pressure="11 bar(a)").full_load(intake(), 10e5)
    assert full.power == pytest.approx(85400 * (10 ** (1 / 7) - 1) / (7.90801 ** (1 / 7) - 1), 1e-5)


@given(st.floats(0.6e5, 1.1e5), st.floats(250, 320), st.floats(1.2e5, 16e5))
def test_power_stays_above_the_isothermal_minimum(machine, intake, inlet, temperature, pressure):
    full = machine().full_load(intake(inlet, temperature), pressure)
    assert full.power > full.mass_flow * 287.05 * temperature * math.log(pressure / inlet) > 0


@pytest.mark.parametrize(
    ("keys", "psig", "severity"),
    [
        ({"max_pressure": "110 psig"}, 110, None),
        ({"max_pressure": "110 psig"}, 112, "error"),
        ({"max_pressure": "110 psig", "estimated": ["max_pressure"]}, 112, "warning"),
        ({}, 105, "warning"),
        ({}, 125, "error"),
    ],
)
def test_above_the_highest_pressure(machine, intake, keys, psig, severity):
    full = machine(**keys).full_load(intake(), psig * PSI + ATM)
    assert said(full).get("above-rated-pressure") == severity


def test_a_high_barometer_does_not_push_a_gauge_setting_past_the_limit(machine, intake):
    site = intake(1.05e5, ambient_pressure=1.05e5)
    assert not machine(max_pressure="110 psig").full_load(site, 110 * PSI + 1.05e5).remarks


def test_power_stops_falling_below_the_lowest_pressure(machine, intake):
    low, lowest = (machine(min_pressure="5 bar(a)").full_load(intake(), p) for p in (1.5e5, 5e5))
    assert low.power == lowest.power
    assert (said(low), said(lowest)) == ({"below-rated-pressure": "warning"}, {})


def test_it_refuses_a_pressure_far_out_of_range(machine, intake):
    with pytest.raises(OutOfRange, match="too far above"):
        machine().full_load(intake(), 100e5)


def test_a_hot_intake_is_an_error_only_against_the_makers_limit(machine, intake):
    hot = intake(temperature=323.15)
    assert said(machine().full_load(hot, RATED)) == {"intake-too-hot": "warning"}
    firm = machine(max_inlet_temperature="40 degC")
    assert said(firm.full_load(hot, RATED)) == {"intake-too-hot": "error"}


def test_a_booster(machine, intake):
    booster = machine(inlet_pressure="8 bar(a)", pressure="41 bar(a)", power="75 kW", stages=2)
    rated = booster.full_load(intake(8e5), 41e5)
    assert booster.rating().inlet_pressure == 8e5
    assert rated.mass_flow == pytest.approx(535 * CFM * FREE_AIR_DENSITY)
    assert (rated.power, rated.remarks, booster.doubts()) == (pytest.approx(75e3), (), ())
    starved = booster.full_load(intake(6e5), 41e5)
    assert starved.mass_flow / rated.mass_flow == pytest.approx(0.75, rel=0.005)
    assert said(starved) == {"suction-off-rating": "warning"}
    assert said(booster.full_load(intake(), 41e5)) == {"suction-off-rating": "error"}


def test_a_plain_compressor_is_no_booster(machine, intake):
    assert said(machine().full_load(intake(4e5), RATED)) == {"suction-off-rating": "error"}


def test_another_gas_is_remarked_on(machine, intake):
    methane = CustomGas(molar_mass=0.016043, viscosity=1.1e-5)
    full = machine().full_load(intake(gas=methane), RATED)
    assert said(full) == {"rated-for-air": "warning"}
    assert full.mass_flow == pytest.approx(535 * CFM * 1e5 / (518.26 * 293.15), rel=1e-4)


def test_a_centrifugal_machine_away_from_its_rating_is_remarked_on(machine, intake):
    turbo = machine(control="blow-off")
    assert not turbo.full_load(intake(), RATED).remarks
    assert said(turbo.full_load(intake(), 6e5)) == {"centrifugal-off-rating": "warning"}


def test_an_impossible_power_is_an_error_in_use(machine, intake):
    full = machine(power="8.54 kW").full_load(intake(), RATED)
    assert said(full) == {"impossible-power": "error"}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"power": "50 kW"}, "below the isothermal minimum of 52.2 kW"),
        ({"power": "70 kW"}, "isentropic efficiency of 101"),
        ({"power": "854 kW"}, "isentropic efficiency of 8"),
        ({"idle_power": "90 kW"}, "more when idle"),
        ({"oil_free": True, "oil_carryover": "3 mg/m3"}, "oil-free"),
        ({"curve_flow": ["99 acfm", "300 acfm"], "curve_power": ["60 kW", "50 kW"]}, "not rise"),
        ({"curve_flow": ["300 acfm"], "curve_power": ["5 kW"]}, "specific power"),
        (
            {"curve_flow": ["535 acfm"], "curve_power": ["95 kW"]},
            "does not agree with its rated power",
        ),
    ],
)
def test_doubts(machine, keys, words):
    (doubt,) = machine(**keys).doubts()
    assert words in doubt


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"pressure": "0 psig"}, "pressure"),
        ({"inlet_pressure": "9 bar(a)"}, "pressure"),
        ({"power": "0 kW"}, "power"),
        ({"max_pressure": "90 psig"}, "max_pressure"),
        ({"min_pressure": "120 psig"}, "min_pressure"),
        ({"curve_flow": ["300 acfm"]}, "curve_power"),
        ({"curve_flow": ["600 acfm"], "curve_power": ["95 kW"]}, "curve_flow"),
        ({"curve_flow": ["99 acfm"] * 2, "curve_power": ["20 kW", "21 kW"]}, "curve_flow"),
    ],
)
def test_malformed_figures_name_their_key(machine, keys, key):
    with pytest.raises(ValidationError) as caught:
        machine(**keys)
    assert [error["loc"] for error in caught.value.errors()] == [(key,)]


HEAT = {"element_temperature": "85 degC", "drive_efficiency": "92 %"}


def test_an_element_temperature_gives_a_heat_balance(machine, intake):
    assert machine().full_load(intake(), 8e5).heat is None
    cooled = machine(**HEAT, water_rise="10 K")
    full = cooled.full_load(intake(), cooled.pressure)
    (stage,), heat, capacity = full.stages, full.heat, full.mass_flow * 1005
    assert stage.outlet_temperature == pytest.approx(358.15)
    assert (heat.oil, heat.water, heat.room, heat.air) == pytest.approx(
        (0.92 * 85.4e3 - capacity * 65, capacity * 57, 0.08 * 85.4e3, capacity * 8), rel=2e-3
    )
    assert heat.cooling_water == pytest.approx((heat.oil + heat.water) / 4186.8e4)


@pytest.mark.parametrize(
    "keys",
    [
        {"water_rise": "10 K"},
        {"element_temperature": "85 degC"},
        HEAT | {"oil_free": True},
        HEAT | {"element_temperature": "400 degC"},
    ],
)
def test_half_a_heat_balance_is_refused(machine, keys):
    with pytest.raises(ValueError, match=r"element_temperature|drive_efficiency"):
        machine(**keys)
