"""The rules of thumb and balances by which a station is sized. All in SI, absolute."""

import math

import numpy as np

from ringmain.gas import Values
from ringmain.thermo import FREE_AIR

__all__ = [
    "compressor_flow", "drop_allowance", "opening_area", "peak_volume", "proof_pressure",
    "receiver_volume", "stack_pressure", "wall_thickness", "water_bore",
]  # fmt: skip

_GRAVITY = 9.80665
_LENGTHS = (50, 100, 250, 500, 1000, 2000, 3000, 4000)
_SHARES = (0.02, 0.025, 0.04, 0.06, 0.10, 0.13, 0.14, 0.15)


def compressor_flow(
    demand: float, load_factor: float, leak_allowance: float, growth: float = 0.0
) -> float:
    """The flow to install, in the unit of `demand`: demand (1 + growth) (1 + leaks) / load factor.

    >>> round(compressor_flow(498, 0.8, 0.1))
    685
    """
    return demand * (1 + growth) * (1 + leak_allowance) / load_factor


def receiver_volume(
    free_air: float,
    cycle_rate: float,
    band: float,
    temperature: float = FREE_AIR[1],
    load: float = 0.5,
) -> float:
    """The storage, m3, that keeps a load/unload machine to `cycle_rate` cycles a second.

    V = Q x (1 - x) p0 T / (f dp T0), for `free_air` Q in m3/s FAD, a `band` dp in Pa and a `load`
    x from 0 to 1. Half load is the worst. The gas is ideal and stays at `temperature`.

    >>> round(receiver_volume(12 / 60, 40 / 3600, 1e5), 2)
    4.5
    """
    return peak_volume(free_air * load, (1 - load) / cycle_rate, band, temperature)


def peak_volume(
    free_air: float, duration: float, drop: float, temperature: float = FREE_AIR[1]
) -> float:
    """The storage, m3, that gives `free_air` m3/s FAD for `duration` s as it falls by `drop` Pa.

    V = Q t p0 T / (dp T0), for an ideal gas that stays at `temperature`.

    >>> round(peak_volume(0.1, 30, 5e4), 2)
    6.0
    """
    return free_air * duration * FREE_AIR[0] * temperature / (drop * FREE_AIR[1])


def drop_allowance(length: Values) -> Values:
    """The share of its absolute inlet pressure that a line of `length` metres may lose.

    It is 2 % to 50 m, then runs straight between 2.5 % at 100 m, 4 % at 250 m, 6 % at 500 m,
    10 % at 1 km, 13 % at 2 km, 14 % at 3 km and 15 % from 4 km.

    >>> round(float(drop_allowance(175.0)), 4)
    0.0325
    """
    share: Values = np.interp(length, _LENGTHS, _SHARES)
    return share


def wall_thickness(
    overpressure: float, bore: float, stress: float, corrosion: float = 0.0, joint: float = 1.0
) -> float:
    """The wall, m, that holds `overpressure` Pa above the air outside: p D / (2 sigma beta) + c.

    `stress` is the allowable one and `joint` the efficiency of a seam. It is the thin-wall
    formula, for walls up to about a tenth of the bore.

    >>> round(1000 * wall_thickness(8e5, 0.06, 70e6, 0.001), 3)
    1.343
    """
    return overpressure * bore / (2 * stress * joint) + corrosion


def proof_pressure(design: float, outside: float) -> float:
    """The pressure, Pa, of a vessel's hydraulic test: 1.5 times its `design` pressure, as gauge.

    >>> proof_pressure(11e5, 1e5)
    1600000.0
    """
    return outside + 1.5 * (design - outside)


def stack_pressure(outside: float, inside: float, height: float) -> float:
    """The draught, Pa, between two openings `height` m apart: (rho_out - rho_in) g H.

    `outside` and `inside` are the densities of the air, kg/m3.

    >>> round(stack_pressure(1.1644, 1.1272, 3), 3)
    1.094
    """
    return (outside - inside) * _GRAVITY * height


def opening_area(
    mass_flow: float, outside: float, inside: float, height: float, coefficient: float = 0.6
) -> float:
    """The free area, m2, of each of two equal openings that pass `mass_flow` kg/s with no wind.

    A = (m / Cd) sqrt((1/rho_out + 1/rho_in) / (2 dp)), with dp the `stack_pressure`. The openings
    must be small beside the height between them.

    >>> round(opening_area(1.569, 1.1644, 1.1272, 3), 2)
    2.34
    """
    draught = stack_pressure(outside, inside, height)
    return mass_flow / coefficient * math.sqrt((1 / outside + 1 / inside) / (2 * draught))


def water_bore(flow: float, speed: float) -> float:
    """The bore, m, in which `flow` m3/s of a liquid runs at `speed` m/s: sqrt(4 Q / (pi v)).

    >>> round(1000 * water_bore(0.00269, 1.0), 1)
    58.5
    """
    return math.sqrt(4 * flow / (math.pi * speed))
