"""The result of one pump-down."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

from ringmain.report import (
    Axis,
    Chart,
    Figures,
    FrontPage,
    Plot,
    Result,
    Series,
    Table,
    columns_of,
    picked,
    rough_sum,
    say,
)
from ringmain_reciprocating._findings import REASONS
from ringmain_reciprocating._job import Job
from ringmain_reciprocating._purchase import PurchaseCase
from ringmain_reciprocating._rows import HEAT, HistoryRow, Phase, PhaseStage, Summary

TIME = Axis("Time", "hours")
PRESSURE = Axis("Section pressure", "level")


@dataclass(frozen=True, kw_only=True)
class PumpdownResult(Summary, Result):
    """How long a pump-down takes, how low it gets, and what it needs and saves."""

    title: ClassVar[str] = "Pump-down"

    phases: tuple[Phase, ...]
    """The periods between one change of arrangement and the next."""
    stages: tuple[PhaseStage, ...]
    """Each stage of each machine, at the end of each phase."""
    history: tuple[HistoryRow, ...] = field(repr=False)
    """The state at 60 moments of each phase."""
    purchase: PurchaseCase | None = None
    """The case for buying a unit, if the file has `[pumpdown.purchase]`."""
    _job: Job = field(repr=False)
    _gamma: float = field(repr=False)

    def verdict(self) -> str:
        if not self.phases:
            return say("No unit can start; the section stays at {p:level}.", p=self._job.pressure)
        return say(
            "The section falls from {start:level} to {end:level} in {time:hours}, when {reason}; "
            "{share:share} of its gas is recovered.{purchase}",
            purchase=self._payback(),
            start=self._job.pressure,
            end=self.final_pressure_pa,
            time=self.duration_s,
            reason=REASONS[self.ended_by],
            share=self.recovered_share,
        )

    def _payback(self) -> str:
        if not (case := self.purchase) or case.payback_years is None:
            return ""
        saving = rough_sum(case.yearly_saving, self.currency)
        return (
            f" Owning the unit saves {saving} a year, and pays back in {case.payback_years:.1f} "
            "years."
        )

    def tables(self) -> Sequence[Table | Figures]:
        titles = {"money_saved": ", ".join(filter(None, ["Money saved", self.currency]))}
        figures = [replace(c, title=titles.get(c.key, c.title)) for c in columns_of(Summary)]
        alone = len(self._job.units) == 1
        stages = [
            replace(c, detail=alone) if c.key == "unit" else c for c in columns_of(PhaseStage)
        ]
        cooling = say(
            "The figures are for the end of each phase. The cooler after a stage is given at its "
            "peak, for one machine. The last cooler returns gas at {t:temperature} at most. The "
            "gas has a gamma of {gamma:.2f} at the section's temperature.",
            t=self._job.return_temperature,
            gamma=self._gamma,
        )
        return (
            Table("phases", "Phases", columns_of(Phase), self.phases),
            Figures(None, "Totals", figures, self, note=" ".join(self._notes())),
            Figures("purchase", "Buying a unit", columns_of(PurchaseCase), self.purchase),
            Table("stages", "Stages", stages, self.stages, note=cooling),
            Table("history", "History", columns_of(HistoryRow), self.history, data_only=True),
        )

    def front_page(self) -> FrontPage:
        totals = next(block for block in self.tables() if block.title.startswith("Totals"))
        keys = ("duration_s", "recovered_kg", "money_saved", "co2e_saved_kg", "peak_shaft_power_w")
        figures = Figures(None, "", picked(totals.columns, *keys), self)
        return replace(super().front_page(), figures=figures)

    def _notes(self) -> Iterator[str]:
        if self.co2e_saved_kg is not None:
            yield (
                f"Savings are compared with venting. Methane counts as {self.methane_gwp:g} times "
                "its mass of CO2."
            )
        if self.energy_saved_j is not None and self.money_saved is None:
            yield "Give price_per_kwh to value the gas."

    def plots(self) -> Sequence[Plot]:
        if not self.history:
            return ()
        ends = [p.end_time_s for p in self.phases], [p.end_pressure_pa for p in self.phases]
        pressure = [
            self._curve("Section", "pressure_pa"),
            Series("End of a phase", *ends, "points"),
            *self._limit("Target", self._job.target_pressure),
        ]
        power = [
            self._curve("Shaft", "shaft_power_w"),
            self._curve("Gas", "gas_power_w"),
        ]
        coolers = [*self._by_stage("After stage", "cooler_duties_w")]
        stages = self._by_stage("Stage", "stage_temperatures_k")
        heat = [*stages, *self._limit("Limit", self._job.max_discharge_temperature)]
        return (
            Chart("Pressure", TIME, PRESSURE, pressure),
            Chart("Power", TIME, Axis("Power", "shaft_power"), power),
            Chart("Discharge temperatures", TIME, Axis("Temperature", "temperature"), heat),
            Chart("Coolers", TIME, Axis("Heat", HEAT), coolers),
        )

    def _curve(self, label: str, key: str) -> Series:
        times = [moment.time_s for moment in self.history]
        return Series(label, times, [getattr(moment, key) for moment in self.history])

    def _limit(self, label: str, value: float | None) -> list[Series]:
        return [Series(label, [0.0, self.duration_s], [value, value], "limit")] if value else []

    def _by_stage(self, label: str, key: str) -> Iterator[Series]:
        times = [moment.time_s for moment in self.history]
        rows = [getattr(moment, key) for moment in self.history]
        for n in range(max(map(len, rows))):
            values = [row[n] if n < len(row) else math.nan for row in rows]
            yield Series(f"{label} {n + 1}", times, values)
