"""The situations that one set of pipe sizes must serve."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ringmain.gas import Array
from ringmain.graphs import Indices
from ringmain.network import Network, State
from ringmain.plant import PipeElement, Plant
from ringmain_sizing._brief._choices import equip
from ringmain_sizing._pipes._limits import Limits
from ringmain_sizing._pipes._series import Series


class Sizes:
    """Sets of sizes, each an array of places in the pipes' series. A chosen pipe has no series.

    The legs of one of `rings` that have the same series always have the same size.
    """

    def __init__(self, plant: Plant, series: Sequence[Series], rings: Iterable[list[int]]) -> None:
        self.brief, self.series = plant, series
        self.largest: Indices = np.array([max(len(s) - 1, 0) for s in series], dtype=np.intp)
        self.alike: dict[int, list[int]] = {
            legs[0]: legs for ring in rings for legs in self._by_series(ring)
        }
        """Pipes of one size, under the first of them."""
        self._made: dict[tuple[int, int], PipeElement] = {}
        self._elements = list(plant.pipes)
        self._places = np.full(len(series), -1)
        self._prepared: tuple[Plant, bytes, Network] | None = None

    def _by_series(self, pipes: Iterable[int]) -> list[list[int]]:
        members: dict[int, list[int]] = {}
        for pipe in pipes:
            if self.series[pipe]:
                members.setdefault(id(self.series[pipe]), []).append(pipe)
        return list(members.values())

    def groups(self) -> list[tuple[Series, Indices]]:
        """Each series, with the pipes that are of it."""
        return [(self.series[m[0]], np.array(m)) for m in self._by_series(range(len(self.series)))]

    def levelled(self, places: Indices) -> Indices:
        """With each ring at the largest size of its legs."""
        places = places.copy()
        for legs in self.alike.values():
            places[legs] = places[legs].max()
        return places

    def above(self, places: Indices, least: Indices) -> Indices:
        """The pipes that are above `least`. The first leg stands for its ring."""
        larger = places > least
        for legs in self.alike.values():
            larger[legs[1:]] = False
        return np.flatnonzero(larger)

    def smaller(self, places: Indices, pipes: Iterable[int]) -> Indices:
        """With these pipes, and the rings that they stand for, one size down."""
        places = places.copy()
        places[[leg for pipe in pipes for leg in self.alike.get(pipe, (pipe,))]] -= 1
        return places

    def elements(self, places: Indices) -> tuple[PipeElement, ...]:
        for pipe in np.flatnonzero(places != self._places).tolist():
            if series := self.series[pipe]:
                key = pipe, int(places[pipe])
                if key not in self._made:
                    self._made[key] = equip(self.brief.pipes[pipe], series[key[1]])
                self._elements[pipe] = self._made[key]
        self._places = places.copy()
        return tuple(self._elements)

    def network(self, plant: Plant, places: Indices) -> Network:
        """The network of `plant` with these sizes. The last is kept, since cases share it."""
        known, key = self._prepared, places.tobytes()
        if not known or known[0] is not plant or known[1] != key:
            network = Network(replace(plant, pipes=self.elements(places)))
            known = self._prepared = plant, key, network
        return known[2]


@dataclass(frozen=True, eq=False)
class LoadCase:
    """A steady state that must keep its limits."""

    sizes: Sizes
    plant: Plant
    limits: Limits
    demands: Array | None = None
    closed: int | None = None
    """The number of a pipe that is out of service."""
    cause: str = ""
    """What a report calls it. The normal demand has no name."""

    def solve(self, places: Indices) -> State:
        network = self.sizes.network(self.plant, places)
        without = () if self.closed is None else [network.plant.pipes[self.closed]]
        return network.solve(self.demands, without=without)

    def cause_of(self, state: State) -> str | None:
        """The name of what a state of this case breaks, if anything."""
        broken = self.limits.cause(state)
        return broken and (self.cause or broken)
