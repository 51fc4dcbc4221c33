"""What each compressor does in a steady state."""

from dataclasses import dataclass, replace

from ringmain.equipment import Intake, Performance
from ringmain.errors import OutOfRange
from ringmain.network._graph import Graph, Mode, members
from ringmain.network._machines import intake
from ringmain.network._newton import Flow
from ringmain.network._squares import pressure_from_square
from ringmain.plant import CompressorElement, Plant


@dataclass(frozen=True, kw_only=True)
class CompressorState:
    """One compressor in a steady state."""

    element: CompressorElement
    state: str
    """One of "full", "trim", "off", "standby" and "unable"."""
    intake: Intake
    pressure: float
    capacity: float = 0.0
    running: Performance | None = None
    refusal: str = ""
    """Why its model has no answer here."""
    shortfall: float = 0.0
    """The flow that a booster lacks, at the true temperature of its suction."""


def compressor_states(graph: Graph, flow: Flow, *, physical: bool) -> tuple[CompressorState, ...]:
    """Where demand is above capacity, those that run are at full load."""
    pressures, found = pressure_from_square(flow.square), []
    for branch in members(graph.compressors):
        element, mode = graph.elements[branch], flow.modes[branch]
        runs = mode != Mode.OFF and flow.live[graph.start[branch]] and flow.converged
        floats = mode == Mode.FULL and physical
        pressure = float(pressures[graph.end[branch]] if floats else flow.case.set_pressure[branch])
        suction, mass = float(pressures[graph.start[branch]]), float(flow.flow[branch])
        machine = compressor_state(graph.plant, element, suction, pressure, mass if runs else None)
        found.append(
            replace(machine, state="full") if machine.running and mode == Mode.FULL else machine
        )
    return tuple(found)


def compressor_state(
    plant: Plant, element: CompressorElement, suction: float, pressure: float, flow: float | None
) -> CompressorState:
    """One compressor between two pressures. With no `flow`, it does not run."""
    drawn = intake(plant, element, suction)
    machine = CompressorState(element=element, state="unable", intake=drawn, pressure=pressure)
    try:
        discharge = drawn.discharge(pressure)
        full = element.chosen.full_load(drawn, discharge)
        mass = min(max(flow or 0.0, 0.0), full.mass_flow)
        running = None if flow is None else element.chosen.at_flow(drawn, discharge, mass)
    except OutOfRange as error:
        return replace(machine, refusal=error.reason)
    name = "standby" if element.standby else "off"
    if running:
        name = "full" if mass >= full.mass_flow * (1 - 1e-6) else "trim"
    return replace(machine, state=name, capacity=full.mass_flow, running=running)


def with_suction(machine: CompressorState, temperature: float, water: float) -> CompressorState:
    """A running booster with the air that reaches it; the network took that as cool and dry."""
    if machine.running is None:
        return machine
    drawn = replace(machine.intake, temperature=temperature, water=water)
    pressure, mass = drawn.discharge(machine.pressure), machine.running.mass_flow
    try:
        capacity = machine.element.chosen.full_load(drawn, pressure).mass_flow
        running = replace(machine.element.chosen.at_flow(drawn, pressure, mass), mass_flow=mass)
    except OutOfRange as error:
        return replace(machine, refusal=error.reason)
    lack = max(mass - capacity, 0.0)
    return replace(machine, intake=drawn, capacity=capacity, running=running, shortfall=lack)
