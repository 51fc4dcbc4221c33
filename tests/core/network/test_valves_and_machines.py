"""Valves, sloping pipes, end uses at a low pressure, and the order and range of compressors."""

import math

import fluids
import numpy as np
import pytest
from scipy.integrate import solve_ivp

from ringmain.errors import InputError
from ringmain.network import Network, draw_factor, loading_order, pressure_drop, rating_findings
from ringmain.network._machines import capacity, nearest_runnable

ATM, RT = 101325, 287.05 * 293.15
VISCOSITY = 1.458e-6 * 293.15**1.5 / (293.15 + 110.4)
SUPPLY = [{"name": "s", "node": "a", "pressure": "8 bar"}]
LINK = {"name": "x", "from": "a", "to": "b"}
ISO_6358 = {"conductance": "5 l/(s bar)", "critical_ratio": 0.3}
SHEET = {"kind": "data-sheet", "flow": "10 m3/min FAD", "pressure": "9 bar", "power": "60 kW"}
TOY = {"name": "k", "node": "a", "kind": "toy", "flow": "0.1 kg/s", "load": "8 bar"}


def draw(flow, node="b"):
    return [{"name": "c", "node": node, "flow": f"{flow} kg/s"}]


def test_a_plain_valve_passes_gas_both_ways(plant):
    backwards = [{"name": "x", "from": "b", "to": "a", "kv": "10"}]
    state = Network(plant(supply=SUPPLY, valve=backwards, consumer=draw(0.01))).solve()
    drop = 1e5 * (0.01 * 3600 / 10) ** 2 / (1000 * 8e5 / RT)  # by the definition of Kv
    assert 8e5 - state.pressure("b") == pytest.approx(drop, rel=0.001)


def test_a_valve_has_one_size(plant):
    with pytest.raises(InputError, match="say the same thing"):
        plant(supply=SUPPLY, valve=[LINK | {"kv": 10, "cv": 20}])


def test_at_its_choked_flow_a_valve_loses_nine_tenths_of_its_pressure(plant):
    made = plant(supply=SUPPLY, valve=[LINK | ISO_6358])
    drop = pressure_drop(made, made.valves[0], np.array([5e-3 * 8 * 1.185]), np.array([8e5]))
    assert drop == pytest.approx([0.9 * 8e5])


@pytest.mark.parametrize("rise", [1000, -1000])
def test_a_pipe_in_a_mine_shaft_agrees_with_the_momentum_equation(plant, rise):
    flow, length, bore, area = 0.2, 1000, 0.06, math.pi * 0.03**2
    darcy = fluids.Colebrook(flow * bore / (area * VISCOSITY), 4.5e-5 / bore)

    def slope(_, p):
        momentum = (flow / area) ** 2 * RT / p
        weight = p / RT * 9.80665 * rise / length
        return -(darcy / bore * momentum / 2 + weight) / (1 - momentum / p)

    expected = solve_ivp(slope, (0, length), [8e5], rtol=1e-9).y[0, -1]
    shaft = LINK | {"length": "1000 m", "diameter": "60 mm", "roughness": "0.045 mm"}
    node = [{"name": "b", "elevation": f"{rise} m"}]
    state = Network(plant(supply=SUPPLY, pipe=[shaft], node=node, consumer=draw(flow))).solve()
    assert state.pressure("b") == pytest.approx(expected, abs=50)


def test_a_nozzle_at_a_low_pressure_follows_bernoulli(plant):
    nozzle = [{"name": "c", "node": "a", "kind": "nozzle", "diameter": "4 mm"}]
    made = plant(supply=SUPPLY, consumer=nozzle)
    (part,) = made.consumers[0].draws
    flow = part.flow * draw_factor(made, part, np.array([ATM + 500.0]))
    assert flow == pytest.approx([math.pi * 0.002**2 * math.sqrt(2 * 500 * ATM / RT)], rel=0.005)


@pytest.mark.parametrize(
    ("loads", "shared", "order"),
    [
        ((8, 8), None, ["variable-speed", "load-unload"]),
        ((8, 7.5), None, ["load-unload", "variable-speed"]),
        ((8, 7.5), 7e5, ["variable-speed", "load-unload"]),
    ],
)
def test_at_equal_settings_the_machine_that_turns_down_comes_first(plant, loads, shared, order):
    machines = [
        SHEET | {"name": control, "node": "a", "control": control, "load": f"{load} bar"}
        for control, load in zip(("load-unload", "variable-speed"), loads, strict=True)
    ]
    made = plant(compressor=machines, consumer=draw(0.1, "a"))
    assert [m.name for m in loading_order(made, made.compressors, load=shared)] == order


def test_a_machine_gives_nothing_beyond_its_range_and_the_end_of_that_is_found(plant):
    made = plant(compressor=[TOY | {"limit": "9.3 bar"}], consumer=draw(0.05, "a"))
    (machine,) = made.compressors
    assert [capacity(made, machine, ATM, p) for p in (9e5, 10e5)] == [0.1, 0]
    assert nearest_runnable(made, machine, ATM, 12e5) == pytest.approx(9.3e5, abs=1)


@pytest.mark.parametrize(
    ("rated", "estimated", "words"),
    [(8, [], None), (7.9, [], "its rated"), (7.9, ["max_pressure"], "its estimated limit")],
)
def test_equipment_above_its_rating_is_named(plant, rated, estimated, words):
    keys = {"kind": "iso-6358", "max_pressure": f"{rated} bar", "estimated": estimated}
    made = plant(supply=SUPPLY, valve=[LINK | ISO_6358 | keys], consumer=draw(0.01))
    state = Network(made).solve()
    found = rating_findings(state.graph, state.highest_pressures)
    assert [(f.subject, words in f.message) for f in found] == ([("x", True)] if words else [])


def test_the_worked_case_of_iso_6358_holds_for_a_valve_a_hundred_times_as_large(plant):
    made = plant(supply=SUPPLY, valve=[LINK | ISO_6358 | {"conductance": "500 l/(s bar)"}])
    drop = pressure_drop(made, made.valves[0], np.array([150 / 60 * 1.185]), np.array([ATM + 6e5]))
    assert drop == pytest.approx([1.467e5], rel=0.005)
