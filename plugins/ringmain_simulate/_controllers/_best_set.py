"""The master controller that runs the machines with the least power for the recent demand."""

import math
from functools import lru_cache
from itertools import accumulate
from typing import ClassVar

import numpy as np

from ringmain.gas import Array
from ringmain.units import HOUR
from ringmain_simulate._controllers._interface import MasterController, Situation
from ringmain_simulate._controllers._station import Choice, Member, Station

MOST_MACHINES = 10
_MINUTE = 60.0
_POINTS = 1000
"""The demands at which each set is priced."""
_SURPRISE = 0.002
"""The weight of the demands that have not been seen. It orders the base and the reserve."""
_WORTH_CHANGING = 0.015
"""The share of the power that a change must save, because it costs a blowdown and some idling."""
_UNFIT = 3.0
"""A machine that would have to wait when it is needed counts as this many times its power."""
_CLEARLY_MORE = 1.3
_LASTING, _CLEAR = 5, 2.0
"""A new level of demand has lasted so many minutes, and is so many standard deviations away."""


class BestSet(MasterController):
    """One pressure band for all machines. It runs the set with the least power for the demand."""

    kind: ClassVar[str] = "best-set"

    def choose(self, station: Station, now: Situation) -> Choice:
        if len(station.machines) > MOST_MACHINES:
            raise ValueError(f'it takes at most {MOST_MACHINES} machines; use kind = "order"')
        orders, demands = _orders(station), _since_last_change(now.recent)
        costs = orders.costs(demands, float(now.recent.max()))
        order = orders.cheapest(costs)
        if now.previous:
            kept = orders.numbers(now.previous)
            if orders.cost(kept, costs) * (1 - _WORTH_CHANGING) <= orders.cost(order, costs):
                order = kept
        names, mean = [station.machines[n].name for n in order], demands.sum() / len(demands)
        flows = accumulate(station.machines[number].capacity for number in order)
        trim = min(sum(flow < mean for flow in flows), len(names) - 1)
        return Choice(tuple(names[:trim]), names[trim], tuple(names[trim + 1 :]))


def _since_last_change(demands: Array) -> Array:
    """The demands since they last went to a new level, such as that of another shift."""
    while (count := len(demands)) > _LASTING:
        mean = demands.sum() / count
        swings, before = demands - mean, np.arange(1, count - _LASTING + 1)
        # The part of the variance that two levels explain, for each place of the change.
        explained = swings.cumsum()[: len(before)] ** 2 / (before * (count - before))
        at = int(explained.argmax()) + 1
        step = explained[at - 1] * count**2 / (at * (count - at))
        if step <= _CLEAR**2 * (swings @ swings / count - explained[at - 1]) + (0.01 * mean) ** 2:
            break
        demands = demands[at:]
    return demands


class _Orders:
    """The power of each order in which a station's machines can come in.

    A machine trims the demands between the capacity of the set before it and that of the set with
    it. What that costs depends only on that set and that machine: we call the pair a step. So the
    best order is the cheapest way, step by step, from the empty set to the whole station. A set is
    a number with one bit for each machine.
    """

    def __init__(self, station: Station) -> None:
        self._station, machines = station, station.machines
        self._capacity = sum(machine.capacity for machine in machines)
        self._demands = self._capacity * ((np.arange(_POINTS) + 0.5) / _POINTS) ** 2
        pairs = ((before, n) for before in range(2 ** len(machines)) for n in range(len(machines)))
        steps = [(before, number) for before, number in pairs if not before >> number & 1]
        self._steps = {step: place for place, step in enumerate(steps)}
        bases = [[m for n, m in enumerate(machines) if before >> n & 1] for before, _ in steps]
        self._sets, self._trims = np.array(steps).T
        self._floors = np.zeros(2 ** len(machines))
        self._floors[self._sets] = [sum(machine.capacity for machine in base) for base in bases]
        self._powers = np.array(
            [self._power(base, machines[n]) for base, n in zip(bases, self._trims, strict=True)]
        ).T.copy()
        minutes, powers = zip(*map(_after_use, machines), strict=True)
        self._minutes, self._lingering = minutes, np.array(powers)[self._trims]
        self._risky_above = np.array(
            [
                (self._capacity - machines[number].capacity) / _CLEARLY_MORE
                if before >> number and _may_wait(machines[number])
                else math.inf
                for before, number in steps
            ]
        )
        self._unseen: dict[int, Array] = {}

    def _power(self, base: list[Member], trim: Member) -> Array:
        low, power = sum(machine.capacity for machine in base), np.zeros(_POINTS)
        served = (self._demands > low) & (self._demands <= low + trim.capacity)
        choice = Choice(tuple(machine.name for machine in base), trim.name)
        power[served] = self._station.power(choice, self._demands[served])
        return np.minimum(power, sum(machine.power for machine in base) + _UNFIT * trim.power)

    def costs(self, demands: Array, peak: float) -> list[float]:
        """What each step adds to the mean power, over these one-minute demands.

        A machine also costs something for a while after each time that it was needed. One that
        may have to wait comes no later than in the station's order, unless the others can give
        clearly more than the recent `peak`.
        """
        shares = np.sqrt(np.maximum(demands, 0.0) / self._capacity)
        points = np.minimum((shares * _POINTS).astype(np.intp), _POINTS - 1)
        costs = self._powers[points].sum(axis=0)
        if points.min() < points.max():
            costs += self._lingering * self._minutes_after_use(demands)
        costs[self._risky_above < peak] += len(demands) * _UNFIT * self._powers[-1].sum()
        found: list[float] = (costs / len(demands) + self._surprises(int(points[-1]))).tolist()
        return found

    def _minutes_after_use(self, demands: Array) -> Array:
        """For each step, how long its machine is not needed but still counts.

        Storage may carry a short peak. The chance that it does not is the gas that the set lacks
        over that which the band holds.
        """
        lacking = demands[:, None] - self._floors
        sums = lacking.cumsum(axis=0)
        drawn = _MINUTE * (sums - np.minimum.accumulate(np.minimum(sums, 0.0), axis=0))
        needed = np.minimum(drawn / (self._station.storage or 1e-9), 1.0) * (lacking > 0)
        after = {
            minutes: (_recent_peaks(needed, minutes) * (lacking <= 0)).sum(axis=0)
            for minutes in set(self._minutes)
        }
        return np.array([after[minutes] for minutes in self._minutes])[self._trims, self._sets]

    def _surprises(self, point: int) -> Array:
        """The cost of other demands, with more weight for those that are near this one."""
        if (near := point // 20) not in self._unseen:
            weights = (np.abs(np.arange(_POINTS) - 20 * near - 10) + 50.0) ** -2
            self._unseen[near] = _SURPRISE * np.einsum(
                "i,ij->j", weights / weights.sum(), self._powers
            )
        return self._unseen[near]

    def cheapest(self, costs: list[float]) -> tuple[int, ...]:
        best: dict[int, tuple[float, tuple[int, ...]]] = {0: (0.0, ())}
        for (before, number), cost in zip(self._steps, costs, strict=True):
            total, after = best[before][0] + cost, before | 1 << number
            if after not in best or total < best[after][0] * (1 - 1e-9):
                best[after] = total, (*best[before][1], number)
        return best[max(best)][1]

    def cost(self, order: tuple[int, ...], costs: list[float]) -> float:
        sets = accumulate((1 << number for number in order), initial=0)
        return sum(costs[self._steps[step]] for step in zip(sets, order, strict=False))

    def numbers(self, choice: Choice) -> tuple[int, ...]:
        names = [machine.name for machine in self._station.machines]
        return tuple(map(names.index, self._station.order(choice)))


_orders = lru_cache(maxsize=4)(_Orders)


def _may_wait(machine: Member) -> bool:
    """Whether it stops when it unloads, and then cannot start again at once."""
    behaviour = machine.behaviour
    limited = behaviour.min_stop_time or math.isfinite(behaviour.max_starts_per_hour)
    return bool(limited and not behaviour.stop_after)


def _after_use(machine: Member) -> tuple[int, float]:
    """For how many minutes, and with what power, a machine counts after it was last needed."""
    behaviour = machine.behaviour
    between = HOUR / behaviour.max_starts_per_hour
    if not behaviour.stop_after:
        return math.ceil(max(between, behaviour.min_stop_time) / _MINUTE), _UNFIT * machine.power
    idling = min(max(behaviour.stop_after, between), HOUR / machine.starts_per_hour)
    return math.ceil(idling / _MINUTE), behaviour.idle * machine.power


def _recent_peaks(values: Array, minutes: int) -> Array:
    """The highest of each row and of so many rows before it."""
    peaks, covered = values.copy(), 0
    while covered < minutes:
        reach = min(covered + 1, minutes - covered)
        peaks[reach:] = np.maximum(peaks[reach:], peaks[:-reach])
        covered += reach
    return peaks
