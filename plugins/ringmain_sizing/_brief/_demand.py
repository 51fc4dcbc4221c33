"""What each zone's sources must deliver."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ringmain.network import draw_factor, leak_flow, purge_flow, unload_pressure
from ringmain.plant import CompressorElement, Consumer, Draw, TreatmentElement
from ringmain.thermo import FREE_AIR
from ringmain.units import HOUR
from ringmain_sizing._brief._layout import Layout, Zone
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing.rules import compressor_flow, receiver_volume


class Flows(NamedTuple):
    """In kg/s. Gas that consumers inject is not counted on."""

    consumers: float = 0.0
    leaks: float = 0.0
    """The flow of the leaks that the brief lists."""
    purge: float = 0.0

    def plus(self, other: "Flows", share: float = 1.0) -> "Flows":
        return Flows(*(a + share * b for a, b in zip(self, other, strict=True)))

    def mean(self, sizing: Sizing) -> float:
        """With growth and leaks, but no reserve."""
        grown = compressor_flow(self.consumers, 1.0, sizing.leak_allowance, sizing.growth)
        return grown + self.leaks + self.purge

    def required(self, sizing: Sizing) -> float:
        margins = sizing.load_factor, sizing.leak_allowance, sizing.growth
        return compressor_flow(self.consumers, *margins) + self.leaks + self.purge


def drawn(layout: Layout, consumer: Consumer, draw: Draw, pressure: float | None = None) -> float:
    """A draw's flow over its stated one, at `pressure` or else at that of its consumer."""
    if draw.equipment is None:
        return 1.0
    pressure = (
        pressure or layout.pressures.get(consumer.name) or layout.zone(consumer.node).pressure
    )
    return float(draw_factor(layout.plant, draw, np.array([pressure]))[0])


def mean_flow(layout: Layout, consumer: Consumer) -> float:
    """What a consumer draws on average at its pressure. Gas that it injects is not counted on."""
    if not consumer.equipment and not consumer.tools:
        return max(consumer.mean_flow, 0.0)
    return sum(draw.mean_flow * drawn(layout, consumer, draw) for draw in consumer.draws)


def largest_draw(consumer: Consumer) -> float:
    """The stated flow of its largest tool or of its burst; zero for a steady consumer."""
    if consumer.tools:
        return max(tool.flow * bool(tool.count) for tool in consumer.tools)
    if consumer.cycle:
        return max(consumer.flow, consumer.cycle.between, 0.0)
    return consumer.flow / consumer.duty_factor if 0 < consumer.duty_factor < 1 else 0.0


def purge_of(layout: Layout, element: TreatmentElement) -> float:
    """What a unit of treatment lets out; nothing while it is "auto"."""
    plant, unit = layout.plant, element.equipment
    if unit is None or element.name in layout.purges:
        return layout.purges.get(element.name, 0.0)
    pressure = max(layout.zone(element.start).pressure, plant.site.pressure)
    return float(purge_flow(plant, element, np.array([unit.flow]), np.array([pressure]))[0])


def peak_zone(layout: Layout, sizing: Sizing) -> Zone | None:
    """That of the receiver which carries the peak."""
    peak = sizing.peak
    found = (r for r in layout.plant.receivers if peak and peak.receiver in (None, r.name))
    return next((layout.zone(receiver.node) for receiver in found), None)


def allowed_cycles(layout: Layout, sizing: Sizing, machine: CompressorElement) -> float:
    """In an hour. A motor that stops in each cycle may have a lower limit of its own."""
    behaviour = layout.part_load(machine)
    starts = behaviour.max_starts_per_hour if behaviour and not behaviour.stop_after else np.inf
    return min(sizing.max_cycles_per_hour, starts)


def cycling_volume(
    layout: Layout, sizing: Sizing, machine: CompressorElement, flow: float
) -> float:
    """The storage for a machine that switches `flow` kg/s on and off; zero if it has no band."""
    band = unload_pressure(layout.plant, machine) - machine.load
    if not band:
        return 0.0
    # The ideal gas at 20 degC, in m3/s FAD, that moves a vessel's pressure as this flow does.
    free_air = flow * layout.stiffness(layout.zone(machine.node)) / FREE_AIR[0]
    return receiver_volume(free_air, allowed_cycles(layout, sizing, machine) / HOUR, band)


def region_flows(layout: Layout) -> dict[str, Flows]:
    """What leaves the plant within each region."""
    plant, region = layout.plant, layout.region
    totals = {name: [0.0, 0.0, 0.0] for name in region.values()}
    for consumer in plant.consumers:
        totals[region[consumer.node]][0] += mean_flow(layout, consumer)
    for leak in plant.leaks:
        pressure = max(layout.zone(leak.node).pressure, plant.site.pressure)
        totals[region[leak.node]][1] += float(leak_flow(plant, leak, pressure))
    for unit in plant.treatment:
        totals[region[unit.end]][2] += purge_of(layout, unit)
    return {name: Flows(*flows) for name, flows in totals.items()}


def zone_flows(layout: Layout, purges: Mapping[str, float] | None = None) -> dict[str, Flows]:
    """What each zone uses, and passes on through regulators and boosters.

    `purges` adds to those of the plant's treatment, by region.
    """
    draws = dict.fromkeys(layout.zones, Flows())
    for node, draw in region_flows(layout).items():
        name = layout.zone(node).name
        draws[name] = draws[name].plus(draw).plus(Flows(purge=(purges or {}).get(node, 0.0)))
    feeding = layout.feeding
    for name in reversed(layout.upstream_first(feeding)):
        for source in feeding[name]:
            draws[source] = draws[source].plus(draws[name], 1 / len(layout.zones[name].leads))
    return draws


def total_flows(layout: Layout) -> Flows:
    total = Flows()
    for draw in region_flows(layout).values():
        total = total.plus(draw)
    return total
