"""What an audit found, in the order of an assessment: supply, transmission, demand, measures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, ClassVar

from ringmain.report import (
    Axis,
    Column,
    Figures,
    FrontPage,
    Plot,
    Result,
    Table,
    Waterfall,
    columns_of,
    listed,
    rough_sum,
    say,
)
from ringmain_audit import _rows as rows
from ringmain_audit._report._cautions import CAUTIONS
from ringmain_audit._report._days import DayType
from ringmain_audit._report._ranking import explained, ranking
from ringmain_simulate.money import priced

SUPPLY, TRANSMISSION, DEMAND, MEASURES = "Supply", "Transmission", "Demand", "Measures"
_HOURS = (
    Column("day_type", "Day type"),
    Column("hour", "Hour", "whole"),
    Column("power_w", "Power", "power"),
    Column("demand_kg_s", "Demand", "gas_flow"),
)
_CAVEATS = {
    "never-at-full-load": " The demand is unconfirmed: a machine never shows its rated power.",
    "blow-off-hides-demand": " The demand includes air that is blown off.",
    "simulation-differs": " The savings are rough: the plant file does not run as the log does.",
}
_WORTH_NAMING = 0.02
_LOSSES = "Where the energy of a year goes"
_RANGES = (
    "name",
    "yearly_energy_saved_low_j",
    "yearly_energy_saved_high_j",
    "yearly_money_saved_low",
    "yearly_money_saved_high",
    "most_uncertain",
)


@dataclass(frozen=True, kw_only=True)
class AuditResult(Result):
    """What the plant draws and where its air goes, and what each measure and repair would save."""

    title: ClassVar[str] = "Audit"

    log: rows.LogFigures | None
    """The logs that were read; None if there are none."""
    gaps: tuple[rows.Gap, ...]
    """The times with no readings."""
    totals: rows.Totals
    """The plant as it is."""
    losses: tuple[rows.Loss, ...] = ()
    """The year's energy by cause: the air that is used, and then the largest loss first."""
    compressors: tuple[rows.CompressorRow, ...]
    """What each machine did."""
    corrections: tuple[rows.Correction, ...] = ()
    """What the logs and tests measured, beside the plant file's figures."""
    tests: tuple[rows.TestRow, ...] = ()
    """What each timed test gives."""
    drops: tuple[rows.DropRow, ...] = ()
    """The ten largest losses of pressure."""
    consumers: tuple[rows.ConsumerRow, ...] = ()
    """Each consumer's air and lowest pressure."""
    day_types: tuple[DayType, ...]
    """The kinds of day, the busiest first."""
    survey: rows.SurveyFigures | None = None
    """The listed leaks together."""
    leaks: tuple[rows.LeakRow, ...] = ()
    """The listed leaks, in order of payback."""
    measures: tuple[rows.MeasureRow, ...] = ()
    """Each measure alone."""
    combination: tuple[rows.Addition, ...] = ()
    """What each measure adds to those before it."""
    combined: rows.Combined | None = None
    """The measures together; None if none saves."""
    profile: tuple[rows.Step, ...] = field(repr=False)
    """The power and the demand in each quarter hour."""
    _plots: Callable[[], Sequence[Plot]] = field(repr=False, compare=False)

    def __getstate__(self) -> dict[str, object]:
        """A pickle holds the plots themselves, and not all that they are made from."""
        return vars(self) | {"_plots": partial(list, self._plots())}

    def verdict(self) -> str:
        totals = self.totals
        if totals.mean_demand_kg_s is None:
            return "The log does not fit the plant's machines, so it gives no air demand."
        text = "{draws} for a mean of {flow:gas_flow}."
        if totals.good_specific_power_j_m3:
            text += (
                " That is {own:specific_power}; a good station at this pressure needs "
                "{good:specific_power}."
            )
        warned = {finding.code for finding in self.findings if finding.severity == "warning"}
        text += "{losses} {saving}" + "".join(_CAVEATS[code] for code in _CAVEATS if code in warned)
        return say(
            text,
            draws=self._draws(),
            flow=totals.mean_demand_kg_s,
            own=totals.specific_power_j_m3,
            good=totals.good_specific_power_j_m3,
            losses=self._largest_losses(),
            saving=self._saving(),
        )

    def front_page(self) -> FrontPage:
        totals, currency = self.totals, self.totals.currency
        answer = self.verdict()
        if totals.mean_demand_kg_s is not None:
            parts = {"draws": self._draws(), "losses": self._largest_losses()}
            answer = say("{draws}.{losses} {saving}", **parts, saving=self._saving())
        in_money = totals.yearly_cost is not None
        columns = (
            Column("yearly_cost", priced("Electricity a year", currency), "money_3"),
            Column("yearly_energy_j", "Electricity a year", "energy_3", detail=in_money),
            Column("yearly_money_saved", priced("Saving a year", currency), "money_2"),
            Column("yearly_energy_saved_j", "Saving a year", "energy_2", detail=in_money),
            Column("payback_years", "Payback (years)", rows.YEARS),
            Column("specific_power_j_m3", "Specific power", "specific_power"),
            Column("good_specific_power_j_m3", "In a good station", "specific_power"),
            Column("mean_demand_kg_s", "Mean demand", "gas_flow"),
        )
        return FrontPage(
            answer=answer,
            figures=Figures(None, "", columns, vars(totals) | vars(self.combined or totals)),
            plot=_LOSSES,
            table=ranking(self.measures, self.combined, len(self.combination), currency),
            cautions=CAUTIONS,
        )

    def _draws(self) -> str:
        simulated = {finding.code for finding in self.findings} & {"no-log", "power-simulated"}
        text = "As simulated, the plant draws" if simulated else "The compressors draw"
        return say(text + " {energy:energy_3} a year", energy=self.totals.yearly_energy_j)

    def _saving(self) -> str:
        if (best := self.combined) is None:
            return "No measure that was tried saves anything safely."
        text = "Together the measures save {saved:energy_2} ({share:.0f} % as simulated"
        text += "; between {low:energy_2} and {high:energy_2})" if best.saved_share else ")"
        text += "." if best.yearly_money_saved is None else ", and are worth {money} a year."
        return say(
            text,
            saved=best.yearly_energy_saved_j,
            low=best.yearly_energy_saved_low_j,
            high=best.yearly_energy_saved_high_j,
            share=100 * best.saved_share,
            money=rough_sum(best.yearly_money_saved or 0.0, self.totals.currency, 2),
        )

    def _largest_losses(self) -> str:
        largest = [row for row in self.losses[1:4] if row.share >= _WORTH_NAMING]
        parts = [
            say(
                "{cause} ({energy:energy_3})",
                cause=row.title.lower(),
                energy=row.yearly_energy_j,
            )
            if row.yearly_cost is None
            else f"{row.title.lower()} ({rough_sum(row.yearly_cost, self.totals.currency)})"
            for row in largest
        ]
        if not parts:
            return ""
        text = (
            " The largest losses in a year are"
            if len(parts) > 1
            else " The largest loss in a year is"
        )
        return say(text + " {parts}.", parts=listed(parts))

    def tables(self) -> Sequence[Table | Figures]:
        def table(key: str, title: str, row: type, **keys: Any) -> Table:
            own = getattr(self, key)
            return Table(key, title, _filled(self._priced(row), own), own, **keys)

        def figures(key: str, title: str, row: type) -> Figures:
            return Figures(key, title, self._priced(row), getattr(self, key))

        by_key = {item.key: replace(item, detail=False) for item in self._priced(rows.MeasureRow)}
        ranged = [row for row in self.measures if row.most_uncertain]
        ranges = _filled([by_key[key] for key in _RANGES], ranged)
        together = [replace(item, data_only=True) for item in columns_of(rows.Combined)]
        sections: dict[str, list[Table | Figures]] = {
            "": [
                figures("totals", "Totals", rows.Totals),
                table("losses", _LOSSES, rows.Loss),
            ],
            SUPPLY: [
                figures("log", "Log", rows.LogFigures),
                table("gaps", "Gaps", rows.Gap, detail=True),
                table("compressors", "Compressors", rows.CompressorRow),
                table("corrections", "Measured, and used in place of the file", rows.Correction),
            ],
            TRANSMISSION: [
                table("drops", "Largest losses of pressure at the peak", rows.DropRow, detail=True),
                table("tests", "Timed tests", rows.TestRow),
            ],
            DEMAND: [
                table("day_types", "Day types", DayType),
                Table("hours", "Day types by the hour", _HOURS, self._hours(), data_only=True),
                table("consumers", "Consumers, as simulated", rows.ConsumerRow, detail=True),
                figures("survey", "Leak survey", rows.SurveyFigures),
                table(
                    "leaks", "Repairs in order of payback", rows.LeakRow, worst=lambda r: -r.rank
                ),
                table("profile", "Profile", rows.Step, data_only=True),
            ],
            MEASURES: [
                ranking(self.measures, self.combined, len(self.combination), self.totals.currency),
                table("measures", "Each measure alone, in a year", rows.MeasureRow, data_only=True),
                Table("ranges", "The range of each saving", ranges, ranged, data_only=True),
                explained(self.measures, self.combination),
                table(
                    "combination",
                    "What each adds to those above it, in a year",
                    rows.Addition,
                    data_only=True,
                ),
                Figures("combined", "Measures together", together, self.combined),
            ],
        }
        return [replace(each, section=name) for name, own in sections.items() for each in own]

    def _priced(self, row_class: type) -> list[Column]:
        currency, money = self.totals.currency, (rows.MONEY, "money_2", "money_3")
        return [
            replace(c, title=priced(c.title, currency)) if c.measure in money else c
            for c in columns_of(row_class)
        ]

    def _hours(self) -> list[dict[str, object]]:
        return [
            {
                "day_type": day.name,
                "hour": hour,
                "power_w": float(day.hourly_power_w[hour]),
                "demand_kg_s": None if flows is None else float(flows[hour]),
            }
            for day in self.day_types
            for flows in [day.hourly_demand_kg_s]
            for hour in range(24)
        ]

    def plots(self) -> Sequence[Plot]:
        steps: list[tuple[str, float | None]] = [
            (row.name, -row.yearly_energy_saved_j)
            for row in self.combination
            if row.yearly_energy_saved_j
        ]
        savings = Waterfall(
            "What each measure adds to those above it",
            Axis("Energy a year", "energy_3"),
            "energy_2",
            ("As it is", self.totals.yearly_energy_j),
            [*steps, ("With the measures", None)],
            section=MEASURES,
        )
        return [savings, *self._plots()] if steps else self._plots()


def _filled(columns: Sequence[Column], table: Sequence[object]) -> list[Column]:
    """Those with no value stay out of the terminal."""
    return [
        replace(item, detail=item.detail or all(item.of(row) is None for row in table))
        for item in columns
    ]
