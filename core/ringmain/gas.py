"""The Gas interface."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from ringmain.spec import Spec

__all__ = ["Array", "Gas", "Values"]

Array = NDArray[np.float64]
Values = TypeVar("Values", float, NDArray[np.floating[Any]])
"""A number or an array; a function of one returns the same."""


class Gas(Spec):
    """The properties of a gas. Its fields are the keys of `[gas]`, and `model` chooses it."""

    model: ClassVar[str]

    @property
    def is_air(self) -> bool:
        """Air takes up the site's humidity, and its flows are shown as free air."""
        return False

    @property
    @abstractmethod
    def gas_constant(self) -> float:
        """R, in J/(kg K)."""

    @abstractmethod
    def compressibility(self, pressure: Values, temperature: float) -> Values:
        """Z = p / (rho R T), in the shape of `pressure`."""

    @abstractmethod
    def dynamic_viscosity(self, pressure: Values, temperature: float) -> Values:
        """In Pa s, in the shape of `pressure`."""

    @abstractmethod
    def heat_capacity_ratio(self, temperature: float) -> float:
        """Gamma = cp / cv, as an ideal gas."""

    def heat_capacity(self, temperature: float) -> float:
        """Cp as an ideal gas, in J/(kg K)."""
        gamma = self.heat_capacity_ratio(temperature)
        return gamma * self.gas_constant / (gamma - 1)

    def density(self, pressure: Values, temperature: float) -> Values:
        """In kg/m3."""
        z = self.compressibility(pressure, temperature)
        return pressure / (z * self.gas_constant * temperature)

    def enthalpy_and_entropy(
        self, pressure: float, temperature: float
    ) -> tuple[float, float] | None:
        """In J/kg and J/(kg K), from any zero. Without them, they are calculated from Z and cp."""
        return None

    def lower_heating_value(self) -> float | None:
        """In J/kg, for a fuel whose value is known."""
        return None

    def mass_fraction(self, component: str) -> float | None:
        """The share by mass of a component such as "methane", where the composition is known."""
        return None

    def remarks(self, pressure: float, temperature: float) -> Sequence[str]:
        """What a report must say when the gas is used up to `pressure`, such as a range passed."""
        return ()
