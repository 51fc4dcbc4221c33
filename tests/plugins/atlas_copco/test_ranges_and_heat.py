"""The GA and ZR at the ends of their ranges, and where their heat goes."""

from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from ringmain.equipment import Compressor
from ringmain.errors import OutOfRange
from ringmain_atlas_copco.screws import efficiency_chain

ATM, R = 101325, 287.05
ZR = "ZR 400 VSD-8.6"
OWN_ZR = {
    "kind": "zr",
    "pressures": ["4 bar(a)", "7 bar(a)", "8 bar(a)", "9 bar(a)"],
    "max_flows": ["1 m3/s FAD"] * 4,
    "min_flows": ["1 m3/s FAD"] * 4,
    "pressure": "9 bar(a)",
    "power": "400 kW",
    "fixed_loss": "8 %",
    "drive_efficiency": "90 %",
    "stage_efficiencies": ["80 %", "80 %"],
    "displacement_ratio": 3,
    "intercooler_approach": "0 K",
}
# Two stages of ratio 3, each from 20 degC, for 1 m3/s at 1 bar(a).
GAS_POWER = 2 * 3.5e5 * (3 ** (2 / 7) - 1) / 0.8


@pytest.fixture
def zr(library):
    """An air-cooled ZR of one speed, with any key changed."""
    return lambda **keys: library.build(Compressor, OWN_ZR | keys, None)


@pytest.fixture
def free_air(site):
    return site(pressure=1e5, temperature=293.15, humidity=0)


def severities(performance, code):
    return [remark.severity for remark in performance.remarks if remark.code == code]


def test_an_air_cooled_zr_gives_the_room_all_but_the_heat_of_its_oil_and_air(zr, free_air):
    machine = zr()
    heat = machine.full_load(free_air, 9e5).heat
    air = 3.5e5 / 293.15 * 8  # It leaves 8 K above the room.
    assert (heat.water, heat.cooling_water) == (0, 0)
    assert (heat.oil, heat.air) == pytest.approx((360e3 - GAS_POWER, air))
    assert heat.room == pytest.approx(40e3 + GAS_POWER - air)
    assert machine.oil_free


def test_a_zr_of_one_speed_does_not_turn_down(zr, free_air):
    assert zr().turndown(free_air, 9e5) == ((1, 1),)


def test_a_zr_turns_down_along_a_line_from_its_fixed_loss(model, free_air):
    share = 371 / 1121  # the maker's flows at 7 bar(g)
    assert np.array(model(ZR).turndown(free_air, ATM + 7e5)) == pytest.approx(
        np.array([(share, 0.08 + 0.92 * share), (1, 1)])
    )


def test_above_its_table_a_zr_loses_flow_like_any_screw(zr, free_air):
    full = zr().full_load(free_air, 9e5 + 20 * 6894.757)
    assert full.mass_flow == pytest.approx(1e5 / (R * 293.15) * (1 - 20 * 0.00075), rel=1e-5)


def test_only_an_estimated_table_may_be_exceeded(zr, free_air):
    for keys, severity in (({}, "error"), ({"estimated": ["pressures"]}, "warning")):
        full = zr(**keys).full_load(free_air, 9.3e5)
        assert severities(full, "above-rated-pressure") == [severity]


def test_a_zr_may_be_rated_at_either_end_of_its_table(zr, free_air):
    assert zr(pressure="4 bar(a)").full_load(free_air, 4e5).power == pytest.approx(400e3, rel=1e-3)
    assert zr(pressures=[f"{bar} bar(a)" for bar in (2.5, 7, 8, 9)]).rating().min_pressure == 2.5e5
    with pytest.raises(ValidationError, match="from above"):
        zr(pressures=[f"{bar} bar(a)" for bar in (1.9, 7, 8, 9)])


def test_a_zr_draws_at_least_its_gas_power_and_its_drive_loss(zr):
    assert zr(power=f"{1.01 * GAS_POWER / 0.9} W").power > GAS_POWER / 0.9
    with pytest.raises(ValidationError, match="its stages and drive need"):
        zr(power=f"{0.99 * GAS_POWER / 0.9} W")


def test_a_ga_draws_at_least_its_polytropic_power_and_its_drive_loss(model):
    # The worked case: 182.9 kJ/kg at 7 bar(a), for 1248 m3/h drawn in at 25 degC.
    least = 182.9e3 * 1248 / 3600 * ATM / (R * 298.15) / 0.95
    assert model("GA 110", pressure="7 bar(a)", power=f"{1.01 * least} W").power > least
    with pytest.raises(ValidationError, match="this flow and pressure need"):
        model("GA 110", pressure="7 bar(a)", power=f"{0.99 * least} W")


def test_the_limits_that_a_ga_states_are_the_ones_that_it_keeps(model):
    assert model("GA 110", pressure="2.1 bar(g)", min_pressure="2 bar(g)").pressure == ATM + 2.1e5
    for keys in (
        {"pressure": "14.3 bar(g)"},
        {"min_pressure": "1.8 bar(g)"},
        {"dew_point": "21 degC"},
        {"element_temperature": "25 degC"},
    ):
        with pytest.raises(ValidationError, match=next(iter(keys))):
            model("GA 110", **keys)


def test_the_makers_own_limits_are_errors(model, site):
    keys = {"max_pressure": "7.5 bar(g)", "max_element_temperature": "85 degC", "estimated": []}
    full = model("GA 110", **keys).full_load(site(temperature=298.15), ATM + 7.7e5)
    assert severities(full, "above-rated-pressure") == ["error"]
    assert severities(full, "element-too-hot") == ["error"]


def test_a_package_is_no_booster_and_has_a_highest_ratio(zr, free_air):
    with pytest.raises(OutOfRange, match="cannot work as a booster"):
        zr().full_load(replace(free_air, pressure=2.1e5), 9e5)
    with pytest.raises(OutOfRange, match="two dry screw stages"):
        zr().full_load(free_air, 26e5)


def test_idling_above_full_power_is_doubted(zr):
    assert zr(idle_power="401 kW").doubts() == (
        "It draws more when idle than when it delivers air.",
    )


def test_an_efficiency_above_one_is_refused():
    with pytest.raises(ValueError, match="at most 1"):
        efficiency_chain(100e3, 0.9, 1.05)


def test_a_zrs_power_is_judged_against_its_flow_at_the_rated_pressure(zr):
    # For the 1 m3/s at 9 bar(a), 306 kW is isentropic: 30 % of 1020 kW.
    flows = {"max_flows": [f"{flow} m3/s FAD" for flow in (1.3, 1.2, 1.1, 1)]}
    assert [len(zr(power=f"{kw} kW", **flows).doubts()) for kw in (1000, 1040)] == [0, 1]
