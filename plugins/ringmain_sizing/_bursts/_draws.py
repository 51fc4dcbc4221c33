"""The bursts of a brief, and the gas that storage must give for them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ringmain.plant import Consumer, Draw
from ringmain_sizing._brief._demand import drawn, mean_flow, peak_zone
from ringmain_sizing._brief._layout import Layout
from ringmain_sizing._brief._settings import Sizing

_MOST_ENDS = 4000  # of bursts, at which the deficit is worked out


@dataclass(frozen=True, eq=False)
class Burst:
    """A flow that rises by `swing` kg/s for `on` seconds in each `every`."""

    consumer: Consumer
    name: str
    swing: float
    on: float
    every: float
    is_peak: bool = False
    """It is a consumer's share of the `peak`, whose mean is no part of the demand."""
    relief: float = 0.0
    """How much less it draws, kg/s, when the pressure has fallen to what its consumer needs."""

    @property
    def mean(self) -> float:
        return self.swing * self.on / self.every

    @property
    def above_mean(self) -> float:
        return self.swing - self.mean

    @property
    def uncounted(self) -> float:
        """The mean flow that it adds to the demand."""
        return self.mean if self.is_peak else 0.0

    def scaled(self, share: float) -> "Burst":
        return replace(self, swing=share * self.swing, relief=share * self.relief)


def timed_bursts(layout: Layout, sizing: Sizing) -> list[Burst]:
    """The bursts of each `cycle`, each row of tools with a `run_time`, and the `peak`."""
    found = []
    for consumer in layout.plant.consumers:
        for draw in consumer.draws if consumer.cycle or consumer.tools else ():
            if (cycle := draw.cycle) and cycle.on < cycle.every:
                during, between = max(draw.flow, 0.0), max(cycle.between, 0.0)
                on = cycle.on if during > between else cycle.every - cycle.on
                swing = abs(during - between)
                found.append(_burst(layout, consumer, draw, swing, on, cycle.every))
    return [burst for burst in (*found, *_peak_shares(layout, sizing)) if burst.swing]


def _peak_shares(layout: Layout, sizing: Sizing) -> Iterator[Burst]:
    """Among the consumers at the pressure of its receiver or, with none there, beyond it."""
    peak, zone, consumers = sizing.peak, peak_zone(layout, sizing), layout.plant.consumers
    if peak is None or zone is None:
        return
    users = [(consumer, flow) for consumer in consumers if (flow := mean_flow(layout, consumer))]
    beyond = layout.fed_by(zone)
    sharers = [user for user in users if layout.zone(user[0].node) is zone]
    sharers = sharers or [user for user in users if layout.zone(user[0].node).name in beyond]
    total = sum(flow for _, flow in sharers)
    for consumer, flow in sharers:
        share = peak.flow * flow / total
        yield Burst(consumer, "the peak", share, peak.duration, peak.period, is_peak=True)


def untimed_tools(layout: Layout) -> list[Burst]:
    """One, or `at_once`, of each sort of tool that pauses, but whose `run_time` is not given.

    Only the ratio of its `on` and `every` has a meaning.
    """
    found = []
    for consumer in (consumer for consumer in layout.plant.consumers if not consumer.cycle):
        for tool in consumer.tools:
            duty = consumer.simultaneity * tool.duty_factor
            if tool.count and tool.flow and duty < 1 and not (tool.run_time and duty):
                draw = Draw(name=tool.name or consumer.name, flow=0.0, equipment=tool.equipment)
                swing, on = tool.flow, duty
                if tool.at_once:
                    swing, on = tool.at_once * tool.flow, duty * tool.count / tool.at_once
                found += [_burst(layout, consumer, draw, swing, on, 1.0)] * (on < 1)
        if 0 < (duty := consumer.duty_factor) < 1:
            (draw,) = consumer.draws
            found.append(_burst(layout, consumer, draw, draw.flow / duty, duty, 1.0))
    return found


def _burst(
    layout: Layout, consumer: Consumer, draw: Draw, swing: float, on: float, every: float
) -> Burst:
    usual = drawn(layout, consumer, draw)
    least = min(drawn(layout, consumer, draw, consumer.min_pressure), usual)
    relief = swing * min(usual - least, usual * (1 - on / every))
    return Burst(consumer, draw.name, swing * usual, on, every, relief=relief)


def deficit(bursts: Sequence[Burst], spare: float) -> float:
    """The most gas, kg, that storage gives while its feed is `spare` kg/s above the mean flow.

    No timing draws more in a given time than all bursts starting together. So this is the largest
    of sum(drawn until t) - (mean + spare) t, which is reached at the end of some burst.
    """
    swings: dict[tuple[float, float], float] = defaultdict(float)
    for burst in bursts:
        swings[burst.on, burst.every] += burst.swing
    if not swings:
        return 0.0
    (on, every), swing = np.array(list(swings)).T, np.array(list(swings.values()))
    bound = float(np.sum(swing * on * (1 - on / every)))
    if spare <= 0:
        return bound
    count = max(_MOST_ENDS // len(on), 1)
    ends = (on + every * np.arange(count)[:, None]).reshape(-1, 1)
    ends = ends[ends[:, 0] * spare < bound]
    phase = ends % every
    excess = (swing * (np.minimum(phase, on) - phase * on / every)).sum(axis=1)
    later = bound - spare * float(np.min(on + every * count))
    if later > 0:  # Past the last end of the quickest bursts, these count with their most.
        quick = on + every * count < on.max()
        slow = [b for b in bursts if b.on + b.every * count >= on.max()] if quick.any() else []
        most = float(np.sum((swing * on * (1 - on / every))[quick]))
        later = min(later, most + deficit(slow, spare)) if slow else later
    return max(float(np.max(excess - spare * ends[:, 0], initial=0.0)), later, 0.0)
