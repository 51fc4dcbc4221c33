"""Findings on the consumers' pressure."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringmain.errors import closest
from ringmain.gas import Array
from ringmain.graphs import reachable
from ringmain.network import State
from ringmain.plant import CompressorElement, Plant
from ringmain.report import Finding, listed, say
from ringmain.thermo import AIR_GAS_CONSTANT, GRAVITY

TOLERANCE = 1.0  # Pa that a consumer may lack: the solver's rounding, not a shortfall
_WORTH_READING = 0.02  # of a gauge pressure


def needed_pressures(state: State) -> Array:
    """Each consumer's `min_pressure`. One that draws gas and states none needs the site's."""
    graph = state.graph
    unstated = state.plant.site.pressure * (graph.demands > 0)
    return np.where(graph.min_pressures > 0, graph.min_pressures, unstated)


def cut_off(state: State) -> NDArray[np.bool_]:
    """Which consumers have a flow or a need, and no source that reaches them."""
    graph = state.graph
    return np.asarray(
        ~state.consumers_supplied & ((graph.demands != 0) | (graph.min_pressures > 0))
    )


def consumer_findings(state: State) -> Iterator[Finding]:
    pressures, unreached = state.consumer_pressures, cut_off(state)
    short = pressures < needed_pressures(state) - TOLERANCE
    causes: dict[int, str] = {}
    for index in np.flatnonzero(unreached | short).tolist():
        consumer, got = state.plant.consumers[index], float(pressures[index])
        if unreached[index]:
            zone = int(state.zones[state.graph.consumers[index]])
            if zone not in causes:
                causes[zone] = _cause(state, zone)
            fault = "Its gas has nowhere to go" if consumer.flow < 0 else "It is cut off"
            message = _surplus(state, zone) or f"{fault}{causes[zone]}"
            yield Finding("cut-off", "error", consumer.name, message)
        elif need := consumer.min_pressure:
            text = "It gets {got:level}, {lack:drop} short of its {need:level}."
            message = say(text, got=got, lack=need - got, need=need)
            yield Finding("low-pressure", "error", consumer.name, message)
        else:
            message = say("It gets {got:level}, less than the air around it.", got=got)
            yield Finding("low-pressure", "error", consumer.name, message)


def burst_findings(plant: Plant) -> Iterator[Finding]:
    """A steady state cannot show what a burst does to the pressure."""
    bursts = {
        consumer.name: (consumer.mean_flow, sum(draw.flow for draw in consumer.draws))
        for consumer in plant.consumers
        if (consumer.cycle or consumer.tools)
        and any(draw.cycle and draw.mean_flow != draw.flow for draw in consumer.draws)
    }
    if bursts:
        message = say(
            "The check takes the mean flow, {mean:gas_flow}, but bursts draw {peak:gas_flow}. Run "
            '"ringmain simulate" to see whether the pressure holds in a burst.',
            mean=sum(mean for mean, _ in bursts.values()),
            peak=sum(peak for _, peak in bursts.values()),
        )
        yield Finding("bursts", "warning", listed(list(bursts), most=3), message)


def _surplus(state: State, zone: int) -> str:
    """Where compressors feed a zone and more is injected than is drawn, no valve is at fault."""
    graph = state.graph
    if zone not in state.zones[graph.end[graph.compressors]]:
        return ""
    surplus = -float(state.consumer_flows[state.zones[graph.consumers] == zone].sum())
    text = (
        "Here {surplus:gas_flow} more is injected than is drawn, so the pressure would rise "
        "without end. Inject less, or add a [[supply]] that takes the surplus."
    )
    return say(text, surplus=surplus) if surplus > 0 else ""


def barriers(state: State, zone: int) -> list[Any]:
    """The valves, regulators and compressors that stand between a zone and the sources."""
    graph = state.graph
    switches = np.arange(graph.valves.start, graph.compressors.stop)
    starts, ends = state.zones[graph.start[switches]], state.zones[graph.end[switches]]
    dead = ~state.supplied[graph.start[switches]] & ~state.supplied[graph.end[switches]]
    joints = zip(starts[dead].tolist(), ends[dead].tolist(), strict=True)
    zones = list(reachable([zone], joints, both_ways=True))
    touching = np.isin(starts, zones) | np.isin(ends, zones)
    return [graph.elements[branch] for branch in switches[touching]]


def misplaced_source(state: State, zone: int) -> tuple[Any, str] | None:
    """A source whose node leads nowhere, and the node of a cut-off zone that it seems to mean."""
    graph = state.graph
    sources = np.r_[graph.compressors, graph.supplies]
    others = np.delete(graph.end, sources)
    receivers = graph.nodes([receiver.node for receiver in state.plant.receivers])
    used = np.concatenate([graph.start, others, graph.consumers, receivers])
    for branch in sources[~np.isin(graph.end[sources], used)]:
        source = graph.elements[branch]
        names = (graph.names[node] for node in np.flatnonzero(state.zones[:-1] == zone))
        if not getattr(source, "standby", False) and (match := closest(source.node, names)):
            return source, match
    return None


def _cause(state: State, zone: int) -> str:
    """The end of a sentence on why no gas reaches a zone, and what to do about it."""
    if misplaced := misplaced_source(state, zone):
        source, match = misplaced
        return (
            f': {source.name} is at "{source.node}", which leads nowhere; did you mean "{match}"?'
        )
    near = barriers(state, zone)
    if closed := [f'"{e.name}"' for e in near if getattr(e, "open", True) is False]:
        return f" by the closed valve {listed(closed)}. Set open = true, or add another route."
    if standby := [e.name for e in near if getattr(e, "standby", False)]:
        return f": {listed(standby)} is on standby. Put a compressor on duty."
    if pumps := [f'"{e.name}"' for e in near if _draws_from(state, e, zone)]:
        return (
            f": {listed(pumps)} draws from here, and nothing feeds it. If this is a vacuum system, "
            "Ringmain does not support it. If it is a booster, add a source before it."
        )
    names = listed([f'"{e.name}"' for e in near])
    return f": {names} passes gas one way only. Check its from and to."


def _draws_from(state: State, element: object, zone: int) -> bool:
    start = element.start if isinstance(element, CompressorElement) else None
    return start is not None and state.zones[state.graph.index[start]] == zone


def vacuum_findings(plant: Plant) -> Iterator[Finding]:
    """Air below the site's pressure is no compressed air, whatever the solver makes of it."""
    low = [supply.name for supply in plant.supplies if supply.pressure < 0.95 * plant.site.pressure]
    if low and plant.gas.is_air:
        message = (
            "It is below the site's pressure. Ringmain does not support vacuum systems, so do not "
            "rely on this result. If the pressure is meant as gauge, write it with (g)."
        )
        yield Finding("vacuum", "warning", listed(low, most=3), message)


def height_findings(state: State) -> Iterator[Finding]:
    """In a low-pressure main, the thinner atmosphere upstairs shows on a gauge."""
    graph, site = state.graph, state.plant.site
    if not graph.plant.gauge or not len(graph.consumers):
        return
    datum = graph.elevation[graph.end[graph.compressors.start]]
    rises = graph.elevation[graph.consumers] - datum
    gains = site.pressure / (AIR_GAS_CONSTANT * site.temperature) * GRAVITY * rises
    gauges = np.maximum(np.abs(state.consumer_pressures - site.pressure), TOLERANCE)
    shares = np.abs(gains) / gauges * state.consumers_supplied
    if shares[index := int(np.argmax(shares))] > _WORTH_READING:
        message = say(
            "It is {height:length} {side} the source, so a gauge there reads {gain:drop} {way} "
            "than shown: all gauge pressures here refer to the site's atmosphere. Allow for that "
            "in min_pressure.",
            height=abs(rises[index]),
            side="above" if rises[index] > 0 else "below",
            gain=abs(gains[index]),
            way="more" if rises[index] > 0 else "less",
        )
        yield Finding("gauge-height", "warning", graph.plant.consumers[index].name, message)
