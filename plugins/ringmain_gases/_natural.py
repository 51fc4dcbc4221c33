"""Gases given by their composition, with Z from a correlation."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from ringmain.gas import Gas, Values
from ringmain.report import say
from ringmain.spec import key_error
from ringmain.thermo import MOLAR_GAS_CONSTANT
from ringmain.units import Number, SpecificEnergy, Viscosity
from ringmain_gases._mixture import Composition, Mixture, of_gravity
from ringmain_gases.compressibility import aga, papay

_Z_BOUNDS = (0.2, 3.0)
_HIGHEST_REDUCED_PRESSURE = 5.0
"""Z is held level beyond it, so that density rises with pressure wherever a solver looks."""
_NEARLY_IDEAL = 3e5
_DENSE = 30e5
_REDUCED_TEMPERATURES = {False: (1.2, 2.4), True: (1.35, 2.0)}
"""Below and above the dense pressure: where Z is within about 4 % of a reference equation's."""
_FOREIGN = {
    "hydrogen and helium": (("hydrogen", "helium"), 0.2),
    "carbon dioxide and hydrogen sulfide": (("carbon-dioxide", "hydrogen-sulfide"), 0.1),
}
_ASSUMED = (
    "We assume that it is methane with some ethane and propane. If it holds nitrogen or carbon "
    "dioxide, its heating value is lower than shown; give its composition."
)


class MixedGas(Gas):
    """A gas whose properties follow from its composition, unless they are given."""

    gamma: Annotated[Number, Field(gt=1, le=1.7)] | None = None
    """The ideal gas's cp / cv; by default it follows the composition and the temperature."""
    viscosity: Viscosity | None = None
    """The dynamic viscosity; by default it follows the composition and the state."""
    heating_value: SpecificEnergy | None = None
    """The lower heating value; by default it follows the composition."""

    @property
    @abstractmethod
    def mixture(self) -> Mixture:
        """What it is made of."""

    @property
    def gas_constant(self) -> float:
        return MOLAR_GAS_CONSTANT / self.mixture.molar_mass

    def dynamic_viscosity(self, pressure: Values, temperature: float) -> Values:
        if self.viscosity is not None:
            return 0 * pressure + self.viscosity
        return self.mixture.viscosity(self.density(pressure, temperature), temperature)

    def heat_capacity_ratio(self, temperature: float) -> float:
        if self.gamma is not None:
            return self.gamma
        capacity = self.mixture.molar_heat_capacity(temperature)
        return capacity / (capacity - MOLAR_GAS_CONSTANT)

    def lower_heating_value(self) -> float | None:
        own = self.mixture.mean("heating_value") / self.mixture.molar_mass
        return self.heating_value or own or None

    def mass_fraction(self, component: str) -> float | None:
        return self.mixture.mass_fraction(component)


class _Correlated(MixedGas):
    title: ClassVar[str]
    highest_pressure: ClassVar[float]

    composition: Composition | None = None
    """The components in mol %, by name or formula."""
    specific_gravity: Annotated[Number, Field(ge=0.554, le=0.9)] | None = None
    """Its density over that of air, for a sweet natural gas whose composition is not known."""

    @model_validator(mode="after")
    def _is_described_once(self) -> Self:
        if self.composition is None and self.specific_gravity is None:
            raise key_error("composition", "is missing; add it, or give specific_gravity")
        if self.composition is not None and self.specific_gravity is not None:
            raise key_error("specific_gravity", "follows from composition; remove one of the two")
        return self

    @property
    def mixture(self) -> Mixture:
        return self.composition or of_gravity(self.specific_gravity or 0.0)

    @abstractmethod
    def _z(self, reduced_pressure: Values, reduced_temperature: float) -> Values: ...

    def compressibility(self, pressure: Values, temperature: float) -> Values:
        mixture, (low, high) = self.mixture, _Z_BOUNDS
        reduced = pressure / mixture.critical_pressure
        warmth = temperature / mixture.critical_temperature
        if isinstance(reduced, float):  # Compressor models call this in their inner loop.
            top = _HIGHEST_REDUCED_PRESSURE
            one = self._z(reduced if reduced < top else top, warmth)
            return low if one < low else high if one > high else one
        held: Values = np.minimum(reduced, _HIGHEST_REDUCED_PRESSURE)
        z: Values = np.clip(self._z(held, warmth), low, high)
        return z

    def remarks(self, pressure: float, temperature: float) -> Sequence[str]:
        return (
            *([] if self.composition else [_ASSUMED]),
            *self.mixture.remarks(pressure, temperature),
            *(
                say('{title} {fault}; try model = "coolprop".', title=self.title, fault=fault)
                for fault in self._range_faults(pressure, temperature)
            ),
        )

    def _range_faults(self, pressure: float, temperature: float) -> Iterator[str]:
        if pressure > self.highest_pressure:
            text = "holds up to {limit:level}, and is used at {p:level}"
            yield say(text, limit=self.highest_pressure, p=pressure)
        if pressure <= _NEARLY_IDEAL:
            return
        for label, (names, most) in _FOREIGN.items():
            if (share := self.mixture.mole_fraction(*names)) > most + 1e-9:
                text = "holds up to {limit:share} of {label}, and this gas has {share:share}"
                yield say(text, limit=most, label=label, share=share)
                return
        reduced = _REDUCED_TEMPERATURES[bool(pressure > _DENSE)]
        low, high = (r * self.mixture.critical_temperature for r in reduced)
        if not low <= temperature <= high:
            text = (
                "holds for this gas at {p:level} from {low:temperature} to {high:temperature}, "
                "and is used at {t:temperature}"
            )
            yield say(text, p=pressure, low=low, high=high, t=temperature)


class PapayGas(_Correlated):
    """Natural gas from its composition, with Papay's Z."""

    model: ClassVar[str] = "papay"
    title: ClassVar[str] = "Papay's Z"
    highest_pressure: ClassVar[float] = 150e5

    def _z(self, reduced_pressure: Values, reduced_temperature: float) -> Values:
        return papay(reduced_pressure, reduced_temperature)


class AgaGas(_Correlated):
    """Natural gas from its composition, with the American Gas Association's linear Z."""

    model: ClassVar[str] = "aga"
    title: ClassVar[str] = "The AGA's Z"
    highest_pressure: ClassVar[float] = 70e5

    def _z(self, reduced_pressure: Values, reduced_temperature: float) -> Values:
        return aga(reduced_pressure, reduced_temperature)
