"""Constants and the compression formulas that several models share.

Pressures are in Pa (absolute), temperatures in K, lengths in m, volume flows in m3/s and gas
constants in J/(kg K). A formula that names no source follows from the laws of an ideal gas.
"""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ringmain.units._states import AIR_GAS_CONSTANT, ATMOSPHERE, FREE_AIR, GAS_TRADE, NORMAL

if TYPE_CHECKING:
    from ringmain.gas import Array, Gas, Values

__all__ = [
    "AIR_GAS_CONSTANT", "ATMOSPHERE", "FREE_AIR", "GRAVITY", "MOLAR_GAS_CONSTANT", "WATER_DENSITY",
    "WATER_HEAT_CAPACITY", "GasState", "coolant_temperature", "dehausse_efficiency",
    "isentropic_efficiency", "isentropic_power", "isentropic_temperature", "isothermal_work",
    "kv_loss_coefficient", "kv_of_cv", "log_mean_difference", "nozzle_mass_flux",
    "polytropic_exponent", "polytropic_work", "screw_flow_factor", "standard_atmosphere",
    "standard_densities", "water_flow",
]  # fmt: skip

MOLAR_GAS_CONSTANT = 8.314462618
GRAVITY = 9.80665
WATER_DENSITY = 1000.0
WATER_HEAT_CAPACITY = 4186.8
_COLDEST_WATER = 283.15
_GAUSS = tuple((node, 0.5 / node) for node in (0.5 - 0.5 / 3**0.5, 0.5 + 0.5 / 3**0.5))
"""Shares of the pressure, and their weights in an integral over dp / p from zero."""


class GasState:
    """A real gas at a pressure (Pa) and temperature (K), and its changes from there, in J/kg.

    A gas may know its own enthalpy and entropy. Otherwise they are the ideal gas's, plus departures
    from the gas's Z: -R T x the integral of T dZ/dT dp/p, and -R x that of (Z - 1 + T dZ/dT) dp/p.
    """

    def __init__(self, gas: "Gas", pressure: float, temperature: float) -> None:
        self.gas, self.pressure, self.temperature = gas, pressure, temperature
        self._constant = gas.gas_constant
        self._own = gas.enthalpy_and_entropy(pressure, temperature)

    @cached_property
    def _start(self) -> tuple[float, float]:
        return self._departures(self.pressure, self.temperature)

    def _departures(self, pressure: float, temperature: float) -> tuple[float, float]:
        z, excess, slope = self.gas.compressibility, 0.0, 0.0
        for share, weight in _GAUSS:
            warm = float(z(share * pressure, temperature + 0.5))
            cold = float(z(share * pressure, temperature - 0.5))
            excess += weight * ((warm + cold) / 2 - 1)
            slope += weight * temperature * (warm - cold)
        return -self._constant * temperature * slope, -self._constant * (excess + slope)

    def change_to(self, pressure: float, temperature: float) -> tuple[float, float]:
        """The rises of enthalpy, J/kg, and of entropy, J/(kg K), to another state."""
        if self._own and (own := self.gas.enthalpy_and_entropy(pressure, temperature)):
            return own[0] - self._own[0], own[1] - self._own[1]
        start, cp = self.temperature, self.gas.heat_capacity
        enthalpy, entropy = self._departures(pressure, temperature)
        enthalpy += cp((start + temperature) / 2) * (temperature - start)
        entropy += cp(log_mean_difference(start, temperature)) * math.log(temperature / start)
        entropy -= self._constant * math.log(pressure / self.pressure)
        return enthalpy - self._start[0], entropy - self._start[1]

    def isentropic(self, pressure: float) -> tuple[float, float]:
        """The work and the outlet temperature of compressing to `pressure` at equal entropy."""
        gamma = self.gas.heat_capacity_ratio(self.temperature)
        guess = isentropic_temperature(self.temperature, pressure / self.pressure, gamma)
        return self._solve(pressure, guess, None)

    def temperature_after(self, pressure: float, work: float) -> float:
        """At `pressure`, once the gas has taken up `work` and given off no heat."""
        guess = self.temperature + work / self.gas.heat_capacity(self.temperature)
        return self._solve(pressure, guess, work)[1]

    def _solve(self, pressure: float, guess: float, work: float | None) -> tuple[float, float]:
        """By secants on the heat that the gas has too much, J/kg. No `work` is equal entropy."""
        cp, step, last = self.gas.heat_capacity(guess), 0.0, 0.0
        for count in range(30):
            enthalpy, entropy = self.change_to(pressure, guess)
            excess = guess * entropy if work is None else enthalpy - work
            cp = max((excess - last) / step, cp / 2) if abs(step) > 1e-6 else cp
            step, last = max(-excess / cp, -guess / 4), excess
            # The last step leaves far less than it moves, unless the gas is dense.
            if count and abs(step) < (0.02 if self._own else 0.5):
                break
            guess += step
        return enthalpy - excess * (1 + step / guess / 2), guess + step


def standard_densities(gas: "Gas") -> tuple[float, float]:
    """The mass of one normal m3 (0 degC), and of one m3 at the US gas trade's 60 degF."""
    return float(gas.density(*NORMAL)), float(gas.density(*GAS_TRADE))


def coolant_temperature(ambient_temperature: float, *, water: bool) -> float:
    """The coolant's temperature where a file gives none: the site's; for water, 10 degC or more.

    >>> coolant_temperature(263.15, water=True)
    283.15
    """
    return max(ambient_temperature, _COLDEST_WATER) if water else ambient_temperature


def standard_atmosphere(altitude: float) -> float:
    """Pressure at an altitude, ISO 2533: 101325 (1 - 2.25577e-5 h)^5.25588, up to 11 km.

    >>> round(standard_atmosphere(1000))
    89875
    """
    return ATMOSPHERE * math.pow(1 - 2.25577e-5 * altitude, 5.25588)


def isothermal_work(gas_constant: float, temperature: float, ratio: float) -> float:
    """The least work of compressing an ideal gas, J/kg: R T ln(ratio).

    >>> round(isothermal_work(287, 288.15, 2), -1)
    57320.0
    """
    return gas_constant * temperature * math.log(ratio)


def isentropic_temperature(temperature: float, ratio: float, exponent: float) -> float:
    """Outlet temperature, T ratio^((n - 1)/n): isentropic where n is gamma, else polytropic.

    >>> round(isentropic_temperature(288.15, 2, 1.4), 1)
    351.3
    """
    return temperature * math.pow(ratio, (exponent - 1) / exponent)


def polytropic_work(
    gas_constant: float, temperature: float, ratio: float, exponent: float
) -> float:
    """Work along p v^n = constant, J/kg: n R (T2 - T1) / (n - 1). Isentropic where n is gamma.

    >>> round(polytropic_work(287, 288.15, 2, 1.4), -1)
    63390.0
    """
    if exponent == 1:
        return isothermal_work(gas_constant, temperature, ratio)
    rise = isentropic_temperature(temperature, ratio, exponent) - temperature
    return exponent * gas_constant * rise / (exponent - 1)


def polytropic_exponent(ratio: float, inlet_temperature: float, outlet_temperature: float) -> float:
    """The exponent n that joins two measured states: 1 / (1 - ln(T2/T1) / ln(ratio)).

    >>> round(polytropic_exponent(7 / 1.01325, 298.15, 363.15), 4)
    1.1136
    """
    return 1 / (1 - math.log(outlet_temperature / inlet_temperature) / math.log(ratio))


def isentropic_efficiency(
    ratio: float, inlet_temperature: float, outlet_temperature: float, gamma: float = 1.4
) -> float:
    """An uncooled stage's efficiency from its temperatures: T1 (ratio^((g - 1)/g) - 1) / (T2 - T1).

    >>> round(isentropic_efficiency(3 / 1.013, 318.15, 460.15), 3)
    0.815
    """
    ideal = isentropic_temperature(inlet_temperature, ratio, gamma)
    return (ideal - inlet_temperature) / (outlet_temperature - inlet_temperature)


def isentropic_power(
    inlet_pressure: float, volume_flow: float, ratio: float, gamma: float = 1.4, stages: int = 1
) -> float:
    """Ideal power for an inlet volume flow, W: N p V g / (g - 1) (ratio^((g - 1)/(g N)) - 1).

    The N stages have equal ratios, and the gas is cooled to its inlet temperature between them.

    >>> round(isentropic_power(1e5, 1, 8), -2)
    284000.0
    """
    # p V is m R T, so it stands in for R T in the work of one kilogram.
    return stages * polytropic_work(inlet_pressure * volume_flow, 1, ratio ** (1 / stages), gamma)


def screw_flow_factor(extra_rise: float, rated_inlet_pressure: float = FREE_AIR[0]) -> float:
    """A screw's inlet volume as a share of its rating, against `extra_rise` Pa more than rated.

    Internal leakage takes 0.075 % for each psi at an inlet of 1 bar(a), and in proportion less at
    a higher rated inlet. It is a rule of thumb, for a few bar either side of the rating.

    >>> round(screw_flow_factor(68948), 4)
    0.9925
    """
    return 1 - 0.010878 * extra_rise / rated_inlet_pressure


def dehausse_efficiency(ratio: float, peak: float) -> float:
    """Dehausse's efficiency of a displacement stage: peak - 0.004 (r - 5)^2 - 0.5 / (r - 0.3).

    `peak` is 0.8 for screws and 0.9 for pistons. It is a fit around usual stage ratios r, and
    falls to zero near 1 and near 19: the caller keeps to its own range.

    >>> round(dehausse_efficiency(5, 0.9), 4)
    0.7936
    """
    return peak - 0.004 * (ratio - 5) ** 2 - 0.5 / (ratio - 0.3)


def log_mean_difference(one_end: float, other_end: float) -> float:
    """Log-mean of an exchanger's two positive end differences: (a - b) / ln(a / b).

    >>> round(log_mean_difference(88, 20), 1)
    45.9
    """
    if math.isclose(one_end, other_end):
        return one_end
    return (one_end - other_end) / math.log(one_end / other_end)


def water_flow(heat: float, rise: float) -> float:
    """The cooling water, m3/s, that takes up `heat` watts as it warms by `rise` kelvin.

    >>> round(water_flow(19800, 15) * 3600, 2)
    1.13
    """
    return heat / (WATER_DENSITY * WATER_HEAT_CAPACITY * rise)


def kv_loss_coefficient(kv: "Values", diameter: "Values") -> "Values":
    """K of a valve that passes `kv` m3/h of water for 1 bar, referred to the speed in a bore.

    K = 2 (1 bar) / rho (A / Kv)^2, from the definition of Kv in IEC 60534. It takes arrays too.

    >>> round(kv_loss_coefficient(100, 0.05), 2)
    1.0
    """
    k: Values = 2e5 / WATER_DENSITY * (math.pi / 4 * diameter**2 * 3600 / kv) ** 2
    return k


def kv_of_cv(cv: "Values") -> "Values":
    """Kv (m3/h for 1 bar) of a valve rated as Cv (US gal/min for 1 psi). It takes arrays too.

    >>> round(kv_of_cv(100), 1)
    86.5
    """
    return 0.864978 * cv


def nozzle_mass_flux(gas: "Gas", pressure: "Array", temperature: float, outside: float) -> "Array":
    """Isentropic flow through each m2 of a rounded hole, kg/(s m2), from `pressure` to `outside`.

    By Saint-Venant and Wantzel, G = sqrt(2 g / (g - 1) p rho (r^(2/g) - r^((g+1)/g))), with g the
    heat-capacity ratio and r the pressure ratio, which stays critical once the hole chokes. Within
    0.01 % of `outside`, and below it, the flow is in step with the difference.
    """
    gamma = gas.heat_capacity_ratio(temperature)
    inside = np.maximum(pressure, 1.0001 * outside)
    ratio = np.maximum(outside / inside, (2 / (gamma + 1)) ** (gamma / (gamma - 1)))
    expansion = 2 * gamma / (gamma - 1) * (ratio ** (2 / gamma) - ratio ** (1 + 1 / gamma))
    flux = np.sqrt(expansion * inside * gas.density(inside, temperature))
    return np.asarray(flux * (pressure - outside) / (inside - outside))
