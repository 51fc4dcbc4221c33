"""The minutes in which each compressor, cooler, dryer and filter carries the most gas."""

from collections.abc import Sequence

import numpy as np

from ringmain.gas import Array
from ringmain.network import LASTING_OVERLOAD

_EQUAL = 0.999
"""If peaks agree as closely as this, the first is kept."""


class Peaks:
    """For some slots of `Model.rates`, the highest mean over `LASTING_OVERLOAD`, and its start."""

    def __init__(self, slots: Sequence[int]) -> None:
        self.slots = list(slots)
        self.flows, self.starts = np.zeros(len(slots)), np.zeros(len(slots))
        self._times, self._totals = np.zeros(0), np.zeros((0, len(slots)))

    def note(self, times: Array, totals: Array) -> None:
        """Take in the next times of the run, with the integral of every slot up to each."""
        if not self.slots or not len(times):
            return
        times = np.concatenate([self._times, times])
        totals = np.concatenate([self._totals, totals[:, self.slots]])
        # The highest mean starts or ends with a step.
        starts = np.concatenate([times, times - LASTING_OVERLOAD])
        starts = starts[(starts >= times[0]) & (starts <= times[-1] - LASTING_OVERLOAD)]
        for index, total in enumerate(totals.T if len(starts) else ()):
            masses = np.interp(starts + LASTING_OVERLOAD, times, total)
            masses -= np.interp(starts, times, total)
            if (flow := masses.max() / LASTING_OVERLOAD) * _EQUAL > self.flows[index]:
                self.flows[index] = flow
                self.starts[index] = starts[masses >= _EQUAL * masses.max()].min()
        kept = max(int(np.searchsorted(times, times[-1] - LASTING_OVERLOAD)) - 1, 0)
        self._times, self._totals = times[kept:], totals[kept:]
