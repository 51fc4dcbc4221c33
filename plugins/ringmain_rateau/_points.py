"""The points of a tested curve, checked."""

from collections.abc import Mapping, Sequence
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringmain.gas import Array
from ringmain.units import Quantity
from ringmain_rateau import laws

FanPressure = Annotated[float, Quantity("Pa", "a pressure difference", "800 Pa")]
ShaftPower = Annotated[float, Quantity("W", "a shaft power", "3 kW", gt=0)]
Columns = Mapping[str, Sequence[float] | Array]
_FEWEST = 3


class Points(NamedTuple):
    flows: Array
    pressures: Array
    powers: Array
    extended: bool
    """Whether the power at an end is an estimate, since its efficiency is zero."""


class BadPoints(Exception):
    """What is wrong with a curve: in which column, and at which point if at one."""

    def __init__(self, key: str, message: str, index: int | None = None) -> None:
        super().__init__(message)
        self.key, self.message, self.index = key, message, index


def checked_points(columns: Columns) -> Points:
    """Flows, pressures and powers by rising flow, from flow, pressure and power or efficiency."""
    flows = np.array(columns["flow"], dtype=float)
    for key, values in columns.items():
        if len(values) != len(flows):
            counts = f"has {len(values)} values, but flow has {len(flows)}"
            raise BadPoints(key, f"{counts}; give one for each point")
    if len(flows) < _FEWEST:
        raise BadPoints("flow", f"needs at least {_FEWEST} points to make a curve; add some")
    direction = 1 if flows[1] > flows[0] else -1
    message = "repeats a flow or is out of order; list one curve, by rising flow"
    _refuse(np.append(False, direction * np.diff(flows) <= 0), "flow", message)
    pressures = np.array(columns["pressure"], dtype=float)
    if not np.any(flows * pressures > 0):
        raise BadPoints(
            "pressure", "is never above zero where there is a flow; give the fan's pressure rise"
        )
    powers = _powers(flows, pressures, columns)
    extended = "efficiency" in columns and np.min(flows * pressures * columns["efficiency"]) <= 0
    return Points(flows[::direction], pressures[::direction], powers[::direction], bool(extended))


def _powers(flows: Array, pressures: Array, columns: Columns) -> Array:
    if "efficiency" in columns:
        given = np.array(columns["efficiency"], dtype=float)
        return _from_efficiencies(flows, pressures, given)
    powers = np.array(columns["power"], dtype=float)
    implied = laws.efficiency(flows, pressures, powers)
    if implied.max() > 1:
        message = f"implies an efficiency of {implied.max():.2f}, above 1; check the three units"
        raise BadPoints("power", message, int(implied.argmax()))
    return powers


def _from_efficiencies(flows: Array, pressures: Array, given: Array) -> Array:
    """At shut-off and at free delivery no efficiency gives the power, so it is extended there.

    It follows the two nearest points, but falls to no less than half of the nearest one's.
    """
    known = (given > 0) & (flows * pressures > 0)
    ends = np.isin(np.arange(len(flows)), [0, len(flows) - 1])
    message = "is zero, or the flow or pressure is, inside the curve; correct or remove the point"
    _refuse(~known & ~ends, "efficiency", message)
    if known.sum() < _FEWEST - 1:
        raise BadPoints("efficiency", "must be above zero at two points at least; add a point")
    powers = np.asarray(laws.shaft_power(flows, pressures, np.where(known, given, 1.0)))
    for end, near, far in ((0, 1, 2), (-1, -2, -3)):
        if not known[end]:
            slope = (powers[near] - powers[far]) / (flows[near] - flows[far])
            powers[end] = max(powers[near] + slope * (flows[end] - flows[near]), powers[near] / 2)
    return powers


def _refuse(wrong: NDArray[np.bool_], key: str, message: str) -> None:
    if wrong.any():
        raise BadPoints(key, message, int(wrong.argmax()))
