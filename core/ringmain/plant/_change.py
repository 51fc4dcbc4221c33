"""A change to a plant, and what it does to the tables of the plant's file."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, time
from pathlib import PurePath
from typing import Any

from ringmain.errors import InputError, unknown
from ringmain.files._toml_text import is_rows
from ringmain.files._versions import Version, same
from ringmain.plant._base import as_name

Tables = dict[str, Any]
_Way = tuple[str, ...]
"""The steps to a value, as a message names them."""


@dataclass(frozen=True, kw_only=True)
class Change:
    """What `Plant.changed` takes. Its parts apply in the order remove, add, set.

    Each is a tree of keys, like a file. In a list of tables, the key is an item's name or its
    number from 1.

    >>> Change(set={"pipe": {"Line": {"length": "60 m", "k": None}}}).for_file()
    {'set': {'pipe': {'Line': {'length': '60 m'}}}, 'remove': {'pipe': [{'Line': ['k']}]}}
    """

    set: Mapping[str, Any] = field(default_factory=dict)
    """The new values. A table is merged with the old one, and None removes a key."""
    add: Mapping[str, Any] = field(default_factory=dict)
    """For a list of tables, the tables to put at its end."""
    remove: Mapping[str, Any] = field(default_factory=dict)
    """For a list of tables, the names of those to remove; for a table, its keys."""

    def __post_init__(self) -> None:
        for key, part in vars(self).items():
            if not isinstance(part, Mapping):
                raise _fault((key,), f'must be a table, like {key}={{"pipe": ...}}')
            object.__setattr__(self, key, plain(part, (key,)))

    def __bool__(self) -> bool:
        return bool(self.set or self.add or self.remove)

    def to_dict(self) -> dict[str, Any]:
        """Its three parts, as JSON gives them and as `Plant.changed(**parts)` takes them."""
        return dict(plain(vars(self)))

    def for_file(self) -> dict[str, Any]:
        """The keys of a `[[scenario]]`. TOML has no None, so `remove` names such a key."""
        parts = self.to_dict()
        for key, value in list(parts["set"].items()):
            if value is None:
                raise _fault(("set", key), "cannot be removed as a whole here; remove its keys")
            if isinstance(value, dict) and value:
                kept, gone = _without_none(parts["set"].pop(key))
                parts["set"] |= {key: kept} if kept else {}
                if gone:
                    parts["remove"][key] = _listed(parts["remove"].get(key, [])) + gone
        return {key: part for key, part in parts.items() if part}


def _without_none(tree: Tables) -> tuple[Tables, list[Any]]:
    kept, gone = dict[str, Any](), list[Any]()
    for key, value in tree.items():
        if value is None:
            gone.append(key)
        elif isinstance(value, dict) and value:
            inner, lost = _without_none(value)
            kept |= {key: inner} if inner else {}
            gone += [{key: lost}] if lost else []
        else:
            kept[key] = value
    return kept, gone


def _fault(way: _Way, message: str) -> InputError:
    return InputError.at("", ".".join(way), message)


def plain(value: Any, way: _Way = ()) -> Any:
    """A copy of a value, of the types that a TOML file gives, and None."""
    if isinstance(value, Mapping):
        return {str(plain(key)): plain(item, (*way, str(key))) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [whole(plain(item, way), way) for item in value]
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, PurePath):
        return value.as_posix()
    if hasattr(value, "tolist"):  # from numpy or pandas
        return plain(value.tolist(), way)
    if isinstance(value, float):
        return float(value)
    if value is None or isinstance(value, int | date | time):
        return value
    raise _fault(way, f'cannot be a {type(value).__name__}; write it as in a file, like "60 m"')


def whole(value: Any, way: _Way = ()) -> Any:
    """A value that is written anew, so that a key which is None is simply left out."""
    if isinstance(value, dict):
        return {key: whole(item) for key, item in value.items() if item is not None}
    if value is None:
        raise _fault(way, "cannot hold None in a list; leave it out")
    return value


def applied(tables: Tables, change: Change) -> Tables:
    """A new version of `tables`. Raises InputError, with no file, if the change does not fit."""
    parts = change.to_dict()
    for key, step in (("remove", _remove), ("add", _add), ("set", _set)):
        tables = step(tables, parts[key], (key,))
    return tables


def _index(rows: list[Tables], key: str) -> int | None:
    """Where the table of this name stands. In a list that lacks names, `key` may be a number."""
    names = [row.get("name") for row in rows]
    if key in names:
        return names.index(key)
    names = list(map(as_name, names))
    if as_name(key) in names:
        return names.index(as_name(key))
    is_number = None in names and key.isdecimal() and 0 < int(key) <= len(rows)
    return int(key) - 1 if is_number else None


def _place(holder: Tables | list[Tables], key: str, way: _Way) -> Any:
    """The key or the index of something that must be there."""
    if isinstance(holder, dict):
        if key not in holder:
            raise _fault(way, unknown("key", key, holder))
        return key
    if (place := _index(holder, key)) is None:
        names = (str(row.get("name", number)) for number, row in enumerate(holder, 1))
        raise _fault(way, unknown(way[-1], key, names))
    return place


def _copy(holder: Any, way: _Way) -> Any:
    if isinstance(holder, dict):
        return Version.of(holder)
    if holder == [] or is_rows(holder):
        return list(holder)
    raise _fault(way, "is not a table or a list of tables in this file; set its whole value")


def _listed(tree: Any) -> list[Any]:
    return tree if isinstance(tree, list) else [tree]


def names_in(tree: Any) -> Iterator[str]:
    """The items of a list of tables that one part of a change names."""
    for item in _listed(tree):
        yield from item if isinstance(item, dict) else [str(item)]


def _remove(holder: Any, tree: Any, way: _Way) -> Any:
    new, gone = _copy(holder, way), set()
    for item in _listed(tree):
        if not isinstance(item, dict):
            gone.add(_place(holder, str(item), way))
            continue
        for key, inner in item.items():
            if inner != []:
                place = _place(holder, key, way)
                new[place] = _remove(new[place], inner, (*way, key))
                gone |= {place} if new[place] == [] else set()
    for place in sorted(gone, reverse=True):
        del new[place]
    return new


def _add(holder: Any, tree: Any, way: _Way) -> Any:
    if is_rows(tree) and isinstance(holder, list | None):
        return [*(holder or ()), *tree]
    if not isinstance(tree, dict) or not all(isinstance(v, dict | list) for v in tree.values()):
        example = 'add.receiver = [{ name = "Local", node = "shop", volume = "2 m3" }]'
        raise _fault(way, f"must be a list of tables to add to a list, as in {example}")
    new = _copy({} if holder is None else holder, way)
    for key, inner in tree.items():
        if inner:
            place = key if isinstance(new, dict) else _place(new, key, way)
            old = new.get(key) if isinstance(new, dict) else new[place]
            new[place] = _add(old, inner, (*way, key))
    return new


def _set(old: Any, value: Any, way: _Way) -> Any:
    if isinstance(value, dict) and isinstance(old, str) and not value.keys() & {"kind", "model"}:
        old = {"model" if "/" in old else "kind": old}  # the short form of a table
    if not (isinstance(value, dict) and (isinstance(old, dict) or old == [] or is_rows(old))):
        value = whole(value)
        return old if same(old, value) else value
    new, gone = _copy(old, way), []
    for key, inner in value.items():
        place = key if isinstance(old, dict) else _place(old, key, way)
        present = old.get(key) if isinstance(old, dict) else old[place]
        if inner is not None:
            new[place] = _set(present, inner, (*way, key))
        elif present is not None:
            gone.append(place)
    for place in sorted(gone, reverse=True):
        del new[place]
    return new


def difference(old: Tables, new: Tables) -> Tables:
    """The `set` that turns one table into another. A list that differs is given whole."""
    tree = dict.fromkeys(key for key in old if key not in new)
    for key, value in new.items():
        if isinstance(value, dict) and isinstance(old.get(key), dict):
            tree |= {key: inner} if (inner := difference(old[key], value)) else {}
        elif not same(old.get(key), value):
            tree[key] = value
    return tree
