"""How much gas a plant's receivers and pipes hold."""

import math

import numpy as np

from ringmain.gas import Array
from ringmain.network._graph import Graph
from ringmain.plant import Plant
from ringmain.plant._zones import fed_from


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
