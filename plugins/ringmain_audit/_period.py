"""The period that an audit rests on, in the quarter hours of the clock."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ringmain.gas import Array
from ringmain.units import DAY, HOUR
from ringmain_simulate.tariff import QUARTER

Mask = NDArray[np.bool_]
_SHUTDOWN = 2 * HOUR
"""A station whose motors all rest this long has been switched off."""


def runs(mask: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Where each run of true values starts, and the index just past its end.

    >>> [edges.tolist() for edges in runs(np.array([True, False, True, True]))]
    [[0, 2], [1, 4]]
    """
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


@dataclass(frozen=True, eq=False)
class Period:
    """Steps, of which a log may cover only a part."""

    start: datetime | None
    """None stands for a Monday at 00:00."""
    edges: Array
    """Seconds from `start`."""
    covered: Array
    """The seconds of each step for which there are readings."""

    @cached_property
    def logged(self) -> Mask:
        """The steps that have enough readings to count."""
        return np.asarray(self.covered >= np.minimum(np.diff(self.edges), self.covered.max()) / 2)

    @property
    def clock(self) -> Array:
        """The middle of each step, in seconds from Monday at 00:00."""
        start, first = self.start, 0.0
        if start:
            first = start.weekday() * DAY + start.hour * HOUR + 60 * start.minute + start.second
        return np.asarray((first + (self.edges[:-1] + self.edges[1:]) / 2) % (7 * DAY))

    def total(self, means: Array) -> float:
        """The integral over the readings of a value that is given for each step."""
        return float(np.nansum(means * self.covered))

    def mean(self, means: Array) -> float:
        return self.total(means) / float(self.covered.sum())

    def outside_shutdowns(self, running: Mask) -> Mask:
        """The logged steps, less the long spells in which nothing is `running`."""
        on = self.logged.copy()
        for start, end in zip(*runs(~running), strict=True):
            if (end - start) * QUARTER >= min(_SHUTDOWN, self.edges[-1]):
                on[start:end] = False
        return on
