"""CoolProp's Z and viscosity, tabulated along isotherms as they are first needed."""

import math
from functools import lru_cache
from threading import Lock
from typing import Any

import numpy as np

from ringmain.gas import Array
from ringmain_gases._mixture import Mixture

TEMPERATURES = (150.0, 900.0)
_SPACING = 5.0
"""Between isotherms, K."""
_HIGHEST_PRESSURE = 1000e5
_REDUCED_DENSITIES = 2.6 * np.linspace(1e-3, 1, 64) ** 2
_NEAR_CRITICAL = 1.15
_SOFTEST = 0.1
"""An isotherm ends where dp/drho falls to this share of an ideal gas's: the gas has condensed."""


class Isotherms:
    """Cubic in pressure along each isotherm, and cubic between them. Level beyond their ends."""

    def __init__(self, mixture: Mixture | None) -> None:
        from CoolProp import CoolProp

        self._library, self._mixture = CoolProp, mixture
        names = [part.coolprop for part, _ in mixture.parts] if mixture else ["Air"]
        self._state = CoolProp.AbstractState("HEOS", "&".join(names))
        if mixture and len(names) > 1:
            self._state.set_mole_fractions([share for _, share in mixture.parts])
        self._state.specify_phase(CoolProp.iphase_gas)
        self.gas_constant = float(self._state.gas_constant() / self._state.molar_mass())
        self._reducing_density, self._lock = float(self._state.rhomass_reducing()), Lock()
        self._splines: dict[int, Any] = {}

    def at(self, pressure: float | Array, temperature: float) -> Any:
        """Z and viscosity, along a last axis."""
        first, weights = _neighbours(temperature)
        total: Any = 0.0
        for index, weight in enumerate(weights, first):
            spline = self._spline(index)
            total = total + weight * spline(np.minimum(pressure, spline.x[-1]))
        return total

    def highest_pressure(self, temperature: float) -> float:
        """Where the table ends."""
        first, weights = _neighbours(temperature)
        return min(float(self._spline(first + n).x[-1]) for n in range(len(weights)))

    def exact(self, pressure: float, temperature: float) -> tuple[float, float, float] | None:
        """Z, enthalpy and entropy from the equation of state itself; None if it is no gas there."""
        library, ideal = self._library, self.gas_constant * temperature
        density, densest = pressure / ideal, _REDUCED_DENSITIES[-1] * self._reducing_density
        low, high = 0.0, densest
        if not TEMPERATURES[0] <= temperature <= TEMPERATURES[1]:
            return None
        with self._lock:
            state = self._state
            for _ in range(60):  # Newton's method, kept between densities that are too low and high
                state.update(library.DmassT_INPUTS, density := min(density, densest), temperature)
                lack = pressure - state.p()
                slope = state.first_partial_deriv(library.iP, library.iDmass, library.iT)
                if slope <= 0:
                    return None
                if abs(lack) < 1e-11 * pressure:
                    return pressure / (density * ideal), state.hmass(), state.smass()
                low, high = (density, high) if lack > 0 else (low, density)
                density += lack / slope
                density = density if low < density < high else (low + high) / 2
        return None

    def is_near_critical(self, pressure: float, temperature: float) -> bool:
        """Whether the gas is just above its critical point, where the table is too coarse."""
        if self._mixture is None:
            return False
        warmth = temperature / self._mixture.critical_temperature
        return 1 < warmth < _NEAR_CRITICAL and pressure > 0.7 * self._mixture.critical_pressure

    def _spline(self, index: int) -> Any:
        if index not in self._splines:
            from scipy.interpolate import CubicSpline

            with self._lock:
                rows = np.array(self._isotherm(index * _SPACING))
            self._splines[index] = CubicSpline(rows[:, 0], rows[:, 1:])
        return self._splines[index]

    def _isotherm(self, temperature: float) -> list[tuple[float, float, float]]:
        """Pressure, Z and viscosity. Stepping in density spares CoolProp every iteration."""
        state, ideal_slope = self._state, self.gas_constant * temperature
        rows: list[tuple[float, float, float]] = []
        last_density = last_pressure = 0.0
        for density in (_REDUCED_DENSITIES * self._reducing_density).tolist():
            state.update(self._library.DmassT_INPUTS, density, temperature)
            pressure = state.p()
            if not pressure - last_pressure > _SOFTEST * ideal_slope * (density - last_density):
                break
            viscosity = self._viscosity(density, temperature)
            rows.append((pressure, pressure / (density * ideal_slope), viscosity))
            last_density, last_pressure = density, pressure
            if pressure > _HIGHEST_PRESSURE:
                break
        if len(rows) < 2:
            return [(pressure, 1.0, self._viscosity(1e-9, temperature)) for pressure in (0.0, 1.0)]
        return rows

    def _viscosity(self, density: float, temperature: float) -> float:
        """CoolProp's rule for mixtures is rough, and fails with heavy components: use ours."""
        if self._mixture is None:
            return float(self._state.viscosity())
        return float(self._mixture.viscosity(density, temperature))


def _neighbours(temperature: float) -> tuple[int, tuple[float, ...]]:
    """The first of the four isotherms around a temperature, and their Catmull-Rom weights."""
    place = min(max(temperature, TEMPERATURES[0]), TEMPERATURES[1]) / _SPACING
    below = math.floor(place)
    x = place - below
    return below - 1, (
        x * (x * (2 - x) - 1) / 2,
        (x * x * (3 * x - 5) + 2) / 2,
        x * (x * (4 - 3 * x) + 1) / 2,
        x * x * (x - 1) / 2,
    )


@lru_cache(maxsize=16)
def isotherms(mixture: Mixture | None) -> Isotherms:
    """The table of a mixture, or of dry air for None."""
    return Isotherms(mixture)
