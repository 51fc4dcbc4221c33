"""The result of a check, and how it describes itself."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, ClassVar

from ringmain.report import Column, Figures, FrontPage, Plot, Table, columns_of, listed, picked, say
from ringmain_check import _rows as rows
from ringmain_check.cures import CuredResult

_NO_STATE = ("over-capacity", "choked", "short-circuit", "hunting")


class _BlankAtZero(Column):
    def of(self, row: Any) -> Any:
        return super().of(row) or None


# A pipe at rest has no friction factor to show, though JSON gives it as zero.
_PIPE_COLUMNS = [
    _BlankAtZero(**vars(item)) if item.key == "friction_factor" else item
    for item in columns_of(rows.PipeRow)
]


@dataclass(frozen=True, kw_only=True)
class CheckResult(CuredResult):
    """Where there is no steady state, it has no pressures: those tables are empty."""

    title: ClassVar[str] = "Check"

    totals: rows.Totals
    """Figures for the whole plant."""
    currency: str | None = None
    """The currency of the cures' costs."""
    hours_per_year: float | None = None
    """The working hours that the cures' costs are based on."""
    compressors: tuple[rows.CompressorRow, ...] = ()
    """What each compressor does."""
    stages: tuple[rows.StageRow, ...] = ()
    """The stages of the running compressors."""
    heat: tuple[rows.HeatRow, ...] = ()
    """Where the power of each running compressor goes."""
    supplies: tuple[rows.PointRow, ...] = ()
    """What each fixed supply gives."""
    consumers: tuple[rows.ConsumerRow, ...] = ()
    """What each consumer gets."""
    devices: tuple[rows.DeviceRow, ...] = ()
    """The coolers, dryers, filters, valves and regulators."""
    coolers: tuple[rows.CoolerRow, ...] = ()
    """What each cooler does."""
    drains: tuple[rows.DrainRow, ...] = ()
    """The drains that collect water."""
    wet_pipes: tuple[rows.WetPipeRow, ...] = ()
    """The pipes in which water can condense."""
    pipes: tuple[rows.PipeRow, ...] = ()
    """The flow in each pipe."""
    leaks: tuple[rows.PointRow, ...] = ()
    """What each leak loses."""
    nodes: tuple[rows.NodeRow, ...] = ()
    """The pressure at each node."""
    budget: tuple[rows.BudgetRow, ...] = ()
    """Where the pressure goes on the way to the consumer with the least margin."""
    outages: tuple[rows.OutageRow, ...] = ()
    """The plant without each pipe and each compressor, if that was asked for."""
    worst_path: tuple[str, ...] = ()
    """The elements between the source and the worst-served consumer."""
    _plots: Callable[[], Sequence[Plot]] = field(default=tuple, repr=False, compare=False)

    def __getstate__(self) -> dict[str, object]:
        """A pickle holds the plots themselves, and not all that they are made from."""
        return vars(self) | {"_plots": partial(list, self._plots())}

    def verdict(self) -> str:
        errors = [finding for finding in self.findings if finding.severity == "error"]
        if stuck := [finding for finding in errors if finding.code in _NO_STATE]:
            names = listed([finding.subject for finding in stuck])
            return f"The plant cannot work: it has no steady state, because of {names}."
        total = len(self.consumers)
        if short := {f.subject for f in errors if f.code in ("low-pressure", "cut-off")}:
            if total == 1:
                return f"{self.consumers[0].name} is short of pressure."
            verb = "is" if len(short) == 1 else "are"
            return f"{len(short):,} of {total:,} consumers {verb} short of pressure."
        if errors:
            names = listed(list(dict.fromkeys(finding.subject for finding in errors)))
            return f"The pressure holds, but a requirement fails at {names}."
        margins = [(row.margin_pa, row.name) for row in self.consumers if row.margin_pa is not None]
        if not total:
            return "The plant has no consumers."
        if not margins:
            return "The plant carries its demand. No consumer states a min_pressure."
        margin, name = min(margins)
        text = "Every consumer is served. The least margin is {margin:drop}, at {name}."
        return say(text, margin=max(margin, 0.0), name=name)

    def tables(self) -> list[Table | Figures]:
        def table(key: str, title: str, row: type, **more: Any) -> Table:
            return Table(key, title, columns_of(row), getattr(self, key), **more)

        figures = [c for c in columns_of(rows.Totals) if c.key not in self._idle_totals()]
        route = f"Along {listed(self.worst_path, most=8)}." if self.worst_path else ""
        return [
            *self.cure_tables(has_power=bool(self.nodes)),
            table("compressors", "Compressors", rows.CompressorRow),
            table("supplies", "Supplies", rows.PointRow, worst=lambda row: row.mass_flow_kg_s),
            Figures("totals", "Totals", figures, self.totals),
            table("consumers", "Consumers", rows.ConsumerRow, worst=_starvation),
            table("devices", "In line", rows.DeviceRow, worst=lambda row: row.pressure_drop_pa),
            table("coolers", "Coolers", rows.CoolerRow),
            table("drains", "Drains", rows.DrainRow, worst=lambda row: row.condensate_kg_s),
            table("wet_pipes", "Wet pipes", rows.WetPipeRow, worst=lambda r: r.max_condensate_kg_s),
            Table("pipes", "Pipes", _PIPE_COLUMNS, self.pipes, worst=lambda r: r.pressure_drop_pa),
            table("leaks", "Leaks", rows.PointRow, worst=lambda row: row.mass_flow_kg_s),
            table("budget", "Pressure budget on the worst path", rows.BudgetRow, note=route),
            table("outages", "Outages", rows.OutageRow, worst=lambda row: len(row.starved)),
            table("stages", "Compression stages", rows.StageRow),
            table("heat", "Heat balance", rows.HeatRow),
            table("nodes", "Nodes", rows.NodeRow, worst=lambda row: -row.pressure_pa, detail=True),
        ]

    def front_page(self) -> FrontPage:
        """The cures; or, with none, the consumers."""
        margins = (row.margin_pa for row in self.consumers if row.margin_pa is not None)
        row = vars(self.totals) | {"margin_pa": min(margins, default=None)}
        columns = [
            Column("margin_pa", "Least margin of pressure", "drop"),
            *picked(columns_of(rows.Totals), "demand_kg_s", "capacity_kg_s", "power_w"),
        ]
        given = [item for item in columns if item.key == "margin_pa" or item.of(row)]
        keys = ("name", "mass_flow_kg_s", "pressure_pa", "needed_pressure_pa", "margin_pa")
        shown = picked(columns_of(rows.ConsumerRow), *keys, "dew_point_k", "quality")
        consumers = Table("consumers", "Consumers", shown, self.consumers, worst=_starvation)
        return FrontPage(
            answer=self.verdict(),
            figures=Figures(None, "", given, row),
            plot="Network" if len(self.nodes) > 2 else "Pressure budget",
            table=self.front_cures() or consumers,
            cautions=self.front_cautions(),
        )

    def _idle_totals(self) -> list[str]:
        """A capacity of nothing is for JSON alone, and so is no power without compressors."""
        keys = ("capacity_kg_s",) if self.compressors else ("capacity_kg_s", "power_w")
        return [key for key in keys if not getattr(self.totals, key)]

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        data["totals"].update(dict.fromkeys(self._idle_totals(), 0.0))
        for pipe in data["pipes"]:
            pipe["friction_factor"] = pipe["friction_factor"] or 0.0
        return data

    def plots(self) -> Sequence[Plot]:
        return self._plots()


def _starvation(row: rows.ConsumerRow) -> float:
    return -(row.pressure_pa if row.margin_pa is None else row.margin_pa)
