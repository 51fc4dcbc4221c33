"""The next changes to try for want of capacity, a way in, a pressure rating or air quality."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from ringmain.catalogue import Entry
from ringmain.equipment import Compressor, rating_at_site
from ringmain.errors import OutOfRange
from ringmain.graphs import reachable
from ringmain.network import CompressorState, unload_pressure
from ringmain.plant import CompressorElement, PipeElement, ReceiverElement, TreatmentElement
from ringmain.report import Finding
from ringmain_check._branches import branches
from ringmain_check._cures._choices import Choices, with_model
from ringmain_check._cures._plan import Plan, elements_of
from ringmain_check._cures._pressure_moves import Means, raised
from ringmain_check._cures._settings import capped, feeding, machine_limit
from ringmain_check._cures._sizes import grade, is_cleaner, is_same_class, larger_treatment
from ringmain_check._cures._trials import Trial, Trials
from ringmain_check._pressure import barriers, cut_off, misplaced_source

QUALITY = frozenset({"dew-point", "air-quality"})
_SUCTION_RISE = 0.05
_CLEARLY_LARGER = 1.05
_TREATMENT_RESERVE = 1.1


def for_cut_off(trial: Trial) -> Plan | None:
    """Mend a misspelt node, open a closed valve, or put a standby machine on duty."""
    state = trial.state
    zone = state.zones[state.graph.consumers[cut_off(state)][0]]
    if misplaced := misplaced_source(state, int(zone)):
        source, node = misplaced
        return trial.plan.with_settings(source, {"node": node})
    for element in barriers(state, int(zone)):
        if getattr(element, "open", True) is False:
            return trial.plan.with_settings(element, {"open": None})
        if getattr(element, "standby", False):
            return trial.plan.with_settings(element, {"standby": None})
    return None


def for_capacity(choices: Choices, trial: Trial, name: str, means: Means) -> Plan | None:
    """A standby machine on duty, more pressure before a booster, or a larger machine."""
    state, graph = trial.state, trial.state.graph
    machine = next(each for each in state.compressors if each.element.name == name)
    branch = graph.branch(machine.element)
    beside = [graph.elements[b] for b in feeding(graph, trial.zones, graph.end[branch])]
    spares = [m for m in state.compressors if m.element.standby and m.element in beside]
    if spares:
        spare = max(spares, key=lambda each: each.element.load).element
        return trial.plan.with_settings(spare, {"standby": None})
    if Means.REPLACE in means:
        lack = state.consumer_flows.sum() + state.purge_flows.sum() + (state.leakage or 0.0)
        lack -= sum(m.capacity for m in state.compressors if not m.element.standby)
        least = max(_CLEARLY_LARGER * machine.capacity, machine.capacity + lack)
        return _other_machine(choices, trial.plan, machine, least)
    if machine.element.start and (before := feeding(graph, trial.zones, graph.start[branch])):
        rise = _SUCTION_RISE * graph.settings[before[0]]
        return raised(choices, trial, trial.plan, before[0], rise, means)
    return None


def _capacity(model: Compressor, machine: CompressorState, unload: float) -> float:
    """What a model would give in a machine's place, kg/s; nothing if it should not run there."""
    intake, element = machine.intake, machine.element
    if (model.rating().inlet_pressure is None) != (element.start is None):
        return 0.0
    try:
        points = [
            model.full_load(intake, intake.discharge(pressure))
            for pressure in (element.load, unload)
        ]
    except OutOfRange:
        return 0.0
    remarks = [remark for point in points for remark in point.remarks]
    unfit = any(r.severity == "error" or r.code == "above-rated-pressure" for r in remarks)
    return 0.0 if unfit else points[0].mass_flow


def _other_machine(
    choices: Choices, plan: Plan, machine: CompressorState, least: float
) -> Plan | None:
    """The model most like a machine that gives at least `least`, kg/s, at its settings."""
    element, old = machine.element, machine.element.chosen
    top = unload_pressure(plan.plant, element)

    def rank(entry: Entry[Compressor], capacity: float) -> float:
        new = entry.equipment
        unlike = (new.oil_free != old.oil_free) + (type(new.control) is not type(old.control)) / 2
        return unlike + math.log(capacity / least) + abs(math.log(new.rating().pressure / top))

    for entries in (choices.neighbours(element), choices.entries(Compressor)):
        sized = [
            (e, _capacity(e.equipment, machine, top))
            for e in entries
            if e.equipment.oil_free >= old.oil_free
        ]
        if enough := [(entry, capacity) for entry, capacity in sized if capacity >= least > 0]:
            return with_model(plan, element, min(enough, key=lambda each: rank(*each))[0])
    return None


def for_ratings(choices: Choices, trial: Trial, names: set[str], means: Means) -> Plan | None:
    """Stronger equipment, or settings that stay within the ratings."""
    state, plan = trial.state, trial.plan
    graph, plant = state.graph, state.plant
    for machine in (each for each in state.compressors if each.element.name in names):
        if Means.REPLACE in means:
            plan = _other_machine(choices, plan, machine, 0.8 * machine.capacity) or plan
        elif Means.SOURCES in means:
            plan = capped(choices, plan, [machine.element], machine_limit(choices, machine.element))
    elements: list[Any] = [*elements_of(plant), *plant.consumers]
    for element in (each for each in elements if each.name in names):
        node = graph.index[element.node if hasattr(element, "node") else element.start]
        seen, rated = float(state.highest_pressures[node]), min(_ratings(element), default=None)
        if rated is None or plant.within_pressure_rating(seen, rated):
            continue
        if Means.REPLACE in means and (entry := _stronger(choices, element, seen)):
            plan = with_model(plan, element, entry)
            continue
        sources = [graph.elements[branch] for branch in feeding(graph, trial.zones, node)]
        if sources and (Means.SOURCES in means or all(hasattr(s, "end") for s in sources)):
            plan = capped(choices, plan, sources, rating_at_site(rated, plant.site.pressure))
    return plan


def _ratings(element: Any) -> Iterator[float]:
    """Those of an element's equipment, fittings and tools."""
    if not isinstance(element, CompressorElement):
        for holder in (element, *getattr(element, "fittings", ()), *getattr(element, "tools", ())):
            if rated := getattr(getattr(holder, "equipment", None), "max_pressure", None):
                yield rated


def _stronger(choices: Choices, element: Any, pressure: float) -> Entry[Any] | None:
    """The model nearest to an element's that is no smaller and is rated for `pressure`."""
    sizes = {ReceiverElement: "volume", PipeElement: "diameter", TreatmentElement: "flow"}
    key = next((key for sort, key in sizes.items() if isinstance(element, sort)), None)
    if key is None:
        return None
    old = element.equipment
    suited = [
        entry
        for entry in choices.entries(element.interface)
        if type(new := entry.equipment) is type(old)
        and new.max_pressure
        and choices.plant.within_pressure_rating(pressure, new.max_pressure)
        and getattr(new, key) >= 0.95 * getattr(old, key)
    ]

    def rank(entry: Entry[Any]) -> tuple[int, float, float]:
        new = entry.equipment
        unlike = sum(a != b for a, b in zip(grade(new)[1:], grade(old)[1:], strict=True))
        return unlike, getattr(new, key), new.max_pressure

    return min(suited, key=rank, default=None)


def for_quality(trials: Trials, trial: Trial, faults: Sequence[Finding]) -> Plan | None:
    """A larger size of the treatment that is overloaded, or else a better grade."""
    choices, plan = trials.choices, trial.plan
    units = _treatment_before(trial, {fault.subject for fault in faults})
    loads = {(row.type, row.name): row.load or 0.0 for row in trial.result.devices}
    for unit in units:
        if loads[unit.interface.family, unit.name] > 1:
            plan = larger_treatment(choices, plan, unit).plan
    if plan is not trial.plan:
        return plan
    # Each better grade in one place, and in all places at once, for dryers that stand side by side.
    plans: list[Plan] = []
    everywhere: dict[tuple[Any, ...], Plan] = {}
    for unit in units:
        for entry in _better_grades(choices, unit, loads[unit.interface.family, unit.name]):
            series = grade(entry.equipment)
            everywhere[series] = with_model(everywhere.get(series, plan), unit, entry)
            plans.append(with_model(plan, unit, entry))
    options = [trials.of(each) for each in (*plans, *everywhere.values()) if trials.left > 0]

    def rank(option: Trial) -> tuple[float, float]:
        left = sum(fault.code in QUALITY | {"quality-unknown"} for fault in option.errors)
        return (left if option.state.solved else math.inf), option.result.totals.power_w

    best = min(options, key=rank, default=None)
    return best.plan if best and rank(best)[0] < rank(trial)[0] else None


def _treatment_before(trial: Trial, consumers: set[str]) -> list[TreatmentElement]:
    """The treatment that these consumers' gas passes through."""
    graph, flows = trial.state.graph, trial.state.branch_flows.tolist()
    ends = zip(graph.start.tolist(), graph.end.tolist(), flows, strict=True)
    upstream = [
        (b, a) if flow > 0 else (a, b)
        for a, b, flow in ends
        if flow and graph.outside not in (a, b)
    ]
    nodes = [graph.index[c.node] for c in graph.plant.consumers if c.name in consumers]
    before = reachable(nodes, upstream)
    return [graph.elements[b] for b in branches(graph.treatment) if graph.end[b] in before]


def _better_grades(choices: Choices, unit: TreatmentElement, load: float) -> list[Entry[Any]]:
    """The smallest size of each series that carries the flow and gives drier or cleaner air."""
    old = unit.chosen
    smallest: dict[tuple[Any, ...], Entry[Any]] = {}
    for entry in sorted(choices.entries(unit.interface), key=lambda each: each.equipment.flow):
        new = entry.equipment
        is_better = is_cleaner(new, old) and is_same_class(new, old)
        if is_better and new.flow >= _TREATMENT_RESERVE * load * old.flow:
            smallest.setdefault(grade(new), entry)
    return list(smallest.values())
