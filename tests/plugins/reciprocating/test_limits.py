"""A piston machine's ratings, remarks and volumetric efficiency."""

import math

import pytest
from CoolProp.CoolProp import PropsSI
from pydantic import ValidationError
from pytest import approx

from ringmain.equipment import Intake
from ringmain_gases._natural import PapayGas
from ringmain_gases._simple import Air
from ringmain_reciprocating._machine import Reciprocating
from ringmain_reciprocating.cylinder import swept_flow, volumetric_efficiency

AIR = Intake(gas=Air(), pressure=1e5, temperature=300.0, ambient_temperature=300.0)
SWEPT = math.pi / 4 * 0.2**2  # m3/s: a stroke of 0.1 m, ten times a second


def machine(bores=(0.2,), **fields):
    arrangements = [{"speed": "600 rpm", "stages": [[n + 1] for n in range(len(bores))]}]
    usual = {
        "stroke": 0.1, "clearance": 0.0, "leakage": 0.0, "max_stage_ratio": 20.0,
        "mechanical_efficiency": 1.0, "motor_efficiency": 1.0, "intercooler_temperature": 300,
    }  # fmt: skip
    return Reciprocating(bores=bores, arrangements=arrangements, **usual | fields)


def said(performance):
    return {remark.code: remark for remark in performance.remarks}


def test_a_cylinder_has_no_rod_and_no_leakage_unless_told():
    assert swept_flow(0.2, 0.1, 20 * math.pi, double_acting=True) == approx(2 * SWEPT)
    assert volumetric_efficiency(2**1.4, 1.4, 0.1) == approx(0.9)


def test_the_clearance_gas_expands_along_its_isentrope():
    intake = Intake(gas=PapayGas(composition={"methane": 100}), pressure=1e5, temperature=300.0)
    drawn, entropy = PropsSI(["D", "S"], "P", 1e5, "T", 300, "Methane")
    filling = 1 - 0.2 * (PropsSI("D", "P", 5e5, "S", entropy, "Methane") / drawn - 1)
    found = machine(clearance=0.2).full_load(intake, 5e5)
    # Half of the stroke is lost, so an error in the exponent shows in the flow nearly twice over.
    assert found.mass_flow == approx(SWEPT * drawn * filling, rel=0.01)


@pytest.mark.parametrize(
    ("ratio", "severity"), [(1.9, "info"), (2.1, None), (9.9, None), (10.5, "warning")]
)
def test_dehausses_fit_holds_from_a_ratio_of_2_to_10(ratio, severity):
    found = machine(efficiency_model="dehausse").full_load(AIR, ratio * 1e5)
    held = min(ratio, 10)
    assert found.stages[0].efficiency == approx(0.9 - 0.004 * (held - 5) ** 2 - 0.5 / (held - 0.3))
    assert getattr(said(found).get("efficiency-range"), "severity", None) == severity


def test_each_stage_is_judged_by_its_own_ratio():
    two = machine((0.2, 0.2 / 1.5**0.5), max_stage_ratio=4, efficiency_model="dehausse")
    found = said(two.full_load(AIR, 9e5))
    assert found["stage-ratio"].message.startswith("Stage 2 works at a ratio of 6.00")
    assert "efficiency-range" in found


def test_without_an_aftercooler_the_last_stage_is_not_cooled():
    stages = machine((0.2, 0.1)).full_load(AIR, 16e5).stages
    assert [stage.cooled_to for stage in stages] == [300, None]


@pytest.mark.parametrize(
    ("keys", "too_cold"),
    [
        ({"aftercooler_temperature": 310}, False),
        ({"aftercooler_temperature": 295}, True),
        ({"aftercooler_temperature": 295, "cooling_water_rise": 10}, False),
    ],
)
def test_only_water_cools_below_the_air_around(keys, too_cold):
    assert ("cooler-too-cold" in said(machine(**keys).full_load(AIR, 4e5))) == too_cold


@pytest.mark.parametrize(
    ("keys", "rated", "highest"),
    [
        ({"rated_pressure": 30e5, "max_pressure": 40e5}, 30e5, 40e5),
        ({"rated_pressure": 30e5}, 30e5, 30e5),
        ({"max_pressure": 40e5}, 40e5, 40e5),
        ({"inlet_pressure": 2e5, "max_stage_ratio": 4}, 32e5, math.inf),
    ],
)
def test_the_rating_follows_the_pressures_that_are_given(keys, rated, highest):
    rating = machine((0.2, 0.1), **keys).rating()
    assert (rating.pressure, rating.max_pressure) == approx((rated, highest))


@pytest.mark.parametrize(("rpm", "curve"), [(300, ((0.5, 0.5), (1, 1))), (600, ((1, 1),))])
def test_flow_and_power_fall_with_the_speed(rpm, curve):
    assert machine(min_speed=f"{rpm} rpm").turndown(AIR, 4e5) == curve


def test_a_rod_is_thinner_than_its_bore():
    with pytest.raises(ValidationError, match="less than every double-acting bore"):
        machine(acting="double", rod_diameter=0.2)


def test_a_mean_piston_speed_above_8_m_s_is_doubted():
    assert [len(machine(stroke=stroke).doubts()) for stroke in (0.39, 0.41)] == [0, 1]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"rated_pressure": 41e5, "max_pressure": 40e5}, "above max_pressure"),
        ({"min_speed": "700 rpm"}, "lower it"),
    ],
)
def test_limits_out_of_order_are_refused(keys, words):
    with pytest.raises(ValidationError, match=words):
        machine(**keys)


def test_each_cylinder_acts_as_its_own_word_says():
    mixed = machine((0.2, 0.1, 0.05), acting=["double", "single", "single"], rod_diameter=0.0)
    assert mixed.full_load(AIR, 64e5).mass_flow == approx(2 * SWEPT * 1e5 / (287.05 * 300))


def test_a_stated_efficiency_has_no_range_and_a_small_ratio_is_still_work():
    stated = machine(isentropic_efficiency=0.8)
    assert [[*said(stated.full_load(AIR, bar * 1e5))] for bar in (1.5, 12)] == [
        [],
        ["hot-discharge"],
    ]


def test_three_stages_at_a_low_ratio_deliver_at_the_pressure_asked():
    found = machine((0.2, 0.19, 0.18)).full_load(AIR, 1.5e5)
    assert [stage.outlet_pressure for stage in found.stages] == approx(
        [1e5 * (20 / 19) ** 2, 1e5 * (20 / 18) ** 2, 1.5e5]
    )


def test_the_peak_temperature_of_a_pump_down_is_its_hottest_stages(pump):
    result = pump()
    ends = [stage.outlet_temperature_k for stage in result.stages]
    assert result.peak_temperature_k == approx(max(ends))


def test_a_phase_stalls_at_a_volumetric_efficiency_of_5_percent(pump):
    result = pump(('clearance = "4', 'clearance = "90'))
    assert result.phases[0].ended_by == "stall"
    assert result.stages[0].volumetric_efficiency == approx(0.05, abs=1e-4)
