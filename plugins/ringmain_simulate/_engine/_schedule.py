"""What each consumer asks for at each time: its share of a total, its own column, or its bursts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ringmain.errors import InputError, unknown
from ringmain.gas import Array
from ringmain.plant import Consumer, Draw, Plant
from ringmain.units import DAY
from ringmain_simulate.demand import Demand
from ringmain_simulate.settings import LONGEST, WEEK, DayType, Simulation
from ringmain_simulate.tariff import week_clock

MOST_CHANGES = 5_000_000
"""The most rows that a demand may have, and the most bursts."""
_CONSTANT, _TOTAL = 0, 1


@dataclass(frozen=True)
class Adjustment:
    """A change to one consumer, made after the total is shared."""

    scale: float = 1.0
    demand_pressure: float | None = None
    """At which its `unregulated` use draws the stated flow."""


@dataclass(frozen=True)
class Part:
    """A draw, whose flows are multiplied by a column of the schedule and by `weight`."""

    consumer: int | None
    """None for the demand of a plant that has no consumers."""
    draw: Draw
    column: int
    weight: float


@dataclass(frozen=True)
class Schedule:
    """Row `i` of `columns` holds from `times[i]` to `times[i + 1]`."""

    times: Array
    columns: Array
    parts: Sequence[Part]

    @cached_property
    def _means(self) -> Array:
        return np.asarray(np.einsum("i,ij->j", np.diff(self.times), self.columns) / self.times[-1])

    @cached_property
    def _peaks(self) -> Array:
        return np.asarray(self.columns.max(axis=0))

    @cached_property
    def _briefest(self) -> list[float]:
        """For each column, the least time between two changes."""
        changes = (self.times[1:-1][np.diff(column) != 0] for column in self.columns.T)
        return [float(np.diff(times).min(initial=math.inf)) for times in changes]

    def mean(self, part: Part) -> float:
        """The mean flow of a part, kg/s."""
        return float(part.weight * part.draw.mean_flow * self._means[part.column])

    def consumer_means(self, count: int) -> Array:
        """The mean flow of each of `count` consumers, kg/s."""
        means = np.zeros(count)
        for part in self.parts:
            if part.consumer is not None:
                means[part.consumer] += self.mean(part)
        return means

    def peak(self, part: Part) -> float:
        """The largest flow of a part, in either direction, kg/s."""
        between = part.draw.cycle.between if part.draw.cycle else 0.0
        flow = max(abs(part.draw.flow), abs(between))
        return float(part.weight * flow * self._peaks[part.column])

    def briefest(self, part: Part) -> float:
        """How long the shortest burst or step of a part lasts, s."""
        cycle = part.draw.cycle
        bursts = cycle is not None and cycle.on < cycle.every and cycle.between != part.draw.flow
        return min(self._briefest[part.column], cycle.on if cycle and bursts else math.inf)


def sharing(plant: Plant, settings: Simulation, columns: Sequence[str] = ()) -> list[Consumer]:
    """The consumers that share the total: those with no cycle, day types or column of their own."""
    own = {*columns, *(kind.consumer for kind in settings.day)}
    return [c for c in plant.consumers if c.flow >= 0 and not c.cycle and c.name not in own]


def by_day_types(
    kinds: Sequence[DayType], full: float, duration: float, first: float = 0.0
) -> tuple[Array, Array]:
    """The times and flows of day types, from `first` seconds after Monday at 00:00.

    `full` is the flow of which they give shares.
    """
    by_day = {
        day: kind.flows or [share * full for share in kind.shares]
        for kind in kinds
        for day in kind.days
    }
    days = [by_day[WEEK[number % 7]] for number in range(math.ceil((first + duration) / DAY))]
    starts = [DAY * (n + np.arange(len(flows)) / len(flows)) for n, flows in enumerate(days)]
    times = np.concatenate(starts) - first
    kept = slice(np.searchsorted(times, 0.0, side="right") - 1, np.searchsorted(times, duration))
    return np.maximum(times[kept], 0.0), np.concatenate(days)[kept]


def refuse_too_long(plant: Plant, duration: float) -> None:
    """Raise InputError for a duration past the limit."""
    if duration > LONGEST:
        days = f"{duration / DAY:,.0f} days exceed the limit of {LONGEST / DAY:.0f}"
        raise InputError.at(plant.path, "duration", f"{days}; shorten it")


def schedule_of(
    plant: Plant, demand: Demand, settings: Simulation, adjustments: Mapping[str, Adjustment]
) -> Schedule:
    """Raises InputError for a name that is no consumer's, and for a demand past the limits."""
    refuse_too_long(plant, demand.duration)
    own = _own_columns(plant, demand, settings)
    series = [(demand.times[:1], np.ones(1)), (demand.times, demand.flows), *own.values()]
    times = demand.times
    if settings.day:
        times = np.unique(np.concatenate([at for at, _ in series]))
    if len(times) > MOST_CHANGES or len(times) * len(series) > 10 * MOST_CHANGES:
        message = f"has more than the limit of {MOST_CHANGES:,} flows; shorten it or average them"
        raise InputError.at(plant.path, "demand", message)
    columns = np.empty((len(times), len(series)))
    for column, (at, flows) in zip(columns.T, series, strict=True):
        column[:] = flows if at is times else flows[np.searchsorted(at, times, side="right") - 1]
    parts = list(_parts(plant, demand, settings, list(own)))
    for number, part in enumerate(parts):
        if part.consumer is not None:
            adjustment = adjustments.get(plant.consumers[part.consumer].name, Adjustment())
            parts[number] = replace(part, weight=part.weight * adjustment.scale)
    _refuse_too_many_bursts(plant, parts, demand.duration)
    return Schedule(np.append(times, demand.duration), columns, parts)


def _own_columns(
    plant: Plant, demand: Demand, settings: Simulation
) -> dict[str, tuple[Array, Array]]:
    """The times and flows of each consumer that has a column or day types."""
    named = {consumer.name: consumer for consumer in plant.consumers}
    own = {name: (demand.times, flows) for name, flows in demand.consumers.items()}
    for name in own:
        if name not in named:
            raise InputError.at(plant.path, "profile", unknown("consumer", name, named))
    for number, kind in enumerate(settings.day, 1):
        if kind.consumer is None or kind.consumer in own:
            continue
        if kind.consumer not in named:
            place = f"[simulation], day {number}, consumer"
            raise InputError.at(plant.path, place, unknown("consumer", kind.consumer, named))
        kinds = [other for other in settings.day if other.consumer == kind.consumer]
        full = abs(named[kind.consumer].flow)
        own[kind.consumer] = by_day_types(kinds, full, demand.duration, week_clock(demand.start))
    return own


def _parts(plant: Plant, demand: Demand, settings: Simulation, own: list[str]) -> Iterator[Part]:
    sharers = {consumer.name for consumer in sharing(plant, settings, own)}
    total = sum(consumer.flow for consumer in plant.consumers if consumer.name in sharers)
    if not plant.consumers:
        yield Part(None, Draw(name="demand", flow=1.0), _TOTAL, 1.0)
    elif not sharers and demand.peak > 0:
        message = (
            "gives a total flow, but every consumer has a cycle, day types or a column of its "
            "own; add a [[consumer]] for the rest, or remove the total"
        )
        raise InputError.at(plant.path, "demand", message)
    columns = {name: column for column, name in enumerate(own, _TOTAL + 1)}
    for index, consumer in enumerate(plant.consumers):
        column, full = _CONSTANT, 1.0
        if consumer.name in columns:
            column, full = columns[consumer.name], abs(consumer.flow)
        elif consumer.name in sharers:
            column, full = _TOTAL, total
        if full and consumer.name not in demand.consumers:
            yield from (Part(index, draw, column, 1 / full) for draw in consumer.draws)
        else:
            unit = Draw(name=consumer.name, flow=-1.0 if consumer.flow < 0 else 1.0)
            yield Part(index, unit, column, 1 / len(sharers) if column == _TOTAL else 1.0)


def _refuse_too_many_bursts(plant: Plant, parts: Sequence[Part], duration: float) -> None:
    cycling = [(duration / part.draw.cycle.every, part) for part in parts if part.draw.cycle]
    if (count := sum(bursts for bursts, _ in cycling)) > MOST_CHANGES:
        consumer = plant.consumers[max(cycling, key=lambda item: item[0])[1].consumer or 0]
        message = (
            f"brings the run to {count:,.0f} bursts, above the limit of {MOST_CHANGES:,}; shorten "
            "the duration, or give its mean flow with no cycle"
        )
        raise InputError.at(plant.path, f'consumer "{consumer.name}"', message)
