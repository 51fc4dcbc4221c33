"""What can be bought or set for one plant."""

from collections.abc import Iterable
from typing import Any

from ringmain.catalogue import Entry
from ringmain.plant import Plant
from ringmain_check.steady import Notation
from ringmain_cures._plan import Plan, key_of


class Choices:
    """The entries of a plant's catalogues, and the round values of its units."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.notation = plant, Notation(plant)
        self._entries: dict[tuple[type, str | None], list[Entry[Any]]] = {}

    def first_plan(self) -> Plan:
        """The plan that changes nothing."""
        plant = self.plant
        surveyed = (leak for leak in plant.leaks if leak.flow is not None and leak.pressure)
        pressures = {
            leak.name: {"pressure": self.notation.exact_level(leak.pressure or 0.0)}
            for leak in surveyed
            if "pressure" not in plant.written("leak", leak.name)
        }
        return Plan.of(plant, pressures)

    def entries(self, interface: type, catalogue: str | None = None) -> list[Entry[Any]]:
        """Those of one catalogue of the plant, or of all."""
        if (interface, catalogue) not in self._entries:
            self._entries[interface, catalogue] = self.plant.library.choices(interface, catalogue)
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


def equipment_keys(element: Any) -> set[str]:
    """The keys, other than `model`, that can describe an element's equipment."""
    fields = type(element.equipment).model_fields
    return {"kind", *(field.alias or name for name, field in fields.items())} - {"name"}


def with_equipment(
    plan: Plan, element: Any, values: dict[str, Any], keep: Iterable[str] = ()
) -> Plan:
    """The plan with other equipment, and none of the old one's keys but those to `keep`."""
    edit = plan.edit(element)
    written = plan.base.written(*key_of(element)).keys() & equipment_keys(edit.original)
    old = dict.fromkeys(["model", *sorted(written - set(keep))])
    return plan.with_purchase(element, old | values, restore=equipment_keys(edit.element))


def with_model(plan: Plan, element: Any, entry: Entry[Any], keep: Iterable[str] = ()) -> Plan:
    """The same, for an entry of a catalogue."""
    return with_equipment(plan, element, {"model": entry.model}, keep)
