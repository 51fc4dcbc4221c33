"""What the mouse does on the drawing. Each gesture returns the elements to select."""

import re
from collections import defaultdict
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from ringmain.errors import InputError, Problem
from ringmain_workbench._edits.sketch import OWN_KEYS, Sketch
from ringmain_workbench._geometry import ENDS, bends, length_of, metres, nodes_of
from ringmain_workbench._version import Row, name_of

Selection = list[tuple[str, str]]
_Metres = Annotated[float, Field(ge=-1e9, le=1e9)]
_IN_LINE = ("cooler", "dryer", "filter", "regulator", "valve")
_GAP = 0.5  # m that a device takes from the pipe that it is dropped on
_AUTO = {"model": "auto"}
_STARTS_WITH: dict[str, Row] = {
    "compressor": _AUTO | {"load": "7 bar(g)"},
    **dict.fromkeys(("receiver", "cooler", "dryer", "filter"), _AUTO),
}
"""No flow is made up: the user is asked for it."""


class Spot(BaseModel):
    """A place, and the node or pipe that it has snapped to."""

    x: _Metres
    y: _Metres
    node: str | None = None
    pipe: str | None = None

    @property
    def place(self) -> complex:
        return complex(self.x, self.y)

    def joint(self, sketch: Sketch, like: str = "") -> str:
        if self.node in sketch.places:
            return str(self.node)
        return sketch.tee(self.pipe, self.place) if self.pipe else sketch.new_node(self.place, like)


class Gesture(BaseModel):
    def apply(self, sketch: Sketch) -> Selection:
        raise NotImplementedError


class Lay(Gesture):
    """A pipe. It takes the size of a pipe that it joins, or else of the newest one."""

    do: Literal["lay"]
    spots: Annotated[list[Spot], Field(min_length=2)]

    def apply(self, sketch: Sketch) -> Selection:
        first, *middle, last = self.spots
        via = [spot.place for spot in middle]
        like = "" if first.node or first.pipe else last.node or ""
        start = first.joint(sketch, like)
        end = start if last.place == first.place else last.joint(sketch, start)
        joined = [row for n in (start, end) for table, _, row in sketch.at(n) if table == "pipe"]
        other = [_AUTO, *sketch.rows["pipe"].values(), *joined[:1]][-1]
        size = {key: value for key, value in other.items() if key not in OWN_KEYS}
        runs = [(start, via, end)]
        if start == end:  # A ring is two pipes, since a pipe needs two different nodes.
            if len(via) < 2:
                raise InputError(Problem("A ring needs at least three corners."))
            half = len(via) // 2
            corner = sketch.new_node(via[half], start)
            runs = [(start, via[:half], corner), (corner, via[half + 1 :], end)]
        names = [sketch.add("pipe", {"from": a, "to": b} | size) for a, _, b in runs]
        for name, (_, places, _) in zip(names, runs, strict=True):
            sketch.route(sketch.rows["pipe"][name], places)
        if not _is_to_scale(sketch):
            sketch.notes.append("This drawing is not to scale, so type the length of the new pipe.")
        return [("pipe", name) for name in names]


def _is_to_scale(sketch: Sketch) -> bool:
    """It is not if many pipes have a typed length that is far from the drawn one."""
    pipes = [row for row in sketch.rows["pipe"].values() if len(nodes_of(row)) == 2]
    lengths = ((metres(row.get("length")), length_of(sketch.path(row))) for row in pipes)
    return 3 * sum(abs(drawn / typed - 1) > 0.25 for typed, drawn in lengths if typed) < len(pipes)


class Drop(Gesture):
    """New equipment. `size` is how long a device in the line is drawn."""

    do: Literal["drop"]
    table: Literal[
        "compressor", "supply", "receiver", "consumer", "leak",
        "cooler", "dryer", "filter", "regulator", "valve",
    ]  # fmt: skip
    spot: Spot
    size: Annotated[float, Field(gt=0, le=1e6)] = 2.0

    def apply(self, sketch: Sketch) -> Selection:
        nodes = len(sketch.places)
        node = self.spot.joint(sketch)
        if self.table not in _IN_LINE:
            ends = {"node": node}
        elif self.spot.pipe and len(sketch.places) > nodes:
            ends = self._into_pipe(sketch, node)
        else:
            far = sketch.places[node] + _away(sketch, node) * max(self.size, 0.1)
            ends = {"from": node, "to": sketch.new_node(far, node)}
        return [(self.table, sketch.add(self.table, ends | _STARTS_WITH.get(self.table, {})))]

    def _into_pipe(self, sketch: Sketch, node: str) -> dict[str, str]:
        """Its inlet faces the nearest source."""
        onward = next(row for _, _, row in sketch.at(node) if row["from"] == node)
        here, following = sketch.path(onward)[:2]
        step = (following - here) * min(0.5, _GAP / abs(following - here))
        onward["from"] = other = sketch.new_node(here + step, node)
        fed = _by_distance_from_sources(sketch)
        reverse = other in fed and (node not in fed or fed.index(other) < fed.index(node))
        return {"from": other, "to": node} if reverse else {"from": node, "to": other}


def _away(sketch: Sketch, node: str) -> complex:
    """The direction in which a line that ends at `node` would go on."""
    paths = [sketch.path(row) for _, _, row in sketch.at(node) if len(nodes_of(row)) == 2]
    at = sketch.places[node]
    steps = [at - (path[1] if path[0] == at else path[-2]) for path in paths]
    total = sum(step / abs(step) for step in steps if step)
    return total / abs(total) if abs(total) > 0.1 else 1j if paths else 1


def _by_distance_from_sources(sketch: Sketch) -> list[str]:
    neighbours = defaultdict[str, list[str]](list)
    for rows in sketch.rows.values():
        for ends in map(nodes_of, rows.values()):
            for name in ends:
                neighbours[name] += ends
    sources = (*sketch.rows["compressor"].values(), *sketch.rows["supply"].values())
    order = [name_of(row.get("node")) for row in sources if "from" not in row]
    seen = set(order)
    for name in order:
        order += (new := [other for other in dict.fromkeys(neighbours[name]) if other not in seen])
        seen.update(new)
    return order


def _nodes_in(sketch: Sketch, selection: Selection) -> list[str]:
    ends = ([name] if t == "node" else nodes_of(sketch.row(t, name)) for t, name in selection)
    return list(dict.fromkeys(name for names in ends for name in names))


def _join(sketch: Sketch, node: str, other: str) -> None:
    if any(other in nodes_of(row) for _, _, row in sketch.at(node)):
        raise InputError(
            Problem("These are the two ends of one element, so they cannot be joined.")
        )
    sketch.rename(node, other)
    sketch.tidy()


class Move(Gesture):
    """The selection goes by a step. One node or one machine that lands `onto` a line joins it."""

    do: Literal["move"]
    selection: Selection
    by: Spot
    onto: Spot | None = None

    def apply(self, sketch: Sketch) -> Selection:
        nodes = _nodes_in(sketch, self.selection)
        if self.onto and len(self.selection) == len(nodes) == 1:
            (table, name), joins = self.selection[0], self.onto.node or self.onto.pipe
            if table == "node" and joins:
                _join(sketch, name, other := self.onto.joint(sketch))
                return [("node", other)]
            if table != "node":
                sketch.row(table, name)["node"] = self.onto.joint(sketch, nodes[0])
                sketch.tidy()
                return self.selection
        for name in nodes:
            sketch.put(name, sketch.places[name] + self.by.place)
        moved = set(nodes)
        for row in sketch.rows["pipe"].values():
            if moved.issuperset(nodes_of(row)):
                sketch.route(row, [place + self.by.place for place in bends(row)])
        return self.selection


class Bend(Gesture):
    do: Literal["bend"]
    pipe: str
    via: list[Spot]

    def apply(self, sketch: Sketch) -> Selection:
        sketch.route(sketch.row("pipe", self.pipe), [spot.place for spot in self.via])
        return [("pipe", self.pipe)]


class Reverse(Gesture):
    do: Literal["reverse"]
    table: str
    name: str

    def apply(self, sketch: Sketch) -> Selection:
        row = sketch.row(self.table, self.name)
        row["from"], row["to"] = row["to"], row["from"]
        sketch.route(row, bends(row)[::-1])
        return [(self.table, self.name)]


class Copy(Gesture):
    """The copies stand a step away, joined to each other as the originals are."""

    do: Literal["copy"]
    selection: Selection
    by: Spot

    def apply(self, sketch: Sketch) -> Selection:
        elements, step = [item for item in self.selection if item[0] != "node"], self.by.place
        new = {n: sketch.new_node(sketch.places[n] + step, n) for n in _nodes_in(sketch, elements)}
        copies = []
        for table, name in elements:
            row = dict(sketch.row(table, name))
            row |= {key: new[name_of(row[key])] for key in ENDS if key in row}
            sketch.route(row, [place + step for place in bends(row)])
            stem = re.sub(r"\d+$", "", name) if name[-1].isdigit() else f"{name} "
            copies.append((table, sketch.add(table, row, stem)))
        return copies


class Delete(Gesture):
    """A node takes with it all that stands there. A pipe closes again behind a device."""

    do: Literal["delete"]
    selection: Selection

    def apply(self, sketch: Sketch) -> Selection:
        gone = {item for item in self.selection if item[0] != "node"}
        for table, name in self.selection:
            gone |= {found[:2] for found in sketch.at(name)} if table == "node" else set()
        for table, name in gone:
            ends = nodes_of(sketch.row(table, name))
            del sketch.rows[table][name]
            if len(gone) == 1 and table in _IN_LINE and len(ends) == 2:
                start, end = ends
                bypassed = any(end in nodes_of(row) for _, _, row in sketch.at(start))
                if abs(sketch.places[start] - sketch.places[end]) < _GAP + 0.02 and not bypassed:
                    sketch.rename(end, start)
        sketch.tidy()
        return []


AnyGesture = Lay | Drop | Move | Bend | Reverse | Copy | Delete
