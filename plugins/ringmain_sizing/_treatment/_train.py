"""The best coolers, dryers and filters for one line of them, found by trying each in turn."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ringmain.catalogue import Entry
from ringmain.equipment import Cooler, Dryer, Equipment, Filter, Stream, Treated, Treatment
from ringmain.moisture import dew_points, water_content
from ringmain.network import Air
from ringmain.plant import Plant, TreatmentElement
from ringmain.quality import DEW_POINT_TOLERANCE, Classes
from ringmain.report import say
from ringmain.thermo import isothermal_work
from ringmain_sizing._brief._choices import of_its_class, options
from ringmain_sizing._brief._prices import cost_of_a_watt
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing._treatment._needs import Needs
from ringmain_treatment.dryers import has_max_dew_point_key, max_dew_point, rated_dew_point

_MOST_ADDED = 3  # filters in a row
_SIZES_KEPT = 2
_ISOTHERMAL_EFFICIENCY = 0.55  # of a usual package: it prices purge air against electricity
_OF_ONE_SIZE = frozenset({"flow", "power", "pressure_drop", *Equipment.model_fields})


class Slot(NamedTuple):
    """A place in a line. One with no element is filled only if that helps."""

    interface: type[Any]
    element: TreatmentElement | None = None

    @property
    def given(self) -> Any:
        """The equipment that the brief has chosen, if any."""
        return self.element and self.element.equipment


class Pick(NamedTuple):
    slot: Slot
    entry: Entry[Any] | None
    """None for equipment that the brief has chosen."""
    unit: Treatment
    inlet: Stream
    treated: Treated
    outlet: Air

    @property
    def load(self) -> float:
        """The flow as a share of the unit's capacity in these conditions."""
        stated = self.treated.load
        return self.inlet.mass_flow / self.unit.flow if stated is None else stated

    @property
    def in_range(self) -> bool:
        return all(remark.code != "out-of-range" for remark in self.treated.remarks)

    @property
    def accepted_dew_point(self) -> float | None:
        """The `max_dew_point` that was given to a catalogue's dryer, to gain capacity."""
        changed = self.entry is not None and self.unit is not self.entry.equipment
        return max_dew_point(self.unit) if changed else None

    @property
    def needs_water(self) -> bool:
        return bool(self.treated.exchange and self.treated.exchange.cooling_water)


@dataclass(frozen=True)
class Train:
    """Units in a row, and the air that leaves the last of them."""

    air: Air
    stream: Stream
    """That air at its flow and pressure."""
    dried_at: float
    """The pressure at which its water last changed: later losses are not relied on to dry it."""
    picks: tuple[Pick, ...] = ()
    cost: tuple[float, ...] = (0.0,) * 7
    """Warnings, dislikes, elements added, filters before a dryer, running cost, price and rated
    flow. Each outweighs the next. The running cost is in watts, and takes in the price where all
    units for a place have one. A filter that only catches a dryer's dust is not "added"."""
    dusty: bool = False
    """A dryer has shed dust, and no filter has caught it yet."""

    @staticmethod
    def empty(plant: Plant, air: Air, mass_flow: float, pressure: float) -> "Train":
        return Train(air, air.as_stream(plant, mass_flow, pressure), pressure)

    @property
    def dew_point(self) -> float | None:
        water = self.stream.water
        if water is None:
            return None
        return float(dew_points(np.array([self.dried_at]), np.array([water]))[0])

    @property
    def classes(self) -> Classes:
        stream = self.stream
        return Classes.of(particles=stream.particle_class, dew_point=self.dew_point, oil=stream.oil)

    def dew_misses(self, needs: Needs) -> list[float]:
        """The dew points that it does not reach."""
        water, slack = self.stream.water, DEW_POINT_TOLERANCE / 2
        return [
            limit
            for limit, pressure in needs.dew_points
            if water is None
            or water > water_content(min(pressure or np.inf, self.dried_at), limit + slack)
        ]

    def class_misses(self, needs: Needs) -> tuple[str, ...]:
        stream = self.stream
        reached = Classes.of(particles=stream.particle_class, dew_point=None, oil=stream.oil)
        return reached.misses(Classes(needs.particles, None, needs.oil))


class NoFit(Exception):
    """Its arguments are the element's name, if it has one, and the nearest miss."""


class TrainSearch:
    """`headroom` above 1 asks for units that much larger than the flow, to lose less pressure."""

    def __init__(self, plant: Plant, sizing: Sizing, top: float, headroom: float) -> None:
        self.plant, self.sizing, self.top, self.headroom = plant, sizing, top, headroom
        self._shortlists: dict[object, list[Entry[Any]]] = {}
        self._needs = Needs()
        self._cost_of_a_watt = cost_of_a_watt(plant, sizing)

    def best(self, start: Train, slots: Sequence[Slot], needs: Needs, *, filtered: bool) -> Train:
        """Raises NoFit unless some train meets the needs. If `filtered`, a filter comes after."""
        trains, self._needs = [start], needs
        for slot in slots:
            if slot.interface is Dryer:
                trains = self._filtered(trains)
            filled = [new for train in trains for new in self._fill(train, slot)]
            if slot.element and not filled:
                raise NoFit(slot.element.name, self._too_small(slot, trains[0]))
            optional = slot.element is None and (slot.interface is Dryer or not filled)
            trains = _distinct(filled + trains * optional)
        dry = [train for train in trains if not train.dew_misses(needs)]
        if not dry:
            raise self._too_wet(trains, slots, needs)
        if needs.particles is not None or needs.oil is not None:
            dry = self._filtered(dry)
        elif not filtered:
            dry += [new for t in dry if t.dusty for new in self._fill(t, Slot(Filter))]
        best = min(dry, key=lambda t: (len(t.class_misses(needs)), t.dusty > filtered, t.cost))
        if best.class_misses(needs):
            raise NoFit(None, _too_dirty(dry, needs))
        return best

    def _filtered(self, trains: list[Train]) -> list[Train]:
        fresh = trains
        for _ in range(_MOST_ADDED):
            added = [new for train in fresh for new in self._fill(train, Slot(Filter))]
            trains = _distinct(trains + added)
            fresh = [train for train in trains if any(train is new for new in added)]
        return trains

    def _try(
        self, train: Train, slot: Slot, entry: Entry[Any] | None, *, eased: bool = True
    ) -> Pick:
        """What an entry, or else the slot's own equipment, makes of the air after `train`.

        If `eased`, an entry's dryer may leave the air as wet as the consumers accept.
        """
        unit, inlet = entry.equipment if entry else slot.given, train.stream
        if entry and eased and has_max_dew_point_key(unit):
            rated, accepted = rated_dew_point(unit) or np.inf, self._needs.dew_point
            if rated + DEW_POINT_TOLERANCE < accepted < np.inf:
                unit = unit.model_copy(update={"max_dew_point": accepted})
        outlet, treated = train.air.treated(self.plant, unit, inlet.mass_flow, inlet.pressure)
        return Pick(slot, entry, unit, inlet, treated, outlet)

    def _fill(self, train: Train, slot: Slot) -> Iterator[Train]:
        if slot.given:
            yield self._extend(train, self._try(train, slot, None))
            return
        entries = self._shortlist(slot, train)
        priced = all(entry.equipment.price is not None for entry in entries)
        for entry in entries:
            pick = self._try(train, slot, entry, eased=False)
            if self._copes(pick) or self._copes(pick := self._try(train, slot, entry)):
                yield self._extend(train, pick, entry.equipment.price if priced else 0.0)

    def _copes(self, pick: Pick) -> bool:
        failed = any(remark.severity == "error" for remark in pick.treated.remarks)
        barred = failed or (pick.needs_water and self.sizing.cooling == "air")
        return not barred and pick.load * self.headroom <= 1

    def _extend(self, train: Train, pick: Pick, price: float = 0.0) -> Train:
        inlet, treated, plant = pick.inlet, pick.treated, self.plant
        pressure = max(inlet.pressure - pick.unit.drop(inlet), inlet.pressure / 2)
        outlet = pick.outlet.as_stream(plant, inlet.mass_flow, pressure)
        is_dryer = pick.slot.interface is Dryer
        dusty = self._sheds_dust(pick) if is_dryer else train.dusty and not outlet.particle_class
        ratio = inlet.pressure / plant.site.pressure
        dislikes = (
            bool(treated.salt),
            pick.slot.interface is Cooler
            and pick.needs_water != (self.sizing.cooling in ("open", "tower")),
            pick.slot.interface is Filter and treated.outlet == inlet,
        )
        as_power = price / self._cost_of_a_watt if self._cost_of_a_watt else 0.0
        cost = (
            sum(remark.severity != "info" for remark in treated.remarks),
            sum(dislikes),
            pick.slot.element is None
            and (dusty >= train.dusty or self._needs.particles is not None),
            is_dryer * sum(earlier.slot.interface is Filter for earlier in train.picks),
            treated.power + compression_power(plant, pick.unit.purge_at(inlet), ratio) + as_power,
            price,
            pick.unit.flow + 1e-9 * pick.unit.pressure_drop,
        )
        return Train(
            pick.outlet,
            outlet,
            train.dried_at if outlet.water == inlet.water else pressure,
            (*train.picks, pick),
            tuple(a + b for a, b in zip(train.cost, cost, strict=True)),
            dusty,
        )

    def _sheds_dust(self, pick: Pick) -> bool:
        """Whether clean air would leave it with no known class of particles, as from desiccant."""
        clean = replace(pick.inlet, particle_class=1)
        site = self.plant.site.temperature
        return pick.in_range and pick.unit.treat(clean, site).outlet.particle_class is None

    def _entries(self, slot: Slot) -> list[Entry[Any]]:
        if slot.element:
            return options(self.plant, slot.element)
        return self.plant.library.choices(slot.interface)

    def _suited(self, slot: Slot) -> list[Entry[Any]]:
        """Those of the right class. One that states no highest pressure is kept near its rating."""
        within = self.plant.within_pressure_rating
        strong = [
            entry
            for entry in self._entries(slot)
            if within(self.top, entry.equipment.max_pressure or 1.5 * entry.equipment.pressure)
        ]
        return of_its_class(strong, self.top, lambda unit: unit.pressure)

    def _shortlist(self, slot: Slot, train: Train) -> list[Entry[Any]]:
        """The few smallest units of each sort that carry the flow."""
        key = slot.interface, slot.element and slot.element.model, round(train.air.temperature)
        if key not in self._shortlists:
            sorts: dict[object, list[Entry[Any]]] = {}
            for entry in sorted(self._suited(slot), key=lambda entry: entry.equipment.flow):
                sorts.setdefault(_sort(entry.equipment), []).append(entry)
            self._shortlists[key] = [
                entry
                for sizes in sorts.values()
                for entry in islice(self._large_enough(sizes, slot, train), _SIZES_KEPT)
            ]
        return self._shortlists[key]

    def _large_enough(
        self, sizes: Sequence[Entry[Any]], slot: Slot, train: Train
    ) -> Iterator[Entry[Any]]:
        """The load of the largest tells which of the others are worth trying."""
        largest = self._try(train, slot, sizes[-1])
        least = 0.99 * largest.load * largest.unit.flow * self.headroom * largest.in_range
        for entry in sizes:
            if entry.equipment.flow >= least and self._copes(self._try(train, slot, entry)):
                yield entry

    def _too_small(self, slot: Slot, train: Train) -> str:
        family, entries, inlet = slot.interface.family, self._entries(slot), train.stream
        loads = [
            (pick.load, entry.model)
            for entry in self._suited(slot)
            if (pick := self._try(train, slot, entry)).in_range
        ]
        if not loads:
            strongest = max(entries, key=lambda e: e.equipment.max_pressure or e.equipment.pressure)
            return say(
                "No {family} is built for {top:level}. The nearest is {model}, for {rated:level}.",
                family=family, top=self.top, model=strongest.model,
                rated=strongest.equipment.max_pressure or strongest.equipment.pressure,
            )  # fmt: skip
        load, model = min(loads)
        if load <= 1:
            return f"No {family} may run in these conditions; {model} has the capacity."
        return say(
            "No {family} carries {flow:gas_flow} in these conditions. The nearest is {model}, "
            "{lack:gas_flow} short. List several in parallel, or add a catalogue.",
            family=family, flow=inlet.mass_flow, model=model, lack=inlet.mass_flow * (1 - 1 / load),
        )  # fmt: skip

    def _too_wet(self, trains: Sequence[Train], slots: Sequence[Slot], needs: Needs) -> NoFit:
        best = min(trains, key=lambda train: train.dew_point or np.inf)
        limit = min(best.dew_misses(needs))
        name = next((s.element.name for s in slots if s.element and s.interface is Dryer), None)
        dryers = [pick for pick in best.picks if pick.slot.interface is Dryer]
        if not dryers or best.dew_point is None:
            text = "No dryer in the catalogues in use gives {limit:temperature} here; add one."
            return NoFit(name, say(text, limit=limit))
        entry = dryers[-1].entry
        message = say(
            "A dew point of {limit:temperature} is needed. For {flow:gas_flow} the nearest is "
            "{model}, at {reached:temperature}, which is {lack:temperature_difference} too wet. "
            "{cure}",
            limit=limit, model=entry.model if entry else "the dryer in the brief",
            flow=best.stream.mass_flow, reached=best.dew_point, lack=best.dew_point - limit,
            cure="Add a catalogue, or share the flow." if entry else 'Make its model "auto".',
        )  # fmt: skip
        return NoFit(name, message)


def compression_power(plant: Plant, flow: float, ratio: float) -> float:
    """What a usual compressor draws to raise `flow` kg/s by a pressure `ratio`, W."""
    work = isothermal_work(plant.gas.gas_constant, plant.site.temperature, max(ratio, 1.0))
    return float(flow * work / _ISOTHERMAL_EFFICIENCY)


def _too_dirty(trains: Sequence[Train], needs: Needs) -> str:
    best = min(trains, key=lambda t: (len(t.class_misses(needs)), t.stream.oil or 0.0))
    return (
        f"No filters give class {Classes(needs.particles, None, needs.oil)} at this flow and "
        f"pressure. The nearest is {best.classes}. Add a catalogue of filters that do."
    )


def _sort(unit: Treatment) -> object:
    """Alike for the sizes of one range."""
    values = (value for key, value in vars(unit).items() if key not in _OF_ONE_SIZE)
    return type(unit), *(v if isinstance(v, float | int | str) else id(v) for v in values)


def _state(stream: Stream) -> object:
    """Alike for streams that a consumer could not tell apart."""
    water = stream.water and round(8 * float(np.log(stream.water)))
    return water, stream.oil, stream.particle_class, round(stream.temperature)


def _distinct(trains: Iterable[Train]) -> list[Train]:
    """The cheapest for each state of the air."""
    best: dict[object, Train] = {}
    for train in sorted(trains, key=lambda train: train.cost):
        best.setdefault((_state(train.stream), train.dusty), train)
    return list(best.values())
