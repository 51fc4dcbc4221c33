"""Which nodes share a pressure, how much each stores, and where its pressure stands at rest."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import filterfalse
from typing import Any

import numpy as np

from ringmain.gas import Array
from ringmain.graphs import Indices, components, reachable
from ringmain.network import Graph
from ringmain.plant import CompressorElement, Plant, Regulator, Valve

_Joint = tuple[str, str]


def station(plant: Plant) -> tuple[CompressorElement, ...]:
    """The compressors that draw from outside: all but the boosters."""
    return tuple(element for element in plant.compressors if element.start is None)


def boosters(plant: Plant) -> tuple[CompressorElement, ...]:
    """The compressors that draw from a node."""
    return tuple(element for element in plant.compressors if element.start is not None)


def _joints(links: Iterable[Any], closed: Collection[str]) -> list[_Joint]:
    return [(link.start, link.end) for link in links if link.name not in closed]


def _is_one_way(link: object) -> bool:
    return isinstance(link, Valve) and link.check


def _two_way(plant: Plant, closed: Collection[str] = ()) -> list[_Joint]:
    return _joints(filterfalse(_is_one_way, plant.zone_links), closed)


def _check_valves(plant: Plant, closed: Collection[str] = ()) -> list[_Joint]:
    return _joints(filter(_is_one_way, plant.zone_links), closed)


def _unregulated_ways(plant: Plant, closed: Collection[str] = ()) -> list[_Joint]:
    joints = _two_way(plant, closed)
    return [*joints, *((b, a) for a, b in joints), *_check_valves(plant, closed)]


def ways(plant: Plant, closed: Collection[str] = ()) -> list[_Joint]:
    """From where to where gas can pass without a booster, if the links of these names are shut."""
    return _unregulated_ways(plant, closed) + _joints(plant.regulators, closed)


def fed_from(plant: Plant, node: str) -> set[str]:
    """The nodes that gas reaches from `node` without passing a regulator or a booster."""
    return reachable([node], _unregulated_ways(plant))


def barriers(plant: Plant, running: Sequence[str]) -> dict[str, Valve | Regulator]:
    """For each node that no source reaches, a valve or regulator that bars the way, if any does.

    `running` are the nodes of the machines on duty.
    """
    devices: list[Valve | Regulator] = [*plant.valves, *plant.regulators]
    if not devices:
        return {}
    joints = ways(plant)
    sources = [*running, *(e.node for e in plant.supplies)]
    fed = reachable(sources + [e.node for e in plant.consumers if e.flow < 0], joints)
    found: dict[str, Valve | Regulator] = {}
    for device in devices:
        if len(beyond := {device.start, device.end} - fed) == 1:
            found |= dict.fromkeys(reachable(beyond, joints) - fed, device)
    return found


def node_volumes(graph: Graph) -> Array:
    """What each node stores, m3: its receivers, and half of each pipe that meets there."""
    plant, size = graph.plant, len(graph.names)
    halves = [math.pi / 8 * pipe.length * pipe.chosen.diameter**2 for pipe in plant.pipes]
    places = graph.nodes([receiver.node for receiver in plant.receivers])
    return np.bincount(
        np.concatenate([graph.start[graph.pipes], graph.end[graph.pipes], places]),
        np.array([*halves, *halves, *(r.chosen.volume for r in plant.receivers)], dtype=float),
        size,
    ).astype(float)


def storage_volume(plant: Plant, node: str) -> float:
    """The receivers and pipes that `node` feeds without passing a regulator or a booster, m3."""
    graph = Graph(plant)
    return float(node_volumes(graph)[graph.nodes(sorted(fed_from(plant, node)))].sum())


@dataclass(frozen=True)
class Zones:
    """Each array has an item for each node."""

    levels: Indices
    """A number shared by the nodes that pipes, treatment and open valves join."""
    zones: Indices
    """A number shared by the levels that regulators join. They have the same sources."""
    pressures: Array
    """The highest setting of a node's level, or zero where no source reaches."""


def zones_of(graph: Graph, loads: Iterable[tuple[str, float]]) -> Zones:
    """`loads` are the node and the load pressure of each machine on duty."""
    plant, loads = graph.plant, list(loads)
    joints = _two_way(plant)
    parts = _joined(graph, joints)
    joints += _without_bypasses(graph, joints, _check_valves(plant))
    levels = _joined(graph, joints)
    regulators = [(regulator.start, regulator.end) for regulator in plant.regulators]
    zones = _joined(graph, joints + _without_bypasses(graph, joints, regulators))
    supplies = [(supply.node, supply.pressure) for supply in plant.supplies]
    highest = _highest(graph, levels, loads + supplies)
    before, behind = levels[graph.start[graph.regulators]], levels[graph.end[graph.regulators]]
    settings = graph.settings[graph.regulators]
    while ((passed := np.minimum(settings, highest[before])) > highest[behind]).any():
        np.maximum.at(highest, behind, passed)
    # A supply behind a check valve keeps its own side at its own pressure.
    supplied = _highest(graph, parts, supplies)[parts]
    apart = (supplied > 0) & (_highest(graph, parts, loads)[parts] == 0)
    return Zones(levels, zones, np.where(apart, supplied, highest[levels]))


def _joined(graph: Graph, joints: Sequence[_Joint]) -> Indices:
    starts, ends = (graph.nodes([joint[side] for joint in joints]) for side in (0, 1))
    return components(len(graph.names), starts, ends)


def _without_bypasses(graph: Graph, joints: list[_Joint], one_way: list[_Joint]) -> list[_Joint]:
    """The one-way links that do not join a booster's discharge to its suction."""
    lifts = [(graph.index[e.start], graph.index[e.node]) for e in boosters(graph.plant)]
    if not lifts:
        return one_way
    kept, labels = list[_Joint](), _joined(graph, joints)
    for joint in one_way:
        ends = {labels[graph.index[node]] for node in joint}
        if len(ends) == 1 or all({labels[low], labels[high]} != ends for low, high in lifts):
            kept.append(joint)
            labels = np.where(np.isin(labels, list(ends)), min(ends), labels)
    return kept


def _highest(graph: Graph, labels: Indices, settings: Sequence[tuple[str, float]]) -> Array:
    highest = np.zeros(len(labels))
    nodes = graph.nodes([node for node, _ in settings])
    np.maximum.at(highest, labels[nodes], [pressure for _, pressure in settings])
    return highest
