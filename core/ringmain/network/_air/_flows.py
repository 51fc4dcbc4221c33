"""The flows and pressures that the air is followed through."""

from dataclasses import dataclass

import numpy as np

from ringmain.gas import Array
from ringmain.network._compressors import CompressorState, compressor_state
from ringmain.network._graph import Graph, Mask, Mode, members
from ringmain.network._state import State


@dataclass(frozen=True, kw_only=True)
class Flows:
    """What moves through a network: in a steady state, or on average over some time.

    The arrays follow the graph. The flows need not balance at a node, because it may store gas.
    """

    graph: Graph
    branch_flows: Array
    node_pressures: Array
    injected: Array
    """At each node, and then at the outside, kg/s."""
    is_open: Mask
    """The branches that would carry gas if some were drawn."""
    compressors: tuple[CompressorState, ...]

    @staticmethod
    def of(state: State) -> "Flows":
        """Those of a solved steady state."""
        return Flows(
            graph=state.graph,
            branch_flows=state.branch_flows,
            node_pressures=state.node_pressures,
            injected=_injected(state.graph, state.consumer_flows) * state.supplied,
            is_open=state.modes != Mode.OFF,
            compressors=state.compressors,
        )

    @staticmethod
    def mean(graph: Graph, branch_flows: Array, node_pressures: Array) -> "Flows":
        """From means over time. Consumers that inject gas keep their stated flows."""
        is_open = np.ones(len(graph.elements), dtype=bool)
        is_open[graph.valves] = [valve.open for valve in graph.plant.valves]
        is_open[graph.compressors] = branch_flows[graph.compressors] > 0
        pressures = [*node_pressures.tolist(), graph.plant.site.pressure]
        compressors = (
            compressor_state(
                graph.plant,
                graph.elements[branch],
                pressures[graph.start[branch]],
                pressures[graph.end[branch]],
                float(branch_flows[branch]) if is_open[branch] else None,
            )
            for branch in members(graph.compressors)
        )
        return Flows(
            graph=graph,
            branch_flows=branch_flows,
            node_pressures=node_pressures,
            injected=_injected(graph, graph.demands),
            is_open=is_open,
            compressors=tuple(compressors),
        )


def _injected(graph: Graph, consumer_flows: Array) -> Array:
    return np.bincount(graph.consumers, np.maximum(-consumer_flows, 0), graph.size).astype(float)
