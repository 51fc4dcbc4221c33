"""The way that gas takes from its source to a node."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ringmain.graphs import find_path
from ringmain.network._graph import Mode
from ringmain.network._state import State
from ringmain.thermo import GRAVITY


class Leg(NamedTuple):
    """One element on a route, and the pressure lost in it by cause."""

    element: Any
    branch: int
    friction: float
    fittings: float
    height: float

    @property
    def drop(self) -> float:
        return self.friction + self.fittings + self.height


class Route(NamedTuple):
    """The way that gas takes to a node."""

    source: int
    """The branch of the supply, compressor or regulator that sets the pressure."""
    legs: tuple[Leg, ...]
    """From the source on."""


def route_to(state: State, name: str) -> Route | None:
    """The route that follows the largest flows back from a node to what holds its pressure."""
    graph, flow = state.graph, state._settled.flow
    target = graph.index[name]
    feeds = np.arange(graph.regulators.start, graph.supplies.stop)
    feeds = feeds[flow.zone[graph.end[feeds]] == flow.zone[target]]
    holding = feeds[flow.modes[feeds] == Mode.HOLD]
    feeds = holding if len(holding) else feeds[flow.modes[feeds] == Mode.FULL]
    sources = {int(graph.end[branch]): int(branch) for branch in feeds}

    branches = np.flatnonzero(flow.modes == Mode.OPEN)
    near = np.concatenate([graph.end[branches], graph.start[branches]])
    far = np.concatenate([graph.start[branches], graph.end[branches]])
    order = np.lexsort((np.concatenate([flow.flow[branches], -flow.flow[branches]]), near))
    bounds = np.searchsorted(near[order], np.arange(graph.size + 1))
    far, branches = far[order], np.tile(branches, 2)[order]

    def exits(node: int) -> Iterable[tuple[int, int]]:
        span = slice(bounds[node], bounds[node + 1])
        return zip(branches[span].tolist(), far[span].tolist(), strict=True)

    back = find_path(target, sources.__contains__, exits)
    if back is None:
        return None
    nodes = [target, *(node for _, node in back)]
    steps = [(branch, node, after) for (branch, node), after in zip(back, nodes, strict=False)]
    return Route(sources[nodes[-1]], _legs(state, steps[::-1]))


def _legs(state: State, steps: list[tuple[int, int, int]]) -> tuple[Leg, ...]:
    graph, pressure, legs = state.graph, state.node_pressures, []
    for branch, node, after in steps:
        mean = float(pressure[node] + pressure[after]) / 2
        weight = GRAVITY * graph.plant.gas.density(mean, graph.plant.temperature)
        height = float(weight * (graph.elevation[after] - graph.elevation[node]))
        lost, fittings = float(pressure[node] - pressure[after]) - height, 0.0
        if branch < graph.pipes.stop:
            fittings = math.copysign(state.line_and_fitting_drops[1][branch], lost)
        legs.append(Leg(graph.elements[branch], branch, lost - fittings, fittings, height))
    return tuple(legs)
