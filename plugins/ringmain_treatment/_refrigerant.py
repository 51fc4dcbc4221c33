"""The refrigerant dryer."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from ringmain.equipment import Remark, Stream, Treated
from ringmain.moisture import chilled_dew_point
from ringmain.quality import DewPoint
from ringmain.report import say
from ringmain.spec import key_error
from ringmain_treatment._corrections import typical
from ringmain_treatment._dryer import CorrectedDryer
from ringmain_treatment._shared import water_left

_FREEZING = 273.15
_PLAUSIBLE_POWER = (1e3, 4e4)
"""In W for each kg/s."""


class Refrigerant(CorrectedDryer):
    """Chills the air, drains it and warms it again.

    Its typical correction factors are those that Friulair publishes. Above its capacity, its dew
    point follows the heat balance of `ringmain.moisture.chilled_dew_point`.
    """

    kind: ClassVar[str] = "refrigerant"

    dew_point: DewPoint
    """The pressure dew point of the rating."""
    max_dew_point: DewPoint | None = None
    """A higher dew point that the plant accepts, which increases the capacity."""
    cycling: bool = False
    """Its power follows its load. Otherwise it draws `power` at any load."""

    @model_validator(mode="after")
    def _dew_points_are_in_order(self) -> Self:
        if self.max_dew_point is not None and self.max_dew_point < self.dew_point - 0.05:
            text = "is below the rated dew_point of {t:temperature}; raise it, or remove it"
            raise key_error("max_dew_point", say(text, t=self.dew_point))
        return self

    def _dew_point_curve(self) -> tuple[list[float], list[float]]:
        if self.max_dew_point is None:
            return [self.dew_point], [1.0]
        own = self.corrections
        tables = own if own and own.dew_points else typical(self.kind)
        return tables.dew_point_curve(self.dew_point, self.max_dew_point)

    def _dew_point_factor(self) -> float:
        return self._dew_point_curve()[1][-1]

    def _dry(self, inlet: Stream, water: float, load: float) -> Treated:
        dew_points, factors = self._dew_point_curve()
        rated_load = load * factors[-1]
        by_table = float(np.interp(rated_load, factors, dew_points))
        reached = chilled_dew_point(inlet.temperature, by_table, load)
        return Treated(
            outlet=replace(inlet, water=water_left(self, inlet, reached)),
            power=self.power * (min(rated_load, 1) if self.cycling else 1),
            remarks=tuple(self._remarks(rated_load)),
        )

    def _remarks(self, rated_load: float) -> Iterator[Remark]:
        yield from (Remark("implausible", doubt) for doubt in self._icing())
        own = self.corrections
        if self.max_dew_point and rated_load > 1 and own and not own.dew_points:
            text = (
                "We assume that its capacity at max_dew_point is {factor:share} of that at "
                "dew_point, which is typical. Give the maker's dew_points and dew_point_factors."
            )
            yield Remark("typical-corrections", say(text, factor=self._dew_point_factor()), "info")

    def _icing(self) -> Iterator[str]:
        if self.dew_point < _FREEZING + 1:
            text = (
                "A refrigerant dryer would freeze at a dew point of {t:temperature}. Below "
                "{best:temperature}, use an adsorption dryer."
            )
            yield say(text, t=self.dew_point, best=_FREEZING + 2)

    def _own_doubts(self) -> Iterator[str]:
        yield from self._icing()
        low, high = (limit * self.flow for limit in _PLAUSIBLE_POWER)
        if self.power and not low <= self.power <= high:
            text = (
                "It draws {power:power}, but a dryer of its size usually draws {low:power} to "
                "{high:power}."
            )
            yield say(text, power=self.power, low=low, high=high)
