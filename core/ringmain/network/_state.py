"""One steady state of a network."""

from functools import cached_property
from typing import Any

import numpy as np

from ringmain.gas import Array
from ringmain.graphs import Indices
from ringmain.network._compressors import CompressorState, compressor_states
from ringmain.network._dispatch import Settled
from ringmain.network._failures import failures, is_physical
from ringmain.network._graph import Graph, Mask, Mode, Modes
from ringmain.network._newton import Solver
from ringmain.network._pipes import PipeLoss, Pipes
from ringmain.network._squares import pressure_from_square
from ringmain.plant import CompressorElement, Plant
from ringmain.report import Finding
from ringmain.thermo import GRAVITY


class State:
    """Pressures and flows, in the order of the network's nodes and of the plant's elements.

    Unless it is `solved`, `failures` says why, and asking for a number raises ValueError. A node
    that no source reaches stands at the site's pressure.
    """

    def __init__(self, solver: Solver, settled: Settled) -> None:
        self._solver, self._settled = solver, settled
        self._physical = not settled.hunting and is_physical(solver, settled.flow)
        self.solved = self._physical and not settled.overloaded

    @property
    def graph(self) -> Graph:
        """The numbering of nodes and branches that its arrays follow."""
        return self._solver.graph

    @property
    def plant(self) -> Plant:
        return self._solver.graph.plant

    @property
    def modes(self) -> Modes:
        """The `Mode` of each branch. Like the next four, it is known without a steady state."""
        return self._settled.flow.modes

    @property
    def zones(self) -> Indices:
        """For each node, a number that it shares with those that open branches join it to."""
        return self._settled.flow.zone

    @property
    def supplied(self) -> Mask:
        """Whether a source reaches each node."""
        return self._settled.flow.live

    @property
    def overloaded(self) -> tuple[CompressorElement, ...]:
        """The compressors that cannot give the flow needed, when no other can load."""
        return tuple(self.graph.elements[branch] for branch in self._settled.overloaded)

    @cached_property
    def compressors(self) -> tuple[CompressorState, ...]:
        """What each compressor does. `trace_air` corrects a booster's for a warm suction."""
        return compressor_states(self.graph, self._settled.flow, physical=self._physical)

    @property
    def consumer_flows(self) -> Array:
        """What each consumer asks for, kg/s, even where no source reaches it."""
        flow = self._settled.flow
        return self._solver.laws.draws.consumers(flow.case.consumer_flows, flow.flow, self._drawing)

    @property
    def purge_flows(self) -> Array:
        """What each treatment element lets out, kg/s."""
        flow = self._settled.flow
        return self._solver.laws.draws.purges(flow.flow * self._physical, self.supplied)

    @property
    def _drawing(self) -> Mask:
        return np.asarray(self.supplied & self._physical)

    @property
    def leakage(self) -> float | None:
        """The flow of all leaks, kg/s. It is known above capacity, but not in a choked network."""
        return float(self._settled.flow.flow[self.graph.leaks].sum()) if self._physical else None

    @cached_property
    def failures(self) -> tuple[Finding, ...]:
        """Why there is no steady state: each names an element and a cure."""
        return () if self.solved else tuple(failures(self._solver, self._settled))

    @property
    def _flow(self) -> Any:
        if not self.solved:
            raise ValueError(f"there is no steady state: {self.failures[0].message}")
        return self._settled.flow

    @cached_property
    def node_pressures(self) -> Array:
        return pressure_from_square(self._flow.square[:-1])

    @property
    def consumer_pressures(self) -> Array:
        return self.node_pressures[self.graph.consumers]

    @property
    def consumers_supplied(self) -> Mask:
        """Whether a source reaches each consumer."""
        return np.asarray(self._flow.live[self.graph.consumers])

    @property
    def branch_flows(self) -> Array:
        """In kg/s, positive from each branch's start to its end."""
        return np.array(self._flow.flow)

    @property
    def pipes(self) -> Pipes:
        """The pipes' geometry and losses."""
        return self._solver.laws.pipes

    @property
    def throttled_drops(self) -> Array:
        """The part of each pipe's drop that is lost in its throttling fittings."""
        devices, drops = self._solver.laws.devices, np.zeros(len(self.plant.pipes))
        flows, (start, end), at = self.pipe_flows, self._pipe_ends, devices.throttled
        drops[at] = devices.fitting_drops(np.abs(flows[at]), np.where(flows < 0, end, start)[at])
        return drops

    @property
    def highest_pressures(self) -> Array:
        """The pressure of each node when the demand stops: the highest setting of its zone."""
        graph = self.graph
        settings = graph.settings.copy()
        settings[graph.compressors] = list(graph._unload_pressures.values())
        settings[graph.regulators] *= self.modes[graph.regulators] != Mode.OPEN
        top = np.zeros(graph.size)
        np.maximum.at(top, self.zones[graph.end], settings)
        return np.asarray(
            np.maximum(top[self.zones[:-1]], self.node_pressures) * self.supplied[:-1]
        )

    @property
    def pipe_flows(self) -> Array:
        """In kg/s, positive from `from` to `to`."""
        return np.array(self._flow.flow[self.graph.pipes])

    @property
    def pipe_drops(self) -> Array:
        """The pressure lost along each pipe in the direction of its flow, height included."""
        start, end = self._pipe_ends
        return np.where(self.pipe_flows < 0, end - start, start - end)

    @cached_property
    def line_and_fitting_drops(self) -> tuple[Array, Array]:
        """What each pipe loses along its wall and in its fittings, in the direction of its flow.

        The rest of `pipe_drops` is the weight of the gas.
        """
        graph, loss, (start, end) = self.graph, self.pipe_losses, self._pipe_ends
        bottom, top = graph._at_ends(graph.elevation, graph.pipes)
        weight = GRAVITY * self.plant.gas.density((start + end) / 2, self.plant.temperature)
        lost = np.where(self.pipe_flows < 0, -1, 1) * (start - end - weight * (top - bottom))
        line = (lost - self.throttled_drops) * loss.line / (loss.line + loss.fittings)
        return line, lost - line

    @property
    def pipe_velocities(self) -> Array:
        """The speed at each pipe's faster end, never negative."""
        plant = self.graph.plant
        density = plant.gas.density(np.minimum(*self._pipe_ends), plant.temperature)
        return np.asarray(np.abs(self.pipe_flows) / (density * self._solver.laws.pipes.area))

    @cached_property
    def pipe_losses(self) -> PipeLoss:
        start, end = self._pipe_ends
        _, viscosity = self._solver.laws.properties(start**2, end**2)
        return self._solver.laws.pipes.loss(self.pipe_flows, viscosity)

    @property
    def _pipe_ends(self) -> tuple[Array, Array]:
        return self.graph._at_ends(self.node_pressures, self.graph.pipes)

    def pressure(self, node: str) -> float:
        """The pressure at the node of that name."""
        return float(self.node_pressures[self.graph.index[node]])

    def flow(self, element: object) -> float:
        """The kg/s through one of the plant's pipes, devices, compressors, supplies or leaks."""
        return float(self._flow.flow[self.graph.branch(element)])
