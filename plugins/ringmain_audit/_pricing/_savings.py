"""What each measure saves alone, and what it adds to those before it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

from ringmain.errors import InputError
from ringmain.report import Finding, say
from ringmain_audit._measures._base import (
    Alteration,
    BadKeyError,
    Measure,
)
from ringmain_audit._model._case import Case
from ringmain_audit._model._proposal import Proposal
from ringmain_audit._model._service import harm
from ringmain_audit._pricing._ranges import Range, Ranges
from ringmain_audit._pricing._year import Saving, Year, payback
from ringmain_audit._rows import Addition, Combined, MeasureRow

_COSTS = 0.005
"""A measure that adds more than this share of the energy costs energy."""


@dataclass(frozen=True)
class _Trial:
    proposal: Proposal
    case: Case
    saving: Saving | None
    """None if it does harm."""
    harm: str | None
    costs: bool = False

    def alter(self, other: Case) -> Case:
        return other.altered(self.proposal)

    @property
    def helps(self) -> bool:
        return self.saving is not None and self.saving.matters


def _try(year: Year, measure: Measure, number: int, case: Case, present: Case) -> _Trial:
    try:
        proposal = measure.propose(case)
        new = case.after(proposal)
    except BadKeyError as error:
        key, cure = error.args
        if case is present:
            place = f"[audit], measure {number}, {key}"
            raise InputError.at(case.plant.path, place, cure) from None
        return _Trial(Proposal(), case, None, f"after the measures above it, its {key} {cure}.")
    if why := harm(new, present):
        return _Trial(proposal, new, None, why)
    costs = new.energy > (1 + _COSTS) * case.energy
    return _Trial(proposal, new, year.saving(case, new), None, costs)


@dataclass(frozen=True)
class Priced:
    alone: tuple[MeasureRow, ...]
    additions: tuple[Addition, ...]
    combined: Combined | None
    findings: tuple[Finding, ...]


def price(
    year: Year,
    present: Case,
    ranges: Ranges,
    measures: Sequence[Measure],
    *,
    asked: bool,
    step: Callable[[], None],
) -> Priced:
    """Each measure alone, and all that help together, taken in the order given.

    `step` is called after each measure.
    """
    rows, additions, findings, together = [], [], list[Finding](), present
    taken: dict[object, tuple[str, Measure, Alteration]] = {}
    spread = None
    for number, measure in enumerate(measures, 1):
        name = measure.name or measure.title
        alone, added = _try(year, measure, number, present, present), None
        own = None
        if alone.saving and alone.case is not present:
            own = ranges.of(alone.saving, alone.alter)
        rival = taken.get(measure.target)
        if not rival:
            added = alone if together is present else _try(year, measure, number, together, present)
        if added and added.saving and added.helps:
            additions.append(
                Addition(
                    name=name,
                    change=added.proposal.summary,
                    yearly_energy_saved_j=added.saving.energy,
                    yearly_money_saved=added.saving.money,
                )
            )
            spread = None if taken else own
            together, taken[measure.target] = added.case, (name, measure, added.alter)
        rows.append(_row(name, measure, alone, own))
        findings += _findings(name, alone, added, rival and rival[0], asked)
        step()
    if not taken:
        return Priced(tuple(rows), (), None, tuple(findings))
    total, costs = year.saving(present, together), [m.cost for _, m, _ in taken.values()]
    alters = [alter for *_, alter in taken.values()]
    spread = spread or ranges.of(total, lambda case: reduce(lambda c, f: f(c), alters, case))
    cost = None if None in costs else sum(filter(None, costs))
    combined = Combined(
        yearly_energy_saved_j=total.energy,
        saved_share=total.energy / year.of(present.energy),
        yearly_heat_used_j=total.heat or None,
        yearly_money_saved=total.money,
        cost=cost,
        payback_years=payback(cost, total.money),
        **range_keys(total, spread),
    )
    if widest := spread.widest:
        text = "To narrow the range of the saving most, measure the {name}: {cure}."
        message = say(text, name=widest.name, cure=widest.cure)
        findings.append(Finding("narrow-the-range", "info", "Measures", message))
    return Priced(tuple(rows), tuple(additions), combined, tuple(findings))


def range_keys(saving: Saving | None, spread: Range | None) -> dict[str, Any]:
    """The fields of a row that give a range. A change that changes nothing has no doubt."""
    if saving and not spread:
        money = None if saving.money is None else (saving.money, saving.money)
        spread = Range((saving.energy, saving.energy), money, None)
    low, high = spread.energy if spread else (None, None)
    least, most = (spread and spread.money) or (None, None)
    return {
        "yearly_energy_saved_low_j": low,
        "yearly_energy_saved_high_j": high,
        "yearly_money_saved_low": least,
        "yearly_money_saved_high": most,
        "most_uncertain": spread.widest.name if spread and spread.widest else None,
    }


def _row(name: str, measure: Measure, alone: _Trial, spread: Range | None) -> MeasureRow:
    own = alone.saving
    outcome = "saves" if alone.helps else "costs energy" if alone.costs else "saves nothing"
    return MeasureRow(
        name=name,
        kind=measure.kind,
        outcome="starves" if alone.harm else outcome,
        change=alone.proposal.summary,
        reason=alone.harm or (None if alone.helps else alone.proposal.why_no_saving),
        yearly_energy_saved_j=own.energy if own else None,
        yearly_heat_used_j=own.heat if own and own.heat else None,
        yearly_money_saved=own.money if own else None,
        cost=measure.cost,
        payback_years=payback(measure.cost, own.money) if own and alone.helps else None,
        **range_keys(own, spread),
    )


def _findings(
    name: str, alone: _Trial, added: _Trial | None, rival: str | None, asked: bool
) -> Iterator[Finding]:
    joined, futile = added is not None and added.helps, alone.proposal.why_no_saving
    if alone.proposal.doubt and not alone.harm:
        yield Finding("measure-in-doubt", "warning", name, alone.proposal.doubt)
    if alone.harm:
        text = "It is safe only after the measures above it. Alone: {why}" if joined else "{why}"
        fails = asked and not joined
        yield Finding(
            "measure-starves", "error" if fails else "warning", name, say(text, why=alone.harm)
        )
    elif alone.costs and alone.saving and not joined:
        text = "It costs {more:energy} a year, and is left out of the combination. {why}"
        message = say(text, more=-alone.saving.energy, why=futile)
        yield Finding("measure-costs-energy", "warning" if asked else "info", name, message)
    elif not alone.helps:
        text = "It saves only after the measures above it. " if joined else "It saves nothing. "
        message = say(text + "{why}", why=futile)
        yield Finding("measure-saves-nothing", "warning" if asked else "info", name, message)
    elif not joined:
        why = say('it is an alternative to "{rival}".', rival=rival)
        if added:
            why = added.harm or "the measures above it leave it nothing to save."
        message = say("It is left out of the combination: {why}", why=why)
        yield Finding("measure-left-out", "info", name, message)
