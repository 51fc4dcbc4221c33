"""What an "auto" element may become, and how a choice is put into the plant."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ringmain.catalogue import Entry
from ringmain.equipment import Equipment
from ringmain.errors import InputError
from ringmain.plant import Plant

MOST_ALIKE = 6
_NEXT_CLASS = 2.0
Key = tuple[str, str]
"""An element's family and name."""


def equipped(plant: Plant) -> tuple[Any, ...]:
    """The elements that may be "auto"."""
    return (*plant.compressors, *plant.treatment, *plant.receivers, *plant.pipes)


def catalogue_of(model: str | None) -> str | None:
    """The catalogue that "catalogue/auto" narrows a choice to."""
    return (model or "").rpartition("/")[0].strip() or None


def options(plant: Plant, element: Any) -> list[Entry[Any]]:
    """The entries that an "auto" element may become. Raises InputError if there is none."""
    family, name = element.interface.family, catalogue_of(element.model)
    place = f'{family} "{element.name}", model'
    try:
        found = plant.library.choices(element.interface, name)
    except InputError as error:
        if name in plant.library.names:
            raise
        raise InputError.at(plant.path, place, error.problems[0].message) from None
    if not found:
        message = (
            f'the catalogue "{name}" has no {family} that may be chosen; name another catalogue'
        )
        raise InputError.at(plant.path, place, message)
    return found


def of_its_class(
    entries: Sequence[Entry[Any]], pressure: float, rated: Callable[[Any], float]
) -> list[Entry[Any]]:
    """Without those built for over twice `pressure`, or twice the lowest rating if that is more."""
    lowest = min((rated(entry.equipment) for entry in entries), default=0.0)
    return [e for e in entries if rated(e.equipment) <= _NEXT_CLASS * max(pressure, lowest)]


def equip(element: Any, entry: Entry[Equipment]) -> Any:
    """`element` with its choice made."""
    return element.model_copy(update={"model": entry.model, "equipment": entry.equipment})


def fresh_name(wanted: str, taken: set[str]) -> str:
    """A name like `wanted` that is not `taken`, and then is."""
    name, number = wanted[:190], 1
    while name in taken:
        number += 1
        name = f"{wanted[:190]} {number}"
    taken.add(name)
    return name


def key_of(element: Any) -> Key:
    return element.interface.family, element.name


def multiplied(plant: Plant, counts: Mapping[Key, int]) -> tuple[Plant, dict[Key, Key]]:
    """The plant with that many of each element on the same nodes, and what each copy is of."""
    origins: dict[Key, Key] = {}
    taken = {element.name for element in equipped(plant)}
    for (family, name), count in counts.items():
        elements = list(getattr(plant, f"{family}s"))
        first = next(element for element in elements if element.name == name)
        for _ in range(count - 1):
            elements.append(copy := first.model_copy(update={"name": fresh_name(name, taken)}))
            origins[key_of(copy)] = family, name
        changes: dict[str, Any] = {f"{family}s": tuple(elements)}
        plant = replace(plant, **changes)
    return plant, origins
