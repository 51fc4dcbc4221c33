"""The result of `compare`."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from ringmain.report import (
    Figures,
    FrontPage,
    Measure,
    Plot,
    Result,
    Table,
    column,
    columns_of,
    picked,
    rough_sum,
    say,
)
from ringmain_cures._cost import YEARS

_PAYBACK = Measure("1", "1", "1", (1, 1))


@dataclass(frozen=True, kw_only=True)
class CaseRow:
    """One version of the plant. If it cannot be simulated, it has no energy and no money."""

    name: str = column("Case")
    """The name of the plant, the scenario or the other file."""
    ok: bool = column("Passes")
    """Whether it passes the test of all advice."""
    min_pressure_pa: float | None = column("Lowest", "level")
    """The lowest pressure at any consumer."""
    margin_pa: float | None = column("Margin", "drop")
    """The least margin of any consumer over its `min_pressure`."""
    worst_consumer: str | None = column("At", detail=True)
    """The consumer that has that margin."""
    mean_power_w: float | None = column("Mean power", "power", detail=True)
    """The mean power, with the scenario's `added_power`."""
    yearly_energy_j: float | None = column("Energy a year", "energy_3")
    """That power through `hours_per_year`."""
    yearly_energy_saved_j: float | None = column("Energy saved", "energy_3", default=None)
    """How much less that is than the energy of the first case. It is negative if it is more."""
    yearly_cost: float | None = column("Bill a year", "money_3")
    """The cost of that energy, with any demand charge; null with no tariff."""
    yearly_cost_saved: float | None = column("Saved a year", "money_3", default=None)
    """How much less that is than the bill of the first case."""
    cost: float | None = column("Cost", "whole")
    """The scenario's `cost`, or else the price of what it buys, if all of that has a price."""
    payback_years: float | None = column("Payback, years", _PAYBACK, default=None)
    """The cost over the yearly saving; null if the case fails or saves no money."""


@dataclass(frozen=True, kw_only=True)
class ComparisonResult(Result):
    """It fails only if no case passes."""

    title: ClassVar[str] = "Comparison"

    cases: tuple[CaseRow, ...]
    """The plant as it is, then its scenarios, then the other files."""
    currency: str | None = None
    """The tariff's label for money."""
    _plots: Sequence[Plot] = field(default=(), repr=False, compare=False)

    @property
    def today(self) -> CaseRow:
        """The plant as it is."""
        return self.cases[0]

    @property
    def choice(self) -> CaseRow | None:
        """The best case that passes, which may be `today`."""
        return self._ranked()[0]

    def _ranked(self) -> tuple[CaseRow | None, str]:
        """The choice, and in what it is best. Only figures that all candidates have can decide."""
        passing = [case for case in self.cases if case.ok]
        passing = [case for case in passing if case.yearly_energy_j is not None] or passing
        costs = [0.0 if case is self.today else case.cost for case in passing]
        bills = [case.yearly_cost for case in passing]
        totals = [
            None if cost is None or bill is None else cost + YEARS * bill
            for cost, bill in zip(costs, bills, strict=True)
        ]
        measures: list[tuple[Sequence[float | None], str]] = [
            (totals, f"costs least over {YEARS} years"),
            ([None] if self.today.ok else costs, "costs least to buy"),
            ([case.yearly_energy_j for case in passing], "uses the least energy"),
        ]
        for values, reason in measures if len(passing) > 1 else ():
            if len(known := [value for value in values if value is not None]) == len(passing):
                return passing[known.index(min(known))], reason
        return next(iter(passing), None), ""

    def verdict(self) -> str:
        (best, reason), today = self._ranked(), self.today
        if best is None:
            return "No case passes."
        if best is today:
            return f"The plant as it is passes{f', and {reason}' * bool(reason)}."
        text = "" if today.ok else "The plant as it is fails. "
        text += "Of the cases that pass, {name} {reason}." if reason else "{name} passes."
        saved, money = best.yearly_energy_saved_j or 0.0, best.yearly_cost_saved or 0.0
        if saved:
            text += (
                " It saves {energy:energy_3}" if saved > 0 else " It uses {energy:energy_3} more"
            )
            text += " a year" + (", or {money}" if money * saved > 0 else "")
            text += ", and pays back in {years:.1f} years." if best.payback_years else "."
        return say(
            text,
            name=f'"{best.name}"',
            reason=reason,
            energy=abs(saved),
            money=rough_sum(abs(money), self.currency),
            years=best.payback_years,
        )

    def tables(self) -> Sequence[Table]:
        """With money, two other columns are shown only with `--all`, so that the table fits."""
        has_money = any(case.yearly_cost is not None for case in self.cases)
        hidden = ("margin_pa", "yearly_energy_saved_j") if has_money else ()
        columns = [replace(c, detail=c.detail or c.key in hidden) for c in columns_of(CaseRow)]
        note = f"Money is in {self.currency}." if has_money and self.currency else ""
        return (Table("cases", "Cases", columns, self.cases, note=note),)

    def front_page(self) -> FrontPage:
        """The choice against today."""
        keys = ("yearly_energy_saved_j", "yearly_cost_saved", "cost", "payback_years", "margin_pa")
        figures = Figures(None, "", picked(columns_of(CaseRow), *keys), self.choice)
        return replace(super().front_page(), figures=figures)

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        return data | {"choice": self.choice and self.choice.name, "currency": self.currency}

    def plots(self) -> Sequence[Plot]:
        return self._plots
