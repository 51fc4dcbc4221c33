"""The keys of a mapped machine, which its kind and its calculations share."""

from typing import Annotated, Self, get_args

from pydantic import StrictBool, model_validator

from ringmain.equipment import Compressor
from ringmain.spec import key_error
from ringmain.units import (
    Efficiency,
    Length,
    Pressure,
    Quantity,
    RotationSpeed,
    TemperatureDifference,
)
from ringmain_turbo._map._compressor_map import CompressorMap
from ringmain_turbo._map._lines import VANES, Regulation


class MachineKeys(Compressor):
    """What a file says of a mapped machine."""

    map: CompressorMap
    """Its speed lines, and the gas and inlet state that they were drawn for."""
    speed: RotationSpeed
    """The shaft speed at full load."""
    min_speed: RotationSpeed | None = None
    """The lowest shaft speed; by default that of the lowest line."""
    diameter: Length | None = None
    """The wheel's diameter, for a machine of the map's shape and another size."""
    regulation: Regulation = "suction-throttle"
    """How it turns down in a plant."""
    surge_margin: Annotated[float, Quantity("1", "a share", "10 %", ge=0, le=0.5)] = 0.1
    """Blow-off keeps the flow this far above the surge flow."""
    extrapolate: Annotated[float, Quantity("1", "a share", "5 %", ge=0, le=0.1)] = 0.0
    """How far the fan laws may extend the outer speed lines. For a map of one line, it is 5 %."""
    ackeret: StrictBool = True
    """Whether the efficiency is corrected for the Reynolds number."""
    drive_efficiency: Efficiency | None = None
    """Gas power over input power: bearings, gear, motor and inverter together."""
    aftercooler_approach: TemperatureDifference | None = None
    """How far above the site's temperature its cooler delivers, if it has one."""
    max_pressure: Pressure | None = None
    """The highest outlet pressure; in a plant, by default surge at the map's own inlet."""

    @model_validator(mode="after")
    def _fits_its_map(self) -> Self:
        if self.diameter is not None and self.map.diameter is None:
            raise key_error("diameter", "needs the diameter of the map's wheel; add map.diameter")
        if self.min_speed is not None and self.min_speed > self.speed:
            raise key_error("min_speed", "is above speed; swap them")
        if self.regulation not in self.regulations():
            choices = ", ".join(self.regulations())
            raise key_error("regulation", f"has no lines in the map; add them, or use {choices}")
        return self

    def regulations(self) -> tuple[Regulation, ...]:
        """The ways of regulating that the map has the lines for."""
        settings = [trace.vanes for trace in self.map.traces]
        has = {"speed": settings.count((0.0, 0.0)) > 1}
        for index, vanes in enumerate(VANES):
            has[vanes.replace("_", "-")] = any(setting[index] for setting in settings)
        return tuple(way for way in get_args(Regulation) if has.get(way, True))
