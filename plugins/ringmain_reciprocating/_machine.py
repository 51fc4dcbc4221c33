"""The `reciprocating` kind of compressor."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Annotated, ClassVar, Literal, Self, cast

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from ringmain.equipment import Compressor, Heat, Intake, Performance, Rating, Remark, Stage
from ringmain.errors import OutOfRange
from ringmain.gas import Gas
from ringmain.moisture import LATENT_HEAT, water_content
from ringmain.report import say
from ringmain.spec import Spec, key_error
from ringmain.thermo import ATMOSPHERE, GasState, water_flow
from ringmain.units import (
    COLUMN,
    Count,
    Efficiency,
    Number,
    Pressure,
    Quantity,
    RotationSpeed,
    Temperature,
    parse,
)
from ringmain_reciprocating._train import DEHAUSSE_RANGE, StageState, StageTrain
from ringmain_reciprocating.cylinder import swept_flow

Loss = Annotated[float, Quantity("1", "a share", "2.5 %", ge=0, le=0.5)]
_Size = Annotated[float, Quantity("m", "a length", "120 mm", ge=1e-3, le=3)]
_Acting = Literal["single", "double"]
_Clearance = Annotated[float, Quantity("1", "a share", "8 %", ge=0, le=1)]
_FASTEST_PISTON = 8.0
_WARM_DISCHARGE = 423.15
_VALVE_LOSS = {False: 0.04, True: 0.09}
"""For natural gas and the like, and for air."""


def _as_list(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _clearances(value: object) -> float | tuple[float, ...]:
    if isinstance(value, list | tuple):
        return tuple(parse(each, _Clearance) for each in value)
    return parse(cast("str", value), _Clearance)


def hot_discharge(temperature: float) -> Iterator[Remark]:
    """The remark on the hottest cylinder, after Bloch and Hoefner's "Reciprocating Compressors"."""
    if temperature >= _WARM_DISCHARGE:
        text = (
            "A cylinder discharges at {t:temperature}, which shortens the life of its valves and "
            "rings. The usual limit is {limit:temperature}, and the aim is {aim:temperature}. "
            "Lower the stage's ratio, or cool its suction."
        )
        yield Remark("hot-discharge", say(text, t=temperature, limit=463.15, aim=408.15))


class Arrangement(Spec):
    """One way to connect the cylinders: stages in series, each of cylinders in parallel."""

    speed: RotationSpeed
    """The speed of the crankshaft."""
    stages: tuple[tuple[Count, ...], ...]
    """The cylinders of each stage, by number: `[[1, 2], [3]]` is two in parallel into a third."""

    @model_validator(mode="after")
    def _is_piped(self) -> Self:
        if not self.stages:
            raise key_error("stages", "is empty; list each stage's cylinders, like [[1, 2], [3]]")
        for number, cylinders in enumerate(self.stages, 1):
            if not cylinders:
                raise key_error(
                    "stages", f"stage {number} is empty; give it a cylinder or remove it"
                )
        [(cylinder, uses)] = Counter(self.cylinders).most_common(1)
        if uses > 1:
            message = f"cylinder {cylinder} is used twice; list it once in each arrangement"
            raise key_error("stages", message)
        return self

    @property
    def cylinders(self) -> list[int]:
        return [cylinder for stage in self.stages for cylinder in stage]

    def __str__(self) -> str:
        return " > ".join("+".join(map(str, stage)) for stage in self.stages)


class Reciprocating(Compressor):
    """Piston cylinders on one crankshaft. In a plant it runs in its last arrangement."""

    kind: ClassVar[str] = "reciprocating"

    stroke: _Size
    """The stroke of every piston."""
    bores: Annotated[tuple[_Size, ...], COLUMN]
    """The bore of each cylinder; their order numbers the cylinders from 1."""
    acting: Annotated[
        tuple[_Acting, ...],
        BeforeValidator(_as_list, json_schema_input_type=_Acting | list[_Acting]),
    ] = ("single",)
    """Single or double acting, for all the cylinders or for each."""
    rod_diameter: Annotated[float, Quantity("m", "a length", "45 mm", ge=0)] | None = None
    """The diameter of the piston rod, which a double-acting cylinder needs."""
    clearance: Annotated[
        float | tuple[float, ...],
        PlainValidator(_clearances, json_schema_input_type=_Clearance | list[_Clearance]),
    ]
    """The dead volume, as a share of the swept volume: for all the cylinders, or for each."""
    leakage: Loss
    """The share of the swept volume that leaks back."""
    max_stage_ratio: Annotated[Number, Field(gt=1, le=100)]
    """The highest pressure ratio of any stage."""
    arrangements: tuple[Arrangement, ...]
    """The ways to connect the cylinders; a pump-down takes each in turn, a plant the last."""
    min_speed: RotationSpeed | None = None
    """The lowest speed of a variable-speed drive."""
    intercooler_temperature: Temperature | None = None
    """The temperature of the gas that enters every stage but the first."""
    intercooler_loss: Loss = 0.0
    """The share of the pressure that each intercooler loses."""
    aftercooler_temperature: Temperature | None = None
    """The temperature of the gas delivered. Without it, there is no aftercooler."""
    isentropic_efficiency: Efficiency | None = None
    """The efficiency of each stage; by default it follows `efficiency_model`."""
    efficiency_model: Literal["valve-loss", "dehausse"] = "valve-loss"
    """How a stage's efficiency follows its ratio."""
    valve_loss: Annotated[float, Quantity("1", "a share", "4 %", ge=0, le=0.2)] | None = None
    """The share of the pressure that each valve loses; by default 9 % for air, and else 4 %."""
    jacket_cooling: Loss = 0.0
    """The share of a stage's work that leaves through the cylinder's walls."""
    mechanical_efficiency: Efficiency
    """The gas power over the shaft power."""
    motor_efficiency: Efficiency | None = None
    """The shaft power divided by the electric power. Without it, shaft power is reported."""
    cooling_water_rise: (
        Annotated[float, Quantity("K", "a temperature difference", "10 K", gt=0)] | None
    ) = None
    """How much the cooling water warms. Without it, the machine is air-cooled."""
    inlet_pressure: Pressure | None = None
    """The suction pressure of its declared duty, for a booster."""
    rated_pressure: Pressure | None = None
    """The discharge pressure of its declared duty."""
    max_pressure: Pressure | None = None
    """The highest discharge pressure; by default `rated_pressure`."""

    @model_validator(mode="after")
    def _cylinders_fit(self) -> Self:
        count = len(self.bores)
        if not count:
            raise key_error("bores", 'is empty; give one for each cylinder, like ["180 mm"]')
        if len(self.acting) not in (1, count):
            raise key_error("acting", f"must be one word, or a list of {count} like the bores")
        if isinstance(self.clearance, tuple) and len(self.clearance) != count:
            raise key_error("clearance", f"must be one share, or a list of {count} like the bores")
        if self.valve_loss is not None and not self._has_valve_loss:
            raise key_error("valve_loss", "has no effect with another efficiency; remove one")
        doubles = [bore for n, bore in enumerate(self.bores, 1) if self._is_double(n)]
        if doubles and self.rod_diameter is None:
            raise key_error("rod_diameter", "is missing; a double-acting cylinder needs it")
        if doubles and (self.rod_diameter or 0) >= min(doubles):
            raise key_error("rod_diameter", "must be less than every double-acting bore")
        if self.max_pressure and (self.rated_pressure or 0) > self.max_pressure:
            raise key_error("rated_pressure", "is above max_pressure; lower it")
        return self

    @model_validator(mode="after")
    def _arrangements_fit(self) -> Self:
        if not self.arrangements:
            example = '[{ speed = "1500 rpm", stages = [[1]] }]'
            raise key_error("arrangements", f"is empty; give one, like {example}")
        for number, arrangement in enumerate(self.arrangements, 1):
            for cylinder in arrangement.cylinders:
                if not 1 <= cylinder <= len(self.bores):
                    cure = f"the bores number the cylinders from 1 to {len(self.bores)}"
                    message = f"number {number} names cylinder {cylinder}; {cure}"
                    raise key_error("arrangements", message)
            if len(arrangement.stages) > 1 and self.intercooler_temperature is None:
                raise key_error("intercooler_temperature", "is missing; stages in series need it")
            if (self.min_speed or 0) > arrangement.speed:
                raise key_error("min_speed", f"is above arrangement {number}'s speed; lower it")
        return self

    def _is_double(self, cylinder: int) -> bool:
        return self.acting[(cylinder - 1) % len(self.acting)] == "double"

    def _swept(self, cylinder: int, speed: float) -> float:
        bore, double = self.bores[cylinder - 1], self._is_double(cylinder)
        rod = self.rod_diameter or 0.0
        return swept_flow(bore, self.stroke, speed, double_acting=double, rod=rod)

    def _clearance(self, cylinders: Sequence[int]) -> float:
        if not isinstance(each := self.clearance, tuple):
            return each
        swept = {number: self._swept(number, 1.0) for number in cylinders}
        return sum(each[number - 1] * own for number, own in swept.items()) / sum(swept.values())

    @property
    def _has_valve_loss(self) -> bool:
        return self.efficiency_model == "valve-loss" and self.isentropic_efficiency is None

    def _valve_loss(self, gas: Gas) -> float:
        return _VALVE_LOSS[gas.is_air] if self.valve_loss is None else self.valve_loss

    def train(
        self, way: Arrangement, gas: Gas, temperature: float, water: float = 0.0
    ) -> StageTrain:
        """The stages of one arrangement, drawing in gas at a temperature."""
        cooled = [self.intercooler_temperature or temperature] * (len(way.stages) - 1)
        return StageTrain(
            gas=gas,
            swept=tuple(sum(self._swept(n, way.speed) for n in stage) for stage in way.stages),
            temperatures=(temperature, *cooled),
            water=water,
            clearances=tuple(map(self._clearance, way.stages)),
            leakage=self.leakage,
            intercooler_loss=self.intercooler_loss,
            efficiency=self.isentropic_efficiency,
            valve_loss=self._valve_loss(gas) if self._has_valve_loss else None,
            jacket_cooling=self.jacket_cooling,
        )

    def rating(self) -> Rating:
        reach = self.max_stage_ratio ** min(len(self.arrangements[-1].stages), 20)
        declared = self.max_pressure or self.rated_pressure
        guessed = self.max_pressure is None or "max_pressure" in self.estimated
        return Rating(
            pressure=self.rated_pressure or declared or (self.inlet_pressure or ATMOSPHERE) * reach,
            max_pressure=declared or math.inf,
            inlet_pressure=self.inlet_pressure,
            estimated=("max_pressure",) if guessed else (),
        )

    def turndown(self, intake: Intake, pressure: float) -> tuple[tuple[float, float], ...]:
        share = (self.min_speed or math.inf) / self.arrangements[-1].speed
        return ((share, share), (1.0, 1.0)) if share < 1 else ((1.0, 1.0),)

    def full_load(self, intake: Intake, pressure: float) -> Performance:
        train = self.train(self.arrangements[-1], intake.gas, intake.temperature, intake.water)
        states = train.solve(intake.pressure, pressure)
        flow = states[0].mass_flow
        if flow <= 0:
            text = (
                "It delivers nothing from {low:level} to {high:level}: the gas left in the "
                "clearance fills the cylinders again. Add a stage."
            )
            raise OutOfRange(say(text, low=intake.pressure, high=pressure))
        outlet = min(states[-1].outlet_temperature, self.aftercooler_temperature or math.inf)
        coolers = (*train.temperatures[1:], outlet if self.aftercooler_temperature else None)
        stages = tuple(map(_as_stage, states, coolers))
        gas_power = flow * sum(stage.work for stage in stages)
        power = gas_power / self.mechanical_efficiency / (self.motor_efficiency or 1.0)
        return Performance(
            mass_flow=flow,
            power=power,
            outlet_temperature=outlet,
            stages=stages,
            heat=self._heat(power, gas_power, flow * _enthalpy_gain(intake, stages, outlet)),
            remarks=(
                *self._stage_remarks(states, intake.gas),
                *self._package_remarks(intake, pressure),
            ),
        )

    def _heat(self, power: float, gas_power: float, kept: float) -> Heat:
        cooled = max(gas_power - kept, 0.0)
        if self.cooling_water_rise is None:
            return Heat(room=power - kept, air=kept, recoverable=cooled)
        return Heat(
            water=cooled,
            room=power - kept - cooled,
            air=kept,
            recoverable=cooled,
            cooling_water=water_flow(cooled, self.cooling_water_rise),
        )

    def _stage_remarks(self, states: Sequence[StageState], gas: Gas) -> Iterator[Remark]:
        for number, state in enumerate(states, 1):
            if state.ratio > self.max_stage_ratio * (1 + 1e-9):
                text = (
                    f"Stage {number} works at a ratio of {state.ratio:.2f}, above its limit of "
                    f"{self.max_stage_ratio:g}. Lower the pressure or add a stage."
                )
                yield Remark("stage-ratio", text, "error")
            if state.ratio <= 1:
                text = f"Stage {number} does no work: the gas blows through its valves."
                yield Remark("idle-stage", text)
        yield from hot_discharge(max(state.outlet_temperature for state in states))
        yield from self.efficiency_remarks([state.ratio for state in states], gas)

    def efficiency_remarks(self, ratios: Sequence[float], gas: Gas) -> Iterator[Remark]:
        """Says so if the valves' loss is assumed, or Dehausse's fit is used outside its range."""
        if self._has_valve_loss and self.valve_loss is None:
            text = (
                "We assume that its valves lose {loss:share} of the pressure. Set valve_loss or "
                "isentropic_efficiency to the maker's figure."
            )
            yield Remark("assumed-valve-loss", say(text, loss=self._valve_loss(gas)), "info")
        if self.efficiency_model != "dehausse" or self.isentropic_efficiency is not None:
            return
        low, high = DEHAUSSE_RANGE
        cure = 'Use efficiency_model = "valve-loss", or give isentropic_efficiency.'
        if min(ratios) < low:
            text = f"Below a stage ratio of {low:g}, Dehausse's efficiency is under 57 %"
            text += ", so power and heat there may be overstated."
            yield Remark("efficiency-range", f"{text} {cure}", "info")
        if max(ratios) > high * (1 + 1e-6):
            text = (
                f"Above a stage ratio of {high:g}, Dehausse's efficiency stays at its value for "
                "that ratio."
            )
            yield Remark("efficiency-range", f"{text} {cure}")

    def _package_remarks(self, intake: Intake, pressure: float) -> Iterator[Remark]:
        yield from self.pressure_remarks(intake, pressure)
        if self.motor_efficiency is None:
            text = "Its power is that at the shaft; give motor_efficiency to count the motor."
            yield Remark("shaft-power", text, "info")
        coolers = filter(None, (self.intercooler_temperature, self.aftercooler_temperature))
        coldest = min(coolers, default=math.inf)
        if self.cooling_water_rise is None and coldest < intake.ambient_temperature:
            text = (
                "Air at {air:temperature} cannot cool the gas to {gas:temperature}; raise the "
                "coolers' temperatures, or give cooling_water_rise if it is water-cooled."
            )
            yield Remark("cooler-too-cold", say(text, air=intake.ambient_temperature, gas=coldest))

    def pressure_remarks(self, intake: Intake, pressure: float) -> Iterator[Remark]:
        """Says so above the declared pressure. The model follows any suction and gas by itself."""
        remarks = self.rating().remarks(intake, pressure)
        return (remark for remark in remarks if remark.code == "above-rated-pressure")

    def doubts(self) -> tuple[str, ...]:
        used = {cylinder for way in self.arrangements for cylinder in way.cylinders}
        found = [
            f"Cylinder {number} is in no arrangement."
            for number in range(1, len(self.bores) + 1)
            if number not in used
        ]
        piston = self.stroke * max(way.speed for way in self.arrangements) / math.pi
        if piston > _FASTEST_PISTON:
            text = "Its mean piston speed, {v:velocity}, is above the usual {limit:velocity}."
            found.append(say(text, v=piston, limit=_FASTEST_PISTON))
        return tuple(found)


def _as_stage(state: StageState, cooled_to: float | None) -> Stage:
    return Stage(
        inlet_pressure=state.inlet_pressure,
        outlet_pressure=state.outlet_pressure,
        inlet_temperature=state.inlet_temperature,
        outlet_temperature=state.outlet_temperature,
        work=state.work,
        efficiency=state.efficiency,
        cooled_to=cooled_to,
    )


def _enthalpy_gain(intake: Intake, stages: Sequence[Stage], outlet: float) -> float:
    """For each kg of dry gas, J: its warming, less the heat of the water that coolers drain."""
    coolers = [s for s in stages if s.cooled_to and intake.water]
    left = min(
        [intake.water, *(water_content(s.outlet_pressure, s.cooled_to or 0) for s in coolers)]
    )
    start = GasState(intake.gas, intake.pressure, intake.temperature)
    return start.change_to(stages[-1].outlet_pressure, outlet)[0] - LATENT_HEAT * (
        intake.water - left
    )
