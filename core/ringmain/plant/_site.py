"""The `[site]` and `[network]` tables."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ringmain.equipment import Intake
from ringmain.gas import Gas
from ringmain.moisture import water_content
from ringmain.plant._leak import DecibelTable
from ringmain.spec import Spec, key_error
from ringmain.thermo import ATMOSPHERE, standard_atmosphere
from ringmain.units import FilePath, Fraction, Height, Pressure, Quantity, Temperature


class Site(Spec):
    """The air around the plant."""

    pressure: Pressure = ATMOSPHERE
    """The atmospheric pressure. The default is 1.01325 bar(a)."""
    altitude: Height | None = None
    """The height above sea level. It gives the pressure by the standard atmosphere."""
    temperature: Temperature = 293.15
    """The temperature of the air that the compressors draw in. The default is 20 degC."""
    humidity: Fraction | None = None
    """The relative humidity. Without it, flows are for dry air and condensate for saturated air."""

    @model_validator(mode="after")
    def _is_on_earth(self) -> Self:
        if self.altitude is not None:
            if "pressure" in self.model_fields_set:
                raise key_error("altitude", "and pressure both set the site's pressure; remove one")
            self.__dict__["pressure"] = standard_atmosphere(self.altitude)
        if not 2e4 <= self.pressure <= 2e5:
            raise key_error("pressure", "must be the barometer's, from 0.2 to 2 bar(a)")
        if not 203 <= self.temperature <= 344:
            raise key_error("temperature", "must be the outside air's, from -70 to 70 degC")
        return self

    def _check_copy(self, original: Self, update: Mapping[str, Any]) -> None:
        if self.altitude != original.altitude and "pressure" not in update:
            raise ValueError("a new altitude would not change the pressure")

    def intake(self, gas: Gas) -> Intake:
        """What a compressor draws in here."""
        humidity = (self.humidity or 0.0) if gas.is_air else 0.0
        return Intake(
            gas=gas,
            pressure=self.pressure,
            temperature=self.temperature,
            water=water_content(self.pressure, self.temperature, humidity),
            ambient_pressure=self.pressure,
            ambient_temperature=self.temperature,
        )


class NetworkSettings(Spec):
    """How the network is calculated, and the spreadsheets that add to it."""

    temperature: Temperature | None = None
    """The temperature of the gas in the pipes. The default is the site's."""
    friction: str = "colebrook"
    """The law for the pipes' friction factor."""
    max_velocity: Annotated[float, Quantity("m/s", "a speed", "15 m/s", gt=0)] = 15.0
    """A pipe with a higher velocity gets a warning."""
    nodes: FilePath | None = None
    """A CSV or xlsx table with a row for each node."""
    pipes: FilePath | None = None
    """A CSV or xlsx table with a row for each pipe."""
    consumers: FilePath | None = None
    """A CSV or xlsx table with a row for each consumer."""
    leaks: FilePath | None = None
    """A leak survey: a CSV or xlsx table with a row for each leak."""
    decibel_table: DecibelTable | None = None
    """Gives the flow of the leaks that are sized by `decibels`."""
    set: dict[str, dict[str, dict[str, Any]]] = Field(default_factory=dict)
    """New values for rows of those tables, like `set.pipe.Line.length = "60 m"`."""
    remove: dict[str, Any] = Field(default_factory=dict)
    """The rows of those tables to leave out, like `remove.pipe = ["Old spur"]`."""
