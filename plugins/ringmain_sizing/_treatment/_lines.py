"""The ways by which air enters each region, and the flow to size each for."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ringmain.plant import Consumer, Regulator, TreatmentElement
from ringmain_sizing._brief._layout import Layout, outlet
from ringmain_sizing._treatment._needs import cold_pipes


@dataclass(frozen=True, eq=False)
class Line:
    """Coolers, dryers and filters in a row; or else the sources at one node."""

    start: str | None
    """The region that it draws from, if any."""
    end: str
    units: tuple[TreatmentElement, ...] = ()
    sources: tuple[Any, ...] = ()

    @property
    def is_regulator(self) -> bool:
        return bool(self.sources) and isinstance(self.sources[0], Regulator)


class Lines:
    def __init__(self, layout: Layout) -> None:
        plant, region = layout.plant, layout.region
        self.consumers: dict[str, list[Consumer]] = defaultdict(list)
        for consumer in plant.consumers:
            self.consumers[region[consumer.node]].append(consumer)
        lines = [*_sources(layout)]
        lines += [
            Line(region[unit.start], region[unit.end], (unit,))
            for unit in plant.treatment
            if region[unit.start] != region[unit.end]
        ]
        busy = {*self.consumers, *(region[leak.node] for leak in plant.leaks)}
        busy |= {region[pipe.start] for pipe, _ in cold_pipes(plant)}
        for name in dict.fromkeys(region.values()):
            into = [line for line in lines if line.end == name]
            out = [line for line in lines if line.start == name]
            if name not in busy and len(into) == len(out) == 1 and into[0].units and out[0].units:
                lines = [line for line in lines if line not in (*into, *out)]
                lines.append(Line(into[0].start, out[0].end, into[0].units + out[0].units))
        self.into: dict[str, list[Line]] = defaultdict(list)
        self.out: dict[str | None, list[Line]] = defaultdict(list)
        for line in lines:
            self.into[line.end].append(line)
            self.out[line.start].append(line)
        before = {end: [x.start for x in feeds if x.start] for end, feeds in self.into.items()}
        self.order = [line for end in layout.upstream_first(before) for line in self.into[end]]
        """Each line comes after those that feed it."""
        self.on_duty: set[Line] = set()
        for line in self.order:
            fed = line.start is None or bool(self.on_duty.intersection(self.into[line.start]))
            spare = line.sources and all(getattr(s, "standby", False) for s in line.sources)
            if fed and not spare:
                self.on_duty.add(line)

    def demands(
        self, draws: Mapping[str, float], purges: Mapping[Line, float]
    ) -> dict[Line, float]:
        """What is drawn through each line. Lines side by side share alike."""
        flows: dict[Line, float] = {}
        for line in reversed(self.order):
            onward = [
                x for x in self.out[line.end] if x in self.on_duty or line not in self.on_duty
            ]
            total = draws[line.end] + sum(flows[x] for x in onward)
            sharing = len(self.on_duty.intersection(self.into[line.end]))
            flows[line] = total / max(sharing, 1) + purges.get(line, 0.0)
        return flows


def _sources(layout: Layout) -> list[Line]:
    placed: dict[tuple[type, str | None, str], list[Any]] = defaultdict(list)
    for zone in layout.zones.values():
        regulators = zone.regulators if zone.leads is zone.regulators else []
        for source in (*zone.machines, *zone.supplies, *regulators):
            placed[type(source), getattr(source, "start", None), outlet(source)].append(source)
    return [
        Line(start and layout.region[start], layout.region[node], sources=tuple(sources))
        for (_, start, node), sources in placed.items()
    ]
