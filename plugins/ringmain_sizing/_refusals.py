"""Briefs that cannot be sized honestly, each with its cure."""

from collections.abc import Iterable, Iterator
from typing import Any

from ringmain.errors import InputError, Problem, unknown
from ringmain.network import unload_pressure
from ringmain.report import Finding
from ringmain_sizing._brief._choices import catalogue_of, equipped, options
from ringmain_sizing._brief._layout import Layout, Zone
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing._bursts._stores import Stores

_Faults = Iterator[tuple[str, str]]


def open_elements(layout: Layout) -> list[Any]:
    return [element for element in equipped(layout.plant) if element.equipment is None]


def vet(layout: Layout, sizing: Sizing) -> None:
    """Raise InputError with everything that stands in the way."""
    plant = layout.plant
    faults = [*_whole(layout), *_elements(layout), *_receivers(layout, sizing)]
    if any(machine.equipment is None for machine in plant.compressors):
        faults += [fault for zone in layout.zones.values() for fault in _sources(zone)]
    if faults:
        raise InputError(*(Problem(message, plant.path, place) for place, message in faults[:50]))
    for element in _sorts(layout):
        if catalogue_of(element.model):
            options(plant, element)


def _sorts(layout: Layout) -> Iterable[Any]:
    """One open element for each type of equipment and catalogue."""
    return {(type(e), e.model): e for e in open_elements(layout)}.values()


def not_offered(layout: Layout) -> list[Finding]:
    """The open types of equipment of which the catalogues in use have none at all."""
    text = "No catalogue in use has a {0} to choose. Add one to catalogues, or give the figures."
    return [
        Finding("no-fit", "error", element.name, text.format(element.interface.family))
        for element in _sorts(layout)
        if not layout.plant.library.choices(element.interface)
    ]


def _whole(layout: Layout) -> _Faults:
    plant = layout.plant
    if not plant.compressors and not plant.supplies:
        yield "", 'has nothing to size; add a [[compressor]] with model = "auto", and consumers'
    elif not any(consumer.mean_flow > 0 for consumer in plant.consumers):
        yield "", "has no demand to size for; add a [[consumer]] with a flow or tools"
    elif "sizing" not in plant.sections and not open_elements(layout):
        yield "", 'has nothing to size; write model = "auto" for a choice, or add [sizing]'


def _elements(layout: Layout) -> _Faults:
    plant = layout.plant
    for pipe in plant.pipes:
        if any(fitting.equipment is None for fitting in pipe.fittings):
            cure = 'a fitting cannot be "auto"; name its model, and it takes the pipe\'s size'
            yield f'pipe "{pipe.name}", fittings', cure
    for element in open_elements(layout):
        place = f'{element.interface.family} "{element.name}", model'
        if not layout.zone(getattr(element, "node", None) or element.end).top:
            yield place, "no source feeds it, so its pressure is unknown; choose its model"
    for unit in plant.treatment:
        place = f'{unit.interface.family} "{unit.name}", model'
        if unit.equipment is None and not plant.gas.is_air:
            yield place, "coolers, dryers and filters are chosen for air only; choose its model"
        elif unit.equipment is None and layout.region[unit.start] == layout.region[unit.end]:
            yield place, "air can flow around it; close its bypass, or choose its model"


def _sources(zone: Zone) -> _Faults:
    boosters = [machine for machine in zone.machines if machine.start]
    for machine in zone.machines:
        place = f'compressor "{machine.name}", model'
        if machine.equipment is not None:
            continue
        if machine.start:
            yield place, "a booster is not chosen for you; name its model, and the rest is sized"
        elif zone.supplies or boosters:
            other = zone.supplies[0].name if zone.supplies else boosters[0].name
            yield place, f'its share of the flow beside "{other}" is unknown; remove one of the two'
        elif not zone.duty:
            yield (
                place,
                ("it is a standby with no duty machine; add a duty machine, or remove standby"),
            )
    for regulator in zone.regulators:
        if zone.duty and regulator.pressure >= zone.pressure:
            cure = "set it below their load pressure, as a back-up, or remove it while sizing"
            yield f'regulator "{regulator.name}"', f"shares its flow with compressors; {cure}"


def _receivers(layout: Layout, sizing: Sizing) -> _Faults:
    receivers, peak = layout.plant.receivers, sizing.peak
    zones = {receiver.name: layout.zone(receiver.node) for receiver in receivers}
    served = None
    if peak and not zones:
        yield "[sizing], peak", 'needs storage; add a [[receiver]] with model = "auto"'
    elif peak and peak.receiver is not None and peak.receiver not in zones:
        yield "[sizing], peak.receiver", unknown("receiver", peak.receiver, zones)
    elif peak and peak.receiver is None and len({zone.name for zone in zones.values()}) > 1:
        yield "[sizing], peak.receiver", "is missing; name the receiver that supplies the peak"
    elif peak:
        served = zones[peak.receiver or receivers[0].name]
        if served.pressure - peak.drop <= layout.plant.site.pressure:
            yield "[sizing], peak.drop", "would empty the receiver; give a smaller fall"
    idle = [r for r in receivers if r.equipment is None and zones[r.name] is not served]
    for receiver in idle:
        zone = zones[receiver.name]
        cycles = any(unload_pressure(layout.plant, m) > m.load for m in zone.duty)
        if not cycles and not _carries_bursts(Stores(layout, sizing), receiver.node):
            cure = (
                "give its compressor an unload above load, a cycle or run_time to a consumer near "
                "it, or a peak under [sizing]"
            )
            yield f'receiver "{receiver.name}", model', f"has nothing to be sized for; {cure}"


def _carries_bursts(stores: Stores, node: str) -> bool:
    zone = stores.layout.zone(node)
    is_station = zone.duty and not zone.supplies and stores.behind(zone, stores.bursts)
    return bool(is_station) or any(store.node == node for store in stores.local)
