"""Puts a version of the plant to the test of `ringmain_verify`, and sets it beside the present."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ringmain.plant import Cycle
from ringmain.report import Finding, say
from ringmain.units import DAY, HOUR
from ringmain_audit._model._case import Case, per_case
from ringmain_audit._model._peak import peak_plant
from ringmain_audit._model._systems import Nodes, inside
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import Run, sharing
from ringmain_verify import Verification, verify

SLACK = 500.0
"""Pressures that differ by less than this many Pa are alike."""
_LONGER, _DEEPER = 1.05, 0.3e5
"""By how much a shortage that the plant has now may grow: a factor on its time, and in Pa."""
_BURSTS = 10
"""The number of bursts of the slowest cycle, in a run on the stated flows."""


def cycles(case: Case) -> list[Cycle]:
    return [draw.cycle for each in case.plant.consumers for draw in each.draws if draw.cycle]


@per_case
def runs(case: Case) -> tuple[Run, ...]:
    """Its own run, and one with the bursts if the log's demand averages them out."""
    bursts = cycles(case)
    if not (case.averaged and bursts):
        return (case.run,)
    sharers = {consumer.name for consumer in sharing(case.plant, case.settings)}
    steady = sum(each.flow for each in case.plant.consumers if each.name in sharers)
    duration = min(max(HOUR, *(_BURSTS * cycle.every for cycle in bursts)), DAY)
    demand = Demand([0], [steady], duration=duration)
    return case.run, replace(case, demand=demand, averaged=False).run


@per_case
def _in_time(case: Case) -> tuple[Verification, ...]:
    return tuple(verify(run.plant, run=run, steady=False) for run in runs(case))


@per_case
def _at_peak(case: Case) -> Verification:
    return verify(peak_plant(case), in_time=False)


def margin(case: Case, system: Nodes | None) -> float:
    """The least pressure that a consumer has to spare at any moment."""
    names = {consumer.name for consumer in case.plant.consumers if inside(consumer.node, system)}
    served = (each for test in _in_time(case) for each in test.consumers if each.name in names)
    return min((each.margin for each in served if each.margin is not None), default=math.inf)


def fault(after: Case, before: Case) -> str | None:
    """Why `after` fails the test, if it does. A fault of `before` counts only if it gets worse."""
    return next(_faults(after, before), None)


def _faults(after: Case, before: Case) -> Iterator[str]:
    known = _in_time(before)
    for number, test in enumerate(_in_time(after)):
        old = known[min(number, len(known) - 1)]
        yield from _new(test, old, after, "{name}: {text}")
        yield from _worse_in_time(test, old)
    test, old, text = (
        _at_peak(after),
        _at_peak(before),
        "At the peak, or at the stated flows, {name}: {text}",
    )
    if after.shortfall:
        text += say(" The logged pressure is {p:drop} below the settings.", p=after.shortfall)
    yield from _new(test, old, after, text)
    margins = {each.name: each.margin or 0.0 for each in old.consumers}
    for each in test.consumers:
        if (each.margin or 0.0) < min(margins.get(each.name, 0.0), 0.0) - SLACK:
            message = "it has too little pressure already, and would then get only {p:level}."
            yield say(text, name=each.name, text=say(message, p=each.pressure))


def _new(test: Verification, old: Verification, case: Case, text: str) -> Iterator[str]:
    """A consumer's own fault comes first, since it says the most."""
    users = {consumer.name for consumer in case.plant.consumers}

    def key(found: Finding) -> tuple[str, str]:
        """A shortage names the machines on duty, and a measure may change those."""
        return found.code, "" if found.code == "over-capacity" else found.subject

    known = set(map(key, old.faults))
    for found in sorted(test.faults, key=lambda found: found.subject not in users):
        if key(found) not in known:
            yield say(text, name=found.subject, text=found.message)


def _worse_in_time(test: Verification, old: Verification) -> Iterator[str]:
    run, was = test.run, old.run
    if test.ok or run is None or was is None:
        return
    names = (consumer.name for consumer in was.plant.consumers)
    known = dict(
        zip(names, zip(was.consumer_time_below, was.consumer_lowest, strict=True), strict=True)
    )
    for index, consumer in enumerate(run.plant.consumers):
        time, lowest = float(run.consumer_time_below[index]), float(run.consumer_lowest[index])
        old_time, old_lowest = known.get(consumer.name, (time, lowest))
        if time > _LONGER * old_time + 1 or (time and lowest < old_lowest - _DEEPER):
            text = (
                "{name} is below its min_pressure for {old:share} of the running time now. It "
                "would be so for {new:share}, and fall to {low:level}."
            )
            shares = {"old": float(old_time) / was.duration, "new": time / run.duration}
            yield say(text, name=consumer.name, low=lowest, **shares)
    if run.unmet > _LONGER * was.unmet + 1e-6 * run.consumed:
        text = "The machines could not meet {share:share} of the demand."
        yield say(text, share=run.unmet / (run.unmet + run.consumed))
    if math.isinf(test.margin) and _fall(run) > _fall(was) + _DEEPER:
        text = "The machines could not meet the demand, and the pressure would fall to {low:level}."
        yield say(text, low=run.min_pressure)


def _fall(run: Run) -> float:
    """How far the pressure fell below a machine's load setting."""
    return max(duty.machine.load - duty.lowest for duty in run.duties)
