"""The catalogue's machines that suit a plant, each with its mean power at any share of its flow."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ringmain.catalogue import Entry
from ringmain.equipment import Compressor
from ringmain.errors import OutOfRange
from ringmain.gas import Array
from ringmain.network import station
from ringmain.plant import CompressorElement, Plant
from ringmain.report import Finding, say
from ringmain.units import HOUR
from ringmain_select._brief import Brief
from ringmain_simulate.engine import Machine, blowdown_energy, machine
from ringmain_simulate.settings import Sequencer
from ringmain_simulate.starts import allowed_starts

SHARES = np.linspace(0, 1, 65)
_FAR_ABOVE = 1.2
_FILTERED_CLASSES = "123"
"""The oil classes of ISO 8573-1 that oil-injected air reaches only through a filter."""


@dataclass(frozen=True)
class Candidate:
    machine: Machine
    capacity: float
    """At the bottom of the band, kg/s."""
    allowed_starts: float
    """In an hour, as stated or assumed."""

    @property
    def may_start_too_often(self) -> bool:
        """Whether neither its own limit nor its idle time keeps it within `allowed_starts`."""
        behaviour = self.machine.behaviour
        is_free = math.isinf(behaviour.max_starts_per_hour)
        return is_free and behaviour.stop_after * self.allowed_starts < HOUR

    def exceeds_starts(self, starts: float) -> bool:
        return self.may_start_too_often and starts > self.allowed_starts

    @property
    def model(self) -> str:
        return self.machine.element.model or ""

    @property
    def price(self) -> float | None:
        return self.machine.element.chosen.price

    @property
    def sustained(self) -> float:
        """The mean flow that its duty cycle allows, kg/s."""
        return self.capacity * self.machine.element.chosen.duty_cycle

    @property
    def lowest_share(self) -> float:
        """The share of its flow that it gives while another machine is loaded too."""
        behaviour = self.machine.behaviour
        if behaviour.blow_off:
            return 0.0
        return behaviour.curve[0][0] if self.machine.follows else 1.0

    @property
    def rated(self) -> float:
        """The pressure at which its figures are given."""
        return self.machine.element.chosen.rating().pressure

    @property
    def far_from_rating(self) -> bool:
        outside = self.machine.intake.pressure
        return self.rated - outside > _FAR_ABOVE * (self.machine.ceiling - outside)

    def doubts(self) -> Iterator[Finding]:
        """A set may win on figures that are carried far from the machine's rated point."""
        if self.far_from_rating:
            text = (
                "It is rated at {rated:level}, so its flow and power at {p:level} are "
                "extrapolated far. Ask the maker for figures at this pressure."
            )
            message = say(text, rated=self.rated, p=self.machine.ceiling)
            yield Finding("far-from-rating", "warning", self.model, message)

    def mean_powers(self, stored: float) -> Array:
        """At each of SHARES, with `stored` kg between the ends of the band.

        Below its lowest flow it cycles, and pays for a blowdown and for idling in each cycle.
        """
        item, behaviour = self.machine, self.machine.behaviour
        full = item.full_load(item.middle).power
        powers, lowest = item.power_share(SHARES) * full, behaviour.curve[0][0]
        if math.isfinite(item.unload):
            shares = np.maximum(SHARES[lowest > SHARES], 1e-3)
            loaded, rest = shares / lowest, stored / (shares * self.capacity)
            idling, excess = np.minimum(rest, behaviour.stop_after), powers[0] - item.idle_power
            blowdown = blowdown_energy(max(excess, 0.0), item.decay, idling)
            idle = (item.idle_power * idling + blowdown) / rest
            powers[lowest > SHARES] = loaded * powers[0] + (1 - loaded) * idle
        return np.asarray(powers)

    def start_shares(self, stored: float) -> Array:
        """At each of SHARES, its starts in an hour as a share of those that are allowed."""
        behaviour = self.machine.behaviour
        if not self.may_start_too_often or math.isinf(self.machine.unload):
            return np.zeros(len(SHARES))
        flows, lowest = SHARES * self.capacity, behaviour.curve[0][0] * self.capacity
        cycles = HOUR * flows * np.maximum(1 - flows / lowest, 0.0) / stored
        return np.asarray(cycles * (flows * behaviour.stop_after < stored) / self.allowed_starts)


def oil_classes(plant: Plant) -> set[str]:
    return {consumer.quality[-1] for consumer in plant.consumers if consumer.quality}


def why_oil_free(plant: Plant) -> str | None:
    """Why the plant seems to need oil-free machines, if it does."""
    classes = oil_classes(plant)
    if "0" in classes:
        return "a consumer needs oil class 0"
    if classes & set(_FILTERED_CLASSES) and not plant.filters:
        return "a consumer limits oil and the plant has no filter"
    if all(element.equipment and element.equipment.oil_free for element in station(plant)):
        return "the present machines are"
    return None


def offered(plant: Plant, oil_free: bool) -> list[Entry[Compressor]]:
    """Those of the plant's catalogues, or of the ones that `model = "catalogue/auto"` names."""
    models = [element.model or "" for element in station(plant) if element.equipment is None]
    names = {model.rpartition("/")[0].strip() for model in models}
    sources = sorted(names) if names and "" not in names else [None]
    entries = [entry for name in sources for entry in plant.library.choices(Compressor, name)]
    return [
        entry
        for entry in entries
        if entry.equipment.rating().inlet_pressure is None and entry.equipment.oil_free >= oil_free
    ]


def candidates(brief: Brief, sequencer: Sequencer, oil_free: bool) -> list[Candidate]:
    """The machines on offer that can run through this band."""
    made = (_candidate(brief, entry, sequencer) for entry in offered(brief.plant, oil_free))
    return [candidate for candidate in made if candidate]


def _candidate(brief: Brief, entry: Entry[Compressor], sequencer: Sequencer) -> Candidate | None:
    plant = brief.plant
    if not plant.within_pressure_rating(sequencer.unload, entry.equipment.rating().max_pressure):
        return None
    element = CompressorElement.model_construct(
        name=entry.model,
        model=entry.model,
        equipment=entry.equipment,
        node=station(plant)[0].node,
        load=sequencer.load,
        unload=sequencer.unload,
    )
    item = machine(plant, element, sequencer)
    try:
        low, high = item.full_load(sequencer.load), item.full_load(sequencer.unload)
    except OutOfRange:
        return None
    unfit = any(remark.severity == "error" for remark in low.remarks + high.remarks)
    if unfit or low.mass_flow <= 0:
        return None
    given = brief.selection.max_starts_per_hour
    starts = given if given and math.isinf(item.behaviour.max_starts_per_hour) else None
    return Candidate(item, low.mass_flow, starts or allowed_starts(item))
