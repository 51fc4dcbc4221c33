"""The leak survey as a list of repairs, priced by what the compressors save without the leaks."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from ringmain.network import Zones
from ringmain.plant import Leak
from ringmain.report import Finding, say
from ringmain_audit._evidence._baseline import Baseline
from ringmain_audit._evidence._leaks import SIZING_ERRORS, as_sized, sized_by
from ringmain_audit._evidence._uncertain import LEAKS
from ringmain_audit._model._case import Case
from ringmain_audit._model._corrected import FOUND
from ringmain_audit._pricing._ranges import Ranges
from ringmain_audit._pricing._year import Year
from ringmain_audit._rows import LeakRow, SurveyFigures
from ringmain_simulate.money import payback

_MEASURABLE = 0.02
"""Leaks below this share of the demand are enlarged to it, to stand out from the scatter."""
_MOST_FOUND = 0.75


@dataclass(frozen=True)
class _Worth:
    """What mending 1 kg/s of a zone's surveyed leaks saves in a year."""

    energy: float
    money: float | None
    down: float
    up: float
    """The shares by which it may be less and more."""


@dataclass(frozen=True)
class Repairs:
    rows: tuple[LeakRow, ...] = ()
    figures: SurveyFigures | None = None
    findings: tuple[Finding, ...] = ()


def repairs(base: Baseline, year: Year, ranges: Ranges) -> Repairs:
    """The leaks behind one set of compressors or boosters share what mending them all saves."""
    leaks = base.file.leaks
    if not leaks:
        return Repairs()
    zone_of = Zones(base.present.run.plant).system
    zones: dict[str, set[str]] = {}
    for node in base.survey.by_node:
        zones.setdefault(zone_of[node], set()).add(node)
    worths: dict[str, _Worth] = {}
    for nodes in zones.values():
        worths |= dict.fromkeys(nodes, _worth(base, year, ranges, nodes))
    nothing = _Worth(0.0, None if year.tariff.price_per_kwh is None else 0.0, 0.0, 0.0)
    rows = [
        _row(base, leak, flow, worths.get(leak.node, nothing))
        for leak, flow in zip(leaks, base.survey.flows.tolist(), strict=True)
    ]
    rows = [replace(row, rank=n) for n, row in enumerate(sorted(rows, key=_order), 1)]
    figures = _figures(base, rows)
    return Repairs(tuple(rows), figures, tuple(_findings(base, figures)))


def _worth(base: Baseline, year: Year, ranges: Ranges, nodes: Collection[str]) -> _Worth:
    present, run = base.present, base.present.run
    flow = base.leakage.kept * sum(base.survey.by_node[node] for node in nodes)
    factor = max(_MEASURABLE * run.consumed / run.duration / flow, 1.0) if flow else 1.0

    def surveyed(leak: Leak) -> bool:
        return leak.name == FOUND and leak.node in nodes

    def enlarged(case: Case) -> Case:
        return case.with_leaks(factor, surveyed) if factor > 1 else case

    def mended(case: Case) -> Case:
        return case.with_leaks(0.0, surveyed)

    saving = year.saving(enlarged(present), mended(present))
    if saving.energy <= 0:
        return _Worth(0.0, None if saving.money is None else 0.0, 0.0, 0.0)
    low, high = ranges.of(saving, mended, after=enlarged, without=[LEAKS]).energy
    each = base.leakage.kept / (factor * flow)
    money = None if saving.money is None else each * saving.money
    return _Worth(each * saving.energy, money, 1 - low / saving.energy, high / saving.energy - 1)


def _row(base: Baseline, leak: Leak, flow: float, worth: _Worth) -> LeakRow:
    way = sized_by(leak)
    error = SIZING_ERRORS[way]
    low = max(1 - math.hypot(worth.down, error / (1 + error)), 0.0)
    high = 1 + math.hypot(worth.up, error)
    energy, money = flow * worth.energy, None if worth.money is None else flow * worth.money
    cost = None if leak.cost is None else leak.count * leak.cost
    return LeakRow(
        rank=0,
        name=leak.name,
        node=leak.node,
        count=leak.count,
        sized_by=way,
        mass_flow_kg_s=as_sized(base.file, leak, base.lines.pressures[leak.node]),
        yearly_energy_saved_j=energy,
        yearly_energy_saved_low_j=low * energy,
        yearly_energy_saved_high_j=high * energy,
        yearly_money_saved=money,
        yearly_money_saved_low=money and low * money,
        yearly_money_saved_high=money and high * money,
        cost=cost,
        payback_years=payback(cost, money),
    )


def _order(row: LeakRow) -> tuple[float, float]:
    """By payback, which needs no tariff to rank. Those with no cost follow, the largest first."""
    gain = row.yearly_money_saved or row.yearly_energy_saved_j
    return row.cost / gain if row.cost is not None and gain > 0 else math.inf, -gain


def _figures(base: Baseline, rows: list[LeakRow]) -> SurveyFigures:
    def total(key: str) -> float | None:
        values = [getattr(row, key) for row in rows]
        return None if None in values else float(sum(values))

    measured, money, cost = base.leakage.measured, total("yearly_money_saved"), total("cost")
    found, share = sum(row.mass_flow_kg_s for row in rows), None
    if measured:
        share = base.survey.flow / measured
    return SurveyFigures(
        count=sum(row.count for row in rows),
        found_kg_s=found,
        found_share=share,
        yearly_energy_saved_j=sum(row.yearly_energy_saved_j for row in rows),
        yearly_money_saved=money,
        yearly_money_saved_low=total("yearly_money_saved_low"),
        yearly_money_saved_high=total("yearly_money_saved_high"),
        cost=cost,
        payback_years=payback(cost, money),
    )


def _findings(base: Baseline, figures: SurveyFigures) -> Iterator[Finding]:
    if figures.found_share is None:
        return
    text = (
        "At the mean pressure the listed leaks let out {found:gas_flow}, which is {share:share} of "
        "the {measured:gas_flow} that {source}."
    )
    source = "the log shows in idle hours" if base.leakage.tested is None else "the test measured"
    if figures.found_share < _MOST_FOUND:
        text += " The rest is still to be found."
    message = say(
        text,
        share=figures.found_share,
        found=base.survey.flow,
        measured=base.leakage.measured,
        source=source,
    )
    yield Finding("survey-share", "info", "Leaks", message)
