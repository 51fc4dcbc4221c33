"""The families of equipment that a file can name."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any, get_args

from pydantic import BaseModel

import ringmain.equipment as equipment
from ringmain.commands import resolve
from ringmain.equipment._base import Kind

_OWN: dict[str, type[Kind]] = {
    x.family: x for x in vars(equipment).values() if "family" in getattr(x, "__dict__", ())
}

_FIRST = "receiver compressor control fan pipe fitting cooler dryer filter"
"""The families of the first release. A vendor may have a family with any other name."""


def interface_of(family: str) -> type[Kind]:
    """What a kind of this family must subclass."""
    return _OWN[family] if family in _FIRST.split() else Kind


def unusable_families(kinds: Iterable[type[Kind]], tables: Iterable[object]) -> set[str]:
    """Those of plugins' own that no field of a usable kind, or of one of `tables`, holds."""
    kinds = list(kinds)
    waiting: list[Any] = [kind for kind in kinds if issubclass(kind, _OWN.get(kind.family, ()))]
    unused = {kind.family for kind in kinds if kind not in waiting}
    for table in tables if unused else ():
        with suppress(Exception):  # A file that has the table reports it.
            waiting.append(resolve(table))
    seen = set()
    while waiting and unused:
        waiting += get_args(model := waiting.pop())
        if isinstance(model, type) and issubclass(model, BaseModel) and model not in seen:
            seen.add(model)
            with suppress(Exception):
                model.model_rebuild()
            waiting += [field.annotation for field in model.model_fields.values()]
            if issubclass(model, Kind) and (family := getattr(model, "family", "")) in unused:
                unused.remove(family)
                waiting += [kind for kind in kinds if kind.family == family]
    return unused
