"""The air at every node of a solved network."""

from collections import deque
from collections.abc import Mapping, Sequence
from math import isclose, isnan

import numpy as np

from ringmain.equipment import Treated
from ringmain.graphs import flow_order
from ringmain.network._air._flows import Flows
from ringmain.network._air._mixing import Air, mix
from ringmain.network._air._passage import Passages
from ringmain.network._compressors import CompressorState
from ringmain.network._state import State

_STILL = 1e-8
"""A flow below this share of the largest is the solver's rounding."""
_MOST_SWEEPS = 5000


def trace_air(state: State | Flows) -> "AirTrace | None":
    """The air throughout a solved network, or at given flows; None where nothing is known of it."""
    plant = state.graph.plant
    stated = any(s.dew_point or s.particle_class or s.oil is not None for s in plant.supplies)
    known = plant.gas.is_air and (stated or plant.compressors or plant.treatment)
    return AirTrace(state) if known else None


class AirTrace:
    """The water, oil, particles and temperature of the air in a solved network.

    `air` has an entry for each node: None where no source's air gets to. `unsettled` has a node in
    each loop whose air found no steady state.
    """

    def __init__(self, state: State | Flows) -> None:
        self.flows = flows = state if isinstance(state, Flows) else Flows.of(state)
        self.graph = graph = flows.graph
        sizes = np.abs(flows.branch_flows)
        moving = sizes > _STILL * sizes.max(initial=1e-3)
        sizes *= moving
        backward = moving & (flows.branch_flows < 0)
        self._upstream = np.where(backward, graph.end, graph.start)
        heads = np.where(backward, graph.start, graph.end)
        moving &= heads != graph.outside
        self._tails, self._heads = self._upstream.tolist(), heads.tolist()
        self._inflows: list[list[int]] = [[] for _ in range(graph.size)]
        for branch in np.flatnonzero(moving).tolist():
            self._inflows[self._heads[branch]].append(branch)
        self._passages = Passages(flows, sizes, self._inflows, self._tails)
        self._injected = flows.injected.tolist()

        self.air: list[Air | None] = [None] * graph.size
        self.air[graph.outside] = Air.at_intake(graph.plant)
        self.unsettled: list[int] = []
        for group in flow_order(graph.size, self._upstream[moving], heads[moving]):
            if len(group) == 1:
                self._arrive(group[0])
            else:
                self._circulate(group)
        fed = np.array([air is not None for air in self.air])[self._upstream]
        is_open = flows.is_open & (graph.end != graph.outside)
        self._fill_dead_legs(np.flatnonzero(is_open & ~(moving & fed)).tolist())

    @property
    def compressors(self) -> tuple[CompressorState, ...]:
        """The compressors, each booster with the air that reaches it."""
        return tuple(self._passages.machines.values())

    @property
    def treated(self) -> Mapping[int, Treated]:
        """What each cooler, dryer and filter does, by its branch."""
        return self._passages.treated

    @property
    def removed(self) -> Mapping[int, Sequence[tuple[str, float]]]:
        """Where each compressor and treatment element takes out water, and the kg/s, by branch."""
        return self._passages.removed

    @property
    def pipe_water(self) -> Sequence[float]:
        """The vapour that enters each pipe, kg/kg."""
        return self._passages.pipe_water

    @property
    def pipe_condensate(self) -> Sequence[float]:
        """The water that condenses in each pipe, kg/s."""
        return self._passages.pipe_condensate

    def _arrive(self, node: int) -> None:
        through, flows = self._passages.through, self._passages.flows
        streams = [
            (flows[branch], through(branch, air, node))
            for branch in self._inflows[node]
            if (air := self.air[self._tails[branch]]) is not None
        ]
        if self._injected[node]:
            streams.append((self._injected[node], Air(self.graph.plant.temperature)))
        if streams:
            self.air[node] = mix(streams)

    def _circulate(self, loop: list[int]) -> None:
        """Go round until nothing changes. Falling pressure is the order of flow in its pipes."""
        loop = sorted(loop, key=self._passages.pressures.__getitem__, reverse=True)
        for _ in range(_MOST_SWEEPS):
            before = [self.air[node] for node in loop]
            for node in loop:
                self._arrive(node)
            if all(_alike(old, self.air[node]) for old, node in zip(before, loop, strict=True)):
                return
        self.unsettled.append(loop[0])

    def _fill_dead_legs(self, still: list[int]) -> None:
        """Where nothing flows stands the air that would come if a little were drawn."""
        air, through, one_way = self.air, self._passages.through, self.graph.regulators.start
        exits: dict[int, list[tuple[int, int]]] = {}
        for branch in still:
            tail, head = self._tails[branch], self._heads[branch]
            exits.setdefault(tail, []).append((branch, head))
            if branch < one_way:
                exits.setdefault(head, []).append((branch, tail))
        queue = deque(node for node in exits if air[node] is not None)
        passed: set[int] = set()
        while queue:
            node = queue.popleft()
            for branch, head in exits.get(node, ()):
                if branch not in passed and (here := air[node]) is not None:
                    passed.add(branch)
                    arriving = through(branch, here, head)
                    if air[head] is None:
                        air[head] = arriving
                        queue.append(head)


def _alike(old: Air | None, new: Air | None) -> bool:
    if old is None or new is None:
        return old is new
    return all(
        isclose(a, b, rel_tol=1e-10, abs_tol=1e-20) or (isnan(a) and isnan(b))
        for a, b in zip(old, new, strict=True)
    )
