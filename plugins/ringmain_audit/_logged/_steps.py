"""Readings gathered into the quarter hours of the clock."""

import numpy as np

from ringmain.gas import Array
from ringmain_audit._logged._channel import Channel


class Steps:
    """One channel's readings in the steps between `edges`."""

    def __init__(self, channel: Channel, edges: Array) -> None:
        self.channel, self.edges = channel, edges
        self.covered = self.total(np.ones(len(channel.times)))
        """The logged seconds in each step."""

    def total(self, values: Array) -> Array:
        """The integral over each step of `values`, one for each reading."""
        return np.diff(self.channel.integral(values, self.edges))

    def mean(self, values: Array | None = None) -> Array:
        """Each step's mean of `values` or of the readings; NaN where nothing was logged."""
        total = self.total(self.channel.values if values is None else values)
        return np.asarray(total / np.where(self.covered > 1e-3, self.covered, np.nan))
