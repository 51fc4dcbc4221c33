"""A new model has no effect on a size that the element still gives beside it."""

import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from ringmain.errors import InputWarning
from ringmain.plant._build import Built
from ringmain.plant._change import Change

_KEPT = "is kept, and overrides the new model's figure; remove this key to use that figure"


def warn_of_overrides(built: Mapping[str, Built], change: Change) -> None:
    for table, (rows, elements, _) in built.items():
        for name, keys in _new_models(change.set.get(table)):
            number = rows.numbers.get(keys.get("name", name))
            if number is None or elements[number].equipment is None:
                continue
            for key, field in type(elements[number].equipment).model_fields.items():
                if field.is_required() and key in rows[number].data.keys() - keys.keys():
                    warnings.warn(str(rows[number].problem(key, _KEPT)), InputWarning, stacklevel=3)


def _new_models(named: object) -> Iterator[tuple[str, Mapping[str, Any]]]:
    for name, keys in named.items() if isinstance(named, Mapping) else ():
        if isinstance(keys, Mapping) and keys.get("model"):
            yield name, keys
