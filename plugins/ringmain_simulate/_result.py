"""The result of `simulate`."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

from ringmain.report import (
    Column,
    Figures,
    FrontPage,
    Plot,
    Table,
    column,
    columns_of,
    listed,
    picked,
    say,
)
from ringmain_check.cures import CuredResult
from ringmain_simulate._words import span
from ringmain_simulate.money import CENTS, money

_STEADY = 2e-4
"""A pressure that varies by less than this share is said to hold."""


@dataclass(frozen=True, kw_only=True)
class CompressorRow:
    """What one compressor or booster did."""

    name: str = column("Name")
    """Its name in the file."""
    model: str = column("Model", detail=True)
    """Its catalogue entry, or its kind."""
    energy_j: float = column("Energy", "energy")
    """What it drew, loaded and idle."""
    idle_energy_j: float = column("Of it idle", "energy")
    """What it drew while it ran unloaded."""
    supplied_kg: float = column("Supplied", "gas_mass", detail=True)
    """The gas that it delivered."""
    loaded_s: float = column("Loaded", "hours")
    """The time for which it delivered gas."""
    idle_s: float = column("Idle", "hours")
    """The time for which it ran unloaded."""
    off_s: float = column("Off", "hours")
    """The time for which its motor stood."""
    load_cycles: int | None = column("Cycles", "whole")
    """How often it loaded; null for a booster that has no storage to cycle on."""
    starts: int | None = column("Starts", "whole")
    """How often its motor started, with the first time; null like `load_cycles`."""


@dataclass(frozen=True, kw_only=True)
class ConsumerRow:
    """How one consumer was served."""

    name: str = column("Name")
    """Its name in the file."""
    min_pressure_pa: float | None = column("Lowest", "level")
    """The lowest pressure at its node."""
    needed_pressure_pa: float | None = column("Needs", "level")
    """Its `min_pressure`."""
    margin_pa: float | None = column("Margin", "drop", detail=True)
    """The lowest pressure less the needed one."""
    lowest_at: str = column("At")
    """When the pressure was lowest, as a date, a weekday or the time since the start."""
    lowest_at_s: float = column("At second", "seconds", detail=True)
    """When the pressure was lowest, from the start of the run."""
    time_below_s: float = column("Below", "seconds")
    """The whole time for which it was below the needed pressure."""
    longest_below_s: float = column("Longest below", "seconds", detail=True)
    """The longest time for which it was below the needed pressure without a break."""
    first_below_s: float | None = column("First below", "seconds", detail=True)
    """When it first fell below the needed pressure; null if it never did."""
    cause: str | None = column("Cause")
    """What took most of its pressure then: "capacity", "storage", "loss", "setting" or "start"."""
    cause_element: str | None = column("Where")
    """The pipe or device with the largest loss, or else the source of its gas."""
    consumed_kg: float = column("Consumed", "gas_mass", detail=True)
    """The gas that it got."""
    unmet_kg: float = column("Not met", "gas_mass", detail=True)
    """The gas that it lacked because its node was empty."""
    max_dew_point_k: float | None = column("Dew point", "temperature", detail=True, default=None)
    """The highest pressure dew point of its air that lasts for 5 minutes."""
    quality: str | None = column("Class", detail=True, default=None)
    """The worst classes of its air by ISO 8573-1 that last for 5 minutes."""


@dataclass(frozen=True)
class NodeRow:
    """The pressure at one node."""

    name: str = column("Name")
    """Its name in the file."""
    min_pressure_pa: float = column("Lowest", "level")
    """The lowest pressure."""
    mean_pressure_pa: float = column("Mean", "level")
    """The mean pressure over time."""
    max_pressure_pa: float = column("Highest", "level")
    """The highest pressure."""


@dataclass(frozen=True)
class Moment:
    """The plant at one time. A long run is thinned to 5,000 rows that keep the extremes."""

    time_s: float = column("Time", "seconds")
    """The time from the start of the run."""
    pressure_pa: float = column("Pressure", "level")
    """The pressure at the station."""
    demand_kg_s: float = column("Demand", "gas_flow")
    """What all consumers ask for."""
    states: tuple[str, ...] = column("States")
    """For each compressor in the file's order, "loaded", "idle" or "off"."""


@dataclass(frozen=True, kw_only=True)
class SimulationResult(CuredResult):
    """A plant over time. The station is the node of the first duty compressor or supply."""

    title: ClassVar[str] = "Simulation"

    duration_s: float = column("Duration", "hours")
    """The simulated time."""
    energy_j: float = column("Energy", "energy")
    """What the compressors, the boosters and the treatment drew."""
    treatment_energy_j: float = column("Of it for treatment", "energy")
    """What dryers, coolers and filters drew."""
    mean_power_w: float = column("Mean power", "power")
    """The energy over the duration."""
    peak_power_w: float = column("Peak metered power", "power")
    """The highest mean power over one of the tariff's demand intervals."""
    specific_power_j_m3: float | None = column("Specific power", "specific_power")
    """The energy for each m3 of free air that the compressors supplied."""
    co2_kg: float | None = column("CO2", "mass")
    """The emission of the energy, by the tariff's factor."""
    yearly_energy_j: float = column("Energy in a year", "energy_3")
    """The energy, scaled to `hours_per_year`."""
    min_pressure_pa: float = column("Lowest pressure", "level")
    """The lowest pressure at the station."""
    mean_pressure_pa: float = column("Mean pressure", "level")
    """The mean pressure at the station."""
    max_pressure_pa: float = column("Highest pressure", "level")
    """The highest pressure at the station."""
    min_consumer_pressure_pa: float | None = column("Lowest at a consumer", "level")
    """The lowest pressure at any consumer."""
    time_below_s: float = column("Time below the needed pressure", "seconds")
    """The time for which at least one consumer was below its `min_pressure`."""
    time_to_pressure_s: float | None = column(
        "Time to come up to pressure", "seconds", default=None
    )
    """From `start_pressure` until the machines and the consumers had their pressures."""
    storage_m3: float = column("Storage, with pipes", "volume")
    """The volume of all receivers and pipes."""
    supplied_kg: float = column("Supplied", "gas_mass")
    """By compressors, supplies and injections; it is what was consumed plus what was stored."""
    consumed_kg: float = column("Consumed", "gas_mass")
    """By consumers, leaks and purge."""
    leaked_kg: float = column("Of it leaked", "gas_mass")
    """The part of the consumed gas that leaked."""
    purged_kg: float = column("Of it purged", "gas_mass")
    """The part of the consumed gas that dryers purged."""
    stored_kg: float = column("Change in storage", "gas_mass")
    """The gas in receivers and pipes at the end, less that at the start."""
    unmet_kg: float = column("Demand not met", "gas_mass")
    """What consumers lacked because their nodes were empty."""
    vented_kg: float = column("Vented by blow-off", "gas_mass", default=0.0)
    """What machines compressed and blew off. It is no part of what they supplied."""
    currency: str | None
    """The tariff's label for money."""
    cost: float | None
    """The energy cost and the demand charge of the simulated time; null with no price."""
    energy_cost: float | None
    """The cost of the energy."""
    demand_cost: float | None
    """The demand charge, for the share of a month that the run covers."""
    yearly_cost: float | None
    """The energy cost of `hours_per_year`, and twelve months of the demand charge."""
    compressors: tuple[CompressorRow, ...]
    """Each compressor and booster, in the file's order."""
    consumers: tuple[ConsumerRow, ...]
    """Each consumer, in the file's order."""
    nodes: tuple[NodeRow, ...] = field(default=(), repr=False)
    """Each node."""
    timeline: tuple[Moment, ...] = field(repr=False)
    """The station's pressure, the demand and the machines' states through time."""
    _plots: Sequence[Plot] = field(repr=False, compare=False)

    def verdict(self) -> str:
        text = "" if self.ok else "It does not meet its requirements. "
        worst = min(self.consumers, key=_margin, default=None)
        if worst and _margin(worst) < 0:
            text += "{name} falls to {lowest:level} and needs {need:level}. "
        if spoilt := [f.subject for f in self.findings if f.code in ("dew-point", "air-quality")]:
            text += "The air is not dry or clean enough for {spoilt}. "
        if self.energy_j:
            text += "The plant draws {power:power} on average: {energy:energy} in {time}"
            text += ". " if self.cost is None else ", which costs {cost}. "
        if self.time_to_pressure_s:
            text += "It comes up to pressure in {filling}. "
        if self.max_pressure_pa - self.min_pressure_pa < _STEADY * self.max_pressure_pa:
            text += "The station's pressure holds at {low:level}."
        else:
            text += "The station's pressure is between {low:level} and {high:level}."
        return say(
            text,
            name=worst and worst.name,
            lowest=worst and worst.min_pressure_pa,
            need=worst and worst.needed_pressure_pa,
            spoilt=listed(list(dict.fromkeys(spoilt))),
            power=self.mean_power_w,
            energy=self.energy_j,
            time=span(self.duration_s),
            cost=f"{self.cost or 0:,.2f} {self.currency or ''}".rstrip(),
            filling=span(self.time_to_pressure_s or 0.0),
            low=self.min_pressure_pa,
            high=self.max_pressure_pa,
        )

    @property
    def _shows_air(self) -> bool:
        """Whether the air is dried, or fails a need."""
        return bool(self.treatment_energy_j or self.purged_kg) or any(
            finding.code in ("dew-point", "air-quality") for finding in self.findings
        )

    def tables(self) -> Sequence[Table | Figures]:
        figures = columns_of(SimulationResult)
        air = [item.key for item in figures].index("min_pressure_pa")
        minor = {item.key for item in figures[1:air]} | {
            "leaked_kg",
            "purged_kg",
            "unmet_kg",
            "vented_kg",
        }
        figures = tuple(replace(c, detail=c.key in minor and not c.of(self)) for c in figures)
        costs = (
            money("energy_cost", "Energy", self.currency, CENTS),
            money("demand_cost", "Demand charge", self.currency, CENTS),
            money("cost", "Total", self.currency, CENTS),
            money("yearly_cost", "In a year", self.currency, "money_3"),
            Column("currency", "Currency", detail=True),
        )
        shown = ("max_dew_point_k", "quality") if self._shows_air else ()
        consumers = [
            replace(c, detail=c.detail and c.key not in shown) for c in columns_of(ConsumerRow)
        ]
        nodes = columns_of(NodeRow)
        return (
            *self.cure_tables(),
            Figures(None, "Energy", figures[:air], self),
            Figures(None, "Cost", costs, self),
            Figures(None, "Air" if self.basis.free_air_density else "Gas", figures[air:], self),
            Table("compressors", "Compressors", columns_of(CompressorRow), self.compressors),
            Table("consumers", "Consumers", consumers, self.consumers, worst=lambda r: -_margin(r)),
            Table("nodes", "Nodes", nodes, self.nodes, detail=True),
            Table("timeline", "Timeline", columns_of(Moment), self.timeline, data_only=True),
        )

    def front_page(self) -> FrontPage:
        """The cures; or, with none, the compressors."""
        figures = [
            *picked(columns_of(SimulationResult), "yearly_energy_j"),
            money("yearly_cost", "Cost in a year", self.currency, "money_3"),
            *picked(
                columns_of(SimulationResult), "specific_power_j_m3", "min_consumer_pressure_pa"
            ),
            *picked(columns_of(SimulationResult), min_pressure_pa="Lowest at the station"),
        ]
        machines = Table("compressors", "Compressors", columns_of(CompressorRow), self.compressors)
        return FrontPage(
            answer=self.verdict(),
            figures=Figures(None, "", [item for item in figures if item.of(self)], self),
            table=self.front_cures() or (machines if self.compressors else None),
            cautions=self.front_cautions(),
        )

    def plots(self) -> Sequence[Plot]:
        return self._plots


def _margin(row: ConsumerRow) -> float:
    return 1e9 if row.margin_pa is None else row.margin_pa
