"""The `[performance]` table."""

from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, ValidationError, ValidationInfo, model_validator

from ringmain.equipment import Compressor, Fan
from ringmain.spec import Spec, key_error
from ringmain.units import MachineFlow, Power, Pressure, RotationSpeed, Temperature

_LEAST_RATIO = 1.0001
_GAUGES_DIFFER = 1.02


def _machine(value: Any, info: ValidationInfo) -> Compressor | Fan:
    if isinstance(value, Compressor | Fan):
        return value
    try:
        return Compressor.model_validate(value, context=info.context)
    except ValidationError as error:
        try:
            return Fan.model_validate(value, context=info.context)
        except ValidationError:
            raise error from None


class StageReading(Spec):
    """What the gauges show before and after one stage."""

    inlet_pressure: Pressure
    """The pressure before the stage."""
    inlet_temperature: Temperature
    """The pressure before the stage."""
    outlet_pressure: Pressure
    """The pressure after the stage."""
    outlet_temperature: Temperature | None = None
    """The temperature after the stage, and before any cooler. A fan needs none."""

    @model_validator(mode="after")
    def _can_be_true(self) -> Self:
        if self.outlet_pressure < _LEAST_RATIO * self.inlet_pressure:
            message = "must be above inlet_pressure; check that both are gauge or absolute"
            raise key_error("outlet_pressure", message)
        if (self.outlet_temperature or self.inlet_temperature) < self.inlet_temperature:
            message = "is below inlet_temperature; read it before the cooler"
            raise key_error("outlet_temperature", message)
        return self


class Readings(Spec):
    """The readings of one compressor or fan at one steady point."""

    flow: MachineFlow
    """The flow of dry gas: a mass, a volume with its reference state, or "icfm" at the inlet."""
    stage: Annotated[tuple[StageReading, ...], Field(min_length=1)]
    """Its stages, from the suction."""
    model: Annotated[Any, PlainValidator(_machine, json_schema_input_type=str | dict)] = None
    """The machine's entry in a catalogue, or a table of its figures, to compare with."""
    speed: RotationSpeed | None = None
    """The shaft speed, for a machine with a map or a fan's curve."""
    power: Annotated[Power, Field(gt=0)] | None = None
    """The measured power: the whole package's for a compressor, and the shaft's for a fan."""

    @model_validator(mode="after")
    def _stages_follow(self) -> Self:
        for number, (first, second) in enumerate(pairwise(self.stage), 2):
            if second.inlet_pressure > _GAUGES_DIFFER * first.outlet_pressure:
                message = f"number {number} starts above the outlet before it; check their order"
                raise key_error("stage", message)
        return self
