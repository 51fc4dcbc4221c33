"""The units and digits in which SI values are shown to people."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
import tomli

from ringmain.errors import unknown
from ringmain.units._unit_table import convert


@dataclass(frozen=True)
class Measure:
    """A kind of value: its SI unit, the units it is shown in, and its decimals in each.

    Without `decimals`, it is shown to three or four significant digits.
    """

    si: str
    metric: str
    us: str
    decimals: tuple[int, int] | None = None
    digits: int | None = None
    """The significant digits of an estimate. The rest are shown as zeros."""


_TABLES = tomli.loads(Path(__file__).with_name("measures.toml").read_text(encoding="utf-8"))
MEASURES, _AT_LOW_PRESSURE = (
    {name: Measure(si, metric, us, tuple(n) or None) for name, (si, metric, us, *n) in rows}
    for rows in (_TABLES["usual"].items(), _TABLES["low_pressure"].items())
)
MEASURES |= {
    name: Measure(si, metric, us, digits=digits)
    for name, (si, metric, us, digits) in _TABLES["estimates"].items()
}
_MARKED = 1e4  # from this size, thousands are marked
_LEVELS = ("level", "least_level")
_SLACK = 0.5  # Pa above a round figure that are not worth rounding up
_LABELS = {
    "1": "", "K s/s": "K", "°F s/s": "°F", "kW min/m3": "kW/(m3/min)", "kW min/cf": "kW/100 cfm",
}  # fmt: skip
_AS_VOLUMES = {
    "gas_flow": ("free_air", "standard_flow"),
    "gas_mass": ("free_air_volume", "standard_volume"),
}
"""How a mass is shown for air, and for any other gas."""
_STANDARD_LABELS = {"m3/h": "Nm3/h", "m3": "Nm3", "MMcf/d": "MMSCFD", "cf/h": "scfh", "Mcf": "Mcf"}


def find_measure(measure: str | Measure) -> Measure:
    if isinstance(measure, Measure):
        return measure
    if measure not in MEASURES:
        raise ValueError(unknown("measure", measure, MEASURES))
    return MEASURES[measure]


@dataclass(frozen=True)
class Display:
    """The reader's choice of units, and the plant's references."""

    units: Literal["metric", "us"] = "metric"
    gauge_zero: float | None = None
    """The pressure that levels are shown above; None shows them absolute."""
    free_air_density: float | None = None
    """Shows a "gas_flow" as free air; None shows it as a mass flow."""
    low_pressure: bool = False
    """Shows pressures in mbar or inH2O, and mass flows by the hour."""
    standard_densities: tuple[float, float] | None = None
    """The densities at 0 degC and 60 degF of a gas other than air, to show standard volumes."""

    def _shown_as(self, measure: str | Measure) -> tuple[str | Measure, float]:
        """The measure that serves this reader, and the density that makes a mass of a volume."""
        is_us, standard = self.units == "us", self.standard_densities
        if measure == "process_flow":
            measure = "gas_flow" if is_us else "mass_flow"
        if measure == "power" and is_us and standard:
            return "shaft_power", 1.0
        if isinstance(measure, str) and measure in _AS_VOLUMES:
            if self.free_air_density is not None:
                return _AS_VOLUMES[measure][0], self.free_air_density
            if standard:
                return _AS_VOLUMES[measure][1], standard[is_us]
        return measure, 1.0

    def _resolve(self, measure: str | Measure) -> tuple[Measure, str]:
        measure, _ = self._shown_as(measure)
        if self.low_pressure and isinstance(measure, str):
            measure = _AT_LOW_PRESSURE.get(measure, measure)
        found = find_measure(measure)
        return found, found.us if self.units == "us" else found.metric

    def unit(self, measure: str | Measure) -> str:
        """The unit as it is printed."""
        (_, unit), (shown, _) = self._resolve(measure), self._shown_as(measure)
        if measure in _LEVELS:
            mark = "a" if self.gauge_zero is None else "g"
            return f"psi{mark}" if unit == "psi" else f"{unit}({mark})"
        if shown in ("free_air", "free_air_volume"):
            return f"{unit} FAD"
        if shown in ("standard_flow", "standard_volume"):
            return _STANDARD_LABELS[unit]
        return _LABELS.get(unit, unit)

    def value(self, value: Any, measure: str | Measure) -> Any:
        """An SI number or array, in that unit."""
        (found, unit), (_, density) = self._resolve(measure), self._shown_as(measure)
        if measure in _LEVELS:
            value = value - (self.gauge_zero or 0.0)
        elif unit == "kW min/cf":
            value = value * 100
        return convert(value / density, found.si, unit)

    def numbers(self, values: Iterable[float | None], measure: str | Measure) -> list[str]:
        """A column of SI values as text, all with the same decimals."""
        converted = self.value(np.array(list(values), dtype=float), measure).tolist()
        digits = find_measure(measure).digits
        shown = [_rounded(v, digits) if math.isfinite(v) else None for v in converted]
        largest = max((abs(v) for v in shown if v is not None), default=0.0)
        decimals = self._decimals(measure)
        if decimals is None:
            decimals = _significant(largest, digits or (4 if largest >= 10 else 3))
        elif 0 < largest < 10 ** (1 - decimals) and measure == "drop":
            decimals = _significant(largest, 2)
        elif measure in _LEVELS:
            decimals = _level_decimals(largest, decimals)
        if measure == "least_level":
            shown = [v and self._rounded_up(v, decimals) for v in shown]
        return [
            "-" if v is None else _fixed(v, decimals, _MARKED if digits else largest) for v in shown
        ]

    def quantity(self, value: float, measure: str | Measure) -> str:
        """One SI value with its unit, for a sentence."""
        shown, decimals = self.value(value, measure), self._decimals(measure)
        digits = find_measure(measure).digits
        if decimals is None:
            shown, decimals = _rounded(shown, digits), _significant(abs(shown), digits or 3)
        elif measure == "drop":
            decimals = _significant(abs(shown), 3 if abs(shown) >= 1 else 2)
        elif measure in _LEVELS:
            decimals = _level_decimals(abs(shown), decimals)
        if measure == "least_level" and math.isfinite(shown):
            shown = self._rounded_up(shown, decimals)
        text = _fixed(shown, decimals, _MARKED if digits else abs(shown))
        text = text.rstrip("0").rstrip(".") if "." in text else text
        return f"{text} {self.unit(measure)}".rstrip()

    def _rounded_up(self, level: float, decimals: int) -> float:
        return float(math.ceil((level - self.value(_SLACK, "drop")) * 10**decimals) / 10**decimals)

    def _decimals(self, measure: str | Measure) -> int | None:
        decimals = self._resolve(measure)[0].decimals
        return decimals[self.units == "us"] if decimals else None


def _rounded(value: float, digits: int | None) -> float:
    return float(f"{value:.{digits}g}") if digits else value


def _significant(size: float, digits: int) -> int:
    if not 5e-8 < size < math.inf:
        return 0
    return min(max(digits - 1 - math.floor(math.log10(size)), 0), 7)


def _level_decimals(size: float, usual: int) -> int:
    """More than the usual decimals for a low-pressure main or a vacuum."""
    return min(max(_significant(size, 3), usual), usual + 2) if size < 25 / 10**usual else usual


def _fixed(value: float, decimals: int, largest: float) -> str:
    return f"{value:z,.{decimals}f}" if largest >= _MARKED else f"{value:z.{decimals}f}"
