"""The one test agrees with `check` and `simulate`, and costs no more than it must."""

import math
import random
import subprocess
import sys

import pytest

import ringmain
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import run_plant
from ringmain_verify import short_duration, varies, verify

BURST = {"on": "60 s", "every": "120 s"}


def press_shop(pipe="DN40", cycle=BURST, flow=6, **more):
    press = {"name": "Press", "node": "shop", "flow": f"{flow} m3/min FAD"}
    press |= {"min_pressure": "6 bar(g)"} | ({"cycle": cycle} if cycle else {})
    machine = {"name": "C", "model": "generic/Screw 55-10", "node": "room"}
    line = {"name": "Line", "from": "room", "to": "shop", "length": "100 m"}
    tables = {
        "format": 1,
        "compressor": [machine | {"load": "6.8 bar(g)", "unload": "7.5 bar(g)"}],
        "receiver": [{"name": "R", "node": "room", "volume": "5 m3"}],
        "pipe": [line | {"model": f"steel-en10255/{pipe}"}],
        "consumer": [press],
        "simulation": {"duration": "8 h"},
    }
    return ringmain.Plant.from_dict(tables | more)


def codes(result):
    return [(fault.code, fault.subject) for fault in result.faults]


def gauge(plant, pressure):
    return (pressure - plant.site.pressure) / 1e5


def test_a_pipe_that_carries_the_mean_flow_fails_in_the_burst():
    plant = press_shop("DN25")
    result = verify(plant)
    assert result.check.ok
    assert codes(result) == [("low-pressure", "Press")]
    (press,) = result.consumers
    assert gauge(plant, press.pressure) == pytest.approx(4.64, abs=0.05)
    assert (press.cause, press.cause_element) == ("loss", "Line")
    assert result.margin == press.margin == pytest.approx(-1.36e5, abs=5e3)


def test_a_pipe_that_carries_the_burst_passes():
    result = verify(plant := press_shop("DN40"))
    assert result.ok
    assert result.run.duration == 8 * 3600
    assert gauge(plant, result.consumers[0].pressure) == pytest.approx(6.60, abs=0.05)


def test_a_fault_of_both_stages_is_given_once():
    assert codes(verify(press_shop("DN20"))).count(("low-pressure", "Press")) == 1


def test_quick_stops_at_the_first_stage_that_fails():
    assert verify(press_shop("DN20"), quick=True).run is None
    early = verify(press_shop("DN25"), quick=True)
    assert not early.ok
    assert early.run.duration == short_duration(press_shop()) == 1800
    assert verify(press_shop("DN40"), quick=True).run.duration == 8 * 3600


def test_a_short_run_reaches_a_late_burst_and_leaves_day_types_whole():
    assert short_duration(press_shop(cycle=BURST | {"offset": "1 h"})) == 3600 + 5 * 120
    week = [{"days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "shares": [0, 1]}]
    by_day = press_shop(cycle=None, simulation={"day": week})
    assert varies(by_day)
    assert short_duration(by_day) is None


def test_a_caller_gives_its_own_demand_or_run():
    plant = press_shop(cycle=None)
    heavy = Demand([0, 600], [0.05, 0.4], duration=3600)
    assert verify(plant).ok
    assert verify(plant).run is None
    assert ("low-pressure", "Press") in codes(verify(plant, demand=heavy))
    run = run_plant(plant, heavy)
    judged = verify(plant, run=run, steady=False)
    assert (judged.ok, judged.run, judged.check) == (False, run, None)


def test_no_steady_state_has_no_margin():
    result = verify(press_shop(cycle=None, flow=12))
    assert codes(result) == [("over-capacity", "C")]
    assert (result.margin, result.consumers[0].pressure) == (-math.inf, None)


def test_a_pipe_that_freezes_is_a_fault_although_check_passes():
    plant = press_shop(cycle=None).changed(set={"pipe": {"Line": {"ambient": "-10 degC"}}})
    assert ringmain.check(plant, cures=False).ok
    assert codes(verify(plant)) == [("freezing", "Line")]


def test_bursts_with_no_storage_cannot_pass():
    direct = {"consumer": {"Press": {"node": "room"}}}
    bare = {"set": direct, "remove": {"pipe": ["Line"], "receiver": ["R"]}}
    result = verify(press_shop().changed(**bare))
    assert codes(result) == [("not-simulated", "simulation")]
    assert "add a [[receiver]]" in result.faults[0].message
    assert verify(press_shop(cycle=None).changed(**bare)).ok


@pytest.mark.parametrize(("pipe", "ok"), [("DN25", False), ("DN40", True)])
def test_bursts_on_a_fixed_supply_are_followed(pipe, ok):
    supply = [{"name": "Main", "node": "room", "pressure": "6.8 bar(g)"}]
    assert verify(press_shop(pipe, compressor=[], supply=supply)).ok == ok


def test_a_steady_demand_is_simulated_if_the_controls_can_fail_it():
    low = {"duration": "1 h", "sequencer": {"load": "5.8 bar(g)", "unload": "6.3 bar(g)"}}
    assert not verify(press_shop(cycle=None, simulation=low)).ok
    resting = {"control": {"kind": "start-stop", "min_stop_time": "5 min"}}
    waits = verify(press_shop(cycle=None).changed(set={"compressor": {"C": resting}}))
    assert waits.check.ok
    assert ("low-pressure", "Press") in codes(waits)


def test_a_plant_with_no_bursts_never_loads_numba(examples):
    code = (
        "import sys, ringmain, ringmain_verify\n"
        f"plant = ringmain.load({str(examples / 'ring-main.toml')!r})\n"
        "assert ringmain_verify.verify(plant).consumers and 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def _random_plant(seed):
    rng = random.Random(seed)
    cycle = {"on": f"{rng.randint(5, 90)} s", "every": f"{rng.randint(100, 400)} s"}
    plant = press_shop(
        rng.choice(["DN32", "DN40", "DN50"]),
        cycle=cycle if seed % 2 else None,
        flow=round(rng.uniform(2, 14 if seed % 2 else 9), 1),
        simulation={"duration": "3 h"},
    )
    control = rng.choice(["load-unload", "start-stop", "modulation", "modulation-unload"])
    changes = {
        "compressor": {"C": {"control": control, "unload": rng.choice([None, "7.5 bar(g)"])}},
        "receiver": {"R": {"volume": f"{rng.uniform(0.3, 4):.1f} m3"}},
        "consumer": {"Press": {"min_pressure": f"{rng.uniform(5.8, 6.7):.2f} bar(g)"}},
    }
    return plant.changed(set=changes)


@pytest.mark.seeded
def test_it_passes_exactly_the_plants_that_pass_both_studies(seeds):
    verdicts = set()
    for seed in seeds(16, 200):
        plant = _random_plant(seed)
        both = ringmain.check(plant, cures=False).ok and ringmain.simulate(plant).ok
        assert verify(plant).ok == verify(plant, quick=True).ok == both, seed
        verdicts.add(both)
    assert verdicts == {True, False}
