"""What an import of a drawing made, and the places to look at."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from ringmain.report import (
    Axis,
    Chart,
    Figures,
    Plot,
    Result,
    Series,
    Table,
    column,
    columns_of,
    say,
)


@dataclass(frozen=True)
class LayerRow:
    name: str = column("Layer")
    pipes: int = column("Pipes", "whole")
    length_m: float = column("Length", "length")


@dataclass(frozen=True)
class GapRow:
    node: str = column("Loose end")
    pipe: str = column("Near pipe")
    x_m: float = column("x", "length")
    y_m: float = column("y", "length")
    distance_m: float = column("Gap", "diameter")


@dataclass(frozen=True)
class CrossingRow:
    pipe: str = column("Pipe")
    other: str = column("Crosses")
    x_m: float = column("x", "length")
    y_m: float = column("y", "length")


@dataclass(frozen=True)
class IslandRow:
    node: str = column("At node")
    x_m: float = column("x", "length")
    y_m: float = column("y", "length")
    pipes: int = column("Pipes", "whole")
    length_m: float = column("Length", "length")


@dataclass(frozen=True, kw_only=True)
class DrawingImport(Result):
    """The pipes that the layers of a drawing stand for."""

    title: ClassVar[str] = "Import of a drawing"

    change: dict[str, Any] = field(repr=False)
    """The nodes and pipes, for `plant.changed(**change)`."""
    outline: Series = field(repr=False)
    """The pipes on the plan."""
    layers: tuple[LayerRow, ...]
    gaps: tuple[GapRow, ...]
    crossings: tuple[CrossingRow, ...]
    islands: tuple[IslandRow, ...]
    width_m: float = column("Width on the plan", "length")
    depth_m: float = column("Depth on the plan", "length")
    tees: int = column("Tees", "whole")
    tolerance_m: float = column("Ends are joined within", "diameter")

    def verdict(self) -> str:
        count, length = sum(r.pipes for r in self.layers), sum(r.length_m for r in self.layers)
        text = "Pipes made: {count}, with a length of {length:length} in all."
        return say(text, count=f"{count:,}", length=length)

    def tables(self) -> Sequence[Table | Figures]:
        return (
            Table("layers", "Layers", columns_of(LayerRow), self.layers),
            Figures(None, "Network", columns_of(DrawingImport), self),
            Table("gaps", "Gaps", columns_of(GapRow), self.gaps, worst=lambda r: -r.distance_m),
            Table("crossings", "Crossings", columns_of(CrossingRow), self.crossings),
            Table("islands", "Islands", columns_of(IslandRow), self.islands),
        )

    def plots(self) -> Sequence[Plot]:
        doubts: dict[str, Sequence[GapRow | CrossingRow | IslandRow]]
        doubts = {"Gap": self.gaps, "Crossing": self.crossings, "Island": self.islands}
        marks = (
            Series(label, [row.x_m for row in rows], [row.y_m for row in rows], "points")
            for label, rows in doubts.items()
            if rows
        )
        return (Chart("Pipes", Axis("x", "length"), Axis("y", "length"), (self.outline, *marks)),)
