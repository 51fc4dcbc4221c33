"""The next changes to try where air is too wet or not clean: larger, better or more treatment."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ringmain.catalogue import Entry
from ringmain.equipment import Dryer, Filter
from ringmain.graphs import reachable
from ringmain.network import delivered_air, trace_air, wet_pipes
from ringmain.plant import DryerElement, PipeElement, TreatmentElement
from ringmain.quality import DEW_POINT_TOLERANCE, Classes
from ringmain.report import listed
from ringmain_check.steady import branches
from ringmain_cures._choices import Choices, with_model
from ringmain_cures._means import Means
from ringmain_cures._plan import Plan, free_name
from ringmain_cures._sizes import grade, is_cleaner, is_same_class, larger_treatment
from ringmain_cures._trials import Trial
from ringmain_simulate.engine import judge

QUALITY = frozenset({"dew-point", "air-quality", "quality-unknown", "freezing", "wet-when-loaded"})
_RESERVE = 1.1
_UNKNOWN = 10
"""The class of air of which nothing is known."""
_PARTS = ("water", "oil", "particles")
"""In the order in which they are cured, because the beds of dryers and carbon filters shed dust."""
_MOST_PLACES = 3
"""Treatment is added in no more places than this."""


class _Place(NamedTuple):
    """A node, and the elements that would get their air from a new unit there."""

    node: str
    served: tuple[Any, ...]
    flow: float


def for_quality(trial: Trial, means: Means) -> Plan | None:
    """A larger size of the treatment that is overloaded, or else a better grade or a new unit."""
    choices, plan = trial.trials.choices, trial.plan
    failing = [element for element, _ in _shortfalls(trial)] or _named_in_faults(trial)
    units = _treatment_before(trial, [_inlet(trial, each) for each in failing])
    findings = judge(trial.run)[1] if trial.run else trial.result.findings
    overloaded = {finding.subject for finding in findings if finding.code == "overloaded"}
    for unit in (unit for unit in units if unit.name in overloaded):
        plan = larger_treatment(choices, plan, unit).plan
    if plan is not trial.plan:
        return plan
    plans: Iterable[Plan]
    if Means.CENTRAL_TREATMENT in means:
        plans = _with_units(trial, _central(trial, failing))
    elif Means.LOCAL_TREATMENT in means:
        plans = _with_units(trial, _local(trial, failing))
    else:
        plans = _with_better_grades(trial, units)
    options = [trial.trials.of(each, trial.share) for each in plans if trial.trials.left > 0]
    if means & (Means.CENTRAL_TREATMENT | Means.LOCAL_TREATMENT):
        best = min(options, key=_deficit, default=None)  # A catalogue has the usual series first.
    else:
        best = min(options, key=lambda o: (_deficit(o), o.result.totals.power_w), default=None)
    return _with_prefilters(best) if best and _deficit(best) < _deficit(trial) else None


def _shortfalls(trial: Trial) -> Iterator[tuple[Any, tuple[int, ...]]]:
    """Each consumer and pipe whose air fails in the steady state, and by how many classes."""
    plant, trace = trial.plan.plant, trace_air(trial.state)
    if trace is None:
        return
    for consumer, air in zip(plant.consumers, delivered_air(trace), strict=True):
        if air and (consumer.quality or consumer.max_dew_point):
            needed, misses = Classes.parse(consumer.quality or "-.-.-"), dict.fromkeys(_PARTS, 0)
            for part in air.classes.misses(needed):
                misses[part] = (getattr(air.classes, part) or _UNKNOWN) - getattr(needed, part)
            limit = (consumer.max_dew_point or math.inf) + DEW_POINT_TOLERANCE
            misses["water"] += (air.dew_point or math.inf) > limit
            if any(misses.values()):
                yield consumer, tuple(misses.values())
    frozen = {pipe.name for pipe in wet_pipes(trace) if pipe.freezes}
    yield from ((pipe, (1, 0, 0)) for pipe in plant.pipes if pipe.name in frozen)


def _named_in_faults(trial: Trial) -> list[Any]:
    names, plant = {fault.subject for fault in trial.faults}, trial.plan.plant
    return [element for element in (*plant.consumers, *plant.pipes) if element.name in names]


def _deficit(trial: Trial) -> tuple[float, ...]:
    """The classes that are missed for each part. Without a steady state, the air is unknown."""
    if not trial.state.solved:
        return (math.inf,)
    return tuple(map(sum, zip((0, 0, 0), *(each for _, each in _shortfalls(trial)), strict=True)))


def _flow(trial: Trial, link: Any) -> float:
    return float(trial.state.branch_flows[trial.state.graph.branch(link)])


def _inlet(trial: Trial, element: Any) -> str:
    """The node from which a consumer or a link gets its air."""
    if not hasattr(element, "end"):
        return str(element.node)
    return str(element.start if _flow(trial, element) >= 0 else element.end)


def _upstream(trial: Trial, nodes: Sequence[str]) -> set[int]:
    graph, flows = trial.state.graph, trial.state.branch_flows.tolist()
    ends = zip(graph.start.tolist(), graph.end.tolist(), flows, strict=True)
    against = [
        (b, a) if flow > 0 else (a, b)
        for a, b, flow in ends
        if flow and graph.outside not in (a, b)
    ]
    return reachable([graph.index[node] for node in nodes], against)


def _treatment_before(trial: Trial, nodes: Sequence[str]) -> list[TreatmentElement]:
    graph, before = trial.state.graph, _upstream(trial, nodes)
    return [graph.elements[b] for b in branches(graph.treatment) if graph.end[b] in before]


def _with_better_grades(trial: Trial, units: Sequence[TreatmentElement]) -> list[Plan]:
    """Each better grade in one place, and in all places at once, for dryers side by side."""
    loads = {(row.type, row.name): row.load or 0.0 for row in trial.result.devices}
    plans: list[Plan] = []
    everywhere: dict[tuple[Any, ...], Plan] = {}
    for unit in units:
        old = unit.chosen
        flow = loads[unit.interface.family, unit.name] * old.flow
        for series, entry in _smallest(trial.trials.choices, unit.interface, flow).items():
            if is_cleaner(entry.equipment, old) and is_same_class(entry.equipment, old.pressure):
                everywhere[series] = with_model(everywhere.get(series, trial.plan), unit, entry)
                plans.append(with_model(trial.plan, unit, entry))
    return [*plans, *everywhere.values()]


def _smallest(choices: Choices, interface: type, flow: float) -> dict[tuple[Any, ...], Entry[Any]]:
    """The smallest size of each series that carries a flow, in the catalogues' order."""
    series: dict[tuple[Any, ...], list[Entry[Any]]] = {}
    for entry in choices.entries(interface):
        if entry.equipment.flow >= _RESERVE * flow:
            series.setdefault(grade(entry.equipment), []).append(entry)
    return {key: min(sizes, key=lambda e: e.equipment.flow) for key, sizes in series.items()}


def _place(trial: Trial, node: str, served: Sequence[Any]) -> _Place:
    flows = (abs(_flow(trial, each)) if hasattr(each, "end") else each.flow for each in served)
    return _Place(node, tuple(served), sum(flows))


def _local(trial: Trial, failing: Sequence[Any]) -> list[_Place]:
    """Just before each consumer or pipe that fails, unless it follows a pipe that fails."""
    index = trial.state.graph.index
    ends = {
        index[each.end if _inlet(trial, each) == each.start else each.start]
        for each in failing
        if isinstance(each, PipeElement)
    }
    nodes: dict[str, list[Any]] = {}
    for each in failing:
        if not ends & _upstream(trial, [_inlet(trial, each)]):
            nodes.setdefault(_inlet(trial, each), []).append(each)
    return [_place(trial, node, served) for node, served in nodes.items()]


def _central(trial: Trial, failing: Sequence[Any]) -> list[_Place]:
    """After each room that feeds these, and after the treatment that the room has."""
    state, plant = trial.state, trial.plan.plant
    before = _upstream(trial, [_inlet(trial, each) for each in failing])
    rooms = [m.node for m in plant.compressors if not m.start] + [s.node for s in plant.supplies]
    after = {unit.start: unit.end for unit in plant.treatment}
    nodes = []
    for node in (room for room in rooms if state.graph.index[room] in before):
        for _ in after:
            node = after.get(node, node)
        nodes.append(node)
    links = (*plant.pipes, *plant.valves, *plant.regulators, *plant.consumers)
    places = (
        _place(trial, node, [each for each in links if _inlet(trial, each) == node])
        for node in dict.fromkeys(nodes)
    )
    return [place for place in places if place.flow > 0]


def _with_units(
    trial: Trial, places: Sequence[_Place], interfaces: Sequence[Any] = (Dryer, Filter)
) -> Iterator[Plan]:
    """For each series of dryers and filters, the plan with one of it in every place."""
    for interface in interfaces if len(places) <= _MOST_PLACES else ():
        open_places = [p for p in places if interface is not Dryer or not _is_dried(trial, p)]
        sizes = [_smallest(trial.trials.choices, interface, place.flow) for place in open_places]
        for series in (key for first in sizes[:1] for key in first if all(key in s for s in sizes)):
            entries, plan = [each[series] for each in sizes], trial.plan
            pressures = (trial.state.pressure(place.node) for place in open_places)
            if all(map(is_same_class, (entry.equipment for entry in entries), pressures)):
                for place, entry in zip(open_places, entries, strict=True):
                    plan = _with_unit(plan, place, entry)
                yield plan


def _is_dried(trial: Trial, place: _Place) -> bool:
    """Whether a new dryer stands before this place already."""
    units = _treatment_before(trial, [place.node])
    return any(trial.plan.edit(unit).place for unit in units if isinstance(unit, DryerElement))


def _with_unit(plan: Plan, place: _Place, entry: Entry[Any]) -> Plan:
    table = entry.equipment.family
    name = free_name(plan.plant, f"New {table}")
    ends = {"from": place.node, "to": free_name(plan.plant, f"{name} outlet")}
    after = next((u.name for u in plan.plant.treatment if u.end == place.node), None)
    where = f"after {after}" if after else f'at "{place.node}"'
    where += f", before {listed([each.name for each in place.served], 3)}"
    return plan.with_new(table, {"name": name, **ends, "model": entry.model}, where, place.served)


def _with_prefilters(trial: Trial) -> Plan:
    """The plan with a filter before each new adsorption dryer that oil would spoil."""

    def spoilt(each: Trial) -> list[DryerElement]:
        names = {f.subject for f in each.result.findings if f.code == "oil-on-desiccant"}
        return [e.element for (_, name), e in each.plan.items() if e.place and name in names]

    places = [_place(trial, dryer.start, [dryer]) for dryer in spoilt(trial)]
    options = (trial.trials.of(plan, trial.share) for plan in _with_units(trial, places, [Filter]))
    return next((o for o in options if o.state.solved and not spoilt(o)), trial).plan
