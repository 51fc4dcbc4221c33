"""Many items of equipment as a few objects whose numeric fields are arrays."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel

from ringmain.equipment import Equipment
from ringmain.graphs import Indices

_LABELS = frozenset(Equipment.model_fields)


class Stack(NamedTuple):
    """Items of one kind as one object whose float fields are arrays, and which items they are."""

    equipment: Any
    members: Indices


def stacks(items: Sequence[Equipment]) -> list[Stack]:
    """`items` grouped by kind, by their fields that are not floats, and by what they derive."""
    if not items:
        return []
    identities = np.fromiter(map(id, items), np.intp, len(items))
    _, firsts, which = np.unique(identities, return_index=True, return_inverse=True)
    order = np.argsort(firsts)  # as in the file, so that sums do not depend on memory addresses
    unique, which = [items[index] for index in firsts[order]], np.argsort(order)[which]
    groups: dict[object, list[int]] = {}
    for position, item in enumerate(unique):
        groups.setdefault(_shape(item), []).append(position)
    made = []
    for positions in groups.values():
        members = np.flatnonzero(np.isin(which, positions)) if len(groups) > 1 else None
        rows = which if members is None else np.searchsorted(positions, which[members])
        first = unique[positions[0]]
        arrays = {
            key: np.array([vars(unique[position])[key] for position in positions])[rows]
            for key, value in vars(first).items()
            if isinstance(value, float) and key not in _LABELS
        }
        members = np.arange(len(items)) if members is None else members
        made.append(Stack(BaseModel.model_copy(first, update=arrays), members))
    return made


def _shape(item: Equipment) -> object:
    """What the items of one stack have in common. A private value is never made an array."""
    own = ((key, value) for key, value in vars(item).items() if key not in _LABELS)
    fields = [(key, float if isinstance(v, float) else _fingerprint(v)) for key, v in own]
    private = [(key, _fingerprint(v)) for key, v in (item.__pydantic_private__ or {}).items()]
    return (type(item), *fields, *private)


def _fingerprint(value: object) -> object:
    """Equal only for equal values. A repr will not do, as it may round or leave out."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, tuple | list):
        return tuple(map(_fingerprint, value))
    if isinstance(value, dict | BaseModel):
        parts = (
            value if isinstance(value, dict) else vars(value) | (value.__pydantic_private__ or {})
        )
        return type(value), *((key, _fingerprint(part)) for key, part in parts.items())
    return value.tobytes() if isinstance(value, np.ndarray) else id(value)
