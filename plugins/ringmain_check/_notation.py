"""Values that can be set or bought, as text in the units that the plant's file uses."""

import math
import re
from functools import cached_property
from typing import NamedTuple

from ringmain.equipment import rating_at_site
from ringmain.plant import PipeElement, Plant
from ringmain.report import Display
from ringmain.units import Length, MassFlow, Pressure, Volume, convert, parse

_PIPE_BORES = (6, 8, 10, 15, 20, 25, 32, 40, 50, 65, 80, 100, 125, 150, 200, 250, 300)
_HOSE_BORES = (4, 6, 8, 10, 13, 16, 19, 25)
_LARGE_BORES = (350, 400, 450, *range(500, 3001, 100))
_INCH_BORES = (0.25, 0.375, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, *range(8, 121, 2))
_HOSE_ROUGHNESS = 1e-5
"""A small line that is smoother than this, m, comes in the sizes of hoses and tubes."""
_PREFERRED = (1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8, 10)
"""The R10 series of ISO 3."""
LOW_PRESSURE = 0.5e5  # Pa above the atmosphere
_SETTING_STEP = 0.011  # of the gauge pressure, at most


class Written(NamedTuple):
    """The text for a file, and the SI value that the file then gives."""

    text: str
    value: float


def preferred_above(value: float) -> float:
    """The next preferred number that is clearly larger.

    >>> preferred_above(25), preferred_above(39.9)
    (32.0, 50.0)
    """
    least = 1.12 * value
    decade = 10.0 ** math.floor(math.log10(least))
    return float(f"{next(n for n in _PREFERRED if n * decade >= least) * decade:.3g}")


class Notation:
    """How one plant's file writes its pressures, bores and flows."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant

    @cached_property
    def _us(self) -> bool:
        units = re.findall(r"(?i)\d ?(psi|m?bar|[kM]Pa|inH2O)", self._plant.text)
        return 2 * sum(unit.lower() in ("psi", "inh2o") for unit in units) > len(units)

    def _is_low(self, pressure: float) -> bool:
        return abs(pressure - self._plant.site.pressure) < LOW_PRESSURE

    def level(self, pressure: float, *, at_most: bool = False) -> Written:
        """A pressure in the digits that a report prints: rounded up, or with `at_most` down."""
        plant = self._plant
        zero = plant.site.pressure if plant.gauge else None
        display = Display("us" if self._us else "metric", zero, None, self._is_low(pressure))

        def written(measure: str, value: float) -> Written:
            text = display.quantity(value, measure).replace(",", "")
            read = parse(text, Pressure)
            return Written(text, rating_at_site(read, zero) if zero else read)

        if not at_most:
            return written("least_level", pressure)
        nearest = written("level", pressure)
        excess = nearest.value - pressure
        return nearest if excess < 1.0 else written("level", pressure - self.step(pressure) / 5)

    def exact_level(self, pressure: float) -> str:
        """A pressure that must not be rounded to a usual setting."""
        zero = self._plant.site.pressure if self._plant.gauge else 0.0
        number = convert(pressure - zero, "Pa", "psi" if self._us else "bar")
        unit = ("psig" if zero else "psia") if self._us else ("bar(g)" if zero else "bar(a)")
        return f"{number:.8g} {unit}"

    def length(self, length: float) -> Written:
        """A length of pipe, m, rounded up to a whole number."""
        unit = "ft" if self._us else "m"
        text = f"{math.ceil(convert(length, 'm', unit) - 1e-6)} {unit}"
        return Written(text, parse(text, Length))

    def volume_above(self, volume: float) -> Written:
        """The next usual volume of a receiver above `volume`, m3."""
        unit = "gal" if self._us else "m3"
        text = f"{preferred_above(convert(volume, 'm3', unit)):g} {unit}"
        return Written(text, parse(text, Volume))

    def step(self, pressure: float) -> float:
        """The round step, Pa, by which a setting near `pressure` moves: 0.05 bar at 7 bar(g)."""
        unit = ("inH2O" if self._is_low(pressure) else "psi") if self._us else "bar"
        gauge = max(abs(pressure - self._plant.site.pressure), 1e3)
        most = convert(_SETTING_STEP * gauge, "Pa", unit)
        decade = 10.0 ** math.floor(math.log10(most))
        return float(convert(max(n for n in (1, 2, 5) if n * decade <= most) * decade, unit, "Pa"))

    def bore(self, pipe: PipeElement, least: float) -> Written | None:
        """The smallest usual bore of at least `least`, m, for a line of this sort."""
        sizes: tuple[float, ...] = (*_PIPE_BORES, *_LARGE_BORES)
        if self._us:
            sizes = _INCH_BORES
        elif (
            pipe.chosen.roughness < _HOSE_ROUGHNESS
            or "hose" in (pipe.name + pipe.chosen.kind).lower()
        ):
            sizes = (*_HOSE_BORES, *(size for size in sizes if size > _HOSE_BORES[-1]))
        unit = "in" if self._us else "mm"
        least = convert(least, "m", unit)
        text = next((f"{size:g} {unit}" for size in sizes if size >= least), None)
        return Written(text, parse(text, Length)) if text else None

    def flow_above(self, mass_flow: float) -> Written:
        """The next usual rating above a flow, kg/s."""
        if self._plant.gas.is_air:
            unit, reference = "cfm" if self._us else "m3/min", " FAD"
            number = convert(mass_flow / self._plant.free_air_density, "m3/s", unit)
        else:
            unit, reference, number = "kg/h", "", convert(mass_flow, "kg/s", "kg/h")
        text = f"{preferred_above(number):g} {unit}{reference}"
        return Written(text, parse(text, MassFlow))
