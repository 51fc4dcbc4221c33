"""The flags that every report takes, and a result in the forms that they ask for."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from ringmain.cli._streams import complain
from ringmain.commands import Option, Output, resolve
from ringmain.errors import InputError, Problem

if TYPE_CHECKING:
    from ringmain.report import Result

_Format = StrEnum("_Format", ["table", "json", "csv"])
_Units = StrEnum("_Units", ["metric", "us"])
REPORT_FLAGS = (
    Option("format", "What to print. The default is table. JSON and CSV use SI units.", _Format),
    Option("units", "The units of tables and plots. The default is metric.", _Units),
    Option("all", "Show every finding, row, column and table.", bool),
    Option("table", "Print only this table, as CSV.", metavar="KEY"),
    Option("force", "Replace output files that exist. An input is never replaced.", bool),
)


@dataclass(frozen=True, kw_only=True)
class ReportFlags:
    """The values of `REPORT_FLAGS`, and where each of the plugins' outputs is to be written."""

    format: str = "table"
    units: Literal["metric", "us"] = "metric"
    all: bool = False
    table: str | None = None
    force: bool = False
    files: Sequence[tuple[Output, Path]]

    @property
    def for_programs(self) -> bool:
        return self.format != "table" or bool(self.table)

    def check(self) -> None:
        if self.table and self.format == "json":
            raise InputError(
                Problem("prints CSV; remove it, or remove --format json", place="--table")
            )
        for output, path in self.files:
            if output.suffixes and path.suffix.lower() not in output.suffixes:
                message = f"must end in {' or '.join(output.suffixes)}"
                raise InputError.at(path, f"--{output.name}", message)

    def contents(self, result: "Result") -> dict[Path, str | bytes]:
        """What to write in each file."""
        made = {}
        for output, path in self.files:
            content = resolve(output.render)(result, result.basis.display(self.units), path)
            if content is None:
                message = f"{path} is not written: this result has nothing to {output.name}"
                complain(message, "warning")
            else:
                made[path] = content
        return made

    def text(self, result: "Result") -> str | bytes:
        """What to print."""
        if self.for_programs:
            from ringmain.report._data import to_csv, to_json

            return to_json(result) if self.format == "json" else to_csv(result, self.table)
        from rich.console import Console

        from ringmain.report._terminal import show

        console = Console(highlight=False)
        with console.capture() as capture:
            show(result, console, result.basis.display(self.units), everything=self.all)
        return capture.get()
