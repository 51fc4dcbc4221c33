"""Puts the chosen compressors and trains into the plant, with a node for each new joint."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ringmain.equipment import Dryer
from ringmain.plant import CoolerElement, DryerElement, FilterElement, Node, Plant, TreatmentElement
from ringmain.report import Finding, say
from ringmain_sizing._brief._choices import fresh_name
from ringmain_sizing._brief._layout import Layout, outlet
from ringmain_sizing._rows import TreatmentRow
from ringmain_sizing._treatment._lines import Line
from ringmain_sizing._treatment._plan import TreatmentPlan
from ringmain_sizing._treatment._train import Pick, Train

_ELEMENTS: Mapping[str, type[TreatmentElement]] = {
    "cooler": CoolerElement,
    "dryer": DryerElement,
    "filter": FilterElement,
}


class Assembly:
    """`twins` gives, for each standby that was added, the machine that it stands beside."""

    def __init__(self, layout: Layout, plan: TreatmentPlan, twins: Mapping[str, str]) -> None:
        brief = layout.plant
        self._tables: dict[str, dict[str, Any]] = {
            family: {element.name: element for element in elements}
            for family, elements in (
                ("cooler", brief.coolers),
                ("dryer", brief.dryers),
                ("filter", brief.filters),
                ("compressor", plan.machines),
                ("supply", brief.supplies),
                ("node", brief.nodes),
            )
        }
        self._nodes = set(layout.region)
        self._names = {unit.name for unit in brief.treatment}
        self.picks: list[tuple[str, Pick]] = []
        self.findings: list[Finding] = []
        purges: list[float] = []
        for line, train in plan.trains.items():
            self._install(line, train)
            purges += plan.purges[line]
            if line in plan.for_bursts:
                self._sized_for_bursts(self.picks[len(self.picks) - len(train.picks) :])
        machines = self._tables["compressor"]
        for name, twin in twins.items():
            machines[name] = machines[name].model_copy(update={"node": machines[twin].node})
        placed: dict[str, Any] = {f"{k}s": tuple(v.values()) for k, v in self._tables.items()}
        placed["supplies"] = placed.pop("supplys")
        self.plant: Plant = replace(brief, **placed)
        names = (name for name, _ in self.picks)
        self.layout = layout.of(self.plant, dict(zip(names, purges, strict=True)))

    def _sized_for_bursts(self, picks: list[tuple[str, Pick]]) -> None:
        for name, pick in picks:
            if pick.entry and pick.slot.interface is Dryer:
                text = (
                    "It is sized for {flow:gas_flow}, which a burst or a tool draws through it. "
                    "With a receiver after it, a smaller one would be enough."
                )
                message = say(text, flow=pick.inlet.mass_flow)
                self.findings.append(Finding("sized-for-bursts", "info", name, message))

    def _joint(self, name: str, beside: str) -> str:
        node, known = fresh_name(name, self._nodes), self._tables["node"].get(beside)
        if known and known.elevation:
            self._tables["node"][node] = Node(name=node, elevation=known.elevation)
        return node

    def _put(self, family: str, element: Any, **changes: str) -> Any:
        self._tables[family][element.name] = made = element.model_copy(update=changes)
        return made

    def _install(self, line: Line, train: Train) -> None:
        """What is added goes before the next element of the brief, or else after the last."""
        waiting: list[Pick] = []
        last: Any = None
        for pick in train.picks:
            if (element := pick.slot.element) is None:
                waiting.append(pick)
                continue
            start = element.start
            if waiting:
                start = self._joint(f"{element.name} inlet", start)
                self._chain(waiting, element.start, start, before=element.name)
            if pick.entry:
                element = element.model_copy(
                    update={"model": pick.entry.model, "equipment": pick.unit}
                )
            last = self._put(pick.slot.interface.family, element, start=start)
            self.picks.append((last.name, pick))
            waiting = []
        if waiting:
            owner = last or line.sources[0]
            joint = self._joint(f"{owner.name} outlet", outlet(owner))
            if last:
                self._put(last.interface.family, last, end=joint)
            for source in line.sources:
                family = "compressor" if hasattr(source, "load") else "supply"
                self._put(family, self._tables[family][source.name], node=joint)
            self._chain(waiting, joint, outlet(owner))

    def _chain(self, picks: list[Pick], start: str, end: str, before: str = "") -> None:
        for pick in picks:
            family = pick.slot.interface.family
            sort = pick.unit.kind if family in pick.unit.kind else f"{pick.unit.kind} {family}"
            label = f"{before} pre{family}" if before else f"{end} {sort}"
            name = fresh_name(label, self._names)
            to = end if pick is picks[-1] else self._joint(f"{name} outlet", start)
            assert pick.entry is not None
            fields = {"name": name, "from": start, "to": to, "model": pick.entry.model}
            made = _ELEMENTS[family].model_validate(fields | {"equipment": pick.unit})
            self._tables[family][name] = made
            self.picks.append((name, pick))
            start = to

    def overrides(self) -> dict[str, dict[str, str]]:
        """For each dryer, the keys that a file must give beside its model."""
        accepted = ((name, pick.accepted_dew_point) for name, pick in self.picks)
        return {
            name: {"max_dew_point": f"{round(limit - 273.15, 6):g} degC"}
            for name, limit in accepted
            if limit
        }

    def rows(self, brief: Plant) -> Iterator[TreatmentRow]:
        listed = {unit.name for unit in brief.treatment}
        for name, pick in self.picks:
            family, drop = pick.slot.interface.family, pick.unit.drop(pick.inlet)
            pressure = max(pick.inlet.pressure - drop, pick.inlet.pressure / 2)
            air = Train.empty(self.plant, pick.outlet, pick.inlet.mass_flow, pressure)
            yield TreatmentRow(
                name=name,
                type=family,
                model=self._tables[family][name].model or pick.unit.kind,
                added=name not in listed,
                mass_flow_kg_s=pick.inlet.mass_flow,
                load=pick.treated.load,
                pressure_drop_pa=drop,
                purge_kg_s=self.layout.purges[name],
                dew_point_k=air.dew_point,
                max_dew_point_k=pick.accepted_dew_point,
                quality=str(air.classes),
                power_w=pick.treated.power,
            )
