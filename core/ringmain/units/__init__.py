"""Field types for quantities. A file gives text with a unit; the field holds a float in SI.

From Python a field also takes a plain number, which is SI and absolute.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, GetCoreSchemaHandler, TypeAdapter, ValidationError
from pydantic import Field as _Field
from pydantic_core import core_schema

from ringmain.units._flows import (
    ByMass,
    as_inlet_volume,
    as_mass_flow,
    parse_fan_flow,
    parse_machine_flow,
)
from ringmain.units._quantities import (
    parse_amount,
    parse_free_air,
    parse_level,
    parse_mass_flow,
    parse_plain,
    parse_temperature,
)
from ringmain.units._scope import Scope, pin, scope_of
from ringmain.units._states import ATMOSPHERE
from ringmain.units._unit_table import convert

__all__ = [
    "COLUMN",
    "DAY",
    "HOUR",
    "YEAR",
    "Angle",
    "Area",
    "Concentration",
    "Count",
    "Density",
    "Duration",
    "Efficiency",
    "FanFlow",
    "FilePath",
    "Fraction",
    "FreeAir",
    "Height",
    "Length",
    "MachineFlow",
    "Mass",
    "MassFlow",
    "MolarMass",
    "Number",
    "Power",
    "Pressure",
    "PressureDrop",
    "Quantity",
    "RotationSpeed",
    "Roughness",
    "SpecificEnergy",
    "Temperature",
    "TemperatureDifference",
    "Velocity",
    "Viscosity",
    "Volume",
    "VolumeFlow",
    "YearlyHours",
    "as_inlet_volume",
    "as_mass_flow",
    "convert",
    "number_in",
    "parse",
]  # fmt: skip

HOUR = 3600.0
DAY = 24 * HOUR
YEAR = 365 * DAY
_LARGEST = 1e15
_SMALLEST = 1e-12


@dataclass(frozen=True)
class Quantity:
    """Makes `Annotated[float, Quantity(...)]` a field that is read in `unit`.

    `what` and `example` word its errors; `gt`, `ge` and `le` bound it, in `unit`.

    >>> Conductance = Annotated[float, Quantity("W/K", "a conductance", "5 kW/K", gt=0)]
    >>> parse("5 kW/K", Conductance)
    5000.0
    """

    unit: str
    what: str
    example: str
    gt: float | None = None
    ge: float | None = None
    le: float | None = None

    def _read(self, text: str, scope: Scope) -> float:
        return parse_plain(text, self.unit, self.what, self.example)

    def _write(self, value: float) -> str | float:
        """A value in SI, as a file gives it."""
        return float(value) if self.unit == "1" else f"{float(value)!r} {self.unit}"

    def _validate(self, value: object, info: core_schema.ValidationInfo) -> float:
        scope = scope_of(value, info.context)
        if isinstance(value, str):
            number = self._read(value, scope or Scope())
        elif isinstance(value, bool) or not isinstance(value, int | float):
            raise ValueError(f'must be {self.what}, such as "{self.example}"')
        elif scope is not None and self.unit != "1":
            raise ValueError(f'{value} has no unit; write it in quotes, like "{self.example}"')
        else:
            number = float(value) if abs(value) < _LARGEST else math.inf
        if limit := self._broken_limit(number):
            shown = f'"{value}"' if isinstance(value, str) else value
            raise ValueError(f'{shown} must be {limit}; write {self.what} like "{self.example}"')
        return number

    def _broken_limit(self, number: float) -> str | None:
        if not abs(number) < _LARGEST:
            return "finite and of a physical size"
        if self.gt is not None and number <= self.gt + _SMALLEST:
            return f"above {self._show(self.gt)}"
        if self.ge is not None and number < self.ge:
            return f"at least {self._show(self.ge)}"
        if self.le is not None and number > self.le:
            return f"at most {self._show(self.le)}"
        return None

    def _show(self, bound: float) -> str:
        if self.unit == "1":
            return f"{100 * bound:g} %"
        return f"{bound:g} {self.unit}" if bound else "zero"

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(self._validate)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {
            "type": ["string", "number"] if self.unit in ("1", "dB") else "string",
            "description": self.what,
            "examples": [self.example],
        }


@dataclass(frozen=True)
class _Referred(Quantity):
    """A quantity whose value depends on a zero or a reference state."""

    reader: Callable[[str, Scope], float] = parse_level

    def _read(self, text: str, scope: Scope) -> float:
        return self.reader(text, scope)

    def _write(self, value: float) -> str:
        reference = {"Pa": "(a)", "m3/s": " FAD"}.get(self.unit, "")
        return f"{super()._write(value)}{reference}"


@dataclass(frozen=True)
class _AtInlet(_Referred):
    def _write(self, value: float) -> str:
        return f"{float(value)!r} {'kg/s' if isinstance(value, ByMass) else 'm3/s'}"


Pressure = Annotated[float, _Referred("Pa", "a pressure", "7 bar(g)", gt=0, le=1e9)]
"""A pressure level, held absolute."""
Temperature = Annotated[
    float, _Referred("K", "a temperature", "20 degC", ge=100, le=2000, reader=parse_temperature)
]
MassFlow = Annotated[float, _Referred("kg/s", "a gas flow", "500 m3/h FAD", reader=parse_mass_flow)]
"""A gas flow of either sign, written as a mass or as a volume at a stated reference."""
FreeAir = Annotated[
    float, _Referred("m3/s", "a gas flow", "500 m3/h FAD", gt=0, reader=parse_free_air)
]
"""A displacement machine's rated flow, held as m3/s at 1 bar(a) and 20 degC."""
MachineFlow = Annotated[
    float, _Referred("kg/s", "a gas flow", "500 m3/h FAD", gt=0, reader=parse_machine_flow)
]
"""A gas flow that may also be in "icfm". Read it through `as_mass_flow`."""
FanFlow = Annotated[
    float, _AtInlet("m3/s", "an actual volume flow", "3000 m3/h", ge=0, reader=parse_fan_flow)
]
"""An inlet volume flow that may also be in "scfm" or a mass. Read it through `as_inlet_volume`."""
VolumeFlow = Annotated[float, Quantity("m3/s", "an actual volume flow", "3000 m3/h", ge=0)]
PressureDrop = Annotated[float, Quantity("Pa", "a pressure difference", "0.2 bar", ge=0)]
TemperatureDifference = Annotated[float, Quantity("K", "a temperature difference", "10 K", ge=0)]
Length = Annotated[float, Quantity("m", "a length", "15 m", gt=0)]
Height = Annotated[float, Quantity("m", "a height", "6 m", ge=-5000, le=10000)]
Roughness = Annotated[float, Quantity("m", "a length", "0.045 mm", ge=0)]
Area = Annotated[float, Quantity("m2", "an area", "6 m2", gt=0)]
Volume = Annotated[float, Quantity("m3", "a volume", "2 m3", gt=0)]
Mass = Annotated[float, Quantity("kg", "a mass", "110 kg", gt=0)]
Duration = Annotated[float, Quantity("s", "a time", "40 s", ge=0)]
Power = Annotated[float, Quantity("W", "a power", "75 kW", ge=0)]
Velocity = Annotated[float, Quantity("m/s", "a speed", "8 m/s", gt=0)]
RotationSpeed = Annotated[float, Quantity("rad/s", "a speed of rotation", "1800 rpm", gt=0)]
Angle = Annotated[float, Quantity("rad", "an angle", "90 deg")]
Density = Annotated[float, Quantity("kg/m3", "a density", "1.2 kg/m3", gt=0)]
Concentration = Annotated[float, Quantity("kg/m3", "a concentration", "3 mg/m3", ge=0)]
Viscosity = Annotated[float, Quantity("Pa s", "a viscosity", "1.1e-5 Pa s", gt=0)]
MolarMass = Annotated[float, Quantity("kg/mol", "a molar mass", "18.6 g/mol", ge=1e-3, le=1)]
SpecificEnergy = Annotated[float, Quantity("J/kg", "an energy per mass", "45 MJ/kg", gt=0)]
Fraction = Annotated[float, Quantity("1", "a share", "60 %", ge=0, le=1)]
Efficiency = Annotated[float, Quantity("1", "a share", "95 %", gt=0, le=1)]
Number = Annotated[float, _Field(strict=True, allow_inf_nan=False)]
"""A finite number with no unit."""
Count = Annotated[int, _Field(strict=True, ge=0, le=1_000_000)]


def number_in(unit: str, per: Literal["year", "month", ""] = "") -> BeforeValidator:
    """Lets a plain number whose key names its unit, such as `hours_per_year`, be text with a unit.

    "money" stands for any currency, and the text may end with the period `per`.

    >>> parse("120 EUR/MWh", Annotated[Number, number_in("money/kWh")])
    0.12
    """

    def read(value: object) -> object:
        return parse_amount(value, unit, per) if isinstance(value, str) else value

    return BeforeValidator(read, json_schema_input_type=float | str)


YearlyHours = Annotated[Number, _Field(gt=0, le=8784), number_in("h", "year")]
"""Hours in a year, as a plain number."""


def _beside_file(value: object, info: core_schema.ValidationInfo) -> object:
    scope = scope_of(value, info.context)
    if scope is None or not isinstance(value, str):
        return value
    return scope.path.parent / value.replace("\\", "/")


FilePath = Annotated[Path, BeforeValidator(_beside_file)]
"""A path, relative to the file that names it."""


def _spread(value: object) -> object:
    if not isinstance(value, dict):
        return value
    if set(value) != {"unit", "values"} or not isinstance(value["values"], list):
        raise ValueError('write a column like { unit = "m3/h", values = [3000, 6000] }')
    texts = [f"{number} {value['unit']}" for number in value["values"]]
    scope = scope_of(value["unit"], None)
    return pin(texts, scope) if scope else texts


COLUMN = BeforeValidator(_spread)
"""Lets `Annotated[tuple[Power, ...], COLUMN]` read `{ unit = "kW", values = [23, 33] }`."""


@cache
def _adapter(field_type: Any) -> TypeAdapter[float]:
    return TypeAdapter(field_type)


def parse(
    text: str, field_type: Any, *, atmosphere: float | None = ATMOSPHERE, gas: Any = None
) -> float:
    """The SI value of `text` as one of this module's types, for `gas` or else air.

    `atmosphere` is the zero of gauge pressures, Pa; None refuses them. Raises ValueError with
    the cure.

    >>> parse("7 bar(g)", Pressure)
    801325.0
    """
    try:
        scope = Scope(atmosphere=atmosphere, gas=gas) if isinstance(text, str) else None
        return _adapter(field_type).validate_python(text, context=scope)
    except ValidationError as error:
        raise ValueError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None
