"""From rows as written to validated elements."""

from collections import defaultdict, deque
from collections.abc import Hashable
from functools import cache
from itertools import repeat
from typing import Any

from pydantic import TypeAdapter, ValidationError

from ringmain.files._document import MAX_PROBLEMS, Document
from ringmain.plant._base import PlainName
from ringmain.plant._rows import NAMES, Rows
from ringmain.spec import Spec

_FREE = {
    "pipe": {"name": "name", "from": "start", "to": "end", "length": "length", "k": "k"},
    "consumer": {"name": "name", "node": "node", "flow": "flow"},
    "node": {key: key for key in ("name", "elevation", "x", "y")},
}
"""The keys, and their fields, that nothing else in an element depends on."""


def build_elements(
    document: Document, table: str, model: type[Spec], rows: Rows
) -> tuple[Any, ...]:
    """An element for each row, or None where the row is at fault or too many before it were.

    Rows that differ only in free keys give copies of one element, which share its equipment.
    """
    free, levels = _FREE.get(table, {}), document.scope.levels
    limit = len(document.problems) + MAX_PROBLEMS
    marks = list(rows.marks(free)) if free else range(len(rows))
    alike = defaultdict[Hashable, list[int]](list)
    for number, mark in enumerate(marks):
        alike[mark].append(number)
    column = cache(lambda key: _Column(document, model, key, free[key], rows))
    built: dict[int, Spec | None] = {}
    for number, mark in enumerate(marks):
        if number in built or len(document.problems) > limit:
            continue
        if None in (row := rows[number]).data.values():
            continue
        before = levels.copy()
        built[number] = first = document.validate(model, row.data, row.place, row.file, row.labels)
        shares = not (table == "consumer" and row.data.keys() & {"model", "kind"})
        if first and shares and (later := [n for n in alike.pop(mark, ()) if n > number]):
            levels.update({datum: n * len(later) for datum, n in (levels - before).items()})
            built |= _copies(first, later, [column(key) for key in row.data if key in free])
    return tuple(map(built.get, range(len(rows))))


class _Column:
    """What the rows say for one free key."""

    def __init__(self, document: Document, model: type[Spec], key: str, field: str, rows: Rows):
        self.field, self.cells, self._scope = field, rows.column(key), document.scope
        self._are_names, self._known = key in NAMES, dict[str, Any]()
        kind = PlainName if self._are_names else model.model_fields[field].rebuild_annotation()
        self._read = TypeAdapter(list[kind]).validate_python  # type: ignore[valid-type]

    def values(self, numbers: list[int]) -> list[Any]:
        """Of these rows. Each spelling of a figure is read once."""
        cells = [self.cells[number] for number in numbers]
        if self._are_names:
            return self._read(cells)
        texts = list(map(repr, cells))
        new = {text: c for text, c in zip(texts, cells, strict=True) if text not in self._known}
        self._known.update(zip(new, self._read([*new.values()], context=self._scope), strict=True))
        return [self._known[text] for text in texts]


def _copies(first: Spec, numbers: list[int], columns: list[_Column]) -> dict[int, Spec]:
    """For each row, `first` with the row's own values. A row with a bad one is left out."""
    contents = list(map(dict.copy, repeat(vars(first), len(numbers))))
    for column in columns:
        try:
            field, values = column.field, column.values(numbers)
        except ValidationError as error:
            bad = {repr(fault["input"]) for fault in error.errors()}
            good = [number for number in numbers if repr(column.cells[number]) not in bad]
            return _copies(first, good, columns) if len(good) < len(numbers) else {}
        for content, value in zip(contents, values, strict=True):
            content[field] = value
    # As pickle does, but a slot at a time, since model_copy is several times as slow.
    copies = list(map(first.__new__, repeat(type(first), len(numbers))))
    for slot, value in first.__getstate__().items():
        values = contents if slot == "__dict__" else [value] * len(copies)
        deque(map(object.__setattr__, copies, repeat(slot), values), maxlen=0)
    return dict(zip(numbers, copies, strict=True))
