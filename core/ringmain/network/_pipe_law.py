"""The isothermal pipe: p1^2 - p2^2 = Z R T / A^2 ((f L / D + K) m |m| + m^2 ln(p1^2 / p2^2))."""

from collections.abc import Sequence

import numpy as np

from ringmain.gas import Array
from ringmain.network._pipes import CREEPING, Pipes
from ringmain.network._squares import STEP, Terms, pressure_from_square

_TYPICAL_SPEED = 6.0  # m/s: a cold start shares the flow as if every pipe ran at it


class PipeLaw:
    def __init__(self, pipes: Pipes) -> None:
        self.pipes = pipes
        self._area_by_bore = pipes.area / pipes.diameter
        self._area_squared = pipes.area**2
        self._last: tuple[Array, Array] | None = None

    def terms(
        self,
        flow: Array,
        p1_squared: Array,
        p2_squared: Array,
        gas: Sequence[Array | float],
        *,
        cold: bool,
    ) -> Terms:
        """`gas` is Z R T, the viscosity, and the weight s of the gas column, for each pipe."""
        pipes, (zrt, viscosity, column) = self.pipes, gas
        unit = viscosity * self._area_by_bore  # the flow at a Reynolds number of 1
        stiffness = zrt / self._area_squared
        if isinstance(column, np.ndarray):  # on a slope, the losses count (e^s - 1) / s times
            slant = np.where(column == 0, 1e-300, column)
            stiffness = stiffness * (np.expm1(slant) / slant)
        if cold:
            size = _TYPICAL_SPEED * pressure_from_square(p1_squared) * pipes.area / zrt
        else:
            size = np.maximum(np.abs(flow), CREEPING * unit)
        loss = pipes.at_reynolds(size / unit)
        total = loss.line + loss.fittings
        secant = stiffness * total * size
        if cold:
            residual = p1_squared - p2_squared - secant * flow
            return Terms(residual, secant, np.ones_like(flow), np.ones_like(flow))
        exponent = self._exponent(loss.reynolds, total)
        momentum = stiffness * flow
        choking = momentum * flow  # the square at which this flow is sonic
        if (choking < 0.98 * np.minimum(p1_squared, p2_squared)).all():
            expansion = np.log(p1_squared / p2_squared)
            at_start, at_end = 1 - choking / p1_squared, 1 - choking / p2_squared
        else:  # past the choke, the gas expands no further
            high, low = np.maximum(p1_squared, choking + 1), np.maximum(p2_squared, choking + 1)
            expansion = np.log(high / low)
            at_start = np.maximum(1 - (p1_squared > choking) * choking / high, 0.02)
            at_end = np.maximum(1 - (p2_squared > choking) * choking / low, 0.02)
        residual = p1_squared - p2_squared - secant * flow - choking * expansion
        slope = secant * exponent + 2 * np.abs(momentum * expansion)
        return Terms(residual, slope, at_start, at_end)

    def _exponent(self, reynolds: Array, total: Array) -> Array:
        """The power of the flow that each loss goes with, kept while the flows hardly change."""
        if self._last is None or (np.abs(reynolds - self._last[0]) > 0.002 * reynolds).any():
            nearby = self.pipes.at_reynolds(reynolds * (1 + STEP))
            exponent = 2 + ((nearby.line + nearby.fittings) / total - 1) / STEP
            self._last = reynolds, np.maximum(exponent, 0.5)
        return self._last[1]
