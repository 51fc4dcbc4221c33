"""A compressor known by the figures on its data sheet."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from ringmain.equipment import Compressor, Heat, Intake, Performance, Rating, Remark, Stage
from ringmain.errors import OutOfRange
from ringmain.report import say
from ringmain.spec import key_error
from ringmain.thermo import (
    FREE_AIR,
    coolant_temperature,
    isentropic_power,
    isentropic_temperature,
    isothermal_work,
    polytropic_exponent,
    screw_flow_factor,
)
from ringmain.units import (
    COLUMN,
    Efficiency,
    FreeAir,
    Pressure,
    Quantity,
    Temperature,
    TemperatureDifference,
)
from ringmain_packaged._controls import CENTRIFUGAL, Curve
from ringmain_packaged._oil_free_heat import oil_free_heat

_Running = Annotated[float, Quantity("W", "a power", "75 kW", gt=0)]
_Rise = Annotated[float, Quantity("K", "a temperature difference", "13 K", gt=0)]
_TYPICAL_MAX_INLET = 319.15
_LOWEST_RISE = 0.4
"""The share of its rated pressure rise down to which a machine's power is taken to fall."""
_HIGH_RATIO, _FAR_BELOW = 10.0, 0.65
"""Carried to this share of their rise, CAGI sheets of such ratios understate the power by 7 %."""
SAME_FLOW = 0.005
BEST_PART_LOAD = 0.8
"""The lowest believable specific power at part load, as a share of full load's."""


class DataSheet(Compressor):
    """One rated point, which is converted to other pressures and inlet states.

    The flow is an inlet volume, which falls with the pressure by `screw_flow_factor`. The power
    follows the isentropic power of the displaced volume, p1 N (r^((gamma - 1) / (gamma N)) - 1),
    for the absolute inlet pressure p1, the pressure ratio r and N stages. MEASUR corrects a rated
    power by the same law.
    """

    kind: ClassVar[str] = "data-sheet"

    flow: FreeAir
    """The free air delivered at `pressure`."""
    pressure: Pressure
    """The discharge pressure of the rating."""
    power: _Running
    """The power that the package draws at `flow` and `pressure`."""
    max_pressure: Pressure | None = None
    """The highest pressure that it may run at. The default is `pressure`, as an estimate."""
    min_pressure: Pressure | None = None
    """A lower pressure saves no more power. The default is 40 % of the rated pressure rise."""
    inlet_pressure: Pressure | None = None
    """A booster's rated suction."""
    stages: Annotated[int, Field(strict=True, ge=1, le=8)] = 1
    """The number of stages, with an intercooler between each two."""
    curve_flow: Annotated[tuple[FreeAir, ...], COLUMN] = ()
    """The flows of its part-load points at `pressure`."""
    curve_power: Annotated[tuple[_Running, ...], COLUMN] = ()
    """The power at each of `curve_flow`."""
    max_inlet_temperature: Temperature | None = None
    """The hottest intake that it may run with. The default is a typical 46 degC."""
    coolant_temperature: Temperature | None = None
    """The coolant's temperature. The default is the site's, and for water at least 10 degC."""
    approach: TemperatureDifference = 8.0
    """How far above its coolant the aftercooler leaves the gas."""
    element_temperature: Temperature | None = None
    """The rated outlet temperature of a one-stage oil-injected screw, for the heat balance."""
    discharge_temperature: Temperature | None = None
    """An oil-free machine's rated temperature before its aftercooler, which a dryer may use."""
    drive_efficiency: Efficiency | None = None
    """The share of `power` that reaches the shaft. It gives an oil-free machine a heat balance."""
    water_rise: _Rise | None = None
    """How much the cooling water warms. Without it, the machine is air-cooled."""

    @model_validator(mode="after")
    def _pressures_are_in_order(self) -> Self:
        if self.pressure < 1.05 * self._suction:
            raise key_error("pressure", "must be at least 5 % above the inlet's, in absolute terms")
        if self.max_pressure is not None and self.max_pressure < self.pressure:
            raise key_error("max_pressure", "is below pressure; raise it, or lower pressure")
        if self.min_pressure and not self._suction < self.min_pressure <= self.pressure:
            raise key_error("min_pressure", "must lie between the inlet's pressure and pressure")
        return self

    @model_validator(mode="after")
    def _curve_is_whole(self) -> Self:
        if len(self.curve_flow) != len(self.curve_power):
            raise key_error("curve_power", "must have one value for each of curve_flow")
        if len(set(self.curve_flow)) < len(self.curve_flow):
            raise key_error("curve_flow", "has a value twice; remove one of the two points")
        if max(self.curve_flow, default=0) > self.flow * (1 + SAME_FLOW):
            raise key_error("curve_flow", "goes above flow; rate the machine at its highest point")
        return self

    @model_validator(mode="after")
    def _heat_is_whole(self) -> Self:
        if not (self.element_temperature or self.drive_efficiency or self.water_rise):
            return self
        if self.element_temperature is None and not self.oil_free:
            raise key_error("element_temperature", "is missing; a heat balance needs it")
        if self.drive_efficiency is None:
            raise key_error("drive_efficiency", 'is missing; a heat balance needs it, like "92 %"')
        if self.element_temperature is None:
            return self
        if self.oil_free or self.stages > 1:
            raise key_error("element_temperature", "is for one oil-injected stage only; remove it")
        uncooled = isentropic_temperature(FREE_AIR[1], self.pressure / self._suction, 1.4)
        if not FREE_AIR[1] + 1 < self.element_temperature < uncooled:
            text = (
                "must lie between the rated intake's 20 degC and the {t:temperature} that it "
                "would reach without oil"
            )
            raise key_error("element_temperature", say(text, t=uncooled))
        return self

    @property
    def _suction(self) -> float:
        return self.inlet_pressure or FREE_AIR[0]

    def rating(self) -> Rating:
        suction = self._suction
        limits = ("max_pressure", "min_pressure", "max_inlet_temperature")
        return Rating(
            pressure=self.pressure,
            max_pressure=self.max_pressure or self.pressure,
            min_pressure=self.min_pressure or suction + _LOWEST_RISE * (self.pressure - suction),
            inlet_pressure=self.inlet_pressure,
            max_inlet_temperature=self.max_inlet_temperature or _TYPICAL_MAX_INLET,
            estimated=tuple(k for k in limits if getattr(self, k) is None or k in self.estimated),
            # A variable-speed machine goes past the pressure of its test by slowing down.
            reach=1.35 if self.control and self.control.kind == "variable-speed" else Rating.reach,
        )

    def _extra_rise(self, intake: Intake, pressure: float) -> float:
        """By how much the rise in pressure exceeds the rated one, Pa."""
        return pressure - intake.pressure - (self.pressure - self._suction)

    def _flow_share(self, intake: Intake, pressure: float) -> float:
        """The inlet volume as a share of the rated one."""
        return screw_flow_factor(self._extra_rise(intake, pressure), self._suction)

    def full_load(self, intake: Intake, pressure: float) -> Performance:
        rating, suction = self.rating(), self._suction
        held = rating.working_pressure(intake, pressure)
        if screw_flow_factor(self._extra_rise(intake, held), suction) < 0.5:
            text = (
                "{p:level} is too far above its rated {rated:level} for its data sheet to be valid."
            )
            raise OutOfRange(say(text, p=pressure, rated=self.pressure))
        rated_ratio = self.pressure / suction
        # A suction near the discharge pressure does not make the machine run for nothing.
        ratio = max(held / intake.pressure, 1 + _LOWEST_RISE / 2 * (rated_ratio - 1))
        gamma = intake.gas.heat_capacity_ratio(intake.temperature)
        ideal = isentropic_power(intake.pressure, 1, ratio, gamma, self.stages)
        rated = isentropic_power(suction, 1, rated_ratio, stages=self.stages)
        usual = coolant_temperature(intake.ambient_temperature, water=bool(self.water_rise))
        coolant = self.coolant_temperature or usual
        stage_ratios = (ratio / rated_ratio) ** (1 / self.stages)
        full = Performance(
            mass_flow=self.flow
            * FREE_AIR[0]
            / suction
            * self._flow_share(intake, held)
            * intake.density,
            power=self.power * ideal / rated,
            outlet_temperature=coolant + self.approach,
            remarks=rating.remarks(intake, pressure) + self._own_remarks(intake, ratio),
            discharge_temperature=self.discharge_temperature
            and isentropic_temperature(self.discharge_temperature, stage_ratios, gamma),
        )
        return self._with_heat(full, intake, ratio * intake.pressure)

    def at_flow(self, intake: Intake, pressure: float, mass_flow: float) -> Performance:
        running = super().at_flow(intake, pressure, mass_flow)
        if self.duty_cycle == 1:
            return running
        share = running.mass_flow / self.full_load(intake, pressure).mass_flow
        if share <= self.duty_cycle * (1 + SAME_FLOW):
            return running
        text = (
            "It runs {share:share} of the time, above its duty cycle of {most:share}, and will "
            "overheat if this lasts. Choose a larger machine, or one that may run all the time."
        )
        remark = Remark("duty-cycle", say(text, share=share, most=self.duty_cycle))
        return replace(running, remarks=(*running.remarks, remark))

    def _with_heat(self, full: Performance, intake: Intake, pressure: float) -> Performance:
        if self.drive_efficiency is None:
            return full
        if self.element_temperature is None:
            heat = oil_free_heat(intake, full, self.drive_efficiency, self.stages, self.water_rise)
            return replace(full, heat=heat)
        rated_ratio = self.pressure / self._suction
        stage = Stage.oil_injected(
            intake,
            pressure,
            work=self.drive_efficiency * full.power / full.mass_flow,
            exponent=polytropic_exponent(rated_ratio, FREE_AIR[1], self.element_temperature),
            cooled_to=full.outlet_temperature,
        )
        heat = Heat.oil_injected(
            intake, stage, mass_flow=full.mass_flow, power=full.power, water_rise=self.water_rise
        )
        return replace(full, stages=(stage,), heat=heat)

    def _own_remarks(self, intake: Intake, ratio: float) -> tuple[Remark, ...]:
        rated_ratio = self.pressure / self._suction
        if self.power < isothermal_work(FREE_AIR[0] * self.flow, 1, rated_ratio):
            (doubt,) = self.rating().power_doubts(self.flow, self.power)
            return (Remark("impossible-power", doubt, "error"),)
        if self.control and self.control.kind in CENTRIFUGAL:
            # The head that the impellers must give, against the rated one.
            head = intake.temperature * math.log(ratio) / (FREE_AIR[1] * math.log(rated_ratio))
            if abs(head - 1) > 0.06:
                text = (
                    "This centrifugal machine is far from its rated pressure or intake. One rated "
                    "point cannot predict its flow, power and surge there. Use the maker's map."
                )
                return (Remark("centrifugal-off-rating", text),)
        elif rated_ratio > _HIGH_RATIO and ratio - 1 < _FAR_BELOW * (rated_ratio - 1):
            text = (
                "It runs far below its rated {rated:level}, where it may draw up to 12 % more than "
                "shown. Use the maker's figures for this pressure if you have them."
            )
            return (Remark("far-below-rating", say(text, rated=self.pressure), "info"),)
        return ()

    def turndown(self, intake: Intake, pressure: float) -> Curve:
        return self._shares()

    def _shares(self) -> Curve:
        points = sorted(zip(self.curve_flow, self.curve_power, strict=True))
        shares = [(flow / self.flow, power / self.power) for flow, power in points]
        return (*(point for point in shares if point[0] < 1 - SAME_FLOW), (1.0, 1.0))

    def doubts(self) -> tuple[str, ...]:
        rating, curve = self.rating(), self._shares()
        found = list(rating.power_doubts(self.flow, self.power))
        if any(low[1] >= high[1] for low, high in pairwise(curve)):
            found.append("Its part-load power does not rise with its flow.")
        for flow, power in zip(self.curve_flow, self.curve_power, strict=True):
            if flow >= self.flow * (1 - SAME_FLOW) and abs(power / self.power - 1) > 0.02:
                found.append(
                    "At full flow, its part-load curve does not agree with its rated power."
                )
            elif power / flow < BEST_PART_LOAD * self.power / self.flow:
                text = (
                    "At {flow:free_air} its specific power is more than 20 % below that at full "
                    "load."
                )
                found.append(say(text, flow=flow))
        if (self.idle_power or 0) > curve[0][1] * self.power:
            found.append("It draws more when idle than when it delivers air.")
        if self.oil_free and self.oil_carryover:
            found.append("It is oil-free, but it has an oil carryover.")
        return tuple(found)
