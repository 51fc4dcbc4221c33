"""The range of a saving, from making the same change to the plant at each end of each doubt."""

import math
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain_audit._evidence._baseline import Baseline
from ringmain_audit._evidence._uncertain import Uncertainty, setting_error, uncertainties
from ringmain_audit._measures._base import Alteration
from ringmain_audit._model._case import Case
from ringmain_audit._model._sample import blocks, sample
from ringmain_audit._pricing._year import Saving, Year
from ringmain_simulate.parallel import in_parallel
from ringmain_simulate.tariff import KWH

_METHOD = 0.08
"""The share of a saving that the model itself leaves open, as with demand in quarter hours."""
_SCATTER = 0.0015
"""The share of the plant's energy by which two simulations differ through the cycles' timing."""
_UNEXPLAINED = 0.2
"""The share of the gap between simulated and logged energy that a measure may change."""
_RULED_OUT = 0.05
"""The share of the energy that a doubt may move between machines before a log would show it."""
_MANY, _NORMAL = 8, 1.48
"""The ends from which their scatter shows; a standard deviation over the median distance."""
_UNSTEADY = 0.3
"""How much a range grows when it is as large as its saving. Tuned on tests/true_plants.py."""
_CONFIRMED = 4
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

    def __init__(self, year: Year, base: Baseline, mismatch: float) -> None:
        """`mismatch` is the share by which the simulated energy misses the logged."""
        self._year, self._present, self._doubts = year, base.present, uncertainties(base)
        self._missed = math.hypot(mismatch, base.misplaced)
        self._logged = base.present.energy / (1 + mismatch)
        self._open = math.hypot(_METHOD, mismatch)
        firsts = blocks(base.present)
        self._sample = sample(base.present, firsts)
        self._samples = [[sample(end, firsts) for end in doubt.ends] for doubt in self._doubts]
        in_parallel(_simulate, [self._sample, *(end for ends in self._samples for end in ends)])
        for number, doubt in enumerate(self._doubts):
            if doubt.shown:
                pairs = zip(doubt.ends, self._samples[number], strict=True)
                kept = [
                    p for p in pairs if _moved(p[1], self._sample) < _RULED_OUT + 2 * base.misplaced
                ]
                self._doubts[number] = replace(doubt, ends=tuple(end for end, _ in kept))
                self._samples[number] = [part for _, part in kept]
        self._settings = max(setting_error(base, m.element.name) for m in base.present.machines)

    @property
    def unseen(self) -> float:
        """How far the doubts of a log may take a consumer below the simulated pressure, Pa."""
        if not self._present.averaged:
            return 0.0

        def fall(end: Case) -> float:
            with suppress(InputError):
                drops = self._sample.run.consumer_lowest - end.run.consumer_lowest
                return float(drops.max(initial=0.0))
            return 0.0

        pairs = zip(self._doubts, self._samples, strict=True)
        falls = (max(map(fall, ends)) for doubt, ends in pairs if doubt.sags)
        return math.hypot(self._settings, *falls)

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

        changed = alter(after(self._sample) if after else self._sample)
        moves_uses = changed.uses != self._sample.uses or changed.demand is not self._sample.demand
        kept = [
            number
            for number, doubt in enumerate(self._doubts)
            if doubt.name not in without and (moves_uses or not doubt.by_uses)
        ]
        shifts, noise = self._shifts(kept, gain, np.array([saving.energy, saving.heat]))
        unexplained = math.hypot(noise, year.of(_UNEXPLAINED * self._missed * present.energy))

        def bounds(value: float, weights: Array) -> tuple[tuple[float, float], Array]:
            sides = np.reshape(
                [[-(s @ weights).min(), (s @ weights).max()] for s in shifts], (-1, 2)
            )
            floor = np.hypot(self._open * value, weights[0] * unexplained * bool(saving.energy))
            down, up = _likely(np.hypot(np.sqrt((sides**2).sum(axis=0)), floor), value).tolist()
            most = year.of(min(present.energy, self._logged)) * weights.sum()
            return (value - down, min(value + up, max(most, value))), (sides**2).sum(axis=1)

        energy, widths = bounds(saving.energy, np.array([1.0, 0.0]))
        if not saving.energy:
            widths = bounds(saving.heat, np.array([0.0, 1.0]))[1] + widths
        money = None
        if saving.money is not None:
            recovery = changed.recovery
            price = (year.cost_of(present) or 0.0) / year.of(present.energy)
            heat_price = ((recovery and recovery.price_per_kwh) or 0.0) / KWH
            money = bounds(saving.money, np.array([price, heat_price]))[0]
        widest = self._doubts[kept[int(widths.argmax())]] if widths.any() else None
        return Range(energy, money, widest)

    def _shifts(
        self, numbers: list[int], gain: Callable[[Case], Array], whole: Array
    ) -> tuple[list[Array], float]:
        """How the ends of these doubts move the gain from `whole`, and the scatter of a run."""
        scatter = self._year.of(_SCATTER * self._present.energy)
        sampled = whole if self._sample is self._present else gain(self._sample)

        def shift(number: int, in_full: bool = False) -> Array:
            doubt, middle, ends = self._doubts[number], sampled, self._samples[number]
            if doubt.by_peaks or in_full:
                middle, ends = whole, list(doubt.ends)
            rows = []
            for end in ends:
                with suppress(InputError):  # With less storage, a plant may be past simulating.
                    rows.append(gain(end) - middle)
            return np.reshape(rows, (-1, 2))

        each, noise = _less_noise(in_parallel(shift, numbers))
        found = dict(zip(numbers, each, strict=True))
        if self._sample is not self._present:
            # One hour can tip a sample, so the largest effects are tried again on the whole demand.
            sizes = {n: abs(found[n]).max(initial=0) for n in found if not self._doubts[n].by_peaks}
            large = sorted(sizes, key=lambda number: -sizes[number])[: 2 * _CONFIRMED]
            if (abs(sampled - whole) <= _ALIKE * abs(whole) + scatter).all():
                least = _METHOD * abs(whole).max() + scatter
                large = [number for number in large[:_CONFIRMED] if sizes[number] > least]
            found |= zip(large, in_parallel(partial(shift, in_full=True), large), strict=True)
        shifts = [
            np.vstack([np.zeros(2), rows, *[-rows] * self._doubts[number].mirrored])
            for number, rows in found.items()
        ]
        return shifts, max(scatter, noise)


def _likely(sides: Array, value: float) -> Array:
    """How far a saving is likely to lie below and above, from the effects of its doubts.

    A saving that its doubts move far rests on when a machine starts, and may then go far to either
    side.
    """
    sides = np.maximum(sides, sides[::-1] / 2)
    unsteady = min(sides.mean() / abs(value), 2.0) if value else 2.0
    return np.asarray((1 + _UNSTEADY * unsteady) * sides)


def _less_noise(shifts: list[Array]) -> tuple[list[Array], float]:
    """The shifts without the scatter of the cycles' timing, and that scatter, to be counted once.

    Most doubts hardly touch a given saving. So their median shows by how much the run that they
    are all set against is itself off, and their usual distance from it is the scatter.
    """
    rows = np.vstack([np.empty((0, 2)), *shifts])
    if len(rows) < _MANY:
        return shifts, 0.0
    middle = np.median(rows, axis=0)
    noise = _NORMAL * np.median(abs(rows - middle), axis=0)
    moved = [each - middle for each in shifts]
    return [np.sign(e) * np.sqrt((e**2 - noise**2).clip(0)) for e in moved], float(noise[0])


def _simulate(case: Case) -> None:
    with suppress(InputError):
        _ = case.run


def _moved(case: Case, other: Case) -> float:
    """The share of the energy that goes to another machine."""
    energies = {duty.machine.element.name: duty.energy for duty in other.run.duties}
    moves = (abs(duty.energy - energies[duty.machine.element.name]) for duty in case.run.duties)
    return sum(moves) / 2 / (other.run.energy or 1.0)
