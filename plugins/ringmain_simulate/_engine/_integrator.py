"""Drives the compiled loop, a fraction of a second at a time, and runs parts of it again."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringmain.commands import Progress
from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain.units import DAY
from ringmain_simulate._engine._kernel._records import (
    ASKING,
    DEMAND,
    FIRST_SLOT,
    LOWEST,
    PRESSURE,
    STATES,
    TIME,
    Model,
)
from ringmain_simulate._engine._master import Commander
from ringmain_simulate._engine._model import Setup, stored_masses
from ringmain_simulate._engine._peaks import Peaks
from ringmain_simulate.parallel import stop_if_cancelled

MOST_SWITCHINGS = 5_000_000
MOST_STEPS = 100_000_000
MOST_ROWS = 5000
"""The most rows that the history of a run has."""
_WORK = 200_000
"""Steps times records in one call of the loop, which Ctrl-C cannot stop."""
_BRIEFEST = 1e-3
"""Seconds. The least that is run again."""
_MOST_HURRIES = 100
_MOST_SNAPSHOTS = 64
_CHANGING = (
    "clock",
    "nodes",
    "links",
    "machines",
    "draws",
    "watches",
    "zones",
    "master",
    "recent",
    "rates",
)


@dataclass(frozen=True)
class Trace:
    """The pressures at some times. The demand and the states hold from each time to the next."""

    rows: Array
    machines: int
    slots: int
    """How many rates have their integrals here."""

    @property
    def times(self) -> Array:
        return self.rows[:, TIME]

    @property
    def station(self) -> Array:
        return self.rows[:, PRESSURE]

    @property
    def lowest(self) -> Array:
        """At any consumer; infinite if there is none."""
        return self.rows[:, LOWEST]

    @property
    def demand(self) -> Array:
        return self.rows[:, DEMAND]

    @property
    def states(self) -> NDArray[np.intp]:
        """OFF, IDLE or LOADED, with a column for each machine."""
        return self.rows[:, STATES : STATES + self.machines].astype(np.intp)

    @property
    def totals(self) -> Array:
        """The integrals of the first rates, from the start of the run."""
        return self.rows[:, STATES + self.machines :][:, : self.slots]

    @property
    def supplied(self) -> Array:
        """What each machine has delivered since the start of the run, kg, in a column each."""
        return self.totals[:, FIRST_SLOT + 1 :: 2][:, : self.machines]

    @property
    def pressures(self) -> Array:
        """With a column for each node that was asked for."""
        return self.rows[:, STATES + self.machines + self.slots :]


def time_of(model: Model) -> float:
    """How far a model has run."""
    clock: Any = model.clock
    return float(clock["time"][0])


def _copy(model: Model) -> Model:
    """As bytes, because numpy copies records field by field."""
    arrays = {name: getattr(model, name) for name in _CHANGING}
    return model._replace(**{k: a.view(np.uint8).copy().view(a.dtype) for k, a in arrays.items()})


class Integrator:
    """One run. It keeps some states on the way, from which a part can be run again."""

    def __init__(self, setup: Setup, model: Model, commander: Commander) -> None:
        from ringmain_simulate._engine._kernel._entry import compiled_loop  # It imports numba.

        self.setup, self.model, self.duration = setup, model, float(model.times[-1])
        self._loop, self._commander = compiled_loop(model), commander
        size = len(model.nodes) + len(model.links) + len(model.draws) + len(model.neighbours) // 2
        self._attempts = max(_WORK // (size + 10), 20)
        self.first = _copy(model)
        """The model at the start."""
        self.peaks = Peaks(_watched_slots(setup, model))
        self._snapshots = [self.first]
        self._history: list[Array] = []
        self._stopped: tuple[tuple[float, float], Model] | None = None

    def run(self, progress: Progress | None, *, history: bool) -> None:
        """Run to the end. Raises InputError where a limit is passed."""
        stride, kept = 1, 0
        for calls, rows in enumerate(self._advance(self.model, self.duration), 1):
            self._refuse_past_limits()
            trace = self._trace(rows)
            self.peaks.note(trace.times, trace.totals)
            if history:
                self._history.append(rows.copy())
                if (kept := kept + len(rows)) > 20 * MOST_ROWS:
                    self._history, kept = [self._thinned(np.concatenate(self._history))], 0
            if not calls % stride:
                self._snapshots.append(_copy(self.model))
                if len(self._snapshots) > _MOST_SNAPSHOTS:
                    self._snapshots, stride = self._snapshots[::2], 2 * stride
            if progress and calls > 1:
                progress(int(1000 * time_of(self.model) / self.duration), 1000)
        self.peaks.note(np.array([self.duration]), self.model.rates[2:])

    def _trace(self, rows: Array) -> Trace:
        return Trace(rows, len(self.model.machines), self.model.binned.shape[1])

    def _advance(self, model: Model, until: float, nodes: Sequence[int] = ()) -> Iterator[Array]:
        """Run a model on, and give the rows of each call. The next call writes over them."""
        width = STATES + len(model.machines) + model.binned.shape[1] + len(nodes)
        trace = np.empty((self._attempts, width))
        model = model._replace(traced=np.array(nodes, dtype=np.intp), trace=trace)
        clock: Any = model.clock
        master: Any = model.master
        while time_of(model) < min(until, self.duration):
            stop_if_cancelled()
            clock["written"], last = 0, clock["attempts"][0] + self._attempts
            while True:
                self._loop(model, min(until, self.duration), last - clock["attempts"][0])
                if master["stage"][0] != ASKING:
                    break
                self._commander.answer(model)
            yield trace[: clock["written"][0]]

    def _refuse_past_limits(self) -> None:
        clock: Any = self.model.clock[0]
        records: Any = self.model.machines
        path, machines = self.setup.plant.path, self.setup.machines
        for index in np.flatnonzero(records["hurries"] > _MOST_HURRIES):
            if self.setup.lacks_storage(machine := machines[index]):
                message = (
                    "has almost no storage, and would switch many times a second; add a "
                    "[[receiver]] or a [[pipe]] after it, before any regulator"
                )
                if machine.unload <= machine.load:
                    message = "loads and unloads at one pressure, without end; raise unload"
                raise InputError.at(path, f'compressor "{machine.element.name}"', message)
        days = f"after {clock['time'] / DAY:.3g} days; shorten the duration"
        if clock["switchings"] > MOST_SWITCHINGS:
            place = f'compressor "{machines[records["load_cycles"].argmax()].element.name}"'
            message = f"exceeds the limit of {MOST_SWITCHINGS:,} events {days}, or add storage"
            raise InputError.at(path, place, message)
        if clock["attempts"] > MOST_STEPS:
            raise InputError.at(
                path, "duration", f"exceeds the limit of {MOST_STEPS:,} steps {days}"
            )

    def history(self) -> Trace:
        """The whole run, thinned to rows that keep the extremes."""
        rows = np.concatenate(self._history)
        rows = np.vstack([self._thinned(rows), _last_row(self.model, rows[-1], ())])
        return self._trace(rows)

    def _thinned(self, rows: Array) -> Array:
        """The ends, and the rows with the extreme pressures and demands in some equal times."""
        if len(rows) < MOST_ROWS:
            return rows
        group = (rows[:, TIME] * ((MOST_ROWS // 5 - 1) / self.duration)).astype(np.intp)
        firsts = np.flatnonzero(np.diff(group, prepend=-1))
        counts, kept = np.diff(firsts, append=len(rows)), [np.array([0, len(rows) - 1])]
        for column, sign in ((PRESSURE, 1), (PRESSURE, -1), (LOWEST, 1), (DEMAND, 1), (DEMAND, -1)):
            values = sign * rows[:, column]
            least = np.flatnonzero(values == np.repeat(np.minimum.reduceat(values, firsts), counts))
            kept.append(least[np.searchsorted(least, firsts)])
        return np.asarray(rows[np.unique(np.concatenate(kept))])

    def state_at(self, time: float, earlier: Model | None = None) -> Model:
        """The model after the step that ends at `time` or passes it. `earlier` may be used up."""
        model = self._before(time)
        if earlier is None or not time_of(model) <= time_of(earlier) <= time:
            earlier = _copy(model)._replace(binned=np.zeros(model.binned.shape))
        for _ in self._advance(earlier, time):
            pass
        return earlier

    def states_at(self, start: float, end: float) -> tuple[Model, Model]:
        """The model at exactly these two times."""
        first, last = self._stopped_at(start, end), self._stopped_at(start, end)
        for _ in self._advance(last, end):
            pass
        return first, last

    def replay(
        self,
        start: float,
        end: float,
        nodes: Sequence[int] = (),
        *,
        index: float | None = None,
        delay: float = 0.0,
    ) -> Trace:
        """Every step between two times, with the pressures of `nodes`.

        At `start` the polytropic index changes to `index`, and the bursts are put off by `delay`.
        """
        end = min(max(end, _BRIEFEST), self.duration)
        start = max(min(start, end - _BRIEFEST), 0.0)
        model = self._stopped_at(start, end)
        if index is not None:
            records: Any = model.nodes
            records["volume"] *= self.setup.settings.polytropic_index / index
            records["old_mass"] = stored_masses(model)
        if delay:
            draws: Any = model.draws
            draws["offset"] += delay
            draws["next_edge"][draws["edges"] % 2 == 0] += delay
        rows = np.concatenate([rows.copy() for rows in self._advance(model, end, nodes)])
        return self._trace(np.vstack([rows, _last_row(model, rows[-1], nodes)]))

    def _stopped_at(self, start: float, end: float) -> Model:
        """The model at `start` exactly, made to end a step at `end` as well."""
        if self._stopped is None or self._stopped[0] != (start, end):
            model = _copy(self._before(start))
            clock: Any = model.clock
            marks = np.union1d(model.marks[model.marks > time_of(model)], [start, end, math.inf])
            clock["bin"], marks = 0, marks[: np.searchsorted(marks, end) + 2]
            binned = np.zeros((len(marks), model.binned.shape[1]))
            model = model._replace(marks=marks, binned=binned)
            for _ in self._advance(model, start):
                pass
            self._stopped = (start, end), model
        return _copy(self._stopped[1])

    def _before(self, time: float) -> Model:
        return self._snapshots[bisect_right(self._snapshots, time, key=time_of) - 1]


def _watched_slots(setup: Setup, model: Model) -> list[int]:
    """Those of the flows whose peaks can spoil the air.

    One of several machines can do so if its air is wetter or oilier than that of the others.
    """
    plant, first = setup.plant, FIRST_SLOT + 2 * len(model.machines)
    asked = any(consumer.quality or consumer.max_dew_point for consumer in plant.consumers)
    machines = range(FIRST_SLOT + 1, first, 2) if asked and len(model.machines) > 1 else ()
    return [*range(first, model.binned.shape[1]), *machines] if plant.gas.is_air else []


def _last_row(model: Model, before: Array, traced: Sequence[int]) -> Array:
    """The pressures at the model's time, with the demand and the states that led there."""
    nodes: Any = model.nodes
    draws: Any = model.draws
    clock: Any = model.clock[0]
    row, pressures = before.copy(), nodes["old_pressure"]
    row[TIME], row[PRESSURE] = clock["time"], pressures[clock["station"]]
    row[LOWEST] = pressures[draws["node"]].min(initial=math.inf)
    first, slots = STATES + len(model.machines), model.binned.shape[1]
    row[first : first + slots] = model.rates[2, :slots]
    row[len(row) - len(traced) :] = pressures[list(traced)]
    return row
