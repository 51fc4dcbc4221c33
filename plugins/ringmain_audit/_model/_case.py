"""A version of the plant, simulated on the audit's demand."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ringmain.gas import Array
from ringmain.network import boosters, node_volumes
from ringmain.plant import CompressorElement, Consumer, Leak, Plant
from ringmain_audit._model._adjusted import with_machines
from ringmain_audit._model._layout import beyond, station_zone
from ringmain_audit._period import Mask
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import Adjustment, Duty, Machine, Run, on_duty, run_plant
from ringmain_simulate.settings import Simulation
from ringmain_simulate.tariff import QUARTER

ASSUMED_RECOVERABLE = 0.7
"""The share of its loaded power that a machine with no heat balance is taken to give as heat."""


@dataclass(frozen=True)
class Recovery:
    used: float
    recoverable: float | None
    price_per_kwh: float | None


@dataclass(frozen=True)
class Closure:
    """Links that are closed outside the working hours."""

    links: tuple[str, ...]
    open_slots: frozenset[int]
    """The quarter hours in which they are open, counted from Monday at 00:00."""

    def closed(self, clock: Array) -> Mask:
        """Whether they are closed at each time, in seconds from Monday at 00:00."""
        return ~np.isin(clock // QUARTER, list(self.open_slots))


@dataclass(frozen=True, kw_only=True, eq=False)
class Case:
    plant: Plant
    settings: Simulation
    demand: Demand
    """For a log, the steps in which the station was on, end to end."""
    clock: Array
    """The true time of each of its quarter hours, in seconds from Monday at 00:00."""
    averaged: bool = False
    """Bursts are in `demand` already, so no consumer draws any on top of it."""
    uses: Mapping[str, Adjustment] = field(default_factory=dict)
    recovery: Recovery | None = None
    closures: tuple[Closure, ...] = ()
    like: Run | None = None
    """An earlier run, whose steady states serve while treatment and boosters stay the same."""
    running: Mapping[str, Array] = field(default_factory=dict)
    """By machine, the share of each quarter hour for which the log shows its motor running."""
    longest_idle: float | None = None
    """The longest spell of idling that the log shows, s."""
    shortfall: float = 0.0
    """How far the logged pressure lies below the settings, Pa."""

    @cached_property
    def run(self) -> Run:
        """With nothing shut off."""
        plant = with_mean_flows(self.plant) if self.averaged else self.plant
        like = self.like if self.like and _same_treatment(plant, self.like.plant) else None
        return run_plant(plant, self.demand, self.settings, like=like, adjustments=self.uses)

    @cached_property
    def machines(self) -> tuple[Machine, ...]:
        return on_duty(self.plant, self.settings)

    @cached_property
    def energies(self) -> Array:
        """In each quarter hour, without what only changed the air in store."""
        if self.closures:
            return self._while_shut()
        run, lead = self.run, self.machines[0]
        full = lead.full_load(lead.load)
        idle = lead.idle_power if lead.behaviour.stop_after else 0.0
        stored = run.stored * (full.power - idle) / full.mass_flow
        simulated = run.quarter_energies * (1 - stored / (run.energy or np.inf))
        return np.asarray(simulated + sum(self.idling_by_hand.values()))

    @cached_property
    def idling_by_hand(self) -> dict[str, Array]:
        """The energy to add in each quarter hour for machines that never stop by themselves.

        People switch those on and off. While the simulation does not need one, it idles or rests
        as the log shows, whether or not a simulated peak has happened to start it.
        """
        found, spans = {}, np.diff(self.run.quarters)
        for duty in self.run.duties:
            name, idling = duty.machine.element.name, spans * duty.machine.idle_power
            if name in self.running and math.isinf(duty.machine.behaviour.stop_after):
                more = idling * self.running[name] - np.minimum(duty.quarter_energies, idling)
                found[name] = np.where(duty.quarter_supplied > 0, 0.0, more)
        return found

    @property
    def compressors_energy(self) -> float:
        """Without boosters and treatment, and with nothing shut off."""
        by_hand = sum(float(each.sum()) for each in self.idling_by_hand.values())
        return by_hand + sum(duty.energy for duty in self.run.duties)

    @property
    def energy(self) -> float:
        return float(self.energies.sum())

    @property
    def supplied(self) -> Array:
        """The compressors' mean flow in each quarter hour, with nothing shut off."""
        masses = np.sum([duty.quarter_supplied for duty in self.run.duties], axis=0)
        return np.asarray(masses / np.diff(self.run.quarters))

    @cached_property
    def _open_and_shut(self) -> tuple["Case", "Case"]:
        """Without the first closure, and with its zone gone."""
        rest = self.on_same_run(closures=self.closures[1:])
        # A machine that never stops by itself runs on into the closed hours.
        started = {d.machine.element.name: np.sign(d.quarter_energies) for d in self.run.duties}
        cut = rest.without_zone(self.closures[0].links)
        return rest, replace(cut, running=started | dict(self.running))

    @property
    def most_starts(self) -> int:
        """The most starts of any machine, with the zones open or shut."""
        own = max(duty.starts for duty in self.run.duties)
        return max(own, self._open_and_shut[1].most_starts) if self.closures else own

    def _while_shut(self) -> Array:
        """The plant with the zone and without it, each in its hours, less the air to refill it."""
        first, (rest, cut) = self.closures[0], self._open_and_shut
        zone, closed = beyond(self.plant, first.links), first.closed(self.clock)
        graph, plant = rest.run.graph, self.plant
        nodes = graph.nodes(sorted(zone))
        density = plant.gas.density(rest.run.node_mean[nodes], plant.temperature)
        outside = plant.gas.density(plant.site.pressure, plant.temperature)
        held = float(node_volumes(graph)[nodes] @ (density - outside))
        spared = QUARTER * float((rest.supplied - cut.supplied)[closed].sum())
        refilled = held * np.count_nonzero(closed & ~np.roll(closed, 1))
        kept = max(1 - refilled / spared, 0.0) if spared > 0 else 0.0
        return np.asarray(rest.energies - kept * closed * (rest.energies - cut.energies))

    def on_same_run(self, **changes: Any) -> "Case":
        """A copy with changes that the simulation does not see."""
        copy = replace(self, **changes)
        vars(copy)["run"] = self.run
        return copy

    def with_closure(self, closure: Closure) -> "Case":
        return self.on_same_run(closures=(*self.closures, closure))

    def with_recovery(self, recovery: Recovery) -> "Case":
        copy = self.on_same_run(recovery=recovery)
        vars(copy)["energies"] = self.energies
        return copy

    def with_plant(self, plant: Plant | None = None, **elements: Any) -> "Case":
        """With another plant, or with other tuples of elements in its own."""
        return replace(self, plant=replace(plant or self.plant, **elements))

    def with_machines(self, change: Callable[[CompressorElement], CompressorElement]) -> "Case":
        return self.with_plant(with_machines(self.plant, change))

    def without_zone(self, links: tuple[str, ...]) -> "Case":
        """With no use, no leak and no receiver beyond these links."""
        plant, zone = self.plant, beyond(self.plant, links)
        emptied = zone & station_zone(plant)
        left = self.with_plant(
            leaks=tuple(leak for leak in plant.leaks if leak.node not in zone),
            receivers=tuple(each for each in plant.receivers if each.node not in emptied),
        )
        users = {consumer.name: 0.0 for consumer in plant.consumers if consumer.node in zone}
        return left.with_uses(users)

    def with_uses(self, factors: Mapping[str, float]) -> "Case":
        """With the air that these consumers use multiplied."""
        uses = dict(self.uses)
        for name, factor in factors.items():
            now = uses.get(name, Adjustment())
            uses[name] = replace(now, scale=now.scale * factor)
        return replace(self, uses=uses)

    def with_leaks(self, factor: float, which: Callable[[Leak], bool] | None = None) -> "Case":
        """With the flow of every leak, or of some, multiplied."""
        leaks = tuple(
            leak.model_copy(update={"flow": (leak.flow or 0.0) * factor})
            if which is None or which(leak)
            else leak
            for leak in self.plant.leaks
        )
        return self.with_plant(leaks=leaks)

    def lowered(self, by: float) -> "Case":
        """With every pressure setting of the station lower."""

        def band(load: float, unload: float | None) -> dict[str, float | None]:
            return {"load": load - by, "unload": unload and unload - by}

        if not by:
            return self
        old, start = self.settings.sequencer, self.settings.start_pressure
        changes = {
            "sequencer": old and old.model_copy(update=band(old.load, old.unload)),
            "start_pressure": start and max(start - by, self.plant.site.pressure),
        }
        return replace(
            self,
            plant=with_machines(self.plant, lambda e: e.model_copy(update=band(e.load, e.unload))),
            settings=self.settings.model_copy(update=changes),
        )

    @property
    def lowest_load(self) -> float:
        return min(machine.load for machine in self.machines)

    @property
    def heat(self) -> float:
        """Recovered and used over the run, J."""
        if self.recovery is None:
            return 0.0
        always_open = self.on_same_run(closures=()).energy
        stated, share = self.recovery.recoverable, self.energy / (always_open or 1.0)
        return share * self.recovery.used * sum(_heat(duty, stated) for duty in self.run.duties)


def _same_treatment(plant: Plant, other: Plant) -> bool:
    return plant.treatment == other.treatment and boosters(plant) == boosters(other)


def _heat(duty: Duty, stated: float | None) -> float:
    full = duty.machine.full_load(duty.machine.load)
    if stated is None and full.heat:
        return full.heat.recoverable * duty.supplied / full.mass_flow
    # What part load wastes is not the heat of compression.
    compression = min(duty.energy - duty.idle_energy, full.power * duty.supplied / full.mass_flow)
    return compression * (stated or ASSUMED_RECOVERABLE)


def has_bursts(consumer: Consumer) -> bool:
    return any(draw.cycle for draw in consumer.draws)


def with_mean_flows(plant: Plant) -> Plant:
    """With each consumer's bursts spread out to its mean flow."""

    def steady(consumer: Consumer) -> Consumer:
        tools = tuple(tool.model_copy(update={"run_time": None}) for tool in consumer.tools)
        changes = {"flow": consumer.mean_flow, "cycle": None, "tools": tools}
        return consumer.model_copy(update=changes)

    return replace(
        plant, consumers=tuple(steady(c) if has_bursts(c) else c for c in plant.consumers)
    )
