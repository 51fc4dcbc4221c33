"""What consumers, and pipes in frost, ask of their air."""

from collections.abc import Iterable, Iterator
from functools import cache
from math import inf
from typing import NamedTuple

from ringmain.plant import Consumer, PipeElement, Plant
from ringmain.quality import Classes, water_class
from ringmain.report import Finding, listed, say

_FREEZING = 273.15
HOT = 25.0
"""How far above the site's temperature air must be to need an aftercooler, K."""
USUAL_DEW_POINT = _FREEZING + 3
"""The default for a dryer, where no consumer states a need."""


class Needs(NamedTuple):
    dew_points: frozenset[tuple[float, float | None]] = frozenset()
    """Each limit, with the highest pressure at which it is judged; None holds all the way."""
    particles: int | None = None
    oil: int | None = None

    def plus(self, other: "Needs") -> "Needs":
        return Needs(
            self.dew_points | other.dew_points,
            _strictest(self.particles, other.particles),
            _strictest(self.oil, other.oil),
        )

    @property
    def dew_point(self) -> float:
        """The lowest limit; infinite with none."""
        return min((limit for limit, _ in self.dew_points), default=inf)

    def covers(self, other: "Needs") -> bool:
        """Whether air that meets these needs meets the `other` too."""
        return self.dew_point <= other.dew_point and self.plus(other)[1:] == self[1:]

    def below(self, pressure: float) -> "Needs":
        """As seen from before a regulator set to `pressure`."""
        capped = frozenset((limit, cap and min(cap, pressure)) for limit, cap in self.dew_points)
        return self._replace(dew_points=capped)


def _strictest(*classes: int | None) -> int | None:
    return min((number for number in classes if number is not None), default=None)


@cache
def _class_dew_point(number: int) -> float:
    """The highest whole degree within a water class."""
    degrees = (_FREEZING + degree for degree in range(10, -101, -1))
    return next(t for t in degrees if water_class(t) <= max(number, 1))


def cold_pipes(plant: Plant) -> list[tuple[PipeElement, float]]:
    """The pipes in which water would freeze, each with its lowest temperature."""
    pipes = ((pipe, pipe.ambient or plant.temperature) for pipe in plant.pipes)
    return [(pipe, coldest) for pipe, coldest in pipes if coldest < _FREEZING]


def frost_findings(plant: Plant) -> Iterator[Finding]:
    if cold := cold_pipes(plant):
        text = "It gets as cold as {t:temperature}, so its air needs a dew point below that."
        names = listed([pipe.name for pipe, _ in cold], most=3)
        yield Finding("frost", "info", names, say(text, t=min(t for _, t in cold)))


def needs_of(consumers: Iterable[Consumer], coldest: float) -> Needs:
    """Water classes 7 to 9 limit liquid, so they are met by a dew point below `coldest`."""
    total = Needs()
    for quality, limit in {(c.quality, c.max_dew_point) for c in consumers}:
        particles, water, oil = Classes.parse(quality or "-.-.-")
        limits: list[tuple[float, float | None]] = [(limit, inf)] if limit else []
        if water is not None:
            limits.append((_class_dew_point(water), inf) if water <= 6 else (coldest, None))
        total = total.plus(Needs(frozenset(limits), particles, oil))
    return total
