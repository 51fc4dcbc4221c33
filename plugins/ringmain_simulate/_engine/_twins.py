"""Machines with equal settings on nodes that are close together.

On one node they come in one at a time. On two, the small loss between them would load the second
while the first has flow to spare. No real pressure switch is so exact, so we leave that loss out:
the earlier machine works that much higher.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ringmain.gas import Array
from ringmain.network import Graph, Network, State, boosters, fed_from, node_volumes
from ringmain.plant import Plant
from ringmain_simulate._engine._machines import Machine

_MOST_LEAD = 0.15e5
"""Machines that would need more than this, Pa, are far apart: each follows its own node."""
_SHARE_OF_BAND = 0.25
"""The most by which a lead may narrow a machine's band."""
_TRIAL_SHARE = 0.5
"""The share of a machine's flow at which the loss is solved. It leaves room for leaks and purge."""
_SPARE = 30.0
"""Pa. It is more than the precision to which a switching is found."""


def with_leads(graph: Graph, machines: Sequence[Machine], means: Array) -> list[Machine]:
    """`machines` are in their loading order, and `means` are the consumers' mean flows."""
    plant, found = graph.plant, list(machines)
    for index in reversed(range(len(found))):
        machine = found[index]
        twins = [other for other in found[index + 1 :] if other.load == machine.load]
        leads = [twin.lead for twin in twins if twin.sensed == machine.sensed]
        apart = [
            twin
            for twin in twins
            if twin.sensed != machine.sensed
            and fed_from(plant, twin.sensed) & fed_from(plant, machine.sensed)
        ]
        if apart and (state := _alone(plant, machine, means)):
            leads += [twin.lead + _fall(state, machine, twin) + _SPARE for twin in apart]
        most = min(_MOST_LEAD, _SHARE_OF_BAND * (machine.unload - machine.load))
        if lead := max((lead for lead in leads if lead < most), default=0.0):
            found[index] = replace(machine, lead=lead)
    return found


def _alone(plant: Plant, machine: Machine, means: Array) -> State | None:
    """The steady state in which it is the only source, at a part of its flow."""
    shares, element = np.maximum(means, 0.0), machine.element.model_copy(update={"standby": False})
    network = Network(replace(plant, compressors=(element, *boosters(plant)), supplies=()))
    state = network.solve(shares * _TRIAL_SHARE * machine.capacity / (shares.sum() or 1.0))
    return state if state.solved else None


def _fall(state: State, machine: Machine, twin: Machine) -> float:
    """How far the twin's node falls below the machine's setting while that has flow to spare.

    One that varies its flow holds its own node, so this is the loss between them at its full flow.
    One that loads fully has only to raise the pressure on the way first, and for that short time
    the rest of the storage falls.
    """
    graph, pressures = state.graph, state.node_pressures
    if (flow := float(state.branch_flows[graph.compressors.start])) <= 0:
        return 0.0
    own, seen = graph.index[machine.sensed], graph.index[twin.sensed]
    level = pressures[seen]
    if not state.supplied[seen]:  # It sees the pressure behind its check valve.
        valves = state.zones[graph.start[graph.valves]] == state.zones[seen]
        level = pressures[graph.end[graph.valves][valves]].max(initial=level)
    above = (machine.capacity / flow) ** 2 * np.maximum(pressures - level, 0.0)
    if machine.follows:
        return float(above[own])
    volumes = node_volumes(graph) * (state.zones[:-1] == state.zones[own])
    return min(float(above[own]), 2 * float(volumes @ above) / (float(volumes.sum()) or 1.0))
