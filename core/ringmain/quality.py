"""The purity classes of ISO 8573-1:2010. A lower class is purer air."""

from typing import Annotated, NamedTuple, Self

from pydantic import AfterValidator, Field

from ringmain.units import Temperature

__all__ = [
    "BEYOND", "DEW_POINT_TOLERANCE", "Classes", "DewPoint", "ParticleClass", "oil_class",
    "water_class",
]  # fmt: skip

BEYOND = 10
"""Worse than every numbered class: the standard's class X."""
_DEW_POINTS = (203.15, 233.15, 253.15, 276.15, 280.15, 283.15)
_LIQUID_WATER = (0.5e-3, 5e-3, 10e-3)
_OIL = (0.01e-6, 0.1e-6, 1e-6, 5e-6)
DEW_POINT_TOLERANCE = 0.05
"""In K: a dryer rated at a limit meets it, though the pressure rises a little in a downpipe."""


def _of_compressed_air(value: float) -> float:
    if not 173.14 <= value <= 353.16:
        raise ValueError('must be a pressure dew point from -100 to 80 degC, like "3 degC"')
    return value


DewPoint = Annotated[Temperature, AfterValidator(_of_compressed_air)]
"""The field type of a pressure dew point."""
ParticleClass = Annotated[int, Field(strict=True, ge=1, le=7)]
"""The field type of a particle class."""


def _class(value: float, limits: tuple[float, ...], first: int) -> int:
    return next((n for n, limit in enumerate(limits, first) if value <= limit), BEYOND)


def water_class(dew_point: float, liquid: float = 0.0) -> int:
    """Classes 1 to 6 by the pressure dew point in K: -70, -40, -20, 3, 7 and 10 degC.

    Damper air, or air with `liquid` water (kg in each m3 of free air), is in classes 7 to 9:
    up to 0.5, 5 and 10 g/m3.

    >>> water_class(276.15), water_class(303.15), water_class(276.15, liquid=2e-3)
    (4, 7, 8)
    """
    by_vapour = _class(dew_point - DEW_POINT_TOLERANCE, _DEW_POINTS, 1)
    return _class(liquid, _LIQUID_WATER, 7) if liquid > 0 or by_vapour == BEYOND else by_vapour


def oil_class(oil: float) -> int:
    """Classes 1 to 4 by all the oil, in kg for each m3 of free air: 0.01, 0.1, 1 and 5 mg/m3.

    >>> oil_class(3e-6)
    4
    """
    return _class(oil * (1 - 1e-9), _OIL, 1)


class Classes(NamedTuple):
    """The three classes of some air. None is unknown, or in a requirement left open.

    >>> reached = Classes.of(particles=2, dew_point=276.15, oil=None)
    >>> str(reached), reached.misses(Classes.parse("1.4.1"))
    ('2.4.-', ('particles', 'oil'))
    """

    particles: int | None
    water: int | None
    oil: int | None

    @classmethod
    def parse(cls, text: str) -> Self:
        """From a consumer's `quality`, such as "1.4.1" or "-:4:-"."""
        parts = text.replace(":", ".").split(".")
        if len(parts) != 3 or not all(part in ("-", "X") or part.isdecimal() for part in parts):
            raise ValueError(f'"{text}" must be particle.water.oil classes, like "1.4.1"')
        return cls(*(None if p == "-" else BEYOND if p == "X" else int(p) for p in parts))

    @classmethod
    def of(
        cls,
        *,
        particles: int | None,
        dew_point: float | None,
        oil: float | None,
        liquid: float = 0.0,
    ) -> Self:
        """The classes that air reaches, from what is known of it."""
        return cls(
            particles,
            None if dew_point is None else water_class(dew_point, liquid),
            None if oil is None else oil_class(oil),
        )

    def misses(self, required: "Classes") -> tuple[str, ...]:
        """The fields that are worse than `required`, or are unknown though required.

        Class 0 has no limits but those agreed with a supplier, and is held to class 1's.
        """
        return tuple(
            name
            for name, reached, needed in zip(self._fields, self, required, strict=True)
            if needed is not None and (reached is None or reached > max(needed, 1))
        )

    def __str__(self) -> str:
        return ".".join("-" if n is None else "X" if n == BEYOND else str(n) for n in self)
