"""The compressors on duty: their settings, and their flow and power at each pressure."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ringmain.equipment import Intake, PartLoad, Performance
from ringmain.errors import InputError, OutOfRange, unknown
from ringmain.gas import Array
from ringmain.network import (
    Graph,
    duty_compressors,
    fed_from,
    loading_order,
    node_volumes,
    station,
    unload_pressure,
)
from ringmain.plant import CompressorElement, Plant
from ringmain_simulate._controllers._interface import MasterController
from ringmain_simulate._engine._kernel._blowdown import BLOWDOWN_TIME_CONSTANTS
from ringmain_simulate.settings import Simulation

_SEQUENCER = "[simulation], sequencer"


@dataclass(frozen=True)
class Machine:
    """A compressor with its settings. Its level is 0 unloaded, and 1 or a step's number loaded."""

    element: CompressorElement
    intake: Intake
    behaviour: PartLoad
    load: float
    set_point: float
    """Where it starts to turn down."""
    unload: float
    """Infinite for a machine that throttles or vents down to no flow."""
    idle_power: float
    unload_assumed: bool
    sensed: str
    """The node whose pressure its control sees."""
    averaged: PartLoad | None = None
    """For a booster with no storage or no band, the behaviour whose mean power it draws."""
    commanded: bool = False
    """Whether it is under the master controller."""
    lead: float = 0.0
    """How far it works above its settings, so that it loads before a twin on another node."""

    @property
    def lacks_blowdown(self) -> bool:
        """Whether it is oil-injected and states no blowdown, so that none is simulated."""
        model = self.element.chosen
        return not (model.blowdown or "blowdown" in model.model_fields_set or model.oil_free)

    @property
    def follows(self) -> bool:
        """Whether its flow varies without steps."""
        return self.behaviour.follows

    @property
    def steps(self) -> int:
        return 1 if self.follows else len(self.behaviour.curve)

    @property
    def ceiling(self) -> float:
        """The highest pressure at which it delivers."""
        throttled = self.set_point + self.behaviour.throttling_range
        return self.unload if math.isfinite(self.unload) else throttled

    @property
    def middle(self) -> float:
        """The middle of its band."""
        return (self.load + self.ceiling) / 2

    @property
    def decay(self) -> float:
        """The time constant of its blowdown, s."""
        return self.element.chosen.blowdown / BLOWDOWN_TIME_CONSTANTS

    @cached_property
    def capacity(self) -> float:
        """Its full flow at its load pressure."""
        return float(self.capacities(np.array([self.load]))[0][0])

    def power_share(self, flow_share: Array) -> Array:
        """Its share of full power while it is loaded."""
        flows, powers = zip(*self.behaviour.curve, strict=True)
        return np.asarray(np.interp(flow_share, flows, powers))

    def full_load(self, pressure: float) -> Performance:
        if self.averaged and not self.averaged.follows:  # It works in the middle of its band.
            pressure += ((self.element.unload or self.load) - self.load) / 2
        return self.element.chosen.full_load(self.intake, self.intake.discharge(pressure))

    def capacities(self, pressures: Array, ceiling: float | None = None) -> tuple[Array, Array]:
        """Full flow and power, which stay as they are above its ceiling or the one given.

        Past its model's range it keeps the last, but no flow above it.
        """
        known = []
        for pressure in pressures.tolist():
            try:
                full = self.full_load(min(pressure, ceiling or self.ceiling))
            except OutOfRange:
                continue
            known.append((pressure, full.mass_flow, full.power))
        if not known:
            return np.zeros(len(pressures)), np.zeros(len(pressures))
        at, flows, powers = zip(*known, strict=True)
        return np.interp(pressures, at, flows, right=0.0), np.interp(pressures, at, powers)


def may_run(plant: Plant, settings: Simulation) -> tuple[CompressorElement, ...]:
    """The compressors and boosters on duty, with the standbys that the settings call in."""
    if settings.use_standby:
        return plant.compressors
    return duty_compressors(plant, settings.sequencer.order if settings.sequencer else ())


def on_duty(plant: Plant, settings: Simulation) -> tuple[Machine, ...]:
    """The machines that may run, without the boosters, in the order in which they load."""
    sequencer = settings.sequencer
    if sequencer and sequencer.load <= plant.site.pressure:
        message = "must be above the site's pressure; is it meant as gauge?"
        raise InputError.at(plant.path, f"{_SEQUENCER}, load", message)
    if sequencer and sequencer.order:
        elements = list(_ordered(plant, settings, sequencer))
    else:
        elements = [element for element in may_run(plant, settings) if element.start is None]
        elements = loading_order(plant, elements, load=sequencer.load if sequencer else None)
    fed = plant.supplies or any(consumer.flow < 0 for consumer in plant.consumers)
    if not (station(plant) or plant.supplies) and settings.start_pressure is None:
        message = (
            "is missing; with no [[supply]] or [[compressor]] only stored gas feeds the plant, so "
            'give its pressure, such as "7 bar(g)", or add a source'
        )
        raise InputError.at(plant.path, "[simulation], start_pressure", message)
    if not elements and not fed and settings.start_pressure is None:
        message = "has no [[compressor]] on duty; add one, or remove standby from one"
        raise InputError.at(plant.path, "", message)
    if not sequencer or not elements:
        return tuple(machine(plant, element, None) for element in elements)
    reach = {node: fed_from(plant, node) for node in {element.node for element in elements}}
    sensed = _sensed(plant, sequencer, [reach[e.node] for e in elements], elements[0].node)
    sequencer = sequencer.model_copy(update={"node": sensed})
    return tuple(
        machine(plant, e, sequencer if sensed in reach[e.node] else None) for e in elements
    )


def _sensed(plant: Plant, sequencer: MasterController, reaches: list[set[str]], lead: str) -> str:
    """The node that is named; or the lead's; or the largest store that its partners also feed."""
    graph = Graph(plant)
    if sequencer.node is not None:
        if sequencer.node not in graph.names:
            message = unknown("node", sequencer.node, graph.names)
            raise InputError.at(plant.path, f"{_SEQUENCER}, node", message)
        if not any(sequencer.node in reach for reach in reaches):
            message = (
                "is separated from the compressors by a regulator, a booster or a valve, so it "
                "never reaches unload; name a node before that"
            )
            raise InputError.at(plant.path, f"{_SEQUENCER}, node", message)
        return sequencer.node
    shared = reaches[0]
    for reach in reaches:
        shared = shared & reach or shared
    if lead in shared:
        return lead
    volumes = node_volumes(graph)
    return max(sorted(shared), key=lambda node: volumes[graph.index[node]])


def _ordered(
    plant: Plant, settings: Simulation, sequencer: MasterController
) -> Iterator[CompressorElement]:
    named = {element.name: element for element in station(plant)}
    place = f"{_SEQUENCER}, order"
    for name in sequencer.order:
        if name not in named:
            raise InputError.at(plant.path, place, unknown("compressor", name, named))
        if sequencer.order.count(name) > 1:
            raise InputError.at(plant.path, place, f'names "{name}" twice; remove one')
        yield named[name]
    for element in may_run(plant, settings):
        if (name := element.name) in named and name not in sequencer.order:
            if not element.standby:
                message = f'lacks "{name}"; add it, or make it a standby'
                raise InputError.at(plant.path, place, message)
            yield element


def machine(
    plant: Plant,
    element: CompressorElement,
    sequencer: MasterController | None,
    intake: Intake | None = None,
) -> Machine:
    """One compressor under its own settings, or under a sequencer's. A booster needs `intake`."""
    intake, load = intake or plant.intake(), sequencer.load if sequencer else element.load
    try:
        pressure = intake.discharge(load)
        behaviour = element.chosen.part_load(intake, pressure)
        idle_power = behaviour.idle * element.chosen.full_load(intake, pressure).power
    except OutOfRange:  # The report says so, from the pressures that the machine ran at.
        behaviour, idle_power = PartLoad(idle=0.0), 0.0
    set_point, unload = load, unload_pressure(plant, element)
    if sequencer:
        unload = sequencer.unload
        set_point = max(load, (load + unload - behaviour.throttling_range) / 2)
        if sequencer.stop_after is not None and sequencer.stop_after < behaviour.stop_after:
            behaviour = replace(behaviour, stop_after=sequencer.stop_after)
    if not behaviour.unloads:
        unload = math.inf
    assumed = element.unload is None and not sequencer
    sensed = (sequencer and sequencer.node) or element.node
    return Machine(
        element,
        intake,
        behaviour,
        load,
        set_point,
        unload,
        idle_power,
        assumed,
        sensed,
        commanded=sequencer is not None,
    )


def without_cycles(booster: Machine) -> Machine:
    """A booster that holds its load pressure, at the mean power of its part-load curve."""
    old = booster.behaviour
    steady = replace(booster, unload=math.inf, averaged=old)
    curve = old.curve
    if curve[0][0] > 0:
        resting = old.power(0.0)
        at_load, in_band = (m.capacities(np.array([m.load]))[1][0] for m in (booster, steady))
        resting *= float(at_load / in_band) if in_band else 1.0
        curve = ((0.0, resting), *curve)
    return replace(steady, behaviour=replace(old, curve=curve, stepped=False, throttling_range=0.0))
