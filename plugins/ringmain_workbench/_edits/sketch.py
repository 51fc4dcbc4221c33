"""A scratch copy of the elements. A gesture alters it freely, and the difference is the change."""

from collections.abc import Iterator, Mapping
from itertools import count

from ringmain.errors import InputError, Problem
from ringmain.plant import Change
from ringmain_workbench._geometry import (
    ENDS,
    bends,
    foot,
    length_of,
    metres,
    nodes_of,
    pair,
    written,
)
from ringmain_workbench._version import Row, Version, name_of

_SAME_PLACE = 0.015  # m
OWN_KEYS = ("name", "from", "to", "length", "via", "k", "fittings", "ambient")
"""A pipe's other keys give its size."""


class Sketch:
    def __init__(self, version: Version, places: Mapping[str, complex]) -> None:
        if any(len(version.rows[table]) < len(pairs) for table, pairs in version.elements.items()):
            raise InputError(
                Problem("Each element needs a name of its own. Correct that in the text.")
            )
        self._before = version.rows
        self.rows = {
            t: {n: dict(row) for n, row in rows.items()} for t, rows in version.rows.items()
        }
        """By table, and by the name that the element had before."""
        self.places = dict(places)
        self.notes: list[str] = []
        self._pieces: dict[str, list[str]] = {}

    def change(self) -> Change:
        values, added, removed = dict[str, Row](), dict[str, list[Row]](), dict[str, list[str]]()
        for table, rows in self.rows.items():
            old = self._before[table]
            added[table] = [row for name, row in rows.items() if name not in old]
            removed[table] = [name for name in old if name not in rows]
            values[table] = {
                name: {
                    key: row.get(key) for key in old[name] | row if _differs(old[name], row, key)
                }
                for name, row in rows.items()
                if name in old and row != old[name]
            }
        return Change(
            set={table: part for table, part in values.items() if part},
            add={table: part for table, part in added.items() if part},
            remove={table: part for table, part in removed.items() if part},
        )

    def row(self, table: str, name: str) -> Row:
        if name not in self.rows.get(table, {}):
            raise InputError(Problem(f'There is no {table} "{name}" any more.'))
        return self.rows[table][name]

    def at(self, node: str) -> Iterator[tuple[str, str, Row]]:
        """The table, the name and the keys of each element at a node."""
        for table, rows in self.rows.items():
            yield from ((table, name, row) for name, row in rows.items() if node in nodes_of(row))

    def pin(self) -> None:
        """Write down the places that were only made up, so that nothing moves by itself."""
        for name, place in self.places.items():
            if not {"x", "y"} <= self.rows["node"].get(name, {}).keys():
                self.put(name, place)

    def put(self, node: str, place: complex) -> None:
        x, y = pair(place)
        self.rows["node"].setdefault(node, {"name": node}).update(x=x, y=y)
        self.places[node] = place

    def add(self, table: str, keys: Row, stem: str = "") -> str:
        stem = stem or {"node": "N", "pipe": "P"}.get(table, f"{table.capitalize()} ")
        taken = {name.casefold() for name in (*self.rows[table], *self._before[table])}
        name = next(f"{stem}{n}" for n in count(1) if f"{stem}{n}".casefold() not in taken)
        self.rows[table][name] = {"name": name} | {k: v for k, v in keys.items() if k != "name"}
        return name

    def new_node(self, place: complex, like: str = "") -> str:
        """It has the height of the node `like`."""
        name = self.add("node", self.rows["node"].get(like, {}))
        self.put(name, place)
        return name

    def path(self, row: Row) -> list[complex]:
        start, end = nodes_of(row)
        return [self.places[start], *bends(row), self.places[end]]

    def route(self, row: Row, via: list[complex]) -> None:
        row["via"] = [pair(place) for place in via]
        if not via:
            del row["via"]

    def height(self, node: str) -> float:
        return metres(self.rows["node"].get(node, {}).get("elevation")) or 0.0

    def tee(self, pipe: str, place: complex) -> str:
        """Cut a pipe in two near `place`, and return the node between the parts."""
        pieces = self._pieces.setdefault(pipe, [pipe])
        rows = (self.row("pipe", name) for name in pieces)
        first = min(rows, key=lambda row: foot(self.path(row), place).distance)
        path, (start, end) = self.path(first), nodes_of(first)
        _, leg, place = foot(path, place)
        for node in (start, end):
            if abs(self.places[node] - place) < _SAME_PLACE:
                return node
        before, after = path[1 : leg + 1], path[leg + 1 : -1]
        share = length_of([path[0], *before, place]) / length_of(path)
        node = self.new_node(place)
        if height := self.height(start) + share * (self.height(end) - self.height(start)):
            self.rows["node"][node]["elevation"] = written(height)
        second = {k: v for k, v in first.items() if k not in ("k", "fittings")} | {"from": node}
        first["to"] = node
        for row, via in ((first, before), (second, after)):
            self.route(row, [bend for bend in via if abs(bend - place) >= _SAME_PLACE])
        if typed := metres(first.get("length")):
            first["length"] = written(max(typed * share, 0.01))
            second["length"] = written(max(typed - (metres(first["length"]) or 0.0), 0.01))
        pieces.append(self.add("pipe", second))
        if first.keys() & {"k", "fittings"}:
            self.notes.append(
                f'The fittings stay on "{first["name"]}", the first part of the pipe.'
            )
        return node

    def rename(self, old: str, new: str) -> None:
        """Make all that is at one node stand at another."""
        for _, _, row in list(self.at(old)):
            row.update({key: new for key in ENDS if name_of(row.get(key)) == old})

    def tidy(self) -> None:
        """Drop the nodes at which nothing stands any more."""
        rows = (row for table in self.rows.values() for row in table.values())
        used = {name for row in rows for name in nodes_of(row)}
        self.rows["node"] = {name: row for name, row in self.rows["node"].items() if name in used}


def _differs(old: Row, new: Row, key: str) -> bool:
    return old.get(key) != new.get(key)
