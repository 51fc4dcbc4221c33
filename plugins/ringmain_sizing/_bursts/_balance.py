"""How bursts are shared among local stores, the station's receivers and the compressors.

All storage of a zone falls by the same pressure, from the load pressure at the worst start. Only a
store behind a restriction may fall further.
"""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ringmain.plant import ReceiverElement
from ringmain_simulate.settings import Simulation
from ringmain_sizing._brief._demand import cycling_volume, peak_zone, zone_flows
from ringmain_sizing._brief._layout import Layout, Zone
from ringmain_sizing._bursts._draws import Burst, deficit
from ringmain_sizing._bursts._metering import Metered
from ringmain_sizing._bursts._stores import LocalStore, Stores

STORAGE_FOR_CAPACITY = 180.0
"""The storage, m3, that is taken to cost as much as 1 m3/s FAD of compressor: 3 m3 for 1 m3/min."""
USUAL_FALL = 0.4e5
"""Pa, where no consumer states the pressure that it needs."""
LEAST_FALL = 0.02e5
_DEEPEST_FALL = 0.35  # of the gauge pressure
_FIRST_GUESS = 0.5  # of what the consumers have to spare with no loss on the way
_CAPACITIES_TRIED = 25
_FOR_REFILLING = 0.05
"""The least share of the mean flow that new compressors have to spare, to refill the storage."""


class Caution(NamedTuple):
    """What is added to the formulas, after a design has failed its simulation."""

    storage: float = 1.0
    """Multiplies the gas that storage must give."""
    trusts_local: bool = True
    """If not, the station and the lines must also carry the bursts of local stores."""
    capacity: float = 1.0
    """New compressors give at least this many times the mean flow."""
    headroom: float = 1.0
    """New coolers, dryers and filters carry at least this many times their flow."""
    metering: float = 0.0
    """The share of its own fall that a store behind a restriction may use."""


class Falls(NamedTuple):
    """The pressures that storage may lose in the bursts."""

    zones: Mapping[str, float] = {}
    """A zone that is left out is guessed."""
    stores: Mapping[str, Metered] = {}
    """By their nodes, the local stores that may fall further than their zones."""


def held(receivers: Iterable[ReceiverElement]) -> float:
    """The volume of those that are chosen."""
    return sum((receiver.equipment.volume for receiver in receivers if receiver.equipment), 0.0)


def stated_needs(layout: Layout, zone: Zone) -> list[float]:
    """The pressures needed in a zone and behind its regulators."""
    names = layout.fed_by(zone, boosters=False)
    consumers = (c for c in layout.plant.consumers if layout.zone(c.node).name in names)
    return [consumer.min_pressure for consumer in consumers if consumer.min_pressure]


class Balance:
    def __init__(self, stores: Stores, caution: Caution, falls: Falls) -> None:
        self.stores, self.caution, self.falls = stores, caution, falls
        self.layout, self.sizing = stores.layout, stores.sizing
        self.kept = {store: self._kept(store) for store in stores.local}
        """The share of its bursts that each local store carries."""

    def fall(self, zone: Zone) -> float:
        fall = self.falls.zones.get(zone.name)
        if fall is None:
            needs = stated_needs(self.layout, zone)
            fall = _FIRST_GUESS * (zone.pressure - max(needs)) if needs else USUAL_FALL
        fall, peak = max(self.within_reason(zone, fall), LEAST_FALL), self.sizing.peak
        return (
            min(fall, peak.drop) if peak and zone is peak_zone(self.layout, self.sizing) else fall
        )

    def within_reason(self, zone: Zone, fall: float) -> float:
        """However little the consumers need, a compressor must stay near its working pressure."""
        above_outside = zone.pressure - self.layout.plant.site.pressure
        return min(fall, _DEEPEST_FALL * above_outside)

    def stiffness(self, zone: Zone) -> float:
        """How far 1 m3 falls as it gives 1 kg, Pa."""
        settings = self.layout.plant.section("simulation", Simulation) or Simulation()
        return settings.polytropic_index * self.layout.stiffness(zone)

    def volume(self, zone: Zone, mass: float, store: LocalStore | None = None) -> float:
        """The storage that gives `mass` within the fall of the zone, or of a local store."""
        own = self.falls.stores.get(store.node) if store else None
        return mass * self.stiffness(zone) / (own.fall if own else self.fall(zone))

    @cached_property
    def means(self) -> dict[str, float]:
        """What each zone draws on average, with its margins and without the peak."""
        return {name: flows.mean(self.sizing) for name, flows in zone_flows(self.layout).items()}

    def local_mass(self, store: LocalStore) -> float:
        """What a local store gives in its bursts, kg."""
        return self.kept[store] * self._whole_mass(store)

    def _whole_mass(self, store: LocalStore) -> float:
        return self.caution.storage * deficit(store.bursts, 0.0)

    def _kept(self, store: LocalStore) -> float:
        volume = self.volume(store.zone, self._whole_mass(store), store)
        if all(receiver.equipment for receiver in store.receivers):
            return min(held(store.receivers) / volume, 1.0) if volume else 1.0
        flow = sum(burst.above_mean for burst in store.bursts) / self.layout.plant.free_air_density
        dearer = volume - held(store.receivers) > STORAGE_FOR_CAPACITY * flow
        return held(store.receivers) / volume if dearer and self._may_grow(store) else 1.0

    def _may_grow(self, store: LocalStore) -> bool:
        """Whether all that feeds a store is open, so that it could carry the bursts instead."""
        layout, zone, plant = self.layout, store.zone, self.layout.plant
        given = [pipe for pipe in plant.pipes if pipe.equipment] + [
            v for v in plant.valves if v.law
        ]
        is_open = zone.supplies or zone.name in layout.open_stations
        return bool(is_open) and not any(layout.zone(link.start) is zone for link in given)

    def share_kept(self, burst: Burst) -> float:
        """The share of a burst that the station and the lines are spared."""
        store = self.stores.store_of.get(burst)
        return self.kept.get(store, 0.0) if store and self.caution.trusts_local else 0.0

    def uncounted(self, zone: Zone) -> float:
        """The mean flow of the peak, which the compressors must make up between two."""
        return sum(burst.uncounted for burst in self.stores.behind(zone, self.stores.bursts))

    def _reaching(self, zone: Zone) -> list[Burst]:
        bursts = self.stores.behind(zone, self.stores.bursts)
        return [burst.scaled(1 - self.share_kept(burst)) for burst in bursts]

    def central_mass(self, zone: Zone) -> float:
        """What the receivers beside a zone's chosen compressors give, kg."""
        if zone.supplies or not (bursts := self._reaching(zone)):
            return 0.0
        mean = self.means[zone.name] + self.uncounted(zone)
        mass = deficit(bursts, self.layout.capacity(zone.duty) - mean)
        behaviours = filter(None, map(self.layout.part_load, zone.duty))
        rests = [each.min_stop_time for each in behaviours if math.isfinite(each.stop_after)]
        waiting = max(rests, default=0.0) * (mean + sum(burst.above_mean for burst in bursts))
        return self.caution.storage * (mass + waiting)

    def extra_capacity(self, zone: Zone) -> float:
        """The flow above the mean that new compressors must give."""
        mean, bursts = self.means[zone.name], self.stores.behind(zone, self.stores.bursts)
        refilling = min(_FOR_REFILLING * mean, sum(burst.above_mean for burst in bursts))
        least = self.uncounted(zone) + max(refilling, (self.caution.capacity - 1) * mean)
        return max(self._cheapest_capacity(zone), least)

    def _cheapest_capacity(self, zone: Zone) -> float:
        """The flow above the mean for which compressors and storage together cost least.

        If no receiver is open, it is the least with which the brief's receivers are enough.
        """
        if not (bursts := self._reaching(zone)):
            return 0.0
        uncounted, receivers = self.uncounted(zone), self.stores.working(zone)
        spares = np.linspace(0, sum(burst.above_mean for burst in bursts), _CAPACITIES_TRIED)
        masses = np.array([deficit(bursts, spare) for spare in spares.tolist()])
        volumes = self.volume(zone, self.caution.storage) * masses
        if all(receiver.equipment for receiver in receivers):
            return uncounted + float(spares[np.argmax(volumes <= held(receivers) + 1e-9)])
        bought = np.maximum(volumes, max(self._for_cycling(zone), held(receivers)))
        costs = spares / self.layout.plant.free_air_density + bought / STORAGE_FOR_CAPACITY
        return uncounted + float(spares[np.argmin(costs)])

    def _for_cycling(self, zone: Zone) -> float:
        """The storage that machines for the mean flow would need in any case."""
        flow = self.means[zone.name] / len(zone.duty)
        return max(cycling_volume(self.layout, self.sizing, m, flow) for m in zone.duty)

    def surges(self) -> dict[str, float]:
        """What each region draws above its mean in the bursts, less what its receivers give."""
        region, found = self.layout.region, dict.fromkeys(self.layout.region.values(), 0.0)
        for burst in self.stores.bursts:
            found[region[burst.consumer.node]] += burst.above_mean + burst.uncounted
            if kept := self.share_kept(burst):
                found[region[self.stores.store_of[burst].node]] -= kept * burst.above_mean
        for zone in (zone for zone in self.stores.stations if not zone.supplies):
            receivers = self.stores.working(zone)
            given = sum(burst.above_mean for burst in self._reaching(zone))
            for receiver in receivers:
                found[region[receiver.node]] -= given / len(receivers)
        return found
