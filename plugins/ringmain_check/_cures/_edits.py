"""Changes to a plant's elements, each as the file would have it and as the solver needs it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ringmain.catalogue import Entry
from ringmain.equipment import Equipment
from ringmain.files import parse_toml
from ringmain.plant import (
    CompressorElement,
    CoolerElement,
    DryerElement,
    FilterElement,
    PipeElement,
    Plant,
    ReceiverElement,
    Regulator,
    Supply,
    Valve,
)
from ringmain_check._notation import Notation

_TABLES: Mapping[type, tuple[str, str]] = {
    PipeElement: ("pipe", "pipes"),
    CoolerElement: ("cooler", "coolers"),
    DryerElement: ("dryer", "dryers"),
    FilterElement: ("filter", "filters"),
    Valve: ("valve", "valves"),
    Regulator: ("regulator", "regulators"),
    ReceiverElement: ("receiver", "receivers"),
    CompressorElement: ("compressor", "compressors"),
    Supply: ("supply", "supplies"),
}
"""For each class of element, its table in a file and its attribute of a Plant."""
_SAME_PRESSURE = 0.5  # Pa
Key = tuple[str, str]
"""An element's table and name."""


def key_of(element: Any) -> Key:
    return _TABLES[type(element)][0], element.name


def elements_of(plant: Plant) -> list[Any]:
    """All that a cure may change."""
    return [element for _, attribute in _TABLES.values() for element in getattr(plant, attribute)]


@dataclass(frozen=True)
class Edit:
    """What a cure does to one element."""

    element: Any
    """As it is after the change."""
    values: Mapping[str, str | None]
    """The text of each key that changes; None removes the key."""
    original: Any
    smaller: "Edit | None" = None
    """The same edit before its latest purchase."""
    is_purchase: bool = False


Plan = Mapping[Key, Edit]


def applied(plant: Plant, plan: Plan) -> Plant:
    """The plant with the edits made."""
    tables = {table for table, _ in plan}
    changed: dict[str, Any] = {
        attribute: tuple(
            edit.element if (edit := plan.get((table, element.name))) else element
            for element in getattr(plant, attribute)
        )
        for table, attribute in _TABLES.values()
        if table in tables
    }
    return replace(plant, **changed)


def without(plan: Plan, keys: Iterable[Key]) -> Plan:
    dropped = set(keys)
    return {key: edit for key, edit in plan.items() if key not in dropped}


def current(plan: Plan, element: Any) -> Any:
    """An element as the plan leaves it."""
    edit = plan.get(key_of(element))
    return edit.element if edit else element


def with_setting(plan: Plan, element: Any, key: str, text: str | None, value: Any) -> Plan:
    """The plan with one more setting changed. One that is back at its old value is dropped."""
    edit = plan.get(key_of(element)) or Edit(element, {}, element)

    def changed(edit: Edit) -> Edit:
        values, before = {**edit.values, key: text}, getattr(edit.original, key)
        is_back = value == before if key == "node" else abs(value - before) < _SAME_PRESSURE
        if is_back:
            del values[key]
        update = {key: before if is_back else value}
        if key == "load" and (edit.element.unload or math.inf) < update[key]:
            update["unload"] = update[key]  # Its own new value is set next.
        made = edit.element.model_copy(update=update)
        return replace(
            edit, element=made, values=values, smaller=edit.smaller and changed(edit.smaller)
        )

    edit = changed(edit)
    return {**plan, key_of(element): edit} if edit.values else without(plan, [key_of(element)])


class Editor:
    """Makes the edits that change equipment, knowing which keys the plant's file has."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.notation = plant, Notation(plant)
        self._entries: dict[tuple[type, str | None], list[Entry[Any]]] = {}

    def entries(self, interface: type, catalogue: str | None = None) -> list[Entry[Any]]:
        """Those of one catalogue of the plant, or of all."""
        if (interface, catalogue) not in self._entries:
            self._entries[interface, catalogue] = self.plant.library.entries(interface, catalogue)
        return self._entries[interface, catalogue]

    def neighbours(self, element: Any) -> list[Entry[Any]]:
        """The entries in the catalogue of an element's model; none if it has no model."""
        if not element.model:
            return []
        return self.entries(element.interface, element.model.partition("/")[0].strip())

    def entry(self, element: Any) -> Entry[Any] | None:
        """The entry that an element's model names."""
        name = element.equipment and element.equipment.name
        return next((e for e in self.neighbours(element) if e.equipment.name == name), None)

    def is_as_listed(self, element: Any) -> bool:
        """Whether an element names a model, and overrides none of its fields."""
        library, model = self.plant.library, {"model": element.model}
        return bool(element.model) and library.build(element.interface, model) is element.equipment

    @cached_property
    def _rows(self) -> dict[Key, set[str]]:
        data = parse_toml(self.plant.text, self.plant.path)
        return {
            (table, str(row.get("name")).strip()): set(row)
            for table, _ in _TABLES.values()
            for row in data.get(table, ())
        }

    def equipment_keys(self, element: Any) -> set[str]:
        """The keys, other than `model`, with which the file describes an element's equipment."""
        equipment, entry = element.equipment, self.entry(element)
        if equipment is None or self.is_as_listed(element):
            return set()
        fields = {field.alias or name: name for name, field in type(equipment).model_fields.items()}
        if (written := self._rows.get(key_of(element))) is not None:
            return written & {*fields, "kind"} - {"name"}
        if entry is None:
            return {key for key, name in fields.items() if name in equipment.model_fields_set}
        # A spreadsheet's row, which may repeat its model's bore.
        differing = {
            k for k, n in fields.items() if getattr(equipment, n) != getattr(entry.equipment, n)
        }
        return (differing | {"diameter"} & fields.keys()) - {"estimated"}

    def with_model(
        self, plan: Plan, element: Any, entry: Entry[Any], keep: Iterable[str] = ()
    ) -> Plan:
        """The plan with another model, and none of the old one's keys but those to `keep`."""
        edit = plan.get(key_of(element))
        original = edit.original if edit else element
        written = self.equipment_keys(original)
        kept = {k: getattr(original.equipment, k) for k in written & set(keep)}
        equipment: Equipment = entry.equipment.model_copy(update=kept) if kept else entry.equipment
        values = {"model": entry.model} | dict.fromkeys(sorted(written - kept.keys()))
        fields = {"model": entry.model, "equipment": equipment}
        stale = set(type(element.equipment).model_fields) - set(type(element).model_fields)
        return with_purchase(plan, element, values, fields, forget=stale)


def with_purchase(
    plan: Plan,
    element: Any,
    values: Mapping[str, str | None],
    fields: Mapping[str, Any],
    forget: Iterable[str] = (),
) -> Plan:
    """The plan with new `values` in the file, which give the element these `fields`.

    `forget` names the keys whose earlier changes no longer apply.
    """
    edit, stale = plan.get(key_of(element)) or Edit(element, {}, element), set(forget)
    kept = {key: text for key, text in edit.values.items() if key not in stale}
    made = edit.element.model_copy(update=fields)
    return {**plan, key_of(element): Edit(made, {**kept, **values}, edit.original, edit, True)}
