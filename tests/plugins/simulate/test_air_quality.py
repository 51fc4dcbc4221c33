"""The air that consumers get in time, and what `check` foresees of it."""

import re

import pytest

import ringmain
from ringmain_verify import verify

ZERO = 273.15
SITE = {"temperature": "25 degC", "humidity": "60 %"}
BAND = {"node": "room", "load": "7 bar(g)", "unload": "7.7 bar(g)"}
PAINT = {"name": "Paint", "node": "shop", "min_pressure": "6 bar(g)", "max_dew_point": "5 degC"}


def dried(machine, dryer, receivers, consumers):
    return ringmain.Plant.from_dict(
        {
            "format": 1,
            "site": SITE,
            "compressor": [{"name": "C", "model": f"generic/{machine}", **BAND}],
            "receiver": [{"name": n, "node": n, "volume": f"{v} m3"} for n, v in receivers.items()],
            "dryer": [
                {"name": "D", "from": "room", "to": "dry"}
                | {"model": f"treatment/Generic refrigerant {dryer}"}
            ],
            "pipe": [
                {"name": "Main", "from": "dry", "to": "shop", "length": "50 m"}
                | {"model": "steel-en10255/DN50"}
            ],
            "consumer": consumers,
            "simulation": {"duration": "4 h"},
        }
    )


def blasting(on="20 min", flow=7, **cycle):
    blast = {"name": "Blast", "node": "shop", "flow": f"{flow} m3/min FAD"}
    blast |= {"cycle": {"on": on, "every": "1 h", **cycle}} if on else {}
    return dried("Screw 75 VSD-10", 6, {"room": 3}, [PAINT | {"flow": "3 m3/min FAD"}, blast])


def before_receiver(volume):
    return dried("Screw 75-10", 8, {"room": 0.5, "dry": volume}, [PAINT | {"flow": "5 m3/min FAD"}])


def said(result, code):
    return {f.subject: f for f in result.findings if f.code == code}


def test_a_lasting_burst_overloads_the_dryer_and_fails_the_need():
    plant = blasting(offset="90 min")
    assert ringmain.check(plant, cures=False).ok
    result = ringmain.simulate(plant)
    assert not result.ok
    assert result.to_dict()["consumers"][0]["max_dew_point_k"] == pytest.approx(ZERO + 14, abs=0.3)
    assert "5 min from 1:30:0" in said(result, "dew-point")["Paint"].message
    assert re.search(r"carries 15(8\.\d|9)", said(result, "overloaded")["D"].message)
    assert "Paint" in result.verdict()
    assert [fault.code for fault in verify(plant).faults] == ["dew-point"]


@pytest.mark.parametrize(("on", "share"), [("30 s", 0.1), ("3 min", 0.6), ("5 min", 1.0)])
def test_a_short_burst_counts_with_its_share_of_five_minutes(on, share):
    steady = ringmain.check(blasting(None, 7 * share), cures=False)
    result = ringmain.simulate(blasting(on))
    expected = steady.consumers[0]
    assert result.consumers[0].max_dew_point_k == pytest.approx(expected.dew_point_k, abs=0.2)
    assert (result.consumers[0].quality, result.ok) == (expected.quality, steady.ok)


def test_a_pipe_that_freezes_only_in_the_burst_is_found():
    dry = {"model": "treatment/Generic heatless (-40) 8"}
    cold = {"dryer": {"D": dry}, "pipe": {"Main": {"ambient": "-15 degC"}}}
    plant = blasting().changed(set=cold | {"consumer": {"Paint": {"max_dew_point": None}}})
    assert verify(plant, in_time=False).ok
    assert said(ringmain.simulate(plant), "freezing")["Main"].severity == "warning"
    assert ("freezing", "Main") in [(f.code, f.subject) for f in verify(plant).faults]


def test_a_receiver_behind_a_check_valve_keeps_the_dryers_class():
    plant = before_receiver(0.5).changed(
        set={
            "dryer": {"D": {"model": "treatment/Generic refrigerant 15"}},
            "consumer": {"Paint": {"flow": "3 m3/min FAD"}},
        },
        add={
            "valve": [{"name": "V", "from": "dry", "to": "lab", "check": True}],
            "receiver": [{"name": "Lab", "node": "lab", "volume": "2 m3"}],
            "consumer": [{"name": "Lab", "node": "lab", "flow": "5 l/min FAD", "quality": "-.4.-"}],
        },
    )
    assert ringmain.simulate(plant).ok


def test_oil_from_a_machine_that_runs_only_in_the_peak_fails_the_need():
    clean = {"oil_free": True, "oil_carryover": "0 mg/m3"}
    peak = {"name": "Peak", "model": "generic/Screw 55-10", "node": "room"}
    plant = blasting(flow=14).changed(
        set={
            "compressor": {"C": clean},
            "dryer": {"D": {"model": "treatment/Generic refrigerant 30"}},
            "consumer": {"Paint": {"quality": "-.-.1", "min_pressure": "5 bar(g)"}},
        },
        add={"compressor": [peak | {"load": "6.7 bar(g)", "unload": "7.3 bar(g)"}]},
    )
    assert ringmain.check(plant, cures=False).ok
    assert set(said(ringmain.simulate(plant), "air-quality")) == {"Paint"}


def test_check_warns_of_a_dryer_that_is_overloaded_whenever_the_machine_is_loaded():
    result = ringmain.check(plant := before_receiver(8), cures=False)
    (machine,), (dryer,) = result.compressors, result.devices
    flow, stored = machine.mass_flow_kg_s, 8.11 / 8.61
    load = dryer.load * (flow + stored * (machine.capacity_kg_s - flow)) / flow
    assert load == pytest.approx(1.29, abs=0.02)
    message = said(result, "overloaded")["D"].message
    assert float(message.split()[2]) == pytest.approx(100 * load, abs=1)
    assert result.ok
    assert ringmain.simulate(plant).ok
    assert verify(plant).ok


def test_check_is_silent_with_the_storage_before_the_dryer():
    plant = before_receiver(8).changed(set={"receiver": {"dry": {"node": "room"}}})
    assert not said(ringmain.check(plant, cures=False), "overloaded")


@pytest.mark.parametrize("volume", [25, 50, 90, 200])
def test_the_steady_state_foresees_a_loaded_time_that_spoils_the_air(volume):
    result = verify(plant := before_receiver(volume))
    assert result.run is None
    assert result.ok == ringmain.simulate(plant).ok == (volume < 60)
