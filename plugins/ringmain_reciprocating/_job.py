"""The `[pumpdown]` table."""

import math
from collections import Counter
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ringmain.equipment import Compressor
from ringmain.spec import Spec, key_error
from ringmain.units import (
    Count,
    Length,
    Number,
    Pressure,
    Quantity,
    Temperature,
    Volume,
    number_in,
    parse,
)
from ringmain_reciprocating._machine import Loss, Reciprocating
from ringmain_reciprocating._purchase import Purchase

_UNIT_KEYS = ("compressor", "engine", "count")
_HeatingValue = Annotated[float, Quantity("J/kg", "an energy per mass", "45 MJ/kg", ge=1e5)]
_HeatRate = Annotated[float, Quantity("J/J", "a heat rate", "7500 Btu/hp h", ge=1, le=100)]
_FROM_HEAT_RATE = BeforeValidator(
    lambda v: 1 / parse(v, _HeatRate) if isinstance(v, str) and "/" in v else v,
    json_schema_input_type=float | str,
)


def _has_pistons(machine: Compressor) -> Compressor:
    if not isinstance(machine, Reciprocating):
        raise ValueError(f'is of the kind "{machine.kind}"; a pump-down needs "reciprocating"')
    return machine


_Machine = Annotated[Compressor, AfterValidator(_has_pistons)]
_Copies = Annotated[Count, Field(ge=1, le=100)]


class Engine(Spec):
    """A drive that burns gas from the section."""

    efficiency: (
        Annotated[float, Quantity("1", "a share", "35 %", ge=0.01, le=1), _FROM_HEAT_RATE] | None
    ) = None
    """The shaft power over the fuel's heat."""
    heat_rate: _HeatRate | None = None
    """The fuel's heat over the shaft's work, like "7500 Btu/hp h", in place of `efficiency`."""
    heating_value: _HeatingValue | None = None
    """The fuel's lower heating value; by default the gas's own."""
    max_power: Annotated[float, Quantity("W", "a power", "480 kW", ge=1)] | None = None
    """The most power at the shaft; the unit slows down to keep to it."""

    @model_validator(mode="after")
    def _has_one_efficiency(self) -> Self:
        if self.efficiency is None and self.heat_rate is None:
            raise key_error("efficiency", "is missing; add it, or heat_rate")
        if self.efficiency and self.heat_rate:
            raise key_error("heat_rate", "and efficiency say the same thing; remove one")
        return self

    @property
    def shaft_share(self) -> float:
        return self.efficiency or 1 / (self.heat_rate or 1.0)


class MobileUnit(Spec):
    """A compressor and its drive, or `count` that are alike."""

    name: str = ""
    """The unit's name in the report."""
    compressor: _Machine
    """A reciprocating machine: a model's name, or a table."""
    engine: Engine | None = None
    """Its gas engine. Without one, no gas is burnt."""
    count: _Copies = 1
    """How many such units run together."""

    @property
    def machine(self) -> Reciprocating:
        assert isinstance(self.compressor, Reciprocating)
        return self.compressor


class Job(Spec):
    """A section of pipeline, the units that empty it, and the limits that they work to."""

    diameter: Length | None = None
    """The bore of the section."""
    length: Length | None = None
    """The length of the section."""
    volume: Volume | None = None
    """The volume of the section, in place of `diameter` and `length`."""
    pressure: Pressure
    """The pressure in the section at the start."""
    temperature: Temperature
    """The temperature of the section, which stays constant."""
    discharge_pressure: Pressure
    """The pressure of the pipeline that takes the gas."""
    suction_loss: Loss = 0.0
    """The share of the section's pressure that the suction hose loses."""
    discharge_loss: Loss = 0.0
    """The share that the discharge hose adds to the pipeline's pressure."""
    return_temperature: Temperature = 353.15
    """The highest temperature at which gas may enter the pipeline, to protect its coating."""
    target_pressure: Pressure | None = None
    """The pressure at which to stop; by default the lowest that the units reach."""
    deadline: Annotated[float, Quantity("s", "a time", "48 h", gt=0)] | None = None
    """The time at which to stop; it is an error if the target is not reached by then."""
    max_discharge_temperature: Temperature | None = None
    """The highest actual discharge temperature of any cylinder."""
    price_per_kwh: Annotated[Number, Field(ge=0, le=1e9), number_in("money/kWh")] | None = None
    """The price of the gas, on its lower heating value."""
    currency: str = ""
    """The name of the currency, for the report."""
    methane_gwp: Annotated[Number, Field(ge=0, le=1000)] = 25.0
    """The global warming potential of methane."""
    compressor: _Machine | None = None
    """A reciprocating machine: a model's name, or a table."""
    engine: Engine | None = None
    """Its gas engine. Without one, no gas is burnt."""
    count: _Copies = 1
    """How many such units run together."""
    purchase: Purchase | None = None
    """The figures to decide whether to buy a unit."""
    unit: tuple[MobileUnit, ...] = ()
    """Units that differ, in place of `compressor`, `engine` and `count`."""

    @model_validator(mode="after")
    def _has_a_section(self) -> Self:
        for key in ("diameter", "length"):
            if self.volume is None and getattr(self, key) is None:
                raise key_error(key, "is missing; give diameter and length, or volume")
            if self.volume is not None and getattr(self, key) is not None:
                raise key_error(key, "and volume both give the section's size; remove one")
        if self.target_pressure is not None and self.target_pressure >= self.pressure:
            raise key_error("target_pressure", "must be below pressure, where the section starts")
        return self

    @model_validator(mode="after")
    def _has_units(self) -> Self:
        if not self.unit and self.compressor is None:
            cure = "add [pumpdown.compressor], or a [[pumpdown.unit]] for each of several"
            raise key_error("compressor", f"is missing; {cure}")
        for key in _UNIT_KEYS:
            if self.unit and key in self.model_fields_set:
                raise key_error(key, "cannot be used with [[pumpdown.unit]]; move it into a unit")
        [(name, uses)] = Counter(unit.name for unit in self.units).most_common(1)
        if uses > 1:
            raise key_error("unit", f'two are called "{name}"; give each its own name')
        return self

    @property
    def section_volume(self) -> float:
        return self.volume or math.pi / 4 * (self.diameter or 0) ** 2 * (self.length or 0)

    @property
    def units(self) -> tuple[MobileUnit, ...]:
        """However they were written, each with a name."""
        units = self.unit or (
            MobileUnit.model_construct(**{k: getattr(self, k) for k in _UNIT_KEYS}),
        )
        return tuple(
            unit.model_copy(update={"name": unit.name or unit.compressor.name or f"unit {number}"})
            for number, unit in enumerate(units, 1)
        )
