"""The rows of a sizing's tables."""

from dataclasses import dataclass

from ringmain.report import Measure, column

_WALL = Measure("m", "mm", "in", (2, 3))
_AREA = Measure("m2", "m2", "ft2", (2, 1))


@dataclass(frozen=True, kw_only=True)
class Demand:
    consumers_kg_s: float = column("Consumers", "gas_flow")
    """The consumers' mean flow."""
    growth_kg_s: float = column("+ growth", "gas_flow")
    """What the growth adds."""
    leak_allowance_kg_s: float = column("+ leak allowance", "gas_flow")
    """What the leak allowance adds."""
    reserve_kg_s: float = column("+ reserve, by the load factor", "gas_flow")
    """What the load factor keeps in reserve."""
    leakage_kg_s: float = column("+ listed leaks", "gas_flow")
    """The flow of the leaks that the brief lists."""
    purge_kg_s: float = column("+ dryers' purge", "gas_flow")
    """The air that dryers let out."""


@dataclass(frozen=True, kw_only=True)
class CompressorRow:
    name: str = column("Name")
    """The name of the compressor."""
    model: str = column("Model")
    """Its catalogue model, or its kind."""
    standby: bool = column("Standby")
    """Whether it only stands by."""
    capacity_kg_s: float = column("Capacity", "gas_flow")
    """Its full flow at the site and the load pressure."""
    power_w: float = column("Full load", "power")
    """Its power at that flow."""
    outlet_temperature_k: float = column("Air leaves at", "temperature")
    """The temperature of the air that it delivers."""


@dataclass(frozen=True, kw_only=True)
class CandidateRow:
    element: str = column("For", detail=True)
    """The compressors of the brief that it was considered for."""
    model: str = column("Model")
    """Its catalogue model."""
    status: str = column("Status", detail=True)
    """One of "chosen", "runner-up", "fits" and "rejected"."""
    capacity_kg_s: float | None = column("Capacity", "gas_flow", default=None)
    """Its full flow at the site and the load pressure."""
    mean_power_w: float | None = column("Mean power", "power", default=None)
    """Its power at the mean flow, with its treatment."""
    price: float | None = column("Price", "whole", default=None)
    """The price of one machine."""
    lifetime_cost: float | None = column("Lifetime cost", "whole", default=None)
    """That price with its share of the standby's, and the present value of that power."""
    reason: str = column("Why")
    """Why it has that place."""


@dataclass(frozen=True, kw_only=True)
class TreatmentRow:
    name: str = column("Name")
    """The name of the unit."""
    type: str = column("Type", detail=True)
    """One of "cooler", "dryer" and "filter"."""
    model: str = column("Model")
    """Its catalogue model, or its kind."""
    added: bool = column("Added")
    """Whether the brief did not list it."""
    mass_flow_kg_s: float = column("Sized for", "gas_flow")
    """The largest flow through it, for which it is sized."""
    load: float | None = column("Load", "share")
    """That flow as a share of its capacity in these conditions."""
    pressure_drop_pa: float = column("Drop at that flow", "drop", detail=True)
    """The pressure that it loses at that flow."""
    purge_kg_s: float = column("Purge", "gas_flow", detail=True)
    """The air that it lets out."""
    dew_point_k: float | None = column("Dew point", "temperature", detail=True)
    """The dew point of the air that leaves it."""
    max_dew_point_k: float | None = column("Rated up to", "temperature")
    """The higher dew point at which a dryer has the capacity, if it needs one."""
    quality: str = column("Class")
    """The ISO 8573-1 classes of the air that leaves it."""
    power_w: float = column("Power", "power", detail=True)
    """The electric power that it draws."""


@dataclass(frozen=True, kw_only=True)
class StorageRow:
    node: str = column("At")
    """The node of the first of these receivers."""
    cycling_volume_m3: float | None = column("For cycling", "volume")
    """The volume that limits the compressors' cycles."""
    peak_volume_m3: float | None = column("For bursts", "volume")
    """The volume that carries the bursts and the peak."""
    installed_volume_m3: float = column("Installed", "volume")
    """The volume of the receivers, as given or chosen."""
    cycles_per_hour: float | None = column("Most cycles an hour", "number")
    """The most load cycles in an hour with that volume."""
    fall_pa: float | None = column("Fall in a burst", "drop")
    """How far the pressure falls in the worst burst, without the pipes' own volume."""


@dataclass(frozen=True, slots=True)
class ToolRow:
    consumer: str = column("Consumer")
    """The consumer that has the tool."""
    tool: str = column("Tool")
    """The name of the tool, or else that of its consumer."""
    mass_flow_kg_s: float = column("Flow", "gas_flow")
    """What one such tool draws while it runs."""
    run_time_s: float = column("Can run for", "seconds")
    """How long it can run from the load pressure, with all else at its mean flow."""


@dataclass(frozen=True, slots=True)
class PipeRow:
    name: str = column("Pipe")
    """The name of the pipe."""
    model: str | None = column("Model", detail=True)
    """Its catalogue model."""
    size: str = column("Size")
    """Its size within that catalogue."""
    diameter_m: float = column("Bore", "diameter", detail=True)
    """Its bore."""
    length_m: float = column("Length", "length", detail=True)
    """Its length."""
    mass_flow_kg_s: float = column("Flow", "gas_flow", detail=True)
    """Its mean flow, with growth."""
    velocity_m_s: float = column("Speed", "velocity")
    """The speed at that flow."""
    pressure_drop_pa: float = column("Drop", "drop")
    """The pressure that it loses at that flow."""
    wall_m: float | None = column("Wall", _WALL)
    """The thickness of its wall."""
    required_wall_m: float | None = column("Needs", _WALL)
    """The thickness that the highest pressure needs."""
    limit: str = column("Set by")
    """What stops it from being one size smaller."""


@dataclass(frozen=True, slots=True)
class ConsumerRow:
    name: str = column("Consumer")
    """The name of the consumer."""
    mass_flow_kg_s: float = column("Flow", "gas_flow")
    """Its mean flow, without growth."""
    pressure_pa: float = column("Pressure", "level")
    """Its pressure in the check."""
    margin_pa: float | None = column("Margin", "drop")
    """That pressure less its `min_pressure`."""
    lowest_pressure_pa: float | None = column("Lowest in a burst", "level")
    """Its lowest pressure in the simulation of the bursts."""
    dew_point_k: float | None = column("Dew point", "temperature")
    """The pressure dew point of its air."""
    quality: str | None = column("Class")
    """The ISO 8573-1 classes of its air."""


@dataclass(frozen=True, kw_only=True)
class HeatRow:
    name: str = column("Name")
    """The name of the machine or unit."""
    room_w: float = column("To room", "power")
    """The heat that it gives to the room."""
    water_w: float = column("To water", "power", default=0.0)
    """The heat that it gives to cooling water."""
    cooling_water_m3_s: float = column("Water", "water_flow", default=0.0)
    """The flow of that water."""
    aftercooler_w: float | None = column("Aftercooler", "power", default=None)
    """The duty of its aftercooler."""
    estimated: bool = column("Estimate", default=False)
    """Whether its model has no heat balance, so that these figures are estimates."""


@dataclass(frozen=True, kw_only=True)
class Water:
    circuit: str = column("Circuit")
    """Either "open" or "tower"."""
    heat_w: float = column("Heat", "power")
    """The heat that the water takes away."""
    flow_m3_s: float = column("Flow", "water_flow")
    """The flow in the circuit."""
    make_up_m3_s: float = column("Fresh water", "water_flow")
    """The fresh water that it uses."""
    supply_bore_m: float = column("Supply bore, at least", "diameter")
    """The smallest bore of the supply line."""
    return_bore_m: float = column("Return bore, at least", "diameter")
    """The smallest bore of the return line."""


@dataclass(frozen=True, kw_only=True)
class WaterLeg:
    name: str = column("For")
    """The machine or cooler that it serves, or "Main"."""
    leg: str = column("Leg")
    """Such as "jacket", "intercooler" or "aftercooler"; "all" is the line to the whole machine."""
    heat_w: float = column("Heat", "power")
    """The heat that its water takes away."""
    flow_m3_s: float = column("Flow", "water_flow")
    """The flow of that water."""
    bore_m: float = column("Bore, at least", "diameter")
    """The bore that keeps the water's speed within its limit."""
    tube: str | None = column("Tube")
    """The smallest standard tube with that bore."""


@dataclass(frozen=True, kw_only=True)
class VesselRow:
    name: str = column("Receiver")
    """The name of the new receiver."""
    design_pressure_pa: float = column("Design", "level")
    """The pressure that it is rated for."""
    proof_pressure_pa: float = column("Proof", "level")
    """The pressure of its hydraulic test."""
    valve_pressure_pa: float = column("Safety valve opens", "level")
    """The setting of its safety valve."""
    valve_flow_kg_s: float | None = column("and passes", "gas_flow")
    """The full flow of all its compressors; null if a supply or a regulator feeds it."""


@dataclass(frozen=True, kw_only=True)
class Ventilation:
    heat_w: float = column("Heat to the room", "power")
    """The heat that the air takes away."""
    temperature_k: float = column("Air leaves at", "temperature")
    """The temperature of the air that leaves the room."""
    mass_flow_kg_s: float = column("Air", "mass_flow", detail=True)
    """The mass flow of that air."""
    flow_m3_s: float = column("Air to extract", "volume_flow")
    """Its volume flow at that temperature."""
    pressure_pa: float = column("Fan pressure", "fan_pressure")
    """The pressure that the fans must give, or that the warm air gives by itself."""
    opening_area_m2: float | None = column("Each of two openings", _AREA, default=None)
    """With natural ventilation, the free area of the low opening, and of the high one."""
    stack_height_m: float | None = column("Height between them", "length", default=None)
    """From the middle of one opening to that of the other."""
    fan: str | None = column("Fan", default=None)
    """The catalogue model of the fans."""
    count: int | None = column("Fans", "whole", default=None)
    """How many fans there are."""
    diameter_m: float | None = column("Wheel", "diameter", default=None)
    """The diameter of each wheel."""
    speed_rad_s: float | None = column("Speed", "rotation", default=None)
    """The speed of each fan."""
    motor_power_w: float | None = column("Motor output, each fan", "power", default=None)
    """The power that each takes from its motor."""


@dataclass(frozen=True, kw_only=True)
class BillRow:
    type: str = column("Type")
    """The family of equipment, such as "compressor"."""
    model: str = column("Model")
    """Its catalogue model."""
    count: int = column("Count", "whole")
    """How many to buy."""
    length_m: float | None = column("Length", "length")
    """The total length, for pipes."""
    price: float | None = column("Price", "whole")
    """The price of them all, where the catalogue has one."""
    elements: tuple[str, ...] = column("Used for", detail=True)
    """The elements that they are used for."""
