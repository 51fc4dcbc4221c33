"""Simulates the sets that the screen proposes, until no other is likely to be better."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from ringmain.commands import Progress
from ringmain.units import HOUR
from ringmain_select._brief import Brief
from ringmain_select._candidates import Candidate
from ringmain_select._ranking import Confirmed, Found, best_by_count, useful
from ringmain_select._result import Choice, MachineRow
from ringmain_select._screen import ScreenedSet, Worth
from ringmain_select._trial import SetTrial, start_findings, trial_of
from ringmain_simulate.engine import Run, station_findings
from ringmain_simulate.money import annuity
from ringmain_simulate.parallel import cores, in_parallel
from ringmain_simulate.settings import Sequencer
from ringmain_simulate.starts import most_starts
from ringmain_simulate.tariff import KWH

_DOUBT = 0.02
"""How much better than the screen's least favourable estimate so far a set may turn out."""
_SAMPLES = 10_007
_MOST_RUNS = 200
_MOST_SETS = 20
"""That pass, of each number of machines, beyond those that are shown."""
_MOST_STEPS = 500_000
"""The most steps in all runs with one number of machines. Then the best set so far is taken."""
_FEWEST_SETS = 3
"""That pass, of each number of machines, however many steps they take."""
_GIVEN_UP = 10
"""After this many sets that switch without end, no other is tried."""
_SLOWER = 50
"""A run is given up when it has taken this many times the work of the slowest before it."""
_MOST_ALIKE = 20
"""If this many sets keep the pressure and all have the same other fault, no more are tried."""
_AHEAD = 2
"""How many sets are handed to each of several cores at once."""
Fault = tuple[str, str]
"""A finding's code and subject."""


@dataclass
class SetTrials:
    """The runs of one search."""

    brief: Brief
    band: Sequencer
    machines: Sequence[Candidate]
    priced: bool
    """Whether sets are ranked by cost, and not by energy."""
    progress: Progress | None = None
    limit_starts: bool = True
    excused: frozenset[Fault] = frozenset()
    """Faults that no choice of machines cures. They are reported, and do not drop a set."""
    found: Found = field(default_factory=dict)
    tried: set[tuple[int, ...]] = field(default_factory=set)
    """The machines on duty in each run, in order."""
    last_fault: str = ""
    too_many_starts: set[tuple[int, ...]] = field(default_factory=set)
    """Beginnings of orders whose last machine starts too often. Later machines hardly matter."""
    _faults: list[set[Fault]] = field(default_factory=list)
    """The faults of each run that held the pressure."""
    _steps: Counter[int] = field(default_factory=Counter)
    """By the number of machines."""
    _endless: int = 0
    _rounds: float = math.inf
    """The most reports of progress that one run has made."""
    _first: Run | None = None
    _ratio: float = 1.0
    """The least so far of the machines' simulated score over their estimate."""
    _others: float = 0.0
    """The part of a score that treatment and boosters cause, which no estimate has."""

    @property
    def annuity(self) -> float:
        return annuity(self.brief.selection.years, self.brief.selection.discount_rate)

    def worth(self) -> Worth:
        demand, tariff = self.brief.demand, self.brief.tariff
        seconds = self.brief.settings.hours_per_year * HOUR
        if not self.priced:
            return Worth(seconds, 0.0, 0.0)
        times = demand.duration * (np.arange(_SAMPLES) + 0.5) / _SAMPLES
        weights = demand.flows[demand.times.searchsorted(times, side="right") - 1] + 1e-12
        price = float((tariff.prices(times, demand.start) * weights).sum() / weights.sum())
        charge = 12 * (tariff.demand_charge_per_kw or 0.0) / 1e3
        return Worth(self.annuity * seconds * price / KWH, self.annuity * charge, 1.0)

    @property
    def shared_faults(self) -> frozenset[Fault]:
        """Those of the rest of the plant: every set that keeps the pressure has them."""
        models = tuple(machine.model for machine in self.machines)
        shared = set.intersection(*self._faults) if self._faults else set()
        return frozenset(fault for fault in shared if not fault[1].startswith(models))

    def confirm(self, proposals: Sequence[ScreenedSet]) -> None:
        """Simulate those that may be among the best sets, or the best of their number.

        Each result decides which others are worth a run. So further cores only run ahead, and a
        result counts only when its turn comes: the answer is the same for any number of cores.
        """
        limit, bars = len(self.tried) + _MOST_RUNS, self._bars()
        ahead: dict[ScreenedSet, SetTrial] = {}
        for number, proposal in enumerate(proposals):
            if len(self.tried) >= limit or self._is_hopeless():
                break
            if not self._is_promising(proposal, bars):
                continue
            if proposal not in ahead:
                later = (p for p in islice(proposals, number + 1, None) if p not in ahead)
                count = _AHEAD * cores() - 1 if self._first and cores() > 1 else 0
                batch = [
                    proposal,
                    *islice((p for p in later if self._is_promising(p, bars)), count),
                ]
                ahead |= self._simulated(batch)
            self.tried.add(proposal.duty)
            item, known = (
                self._judged(proposal, ahead.pop(proposal, None)),
                self.found.get(proposal.key),
            )
            if item and (known is None or item.score < known.score):
                self.found[proposal.key] = item
                bars = self._bars()
            ahead = {p: trial for p, trial in ahead.items() if self._is_promising(p, bars)}
            if self.progress:
                self.progress(number, len(proposals))
        if self.progress and proposals:
            self.progress(len(proposals), len(proposals))

    def finish(self, items: Sequence[Confirmed]) -> None:
        """Simulate these again with their own air, and count their starts. One may then fail."""

        def again(item: Confirmed) -> tuple[SetTrial | None, tuple[int, ...]]:
            trial = trial_of(self.brief, self.band, self._duty(item.proposal))
            return trial, most_starts(trial.run) if trial else ()

        for old, (trial, starts) in zip(items, in_parallel(again, items), strict=True):
            if (item := self._judged(old.proposal, trial)) is None:
                del self.found[old.proposal.key]
                continue
            duty = self._duty(old.proposal)
            rows = (
                replace(row, starts_per_hour=most)
                for row, most in zip(item.rows, (*starts, 0), strict=False)
            )
            findings = (*item.findings, *dict.fromkeys(start_findings(duty, starts)))
            item = replace(item, rows=tuple(rows), findings=findings, finished=True)
            self.found[old.proposal.key] = item

    def _duty(self, proposal: ScreenedSet) -> list[Candidate]:
        return [self.machines[index] for index in proposal.duty]

    def _simulated(self, batch: Sequence[ScreenedSet]) -> Iterator[tuple[ScreenedSet, SetTrial]]:
        """Without the runs that are given up. One that ran ahead is tried again in its turn."""
        like, most = self._first, _SLOWER * self._rounds
        trials = in_parallel(
            lambda proposal: trial_of(self.brief, self.band, self._duty(proposal), like, most),
            batch,
        )
        return ((p, trial) for p, trial in zip(batch, trials, strict=True) if trial)

    def _is_hopeless(self) -> bool:
        alike = len(self._faults) >= _MOST_ALIKE and not self.found
        return self._endless >= _GIVEN_UP or (alike and bool(self.shared_faults - self.excused))

    def _bars(self) -> dict[int, float]:
        """For each number of machines of which a set is known, the score that is worth a run."""
        ranked, top = useful(self.found), self.brief.selection.top
        last = ranked[top - 1].score if len(ranked) >= top else math.inf
        counts = Counter(item.count for item in self.found.values())
        return {
            item.count: max(item.score, last) if counts[item.count] < top + _MOST_SETS else 0.0
            for item in best_by_count(self.found)
        }

    def _is_promising(self, proposal: ScreenedSet, bars: dict[int, float]) -> bool:
        size = proposal.count
        if any(proposal.duty[: n + 1] in self.too_many_starts for n in range(size)):
            return False
        if proposal.duty in self.tried or size not in bars:
            return proposal.duty not in self.tried
        rivals = [item for item in self.found.values() if item.count == size]
        if self._steps[size] > _MOST_STEPS and len(rivals) >= _FEWEST_SETS:
            return False
        hope = (1 - _DOUBT) * self._ratio * proposal.estimate + self._others
        if known := self.found.get(proposal.key):  # It is another order of the same machines.
            is_near = sum(rival.score < known.score for rival in rivals) < self.brief.selection.top
            return is_near and hope < min(known.score, bars[size] or math.inf)
        return hope < bars[size]

    def _judged(self, proposal: ScreenedSet, trial: SetTrial | None) -> Confirmed | None:
        if trial is None:
            self._endless += 1
            self.last_fault = "The machines switch too often; add storage or widen the band."
            return None
        run, duty = trial.run, self._duty(proposal)
        self._rounds = max(trial.rounds, self._rounds if self._first else 1)
        self._first = self._first or run
        self._steps[proposal.count] += run.steps
        if trial.keeps_pressure:
            self._faults.append({(fault.code, fault.subject) for fault in trial.faults})
        if faults := [f for f in trial.faults if (f.code, f.subject) not in self.excused]:
            self.last_fault = faults[0].message
            return None
        if trial.starts_too_often is not None and self.limit_starts:
            self.too_many_starts.add(proposal.duty[: trial.starts_too_often + 1])
            return None
        advice = (f for f in station_findings(run) if (f.code, f.subject) not in self.excused)
        findings = (*trial.faults, *advice)
        spares = [self.machines[proposal.standby]] if proposal.standby >= 0 else []
        choice = self._choice(duty, spares, run)
        score = (self.priced and choice.lifetime_cost) or choice.yearly_energy_j
        running = score - (choice.price or 0.0) * self.priced
        self._others = running * (1 - sum(d.energy for d in run.duties) / (run.energy or 1.0))
        self._ratio = min(self._ratio, (score - self._others) / proposal.estimate)
        findings += tuple(dict.fromkeys(f for machine in duty for f in machine.doubts()))
        return Confirmed(score, proposal, choice, _rows(duty, spares, run), findings)

    def _choice(self, duty: list[Candidate], spares: list[Candidate], run: Run) -> Choice:
        prices = [machine.price for machine in duty + spares]
        price = None if None in prices else sum(filter(None, prices), 0.0)
        yearly = run.yearly_cost
        return Choice(
            rank=0,
            duty=tuple(machine.model for machine in duty),
            standby=spares[0].model if spares else None,
            capacity_kg_s=sum(machine.capacity for machine in duty),
            min_pressure_pa=run.min_pressure,
            yearly_energy_j=run.energy * run.per_year,
            price=price,
            yearly_cost=yearly,
            lifetime_cost=None
            if price is None or yearly is None
            else price + self.annuity * yearly,
        )


def _rows(duty: list[Candidate], spares: list[Candidate], run: Run) -> tuple[MachineRow, ...]:
    shares = [(d.loaded_time / run.duration, d.idle_time / run.duration) for d in run.duties]
    rows = [
        MachineRow(
            0,
            machine.model,
            "duty",
            machine.capacity,
            *share,
            machine.price,
            0,
            machine.allowed_starts,
        )
        for machine, share in zip(duty, shares, strict=True)
    ]
    rows += [
        MachineRow(0, m.model, "standby", m.capacity, 0.0, 0.0, m.price, 0, m.allowed_starts)
        for m in spares
    ]
    return tuple(rows)
