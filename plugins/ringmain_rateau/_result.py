"""The result of the `fan` study."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

from ringmain.plant import RegulatedYear
from ringmain.report import Figures, FrontPage, Plot, Result, Table, columns_of, picked, say
from ringmain_rateau import _rows as rows
from ringmain_rateau._system import PartLoss


@dataclass(frozen=True, kw_only=True)
class FanResult(Result):
    """`curve` is of the first fan alone, at its duty's size, speed and density."""

    title: ClassVar[str] = "Fan"

    duty: rows.DutyFigures
    """The gas at the inlet, and what is required."""
    ventilation: rows.Room | None = None
    """The air that a hot room needs, if the file has `[ventilation]`."""
    selection: tuple[rows.FanCandidate, ...] = ()
    """The families that meet the duty, best first."""
    rejected: tuple[rows.Rejected, ...] = ()
    """The families that do not meet the duty."""
    operating_point: rows.OperatingPoint | None = None
    """Where all the fans together run, if they have a steady point."""
    fans: tuple[rows.RunningFan, ...] = ()
    """Each fan at the operating point."""
    intersections: tuple[rows.Intersection, ...] = ()
    """Every point at which the fans' curve meets the system's."""
    losses: tuple[PartLoss, ...] = ()
    """Each part of the system at the operating point."""
    curve: tuple[rows.CurvePoint, ...] = ()
    """The first fan's given points, at the size, speed and density of its duty."""
    regulations: tuple[RegulatedYear, ...] = ()
    """The year's energy under each way of regulating, if the duty has points."""
    _year: str = field(default="", repr=False)
    _charts: tuple[Plot, ...] = field(default=(), repr=False, compare=False)

    def verdict(self) -> str:
        return say("{a} {b}" if self._year else "{a}", a=self._running(), b=self._year)

    def _running(self) -> str:
        if self.selection:
            return self._choice(self.selection[0])
        if point := self.operating_point:
            text = "{who} {p.flow_m3_s:volume_flow} at {p.pressure_pa:fan_pressure} for "
            text += "{p.power_w:shaft_power}, at an efficiency of {p.efficiency:share}."
            who = f"The {len(self.fans)} fans give" if len(self.fans) > 1 else "The fan gives"
            return say(text, who=who, p=point)
        if not self.curve:
            text = "No fan gives {d.flow_m3_s:volume_flow} at {d.pressure_pa:fan_pressure}."
            return say(text, d=self.duty)
        if any(finding.code in ("beyond-curve", "unstable") for finding in self.findings):
            return "There is no steady operating point on the given curve."
        text = "Its best point is {p.flow_m3_s:volume_flow} at {p.pressure_pa:fan_pressure}, at an "
        text += (
            "efficiency of {p.efficiency:share}. Add a system under [duty] to see where it runs."
        )
        return say(text, p=max(self.curve, key=lambda point: point.efficiency))

    def _choice(self, best: rows.FanCandidate) -> str:
        text = (
            "For {d.flow_m3_s:volume_flow} at {d.pressure_pa:fan_pressure}, take {c.model}: "
            "{c.diameter_m:diameter} at {c.speed_rad_s:rotation}, {c.power_w:shaft_power} at the "
            "shaft"
        )
        text += ", with a motor of {c.motor_rating_w:shaft_power}." if best.motor_rating_w else "."
        return say(text, d=self.duty, c=best)

    def tables(self) -> Sequence[Table | Figures]:
        point, meeting = self.operating_point, columns_of(rows.Intersection)
        return [
            Table(
                "regulations",
                "Regulation over a year",
                columns_of(RegulatedYear),
                self.regulations,
                note="The loss of the belts is included. The losses of the motor and of an "
                "inverter are not.",
            ),
            Figures("ventilation", "Ventilation", columns_of(rows.Room), self.ventilation),
            Figures("duty", "Duty", columns_of(rows.DutyFigures), self.duty),
            Table(
                "selection",
                "Families, by motor power",
                columns_of(rows.FanCandidate),
                self.selection,
            ),
            Table("rejected", "Families that do not fit", columns_of(rows.Rejected), self.rejected),
            Figures("operating_point", "Operating point", columns_of(rows.OperatingPoint), point),
            Table(
                "fans", "Fans", columns_of(rows.RunningFan), self.fans, detail=bool(self.selection)
            ),
            Table(
                "intersections",
                "Where the curves meet",
                meeting[:-1],
                self.intersections,
                detail=len(self.intersections) == 1 and point is not None,
            ),
            # A list of flows has no cell to be shown in, so only the data carries it.
            Table("intersections", "", meeting, self.intersections, data_only=True),
            Table("losses", "Losses", columns_of(PartLoss), self.losses),
            Table(
                "curve",
                "Curve of the first fan" if len(self.fans) > 1 else "Curve",
                columns_of(rows.CurvePoint),
                self.curve,
                detail=bool(self.selection),
            ),
        ]

    def front_page(self) -> FrontPage:
        page = super().front_page()
        if self.operating_point is None:
            return page
        keys = ("flow_m3_s", "pressure_pa", "power_w", "efficiency")
        figures = Figures(
            None, "", picked(columns_of(rows.OperatingPoint), *keys), self.operating_point
        )
        return replace(page, figures=figures)

    def plots(self) -> Sequence[Plot]:
        return self._charts
