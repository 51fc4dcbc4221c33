"""The result of the `performance` study."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from ringmain.report import Column, Figures, Measure, Result, Table, column, columns_of, say

WORTH_SAYING = 0.1
"""A reading that is this far from the model gets a warning."""
_EXPONENT = Measure("1", "1", "1", (3, 3))


@dataclass(frozen=True, kw_only=True)
class StageRow:
    stage: int = column("Stage", "whole")
    """Its number, from the suction."""
    ratio: float = column("Ratio", "number")
    """The outlet pressure over the inlet pressure."""
    cooled: bool | None = column("Cooled", detail=True)
    """Whether its outlet is colder than the isentropic one, so that heat must leave it."""
    polytropic_exponent: float | None = column("Exponent", _EXPONENT)
    """The n for which p v^n is the same at the inlet and the outlet."""
    polytropic_work_j_kg: float | None = column("Polytropic work", "specific_energy")
    """The work along that path, without losses. For a turbomachine this is the head."""
    work_j_kg: float | None = column("Enthalpy rise", "specific_energy", detail=True)
    """The real work of an uncooled stage."""
    isentropic_efficiency: float | None = column("Isentropic efficiency", "share")
    """For an uncooled stage; temperatures do not give that of a cooled one."""
    polytropic_efficiency: float | None = column("Polytropic efficiency", "share", detail=True)
    """Likewise."""
    inlet_volume_m3_s: float = column("Inlet flow", "volume_flow")
    """The actual flow into the stage."""
    outlet_volume_m3_s: float | None = column("Outlet flow", "volume_flow")
    """The actual flow out of it."""
    gas_power_w: float | None = column("Gas power", "shaft_power")
    """From the enthalpy rise; for a cooled stage from the polytropic work, which is less."""


@dataclass(frozen=True, kw_only=True)
class Totals:
    mass_flow_kg_s: float = column("Flow", "gas_flow")
    """The flow of dry gas."""
    gas_power_w: float | None = column("Gas power", "shaft_power")
    """The sum over the stages."""
    isothermal_power_w: float = column("Isothermal power", "shaft_power")
    """The least that any machine needs."""
    isentropic_power_w: float = column("Isentropic power", "shaft_power")
    """The power of ideal uncooled stages between the same pressures."""
    shaft_power_w: float | None = column("Shaft power, estimated", "shaft_power")
    """For an oil-injected screw, by Dehausse's efficiency."""
    power_w: float | None = column("Measured power", "shaft_power")
    """As the file gives it."""
    efficiency: float | None = column("Efficiency on that power", "share")
    """The isentropic power over the measured one; for a fan, flow times pressure rise over it."""


@dataclass(frozen=True)
class Difference:
    """A reading beside the maker's figure. Both are in SI."""

    quantity: str
    measured: float
    expected: float
    measure: str

    @property
    def deviation(self) -> float:
        return self.measured / self.expected - 1

    @property
    def read(self) -> str:
        return say(f"{{value:{self.measure}}}", value=self.measured)

    @property
    def stated(self) -> str:
        return say(f"{{value:{self.measure}}}", value=self.expected)


_SHOWN = (
    Column("quantity", "Figure"),
    Column("read", "From the readings"),
    Column("stated", "From its model"),
    Column("deviation", "Difference", "share"),
)
_DATA = (_SHOWN[0], Column("measured", "", "number"), Column("expected", "", "number"), _SHOWN[3])


@dataclass(frozen=True, kw_only=True)
class PerformanceResult(Totals, Result):
    """What one set of readings says of a machine."""

    title: ClassVar[str] = "Performance"

    stages: tuple[StageRow, ...]
    """Each stage."""
    comparison: tuple[Difference, ...] = ()
    """The readings beside the machine's model, if the file names one."""

    def verdict(self) -> str:
        parts = []
        if self.gas_power_w is not None:
            least = "at least " * any(stage.cooled for stage in self.stages)
            parts.append(f"The gas takes {least}{{r.gas_power_w:shaft_power}}.")
        if self.shaft_power_w is not None:
            parts.append("The shaft takes about {r.shaft_power_w:shaft_power}.")
        if self.efficiency is not None:
            parts.append("On the measured power, the efficiency is {r.efficiency:share}.")
        worst = max(self.comparison, key=lambda row: abs(row.deviation), default=None)
        if worst and abs(worst.deviation) <= WORTH_SAYING:
            parts.append("The readings are within {gap:share} of its model.")
        elif worst:
            parts.append("{worst.quantity} is {worst.read}, where its model gives {worst.stated}.")
        ideal = "Isentropic compression takes {r.isentropic_power_w:shaft_power}."
        return say(
            " ".join(parts) or ideal, r=self, worst=worst, gap=worst and abs(worst.deviation)
        )

    def tables(self) -> Sequence[Table | Figures]:
        return (
            Table("stages", "Stages", columns_of(StageRow), self.stages),
            Figures(None, "Machine", columns_of(Totals), self),
            Table("comparison", "Beside its model", _SHOWN, self.comparison),
            Table("comparison", "", _DATA, self.comparison, data_only=True),
        )
