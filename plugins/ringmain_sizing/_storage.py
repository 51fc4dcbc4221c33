"""Receivers: for the compressors' cycle rate, and for bursts."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ringmain.catalogue import Entry
from ringmain.equipment import Receiver
from ringmain.network import unload_pressure
from ringmain.plant import CompressorElement, Plant, ReceiverElement
from ringmain.report import Finding, listed, say
from ringmain_sizing._brief._choices import equip, of_its_class, options
from ringmain_sizing._brief._demand import allowed_cycles, cycling_volume, peak_zone, zone_flows
from ringmain_sizing._brief._layout import Layout, Zone
from ringmain_sizing._bursts._balance import Balance, held
from ringmain_sizing._bursts._stores import LocalStore
from ringmain_sizing._rows import StorageRow

_VALVE_MARGIN = 1.1
"""A vessel's rating over the highest gauge pressure, so that its safety valve stays shut."""
_LEAST_STEP = 0.15
"""A new receiver is sized for at least this share of a machine's flow, to steady the machine."""
_TOO_LARGE = 2.0
_SHORT = 1 - 1e-9


def design_pressure(layout: Layout, zone: Zone) -> float:
    """The least that a new vessel is rated for, and at which its safety valve opens."""
    outside = layout.plant.site.pressure
    return outside + _VALVE_MARGIN * (zone.top - outside)


def _step(layout: Layout, machine: CompressorElement) -> float:
    """The largest share of its flow that a machine switches on and off."""
    behaviour = layout.part_load(machine)
    if behaviour is None:
        return 1.0
    flows = [0.0, *(flow for flow, _ in behaviour.curve)]
    if behaviour.stepped:
        return max(high - low for low, high in pairwise(flows))
    return 0.0 if behaviour.blow_off else flows[1]


def _best(fits: Sequence[Entry[Receiver]]) -> Entry[Receiver]:
    """The cheapest of vessels by rising volume; the first, if all priced ones are too large."""
    priced = [entry for entry in fits if entry.equipment.price is not None]
    if priced and priced[0].equipment.volume <= _TOO_LARGE * fits[0].equipment.volume:
        return min(priced, key=lambda entry: entry.equipment.price or 0.0)
    return fits[0]


def _not_needed(vessels: Sequence[ReceiverElement], why: str) -> list[Finding]:
    names = [vessel.name for vessel in vessels if vessel.equipment is None]
    text = f"{why} This one gets the smallest size, and you can remove it."
    return [Finding("not-needed", "warning", listed(names), text)] if names else []


class Storage:
    """A compressor that could not be chosen counts with its share of the required flow."""

    def __init__(self, balance: Balance) -> None:
        self._balance, self._layout, self._sizing = balance, balance.layout, balance.sizing
        plant = self._layout.plant
        self._chosen = {receiver.name: receiver for receiver in plant.receivers}
        self.rows: list[StorageRow] = []
        self.findings: list[Finding] = []
        self.doubts: list[Finding] = []
        """Errors that stand only if the simulation fails too."""
        self.falls: dict[str, float] = {}
        """How far each zone's storage falls in the bursts."""
        self.volume: float | None = None
        """What all the zones need, before rounding up."""
        for name, flows in zone_flows(self._layout).items():
            self._size(self._layout.zones[name], flows.required(self._sizing))
        self.plant: Plant = replace(plant, receivers=tuple(self._chosen.values()))

    def _size(self, zone: Zone, required: float) -> None:
        balance = self._balance
        local = [store for store in balance.stores.local if store.zone is zone]
        vessels = balance.stores.central(zone)
        is_new = any(r.equipment is None for r in vessels or (local[0].receivers if local else ()))
        cycling = self._cycling(zone, required, _LEAST_STEP * is_new)
        mass, aside = self._central_mass(zone), []
        if mass and zone.duty and (working := balance.stores.working(zone)):
            vessels, aside = working, [vessel for vessel in vessels if vessel not in working]
            cycling = cycling and max(cycling - held(aside), 0.0)
        if vessels or not local:
            self._fill(zone, vessels, cycling, mass)
            cycling = None
        self._fill(zone, aside, None, None)
        text = "It is far from the bursts or behind a check valve, so other receivers supply them."
        self.findings += _not_needed(aside, text)
        for store in local:
            self._fill(zone, store.receivers, cycling, balance.local_mass(store), store)
            text = (
                "The bursts here are so long that a larger line and source cost less than storage."
            )
            self.findings += _not_needed(store.receivers * (balance.kept[store] < 1), text)
            cycling = None

    def _cycling(self, zone: Zone, required: float, least_step: float) -> float | None:
        layout = self._layout
        volumes = [
            cycling_volume(layout, self._sizing, machine, flow * step)
            for machine in zone.duty
            if unload_pressure(layout.plant, machine) > machine.load
            for flow in [layout.capacity([machine]) or required / len(zone.duty)]
            for step in [max(_step(layout, machine), least_step)]
        ]
        return max(volumes, default=None)

    def _central_mass(self, zone: Zone) -> float | None:
        """What the zone's own receivers give in the bursts; None where there are no bursts."""
        balance, peak = self._balance, self._sizing.peak
        bursts = balance.stores.behind(zone, balance.stores.bursts)
        if zone.duty and not zone.supplies:
            return balance.central_mass(zone) if bursts else None
        if peak and zone is peak_zone(self._layout, self._sizing):
            rest = (b for b in bursts if b.is_peak and b not in balance.stores.store_of)
            return sum(burst.swing for burst in rest) * peak.duration
        return None

    def _fill(
        self,
        zone: Zone,
        vessels: Sequence[ReceiverElement],
        cycling: float | None,
        mass: float | None,
        store: LocalStore | None = None,
    ) -> None:
        """Choose the open `vessels`, which must give `mass` kg within the fall that is allowed."""
        balance = self._balance
        for vessel in (vessel for vessel in vessels if vessel.equipment):
            self._vet_rating(vessel, zone)
        waiting = [vessel for vessel in vessels if vessel.equipment is None]
        if cycling is None and mass is None and not waiting:
            return
        burst = None if mass is None else balance.volume(zone, mass, store)
        needed = max(cycling or 0.0, burst or 0.0)
        self.volume = (self.volume or 0.0) + needed
        for number, vessel in enumerate(waiting):
            left = len(waiting) - number
            if not self._choose(vessel, (needed - self._installed(vessels)) / left, zone, left):
                break
        installed = self._installed(vessels)
        fall = (
            (mass * balance.stiffness(zone) / installed if installed else math.inf) if mass else 0
        )
        if not waiting:
            self._judge(zone, vessels, cycling or 0.0, burst or 0.0, fall)
        if store and (own := balance.falls.stores.get(store.node)):
            text = (
                "It is filled through {feed}, which limits the flow. So it may fall by {fall:drop} "
                "in a burst, while the rest of the plant keeps its pressure."
            )
            names = listed([vessel.name for vessel in vessels])
            message = say(text, feed=own.restriction, fall=own.fall)
            self.findings.append(Finding("metered-storage", "info", names, message))
        else:
            self.falls[zone.name] = max(fall, self.falls.get(zone.name, 0.0))
        least = self._cycling(zone, 0.0, 0.0) if cycling and installed else None
        self.rows.append(
            StorageRow(
                node=vessels[0].node if vessels else zone.name,
                cycling_volume_m3=cycling,
                peak_volume_m3=burst,
                installed_volume_m3=installed,
                cycles_per_hour=least and self._rate(zone) * least / installed,
                fall_pa=fall if mass is not None and installed else None,
            )
        )

    def _rate(self, zone: Zone) -> float:
        return min(allowed_cycles(self._layout, self._sizing, machine) for machine in zone.duty)

    def _judge(
        self,
        zone: Zone,
        vessels: Sequence[ReceiverElement],
        cycling: float,
        burst: float,
        fall: float,
    ) -> None:
        """Judge the receivers that the brief has chosen. A limit that it states must be kept."""
        sizing, installed = self._sizing, self._installed(vessels)
        if installed >= max(cycling, burst) * _SHORT:
            return
        message = say(
            'It needs {needed:volume} of storage, and has {have:volume}. Add a receiver with '
            'model = "auto".',
            needed=max(cycling, burst), have=installed,
        )  # fmt: skip
        subject = listed([e.name for e in vessels] or [machine.name for machine in zone.duty])
        too_often = installed < cycling * _SHORT
        stated = too_often and "max_cycles_per_hour" in sizing.model_fields_set and bool(vessels)
        if sizing.peak and zone is peak_zone(self._layout, sizing):
            stated |= fall * _SHORT > sizing.peak.drop
        error = Finding("short-storage", "error", subject, message)
        if stated or too_often:
            self.findings.append(error if stated else replace(error, severity="warning"))
        if not stated and installed < burst * _SHORT:
            self.doubts.append(error)

    def _installed(self, vessels: Sequence[ReceiverElement]) -> float:
        return held(self._chosen[vessel.name] for vessel in vessels)

    def _vet_rating(self, vessel: ReceiverElement, zone: Zone) -> None:
        """A vessel above its rating is an error of the check."""
        within, rated = self._layout.plant.within_pressure_rating, vessel.chosen.max_pressure
        if within(zone.top, rated) and not within(design_pressure(self._layout, zone), rated):
            text = (
                "Its pressure reaches {top:level}, which is within 10 % of its rating, so its "
                "safety valve may open. Lower the pressure, or choose a stronger vessel."
            )
            self.findings.append(
                Finding("thin-rating", "warning", vessel.name, say(text, top=zone.top))
            )

    def _choose(self, vessel: ReceiverElement, volume: float, zone: Zone, count: int) -> bool:
        plant, top = self._layout.plant, design_pressure(self._layout, zone)
        entries = options(plant, vessel)
        strong = [e for e in entries if plant.within_pressure_rating(top, e.equipment.max_pressure)]
        strong = of_its_class(strong, top, lambda unit: unit.max_pressure or top)
        strong.sort(key=lambda e: (e.equipment.volume, e.equipment.max_pressure or math.inf))
        if fits := [e for e in strong if e.equipment.volume >= volume * _SHORT]:
            self._chosen[vessel.name] = equip(vessel, _best(fits))
            return True
        if strong:
            largest = max(strong, key=lambda entry: entry.equipment.volume)
            message = say(
                "No receiver holds {volume:volume}. The nearest is {model}, {lack:volume} short. "
                'List {count} "auto" receivers, or allow a wider band, more cycles or a larger '
                "fall in the bursts.",
                volume=volume, model=largest.model, lack=volume - largest.equipment.volume,
                count=math.ceil(count * volume / largest.equipment.volume),
            )  # fmt: skip
        else:
            best = max(entries, key=lambda entry: entry.equipment.max_pressure)
            message = say(
                "No receiver is rated for {top:level}, which is 10 % above its highest pressure. "
                "The nearest is {model}, rated {rated:level}.",
                top=top, model=best.model, rated=best.equipment.max_pressure,
            )  # fmt: skip
        self.findings.append(Finding("no-fit", "error", vessel.name, message))
        return False
