"""Judges a catalogue's compressors against one requirement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from typing import Any

from ringmain.catalogue import Entry
from ringmain.equipment import Compressor
from ringmain.errors import OutOfRange
from ringmain.plant import Plant
from ringmain.report import say
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing._rows import CandidateRow
from ringmain_sizing._treatment._needs import HOT

_NEAR_BEST = 1.05
_OVERSIZED = 2.0  # of the flow needed
_SIZE_EXPONENT = 0.2  # a machine half as large again must save 8 % of the power
_OVERRATED = 1.3
_FEW = 3  # machines side by side


@dataclass(frozen=True, kw_only=True)
class Requirement:
    """What one machine must do."""

    flow: float
    mean_flow: float
    load: float
    unload: float
    oil_free: bool
    shared_flow: float = 0.0
    """The mean flow of the whole zone, of which the first to load gives all that it can."""
    purge: float = 0.0
    treatment_power: float = 0.0
    """The power of the treatment for `flow`. It and its purge grow with a larger machine."""
    cost_of_a_watt: float | None = None
    """Over the plant's life, if electricity has a price."""
    bought: float = 1.0
    """How many are bought for each one that runs, with the standby."""


class Fault(IntEnum):
    """Why a machine is rejected, from the nearest miss to the farthest."""

    NONE = 0
    TOO_SMALL = auto()
    NOT_ASKED = auto()
    RATED_TOO_LOW = auto()
    UNSUITABLE = auto()
    CANNOT_RUN = auto()
    BOOSTER = auto()


@dataclass(frozen=True)
class Candidate:
    """A catalogue's machine, judged against a requirement."""

    entry: Entry[Any]
    capacity: float | None = None
    power: float | None = None
    """At the mean flow, with its treatment."""
    fault: Fault = Fault.NONE
    rejection: str = ""
    """The fault in words."""
    misses_by: tuple[float, ...] = ()
    """The relative size of the fault, then any tie-break."""
    drawback: str = ""
    overrated: int = 0
    """By how many steps of 30 % its rated pressure is above the duty's."""
    stronger: bool = False
    """It is good for 30 % more pressure than the duty's. That settles a near tie."""
    lifetime_cost: float | None = None
    """The cost of one machine, with its share of the standby and its treatment's power."""

    @property
    def size(self) -> float:
        """The flow that it can give all day."""
        return float((self.capacity or 0.0) * self.entry.equipment.duty_cycle)

    def row(self, element: str, status: str, reason: str) -> CandidateRow:
        return CandidateRow(
            element=element,
            model=self.entry.model,
            status=status,
            capacity_kg_s=self.capacity,
            mean_power_w=self.power,
            price=self.entry.equipment.price,
            lifetime_cost=self.lifetime_cost,
            reason=reason,
        )

    def short(self, flow: float, why: str = "") -> "Candidate":
        """Rejected for giving less than `flow`."""
        lack = flow - (self.capacity or 0.0)
        text = say("{lack:gas_flow} short{why}", lack=lack, why=why)
        return replace(
            self,
            power=None,
            lifetime_cost=None,
            fault=Fault.TOO_SMALL,
            rejection=text,
            misses_by=(lack / flow,),
        )


def judge(plant: Plant, sizing: Sizing, entry: Entry[Compressor], need: Requirement) -> Candidate:
    machine, drawn = entry.equipment, plant.intake()
    rating = machine.rating()
    if rating.inlet_pressure:
        return Candidate(entry, fault=Fault.BOOSTER, rejection="a booster")
    if not plant.within_pressure_rating(need.unload, rating.max_pressure):
        lack = need.unload - rating.max_pressure
        text = "rated {rated:level}, {lack:drop} too low"
        text = say(text, rated=rating.max_pressure, lack=lack)
        misses_by = lack / need.unload, _size_mismatch(entry, plant, need)
        return Candidate(entry, fault=Fault.RATED_TOO_LOW, rejection=text, misses_by=misses_by)
    try:
        full, top = (machine.full_load(drawn, p) for p in (need.load, need.unload))
        scale = full.mass_flow / need.flow if need.flow else 1.0
        mean = need.mean_flow + need.purge * max(scale - 1, 0.0)
        power = machine.at_flow(drawn, (need.load + need.unload) / 2, mean).power
    except OutOfRange as error:
        return Candidate(entry, fault=Fault.CANNOT_RUN, rejection=error.args[0])
    candidate = Candidate(entry, full.mass_flow)
    remarks = (*full.remarks, *top.remarks)
    faults = [r.message for r in remarks if r.severity == "error" or r.code == "rated-for-air"]
    faults += ["not oil-free"] * (need.oil_free and not machine.oil_free)
    wet = bool(full.heat and full.heat.cooling_water)
    faults += ["needs cooling water"] * (wet and sizing.cooling == "air")
    if faults:
        off = _size_mismatch(entry, plant, need)
        return replace(candidate, fault=Fault.UNSUITABLE, rejection=faults[0], misses_by=(off,))
    if full.mass_flow < need.flow:
        return candidate.short(need.flow)
    lasting = max(need.mean_flow, need.shared_flow)
    if candidate.size < min(lasting, full.mass_flow) * (1 - 1e-9):
        return candidate.short(lasting / machine.duty_cycle, " within its duty cycle")
    drawbacks = ["no aftercooler"] * (full.outlet_temperature > plant.site.temperature + HOT)
    drawbacks += ["needs cooling water"] * (wet and sizing.cooling is None)
    drawbacks += [r.code.replace("-", " ") for r in remarks if r.severity == "warning"]
    overrated = max(int(math.log(rating.pressure / need.unload, _OVERRATED)), 0)
    stronger = rating.max_pressure > _OVERRATED * need.unload
    drawback = next(iter(drawbacks), "")
    power += scale * need.treatment_power
    if machine.price is not None and need.cost_of_a_watt is not None:
        cost = need.bought * machine.price + need.cost_of_a_watt * power
        candidate = replace(candidate, lifetime_cost=cost)
    return replace(
        candidate, power=power, drawback=drawback, overrated=overrated, stronger=stronger
    )


def of_the_class_asked(candidates: list[Candidate], need: Requirement) -> list[Candidate]:
    """Oil-free machines are rejected unless asked for, or unless no few lubricated ones will do."""
    lubricated = (c for c in candidates if not c.entry.equipment.oil_free)
    sizes = (c.size for c in lubricated if c.fault <= Fault.TOO_SMALL)
    if need.oil_free or not any(_FEW * size >= need.flow for size in sizes):
        return candidates
    text = "oil-free, which is not required"
    return [
        replace(c, fault=Fault.NOT_ASKED, rejection=text, misses_by=(c.power or math.inf,))
        if c.entry.equipment.oil_free and c.fault <= Fault.TOO_SMALL
        else c
        for c in candidates
    ]


def _size_mismatch(entry: Entry[Compressor], plant: Plant, need: Requirement) -> float:
    """How far a machine's rated flow is from the duty's, as the logarithm of their ratio."""
    machine = entry.equipment
    try:
        flow = machine.full_load(plant.intake(), machine.rating().pressure).mass_flow
    except OutOfRange:
        return math.inf
    return abs(math.log(max(flow, 1e-9) / max(need.flow, 1e-9)))


def ranked(candidates: Sequence[Candidate], need: Requirement) -> list[Candidate]:
    """Those that fit, best first: by lifetime cost where it is known, or else by power.

    One with a drawback comes after the others, unless they are all far too large. So does one
    built for much more pressure, whose power at this duty is a long way from its data. Power is
    weighted by size, since a larger machine needs a larger dryer and receiver, and the smallest
    within 5 % of the least is taken.
    """
    fits = [candidate for candidate in candidates if not candidate.rejection]
    smallest = min((v.size for v in fits), default=0.0)
    largest = max(_OVERSIZED * need.flow, smallest)

    def tier(candidate: Candidate) -> tuple[bool, bool, int]:
        return candidate.size > largest, bool(candidate.drawback), candidate.overrated

    def cost(candidate: Candidate) -> float:
        return (candidate.power or 0.0) * math.pow(candidate.size, _SIZE_EXPONENT)

    if all(v.lifetime_cost is not None for v in fits):
        return sorted(fits, key=lambda v: (bool(v.drawback), v.lifetime_cost, v.size))
    fits.sort(key=lambda v: (tier(v), v.lifetime_cost is None, v.lifetime_cost or cost(v)))
    if fits[0].lifetime_cost is not None:
        return fits
    limit = _NEAR_BEST * cost(fits[0])
    near = [v for v in fits if tier(v) == tier(fits[0]) and cost(v) <= limit]
    alike = _NEAR_BEST * min(v.size for v in near)
    near.sort(key=lambda v: (_price(v), v.stronger, max(v.size, alike)))
    return near + fits[len(near) :]


def _price(candidate: Candidate) -> float:
    price: float | None = candidate.entry.equipment.price
    return math.inf if price is None else price


def why_not(other: Candidate, chosen: Candidate) -> str:
    """Why a machine that fits was passed over."""
    if other.drawback and not chosen.drawback:
        return other.drawback
    if chosen.lifetime_cost and (other.lifetime_cost or 0.0) >= chosen.lifetime_cost:
        more = (other.lifetime_cost or 0.0) / chosen.lifetime_cost - 1
        return say("costs {more:share} more over its life", more=more)
    if chosen.lifetime_cost is not None and other.lifetime_cost is None:
        return "has no price"
    if other.overrated > chosen.overrated:
        return "built for much more pressure"
    more = (other.power or 0.0) / (chosen.power or 1.0) - 1
    if more > 0:
        return say("draws {more:share} more", more=more)
    if _price(other) > _price(chosen) and more > 1 / _NEAR_BEST - 1:
        return "has no price" if math.isinf(_price(other)) else "has a higher price"
    if other.stronger > chosen.stronger and more > 1 / _NEAR_BEST - 1:
        return "built for more pressure"
    larger = other.size / (chosen.size or 1.0) - 1
    return say("{larger:share} larger to save {less:share}", larger=larger, less=-more)
