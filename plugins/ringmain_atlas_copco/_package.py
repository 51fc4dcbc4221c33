"""What the GA and ZR packages share: a drive, coolers and limits."""

from dataclasses import dataclass
from typing import Annotated

from ringmain.equipment import Compressor, Intake, Remark, Stage
from ringmain.errors import OutOfRange
from ringmain.moisture import cooling_heat, water_content
from ringmain.report import say
from ringmain.thermo import coolant_temperature
from ringmain.units import Efficiency, Pressure, Quantity, Temperature, TemperatureDifference

_HIGHEST_INLET = 2e5
_Rise = Annotated[float, Quantity("K", "a temperature difference", "13 K", gt=0)]


@dataclass(frozen=True)
class MoistGas:
    """A kilogram of dry gas and its vapour, on the way through a machine."""

    dry_heat_capacity: float
    temperature: float
    water: float

    @classmethod
    def drawn(cls, intake: Intake) -> "MoistGas":
        return cls(intake.gas.heat_capacity(intake.temperature), intake.temperature, intake.water)

    def at(self, temperature: float) -> "MoistGas":
        return MoistGas(self.dry_heat_capacity, temperature, self.water)

    def drained(self, pressure: float, temperature: float) -> "MoistGas":
        """Without the water that condenses at `temperature`."""
        water = self.water and min(self.water, water_content(pressure, temperature))
        return MoistGas(self.dry_heat_capacity, self.temperature, water)

    def gain(self, after: "MoistGas") -> float:
        """The enthalpy gained on the way to `after`, J/kg, with water drained at its end."""
        capacity = self.dry_heat_capacity
        return -cooling_heat(capacity, self.temperature, after.temperature, self.water, after.water)


class Package(Compressor):
    """A screw compressor in its casing."""

    pressure: Pressure
    """The discharge pressure of the rating."""
    power: Annotated[float, Quantity("W", "a power", "75 kW", gt=0)]
    """The power that the package draws at full flow and `pressure`."""
    drive_efficiency: Efficiency
    """The share of `power` that reaches the shaft. The rest warms the room."""
    max_inlet_temperature: Temperature | None = None
    """The hottest intake that it may run with; no limit by default."""
    max_element_temperature: Temperature | None = None
    """The temperature after an element at which it trips; no limit by default."""
    coolant_temperature: Temperature | None = None
    """The coolant's temperature. The default is the site's, and for water at least 10 degC."""
    approach: TemperatureDifference = 8.0
    """How far above its coolant the aftercooler leaves the air."""
    water_rise: _Rise | None = None
    """How much the cooling water warms. Without it, the machine is air-cooled."""

    def _require_atmosphere(self, intake: Intake) -> None:
        if intake.pressure > _HIGHEST_INLET:
            text = (
                "It draws from the atmosphere, and cannot work as a booster with a suction of "
                "{p:level}."
            )
            raise OutOfRange(say(text, p=intake.pressure))

    def _coolant(self, intake: Intake) -> float:
        usual = coolant_temperature(intake.ambient_temperature, water=bool(self.water_rise))
        return self.coolant_temperature or usual

    def _overheating(self, stages: tuple[Stage, ...]) -> tuple[Remark, ...]:
        limit = self.max_element_temperature
        hottest = max(stage.outlet_temperature for stage in stages)
        if limit is None or hottest <= limit:
            return ()
        firm = "max_element_temperature" not in self.estimated
        text = (
            "Air leaves its element at {t:temperature}, above {whose} of {limit:temperature}. "
            "Lower the pressure, or cool the intake and the coolant."
        )
        message = say(text, t=hottest, whose="its limit" if firm else "a typical trip", limit=limit)
        return (Remark("element-too-hot", message, "error" if firm else "warning"),)

    def _idle_doubts(self) -> tuple[str, ...]:
        if (self.idle_power or 0) > self.power:
            return ("It draws more when idle than when it delivers air.",)
        return ()
