"""A design's choices, as a change to its brief."""

from collections.abc import Mapping
from typing import Any

from ringmain.plant import Plant
from ringmain_sizing._design import Design

_TABLES = {
    "compressor": "compressors", "supply": "supplies", "cooler": "coolers", "dryer": "dryers",
    "filter": "filters", "receiver": "receivers", "pipe": "pipes", "consumer": "consumers",
    "node": "nodes",
}  # fmt: skip
_CHOSEN_KEYS = {"model": "model", "node": "node", "from": "start", "to": "end"}


def designed_plant(brief: Plant, design: Design) -> Plant | None:
    """The brief with every choice made; None if a choice is still open."""
    if (draft := design.piping.plant) is None:
        return None
    values: dict[str, dict[str, Any]] = {}
    added: dict[str, list[dict[str, Any]]] = {}
    overrides = design.assembly.overrides()
    for table, attribute in _TABLES.items():
        given = {element.name: element for element in getattr(brief, attribute)}
        for element in getattr(draft, attribute):
            keys = _choices(element, given.get(element.name))
            keys |= overrides.get(element.name, {}) if table == "dryer" else {}
            moved = table == "pipe" and keys.keys() & {"from", "to"}
            if moved and "length" not in brief.written(table, element.name):
                keys["length"] = f"{element.length:.12g} m"  # It came from its nodes' places.
            if element.name not in given:
                row = _new_row(brief, table, element, design.twins) | keys
                added.setdefault(table, []).append(row)
            elif keys:
                values.setdefault(table, {})[element.name] = keys
    return brief.changed(set=values, add=added)


def _choices(element: Any, given: Any) -> dict[str, str]:
    """The keys in which an element differs from the brief's; all of them if it is new."""
    return {
        key: str(value)
        for key, attribute in _CHOSEN_KEYS.items()
        if (value := getattr(element, attribute, None)) != getattr(given, attribute, None)
    }


def _new_row(brief: Plant, table: str, element: Any, twins: Mapping[str, str]) -> dict[str, Any]:
    if table == "compressor":
        row = brief.written(table, twins[element.name]) | {"name": element.name}
        return row | {"standby": True} if element.standby else row
    if table == "node":
        return {"name": element.name, "elevation": f"{element.elevation!r} m"}
    return {"name": element.name}
