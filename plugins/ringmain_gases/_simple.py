"""Air, and a gas given by a few constants."""

from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from ringmain.gas import Gas, Values
from ringmain.report import say
from ringmain.thermo import AIR_GAS_CONSTANT, MOLAR_GAS_CONSTANT
from ringmain.units import MolarMass, Number, Quantity, Viscosity

_IDEAL_AIR_LIMIT = 60e5
_LOWEST_Z = 0.2


def _zero_needs_no_unit(value: object) -> object:
    return "0 1/Pa" if value == 0 and not isinstance(value, bool) else value


_Slope = Annotated[
    float,
    Quantity("1/Pa", "a slope per pressure", "-0.0022 1/bar"),
    BeforeValidator(_zero_needs_no_unit, json_schema_input_type=str | Literal[0]),
    Field(examples=["-0.0022 1/bar"]),
]


class Air(Gas):
    """Dry air as an ideal gas, with Sutherland's viscosity 1.458e-6 T^1.5 / (T + 110.4)."""

    model: ClassVar[str] = "air"
    is_air: ClassVar[bool] = True

    @property
    def gas_constant(self) -> float:
        return AIR_GAS_CONSTANT

    def compressibility(self, pressure: Values, temperature: float) -> Values:
        return 0 * pressure + 1.0

    def dynamic_viscosity(self, pressure: Values, temperature: float) -> Values:
        return 0 * pressure + float(1.458e-6 * temperature**1.5 / (temperature + 110.4))

    def heat_capacity_ratio(self, temperature: float) -> float:
        return 1.4

    def remarks(self, pressure: float, temperature: float) -> Sequence[str]:
        if pressure <= _IDEAL_AIR_LIMIT:
            return ()
        text = (
            "We treat air as an ideal gas, which gives an error of over 1 % at {p:level}. Try "
            'model = "coolprop".'
        )
        return (say(text, p=pressure),)


class CustomGas(Gas):
    """A gas of constant viscosity, with Z = 1 + z_slope x p."""

    model: ClassVar[str] = "custom"

    molar_mass: MolarMass
    """The mass of one mole."""
    viscosity: Viscosity
    """The dynamic viscosity, which is the same in every state."""
    z_slope: _Slope = 0.0
    """The change of Z with absolute pressure; zero is an ideal gas."""
    gamma: Annotated[Number, Field(gt=1, le=1.7)] = 1.3
    """The ideal gas's cp / cv; the default suits natural gas, not nitrogen."""

    @property
    def gas_constant(self) -> float:
        return MOLAR_GAS_CONSTANT / self.molar_mass

    def compressibility(self, pressure: Values, temperature: float) -> Values:
        z: Values = np.maximum(1 + self.z_slope * pressure, _LOWEST_Z)
        return z

    def dynamic_viscosity(self, pressure: Values, temperature: float) -> Values:
        return 0 * pressure + self.viscosity

    def heat_capacity_ratio(self, temperature: float) -> float:
        return self.gamma

    def remarks(self, pressure: float, temperature: float) -> Sequence[str]:
        if 0.5 <= 1 + self.z_slope * pressure <= 1.5:
            return ()
        return (say("z_slope gives an implausible Z at {p:level}; check its unit.", p=pressure),)
