"""One series of a log as readings in SI, without those that no sensor can have read."""

import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain.units import HOUR, MassFlow, Pressure, convert, parse
from ringmain_logs import _sifting
from ringmain_logs._cells import WORD
from ringmain_logs._columns import Column, Measured, is_amount, measured_in, per_hour, titles
from ringmain_logs._readings import GAP, Readings, usual_step
from ringmain_logs._rows import MOST_LEFT_OUT, Mask, Rows
from ringmain_logs._tags import Series

_NEGATIVE = "a reading below zero (a negative code, or a sensor the wrong way round)"
"""Many loggers write one for every missed reading, so up to half of the rows may have one."""
_FLAGGED = "a quality that is not good"
_USUAL = {Measured.PRESSURE: 8e5, Measured.VOLTAGE: 400.0, Measured.POWER_FACTOR: 1.0}
_NEAR = 20.0
"""If a number has two readings, we take the one within this factor of the usual value."""


def in_si(unit: str, plant: Plant | None) -> tuple[float, float]:
    """The SI value of 0 in a unit, and the size of its step. An amount is taken for each hour.

    Raises ValueError, with the cure, if the unit leaves its zero or its reference state open.
    """
    measured, rate = measured_in(unit), per_hour(unit) if is_amount(unit) else unit
    if measured is Measured.POWER:
        return 0.0, float(convert(1.0, rate, "W"))
    if measured not in (Measured.FLOW, Measured.PRESSURE):
        return 0.0, 1e3 if unit[0] in "kK" else 1.0
    kind = MassFlow if measured is Measured.FLOW else Pressure
    site = {"atmosphere": plant.site.pressure, "gas": plant.gas} if plant else {}
    try:
        one, two = (parse(f"{n} {rate}", kind, **site) for n in (1, 2))  # type: ignore[arg-type]
    except ValueError:
        if measured is Measured.FLOW:
            raise ValueError(f'has no reference state; state a unit such as "{unit} FAD"') from None
        why = "does not say whether it is gauge or absolute"
        raise ValueError(f'{why}; state a unit such as "{unit}(g)"') from None
    return 2 * one - two, two - one


@dataclass
class Reader:
    """Reads a series in the unit of `column`, and keeps what is to be said of it."""

    column: Column
    series: Series
    rows: Rows
    seconds: Array
    """The time of each row of the series."""
    held_at: Array | None
    written: str | None
    """The unit that the file gives for it."""
    plant: Plant | None
    shares_rows: bool
    """Whether the file has another column of the same kind."""
    how: str = ""
    """How an amount was taken."""
    notes: list[Finding] = field(default_factory=list)

    def read(self, rating: float | None) -> Readings:
        """Numbers such as 25,100 are taken in the only one of two readings that fits the plant."""
        if not (error := self.series.cells.error):
            return self._read(rating, 1.0)
        usual = rating or _USUAL.get(self.column.measured)  # type: ignore[arg-type]
        if self.column.measured is Measured.FLOW and self.plant and not rating:
            usual = sum(abs(consumer.flow) for consumer in self.plant.consumers)
        for factor, mark in ((1.0, "a decimal mark"), (1e3, "a mark of thousands")):
            high = np.nanpercentile(self._read(None, factor).values, 90)
            if usual and usual / _NEAR < high < usual * _NEAR:
                text = (
                    f"The numbers in {titles([self.column])} have three figures after their mark. "
                    f"The mark is read as {mark}, since only that fits this plant."
                )
                self.notes = [Finding("doubtful-mark", "warning", self.rows.name, text)]
                return self._read(rating, factor)
        raise error

    def _error(self, message: str, row: int | None = None) -> InputError:
        return self.rows.error(row, self.column, message)

    def _read(self, rating: float | None, doubt: float) -> Readings:
        column, series, amount = self.column, self.series, is_amount(self.column.unit or "")
        try:
            zero, size = in_si(column.unit or "", self.plant)
        except ValueError as error:
            raise self._error(str(error)) from None
        numbers = self._in_one_unit(series.numbers * doubt ** series.cells.doubtful[series.rows])
        flagged = series.flagged
        words, empty = (numbers == WORD) & ~flagged, np.isnan(numbers) & ~flagged
        numbers[words | flagged] = np.nan
        if np.isnan(numbers).all():
            raise self._error("has no readings; fill it in, or export the log again")
        times, place = np.unique(self.seconds, return_inverse=True)

        def merged(values: Array) -> Array:
            with np.errstate(invalid="ignore"):
                sums = np.bincount(place, np.nan_to_num(values))
                return np.asarray(sums / np.bincount(place, ~np.isnan(values)))

        step = usual_step(times if self.held_at is None else self.held_at)
        most = rating and (rating - zero) / size * (step / HOUR if amount else 1)
        counter = amount and _sifting.is_counter(merged(numbers), most)
        word = series.cells.texts[
            np.bincount(series.cells.codes[series.rows] * words, words).argmax()
        ]
        faults = {f'text such as "{word[:40]}"': words, _FLAGGED: flagged}
        faults |= _false_readings(column, numbers, None if counter else most, -zero / size)
        self._leave_out(faults, empty if self.held_at is None else None)
        bad = np.any(list(faults.values()), axis=0)
        values, left_out = merged(np.where(bad, np.nan, numbers)), np.bincount(place, bad) > 0
        for end, near in ((0, 1), (-1, -2)) if self.shares_rows and len(times) > 3 else ():
            # Without this, the other columns' readings in the row would count for nothing.
            if left_out[end] and np.isnan(values[end]) and not counter:
                close = abs(times[end] - times[near]) < 1.5 * step
                values[end] = values[near] if close else np.nan
        if self.held_at is not None:  # an empty cell has not changed
            kept = left_out | ~np.isnan(values)
            times, values, place = times[kept], values[kept], np.cumsum(kept)[place] - 1
        coarse = False
        if amount:
            if len(times) < 2:
                raise self._error("needs readings at two times at least; add rows")
            self.how = " as a running total" if counter else " as the amount in each interval"
            apart = np.diff(times, append=times[-1] + step)
            if counter:
                values, coarse = self._growth(values, times, place, rating and rating / size)
            else:
                whole = (apart > GAP * step) | (self.held_at is not None)
                values = HOUR * values / np.where(whole, step, apart)
        if column.measured is Measured.POWER_FACTOR:
            values = np.abs(values) / (100 if np.nanmedian(np.abs(values)) > 1.5 else 1)
        return Readings(column.title, times, (values * size + zero).clip(0), coarse, self.held_at)

    def _in_one_unit(self, numbers: Array) -> Array:
        """Rows that give their own unit are brought to the series' unit. Others are a `WORD`."""
        units, stated = self.series.units, self.column.unit or ""
        codes = np.where(np.isfinite(numbers), units.codes[self.series.rows], 0)
        used = {code: units.texts[code].strip("[]") for code in np.unique(codes).tolist() if code}
        wanted = stated if stated in used.values() else self.written or stated
        for code, unit in used.items():
            if re.fullmatch(rf"{re.escape(unit)} ?\(?(?:[age]|abs|FAD)?\)?", wanted):
                continue
            own = codes == code
            try:
                numbers[own] = _converted(numbers[own], unit, wanted, self.plant)
            except ValueError:
                numbers[own] = WORD
        return numbers

    def _growth(
        self, totals: Array, times: Array, place: NDArray[np.intp], most: float | None
    ) -> tuple[Array, bool]:
        """A counter's growth per hour, and whether it was smoothed."""
        faults = _sifting.counter_faults(totals)
        totals[faults] = np.nan
        coarse = _sifting.is_coarse(totals)
        rates = HOUR * _sifting.counter_rates(totals, times, coarse=coarse)
        usual = most or 10 * np.percentile(rates[rates > 0] if (rates > 0).any() else [0.0], 90)
        rates[rates > _sifting.BEYOND_RATING * usual] = np.nan
        read = np.flatnonzero(~np.isnan(totals))
        faults[read[0] : read[-1]] |= np.isnan(rates[read[0] : read[-1]])
        self._leave_out({"a counter that jumps or goes back": faults[place]})
        if coarse:
            steps = np.diff(totals[read])
            text = (
                f"The counter {titles([self.column])} moves in steps that are large for its "
                "interval, so each step is spread over the time since the last. Short peaks are "
                f"not seen. One step is {100 * steps[steps > 0].min() / steps.clip(0).sum():.2g} % "
                "of the total."
            )
            self.notes.append(Finding("coarse-counter", "warning", self.rows.name, text))
        return rates, coarse

    def _leave_out(self, faults: dict[str, Mask], empty: Mask | None = None) -> None:
        """Raises InputError for too many faults. Empty and flagged cells may be any number."""
        rows, named = self.series.rows, self.rows.named
        bad = np.any([mask for why, mask in faults.items() if why != _FLAGGED], axis=0)
        counts = [f"{why}: {named(rows[mask])}" for why, mask in faults.items() if mask.any()]
        unexplained = bad & ~faults.get(_NEGATIVE, np.False_)
        if unexplained.sum() > MOST_LEFT_OUT * len(rows) or 2 * bad.sum() >= len(rows):
            message = (
                f"too many of its {len(rows):,} rows cannot be used. Rows with "
                f"{'; with '.join(counts)}. Check the column's unit and the sensor, or empty "
                "those cells"
            )
            raise self._error(message, int(rows[bad.argmax()]))
        if empty is not None and empty.any():
            counts.append(f"an empty cell: {named(rows[empty])}")
        if counts:
            text = f"In {titles([self.column])}, rows are left out with {'; with '.join(counts)}."
            self.notes.append(Finding("unreadable-rows", "warning", self.rows.name, text))


def _converted(numbers: Array, unit: str, wanted: str, plant: Plant | None) -> Array:
    try:
        return np.asarray(convert(numbers, unit, wanted))
    except ValueError:
        if (measured_in(unit), is_amount(unit)) != (measured_in(wanted), is_amount(wanted)):
            raise
    (zero, size), (new_zero, new_size) = in_si(unit, plant), in_si(wanted, plant)
    return (numbers * size + zero - new_zero) / new_size


def _false_readings(
    column: Column, numbers: Array, rating: float | None, vacuum: float
) -> dict[str, Mask]:
    """The rows whose number no sensor can have read, by the reason. All is in the column's unit."""
    coded = _sifting.codes(numbers, rating)
    if column.measured is Measured.POWER_FACTOR:
        most = 105 if np.nanmedian(np.abs(numbers)) > 1.5 else 1.05
        return {"a power factor above 1": np.abs(numbers) > most}
    rest = np.where(coded, np.nan, numbers)
    return {
        f"the logger's code {numbers[coded.argmax()]:g}": coded,
        "a reading far beyond the rating": _sifting.beyond(rest, rating or np.inf),
        _NEGATIVE: rest <= vacuum if vacuum > 1e-9 else _sifting.below_zero(rest),
    }
