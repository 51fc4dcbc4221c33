"""Forms from the plant's JSON Schema, so that a vendor's kinds and tables have them too."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ringmain.catalogue import INTERFACES
from ringmain.errors import InputError
from ringmain_workbench._edits.keys import Way, expanded, place_text, shown, value_at
from ringmain_workbench._version import Row, Version

Schema = dict[str, Any]
_USUAL = {
    "compressor": ("load", "unload"),
    "consumer": ("flow", "min_pressure"),
    "leak": ("flow", "pressure", "diameter"),
    "node": ("elevation",),
    "pipe": ("length", "fittings"),
    "valve": ("open", "kv"),
    "site": ("altitude", "temperature", "humidity"),
    "tariff": ("currency", "price_per_kwh"),
    "drawing": ("plan", "width", "x", "y"),
    "audit": ("log", "measure"),
    "scenario": ("cost",),
    "simulation": ("duration",),
}
"""The optional keys that are shown at once. So are all that are required or given."""
_DRAWN = ("node", "from", "to", "via", "x", "y")
"""The mouse sets these, so they are shown on demand."""
_FIRST = ("name", "model", "kind")
_FEW = 4


@dataclass
class _Table:
    """The keys that a table may have, with the values that it has now."""

    properties: dict[str, Schema] = field(default_factory=dict)
    required: set[str] = field(default_factory=set)
    family: str = ""


class Forms:
    def __init__(self, schema: Schema, version: Version) -> None:
        self._schema, self._version = schema, version

    def form(self, way: Way) -> Row:
        """The form of a top-level key, or of one item of a top-level list."""
        schema, value = (
            self._schema["properties"].get(way[0], {}),
            value_at(self._version.tables, way),
        )
        if len(way) > 1:
            schema = schema.get("items", {})
            value = value or {"name": way[1]}  # A node exists without a row of its own.
        return self._field(schema, list(way), value, opened=True)

    def keys(self, way: Way, value: Row) -> set[str]:
        """The keys that the table at `way` could have if it held `value`."""
        schema: Schema = self._schema
        for depth, step in enumerate(way):
            lists = [choice for choice in self._choices(schema) if "items" in choice]
            if lists and (isinstance(step, int) or depth == 1):
                schema = lists[0]["items"]
                continue
            held = expanded(value_at(self._version.tables, way[:depth]))
            schema = self._table(schema, held)[0].properties.get(str(step), {})
        return set(self._table(schema, value)[0].properties)

    @cached_property
    def _problems(self) -> dict[str, str]:
        return {fault.place: fault.message for fault in reversed(self._version.faults)}

    def _choices(self, schema: Schema) -> Iterator[Schema]:
        """The forms that a value may take, with references followed."""
        if "$ref" in schema:
            yield from self._choices(self._schema["definitions"][schema["$ref"].split("/")[-1]])
        elif "anyOf" in schema:
            for choice in schema["anyOf"]:
                yield from self._choices(choice)
        elif len(schema.get("allOf", ())) == 1 and "properties" not in schema:
            yield from self._choices(schema["allOf"][0])
        else:
            yield schema

    def _table(self, schema: Schema, value: Row) -> tuple[_Table, Row]:
        """Its keys, and the values that its catalogue model gives to them."""
        tables = [self._gather(choice, value, _Table()) for choice in self._choices(schema)]
        tables = [table for table in tables if table.properties] or [_Table()]
        table = max(tables, key=lambda each: len(value.keys() & each.properties.keys()))
        for other in tables if not value.keys() & {"model", "kind"} else ():
            table.properties = table.properties | (other.properties | table.properties)
        table.family = next((each.family for each in tables if each.family), "")
        listed = self._entry(table.family, value.get("model"))
        if listed:
            as_kind = {key: v for key, v in value.items() if key != "model"} | {
                "kind": listed["kind"]
            }
            table.properties = self._table(schema, as_kind)[0].properties
        return table, listed

    def _gather(self, schema: Schema, value: Row, table: _Table) -> _Table:
        for key, inner in schema.get("properties", {}).items():
            table.properties[key] = table.properties.get(key, {}) | inner
        table.required.update(schema.get("required", ()))
        for rule in schema.get("allOf", ()):
            if overrides := re.search(
                r"/([\w-]+)-overrides'", repr(rule.get("then", {}).get("allOf"))
            ):
                table.family = overrides[1]  # The model's own kind tells which keys apply.
            elif "if" in rule:
                self._gather(rule["then"] if _holds(rule["if"], value) else {}, value, table)
            elif "anyOf" not in rule:
                self._gather(next(self._choices(rule)), value, table)
        return table

    def _entry(self, family: str, model: Any) -> Row:
        if family in INTERFACES and isinstance(model, str) and "/" in model:
            with suppress(InputError, ValueError):
                library = self._version.draft.library
                label = library.label(family, model)
                for entry in library.entries(INTERFACES[family], model.split("/")[0].strip()):
                    if entry.model == label:
                        return {**entry.written, "kind": entry.equipment.kind}
        return {}

    def _field(self, schema: Schema, way: list[Any], value: Any, *, opened: bool = False) -> Row:
        choices = list(self._choices(schema))
        notes = [each["description"] for each in (schema, *choices) if "description" in each]
        made: Row = {
            "way": way,
            "place": place_text(way),
            "help": notes[0].replace("`", "") if notes else "",
            "given": value is not None,
            "problem": self._problems.get(place_text(way), ""),
        }
        items = next((c["items"] for c in choices if self._is_table(c.get("items"))), None)
        if items and not isinstance(value, str):
            rows = value if isinstance(value, list) else [value] * (value is not None)
            made["items"] = [self._field(items, [*way, n], row) for n, row in enumerate(rows)]
            return made | {"type": "list"}
        if not items and self._is_table(schema):
            table = expanded(value)
            is_short = isinstance(value, str) and table.keys() <= self._keys_of(schema)
            if value is None or isinstance(value, dict) or is_short:
                fields = self._fields(schema, way, table) if opened or value is not None else []
                return made | {"type": "table", "fields": fields}
        return made | _plain_field(choices, value)

    def _keys_of(self, schema: Schema) -> set[str]:
        return set(self._table(schema, {})[0].properties)

    def _is_table(self, schema: Any) -> bool:
        """A column of figures with one unit is typed as text."""
        return isinstance(schema, dict) and bool(self._keys_of(schema) - {"unit", "values"})

    def _fields(self, schema: Schema, way: list[Any], value: Row) -> list[Row]:
        table, listed = self._table(schema, value)
        is_top, is_element = len(way) <= 2 and isinstance(way[-1], str), way[0] != "drawing"
        usual = _USUAL.get(way[0], ()) if is_top else ()
        fields = []
        for key in dict.fromkeys(
            [*(k for k in _FIRST if k in table.properties), *table.properties, *value]
        ):
            if key in ("set", "add", "remove") and key not in value:
                continue
            made = self._field(table.properties.get(key, {}), [*way, key], value.get(key))
            required = key in table.required and key not in listed
            first = required or key in value or key in usual or bool(made["problem"])
            first |= key == "model"
            if key in _DRAWN and is_top and is_element and len(way) == 2:
                first = bool(made["problem"])
            elif len(table.properties) <= _FEW:
                first = True
            if key == "model" and table.family:
                made |= {"type": "model", "family": table.family}
            inherited = shown(listed.get(key)) if key != "name" else ""
            fields.append(made | {"required": required, "usual": first, "inherited": inherited})
        return fields


def _plain_field(choices: list[Schema], value: Any) -> Row:
    named = [choice.get("type", "string") for choice in choices]
    takes = {name for each in named for name in ([each] if isinstance(each, str) else each)}
    if "array" in takes and "string" in takes and isinstance(value, list):
        takes.remove("string")
    if {"string", "number"} <= takes and any("maxLength" in choice for choice in choices):
        takes.remove("number")  # It is a name.
    if choices == [{}]:
        takes = {"string", "number", "boolean", "array", "object"}
    options = [shown(option) for choice in choices for option in choice.get("enum", ())]
    options = ["true", "false"] if takes == {"boolean"} else options
    closed = takes == {"boolean"} or all("enum" in choice for choice in choices)
    return {
        "type": "choice" if closed else "text",
        "text": shown(value),
        "takes": sorted(takes),
        "options": options,
        "example": next((shown(c["examples"][0]) for c in choices if c.get("examples")), ""),
    }


def _holds(condition: Schema, value: Row) -> bool:
    """The few conditions by which the schema chooses a kind."""
    if "anyOf" in condition:
        return any(_holds(choice, value) for choice in condition["anyOf"])
    if "not" in condition:
        return not _holds(condition["not"], value)
    constants = condition.get("properties", {}).items()
    has_keys = value.keys() >= set(condition.get("required", ()))
    return has_keys and all(value.get(key) == rule.get("const") for key, rule in constants)
