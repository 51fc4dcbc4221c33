"""Each rule about plants has one meaning, whichever study applies it."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import ringmain
from ringmain.network import Zones, duty_compressors, unload_pressure
from ringmain.testing import checks
from ringmain_simulate.engine import BLOWDOWN_TIME_CONSTANTS, blowdown_energy
from ringmain_treatment import dryers

BAR, OUTSIDE = 1e5, 101325.0
NO_UNLOAD = """
format = 1
compressor = [{ name = "C", model = "generic/Screw 37-10", node = "room", load = "7 bar(g)" }]
receiver = [{ name = "R", node = "room", volume = "3 m3", max_pressure = "7.2 bar(g)" }]
consumer = [{ name = "W", node = "room", flow = "2 m3/min FAD", min_pressure = "6 bar(g)" }]
simulation = { duration = "1 h" }
"""
REGULATED = """
format = 1
supply = [{ name = "S", node = "a", pressure = "4 bar(g)" }]
regulator = [{ name = "Reg", from = "a", to = "b", pressure = "8 bar(g)" }]
receiver = [{ name = "R", node = "b", volume = "1 m3" }]
consumer = [{ name = "W", node = "b", flow = "1 m3/min FAD" }]
leak = [
  { name = "behind", node = "b", bag = { volume = "100 l", time = "10 s" } },
  { name = "before", node = "a", bag = { volume = "100 l", time = "10 s" } },
]
"""


def gauge(pressure):
    return (pressure - OUTSIDE) / BAR


@pytest.mark.parametrize("study", ["check", "simulate"])
@pytest.mark.parametrize(("rated", "ok"), [("7.2", False), ("7.6", True)])
def test_a_missing_unload_gives_one_verdict(study, rated, ok):
    result = getattr(ringmain, study)(ringmain.loads(NO_UNLOAD.replace("7.2", rated)))
    found = {(finding.code, finding.subject) for finding in result.findings}
    assert result.ok is ok
    assert ({("above-rated-pressure", "R"), ("assumed-unload", "C")} <= found) is not ok


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, 7.5),
        ({"unload": "7.1 bar(g)"}, 7.1),
        ({"model": "auto"}, 7.5),
        ({"load": "9.7 bar(g)"}, 10.0),
    ],
)
def test_the_assumed_unload(keys, expected):
    plant = ringmain.loads(NO_UNLOAD).changed(set={"compressor": {"C": keys}})
    assert gauge(unload_pressure(plant, plant.compressors[0])) == pytest.approx(expected)


def test_size_chooses_a_receiver_for_the_assumed_unload():
    brief = NO_UNLOAD.replace('volume = "3 m3", max_pressure = "7.2 bar(g)"', 'model = "auto"')
    stated = brief.replace('load = "7 bar(g)"', 'load = "7 bar(g)", unload = "7.5 bar(g)"')
    assumed, given = (ringmain.size(ringmain.loads(text)) for text in (brief, stated))
    assert assumed.ok
    assert assumed.plant.receivers == given.plant.receivers


def test_equal_bag_tests_before_and_behind_an_open_regulator_are_equal():
    leaks = ringmain.check(ringmain.loads(REGULATED)).to_dict()["leaks"]
    bag = OUTSIDE / (287.05 * 293.15) * 0.1 / 10
    assert [leak["mass_flow_kg_s"] for leak in leaks] == pytest.approx([bag, bag], rel=1e-3)


def test_a_leak_behind_a_regulator_on_stored_gas_was_found_at_its_setting():
    plant = ringmain.loads(REGULATED).changed(
        set={"receiver": {"R": {"node": "a"}}, "simulation": {"start_pressure": "30 bar(g)"}},
        remove={"supply": ["S"]},
    )
    assert gauge(plant.leaks[0].pressure) == pytest.approx(8)


def test_a_boosters_bypass_joins_no_zones_and_a_regulator_passes_what_it_gets():
    machine = {"model": "generic/Screw 37-10"}
    plant = ringmain.loads(REGULATED).changed(
        add={
            "compressor": [
                {"name": "B", "from": "b", "node": "c", "load": "9 bar(g)", **machine},
                {"name": "Spare", "node": "c", "load": "9.5 bar(g)", "standby": True, **machine},
            ],
            "valve": [
                {"name": "Bypass", "from": "b", "to": "c", "check": True},
                {"name": "Check", "from": "c", "to": "d", "check": True},
            ],
            "regulator": [{"name": "Low", "from": "d", "to": "e", "pressure": "6 bar(g)"}],
        }
    )
    zones = Zones(plant, "abcde")
    assert "".join(zones.zone[node] for node in "abcde") == "abcce"
    assert "".join(zones.system[node] for node in "abcde") == "aaccc"
    assert [gauge(zones.pressures()[node]) for node in "abcde"] == pytest.approx([4, 4, 9, 9, 6])
    assert [machine.name for machine in duty_compressors(plant)] == ["B"]
    assert len(duty_compressors(plant, called=["Spare"])) == 2


def test_the_energy_of_a_blowdown_is_the_integral_of_its_power():
    decay, times = 40 / BLOWDOWN_TIME_CONSTANTS, np.array([0.0, 5, 40, 300])
    expected = [quad(lambda t: 25e3 * math.exp(-t / decay), 0, time)[0] for time in times]
    assert math.exp(-40 / decay) == pytest.approx(0.02)
    assert blowdown_energy(25e3, decay, times) == pytest.approx(expected)
    assert not blowdown_energy(25e3, 0.0, times).any()


def test_the_kernel_has_the_constants_of_the_steady_laws():
    """The kernel repeats them because its cache notices changes to its own files only."""
    from ringmain.equipment import _line
    from ringmain.network import _devices, _squares
    from ringmain_simulate._engine._kernel import _links

    steady = _devices.LOSSLESS, _squares.LOWEST, _line._LAMINAR
    assert steady == (_links._LOSSLESS, _links._LOWEST, _links._LAMINAR)


def test_the_keys_of_a_dryer():
    place = {"from": "room", "to": "dry", "flow": "5 m3/min FAD", "pressure": "7 bar(g)"}
    cold = {"name": "Cold", "kind": "refrigerant", "dew_point": "3 degC", "power": "1 kW", **place}
    cold["pressure_drop"] = "0.2 bar"
    (unit,) = (e.chosen for e in ringmain.loads(NO_UNLOAD).changed(add={"dryer": [cold]}).dryers)
    assert dryers.rated_dew_point(unit) == pytest.approx(276.15)
    assert dryers.has_max_dew_point_key(unit)
    assert dryers.max_dew_point(unit) is None
    assert dryers.purge_on_demand(unit) is None


def test_the_released_plugin_name_energy_can_still_be_checked():
    assert {check.subject for check in checks("energy")} >= {"simulate", "select", "audit"}
