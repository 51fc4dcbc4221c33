"""Advice for a plant that passes: a lower pressure, and a larger pipe where one loses much."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ringmain.network import State, main_source, route_to
from ringmain.plant import CompressorElement, PipeElement
from ringmain.report import Finding, listed, say
from ringmain_check._budget import worst_consumer
from ringmain_check._cures._cost import Pricing
from ringmain_check._cures._settings import peers, shifted
from ringmain_check._cures._sizes import larger_pipe
from ringmain_check._cures._summary import sentences, summary
from ringmain_check._cures._trials import Trials
from ringmain_check._result import CheckResult, has_bursts

_WORTH_LOWERING = 3e4  # Pa
_WORTH_SAVING = 0.005  # of the power
_WORTH_ENLARGING = 0.025  # of a consumer's pressure, lost in one pipe
_WORTH_GAINING = 1e-3  # of its gauge pressure
_SHARES_TRIED = (1.0, 0.85, 0.5)  # of the pressure that seems to be spare


def with_savings(result: CheckResult, state: State) -> CheckResult:
    """`result`, of a plant that passes, with advice that was solved."""
    trials = Trials(state, result)
    # The pressure that seems spare at the mean flow is what carries a burst.
    lower = () if has_bursts(result) else _lower(trials)
    return replace(result, findings=(*lower, *_enlarge(trials), *result.findings))


def _lower(trials: Trials) -> Iterator[Finding]:
    state, totals, choices = trials.first.state, trials.first.result.totals, trials.choices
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
        peers(state.graph, trials.first.zones, source),
        choices.notation.step(machine.load),
    )
    floor = min(state.graph.settings[state.graph.branch(each)] for each in group)
    spare = min(spare, floor - state.plant.site.pressure - step)
    falls = (math.floor(share * spare / step + 1e-4) * step for share in _SHARES_TRIED)
    tried = (
        trials.of(shifted(choices, trials.first.plan, group, -fall)) for fall in falls if fall > 0
    )
    trial = next((each for each in tried if each.holds_pressure and each.result.ok), None)
    if trial is None:
        return
    old, new = totals.power_w, trial.result.totals.power_w
    if old - new > _WORTH_SAVING * old:
        pricing = Pricing.of(state.plant)
        cost = f", or {pricing.words(pricing.change(old, new))}" if pricing else ""
        text = "That still serves every consumer at this moment, and saves {saving:power}{cost}."
        message = sentences([summary(trial.plan), say(text, saving=old - new, cost=cost)])
        yield Finding("lower-pressure", "info", listed([s.name for s in group], most=3), message)


def _enlarge(trials: Trials) -> Iterator[Finding]:
    """What one size more of the worst pipe on the worst path would give."""
    state = trials.first.state
    consumer = worst_consumer(state)
    route = route_to(state, consumer.node) if consumer else None
    legs = [leg for leg in route.legs if isinstance(leg.element, PipeElement)] if route else []
    if not consumer or not legs:
        return
    leg = max(legs, key=lambda leg: leg.friction + leg.fittings)
    before = state.pressure(consumer.node)
    if leg.friction + leg.fittings < _WORTH_ENLARGING * before:
        return
    size = larger_pipe(trials.choices, trials.first.plan, leg.element)
    if size and (trial := trials.of(size.plan)).holds_pressure:
        gain = trial.state.pressure(consumer.node) - before
        if gain > _WORTH_GAINING * abs(before - state.plant.site.pressure):
            outcome = say("{name} then gets {gain:drop} more.", name=consumer.name, gain=gain)
            message = sentences([summary(trial.plan), outcome])
            yield Finding("enlarge-pipe", "info", leg.element.name, message)
