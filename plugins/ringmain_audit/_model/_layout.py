"""Where things stand in a plant: the station's storage, and what lies beyond a link."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from ringmain.equipment import Receiver
from ringmain.graphs import reachable
from ringmain.network import Zones, fed_from, flow_paths, station, storage_volume
from ringmain.plant import Plant, ReceiverElement, Regulator

_LINKS = ("pipes", "coolers", "dryers", "filters", "valves", "regulators")
_LEAST_KEPT = 0.01
"""The share of a receiver that is kept when the pipes alone hold all that a log shows."""


def station_node(plant: Plant) -> str:
    """The node of the compressor on duty that loads first."""
    return max(station(plant), key=lambda element: (not element.standby, element.load)).node


def station_zone(plant: Plant) -> set[str]:
    """The nodes in the compressors' pressure zone, on both sides of any check valve."""
    zone = Zones(plant).zone
    own = zone[station_node(plant)]
    return {node for node, name in zone.items() if name == own}


def storage(plant: Plant) -> float:
    """The receivers and pipes that the leading compressor can fill in that zone, m3."""
    return storage_volume(plant, station_node(plant))


def with_receiver(plant: Plant, node: str, volume: float) -> Plant:
    vessel = Receiver.model_construct(volume=volume)
    added = ReceiverElement.model_construct(name="added", node=node, equipment=vessel)
    return replace(plant, receivers=(*plant.receivers, added))


def with_storage(plant: Plant, volume: float) -> Plant:
    """With the station's receivers all larger or smaller, so that its storage is `volume`."""
    zone, more = fed_from(plant, station_node(plant)), volume - storage(plant)
    held = sum(receiver.chosen.volume for receiver in plant.receivers if receiver.node in zone)
    if not held:
        return with_receiver(plant, station_node(plant), more) if more > 0 else plant
    factor = max(1 + more / held, _LEAST_KEPT)

    def resized(receiver: ReceiverElement) -> ReceiverElement:
        vessel = receiver.chosen.model_copy(update={"volume": factor * receiver.chosen.volume})
        return receiver.model_copy(update={"equipment": vessel})

    receivers = tuple(resized(each) if each.node in zone else each for each in plant.receivers)
    return replace(plant, receivers=receivers)


def _sources(plant: Plant) -> list[str]:
    return [e.node for e in station(plant)] + [supply.node for supply in plant.supplies]


def fed_without(plant: Plant, closed: Collection[str]) -> set[str]:
    """The nodes that air reaches when the links of these names are closed."""
    lifts = [(e.start, e.node) for e in plant.compressors if e.start]
    return reachable(_sources(plant), flow_paths(plant, closed) + lifts)


def beyond(plant: Plant, closed: Collection[str]) -> set[str]:
    """The nodes that get air only through the links of these names."""
    return fed_without(plant, ()) - fed_without(plant, closed)


def with_controller(plant: Plant, node: str, pressure: float) -> Plant | None:
    """With a regulator between `node`, which keeps its receivers, and all that it alone feeds.

    None if that is no consumer.
    """
    outlet = f"{node}, controlled"
    links = (*plant.pipes, *plant.treatment, *plant.valves, *plant.regulators)
    joints = [(e.start, e.end) for e in links if node not in (e.start, e.end)]
    before = reachable([name for name in _sources(plant) if name != node], joints, both_ways=True)

    def moved(elements: tuple[Any, ...], *ends: str) -> tuple[Any, ...]:
        def move(element: Any) -> Any:
            places = {end: getattr(element, end) for end in ends}
            if node not in places.values() or before & set(places.values()):
                return element
            return element.model_copy(update={k: outlet for k, at in places.items() if at == node})

        return tuple(map(move, elements))

    changes = {name: moved(getattr(plant, name), "start", "end") for name in _LINKS}
    changes |= {name: moved(getattr(plant, name), "node") for name in ("consumers", "leaks")}
    changes["compressors"] = moved(plant.compressors, "start")
    controller = Regulator.model_construct(name=outlet, start=node, end=outlet, pressure=pressure)
    changes["regulators"] += (controller,)
    heights = (e.model_copy(update={"name": outlet}) for e in plant.nodes if e.name == node)
    changed: Plant = replace(plant, nodes=(*plant.nodes, *heights), **changes)  # type: ignore[arg-type]
    behind = beyond(changed, [outlet])
    return changed if any(consumer.node in behind for consumer in changed.consumers) else None
