"""The rows of a check's tables. Each field is a JSON key."""

import math
from dataclasses import dataclass

from ringmain.report import Measure, column

_SALT = Measure("kg/s", "kg/day", "lb/day")


@dataclass(frozen=True, slots=True)
class NodeRow:
    """A place where elements meet."""

    name: str = column("Node")
    """The node's name."""
    pressure_pa: float = column("Pressure", "level")
    """Its pressure."""


@dataclass(frozen=True, slots=True)
class PipeRow:
    """The flow in one pipe."""

    name: str = column("Pipe")
    """The pipe's name."""
    diameter_m: float = column("Bore", "diameter")
    """Its bore."""
    length_m: float = column("Length", "length")
    """Its length."""
    mass_flow_kg_s: float = column("Flow", "gas_flow")
    """The flow of dry gas, positive from `from` to `to`."""
    velocity_m_s: float = column("Speed", "velocity")
    """The speed of the gas at the faster end."""
    reynolds: float = column("Reynolds number", "whole", detail=True)
    """The Reynolds number, which is zero at rest."""
    friction_factor: float = column("Friction factor", "number", detail=True)
    """The Darcy friction factor, which is zero at rest."""
    pressure_drop_pa: float = column("Drop", "drop")
    """The loss in the direction of the flow, with the fittings and the height."""
    line_drop_pa: float = column("Of it line", "drop", detail=True, default=0.0)
    """The part of that loss which is friction along the pipe."""
    fittings_drop_pa: float = column("Of it fittings", "drop", detail=True, default=0.0)
    """The part of that loss which is in its fittings."""


@dataclass(frozen=True, slots=True)
class ConsumerRow:
    """What one consumer gets."""

    name: str = column("Consumer")
    """The consumer's name."""
    node: str = column("Node", detail=True)
    """The node where it stands."""
    mass_flow_kg_s: float = column("Flow", "gas_flow")
    """Its flow, or its mean flow if it has a cycle."""
    pressure_pa: float = column("Pressure", "level")
    """The pressure at its node."""
    needed_pressure_pa: float | None = column("Needs", "level")
    """Its `min_pressure`, if it states one."""
    margin_pa: float | None = column("Margin", "drop")
    """Its pressure less its `min_pressure`."""
    dew_point_k: float | None = column("Dew point", "temperature", default=None)
    """The pressure dew point of its air."""
    oil_kg_m3: float | None = column("Oil", "concentration", detail=True, default=None)
    """The oil in its air, for each cubic metre of free air."""
    quality: str | None = column("Class", default=None)
    """The classes of its air by ISO 8573-1."""


@dataclass(frozen=True, slots=True)
class CompressorRow:
    """What one compressor does."""

    name: str = column("Name")
    """The compressor's name."""
    model: str = column("Model", detail=True)
    """Its catalogue model, or else its kind."""
    state: str = column("State")
    """One of "full", "trim", "off", "standby" and "unable"."""
    pressure_pa: float = column("At", "level")
    """The pressure at its outlet."""
    mass_flow_kg_s: float = column("Flow", "gas_flow")
    """The flow that it delivers."""
    capacity_kg_s: float = column("Capacity", "gas_flow", detail=True)
    """The most that it can deliver at this pressure and site."""
    load: float = column("Load", "share")
    """Its flow as a share of its capacity."""
    power_w: float = column("Power", "power")
    """The mean power that it draws."""
    specific_power_j_m3: float | None = column("Specific power", "specific_power")
    """Its power for each unit of free air flow."""


@dataclass(frozen=True, slots=True)
class StageRow:
    """One stage of a running compressor."""

    compressor: str = column("Name")
    """The compressor's name."""
    stage: int = column("Stage", "whole")
    """The stage's number, from 1."""
    inlet_pressure_pa: float = column("In", "level")
    """The pressure before the stage."""
    outlet_pressure_pa: float = column("Out", "level")
    """The pressure after the stage."""
    inlet_temperature_k: float = column("In", "temperature")
    """The temperature before the stage."""
    outlet_temperature_k: float = column("Out", "temperature")
    """The temperature after the stage, before any cooler."""
    work_j_kg: float = column("Work", "specific_energy")
    """The work done on each kilogram of gas."""
    isentropic_efficiency: float = column("Isentropic", "share")
    """The isentropic work as a share of that work."""


@dataclass(frozen=True, slots=True)
class HeatRow:
    """Where the power of a running compressor goes."""

    compressor: str = column("Name")
    """The compressor's name."""
    power_w: float = column("Power in", "power")
    """The power that it draws."""
    oil_w: float = column("To oil", "power")
    """The heat that goes to its oil."""
    water_w: float = column("To water", "power")
    """The heat that goes to its cooling water."""
    room_w: float = column("To room", "power")
    """The heat that goes to the room."""
    gas_w: float = column("To gas", "power")
    """The heat that leaves with the gas; negative if the gas gives up heat."""
    recoverable_w: float = column("Recoverable", "power")
    """The heat that can be recovered."""
    cooling_water_m3_s: float = column("Cooling water", "water_flow")
    """The flow of cooling water."""


@dataclass(frozen=True, slots=True)
class DeviceRow:
    """A cooler, dryer, filter, valve or regulator."""

    name: str = column("Name")
    """The element's name."""
    type: str = column("Type")
    """The table that it stands in, such as "dryer"."""
    state: str | None = column("State")
    """Whether a valve or regulator is open, closed or regulating."""
    mass_flow_kg_s: float = column("Flow", "gas_flow")
    """The flow through it."""
    pressure_drop_pa: float = column("Drop", "drop")
    """The pressure that it loses."""
    load: float | None = column("Load", "share", default=None)
    """Its flow as a share of its capacity in these conditions."""
    dew_point_k: float | None = column("Dew point", "temperature", default=None)
    """The pressure dew point after it."""
    power_w: float | None = column("Power", "power", default=None)
    """The power that it draws."""
    inlet_temperature_k: float | None = column("Inlet", "temperature", detail=True, default=None)
    """The temperature of the air that enters it."""
    oil_kg_m3: float | None = column("Oil", "concentration", detail=True, default=None)
    """The oil after it, for each cubic metre of free air."""
    purge_kg_s: float | None = column("Purge", "gas_flow", detail=True, default=None)
    """The air that it lets out to regenerate."""
    vented_water_kg_s: float | None = column("Vented", "condensate", detail=True, default=None)
    """The water that leaves it as vapour."""
    salt_kg_s: float | None = column("Salt", _SALT, default=None)
    """The salt that a deliquescent dryer uses."""


@dataclass(frozen=True, slots=True)
class CoolerRow:
    """What one cooler does."""

    name: str = column("Name")
    """The cooler's name."""
    inlet_temperature_k: float = column("In", "temperature")
    """The temperature of the gas that enters it."""
    outlet_temperature_k: float = column("Out", "temperature")
    """The temperature of the gas that leaves it."""
    duty_w: float = column("Duty", "power")
    """The heat that it removes."""
    cooling_water_m3_s: float | None = column("Cooling water", "water_flow")
    """The flow of cooling water, if it uses any."""
    log_mean_difference_k: float | None = column("Log-mean difference", "temperature_difference")
    """The log-mean temperature difference to its coolant."""
    area_m2: float | None = column("Area needed", "area")
    """The area of heat transfer that this duty needs."""


@dataclass(frozen=True, slots=True)
class DrainRow:
    """A drain that collects water."""

    name: str = column("Name")
    """The name of the element that has the drain."""
    place: str = column("Drain")
    """Which of its drains this is."""
    condensate_kg_s: float = column("Condensate", "condensate")
    """The water that it collects."""


@dataclass(frozen=True, slots=True)
class WetPipeRow:
    """A pipe in which water can condense."""

    name: str = column("Pipe")
    """The pipe's name."""
    dew_point_k: float = column("Dew point", "temperature")
    """The pressure dew point of the air that enters it."""
    ambient_temperature_k: float = column("Coldest", "temperature")
    """The coldest temperature around it."""
    max_condensate_kg_s: float = column("Water, at most", "condensate")
    """The water that condenses if the air cools to that temperature."""
    freezes: bool = column("Freezes")
    """Whether that temperature is below freezing."""


@dataclass(frozen=True, slots=True)
class PointRow:
    """A supply or a leak."""

    name: str = column("Name")
    """The element's name."""
    node: str = column("Node")
    """The node where it stands."""
    pressure_pa: float = column("Pressure", "level")
    """The pressure at that node."""
    mass_flow_kg_s: float = column("Flow", "gas_flow")
    """The flow that a supply gives, or that a leak loses."""


@dataclass(frozen=True, slots=True)
class BudgetRow:
    """One step from the source to the consumer with the least margin."""

    item: str = column("Item")
    """The element that loses the pressure."""
    pressure_drop_pa: float | None = column("Loss", "drop")
    """The pressure that it loses."""
    pressure_pa: float = column("Leaves", "level")
    """The pressure that is left."""


@dataclass(frozen=True, slots=True)
class OutageRow:
    """The plant without one pipe or compressor."""

    name: str = column("Lost")
    """The name of the element that is lost."""
    type: str = column("Type", detail=True)
    """Either "pipe" or "compressor"."""
    effect: str = column("Effect")
    """What then happens, such as "none", "low pressure" or "cut off"."""
    margin_pa: float | None = column("Least margin", "drop")
    """The least margin of any consumer."""
    summary: str = column("Not served")
    """The first consumers that are then not served, in words."""
    starved: tuple[str, ...] = column("All that are not served", detail=True)
    """The names of all the consumers that are then not served."""


@dataclass(frozen=True, kw_only=True)
class Totals:
    """Figures for the whole plant."""

    demand_kg_s: float = column("Demand", "gas_flow")
    """What consumers, leaks and purge draw, less what is injected."""
    leakage_kg_s: float | None = column("  of which leaks", "gas_flow", default=None)
    """The part of the demand that leaks."""
    purge_kg_s: float | None = column("  of which purge air", "gas_flow", default=None)
    """The part of the demand that dryers let out."""
    capacity_kg_s: float = column("Capacity on duty", "gas_flow")
    """The capacity of the duty compressors, without boosters."""
    reserve_kg_s: float | None = column("Reserve on duty", "gas_flow", default=None)
    """The capacity less the demand, where all compressors feed one network with no supply."""
    reserve_without_largest_kg_s: float | None = column(
        "Reserve without the largest, with standby", "gas_flow", default=None
    )
    """The reserve when the largest compressor is lost and the standby machines run."""
    power_w: float = column("Power", "power")
    """The power of the compressors and the treatment."""
    treatment_power_w: float | None = column("  of which treatment", "power", default=None)
    """The part of the power that coolers, dryers and filters draw."""
    specific_power_j_m3: float | None = column("Specific power", "specific_power", default=None)
    """The power for each unit of free air flow that is made."""
    condensate_kg_s: float | None = column("Condensate", "condensate", default=None)
    """The water that all drains collect."""
    required_pressure_pa: float | None = column(
        "Lowest source pressure that serves all", "least_level", default=None
    )
    """The lowest pressure at the trim compressor, or else the first supply, that serves all."""


def known(value: float) -> float | None:
    """A traced value for a row: None where it is not known."""
    return value if math.isfinite(value) else None
