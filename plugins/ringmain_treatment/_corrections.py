"""A dryer's capacity away from its rating, from the maker's correction tables."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from math import log
from pathlib import Path
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from ringmain.equipment import Remark
from ringmain.files import parse_toml, read_text
from ringmain.report import say
from ringmain.spec import Spec, key_error
from ringmain.units import COLUMN, Number, Pressure, Temperature

_Factors = tuple[Annotated[Number, Field(ge=0.01, le=100)], ...]
_Temperatures = Annotated[tuple[Temperature, ...], COLUMN]
_ROUNDING = 1e-3
_STEEPEST = 5.0
"""The most, as a natural logarithm, that carrying a table on may change a factor."""


class Conditions(NamedTuple):
    """The inlet pressure, Pa absolute, and the inlet and ambient temperatures, K."""

    pressure: float
    inlet: float
    ambient: float


_AXES = ("pressures", "inlet_temperatures", "ambient_temperatures")
_FACTORS = ("pressure_factors", "inlet_factors", "ambient_factors")
_WORDING = (
    "Its pressure of {x:level}",
    "Its inlet temperature of {x:temperature}",
    "The ambient temperature of {x:temperature}",
)


class Corrections(Spec):
    """Factors that multiply the rated flow: a list for each condition, or a joint table."""

    pressures: Annotated[tuple[Pressure, ...], COLUMN] = ()
    """The inlet pressures of the table, in rising order."""
    pressure_factors: _Factors = ()
    """One factor for each of `pressures`."""
    inlet_temperatures: _Temperatures = ()
    """The inlet temperatures of the table, in rising order."""
    inlet_factors: _Factors = ()
    """One factor for each of `inlet_temperatures`."""
    joint_factors: tuple[_Factors, ...] = ()
    """A row for each inlet temperature, with a factor for each pressure."""
    ambient_temperatures: _Temperatures = ()
    """The ambient temperatures of the table, in rising order; none by default."""
    ambient_factors: _Factors = ()
    """One factor for each of `ambient_temperatures`."""
    dew_points: _Temperatures = ()
    """A refrigerant dryer's dew points, in rising order. They are read with a `max_dew_point`."""
    dew_point_factors: _Factors = ()
    """One factor for each of `dew_points`."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        lists = (*zip(_AXES, _FACTORS, strict=True), ("dew_points", "dew_point_factors"))
        for index, (axis, key) in enumerate(lists):
            points, factors = getattr(self, axis), getattr(self, key)
            joint = bool(self.joint_factors) and index < 2
            if (joint or index < 2) and not points:
                raise key_error(axis, "is missing; a dryer's capacity depends on it")
            if len(points) == 1 or any(b <= a * (1 + 1e-9) for a, b in pairwise(points)):
                raise key_error(axis, "must be two or more values, in rising order")
            if joint and factors:
                raise key_error(key, "and joint_factors correct for the same thing; remove one")
            if not joint and len(factors) != len(points):
                raise key_error(key, f"must have one factor for each of the {len(points)} {axis}")
        rows, columns = len(self.inlet_temperatures), len(self.pressures)
        if self.joint_factors and [len(row) for row in self.joint_factors] != [columns] * rows:
            text = (
                f"must have {rows} rows, one for each inlet temperature, with {columns} factors "
                "in each"
            )
            raise key_error("joint_factors", text)
        if any(b <= a for a, b in pairwise(self.dew_point_factors)):
            raise key_error(
                "dew_point_factors",
                "must rise with the dew point; if the maker's factors multiply the demand, invert "
                "them",
            )
        return self

    def dew_point_curve(self, rated: float, highest: float) -> tuple[list[float], list[float]]:
        """Dew points from `rated` to `highest`, K, and the capacity at each over that at `rated`.

        Beyond the table, capacity does not increase.
        """
        highest = max(rated, min(highest, self.dew_points[-1]))
        points = sorted({rated, highest, *(t for t in self.dew_points if rated < t < highest)})
        factors = np.interp(points, self.dew_points, self.dew_point_factors)
        return points, (factors / factors[0]).tolist()

    def factor(self, actual: Conditions, rated: Conditions) -> float:
        """The capacity in the `actual` conditions over that in the `rated` ones."""
        return self._table_factor(self._limited(actual, rated)) / self._table_factor(rated)

    def _limited(self, actual: Conditions, rated: Conditions) -> Conditions:
        """The conditions to look up. Beyond the tables and the rating, capacity does not rise."""
        return Conditions(
            min(actual.pressure, max(rated.pressure, *self.pressures)),
            max(actual.inlet, min(rated.inlet, *self.inlet_temperatures)),
            max(actual.ambient, min((rated.ambient, *self.ambient_temperatures))),
        )

    def _table_factor(self, at: Conditions) -> float:
        ambient = _interpolate(at.ambient, self.ambient_temperatures, self.ambient_factors)
        rows = [_interpolate(at.pressure, self.pressures, row) for row in self._grid()]
        return ambient * _interpolate(at.inlet, self.inlet_temperatures, rows)

    def _grid(self) -> Sequence[Sequence[float]]:
        return self.joint_factors or [
            [inlet * factor for factor in self.pressure_factors] for inlet in self.inlet_factors
        ]

    def remarks(self, actual: Conditions, rated: Conditions) -> Iterator[Remark]:
        """One for each condition that lies outside its table."""
        limited = self._limited(actual, rated)
        for axis, wording, x, used in zip(_AXES, _WORDING, actual, limited, strict=True):
            points = getattr(self, axis)
            if not points or points[0] * (1 - _ROUNDING) <= x <= points[-1] * (1 + _ROUNDING):
                continue
            text = wording + " is outside its correction table"
            if used != x:
                text += ". Beyond the table, capacity does not increase."
                yield Remark("outside-table", say(text, x=x), "info")
            else:
                text += ", so its capacity is extrapolated; ask the maker whether it may run there."
                yield Remark("outside-table", say(text, x=x))

    def doubts(self) -> Iterator[str]:
        grid = np.array(self._grid())
        if (np.diff(grid, axis=1) < 0).any():
            yield (
                "Its capacity falls as the pressure rises. If the maker's factors multiply the "
                "demand, invert them."
            )
        if (np.diff(grid, axis=0) > 0).any() or (np.diff(self.ambient_factors) > 0).any():
            yield (
                "Its capacity rises with a temperature. If the maker's factors multiply the "
                "demand, invert them."
            )


def _interpolate(x: float, points: Sequence[float], factors: Sequence[float]) -> float:
    """Linear between the points; beyond them, the power law through the last two."""
    if not points:
        return 1.0
    if points[0] <= x <= points[-1]:
        return float(np.interp(x, points, factors))
    end, inner = (0, 1) if x < points[0] else (-1, -2)
    exponent = log(factors[end] / factors[inner]) / log(points[end] / points[inner])
    change = np.clip(exponent * log(x / points[end]), -_STEEPEST, _STEEPEST)
    return factors[end] * float(np.exp(change))


@cache
def typical(kind: str) -> Corrections:
    """The tables that stand in for a maker's."""
    path = Path(__file__).with_name("typical.toml")
    return Corrections.model_validate(parse_toml(read_text(path), path)[kind])
