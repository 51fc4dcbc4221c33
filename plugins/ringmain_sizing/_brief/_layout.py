"""How a brief hangs together.

A region is the nodes that pipes and open valves join. A zone is the regions that coolers, dryers
and filters join: it has one pressure, set by its compressors, supplies or regulators.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any

from ringmain.equipment import Intake, PartLoad, Performance
from ringmain.errors import InputError, OutOfRange
from ringmain.graphs import distances, groups, reachable
from ringmain.network import Zones, unload_pressure
from ringmain.plant import CompressorElement, Plant, Regulator, Supply


def ends(links: Iterable[Any]) -> list[tuple[str, str]]:
    """The two nodes of each link."""
    return [(link.start, link.end) for link in links]


def outlet(element: Any) -> str:
    """The node that a source or a device feeds."""
    return str(getattr(element, "node", None) or element.end)


@dataclass
class Zone:
    plant: Plant
    name: str
    machines: list[CompressorElement] = field(default_factory=list)
    supplies: list[Supply] = field(default_factory=list)
    regulators: list[Regulator] = field(default_factory=list)

    @property
    def duty(self) -> list[CompressorElement]:
        return [machine for machine in self.machines if not machine.standby]

    @property
    def leads(self) -> Sequence[Any]:
        """What carries its demand. A regulator beside other sources only backs them up."""
        return self.supplies or self.duty or self.regulators

    @property
    def pressure(self) -> float:
        """The lowest that its sources hold; zero if it has none."""
        return min((getattr(e, "load", None) or e.pressure for e in self.leads), default=0.0)

    @property
    def top(self) -> float:
        """The highest that it sees."""
        held = [e.pressure for e in self.supplies] + [e.pressure for e in self.regulators]
        return max([*held, *(unload_pressure(self.plant, m) for m in self.machines)], default=0.0)


def _lasting(plant: Plant) -> list[str]:
    """Nodes that name a zone first, since it keeps them whatever treatment is added."""
    links = (*plant.regulators, *plant.pipes, *plant.valves)
    nodes = [*(r.node for r in plant.receivers), *(n for e in links for n in (e.start, e.end))]
    return [*nodes, *(consumer.node for consumer in plant.consumers)]


class Layout:
    """`pressures` are those at the consumers and `purges` those of the treatment, by name.

    Where one is not known yet, the zone's setting and the unit's rated flow are taken.
    """

    def __init__(
        self,
        plant: Plant,
        pressures: Mapping[str, float] | None = None,
        purges: Mapping[str, float] | None = None,
        open_stations: frozenset[str] | None = None,
    ) -> None:
        self.plant, self.pressures, self.purges = plant, pressures or {}, purges or {}
        links = (*plant.treatment, *plant.regulators, *plant.pipes, *plant.valves)
        placed: tuple[Any, ...] = (*plant.compressors, *plant.supplies)
        nodes = [e.node for e in placed] + [n for e in links for n in (e.end, e.start)]
        nodes += [machine.start for machine in plant.compressors if machine.start]
        self._zone = zone = Zones(plant, [*_lasting(plant), *nodes]).zone
        valves = (v for v in plant.valves if v.open and zone[v.start] == zone[v.end])
        self.lines = (*plant.pipes, *valves)
        self.region = groups(nodes, ends(self.lines))
        self.zones = {name: Zone(plant, name) for name in self._zone.values()}
        for machine in plant.compressors:
            self.zone(machine.node).machines.append(machine)
        for supply in plant.supplies:
            self.zone(supply.node).supplies.append(supply)
        for regulator in plant.regulators:
            if self.zone(regulator.start) is not self.zone(regulator.end):
                self.zone(regulator.end).regulators.append(regulator)
        self.open_stations = open_stations or frozenset(
            name for name, zone in self.zones.items() if not all(m.equipment for m in zone.duty)
        )
        """The zones in which the brief leaves a duty compressor open."""

    def of(self, plant: Plant, purges: Mapping[str, float] | None = None) -> "Layout":
        """The layout of a changed plant, with what is known of this one."""
        return Layout(plant, self.pressures, purges or self.purges, self.open_stations)

    def zone(self, node: str) -> Zone:
        return self.zones[self._zone[node]]

    def upstream_first(self, before: Mapping[str, Iterable[str]]) -> list[str]:
        """The keys of `before`, each after those that feed it."""
        try:
            return list(TopologicalSorter(before).static_order())
        except CycleError as error:
            message = (
                "gas can flow back here through this equipment, so the flow to size for is "
                "unknown; break the loop with a closed valve while sizing"
            )
            raise InputError.at(self.plant.path, f'node "{error.args[1][0]}"', message) from None

    def fed_by(self, zone: Zone, *, boosters: bool = True) -> set[str]:
        """The zone, and those that it feeds through regulators and boosters."""
        fed = ((a, b) for b, zones in self.feeding.items() for a in zones)
        return reachable(
            [zone.name], ((a, b) for a, b in fed if boosters or not self.zones[b].duty)
        )

    def beyond(self, link: Any) -> set[str]:
        """The nodes that get their gas only through this link; none if it is part of a ring."""
        plant = self.plant
        boosters = [(machine.start, machine.node) for machine in plant.compressors if machine.start]
        others = (e for e in (*self.lines, *plant.treatment, *plant.regulators) if e is not link)
        links = [*ends(others), *boosters]
        sources = [m.node for m in plant.compressors if not m.start]
        fed = reachable([*sources, *(s.node for s in plant.supplies)], links, both_ways=True)
        far = {link.start, link.end} - fed
        return reachable(far, links, both_ways=True) if len(far) == 1 else set()

    def stiffness(self, zone: Zone) -> float:
        """How far the pressure of 1 m3 falls as it gives 1 kg at a constant temperature, Pa."""
        gas, temperature, low = self.plant.gas, self.plant.temperature, zone.pressure
        rise = gas.density(1.01 * low, temperature) - gas.density(low, temperature)
        return float(0.01 * low / rise)

    @cached_property
    def feeding(self) -> dict[str, list[str]]:
        """For each zone, those that its regulators or boosters draw from."""
        return {
            name: [self.zone(e.start).name for e in zone.leads if getattr(e, "start", None)]
            for name, zone in self.zones.items()
        }

    @property
    def feeds(self) -> list[Any]:
        """The sources and devices by which gas enters a region."""
        units = (e for e in self.plant.treatment if self.region[e.start] != self.region[e.end])
        return [*(e for zone in self.zones.values() for e in zone.leads), *units]

    def routes(self) -> dict[str, tuple[float, str]]:
        """For each node, the length of pipe from the nearest source or device, and its node."""
        lengths = [(line.start, line.end, getattr(line, "length", 0.0)) for line in self.lines]
        return distances(map(outlet, self.feeds), lengths)

    def intake(self, machine: CompressorElement) -> Intake:
        """What a machine draws. A booster's suction is taken at its zone's setting."""
        if machine.start is None:
            return self.plant.intake()
        return self.plant.intake(max(self.zone(machine.start).pressure, self.plant.site.pressure))

    def full_load(self, machine: CompressorElement) -> Performance | None:
        """At its load pressure; None if it is not chosen yet, or cannot run there."""
        if machine.equipment is None:
            return None
        drawn = self.intake(machine)
        try:
            return machine.equipment.full_load(drawn, drawn.discharge(machine.load))
        except OutOfRange:
            return None

    def part_load(self, machine: CompressorElement) -> PartLoad | None:
        """Likewise, how it meets less than its full flow."""
        if self.full_load(machine) is None:
            return None
        return machine.chosen.part_load(self.intake(machine), machine.load)

    def capacity(self, machines: Iterable[CompressorElement]) -> float:
        """The full flow of these machines together, kg/s."""
        return sum((full.mass_flow for m in machines if (full := self.full_load(m))), 0.0)
