"""Seeded random plants: against a plain model, against `check`, and for what must always hold."""

import json
import random

import pytest
from fixtures import lsoda
from pytest import approx

import ringmain
from ringmain.network import Network
from ringmain_simulate._engine import _integrator
from ringmain_simulate._engine._run import run_plant
from ringmain_simulate._profile import demand_of

pytestmark = pytest.mark.seeded

HOLDS = {"kind": "variable-speed", "minimum": 0.001, "minimum_power": 0.1}
CONTROLS = [
    "load-unload",
    {"kind": "load-unload", "stop_after": "20 s", "min_stop_time": "60 s"},
    {"kind": "start-stop", "max_starts_per_hour": 20},
    {"kind": "multi-step", "steps": 3},
    {"kind": "variable-speed", "minimum": 0.3, "minimum_power": 0.37},
    {"kind": "modulation", "throttling_range": "0.4 bar"},
    {"kind": "modulation-unload", "throttling_range": "0.3 bar"},
    "blow-off",
]


def with_storage(tables, rng, low=0.3, high=4.0):
    nodes = sorted({row["node"] for row in tables["compressor"]})
    tables["receiver"] = [
        {"name": f"R {node}", "node": node, "volume": f"{rng.uniform(low, high)} m3"}
        for node in nodes
    ]
    return tables


def with_bursts(tables, rng):
    for row in tables["consumer"]:
        if rng.random() < 0.5:
            every, share = 10 ** rng.uniform(1, 2.5), rng.uniform(0.05, 0.6)
            row["flow"] = f"{float(row['flow'].split()[0]) / share * rng.uniform(0.3, 1)} kg/s"
            times = {"on": every * share, "every": every, "offset": every * rng.random()}
            row["cycle"] = {key: f"{value} s" for key, value in times.items()}
        if rng.random() < 0.5:
            row["min_pressure"] = f"{rng.uniform(4, 7.5)} bar"
        if rng.random() < 0.3:
            row["unregulated"] = rng.random()
    return tables


def busy_plant(tables, seed):
    """Any control, bursts, storage here and there, and sometimes a cold start or a sequencer."""
    rng = random.Random(seed)
    with_bursts(with_storage(tables, rng), rng)
    for row in tables["compressor"]:
        row["control"] = rng.choice(CONTROLS)
    for row in rng.sample(tables["consumer"], rng.randint(0, 1)):
        tables["receiver"].append({"name": "Local", "node": row["node"], "volume": "0.5 m3"})
    settings = {"duration": "30 min", "polytropic_index": rng.choice([1, 1, 1.4])}
    if rng.random() < 0.25:
        settings["start_pressure"] = rng.choice(["0 bar(g)", "5 bar", "9 bar"])
    if tables["compressor"] and rng.random() < 0.25:
        settings["sequencer"] = {"load": "7.5 bar", "unload": "8.1 bar"}
    return {key: rows for key, rows in tables.items() if rows} | {"simulation": settings}


def assert_sound(plant, seed):
    result = ringmain.simulate(plant)
    scale = abs(result.supplied_kg) + result.consumed_kg + abs(result.stored_kg)
    assert result.supplied_kg == approx(
        result.consumed_kg + result.stored_kg, abs=1e-6 * scale + 1e-4
    ), seed
    assert "not-converged" not in {finding.code for finding in result.findings}, seed
    data = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    for node in data["nodes"]:
        pressures = [node[f"{key}_pressure_pa"] for key in ("min", "mean", "max")]
        assert plant.site.pressure <= pressures[0] <= pressures[1] <= pressures[2], seed
    for row in result.compressors:
        assert row.energy_j >= 0 and row.supplied_kg > -1e-6 and row.off_s >= 0, seed


@pytest.fixture(autouse=True)
def _few_steps(monkeypatch):
    """A run that chatters is refused, and fails its test."""
    monkeypatch.setattr(_integrator, "MOST_STEPS", 400_000)


def test_whole_plants_balance_and_never_chatter(plant, whole_plant, seeds):
    for seed in seeds(15, 300):
        assert_sound(plant(**busy_plant(whole_plant(seed), seed)), seed)


def test_tangled_networks_balance_and_never_chatter(plant, random_network, seeds):
    for seed in seeds(15, 300):
        assert_sound(plant(**busy_plant(random_network(seed, busy=True), seed)), seed)


def steady_difference(plant, tables, seed):
    """The largest between `check` and the end of a run, Pa.

    None if `check` finds no state, or if its order of loading leaves a machine running above its
    load pressure or standing below it: that machine does not hold its pressure.
    """
    with_storage(tables, random.Random(seed), 0.2, 0.5)
    for row in tables["compressor"]:
        row["control"] = HOLDS
    made = plant(**{key: rows for key, rows in tables.items() if rows})
    state = Network(made).solve()
    if not state.solved or state.overloaded:
        return None
    for machine in state.compressors:
        element = machine.element
        above, flow = state.pressure(element.node) - element.load, state.flow(element)
        if (above > 1 and flow > 0) or (above < -1 and flow == 0 and not element.standby):
            return None
    run = run_plant(made, demand_of(made, None, None, "6 h")[0])
    supplied = state.consumers_supplied
    drawing = [i for i, c in enumerate(made.consumers) if c.flow > 1e-3 and supplied[i]]
    last = run.replay(run.duration - 1, run.duration, run.graph.consumers[drawing]).pressures[-1]
    return abs(last - state.consumer_pressures[drawing]).max(initial=0)


@pytest.mark.parametrize("whole", [True, False])
def test_a_steady_demand_settles_to_what_check_finds(
    plant, whole_plant, random_network, seeds, whole
):
    make = whole_plant if whole else lambda seed: random_network(seed, busy=True)
    found = {seed: steady_difference(plant, make(seed), seed) for seed in seeds(15, 200)}
    compared = {seed: value for seed, value in found.items() if value is not None}
    assert len(compared) > len(found) / 3
    assert {seed: value for seed, value in compared.items() if value > 200} == {}


def plain_plant(seed):
    """What the plain model knows: one or two rooms, a main, bursts and local storage."""
    rng = random.Random(seed)
    tables = {key: [] for key in ("compressor", "receiver", "pipe", "filter", "valve", "regulator")}
    start = {}

    def add(table, **keys):
        tables.setdefault(table, []).append({"name": f"{table}{rng.random():.6f}", **keys})

    def store(node, low, high):
        add("receiver", node=node, volume=f"{rng.uniform(low, high)} m3")

    def pipe(first, second, bores):
        size = {"length": f"{rng.uniform(30, 150)} m", "diameter": f"{rng.choice(bores)} mm"}
        add("pipe", **{"from": first, "to": second}, roughness="0.045 mm", **size)

    main = [f"n{number}" for number in range(rng.randint(2, 4))]
    for first, second in zip(main, main[1:] + main[: len(main) > 2], strict=False):
        pipe(first, second, (50, 65))
    sheet = {"kind": "data-sheet", "flow": "0.12 kg/s", "pressure": "8.5 bar", "power": "43 kW"}
    sheet |= {"idle_power": "11 kW", "blowdown": "30 s", "max_pressure": "10 bar"}
    rooms = ["a", "b"][: rng.randint(1, 2)]
    for room, load in zip(rooms, (8.0, rng.uniform(7.5, 7.8)), strict=False):
        add("compressor", node=room, load=f"{load} bar", unload=f"{load + 0.7} bar", **sheet)
        store(room, 1.5, 4)
        ends = {"from": room, "to": rng.choice(main)}
        if rng.random() < 0.5:
            rated = {"flow": "0.2 kg/s", "pressure": "8 bar", "pressure_drop": "0.25 bar"}
            add("filter", kind="sieve", **ends, **rated)
        else:
            add("valve", check=True, kv=rng.uniform(30, 80), **ends)
    add("leak", node=rng.choice(main), diameter=f"{rng.uniform(1, 3)} mm")
    add("consumer", node=rng.choice(main), flow=f"{rng.uniform(0.01, 0.05) * len(rooms)} kg/s")
    node = "user"
    pipe(rng.choice(main), node, (32, 40, 50))
    if rng.random() < 0.4:
        start["held"] = rng.uniform(6.5e5, 7.5e5)
        ends = {"from": node, "to": (node := "held")}
        add("regulator", pressure=f"{start['held']} Pa", kv=rng.uniform(30, 80), **ends)
    store(node, 0.2, 2)
    times = {"on": rng.uniform(3, 15), "every": rng.uniform(90, 200), "offset": rng.uniform(0, 60)}
    cycle = {key: f"{value} s" for key, value in times.items()}
    add("consumer", node=node, flow=f"{rng.uniform(0.1, 0.3)} kg/s", cycle=cycle)
    return {key: rows for key, rows in tables.items() if rows}, start


def test_the_engine_agrees_with_lsoda(plant, seeds):
    """The limits are those of the ten reference plants: 1.5 %, 0.1 bar and 5 %, or one cycle.

    A burst that meets a switching can change a whole cycle, which is much in ten minutes. So a
    plant that differs then is compared over four hours, as the reference plants are.
    """
    for seed in seeds(4, 60):
        tables, start = plain_plant(seed)
        made = plant(**tables)
        for duration in (600, 4 * 3600):
            theirs = lsoda.solve(made, duration, start)
            ours = ringmain.simulate(made, duration=duration)
            if ours.mean_power_w == approx(theirs.mean_power, rel=0.015):
                break
        assert ours.mean_power_w == approx(theirs.mean_power, rel=0.015), seed
        lowest = {node.name: node.min_pressure_pa for node in ours.nodes}
        assert lowest == approx(theirs.lowest, abs=0.1e5), seed
        cycles = {row.name: row.load_cycles for row in ours.compressors}
        assert cycles == approx(theirs.load_cycles, rel=0.05, abs=1), seed
