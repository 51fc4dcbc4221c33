"""Pressures at every node, against reference plants, closed forms and outside results."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import ringmain
from ringmain.network import Network
from ringmain_simulate.demand import Demand

PLANTS = Path(__file__).parent / "time"
EXPECTED = json.loads((PLANTS / "expected.json").read_text())
VALIDATION = runpy.run_path(str(Path(__file__).parents[2] / "validation" / "in_time.py"))
RHO = 1e5 / (287.05 * 293.15)
HELD = '{ kind = "variable-speed", minimum = 0.1, minimum_power = 0.2 }'
PIPE = '[[pipe]]\nname = "P"\nfrom = "n"\nto = "m"\nlength = "300 m"\ndiameter = "50 mm"\n'
PIPE += 'roughness = "0.05 mm"\n'


def gauge(pressure):
    return pressure / 1e5 - 1.01325


def codes(result):
    return {finding.code: finding.severity for finding in result.findings}


@pytest.mark.parametrize("name", EXPECTED)
def test_the_reference_plants(name):
    expected, result = EXPECTED[name], ringmain.simulate(ringmain.load(PLANTS / f"{name}.toml"))
    power, pressure, cycles = (0.03, 0.3, 0.1) if name == "booster" else (0.015, 0.1, 0.05)
    assert result.mean_power_w / 1e3 == approx(expected["mean_power_kw"], rel=power)
    lowest = {row.name: gauge(row.min_pressure_pa) for row in result.consumers}
    assert lowest == approx(lowest | expected["lowest_bar_g"], abs=pressure)
    counted = {row.name: row.load_cycles for row in result.compressors}
    assert counted == approx(expected["load_cycles"], rel=cycles)
    assert result.supplied_kg == approx(result.consumed_kg + result.stored_kg, rel=1e-9)
    assert result.ok == (name not in ("yard-receiver", "protected-machine"))


def test_a_pulse_from_a_tank_at_the_valve():
    assert 6.3 < VALIDATION["pulse"]() <= 6.4


@pytest.mark.parametrize("index", [1, 1.2, 1.4])
def test_a_vessel_falls_faster_with_no_heat_from_its_wall(index):
    """Through a choked hole the pressure falls exponentially: by 1.74 bar with an index of 1."""
    assert VALIDATION["blowdown"](index) == approx(7.9 * (1 - (1 - 1.74 / 7.9) ** index), abs=0.01)


@pytest.mark.parametrize("index", [1.2, 1.4])
def test_a_vessel_falls_a_little_more_than_if_the_gas_left_it_cold(index):
    """With T / T0 = (p / p0) ** (1 - 1 / n) in the vessel and the hole: 2.01 and 2.27 bar."""
    spans = -np.log(1 - 1.74 / 7.9)
    cold = 7.9 * (1 - (1 + (index - 1) / 2 * spans) ** (-2 * index / (index - 1)))
    assert cold < VALIDATION["blowdown"](index) < 1.02 * cold


def test_a_pipeline_s_line_pack(reference_data):
    theirs, ours = VALIDATION["pipeline"](reference_data)
    assert np.abs(ours - theirs).max() < 0.03 * np.ptp(theirs)


def test_filling_from_a_start_pressure(plant):
    flow = 0.1 * RHO
    made = plant(
        site={"pressure": "1 bar"},
        compressor=[
            {"name": "C", "kind": "toy", "node": "n", "flow": f"{flow} kg/s"}
            | {"load": "8 bar", "unload": "9 bar"}
        ],
        receiver=[{"name": "R", "node": "n", "volume": "5 m3"}],
        consumer=[{"name": "Works", "node": "n", "flow": "0 kg/s", "min_pressure": "7 bar"}],
        simulation={"start_pressure": "2 bar", "duration": "20 min"},
    )
    result = ringmain.simulate(made)
    (works,) = result.consumers
    assert result.time_to_pressure_s == approx(5 * (8 - 2) / 0.1, rel=1e-4)
    assert works.time_below_s == approx(5 * (7 - 2) / 0.1, rel=1e-4)
    assert (works.cause, works.lowest_at_s, works.min_pressure_pa) == ("start", 0, 2e5)
    assert "comes up to pressure in 5 min" in result.verdict()
    short = ringmain.simulate(made, duration="2 min")
    assert short.time_to_pressure_s is None
    assert codes(short) == {"low-pressure": "error", "not-up-to-pressure": "warning"}


def test_two_rooms_behind_check_valves_hold_what_check_says():
    result = ringmain.simulate(
        ringmain.load(PLANTS / "two-rooms-check-valves.toml"), duration="8 h"
    )
    assert result.ok and gauge(result.consumers[0].min_pressure_pa) > 6.8 - 1e-6


def test_unregulated_use_follows_its_own_node():
    result = ringmain.simulate(ringmain.load(PLANTS / "unregulated-behind-regulator.toml"))
    scfm = 0.3048**3 / 60 * 14.5 * 6894.757 / (287.05 * 293.15)
    drawn = 350 - 175 * (1 - 99.7 / 119.7)
    assert result.consumers[0].consumed_kg / result.duration_s == approx(drawn * scfm, rel=1e-3)
    assert result.mean_power_w == approx(77.9e3, rel=0.01)


def test_a_regulator_a_hose_couplings_and_a_tool_obey_check_s_laws(examples):
    plant = ringmain.load(examples / "tool-drop.toml")
    state, result = Network(plant).solve(), ringmain.simulate(plant, duration="10 min")
    lowest = {node.name: node.min_pressure_pa for node in result.nodes}
    assert lowest == approx({name: state.pressure(name) for name in lowest}, abs=300)
    assert result.consumed_kg == approx(600 * state.consumer_flows[0], rel=1e-3)
    assert (result.energy_j, result.compressors) == (0, ())


def test_a_supply_and_an_injection_feed_the_plant(simulated, screw):
    supply = '[[supply]]\nname = "S"\nnode = "m"\npressure = "8.2 bar(a)"\n'
    injection = '[[consumer]]\nname = "In"\nnode = "n"\nflow = "-0.03 m3/s FAD"\n'
    result = simulated(screw(load=7), supply, injection, PIPE, duration=1000, flow=0.05)
    assert result.energy_j == 0 and result.consumed_kg == approx(50 * RHO)
    assert result.supplied_kg == approx(result.consumed_kg + result.stored_kg)
    helped = simulated(screw(control=HELD), injection, duration=1000)
    assert helped.compressors[0].supplied_kg == approx(70 * RHO, rel=1e-4)
    assert codes(helped) == {"supply-not-priced": "info"}


def test_an_injection_that_nothing_takes_fails(simulated, screw):
    assert codes(simulated(screw(), flow=-0.1))["pressure-runs-away"] == "error"


def test_separate_networks_run_side_by_side(simulated, screw):
    other = (
        screw("Far", node='"m"', load=6, unload=7)
        + '[[receiver]]\nname = "R2"\nnode = "m"\nvolume = "2 m3"\n'
        + '[[consumer]]\nname = "Lab"\nnode = "m"\nflow = "0.05 m3/s FAD"\n'
    )
    alone, both = simulated(screw()), simulated(screw(), other)
    assert both.compressors[0].energy_j == approx(alone.energy_j, rel=1e-3)
    assert [(n.min_pressure_pa, n.max_pressure_pa) for n in both.nodes] == [
        (8e5, 8.5e5),
        (6e5, 7e5),
    ]
    assert both.min_pressure_pa == 8e5


def test_a_consumer_that_nothing_feeds_gets_nothing(simulated, screw):
    valve = '[[valve]]\nname = "V"\nfrom = "n"\nto = "m"\nopen = false\n'
    result = simulated(screw(), valve, node="m", need=None, duration=100)
    assert result.unmet_kg == approx(10 * RHO) and result.consumed_kg == approx(0, abs=1e-9)
    assert codes(result)["demand-not-met"] == "error"
    assert "V is closed" in result.findings[0].message


def test_an_empty_node_gives_what_arrives(simulated, screw):
    valve = '[[valve]]\nname = "V"\nfrom = "n"\nto = "m"\nconductance = "5 l/(s bar)"\n'
    valve += "critical_ratio = 0.3"
    result = simulated(screw(control=HELD), valve, node="m", duration=1000)
    (works,) = result.consumers
    assert works.consumed_kg == approx(5e-3 * 8 * 1.185 * 1000, rel=0.01)  # ISO 6358, choked
    assert works.consumed_kg + works.unmet_kg == approx(100 * RHO)
    assert (works.min_pressure_pa, works.cause, works.cause_element) == (1e5, "loss", "V")


def test_a_sequencer_senses_the_node_that_is_named(simulated, screw):
    far = '[[receiver]]\nname = "Far"\nnode = "m"\nvolume = "9 m3"\n'
    band = '[simulation.sequencer]\nload = "7.2 bar(a)"\nunload = "7.6 bar(a)"\nnode = "m"'
    result = simulated(screw(), PIPE, far, band, node="m", volume=0.2)
    room, sensed = result.nodes
    assert (sensed.min_pressure_pa, sensed.max_pressure_pa) == approx((7.2e5, 7.6e5), abs=1500)
    assert room.max_pressure_pa > 8e5
    with pytest.raises(ringmain.InputError, match='sequencer, node: unknown node "mm"'):
        simulated(screw(), PIPE, band.replace('"m"', '"mm"'))


def test_a_loss_as_large_as_the_band_warns_and_does_not_chatter(simulated, screw):
    far = '[[receiver]]\nname = "Far"\nnode = "m"\nvolume = "9 m3"\n'
    valve = '[[valve]]\nname = "V"\nfrom = "n"\nto = "m"\nkv = 10\n'
    result = simulated(
        screw(unload=8.3), valve, far, node="m", volume=None, flow=0.05, duration=600
    )
    assert codes(result)["short-cycling"] == "warning"
    assert result.compressors[0].load_cycles <= 601


def test_many_variable_speed_machines_hold_one_pressure(simulated, screw):
    machines = [screw(f"C{number}", control=HELD) for number in range(8)]
    demand = Demand(900 * np.arange(6), RHO * np.array([1.5, 1.39, 0.81, 1.21, 0.79, 1.5]))
    result = simulated(*machines, profile=demand, volume=80)
    assert result.ok and result.min_pressure_pa == 8e5 and not result.findings


def test_a_dryer_draws_power_in_another_gas(simulated, screw):
    gas = '[gas]\nmodel = "custom"\nmolar_mass = "28 g/mol"\nviscosity = "1.8e-5 Pa s"\n'
    dryer = '[[dryer]]\nname = "D"\nkind = "refrigerant"\nfrom = "n"\nto = "m"\npower = "2 kW"\n'
    dryer += 'flow = "0.2 m3/s FAD"\npressure = "8 bara"\npressure_drop = "0.2 bar"\n'
    result = simulated(screw(), dryer, 'dew_point = "3 degC"', gas, node="m", duration=1000)
    assert result.treatment_energy_j == approx(2e3 * 1000)


@pytest.mark.parametrize("duration", [1e-7, 1e-3, 0.5])
@pytest.mark.parametrize("cycle", [None, '{ on = "1 s", every = "1 s" }'])
def test_the_briefest_runs(simulated, screw, duration, cycle):
    result = simulated(screw(), PIPE, node="m", cycle=cycle, duration=duration)
    assert result.consumed_kg == approx(0.1 * RHO * duration, rel=1e-3)


def test_a_mine_starts_with_the_weight_of_its_air(simulated, screw):
    shaft = PIPE.replace("300 m", "1500 m") + '[[node]]\nname = "m"\nelevation = "-1500 m"'
    result = simulated(screw(control=HELD), shaft, node="m", flow=1e-4, need=9, duration=600)
    below = 8e5 * np.exp(9.80665 * 1500 / (287.05 * 293.15))
    assert result.ok and result.consumers[0].min_pressure_pa == approx(below, rel=1e-4)


def test_a_compressor_that_feeds_a_supply_draws_a_warning(simulated, screw):
    supply = '[[supply]]\nname = "S"\nnode = "n"\npressure = "7.5 bar(a)"'
    assert codes(simulated(screw(), supply, duration=600)) == {"supply-takes-gas": "warning"}


def test_a_purge_that_follows_the_pressure_is_what_check_finds(plant_text, screw):
    dryer = '[[dryer]]\nname = "D"\nkind = "membrane"\nfrom = "n"\nto = "m"\npurge = "15 %"\n'
    dryer += 'flow = "0.1 m3/s FAD"\npressure = "9 bara"\npressure_drop = "0.3 bar"\n'
    text = plant_text(screw(control=HELD), dryer + 'depression = "30 K"', node="m", flow=0.05)
    state = Network(plant := ringmain.loads(text)).solve()
    result = ringmain.simulate(plant, duration=1000)
    assert result.purged_kg == approx(1000 * state.purge_flows[0], rel=1e-3)
    assert result.purged_kg != approx(15 * RHO, rel=0.05)
    assert result.consumers[0].min_pressure_pa == approx(state.pressure("m"), abs=50)


def test_a_mesh_settles_to_the_steady_state(plant_text, screw):
    """It is large enough for families of nodes, and for one matrix to serve both stages."""
    side = 12
    names = ["n", *(f"g{node}" for node in range(1, side * side - 1)), "m"]
    joints = [(node - 1, node) for node in range(len(names)) if node % side]
    joints += [(node - side, node) for node in range(side, len(names))]
    mesh = "".join(
        f'[[pipe]]\nname = "{a}-{b}"\nfrom = "{names[a]}"\nto = "{names[b]}"\n'
        f'length = "{5 + a * b % 23} m"\ndiameter = "32 mm"\nroughness = "0.05 mm"\n'
        for a, b in joints
    )
    plant = ringmain.loads(plant_text(screw(control=HELD), mesh, node="m"))
    result = ringmain.simulate(plant, duration="1 h")
    assert result.supplied_kg == approx(result.consumed_kg + result.stored_kg, rel=1e-10)
    steady = {row.name: row.pressure_pa for row in ringmain.check(plant).nodes}
    assert {row.name: row.min_pressure_pa for row in result.nodes} == approx(steady, abs=100)
