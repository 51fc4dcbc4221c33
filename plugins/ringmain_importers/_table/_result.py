"""What an import of a table did with each row and column."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from ringmain.report import Result, Table, column, columns_of


@dataclass(frozen=True)
class ImportedRow:
    line: int = column("Line", "whole")
    name: str = column("Name")
    kind: str = column("Kind")
    price: float | None = column("Price", "number")


@dataclass(frozen=True)
class LeftOutRow:
    line: int = column("Line", "whole")
    name: str = column("Name")
    reason: str = column("Reason")


@dataclass(frozen=True)
class ColumnRow:
    title: str = column("Column")
    key: str | None = column("Read as")
    """None if the column is not used."""


@dataclass(frozen=True, kw_only=True)
class TableImport(Result):
    title: ClassVar[str] = "Import of a table"

    imported: tuple[ImportedRow, ...]
    left_out: tuple[LeftOutRow, ...]
    columns: tuple[ColumnRow, ...]

    def verdict(self) -> str:
        done, rest = len(self.imported), len(self.left_out)
        return f"Rows imported: {done:,} of {done + rest:,}."

    def tables(self) -> Sequence[Table]:
        return (
            Table("columns", "Columns", columns_of(ColumnRow), self.columns),
            Table("left_out", "Left out", columns_of(LeftOutRow), self.left_out, detail=True),
            Table("imported", "Imported", columns_of(ImportedRow), self.imported),
        )
