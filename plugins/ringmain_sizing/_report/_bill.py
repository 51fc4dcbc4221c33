"""The bill of materials."""

from collections.abc import Iterator, Sequence
from typing import Any

from ringmain.plant import Plant
from ringmain.report import Finding, listed, say
from ringmain_sizing._brief._choices import equipped
from ringmain_sizing._brief._prices import cost_of_a_watt, running_hours
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing._report._services import Services
from ringmain_sizing._rows import BillRow, CandidateRow, VesselRow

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


def unpriced(rows: Sequence[BillRow]) -> list[BillRow]:
    """A receiver's accessories are taken to come with it."""
    return [row for row in rows if row.price is None and row.type != ACCESSORY]


def price_findings(
    brief: Plant, sizing: Sizing, rows: Sequence[BillRow], candidates: Sequence[CandidateRow]
) -> Iterator[Finding]:
    """What the prices leave open. With no price at all, there is nothing to say."""
    fits = [row for row in candidates if row.status != "rejected"]
    priced = sum(row.price is not None for row in fits)
    if not priced and all(row.price is None for row in rows):
        return
    if lacking := unpriced(rows):
        text = "The total leaves out what has no price: {names}. Add these to the price list."
        names = listed([row.model for row in lacking], most=4)
        yield Finding("partly-priced", "warning", "bill", say(text, names=names))
    if 0 < priced < len(fits):
        text = (
            "Only {n} of the {all} compressors that fit have a price. Those are preferred, so "
            "one with no price may cost less over its life."
        )
        yield Finding("partly-priced", "info", "compressors", say(text, n=priced, all=len(fits)))
    if cost_of_a_watt(brief, sizing) is None:
        text = (
            "The choices are made by power. A price decides only between choices of nearly equal "
            "power. To choose by lifetime cost, give price_per_kwh under [tariff]."
        )
        yield Finding("no-tariff", "info", "tariff", text)
    else:
        text = (
            "Lifetime costs are for {years:g} years of {hours:whole} h at the mean flow. Set years "
            "under [sizing], and hours_per_year under [simulation]."
        )
        message = say(text, years=sizing.years, hours=running_hours(brief))
        yield Finding("lifetime", "info", "tariff", message)
