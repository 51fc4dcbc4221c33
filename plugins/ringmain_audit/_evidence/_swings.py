"""The demand within each quarter hour: as a fine log shows it, or else with the file's bursts.

Every way keeps the mean of each quarter hour. Times count the simulated quarter hours end to end.
"""

from dataclasses import dataclass

import numpy as np

from ringmain.gas import Array
from ringmain.plant import Cycle, Draw, Plant
from ringmain_audit._model._case import has_bursts
from ringmain_simulate.demand import Demand
from ringmain_simulate.tariff import QUARTER

_MINUTES = 15
_MEMORY = 0.7
"""The share of a swing that is left a minute later."""
_FROM_QUARTERS = 1.9
"""With that memory, the swing of the minutes over the usual step between two quarter hours."""
_WIDEST = 0.25
_AT_WORK = 0.5
"""Above this share of the busy demand, the consumers that have a cycle work in full."""
_NOTICED = 0.03
"""A burst below this share of the busy demand is left in the mean."""
_BLURRED = 60.0
"""Storage near a consumer blurs a burst of fewer seconds, even in a fine log."""
_MOST_BURSTS = 150_000


@dataclass(frozen=True)
class Swings:
    """What the demand does within a quarter hour."""

    wander: float = 0.0
    """Its standard deviation from minute to minute, as a share."""
    bursts: float = 1.0
    """A factor on the flows of the file's cycles; or, with none, on the swings that are seen."""
    seen: Array | None = None
    """In place of `wander`: a row for each quarter hour, of the flows that a fine log shows."""

    def demand(self, plant: Plant, means: Array) -> Demand:
        """`means` is the air that the consumers use in each quarter hour."""
        duration = QUARTER * len(means)
        cycling = _cycling(plant, means, np.inf if self.seen is None else _BLURRED)
        draws = [draw for own in cycling.values() for draw in own]
        cycles, at_work = [d.cycle for d in draws if d.cycle], self._at_work(plant, draws, means)
        rest = np.maximum(means - at_work * sum(draw.mean_flow for draw in draws), 0)
        steady = _with_means(self._shapes(rest, cycles).clip(0), rest).ravel()
        step = duration / len(steady)
        edges = [step * np.arange(len(steady)), *(_edges(cycle, duration) for cycle in cycles)]
        times = np.unique(np.concatenate(edges).round(3))
        middles = (times + np.append(times[1:], duration)) / 2
        flows, at_work = (
            steady[(middles // step).astype(int)],
            at_work[(middles // QUARTER).astype(int)],
        )
        columns = {
            name: at_work * sum(_flows(draw, middles) for draw in own)
            for name, own in cycling.items()
        }
        if cycling and all(c.name in cycling or c.mean_flow < 0 for c in plant.consumers):
            share = flows / sum(draw.mean_flow for draw in draws)
            for name, own in cycling.items():
                columns[name] += share * sum(draw.mean_flow for draw in own)
            flows = 0 * flows
        return Demand(times, flows, duration=duration, consumers=columns)

    def _shapes(self, means: Array, cycles: list[Cycle]) -> Array:
        """A row of flows for each quarter hour, without the bursts of `cycles`."""
        if self.seen is None:
            steps = _MINUTES if self.wander else 1
            return 1 + self.wander * _wander(steps * len(means)).reshape(-1, steps)
        rows = self.seen
        if cycles:
            count = round(min(max(c.every for c in cycles) / QUARTER, 1) * rows.shape[1]) or 1
            padded = np.pad(rows.ravel(), (count // 2, (count - 1) // 2), "edge")
            rows = np.convolve(padded, np.full(count, 1 / count), "valid").reshape(rows.shape)
        swings = rows - rows.mean(axis=1, keepdims=True)
        return np.asarray(means[:, None] + swings * (1.0 if cycles else self.bursts))

    def _at_work(self, plant: Plant, draws: list[Draw], means: Array) -> Array:
        """The factor on the flows of the cycles in each quarter hour."""
        stated = sum(max(consumer.mean_flow, 0.0) for consumer in plant.consumers)
        full = _AT_WORK * min(stated, busy(means)) or np.inf
        most = means / (sum(draw.mean_flow for draw in draws) or np.inf)
        return np.asarray(np.minimum(self.bursts * np.minimum(means / full, 1), most))


def busy(means: Array) -> float:
    """The demand of the busy hours."""
    return float(np.percentile(means, 90))


def wander_of(means: Array) -> float:
    """The swing from minute to minute, judged by how the busy quarter hours differ in turn."""
    first, second = means[:-1], means[1:]
    working = np.minimum(first, second) > _AT_WORK * busy(means)
    if not working.any():
        return 0.0
    steps = 2 * abs(second - first)[working] / (first + second)[working]
    return min(_FROM_QUARTERS * float(np.median(steps)), _WIDEST)


def _cycling(plant: Plant, means: Array, longest: float) -> dict[str, tuple[Draw, ...]]:
    """The draws of the consumers with bursts shorter than `longest`, while there is room."""
    found, count = {}, 0.0
    users = (c for c in plant.consumers if has_bursts(c) and c.mean_flow > 0)
    for consumer in sorted(users, key=lambda c: -max(draw.flow for draw in c.draws)):
        cycles = [(draw.flow, draw.cycle) for draw in consumer.draws if draw.cycle]
        count += sum(QUARTER * len(means) / cycle.every for _, cycle in cycles)
        noticed = any(f > _NOTICED * busy(means) and cycle.on < longest for f, cycle in cycles)
        if noticed and count <= _MOST_BURSTS:
            found[consumer.name] = tuple(consumer.draws)
    return found


def _edges(cycle: Cycle, duration: float) -> Array:
    starts = np.arange(cycle.offset % cycle.every - cycle.every, duration, cycle.every)
    edges = np.concatenate([starts, starts + cycle.on])
    return edges[(edges > 0) & (edges < duration - 1e-3)]


def _flows(draw: Draw, times: Array) -> Array:
    if (cycle := draw.cycle) is None:
        return np.full(len(times), draw.flow)
    return np.where((times - cycle.offset) % cycle.every < cycle.on, draw.flow, cycle.between)


def _wander(count: int) -> Array:
    """A fixed random walk that returns to zero, with a standard deviation of one."""
    kicks = np.random.default_rng(0).normal(0, np.sqrt(1 - _MEMORY**2), count)
    return np.convolve(kicks, _MEMORY ** np.arange(2 * _MINUTES))[:count].clip(-2.5, 2.5)


def _with_means(shapes: Array, means: Array) -> Array:
    """Each row, scaled to its mean."""
    now = shapes.mean(axis=1, keepdims=True)
    return np.asarray(np.where(now > 0, shapes / np.where(now > 0, now, 1), 1) * means[:, None])
