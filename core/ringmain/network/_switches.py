"""The branches that can change their mode in one case: machines, regulators and check valves."""

import numpy as np

from ringmain.graphs import Indices, reachable
from ringmain.network._graph import Graph, Mode, Modes, members
from ringmain.network._machines import capacity
from ringmain.network._newton import Boundary

Changes = dict[int, Mode]


def changed(modes: Modes, changes: Changes) -> Modes:
    modes = modes.copy()
    modes[list(changes)] = list(changes.values())
    return modes


class Switches:
    """`machines` is in the order in which they come in: by falling load pressure, standby last."""

    def __init__(self, graph: Graph, case: Boundary) -> None:
        self.graph, self.case = graph, case
        self.set = case.set_pressure
        lost_a_machine = any(branch in case.lost for branch in members(graph.compressors))
        present = [b for b in graph._loading_order if b not in case.lost]
        ready = [b for b in present if lost_a_machine or not graph.elements[b].standby]
        self.machines = sorted(ready, key=lambda b: (graph.elements[b].standby, -self.set[b]))
        self.regulators = [b for b in members(graph.regulators) if b not in case.lost]
        valves = [b for b in members(graph.valves) if b not in case.lost and graph.elements[b].open]
        self.check_valves = [b for b in valves if graph.elements[b].check]
        self.feeds = [*members(graph.supplies), *self.regulators, *self.machines]
        self.choices = {
            **dict.fromkeys(self.regulators, (Mode.OPEN, Mode.HOLD, Mode.OFF)),
            **dict.fromkeys(self.machines, (Mode.HOLD, Mode.FULL, Mode.OFF)),
            **dict.fromkeys(self.check_valves, (Mode.OPEN, Mode.OFF)),
        }

    def single_changes(self) -> list[Changes]:
        return [{branch: mode} for branch, modes in self.choices.items() for mode in modes]

    def first_modes(self) -> Modes:
        """A start: in each zone, as many machines as its fixed demand needs."""
        graph = self.graph
        modes = np.full(len(graph.elements), Mode.OPEN, dtype=np.int8)
        modes[graph.valves] = [Mode.OPEN if v.open else Mode.OFF for v in graph.plant.valves]
        modes[graph.regulators], modes[graph.compressors] = Mode.HOLD, Mode.OFF
        modes[graph.supplies], modes[graph.leaks] = Mode.HOLD, Mode.FULL
        modes[graph.draws] = Mode.FULL
        modes[list(self.case.lost)] = Mode.OFF
        zones = graph.zones(modes == Mode.OPEN)
        # A regulator with a way round it waits until it is needed.
        bypassed = [b for b in self.regulators if zones[graph.start[b]] == zones[graph.end[b]]]
        modes[bypassed] = Mode.OFF
        if self.machines:
            left = np.bincount(zones, self.case.demand)
            served = set(zones[graph.end[graph.supplies]].tolist())
            last: dict[int, int] = {}
            for branch in self.machines:
                zone, booster = zones[graph.end[branch]], graph.start[branch] != graph.outside
                if zone in served or (booster and zones[graph.start[branch]] == zone):
                    continue
                if zone in last:
                    modes[last[zone]] = Mode.FULL
                modes[branch], last[zone] = Mode.HOLD, branch
                left[zone] -= np.inf if booster else self.capacity(branch, 0.0)
                if left[zone] <= 0:
                    served.add(zone)
        self.one_holder_a_node(modes)
        return modes

    def capacity(self, branch: int, suction: float) -> float:
        return capacity(self.graph.plant, self.graph.elements[branch], suction, self.set[branch])

    def one_holder_a_node(self, modes: Modes) -> None:
        """Where several would hold one node, leave it to a supply or else the highest setting."""
        graph = self.graph
        rivals = sorted([*self.machines, *self.regulators], key=lambda branch: -self.set[branch])
        held: dict[int, float] = {}
        for branch in (*members(graph.supplies), *rivals):
            if modes[branch] != Mode.HOLD or branch in graph._drooping:
                continue
            node = graph.end[branch]
            if node not in held:
                held[node] = self.set[branch]
            elif self.set[branch] <= held[node]:
                modes[branch] = Mode.OFF
            else:
                modes[branch] = Mode.FULL if branch in self.machines else Mode.OPEN

    def brings_gas(self, branch: int, modes: Modes, zones: Indices) -> bool:
        """Whether a branch draws on a source outside its own zone, rather than in a circle."""
        graph = self.graph
        feeds = [b for b in self.feeds if modes[b] >= Mode.HOLD]
        own, inlet = zones[graph.end[branch]], zones[graph.start[branch]]
        back = [
            (zones[graph.end[b]], zones[graph.start[b]])
            for b in feeds
            if zones[graph.end[b]] != own
        ]
        return bool(zones[graph.outside] in reachable([inlet], back))

    def holders(self, modes: Modes, zones: Indices) -> list[int]:
        return [b for b in self.feeds if modes[b] == Mode.HOLD and self.brings_gas(b, modes, zones)]
