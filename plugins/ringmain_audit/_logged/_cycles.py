"""What a machine's load cycles show: its idle power, blowdown and stops, and the storage.

Powers here are shares of the lowest at which the machine delivers air.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from ringmain.gas import Array
from ringmain.graphs import Indices
from ringmain.units import HOUR
from ringmain_audit._logged._levels import Levels
from ringmain_audit._logged._trace import LOADED, Trace, after
from ringmain_audit._period import Mask, runs
from ringmain_simulate.engine import blowdown_energy

_BRIEF = 15.0
"""Readings this many seconds apart, or fewer, miss no cycle of a real machine."""
_FULL = 0.93
"""A reading above this was loaded from its start to its end."""
_FLAT = 0.04
"""Two readings that differ by less are on one plateau."""
_FEW = 3
_SLOWEST_DECAY = 60.0
"""Power that falls with a longer time constant, s, follows the demand and is no blowdown."""


@dataclass(frozen=True)
class Cycles:
    """What the log shows; None for what it does not."""

    idle: float | None = None
    decay: float | None = None
    """The time constant of the blowdown, s."""
    stop_after: float | None = None
    """Infinite if it is seen to run on, though its control should stop it."""
    longest_idle: float | None = None
    lengths: Array = field(default_factory=lambda: np.empty(0))
    """The lengths of cycles, s. Where the readings are few, each is the mean of several."""
    surplus: Array = field(default_factory=lambda: np.empty(0))
    """The energy of each above idling, in seconds of full load."""

    def fill_times(self, decay: float, peak: float) -> tuple[Array, Array]:
        """The fill time and the loaded share of each cycle that its blowdown does not hide.

        A cycle that is loaded for l and unloaded for u has the fill time l u / (l + u), and the
        surplus l + peak decay (1 - exp(-u / decay)).
        """
        loaded = self.surplus
        for _ in range(60 if decay else 0):
            unloaded = np.maximum(self.lengths - loaded, 0)
            loaded = self.surplus - blowdown_energy(peak, decay, unloaded)
        unloaded = self.lengths - loaded
        seen = (loaded > 0) & (unloaded > 0.5 * decay) & (unloaded > 0)
        return (loaded * unloaded / self.lengths)[seen], (loaded / self.lengths)[seen]


def cycles(trace: Trace, levels: Levels, spare: Mask) -> Cycles:
    """`spare` marks the readings in which the machine was not needed."""
    if not trace.cycles:
        return Cycles()
    full, lowest = levels.full, trace.part.curve[0][1]
    power = trace.share * trace.lift / (full * lowest)
    stated = levels.idle / (full * lowest)
    troughs, groups = _whole_cycles(trace, power, stated)
    unloaded = _unloaded(power, troughs, groups)
    # The reading in which a motor stops is partly rest.
    turning = trace.running & (after(trace.running) > 0)
    idle = decay = None
    if trace.running.all() or not 0 < trace.part.stop_after < 4 * trace.interval:
        idle = _while_spare(power[spare & turning], stated)
        fitted = _blowdown(trace, power, unloaded & turning, idle)
        if (fitted[1] or 0.0) <= _SLOWEST_DECAY:
            idle, decay = fitted
    level = stated if idle is None else idle
    stop_after, longest = _stops(trace, power, level, trace.decay if decay is None else decay)
    if not (trace.fixed and len(groups)):
        return Cycles(idle, decay, stop_after, longest)
    if stop_after == 0 or (stop_after is None and not trace.part.stop_after):
        level = 0.0
    rise = (power - level) / (1 - level)
    rise = np.where(rise > _FULL, 1.0, np.where(rise < _FLAT, 0.0, rise))
    first, last, count = troughs[groups[:, 0]], troughs[groups[:, -1] + 1], groups.shape[1]
    clock, energy = np.cumsum(trace.widths), np.cumsum(rise * trace.widths)
    lengths, surplus = ((sums[last] - sums[first]) / count for sums in (clock, energy))
    # A long reading in which the motor starts mixes rest, load and idling.
    rests = np.cumsum(~turning)
    clear = (rests[last] == rests[np.maximum(first - 1, 0)]) | (
        trace.interval <= _BRIEF or not level
    )
    return Cycles(idle, decay, stop_after, longest, lengths[clear], surplus[clear])


def _whole_cycles(trace: Trace, power: Array, idle: float) -> tuple[Indices, Indices]:
    """The last reading before each loading, and rows of the cycles that can be trusted.

    Cycles that are faster than the readings beat against them, and so look like slower ones. Such
    beats neither reach full load and idling in turn, nor rest at the idle power.
    """
    none = np.empty(0, np.intp), np.empty((0, 1), np.intp)
    troughs, tops = runs(np.diff(power) > 0.02)
    high = power[tops] - power[troughs] > 0.12
    troughs, tops = troughs[high], tops[high]
    if len(troughs) <= _FEW or _may_be_aliased(trace, power, troughs, tops):
        return none
    readings, brief = np.diff(troughs), trace.interval <= _BRIEF
    size = int(np.clip(np.ceil(12 / np.median(readings)), 1, 4))
    groups = np.arange(len(readings) // size * size).reshape(-1, size)
    ends, heights = troughs[1:], (power[tops] - power[troughs])[:-1]
    top, bottom = np.maximum.reduceat(power, troughs)[:-1], power[ends]
    spans = np.diff(trace.times[troughs])
    whole = (spans < HOUR) & (spans < (readings + 1) * trace.interval) & (heights > 0.16)
    whole &= top < 1.15
    rests = (abs(power[ends - 1] - bottom) < _FLAT) & (bottom < 1.6 * idle + _FLAT)
    count, deep = readings[groups].mean(axis=1), bottom[groups].mean(axis=1) < 0.3 + 0.7 * idle
    swings = (top[groups].mean(axis=1) > _FULL) & (deep | (brief & (count >= 6)))
    trusted = swings | ((count >= 4) & (rests[groups].mean(axis=1) > 0.7))
    groups = groups[trusted & (count >= 3) & whole[groups].all(axis=1)]
    return (troughs, groups) if len(groups) >= _FEW else none


def _may_be_aliased(trace: Trace, power: Array, troughs: Indices, tops: Indices) -> bool:
    """Whether the readings look like snapshots that are too far apart to catch every spell.

    Means rise to full load through one reading in between. Snapshots rise at once, or, when they
    beat against the cycles, by as many steps as a blowdown has.
    """
    if trace.interval <= max(10.0, trace.fill_time):
        return False
    steps = np.diff(power)
    large = np.append(0, np.cumsum(steps > 0.06))
    count = large[tops] - large[troughs]
    reaches = power[tops] > _FULL
    at_once = np.mean((count == 1) & reaches)
    return bool(trace.instant or at_once > 0.6 or np.mean(count > 2) > 0.1)


def _unloaded(power: Array, troughs: Indices, groups: Indices) -> Mask:
    """The readings of trusted cycles that lie wholly between an unloading and a loading."""
    index = np.arange(len(power))
    trusted = np.zeros(len(troughs) + 1, bool)
    trusted[groups.ravel() + 1] = True
    rising = np.diff(power, prepend=power[0]) > 0.12
    busy = np.maximum.accumulate(np.where((power > LOADED) | rising, index, 0))
    marks = np.zeros(len(power), bool)
    marks[troughs[troughs + 1 < len(power)] + 1] = True
    loading = np.maximum.accumulate(np.where(marks, index, 0))
    # The reading before a loading may hold its first moment.
    inside = trusted[np.searchsorted(troughs, index)] & ~np.roll(marks, -1)
    return np.asarray(inside & (index > busy + 1) & (index > loading + 1))


def _blowdown(
    trace: Trace, power: Array, unloaded: Mask, known: float | None
) -> tuple[float | None, float | None]:
    """The idle power and the decay, from power[k + lag] - idle = ratio (power[k] - idle).

    `known` is the idle power, if long spells have shown it.
    """
    if unloaded.sum() < 2 * _FEW:
        return known, None
    lag = max(round(4 / trace.interval), 1)
    counts = np.append(0, np.cumsum(unloaded))
    pairs = np.flatnonzero(counts[lag + 1 :] - counts[: -lag - 1] == lag + 1)
    floor = float(np.percentile(power[unloaded], 10))
    falling = pairs[power[pairs] > floor + 0.08]
    if len(falling) < max(10, 0.1 * len(runs(unloaded)[0])):
        # A blowdown as long as the file's would have shown.
        missing = (
            trace.interval <= trace.decay / 2 and np.ptp(power[pairs] if len(pairs) else 1) < 0.2
        )
        settled = power[unloaded & ~np.roll(~unloaded, 1)]
        flat = len(settled) >= _FEW and np.subtract(*np.percentile(settled, [75, 25])) < _FLAT
        seen = flat or trace.interval > 2 * trace.decay
        idle = float(np.median(settled if flat else power[unloaded])) if seen else None
        return idle if known is None else known, 0.0 if missing and flat else None
    now, then, seconds = power[falling], power[falling + lag], lag * trace.interval
    if known is not None:
        return known, _decay(now, then, known, seconds)
    ratio = float(np.cov(now, then)[0, 1] / (np.var(now, ddof=1) or 1.0))
    idle = float(then.mean() - ratio * now.mean()) / (1 - ratio) if 0 < ratio < 1 else -1.0
    guess = _decay(now, then, floor, seconds)
    since = np.arange(len(power)) - np.maximum.accumulate(np.arange(len(power)) * ~unloaded)
    settled = power[unloaded & (since * trace.interval > 4.5 * guess)]
    if len(settled) >= 2 * _FEW:
        idle = float(np.median(settled))
    elif not (0 < idle < floor + _FLAT and np.std(now) > 0.05):
        return None, None
    return idle, _decay(now, then, idle, seconds)


def _decay(now: Array, then: Array, idle: float, seconds: float) -> float:
    ratio = float(np.sum(then - idle) / np.sum(now - idle))
    return -seconds / math.log(min(max(ratio, 0.01), 0.995))


def _while_spare(power: Array, stated: float) -> float | None:
    """A machine that runs while the one before it has air to spare is idling."""
    if len(power) < 2 * _FEW:
        return None
    low, usual, high = np.percentile(power, [25, 50, 70]).tolist()
    return usual if high - low < _FLAT and stated / 1.8 < usual < min(1.8 * stated, 0.8) else None


def _stops(trace: Trace, power: Array, idle: float, decay: float) -> tuple[float | None, ...]:
    """How long it idles before it stops, if the file is wrong on that; and its longest spell."""
    if trace.interval > 120:
        return None, None
    running, stated = trace.running, trace.part.stop_after
    starts, ends = runs(running & (power < idle + 0.1))
    fading = decay * math.log(max(10 * (1 - idle), 1))
    spells = (ends - starts) * trace.interval + fading
    longest = float(spells.max()) if len(spells) and trace.resolved else None
    rests, wakes = runs(~running)
    stops = rests[rests > 0]
    slack = 2 * trace.interval + decay
    if len(stops) < _FEW:
        late = np.count_nonzero(spells > 1.5 * stated + slack) >= _FEW
        unlimited = math.isinf(trace.part.max_starts_per_hour)
        return math.inf if late and stated and unlimited else None, longest
    ended = np.searchsorted(ends, stops).clip(max=max(len(ends) - 1, 0))
    waits = np.where(ends[ended] == stops, spells[ended], 0.0) if len(ends) else 0.0 * stops
    low, usual, high = np.percentile(waits, [25, 50, 75]).tolist()
    timed = high - low <= slack + 0.2 * usual and not (spells > 2 * usual + 2 * slack).any()
    # A motor that stops at once is loaded until then. Otherwise it idles at an unknown power.
    last = np.maximum(power[stops - 1], power[np.maximum(stops - 2, 0)])
    timed &= bool(usual or np.median(last) > LOADED)
    # Without an idle power in the file, a start/stop machine's idling cannot be told from its rest.
    differs = abs(usual - stated) > slack + 0.2 * usual and (stated or idle)
    often = len(stops) >= _FEW + np.count_nonzero((wakes - rests) * trace.interval > 2 * HOUR)
    return usual if timed and differs and (often or usual > slack) else None, longest
