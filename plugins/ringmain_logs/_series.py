"""One column of a log as readings in SI, without those that no sensor can have read."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ringmain.gas import Array
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain.units import HOUR, MassFlow, Pressure, convert, parse
from ringmain_logs import _readings
from ringmain_logs._cells import WORD, Cells
from ringmain_logs._columns import Column, Measured, per_hour, titles, volts_in
from ringmain_logs._rows import MOST_LEFT_OUT, Mask, Rows

_NEGATIVE = "a reading below zero (a negative code, or a sensor the wrong way round)"
"""Many loggers write one for every missed reading, so up to half of the rows may have one."""


@dataclass(frozen=True, kw_only=True)
class Timeline:
    """Where a file's rows lie in time."""

    rows: Rows
    kept: Mask
    """The rows that have a time."""
    times: Array
    place: NDArray[np.intp] | None
    """Each kept row's index in `times`; None if they are in that order already."""

    def merged(self, numbers: Array) -> Array:
        """For each time, the mean of its rows' numbers."""
        numbers = numbers[self.kept]
        if self.place is None:
            return numbers
        with np.errstate(invalid="ignore"):
            sums = np.bincount(self.place, np.nan_to_num(numbers))
            return np.asarray(sums / np.bincount(self.place, ~np.isnan(numbers)))


@dataclass
class Series:
    """Reads a column once, and keeps what is to be said of it."""

    column: Column
    cells: Cells
    line: Timeline
    plant: Plant
    shares_rows: bool
    """Whether the file has another column of the same kind."""
    how: str = ""
    """How an amount was taken."""
    notes: list[Finding] = field(default_factory=list)

    def read(self, rating: float | None, doubt: float = 1.0) -> Array:
        """The numbers whose mark is in doubt are multiplied by `doubt`."""
        column, own = self.column, self.cells.own & self.line.kept
        zero, one = self._in_si(np.array([0.0, 1.0]))
        numbers = np.where(own, self.cells.numbers, np.nan)
        numbers[self.cells.doubtful] *= doubt
        words = numbers == WORD
        numbers[words] = np.nan
        if np.isnan(numbers).all():
            message = "has no readings; fill it in, or export the log again"
            raise self.line.rows.error(None, column, message)
        at = self.line.merged(own.astype(float)) > 0
        times = self.line.times[at]
        interval = float(np.median(np.diff(times))) if len(times) > 1 else 0.0
        most, counter = rating and (rating - zero) / (one - zero), False
        if column.is_amount:
            most = most and most * interval / HOUR
            counter = _readings.is_counter(
                self.line.merged(numbers), most and _readings.BEYOND_RATING * most
            )
        faults = {_words(self.cells): words} | _false_readings(
            column, numbers, None if counter else most, -zero / (one - zero)
        )
        self._leave_out(faults, np.isnan(numbers) & own & ~words)
        bad = np.any(list(faults.values()), axis=0)
        numbers[bad] = np.nan
        values = self.line.merged(numbers)
        if self.shares_rows and not counter and len(times) > 3:
            left_out, spots = self.line.merged(bad.astype(float)) > 0, np.flatnonzero(at)
            for end, neighbour in (spots[:2], spots[:-3:-1]):
                # Without this, the other columns' readings in the row would count for nothing.
                near = np.ptp(self.line.times[[end, neighbour]]) < 1.5 * interval
                if near and left_out[end] and np.isnan(values[end]):
                    values[end] = values[neighbour]
        if column.is_amount:
            if len(times) < 2:
                message = "needs readings at two times at least; add rows"
                raise self.line.rows.error(None, column, message)
            self.how = " as a running total" if counter else " as the amount in each interval"
            if counter:
                values[at] = self._growth(values[at], at, rating and rating / one)
            else:
                values[at] = HOUR * _readings.interval_rates(values[at], times, interval)
        if column.measured is Measured.POWER_FACTOR:
            return np.abs(values) / (100 if np.nanmedian(np.abs(values)) > 1.5 else 1)
        return np.asarray((values * (one - zero) + zero).clip(0))

    def _in_si(self, numbers: Array) -> Array:
        column, unit, error = self.column, self.column.unit or "", self.line.rows.error
        rate = per_hour(unit) if column.is_amount else unit
        if column.measured is Measured.POWER:
            return np.asarray(convert(numbers, rate, "W"))
        if column.measured in (Measured.CURRENT, Measured.POWER_FACTOR):
            return numbers
        if column.measured is Measured.VOLTAGE:
            return numbers * volts_in(unit)
        if column.measured is None:
            message = f'has the unit "{unit}", which is not known here' if unit else "has no unit"
            raise error(None, column, f'{message}; head it like "C1 (kW)" or "flow (m3/min FAD)"')
        flow, site = column.measured is Measured.FLOW, self.plant.site
        kind = MassFlow if flow else Pressure
        try:
            one, two = (
                parse(f"{n} {rate}", kind, atmosphere=site.pressure, gas=self.plant.gas)
                for n in (1, 2)
            )
        except ValueError:
            message = (
                f'does not say whether it is gauge or absolute; head it "pressure ({unit}(g))"'
            )
            if flow:
                message = f'has no reference state; head it "flow ({unit} FAD)", or give it in '
                message += "Nm3, scf or kg" if column.is_amount else "scfm, Nm3/h or kg/s"
            raise error(None, column, message) from None
        return numbers * (two - one) + (2 * one - two)

    def _growth(self, totals: Array, at: Mask, most: float | None) -> Array:
        """A counter's growth per hour, at the times `at`."""
        line, faults = self.line, _readings.counter_faults(totals)
        totals[faults] = np.nan
        coarse = _readings.is_coarse(totals)
        rates = HOUR * _readings.counter_rates(totals, line.times[at], coarse=coarse)
        usual = most or 10 * np.percentile(rates[rates > 0] if (rates > 0).any() else [0.0], 90)
        rates[rates > _readings.BEYOND_RATING * usual] = np.nan
        read = np.flatnonzero(~np.isnan(totals))
        faults[read[0] : read[-1]] |= np.isnan(rates[read[0] : read[-1]])
        faulty, rows = np.zeros(len(at), bool), np.zeros(line.rows.count, bool)
        faulty[at] = faults
        rows[line.kept] = faulty if line.place is None else faulty[line.place]
        self._leave_out({"a counter that jumps or goes back": rows & self.cells.own})
        if coarse:
            text = (
                f"The counter {titles([self.column])} moves in steps that are large for its "
                "interval, so each step is spread over the time since the last. Short peaks are "
                "not seen."
            )
            self.notes.append(Finding("coarse-counter", "warning", line.rows.name, text))
        return rates

    def _leave_out(self, faults: dict[str, Mask], empty: Mask | None = None) -> None:
        """Raises InputError if the faults are too many; empty cells may be any number."""
        rows, count = self.line.rows, np.count_nonzero(self.cells.own & self.line.kept)
        bad = np.any(list(faults.values()), axis=0)
        counts = [f"{why}: {rows.named(mask)}" for why, mask in faults.items() if mask.any()]
        unexplained = bad & ~faults.get(_NEGATIVE, np.False_)
        if unexplained.sum() > MOST_LEFT_OUT * count or 2 * bad.sum() >= count:
            message = (
                f"too many of its {count:,} rows cannot be used. Rows with "
                f"{'; with '.join(counts)}. Check the column's unit and the sensor, or empty "
                "those cells"
            )
            raise rows.error(int(bad.argmax()), self.column, message)
        if empty is not None and empty.any():
            counts.append(f"an empty cell: {rows.named(empty)}")
        if counts:
            text = f"In {titles([self.column])}, rows are left out with {'; with '.join(counts)}."
            self.notes.append(Finding("unreadable-rows", "warning", rows.name, text))


def _words(cells: Cells) -> str:
    words = [word for word, _ in cells.words.most_common(3) if word != cells.header.title]
    return f'text such as "{words[0]}"' if words else "text"


def _false_readings(
    column: Column, numbers: Array, rating: float | None, vacuum: float
) -> dict[str, Mask]:
    """The rows whose number no sensor can have read, by the reason. All is in the column's unit."""
    coded = _readings.codes(numbers, rating)
    if column.measured is Measured.POWER_FACTOR:
        most = 105 if np.nanmedian(np.abs(numbers)) > 1.5 else 1.05
        return {"a power factor above 1": np.abs(numbers) > most}
    rest = np.where(coded, np.nan, numbers)
    low = rest <= vacuum if vacuum else _readings.below_zero(rest)
    high = _readings.beyond(rest, rating or np.inf)
    return {
        f"the logger's code {numbers[coded.argmax()]:g}": coded,
        "a reading far beyond the rating": high,
        _NEGATIVE: low,
    }
