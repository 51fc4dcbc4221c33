"""The result of `select`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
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
    rough_sum,
    say,
)
from ringmain_simulate.money import money, priced

_LEAST_SAVING = 0.01
"""The least share of the present energy that counts as a saving. Data sheets are less exact."""


@dataclass(frozen=True, kw_only=True)
class Choice:
    """One set, as simulated."""

    rank: int = column("Set", "whole")
    """Its place in the list. The first is recommended."""
    duty: tuple[str, ...] = column("On duty, in order", detail=True)
    """The models on duty, in the order in which they load."""
    standby: str | None = column("Standby", detail=True)
    """The model that covers the loss of the largest machine."""
    capacity_kg_s: float = column("Capacity on duty", "gas_flow")
    """What the machines on duty deliver at the load pressure."""
    min_pressure_pa: float = column("Lowest pressure", "level")
    """The lowest pressure at the station."""
    yearly_energy_j: float = column("Energy a year", "energy_3")
    """The energy in a year, with treatment and boosters."""
    price: float | None
    """The price of all its machines."""
    yearly_cost: float | None
    """The cost of a year's electricity."""
    lifetime_cost: float | None
    """Its price, and the present value of its electricity."""


@dataclass(frozen=True)
class MachineRow:
    """One machine of a set."""

    rank: int = column("Set", "whole")
    """The place of its set in the list."""
    model: str = column("Model")
    """Its catalogue model."""
    role: str = column("Role")
    """Either "duty" or "standby"."""
    capacity_kg_s: float = column("Capacity", "gas_flow")
    """What it delivers at the load pressure."""
    loaded_share: float = column("Loaded", "share")
    """The share of the time in which it delivers."""
    idle_share: float = column("Idle", "share")
    """The share of the time in which it runs unloaded."""
    price: float | None = column("Price", "whole", detail=True)
    """Its price in the catalogue."""
    starts_per_hour: int = column("Starts an hour", "whole", default=0)
    """The most starts of its motor within one hour."""
    allowed_starts_per_hour: float = column("Limit", "whole", default=0.0)
    """The starts that its motor allows in an hour, as stated or assumed."""


@dataclass(frozen=True, kw_only=True)
class CountRow:
    """The best set of one number of machines."""

    count: int = column("Machines", "whole")
    """The number of machines, with the standby."""
    rank: int | None = column("Set", "whole")
    """Its place in the list of sets, if it is shown there."""
    duty: tuple[str, ...] = column("On duty, in order", detail=True)
    """The models on duty, in the order in which they load."""
    standby: str | None = column("Standby", detail=True)
    """The model that covers the loss of the largest machine."""
    yearly_energy_j: float = column("Energy a year", "energy_3")
    """The energy in a year, with treatment and boosters."""
    yearly_energy_saved_j: float | None = column("Saves", "energy_3")
    """How much less energy that is than the best set of fewer machines uses."""
    yearly_money_saved: float | None
    """How much less its electricity costs in a year."""
    price: float | None
    """The price of all its machines."""
    lifetime_cost: float | None
    """Its price, and the present value of its electricity."""


@dataclass(frozen=True, kw_only=True)
class SelectionResult(Result):
    """The best sets of machines for a demand, the recommended one first."""

    title: ClassVar[str] = "Selection"

    load_pressure_pa: float = column("Load at", "level")
    """The pressure at which the sequencer loads the next machine."""
    unload_pressure_pa: float = column("Unload at", "level")
    """The pressure at which it unloads one, after any narrowing of the band."""
    stop_after_s: float = column("Stop after idling", "seconds")
    """The idle time after which a machine stops."""
    peak_flow_kg_s: float | None = column(
        "Peak flow, with leaks and purge", "gas_flow", default=None
    )
    """The highest flow that leaves the station, with leaks and purge."""
    required_flow_kg_s: float | None = column(
        "Capacity needed (storage gives the rest)", "gas_flow", default=None
    )
    """The least capacity that serves, with storage carrying short peaks."""
    ranked_by: str = column("Ranked by", default="energy_3")
    """Either "cost" or "energy"."""
    machines_tried: int = column("Machines tried", "whole", default=0)
    """How many models were candidates."""
    sets_screened: int = column("Sets screened", "whole", default=0)
    """How many sets were estimated from their part-load curves."""
    simulations: int = column("Simulations", "whole", default=0)
    """How many sets and orders were simulated."""
    present_yearly_energy_j: float | None = column(
        "Present energy a year", "energy_3", default=None
    )
    """The energy of the file's own machines, if they are chosen and serve the demand."""
    present_yearly_cost: float | None = column("Present cost a year", "money_3", default=None)
    """The cost of that energy."""
    yearly_energy_saved_j: float | None = column("Saving a year", "energy_3", default=None)
    """How much less energy the recommended set uses than the file's own machines."""
    yearly_money_saved: float | None = column("Money saved a year", "money_3", default=None)
    """How much less its electricity costs."""
    payback_years: float | None = column("Payback, years", "number", default=None)
    """The price of the recommended set over that saving, if both are known and it saves."""
    currency: str | None = column("Currency", detail=True)
    """The currency of all money."""
    choices: tuple[Choice, ...] = ()
    """The recommended set, and the others that are shown."""
    machines: tuple[MachineRow, ...] = ()
    """The machines of each of those sets."""
    best_by_count: tuple[CountRow, ...] = ()
    """The best set of each number of machines."""
    plant: Plant | None = field(default=None, repr=False, compare=False)
    """The plant with the recommended set and its sequencer."""
    change: Change | None = field(default=None, repr=False, compare=False)
    """The change that turns the given plant into that one."""

    def to_dict(self) -> dict[str, Any]:
        change = None if self.change is None else self.change.to_dict()
        return super().to_dict() | {"change": change}

    def verdict(self) -> str:
        if not self.choices:
            return "No set of machines in the catalogues serves this demand."
        best = self.choices[0]
        choose = "The best new set is" if self._saves_nothing else "Choose"
        text = choose + " {duty}" + (", with {standby} on standby" if best.standby else "")
        text += ": {energy:energy_3} a year"
        text += "." if self.ranked_by == "energy" else ", and {cost} over its life."
        text += "" if self.ok else " The plant has faults that new compressors do not cure."
        return say(
            "{saving}" + text, saving=self._saving(), duty=_counted(best.duty),
            standby=best.standby, energy=best.yearly_energy_j,
            cost=self._money(best.lifetime_cost or 0.0),
        )  # fmt: skip

    @property
    def _saves_nothing(self) -> bool:
        saved, present = self.yearly_energy_saved_j, self.present_yearly_energy_j
        return saved is not None and saved < _LEAST_SAVING * (present or 0.0)

    def _saving(self) -> str:
        saved, present = self.yearly_energy_saved_j, self.present_yearly_energy_j
        if saved is None or not present:
            return ""
        if self._saves_nothing:
            text = "New machines save next to nothing on the present {present:energy_3} a year. "
            return say(text, present=present)
        text = "New machines save {saved:energy_3} of the present {present:energy_3} a year"
        text += " ({share:share}" + ", {money}" * bool(self.yearly_money_saved) + ")"
        text += ", and pay back in {years:.1f} years. " if self.payback_years else ". "
        return say(
            text, saved=saved, present=present, share=saved / present, years=self.payback_years,
            money=self._money(self.yearly_money_saved or 0.0),
        )  # fmt: skip

    def _money(self, amount: float) -> str:
        return rough_sum(amount, self.currency)

    def tables(self) -> Sequence[Table | Figures]:
        by_cost, costed = self.ranked_by == "cost", any(c.yearly_cost for c in self.choices)
        shown = {"price": by_cost, "yearly_cost": costed and not by_cost, "lifetime_cost": by_cost}
        titles = {"price": "Price", "yearly_cost": "Cost a year", "lifetime_cost": "Lifetime"}
        costs = [
            Column(
                key,
                priced(title, self.currency),
                "whole" if key == "price" else "money_3",
                detail=not shown[key],
            )
            for key, title in titles.items()
        ]
        saved = money("yearly_money_saved", "Saves", self.currency, "money_3")
        by_count = (*columns_of(CountRow), saved, *(c for c in costs if c.key != "yearly_cost"))
        spare = " The number includes the standby." * any(c.standby for c in self.choices)
        savings = "Savings are for a year, against the row above." * (len(self.best_by_count) > 1)
        return (
            Table("choices", "Best sets", (*columns_of(Choice), *costs), self.choices),
            Table(
                "best_by_count",
                "The best set of each number of machines",
                by_count,
                self.best_by_count,
                note=(savings + spare).strip(),
            ),
            Table(
                "machines",
                "Their machines, in the order of loading",
                columns_of(MachineRow),
                self.machines,
            ),
            Figures(None, "Search", columns_of(SelectionResult), self),
        )

    def front_page(self) -> FrontPage:
        """The best sets, below the machines of today."""
        by_cost, currency = self.ranked_by == "cost", self.currency
        today = {
            "name": "Today",
            "yearly_energy_j": self.present_yearly_energy_j,
            "yearly_cost": self.present_yearly_cost,
        }
        rows: list[dict[str, Any]] = [today] if self.present_yearly_energy_j else []
        for choice in self.choices:
            name = say("{rank}. {duty}", rank=choice.rank, duty=_counted(choice.duty))
            rows.append(vars(choice) | {"name": name})
        columns = (
            Column("name", "On duty"),
            Column("standby", "Standby"),
            Column("yearly_energy_j", "Energy a year", "energy_3"),
            money("yearly_cost", "Cost a year", currency, "money_3"),
            money("price", "Price", currency),
            *[money("lifetime_cost", "Over its life", currency, "money_3")] * by_cost,
        )
        figures = picked(
            columns_of(SelectionResult),
            present_yearly_energy_j="Energy a year today",
            yearly_energy_saved_j="Energy saved a year",
            yearly_money_saved=priced("Saved a year", currency),
            payback_years="",
            peak_flow_kg_s="Peak flow",
            required_flow_kg_s="Capacity needed",
            load_pressure_pa="",
            unload_pressure_pa="",
        )
        return FrontPage(
            answer=self.verdict(),
            figures=Figures(None, "", figures, self),
            table=Table("choices", "The best sets of machines", columns, rows),
        )

    def plots(self) -> Sequence[Plot]:
        if not self.choices:
            return ()
        by_cost = self.ranked_by == "cost"
        points = [
            Series(
                f"{choice.rank}: " + " + ".join(model.partition("/")[2] for model in choice.duty),
                [choice.price or 0.0 if by_cost else choice.capacity_kg_s],
                [choice.yearly_energy_j],
                "points",
            )
            for choice in self.choices
        ]
        price = Axis(priced("Price", self.currency), "whole")
        across = price if by_cost else Axis("Capacity on duty", "gas_flow")
        energy = Axis("Energy a year", "energy_3")
        plots: list[Plot] = [Chart("Best sets", across, energy, points)]
        if (now := self.present_yearly_energy_j) and (saved := self.yearly_energy_saved_j):
            steps = [("New machines", -saved), ("With the best set", None)]
            title = "The best set against today"
            plots.insert(0, Waterfall(title, energy, "energy_3", ("Today", now), steps))
        return plots


def _counted(models: Sequence[str]) -> str:
    return listed([name if n == 1 else f"{n} × {name}" for name, n in Counter(models).items()])
