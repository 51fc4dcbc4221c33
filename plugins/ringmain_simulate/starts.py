"""How often a compressor's motor may start, and how often it does in a run."""

from itertools import pairwise

import numpy as np

from ringmain.units import DAY, HOUR
from ringmain_simulate._engine._kernel._records import OFF
from ringmain_simulate._engine._run import Run
from ringmain_simulate._engine._starts import allowed_starts, usual_starts

__all__ = ["allowed_starts", "most_starts", "usual_starts"]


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
