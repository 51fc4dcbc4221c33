"""Why a network has no steady state, in terms of the element at fault."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ringmain.gas import Array
from ringmain.network._devices import LOSSLESS
from ringmain.network._dispatch import Settled, settle
from ringmain.network._elements import LEAST_RATIO
from ringmain.network._graph import Mode, members
from ringmain.network._machines import capacity
from ringmain.network._newton import Flow, Solver
from ringmain.network._squares import pressure_from_square
from ringmain.report import Finding, listed, say

_SHORT_CIRCUIT = 100 / LOSSLESS  # kg/s: far past any plant, and 100 Pa across a lossless valve


def strain(solver: Solver, flow: Flow) -> Array:
    """For each link, how near it is to its limit, which is 1.

    That is a pipe's outlet speed over sqrt(Z R T), or the share of pressure that a device loses.
    """
    graph, laws = solver.graph, solver.laws
    p1_squared, p2_squared = graph._at_ends(flow.square, laws.links)
    low = pressure_from_square(np.minimum(p1_squared, p2_squared))
    high = pressure_from_square(np.maximum(p1_squared, p2_squared))
    result = (1 - low / high) * (flow.modes[laws.links] == Mode.OPEN) / (1 - LEAST_RATIO)
    span = graph.pipes
    zrt, _ = laws.properties(p1_squared[span], p2_squared[span])
    result[span] = np.abs(flow.flow[span]) * np.sqrt(zrt) / (laws.pipes.area * low[span])
    if len(at := laws.devices.throttled):
        lost = laws.devices.fitting_drops(np.abs(flow.flow[at]), high[at]) / high[at]
        result[at] = np.maximum(result[at], lost / (1 - LEAST_RATIO))
    return np.asarray(result)


def is_physical(solver: Solver, flow: Flow) -> bool:
    return bool(
        flow.converged
        and flow.square.min() > 1e6
        and flow.flow[solver.graph.leaks].min(initial=0) > -1e-9
        and np.abs(flow.flow).max(initial=0) < _SHORT_CIRCUIT
        and strain(solver, flow).max(initial=0) < 1
    )


def failures(solver: Solver, settled: Settled) -> Iterator[Finding]:
    graph = solver.graph
    yield from (_overload(solver, settled.flow, branch) for branch in settled.overloaded)
    if not settled.hunting and not is_physical(solver, settled.flow):
        yield _bottleneck(solver, settled.flow)
    elif settled.hunting:
        names = [graph.elements[branch].name for branch in settled.hunting]
        message = (
            f"{listed(names)} would work against the other settings, switching back and forth or "
            "sending gas in a circle. Lower the setting of the one that is only a backup."
        )
        yield Finding("hunting", "error", names[0], message)


def _overload(solver: Solver, flow: Flow, trim: int) -> Finding:
    graph, pressure = solver.graph, pressure_from_square(flow.square)
    in_zone = flow.zone[graph.end] == flow.zone[graph.end[trim]]
    here = [b for b in members(graph.compressors) if in_zone[b]]
    running = [b for b in here if flow.modes[b] != Mode.OFF]
    machine, suction = graph.elements[trim], pressure[graph.start[trim]]
    short = flow.flow[trim] - capacity(graph.plant, machine, suction, pressure[graph.end[trim]])
    demand = flow.flow[running].sum()
    spare = [graph.elements[b].name for b in here if b not in running and b not in flow.case.lost]
    names = listed([graph.elements[b].name for b in running])
    message = say(
        "Demand is above capacity: the plant needs {demand:gas_flow} from {names}, which can give "
        "only {capacity:gas_flow}. So the pressure cannot be held. Add {short:gas_flow} of "
        "capacity{spare}, or reduce the demand by the same amount.",
        demand=demand,
        names=names,
        capacity=demand - short,
        short=short,
        spare=f" (run the standby {listed(spare)})" if spare else "",
    )
    return Finding("over-capacity", "error", machine.name, message)


def _bottleneck(solver: Solver, flow: Flow) -> Finding:
    """Name what gives out first as the demand grows from nothing."""
    case, limit, low, high = flow.case, None, 0.0, 1.0
    for _ in range(40):
        share = (low + high) / 2 if limit else high / 4
        part = replace(case, consumer_flows=share * case.consumer_flows, demand=share * case.demand)
        trial = settle(solver, part, limit).flow
        if is_physical(solver, trial):
            low, limit = share, trial
        else:
            high = share
        if high - low < 2e-4 * high or high < 1e-9:
            break
    if limit is None:
        return _driven_by_pressure(solver, flow)
    graph, strains = solver.graph, strain(solver, limit)
    devices = np.where(np.arange(len(strains)) >= graph.pipes.stop, strains, 0.0)
    devices[solver.laws.devices.throttled] = strains[solver.laws.devices.throttled]
    branch = int(np.argmax(devices if devices.max(initial=0) > 0.55 else strains))
    asked = abs(flow.flow[branch]) if flow.converged else abs(limit.flow[branch]) / low
    return _choked(solver, branch, abs(limit.flow[branch]), asked)


def _driven_by_pressure(solver: Solver, flow: Flow) -> Finding:
    """The fault where even no demand is too much: two pressures too far apart, or a huge leak."""
    graph, laws = solver.graph, solver.laws
    branch = int(np.argmax(np.nan_to_num(strain(solver, flow))))
    if branch >= graph.pipes.stop or np.abs(flow.flow).max() >= _SHORT_CIRCUIT:
        branch = graph.pipes.stop + int(
            np.argmax(np.abs(flow.flow[graph.pipes.stop : laws.links.stop]))
        )
        message = (
            "The pressures at its two ends are too different for any steady flow. Close it, give "
            "it a kv, or replace it with a regulator."
        )
        return Finding("short-circuit", "error", graph.elements[branch].name, message)
    ends = flow.square[[graph.start[branch], graph.end[branch]]]
    inlet = np.full(graph.pipes.stop, min(ends.max(), flow.case.set_pressure.max() ** 2))
    zrt, viscosity = laws.properties(inlet, inlet)
    sonic = laws.pipes.area * pressure_from_square(inlet) / np.sqrt(zrt)
    ratio = np.full_like(inlet, 4.0)  # (p1 / p2)^2 at the choke, from r = 1 + ln r + f L / D + K
    for _ in range(200):
        loss = laws.pipes.loss(sonic / np.sqrt(ratio), viscosity)
        ratio = 1 + np.log(ratio) + loss.line + loss.fittings
    return _choked(solver, branch, float((sonic / np.sqrt(ratio))[branch]), None)


def _choked(solver: Solver, branch: int, most: float, asked: float | None) -> Finding:
    is_pipe = branch < solver.graph.pipes.stop
    larger = "a larger bore" if is_pipe else "a larger one"
    if branch in solver.laws.devices.throttled:
        larger += " and larger couplings"
    if asked is None or asked <= most:
        cause = "and the pressure difference across it would drive more"
        cure = f"Fit {larger}, or reduce the leak or the pressure that drives the flow."
    else:
        cause = say("and {asked:gas_flow} is needed", asked=asked)
        cure = f"Fit {larger}, raise the pressure or reduce the demand."
    limit = say("{most:mass_flow}", most=most)
    if (plant := solver.graph.plant).gas.is_air:
        limit = say("{air:free_air} ({mass})", air=most / plant.free_air_density, mass=limit)
    text = "It is choked: the most it can carry is {limit}, {cause}. {cure}"
    message = say(text, limit=limit, cause=cause, cure=cure)
    return Finding("choked", "error", solver.graph.elements[branch].name, message)
