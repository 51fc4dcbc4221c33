"""A fan's regulation over a year, and vendors' ways to give a flow or a system."""

import pytest
from pytest import approx

import ringmain
from ringmain import Plant

FAN = {
    "kind": "rateau", "speed": "1180 rpm", "density": "0.075 lb/ft3",
    "flow": {"unit": "cfm", "values": [0, 4000, 8000, 12000, 16000, 20000]},
    "pressure": {"unit": "inH2O", "values": [6, 5.76, 5.04, 3.84, 2.16, 0]},
    "power": {"unit": "hp", "values": [4, 6.5, 8.8, 10.3, 10.8, 10]},
}  # fmt: skip
HP, CFM = 745.69987, 0.3048**3 / 60


def study(duty, fan=FAN, **tables):
    return ringmain.fan(Plant.from_dict({"format": 1, "fan": fan, "duty": duty, **tables}))


def test_speed_follows_the_cube_and_a_damper_the_fan_s_curve():
    points = [{"flow": "12000 cfm", "hours": 1000}, {"flow": "8000 cfm", "hours": 3000}]
    duty = {"system": {"flow": "12000 cfm", "pressure": "3.84 inH2O"}, "point": points}
    rows = study(duty, tariff={"price_per_kwh": 0.1}).to_dict()["regulations"]
    speed, vanes, damper = (row["yearly_energy_j"] / 3600 / HP for row in rows)
    assert [row["name"] for row in rows] == ["speed", "inlet-vanes", "damper"]
    assert speed == approx(10.3 * (1000 + 3000 * (2 / 3) ** 3), rel=1e-4)
    assert damper == approx(1000 * 10.3 + 3000 * 8.8)
    assert speed < vanes < damper
    assert rows[0]["yearly_cost"] == approx(speed * HP / 1e4)


def test_a_flow_that_the_fan_cannot_give_fails():
    system = {"flow": "12000 cfm", "pressure": "3.84 inH2O"}
    result = study({"system": system, "point": [{"flow": "15000 cfm", "hours": 10}]})
    assert [year.yearly_energy_j for year in result.regulations] == [None] * 3
    assert not result.ok


def test_a_constant_pressure():
    point = study({"system": {"static": "4 inH2O"}}).operating_point
    assert point.flow_m3_s / CFM == approx(11547, rel=5e-3)


@pytest.mark.parametrize("unit", ["scfm", "icfm"])
def test_a_curve_in_standard_or_inlet_cubic_feet(unit):
    fan = FAN | {"flow": FAN["flow"] | {"unit": unit}}
    assert study({}, fan).curve[1].flow_m3_s == approx(4000 * CFM)


def test_thin_air_needs_more_volume_for_a_standard_flow():
    duty = {"flow": "4000 scfm", "pressure": "2 inH2O", "density": "0.06 lb/ft3"}
    assert study(duty).duty.flow_m3_s == approx(5000 * CFM)
