"""The result of a sizing, and how it describes itself."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from ringmain.plant import Change, Plant
from ringmain.report import (
    Axis,
    Chart,
    Column,
    Figures,
    FrontPage,
    Plot,
    Result,
    Series,
    Table,
    Waterfall,
    column,
    columns_of,
    listed,
    picked,
    say,
)
from ringmain_sizing import _rows as rows

_SHOWN_REJECTIONS = 3
_LARGEST_SHOWN = 2.5  # times the chosen machine


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """The keys of `[sizing]` that were used, given or not."""

    load_factor: float = column("Load factor", "share")
    """The share of the compressors' flow that the demand may take."""
    leak_allowance: float = column("Leak allowance", "share")
    """Leaks that are not listed, as a share of the consumers' flow."""
    growth: float = column("Growth", "share")
    """Future demand, as a share of the consumers' flow."""
    max_cycles_per_hour: float = column("Most cycles an hour", "whole")
    """How often a compressor may load."""
    max_velocity_m_s: float = column("Highest speed", "velocity")
    """The highest speed in a fixed line."""


@dataclass(frozen=True, kw_only=True)
class SizeResult(Result):
    """Where a choice fails, the tables that depend on it are empty."""

    title: ClassVar[str] = "Size"

    required_flow_kg_s: float = column("Required flow", "gas_flow")
    """The mean flow of the whole plant, with its margins, leaks and purge."""
    receiver_volume_m3: float | None = column("Storage needed", "volume", default=None)
    """Before rounding up to catalogue sizes; null with neither a band nor a burst."""
    price: float | None = column("Price", "whole", detail=True, default=None)
    """The total of the bill; null unless everything in it has a price."""
    priced_subtotal: float | None = column("Priced items", "whole", detail=True, default=None)
    """The total of the items that have a price; null if none has."""
    currency: str | None = column("Currency", detail=True, default=None)
    """That of the tariff, which is taken for all prices."""
    written: str | None = column("Saved as", default=None)
    """The file that `--write` saved."""
    simulated: bool = column("Bursts simulated", detail=True, default=False)
    """Whether the plant has bursts and was simulated with them."""
    criteria: Criteria
    demand: rows.Demand
    compressors: tuple[rows.CompressorRow, ...] = ()
    candidates: tuple[rows.CandidateRow, ...] = ()
    treatment: tuple[rows.TreatmentRow, ...] = ()
    storage: tuple[rows.StorageRow, ...] = ()
    vessels: tuple[rows.VesselRow, ...] = ()
    pipes: tuple[rows.PipeRow, ...] = ()
    consumers: tuple[rows.ConsumerRow, ...] = ()
    tools: tuple[rows.ToolRow, ...] = ()
    heat: tuple[rows.HeatRow, ...] = ()
    cooling_water: rows.Water | None = None
    water_legs: tuple[rows.WaterLeg, ...] = ()
    ventilation: rows.Ventilation | None = None
    bill: tuple[rows.BillRow, ...] = ()
    plant: Plant | None = field(default=None, repr=False, compare=False)
    """The completed plant, for other studies; None unless every requirement is met."""
    change: Change | None = field(default=None, repr=False, compare=False)
    """What makes that plant of the brief."""
    _checked: Result | None = field(default=None, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        change = None if self.change is None else self.change.to_dict()
        return super().to_dict() | {"change": change}

    def verdict(self) -> str:
        errors = [finding for finding in self.findings if finding.severity == "error"]
        if errors:
            misses = [finding for finding in errors if finding.code == "no-fit"]
            names = listed(list(dict.fromkeys(f.subject for f in misses or errors)))
            if misses:
                return f"Nothing in the catalogues fits {names}."
            return f"The brief cannot be met, because of {names}."
        machines = [f"{row.count} x {row.model}" for row in self.bill if row.type == "compressor"]
        return say(
            "The plant needs {flow:gas_flow}{mean}{machines}. "
            "As sized, it passes the check{more}.{cost}",
            mean=" on average" * self.simulated,
            more=" and a simulation of its bursts" * self.simulated,
            cost=self._cost(),
            flow=self.required_flow_kg_s,
            machines=f": buy {listed(machines)}" if machines else "",
        )

    def _cost(self) -> str:
        if self.priced_subtotal is None:
            return ""
        money = f"{self.priced_subtotal:,.0f} {self.currency or ''}".rstrip()
        if self.price is None:
            return f" The priced items cost {money}, and some items have no price."
        return f" The equipment costs {money}."

    def tables(self) -> list[Table | Figures]:
        def table(key: str, title: str, row: type, **more: Any) -> Table:
            return Table(key, title, columns_of(row), getattr(self, key), **more)

        def figures(key: str, title: str, row: type) -> Figures:
            return Figures(key, title, columns_of(row), getattr(self, key))

        priced = any(row.price is not None for row in self.bill)
        bill = [_shown(c, c.key != "price" or priced) for c in columns_of(rows.BillRow)]
        parts = [_shown(c, bool(c.of(self.demand))) for c in columns_of(rows.Demand)]
        natural = bool(self.ventilation and self.ventilation.opening_area_m2)
        room = [
            replace(c, title="Draught") if natural and c.key == "pressure_pa" else c
            for c in columns_of(rows.Ventilation)
        ]
        choice = columns_of(rows.CandidateRow)
        more = len(self.candidates) - len(shortlist := self._shortlist())
        note = f"{more} more were considered." if more else ""
        return [
            Figures(None, "Needs", columns_of(SizeResult), self),
            Table("bill", "Bill of materials", bill, self.bill, note=self._cost().strip()),
            figures("criteria", "Sized to", Criteria),
            Figures("demand", "Demand", parts, self.demand),
            table("compressors", "Compressors", rows.CompressorRow),
            Table("shortlist", "Runners-up and nearest misses", choice, shortlist, note=note),
            table("candidates", "Every compressor considered", rows.CandidateRow, detail=True),
            table("treatment", "Treatment", rows.TreatmentRow),
            table("storage", "Storage", rows.StorageRow),
            table("vessels", "New receivers", rows.VesselRow),
            table(
                "pipes",
                "Pipes, at the mean flow",
                rows.PipeRow,
                worst=lambda row: row.pressure_drop_pa,
            ),
            table("consumers", "Consumers, as checked", rows.ConsumerRow, worst=_starvation),
            table("tools", "Tools that run on stored air", rows.ToolRow),
            table("heat", "Heat at full load", rows.HeatRow),
            figures("cooling_water", "Cooling water", rows.Water),
            table("water_legs", "Cooling water by leg", rows.WaterLeg),
            Figures("ventilation", "Ventilation", room, self.ventilation),
        ]

    def front_page(self) -> FrontPage:
        """The bill."""
        page = super().front_page()
        figures = [
            *picked(columns_of(SizeResult), "required_flow_kg_s", "receiver_volume_m3"),
            Column(
                "price", f"Equipment, {self.currency}" if self.currency else "Equipment", "whole"
            ),
            Column("margin_pa", "Least margin of pressure", "drop"),
        ]
        margins = (row.margin_pa for row in self.consumers if row.margin_pa is not None)
        row = vars(self) | {"margin_pa": min(margins, default=None)}
        keys = ("type", "model", "count", "length_m", "price", "elements")
        bill = Table(
            "bill", "Bill of materials", picked(columns_of(rows.BillRow), *keys), self.bill
        )
        return replace(page, figures=Figures(None, "", figures, row), table=bill)

    def _shortlist(self) -> list[rows.CandidateRow]:
        shown, rejections = [], dict.fromkeys((row.element for row in self.candidates), 0)
        for row in self.candidates:
            rejections[row.element] += row.status == "rejected"
            if row.status != "fits" and rejections[row.element] <= _SHOWN_REJECTIONS:
                shown.append(row)
        return shown

    def plots(self) -> Sequence[Plot]:
        network = self._checked.plots() if self._checked else [_demand_plot(self.demand)]
        return [*network, *_choice_plots(self.candidates)]


def _shown(item: Column, shown: bool) -> Column:
    return item if shown else replace(item, detail=True)


def _starvation(row: rows.ConsumerRow) -> float:
    return -(row.pressure_pa if row.margin_pa is None else row.margin_pa)


def _demand_plot(demand: rows.Demand) -> Waterfall:
    first, *rest = [(c.title.removeprefix("+ "), c.of(demand)) for c in columns_of(rows.Demand)]
    steps = [(title.capitalize(), flow) for title, flow in rest if flow]
    axis = Axis("Flow", "gas_flow")
    return Waterfall("Required flow", axis, "gas_flow", first, [*steps, ("Required", None)])


def _choice_plots(candidates: Sequence[rows.CandidateRow]) -> Iterator[Chart]:
    for chosen in (row for row in candidates if row.status == "chosen"):
        largest = _LARGEST_SHOWN * (chosen.capacity_kg_s or 0.0)
        others = [
            row
            for row in candidates
            if row.element == chosen.element
            and row.status in ("runner-up", "fits")
            and (row.capacity_kg_s or 0.0) <= largest
        ]
        if others:
            yield Chart(
                f"Compressors that fit {chosen.element}",
                Axis("Capacity", "gas_flow"),
                Axis("Mean power, with treatment", "power"),
                [
                    Series("Others", *_points(others), style="points"),
                    Series(chosen.model, *_points([chosen]), style="mark"),
                ],
            )


def _points(shown: Sequence[rows.CandidateRow]) -> tuple[list[float], list[float]]:
    return [row.capacity_kg_s or 0.0 for row in shown], [row.mean_power_w or 0.0 for row in shown]
