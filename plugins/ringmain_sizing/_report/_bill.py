"""The bill of materials."""

from collections.abc import Iterator, Sequence
from typing import Any

from ringmain.plant import Plant
from ringmain.report import say
from ringmain_sizing._brief._choices import equipped
from ringmain_sizing._report._services import Services
from ringmain_sizing._rows import BillRow, VesselRow

ACCESSORY = "accessory"


def bill(
    brief: Plant, plant: Plant, services: Services, vessels: Sequence[VesselRow]
) -> Iterator[BillRow]:
    """What was chosen or added. What the brief names already is taken to be there."""
    given = {
        (element.interface.family, element.name) for element in equipped(brief) if element.equipment
    }
    alike: dict[tuple[str, str], list[tuple[Any, str, int]]] = {}
    for element in equipped(plant):
        family = element.interface.family
        if element.equipment and (family, element.name) not in given:
            model = element.model or element.equipment.kind
            alike.setdefault((family, model), []).append((element, element.name, 1))
            for use in getattr(element, "fittings", ()):
                model = f"{use.model or use.chosen.kind}, {element.equipment.name}"
                alike.setdefault(("fitting", model), []).append((use, element.name, use.count))
    families = list(dict.fromkeys(family for family, _ in alike))

    def place(key: tuple[str, str]) -> tuple[int, float]:
        bore = alike[key][0][0].chosen.diameter if key[0] == "pipe" else 0.0
        return families.index(key[0]), -bore

    for family, model in sorted(alike, key=place):
        uses = alike[family, model]
        count, price = sum(count for _, _, count in uses), uses[0][0].chosen.price
        length = sum(element.length for element, _, _ in uses) if family == "pipe" else None
        yield BillRow(
            type=family,
            model=model,
            count=count,
            length_m=length,
            price=None if price is None else price * (length or count),
            elements=tuple(dict.fromkeys(name for _, name, _ in uses)),
        )
    yield from _accessories(vessels)
    if (room := services.ventilation) and (fan := services.fan) and room.count:
        price = fan.equipment.price
        yield BillRow(
            type="fan",
            model=say("{model}, {wheel:diameter}", model=fan.model, wheel=room.diameter_m),
            count=room.count,
            length_m=None,
            price=None if price is None else price * room.count,
            elements=("ventilation",),
        )


def _accessories(vessels: Sequence[VesselRow]) -> Iterator[BillRow]:
    """What each new receiver carries. A gauge must also read the proof pressure."""
    alike: dict[str, list[str]] = {}
    for vessel in vessels:
        valve = say("Safety valve, set to {p:level}", p=vessel.valve_pressure_pa)
        gauge = say("Pressure gauge, up to {p:level}", p=vessel.proof_pressure_pa)
        for item in (valve, gauge, "Condensate drain"):
            alike.setdefault(item, []).append(vessel.name)
    for item, names in alike.items():
        yield BillRow(
            type=ACCESSORY, model=item, count=len(names), length_m=None, price=None,
            elements=tuple(names),
        )  # fmt: skip
