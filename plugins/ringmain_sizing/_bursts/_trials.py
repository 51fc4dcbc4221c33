"""A completed plant with all its bursts together, at several moments, ready to be simulated."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ringmain.plant import Consumer, Cycle, Draw, Plant
from ringmain_simulate.engine import demand_of
from ringmain_simulate.settings import Simulation
from ringmain_sizing._brief._choices import fresh_name
from ringmain_sizing._brief._layout import Layout
from ringmain_sizing._bursts._draws import Burst

_PERIODS = 8  # of the rarest burst
_SHORTEST, _LONGEST = 3600.0, 86400.0
_MOST_BURSTS = 5000
_MOST_OWN_BURSTS = 20_000


class _Timing(NamedTuple):
    start: float
    """The start of the longest burst, s. At zero the pressure is at the bottom of its band."""
    ends_together: bool
    """The storage is then at its lowest while all bursts are on. Otherwise they start together."""

    def offset(self, on: float, every: float, longest: float) -> float:
        return (self.start + self.ends_together * (longest - on)) % every


_TIMINGS = (_Timing(0.0, True), _Timing(0.0, False), _Timing(97.0, True))


def worst_timings(plant: Plant, bursts: Sequence[Burst]) -> Iterator[tuple[Plant, float]]:
    """Each with the time to run it for."""
    for timing in _TIMINGS if bursts else ():
        yield _trial(plant, bursts, timing), timing.start + _span(bursts)


def longest_run(plant: Plant, bursts: Sequence[Burst]) -> float | None:
    """Where the file's own run only repeats very many bursts, a shorter time; otherwise None."""
    settings = plant.section("simulation", Simulation) or Simulation()
    if not bursts or settings.profile or settings.day:
        return None
    longest = max(_MOST_OWN_BURSTS / _rate(bursts), _span(bursts))
    return longest if longest < demand_of(plant, None, None, None)[0].duration else None


def _rate(bursts: Sequence[Burst]) -> float:
    return sum(1 / every for every in {burst.every for burst in bursts})


def _span(bursts: Sequence[Burst]) -> float:
    """Whole periods of the rarest burst, unless the quickest make that too much work.

    A run that ended within a period would overstate the mean demand.
    """
    rarest = max(burst.every for burst in bursts)
    span = min(rarest * max(_PERIODS, math.ceil(_SHORTEST / rarest)), _LONGEST)
    span = min(span, _MOST_BURSTS / _rate(bursts))
    return max(span // rarest * rarest or span, 1.5 * max(burst.on for burst in bursts))


def _trial(plant: Plant, bursts: Sequence[Burst], timing: _Timing) -> Plant:
    """All compressors of a zone load at the lowest of their settings, where a run then starts.

    Of `[simulation]`, only the keys that describe the plant are kept.
    """
    layout, sections = Layout(plant), dict(plant.sections)
    if given := plant.section("simulation", Simulation):
        kept = {"sequencer": given.sequencer, "polytropic_index": given.polytropic_index}
        sections["simulation"] = Simulation().model_copy(update=kept)
    machines = tuple(
        machine.model_copy(update={"load": min(machine.load, layout.zone(machine.node).pressure)})
        if not timing.start and not layout.zone(machine.node).supplies
        else machine
        for machine in plant.compressors
    )
    consumers = tuple(_consumers(plant, bursts, timing))
    return replace(plant, compressors=machines, consumers=consumers, sections=sections)


def _as_a_rise(draw: Draw) -> Draw:
    """A cycle that draws more between its times `on`, turned round."""
    if not (cycle := draw.cycle) or cycle.between <= draw.flow or cycle.on == cycle.every:
        return draw
    turned = cycle.model_copy(update={"on": cycle.every - cycle.on, "between": draw.flow})
    return replace(draw, flow=cycle.between, cycle=turned)


def _consumers(plant: Plant, bursts: Sequence[Burst], timing: _Timing) -> Iterator[Consumer]:
    """A row of tools, and a share of the peak, becomes a consumer that can be given its start."""
    taken = {consumer.name for consumer in plant.consumers}

    longest = max(burst.on for burst in bursts)

    def timed(cycle: Cycle) -> Cycle:
        return cycle.model_copy(update={"offset": timing.offset(cycle.on, cycle.every, longest)})

    def beside(consumer: Consumer, name: str, **fields: Any) -> Consumer:
        name = fresh_name(f"{consumer.name}, {name}", taken)
        return Consumer.model_construct(name=name, node=consumer.node, **fields)

    for consumer in plant.consumers:
        draws = consumer.draws
        if not any(draw.cycle for draw in draws):
            yield consumer
            continue
        for number, draw in enumerate(map(_as_a_rise, draws)):
            cycle = draw.cycle and timed(draw.cycle)
            fields = {"flow": draw.flow, "cycle": cycle, "equipment": draw.equipment}
            if number:
                yield beside(consumer, draw.name, unregulated=consumer.unregulated, **fields)
            else:
                yield consumer.model_copy(update=fields | {"tools": ()})
    nodes = {consumer.name: consumer for consumer in plant.consumers}
    for burst in (burst for burst in bursts if burst.is_peak):
        cycle = timed(Cycle.model_construct(on=burst.on, every=burst.every))
        yield beside(nodes[burst.consumer.name], burst.name, flow=burst.swing, cycle=cycle)
