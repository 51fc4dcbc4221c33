"""The gas at a machine's inlet, and its path through an uncooled compression.

A perfect gas has closed forms. Any other follows its own enthalpy and entropy, with the
polytropic head as the work less the entropy gained at the log-mean temperature.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ringmain.equipment import Intake, Remark
from ringmain.gas import Gas
from ringmain.moisture import MOLAR_MASS_RATIO
from ringmain.thermo import GasState, isothermal_work, log_mean_difference
from ringmain_turbo.similarity import sound_speed

_NODES = 7
"""Along a speed line, at which the real gas is solved."""
_PASSES, _SETTLED = 12, 1e-6
_Z_DRIFT = 0.02
_LOWEST_Z = 0.9
_GAMMA_CHANGE = 0.05
_REYNOLDS_CHANGE = 10.0


@dataclass(frozen=True, kw_only=True)
class Suction:
    """An inlet state. Work is in J for each kg of moist gas."""

    pressure: float
    temperature: float
    gas_constant: float
    """Z R of the moist gas."""
    gamma: float
    viscosity: float = math.nan
    dry_share: float = 1.0
    gas: Gas | None = None
    """None for a perfect gas, whose Z is 1 and whose gamma is constant."""

    @classmethod
    def of(cls, intake: Intake) -> "Suction":
        gas, pressure, temperature = intake.gas, intake.pressure, intake.temperature
        z, gamma = gas.compressibility(pressure, temperature), gas.heat_capacity_ratio(temperature)
        further = gas.compressibility(10 * pressure, temperature)
        perfect = z == further == 1 and gamma == gas.heat_capacity_ratio(2 * temperature)
        moist = (1 + intake.water / MOLAR_MASS_RATIO) / (1 + intake.water)
        return cls(
            pressure=pressure,
            temperature=temperature,
            gas_constant=moist * gas.gas_constant * float(z),
            gamma=gamma,
            viscosity=float(gas.dynamic_viscosity(pressure, temperature)),
            dry_share=1 / (1 + intake.water),
            gas=None if perfect else gas,
        )

    def at(self, pressure: float, temperature: float) -> "Suction":
        """The same gas in another state, such as behind a throttle or a cooler."""
        if self.gas is None:
            return replace(self, pressure=pressure, temperature=temperature)
        water = 1 / self.dry_share - 1
        return self.of(
            Intake(gas=self.gas, pressure=pressure, temperature=temperature, water=water)
        )

    @cached_property
    def perfect(self) -> "Suction":
        """The perfect gas with this inlet's density and gamma."""
        return replace(self, gas=None)

    @property
    def density(self) -> float:
        return self.pressure / (self.gas_constant * self.temperature)

    @property
    def sound_speed(self) -> float:
        return sound_speed(self.gas_constant, self.temperature, self.gamma)

    @property
    def _cp(self) -> float:
        return self.gas_constant * self.gamma / (self.gamma - 1)

    @cached_property
    def _state(self) -> GasState:
        assert self.gas is not None
        return GasState(self.gas, self.pressure, self.temperature)

    @cached_property
    def _moisture_factor(self) -> float:
        """The work of a kg of moist gas over that of a kg of dry gas."""
        return self.dry_share + (1 - self.dry_share) / MOLAR_MASS_RATIO

    def enthalpy_rise(self, ratio: float, temperature: float) -> float:
        if self.gas is None:
            return self._cp * (temperature - self.temperature)
        return self._moisture_factor * self._state.change_to(ratio * self.pressure, temperature)[0]

    def isothermal_work(self, ratio: float) -> float:
        if self.gas is None:
            return isothermal_work(self.gas_constant, self.temperature, ratio)
        enthalpy, entropy = self._state.change_to(ratio * self.pressure, self.temperature)
        return self._moisture_factor * (enthalpy - self.temperature * entropy)

    def outlet_temperature(self, ratio: float, work: float) -> float:
        if self.gas is None:
            return self.temperature + work / self._cp
        return self._state.temperature_after(ratio * self.pressure, work / self._moisture_factor)

    def polytropic_efficiency(self, ratio: Any, work: Any) -> Any:
        """It takes numbers, or arrays along a speed line; so do `work` and `ratio`."""
        if self.gas is not None:
            return _along(self._real_efficiency, self.perfect.polytropic_efficiency, ratio, work)
        return np.log(ratio) * (1 - 1 / self.gamma) / np.log1p(work / (self._cp * self.temperature))

    def work(self, ratio: Any, polytropic_efficiency: Any = 1.0) -> Any:
        """The work that gives a pressure ratio; isentropic by default."""
        if self.gas is not None:
            return _along(self._real_work, self.perfect.work, ratio, polytropic_efficiency)
        power = np.log(ratio) * (1 - 1 / self.gamma) / polytropic_efficiency
        return self._cp * self.temperature * np.expm1(np.minimum(power, 50.0))

    def ratio(self, work: Any, polytropic_efficiency: Any = 1.0) -> Any:
        """The pressure ratio that a work gives; isentropic by default."""
        if self.gas is not None:
            return _along(self._real_ratio, self.perfect.ratio, work, polytropic_efficiency)
        heating = np.log1p(work / (self._cp * self.temperature))
        return np.exp(polytropic_efficiency * heating / (1 - 1 / self.gamma))

    def _real_efficiency(self, ratio: float, work: float) -> float:
        outlet = self.outlet_temperature(ratio, work)
        _, entropy = self._state.change_to(ratio * self.pressure, outlet)
        lost = self._moisture_factor * entropy * log_mean_difference(self.temperature, outlet)
        return max(1 - lost / work, 1e-3)

    def _real_work(self, ratio: float, efficiency: float) -> float:
        if efficiency == 1:
            return self._moisture_factor * self._state.isentropic(ratio * self.pressure)[0]
        work = estimate = float(self.perfect.work(ratio, efficiency))
        for _ in range(_PASSES):
            factor = estimate / float(self.perfect.work(ratio, self._real_efficiency(ratio, work)))
            work *= factor
            if abs(factor - 1) < _SETTLED:
                break
        return work

    def _real_ratio(self, work: float, efficiency: float) -> float:
        ratio = float(self.perfect.ratio(work, efficiency))
        for _ in range(_PASSES):
            power = min(efficiency / self._real_efficiency(ratio, work), 2.0)
            ratio **= power
            if abs(power - 1) < _SETTLED:
                break
        return ratio


def _along(
    real: Callable[[float, float], float],
    perfect: Callable[[Any, Any], Any],
    first: Any,
    second: Any,
) -> Any:
    """`real` of two numbers. Along a line, it is `perfect` with a correction fitted at a few."""
    if not np.ndim(first):
        return real(float(first), float(second))
    estimate, (first, second) = perfect(first, second), np.broadcast_arrays(first, second)
    nodes = np.linspace(0, len(first) - 1, _NODES).astype(int)
    exact = [real(float(first[node]), float(second[node])) for node in nodes]
    x, y = np.log(first / first.mean()), np.log(second / second.mean())
    terms = np.column_stack([np.ones_like(x), x, x * x, y, x * y])
    weights = np.linalg.lstsq(terms[nodes], exact / estimate[nodes], rcond=1e-6)[0]
    return estimate * (terms @ weights)


def real_gas_remarks(inlet: Suction, pressure: float, temperature: float) -> tuple[Remark, ...]:
    """A warning when a wheel's speeds and flows are worked out for a gas that is far from ideal."""
    if inlet.gas is None:
        return ()
    first = float(inlet.gas.compressibility(inlet.pressure, inlet.temperature))
    last = float(inlet.gas.compressibility(pressure, temperature))
    if abs(last / first - 1) <= _Z_DRIFT and first >= _LOWEST_Z:
        return ()
    text = (
        f"The gas is far from ideal (Z goes from {first:.3f} to {last:.3f}), and the flow inside "
        "the wheel is worked out with the inlet's Z. Ask the maker to confirm the flow and head."
    )
    return (Remark("real-gas", text),)


def similarity_remarks(drawn: Suction, inlet: Suction, reynolds_ratio: float) -> tuple[Remark, ...]:
    """Where figures for one inlet are moved to another that is too different."""
    remarks = []
    if abs(inlet.gamma / drawn.gamma - 1) > _GAMMA_CHANGE:
        text = (
            f"The figures are for a gas with gamma {drawn.gamma:.2f} and this one has "
            f"{inlet.gamma:.2f}, so the similarity is approximate."
        )
        remarks.append(Remark("other-gamma", text))
    if not 1 / _REYNOLDS_CHANGE <= reynolds_ratio <= _REYNOLDS_CHANGE:
        text = (
            f"The Reynolds number is {reynolds_ratio:.3g} times that of the figures, "
            "too far for Ackeret's rule; the efficiency is uncertain."
        )
        remarks.append(Remark("other-reynolds", text))
    return tuple(remarks)
