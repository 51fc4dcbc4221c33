"""How a result carries cures. An adviser finds them; `check` and `simulate` show and save them."""

import json
from dataclasses import asdict, dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from ringmain.commands import Progress, resolve
from ringmain.errors import InputError, Problem
from ringmain.plant import Change, Plant
from ringmain.report import Finding, Measure, Result, Table, column, columns_of

__all__ = ["Cure", "CuredResult", "KeyChange", "advised", "applied", "check_apply"]

_POINTERS = ("add-equipment", "change-equipment", "enlarge-pipe", "raise-pressure")
_POWER_CHANGE = Measure("W", "kW", "kW", (2, 2))


@dataclass(frozen=True)
class KeyChange:
    """One key to write in the plant's file, or in its spreadsheet."""

    table: str = column("Table")
    """The table of the element, such as "pipe"."""
    name: str = column("Element")
    """The element's name."""
    key: str = column("Key")
    """The key to write or remove."""
    value: str | None = column("Value")
    """The text to put in the file. None removes the key."""

    def __str__(self) -> str:
        action = f"remove {self.key}" if self.value is None else f'{self.key} = "{self.value}"'
        return f'{self.table} "{self.name}": {action}'


@dataclass(frozen=True, kw_only=True)
class Cure:
    """A change with which the plant was tested, and passed."""

    rank: int = column("Cure", "whole")
    """The cure's place, from 1. It counts through `cures` and `additions`."""
    summary: str = column("What to do")
    """What to do, with the name of every element that changes."""
    margin_pa: float | None = column("Margin", "drop")
    """The least margin of any consumer after the cure."""
    cost: float | None = column("Price", "whole", default=None)
    """The price of the equipment that it buys, without installation; null if it is unknown."""
    unpriced: tuple[str, ...] = column("No price for", detail=True, default=())
    """The elements for which it buys something that has no price."""
    power_w: float = column("Power", "power")
    """The power of the plant after the cure: steady in `check`, and the mean in `simulate`."""
    power_change_w: float = column("More power", _POWER_CHANGE)
    """How much more that is than its present power, which is uncertain with no steady state."""
    yearly_cost: float | None = column("Cost a year", "money_3")
    """What that power costs, in the tariff's currency, through all the year's working hours."""
    yearly_cost_change: float | None = column("Added cost a year", "money_3")
    """How much more that is than the cost of the plant as it is."""
    changes: tuple[KeyChange, ...] = column("Changes to the file", detail=True)
    """The keys to write in the file. It is empty for a cure that adds an element."""
    change: Change = field(default_factory=Change)
    """The whole change, as `set`, `add` and `remove`."""


class _KeyRecord(dict[str, Any]):
    """An object in JSON, and a phrase in a cell of CSV."""

    def __str__(self) -> str:
        return str(KeyChange(**self))


class _ChangeRecord(dict[str, Any]):
    def __str__(self) -> str:
        return json.dumps(self, ensure_ascii=False)


@dataclass(frozen=True, kw_only=True)
class CuredResult(Result):
    """The result of a study that offers cures."""

    cures: tuple[Cure, ...] = ()
    """The ways to make a failing plant pass that add no element, best first."""
    additions: tuple[Cure, ...] = ()
    """The ways that add an element, best first."""
    cure_note: str = field(default="", repr=False)
    """How the cures were tested and ranked."""

    @property
    def ranked_cures(self) -> list[Cure]:
        """The cures and the additions together, best first."""
        return sorted((*self.cures, *self.additions), key=lambda cure: cure.rank)

    def cure_tables(self, *, has_power: bool = True) -> tuple[Table, Table]:
        """A reader gets one table. Without `has_power`, there is no present power to compare."""
        ranked = self.ranked_cures
        whole, change = {"power_w", "yearly_cost"}, {"power_change_w", "yearly_cost_change"}
        hidden = whole if has_power else change
        if not any(cure.power_w for cure in ranked):
            hidden = whole | change
        if not any(cure.cost for cure in ranked):
            hidden = hidden | {"cost"}
        columns = [replace(c, detail=c.detail or c.key in hidden) for c in columns_of(Cure)]
        return (
            Table("cures", "Cures, best first", columns, ranked, note=self.cure_note),
            Table("additions", "Cures that add an element", columns, (), data_only=True),
        )

    def front_cures(self) -> Table | None:
        """The cures for page 1, if there are any."""
        table = self.cure_tables()[0]
        keys = ("rank", "summary", "margin_pa", "cost", "power_change_w", "yearly_cost_change")
        columns = [item for item in table.columns if item.key in keys and not item.detail]
        note = "The plant passes with each of them."
        return replace(table, columns=columns, note=note) if table.rows else None

    def front_cautions(self) -> list[tuple[str, str]]:
        """Page 1 shows the cures, and so needs no finding that points to them."""
        return [(code, "") for code in _POINTERS if self.ranked_cures]

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        rows, data["cures"] = data["cures"], []
        for row, cure in zip(rows, self.ranked_cures, strict=True):
            row["changes"] = [_KeyRecord(asdict(change)) for change in cure.changes]
            row["change"] = _ChangeRecord(cure.change.to_dict())
            data["additions" if cure.change.add else "cures"].append(row)
        return data


_R = TypeVar("_R", bound=CuredResult)


def advised(study: str, result: _R, calculation: Any, progress: Progress | None) -> _R:
    """The result after each adviser of `study`. `calculation` is its `State` or its `Run`."""
    for adviser in calculation.plant.library.registry.advisers().values():
        if adviser.study == study:
            result = resolve(adviser.run)(result, calculation, progress)
    return result


def check_apply(apply: int | None, write: str | PathLike[str] | None) -> None:
    """Raise InputError, before any work, unless both options are given or neither is."""
    if (apply is None) != (write is None):
        text = "needs both the cure and the file, as in --apply 1 --write cured.toml"
        raise InputError(Problem(text, place="--apply" if write is None else "--write"))


def applied(
    result: _R, plant: Plant, apply: int | None, write: str | PathLike[str] | None, force: bool
) -> _R:
    """Save the plant with the cure of rank `apply`, if that is asked for, and say so."""
    if apply is None or write is None:
        return result
    ranked = result.ranked_cures
    if not 1 <= apply <= len(ranked):
        why = "the plant passes, and needs no cure" if result.ok else "no cure was found"
        why = f"choose a cure from 1 to {len(ranked)}" if ranked else why
        raise InputError(Problem(f"there is no cure {apply}; {why}", place="--apply"))
    plant.changed(**ranked[apply - 1].change.to_dict()).save(write, force=force)
    text = f"It has the plant with cure {apply}. This report is about the plant before that cure."
    return replace(
        result, findings=(*result.findings, Finding("cure-saved", "info", Path(write).name, text))
    )
