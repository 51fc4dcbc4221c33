"""One implicit stage: the pressures and flows at which every node's mass balances."""

from ringmain.gas import Array
from ringmain_simulate._engine._kernel._compressors import add_machines, move_machines
from ringmain_simulate._engine._kernel._jit import compiled, inlined, merged
from ringmain_simulate._engine._kernel._links import linearise_links, move_links
from ringmain_simulate._engine._kernel._matrix import solve
from ringmain_simulate._engine._kernel._records import (
    FED,
    HOLDING,
    LEAKED,
    NONE,
    PURGED,
    SHUT,
    STEEP,
    WIDE_OPEN,
    Model,
    Node,
)

_MOST_ITERATIONS = 40
_MESHED = 3
"""With more entries than this for each node, the elimination is most of the work."""
_SUPPLY = 1e6
"""The kg/s that a fixed supply gives for each Pa that its node lacks."""
_LINEAR = 0.01
"""Over this share of a pressure, the laws of what enters and leaves a node are straight lines."""


@inlined
def locate(node: Node, grid: Array) -> None:
    """Find a node's pressure in the grid, and the gas's properties there."""
    cell = node.cell
    while cell > 0 and node.pressure < grid[0, cell]:
        cell -= 1
    while cell < grid.shape[1] - 2 and node.pressure > grid[0, cell + 1]:
        cell += 1
    per_width, above = 1 / (grid[0, cell + 1] - grid[0, cell]), node.pressure - grid[0, cell]
    node.cell, node.along = cell, min(max(above * per_width, 0.0), 1.0)
    node.density_slope = (grid[1, cell + 1] - grid[1, cell]) * per_width
    node.density = max(grid[1, cell] + node.density_slope * above, 1e-6)
    node.viscosity = grid[2, cell] + node.along * (grid[2, cell + 1] - grid[2, cell])


@inlined
def _on_grid(table: int, node: Node, tables: Array, grid: Array) -> tuple[float, float]:
    """A table's value at a node's pressure, and its slope."""
    at, low = table + node.cell, grid[0, node.cell]
    slope = (tables[at + 1] - tables[at]) / (grid[0, node.cell + 1] - low)
    return tables[at] + slope * (node.pressure - low), max(slope, 0.0)


@compiled
def _add_stores(model: Model, per_span: float) -> None:
    """Start each node's balance with its store, its leaks and its supply."""
    floor = model.clock[0].floor
    for index in range(len(model.nodes)):
        node = model.nodes[index]
        node.mass = node.volume * node.density
        node.diagonal = node.volume * node.density_slope * per_span
        node.change = (node.base_mass - node.mass) * per_span
        node.outflow = node.purge = node.injection = 0.0
        node.served = (
            (node.pressure - floor) / STEEP if node.mode == HOLDING else node.mode / WIDE_OPEN
        )
        if node.leak_table != NONE:
            node.leak, node.leak_slope = _on_grid(node.leak_table, node, model.tables, model.grid)
            node.change -= node.leak
            node.diagonal += node.leak_slope
        if node.supply > 0:
            node.change += _SUPPLY * (node.supply - node.pressure)
            node.diagonal += _SUPPLY


@inlined
def _add_outlet(node: Node, flow: float) -> None:
    """A flow that stops when its node is empty."""
    node.outflow += flow
    node.change -= node.served * flow
    if node.mode == HOLDING:
        node.diagonal += flow / STEEP


@compiled
def _add_flows(model: Model) -> None:
    """Add the consumers and the links."""
    nodes = model.nodes
    for index in range(len(model.draws)):
        draw = model.draws[index]
        node = nodes[draw.node]
        draw.wanted, draw.slope = draw.flow, 0.0
        if draw.flow < 0:
            node.injection -= draw.flow
            node.change -= draw.flow
            continue
        if draw.factor_table != NONE:
            factor, slope = _on_grid(draw.factor_table, node, model.tables, model.grid)
            draw.wanted = draw.flow * max(factor, 0.0)
            draw.slope = draw.flow * slope if node.mode == WIDE_OPEN else 0.0
            node.diagonal += draw.slope
        _add_outlet(node, draw.wanted)
    for index in range(len(model.links)):
        link = model.links[index]
        end = nodes[link.end]
        nodes[link.start].change -= link.flow + link.shift
        end.change += link.flow + link.shift
        if link.purge > 0:
            end.purge += link.purge
            _add_outlet(end, link.purge)


@inlined
def _outlet_mode(node: Node, above: float) -> int:
    """The mode of a node's outlets when it is `above` the site's pressure."""
    if node.mode == HOLDING:
        return (
            SHUT if above < -1e-9 * STEEP else WIDE_OPEN if above > (1 + 1e-9) * STEEP else HOLDING
        )
    leaves = above < -STEEP if node.mode == WIDE_OPEN else above > 2 * STEEP
    if leaves and node.outflow == 0:
        return WIDE_OPEN - node.mode
    return HOLDING if leaves else node.mode


@compiled
def _move_nodes(model: Model) -> bool:
    """Give each node its new pressure, and tell whether the balances still hold there."""
    floor, rates, kept = model.clock[0].floor, model.rates, True
    rates[0, LEAKED] = rates[0, PURGED] = rates[0, FED] = 0.0
    for index in range(len(model.nodes)):
        node = model.nodes[index]
        change = node.change
        above = node.pressure - floor + change
        if node.mode == HOLDING:
            node.served = above / STEEP
        rates[0, LEAKED] += node.leak + node.leak_slope * change
        rates[0, PURGED] += node.served * node.purge
        rates[0, FED] += node.injection
        if node.supply > 0:
            rates[0, FED] += _SUPPLY * (node.supply - node.pressure - change)
        node.mass += node.volume * node.density_slope * change
        mode = _outlet_mode(node, above)
        if (mode != node.mode and node.outflow > 0) or not abs(change) < _LINEAR * node.pressure:
            kept = False
        if mode == HOLDING and node.mode != HOLDING:
            node.pressure = floor
        elif change == change:
            node.pressure += min(max(change, -0.5 * node.pressure), node.pressure)
        node.mode = mode
        locate(node, model.grid)
    return kept


@merged
def balance(model: Model, span: float, repeated: bool) -> bool:
    """Solve mass = base mass + `span` x net inflow by Newton's method; False if that fails.

    The links must be linear around the present state, and are left so. Each iteration's flows
    balance exactly, so no mass is lost however closely the laws are met. If the same span will be
    `repeated` in a meshed network, the links keep their slopes, so that the matrix serves again.
    """
    keeps = repeated and len(model.neighbours) > _MESHED * len(model.nodes)
    for iteration in range(_MOST_ITERATIONS + 4 * len(model.machines)):
        _add_stores(model, 1 / span)
        _add_flows(model)
        add_machines(model)
        solve(model)
        kept = move_machines(model)
        kept &= move_links(model, iteration)
        kept &= _move_nodes(model)
        if linearise_links(model, keeps and iteration == 0) and kept:
            return True
    return False
