"""The range of a saving, from making the same change to the plant at each end of each doubt."""

import math
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain_audit._evidence._uncertain import Uncertainty
from ringmain_audit._measures._base import Alteration
from ringmain_audit._model._case import Case
from ringmain_audit._model._sample import blocks, sample
from ringmain_audit._pricing._year import Saving, Year
from ringmain_simulate.tariff import KWH

_METHOD = 0.08
"""The share of a saving that the model itself leaves open, as with demand in quarter hours."""
_SCATTER = 0.0015
"""The share of the plant's energy by which two simulations differ through the cycles' timing."""
_UNEXPLAINED = 0.2
"""The share of the gap between simulated and logged energy that a measure may change."""
_ALIKE = 0.25
"""A sample of the demand stands for the whole if it gives a saving within this share of it."""


@dataclass(frozen=True)
class Range:
    """In a year."""

    energy: tuple[float, float]
    money: tuple[float, float] | None
    widest: Uncertainty | None
    """The input that widens it most."""


class Ranges:
    """Each input is moved alone. Their effects on each side add as a root of squares."""

    def __init__(
        self, year: Year, present: Case, doubts: Sequence[Uncertainty], mismatch: float
    ) -> None:
        """`mismatch` is the share by which the simulated energy misses the logged."""
        self._year, self._present, self._doubts = year, present, doubts
        self._mismatch, self._open = mismatch, math.hypot(_METHOD, mismatch)
        firsts = blocks(present)
        self._sample = sample(present, firsts)
        self._samples = [[sample(end, firsts) for end in doubt.ends] for doubt in doubts]

    def of(
        self,
        saving: Saving,
        alter: Alteration,
        *,
        after: Alteration | None = None,
        without: Collection[str] = (),
    ) -> Range:
        """The range of a change made `after` others. The doubts in `without` are left out."""
        year, present = self._year, self._present

        def gain(case: Case) -> Array:
            """The electricity and the heat that it saves in a year."""
            before = after(case) if after else case
            changed = alter(before)
            gains = np.array([before.energy - changed.energy, changed.heat - before.heat])
            return np.asarray(year.of(present.demand.duration / case.demand.duration) * gains)

        whole, scatter = np.array([saving.energy, saving.heat]), year.of(_SCATTER * present.energy)
        sampled = gain(self._sample) if self._sample is not present else whole
        alike = (abs(sampled - whole) <= _ALIKE * abs(whole) + scatter).all()

        def shift(number: int) -> Array:
            """A row for each end of a doubt, and one of zeros."""
            middle, ends = sampled, self._samples[number]
            if self._doubts[number].by_peaks or not alike:
                middle, ends = whole, list(self._doubts[number].ends)
            gains = [middle]
            for end in ends:
                with suppress(InputError):  # With less storage, a plant may be past simulating.
                    gains.append(gain(end))
            return np.asarray(np.array(gains) - middle)

        kept = [n for n, doubt in enumerate(self._doubts) if doubt.name not in without]
        shifts = [shift(number) for number in kept]

        unexplained = math.hypot(scatter, year.of(_UNEXPLAINED * self._mismatch * present.energy))

        def bounds(value: float, weights: Array) -> tuple[tuple[float, float], Array]:
            sides = np.array([[-(s @ weights).min(), (s @ weights).max()] for s in shifts])
            floor = np.hypot(self._open * value, weights[0] * unexplained * bool(saving.energy))
            down, up = np.hypot(np.sqrt((sides**2).sum(axis=0)), floor).tolist()
            return (value - down, value + up), (sides**2).sum(axis=1)

        energy, widths = bounds(saving.energy, np.array([1.0, 0.0]))
        if not saving.energy:
            widths = bounds(saving.heat, np.array([0.0, 1.0]))[1] + widths
        money = None
        if saving.money is not None:
            recovery = alter(after(self._sample) if after else self._sample).recovery
            price = (year.cost_of(present) or 0.0) / year.of(present.energy)
            heat_price = ((recovery and recovery.price_per_kwh) or 0.0) / KWH
            money = bounds(saving.money, np.array([price, heat_price]))[0]
        widest = self._doubts[kept[int(widths.argmax())]] if widths.any() else None
        return Range(energy, money, widest)
