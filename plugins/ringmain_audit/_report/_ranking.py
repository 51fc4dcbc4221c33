"""The one table of measures for the client, and the one that explains each to the engineer."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ringmain.report import Column, Table
from ringmain_audit._rows import MONEY, YEARS, Addition, Combined, MeasureRow
from ringmain_simulate.money import priced

_NOTE = "Each saving is for that measure alone, and is rounded. Low and high give its range."


def ranking(
    measures: Sequence[MeasureRow], combined: Combined | None, count: int, currency: str | None
) -> Table:
    """The measures that save, the largest first. `count` of them are in the combination."""
    saving = sorted((row for row in measures if row.rank), key=lambda row: row.rank or 0)
    rows: list[dict[str, Any]] = [vars(row) for row in saving]
    note = _NOTE
    if combined and count > 1:
        action = "Together" if count == len(saving) else f"{count} of them together"
        rows.append(vars(combined) | {"action": action})
        note += " Together they save less than their sum." * (
            combined.yearly_energy_saved_j < sum(row.yearly_energy_saved_j or 0.0 for row in saving)
        )
    if any(row.yearly_heat_used_j for row in saving):
        note += " Recovered heat counts as money, and not as electricity."
    columns = [
        Column("action", "Action"),
        Column("yearly_energy_saved_j", "Saves", "energy_2"),
        Column("yearly_energy_saved_low_j", "Low", "energy_2"),
        Column("yearly_energy_saved_high_j", "High", "energy_2"),
        Column("yearly_money_saved", priced("Money", currency), "money_2"),
        Column("cost", priced("Cost", currency), MONEY),
        Column("payback_years", "Payback (years)", YEARS),
    ]
    columns = [replace(c, detail=all(row[c.key] is None for row in rows)) for c in columns]
    return Table("ranking", "What to do, by its saving in a year", columns, rows, note=note)


def explained(measures: Sequence[MeasureRow], combination: Sequence[Addition]) -> Table:
    """Every measure that was tried."""
    adds = {row.name: row.yearly_energy_saved_j for row in combination}
    columns = (
        Column("name", "Measure"),
        Column("change", "What it changes"),
        Column("outcome", "Outcome", detail=True),
        Column("adds_j", "Adds to the total", "energy_2", detail=True),
        Column("most_uncertain", "Largest doubt", detail=True),
    )
    rows = [vars(row) | {"adds_j": adds.get(row.name)} for row in measures]
    return Table("changes", "The measures that were tried", columns, rows, detail=True)
