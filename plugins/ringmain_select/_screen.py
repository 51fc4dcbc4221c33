"""Ranks sets of machines by their part-load curves on a histogram of the demand."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement, permutations

import numpy as np
from numpy.typing import NDArray

from ringmain.gas import Array
from ringmain_select._candidates import SHARES, Candidate
from ringmain_select._need import Need

Sets = NDArray[np.intp]
"""A row for each set: its machines, by their place among the candidates."""
_MOST_SETS = 20_000
"""The most sets of one size that are all tried. With more, a pool is tried, and then swaps."""
_KEPT = 400
_SWAPPED = 12
_SIZE_CLASS = 1.3
_TOO_OFTEN = 1.1
"""A set is not simulated if its starts are estimated at this many times its limit."""


@dataclass(frozen=True)
class Worth:
    """What one unit of each adds to the figure that sets are ranked by."""

    mean_power: float
    peak_power: float
    price: float


@dataclass(frozen=True, order=True)
class ScreenedSet:
    estimate: float
    duty: tuple[int, ...]
    """In the order in which they load."""
    standby: int
    """-1 for none."""

    @property
    def count(self) -> int:
        """The number of its machines, with the standby."""
        return len(self.duty) + (self.standby >= 0)

    @property
    def key(self) -> tuple[int, ...]:
        """The same for every order of loading."""
        return tuple(sorted(self.duty))


def _padded_last(proposals: list[ScreenedSet]) -> list[ScreenedSet]:
    """Put last the sets that promise more in another order, or with one machine fewer."""
    seen: set[tuple[int, ...]] = set()
    padded = {}
    for proposal in proposals:
        key = proposal.key
        padded[proposal] = key in seen or not seen.isdisjoint(combinations(key, len(key) - 1))
        seen.add(key)
    return sorted(proposals, key=padded.__getitem__)


class Screen:
    def __init__(
        self,
        machines: Sequence[Candidate],
        need: Need,
        stored: float,
        worth: Worth,
        *,
        standby: bool,
        limit_starts: bool,
    ) -> None:
        self.need, self.worth, self.standby = need, worth, standby
        self.capacity = np.array([machine.capacity for machine in machines])
        self.sustained = np.array([machine.sustained for machine in machines])
        self.lowest = self.capacity * [machine.lowest_share for machine in machines]
        self.fixed = np.array([not machine.machine.follows for machine in machines])
        self.price = worth.price * np.array([machine.price or 0.0 for machine in machines])
        self.powers = np.array([machine.mean_powers(stored) for machine in machines])
        self.starts = limit_starts * np.array([m.start_shares(stored) for m in machines])
        self.tried: set[tuple[int, ...]] = set()

    def proposals(self, most: int) -> list[ScreenedSet]:
        """The most promising sets of up to `most` machines on duty, best first."""
        found: set[ScreenedSet] = set()
        count, ranked = len(self.capacity), self._by_promise()
        for size in range(1, most + 1):
            pool = max(n for n in range(count + 1) if math.comb(n + size - 1, size) <= _MOST_SETS)
            best = self._best(np.array(list(combinations_with_replacement(ranked[:pool], size))))
            for _ in range(3 if pool < count and best else 0):
                best = sorted({*best, *self._best(self._swaps(best[:_SWAPPED]))})
            if best:
                kept = np.array([proposal.duty for proposal in best[:_KEPT]])
                found.update(self._best(kept, _KEPT * math.factorial(size)))
        return _padded_last(sorted(found))

    def _by_promise(self) -> list[int]:
        """The best machine of each useful size and sort, then the second best, and so on."""
        merit = (self.powers[:, -1] * self.worth.mean_power + self.price) / self.capacity
        size = np.log(self.capacity / self.need.capacity)
        group = 2 * np.floor(size / math.log(_SIZE_CLASS)) + self.fixed
        rank = ((group[:, None] == group) & (merit[:, None] > merit)).sum(axis=1)
        odd = (size < math.log(0.1)) | (size > math.log(1.7))
        return [int(index) for index in np.lexsort((merit, rank, odd))]

    def _swaps(self, proposals: Sequence[ScreenedSet]) -> Sets:
        """The sets that differ from these by one machine."""
        count = len(self.capacity)
        blocks = []
        for proposal in proposals:
            for place in range(len(proposal.duty)):
                block = np.tile(proposal.duty, (count, 1))
                block[:, place] = np.arange(count)
                blocks.append(block)
        return np.unique(np.sort(np.concatenate(blocks)), axis=0)

    def _best(self, sets: Sets, count: int = _KEPT) -> list[ScreenedSet]:
        self.tried.update(map(tuple, np.sort(sets).tolist()))
        sets = sets[self.capacity[sets].sum(axis=1) >= self.need.capacity]
        sets = np.unique(np.concatenate(list(self._orders(sets))), axis=0)
        # A last machine that no peak calls for is a standby under another name.
        sets = sets[self.capacity[sets[:, :-1]].sum(axis=1) < self.need.peak]
        # In the busiest hour, no machine may run loaded for more than its duty cycle.
        capacities = self.capacity[sets]
        left = self.need.sustained - (capacities.cumsum(axis=1) - capacities)
        sets = sets[(np.minimum(left, capacities) <= self.sustained[sets]).all(axis=1)]
        starts = self._along(self.starts, sets)[:, :, self.need.lasting]
        sets = sets[(starts < _TOO_OFTEN).all(axis=(0, 2))]
        spares = self._spares(sets)
        prices = self.price[sets].sum(axis=1) + np.where(spares < 0, 0, self.price[spares])
        powers = self._along(self.powers, sets).sum(axis=0)
        estimates = prices + self.worth.peak_power * powers[:, -1]
        estimates += self.worth.mean_power * (powers * self.need.weights).sum(axis=1)
        return [
            ScreenedSet(float(estimates[row]), tuple(sets[row].tolist()), int(spares[row]))
            for row in np.argsort(estimates, kind="stable")[:count]
        ]

    def _orders(self, sets: Sets) -> Iterator[Sets]:
        """Every order of a few sets; of many, by size, with or without variable machines first."""
        size = sets.shape[1]
        if len(sets) <= _KEPT:
            yield from (sets[:, order] for order in permutations(range(size)))
            return
        yield np.take_along_axis(sets, np.lexsort((sets, self.capacity[sets])), axis=1)
        for sign in (-1, 1):
            order = np.lexsort((sets, sign * self.capacity[sets], self.fixed[sets]))
            yield np.take_along_axis(sets, order, axis=1)

    def _spares(self, sets: Sets) -> Sets:
        """The cheapest machine that covers the loss of the largest; with no prices, its twin."""
        if not self.standby:
            return np.full(len(sets), -1)
        capacities = self.capacity[sets]
        if not self.worth.price:
            return np.asarray(sets[np.arange(len(sets)), capacities.argmax(axis=1)])
        largest = capacities.max(axis=1)
        gap = np.minimum(self.need.capacity - (capacities.sum(axis=1) - largest), largest)
        by_size = np.argsort(self.capacity)
        cheapest = np.array(
            [by_size[n:][self.price[by_size[n:]].argmin()] for n in range(len(by_size))]
        )
        return np.asarray(cheapest[np.searchsorted(self.capacity[by_size], gap)])

    def _along(self, curves: Array, sets: Sets) -> Array:
        """What `curves` over SHARES give for each place in the order, each set and each flow.

        Machines that follow turn down first, and then the last one cycles.
        """
        flows, machines = self.need.flows, sets.T[:, :, None]
        capacity, lowest = self.capacity[machines], self.lowest[machines]
        through = np.cumsum(capacity, axis=0)
        runs = through - capacity < flows
        least, most = (runs * lowest).sum(axis=0), (runs * capacity).sum(axis=0)
        opening = ((flows - least) / np.maximum(most - least, 1e-12)).clip(0, 1)
        surplus = np.maximum(least - flows, 0) * (through >= flows)
        share = ((lowest + opening * (capacity - lowest) - surplus) / capacity).clip(0, 1)
        step, part = np.divmod(np.minimum(share, 1 - 1e-9) * (len(SHARES) - 1), 1)
        below, above = (curves[machines, step.astype(np.intp) + n] for n in (0, 1))
        return np.asarray(runs * (below + part * (above - below)))
