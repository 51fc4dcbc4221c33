"""What passes the treatment while a compressor that cycles is loaded and fills the storage."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ringmain.gas import Array
from ringmain.network import (
    LASTING_OVERLOAD,
    AirTrace,
    CompressorState,
    Network,
    State,
    delivered_air,
    need_findings,
    node_volumes,
    overloads,
    trace_air,
    wet_findings,
    wet_pipes,
)
from ringmain.plant import Consumer
from ringmain.report import Finding, listed, say

_NEARLY = 0.9999
"""The share of the surplus that is drawn, so that the next compressor does not load."""


@dataclass(frozen=True)
class _Filling:
    name: str
    """The compressor's name."""
    node: int
    volumes: Array
    """The volume of its storage at each node."""
    surplus: float
    """What it gives above the demand while it is loaded, kg/s."""

    def rates(self, mass_flow: float) -> Array:
        """What each node stores of a flow."""
        return np.asarray(mass_flow * self.volumes / self.volumes.sum())

    def room(self, state: State, loaded: Array) -> float:
        """What the storage takes before the machine unloads, kg. `loaded` are the pressures then.

        The loss on the way to a receiver takes that much from the band.
        """
        plant, low = state.plant, state.node_pressures[self.node]
        high = state.highest_pressures[self.node]
        tops = np.maximum(high - (loaded[self.node] - loaded) * low / high, low)
        gains = plant.gas.density(tops, plant.temperature) - plant.gas.density(
            low, plant.temperature
        )
        return float(self.volumes @ gains)


def filling_findings(state: State, trace: AirTrace, said: Sequence[Finding]) -> Iterator[Finding]:
    """Warnings for what the mean flow hides. `said` are the findings at the mean flow."""
    fillings = list(_fillings(state)) if trace.treated else []
    if not fillings or not (loaded := _traced(state, [f.rates(f.surplus) for f in fillings])):
        return
    already, names = overloads(trace), listed([filling.name for filling in fillings])
    hidden = {name: load for name, load in overloads(loaded).items() if name not in already}
    for name, load in hidden.items():
        text = (
            "It carries {load:share} of its capacity whenever {names} is loaded, because the "
            "storage after it then fills. Choose it for the compressor's full flow, or put the "
            "storage before it."
        )
        yield Finding("overloaded", "warning", name, say(text, load=load, names=names))
    pressures = loaded.flows.node_pressures
    rates = [f.rates(min(f.surplus, f.room(state, pressures) / LASTING_OVERLOAD)) for f in fillings]
    if (hidden or already) and (lasting := _traced(state, rates)):
        known = {(finding.code, finding.subject) for finding in said}
        yield from _consequences(state, lasting, names, known)


def _consequences(
    state: State, lasting: AirTrace, names: str, known: set[tuple[str, str]]
) -> Iterator[Finding]:
    """The needs that are missed, and the pipes that freeze, only in the worst minutes."""
    for finding in need_findings(state.plant, delivered_air(lasting)[: len(state.plant.consumers)]):
        if finding.severity == "error" and (finding.code, finding.subject) not in known:
            text = "Its air can be too wet while {names} fills the storage. At worst: {fault}"
            message = say(text, names=names, fault=finding.message)
            yield Finding("wet-when-loaded", "warning", finding.subject, message)
    frozen = wet_findings([pipe for pipe in wet_pipes(lasting) if pipe.freezes])
    yield from (finding for finding in frozen if (finding.code, finding.subject) not in known)


def _fillings(state: State) -> Iterator[_Filling]:
    graph = state.graph
    for machine in state.compressors:
        element = machine.element
        if element.start is not None or (surplus := _surplus(machine)) <= 0:
            continue
        node = graph.index[element.node]
        volumes = node_volumes(graph) * (state.zones[:-1] == state.zones[node])
        if volumes.any():
            yield _Filling(element.name, node, volumes, surplus)


def _surplus(machine: CompressorState) -> float:
    """The least flow at which it can run loaded and meet the demand, less that demand."""
    if machine.state != "trim" or machine.running is None:
        return 0.0
    behaviour = machine.element.chosen.part_load(
        machine.intake, machine.intake.discharge(machine.pressure)
    )
    flow = machine.running.mass_flow
    levels = [share * machine.capacity for share, _ in behaviour.curve]
    if behaviour.follows:
        return 0.0 if behaviour.blow_off else levels[0] - flow
    return min(level for level in levels if level >= flow) - flow


def _traced(state: State, rates: Sequence[Array]) -> AirTrace | None:
    """The air, with the gas that each node stores drawn there by one more consumer."""
    plant, drawn = state.plant, _NEARLY * np.sum(rates, axis=0)
    stores = tuple(
        Consumer.model_construct(name=node, node=node, flow=flow)
        for node, flow in zip(state.graph.names, drawn.tolist(), strict=True)
        if flow
    )
    filling = Network(replace(plant, consumers=plant.consumers + stores)).solve()
    return trace_air(filling) if filling.solved else None
