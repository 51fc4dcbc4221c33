"""The result of several pump-downs side by side: a sweep, or units compared."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

from ringmain.report import (
    Axis,
    Chart,
    Column,
    Figures,
    Plot,
    Series,
    Table,
    column,
    columns_of,
    say,
)
from ringmain_reciprocating._result import PRESSURE, TIME, PumpdownResult
from ringmain_reciprocating._rows import Summary

_SHOWN = {
    "duration_s": "Time",
    "final_pressure_pa": "Final pressure",
    "recovered_share": "Recovered",
    "peak_shaft_power_w": "Peak shaft power",
    "money_saved": "Money saved",
}
_PLOTTED = (
    "duration_s", "final_pressure_pa", "peak_shaft_power_w", "mean_shaft_power_w",
    "first_stage_ratio",
)  # fmt: skip
_MOST_LABELS = 10
_UNEVEN = "The cases end at different pressures, so a shorter time need not mean a faster unit."


@dataclass(frozen=True, kw_only=True)
class PumpdownCase(Summary):
    name: str = column("Case")
    """The case's name, made of its values."""
    ok: bool = column("Meets limits")
    """Whether it meets every limit."""
    values: tuple[str, ...] = column("Values", detail=True)
    """The value of each sweep as it was given, and then the name of the unit compared."""
    _x: float | None = field(default=None, repr=False)
    _curve: Series | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class ComparedPumpdowns(PumpdownResult):
    """Every case, with the figures of the `selected` one as its own."""

    title: ClassVar[str] = "Pump-downs compared"

    cases: tuple[PumpdownCase, ...]
    """Every case that was run."""
    selected: str
    """The name of the case that meets every limit, gets lowest and is then quickest."""
    _varied: str = field(repr=False)
    _axis: Axis | None = field(repr=False)
    """The axis of the first sweep, if its values are numbers in one unit."""

    def verdict(self) -> str:
        good = [case for case in self.cases if case.ok]
        if not good and not self.phases:
            return "No unit can start in any case."
        return say(
            "{tally} The {best}, {name}, reaches {p:level} in {time:hours}.",
            tally=self._tally(len(good)),
            best="quickest" if _end_alike(good) else "one that gets lowest",
            name=self.selected,
            p=self.final_pressure_pa,
            time=self.duration_s,
        )

    def _tally(self, good: int) -> str:
        if good < len(self.cases):
            count = f"Only {good}" if good else "None"
            return (
                f"{count} of {len(self.cases)} cases {'meet' if good > 1 else 'meets'} every limit."
            )
        if self._job.target_pressure is None:
            return "No target_pressure is set, so a case passes wherever it ends."
        return "Every case meets every limit."

    def tables(self) -> Sequence[Table | Figures]:
        own = {c.key: c for c in columns_of(PumpdownCase)}
        figures = [
            replace(c, title=_SHOWN.get(c.key, c.title), detail=c.key not in _SHOWN)
            for c in columns_of(Summary)
        ]
        columns = [replace(own["name"], title=self._varied), *figures, own["ok"], own["values"]]
        note = "" if _end_alike(self.cases) else _UNEVEN
        return (
            Table("cases", "Cases", columns, self.cases, note=note),
            Figures(None, "Selected", [Column("selected", "Case", detail=True)], self),
            *(_as_detail(block, self.selected) for block in super().tables()),
        )

    def plots(self) -> Sequence[Plot]:
        curves = [case._curve for case in self.cases if case._curve]
        pressure = Chart("Pressure", TIME, PRESSURE, _labelled(curves))
        if (axis := self._axis) is None:
            return (pressure,)
        plotted = (c for c in columns_of(Summary) if c.key in _PLOTTED)
        swept = (
            Chart(c.title, axis, Axis(c.title, c.measure or "number"), [*self._lines(c.key)])
            for c in plotted
        )
        return (*swept, pressure)

    def _lines(self, key: str) -> Iterator[Series]:
        groups: dict[str, list[PumpdownCase]] = defaultdict(list)
        for case in sorted(self.cases, key=lambda case: case._x or 0.0):
            groups[", ".join(case.values[1:])].append(case)
        yield from _labelled(
            [Series(label, *_points(cases, key)) for label, cases in groups.items()]
        )
        if failing := [case for case in self.cases if not case.ok]:
            yield Series("Misses a limit", *_points(failing, key), "points")


def _end_alike(cases: Sequence[PumpdownCase]) -> bool:
    return len({round(case.final_pressure_pa) for case in cases}) == 1


def _points(cases: Sequence[PumpdownCase], key: str) -> tuple[list[float], list[float]]:
    return [case._x or 0.0 for case in cases], [getattr(c, key) or math.nan for c in cases]


def _labelled(series: list[Series]) -> list[Series]:
    return series if len(series) <= _MOST_LABELS else [replace(s, label="") for s in series]


def _as_detail(block: Table | Figures, case: str) -> Table | Figures:
    title = f"{block.title}, for {case}"
    if isinstance(block, Table):
        return replace(block, title=title, detail=True)
    return replace(block, title=title, columns=[replace(c, detail=True) for c in block.columns])
