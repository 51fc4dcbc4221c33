"""Adds the cures of a failing plant to its result."""

from collections.abc import Iterator
from dataclasses import replace

from ringmain.network import State
from ringmain.plant import CompressorElement, Regulator, Supply
from ringmain.report import Finding, listed, say
from ringmain_check._cures._cost import Pricing
from ringmain_check._cures._search import Search
from ringmain_check._cures._settings import machine_limit, setting_of
from ringmain_check._cures._summary import as_text, sentences, summary
from ringmain_check._cures._trials import Trial, Trials
from ringmain_check._limits import speed_findings
from ringmain_check._result import CheckResult
from ringmain_check._rows import Change, Cure

_PRESSURE_FAULTS = frozenset({"low-pressure", "choked"})
_NOT_OF_PRESSURE = frozenset({"dew-point", "air-quality", "quality-unknown", "intake-too-hot"})
_RISKS = frozenset({"above-rated-pressure", "overloaded", "oil-on-desiccant", "regulator-open"})
"""The warnings that a cure's summary repeats, if the cure brings them."""
_WORTH_SAYING = 0.002  # of the power


def with_cures(result: CheckResult, state: State) -> CheckResult:
    """`result`, of a plant that fails, with the cures that were found."""
    trials, pricing = Trials(state, result), Pricing.of(state.plant)
    found = Search(trials).cures()
    cures = tuple(_cure(rank, result, trial, pricing) for rank, trial in enumerate(found, 1))
    advice = []
    if any(error.code in _PRESSURE_FAULTS for error in trials.first.errors):
        advice.append(_first_advice(trials, found, pricing))
    findings = [finding for finding in result.findings if finding.code != "high-velocity"]
    if state.solved:
        cured = {name for trial in found for table, name in trial.plan if table == "pipe"}
        findings += speed_findings(state, cured)
    used = [e.element.equipment for t in found for e in t.plan.values() if e.is_purchase]
    sources = state.plant.basis(filter(None, used)).sources
    return replace(
        result,
        findings=(*advice, *findings),
        basis=replace(
            result.basis, sources=tuple(dict.fromkeys((*result.basis.sources, *sources)))
        ),
        cures=cures,
        currency=pricing.tariff.currency or None if pricing else None,
        hours_per_year=pricing.hours if pricing else None,
    )


def _cure(rank: int, before: CheckResult, trial: Trial, pricing: Pricing | None) -> Cure:
    old, new = before.totals.power_w, trial.result.totals.power_w
    margins = [row.margin_pa for row in trial.result.consumers if row.margin_pa is not None]
    return Cure(
        rank=rank,
        summary=sentences([summary(trial.plan), *_risks(before, trial)]),
        margin_pa=max(min(margins), 0.0) if margins else None,
        power_w=new,
        power_change_w=new - old,
        yearly_cost=pricing.cost(new) if pricing else None,
        yearly_cost_change=pricing.change(old, new) if pricing else None,
        changes=tuple(
            Change(table, name, key, as_text(value))
            for (table, name), edit in trial.plan.items()
            for key, value in edit.values.items()
        ),
    )


def _risks(before: CheckResult, trial: Trial) -> Iterator[str]:
    known = {(finding.code, finding.subject) for finding in before.findings}
    for finding in trial.result.findings:
        if finding.code in _RISKS and (finding.code, finding.subject) not in known:
            yield say(
                "{name} then has a warning: {text}", name=finding.subject, text=finding.message
            )


def _first_advice(trials: Trials, found: list[Trial], pricing: Pricing | None) -> Finding:
    """The best cure for a want of pressure, though the plant may then still fail for its air."""
    effect = "The plant then passes"
    if not found and any(error.code in _NOT_OF_PRESSURE for error in _errors_seen(trials)):
        found = Search(trials, _NOT_OF_PRESSURE).cures()
        effect = "The pressure then holds, but other faults remain"
    if not found:
        return _no_cure(trials)
    best = found[0]
    old, new = trials.first.result.totals.power_w, best.result.totals.power_w
    text = effect + "."
    if trials.first.state.solved and old and abs(new - old) > _WORTH_SAYING * old:
        text = effect + ". It draws {change:power} ({share:share}) {way}"
        text += ", or {cost}." if pricing else "."
    outcome = say(
        text,
        change=abs(new - old),
        share=abs(new - old) / (old or 1.0),
        way="more" if new > old else "less",
        cost=pricing and pricing.words(pricing.change(old, new)),
    )
    message = sentences([summary(best.plan), outcome])
    names = listed([name for _, name in best.plan], most=3)
    sources = (CompressorElement, Supply, Regulator)
    edits = [edit for edit in best.plan.values() if isinstance(edit.element, sources)]
    if any(setting_of(edit.element) > setting_of(edit.original) for edit in edits):
        return Finding("raise-pressure", "error", names, message)
    if any(table == "pipe" for table, _ in best.plan):
        return Finding("enlarge-pipe", "error", names, message)
    return Finding("change-equipment", "error", names, message)


def _errors_seen(trials: Trials) -> Iterator[Finding]:
    """Those of the plant itself, and of each trial that held its pressure."""
    yield from trials.first.errors
    for trial in trials.solved():
        if trial.holds_pressure:
            yield from trial.errors


def _no_cure(trials: Trials) -> Finding:
    plant = trials.choices.plant
    limits = [machine_limit(trials.choices, machine) for machine in plant.compressors]
    highest = max([*limits, *(supply.pressure for supply in plant.supplies)])
    needy = [c.name for c in plant.consumers if (c.min_pressure or 0.0) > highest]
    message = "None of the larger sizes and higher settings that were tried makes the plant pass. "
    if needy:
        text = "No source gives more than {highest:level}, so add a booster for {names}."
        message = say(message + text, highest=highest, names=listed(needy))
    else:
        message += "Add a second line, or a source or a booster near the consumers."
    return Finding("no-setting", "error", listed(needy) or "plant", message)
