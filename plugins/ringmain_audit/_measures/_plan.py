"""Which measures an audit prices: those that the file lists, or those that its diagnosis names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ringmain.equipment import Compressor, Dryer
from ringmain.errors import OutOfRange
from ringmain.report import say
from ringmain_audit._measures import _controls as controls
from ringmain_audit._measures._base import Measure
from ringmain_audit._measures._demand import MendLeaks
from ringmain_audit._measures._pressure import LowerPressure
from ringmain_audit._measures._supply import Replace, SwitchOff
from ringmain_audit._measures._transmission import AddStorage
from ringmain_audit._measures._treatment import PurgeOnDemand
from ringmain_audit._model._audited import AuditedPlant
from ringmain_audit._model._case import Case
from ringmain_audit._model._systems import systems
from ringmain_simulate.engine import Machine
from ringmain_simulate.waste import control_gaps, waste_findings
from ringmain_treatment.dryers import purge_on_demand

_LITTLE_AIR, _SOME_ENERGY = 0.01, 0.02
"""Shares of a system's air and of its energy, by which a machine is worth switching off."""
_SECONDS_OF_STORAGE = 60.0
"""A new receiver has the volume of the free air that the cycling machine gives in this time."""


@dataclass(frozen=True)
class Planned:
    measure: Measure
    number: int | None = None
    """Its place in the file's list, from 1. None for one that the audit chose."""
    system: str | None = None
    """The node that names its pressure system, if the audit chose that."""

    def named(self, text: str) -> str:
        return say("{text} (at {node})", text=text, node=self.system) if self.system else text


def planned(listed: Sequence[Measure], case: Case) -> list[Planned]:
    """A measure that suits only one pressure system is priced for each of them."""
    leads = list(systems(case.plant))
    nodes: Sequence[str | None] = leads if len(leads) > 1 else [None]
    if not listed:
        return [
            Planned(measure, None, measure.node and node)
            for node in nodes
            for measure in _suggested(AuditedPlant(case, node), node)
        ]
    found = []
    for number, measure in enumerate(listed, 1):
        if measure.node or not measure.for_each_system:
            found.append(Planned(measure, number))
            continue
        for node in nodes:
            keys: dict[str, Any] = {"node": node}
            if node != nodes[0]:  # The first one bears what the whole measure costs.
                keys |= {"cost": measure.cost and 0.0, "added_power": None}
            found.append(Planned(measure.model_copy(update=keys), number, node))
    return found


def _suggested(audited: AuditedPlant, node: str | None) -> Iterator[Measure]:
    """Four that suit any plant, and those that answer a finding."""
    yield MendLeaks(share=0.5, node=node)
    yield controls.StopWhenIdle(after=600.0, node=node)
    yield controls.Sequence(node=node)
    yield from _for_waste(audited, node)
    yield from _for_spare_machines(audited)
    for dryer in audited.plant.dryers:
        can = isinstance(dryer.chosen, Dryer) and purge_on_demand(dryer.chosen) is False
        if can and dryer.start in audited.nodes and audited.run.purged:
            yield PurgeOnDemand(dryer=dryer.name)
    yield LowerPressure(node=node)


def _for_waste(audited: AuditedPlant, node: str | None) -> Iterator[Measure]:
    machines = {item.element.name: item for item in audited.machines}
    findings = list(waste_findings(audited.run))

    def named_by(code: str) -> list[Machine]:
        return [machines[f.subject] for f in findings if f.code == code and f.subject in machines]

    controls_to_try: list[tuple[Machine, dict[str, Any]]] = [
        (item, {"kind": "load-unload"}) for item in named_by("part-load-waste")
    ]
    if named_by("blow-off") and sum(item.follows for item in audited.machines) > 1:
        yield controls.ShareLoad(node=node)
    else:
        for item in named_by("blow-off"):
            flow, power = item.behaviour.curve[0]
            controls_to_try.append(
                (item, {"kind": "centrifugal-unload", "minimum": flow, "minimum_power": power})
            )
    for item, control in controls_to_try:
        keys = {"compressor": item.element.name, "control": control | {"stop_after": "10 min"}}
        yield controls.ChangeControl.model_validate(keys)
    cycling = named_by("short-cycling")
    gaps = [gap for gap in control_gaps(audited.run) if gap.fixed in machines]
    if gaps and any(finding.code == "control-gap" for finding in findings):
        cycling.append(machines[gaps[0].fixed])
        trim = machines[gaps[0].trims[0]]
        if model := _trim_machine(audited, trim, max(gap.capacity_needed for gap in gaps)):
            yield Replace.model_validate({"compressor": trim.element.name, "new": {"model": model}})
    if cycling:
        largest = max(cycling, key=lambda item: item.capacity)
        volume = _SECONDS_OF_STORAGE * largest.capacity / audited.plant.free_air_density
        yield AddStorage(volume=float(f"{volume:.1g}"), node=largest.element.node)


def _trim_machine(audited: AuditedPlant, old: Machine, flow: float) -> str | None:
    """The generic variable-speed machine with the least power that gives this flow."""
    library, found = audited.plant.library, []
    for entry in library.choices(Compressor, "generic") if "generic" in library.names else ():
        new, pressure = entry.equipment, old.intake.discharge(old.ceiling)
        if (
            new.control
            and new.control.kind == "variable-speed"
            and new.oil_free == old.element.chosen.oil_free
        ):
            try:
                full = new.full_load(old.intake, pressure)
            except OutOfRange:
                continue
            if full.mass_flow >= flow and all(r.severity != "error" for r in full.remarks):
                found.append((full.power, -full.mass_flow, entry.model))
    return min(found)[2] if found else None


def _for_spare_machines(audited: AuditedPlant) -> Iterator[Measure]:
    """Those that draw power and give little or no air."""
    case = audited._case
    duties = [d for d in audited.run.duties if d.machine.element.node in audited.nodes]
    air, energy = sum(duty.supplied for duty in duties), sum(duty.energy for duty in duties)
    for duty in duties:
        name = duty.machine.element.name
        drawn = duty.energy + float(sum(case.idling_by_hand.get(name, ())))
        if duty.supplied < _LITTLE_AIR * air and drawn > _SOME_ENERGY * energy:
            yield SwitchOff(compressor=name)
    for element in audited.plant.compressors:
        if element.name in case.no_output and element.node in audited.nodes:
            yield SwitchOff(compressor=element.name)
