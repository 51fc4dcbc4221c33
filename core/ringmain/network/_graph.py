"""A plant's elements as numbered nodes and branches.

The outside air is the last node. Leaks run to it; supplies and compressors run from it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import cached_property
from itertools import count, pairwise, repeat
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringmain.gas import Array
from ringmain.graphs import Indices, components
from ringmain.network._elements import follows_pressure, purge_varies
from ringmain.network._machines import loading_order, unload_pressure
from ringmain.network._pipes import floats, having
from ringmain.plant import Plant

Mask = NDArray[np.bool_]
Modes = NDArray[np.int8]
_START, _END, _NODE = attrgetter("start"), attrgetter("end"), attrgetter("node")


class Mode(IntEnum):
    """What a branch is doing."""

    OFF = 0
    OPEN = 1
    """Its flow follows from the pressures at its ends."""
    HOLD = 2
    """It passes whatever keeps its outlet at its set pressure."""
    FULL = 3
    """A compressor at its capacity, or a leak."""


class _Purge(NamedTuple):
    name: str
    node: str


class Graph:
    """A plant's nodes and branches by number, which is the order of every array in a `State`.

    `names` are the nodes and `index` gives their numbers; the outside air is one more, `outside`.
    `elements` are the branches, which run from `start` to `end`. The slices `pipes`, `treatment`,
    `valves`, `regulators`, `compressors`, `supplies`, `leaks` and `draws` divide them, in that
    order; `draws` are the consumers and purges that follow the pressure.
    `consumers` is the node of each consumer, and `demands` its mean flow. `settings` is the
    pressure that each branch holds, or zero. The models may still be "auto".
    """

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        links = (*plant.pipes, *plant.treatment, *plant.valves, *plant.regulators)
        feeds: tuple[Any, ...] = (*plant.compressors, *plant.supplies)
        special = having(plant.consumers, "cycle", "tools", "equipment")
        self._following = [i for i, consumer in special.items() if follows_pressure(consumer)]
        self._purging = [i for i, element in enumerate(plant.treatment) if purge_varies(element)]
        draws = (
            *(plant.consumers[i] for i in self._following),
            *(_Purge(plant.treatment[i].name, plant.treatment[i].end) for i in self._purging),
        )
        self.elements: tuple[Any, ...] = (*links, *feeds, *plant.leaks, *draws)
        self._number_nodes(links, feeds, (*plant.leaks, *draws))
        self.demands = floats(plant.consumers, "flow")
        self.demands[list(special)] = [consumer.mean_flow for consumer in special.values()]
        self.elevation = np.zeros(self.size)
        placed = map(self.index.get, map(attrgetter("name"), plant.nodes), repeat(self.outside))
        self.elevation[np.fromiter(placed, np.intp)] = floats(plant.nodes, "elevation")

        groups = (plant.pipes, plant.treatment, plant.valves, plant.regulators, plant.compressors)
        edges = np.cumsum([0, *map(len, groups), len(plant.supplies), len(plant.leaks)]).tolist()
        spans = [slice(low, high) for low, high in pairwise(edges)]
        self.pipes, self.treatment, self.valves, self.regulators = spans[:4]
        self.compressors, self.supplies, self.leaks = spans[4:]
        self.draws = slice(self.leaks.stop, len(self.elements))
        self._drooping = [b for b in members(self.regulators) if self.elements[b].equipment]
        self.settings = np.zeros(len(self.elements))
        self.settings[self.regulators] = [regulator.pressure for regulator in plant.regulators]
        self.settings[self.compressors] = [machine.load for machine in plant.compressors]
        self.settings[self.supplies] = [supply.pressure for supply in plant.supplies]
        self._branches: dict[int, int] | None = None
        self._zones: tuple[bytes, Indices] | None = None

    def _number_nodes(
        self, links: tuple[Any, ...], feeds: tuple[Any, ...], outlets: tuple[Any, ...]
    ) -> None:
        """Number the nodes as they are first met, those of the `feeds` first."""
        plant = self.plant
        met: dict[Any, int] = defaultdict(count().__next__, {None: -1})

        def numbers(names: Iterable[str | None]) -> Indices:
            return np.fromiter(map(met.__getitem__, names), np.intp)

        joined: list[str | None] = [None] * (2 * len(self.elements))
        outdoors = [None] * len(plant.supplies)
        joined[::2] = *map(_START, links + plant.compressors), *outdoors, *map(_NODE, outlets)
        joined[1::2] = *map(_END, links), *map(_NODE, feeds), *[None] * len(outlets)
        numbers(map(_NODE, feeds))
        ends = numbers(joined)
        self.consumers = numbers(map(_NODE, plant.consumers))
        numbers(map(_NODE, plant.receivers))
        self.names: tuple[str, ...] = tuple(met)[1:]
        self.outside = met[None] = len(self.names)
        self.size = self.outside + 1
        self.index: dict[str | None, int] = dict(met)
        ends[ends < 0] = self.outside
        self.start, self.end = ends[::2].copy(), ends[1::2].copy()

    @cached_property
    def _loading_order(self) -> list[int]:
        plant, first = self.plant, self.compressors.start
        numbers = {id(machine): b for b, machine in enumerate(plant.compressors, first)}
        return [numbers[id(machine)] for machine in loading_order(plant, plant.compressors)]

    @cached_property
    def min_pressures(self) -> Array:
        """Each consumer's `min_pressure`, or zero where it states none."""
        return np.array([consumer.min_pressure or 0.0 for consumer in self.plant.consumers])

    @cached_property
    def _unload_pressures(self) -> dict[int, float]:
        """The pressure at which each compressor stops delivering, by its branch."""
        machines = zip(members(self.compressors), self.plant.compressors, strict=True)
        return {branch: unload_pressure(self.plant, machine) for branch, machine in machines}

    def nodes(self, names: Sequence[str]) -> Indices:
        """The numbers of the nodes of these names."""
        return np.fromiter(map(self.index.__getitem__, names), np.intp, len(names))

    def branch(self, element: object) -> int:
        """The number of one of the plant's own elements."""
        if self._branches is None:
            self._branches = dict(zip(map(id, self.elements), count()))
        if id(element) not in self._branches:
            raise ValueError(f"{element!r} is not a branch of this plant's network")
        return self._branches[id(element)]

    def _at_ends(self, values: Array, branches: slice) -> tuple[Array, Array]:
        """The nodes' `values` at the start and at the end of these branches."""
        return values[self.start[branches]], values[self.end[branches]]

    def inflow(self, flow: Array) -> Array:
        """What the branches bring to each node, less what they take from it."""
        return np.asarray(
            np.bincount(self.end, flow, self.size) - np.bincount(self.start, flow, self.size), float
        )

    def zones(self, joining: Mask) -> Indices:
        """For each node, a label that it shares with those that the `joining` branches reach."""
        key = joining.tobytes()
        if self._zones is None or self._zones[0] != key:
            self._zones = key, components(self.size, self.start[joining], self.end[joining])
        return self._zones[1]


def members(span: slice) -> range:
    return range(span.start, span.stop)
