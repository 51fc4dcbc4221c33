"""The places where a drawing may not mean what it shows: gaps, crossings and islands."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from ringmain.report import Finding, say
from ringmain_importers._dxf._geometry import Segments
from ringmain_importers._dxf._joining import Joined
from ringmain_importers._dxf._result import CrossingRow, GapRow, IslandRow

_GAP = 20
"""A loose end within so many tolerances of another pipe may be meant to meet it."""


def gaps(
    net: Joined, nodes: Mapping[int, str], pipes: Sequence[str], tolerance: float
) -> Iterator[GapRow]:
    """The loose ends that are near another pipe on the plan, at any height."""
    links = Counter(node for run in net.runs for node in (run.start, run.end))
    flat = np.array([1.0, 1.0, 0.0])
    on_plan = Segments([run.points * flat for run in net.runs])
    graph, seen = _graph(net), set()
    for number, run in enumerate(net.runs):
        for node in (node for node in (run.start, run.end) if links[node] == 1):
            place, reach = net.places[node], _GAP * tolerance
            by_pipe = dijkstra(graph, directed=False, indices=node, limit=2 * reach)
            for hit in on_plan.near(place * flat, reach):
                near = net.runs[hit.line]
                if np.isinf(by_pipe[[near.start, near.end]]).all():  # It is not joined close by.
                    if (hit.line, number) not in seen:
                        seen.add((number, hit.line))
                        distance = Segments([near.points]).near(place, np.inf)[0].distance
                        yield GapRow(nodes[node], pipes[hit.line], place[0], place[1], distance)
                    break


def _graph(net: Joined) -> csr_array:
    """The length of the shortest pipe between each two nodes."""
    lengths = {(r.start, r.end): r.length for r in sorted(net.runs, key=lambda r: -r.length)}
    size = max(net.places) + 1
    return csr_array(([*lengths.values()], np.array([*lengths], np.int32).T), shape=(size, size))


def crossings(net: Joined, pipes: Sequence[str], tolerance: float) -> Iterator[CrossingRow]:
    """The places where two pipes cross at one height, with no node there."""
    seen = set()
    for first, second, place in Segments([run.points for run in net.runs]).crossings(tolerance):
        one, other = net.runs[first], net.runs[second]
        shared = {one.start, one.end} & {other.start, other.end}
        at_node = any(np.linalg.norm(net.places[n] - place) <= 2 * tolerance for n in shared)
        if not at_node and (key := (first, second, *np.round(place[:2], 3))) not in seen:
            seen.add(key)
            yield CrossingRow(pipes[first], pipes[second], *place[:2].tolist())


def islands(net: Joined, nodes: Mapping[int, str]) -> list[IslandRow]:
    """The groups of pipes that do not reach the longest group."""
    starts = np.array([run.start for run in net.runs])
    groups = connected_components(_graph(net), directed=False)[1][starts]
    lengths = np.bincount(groups, [run.length for run in net.runs])
    rows = []
    for group, first, count in zip(*np.unique(groups, True, return_counts=True), strict=True):
        x, y, _ = net.places[node := int(starts[first])]
        rows.append(IslandRow(nodes[node], x, y, int(count), float(lengths[group])))
    return sorted(rows, key=lambda row: -row.length_m)[1:]


def findings(
    gaps: Sequence[GapRow], crossings: Sequence[CrossingRow], islands: Sequence[IslandRow]
) -> Iterator[Finding]:
    """One warning for each kind of doubt. The tables give the places."""
    if gaps:
        text = (
            "Loose ends that stop near another pipe and are not joined to it: {count}. The "
            "smallest gap is {gap:diameter}. Close them in the drawing, or give a larger "
            "--tolerance."
        )
        least = min(gap.distance_m for gap in gaps)
        yield Finding("gap", "warning", "", say(text, count=len(gaps), gap=least))
    if crossings:
        message = (
            f"Places where pipes cross and are not joined: {len(crossings)}. Where they should "
            "join, end one of the two lines at the crossing."
        )
        yield Finding("crossing", "warning", "", message)
    if islands:
        message = (
            f"Groups of pipes that do not reach the main network: {len(islands)}. Join each group, "
            "give it its own supply, or remove it."
        )
        yield Finding("island", "warning", "", message)
