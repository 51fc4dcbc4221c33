"""What a compressor draws in, and what it makes of it."""

from dataclasses import dataclass
from typing import Self

from ringmain.equipment._base import Remark
from ringmain.gas import Gas
from ringmain.moisture import MOLAR_MASS_RATIO, cooling_heat, water_content
from ringmain.thermo import ATMOSPHERE, isentropic_temperature, polytropic_work, water_flow


@dataclass(frozen=True, kw_only=True)
class Intake:
    """What a compressor draws in, and the air around it."""

    gas: Gas
    pressure: float
    temperature: float
    water: float = 0.0
    """Vapour, in kg for each kg of dry gas."""
    ambient_pressure: float = ATMOSPHERE
    ambient_temperature: float = 293.15

    @property
    def density(self) -> float:
        """Dry gas in each m3 drawn in, kg: vapour takes up the rest of the volume."""
        vapour = self.water / MOLAR_MASS_RATIO
        return float(self.gas.density(self.pressure, self.temperature)) / (1 + vapour)

    def discharge(self, pressure: float) -> float:
        """The pressure to ask a model about: `pressure`, but at least 1 % above this suction."""
        return max(pressure, 1.01 * self.pressure)


@dataclass(frozen=True, kw_only=True)
class Stage:
    """One stage of compression."""

    inlet_pressure: float
    outlet_pressure: float
    inlet_temperature: float
    outlet_temperature: float
    work: float
    """The work that is put into the gas, J/kg."""
    efficiency: float
    """Isentropic."""
    cooled_to: float | None = None
    """The temperature after the cooler that follows it, where water is drained."""

    @classmethod
    def oil_injected(
        cls, intake: Intake, pressure: float, *, work: float, exponent: float, cooled_to: float
    ) -> Self:
        """A stage whose oil keeps it to a polytropic `exponent`; `work` goes into gas and oil."""
        ratio = pressure / intake.pressure
        hot = isentropic_temperature(intake.temperature, ratio, exponent)
        gamma = intake.gas.heat_capacity_ratio(intake.temperature)
        return cls(
            inlet_pressure=intake.pressure,
            outlet_pressure=pressure,
            inlet_temperature=intake.temperature,
            outlet_temperature=hot,
            work=work,
            efficiency=polytropic_work(intake.pressure / intake.density, 1, ratio, gamma) / work,
            cooled_to=min(cooled_to, hot),
        )


@dataclass(frozen=True, kw_only=True)
class Heat:
    """Where the input power goes, W: `oil + water + room + air` equals it."""

    oil: float = 0.0
    """Taken up by the oil and given off in its cooler."""
    water: float = 0.0
    """Given to cooling water by the gas coolers and jackets."""
    room: float = 0.0
    """Given to the surrounding air by the drive, the casing and air-cooled gas coolers."""
    air: float = 0.0
    """The gas's gain in enthalpy; below zero where its moisture gave up more by condensing."""
    recoverable: float = 0.0
    cooling_water: float = 0.0
    """The cooling-water flow, m3/s. Where it is zero the oil's heat ends in the room too."""

    @classmethod
    def oil_injected(
        cls,
        intake: Intake,
        stage: Stage,
        *,
        mass_flow: float,
        power: float,
        water_rise: float | None = None,
        dew_point: float | None = None,
    ) -> Self:
        """The balance of a one-stage package: air-cooled without `water_rise`.

        `dew_point` is what a built-in dryer reaches.
        """
        capacity = intake.gas.heat_capacity(intake.temperature)
        hot, cool = stage.outlet_temperature, stage.cooled_to or stage.outlet_temperature
        drawn = intake.water
        cooled = drawn and min(drawn, water_content(stage.outlet_pressure, cool))
        dried = cooled and min(cooled, water_content(stage.outlet_pressure, dew_point or cool))
        warming = -mass_flow * cooling_heat(capacity, intake.temperature, hot, drawn, drawn)
        aftercooler = mass_flow * cooling_heat(capacity, hot, cool, drawn, cooled)
        dryer = mass_flow * cooling_heat(capacity, cool, cool, cooled, dried)
        shaft, water = mass_flow * stage.work, aftercooler if water_rise else 0.0
        oil = shaft - warming
        return cls(
            oil=oil,
            water=water,
            room=power - shaft + dryer + aftercooler - water,
            air=warming - aftercooler - dryer,
            recoverable=oil,
            cooling_water=water_flow(oil + water, water_rise) if water_rise else 0.0,
        )


@dataclass(frozen=True, kw_only=True)
class Performance:
    """A compressor at full load."""

    mass_flow: float
    """Dry gas delivered, kg/s."""
    power: float
    """The power that the whole package draws, W."""
    outlet_temperature: float
    """After any aftercooler. Water beyond saturation at this temperature is drained."""
    dew_point: float | None = None
    """The pressure dew point that a built-in dryer reaches."""
    stages: tuple[Stage, ...] = ()
    heat: Heat | None = None
    remarks: tuple[Remark, ...] = ()
    discharge_temperature: float | None = None
    """The temperature before the aftercooler. The default is that of the last of `stages`."""
