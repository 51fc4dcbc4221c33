"""The parts of a MEASUR assessment that are read, in the file's own units.

MEASUR saves an empty field as null, and a key that is left out here is ignored.
"""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic.alias_generators import to_camel

Amount = Annotated[float, Field(ge=0, le=1e12)]
Positive = Annotated[float, Field(gt=0, le=1e12)]


class _Part(BaseModel):
    model_config = ConfigDict(
        alias_generator=to_camel, frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @model_validator(mode="before")
    @classmethod
    def _without_empty_fields(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if value not in (None, "")}


class Point(_Part):
    discharge_pressure: float = 0
    airflow: float = 0
    power: float = 0


class FullLoad(_Part):
    discharge_pressure: Positive
    airflow: Positive
    power: Positive


class Points(_Part):
    full_load: FullLoad
    max_full_flow: Point = Point()
    unload_point: Point = Point()
    no_load: Point = Point()
    blowoff: Point = Point()
    mid_turndown: Point = Point()
    turndown: Point = Point()


class Nameplate(_Part):
    compressor_type: Annotated[int, Field(ge=1, le=6)]


class Controls(_Part):
    control_type: Annotated[int, Field(ge=1, le=11)]
    number_of_unload_steps: int = 0
    automatic_shutdown: bool = False


class Design(_Part):
    blowdown_time: Amount | None = None
    max_full_flow_pressure: float = 0


class Machine(_Part):
    item_id: str
    name: str = ""
    nameplate_data: Nameplate
    compressor_controls: Controls
    design_details: Design = Design()
    performance_points: Points


class Interval(_Part):
    """One machine in one part of a day. Its day type says which of the figures was entered."""

    time_interval: Amount
    order: int = 1
    """Its place in the order of loading, or 0 while it is switched off."""
    power: float | None = None
    percent_power: float | None = None
    airflow: float | None = None
    percent_capacity: float | None = None
    amps: float | None = None
    volts: float | None = None
    power_factor: float | None = None


class MachineDay(_Part):
    compressor_id: str
    day_type_id: str
    profile_summary_data: list[Interval] = []


class ProfileSetup(_Part):
    data_interval: Annotated[float, Field(ge=0.25, le=24)] = 1
    """In hours."""


class SystemProfile(_Part):
    system_profile_setup: ProfileSetup = ProfileSetup()
    profile_summary: list[MachineDay] = []


class DayType(_Part):
    day_type_id: str
    name: str = ""
    number_of_days: Annotated[float, Field(ge=0, le=366)]
    profile_data_type: Literal["power", "percentPower", "powerFactor", "airflow", "percentCapacity"]


class Emissions(_Part):
    total_emission_output_rate: Amount = 0
    """In kg/MWh."""


class System(_Part):
    total_air_storage: Positive
    atmospheric_pressure: float = 0
    multi_compressor_system_controls: str = ""
    is_sequencer_used: bool = False
    """What older versions have in place of `multi_compressor_system_controls`."""
    target_pressure: float = 0
    variance: float = 0
    co2_savings_data: Emissions = Field(default=Emissions(), alias="co2SavingsData")


class Basics(_Part):
    electricity_cost: Amount = 0
    demand_cost: Amount = 0
    notes: str = ""


class UseOnDay(_Part):
    day_type_id: str
    average_airflow: Amount = 0
    regulated: bool | None = None


class EndUse(_Part):
    end_use_name: str = ""
    required_pressure: Amount = 0
    day_type_end_uses: list[UseOnDay] = []


class LeakRate(_Part):
    day_type_id: str
    day_type_leak_rate: Amount = 0


class UseSetup(_Part):
    day_type_leak_rates: list[LeakRate] = []


class EndUses(_Part):
    end_use_day_type_setup: UseSetup = UseSetup()
    end_uses: list[EndUse] = []


class Measure(_Part):
    order: int = 100
    """Its place in the scenario, or 100 if it is not used."""
    implementation_cost: Amount = 0

    @property
    def used(self) -> bool:
        return self.order != 100


class Leaks(Measure):
    leak_flow: Amount = 0
    leak_reduction: Annotated[float, Field(ge=0, le=100)] = 0
    """In percent."""


class Reduction(_Part):
    apply_reduction: bool = False
    reduction_amount: Amount = 0


class ReductionOnDay(_Part):
    day_type_id: str
    data: list[Reduction] = []


class UseItem(_Part):
    name: str = ""
    implementation_cost: Amount = 0
    reduction_type: Literal["Fixed", "Variable"] = "Fixed"
    airflow_reduction: Amount = 0
    substitute_auxiliary_equipment: bool = False
    equipment_demand: Amount = 0
    reduction_data: list[ReductionOnDay] = []


class Uses(Measure):
    end_use_efficiency_items: list[UseItem] = []


class LowerPressure(Measure):
    average_system_pressure_reduction: float = 0


class SetPoint(_Part):
    compressor_id: str
    full_load_discharge_pressure: float = 0
    max_full_flow_discharge_pressure: float = 0


class SetPoints(Measure):
    set_point_data: list[SetPoint] = []


class Sequencer(Measure):
    target_pressure: float = 0
    variance: float = 0


class Switch(_Part):
    is_compressor_on: bool = True


class RunTime(_Part):
    compressor_id: str
    automatic_shutdown_timer: bool = False
    interval_data: list[Switch] = []


class RunTimes(Measure):
    runtime_data: list[RunTime] = []


class Storage(Measure):
    increased_volume: Amount = 0


class OldMachine(_Part):
    original_compressor_id: str
    is_replaced: bool = False


class NewMachine(_Part):
    replacement_compressor_id: str
    is_added: bool = False


class Replacement(Measure):
    salvage_value: Amount = 0
    current_compressor_mapping: list[OldMachine] = []
    replacement_compressor_mapping: list[NewMachine] = []


class Scenario(_Part):
    name: str = ""
    reduce_air_leaks: Leaks = Leaks()
    improve_end_use_efficiency: Uses = Uses()
    reduce_system_air_pressure: LowerPressure = LowerPressure()
    adjust_cascading_set_points: SetPoints = SetPoints()
    use_automatic_sequencer: Sequencer = Sequencer()
    reduce_runtime: RunTimes = RunTimes()
    add_primary_receiver_volume: Storage = Storage()
    replace_compressor: Replacement = Replacement()


class Assessment(_Part):
    system_basics: Basics = Basics()
    system_information: System
    compressor_inventory_items: Annotated[list[Machine], Field(min_length=1)]
    replacement_compressor_inventory_items: list[Machine] = []
    system_profile: SystemProfile
    compressed_air_day_types: Annotated[list[DayType], Field(min_length=1)]
    end_use_data: EndUses = EndUses()
    modifications: list[Scenario] = []


class Facility(_Part):
    company_name: str = ""
    facility_name: str = ""


class Settings(_Part):
    units_of_measure: Literal["Imperial", "Metric"]
    facility_info: Facility = Facility()
