"""A cure in the making: a changed plant, and what was done to each of its elements."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ringmain.plant import (
    Change,
    CompressorElement,
    Consumer,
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
    Consumer: ("consumer", "consumers"),
}
"""For each class of element, its table in a file and its attribute of a Plant."""
_ATTRIBUTES = dict(_TABLES.values())
Key = tuple[str, str]
"""An element's table and name."""
Values = Mapping[str, Any]
"""The new value of each key, as in a file. None removes the key."""


def key_of(element: Any) -> Key:
    return _TABLES[type(element)][0], element.name


def elements_of(plant: Plant) -> list[Any]:
    """All that a cure may change."""
    return [element for attribute in _ATTRIBUTES.values() for element in getattr(plant, attribute)]


def _element(plant: Plant, key: Key) -> Any:
    return next(each for each in getattr(plant, _ATTRIBUTES[key[0]]) if each.name == key[1])


class Edit(NamedTuple):
    """What a cure does to one element."""

    original: Any
    element: Any
    """As it is after the change."""
    values: Values
    earlier: tuple[Values, ...] = ()
    """The values before each purchase, so that a size can be taken back."""
    place: str = ""
    """For an element that the cure adds, where it goes, in words."""

    @property
    def is_purchase(self) -> bool:
        return bool(self.earlier or self.place)


@dataclass(frozen=True, eq=False)
class Plan(Mapping[Key, Edit]):
    """The edits that make `plant` of `before`, in the order in which they were first made."""

    before: Plant
    base: Plant
    """The plant with the new elements, but without the edits."""
    plant: Plant
    _edits: Mapping[Key, Edit] = field(default_factory=dict)
    _additions: tuple[str, ...] = ()

    @classmethod
    def of(cls, plant: Plant, leak_pressures: Mapping[str, Values]) -> "Plan":
        """The plan that changes nothing, but may have to state at what pressure leaks were sized.

        A leak that states none is sized at the line's setting. Its hole must not follow a new one.
        """
        base = plant.changed(set={"leak": leak_pressures}) if leak_pressures else plant
        return cls(plant, base, base)

    def __getitem__(self, key: Key) -> Edit:
        return self._edits[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._edits)

    def __len__(self) -> int:
        return len(self._edits)

    @property
    def identity(self) -> object:
        """Equal for plans that give the same plant."""
        values = ((key, item) for key, edit in self.items() for item in edit.values.items())
        return frozenset(values), self._additions

    def change(self) -> Change:
        """What to write in the file."""
        parts = self.before.change_to(self.plant).to_dict()
        moved = (key for edit in self.values() for key in edit.values)
        if not self._additions and not {"load", "pressure", "standby", "open", "node"} & {*moved}:
            parts["set"].pop("leak", None)
        for (table, name), edit in self.items():
            if edit.values.get("model") and not edit.place:
                # A figure that stays beside a new model is repeated, to show that this is meant.
                written = self.plant.written(table, name)
                kept = written.keys() & type(edit.element.equipment).model_fields.keys() - {"name"}
                parts["set"][table][name] |= {key: written[key] for key in sorted(kept)}
        return Change(**parts)

    def edit(self, element: Any) -> Edit:
        """What has been done to an element so far, which may be nothing."""
        return self.get(key_of(element)) or Edit(element, element, {})

    def with_settings(self, element: Any, values: Values, restore: Iterable[str] = ()) -> "Plan":
        """The plan with these settings changed, and those to `restore` as they first were."""
        edit, gone = self.edit(element), set(restore)
        *earlier, now = (_merged(old, values, gone) for old in (*edit.earlier, edit.values))
        return self._with(edit, now, tuple(earlier))

    def with_purchase(self, element: Any, values: Values, restore: Iterable[str] = ()) -> "Plan":
        """The same, for keys that describe new equipment."""
        edit = self.edit(element)
        now = _merged(edit.values, values, set(restore))
        return self._with(edit, now, (*edit.earlier, edit.values))

    def with_new(self, table: str, row: Values, place: str, moved: Iterable[Any] = ()) -> "Plan":
        """The plan with one more element. Those `moved` go from a new link's start to its end."""
        values: dict[str, dict[str, Any]] = {}
        for element in moved:
            written = self.base.written(*key_of(element))
            end = "from" if getattr(element, "start", None) == row["from"] else "to"
            keys = {"node" if isinstance(element, Consumer) else end: row["to"]}
            if isinstance(element, PipeElement) and "length" not in written:
                keys["length"] = f"{element.length:.6g} m"  # It was measured on the drawing.
            values.setdefault(key_of(element)[0], {})[element.name] = keys
        add: dict[str, Any] = {table: [row]}
        heights = {node.name: node.elevation for node in self.base.nodes}
        if values and (height := heights.get(row["from"])):
            add["node"] = [{"name": row["to"], "elevation": f"{height:.6g} m"}]
        base, plant = (each.changed(set=values, add=add) for each in (self.base, self.plant))
        edits = {key: edit._replace(element=_element(plant, key)) for key, edit in self.items()}
        new = _element(plant, (table, row["name"]))
        edits[key_of(new)] = Edit(new, new, {}, (), place)
        return Plan(self.before, base, plant, edits, (*self._additions, repr((add, values))))

    def without(self, key: Key) -> "Plan":
        """The plan that leaves this element as it was, or as it was added."""
        return self._with(self[key], {}, ())

    def smaller(self, key: Key) -> "Plan | None":
        """The plan with one purchase taken back, if the element then still differs."""
        edit = self.get(key)
        if not (edit and edit.earlier and (edit.earlier[-1] or edit.place)):
            return None
        return self._with(edit, edit.earlier[-1], edit.earlier[:-1])

    def _with(self, edit: Edit, values: Values, earlier: tuple[Values, ...]) -> "Plan":
        table, name = key = key_of(edit.original)
        row = dict.fromkeys(edit.values) | self.base.written(table, name) | dict(values)
        plant = self.plant.changed(set={table: {name: row}})
        edit = edit._replace(element=_element(plant, key), values=values, earlier=earlier)
        edits = {k: each for k, each in {**self, key: edit}.items() if each.values or each.place}
        return replace(self, plant=plant, _edits=edits)


def _merged(old: Values, new: Values, gone: set[str]) -> Values:
    return {**{key: value for key, value in old.items() if key not in gone}, **new}


def free_name(plant: Plant, name: str) -> str:
    """`name`, with a number if an element or a node of the plant has it already."""
    elements = [*elements_of(plant), *plant.leaks, *plant.nodes]
    taken = {getattr(e, key, None) for e in elements for key in ("name", "node", "start", "end")}
    names = (f"{name[:190]} {number}".removesuffix(" 1") for number in range(1, len(taken) + 2))
    return next(each for each in names if each not in taken)
