"""What is added up and noted as a run goes on."""

from math import inf

from ringmain_simulate._engine._kernel._compressors import idle, loaded_power, note_loaded
from ringmain_simulate._engine._kernel._jit import compiled, inlined
from ringmain_simulate._engine._kernel._records import (
    DEMAND,
    IDLE,
    LOADED,
    LOWEST,
    NONE,
    OFF,
    PRESSURE,
    STATES,
    STATION,
    TIME,
    Model,
    Node,
    Watch,
)

_TOUCH = 1.0
"""A pressure within this many Pa of the needed one is not below it."""


@compiled
def weigh_stage(model: Model, weight: float, second: bool) -> None:
    """Take the rates at the end of a stage into the step's means. A `second` adds to them."""
    nodes, rates = model.nodes, model.rates
    rates[0, STATION] = nodes[model.clock[0].station].pressure
    for index in range(len(model.machines)):
        machine = model.machines[index]
        power = 0.0
        if machine.level:
            ends = nodes[machine.node], nodes[max(machine.suction, 0)]
            power = loaded_power(machine, ends[0], ends[1], model.tables, model.grid)
        rates[0, machine.slot], rates[0, machine.slot + 1] = power, machine.flow
    for index in range(len(model.links)):
        link = model.links[index]
        if link.slot != NONE:
            rates[0, link.slot] = link.flow
    for index in range(len(model.draws)):
        draw = model.draws[index]
        node = nodes[draw.node]
        wanted = max(draw.wanted, 0.0) + draw.slope * node.change
        rates[0, draw.slot] = wanted * node.served
        rates[0, draw.slot + 1] = wanted * (1 - node.served)
    for slot in range(rates.shape[1]):
        rates[1, slot] = weight * rates[0, slot] + (rates[1, slot] if second else 0.0)


@inlined
def _watch(watch: Watch, node: Node, floor: float, time: float, span: float) -> float:
    """Note a step in which the pressure moved in a straight line; the time below the need."""
    old, new = node.old_pressure - watch.need + _TOUCH, node.pressure - watch.need + _TOUCH
    below = 0.0
    if min(old, new) < 0:
        below = span if max(old, new) < 0 else span * min(old, new) / -abs(new - old)
        watch.time_below += below
        if watch.first_below == inf and min(old, new) < -2 * node.precision:
            watch.first_below = time if old < 0 else time + span - below
    watch.spell += below
    watch.longest_spell = max(watch.longest_spell, watch.spell)
    if new >= 0:
        watch.spell = 0.0
    if watch.reached == inf and new > -node.precision:
        watch.reached, watch.worst = time + below, inf
        watch.spell = watch.longest_spell = 0.0
    pressure = max(node.pressure, floor)
    if pressure < watch.lowest - node.precision:
        watch.lowest, watch.lowest_at = pressure, time + span
    if pressure < watch.worst - node.precision:
        watch.worst, watch.worst_at = pressure, time + span
    return below


@compiled
def _write_row(model: Model) -> None:
    """Add the pressures at the start of a step to the trace, with the step's demand and states."""
    clock, nodes, trace = model.clock[0], model.nodes, model.trace
    row, lowest, demand = clock.written, inf, 0.0
    for index in range(len(model.draws)):
        draw = model.draws[index]
        demand += model.rates[1, draw.slot] + model.rates[1, draw.slot + 1]
        lowest = min(lowest, nodes[draw.node].old_pressure)
    trace[row, TIME], trace[row, PRESSURE] = clock.time, nodes[clock.station].old_pressure
    trace[row, LOWEST], trace[row, DEMAND] = lowest, demand
    for index in range(len(model.machines)):
        machine = model.machines[index]
        resting = IDLE if clock.time < machine.stops else OFF
        trace[row, STATES + index] = LOADED if machine.level else resting
    first = STATES + len(model.machines)
    for slot in range(model.binned.shape[1]):
        trace[row, first + slot] = model.rates[2, slot]
    first += model.binned.shape[1]
    for index in range(len(model.traced)):
        trace[row, first + index] = nodes[model.traced[index]].old_pressure
    clock.written += 1


@compiled
def _note_nodes(model: Model, span: float, stage_weight: float) -> None:
    for index in range(len(model.nodes)):
        node = model.nodes[index]
        node.lowest, node.highest = (
            min(node.lowest, node.pressure),
            max(node.highest, node.pressure),
        )
        mean = node.pressure + stage_weight * (node.stage_pressure - node.pressure)
        node.pressure_integral += span * mean
        node.old_pressure, node.old_mass = node.pressure, node.mass
        model.zones[node.zone].flow += node.outflow + node.leak - node.injection
    for index in range(len(model.zones)):
        zone = model.zones[index]
        zone.peak, zone.mass = max(zone.peak, zone.flow), zone.mass + span * zone.flow
        zone.last_flow, zone.flow = zone.flow, 0.0


@compiled
def note_step(model: Model, span: float, stage_weight: float) -> None:
    """Enter a step that was taken. Its end becomes the start of the next."""
    clock, rates, binned = model.clock[0], model.rates, model.binned
    _write_row(model)
    for slot in range(rates.shape[1]):
        rates[2, slot] += span * rates[1, slot]
    for slot in range(binned.shape[1]):
        binned[clock.bin, slot] += span * rates[1, slot]
    for index in range(len(model.machines)):
        machine = model.machines[index]
        if machine.level:
            power, flow = rates[1, machine.slot], rates[1, machine.slot + 1]
            note_loaded(machine, power, flow, span, model.tables[machine.curve])
            machine.blowdown_power = max(rates[0, machine.slot] - machine.idle_power, 0.0)
        elif clock.time < machine.stops:
            binned[clock.bin, machine.slot] += idle(machine, span)
        elif clock.time < machine.ready and model.nodes[machine.sensed].pressure < machine.load:
            machine.waiting_time += span
    longest = 0.0
    for index in range(len(model.watches)):
        watch = model.watches[index]
        below = _watch(watch, model.nodes[watch.node], clock.floor, clock.time, span)
        if index < clock.consumers:
            longest = max(longest, below)
    clock.time_below += longest
    _note_nodes(model, span, stage_weight)
    for index in range(len(model.links)):
        link = model.links[index]
        link.old_flow, link.mass = link.flow, link.mass + span * link.flow
