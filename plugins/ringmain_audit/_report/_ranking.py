"""The one table of measures for the reader. The other tables hold the detail."""

from collections.abc import Sequence
from typing import Any

from ringmain.report import Column, Table
from ringmain_audit._rows import MONEY, YEARS, Combined, MeasureRow
from ringmain_simulate.money import priced

_ENERGIES = ("yearly_energy_saved_j", "yearly_energy_saved_low_j", "yearly_energy_saved_high_j")
_NOTE = "Each saving is for that measure alone."


def ranking(
    measures: Sequence[MeasureRow], combined: Combined | None, count: int, currency: str | None
) -> Table:
    """The measures that save, the largest first. `count` of them are in the combination."""
    saving = sorted((row for row in measures if row.rank), key=lambda row: row.rank or 0)
    rows = [_row(row.action, row) for row in saving]
    note = _NOTE
    if combined and count > 1:
        rows.append(
            _row("Together" if count == len(saving) else f"{count} of them together", combined)
        )
        note += " Together they save less than their sum." * (
            combined.yearly_energy_saved_j < sum(row.yearly_energy_saved_j or 0.0 for row in saving)
        )
    if any(row.yearly_heat_used_j for row in saving):
        note += " Recovered heat counts as money, and not as electricity."
    columns = [
        Column("action", "Action"),
        Column(_ENERGIES[0], "Saves", "energy_3"),
        Column(_ENERGIES[1], "Low", "energy_3"),
        Column(_ENERGIES[2], "High", "energy_3"),
        Column("yearly_money_saved", priced("Money", currency), "money_3"),
        Column("cost", priced("Cost", currency), MONEY),
        Column("payback_years", "Payback (years)", YEARS),
    ]
    columns = [
        Column(c.key, c.title, c.measure, detail=all(row[c.key] is None for row in rows))
        for c in columns
    ]
    return Table("ranking", "What to do, by its saving in a year", columns, rows, note=note)


def _row(action: str, figures: MeasureRow | Combined) -> dict[str, Any]:
    return {
        "action": action,
        **{key: getattr(figures, key) for key in _ENERGIES},
        "yearly_money_saved": figures.yearly_money_saved,
        "cost": figures.cost,
        "payback_years": figures.payback_years,
    }
