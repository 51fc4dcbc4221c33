"""An edit in a form: from the way to a key and the typed text, to a change."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit

from ringmain.errors import InputError
from ringmain.files import parse_toml
from ringmain.plant import ARRAYS, Change
from ringmain_workbench._version import Row, name_of

Way = Sequence[str | int]
"""The steps from the top of the file to a value. An element's step is its name."""


def shown(value: Any) -> str:
    """A value as it stands in a field."""
    if isinstance(value, list) and value and all(_is_plain_text(item) for item in value):
        return "; ".join(value)
    return "" if value is None else value if isinstance(value, str) else _toml(value)


def _is_plain_text(value: Any) -> bool:
    return isinstance(value, str) and not re.search(r"^[\[{]|;|, ", value)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{tomlkit.key(key).as_string()} = {_toml(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return str(tomlkit.item(value).as_string())


def typed(text: str, takes: Sequence[str]) -> Any:
    """The value that a text stands for, in a field that takes these JSON types."""
    if not (text := text.strip()):
        return None
    wanted = {"array": list, "object": dict, "boolean": bool, "integer": int, "number": int | float}
    with suppress(InputError):
        (value,) = parse_toml(f"value = {text.splitlines()[0]}", Path()).values()
        if isinstance(value, str) or any(isinstance(value, wanted.get(t, ())) for t in takes):
            return value
    if "array" in takes and not text.startswith("["):
        parts = [part for part in re.split(r"; *|, ", text) if part]
        if "string" not in takes:
            return [typed(part, ["number"]) for part in parts]
        return parts if ";" in text and len(parts) > 1 and "object" not in takes else text
    return text


def value_at(tables: Row, way: Way) -> Any:
    value: Any = tables
    for step in way:
        if isinstance(value, list):
            value = value[index] if (index := _index(value, step)) < len(value) else None
        else:
            value = value.get(step) if isinstance(value, dict) else None
    return value


def _index(rows: list[Any], step: str | int) -> int:
    if isinstance(step, int):
        return step
    names = [name_of(row.get("name")) if isinstance(row, dict) else "" for row in rows]
    return names.index(step) if step in names else len(rows)


def setting(tables: Row, way: Way, value: Any) -> Change:
    """Put `value` at the end of `way`. None removes what is there, and a list may grow by one."""
    rows = value_at(tables, way[:-1])
    if _are_tables(rows) and way[-1] == len(rows) and isinstance(value, dict):
        with suppress(LookupError):
            return Change(add=_within(tables, way[:-1], [value]))
    if isinstance(rows, list) and len(rows) == 1 and value is None and way[0] not in ARRAYS:
        way = way[:-1]
    return Change(set=_tree(tables, way, value))


def _are_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def _key(rows: Any, step: str | int) -> str:
    """How a change names an item of a list. Raises LookupError if it cannot."""
    if isinstance(step, str):
        return step
    if not _are_tables(rows):
        raise LookupError(step)
    names = [name_of(row.get("name")) for row in rows]
    if names[step] and names.count(names[step]) == 1:
        return names[step]
    if "" in names and str(step + 1) not in names:
        return str(step + 1)
    raise LookupError(step)


def _within(tables: Row, way: Way, tree: Any) -> Any:
    for depth in reversed(range(len(way))):
        tree = {_key(value_at(tables, way[:depth]), way[depth]): tree}
    return tree


def _tree(old: Any, way: Way, value: Any) -> Any:
    """The `set` of a change. Where it can, it names only the key, so that comments stay put."""
    if not way:
        if isinstance(old, dict) and isinstance(value, dict):
            return dict.fromkeys(old) | {k: _tree(old.get(k), (), v) for k, v in value.items()}
        return value
    step, *rest = way
    if isinstance(step, int) and not isinstance(old, list):
        old = [] if old is None else [old]  # A list of one may be written without its brackets.
        return _put(old, way, value)
    try:
        return {_key(old, step): _tree(value_at({"": old}, ["", step]), rest, value)}
    except LookupError:
        return _put(old, way, value)


def _put(old: Any, way: Way, value: Any) -> Any:
    """A whole new value."""
    if not way:
        return value
    step, *rest = way
    if isinstance(step, int):
        items = list(old) if isinstance(old, list) else []
        new = _put(items[step] if step < len(items) else None, rest, value)
        items[step : step + 1] = [] if new is None else [new]
        return items or None
    table = old if isinstance(old, dict) else expanded(old)
    return table | {step: _put(table.get(step), rest, value)}


def expanded(value: Any) -> Row:
    """A table, also if it is written short, as only its model or its kind."""
    if isinstance(value, str):
        return {"model" if "/" in value else "kind": value}
    return value if isinstance(value, dict) else {}


def place_text(way: Way) -> str:
    """The way as Ringmain's messages give it.

    >>> place_text(["pipe", "Line", "fittings", 0, "count"])
    'pipe "Line", fittings[1].count'
    """
    if len(way) > 1 and (way[0] in ARRAYS or way[0] == "scenario"):
        head, rest = f'{way[0]} "{way[1]}"', way[2:]
    else:
        head, rest = (str(way[0]) if way[0] in ("name", "catalogues") else f"[{way[0]}]"), way[1:]
    keys = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in rest)
    return f"{head}, {keys.removeprefix('.')}" if keys else head
