"""A composition, and the properties that follow from it whatever gives Z."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import PlainSerializer, PlainValidator

from ringmain.errors import unknown
from ringmain.files import parse_toml, read_text
from ringmain.gas import Values
from ringmain.report import listed, say
from ringmain.spec import key_error
from ringmain.thermo import AIR_GAS_CONSTANT, ATMOSPHERE, MOLAR_GAS_CONSTANT
from ringmain.units import Quantity, parse

_SUM_TOLERANCE = 0.05
"""In mol %: an analysis rounded to two decimals stays within it."""
_DENSEST = 2.5
"""The reduced density up to which Dean and Stiel's correction holds."""
_Share = Annotated[float, Quantity("1", "a share", "83 %", ge=0)]


@dataclass(frozen=True, kw_only=True, eq=False)
class Component:
    """A row of components.toml, which gives the units."""

    name: str
    aliases: list[str]
    coolprop: str
    molar_mass: float
    critical_temperature: float
    critical_pressure: float
    critical_volume: float
    acentric_factor: float
    heating_value: float
    heat_capacity: list[float]
    viscosity: list[float]

    def __reduce__(self) -> tuple[Any, ...]:
        """Each component exists once, and is equal only to itself."""
        return find_component, (self.name,)

    def vapour_pressure(self, temperature: float) -> float:
        """Wilson's estimate, pc exp(5.373 (1 + w) (1 - Tc/T)); infinite above Tc."""
        if temperature >= self.critical_temperature:
            return math.inf
        power = 5.373 * (1 + self.acentric_factor) * (1 - self.critical_temperature / temperature)
        return self.critical_pressure * math.exp(power)


@cache
def _data() -> dict[str, Any]:
    path = Path(__file__).with_name("components.toml")
    return parse_toml(read_text(path), path)


_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789", "-_ ")


def _plain(name: str) -> str:
    return name.translate(_PLAIN).casefold()


@cache
def _by_spelling() -> dict[str, Component]:
    components = [Component(name=name, **row) for name, row in _data()["components"].items()]
    return {_plain(name): c for c in components for name in (c.name, *c.aliases)}


def find_component(name: str) -> Component | None:
    """The component with this name or formula, in any case and with or without hyphens."""
    return _by_spelling().get(_plain(name))


@dataclass(frozen=True)
class Mixture:
    """Components with mole fractions that sum to one."""

    parts: tuple[tuple[Component, float], ...]
    written_sum: float
    """In mol %."""

    def mean(self, key: str) -> float:
        """The mole-weighted mean of one of the components' constants."""
        return float(sum(share * getattr(part, key) for part, share in self.parts))

    @cached_property
    def molar_mass(self) -> float:
        return self.mean("molar_mass")

    @cached_property
    def critical_temperature(self) -> float:
        return self.mean("critical_temperature")

    @cached_property
    def critical_pressure(self) -> float:
        return self.mean("critical_pressure")

    def mole_fraction(self, *names: str) -> float:
        return sum(share for part, share in self.parts if part.name in names)

    def mass_fraction(self, name: str) -> float | None:
        part = find_component(name)
        if part is None:
            return None
        return self.mole_fraction(part.name) * part.molar_mass / self.molar_mass

    @cached_property
    def _heat_capacity(self) -> "_Curve":
        return _Curve([(part.heat_capacity, share) for part, share in self.parts])

    def molar_heat_capacity(self, temperature: float) -> float:
        """Cp as an ideal gas, J/(mol K)."""
        return self._heat_capacity(temperature)

    @cached_property
    def _dilute_viscosity(self) -> "_Curve":
        """Herning and Zipperer's mean, weighted by mole fraction x root of molar mass."""
        return _Curve([(p.viscosity, share * math.sqrt(p.molar_mass)) for p, share in self.parts])

    @cached_property
    def _critical_density(self) -> float:
        return self.molar_mass / self.mean("critical_volume")

    def viscosity(self, density: Values, temperature: float) -> Values:
        """In Pa s: the dilute gas's, and Dean and Stiel's rise with the reduced density r.

        `density` is in kg/m3 and `temperature` in K.

        The rise is 1.08e-7 [exp(1.439 r) - exp(-1.111 r^1.858)] M^(1/2) pc^(2/3) / Tc^(1/6), with
        M in g/mol and pc in atmospheres.
        """
        reduced = np.clip(density / self._critical_density, 0.0, _DENSEST)
        scale = math.sqrt(1e3 * self.molar_mass) / self.critical_temperature ** (1 / 6)
        scale *= 1.08e-7 * (self.critical_pressure / ATMOSPHERE) ** (2 / 3)
        rise: Values = scale * (np.exp(1.439 * reduced) - np.exp(-1.111 * reduced**1.858))
        return 1e-6 * self._dilute_viscosity(temperature) + rise

    def remarks(self, pressure: float, temperature: float) -> Iterator[str]:
        if abs(self.written_sum - 100) > _SUM_TOLERANCE:
            yield (
                f"The composition sums to {self.written_sum:.6g} mol %, and is scaled to 100; "
                "check that no component is missing."
            )
        if wet := [c.name for c, x in self.parts if x * pressure > c.vapour_pressure(temperature)]:
            text = (
                "Its {names} may condense at {p:level} and {t:temperature}. We assume that it all "
                "stays a gas."
            )
            yield say(text, names=listed(wet), p=pressure, t=temperature)
        low, *_, high = _data()["temperatures"]
        if not low <= temperature <= high:
            text = "Its properties are tabulated from {low:temperature} to {high:temperature}."
            yield say(text, low=low, high=high)


class _Curve:
    """The polynomial through a weighted mean of tabulated values, held level beyond them."""

    def __init__(self, rows: list[tuple[list[float], float]]) -> None:
        temperatures = _data()["temperatures"]
        values = np.average([row for row, _ in rows], axis=0, weights=[w for _, w in rows])
        self.low, self.high = float(temperatures[0]), float(temperatures[-1])
        self.terms: list[float] = np.polyfit(temperatures, values, len(values) - 1).tolist()

    def __call__(self, temperature: float) -> float:
        low, high, value = self.low, self.high, 0.0
        held = low if temperature < low else high if temperature > high else temperature
        for term in self.terms:
            value = value * held + term
        return value


def _percent(name: str, value: object) -> float:
    try:
        number = 100 * parse(value, _Share) if isinstance(value, str) and "%" in value else value
    except ValueError as error:
        raise key_error(name, str(error)) from None
    if isinstance(number, bool) or not isinstance(number, int | float) or not 0 <= number <= 1e6:
        raise key_error(name, "must be its share in mol %, as a plain number such as 7.1")
    return float(number)


def read_mixture(table: object) -> Mixture:
    if isinstance(table, Mixture):
        return table
    if not isinstance(table, Mapping):
        raise ValueError("must be a table of mol %, like { methane = 95, ethane = 5 }")
    shares: dict[Component, float] = {}
    for name, value in table.items():
        part = find_component(str(name))
        if part is None:
            raise ValueError(_unknown_component(str(name)))
        if part in shares:
            raise ValueError(f'"{name}" gives {part.name} a second time; keep one')
        shares[part] = _percent(name, value)
    total = sum(shares.values())
    if total < 1e-9:
        raise ValueError("holds no gas; give mol %, like { methane = 95, ethane = 5 }")
    return Mixture(tuple((part, x / total) for part, x in shares.items() if x), total)


@cache
def of_gravity(specific_gravity: float) -> Mixture:
    """Methane, with as much ethane and propane (three to one) as gives this density."""
    light, heavy = (read_mixture(parts) for parts in ({"methane": 1}, {"ethane": 3, "propane": 1}))
    wanted = specific_gravity * MOLAR_GAS_CONSTANT / AIR_GAS_CONSTANT
    share = max((wanted - light.molar_mass) / (heavy.molar_mass - light.molar_mass), 0.0)
    return read_mixture({"methane": 100 * (1 - share), "ethane": 75 * share, "propane": 25 * share})


def _unknown_component(name: str) -> str:
    names = _data()["components"]
    message = unknown("component", name, names)
    if "did you mean" in message:
        return message
    return f"{message.rpartition(';')[0]}; choose from {', '.join(names)}, or their formulas"


def _written(mixture: Mixture) -> dict[str, float]:
    return {part.name: share * mixture.written_sum for part, share in mixture.parts}


Composition = Annotated[
    Mixture,
    PlainValidator(read_mixture, json_schema_input_type=dict[str, float | str]),
    PlainSerializer(_written),
]
