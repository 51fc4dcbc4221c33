"""Fans that work together, and every state in which they balance a system."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations_with_replacement, pairwise, product

import numpy as np

from ringmain.errors import OutOfRange
from ringmain.gas import Array
from ringmain_rateau._curve import FanCurve, at_index, crossings
from ringmain_rateau._kind import RateauFan
from ringmain_rateau._system import SystemCurve

_TILT = 1e-9
"""Makes a level stretch of a curve fall very slightly, so that each pressure has one flow."""
_MOST_COMBINATIONS = 5000
_Leg = tuple[Array, Array]


@dataclass(frozen=True)
class LikeFans:
    """`count` like fans."""

    name: str
    family: RateauFan
    curve: FanCurve
    count: int = 1


@dataclass(frozen=True)
class Locus:
    """One stretch of the combined curve. `shares` has a row of flows for each fan."""

    flows: Array
    pressures: Array
    shares: Array


@dataclass(frozen=True)
class BankPoint:
    """Where the combined curve meets the system, and the flow through each fan there."""

    flow: float
    pressure: float
    shares: tuple[float, ...]
    stable: bool


@dataclass(frozen=True)
class Bank:
    """One fan, or several in series or in parallel."""

    units: Sequence[LikeFans]
    parallel: bool = False

    @cached_property
    def fans(self) -> list[LikeFans]:
        """An item for each fan."""
        return [unit for unit in self.units for _ in range(unit.count)]

    @cached_property
    def loci(self) -> list[Locus]:
        """Every state that keeps each fan on its given curve."""
        return list(self._in_parallel() if self.parallel else self._in_series())

    def _in_series(self) -> Iterator[Locus]:
        flows = _overlap([unit.curve.grid for unit in self.units])
        if len(flows):
            pressures = np.sum([fan.curve.pressure(flows) for fan in self.fans], axis=0)
            yield Locus(flows, pressures, np.tile(flows, (len(self.fans), 1)))

    def _in_parallel(self) -> Iterator[Locus]:
        legs = [(_legs(unit.curve), unit.count) for unit in self.units]
        if math.prod(math.comb(len(own) + n - 1, n) for own, n in legs) > _MOST_COMBINATIONS:
            raise OutOfRange(
                f"The peaks of the curves combine in more than {_MOST_COMBINATIONS} ways; smooth "
                "the curves, or give only the part to the right of the peak."
            )
        for choice in product(*(combinations_with_replacement(own, n) for own, n in legs)):
            chosen = list(chain(*choice))
            pressures = _overlap([levels for levels, _ in chosen])
            if len(pressures):
                shares = np.array([np.interp(pressures, *leg) for leg in chosen])
                yield Locus(shares.sum(axis=0), pressures, shares)

    def balances(self, system: SystemCurve) -> list[BankPoint]:
        """All of them, by falling flow."""
        found: list[BankPoint] = []
        for locus in self.loci:
            gap = locus.pressures - system.pressure(locus.flows)
            for index in crossings(gap, np.abs(locus.pressures).max()):
                shares = tuple(at_index(row, index) for row in locus.shares)
                if not any(np.allclose(shares, old.shares, rtol=1e-4, atol=0) for old in found):
                    flow, pressure = at_index(locus.flows, index), at_index(locus.pressures, index)
                    found.append(
                        BankPoint(flow, pressure, shares, self._holds(shares, system, flow))
                    )
        return sorted(found, key=lambda balance: -balance.flow)

    def _holds(self, shares: Sequence[float], system: SystemCurve, flow: float) -> bool:
        """Whether every small disturbance of the flows is pushed back."""
        slopes = [fan.curve.slope(share) for fan, share in zip(self.fans, shares, strict=True)]
        if not self.parallel:
            return sum(slopes) < system.slope(flow)
        return bool(np.linalg.eigvalsh(system.slope(flow) - np.diag(slopes))[0] > 0)


def _overlap(grids: Sequence[Array]) -> Array:
    """The values of all the rising `grids`, over the range that they share."""
    low, high = max(grid[0] for grid in grids), min(grid[-1] for grid in grids)
    if low >= high:
        return np.empty(0)
    values = np.unique(np.concatenate(grids))
    return np.asarray(values[(values >= low) & (values <= high)])


def _legs(curve: FanCurve) -> list[_Leg]:
    """The curve cut at its peaks and dips, each piece as flows against rising pressures."""
    flows = curve.grid
    pressures = curve.pressure(flows) - _TILT * curve.pressures.max() * flows / flows[-1]
    turns = curve.flows[np.flatnonzero(np.diff(np.diff(curve.pressures) > 0)) + 1]
    cuts = [0, *np.searchsorted(flows, turns), len(flows) - 1]
    legs = []
    for start, end in pairwise(cuts):
        order = 1 if pressures[end] > pressures[start] else -1
        levels = np.maximum.accumulate(pressures[start : end + 1][::order])
        legs.append((levels, flows[start : end + 1][::order]))
    return legs
