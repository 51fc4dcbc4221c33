"""What a data sheet gives at the ends of its range, and where its keys are left out."""

import math

import numpy as np
import pytest
from pydantic import ValidationError

from ringmain.equipment import PartLoad
from ringmain.errors import OutOfRange
from ringmain_packaged._controls import (
    BlowOff,
    CentrifugalUnload,
    ModulationUnload,
    MultiStep,
    VariableSpeed,
)

SHEET = {"flow": "0.25 m3/s FAD", "pressure": "8 bar(a)", "power": "90 kW"}
CURVE = {"curve_flow": ["0.1 m3/s FAD", "0.25 m3/s FAD"], "curve_power": ["40 kW", "90 kW"]}
HEAT = {"element_temperature": "90 degC", "drive_efficiency": "90 %"}
DENSITY, CP = 1e5 / (287.05 * 293.15), 3.5 * 287.05


def said(performance):
    return {remark.code for remark in performance.remarks}


def work(ratio):
    return ratio ** (2 / 7) - 1


def test_power_stops_falling_at_two_fifths_of_the_rated_rise(machine, intake):
    lowest = 90e3 * work(1 + 0.4 * 7) / work(8)
    for bar in (2, 3.8):
        assert machine(**SHEET).full_load(intake(), bar * 1e5).power == pytest.approx(lowest)


def test_a_booster_with_nothing_to_do_still_works_against_a_fifth_of_its_rise(machine, intake):
    booster = machine(**SHEET | {"inlet_pressure": "8 bar(a)", "pressure": "40 bar(a)"})
    full = booster.full_load(intake(30e5), 31e5)
    assert full.power == pytest.approx(90e3 * 30 / 8 * work(1 + 4 / 5) / work(5))


def test_a_sheet_is_not_carried_past_half_of_its_flow(machine, intake):
    half = 8e5 + 0.5 / 0.00075 * 6894.757  # at 0.075 % for each psi
    full = machine(**SHEET).full_load(intake(), half - 1e4)
    assert full.mass_flow == pytest.approx(0.125 * DENSITY, rel=0.005)
    with pytest.raises(OutOfRange):
        machine(**SHEET).full_load(intake(), half + 1e4)


@pytest.mark.parametrize(
    ("rated", "bar", "told"), [(10.5, 7.1, True), (10.5, 7.3, False), (9.5, 5, False)]
)
def test_a_high_pressure_sheet_is_doubted_below_65_percent_of_its_rise(
    machine, intake, rated, bar, told
):
    full = machine(**SHEET | {"pressure": f"{rated} bar(a)"}).full_load(intake(), bar * 1e5)
    assert ("far-below-rating" in said(full)) == told


@pytest.mark.parametrize(("share", "told"), [(0.6, False), (0.605, True)])
def test_a_machine_may_run_for_its_whole_duty_cycle(machine, intake, share, told):
    running = machine(**SHEET, duty_cycle="60 %").at_flow(intake(), 8e5, share * 0.25 * DENSITY)
    assert ("duty-cycle" in said(running)) == told


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (CURVE | {"curve_flow": ["0.1 m3/s FAD", "0.26 m3/s FAD"]}, "goes above flow"),
        (HEAT | {"stages": 2}, "one oil-injected stage"),
        (HEAT | {"element_temperature": "260 degC"}, "without oil"),  # isentropic: 258 degC
        (HEAT | {"element_temperature": "20 degC"}, "without oil"),
    ],
)
def test_impossible_sheets_are_refused(machine, keys, words):
    with pytest.raises(ValidationError, match=words):
        machine(**SHEET | keys)


def test_a_blower_is_a_valid_sheet(machine, intake):
    blower = machine(**SHEET | {"pressure": "1.1 bar(a)", "power": "4 kW"})
    assert blower.full_load(intake(), 1.1e5).power == pytest.approx(4e3)


@pytest.mark.parametrize(
    ("powers", "doubts"), [((40, 91), 0), ((40, 93), 1), ((30, 90), 0), ((28, 90), 1)]
)
def test_a_curve_must_agree_with_the_rating(machine, powers, doubts):
    """Within 2 % at full flow. At 40 % of the flow, four fifths of 36 kW is the least."""
    keys = CURVE | {"curve_power": [f"{power} kW" for power in powers]}
    assert len(machine(**SHEET | keys).doubts()) == doubts


def test_the_last_point_of_a_curve_is_the_rating(machine, intake):
    sheet = machine(**SHEET | CURVE | {"curve_power": ["40 kW", "89 kW"]})
    assert np.array(sheet.turndown(intake(), 8e5)) == pytest.approx(
        np.array([(0.4, 40 / 90), (1, 1)])
    )


def test_a_water_cooled_oil_free_machine_leaves_only_its_drive_loss_in_the_room(machine, intake):
    keys = {"oil_free": True, "drive_efficiency": "90 %", "water_rise": "10 K"}
    heat = machine(**SHEET | keys).full_load(intake(), 8e5).heat
    assert (heat.room, heat.oil) == pytest.approx((9e3, 0))
    assert heat.water == pytest.approx(81e3 - 0.25 * DENSITY * CP * 8)


def test_a_piston_with_one_point_loses_5_percent_for_each_bar(machine, intake):
    full = machine(**SHEET, kind="piston", max_pressure="11 bar(a)").full_load(intake(), 10e5)
    assert full.mass_flow == pytest.approx(0.25 * DENSITY * math.exp(-0.1))


@pytest.mark.parametrize(
    ("control", "flow", "power"),
    [
        (VariableSpeed, 0.25, 0.08 + 0.92 * 0.25),
        (ModulationUnload, 0.5, 0.65 + 0.35 * 0.5),
        (BlowOff, 0.8, 0.1 + 0.9 * 0.8),
        (CentrifugalUnload, 0.8, 0.1 + 0.9 * 0.8),
    ],
)
def test_the_typical_lowest_point_of_each_control(control, flow, power):
    assert control().part_load(PartLoad(idle=0.2)).curve[0] == pytest.approx((flow, power))


def test_a_typical_curve_holds_down_to_a_stated_minimum():
    curve = VariableSpeed(minimum="10 %").part_load(PartLoad(idle=0.05)).curve
    flows = np.linspace(0.1, 1, 5)
    assert np.array(curve) == pytest.approx(np.array([flows, 0.08 + 0.92 * flows]).T)


def test_turning_down_further_never_makes_the_air_cheaper():
    steep = PartLoad(idle=0.1, curve=((0.5, 0.4), (1.0, 1.0)))
    assert VariableSpeed(minimum="25 %").part_load(steep).curve[0] == pytest.approx((0.25, 0.2))


def test_a_stated_lowest_power_replaces_a_flat_curve():
    flat = PartLoad(idle=0.1, curve=((0.5, 1.0), (1.0, 1.0)))
    behaviour = VariableSpeed(minimum="50 %", minimum_power="60 %").part_load(flat)
    assert behaviour.power(0.75) == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("keys", "own", "flows"),
    [
        ({}, (), [0.5, 1]),
        ({}, ((0.3, 0.5),), [0.3, 1]),
        ({"steps": 4}, ((0.3, 0.5),), [0.25, 0.5, 0.75, 1]),
    ],
)
def test_steps_are_the_stated_ones_or_the_machines_own_or_two(keys, own, flows):
    behaviour = MultiStep(**keys).part_load(PartLoad(idle=0.2, curve=(*own, (1.0, 1.0))))
    assert [flow for flow, _ in behaviour.curve] == flows


@pytest.mark.parametrize(("head", "told"), [(1.05, False), (1.07, True), (0.93, True)])
def test_a_centrifugal_sheet_holds_within_6_percent_of_its_head(machine, intake, head, told):
    full = machine(**SHEET, control="blow-off").full_load(intake(temperature=head * 293.15), 8e5)
    assert ("centrifugal-off-rating" in said(full)) == told
