"""The plant's pressure zones as arrays by node, and what cuts a node off from its sources."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ringmain.gas import Array
from ringmain.graphs import Indices, reachable
from ringmain.network import Graph, Zones, flow_paths
from ringmain.plant import Plant, Regulator, Valve


def barriers(plant: Plant, running: Sequence[str]) -> dict[str, Valve | Regulator]:
    """For each node that no source reaches, a valve or regulator that bars the way, if any does.

    `running` are the nodes of the machines on duty.
    """
    devices: list[Valve | Regulator] = [*plant.valves, *plant.regulators]
    if not devices:
        return {}
    joints = flow_paths(plant)
    sources = [*running, *(e.node for e in plant.supplies)]
    fed = reachable(sources + [e.node for e in plant.consumers if e.flow < 0], joints)
    found: dict[str, Valve | Regulator] = {}
    for device in devices:
        if len(beyond := {device.start, device.end} - fed) == 1:
            found |= dict.fromkeys(reachable(beyond, joints) - fed, device)
    return found


@dataclass(frozen=True)
class NodeZones:
    """What `Zones` says of a plant. Each array has an item for each node."""

    levels: Indices
    """The number of its `Zones.zone`."""
    zones: Indices
    """The number of its `Zones.system`, in which all nodes have the same sources."""
    pressures: Array
    """The highest setting of its level, or zero where no source reaches."""


def zones_of(graph: Graph, loads: Iterable[tuple[str, float]] | None = None) -> NodeZones:
    """`loads` are as `Zones.pressures` takes them."""
    zones, names = Zones(graph.plant, graph.names), graph.names
    pressures = zones.pressures(loads)
    return NodeZones(
        graph.nodes([zones.zone[name] for name in names]),
        graph.nodes([zones.system[name] for name in names]),
        np.array([pressures[name] for name in names]),
    )
