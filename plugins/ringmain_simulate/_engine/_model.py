"""A plant, its machines and its demand, put together as the compiled loop needs them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain.network import Graph, boosters, draw_factor, leak_flow, node_volumes
from ringmain.plant import Plant
from ringmain.thermo import GRAVITY
from ringmain_simulate._engine._compressors import compressor_records
from ringmain_simulate._engine._elimination import Elimination
from ringmain_simulate._engine._kernel import _records as kernel
from ringmain_simulate._engine._kernel._records import FIRST_SLOT, NONE, Model, records
from ringmain_simulate._engine._links import Links, links_of
from ringmain_simulate._engine._machines import Machine, machine, may_run, on_duty, without_cycles
from ringmain_simulate._engine._master import REMEMBERED, Commander
from ringmain_simulate._engine._schedule import Adjustment, Schedule, schedule_of
from ringmain_simulate._engine._steady import SteadyAir, steady_air
from ringmain_simulate._engine._tables import LOADS, REYNOLDS, Pool, leak_tables, pressure_grid
from ringmain_simulate._engine._twins import with_leads
from ringmain_simulate._engine._zones import NodeZones, zones_of
from ringmain_simulate.demand import Demand
from ringmain_simulate.settings import Simulation

TOLERANCE = 5e-4
"""The share of its gauge pressure by which a node may leave a straight line within one step."""
_PRECISION = 0.02
"""The share of that tolerance to which laws are solved and switchings are found."""
_LEAST_VOLUME = 1e-7
"""What a node with no receiver and no pipe stores, m3, so that it has a pressure when shut in."""
_SETTLING_STEP = 0.01
_NO_STORAGE = 1e-5
"""m3. Any real outlet holds more."""
_QUICKEST_FILL = 0.25
"""Seconds. A machine that takes its storage through its band faster has next to none."""


@dataclass(frozen=True, kw_only=True)
class Setup:
    """What a run is made from."""

    plant: Plant
    settings: Simulation
    graph: Graph
    machines: tuple[Machine, ...]
    """In the order in which they load, and then the boosters."""
    zones: NodeZones
    schedule: Schedule
    air: SteadyAir
    station: int
    """The node of the first compressor on duty, or else the first supply or largest receiver."""
    demand_pressures: Array
    """For each consumer, the pressure at which its `unregulated` use draws the stated flow."""
    screening: bool
    """Whether it is one of many runs, which do not follow a machine that cycles every second."""

    def lacks_storage(self, item: Machine) -> bool:
        """Whether a machine that must cycle has no storage or no band; in screening, too little."""
        levels, plant = self.zones.levels, self.plant
        volume = node_volumes(self.graph)[levels == levels[self.graph.index[item.sensed]]].sum()
        low, high = plant.gas.density(np.array([item.load, item.ceiling]), plant.temperature)
        needed = _QUICKEST_FILL * item.capacity * item.behaviour.curve[0][0] * self.screening
        lacks = volume < _NO_STORAGE or volume * (high - low) <= needed
        return math.isfinite(item.unload) and bool(lacks)


def prepare(
    plant: Plant,
    demand: Demand,
    settings: Simulation,
    adjustments: Mapping[str, Adjustment],
    air: SteadyAir | None,
    screening: bool,
) -> Setup:
    """Raises InputError. `air` is that of a like plant, if one is known."""
    plant.require_chosen()
    if settings.start_pressure is not None and settings.start_pressure < plant.site.pressure - 1:
        message = 'is below the site\'s pressure; for an empty plant write "0 bar(g)"'
        raise InputError.at(plant.path, "[simulation], start_pressure", message)
    if not (graph := Graph(plant)).names:
        message = "has nothing to simulate; add a [[compressor]] and a [[receiver]]"
        raise InputError.at(plant.path, "", message)
    duty = on_duty(plant, settings)
    schedule = schedule_of(plant, demand, settings, adjustments)
    duty = tuple(with_leads(graph, duty, schedule.consumer_means(len(plant.consumers))))
    lifting = [element for element in may_run(plant, settings) if element.start is not None]
    loads = [(m.element.node, m.load + m.lead) for m in duty] + [(e.node, e.load) for e in lifting]
    zones = zones_of(graph, loads)
    air = air or steady_air(plant, duty, schedule)
    names = {item.element.name for item in duty}
    first = [e.node for e in plant.compressors if e.name in names]
    vessels = sorted(plant.receivers, key=lambda receiver: -receiver.chosen.volume)
    first += [e.node for e in plant.supplies] + [e.node for e in vessels]
    station = graph.index[[*first, graph.names[0]][0]]
    stated = demand.pressure or settings.demand_pressure
    setup = Setup(
        plant=plant,
        settings=settings,
        graph=graph,
        machines=duty,
        zones=zones,
        schedule=schedule,
        air=air,
        station=station,
        demand_pressures=_demand_pressures(graph, settings, zones, stated, adjustments),
        screening=screening,
    )
    for element in lifting:
        suction = float(zones.pressures[graph.index[element.start]]) or settings.start_pressure
        suction = max(suction or 0.0, plant.site.pressure)
        intake = replace(air.intakes.get(element.name, plant.intake(suction)), pressure=suction)
        booster = machine(plant, element, None, intake)
        duty += (without_cycles(booster) if setup.lacks_storage(booster) else booster,)
    return replace(setup, machines=duty)


def _demand_pressures(
    graph: Graph,
    settings: Simulation,
    zones: NodeZones,
    stated: float | None,
    adjustments: Mapping[str, Adjustment],
) -> Array:
    """The stated pressure; or behind a booster, or with none stated, the setting of the level.

    The settings are the machines' own, so that a sequencer's lower band lowers the use.
    """
    plant, own = graph.plant, zones.pressures
    if settings.sequencer:
        own = zones_of(graph).pressures
        own = np.where(own > 0, own, zones.pressures)
    pressures = np.where(own > 0, own, settings.start_pressure or plant.site.pressure)
    if stated:
        boosted = zones.zones[graph.nodes([element.node for element in boosters(plant)])]
        pressures = np.where(np.isin(zones.zones, boosted), pressures, stated)
    pinned = (adjustments.get(c.name, Adjustment()).demand_pressure for c in plant.consumers)
    return np.array(
        [p or usual for p, usual in zip(pinned, pressures[graph.consumers], strict=True)]
    )


def build(setup: Setup, marks: Array, commander: Commander) -> tuple[Model, Links]:
    """The model at the start of a run whose sums are kept between `marks`."""
    plant, graph, schedule, pool = setup.plant, setup.graph, setup.schedule, Pool()
    floor, start = plant.site.pressure, setup.settings.start_pressure or 0.0
    usual = np.where(setup.zones.pressures > 0, setup.zones.pressures, max(start, 2 * floor))
    grid = _grid(setup, float(max(usual.max(), start)))
    flows = [item.capacity for item in setup.machines]
    peak = max(sum(map(schedule.peak, schedule.parts)), max(flows, default=0.0))
    briefest = min(map(schedule.briefest, schedule.parts), default=math.inf)
    links = links_of(graph, pool, grid, usual, peak, briefest)
    nodes = _nodes(setup, links, usual, pool, grid)
    master, choice = commander.start(*_first_demand(setup, nodes))
    machines = compressor_records(graph, setup.machines, pool, grid, nodes, choice)
    elimination = _order(nodes, links.records, machines)

    treating = np.flatnonzero(np.isin(links.branches, np.r_[graph.treatment]))
    first = FIRST_SLOT + 2 * len(machines)
    links.records["slot"][treating] = first + np.arange(len(treating))
    binned = np.zeros((len(marks) - 1, first + len(treating)))
    draws = _draws(setup, pool, grid, binned.shape[1])
    settling = min(_SETTLING_STEP, max(briefest / 50, 1e-4))
    gas = (
        np.broadcast_to(law(grid, plant.temperature), grid.shape)
        for law in (plant.gas.density, plant.gas.dynamic_viscosity)
    )
    model = Model(
        clock=records(
            kernel.Clock,
            1,
            floor=floor,
            station=setup.station,
            consumers=len(plant.consumers),
            settling_step=settling,
            step=1.0,
            step_after_jump=10 * settling,
            limit=math.inf,
            jumped=2,
        ),
        nodes=nodes,
        links=links.records,
        machines=machines,
        draws=draws,
        watches=_watches(setup, nodes),
        zones=records(kernel.Zone, int(nodes["zone"].max()) + 1),
        master=master,
        recent=np.zeros(REMEMBERED),
        grid=np.array([grid, *gas]),
        loads=LOADS,
        reynolds=REYNOLDS,
        tables=pool.array(),
        starts=elimination.starts,
        neighbours=elimination.neighbours,
        updates=elimination.updates,
        weights=np.zeros(elimination.weights),
        work=np.zeros(4 * len(nodes)),
        times=schedule.times,
        demand=schedule.columns,
        marks=marks[1:].copy(),
        rates=np.zeros((3, binned.shape[1] + 2 * len(draws))),
        binned=binned,
        traced=np.zeros(0, np.intp),
        trace=np.zeros((0, 0)),
    )
    nodes["old_mass"] = stored_masses(model)
    return model, links


def _first_demand(setup: Setup, nodes: Any) -> tuple[float, int]:
    """What the master controller starts with, bursts at their mean, and the zone that it feeds."""
    plant, graph, schedule = setup.plant, setup.graph, setup.schedule
    if not (sensed := [graph.index[m.sensed] for m in setup.machines if m.commanded]):
        return 0.0, 0
    flows = np.zeros(len(nodes))
    for part in schedule.parts:
        node = setup.station if part.consumer is None else graph.consumers[part.consumer]
        flows[node] += part.weight * part.draw.mean_flow * schedule.columns[0, part.column]
    for leak in plant.leaks:
        node = graph.index[leak.node]
        flows[node] += leak_flow(plant, leak, float(nodes["pressure"][node]))
    for element in plant.treatment:
        flows[graph.index[element.end]] += element.chosen.purge_flow()
    served = nodes["zone"][[sensed[0], *(graph.index[e.node] for e in boosters(plant))]]
    demand = max(float(flows[np.isin(nodes["zone"], served)].sum()), 0.0)
    return demand, int(served[0])


def stored_masses(model: Model) -> Array:
    """What each node holds at its pressure, kg."""
    nodes: Any = model.nodes
    return np.asarray(nodes["volume"] * np.interp(nodes["old_pressure"], *model.grid[:2]))


def _grid(setup: Setup, highest: float) -> Array:
    """It reaches far above the settings where nothing limits the pressure at its own node."""
    machines = setup.machines
    settings = [p for item in machines for p in (item.load, item.set_point, item.ceiling)]
    settings += [supply.pressure for supply in setup.plant.supplies]
    room = 1.5 if any(item.sensed != item.element.node for item in machines) else 1.1
    if any(consumer.flow < 0 for consumer in setup.plant.consumers):
        room = 1.5 if setup.plant.supplies else 4.0
    room *= math.exp(GRAVITY * np.ptp(setup.graph.elevation[:-1]) / _zrt(setup.plant, highest))
    return pressure_grid(setup.plant.site.pressure, room * max([highest, *settings]), settings)


def _zrt(plant: Plant, pressure: Any) -> Any:
    return pressure / plant.gas.density(pressure, plant.temperature)


def _start_pressures(setup: Setup, links: Links) -> Array:
    """`start_pressure`; or each level's setting, with the weight of the gas from its source."""
    plant, graph, zones = setup.plant, setup.graph, setup.zones
    if setup.settings.start_pressure is not None:
        return np.full(len(links.like), max(setup.settings.start_pressure, plant.site.pressure))
    sources = [(item.load, item.sensed) for item in setup.machines]
    sources += [(e.pressure, e.node) for e in plant.supplies]
    sources += [(e.pressure, e.end) for e in plant.regulators]
    heights = np.zeros(len(graph.names))
    for _, name in sorted(sources):
        heights[zones.levels[graph.index[name]]] = graph.elevation[graph.index[name]]
    lifts = GRAVITY * (graph.elevation[:-1] - heights[zones.levels])[links.like]
    for link in links.records[links.records["end"] >= len(graph.names)]:
        lifts[link["end"]] = lifts[link["start"]] + link["lift"]
    settings = zones.pressures[links.like]
    zrt = _zrt(plant, np.maximum(settings, plant.site.pressure))
    return np.asarray(np.maximum(settings * np.exp(-lifts / zrt), plant.site.pressure))


def _nodes(setup: Setup, links: Links, usual: Array, pool: Pool, grid: Array) -> Any:
    plant, graph, levels = setup.plant, setup.graph, setup.zones.levels
    tolerance = TOLERANCE * np.maximum(usual - plant.site.pressure, 2e3)
    for item in setup.machines:
        if (band := item.unload - item.load) > 0:
            level = levels == levels[graph.index[item.sensed]]
            tolerance[level] = np.minimum(tolerance[level], max(band / 50, 1.0))
    nodes = records(
        kernel.Node,
        len(links.like),
        volume=np.where(links.volumes > 0, links.volumes, _LEAST_VOLUME)
        / setup.settings.polytropic_index,
        tolerance=tolerance[links.like],
        precision=_PRECISION * tolerance[links.like],
        leak_table=NONE,
        zone=np.unique(setup.zones.zones, return_inverse=True)[1][links.like],
        pressure=_start_pressures(setup, links),
    )
    for supply in sorted(plant.supplies, key=lambda supply: supply.pressure):
        node = graph.index[supply.node]
        nodes["supply"][node] = nodes["pressure"][node] = supply.pressure
    for name, table in leak_tables(plant, grid).items():
        nodes["leak_table"][graph.index[name]] = pool.add(table)
    for name in ("old_pressure", "lowest", "highest"):
        nodes[name] = nodes["pressure"]
    return nodes


def _order(nodes: Any, links: Any, machines: Any) -> Elimination:
    """Find the order of elimination, and tell each record its places in the matrix."""
    others = np.where(machines["suction"] == NONE, machines["sensed"], machines["suction"])
    apart = np.flatnonzero(others != machines["node"])
    starts = np.concatenate([links["start"], others[apart]])
    elimination = Elimination(len(nodes), starts, np.append(links["end"], machines["node"][apart]))
    nodes["rank"] = elimination.ranks
    links["entry"] = elimination.places(links["start"], links["end"])
    machines["entry"][apart] = elimination.places(others[apart], machines["node"][apart])
    return elimination


def _draws(setup: Setup, pool: Pool, grid: Array, first_slot: int) -> Any:
    plant, parts = setup.plant, setup.schedule.parts
    rows: list[Sequence[float]] = []
    for part in parts:
        draw, cycle, node, table = part.draw, part.draw.cycle, setup.station, NONE
        if part.consumer is not None:
            node, share = (
                setup.graph.consumers[part.consumer],
                plant.consumers[part.consumer].unregulated,
            )
            if draw.equipment:
                table = pool.add(draw_factor(plant, draw, grid))
            elif share:
                table = pool.add(1 + share * (grid / setup.demand_pressures[part.consumer] - 1))
        flow = part.weight * draw.flow
        timing = (0.0, 0.0, math.inf, flow)
        if cycle:
            timing = (cycle.on, cycle.every, cycle.offset, part.weight * cycle.between)
        rows.append((node, part.column, table, flow, *timing))
    names = ("node", "column", "factor_table", "burst_flow", "on", "every", "offset", "pause_flow")
    fields = dict(zip(names, np.reshape(rows, (-1, len(names))).T, strict=True))
    slots = first_slot + 2 * np.arange(len(parts))
    return records(kernel.Draw, len(parts), next_edge=fields["offset"], slot=slots, **fields)


def _watches(setup: Setup, nodes: Any) -> Any:
    """Each consumer's need, and then each machine's load pressure."""
    graph, machines = setup.graph, setup.machines
    places = np.concatenate([graph.consumers, graph.nodes([item.sensed for item in machines])])
    needs = np.concatenate([graph.min_pressures, [item.load for item in machines]])
    start = nodes["pressure"][places]
    return records(
        kernel.Watch,
        len(places),
        node=places,
        need=needs,
        reached=np.where(start >= needs - nodes["precision"][places], 0.0, math.inf),
        worst=start,
        lowest=start,
        first_below=math.inf,
    )
