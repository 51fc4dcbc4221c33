"""Which of a column's numbers are true readings, and the rate that a counter gives."""

import re

import numpy as np

from ringmain.gas import Array
from ringmain_logs._rows import MOST_LEFT_OUT, Mask

BEYOND_RATING = 3.0
"""A reading this many times a machine's rating is not a reading."""
_DRIFT = 0.02
"""How far below zero a sensor at rest may read, as a share of its usual high reading."""
_CODE = re.compile(r"9{3,}|8{4,}|3276[78]|6553[45]|214748364[78]|4294967295")
"""The figures of the numbers that loggers write for no reading, wherever their point stands."""
_HUGE = 1e15
_FEW_STEPS = 50


def _high(numbers: Array) -> float:
    known = numbers[np.isfinite(numbers)]
    return float(np.percentile(known, 99, method="lower")) if len(known) else 0.0


def codes(numbers: Array, rating: float | None) -> Mask:
    """The cells that hold a logger's code, such as 9999, well above all true readings."""
    found = np.abs(numbers) >= _HUGE
    rest = np.where(found | np.isnan(numbers), -np.inf, numbers)
    while (top := rest.max()) >= 999 and _CODE.fullmatch(f"{top:.12g}".replace(".", "")):
        rest = np.where(coded := rest == top, -np.inf, rest)
        usual = rating or max(rest.max(), 0.0) or np.inf
        if top < (1.5 if rating else 2 if top >= 3000 else 10) * usual:
            break
        found |= coded
    return found


def beyond(numbers: Array, rating: float) -> Mask:
    """The cells far beyond the rating. If all but the zeros are, it is another machine's log."""
    high = numbers > BEYOND_RATING * rating
    fitting = (numbers > 0.05 * rating) & ~high
    return high & (fitting.any() or high.mean() <= MOST_LEFT_OUT)


def below_zero(numbers: Array) -> Mask:
    """The cells that lie further below zero than a sensor at rest drifts."""
    return numbers < -_DRIFT * max(_high(numbers), 0.0)


def counts_rows(numbers: Array, seconds: Array) -> bool:
    """Whether the numbers count the rows, or the time in seconds, minutes or hours."""
    steps, times = np.diff(numbers[:5000]), np.diff(seconds[:5000])
    paces = (np.ones(1), -np.ones(1), times, times / 60, times / 3600)
    return len(steps) > 1 and any(np.isclose(steps, pace).mean() > 0.8 for pace in paces)


def is_counter(amounts: Array, most: float | None) -> bool:
    """Whether a meter gives its running total, and not what each interval added.

    `most` is the most that the machine could use in one interval.
    """
    known = amounts[~np.isnan(amounts)]
    steps = np.diff(known)
    rises, falls = int((steps > 0).sum()), int((steps < 0).sum())
    if most and len(steps) and np.median(known) > BEYOND_RATING * most and 5 * falls <= rises:
        return True
    if not falls and len(steps) > 20 and rises > (known[0] < 20 * np.ptp(known)) * 3:
        return True  # It rises seldom, because its last figure is large.
    resets = np.count_nonzero(known[1:] < known[:-1] / 2)
    steady = rises >= max(0.05 * len(steps), min(4, len(steps)), 5 * falls, 1)
    # Amounts for each interval can rise for long, but not to many times their rises and stay there.
    return bool(steady and falls - resets <= 0.02 * rises)


def counter_faults(totals: Array) -> Mask:
    """The totals that leave the counter's course and come back to it, as when a meter gives 0."""
    rows = np.flatnonzero(~np.isnan(totals))
    known, faults = totals[rows], np.zeros(len(totals), bool)
    before, middle, after = known[:-2], known[1:-1], known[2:]
    faults[rows[1:-1]] = (before <= after) & ((middle < before) | (middle > after))
    steps = np.diff(known)
    if (known == 0).any() and (steps > 0).any():
        faults[rows] |= (known == 0) & (known[known > 0].min() > 100 * np.median(steps[steps > 0]))
    return faults


def is_coarse(totals: Array) -> bool:
    """Whether a counter's last figure is so large that few of them pass between two readings."""
    steps = np.diff(totals[~np.isnan(totals)])
    rises = steps[steps > 0]
    if not len(rises) or not (steps == 0).any():
        return False
    figure = 10.0 ** np.round(np.log10(rises.min()))
    return bool(np.isclose(rises.min(), figure, rtol=1e-3) and _high(rises) < 5 * figure)


def counter_rates(totals: Array, times: Array, *, coarse: bool) -> Array:
    """The growth per second from each time to the next; NaN over a reset and after the last."""
    known = ~np.isnan(totals)
    at, values = times[known], totals[known]
    steps = np.diff(values)
    if coarse:
        moved = np.concatenate([[True], steps[:-1] != 0, [True]])
        moved[:-1] |= steps < 0
        at, values = at[moved], values[moved]
    rates = np.append(np.diff(values) / np.diff(at), np.nan)
    rates[rates < 0] = np.nan
    if coarse and 3 < len(at) < _FEW_STEPS and (steps >= 0).all():
        # Before its first step and after its last, it has gone some way towards another.
        mean, step = (values[-2] - values[1]) / (at[-2] - at[1]), steps[steps > 0].min()
        rates[0] = min(mean, rates[0])
        rates[-2] = max(min(mean, step / (at[-1] - at[-2])), rates[-2])
    return np.asarray(rates[np.searchsorted(at, times, side="right") - 1])
