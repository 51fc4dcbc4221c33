"""The rows of an audit's tables."""

from dataclasses import dataclass

from ringmain.report import Measure, column

YEARS = Measure("1", "1", "1", (1, 1))
MONEY = Measure("1", "1", "1", (0, 0))


@dataclass(frozen=True, kw_only=True)
class LogFigures:
    """The logs that were read."""

    file: str = column("File")
    """The names of the files."""
    start: str | None = column("First reading")
    """The date and time at which all meters run."""
    rows: int = column("Rows", "whole")
    """The rows of readings in all files."""
    interval_s: float = column("Interval", "seconds")
    """The usual time between readings, of the slowest meter."""
    logged_s: float = column("Logged", "hours")
    """The time for which every meter has readings."""
    shutdown_s: float = column("Shut down", "hours")
    """The part of that time in which the station was switched off."""
    gaps: int = column("Gaps", "whole")
    """How many gaps the readings have."""
    repeated_timestamps: int = column("Repeated times", "whole")
    """How many rows repeat an earlier row's time."""


@dataclass(frozen=True, kw_only=True)
class Gap:
    """A time with no readings."""

    start: str = column("From")
    """When it begins."""
    duration_s: float = column("Length", "seconds")
    """How long it lasts."""


@dataclass(frozen=True, kw_only=True)
class Totals:
    """The plant as it is."""

    energy_j: float = column("Energy in the period", "energy")
    """The compressors' logged energy; with no logged power, the simulated one."""
    simulated_energy_j: float | None = column("The same, simulated", "energy", default=None)
    """What the simulation gives for a logged energy."""
    mean_power_w: float = column("Mean power", "power")
    """That energy over the time."""
    yearly_energy_j: float = column("Energy a year", "energy_3")
    """That energy, scaled to `hours_per_year`."""
    yearly_cost: float | None = column("Cost a year", "money_3")
    """What the yearly energy costs."""
    currency: str | None = column("Currency", detail=True)
    """The tariff's currency."""
    mean_pressure_pa: float | None = column("Mean logged pressure", "level", default=None)
    """The mean of the logged pressure while a machine runs."""
    mean_demand_kg_s: float | None = column("Mean demand, with leaks", "gas_flow", default=None)
    """All the air that leaves the storage: use, leaks and purge."""
    peak_demand_kg_s: float | None = column("Busiest quarter hour", "gas_flow", default=None)
    """The highest mean demand of a quarter hour."""
    specific_power_j_m3: float | None = column("Specific power", "specific_power", default=None)
    """The mean power over the mean demand, as free air."""
    measured_specific_power_j_m3: float | None = column(
        "The same, by two meters", "specific_power", default=None
    )
    """The specific power, if both the power and the flow are metered."""
    good_specific_power_j_m3: float | None = column(
        "That of a good station", "specific_power", default=None
    )
    """What well controlled new machines would need at these pressures. It is an estimate."""
    idle_demand_kg_s: float | None = column("Drawn in idle hours", "gas_flow", default=None)
    """The demand in the log's quietest hours, less the dryers' purge."""
    leakage_kg_s: float | None = column("Leaks", "gas_flow", default=None)
    """The leaks that the measures start from."""
    storage_m3: float = column("Storage", "volume", detail=True)
    """The station's receivers and pipes, as the log or a timed cycle corrects them."""
    file_storage_m3: float = column("Storage in the file", "volume", detail=True)
    """The same by the plant file."""


@dataclass(frozen=True, kw_only=True)
class Loss:
    """The part of the year's energy that has one cause. The rows add up to that energy."""

    title: str = column("Cause")
    """The cause in words."""
    cause: str = column("Code", detail=True)
    """One of used, leaks, idling, part-load, blow-off, treatment and pressure."""
    yearly_energy_j: float = column("Energy", "energy_3")
    """The energy in a year."""
    share: float = column("Share", "share")
    """Its share of the year's energy."""
    yearly_cost: float | None = column("Cost", "money_3")
    """The same share of the year's cost."""


@dataclass(frozen=True, kw_only=True)
class CompressorRow:
    """One machine. Without a meter of its own, its energy and hours are simulated."""

    name: str = column("Name")
    """The compressor's name."""
    column_title: str | None = column("Column", detail=True, default=None)
    """The title of its column in the log."""
    energy_j: float = column("Energy", "energy")
    """What it drew in the period."""
    loaded_s: float | None = column("Loaded", "hours", default=None)
    """How long it delivered air."""
    idle_s: float | None = column("Idle", "hours", default=None)
    """How long it ran unloaded."""
    off_s: float | None = column("Off", "hours", default=None)
    """How long its motor was at rest."""
    mean_flow_kg_s: float | None = column("Mean flow", "gas_flow", default=None)
    """Its mean flow over the period."""
    rated_power_w: float = column("Full load, by the file", "power")
    """Its full-load power in the middle of its band, by the plant file."""
    top_power_w: float | None = column("Highest logged", "power", default=None)
    """The highest power that its log holds for any time."""
    idle_power_w: float | None = column("Idle power", "power", detail=True, default=None)
    """The idle power that is taken."""


@dataclass(frozen=True, kw_only=True)
class Correction:
    """A figure that a log or a test measured. The audit uses it in place of the file's."""

    subject: str = column("Of")
    """The machine, or the station."""
    quantity: str = column("Figure")
    """Storage, a setting, full-load power or flow, idle power, blowdown or time to stop."""
    in_file: str = column("In the file")
    """The plant file's figure, in words."""
    measured: str = column("Measured")
    """The measured figure, in words."""
    source: str = column("By")
    """What measured it."""
    file_value: float = column("In the file, SI", "number", data_only=True)
    """The plant file's figure in `unit`; null for a machine that never stops."""
    value: float = column("Measured, SI", "number", data_only=True)
    """The measured figure in `unit`."""
    unit: str = column("Unit", data_only=True)
    """The SI unit of the two values."""


@dataclass(frozen=True, kw_only=True)
class TestRow:
    """What one timed test gives."""

    kind: str = column("Test")
    """The kind of test."""
    demand_kg_s: float = column("Air drawn", "gas_flow")
    """The air that left the storage during the test."""
    pressure_pa: float = column("At", "level")
    """The pressure at which that flow holds."""
    leakage_kg_s: float | None = column("Leaks", "gas_flow")
    """That flow less the dryers' purge, for a test of the leaks."""
    storage_m3: float | None = column("Storage", "volume")
    """The storage, for a timed cycle."""


@dataclass(frozen=True, kw_only=True)
class DropRow:
    """The pressure that one pipe, dryer, filter or valve loses at the peak of the demand."""

    name: str = column("Name")
    """The element's name."""
    mass_flow_kg_s: float = column("Flow", "gas_flow")
    """The flow through it."""
    pressure_drop_pa: float = column("Drop", "drop")
    """The pressure that it loses."""


@dataclass(frozen=True, kw_only=True)
class ConsumerRow:
    """One consumer, as simulated. A logged demand is shared by the stated flows."""

    name: str = column("Name")
    """The consumer's name."""
    mean_flow_kg_s: float = column("Mean flow", "gas_flow")
    """Its mean flow while the station is on."""
    min_pressure_pa: float = column("Lowest pressure", "level")
    """The lowest pressure at its node."""
    needed_pressure_pa: float | None = column("Needs", "level")
    """Its `min_pressure`."""


@dataclass(frozen=True, kw_only=True)
class LeakRow:
    """One row of the leak survey, as a repair."""

    rank: int = column("No.", "whole", detail=True)
    """Its place in the order of payback."""
    name: str = column("Leak")
    """The leak's name."""
    node: str = column("Node")
    """Where it is."""
    count: int = column("Count", "whole", detail=True)
    """How many such leaks the row stands for. The other figures are for all of them."""
    sized_by: str = column("Sized by")
    """Ear, bag, decibels, hole or flow."""
    mass_flow_kg_s: float = column("Flow", "gas_flow")
    """Its flow as sized, or at the line's pressure if it was sized over 10 % from that."""
    yearly_energy_saved_j: float = column("Saves", "energy_2")
    """The electricity that repairing it saves in a year."""
    yearly_energy_saved_low_j: float = column("Low end", "energy_2", detail=True)
    """The low end of that saving."""
    yearly_energy_saved_high_j: float = column("High end", "energy_2", detail=True)
    """The high end of that saving."""
    yearly_money_saved: float | None = column("Money", "money_2")
    """The money that repairing it saves in a year."""
    yearly_money_saved_low: float | None = column("Low end", "money_2", detail=True)
    """The low end of that money."""
    yearly_money_saved_high: float | None = column("High end", "money_2", detail=True)
    """The high end of that money."""
    cost: float | None = column("Cost", MONEY)
    """What repairing it costs."""
    payback_years: float | None = column("Payback, years", Measure("1", "1", "1", (2, 2)))
    """The cost over the money saved in a year."""


@dataclass(frozen=True, kw_only=True)
class SurveyFigures:
    """All the leaks that the plant file lists."""

    count: int = column("Leaks listed", "whole")
    """How many there are."""
    found_kg_s: float = column("Their flow, as sized", "gas_flow")
    """The sum of their flows."""
    found_share: float | None = column("Share of the measured leaks", "share")
    """Their flow over that of a timed test, or else of the log's idle hours."""
    yearly_energy_saved_j: float = column("Mending all saves a year", "energy_2")
    """The electricity that repairing them all saves in a year."""
    yearly_money_saved: float | None = column("Money saved a year", "money_2")
    """The money that repairing them all saves in a year."""
    yearly_money_saved_low: float | None = column("Low end", "money_2")
    """The low end of that money."""
    yearly_money_saved_high: float | None = column("High end", "money_2")
    """The high end of that money."""
    cost: float | None = column("Cost", MONEY)
    """What repairing them all costs, if each has a cost."""
    payback_years: float | None = column("Payback, years", YEARS)
    """The cost over the money saved in a year."""


@dataclass(frozen=True, kw_only=True)
class MeasureRow:
    """One measure, carried out alone."""

    name: str = column("Measure")
    """The measure's name."""
    kind: str = column("Kind", detail=True)
    """The measure's kind."""
    rank: int | None = column("Rank", "whole", detail=True, default=None)
    """Its place by the money saved, or else by the energy; null if it does not save."""
    node: str | None = column("Node", detail=True, default=None)
    """The node of the pressure system that it is for."""
    action: str = column("Action", detail=True, default="")
    """What to do, in a few words."""
    outcome: str = column("Outcome")
    """One of "saves", "saves nothing", "costs energy" and "starves"."""
    reason: str | None = column("Reason", detail=True)
    """Why it does not save."""
    yearly_energy_saved_j: float | None = column("Saves", "energy_2")
    """The electricity saved in a year; below zero if it costs energy, and null if unsafe."""
    yearly_energy_saved_low_j: float | None = column("Low end", "energy_2", detail=True)
    """The low end of that saving."""
    yearly_energy_saved_high_j: float | None = column("High end", "energy_2", detail=True)
    """The high end of that saving."""
    yearly_heat_used_j: float | None = column("Heat", "energy_2")
    """The recovered heat that finds a use in a year."""
    yearly_money_saved: float | None = column("Money", "money_2")
    """The money saved in a year."""
    yearly_money_saved_low: float | None = column("Low end", "money_2", detail=True)
    """The low end of that money."""
    yearly_money_saved_high: float | None = column("High end", "money_2", detail=True)
    """The high end of that money."""
    most_uncertain: str | None = column("Measure first", detail=True)
    """The input whose measurement would narrow the range most."""
    cost: float | None = column("Cost", MONEY)
    """What it costs to carry out."""
    payback_years: float | None = column("Payback, years", YEARS)
    """The cost over the money saved in a year."""
    change: str
    """What it changes."""


@dataclass(frozen=True, kw_only=True)
class Addition:
    """What a measure adds to those before it."""

    name: str = column("Measure")
    """The measure's name."""
    change: str = column("Change", detail=True)
    """What it changes in the plant that those before it leave."""
    yearly_energy_saved_j: float = column("Adds", "energy_2")
    """The electricity that it adds to the saving of a year."""
    yearly_money_saved: float | None = column("Money", "money_2")
    """The money that it adds."""


@dataclass(frozen=True, kw_only=True)
class Combined:
    """All the measures that help, together."""

    yearly_energy_saved_j: float = column("Electricity saved a year", "energy_2")
    """The electricity saved in a year."""
    yearly_energy_saved_low_j: float = column("Low end", "energy_2")
    """The low end of that saving."""
    yearly_energy_saved_high_j: float = column("High end", "energy_2")
    """The high end of that saving."""
    saved_share: float = column("Share saved", "share")
    """That saving over the simulated energy."""
    yearly_heat_used_j: float | None = column("Heat used a year", "energy_2")
    """The recovered heat that finds a use in a year."""
    yearly_money_saved: float | None = column("Money saved a year", "money_2")
    """The money saved in a year."""
    yearly_money_saved_low: float | None = column("Low end", "money_2")
    """The low end of that money."""
    yearly_money_saved_high: float | None = column("High end", "money_2")
    """The high end of that money."""
    most_uncertain: str | None = column("Measure first", detail=True)
    """The input whose measurement would narrow the range most."""
    cost: float | None = column("Cost", MONEY)
    """What they cost to carry out, if each has a cost."""
    payback_years: float | None = column("Payback, years", YEARS)
    """The cost over the money saved in a year."""


@dataclass(frozen=True, kw_only=True)
class Step:
    """One quarter hour of the period."""

    time_s: float = column("Time", "seconds")
    """When it starts, from the start of the period."""
    power_w: float = column("Power", "power")
    """The mean power."""
    demand_kg_s: float | None = column("Demand", "gas_flow")
    """The mean demand, with leaks and purge."""
