"""Chooses compressors with their treatment: the machine sizes the dryer, and supplies its purge."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ringmain.network import unload_pressure
from ringmain.plant import CompressorElement
from ringmain.report import Finding, listed, say
from ringmain_sizing._brief._choices import catalogue_of, equip, fresh_name, options
from ringmain_sizing._brief._demand import zone_flows
from ringmain_sizing._brief._layout import Layout, Zone
from ringmain_sizing._brief._prices import cost_of_a_watt
from ringmain_sizing._brief._settings import Sizing
from ringmain_sizing._compressors._ranking import (
    Candidate,
    Fault,
    Requirement,
    judge,
    of_the_class_asked,
    ranked,
    why_not,
)
from ringmain_sizing._rows import CandidateRow
from ringmain_sizing._treatment._plan import TreatmentPlan, TreatmentPlanner

_RUNNERS_UP = 3
_MOST_UNTREATABLE = 6
_STANDBY_FROM = 1 / 60
"""The required flow, m3/s FAD, below which no standby is bought unasked: that of a workshop."""


@dataclass
class Station:
    """The brief with the compressors chosen so far."""

    layout: Layout
    sizing: Sizing
    planner: TreatmentPlanner
    machines: dict[str, CompressorElement]
    candidates: list[CandidateRow] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    twins: dict[str, str] = field(default_factory=dict)
    """For each standby that is added, the machine that it copies."""

    @cached_property
    def _extras(self) -> dict[str, float]:
        """The flow above the mean that the bursts ask of each zone's compressors."""
        zones, balance = self.layout.zones, self.planner.balance
        return {name: balance.extra_capacity(zones[name]) for name in self.layout.open_stations}

    def choose(self) -> TreatmentPlan:
        for zone in self.layout.zones.values():
            waiting = [machine for machine in zone.duty if machine.equipment is None]
            for group in _alike(waiting):
                self._choose_duty(zone, group)
            if zone.duty and all(self.machines[m.name].equipment for m in zone.duty):
                self._stand_by(zone)
        return self.planner.treat(tuple(self.machines.values()))

    def _needs(self, zone: Zone, plan: TreatmentPlan) -> tuple[float, float]:
        """The required and the mean flow of each machine that is still open."""
        draw = plan.draws[zone.name]
        duty = [self.machines[machine.name] for machine in zone.duty]
        have, count = self.layout.capacity(duty), sum(m.equipment is None for m in duty)
        for_bursts = draw.mean(self.sizing) + self._extras[zone.name]
        required = max(draw.required(self.sizing), for_bursts)
        flow = max(required - have, 0.0) / count
        return flow, flow * draw.mean(self.sizing) / (required or 1.0)

    def _requirement(
        self, group: Sequence[CompressorElement], flow: float, mean: float
    ) -> Requirement:
        plant = self.layout.plant
        class_zero = any((c.quality or "").endswith("0") for c in plant.consumers)
        return Requirement(
            flow=flow,
            mean_flow=mean,
            load=max(machine.load for machine in group),
            unload=max(unload_pressure(plant, machine) for machine in group),
            oil_free=self.sizing.oil_free or class_zero,
        )

    def _judged(self, machine: CompressorElement, need: Requirement) -> list[Candidate]:
        plant = self.layout.plant
        judged = [judge(plant, self.sizing, entry, need) for entry in options(plant, machine)]
        return of_the_class_asked(judged, need)

    def _choose_duty(self, zone: Zone, group: Sequence[CompressorElement]) -> None:
        least = self.planner.treat(tuple(self.machines.values()))
        need = self._requirement(group, *self._needs(zone, least))
        purge, power = self._overheads(zone, least)
        shared = least.draws[zone.name].mean(self.sizing)
        need = replace(need, shared_flow=shared, purge=purge, treatment_power=power)
        bought = 1 + self._standbys(zone) / len(zone.duty)
        watt = cost_of_a_watt(self.layout.plant, self.sizing)
        need = replace(need, cost_of_a_watt=watt, bought=bought)
        candidates = self._judged(group[0], need)
        fits: list[Candidate] = []
        rejected = [candidate for candidate in candidates if candidate.fault]
        untreatable = 0
        for candidate in ranked(candidates, need):
            # Only the first few are tried with their own treatment.
            if len(fits) <= _RUNNERS_UP and untreatable < _MOST_UNTREATABLE:
                candidate = self._with_treatment(zone, group, candidate, bool(least.misses))
                untreatable += candidate.fault is Fault.UNSUITABLE
            elif not fits:
                continue
            (rejected if candidate.fault else fits).append(candidate)
        self.findings += self._for_bursts(zone, least)
        if not need.flow:
            text = "The machines already chosen meet the demand, so you can remove this one."
            self.findings.append(Finding("not-needed", "warning", group[0].name, text))
        self._settle(group, need, fits, rejected)

    def _for_bursts(self, zone: Zone, plan: TreatmentPlan) -> Iterator[Finding]:
        draw = plan.draws[zone.name]
        flow = draw.mean(self.sizing) + self._extras[zone.name]
        if flow > draw.required(self.sizing) * (1 + 1e-9):
            text = (
                "Because of the bursts, the compressors must give {flow:gas_flow}. With less, the "
                "storage would be too small, cost more than it saves, or refill too slowly."
            )
            names = listed([machine.name for machine in zone.duty])
            if self.planner.balance.stores.bursts:
                yield Finding("sized-for-bursts", "info", names, say(text, flow=flow))
            else:
                text = "A smaller machine failed the test, so the choice is for {flow:gas_flow}."
                yield Finding("oversized", "info", names, say(text, flow=flow))

    def _overheads(self, zone: Zone, plan: TreatmentPlan) -> tuple[float, float]:
        """Each duty machine's share of the purge and power of the treatment that it must fill."""
        picks = [
            (purge, pick.treated.power)
            for line, train in plan.trains.items()
            if self.layout.zone(line.end) is zone and line.start not in self.planner.lines.consumers
            for pick, purge in zip(train.picks, plan.purges[line], strict=True)
            if pick.entry
        ]
        purge, power = sum(purge for purge, _ in picks), sum(power for _, power in picks)
        return purge / len(zone.duty), power / len(zone.duty)

    def _with_treatment(
        self, zone: Zone, group: Sequence[CompressorElement], candidate: Candidate, hopeless: bool
    ) -> Candidate:
        spares = [m for m in zone.machines if m.standby and m.equipment is None]
        trial = self.machines | {m.name: equip(m, candidate.entry) for m in (*group, *spares)}
        plan = self.planner.treat(tuple(trial.values()))
        if plan.misses and not hopeless:
            text = say("its air cannot be treated. {why}", why=plan.misses[0].message)
            return replace(candidate, fault=Fault.UNSUITABLE, rejection=text, misses_by=(0.0,))
        flow, _ = self._needs(zone, plan)
        return (
            candidate.short(flow, " with its dryer's purge")
            if (candidate.capacity or 0.0) < flow
            else candidate
        )

    def _settle(
        self,
        group: Sequence[CompressorElement],
        need: Requirement,
        fits: list[Candidate],
        rejected: list[Candidate],
    ) -> None:
        name = listed([machine.name for machine in group])
        rejected.sort(key=lambda candidate: (candidate.fault, candidate.misses_by))
        for number, candidate in enumerate(fits):
            status = "runner-up" if 0 < number <= _RUNNERS_UP else "fits" if number else "chosen"
            reason = why_not(candidate, fits[0]) if number else f"chosen for {name}"
            self.candidates.append(candidate.row(name, status, reason))
        self.candidates += [
            candidate.row(name, "rejected", candidate.rejection) for candidate in rejected
        ]
        if fits:
            self.machines |= {machine.name: equip(machine, fits[0].entry) for machine in group}
        else:
            self.findings.append(Finding("no-fit", "error", name, _miss(need, rejected, group)))

    def _standbys(self, zone: Zone) -> int:
        """How many a zone is to have, with those of the brief."""
        count = self.sizing.standby
        if count is None:
            required = zone_flows(self.layout)[zone.name].required(self.sizing)
            large = required >= _STANDBY_FROM * self.layout.plant.free_air_density * (1 - 1e-9)
            count = int(large and any(machine.equipment is None for machine in zone.duty))
        return max(count, sum(machine.standby for machine in zone.machines))

    def _stand_by(self, zone: Zone) -> None:
        duty = [self.machines[machine.name] for machine in zone.duty]
        largest = max(duty, key=lambda machine: self.layout.capacity([machine]))
        spares = [machine for machine in zone.machines if machine.standby]
        for spare in (machine for machine in spares if machine.equipment is None):
            flow = self.layout.capacity([largest]) * (1 - 1e-9)
            wanted = self._requirement([spare], flow, flow * largest.chosen.duty_cycle)
            wanted = replace(wanted, cost_of_a_watt=0.0)  # A standby draws nothing.
            candidates = self._judged(spare, wanted)
            same = [v for v in candidates if v.entry.model == largest.model]
            # A twin, even if it is set a little higher.
            if same and same[0].fault <= Fault.NOT_ASKED:
                self.machines[spare.name] = equip(spare, same[0].entry)
            else:
                rejected = [candidate for candidate in candidates if candidate.fault]
                self._settle([spare], wanted, ranked(candidates, wanted), rejected)
        for _ in range(self._standbys(zone) - len(spares)):
            name = fresh_name(f"{largest.name} standby", set(self.machines))
            self.machines[name] = largest.model_copy(update={"name": name, "standby": True})
            self.twins[name] = largest.name


def _alike(machines: Sequence[CompressorElement]) -> list[list[CompressorElement]]:
    found: dict[str | None, list[CompressorElement]] = {}
    for machine in machines:
        found.setdefault(catalogue_of(machine.model), []).append(machine)
    return list(found.values())


def _miss(
    need: Requirement, rejected: Sequence[Candidate], group: Sequence[CompressorElement]
) -> str:
    nearest, cure = rejected[0], "Add a catalogue that has one, or reduce the requirements."
    if nearest.fault is Fault.TOO_SMALL and nearest.capacity:
        count = math.ceil(len(group) / (1 - nearest.misses_by[0]))
        cure = f'List {count} "auto" compressors to share the flow, or add a catalogue.'
    return say(
        "No compressor gives {flow:gas_flow} up to {top:level}. The nearest is {model}: "
        "{fault}{stop} {cure}",
        flow=need.flow, top=need.unload, model=nearest.entry.model, fault=nearest.rejection,
        stop="" if nearest.rejection.endswith(".") else ".", cure=cure,
    )  # fmt: skip


def capacity_findings(layout: Layout, sizing: Sizing) -> Iterator[Finding]:
    """Machines that were chosen beforehand are held to the same required flow."""
    draws = zone_flows(layout)
    for zone in layout.zones.values():
        if zone.supplies or not zone.duty or any(m.equipment is None for m in zone.duty):
            continue
        have, need = layout.capacity(zone.duty), draws[zone.name].required(sizing)
        if have < need * (1 - 1e-9):
            message = say(
                "The duty compressors give {have:gas_flow}, which is {lack:gas_flow} short of the "
                '{need:gas_flow} required. Add a compressor with model = "auto".',
                have=have, lack=need - have, need=need,
            )  # fmt: skip
            yield Finding("short-capacity", "error", listed([m.name for m in zone.duty]), message)
