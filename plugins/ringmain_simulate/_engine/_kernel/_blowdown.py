"""How the power of a compressor falls after it unloads. The kernel compiles this same law."""

import math

import numpy as np

from ringmain.gas import Values

BLOWDOWN_TIME_CONSTANTS = math.log(50)
"""A machine's `blowdown` over its time constant: the blowdown ends at 2 % of its step in power."""


def power_fall(excess: float, decay: float, time: Values) -> Values:
    """How far the power has fallen, W, by the `time` after unloading, s.

    The power above idling is `excess` W at first, and then excess e^(-t / decay).
    """
    fall: Values = -excess * np.expm1(-time / decay)
    return fall


def blowdown_energy(excess: float, decay: float, time: Values) -> Values:
    """The energy above idling, J, in the `time` after unloading, s.

    `excess` is the power above idling at first, W, and `decay` the time constant of its fall, s.

    >>> round(float(blowdown_energy(1000.0, 10.0, 10.0)))
    6321
    """
    return power_fall(excess * decay, decay or 1.0, time)
