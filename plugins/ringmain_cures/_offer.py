"""Adds the cures of a failing plant to its result."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple, TypeVar

from ringmain.commands import Progress
from ringmain.errors import InputError
from ringmain.network import Network, State
from ringmain.plant import Plant, purchases
from ringmain.report import Finding, listed, say
from ringmain_check import CheckResult
from ringmain_check.cures import Cure, CuredResult, KeyChange
from ringmain_check.steady import speed_findings
from ringmain_cures._cost import YEARS, Pricing
from ringmain_cures._quality_moves import QUALITY
from ringmain_cures._ranking import is_raised, reach
from ringmain_cures._runs import Runs
from ringmain_cures._search import Search
from ringmain_cures._settings import machine_limit
from ringmain_cures._summary import as_text, sentences, summary
from ringmain_cures._trials import MARGIN, MARGIN_SHARE, Trial, Trials
from ringmain_simulate.engine import Run
from ringmain_verify import varies

_PRESSURE_FAULTS = frozenset({"low-pressure", "choked"})
_NOT_OF_PRESSURE = QUALITY | {"intake-too-hot"}
_HARMS = frozenset({"above-rated-pressure", "oil-on-desiccant"})
"""A cure that brings one of these warnings comes last."""
_RISKS = _HARMS | {"overloaded", "regulator-open"}
"""The warnings that a cure's summary repeats, if the cure brings them."""
_R = TypeVar("_R", bound=CuredResult)


class _Draw(NamedTuple):
    """The power of a plant, W, and what it costs in a year."""

    power: float
    yearly_cost: float | None


def with_steady_cures(result: CheckResult, state: State, progress: Progress | None) -> CheckResult:
    """`result` of `check`, with the cures that were found."""
    plant, pricing = state.plant, Pricing.of(state.plant)
    try:
        trials = Trials(state, Runs(plant) if varies(plant) else None)
    except InputError as error:
        text = f"No cure could be tested, because the demand cannot be read: {error.problems[0]}"
        return replace(result, findings=(*result.findings, Finding("no-cure", "info", "", text)))
    trials.first.result = result
    found = Search(trials, progress).cures()

    def draw(trial: Trial) -> _Draw:
        power = trial.result.totals.power_w
        return _Draw(power, pricing.cost(power) if pricing else None)

    note = ""
    if pricing:
        money = f"in {pricing.currency}, " if pricing.currency else ""
        note = f"Costs are {money}for {pricing.hours:,.0f} hours a year at this load."
    findings = [finding for finding in result.findings if finding.code != "high-velocity"]
    if state.solved:
        cured = {name for trial in found for table, name in trial.plan if table == "pipe"}
        findings += speed_findings(state, cured)
    result = replace(
        result,
        findings=tuple(findings),
        currency=pricing.currency or None if pricing else None,
        hours_per_year=pricing.hours if pricing else None,
    )
    is_short = any(fault.code in _PRESSURE_FAULTS for fault in trials.first.faults)
    draws = {trial: draw(trial) for trial in found}
    return _with(result, trials, draw(trials.first), draws, note, "error" if is_short else "info")


def with_cures_in_time(result: _R, run: Run, progress: Progress | None) -> _R:
    """`result` of `simulate`, with the cures that were found."""
    trials = Trials(Network(run.plant).solve(), Runs(run.plant, run), run)

    def draw(each: Run) -> _Draw:
        return _Draw(each.energy / each.duration, each.yearly_cost)

    draws = {trial: draw(trial.run) for trial in Search(trials, progress).cures() if trial.run}
    return _with(result, trials, draw(run), draws, "", "info")


def _with(
    result: _R,
    trials: Trials,
    before: _Draw,
    found: dict[Trial, _Draw],
    note: str,
    severity: Literal["error", "info"],
) -> _R:
    plant = trials.choices.plant
    offers = [(trial, _cure(trial, before, after)) for trial, after in found.items()]
    priced = any(purchases(plant, trial.plan.plant).priced for trial in found)
    if priced:
        offers.sort(key=lambda offer: _expense(*offer))
    offers.sort(key=lambda offer: any(f.code in _HARMS for f in _new_warnings(offer[0])))
    cures = [replace(cure, rank=rank) for rank, (_, cure) in enumerate(offers, 1)]
    bought = [e.element.equipment for t in found for e in t.plan.values() if e.is_purchase]
    sources = (*result.basis.sources, *plant.basis(filter(None, bought)).sources)
    pointer = _pointer(offers[0][0], len(offers)) if offers else _no_cure(trials)
    notes = [_proof(plant, trials, cures), note, _prices(cures) if priced else ""]
    return replace(
        result,
        findings=(*result.findings, replace(pointer, severity=severity)),
        basis=replace(result.basis, sources=tuple(dict.fromkeys(sources))),
        cures=tuple(cure for cure in cures if not cure.change.add),
        additions=tuple(cure for cure in cures if cure.change.add),
        cure_note=sentences(notes),
    )


def _cure(trial: Trial, before: _Draw, after: _Draw) -> Cure:
    plan, needs, change = trial.plan, trial.state.graph.min_pressures, trial.plan.change()
    margin = float((trial.lowest - needs)[needs > 0].min(initial=math.inf))
    keys = {key: edit.values for key, edit in plan.items()}
    keys |= {("leak", name): values for name, values in change.set.get("leak", {}).items()}
    bought, (old, new) = purchases(plan.before, plan.plant), (before.yearly_cost, after.yearly_cost)
    leaks = "The file then states the pressure at which its leaks were sized."
    return Cure(
        rank=0,
        summary=sentences([summary(plan), leaks * ("leak" in change.set), *_risks(trial)]),
        margin_pa=max(margin, 0.0) if math.isfinite(margin) else None,
        cost=bought.cost,
        unpriced=bought.unpriced,
        power_w=after.power,
        power_change_w=after.power - before.power,
        yearly_cost=new,
        yearly_cost_change=None if old is None or new is None else new - old,
        changes=tuple(
            KeyChange(table, name, key, as_text(value))
            for (table, name), values in keys.items()
            for key, value in values.items()
            if not change.add
        ),
        change=change,
    )


def _expense(trial: Trial, cure: Cure) -> tuple[bool, bool, float]:
    """Without a tariff, the energy of a higher pressure has no price, so such a cure stays last."""
    energy = YEARS * (cure.yearly_cost_change or 0.0)
    total = 0.0 if cure.cost is None else cure.cost + energy
    return cure.yearly_cost is None and reach(trial) > 0, cure.cost is None, total


def _new_warnings(trial: Trial) -> list[Finding]:
    known = {(finding.code, finding.subject) for finding in trial.trials.first.result.findings}
    return [f for f in trial.result.findings if (f.code, f.subject) not in known]


def _risks(trial: Trial) -> Iterator[str]:
    for finding in (each for each in _new_warnings(trial) if each.code in _RISKS):
        yield say("{name} then has a warning: {text}", name=finding.subject, text=finding.message)


def _proof(plant: Plant, trials: Trials, cures: Sequence[Cure]) -> str:
    text = "The plant passes with each cure"
    text += ", in the steady state and in the whole simulation." if trials.runs else "."
    if all(cure.margin_pa is None for cure in cures):
        return text
    text += (
        " A cure aims at a margin of {margin:drop}, and the table gives the least that it leaves."
    )
    gauge = max(consumer.min_pressure or 0.0 for consumer in plant.consumers) - plant.site.pressure
    return say(text, margin=min(MARGIN, MARGIN_SHARE * max(gauge, 0.0)))


def _prices(cures: Sequence[Cure]) -> str:
    text = "They are ranked by the price of the equipment, without installation"
    if cures[0].yearly_cost is not None:
        text += f", and {YEARS} years of energy."
    else:
        text += ". With no [tariff], a higher pressure has no price and comes last."
    if names := list(dict.fromkeys(name for cure in cures for name in cure.unpriced)):
        ranks = listed([str(cure.rank) for cure in cures if cure.unpriced], len(cures))
        text += f" The ranking is only partly priced: cure {ranks} may be cheaper, because there"
        return say(text + " is no price for {names}.", names=listed(names, 3))
    return text


def _pointer(best: Trial, count: int) -> Finding:
    """The finding that leads from the faults to the table. Its code tells the sort of cure."""
    names = listed([name for _, name in best.plan], most=3)
    text = "See cure 1 in the table of cures"
    text += f", which has {count} in all." if count > 1 else "."
    text += ' To save the cured plant, add "--apply 1 --write FILE".'
    if any(edit.place for edit in best.plan.values()):
        return Finding("add-equipment", "info", names, text)
    if any(map(is_raised, best.plan.values())):
        return Finding("raise-pressure", "info", names, text)
    if any(table == "pipe" for table, _ in best.plan):
        return Finding("enlarge-pipe", "info", names, text)
    return Finding("change-equipment", "info", names, text)


def _no_cure(trials: Trials) -> Finding:
    """What would at least hold the pressure, or else what is left to try."""
    plant, faults = trials.choices.plant, {fault.code for fault in trials.first.faults}
    if not trials.first.lacks.any() if trials.first.state.solved else "choked" not in faults:
        return Finding("no-cure", "info", "", "None of the changes that were tried is a cure.")
    held = (trial for trial in trials.solved() if trial.holds_pressure)
    faults |= {fault.code for trial in held for fault in trial.faults}
    if faults & _NOT_OF_PRESSURE and (found := Search(trials, None, _NOT_OF_PRESSURE).cures()):
        text = "The pressure then holds, but other faults remain."
        return replace(_pointer(found[0], 1), message=sentences([summary(found[0].plan), text]))
    limits = [machine_limit(trials.choices, machine) for machine in plant.compressors]
    highest = max([*limits, *(supply.pressure for supply in plant.supplies)])
    needy = [c.name for c in plant.consumers if (c.min_pressure or 0.0) > highest]
    message = "None of the changes that were tried makes the plant pass. "
    if needy:
        text = "No source gives more than {highest:level}, so add a booster for {names}."
        message = say(message + text, highest=highest, names=listed(needy))
    else:
        message += "Add a source or a booster near the consumers, or reduce the demand."
    return Finding("no-setting", "info", listed(needy) or "plant", message)
