"""How often a compressor's motor may start."""

import math

import numpy as np

from ringmain_simulate._engine._machines import Machine

_HORSEPOWER = 745.7  # W
_WITH_A_DRIVE = 3


def usual_starts(power: float, *, variable_speed: bool = False) -> int:
    """The starts in an hour that a motor of `power` W is taken to allow, rounded up.

    It is 30 hp^-0.38, which fits the limits of NEMA MG 10 for four-pole motors of 1 to 250 hp. A
    drive starts its motor gently, so we allow it three times as many, which is our estimate.

    >>> [usual_starts(hp * 745.7) for hp in (10, 50, 100, 250)]  # NEMA: 12.5, 6.8, 5.2, 3.7
    [13, 7, 6, 4]
    """
    starts = 30 * math.pow(max(power / _HORSEPOWER, 1.0), -0.38)
    return math.ceil(starts * (_WITH_A_DRIVE if variable_speed else 1))


def allowed_starts(machine: Machine) -> float:
    """In an hour: the `max_starts_per_hour` of its control, or else the usual limit."""
    if math.isfinite(stated := machine.behaviour.max_starts_per_hour):
        return stated
    power = float(machine.capacities(np.array([machine.load]))[1][0])
    control = getattr(machine.element.chosen, "control", None)
    return usual_starts(power, variable_speed=getattr(control, "kind", "") == "variable-speed")
