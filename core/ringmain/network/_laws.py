"""Each branch's law, made linear around a trial state for Newton's method.

Every law is carried on past what is physical (a choked pipe, a negative square), so that an
impossible plant still has a solution to diagnose.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ringmain.gas import Array
from ringmain.network._devices import Devices, droop_terms, drop_terms
from ringmain.network._draws import Draws
from ringmain.network._graph import Graph, Mode, Modes, members
from ringmain.network._leaks import effective_area, mass_flux
from ringmain.network._machines import capacity, nearest_runnable
from ringmain.network._pipe_law import PipeLaw
from ringmain.network._pipes import Pipes
from ringmain.network._squares import STEP, Terms, pressure_from_square
from ringmain.thermo import GRAVITY


class Linear(NamedTuple):
    """After a step, flow = `flow` + `at_start` x (start's step) - `at_end` x (end's step)."""

    flow: Array
    at_start: Array
    at_end: Array
    conductance: Array
    """The flow for each Pa2 across each link, which is a branch between two nodes."""
    residual: Array
    """How far each link is from its law, Pa2."""

    def has_slopes_near(self, other: "Linear", share: float) -> bool:
        pairs = (self.at_start, other.at_start), (self.at_end, other.at_end)
        return all((np.abs(mine - its) <= share * np.abs(its)).all() for mine, its in pairs)

    def with_slopes_of(self, other: "Linear") -> "Linear":
        flow = self.flow.copy()
        flow[: len(self.residual)] += (other.conductance - self.conductance) * self.residual
        return other._replace(flow=flow, residual=self.residual)


class Laws:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.plant = plant = graph.plant
        self.pipes = Pipes(plant.pipes, plant.friction)
        self.links = slice(0, graph.regulators.stop)
        rise = graph.elevation[graph.end] - graph.elevation[graph.start]
        self._lift = 2 * GRAVITY * rise[self.links] if rise[self.links].any() else None
        self.devices, self._pipe_law = Devices(plant, self.pipes._fitted), PipeLaw(self.pipes)
        self._leak_areas = np.array([effective_area(plant, leak) for leak in plant.leaks])
        self.draws = Draws(graph)
        probe = np.array([1e5, 1e6, 1e7])
        zrt, viscosity = self._properties(probe)
        constant = np.ptp(zrt) == 0 and np.ptp(viscosity) == 0
        self._constants = (float(zrt[0]), float(viscosity[0])) if constant else None

    def _properties(self, pressure: Array) -> tuple[Any, Any]:
        gas, temperature = self.plant.gas, self.plant.temperature
        z = gas.compressibility(pressure, temperature)
        return z * (gas.gas_constant * temperature), gas.dynamic_viscosity(pressure, temperature)

    def properties(
        self, p1_squared: Array, p2_squared: Array
    ) -> tuple[Array | float, Array | float]:
        """Z R T and viscosity, at the mean pressure of pipes with these squares at their ends."""
        if self._constants:
            return self._constants
        p, q = pressure_from_square(p1_squared), pressure_from_square(p2_squared)
        return self._properties(2 / 3 * (p + q - p * q / (p + q)))

    def column(self, zrt: Array | float) -> Array | float:
        """For each link, 2 g dz / (Z R T): at rest, the squares at its ends differ by its exp."""
        return 0.0 if self._lift is None else self._lift / zrt

    def at_rest(self, square: Array) -> Array:
        """For each link, the pressure that its start would give its end with no flow."""
        p1_squared, p2_squared = self.graph._at_ends(square, self.links)
        zrt, _ = self.properties(p1_squared, p2_squared)
        return np.asarray(pressure_from_square(p1_squared) * np.exp(-self.column(zrt) / 2))

    def linear(
        self, stated: Array, flow: Array, square: Array, modes: Modes, scale: float, *, cold: bool
    ) -> Linear:
        """The laws around this state. `stated` are the consumers' flows, and `scale` their size."""
        graph, links = self.graph, self.links
        p1_squared, p2_squared = graph._at_ends(square, links)
        zrt, viscosity = self.properties(p1_squared, p2_squared)
        column = self.column(zrt)
        lifted = p2_squared if self._lift is None else p2_squared * np.exp(column)
        span = graph.pipes
        gas = [x if isinstance(x, float) else x[span] for x in (zrt, viscosity, column)]
        terms = self._pipe_terms(flow[span], p1_squared[span], p2_squared[span], gas, scale, cold)
        if links.stop > graph.pipes.stop:
            rest = slice(graph.pipes.stop, links.stop)
            ends = p1_squared[rest], lifted[rest]
            devices = drop_terms(self.devices.drops, flow[rest], *ends, scale, cold=cold)
            terms = Terms(*map(np.concatenate, zip(terms, devices, strict=True)))
        residual, slope, at_start, at_end = terms
        if self._lift is not None:
            growth = np.expm1(column)
            residual[graph.pipes] -= (growth * p2_squared)[graph.pipes]
            at_end = at_end + growth
        is_open = modes[links] == Mode.OPEN
        for b in graph._drooping:
            if modes[b] == Mode.HOLD:
                point = flow[b], p1_squared[b], p2_squared[b]
                found = droop_terms(self.plant, graph.elements[b], *point, scale)
                residual[b], slope[b], at_start[b], at_end[b] = found
                is_open[b] = True
        # Rounding in the squares would stir up flows round a loop of still lower resistance.
        slope = np.maximum(slope, (1e-10 / scale) * np.abs(p1_squared))
        conductance = is_open / slope
        made = np.zeros((3, len(flow)))
        made[0, links] = flow[links] * is_open + conductance * residual
        made[1, links], made[2, links] = conductance * at_start, conductance * at_end
        self._leaks(made, square, modes)
        self._compressors(made, square, modes)
        self.draws.linear(made, stated, flow, square, modes)
        return Linear(made[0], made[1], made[2], conductance, residual * is_open)

    def _pipe_terms(
        self,
        flow: Array,
        p1_squared: Array,
        p2_squared: Array,
        gas: Sequence[Array | float],
        scale: float,
        cold: bool,
    ) -> Terms:
        """The pipe's law, from the pressure that its throttling fittings leave."""
        at = self.devices.throttled
        if not len(at):
            return self._pipe_law.terms(flow, p1_squared, p2_squared, gas, cold=cold)
        forward = flow[at] >= 0
        inlet = np.where(forward, p1_squared[at], p2_squared[at])
        size = np.abs(flow[at])
        fittings = drop_terms(self.devices.fitting_drops, size, inlet, inlet, scale, cold=cold)
        p1_squared, p2_squared = p1_squared.copy(), p2_squared.copy()
        p1_squared[at] += fittings.residual * forward
        p2_squared[at] += fittings.residual * ~forward
        terms = self._pipe_law.terms(flow, p1_squared, p2_squared, gas, cold=cold)
        terms.by_flow[at] += (
            np.where(forward, terms.at_start[at], terms.at_end[at]) * fittings.by_flow
        )
        terms.at_start[at] *= np.where(forward, fittings.at_start, 1.0)
        terms.at_end[at] *= np.where(forward, 1.0, fittings.at_start)
        return terms

    def _leaks(self, made: Array, square: Array, modes: Modes) -> None:
        span = self.graph.leaks
        if span.stop > span.start:
            inside, areas = square[self.graph.start[span]], self._leak_areas * (modes[span] != 0)
            pressure = np.sqrt(np.maximum(inside, self.plant.site.pressure**2))
            flux = mass_flux(self.plant, pressure)
            rise = mass_flux(self.plant, pressure * (1 + STEP)) - flux
            slope = rise / (2 * STEP * pressure**2)
            made[0, span] = areas * (flux + slope * (inside - pressure**2))
            made[1, span] = areas * slope

    def _compressors(self, made: Array, square: Array, modes: Modes) -> None:
        graph, plant = self.graph, self.plant
        for branch in members(graph.compressors):
            if modes[branch] != Mode.FULL:
                continue
            machine = graph.elements[branch]
            suction, pressure = pressure_from_square(
                square[[graph.start[branch], graph.end[branch]]]
            ).tolist()
            discharge = min(
                max(pressure, 0.5 * machine.load), 1.3 * graph._unload_pressures[branch]
            )
            if not (flow := capacity(plant, machine, suction, discharge)):
                discharge = nearest_runnable(plant, machine, suction, discharge)
                flow = capacity(plant, machine, suction, discharge)
            made[0, branch] = flow
            if discharge == pressure:
                lower = capacity(plant, machine, suction, discharge * (1 - 1e-4))
                made[2, branch] = max(lower - flow, 0.0) / (2e-4 * discharge**2)
            if machine.start is not None:
                higher = capacity(plant, machine, suction * (1 + 1e-4), discharge)
                made[1, branch] = max(higher - flow, 0.0) / (2e-4 * suction**2)
