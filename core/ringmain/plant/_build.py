"""From rows as written to validated elements."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import cache
from typing import Any, NamedTuple

from pydantic import BaseModel, TypeAdapter, ValidationError

from ringmain.files._document import MAX_PROBLEMS, Document
from ringmain.plant._base import PlainName
from ringmain.plant._rows import NAMES, Row, Rows
from ringmain.spec import Spec

_FREE = {
    "pipe": {"from": "start", "to": "end"} | {key: key for key in ("name", "length", "k", "via")},
    "consumer": {"name": "name", "node": "node", "flow": "flow"},
    "node": {key: key for key in ("name", "elevation", "x", "y")},
}
"""The keys, and their fields, that nothing else in an element depends on."""


class Built(NamedTuple):
    """The elements of one sort, with None where a row is at fault or too many before it were."""

    rows: Rows
    elements: tuple[Any, ...]
    leads: Sequence[int]
    """For each row, how many more of its pressures are gauge than absolute."""


def build_elements(document: Document, table: str, model: type[Spec], rows: Rows) -> Built:
    """Rows that differ only in free keys give copies of one element, which share its equipment."""
    free = _FREE.get(table, {})
    limit = len(document.problems) + MAX_PROBLEMS
    marks = list(rows.marks(free)) if free else range(len(rows))
    alike = defaultdict[Hashable, list[int]](list)
    for number, mark in enumerate(marks):
        alike[mark].append(number)
    column = cache(lambda key: _Column(document, model, key, free[key], rows))
    built: dict[int, Spec | None] = {}
    leads = [0] * len(rows)
    for number, mark in enumerate(marks):
        if number in built or len(document.problems) > limit:
            continue
        if None in (row := rows[number]).data.values():
            continue
        first, leads[number] = _element(document, model, row)
        built[number] = first
        shares = not (table == "consumer" and row.data.keys() & {"model", "kind"})
        if first and shares and (later := [n for n in alike.pop(mark, ()) if n > number]):
            built |= _copies(first, later, [column(key) for key in row.data if key in free])
            for other in later:
                leads[other] = leads[number]
    return Built(rows, tuple(map(built.get, range(len(rows)))), leads)


def rebuild_elements(
    document: Document, model: type[Spec], rows: Rows, before: Built
) -> tuple[Built, bool]:
    """The elements, of which only the changed ones are validated; and whether any has moved.

    An element has moved if it is new or gone, or has another name or other nodes.
    """
    old, new = before.rows.versions(), rows.versions()
    places = dict(zip(old, range(len(old)), strict=True))
    moved = len(old) != len(new)
    elements, leads = [], []
    for number, place in enumerate(map(places.get, new)):
        if place is None:
            row = rows[number]
            element, lead = _element(document, model, row)
            was = row.data if moved else before.rows[number].data
            moved = moved or any(row.data.get(key) != was.get(key) for key in NAMES)
        else:
            element, lead = before.elements[place], before.leads[place]
            moved = moved or place != number
        elements.append(element)
        leads.append(lead)
    return Built(rows, tuple(elements), leads), moved


def _element(document: Document, model: type[Spec], row: Row) -> tuple[Spec | None, int]:
    before = document.gauge_lead
    element = document.validate(model, row.data, row.place, row.file, row.labels)
    return element, document.gauge_lead - before


class _Column:
    """What the rows say for one free key."""

    def __init__(self, document: Document, model: type[Spec], key: str, field: str, rows: Rows):
        self.field, self.cells, self._scope = field, rows.column(key), document.scope
        self._are_names, self._known = key in NAMES, dict[str, Any]()
        kind = PlainName if self._are_names else model.model_fields[field].rebuild_annotation()
        self._read = TypeAdapter(list[kind]).validate_python  # type: ignore[valid-type]

    def values(self, numbers: list[int]) -> list[Any]:
        """The values of these rows. Each spelling of a figure is read once."""
        cells = [self.cells[number] for number in numbers]
        if self._are_names:
            return self._read(cells)
        texts = list(map(repr, cells))
        new = {text: c for text, c in zip(texts, cells, strict=True) if text not in self._known}
        self._known.update(zip(new, self._read([*new.values()], context=self._scope), strict=True))
        return [self._known[text] for text in texts]


def _copies(first: Spec, numbers: list[int], columns: list[_Column]) -> dict[int, Spec]:
    """For each row, `first` with the row's own values. A row with a bad one is left out."""
    values = {}
    for column in columns:
        try:
            values[column.field] = column.values(numbers)
        except ValidationError as error:
            bad = {repr(fault["input"]) for fault in error.errors()}
            good = [number for number in numbers if repr(column.cells[number]) not in bad]
            return _copies(first, good, columns) if len(good) < len(numbers) else {}
    updates = (dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True))
    # The values are validated already, so pydantic's own copy will do.
    return {n: BaseModel.model_copy(first, update=u) for n, u in zip(numbers, updates, strict=True)}
