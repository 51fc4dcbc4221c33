"""Makes a network of lines. Ends that meet are one node, and an end on a line makes a tee."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from ringmain.gas import Array
from ringmain_importers._dxf._geometry import Segments, between, distances_along


@dataclass(frozen=True)
class Run:
    """A stretch of line from one node to another."""

    start: int
    end: int
    points: Array
    line: int
    """The line that it is cut from."""

    @property
    def length(self) -> float:
        return float(distances_along(self.points)[-1])


@dataclass(frozen=True)
class Joined:
    places: dict[int, Array]
    """Where each node is."""
    runs: list[Run]
    doubles: list[Run]
    """The runs that lie on another, and are left out."""


def join(lines: Sequence[Array], tolerance: float) -> Joined:
    """The network that `lines` draw. Lines that only cross stay apart."""
    places, ends = _nodes(np.array([line[end] for line in lines for end in (0, -1)]), tolerance)
    segments = Segments(lines)
    stops = [
        [(0.0, first), (float(distances_along(line)[-1]), last)]
        for line, first, last in zip(lines, ends[::2], ends[1::2], strict=True)
    ]
    for node, place in enumerate(places):
        for hit in segments.near(place, tolerance):
            known = (along for along, other in stops[hit.line] if other == node)
            if all(abs(hit.along - along) > 3 * tolerance for along in known):
                stops[hit.line].append((hit.along, node))
                places[node] = hit.point  # A tee stands on the line that runs through it.
    runs = [
        run
        for number, line in enumerate(lines)
        for run in _cut(line, number, sorted(stops[number]), places, tolerance)
    ]
    single, doubles = _without_doubles(runs, tolerance)
    used = dict.fromkeys(node for run in single for node in (run.start, run.end))
    return Joined({node: places[node] for node in used}, single, doubles)


def _nodes(ends: Array, tolerance: float) -> tuple[list[Array], list[int]]:
    """The nodes, and the node of each end. A row of very short lines does not shrink to a point."""
    tree, taken, places = KDTree(ends), np.zeros(len(ends), bool), []
    for number, end in enumerate(ends):
        if not taken[number]:
            taken[tree.query_ball_point(end, tolerance)] = True
            places.append(end)
    return places, np.asarray(KDTree(places).query(ends)[1]).tolist()


def _cut(
    line: Array, number: int, stops: list[tuple[float, int]], places: list[Array], tolerance: float
) -> Iterator[Run]:
    """The runs between a line's stops. A loop gets one more node, as a pipe needs two."""
    for (low, start), (high, end) in pairwise(stops):
        marks = [(low, start), (high, end)]
        if start == end:
            if high - low <= 4 * tolerance:
                continue
            places.append(between(line, low, (low + high) / 2)[-1])
            marks.insert(1, ((low + high) / 2, len(places) - 1))
        for (first, a), (last, b) in pairwise(marks):
            points = np.vstack([places[a], between(line, first, last)[1:-1], places[b]])
            yield Run(a, b, points, number)


def _without_doubles(runs: list[Run], tolerance: float) -> tuple[list[Run], list[Run]]:
    """A line that is drawn twice would make two pipes side by side, with a quarter of the loss."""
    kept: defaultdict[frozenset[int], list[Run]] = defaultdict(list)
    doubles = []
    for run in runs:
        others = kept[frozenset((run.start, run.end))]
        if any(_lies_on(run, o, tolerance) and _lies_on(o, run, tolerance) for o in others):
            doubles.append(run)
        else:
            others.append(run)
    return [run for group in kept.values() for run in group], doubles


def _lies_on(run: Run, other: Run, tolerance: float) -> bool:
    segments = Segments([other.points])
    return all(segments.near(point, tolerance) for point in run.points)
