"""The network of a plant, prepared once and solved for any number of cases."""

from collections.abc import Iterable, Iterator
from itertools import repeat

import numpy as np
from numpy.typing import ArrayLike

from ringmain.errors import RingmainError
from ringmain.network._dispatch import settle
from ringmain.network._graph import Graph
from ringmain.network._newton import Boundary, Solver
from ringmain.network._state import State
from ringmain.plant import Plant


class Network:
    """A plant's nodes and branches. It keeps work between solves, so use one for each thread."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        try:
            self._solver = Solver(Graph(plant))
        except RingmainError:
            plant.require_chosen()
            raise

    @property
    def graph(self) -> Graph:
        """Its nodes and branches by number."""
        return self._solver.graph

    @property
    def nodes(self) -> tuple[str, ...]:
        """The names of the nodes, in the order of `State.node_pressures`."""
        return self._solver.graph.names

    def solve(
        self,
        demands: ArrayLike | None = None,
        *,
        without: Iterable[object] = (),
        near: State | None = None,
    ) -> State:
        """The steady state.

        `demands` replaces the consumers' flows, in kg/s and in their order; for a consumer with a
        model, it is the flow at the pressure at which that is quoted. The elements in
        `without` are out of service; if one is a compressor, standby machines may run. `near` is a
        state of this network to start from.
        """
        graph = self._solver.graph
        flows = graph.demands if demands is None else np.asarray(demands, dtype=float)
        if flows.shape != graph.demands.shape or not np.isfinite(flows).all():
            raise ValueError(
                f"demands must be {len(graph.demands)} finite flows, one for each consumer"
            )
        if near is not None and near._solver is not self._solver:
            raise ValueError("near must be a state of this same network")
        lost = frozenset(map(graph.branch, without))
        case = Boundary(flows, self._solver.laws.draws.fixed(flows), graph.settings, lost)
        return State(self._solver, settle(self._solver, case, near._settled.flow if near else None))

    def solve_many(
        self,
        demands: Iterable[ArrayLike] | None = None,
        *,
        without: Iterable[Iterable[object]] | None = None,
        near: State | None = None,
    ) -> Iterator[State]:
        """The states of many cases: one for each set of `demands`, of elements `without`, or both.

        Each starts from `near` or, left out, from the case before it.
        """
        if demands is None and without is None:
            raise ValueError("give demands, without, or both")
        cases = zip(
            repeat(None) if demands is None else demands,
            repeat(()) if without is None else without,
            strict=demands is not None and without is not None,
        )
        state = None
        for flows, lost in cases:
            state = self.solve(flows, without=lost, near=near or state)
            yield state
