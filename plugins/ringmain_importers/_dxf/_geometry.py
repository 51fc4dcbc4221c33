"""Distances and crossings of lines. A line is an array with a row of x, y and z for each point."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ringmain.gas import Array
from ringmain.graphs import Indices


def distances_along(line: Array) -> Array:
    """The distance from the line's start to each of its points."""
    return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))])


def between(line: Array, low: float, high: float) -> Array:
    """The part of a line between two distances from its start."""
    along = distances_along(line)
    marks = [low, *along[(along > low) & (along < high)], high]
    return np.column_stack([np.interp(marks, along, axis) for axis in line.T])


def simplified(line: Array, tolerance: float) -> Array:
    """The line with fewer points, by Douglas and Peucker's method."""
    keep, spans = {0, len(line) - 1}, [(0, len(line) - 1)]
    while spans:
        first, last = spans.pop()
        inner = line[first + 1 : last]
        offsets = np.linalg.norm(inner - _nearest(inner, line[first], line[last]), axis=1)
        if len(inner) and offsets.max() > tolerance:
            keep.add(corner := first + 1 + int(offsets.argmax()))
            spans += [(first, corner), (corner, last)]
    return line[sorted(keep)]


def _nearest(point: Array, start: Array, end: Array) -> Array:
    """The point of a segment that is nearest to `point`. Either may be many."""
    step = end - start
    share = ((point - start) * step).sum(-1) / np.maximum((step * step).sum(-1), 1e-30)
    nearest: Array = start + np.clip(share, 0, 1)[..., None] * step
    return nearest


class Hit(NamedTuple):
    distance: float
    line: int
    along: float
    point: Array


class Segments:
    """The straight parts of some lines."""

    def __init__(self, lines: Sequence[Array]) -> None:
        self.start = np.vstack([line[:-1] for line in lines])
        self.end = np.vstack([line[1:] for line in lines])
        self.line = np.repeat(range(len(lines)), [len(line) - 1 for line in lines])
        self.along = np.concatenate([distances_along(line)[:-1] for line in lines])
        self._low = np.minimum(self.start, self.end).T.copy()
        self._high = np.maximum(self.start, self.end).T.copy()

    def _in_box(self, low: Array, high: Array) -> Indices:
        found = np.flatnonzero((self._high[0] >= low[0]) & (self._low[0] <= high[0]))
        inside: Indices = found[(self._high[1, found] >= low[1]) & (self._low[1, found] <= high[1])]
        return inside

    def near(self, point: Array, reach: float) -> list[Hit]:
        """Where segments come within `reach` of `point`, the nearest first."""
        found = self._in_box(point - reach, point + reach)
        nearest = _nearest(point, self.start[found], self.end[found])
        distances = np.linalg.norm(nearest - point, axis=1)
        along = self.along[found] + np.linalg.norm(nearest - self.start[found], axis=1)
        return [
            Hit(float(distances[n]), int(self.line[found[n]]), float(along[n]), nearest[n])
            for n in np.argsort(distances, kind="stable")
            if distances[n] <= reach
        ]

    def crossings(self, height: float) -> Iterator[tuple[int, int, Array]]:
        """Each two lines that cross, less than `height` above each other, and the place."""
        steps = self.end - self.start
        for n, (start, step) in enumerate(zip(self.start, steps, strict=True)):
            found = self._in_box(self._low[:, n] - height, self._high[:, n] + height)
            for m in found[self.line[found] > self.line[n]]:
                if abs(turn := _cross(step, steps[m])) < 1e-12:
                    continue
                apart = self.start[m] - start
                own, other = _cross(apart, steps[m]) / turn, _cross(apart, step) / turn
                place = start + own * step
                level = abs(place[2] - self.start[m, 2] - other * steps[m, 2]) <= height
                if level and max(abs(own - 0.5), abs(other - 0.5)) <= 0.5 + 1e-9:
                    yield int(self.line[n]), int(self.line[m]), place


def _cross(a: Array, b: Array) -> float:
    return float(a[0] * b[1] - a[1] * b[0])
