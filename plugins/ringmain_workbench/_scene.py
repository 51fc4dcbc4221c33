"""What the browser draws: where each node is, and what stands at it."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from statistics import median
from typing import Any

import numpy as np

from ringmain.report import Display
from ringmain_workbench._geometry import bends, foot, metres, nodes_of, place_of
from ringmain_workbench._version import Row, Version, name_of

_USUAL_SPACING = 10.0  # m
_NEAR = 0.5  # m, or a hundredth of the drawing's size if that is more
_MOST_LOOSE = 200


class Layout:
    """Gives a place to the nodes that have none, and keeps it from one edit to the next."""

    def __init__(self) -> None:
        self._made_up: dict[str, complex] = {}

    def places(self, version: Version) -> dict[str, complex]:
        joins = [nodes_of(row) for table in version.rows.values() for row in table.values()]
        rows = version.rows["node"]
        names = list(dict.fromkeys([*(name for ends in joins for name in ends), *rows]))
        stated = {name: place_of(row.get("x"), row.get("y")) for name, row in rows.items()}
        places = self._made_up | {name: at for name, at in stated.items() if at is not None}
        known = {name: places[name] for name in names if name in places}
        if len(known) < len(names):
            found = _laid_out(version, names, known, joins)
            found |= _drawn_close(version, known, found)
            self._made_up |= {name: found[name] for name in names if name not in known}
            places = self._made_up | known
        return {name: places[name] for name in names}


def _laid_out(
    version: Version, names: list[str], known: dict[str, complex], joins: list[list[str]]
) -> dict[str, complex]:
    from ringmain_pages.layout import lay_out

    number, scale = {name: n for n, name in enumerate(names)}, _spacing(version)
    pairs = [[number[end] for end in ends] for ends in joins if len(ends) == 2]
    given = np.array([known.get(name, np.nan) for name in names], complex)
    found = lay_out(given / scale, np.array(pairs, np.intp).reshape(-1, 2))
    squared = (found * 4).round() / 4  # This straightens most lines.
    if not known and len(set(squared.tolist())) == len(names):
        found = squared
    return dict(zip(names, (found * scale).round(1).tolist(), strict=True))


def _drawn_close(
    version: Version, known: dict[str, complex], found: dict[str, complex]
) -> dict[str, complex]:
    """Treatment that a study adds stays near its node, since it has no length as a pipe has."""
    rows = (
        row for table in version.rows if table != "pipe" for row in version.rows[table].values()
    )
    devices = [ends for ends in map(nodes_of, rows) if len(ends) == 2]
    places, order = dict(known), list(known)
    reach = max((abs(place - known[order[0]]) for place in known.values()), default=0.0) / 14
    for name in order if reach else ():
        for other in (end for ends in devices if name in ends for end in ends):
            if other not in places and (step := found[other] - found[name]):
                places[other] = complex(
                    np.round(places[name] + step * min(reach / abs(step), 1), 2)
                )
                order.append(other)
    return places


def _spacing(version: Version) -> float:
    lengths = [metres(row.get("length")) for row in version.rows["pipe"].values()]
    return max(median([n for n in lengths if n] or [_USUAL_SPACING]), 1.0)


def scene(version: Version, places: dict[str, complex], display: Display) -> Row:
    links, items = [], []
    for table, pairs in version.elements.items():
        for row, element in pairs:
            name, ends = name_of(row.get("name")), nodes_of(row)
            if not name or not ends or table == "node":
                continue
            part: Row = {"table": table, "name": name, "note": _note(table, row, element, display)}
            if len(ends) == 1:
                items.append(part | {"node": ends[0]})
            else:
                start, end = ends[::-1] if "node" in row else ends[:2]  # A booster is a link.
                via = [_point(place) for place in bends(row)]
                closed = row.get("open") is False
                links.append(part | {"from": start, "to": end, "via": via, "closed": closed})
    nodes = [{"name": name, **_point(place)} for name, place in places.items()]
    return {"nodes": nodes, "links": links, "items": items}


def _point(place: complex) -> dict[str, float]:
    return {"x": place.real, "y": place.imag}


def _note(table: str, row: Row, element: Any, display: Display) -> str:
    """The second line of its label."""
    size = next((row[k] for k in ("model", "diameter", "volume", "flow") if k in row), "")
    size = str(size or row.get("pressure", ""))
    size = size.partition("/")[2] or size if "model" in row else size
    if table != "pipe" or not (element and element.length):
        return size
    return f"{size} · {display.quantity(element.length, 'length')}"


def loose_ends(version: Version, places: dict[str, complex], display: Display) -> Iterator[Row]:
    """The ends that lead nowhere, and what each of them nearly touches."""
    rows = [row for table in version.rows.values() for row in table.values()]
    uses = Counter(name for row in rows for name in nodes_of(row))
    loose = [name for name, number in uses.items() if number == 1][:_MOST_LOOSE]
    links = [(row, ends) for row in rows if len(ends := nodes_of(row)) == 2]
    if not loose or not links:
        return
    paths = [[places[a], *bends(row), places[b]] for row, (a, b) in links]
    legs = [(n, a, b) for n, path in enumerate(paths) for a, b in pairwise(path)]
    owners, starts, stops = (np.array(column) for column in zip(*legs, strict=True))
    reach = max(_NEAR, abs(complex(np.ptp(starts.real), np.ptp(starts.imag))) / 100)
    linked = {name for _, ends in links for name in ends}
    for name in loose:
        at = places[name]
        own = {end for _, ends in links if name in ends for end in ends}
        near = np.abs(at - starts) + np.abs(at - stops) <= np.abs(stops - starts) + 2 * reach
        others = (n for n in set(owners[near].tolist()) if not own & set(links[n][1]))
        distance, number = min(((foot(paths[n], at).distance, n) for n in others), default=(0, -1))
        if number >= 0 and distance <= reach:
            gap, other = display.quantity(distance, "length"), links[number][0]["name"]
            message = f'It is {gap} from "{other}", but is not joined to it. Drag it there to join.'
            yield {"node": name, "near": True, "message": message}
        elif name in linked:
            yield {"node": name, "near": False, "message": "Nothing is connected to this end."}
