"""Advice for a plant that passes: a lower pressure, and a larger pipe where one loses much."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ringmain.commands import Progress
from ringmain.network import Network, State, main_source, route_to
from ringmain.plant import CompressorElement, PipeElement
from ringmain.report import Finding, listed, say
from ringmain_check import CheckResult
from ringmain_check.steady import assess, worst_consumer
from ringmain_cures._advisers import needs_cure
from ringmain_cures._choices import Choices
from ringmain_cures._cost import Pricing
from ringmain_cures._plan import Plan
from ringmain_cures._settings import peers, pressure_zones, shifted
from ringmain_cures._sizes import larger_pipe
from ringmain_cures._summary import sentences, summary

_WORTH_LOWERING = 3e4  # Pa
_WORTH_SAVING = 0.005  # of the power
_WORTH_ENLARGING = 0.025  # of a consumer's pressure, lost in one pipe
_WORTH_GAINING = 1e-3  # of its gauge pressure
_SHARES_TRIED = (1.0, 0.85, 0.5)  # of the pressure that seems to be spare


def with_savings(result: CheckResult, state: State, progress: Progress | None) -> CheckResult:
    """`result`, with advice that was solved if the plant needs no cure."""
    if needs_cure(result, state.plant):
        return result
    choices = Choices(state.plant)
    # The pressure that seems spare at the mean flow is what carries a burst.
    has_bursts = any(finding.code == "bursts" for finding in result.findings)
    lower = () if has_bursts else _lower(choices, state, result)
    return replace(result, findings=(*lower, *_enlarge(choices, state), *result.findings))


def _lower(choices: Choices, state: State, result: CheckResult) -> Iterator[Finding]:
    totals = result.totals
    source = main_source(state)
    if source is None or totals.required_pressure_pa is None:
        return
    machine = state.graph.elements[source]
    if not isinstance(machine, CompressorElement):
        return
    lowest = max(totals.required_pressure_pa, machine.chosen.rating().min_pressure or 0.0)
    if (spare := machine.load - lowest) < _WORTH_LOWERING:
        return
    group, step = (
        peers(state.graph, pressure_zones(state.graph), source),
        choices.notation.step(machine.load),
    )
    floor = min(state.graph.settings[state.graph.branch(each)] for each in group)
    spare = min(spare, floor - state.plant.site.pressure - step)
    falls = (math.floor(share * spare / step + 1e-4) * step for share in _SHARES_TRIED)
    for fall in (fall for fall in falls if fall > 0):
        plan = shifted(choices, choices.first_plan(), group, -fall)
        if not needs_cure(lower := assess(Network(plan.plant).solve()), plan.plant):
            break
    else:
        return
    old, new = totals.power_w, lower.totals.power_w
    if old - new > _WORTH_SAVING * old:
        pricing = Pricing.of(state.plant)
        cost = f", or {pricing.words(pricing.cost(old) - pricing.cost(new))}" if pricing else ""
        text = "That still serves every consumer at this moment, and saves {saving:power}{cost}."
        message = sentences([summary(plan), say(text, saving=old - new, cost=cost)])
        yield Finding("lower-pressure", "info", listed([s.name for s in group], most=3), message)


def _enlarge(choices: Choices, state: State) -> Iterator[Finding]:
    """What one size more of the worst pipe on the worst path would give."""
    consumer = worst_consumer(state)
    route = route_to(state, consumer.node) if consumer else None
    legs = [leg for leg in route.legs if isinstance(leg.element, PipeElement)] if route else []
    if not consumer or not legs:
        return
    leg = max(legs, key=lambda leg: leg.friction + leg.fittings)
    before = state.pressure(consumer.node)
    if leg.friction + leg.fittings < _WORTH_ENLARGING * before:
        return
    size = larger_pipe(choices, Plan.of(state.plant, {}), leg.element)
    if size and (larger := Network(size.plan.plant).solve()).solved:
        gain = larger.pressure(consumer.node) - before
        if not needs_cure(assess(larger), larger.plant) and gain > _WORTH_GAINING * abs(
            before - state.plant.site.pressure
        ):
            outcome = say("{name} then gets {gain:drop} more.", name=consumer.name, gain=gain)
            message = sentences([summary(size.plan), outcome])
            yield Finding("enlarge-pipe", "info", leg.element.name, message)
