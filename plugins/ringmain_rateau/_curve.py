"""A fan's curve at one size, speed and density."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ringmain.gas import Array
from ringmain_rateau import laws

_STEPS = 128
_TOUCHING = 1e-7


def crossings(gap: Array, scale: float) -> Array:
    """The fractional indices at which `gap` is zero. `scale` sizes its rounding error."""
    gap = np.where(np.abs(gap) < _TOUCHING * scale, 0.0, gap)
    before = np.flatnonzero(gap[:-1] * gap[1:] < 0)
    between = before + gap[before] / (gap[before] - gap[before + 1])
    zero = gap == 0
    first_zeros = np.flatnonzero(zero & ~np.append(False, zero[:-1]))
    return np.sort(np.concatenate([between, first_zeros]))


def at_index(values: Array, index: float) -> float:
    return float(np.interp(index, np.arange(len(values)), values))


@dataclass(frozen=True, eq=False, kw_only=True)
class FanCurve:
    """Points by rising flow, joined by a cubic that adds no hump of its own (PCHIP)."""

    flows: Array
    pressures: Array
    powers: Array
    stall_flow: float
    radius: float | None
    speed: float
    density: float

    def similar(self, radius: float | None, speed: float, density: float) -> "FanCurve":
        """The curve with the same invariants. A wheel of unknown size keeps its size."""
        old = self.radius or 1.0
        new = radius or old
        flow = laws.flow_of(laws.flow_coefficient(1.0, old, self.speed), new, speed)
        mu = laws.pressure_coefficient(1.0, old, self.speed, self.density)
        pressure = laws.pressure_of(mu, new, speed, density)
        return FanCurve(
            flows=self.flows * flow,
            pressures=self.pressures * pressure,
            powers=self.powers * flow * pressure,
            stall_flow=self.stall_flow * flow,
            radius=radius or self.radius,
            speed=speed,
            density=density,
        )

    @cached_property
    def _cubic(self) -> Any:
        from scipy.interpolate import PchipInterpolator

        return PchipInterpolator(self.flows, np.column_stack([self.pressures, self.powers]))

    @cached_property
    def grid(self) -> Array:
        """Flows so close together that the curve is straight between them."""
        count = len(self.flows)
        steps = max(_STEPS * 16 // max(count, 16), 2)
        return np.interp(np.arange((count - 1) * steps + 1) / steps, np.arange(count), self.flows)

    def pressure(self, flow: Array | float) -> Array:
        return np.asarray(self._cubic(flow)[..., 0])

    def power(self, flow: Array | float) -> Array:
        return np.asarray(self._cubic(flow)[..., 1])

    def efficiency(self, flow: Array | float) -> Array:
        return np.asarray(laws.efficiency(np.asarray(flow), self.pressure(flow), self.power(flow)))

    def slope(self, flow: float) -> float:
        """The slope of the pressure against the flow."""
        return float(self._cubic(flow, 1)[0])

    @property
    def best_efficiency(self) -> float:
        return float(self.efficiency(self.grid).max())

    def stall_margin(self, flow: float) -> float | None:
        """The share of the flow that can be lost before stall; negative in stall."""
        return 1 - self.stall_flow / flow if flow > 0 else None

    def speed_for(self, flow: float, pressure: float) -> float | None:
        """The lowest speed at which the curve passes through a point, if any does."""
        gap = self.pressure(self.grid) - pressure * (self.grid / flow) ** 2
        found = crossings(gap, self.pressures.max())
        similar_flow = at_index(self.grid, found[-1]) if len(found) else 0.0
        return self.speed * flow / similar_flow if similar_flow else None


def last_peak(flows: Array, pressures: Array) -> float:
    """The flow from which the pressure never rises again."""
    rising = np.flatnonzero(np.diff(pressures) > 0)
    return float(flows[rising[-1] + 1] if len(rising) else flows[0])
