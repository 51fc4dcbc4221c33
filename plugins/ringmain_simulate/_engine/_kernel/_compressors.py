"""What each machine delivers at the present pressures, and when its control switches it."""

from math import inf

from ringmain.gas import Array
from ringmain_simulate._engine._kernel._blowdown import power_fall
from ringmain_simulate._engine._kernel._jit import compiled, inlined
from ringmain_simulate._engine._kernel._records import (
    HOLDING,
    NONE,
    SPARE,
    STEEP,
    Compressor,
    Model,
    Node,
)

SHORTEST_CYCLE = 1.0
"""A machine that loads again sooner after unloading is hurried: it stays loaded until this many
seconds have passed, and its flow is cut so that it keeps to its unload pressure."""
_MANY_HURRIES, _LONG_HURRY = 300, 15.0
"""After so many hurries in a row, each lasts for so many seconds, to spare steps."""
_power_fall = inlined(power_fall)


@inlined
def _full_load(
    table: int, machine: Compressor, node: Node, suction: Node, tables: Array, grid: Array
) -> tuple[float, float, float]:
    """A table's value, and its slopes with the pressures at the discharge and at the suction."""
    at, size = table + node.cell, grid.shape[1]
    width = grid[0, node.cell + 1] - grid[0, node.cell]
    if machine.suction == NONE:
        rise = tables[at + 1] - tables[at]
        return tables[at] + node.along * rise, rise / width, 0.0
    at += suction.cell * size
    rise, rise_above = tables[at + 1] - tables[at], tables[at + size + 1] - tables[at + size]
    value = tables[at] + node.along * rise
    gain = tables[at + size] + node.along * rise_above - value
    return (
        value + suction.along * gain,
        (rise + suction.along * (rise_above - rise)) / width,
        gain / (grid[0, suction.cell + 1] - grid[0, suction.cell]),
    )


@inlined
def _active_knots(machine: Compressor, time: float) -> int:
    return machine.knot_points if time < machine.hurried_until else machine.knot_points - 2


@inlined
def _set_share(machine: Compressor, pressure: float, time: float, tables: Array) -> None:
    """The share of full flow on the machine's present segment, carried on past its ends."""
    count = _active_knots(machine, time)
    machine.segment = min(machine.segment, count)
    at = machine.knots + max(machine.segment - 1, 0)
    shares = at + machine.knot_points
    step = 1.0 if machine.follows else tables[machine.curve + machine.level - 1]
    slope = 0.0
    if 0 < machine.segment < count:
        slope = (tables[shares + 1] - tables[shares]) / (tables[at + 1] - tables[at])
    machine.share = step * (tables[shares] + slope * (pressure - tables[at]))
    machine.share_slope = step * slope


@compiled
def add_machines(model: Model) -> None:
    """Put each loaded machine's flow, and its slopes, in the balances of the nodes."""
    nodes, tables = model.nodes, model.tables
    for index in range(len(model.machines)):
        machine = model.machines[index]
        if not machine.level:
            continue
        node, sensed = nodes[machine.node], nodes[machine.sensed]
        suction = nodes[max(machine.suction, 0)]
        full, by_node, by_suction = _full_load(
            machine.flow_table, machine, node, suction, tables, model.grid
        )
        _set_share(machine, sensed.pressure - machine.shift, model.clock[0].time, tables)
        share = min(max(machine.share, 0.0), 1.0)
        machine.full_flow = full
        machine.flow, machine.at_sensed = full * machine.share, -full * machine.share_slope
        machine.at_node, machine.at_suction = share * max(-by_node, 0.0), 0.0
        if machine.suction == NONE:
            node.diagonal += machine.at_node
            sensed.diagonal += machine.at_sensed
        else:
            suction.outflow += full * share
            served = min(max(suction.served, 0.0), 1.0)
            machine.at_suction = share * max(by_suction, 0.0) * served
            if suction.mode == HOLDING:
                machine.at_suction += full * share / STEEP
            machine.flow = machine.flow * served + full * share * (suction.served - served)
            machine.at_node, machine.at_sensed = (
                machine.at_node * served,
                machine.at_sensed * served,
            )
            suction.change -= machine.flow
        node.change += machine.flow
        model.clock[0].factored &= machine.entry == NONE


@inlined
def _passed_knot(machine: Compressor, sensed: Node, time: float, tables: Array) -> float:
    """How far the new pressure is past an end of the machine's segment: below zero if under it."""
    above = machine.knots + machine.segment
    slack = 1e-9 / max(-machine.share_slope, 1e-3)
    past: float = sensed.pressure - machine.shift - tables[above - 1] + sensed.change
    if machine.segment > 0 and past < -slack:
        return past
    past = sensed.pressure - machine.shift - tables[above] + sensed.change
    return past if machine.segment < _active_knots(machine, time) and past > slack else 0.0


@compiled
def move_machines(model: Model) -> bool:
    """Give each machine its new flow, and tell whether all stay on their segment.

    Of the machines that sense one node, only that whose knot the pressure passes first moves on
    (Katzenelson, Bell System Technical Journal 44, 1965). If all moved, they could swing for ever.
    """
    nodes, machines, kept = model.nodes, model.machines, True
    for index in range(len(machines)):
        machine = machines[index]
        machine.past = 0.0
        if not machine.level:
            continue
        sensed = nodes[machine.sensed]
        machine.flow -= machine.at_node * nodes[machine.node].change
        machine.flow -= machine.at_sensed * sensed.change
        machine.flow += machine.at_suction * nodes[max(machine.suction, 0)].change
        machine.past = _passed_knot(machine, sensed, model.clock[0].time, model.tables)
        machine.share += machine.share_slope * sensed.change
    for index in range(len(machines)):
        machine = machines[index]
        if machine.past != 0:
            first, kept = True, False
            for other in range(len(machines)):
                if machines[other].sensed == machine.sensed:
                    first &= abs(machines[other].past) <= abs(machine.past)
            if first:
                machine.segment += 1 if machine.past > 0 else -1
    return kept


@compiled
def loaded_power(
    machine: Compressor, node: Node, suction: Node, tables: Array, grid: Array
) -> float:
    """Its full power, times the share that its curve gives for its flow.

    A flow that is cut in a hurry stands for rests, which save power only if there is no blowdown.
    """
    at, count = machine.curve, machine.curve_points
    while at < machine.curve + count - 1 and tables[at] < machine.share:
        at += 1
    share: float = tables[at + count]
    if at > machine.curve and tables[at] > machine.share:
        back = (tables[at] - machine.share) / (tables[at] - tables[at - 1])
        share -= back * (share - tables[at + count - 1])
    machine.full_power = _full_load(machine.power_table, machine, node, suction, tables, grid)[0]
    power = share * machine.full_power
    least: float = tables[machine.curve]
    if machine.share < least and machine.decay == 0 and machine.unload < inf:
        power -= (1 - machine.share / least) * (power - machine.idle_power)
    return power


@inlined
def note_loaded(machine: Compressor, power: float, flow: float, span: float, least: float) -> None:
    """Enter a step with this mean power and flow. `least` is the first share of its curve."""
    machine.loaded_time += span
    share = min(max(flow / machine.full_flow, 0.0), 1.0) if machine.full_flow > 0 else 0.0
    machine.full_load_energy += span * share * machine.full_power
    if machine.vents and share < least:
        machine.vented += span * (least - share) * machine.full_flow
        machine.vented_energy += span * (1 - share / least) * power


@compiled
def idle(machine: Compressor, span: float) -> float:
    """The energy of idling for `span`, in which the power of the blowdown decays."""
    energy = machine.idle_power * span
    if machine.decay > 0 and machine.blowdown_power > 1e-9:
        fall = _power_fall(machine.blowdown_power, machine.decay, span)
        energy += fall * machine.decay
        machine.blowdown_power -= fall
    machine.idle_time += span
    machine.idle_energy += energy
    return energy


@inlined
def thresholds(machine: Compressor, time: float) -> tuple[float, float]:
    """The pressures at which it would step up and down at this time."""
    waits = not machine.level and machine.stops <= time < machine.ready
    return (
        machine.load if machine.level < machine.steps and not waits else -inf,
        machine.unload if machine.level and time >= machine.hurried_until else inf,
    )


@compiled
def next_timer(machine: Compressor, time: float) -> float:
    """When its motor stops, it may start again, or its hurry ends."""
    if machine.level:
        return machine.hurried_until if machine.hurried_until > time else inf
    if machine.stops > time:
        return machine.stops
    return machine.ready if machine.ready > time else inf


@compiled
def switch(machine: Compressor, time: float, up: bool) -> None:
    """Step a machine up or down."""
    if up:
        if not machine.level:
            machine.load_cycles, machine.segment = machine.load_cycles + 1, 0
            if time >= machine.stops:
                machine.started, machine.starts = time, machine.starts + 1
        hurried = time < machine.stepped_down + SHORTEST_CYCLE
        machine.hurries_in_a_row = machine.hurries_in_a_row + 1 if hurried else 0
        if hurried:
            lasting = _LONG_HURRY if machine.hurries_in_a_row > _MANY_HURRIES else SHORTEST_CYCLE
            machine.hurried_until = machine.stepped_down + lasting
            machine.hurries += 1
        machine.level += 1
        return
    machine.level, machine.stepped_down = machine.level - 1, time
    if not machine.level:
        allowed, stops = machine.started + machine.between_starts, time + machine.stop_after
        if machine.stop_after and stops < allowed:  # It idles on, and so is ready when needed.
            stops = allowed
        machine.stops, machine.ready = stops, max(stops + machine.min_stop, allowed)
        machine.flow, machine.unloadings = 0.0, machine.unloadings + 1
        release(machine, time)


@inlined
def release(machine: Compressor, time: float) -> None:
    """Let an unloaded machine stop as soon as its motor may, if it is spare."""
    stops = max(machine.stepped_down + machine.run_on, machine.started + machine.run_at_least, time)
    if machine.role == SPARE and stops < machine.stops:
        machine.stops = machine.ready = stops
