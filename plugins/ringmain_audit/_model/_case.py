"""A version of the plant, simulated on the audit's demand."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import numpy as np

from ringmain.errors import InputError, unknown
from ringmain.gas import Array
from ringmain.network import Graph, boosters, node_volumes
from ringmain.plant import Change, CompressorElement, Consumer, Leak, Plant
from ringmain_audit._model._adjusted import adjusted, with_machines
from ringmain_audit._model._corrected import corrected_like, settings_like
from ringmain_audit._model._layout import beyond, station_zone
from ringmain_audit._model._once import once
from ringmain_audit._model._proposal import Closure, Proposal, Recovery
from ringmain_audit._model._systems import Nodes, inside
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import Adjustment, Duty, Machine, Run, on_duty, run_plant, sharing
from ringmain_simulate.settings import Simulation
from ringmain_simulate.tariff import QUARTER

_P = ParamSpec("_P")
_T = TypeVar("_T")
COMPLETE = 0.5
"""Consumers that state this share of a log's demand are taken to be all that there are."""
ASSUMED_RECOVERABLE = 0.7
"""The share of its loaded power that a machine with no heat balance is taken to give as heat."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Case:
    file: Plant
    """As its file states it, with the changes of the measures so far."""
    plant: Plant
    """The same as it is simulated: with the figures that logs and tests gave, or with a doubt."""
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
    added_power: float = 0.0
    """What the measures add outside the air plant, W."""
    no_output: Mapping[str, float] = field(default_factory=dict)
    """The mean power of each machine that gives no air. These are not in `plant`."""
    like: Run | None = None
    """An earlier run, whose steady states serve while treatment and boosters stay the same."""
    running: Mapping[str, Array] = field(default_factory=dict)
    """By machine, the share of each quarter hour for which the log shows its motor running."""
    longest_idle: float | None = None
    """The longest spell of idling that the log shows, s."""
    shortfall: float = 0.0
    """How far the logged pressure lies below the settings, Pa."""
    unseen: float = 0.0
    """How far what the log does not show may take a consumer below the simulated pressure, Pa."""
    listed: float = 1.0
    """The consumers' stated flow over a log's demand in the busy hours, if it is less."""
    credit: float | None = None
    """For a doubt, in place of `own_share`."""

    @once
    def run(self) -> Run:
        """With nothing shut off."""
        plant = with_mean_flows(self.plant) if self.averaged else self.plant
        like = self.like if self.like and _same_treatment(plant, self.like.plant) else None
        return run_plant(plant, self.demand, self.settings, like=like, adjustments=self.uses)

    @once
    def machines(self) -> tuple[Machine, ...]:
        return on_duty(self.plant, self.settings)

    @once
    def energies(self) -> Array:
        """In each quarter hour, without what only changed the air in store."""
        if self.closures:
            return self._while_shut()
        run, lead = self.run, self.machines[0]
        full = lead.full_load(lead.load)
        idle = lead.idle_power if lead.behaviour.stop_after else 0.0
        stored = run.stored * (full.power - idle) / full.mass_flow
        simulated = run.quarter_energies * (1 - stored / (run.energy or np.inf))
        steady = (self.added_power + sum(self.no_output.values())) * np.diff(run.quarters)
        return np.asarray(simulated + steady + sum(self.idling_by_hand.values()))

    @once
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
        wasted = sum(self.no_output.values()) * self.run.duration
        return by_hand + wasted + sum(duty.energy for duty in self.run.duties)

    @property
    def energy(self) -> float:
        return float(self.energies.sum())

    @property
    def supplied(self) -> Array:
        """The compressors' mean flow in each quarter hour, with nothing shut off."""
        masses = np.sum([duty.quarter_supplied for duty in self.run.duties], axis=0)
        return np.asarray(masses / np.diff(self.run.quarters))

    @once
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

    def with_energies(self, energies: Array) -> "Case":
        """A copy that is taken to use this energy. A change of it is simulated as usual."""
        copy = self.on_same_run()
        vars(copy)["energies"] = energies
        return copy

    def after(self, proposal: Proposal) -> "Case":
        """This plant once a proposal is carried out. The same proposal is simulated only once."""
        key = repr(proposal)
        if key not in self._known:
            self._known[key] = self.altered(proposal)
        return cast(Case, self._known[key])

    @once
    def _known(self) -> dict[object, Any]:
        """What `after` and `per_case` have worked out."""
        return {}

    def altered(self, proposal: Proposal) -> "Case":
        """The same as `after`, but the result is not kept. Raises InputError as its file would."""
        case = self._changed(proposal.change) if proposal.change else self
        case._check_names(proposal)
        if proposal.uses:
            apart = case.demand.consumers if case.demand.peak else {}
            own = {name: 1.0 if name in apart else case.own_share for name in proposal.uses}
            case = case.with_uses(
                {n: max(1 + own[n] * (f - 1), 0) for n, f in proposal.uses.items()}
            )
        for factor in set(proposal.leaks.values()):
            nodes = {node for node, own in proposal.leaks.items() if own == factor}
            case = case.with_leaks(factor, lambda leak: leak.node in nodes)  # noqa: B023
        figures = {
            "intake_temperature": proposal.intake_temperatures,
            "stop_after": proposal.stop_after,
        }

        def with_figures(element: CompressorElement) -> CompressorElement:
            own = {key: of[element.name] for key, of in figures.items() if element.name in of}
            return adjusted(element, **own) if own else element

        if any(figures.values()):
            case = case.with_machines(with_figures)
        if proposal.added_power:
            case = case.on_same_run(added_power=case.added_power + proposal.added_power)
        if proposal.closure:
            case = case.on_same_run(closures=(*case.closures, proposal.closure))
        if proposal.recovery:
            case = case.on_same_run(recovery=proposal.recovery).with_energies(case.energies)
        return case

    def _check_names(self, proposal: Proposal) -> None:
        file = self.file
        for what, given, known in (
            ("consumer", proposal.uses, [e.name for e in file.consumers]),
            ("node", proposal.leaks, Graph(file).names if proposal.leaks else ()),
            (
                "compressor",
                {**proposal.stop_after, **proposal.intake_temperatures},
                [e.name for e in file.compressors],
            ),
        ):
            for name in given.keys() - set(known):
                raise InputError.at(file.path, "Proposal", unknown(what, name, known))

    def _changed(self, change: Change) -> "Case":
        old, new = self.file, self.file.changed(**change.to_dict())
        new.require_chosen()
        plant = corrected_like(self.plant, old, new, change)
        standby = {e.name for e in old.compressors if e.standby}
        running = {e.name for e in new.compressors if not e.standby or e.name in standby}
        running -= {e.name for e in plant.compressors}
        case = replace(
            self,
            file=new,
            plant=plant,
            settings=settings_like(self.settings, old, new, plant),
            no_output={name: power for name, power in self.no_output.items() if name in running},
            like=self.like if (old.site, old.gas) == (new.site, new.gas) else None,
        )
        return case if old.consumers == new.consumers else self._with_demand_for(case)

    def _with_demand_for(self, case: "Case") -> "Case":
        """`case` has other consumers. The demand changes by as much as their stated flows do."""
        demand, now = self.demand, {c.name: c.mean_flow for c in case.plant.consumers}
        before, after = self._shared_flow, case._shared_flow
        flows = demand.flows + after
        if before:
            flows = demand.flows * (1 + self.own_share * (after / before - 1))
        columns = {name: own for name, own in demand.consumers.items() if name in now}
        fixed = {*columns, *(day.consumer for day in self.settings.day if day.flows)} & now.keys()
        factors = {
            c.name: now[c.name] / c.mean_flow
            for c in self.plant.consumers
            if c.name in fixed and c.mean_flow
        }
        changed = Demand(
            demand.times,
            flows,
            duration=demand.duration,
            start=demand.start,
            pressure=demand.pressure,
            consumers=columns,
        )
        return replace(case, demand=changed).with_uses(factors)

    @property
    def _shared_flow(self) -> float:
        """The stated flow of the consumers that share the demand."""
        plant = with_mean_flows(self.plant) if self.averaged else self.plant
        return sum(c.flow for c in sharing(plant, self.settings, list(self.demand.consumers)))

    @property
    def own_share(self) -> float:
        """The share of the air that a consumer draws here which is taken to be its own.

        A log's demand is shared among the listed consumers. If they state less than half of it, the
        list is not complete, and each is credited only with its stated flow.
        """
        return self.credit or (1.0 if self.listed >= COMPLETE else self.listed)

    @once
    def steady_peak(self) -> float:
        """The highest flow of those who share the demand. For a log, that of a quarter hour."""
        demand = self.demand
        if not self.averaged:
            return demand.peak
        quarter = (demand.times // QUARTER).astype(int)
        return float(np.bincount(quarter, demand.flows * demand.spans).max()) / QUARTER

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

    def lowest_load(self, system: Nodes | None) -> float:
        loads = [item.load for item in self.machines if inside(item.element.node, system)]
        return min(loads or [item.load for item in self.machines])

    @property
    def heat(self) -> float:
        """Recovered and used over the run, J."""
        if self.recovery is None:
            return 0.0
        always_open = self.on_same_run(closures=()).energy
        stated, share = self.recovery.recoverable, self.energy / (always_open or 1.0)
        names = self.recovery.compressors
        duties = (d for d in self.run.duties if not names or d.machine.element.name in names)
        return share * self.recovery.used * sum(_heat(duty, stated) for duty in duties)


def per_case(work: Callable[Concatenate[Case, _P], _T]) -> Callable[Concatenate[Case, _P], _T]:
    """Keeps what a function gives for a case, for as long as that case is kept."""

    @wraps(work)
    def kept(case: Case, /, *args: _P.args, **keys: _P.kwargs) -> _T:
        if (key := (work, *args, *keys.items())) not in case._known:
            case._known[key] = work(case, *args, **keys)
        return cast(_T, case._known[key])

    return kept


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
