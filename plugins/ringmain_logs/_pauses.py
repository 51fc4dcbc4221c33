"""Whether a log's pauses are gaps, or times in which nothing changed."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from ringmain.gas import Array
from ringmain.report import Finding
from ringmain_logs._keys import LogKeys
from ringmain_logs._readings import GAP, usual_step
from ringmain_logs._tags import Series

_MOST_STEPS = 700_000
_LONGEST_STEP = 900.0


class Pauses:
    """How a file was written, by its keys or else by its rows. Each of `groups` shares its rows."""

    def __init__(self, groups: Sequence[Sequence[Series]], seconds: Array, keys: LogKeys) -> None:
        series = [each for group in groups for each in _written(group, seconds)]
        seems = _on_change(series) if series else False
        guess = seems and not keys.channel
        self.readings: Literal["periodic", "on-change"] | None = keys.readings or (
            "on-change" if guess else None
        )
        self._in_doubt = not keys.readings and (seems or (seems is None and not keys.channel))
        self._edges = np.zeros(0)
        if series and (self._in_doubt or self.readings == "on-change"):
            self._edges = _scan_edges([times for times, _ in series], float(np.nanmax(seconds)))
        self.held_at = self._edges if series and self.readings == "on-change" else None
        """The steps at which the logger looked, if it wrote only the changes."""

    def findings(self, file: str, columns: dict[str, tuple[Array, Array]]) -> Iterator[Finding]:
        """Gives both readings for the column, by title, that has the longest pause."""
        filled = [title for title, (times, _) in columns.items() if len(times)]
        if not (self._in_doubt and filled):
            return
        title = max(filled, key=lambda each: np.diff(columns[each][0]).max(initial=0))
        times, numbers = columns[title]
        held, step = np.diff(times, append=self._edges[-1]), usual_step(self._edges)
        whole, cut = (
            np.average(numbers, weights=w) for w in (held, np.where(held > GAP * step, step, held))
        )
        taken = "a pause is a gap" if self.held_at is None else "each reading holds until the next"
        text = (
            "It has pauses and repeats no reading, like a log that is written on change. We assume "
            f'that {taken}. The mean of "{title}" is {whole:.5g} with readings = "on-change", and '
            f'{cut:.5g} with readings = "periodic". State one in the log\'s table.'
        )
        yield Finding("written-on-change", "warning", file, text)


def _written(group: Sequence[Series], seconds: Array) -> list[tuple[Array, Array]]:
    """The times and values of some columns: together, or apart if a row gives only its changes."""
    times, rows = np.unique(seconds[group[0].rows], return_index=True)
    values = np.array([np.where(each.flagged, np.inf, each.numbers)[rows] for each in group])
    filled, values = ~np.isnan(values), np.nan_to_num(values, posinf=-1.0)
    if filled.sum() >= 0.9 * len(times) * filled.any(axis=1).sum():
        return [(times, values)]
    return [(times[at], own[None, at]) for own, at in zip(values, filled, strict=True) if at.any()]


def _scan_edges(series: Sequence[Array], end: float) -> Array:
    """The steps at which a logger looked for changes, from the times of each of its series."""
    steps = np.concatenate([np.diff(times) for times in series])
    step = float(np.percentile(steps, 5, method="lower")) if len(steps) else _LONGEST_STEP
    step = float(np.median(steps[steps < 1.2 * step]).round()) if len(steps) else step
    if step and np.mean(np.abs(steps / step - (steps / step).round()) < 0.2) < 0.9:
        step = float(np.gcd.reduce(steps.round().astype(int)))
    step = max(step / np.ceil(max(step, 1) / _LONGEST_STEP), np.ceil(end / _MOST_STEPS), 1.0)
    return np.asarray(step * np.arange(end // step + 2))


def _on_change(series: Sequence[tuple[Array, Array]]) -> bool | None:
    """Whether these were written on change; None if the file leaves that in doubt.

    Each series is its times, and its values with one row for each column that shares them.
    """
    steps = np.concatenate([np.diff(times) for times, _ in series])
    if len(steps) < 10 or steps.max() <= GAP * steps.min():
        return False
    short = float(np.percentile(steps, 10))
    repeats = chance = pauses = uneven = rests = 0.0
    for times, values in series:
        apart, moves = np.diff(times), np.diff(values)
        own = min(usual_step(times), GAP * short) if len(times) < 10 else np.percentile(apart, 10)
        quick, pause = apart < 1.5 * own, apart > GAP * own
        repeats += np.count_nonzero((quick & ~moves.any(axis=0))[:-1])
        # How many repeats a logger with a fixed step would have written by chance.
        shares = np.unique(values.sum(axis=0), return_counts=True)[1] / len(times)
        patterns = {row.tobytes(): row.sum() / max(len(row), 1) for row in moves == 0}
        still = math.prod(patterns.values())
        chance += quick.sum() * max((shares**2).sum() - 1 / len(times), still)
        pauses, uneven = pauses + pause.sum(), uneven + (~quick).sum()
        # A pause that begins with a fall to a low level is a rest, and no failure of the logger.
        high = values.max(axis=1, keepdims=True)
        falls = (np.diff(values, prepend=high) < -0.05 * high) & (values < 0.4 * high)
        rests += np.count_nonzero(pause & falls.any(axis=0)[:-1])
    if repeats > 0.01 * len(steps) or not pauses:
        return False
    return (
        bool(rests == pauses or chance > 5 * (1 + 4 * repeats) or uneven > 0.15 * len(steps))
        or None
    )
