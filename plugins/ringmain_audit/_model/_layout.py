"""Where things stand in a plant: the station's storage, and what lies beyond a link."""

from collections.abc import Collection
from dataclasses import replace

from ringmain.equipment import Receiver
from ringmain.graphs import reachable
from ringmain.network import Zones, fed_from, flow_paths, station, storage_volume
from ringmain.plant import Plant, ReceiverElement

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


def _with_receiver(plant: Plant, node: str, volume: float) -> Plant:
    vessel = Receiver.model_construct(volume=volume)
    added = ReceiverElement.model_construct(name="added", node=node, equipment=vessel)
    return replace(plant, receivers=(*plant.receivers, added))


def with_storage(plant: Plant, volume: float) -> Plant:
    """With the station's receivers all larger or smaller, so that its storage is `volume`."""
    zone, more = fed_from(plant, station_node(plant)), volume - storage(plant)
    held = sum(receiver.chosen.volume for receiver in plant.receivers if receiver.node in zone)
    if not held:
        return _with_receiver(plant, station_node(plant), more) if more > 0 else plant
    factor = max(1 + more / held, _LEAST_KEPT)

    def resized(receiver: ReceiverElement) -> ReceiverElement:
        vessel = receiver.chosen.model_copy(update={"volume": factor * receiver.chosen.volume})
        return receiver.model_copy(update={"equipment": vessel})

    receivers = tuple(resized(each) if each.node in zone else each for each in plant.receivers)
    return replace(plant, receivers=receivers)


def sources(plant: Plant) -> list[str]:
    return [e.node for e in station(plant)] + [supply.node for supply in plant.supplies]


def fed_without(plant: Plant, closed: Collection[str]) -> set[str]:
    """The nodes that air reaches when the links of these names are closed."""
    lifts = [(e.start, e.node) for e in plant.compressors if e.start]
    return reachable(sources(plant), flow_paths(plant, closed) + lifts)


def beyond(plant: Plant, closed: Collection[str]) -> set[str]:
    """The nodes that get air only through the links of these names."""
    return fed_without(plant, ()) - fed_without(plant, closed)
