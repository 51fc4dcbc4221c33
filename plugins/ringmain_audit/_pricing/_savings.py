"""What each measure saves alone, and what it adds to those before it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

from ringmain.report import Finding, Source, listed, say
from ringmain_audit._measures._plan import Planned
from ringmain_audit._measures._pressure import LowerPressure
from ringmain_audit._model._case import Case
from ringmain_audit._pricing._attempt import Attempt, attempt
from ringmain_audit._pricing._ranges import Range, Ranges
from ringmain_audit._pricing._year import Saving, Year
from ringmain_audit._rows import Addition, Combined, MeasureRow
from ringmain_simulate.money import payback
from ringmain_simulate.parallel import in_parallel


@dataclass(frozen=True)
class Priced:
    alone: tuple[MeasureRow, ...]
    additions: tuple[Addition, ...]
    combined: Combined | None
    findings: tuple[Finding, ...]
    sources: tuple[Source, ...]
    """The sources of the equipment in the changed plants."""


def price(
    year: Year, present: Case, ranges: Ranges, plan: Sequence[Planned], step: Callable[[], None]
) -> Priced:
    """Each measure alone, and all that help together. `step` is called after each measure.

    Those that the file lists keep their order. Those that the audit chose go by their saving.
    """

    def alone(planned: Planned) -> tuple[Attempt, Range | None]:
        tried = attempt(year, planned, present, present)
        changes = tried.saving and tried.case is not present
        spread = ranges.of(tried.saving, tried.alter) if tried.saving and changes else None
        return tried, spread

    singles = in_parallel(alone, plan, lambda *_: step())
    ranked = sorted(singles, key=lambda single: _worth(single[0]), reverse=True)
    ranks = {tried: rank for rank, (tried, _) in enumerate(ranked, 1) if tried.helps}
    if all(planned.number is None for planned in plan):
        singles = ranked
    rows = tuple(_row(tried, spread, ranks.get(tried)) for tried, spread in singles)
    taken, findings = _combination(year, present, [tried for tried, _ in singles])
    additions = tuple(
        Addition(
            name=tried.name,
            change=tried.proposal.summary,
            yearly_energy_saved_j=tried.saving.energy,
            yearly_money_saved=tried.saving.money,
        )
        for tried in taken
        if tried.saving
    )
    sources = tuple(source for tried, _ in singles for source in tried.case.file.basis().sources)
    if not taken:
        return Priced(rows, (), None, tuple(findings), sources)
    total = year.saving(present, taken[-1].case)
    spread = dict(singles).get(taken[0]) if len(taken) == 1 else None
    spread = spread or ranges.of(total, lambda case: reduce(lambda c, t: t.alter(c), taken, case))
    costs = [tried.cost for tried in taken]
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
    return Priced(rows, additions, combined, tuple(findings), sources)


def _worth(tried: Attempt) -> tuple[bool, bool, float, float]:
    saving = tried.saving or Saving(0.0, 0.0, None, False)
    return tried.helps, not tried.fault, saving.money or 0.0, saving.energy


def _combination(
    year: Year, present: Case, singles: list[Attempt]
) -> tuple[list[Attempt], list[Finding]]:
    """The measures that help, each as it is made after those before it."""

    def waits(tried: Attempt) -> bool:
        """The pressure is lowered last, since it would take the margin that others need."""
        return not tried.asked and isinstance(tried.planned.measure, LowerPressure)

    taken: dict[object, Attempt] = {}
    findings, together = list[Finding](), present
    for alone in sorted(singles, key=waits):
        target, added = alone.planned.measure.target, None
        rival = taken.get(target)
        if not rival:
            added = (
                alone if together is present else attempt(year, alone.planned, together, present)
            )
        if added and added.helps:
            together, taken[target] = added.case, added
        findings += _findings(alone, added, rival.name if rival else None)
    return list(taken.values()), findings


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


def _row(alone: Attempt, spread: Range | None, rank: int | None) -> MeasureRow:
    own, measure, proposal = alone.saving, alone.planned.measure, alone.proposal
    outcome = "saves" if alone.helps else "costs energy" if alone.costs_energy else "saves nothing"
    return MeasureRow(
        name=alone.name,
        kind=measure.kind,
        rank=rank,
        node=measure.node,
        action=alone.planned.named(measure.name or proposal.action or measure.label),
        outcome="starves" if alone.fault else outcome,
        change=proposal.summary,
        reason=alone.fault or (None if alone.helps else proposal.why_no_saving),
        yearly_energy_saved_j=own.energy if own else None,
        yearly_heat_used_j=own.heat if own and own.heat else None,
        yearly_money_saved=own.money if own else None,
        cost=alone.cost,
        payback_years=payback(alone.cost, own.money) if own and alone.helps else None,
        **range_keys(own, spread),
    )


def _findings(alone: Attempt, added: Attempt | None, rival: str | None) -> Iterator[Finding]:
    name, asked, futile = alone.name, alone.asked, alone.proposal.why_no_saving
    joined = added is not None and added.helps
    if asked or alone.helps:
        yield from (Finding("measure-in-doubt", "warning", name, text) for text in alone.doubts)
    if (bought := alone.purchases) and bought.priced and (alone.helps or joined):
        text = (
            "Its cost is the price of the new {priced}, without the work. Give cost to include "
            "that."
        )
        if bought.unpriced:
            text = "It has no cost, because {unpriced} has no price. The rest costs {sum:whole}."
        words = {"priced": listed(bought.priced), "unpriced": listed(bought.unpriced)}
        yield Finding("cost-from-prices", "info", name, say(text, sum=bought.subtotal, **words))
    if alone.fault:
        text = "It is safe only after the measures above it. Alone: {why}" if joined else "{why}"
        severity = "error" if asked and not joined else "warning" if asked else "info"
        yield Finding("measure-starves", severity, name, say(text, why=alone.fault))  # type: ignore[arg-type]
    elif alone.costs_energy and alone.saving and not joined:
        text = "It costs {more:energy_2} a year, and is left out of the combination. {why}"
        message = say(text, more=-alone.saving.energy, why=futile)
        yield Finding("measure-costs-energy", "warning" if asked else "info", name, message)
    elif not alone.helps:
        text = "It saves only after the measures above it. " if joined else "It saves nothing. "
        message = say(text + "{why}", why=futile)
        yield Finding("measure-saves-nothing", "warning" if asked else "info", name, message)
    elif not joined:
        why = say('it is an alternative to "{rival}".', rival=rival)
        if added:
            why = added.fault or "after the measures above it, it saves nothing."
        message = say("It is left out of the combination: {why}", why=why)
        yield Finding("measure-left-out", "info", name, message)
