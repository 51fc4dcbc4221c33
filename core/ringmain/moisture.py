"""Water vapour in compressed air. Water content is in kg for each kg of dry air.

Pressures are in Pa (absolute), temperatures in K and heat capacities in J/(kg K). Dew points below
0 degC are frost points, as dryers are rated.
"""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np

from ringmain.gas import Array
from ringmain.thermo import WATER_HEAT_CAPACITY

__all__ = [
    "LATENT_HEAT", "MOLAR_MASS_RATIO", "VAPOUR_HEAT_CAPACITY", "chilled_dew_point",
    "cooling_heat", "dew_point", "dew_points", "saturation_pressure", "water_content",
]  # fmt: skip

MOLAR_MASS_RATIO = 0.621945
"""The molar mass of water over that of dry air."""
LATENT_HEAT = 2.43e6
"""Given up by water as it condenses near 30 degC, J/kg."""
VAPOUR_HEAT_CAPACITY = 1860.0
"""In J/(kg K)."""
_LATENT_HEAT_AT = 303.15
_TRIPLE_POINT = 273.16
_MOST_GAIN = 5.0  # keeps the exponential finite at absurd pressures


def saturation_pressure(temperature: float) -> float:
    """Vapour pressure of pure water (Wagner and Pruss), or of ice below 0.01 degC (IAPWS 2011).

    >>> round(saturation_pressure(298.15))
    3170
    """
    if temperature < _TRIPLE_POINT:
        theta = temperature / _TRIPLE_POINT
        terms = ((-21.2144006, 0.00333333333), (27.3203819, 1.20666667), (-6.1059813, 1.70333333))
        return 611.657 * math.exp(sum(a * theta**b for a, b in terms) / theta)
    theta = min(temperature / 647.096, 1.0)
    series = (
        (-7.85951783, 1), (1.84408259, 1.5), (-11.7866497, 3),
        (22.6807411, 3.5), (-15.9618719, 4), (1.80122502, 7.5),
    )  # fmt: skip
    return 22.064e6 * math.exp(sum(a * (1 - theta) ** b for a, b in series) / theta)


@lru_cache(maxsize=256)
def _terms(temperature: float) -> tuple[float, float, float]:
    """The saturation pressure, and Greenspan's (1976) alpha and beta, held beyond 100 degC."""
    t = min(max(temperature - 273.15, -100.0), 100.0)
    if temperature < _TRIPLE_POINT:
        a = (3.64449e-4, 2.93631e-5, 4.88635e-7, 4.36543e-9)
        b = (-10.7271, 7.61989e-2, -1.74771e-4, 2.46721e-6)
    else:
        a = (3.53624e-4, 2.93228e-5, 2.61474e-7, 8.57538e-9)
        b = (-10.7588, 6.32529e-2, -2.53591e-4, 6.33784e-7)
    alpha, log_beta = (c[0] + t * (c[1] + t * (c[2] + t * c[3])) for c in (a, b))
    pure = saturation_pressure(temperature)
    # Only beta / pure acts on the pressure, so that is what is held.
    hotter = pure / saturation_pressure(t + 273.15) if t == 100.0 else 1.0
    return pure, alpha, math.exp(log_beta) * hotter


def _log_enhancement(share: Any, alpha: Any, beta: Any) -> Any:
    """The log of how much more vapour air holds than a vacuum, where p_water / p is `share`."""
    return alpha * (1 - share) + beta * (1 / share - 1)


def water_content(pressure: float, temperature: float, humidity: float = 1.0) -> float:
    """The water in air at a relative humidity; saturated by default, and infinite if it boils.

    w = 0.621945 e / (p - e), with e = humidity x f x p_water and Greenspan's enhancement factor f,
    which is fitted from -100 to 100 degC and up to 20 bar.

    >>> round(1000 * water_content(1e5, 298.15, 0.6), 1)
    12.1
    """
    pure, alpha, beta = _terms(temperature)
    gain = _log_enhancement(min(pure / pressure, 1.0), alpha, beta)
    vapour = humidity * pure * math.exp(min(gain, _MOST_GAIN))
    return MOLAR_MASS_RATIO * vapour / (pressure - vapour) if vapour < pressure else math.inf


def dew_point(pressure: float, water: float) -> float:
    """The temperature at which air with this water is saturated; -100 degC at the lowest.

    >>> round(dew_point(8e5, water_content(8e5, 276.15)), 3)
    276.15
    """
    low, high = 173.15, 640.0
    for _ in range(36):
        middle = (low + high) / 2
        low, high = (middle, high) if water_content(pressure, middle) < water else (low, middle)
    return (low + high) / 2


def cooling_heat(
    heat_capacity: float, start: float, end: float, water: float, water_left: float
) -> float:
    """The heat, J for each kg of dry gas, given up from `start` to `end` and by draining there.

    q = (cp + w cp_vapour) (start - end) + L(end) (w - w_left), with the latent heat L linear in
    the temperature, which holds within 0.5 % from 0 to 100 degC. It is negative for warming.

    >>> round(cooling_heat(1005, 313.15, 303.15, 0.010, 0.004))
    24816
    """
    latent = LATENT_HEAT - (WATER_HEAT_CAPACITY - VAPOUR_HEAT_CAPACITY) * (end - _LATENT_HEAT_AT)
    sensible = (heat_capacity + water * VAPOUR_HEAT_CAPACITY) * (start - end)
    return sensible + latent * (water - water_left)


def chilled_dew_point(inlet_temperature: float, rated_dew_point: float, load: float) -> float:
    """What a refrigerant dryer reaches at a share `load` of its capacity.

    Its refrigerator takes out a fixed heat, so above a load of 1 the air is chilled by less:
    T = rated + (inlet - rated) (1 - 1 / load). It is an estimate, rough beyond a load of 2.

    >>> round(chilled_dew_point(308.15, 276.15, 2), 2)
    292.15
    """
    chill = max(inlet_temperature - rated_dew_point, 0.0)
    return rated_dew_point + chill * (1 - 1 / max(load, 1))


@cache
def _table() -> Array:
    temperatures = np.concatenate([np.arange(173.15, 374, 0.5), np.arange(375.0, 641, 5)])
    return np.array([(t, *_terms(t)) for t in temperatures.tolist()]).T


def dew_points(pressures: Array, water: Array) -> Array:
    """`dew_point` for arrays, to 0.01 K (0.1 K close to 0 degC). NaN water gives NaN.

    >>> dew_points(np.array([8e5]), np.array([water_content(8e5, 276.15)])).round(2).tolist()
    [276.15]
    """
    temperatures, pure, alpha, beta = _table()
    vapour = np.maximum(pressures * water / (MOLAR_MASS_RATIO + water), 1e-30)
    gain = np.zeros_like(vapour)
    for _ in range(5):
        found = np.interp(np.log(vapour) - gain, np.log(pure), temperatures)
        log_pure, *terms = (np.interp(found, temperatures, y) for y in (np.log(pure), alpha, beta))
        share = np.minimum(np.exp(log_pure) / pressures, 1.0)
        gain = np.minimum(_log_enhancement(share, *terms), _MOST_GAIN)
    return np.asarray(found)
