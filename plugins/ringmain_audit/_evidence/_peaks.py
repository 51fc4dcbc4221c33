"""The short peaks that a quarter hour's mean hides, but that show by loading a spare machine."""

from collections.abc import Mapping, Sequence

import numpy as np

from ringmain.gas import Array
from ringmain.plant import Plant
from ringmain_audit._model._cycling import full_load
from ringmain_audit._model._layout import storage
from ringmain_simulate.engine import Machine
from ringmain_simulate.tariff import QUARTER

PARTS = 3
"""The parts of a quarter hour, of which the middle one holds the peak."""
_LOADS = 0.003
"""The share of its flow above which a machine has loaded in a quarter hour."""
_NEAR, _HIGHEST = 0.75, 1.15
"""The shares of the earlier machines' flow between which a mean and its peak must lie."""


def peaks(
    plant: Plant, means: Array, machines: Sequence[Machine], supplied: Mapping[str, Array]
) -> Array:
    """By how much the demand passed each of its `means`, given what each machine `supplied`.

    A machine loads only when those before it cannot keep up, and the storage has fallen to its
    `load`.
    """
    highest, ahead, volume = means, 0.0, storage(plant)
    for item in machines:
        own, capacity = supplied.get(item.element.name), full_load(item, item.load)[0]
        if ahead and own is not None:
            hidden = (own > _LOADS * capacity) & (means > _NEAR * ahead) & (means < ahead)
            high, low = plant.gas.density(
                np.array([machines[0].middle, item.load]), plant.temperature
            )
            drawn = volume * float(high - low) / QUARTER
            peak = np.minimum(ahead + PARTS * (own + drawn), _HIGHEST * ahead)
            highest = np.where(hidden, np.maximum(peak, highest), highest)
        ahead += capacity
    return np.asarray(highest - means)


def in_parts(means: Array, more: Array) -> Array:
    """A flow for each part of each quarter hour, with the same means and peaks of `more`."""
    more = np.minimum(more, (PARTS - 1) * means)
    shape = np.where(np.arange(PARTS) == PARTS // 2, 1.0, -1 / (PARTS - 1))
    return np.asarray(np.maximum(means[:, None] + more[:, None] * shape, 0).ravel())
