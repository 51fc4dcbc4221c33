"""From rows as written to validated elements."""

from collections import defaultdict, deque
from collections.abc import Hashable
from functools import cache
from itertools import repeat
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError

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
_NAMES = TypeAdapter(list[PlainName], config=ConfigDict(defer_build=True))


def build_elements(
    document: Document, table: str, model: type[Spec], rows: Rows
) -> tuple[Any, ...]:
    """An element for each row, or None where the row is at fault or too many before it were.

    Rows that differ only in free keys give copies of one element, which share its equipment.
    """
    free, levels = _FREE.get(table, {}), document.scope.levels
    limit = len(document.problems) + MAX_PROBLEMS
    marks, alike = list(rows.marks(free)), defaultdict[Hashable, list[int]](list)
    for number, mark in enumerate(marks):
        alike[mark].append(number)
    column, built = cache(rows.column), dict[int, Spec | None]()
    for number, mark in enumerate(marks):
        if number in built or len(document.problems) > limit:
            continue
        if None in (row := rows[number]).data.values():
            continue
        before = levels.copy()
        built[number] = first = document.validate(model, row.data, row.place, row.file, row.labels)
        if first and free and not (table == "consumer" and row.data.keys() & {"model", "kind"}):
            later = [other for other in alike.pop(mark, ()) if other > number]
            levels.update({datum: n * len(later) for datum, n in (levels - before).items()})
            own = {(key, field): column(key) for key, field in free.items() if key in row.data}
            built |= _copies(document, first, later, own) if later else {}
    return tuple(map(built.get, range(len(rows))))


def _copies(
    document: Document, first: Spec, numbers: list[int], own: dict[tuple[str, str], list[Any]]
) -> dict[int, Spec]:
    """For each row, `first` with its `own` values by key and field. A bad row is left out."""
    model, contents = type(first), list(map(dict.copy, repeat(vars(first), len(numbers))))
    for (key, field), column in own.items():
        cells = [column[number] for number in numbers]
        try:
            values = _read(document, model, key, field, cells)
        except ValidationError as error:
            bad = {repr(fault["input"]) for fault in error.errors()}
            good = [number for number in numbers if repr(column[number]) not in bad]
            return _copies(document, first, good, own) if len(good) < len(numbers) else {}
        for content, value in zip(contents, values, strict=True):
            content[field] = value
    # As pickle does, but a slot at a time: model_copy takes six times as long.
    copies = list(map(model.__new__, repeat(model, len(numbers))))
    for slot, value in first.__getstate__().items():
        values = contents if slot == "__dict__" else [value] * len(copies)
        deque(map(object.__setattr__, copies, repeat(slot), values), maxlen=0)
    return dict(zip(numbers, copies, strict=True))


def _read(
    document: Document, model: type[Spec], key: str, field: str, cells: list[Any]
) -> list[Any]:
    """The values of a column. Each spelling of a figure is read once."""
    if key in NAMES:
        return _NAMES.validate_python(cells)
    texts = list(map(repr, cells))
    distinct = dict(zip(texts, cells, strict=True))
    values = _reader(model, field).validate_python([*distinct.values()], context=document.scope)
    return list(map(dict(zip(distinct, values, strict=True)).__getitem__, texts))


@cache
def _reader(model: type[Spec], field: str) -> TypeAdapter[list[Any]]:
    kind = model.model_fields[field].rebuild_annotation()
    return TypeAdapter(list[kind])  # type: ignore[valid-type]
