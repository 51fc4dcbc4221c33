"""Every walk over nodes and links. Nodes are names, or for large networks numbers in arrays."""

import heapq
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "Indices", "components", "dead_ends", "distances", "find_path", "flow_order", "groups",
    "reachable",
]  # fmt: skip

Indices = NDArray[np.intp]
_Node = TypeVar("_Node", bound=Hashable)
_Link = TypeVar("_Link")


def reachable(
    sources: Iterable[_Node], links: Iterable[tuple[_Node, _Node]], *, both_ways: bool = False
) -> set[_Node]:
    """The sources, and the nodes that the links lead to from them.

    >>> sorted(reachable("b", ["ab", "bc"]))
    ['b', 'c']
    """
    onward: dict[_Node, list[_Node]] = {}
    for start, end in links:
        onward.setdefault(start, []).append(end)
        if both_ways:
            onward.setdefault(end, []).append(start)
    return _spread(sources, onward)


def _spread(sources: Iterable[_Node], onward: Mapping[_Node, Iterable[_Node]]) -> set[_Node]:
    queue = list(sources)
    found = set(queue)
    for node in queue:
        for end in onward.get(node, ()):
            if end not in found:
                found.add(end)
                queue.append(end)
    return found


def groups(nodes: Iterable[_Node], links: Iterable[tuple[_Node, _Node]]) -> dict[_Node, _Node]:
    """For each node, the first of `nodes` that links join it to.

    >>> groups("abc", ["cb"])
    {'a': 'a', 'b': 'b', 'c': 'b'}
    """
    ends = [node for link in links for node in link]
    names = list(dict.fromkeys([*nodes, *ends]))
    index = {name: number for number, name in enumerate(names)}
    numbers = np.fromiter(map(index.__getitem__, ends), np.intp, len(ends))
    labels = components(len(names), numbers[::2], numbers[1::2]).tolist()
    return {name: names[label] for name, label in zip(names, labels, strict=True)}


def components(size: int, start: Indices, end: Indices) -> Indices:
    """For each of `size` nodes, the lowest node that the links join it to.

    It hooks each root to its lowest neighbour, and then shortens the chains. Every solve needs
    this, and importing scipy's version takes longer than checking a small plant.
    """
    label = np.arange(size)
    while True:
        at_start, at_end = label[start], label[end]
        if np.array_equal(at_start, at_end):
            return label
        np.minimum.at(label, np.maximum(at_start, at_end), np.minimum(at_start, at_end))
        while not np.array_equal(label, jumped := label[label]):
            label = jumped


def flow_order(size: int, tails: Indices, heads: Indices) -> list[list[int]]:
    """Groups of nodes, each after all that feed it. A group of several is a recirculating loop."""
    try:
        return [[node] for node in _sorted(size, tails, heads)]
    except ValueError:  # graphlib's CycleError
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
    count, labels = connected_components(links, connection="strong")
    loops: list[list[int]] = [[] for _ in range(count)]
    for node, label in enumerate(labels.tolist()):
        loops[label].append(node)
    between = labels[tails] != labels[heads]
    return [loops[n] for n in _sorted(count, labels[tails[between]], labels[heads[between]])]


def _sorted(size: int, tails: Indices, heads: Indices) -> list[int]:
    feeding: dict[int, list[int]] = {node: [] for node in range(size)}
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        feeding[head].append(tail)
    return list(TopologicalSorter(feeding).static_order())


def find_path(
    start: _Node,
    is_goal: Callable[[_Node], bool],
    exits: Callable[[_Node], Iterable[tuple[_Link, _Node]]],
) -> list[tuple[_Link, _Node]] | None:
    """The links from `start` to a goal, each with the node that it leads to; None without one.

    The search goes deep first, and tries the last of a node's `exits` first.
    """
    came_by: dict[_Node, tuple[_Link, _Node] | None] = {}
    stack: list[tuple[_Node, tuple[_Link, _Node] | None]] = [(start, None)]
    while stack:
        node, step = stack.pop()
        if came_by.setdefault(node, step) is not step:
            continue
        if is_goal(node):
            path = []
            while step := came_by[node]:
                path.append((step[0], node))
                node = step[1]
            return path[::-1]
        stack += [(other, (link, node)) for link, other in exits(node)]
    return None


def distances(
    sources: Iterable[str], links: Iterable[tuple[str, str, float]]
) -> dict[str, tuple[float, str]]:
    """For each node in reach, the length of links to the nearest source, and that source."""
    exits: dict[str, list[tuple[float, str]]] = {}
    for start, end, length in links:
        exits.setdefault(start, []).append((length, end))
        exits.setdefault(end, []).append((length, start))
    heap = sorted((0.0, source, source) for source in sources)
    found: dict[str, tuple[float, str]] = {}
    while heap:
        distance, node, source = heapq.heappop(heap)
        if node not in found:
            found[node] = distance, source
            for length, other in exits.get(node, ()):
                heapq.heappush(heap, (distance + length, other, source))
    return found


def dead_ends(
    links: Sequence[tuple[_Node, _Node]], kept: Container[_Node] = ()
) -> Iterator[tuple[int, _Node, _Node]]:
    """Remove each link from the dead ends up to `kept` nodes: its number, outer and inner node."""
    touching: dict[_Node, set[int]] = {}
    for number, link in enumerate(links):
        for node in link:
            touching.setdefault(node, set()).add(number)
    leaves = [node for node, numbers in touching.items() if len(numbers) == 1]
    for node in leaves:
        if node not in kept and len(touching[node]) == 1:
            start, end = links[number := touching[node].pop()]
            leaves.append(other := end if start == node else start)
            touching[other].discard(number)
            yield number, node, other
