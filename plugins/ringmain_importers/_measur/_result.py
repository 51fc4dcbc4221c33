"""What an import of a MEASUR assessment carried over, and what it could not."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from ringmain.report import Figures, Finding, Result, Table, column, columns_of, say


@dataclass(frozen=True)
class LeftOutRow:
    item: str = column("Item")
    reason: str = column("Reason")


@dataclass
class Notes:
    """Collects what the reader must know, while the plant is put together."""

    left_out: list[LeftOutRow] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def leave_out(self, item: str, reason: str) -> None:
        self.left_out.append(LeftOutRow(item, reason))


@dataclass(frozen=True, kw_only=True)
class Carried:
    plant_file: str = column("Plant file")
    log_file: str = column("Power profile")
    compressors: int = column("Compressors", "whole")
    day_types: int = column("Day types", "whole")
    end_uses: int = column("End uses", "whole")
    measures: int = column("Measures", "whole")
    stated_yearly_energy_j: float = column("Yearly energy in the assessment", "energy")
    yearly_energy_j: float = column("Yearly energy in the power profile", "energy")


@dataclass(frozen=True, kw_only=True)
class MeasurImport(Result):
    title: ClassVar[str] = "Import from MEASUR"

    carried: Carried
    left_out: tuple[LeftOutRow, ...]

    def verdict(self) -> str:
        text = (
            'The plant draws {energy:energy} a year. To audit it, run "ringmain audit" on {file}.'
        )
        return say(text, energy=self.carried.yearly_energy_j, file=self.carried.plant_file)

    def tables(self) -> Sequence[Table | Figures]:
        return (
            Figures("carried", "Carried over", columns_of(Carried), self.carried),
            Table("left_out", "Not carried over", columns_of(LeftOutRow), self.left_out),
        )
