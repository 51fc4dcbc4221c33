"""How often a compressor's motor may start, and how often it does in a run."""

import math
from itertools import pairwise

import numpy as np

from ringmain.units import DAY, HOUR
from ringmain_simulate._engine._kernel._records import OFF
from ringmain_simulate._engine._machines import Machine
from ringmain_simulate._engine._run import Run

__all__ = ["allowed_starts", "most_starts", "usual_starts"]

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


def most_starts(run: Run) -> tuple[int, ...]:
    """For each of `run.duties`, the most starts within any 60 minutes. It repeats the run."""
    if all(duty.starts <= 1 for duty in run.duties):
        return tuple(duty.starts for duty in run.duties)
    starts: dict[str, set[float]] = {machine.element.name: set() for machine in run.setup.machines}
    for first, last in pairwise([*np.arange(0.0, run.duration, 7 * DAY), run.duration]):
        trace = run.replay(max(first - 1.0, 0.0), last)
        for times, stopped in zip(starts.values(), (trace.states == OFF).T, strict=True):
            times.update(trace.times[1:][stopped[:-1] & ~stopped[1:]].tolist())
    return tuple(
        max(_in_the_busiest_hour(starts[duty.machine.element.name]), min(duty.starts, 1))
        for duty in run.duties
    )


def _in_the_busiest_hour(events: set[float]) -> int:
    """An event that comes exactly an hour after another belongs to the next hour."""
    times = np.array(sorted(events))
    return int((times.searchsorted(times + HOUR - 1e-3) - np.arange(len(times))).max(initial=0))
