"""The loaded and idle power that a log shows, and whether they can be this machine's."""

import math
from dataclasses import dataclass

import numpy as np

from ringmain.gas import Array
from ringmain_audit._logged._trace import LOADED, Trace, after
from ringmain_audit._period import Mask, runs

FIT = 0.2
"""How far a logged full load may lie from the rating."""
_SAME = 0.03
"""Within this of the rating, a plateau differs by no more than the pressure band explains."""
_FEW = 5
_SWING = 10
_TOP = 98
"""The percentile that leaves out starting surges."""


@dataclass(frozen=True)
class Levels:
    """Powers as shares of the rated full load."""

    full: float
    idle: float
    top: float
    """The middle of the highest cluster of readings."""
    misfit: str | None = None
    """"above", "below" or "under-idle", if the log cannot be this machine's."""
    idle_seen: bool = False
    most_idle: float = math.inf
    """The highest idle power that the log leaves possible."""


def levels(trace: Trace) -> Levels:
    """The log's own plateaus where it shows them, and elsewhere the plant file's figures."""
    part, running = trace.part, trace.share[trace.running]
    idle = part.idle if part.stop_after else 0.0
    if not len(running):
        # Power that rises and falls far below idling is a small machine's, or in another unit.
        top = float(np.percentile(trace.share, _TOP))
        works = top > max(_SWING * np.percentile(trace.share, 100 - _TOP), 1e-5)
        return Levels(1.0, idle, top, "below" if works else None)
    top = _plateau(trace, running, idle)
    # A machine that loads only for moments gives no reading of its full load.
    near = abs(trace.share / top - 1) < 0.05
    held = trace.sharp or np.count_nonzero(near[1:] & near[:-1]) >= _FEW - 2
    whole = trace.fixed and (trace.resolved or trace.sharp) and held
    works = top > 1.3 * idle
    if top > 1 + FIT:
        return Levels(1.0, idle, top, "above")
    if np.median(running) < 0.6 * min(idle, part.curve[0][1]) and not trace.blurs_stops:
        return Levels(1.0, idle, top, "under-idle")
    if not trace.cycles and not part.blow_off and np.median(running) < 0.85 * part.curve[0][1]:
        return Levels(1.0, idle, top, "below")
    if whole and works and top < 1 - FIT:
        return Levels(1.0, idle, top, "below")
    full = top if top > 1 + _SAME or (whole and works and top < 1 - _SAME) else 1.0
    if not (idle and trace.cycles):
        return Levels(full, idle * full, top)
    if (seen := _idle(trace, full)) is not None:
        return Levels(full, seen, top, idle_seen=True)
    # No mean of a cycle lies below the idle power, unless the motor stops.
    bounded = trace.running.all() and not trace.blurs_stops
    most = float(np.percentile(trace.share * trace.lift, 5)) if bounded else math.inf
    return Levels(full, min(idle * full, most), top, most_idle=most)


def _plateau(trace: Trace, running: Array, idle: float) -> float:
    """The middle of the highest cluster of readings."""
    working = running[running > 1.5 * idle]
    pool = working if len(working) >= _FEW and trace.fixed else running
    highest = np.percentile(pool, _TOP, method="lower")
    return float(np.median(pool[(pool >= 0.9 * highest) & (pool <= 1.1 * highest)]))


def _idle(trace: Trace, full: float) -> float | None:
    lowest = full * trace.part.curve[0][1]
    share, loaded = trace.share * trace.lift, trace.share > LOADED * lowest
    if trace.resolved:
        seen = share[trace.running & settled(trace, loaded) & (after(loaded) == 0)]
    else:
        seen = _before_stops(trace)
    if len(seen) >= _FEW and np.median(seen) < 0.8 * lowest:
        return float(np.median(seen))
    return None


def settled(trace: Trace, loaded: Mask) -> Mask:
    """The readings taken when any blowdown was over."""
    clock = np.cumsum(trace.widths)
    since = clock - np.maximum.accumulate(np.where(loaded, clock, -np.inf))
    return np.asarray(since > 1.5 * trace.blowdown + trace.interval)


def _before_stops(trace: Trace) -> Array:
    """The last whole reading before each stop, which a timed stop spends idling."""
    if not 2 * trace.interval + trace.blowdown <= trace.part.stop_after < np.inf:
        return np.empty(0)
    starts, ends = runs(trace.running)
    return (trace.share * trace.lift)[ends[(ends - starts > 2) & (ends < len(trace.share))] - 2]
