"""Everything that one file says, and what follows from that. `Plant` adds the ways to change it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Protocol, TypeVar, cast

from ringmain.catalogue import Library
from ringmain.equipment import Equipment, FrictionLaw, Intake, within_pressure_rating
from ringmain.errors import InputError
from ringmain.gas import Gas
from ringmain.plant import _elements as el
from ringmain.plant._base import Element, Equipped
from ringmain.plant._consumer import Consumer
from ringmain.plant._leak import Leak, estimates
from ringmain.plant._scenario import Scenario
from ringmain.plant._site import Site
from ringmain.plant._valves import Regulator, Valve
from ringmain.report import Basis, Heading, Source, say
from ringmain.spec import Spec
from ringmain.thermo import FREE_AIR, standard_densities

_S = TypeVar("_S", bound=Spec)

ARRAYS: Mapping[str, tuple[str, type[Element]]] = {
    "node": ("nodes", el.Node),
    "supply": ("supplies", el.Supply),
    "compressor": ("compressors", el.CompressorElement),
    "cooler": ("coolers", el.CoolerElement),
    "dryer": ("dryers", el.DryerElement),
    "filter": ("filters", el.FilterElement),
    "regulator": ("regulators", Regulator),
    "valve": ("valves", Valve),
    "pipe": ("pipes", el.PipeElement),
    "receiver": ("receivers", el.ReceiverElement),
    "consumer": ("consumers", Consumer),
    "leak": ("leaks", Leak),
}
"""For each array of tables in a file, the Plant's attribute and the class of its elements."""


class _HasText(Protocol):
    @property
    def text(self) -> str: ...


class _Text:
    """A field that is given a text, or what can work the text out when it is asked for."""

    def __get__(self, plant: object, owner: type | None = None) -> str:
        if plant is None:
            raise AttributeError("text")  # So the field has no default.
        given: str | _HasText = vars(plant)["text"]
        return given if isinstance(given, str) else given.text

    def __set__(self, plant: object, text: str | _HasText) -> None:
        vars(plant)["text"] = text


@dataclass(frozen=True, kw_only=True, repr=False)
class Contents:
    name: str
    path: Path
    text: str = _Text()  # type: ignore[assignment]
    """The file as it was read, with any changes."""
    library: Library = field(compare=False)
    site: Site
    gas: Gas
    temperature: float
    """The temperature of the gas in the pipes."""
    friction: FrictionLaw = field(compare=False)
    max_velocity: float
    gauge: bool
    """Whether the file mostly writes gauge pressures, as its reports then do."""
    nodes: tuple[el.Node, ...] = ()
    supplies: tuple[el.Supply, ...] = ()
    compressors: tuple[el.CompressorElement, ...] = ()
    coolers: tuple[el.CoolerElement, ...] = ()
    dryers: tuple[el.DryerElement, ...] = ()
    filters: tuple[el.FilterElement, ...] = ()
    regulators: tuple[Regulator, ...] = ()
    valves: tuple[Valve, ...] = ()
    pipes: tuple[el.PipeElement, ...] = ()
    receivers: tuple[el.ReceiverElement, ...] = ()
    consumers: tuple[Consumer, ...] = ()
    leaks: tuple[Leak, ...] = ()
    sections: Mapping[str, Spec] = field(default_factory=dict)
    """The optional tables, such as `[drawing]` or a study's `[simulation]`."""
    scenarios: tuple[Scenario, ...] = ()

    def __repr__(self) -> str:
        return f"<Plant {self.name!r} from {self.path}>"

    @property
    def treatment(self) -> tuple[el.TreatmentElement, ...]:
        """The coolers, then the dryers, then the filters."""
        return (*self.coolers, *self.dryers, *self.filters)

    @property
    def zone_links(self) -> tuple[el.PipeElement | el.TreatmentElement | Valve, ...]:
        """What joins nodes into one pressure zone: pipes, treatment, and valves that are open."""
        return (*self.pipes, *self.treatment, *(valve for valve in self.valves if valve.open))

    @property
    def free_air_density(self) -> float:
        """The mass of one m3 FAD of the plant's gas."""
        return float(self.gas.density(*FREE_AIR))

    def intake(self, suction: float | None = None) -> Intake:
        """What a compressor draws: the site's air, or for a booster the gas at `suction`."""
        outside = self.site.intake(self.gas)
        if suction is None:
            return outside
        return replace(outside, pressure=suction, temperature=self.temperature, water=0.0)

    def within_pressure_rating(self, pressure: float, rated: float | None) -> bool:
        """Whether a `max_pressure` covers `pressure` at this site."""
        return within_pressure_rating(pressure, rated, self.site.pressure)

    def section(self, key: str, model: Callable[..., _S]) -> _S | None:
        """The table `[key]` that a study registered as `model`, if the file has it.

        `model` is a class, which may be an abstract interface.
        """
        found = self.sections.get(key)
        return found if isinstance(found, cast("type[_S]", model)) else None

    def _equipped(self) -> Iterator[tuple[str, str, Equipped[Any]]]:
        for table, (attribute, model) in ARRAYS.items():
            if issubclass(model, Equipped):
                for element in getattr(self, attribute):
                    yield table, element.name, element
        for pipe in self.pipes:
            for fitting in pipe.fittings:
                yield "pipe", pipe.name, fitting
        for consumer in self.consumers:
            for tool in consumer.tools:
                yield "consumer", consumer.name, tool

    def require_chosen(self) -> None:
        """Raise InputError, pointing to `size`, if any model is still "auto"."""
        waiting = [
            f'{table} "{name}"'
            for table, name, e in self._equipped()
            if e.model and not e.equipment
        ]
        if waiting:
            others = f", as in {len(waiting) - 1} more" if len(waiting) > 1 else ""
            cure = f'choose a model, or let "ringmain size {self.path} --write FILE" choose'
            raise InputError.at(self.path, f"{waiting[0]}, model", f'is "auto"{others}; {cure}')

    def basis(self, equipment: Iterable[Equipment] | None = None) -> Basis:
        """What a result is based on: this file, and `equipment` or else all of the plant's."""
        if equipment is None:
            equipment = (e.equipment for _, _, e in self._equipped() if e.equipment is not None)
        cited = dict.fromkeys(
            (item.name or item.kind, item.us_name, item.source, item.estimated)
            for item in equipment
            if item.source or item.estimated
        )
        sources = (
            Source(say("{names:metric_or_us}", names=(name, us_name or name)), source, keys)
            for name, us_name, source, keys in cited
        )
        return Basis(
            name=self.name,
            path=self.path,
            text=self.text,
            gauge_zero=self.site.pressure if self.gauge else None,
            free_air_density=self.free_air_density if self.gas.is_air else None,
            standard_densities=None if self.gas.is_air else standard_densities(self.gas),
            heading=self.section("report", Heading),
            sources=(*sources, *estimates(self.leaks)),
        )
