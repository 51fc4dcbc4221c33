"""Whether a version of the plant serves its consumers as well as the present one."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ringmain.errors import OutOfRange
from ringmain.network import Network, Setting, State, boosters, lowest_setting, main_source
from ringmain.plant import Cycle, Supply
from ringmain.report import say
from ringmain.units import DAY, HOUR
from ringmain_audit._model._case import Case
from ringmain_audit._model._layout import station_node
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import Adjustment, Run, sharing, station_findings
from ringmain_verify import verify

_SAG = 0.3e5
_SLACK = 500.0
_TRIES = 6
_BURSTS = 10
"""The number of bursts of the slowest cycle, in a run on the stated flows."""


def has_needs(case: Case) -> bool:
    return any(consumer.min_pressure for consumer in case.plant.consumers)


@lru_cache(maxsize=4)
def peak_state(case: Case) -> State:
    """The steady state at the demand's peak, or at the stated flows if they are more."""
    consumers = case.plant.consumers
    flows = np.array([consumer.mean_flow for consumer in consumers])
    sharers = {consumer.name for consumer in sharing(case.run.plant, case.settings)}
    shared = np.array([consumer.name in sharers for consumer in consumers], bool)
    flows[shared] *= max(case.demand.peak / (flows[shared].sum() or math.inf), 1.0)
    flows *= [case.uses.get(consumer.name, Adjustment()).scale for consumer in consumers]
    duty = tuple(
        item.element.model_copy(
            update={"standby": False, "load": item.load, "unload": item.ceiling}
        )
        for item in case.machines
    )
    plant = replace(case.plant, compressors=duty + boosters(case.plant))
    state = Network(plant).solve(flows)
    if any(element.start is None for element in state.overloaded):
        # The question is the pressure that the network needs, whatever the machines can give.
        held = Supply(name="station", node=station_node(plant), pressure=case.lowest_load)
        state = Network(replace(plant, compressors=boosters(plant), supplies=(held,))).solve(flows)
    return state


@lru_cache(maxsize=4)
def _lowest_setting(case: Case) -> Setting | None:
    state = peak_state(case)
    source = main_source(state)
    return None if source is None else lowest_setting(state, source)


def needed(case: Case) -> float:
    """The station's pressure that serves the consumers at the peak; infinite if none would."""
    setting = _lowest_setting(case) if has_needs(case) else None
    return setting.pressure if setting else math.inf if has_needs(case) else 0.0


def needed_at(case: Case, node: str) -> float:
    """The same for a node between the station and the consumers, with their bursts."""
    setting = _lowest_setting(case)
    if not (setting and setting.state.solved):
        return math.inf
    steady, run = setting.state.pressure(node), runs(case)[-1]
    if not _cycles(case):
        return steady
    return max(steady, float(run.node_lowest[run.graph.index[node]]) - run.margin)


def spare(case: Case) -> float:
    """How far the settings could fall before a consumer is short at the steady peak."""
    return case.lowest_load - case.shortfall - needed(case)


def _cycles(case: Case) -> list[Cycle]:
    return [draw.cycle for each in case.plant.consumers for draw in each.draws if draw.cycle]


@lru_cache(maxsize=4)
def runs(case: Case) -> tuple[Run, ...]:
    """Its own run, and one with the bursts if the log's demand averages them out."""
    cycles = _cycles(case)
    if not (case.averaged and cycles):
        return (case.run,)
    sharers = {consumer.name for consumer in sharing(case.plant, case.settings)}
    steady = sum(each.flow for each in case.plant.consumers if each.name in sharers)
    duration = min(max(HOUR, *(_BURSTS * cycle.every for cycle in cycles)), DAY)
    demand = Demand([0], [steady], duration=duration)
    return case.run, replace(case, demand=demand, averaged=False).run


def margin(case: Case) -> float:
    """The least pressure that a consumer has to spare at any moment."""
    return min(run.margin for run in runs(case))


def burst_margin(case: Case) -> float:
    """The same, if there are bursts that a steady state does not show; otherwise zero."""
    return margin(case) if _cycles(case) else 0.0


def lowered_safely(case: Case, by: float, reserve: float, notch: float) -> tuple[float, Case]:
    """The largest reduction up to `by`, in notches, that does no harm and keeps `reserve`."""
    for _ in range(_TRIES):
        if by <= 0:
            break
        lower = case.lowered(by)
        lacks = min(reserve, margin(case)) - margin(lower)
        if lacks <= _SLACK and not harm(lower, case):
            return by, lower
        by = notch * math.floor((by - (lacks if lacks > _SLACK else by / 3)) / notch)
    return 0.0, case


def harm(after: Case, before: Case) -> str | None:
    """Why `after` serves the consumers worse than `before`, if it does."""
    known = _faults(before)
    for (name, code), text in _faults(after).items():
        if (name, code) not in known:
            return say("{name}: {text}", name=name, text=text)
    for run, old in zip(runs(after), runs(before), strict=False):
        if short := _shortage(run, old):
            return short
    if spare(after) < min(spare(before), 0) - _SLACK:
        text = (
            "At the consumers' stated flows the station needs {need:level}, and the last machine "
            "would load only at {load:level}."
        )
        if after.shortfall:
            text += " The logged pressure is {shortfall:drop} below the settings."
        if math.isinf(needed(after)):
            return "At the consumers' stated flows, no pressure at the station would serve them."
        return say(text, need=needed(after), load=after.lowest_load, shortfall=after.shortfall)
    run, old = after.run, before.run
    sag = after.lowest_load - run.min_pressure - (before.lowest_load - old.min_pressure)
    if sag > _SAG and not has_needs(after):
        text = "The machines could not keep up: the pressure would fall to {low:level}."
        return say(text, low=run.min_pressure)
    return _worse_air(after, before)


def _shortage(run: Run, old: Run) -> str | None:
    longer = run.consumer_time_below - 1.05 * old.consumer_time_below
    if longer.max(initial=0) > 1:
        worst = int(longer.argmax())
        text = (
            "{name} would be below its min_pressure for {share:.2g} % of the running time, and "
            "fall to {low:level}."
        )
        share = 100 * run.consumer_time_below[worst] / run.duration
        name, low = run.plant.consumers[worst].name, float(run.consumer_lowest[worst])
        return say(text, name=name, share=share, low=low)
    if run.unmet > 1.05 * old.unmet + 1e-6 * run.consumed:
        text = "The machines could not keep up: {share:share} of the demand would not be met."
        return say(text, share=run.unmet / (run.unmet + run.consumed))
    return None


def _faults(case: Case) -> dict[tuple[str, str], str]:
    """What the machines and vessels cannot stand at the settings, by name and code."""
    found: dict[tuple[str, str], str] = {}
    for machine in case.machines:
        name = machine.element.name
        try:
            remarks = machine.full_load(machine.ceiling).remarks
            found |= {(name, r.code): r.message for r in remarks if r.severity == "error"}
        except OutOfRange as error:
            found[name, "out-of-range"] = error.reason
    said = station_findings(case.run)
    return found | {(f.subject, f.code): f.message for f in said if f.severity == "error"}


def _worse_air(after: Case, before: Case) -> str | None:
    """What `check` finds wrong with the air of changed treatment, and did not find before."""
    if [e.equipment for e in after.plant.dryers] == [e.equipment for e in before.plant.dryers]:
        return None
    known = {(f.subject, f.code) for f in verify(before.file, in_time=False).faults}
    for found in verify(after.file, in_time=False).faults:
        if (found.subject, found.code) not in known:
            return say("{name}: {text}", name=found.subject, text=found.message)
    return None
