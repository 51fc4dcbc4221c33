"""First checks of a rotor: stress, limit speed, blade modes, bearing loads and critical speed.

The methods are those of J.-M. Mérigoux, "Ventilateurs. Compresseurs" (BM 4 500). Lengths are in
m, sections in m2, second moments in m4, masses in kg, densities in kg/m3, stresses, moduli and
pressures in Pa, viscosities in Pa s, stiffnesses in N/m, and shaft speeds and frequencies in
rad/s. A stress factor is a peak stress over rho u^2, where u is the speed at the rim or tip.
"""

import cmath
import math
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, model_validator

from ringmain.errors import unknown
from ringmain.files import parse_toml, read_text
from ringmain.spec import Spec, key_error
from ringmain.thermo import GRAVITY
from ringmain.units import Density, Number, Quantity
from ringmain_turbo._fields import Modulus

__all__ = [
    "Material",
    "axial_thrust",
    "bearing_loads",
    "blade_frequencies",
    "blade_stress_factor",
    "critical_speed",
    "disc_stress_factor",
    "disc_stresses",
    "limit_speed",
    "pad_bearing_stiffness",
    "shaft_stiffness",
    "tapered_blade_frequency",
    "unbalance_response",
    "von_mises",
]  # fmt: skip


@cache
def _materials() -> dict[str, Any]:
    path = Path(__file__).with_name("materials.toml")
    return parse_toml(read_text(path), path)


class Material(Spec):
    """A named material, whose figures may be overridden, or one given by its figures alone.

    >>> Material(name="TA6V").density
    4400.0
    """

    name: str = ""
    """A listed material, whose figures fill the keys that are left out."""
    strength: Annotated[float, Quantity("Pa", "a stress", "1100 MPa", gt=0)]
    """The tensile strength."""
    density: Density
    """The density."""
    modulus: Modulus | None = None
    """Young's modulus, for a blade's modes."""
    poisson: Annotated[Number, Field(ge=0, le=0.5)] | None = None
    """Poisson's ratio, for a disc."""

    @model_validator(mode="before")
    @classmethod
    def _look_up(cls, data: Any) -> Any:
        data = {"name": data} if isinstance(data, str) else data
        if not isinstance(data, dict) or not isinstance(name := data.get("name"), str):
            return data
        if name not in _materials() and "strength" not in data:
            raise key_error("name", unknown("material", name, _materials()))
        return _materials().get(name, {}) | data


def von_mises(first: float, second: float, third: float = 0.0) -> float:
    """The pure tension equivalent to three principal stresses.

    sqrt(((s1 - s2)^2 + (s2 - s3)^2 + (s3 - s1)^2) / 2)

    >>> von_mises(100, 100)
    100.0
    """
    return math.sqrt(((first - second) ** 2 + (second - third) ** 2 + (third - first) ** 2) / 2)


def limit_speed(strength: float, density: float, stress_factor: float = 1.0) -> float:
    """The rim speed, m/s, at which the peak stress equals the strength; a thin ring by default.

    u = k sqrt(strength / density), with k = 1 / sqrt(stress factor).

    >>> limit_speed(1100e6, 4400)
    500.0
    """
    return math.sqrt(strength / (density * stress_factor))


def disc_stress_factor(poisson: float, bore_ratio: float = 0.0, rim_load: float = 0.0) -> float:
    """Peak von Mises stress over rho u^2 in a thin elastic disc of even thickness.

    Solid, it is (3 + nu) / 8 + q at the centre. With a bore of b times the diameter, it is
    ((3 + nu) + (1 - nu) b^2) / 4 + 2 q / (1 - b^2) at the bore, and b = 1 is a thin ring.
    q, the `rim_load`, is the blades' radial pull on the rim over rho u^2.

    >>> [round(disc_stress_factor(0.27, bore), 2) for bore in (0, 0.05, 1)]
    [0.41, 0.82, 1.0]
    """
    if not bore_ratio:
        centre = (3 + poisson) / 8 + rim_load
        return von_mises(centre, centre)
    pull = 2 * rim_load / (1 - bore_ratio**2) if rim_load else 0.0
    return (3 + poisson + (1 - poisson) * bore_ratio**2) / 4 + pull


def disc_stresses(
    radius_ratio: float, poisson: float, bore_ratio: float = 0.0, rim_load: float = 0.0
) -> tuple[float, float]:
    """The radial and the hoop stress over rho u^2 in that disc, at a share x of its radius.

    Radial: (3 + nu) / 8 (1 + b^2 - b^2 / x^2 - x^2). Hoop: (3 + nu) / 8 (1 + b^2 + b^2 / x^2)
    - (1 + 3 nu) / 8 x^2. The rim's load adds q (1 -+ b^2 / x^2) / (1 - b^2).

    >>> [round(disc_stresses(x, 0.27, 0.05)[1], 2) for x in (0.05, 1)]
    [0.82, 0.18]
    """
    square, bore, size = radius_ratio**2, bore_ratio**2, (3 + poisson) / 8
    hole, pull = bore / square if bore else 0.0, rim_load / (1 - bore) if rim_load else 0.0
    radial = size * (1 + bore - hole - square) + pull * (1 - hole)
    return radial, size * (1 + bore + hole) - (1 + 3 * poisson) / 8 * square + pull * (1 + hole)


def blade_stress_factor(hub_ratio: float, taper: float = 1.0) -> float:
    """Peak centrifugal stress over rho u^2 in a radial blade with no bending.

    `taper` is the tip's section over the root's, and the section varies as r^-n between them. At
    x = r / tip radius the stress is x^n (1 - x^(2 - n)) / (2 - n).

    >>> round(blade_stress_factor(0.5, 0.5), 3)
    0.25
    """
    n = math.log(taper) / math.log(hub_ratio)
    if math.isclose(n, 2):
        x = max(hub_ratio, math.exp(-0.5))
        return -(x**2) * math.log(x)
    x = max(hub_ratio, math.pow(n / 2, 1 / (2 - n)) if n > 0 else 0.0)
    return (math.pow(x, n) - x**2) / (2 - n)


def blade_frequencies(
    length: float,
    section: float,
    second_moment: float,
    modulus: float,
    density: float,
    modes: int = 5,
) -> tuple[float, ...]:
    """Bending modes of a uniform clamped blade at rest: a sqrt(E I / (rho s L^4)).

    Each a is the square of a root of cos(x) cosh(x) = -1. Taper and rotation raise the first modes.

    >>> [round(a, 1) for a in blade_frequencies(1, 1, 1, 1, 1)]
    [3.5, 22.0, 61.7, 120.9, 199.9]
    """
    from scipy.optimize import brentq

    def equation(x: float) -> float:
        return math.cos(x) + 1 / math.cosh(x)

    scale = math.sqrt(modulus * second_moment / (density * section * length**4))
    roots = (brentq(equation, mode * math.pi, (mode + 1) * math.pi) for mode in range(modes))
    return tuple(scale * root**2 for root in roots)


def tapered_blade_frequency(
    length: float,
    section: float,
    second_moment: float,
    modulus: float,
    density: float,
    taper: float,
) -> float:
    """The first bending mode of a clamped blade at rest, by Rayleigh's method.

    The section and its second moment are the root's. The thickness falls evenly to `taper` times
    the root's at the tip. The shape y = 1 - cos(pi x / 2 L) is assumed, so the true frequency is
    lower: by 4 % for a uniform blade, and by more with a strong taper.

    >>> round(tapered_blade_frequency(1, 1, 1, 1, 1, taper=1), 2)
    3.66
    """
    from scipy.integrate import quad

    def thickness(x: float) -> float:
        return 1 - (1 - taper) * x

    wave = math.pi / 2
    bending, _ = quad(lambda x: thickness(x) ** 3 * (wave**2 * math.cos(wave * x)) ** 2, 0, 1)
    moving, _ = quad(lambda x: thickness(x) * (1 - math.cos(wave * x)) ** 2, 0, 1)
    return math.sqrt(bending / moving * modulus * second_moment / (density * section * length**4))


def bearing_loads(mass: float, span: float, position: float) -> tuple[float, float]:
    """The weight, N, on each bearing of a level rotor.

    `position` leads from the first bearing to the centre of mass, and is negative for an overhang.

    >>> [round(load / 9.80665) for load in bearing_loads(10, 0.2, -0.2)]
    [20, -10]
    """
    return mass * GRAVITY * (1 - position / span), mass * GRAVITY * position / span


def axial_thrust(diameter: float, pressure_rise: float, factor: float = 0.1) -> float:
    """The order of one stage's thrust, N: K pi R^2 dp, with K near 0.1.

    >>> round(axial_thrust(0.48, 1.5e5))
    2714
    """
    return factor * math.pi / 4 * diameter**2 * pressure_rise


def shaft_stiffness(diameter: float, span: float, modulus: float) -> float:
    """The stiffness of a solid shaft on two supports, loaded at mid-span, N/m: 48 E I / L^3.

    >>> round(shaft_stiffness(0.1, 1, 196e9), -5)
    46200000.0
    """
    return 48 * modulus * math.pi * diameter**4 / 64 / span**3


def pad_bearing_stiffness(
    speed: float, diameter: float, width: float, clearance: float, viscosity: float
) -> float:
    """A lightly loaded oil pad bearing's stiffness, N/m: 0.151 mu u d l^2 / a^3.

    Here a is the radial clearance.

    >>> round(pad_bearing_stiffness(523.6, 0.05, 0.05, 50e-6, 0.021), -5)
    41500000.0
    """
    return 0.151 * viscosity * speed * diameter / 2 * diameter * width**2 / clearance**3


def critical_speed(
    mass: float, shaft: float, bearing: float = math.inf, bearing_per_speed: float = 0.0
) -> float:
    """The first critical speed of one mass midway between two like bearings: sqrt(k / M).

    1 / k = 1 / shaft + 1 / (2 kb), in N/m. A bearing's kb is `bearing`, or for an oil film
    `bearing_per_speed` times the critical speed itself.

    >>> round(critical_speed(100, 1e8))
    1000
    """
    if not bearing_per_speed:
        return math.sqrt(1 / (1 / shaft + 1 / (2 * bearing)) / mass)
    film = mass / (2 * bearing_per_speed)
    return 2 / (film + math.sqrt(film**2 + 4 * mass / shaft))


def unbalance_response(speed_ratio: float, damping_ratio: float) -> tuple[float, float]:
    """A shaft's deflection over its eccentricity, and its lag in radians.

    r^2 / (1 - r^2 + 2 j z r), where r is the speed over the critical speed.

    >>> [round(value, 2) for value in unbalance_response(1, 1 / 40)]
    [20.0, 1.57]
    """
    stiffness = complex(1 - speed_ratio**2, 2 * damping_ratio * speed_ratio)
    return speed_ratio**2 / abs(stiffness), cmath.phase(stiffness)
