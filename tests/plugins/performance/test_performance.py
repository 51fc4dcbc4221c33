"""A machine's readings, against the sources' recomputed figures."""

import pytest
from pytest import approx

import ringmain
from ringmain import InputError, Plant

KEYS = ("inlet_pressure", "inlet_temperature", "outlet_pressure", "outlet_temperature")


def study(flow, *stages, **more):
    rows = [dict(zip(KEYS, stage, strict=False)) for stage in stages]
    table = {"flow": flow, "stage": rows, **more}
    return ringmain.performance(Plant.from_dict({"format": 1, "performance": table}))


@pytest.mark.parametrize(
    ("flow", "bar", "kelvin", "exponent", "work", "volume", "shaft"),
    [
        (1248, 7.0, 363.15, 1.1136, 182.9e3, 220.9, 112.6e3),
        (1180, 7.1, 368.15, 1.1215, 185.5e3, 208.7, 108.2e3),
        (1374, 7.0, 360.15, 1.1083, 182.1e3, 241.1, 123.1e3),
    ],
)
def test_the_oil_injected_screws(flow, bar, kelvin, exponent, work, volume, shaft):
    result = study(f"{flow} m3/h FAD", ("1 atm", "298.15 K", f"{bar} bara", f"{kelvin} K"))
    (stage,) = result.to_dict()["stages"]
    found = stage["polytropic_exponent"], stage["polytropic_work_j_kg"], result.shaft_power_w
    assert found == approx((exponent, work, shaft), rel=5e-3)
    assert 3600 * stage["outlet_volume_m3_s"] == approx(volume, rel=5e-3)
    assert (result.ok, stage["isentropic_efficiency"]) == (True, None)


def test_the_oil_free_screw(examples):
    result = ringmain.performance(ringmain.load(examples / "performance-oil-free.toml"))
    volumes = [v for s in result.stages for v in (s.inlet_volume_m3_s, s.outlet_volume_m3_s)]
    assert volumes == approx([0.870, 0.425, 0.286, 0.146], rel=5e-3)
    assert [s.work_j_kg for s in result.stages] == approx([142.7e3, 138.7e3], rel=5e-3)
    assert [s.isentropic_efficiency for s in result.stages] == approx([0.815, 0.776], rel=5e-3)
    assert result.to_dict()["gas_power_w"] == approx(271.5e3, rel=5e-3)


def test_one_point_of_a_fan_gives_its_efficiency_and_is_set_beside_its_curve():
    fan = {
        "kind": "rateau", "speed": "1000 rpm", "density": "1.2041 kg/m3",
        "flow": ["0 m3/s", "2 m3/s", "4 m3/s"], "pressure": ["1200 Pa", "1000 Pa", "0 Pa"],
        "power": ["1 kW", "2.5 kW", "3 kW"],
    }  # fmt: skip
    stage = ("101325 Pa(a)", "20 degC", "102325 Pa(a)")
    result = study("4237.76 icfm", stage, power="2.5 kW", model=fan)
    assert result.efficiency == approx(0.80, rel=1e-4)
    assert [row.deviation for row in result.comparison] == approx([0, 0], abs=1e-3)


def test_readings_on_a_map_agree_with_it_and_a_worn_wheel_does_not():
    line = {
        "speed": "15000 rpm", "volume_flow": ["1.4 m3/s", "1.8 m3/s", "2.4 m3/s"],
        "ratio": [2.1, 2.0, 1.6], "efficiency": [0.77, 0.8, 0.72],
    }  # fmt: skip
    inlet = {"inlet_pressure": "1 bara", "inlet_temperature": "288.15 K"}
    drawn = {"gas": "air", "basis": "isentropic", "line": [line], **inlet}
    machine = {"kind": "turbo-map", "speed": "15000 rpm", "map": drawn}
    flow = f"{1.8e5 / 287.05 / 288.15} kg/s"
    sound = study(flow, ("1 bara", "288.15 K", "2 bara", "367.02 K"), model=machine)
    assert [row.deviation for row in sound.comparison] == approx([0] * 4, abs=2e-3)
    worn = study(flow, ("1 bara", "288.15 K", "1.8 bara", "367.02 K"), model=machine)
    assert "differs-from-model" in [finding.code for finding in worn.findings]


@pytest.mark.parametrize(
    ("stages", "more", "message"),
    [
        ([("3 bara", "300 K", "2 bara", "350 K")], {}, "must be above inlet_pressure"),
        ([("1 bara", "300 K", "2 bara", "290 K")], {}, "before the cooler"),
        ([("1 bara", "300 K", "1.1 bara", "400 K")], {}, "no denser"),
        ([("1 bara", "300 K", "2 bara"), ("3 bara", "300 K", "6 bara")], {}, "check their order"),
        ([("1 bara", "300 K", "2 bara", "380 K")], {"power": "50 kW"}, "that the gas takes"),
    ],
)
def test_readings_that_cannot_be_true_are_refused(stages, more, message):
    with pytest.raises(InputError, match=message):
        study("1 kg/s", *stages, **more)
