"""The ZR: two oil-free screw elements with an intercooler and an aftercooler."""

import math
from itertools import pairwise
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from ringmain.equipment import Heat, Intake, Performance, Rating, Remark, Stage
from ringmain.errors import OutOfRange
from ringmain.report import say
from ringmain.spec import key_error
from ringmain.thermo import FREE_AIR, isentropic_temperature, screw_flow_factor, water_flow
from ringmain.units import (
    COLUMN,
    Efficiency,
    Fraction,
    FreeAir,
    Length,
    Mass,
    Number,
    Pressure,
    TemperatureDifference,
)
from ringmain_atlas_copco._package import MoistGas, Package
from ringmain_atlas_copco.screws import adiabatic_work, free_air_mass_flow

_RECOVERY_FLOOR = 323.15
"""Air colder than this no longer heats water to a useful temperature."""
_HIGHEST_RATIO = 25.0


class ZR(Package):
    """Two uncooled stages of fixed efficiency, scaled to the maker's power.

    It is rated with dry air at 1 bar(a) and 20 degC, and coolant at 20 degC. Each stage heats the
    air by its isentropic rise, K, over its efficiency. The catalogue's efficiencies are fitted to
    readings on one ZR 400.
    """

    kind: ClassVar[str] = "zr"

    oil_free: bool = True
    """It adds no oil to the air; true by default."""
    pressures: Annotated[tuple[Pressure, ...], COLUMN, Field(min_length=2)]
    """The pressures of its table, from the lowest working pressure to the highest."""
    max_flows: Annotated[tuple[FreeAir, ...], COLUMN]
    """The free air delivered at full speed, at each of `pressures`."""
    min_flows: Annotated[tuple[FreeAir, ...], COLUMN]
    """The free air delivered at the lowest speed, at each of `pressures`."""
    stage_efficiencies: tuple[Efficiency, Efficiency]
    """The isentropic efficiency of each of the two stages."""
    displacement_ratio: Annotated[Number, Field(ge=1.5, le=5)]
    """The first stage's inlet volume over the second's."""
    intercooler_approach: TemperatureDifference
    """How far above the coolant the air enters the second stage."""
    fixed_loss: Fraction
    """The share of full power that does not fall with the speed."""
    noise: Annotated[Number, Field(gt=0, lt=200)] | None = None
    """Its sound level in dB(A), for information."""
    mass: Mass | None = None
    """The mass of the package, for information."""
    size: Annotated[tuple[Length, Length, Length], COLUMN] | None = None
    """Length, width and height."""

    @model_validator(mode="after")
    def _table_is_whole(self) -> Self:
        if any(low >= high for low, high in pairwise((2 * FREE_AIR[0], *self.pressures))):
            raise key_error("pressures", 'must rise, from above "1 bar(g)"')
        for key in ("max_flows", "min_flows"):
            if len(getattr(self, key)) != len(self.pressures):
                raise key_error(key, "must have one value for each of pressures")
        if any(low > high for low, high in zip(self.min_flows, self.max_flows, strict=True)):
            raise key_error("min_flows", "has a value above max_flows; swap them")
        if not self.pressures[0] <= self.pressure <= self.pressures[-1]:
            raise key_error("pressure", "must lie between the first and last of pressures")
        least = self._rated_gas_power() / self.drive_efficiency
        if self.power < least:
            text = "is below the {least:power} that its stages and drive need; check the flows too"
            raise key_error("power", say(text, least=least))
        return self

    def rating(self) -> Rating:
        guessed = ("max_pressure", "min_pressure") if "pressures" in self.estimated else ()
        return Rating(
            pressure=self.pressure,
            max_pressure=self.pressures[-1],
            min_pressure=self.pressures[0],
            max_inlet_temperature=self.max_inlet_temperature,
            estimated=self.estimated + guessed,
        )

    def _flow(self, flows: tuple[float, ...], inlet_pressure: float, pressure: float) -> float:
        """The table's inlet volume for the same rise in pressure."""
        level = pressure - inlet_pressure + FREE_AIR[0]
        beyond = screw_flow_factor(max(level - self.pressures[-1], 0))
        return float(np.interp(level, self.pressures, flows)) * beyond

    def _between(self, inlet: tuple[float, float], intercooled: float, pressure: float) -> float:
        """The pressure at which the second element swallows what the first delivers."""
        return min(inlet[0] * self.displacement_ratio * intercooled / inlet[1], pressure)

    def _rated_gas_power(self) -> float:
        inlet_pressure, cold = FREE_AIR
        intercooled = cold + self.intercooler_approach
        between = self._between(FREE_AIR, intercooled, self.pressure)
        steps = ((cold, between / inlet_pressure), (intercooled, self.pressure / between))
        work = sum(
            adiabatic_work(inlet, _outlet_temperature(inlet, ratio, 1.4, efficiency))
            for (inlet, ratio), efficiency in zip(steps, self.stage_efficiencies, strict=True)
        )
        return work * free_air_mass_flow(self._flow(self.max_flows, inlet_pressure, self.pressure))

    def full_load(self, intake: Intake, pressure: float) -> Performance:
        rating = self.rating()
        held = rating.working_pressure(intake, pressure)
        self._require_atmosphere(intake)
        if held / intake.pressure > _HIGHEST_RATIO:
            text = "{p:level} from {inlet:level} is far more than two dry screw stages reach."
            raise OutOfRange(say(text, p=held, inlet=intake.pressure))
        mass_flow = self._flow(self.max_flows, intake.pressure, held) * intake.density
        stages, states = self._stages(intake, held)
        gas_power = mass_flow * sum(stage.work for stage in stages)
        power = self.power * gas_power / self._rated_gas_power()
        doubtful = tuple(Remark("doubtful-flow", doubt) for doubt in self._rising_flows(held))
        return Performance(
            mass_flow=mass_flow,
            power=power,
            outlet_temperature=states[-1].temperature,
            stages=stages,
            heat=self._heat(stages, states, mass_flow, power),
            remarks=rating.remarks(intake, pressure) + self._overheating(stages) + doubtful,
        )

    def _stages(self, intake: Intake, pressure: float) -> tuple[tuple[Stage, ...], list[MoistGas]]:
        """The stages, and the air before the first and after each one's cooler."""
        coolant = self._coolant(intake)
        cooled = coolant + self.intercooler_approach, coolant + self.approach
        between = self._between((intake.pressure, intake.temperature), cooled[0], pressure)
        gamma = intake.gas.heat_capacity_ratio(intake.temperature)
        stages, states = [], [MoistGas.drawn(intake)]
        spans = pairwise((intake.pressure, max(between, intake.pressure), pressure))
        for (low, high), efficiency, to in zip(spans, self.stage_efficiencies, cooled, strict=True):
            air = states[-1]
            hot = _outlet_temperature(air.temperature, high / low, gamma, efficiency)
            cool = min(to, hot)
            states.append(air.at(cool).drained(high, cool))
            stages.append(
                Stage(
                    inlet_pressure=low,
                    outlet_pressure=high,
                    inlet_temperature=air.temperature,
                    outlet_temperature=hot,
                    work=air.gain(air.at(hot)),
                    efficiency=efficiency,
                    cooled_to=cool,
                )
            )
        return tuple(stages), states

    def _heat(
        self, stages: tuple[Stage, ...], states: list[MoistGas], flow: float, power: float
    ) -> Heat:
        coolers = air = useful = 0.0
        for stage, (before, after) in zip(stages, pairwise(states), strict=True):
            hot = before.at(stage.outlet_temperature)
            coolers -= flow * hot.gain(after)
            air += flow * before.gain(after)
            useful += flow * max(hot.at(max(_RECOVERY_FLOOR, after.temperature)).gain(hot), 0)
        # The gears, bearings and jackets give the oil what the shaft does not give the air.
        oil = self.drive_efficiency * power - flow * sum(stage.work for stage in stages)
        water = coolers if self.water_rise else 0.0
        return Heat(
            oil=oil,
            water=water,
            room=(1 - self.drive_efficiency) * power + coolers - water,
            air=air,
            recoverable=oil + useful,
            cooling_water=water_flow(oil + water, self.water_rise) if self.water_rise else 0.0,
        )

    def turndown(self, intake: Intake, pressure: float) -> tuple[tuple[float, float], ...]:
        level = min(pressure, self.pressures[-1])
        lowest, highest = (
            self._flow(flows, intake.pressure, level) for flows in (self.min_flows, self.max_flows)
        )
        if lowest >= highest:
            return ((1.0, 1.0),)
        share = lowest / highest
        return ((share, self.fixed_loss + (1 - self.fixed_loss) * share), (1.0, 1.0))

    def _rising_flows(self, below: float) -> tuple[str, ...]:
        """Where the table's flow rises with the pressure, up to the pressure `below`."""
        text = (
            "Its table gives more flow at {high:level} ({more:free_air}) than at {low:level} "
            "({less:free_air}), though a screw's flow falls as its pressure rises. Ask the maker."
        )
        rows = pairwise(zip(self.pressures, self.max_flows, strict=True))
        return tuple(
            say(text, low=low, high=high, less=less, more=more)
            for (low, less), (high, more) in rows
            if more > less and below > 1.01 * low
        )

    def doubts(self) -> tuple[str, ...]:
        flow = self._flow(self.max_flows, FREE_AIR[0], self.pressure)
        found = self.rating().power_doubts(flow, self.power)
        return found + self._rising_flows(math.inf) + self._idle_doubts()


def _outlet_temperature(inlet: float, ratio: float, gamma: float, efficiency: float) -> float:
    return inlet + (isentropic_temperature(inlet, ratio, gamma) - inlet) / efficiency
