"""A cure in the making: a changed plant, and what was done to each of its elements."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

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
Key = tuple[str, str]
"""An element's table and name."""
Values = Mapping[str, Any]
"""The new value of each key, as in a file. None removes the key."""


def key_of(element: Any) -> Key:
    return _TABLES[type(element)][0], element.name


def elements_of(plant: Plant) -> list[Any]:
    """All that a cure may change."""
    return [element for _, attribute in _TABLES.values() for element in getattr(plant, attribute)]


class Edit(NamedTuple):
    """What a cure does to one element."""

    original: Any
    element: Any
    """As it is after the change."""
    values: Values
    earlier: tuple[Values, ...] = ()
    """The values before each purchase, so that a size can be taken back."""

    @property
    def is_purchase(self) -> bool:
        return bool(self.earlier)


@dataclass(frozen=True, eq=False)
class Plan(Mapping[Key, Edit]):
    """The edits that make `plant` of `before`, in the order in which they were first made."""

    before: Plant
    plant: Plant
    _edits: Mapping[Key, Edit] = field(default_factory=dict)

    def __getitem__(self, key: Key) -> Edit:
        return self._edits[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._edits)

    def __len__(self) -> int:
        return len(self._edits)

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

    def without(self, key: Key) -> "Plan":
        """The plan that leaves this element as it was."""
        return self._with(self[key], {}, ())

    def smaller(self, key: Key) -> "Plan | None":
        """The plan with one purchase taken back, if the element then still differs."""
        edit = self.get(key)
        if not (edit and edit.earlier and edit.earlier[-1]):
            return None
        return self._with(edit, edit.earlier[-1], edit.earlier[:-1])

    def _with(self, edit: Edit, values: Values, earlier: tuple[Values, ...]) -> "Plan":
        table, name = key = key_of(edit.original)
        row = dict.fromkeys(edit.values) | self.before.written(table, name) | dict(values)
        plant = self.plant.changed(set={table: {name: row}})
        elements = getattr(plant, _TABLES[type(edit.original)][1])
        element = next(each for each in elements if each.name == name)
        edits = {**self._edits, key: Edit(edit.original, element, values, earlier)}
        return Plan(self.before, plant, {k: each for k, each in edits.items() if each.values})


def _merged(old: Values, new: Values, gone: set[str]) -> Values:
    return {**{key: value for key, value in old.items() if key not in gone}, **new}
