"""The catalogues' entries, for the list that a model is picked from."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ringmain.report import Table
from ringmain.report.text import as_text
from ringmain_toolkit.authoring import list_models
from ringmain_workbench._live import Units
from ringmain_workbench._studies import registry
from ringmain_workbench._version import Row


def models(family: str, listed: Any, filters: Mapping[str, Any], units: Units) -> Row:
    """`listed` is the plant's `catalogues`. This is a `Worker`'s task, in the plant's folder."""
    installed = registry().catalogues()
    names = [n if n in installed else str(Path(n.replace("\\", "/"))) for n in listed or ()]
    result = list_models(registry(), names, type=family, **filters)
    table = next(t for t in result.tables() if isinstance(t, Table) and t.key == f"{family}s")
    display, titles, columns = result.basis.display(units), [], []
    for column in table.columns:
        values = [column.of(row) for row in table.rows]
        if column.key == "estimated":
            values = ["some figures" if value else None for value in values]
        elif column.detail:
            continue
        if any(value is not None for value in values):
            measure = column.measure
            titles.append([column.title, display.unit(measure) if measure else ""])
            cells = [as_text(value, display) for value in values]
            columns.append(display.numbers(values, measure) if measure else cells)
    return {
        "titles": titles,
        "rows": [list(cells) for cells in zip(*columns, strict=True)],
        "models": [str(row["model"]) for row in table.rows],
    }
