"""The law of each link, read from its tables and made linear around the present state."""

from math import exp, expm1, log, sqrt

from numpy import bool_

from ringmain.gas import Array
from ringmain_simulate._engine._kernel._jit import compiled, inlined
from ringmain_simulate._engine._kernel._records import (
    HOLDING,
    NONE,
    SHUT,
    WIDE_OPEN,
    Link,
    Model,
    Node,
)

_LOSSLESS = 1e-3
"""Pa for each kg/s through any device: enough to keep the flow in a bare valve determined."""
_OPENS = 1e-4
"""The pressure, Pa, that opens a one-way link."""
_LOWEST = 1e3
_LAMINAR = 2000.0


@inlined
def _load_of(link: Link, inlet: Node, size: float, tables: Array, loads: Array) -> float:
    """The flow as a share of the choked flow. It moves the link's cell there."""
    low, high = tables[link.choke_table + inlet.cell], tables[link.choke_table + inlet.cell + 1]
    load: float = size / (inlet.pressure * (low + inlet.along * (high - low)))
    cell = link.cell
    while cell > 0 and load < loads[cell]:
        cell -= 1
    while cell < len(loads) - 2 and load > loads[cell + 1]:
        cell += 1
    link.cell = cell
    return load


@inlined
def _by_load(
    table: int, cell: int, inlet: Node, load: float, tables: Array, loads: Array
) -> tuple[float, float]:
    """A table's value, and its slope with the load."""
    at = table + inlet.cell * len(loads) + cell
    above = at + len(loads)
    left = tables[at] + inlet.along * (tables[above] - tables[at])
    right = tables[at + 1] + inlet.along * (tables[above + 1] - tables[at + 1])
    slope = (right - left) / (loads[cell + 1] - loads[cell])
    return left + slope * (load - loads[cell]), slope


@compiled
def _drop(
    link: Link, inlet: Node, size: float, tables: Array, loads: Array
) -> tuple[float, float, float, float]:
    """A device's drop, its slopes with flow and inlet pressure, and its smallest tabulated flow."""
    load = _load_of(link, inlet, size, tables, loads)
    within = min(max(load, loads[1]), 1.0)
    root, root_slope = _by_load(link.drop_table, link.cell, inlet, within, tables, loads)
    slope = root * root / loads[1] if link.cell == 0 else max(2 * root * root_slope, 0.0)
    ratio = root * root + slope * (load - within)
    low, high = tables[link.choke_table + inlet.cell], tables[link.choke_table + inlet.cell + 1]
    choke = low + inlet.along * (high - low)
    return (
        ratio * inlet.pressure,
        slope / choke,
        ratio - slope * load,
        loads[1] * choke * inlet.pressure,
    )


@inlined
def _pipe(
    link: Link, up: Node, down: Node, inlet: float, lift: float, tables: Array, reynolds: Array
) -> tuple[float, float, float, float, float]:
    """p1^2 - p2^2 e^s = Z R T / A^2 m^2 (f L / D + K + ln(p1^2 / p2^2)), divided by p1 + p2.

    It gives by how much that is missed, the slopes of this with the flow and with the two
    pressures, and the largest laminar flow. Below its sonic pressure the outlet has no effect.
    """
    size, zrt = abs(link.flow), (up.pressure + down.pressure) / (up.density + down.density)
    unit = (up.viscosity + down.viscosity) * link.unit_flow
    number, cell = size / unit, link.friction_cell
    while cell > 0 and number < reynolds[cell]:
        cell -= 1
    while cell < len(reynolds) - 2 and number > reynolds[cell + 1]:
        cell += 1
    link.friction_cell = cell
    at = link.friction_table + cell
    slope = (tables[at + 1] - tables[at]) / (reynolds[cell + 1] - reynolds[cell])
    friction = max(tables[at] + slope * (number - reynolds[cell]), 0.01 * tables[at])
    stiffness, column = zrt * link.per_area_squared, 1.0
    if lift != 0.0:
        weight = 2 * lift / zrt
        stiffness, column = stiffness * expm1(weight) / weight, exp(weight)
    sonic = stiffness * size * size
    high, low = inlet * inlet, down.pressure * down.pressure
    free = max(low, sonic)
    expansion = 0.0
    if high > free:
        gap = (high - free) / (high + free)
        expansion = 2 * gap * (1 + gap * gap / 3) if gap < 0.05 else log(high / free)
    scale = 1 / (inlet + down.pressure)
    miss = high - free * column - stiffness * unit * size * friction - sonic * expansion
    by_flow = unit * max(friction + number * slope, 0.5 * friction) + 2 * size * expansion
    if sonic > high:
        by_flow += 2 * size
    by_inlet = 2 * inlet * (1 - sonic / high if high > free else 1.0)
    by_outlet = 2 * down.pressure * max(column - sonic / low, 0.0)
    return (
        miss * scale,
        stiffness * by_flow * scale,
        by_inlet * scale,
        by_outlet * scale,
        _LAMINAR * unit,
    )


@inlined
def _open_law(
    link: Link, up: Node, down: Node, way: int, tables: Array, loads: Array, reynolds: Array
) -> tuple[float, float, float, float]:
    """By how much the inlet pressure is above what the flow needs, and that excess's slopes."""
    size = abs(link.flow)
    drop, by_flow, by_inlet, least = 0.0, 0.0, 0.0, 1.0
    if link.drop_table != NONE and link.drop_way != -way:
        drop, by_flow, by_inlet, least = _drop(link, up, size, tables, loads)
    inlet, at_up = up.pressure - drop, max(1 - by_inlet, 0.01)
    if link.friction_table != NONE:
        kept = max(inlet, _LOWEST)
        miss, slope, gain, at_down, least = _pipe(
            link, up, down, kept, way * link.lift, tables, reynolds
        )
        gain = gain if inlet > _LOWEST else 1.0
        miss, by_flow, at_up = miss + inlet - kept, slope + gain * by_flow, gain * at_up
    else:
        at_down = 1.0 if link.lift == 0.0 else exp(way * link.lift * up.density / up.pressure)
        miss = inlet - at_down * down.pressure - _LOSSLESS * size
    # A square law has no slope at rest. Far from the solution, take the chord that leads there.
    if abs(miss) > 2 * max(size, least) * by_flow:
        by_flow = sqrt(abs(miss) * by_flow / (2 * max(size, least)))
    return miss, by_flow + _LOSSLESS, at_up, at_down


@compiled
def _held(link: Link, up: Node, tables: Array, loads: Array) -> tuple[float, float]:
    """The pressure that a regulator holds, and its fall for each kg/s more."""
    if link.held_table == NONE:
        return link.setting - _LOSSLESS * link.flow, _LOSSLESS
    per_flow = _load_of(link, up, 1.0, tables, loads)
    load = _load_of(link, up, max(link.flow, 0.0), tables, loads)
    held, slope = _by_load(link.held_table, link.cell, up, load, tables, loads)
    chord = (link.setting - held) / max(link.flow, 1e-9) / 2
    return held - _LOSSLESS * link.flow, max(-slope * per_flow, chord, 0.0) + _LOSSLESS


@compiled
def _purge_holds(link: Link, inlet: Node, tables: Array, loads: Array) -> bool:
    """Bring a purge up to date, and tell whether it was nearly right."""
    load = _load_of(link, inlet, max(link.flow, 0.0), tables, loads)
    before = link.purge
    link.purge = _by_load(link.purge_table, link.cell, inlet, min(load, 1.0), tables, loads)[0]
    return abs(link.purge - before) <= 2e-3 * max(link.purge, abs(link.flow)) + 1e-9


@compiled
def linearise_links(model: Model, keeps: bool | bool_) -> bool:
    """Set each link's linear law, and tell whether all of them already obey their true one.

    With `keeps`, they keep their slopes, up to the first that does not.
    """
    nodes, tables, loads, obeyed = model.nodes, model.tables, model.loads, True
    for index in range(len(model.links)):
        link = model.links[index]
        start, end = nodes[link.start], nodes[link.end]
        forward = link.flow > 0 or (link.flow == 0 and start.pressure >= end.pressure)
        way = 1 if forward or link.one_way else -1
        up, down = (start, end) if way > 0 else (end, start)
        miss, by_flow, at_up, at_down = _open_law(
            link, up, down, way, tables, loads, model.reynolds
        )
        mode = WIDE_OPEN
        if link.setting > 0:
            held, droop = _held(link, up, tables, loads)
            if held - down.pressure < miss:
                mode, miss, by_flow, at_up, at_down = HOLDING, held - down.pressure, droop, 0.0, 1.0
        if link.mode == SHUT and miss < _OPENS:
            keeps &= link.at_start == 0 and link.at_end == 0
            link.shift = link.at_start = link.at_end = 0.0
            continue
        obeys = link.mode != SHUT and abs(miss) < down.precision
        obeyed &= obeys
        keeps &= obeys and mode == link.mode
        link.mode, conductance = mode, 1 / (by_flow * link.damping)
        if keeps:
            conductance = min(conductance, max(link.at_start, link.at_end))
        else:
            link.at_start = (at_up if way > 0 else at_down) * conductance
            link.at_end = (at_down if way > 0 else at_up) * conductance
        link.shift = way * miss * conductance
        if link.purge_table != NONE and not _purge_holds(link, start, tables, loads):
            obeyed = False
    if not keeps:
        model.clock[0].factored = False
    return obeyed


@compiled
def move_links(model: Model, iteration: int) -> bool:
    """Give each link its new flow, and tell whether all keep their mode."""
    nodes, kept = model.nodes, True
    for index in range(len(model.links)):
        link = model.links[index]
        start, end = nodes[link.start], nodes[link.end]
        change = link.shift + link.at_start * start.change - link.at_end * end.change
        before, link.flow = link.flow, link.flow + change
        # Newton's method can jump to and fro over a steep part of a law.
        swings = iteration > 3 and change * link.last_change < -0.5 * link.last_change**2
        link.damping = 2 * link.damping if swings else max(link.damping / 2, 1.0)
        link.last_change = change
        if link.one_way and link.flow < -1e-10:
            link.flow, link.mode, kept = 0.0, SHUT, False
        elif swings and before * link.flow < 0 and min(abs(before), abs(link.flow)) > 1e-7:
            link.flow, kept = 0.0, False
    return kept
