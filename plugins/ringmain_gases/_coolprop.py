"""A real gas by CoolProp's equations of state, which are an optional extra."""

from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from ringmain.gas import Values
from ringmain.report import say
from ringmain.spec import key_error
from ringmain_gases._isotherms import isotherms
from ringmain_gases._mixture import Composition, Mixture, read_mixture
from ringmain_gases._natural import MixedGas


@cache
def _air() -> Mixture:
    return read_mixture({"nitrogen": 78.12, "oxygen": 20.96, "argon": 0.92})


class CoolPropGas(MixedGas):
    """A real gas from its composition, or dry air without one."""

    model: ClassVar[str] = "coolprop"

    composition: Composition | None = None
    """The components in mol %. Without them, the gas is dry air."""

    @model_validator(mode="after")
    def _is_available(self) -> Self:
        if find_spec("CoolProp") is None:
            cure = 'install it with: pip install "ringmain[coolprop]"'
            raise key_error("model", f'"coolprop" needs the CoolProp library; {cure}')
        try:
            isotherms(self.composition)
        except ValueError as error:
            cure = 'add the rarer component to a similar one, or use model = "papay"'
            raise key_error("composition", f"CoolProp cannot mix it ({error}); {cure}") from None
        return self

    @property
    def is_air(self) -> bool:
        return self.composition is None

    @property
    def mixture(self) -> Mixture:
        return self.composition or _air()

    @property
    def gas_constant(self) -> float:
        return isotherms(self.composition).gas_constant

    def compressibility(self, pressure: Values, temperature: float) -> Values:
        table = isotherms(self.composition)
        is_dense = isinstance(pressure, float) and table.is_near_critical(pressure, temperature)
        if is_dense and (exact := table.exact(float(pressure), temperature)):
            return 0 * pressure + exact[0]
        return self._look_up(pressure, temperature, 0)

    def enthalpy_and_entropy(
        self, pressure: float, temperature: float
    ) -> tuple[float, float] | None:
        exact = None if self.gamma else isotherms(self.composition).exact(pressure, temperature)
        return exact and exact[1:]

    def dynamic_viscosity(self, pressure: Values, temperature: float) -> Values:
        if self.viscosity is not None:
            return super().dynamic_viscosity(pressure, temperature)
        return self._look_up(pressure, temperature, 1)

    def _look_up(self, pressure: Values, temperature: float, column: int) -> Values:
        table = isotherms(self.composition).at(np.asarray(pressure, float), temperature)
        values: Values = table[..., column] if table.ndim > 1 else float(table[column])  # type: ignore[assignment]
        return values

    def remarks(self, pressure: float, temperature: float) -> Sequence[str]:
        found = list(self.mixture.remarks(pressure, temperature))
        if isotherms(self.composition).is_near_critical(pressure, temperature):
            text = (
                "At {p:level} and {t:temperature} it is near its critical point. A small error in "
                "a reading changes its density greatly, and its density in pipes is only rough."
            )
            found.append(say(text, p=pressure, t=temperature))
        elif pressure > (limit := isotherms(self.composition).highest_pressure(temperature)):
            text = (
                "At {t:temperature} it is known as a gas only up to {limit:level}. At {p:level}, "
                "we use the properties that it has at that limit."
            )
            found.append(say(text, t=temperature, limit=limit, p=pressure))
        return found
