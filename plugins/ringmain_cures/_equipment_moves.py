"""The next changes to try for want of capacity, a way in or a pressure rating."""

import math
from collections.abc import Iterator
from typing import Any

from ringmain.catalogue import Entry
from ringmain.equipment import Compressor, rating_at_site
from ringmain.errors import OutOfRange
from ringmain.network import CompressorState, unload_pressure
from ringmain.plant import CompressorElement, PipeElement, ReceiverElement, TreatmentElement
from ringmain_check.steady import barriers, cut_off, misplaced_source
from ringmain_cures._choices import Choices, with_model
from ringmain_cures._means import Means
from ringmain_cures._plan import Plan, elements_of
from ringmain_cures._pressure_moves import raised
from ringmain_cures._settings import capped, feeding, machine_limit
from ringmain_cures._sizes import grade
from ringmain_cures._trials import Trial
from ringmain_simulate.engine import station_findings

_SUCTION_RISE = 0.05
_CLEARLY_LARGER = 1.05
_FOR_A_PEAK = 1.3
"""How much larger the next machine is, where the pressure falls in a run."""
_LASTING = 900.0
"""A fall that lasts for longer than this, s, is for more capacity to cure, and not for storage."""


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


def for_peak(
    choices: Choices, trial: Trial, means: Means, *, only_lasting: bool = False
) -> Plan | None:
    """More capacity, where a run falls below the load pressure of its machines."""
    if trial.run is None or not means & (Means.STANDBY | Means.REPLACE):
        return None
    duties = (*trial.run.duties, *trial.run.boosters)
    short = [duty for duty in duties if duty.longest_below > _LASTING * only_lasting]
    if not any(
        f.code in ("over-capacity", "peak-from-storage") for f in station_findings(trial.run)
    ):
        return None
    last = min(short, key=lambda duty: (duty.machine.load, duty.machine.capacity), default=None)
    return for_capacity(choices, trial, last.machine.element.name, means) if last else None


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
        growth = _FOR_A_PEAK if trial.run else _CLEARLY_LARGER
        least = max(growth * machine.capacity, machine.capacity + lack)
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
    for element in (each for each in elements_of(plant) if each.name in names):
        node = graph.index[element.node if hasattr(element, "node") else element.start]
        seen = max(state.highest_pressures[node], trial.run.node_highest[node] if trial.run else 0)
        rated = min(_ratings(element), default=None)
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
