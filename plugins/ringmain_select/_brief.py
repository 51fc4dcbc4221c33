"""What the machines are chosen for: the plant without its station, and the demand on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ringmain.errors import InputError
from ringmain.network import boosters, station, storage_volume
from ringmain.plant import CompressorElement, Plant
from ringmain.units import convert
from ringmain_select._settings import Selection
from ringmain_simulate.demand import Demand
from ringmain_simulate.settings import Sequencer, Simulation
from ringmain_simulate.tariff import Tariff


@dataclass(frozen=True, kw_only=True)
class Brief:
    """A plant's file, read for `select`."""

    plant: Plant
    """With the station that the new machines replace."""
    demand: Demand
    settings: Simulation
    selection: Selection
    tariff: Tariff
    stated_flows: bool
    """Whether the demand is the flows that the consumers state, with no profile or day types."""

    @classmethod
    def of(cls, plant: Plant, demand: Demand, *, has_profile: bool) -> "Brief":
        """Raises InputError for a plant whose demand is not its compressors' alone."""
        if not station(plant):
            cure = 'add one with model = "auto", its node, load and unload'
            raise InputError.at(plant.path, "", f"has no [[compressor]] to choose; {cure}")
        feeds = [f'supply "{supply.name}"' for supply in plant.supplies]
        feeds += [f'consumer "{each.name}"' for each in plant.consumers if each.flow < 0]
        if feeds:
            message = "also feeds the plant, and select chooses machines for the whole demand"
            cure = "remove it, and give only the demand that the machines must meet"
            raise InputError.at(plant.path, feeds[0], f"{message}; {cure}")
        settings = plant.section("simulation", Simulation) or Simulation()
        brief = cls(
            plant=plant,
            demand=demand,
            settings=settings.model_copy(update={"start_pressure": None}),
            selection=plant.section("selection", Selection) or Selection(),
            tariff=plant.section("tariff", Tariff) or Tariff(),
            stated_flows=not (has_profile or settings.profile or settings.day),
        )
        brief.without_station.require_chosen()
        if storage_volume(plant, brief.node) <= 0:
            message = "has no storage at its compressors; add a [[receiver]] with its volume"
            raise InputError.at(plant.path, "", message)
        return brief

    @property
    def without_station(self) -> Plant:
        return replace(self.plant, compressors=boosters(self.plant))

    @property
    def node(self) -> str:
        """Where the new machines stand."""
        return station(self.plant)[0].node

    @property
    def lead(self) -> CompressorElement:
        """The file's first machine to load."""
        return max(station(self.plant), key=lambda element: (not element.standby, element.load))

    def is_steady(self, band: Sequencer) -> bool:
        """Whether the steady check has a meaning for a plant of `with_set`."""
        return self.stated_flows and not self._keeps_setting(band)

    def _keeps_setting(self, band: Sequencer) -> bool:
        """Whether the machines' own `load` must stay as it is, though the band is another.

        Unregulated users, and leaks that state no pressure, have their flow at that setting.
        """
        plant = self.plant
        leaks = (plant.written("leak", leak.name).keys() for leak in plant.leaks)
        return band.load != self.lead.load and (
            any(consumer.unregulated for consumer in plant.consumers)
            or any(keys.isdisjoint({"pressure", "diameter"}) for keys in leaks)
        )

    def with_set(self, duty: Sequence[str], band: Sequencer, standby: str | None = None) -> Plant:
        """The plant with these models in place of its station. They load in this order."""
        models = [*duty, *filter(None, [standby])]
        names = [
            f"{model} ({twins + 1})" if (twins := models[:place].count(model)) else model
            for place, model in enumerate(models)
        ]
        own = {"load": self._written(band.load), "unload": self._written(band.unload)}
        if self._keeps_setting(band):
            own = {"load": self._written(self.lead.load)}
        rows: list[dict[str, Any]] = [
            {"name": name, "model": model, "node": self.node, **own}
            for name, model in zip(names, models, strict=True)
        ]
        if standby:
            rows[-1]["standby"] = True
        sequencer = {
            "load": self._written(band.load),
            "unload": self._written(band.unload),
            "node": band.node,
            "order": names[: len(duty)],
            "stop_after": f"{band.stop_after:.12g} s",
        }
        return self.plant.changed(
            remove={"compressor": [machine.name for machine in station(self.plant)]},
            add={"compressor": rows},
            set={"simulation": {"sequencer": sequencer, "start_pressure": None}},
        )

    def _written(self, pressure: float) -> str:
        """A pressure for a file, in the unit in which it is shortest."""
        gauge = pressure - self.plant.site.pressure
        psi = convert(gauge, "Pa", "psi")
        forms = (gauge / 1e5, "bar(g)"), (psi, "psig"), (pressure / 1e5, "bar(a)")
        return min((f"{number:.12g} {unit}" for number, unit in forms), key=len)
