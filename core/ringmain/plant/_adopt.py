"""A plant whose parts were replaced in Python, made fit to be changed like one from a file.

What was replaced is written into the tables, so that a change has a row to work on and the text
is true. The objects themselves are kept, and a row is read again only when a change touches it.
"""

from collections.abc import Iterator
from dataclasses import is_dataclass, replace
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel

from ringmain.catalogue import Library
from ringmain.equipment._base import Kind
from ringmain.errors import InputError
from ringmain.files._document import Document
from ringmain.plant._base import Equipped
from ringmain.plant._build import Built
from ringmain.plant._change import Change, Tables, difference
from ringmain.plant._contents import ARRAYS, Contents
from ringmain.plant._read import rows_of
from ringmain.plant._sheet_edits import applied_with_sheets
from ringmain.plant._source import Read, Source
from ringmain.units import Quantity


def adopted(source: Source, plant: Contents) -> Source:
    """The source of `plant`, which was made by replacing parts of the plant of `source`."""
    settings = {"max_velocity": plant.max_velocity}
    old = {key: part.value for key, part in source.read.items()}
    if plant.temperature != (old["network"].temperature or plant.site.temperature):
        settings["temperature"] = plant.temperature
    settings = {k: value for k, value in settings.items() if value != getattr(old["network"], k)}
    new = {"site": plant.site, "gas": plant.gas, **plant.sections}
    new["network"] = old["network"].model_copy(update=settings)
    change = _write_back(source, plant, old, new)
    tables = applied_with_sheets(source.tables, change, source.sheets, source.rows)
    document, network = Document(tables, plant.path, check_marks=False), tables.get("network", {})
    edits = Change(set=network.get("set", {}), remove=network.get("remove", {}))
    new["network"] = new["network"].model_copy(update={"set": edits.set, "remove": edits.remove})
    built = {}
    for table, (attribute, _) in ARRAYS.items():
        rows = rows_of(document, table, source.sheets.get(table), edits)
        named = {element.name: element for element in getattr(plant, attribute)}
        if len(named) < len(getattr(plant, attribute)):
            raise InputError.at(plant.path, table, "has two elements of one name; rename one")
        built[table] = Built(rows, tuple(map(named.get, rows.column("name"))), [0] * len(rows))
    scope = replace(source.scope, atmosphere=plant.site.pressure, gas=plant.gas)
    scope = replace(scope, path=plant.path, library=plant.library)
    read = {"scenario": Read(plant.scenarios)} | {key: Read(part) for key, part in new.items()}
    return replace(source, tables=tables, scope=scope, read=read, built=built)


def _write_back(source: Source, plant: Contents, old: Tables, new: Tables) -> Change:
    """`old` and `new` hold the top-level tables, as objects."""

    def differences(before: Tables, after: Tables) -> Tables:
        keys = [key for key in {**before, **after} if before.get(key) is not after.get(key)]
        first, second = (
            {key: _written(each[key], None, plant.library) for key in keys if key in each}
            for each in (before, after)
        )
        return difference(first, second)

    values = differences({key: v for key, v in old.items() if isinstance(v, BaseModel)}, new)
    if plant.gas.model != old["gas"].model:
        values["gas"] = values.get("gas", {}) | {"model": plant.gas.model}
    if plant.name != source.values["name"]:
        values["name"] = plant.name
    added = {}
    for table, (attribute, _) in ARRAYS.items():
        was, now = ({e.name: e for e in v[attribute]} for v in (source.values, vars(plant)))
        rows = differences(was, now)
        added[table] = [rows.pop(name) for name in now if name not in was]
        values |= {table: rows} if rows else {}
    return Change(set=values, add=added)


def _written(value: Any, quantity: Quantity | None, library: Library) -> Any:
    """A value in SI, as a file gives it."""
    if isinstance(value, BaseModel):
        return _table(value, library)
    if isinstance(value, tuple | list):
        return [_written(item, quantity, library) for item in value]
    if isinstance(value, dict):
        return {key: _written(item, quantity, library) for key, item in value.items()}
    if isinstance(value, Path):
        return value.absolute()
    return quantity._write(value) if quantity and isinstance(value, int | float) else value


def _table(spec: BaseModel, library: Library) -> Tables:
    table: Tables = {"kind": spec.kind} if isinstance(spec, Kind) else {}
    for name, field in type(spec).model_fields.items():
        if name in spec.model_fields_set and (value := getattr(spec, name)) is not None:
            if is_dataclass(value):  # such as a gas's composition
                value = spec.model_dump(include={name})[name]
            quantity = next(_quantities(field.rebuild_annotation()), None)
            table[field.alias or name] = _written(value, quantity, library)
    if isinstance(spec, Equipped) and spec.equipment is not None:
        own: Any = table.pop("equipment")
        if spec.model:
            listed = library.build(spec.interface, {"model": spec.model})
            own = difference(_table(listed, library), own)
            table |= {"model": None} if "kind" in own else {}
        table |= {k: v for k, v in own.items() if k not in ("name", "source", "estimated")}
    return {key: value for key, value in table.items() if value is not None}


def _quantities(annotation: Any) -> Iterator[Quantity]:
    for part in get_args(annotation):
        yield from [part] if isinstance(part, Quantity) else _quantities(part)
