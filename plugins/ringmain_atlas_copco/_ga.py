"""The GA: one oil-injected screw element."""

from typing import ClassVar, Self

from pydantic import model_validator

from ringmain.equipment import Heat, Intake, Performance, Rating, Remark, Stage
from ringmain.moisture import chilled_dew_point, cooling_heat, water_content
from ringmain.report import say
from ringmain.spec import key_error
from ringmain.thermo import (
    AIR_GAS_CONSTANT,
    ATMOSPHERE,
    isentropic_temperature,
    polytropic_exponent,
    polytropic_work,
    screw_flow_factor,
)
from ringmain.units import FreeAir, Pressure, Temperature
from ringmain_atlas_copco._package import Package
from ringmain_atlas_copco.screws import dehausse_shaft_power, free_air_mass_flow

_RATED_INLET_TEMPERATURE = 298.15
_DRYER_RATED_INLET = 308.15
_STEAM = 1.0  # kg/kg, for saturation where water would boil


class GA(Package):
    """Polytropic compression with Dehausse's efficiency, scaled to the maker's power.

    It is rated with dry air at 1.01325 bar(a) and 25 degC.
    """

    kind: ClassVar[str] = "ga"

    flow: FreeAir
    """The free air delivered at `pressure`."""
    element_temperature: Temperature
    """The temperature of the air and oil that leave the element at the rated point."""
    min_pressure: Pressure
    """What the minimum pressure valve holds in the oil vessel."""
    max_pressure: Pressure | None = None
    """The highest pressure that it may run at. The default is `pressure`, as an estimate."""
    dew_point: Temperature | None = None
    """What a built-in refrigerant dryer reaches with air at up to 35 degC."""

    @model_validator(mode="after")
    def _is_a_cooled_screw(self) -> Self:
        ratio = self.pressure / ATMOSPHERE
        if not 3 <= ratio <= 15:
            raise key_error("pressure", 'must be from "2.1 bar(g)" to "14.1 bar(g)" for this kind')
        if not 2.9 * ATMOSPHERE <= self.min_pressure <= self.pressure:
            raise key_error("min_pressure", 'must lie between "2 bar(g)" and pressure')
        if self.max_pressure is not None and self.max_pressure < self.pressure:
            raise key_error("max_pressure", "is below pressure; raise it, or lower pressure")
        if self.dew_point is not None and not 273.15 <= self.dew_point <= 293.15:
            raise key_error("dew_point", "must be a refrigerant dryer's, from 0 to 20 degC")
        uncooled = isentropic_temperature(_RATED_INLET_TEMPERATURE, ratio, 1.4)
        if not _RATED_INLET_TEMPERATURE + 1 < self.element_temperature < uncooled:
            text = (
                "must lie between the rated intake's 25 degC and the {t:temperature} that it "
                "would reach without oil"
            )
            raise key_error("element_temperature", say(text, t=uncooled))
        # No compression of this flow to this temperature takes less than the polytropic work.
        least = self._ideal_power(ATMOSPHERE, ratio) / self.drive_efficiency
        if self.power < least:
            text = "is below the {least:power} that this flow and pressure need; check all three"
            raise key_error("power", say(text, least=least))
        return self

    @property
    def _exponent(self) -> float:
        ratio = self.pressure / ATMOSPHERE
        return polytropic_exponent(ratio, _RATED_INLET_TEMPERATURE, self.element_temperature)

    def _ideal_power(self, inlet_pressure: float, ratio: float) -> float:
        """Polytropic, for the displaced volume: m w is the same at any inlet temperature."""
        mass_flow = self.flow * inlet_pressure / (AIR_GAS_CONSTANT * _RATED_INLET_TEMPERATURE)
        work = polytropic_work(AIR_GAS_CONSTANT, _RATED_INLET_TEMPERATURE, ratio, self._exponent)
        return mass_flow * work

    def _shaft_power(self, inlet_pressure: float, ratio: float) -> float:
        return dehausse_shaft_power(1, self._ideal_power(inlet_pressure, ratio), ratio)

    def rating(self) -> Rating:
        return Rating(
            pressure=self.pressure,
            max_pressure=self.max_pressure or self.pressure,
            min_pressure=self.min_pressure,
            max_inlet_temperature=self.max_inlet_temperature,
            estimated=self.estimated + (() if self.max_pressure else ("max_pressure",)),
        )

    def full_load(self, intake: Intake, pressure: float) -> Performance:
        rating = self.rating()
        held = rating.working_pressure(intake, pressure)
        self._require_atmosphere(intake)
        ratio = held / intake.pressure
        rated = self._shaft_power(ATMOSPHERE, self.pressure / ATMOSPHERE)
        power = self.power * self._shaft_power(intake.pressure, ratio) / rated
        kept = screw_flow_factor(held - intake.pressure - (self.pressure - ATMOSPHERE))
        mass_flow = self.flow * kept * intake.density
        stage = Stage.oil_injected(
            intake,
            held,
            work=self.drive_efficiency * power / mass_flow,
            exponent=self._exponent,
            cooled_to=self._coolant(intake) + self.approach,
        )
        outlet = stage.cooled_to or stage.outlet_temperature
        dew_point = self._dried(intake, mass_flow, held, outlet)
        remarks = rating.remarks(intake, pressure) + self._overheating((stage,))
        return Performance(
            mass_flow=mass_flow,
            power=power,
            outlet_temperature=outlet,
            dew_point=dew_point,
            stages=(stage,),
            heat=Heat.oil_injected(
                intake,
                stage,
                mass_flow=mass_flow,
                power=power,
                water_rise=self.water_rise,
                dew_point=dew_point,
            ),
            remarks=remarks + self._dryer_remarks(outlet, dew_point),
        )

    def _dried(self, intake: Intake, flow: float, pressure: float, inlet: float) -> float | None:
        """The built-in dryer just chills the rated flow, saturated at 35 degC, to its dew point."""
        if (cold := self.dew_point) is None:
            return None

        def heat(pressure: float, warm: float) -> float:
            water, left = (min(water_content(pressure, t), _STEAM) for t in (warm, cold))
            return cooling_heat(intake.gas.heat_capacity(warm), warm, cold, water, left)

        capacity = free_air_mass_flow(self.flow) * heat(self.pressure, _DRYER_RATED_INLET)
        return chilled_dew_point(inlet, cold, flow * heat(pressure, inlet) / capacity)

    def _dryer_remarks(self, inlet: float, reached: float | None) -> tuple[Remark, ...]:
        if self.dew_point is None or reached is None or reached < self.dew_point + 0.5:
            return ()
        text = (
            "Air reaches its dryer at {t:temperature}, so the dew point is about "
            "{reached:temperature} and not {rated:temperature}. Cool the room."
        )
        message = say(text, t=inlet, reached=reached, rated=self.dew_point)
        return (Remark("built-in-dryer-hot", message),)

    def doubts(self) -> tuple[str, ...]:
        return self.rating().power_doubts(self.flow, self.power) + self._idle_doubts()
