"""Whether a model gives in arrays, as the solver asks it, what it gives one at a time."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from ringmain.equipment import Equipment
from ringmain.testing import stacks
from ringmain_toolkit._rules._shared import require

_CURE = "Its arguments and numeric fields may be arrays: use numpy, not math, if, min or max."


def _twin(item: Equipment) -> Equipment:
    """Another of its kind, validated as a file's would be, with each figure lower if it may be."""
    twin, given = item, {key: getattr(item, key) for key in item.model_fields_set}
    for key in type(item).model_fields:
        if isinstance(value := getattr(item, key), float):
            with suppress(ValueError):
                twin = type(item).model_validate(given | {key: 0.9 * value}, by_name=True)
                given[key] = 0.9 * value
    return twin


def require_same_in_arrays(
    item: Any, count: int, answer: Callable[[Any, Any], Any], *, stacked: bool = True
) -> None:
    """`answer(model, indices)` evaluates some of `count` cases, along its last axis.

    With `stacked`, every other case is a twin's, and the models are stacked as the solver does.
    """
    members = [item, _twin(item) if stacked else item] * count
    alone = np.concatenate([answer(members[i], [i]) for i in range(count)], axis=-1)
    for model, indices in stacks(members[:count]) if stacked else [(item, np.arange(count))]:
        try:
            together = answer(model, indices)
        except (TypeError, ValueError) as error:
            raise AssertionError(f"It fails on arrays ({error}). {_CURE}") from error
        same = np.allclose(together, alone[..., indices], rtol=1e-6, atol=0, equal_nan=True)
        require(
            same,
            "It gives different results for an array than for each value alone. {cure}",
            cure=_CURE,
        )
