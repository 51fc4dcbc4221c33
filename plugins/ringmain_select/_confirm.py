"""Simulates the sets that the screen proposes, until no other is likely to be better."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from ringmain.commands import Progress
from ringmain.errors import InputError
from ringmain.units import HOUR
from ringmain_select._brief import Brief
from ringmain_select._candidates import Candidate
from ringmain_select._ranking import Confirmed, Found, best_by_count, useful
from ringmain_select._result import Choice, MachineRow
from ringmain_select._screen import Proposal, Worth
from ringmain_simulate.engine import Run, station_findings
from ringmain_simulate.settings import Sequencer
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


class _TooSlow(Exception):
    """Stops the run of a set that switches without end."""


@dataclass
class Trials:
    """The runs of one search."""

    brief: Brief
    band: Sequencer
    machines: Sequence[Candidate]
    priced: bool
    """Whether sets are ranked by cost, and not by energy."""
    progress: Progress | None = None
    found: Found = field(default_factory=dict)
    tried: set[tuple[int, ...]] = field(default_factory=set)
    """The machines on duty in each run, in order."""
    last_fault: str = ""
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
        """The present value of 1 paid at the end of each year."""
        rate, years = self.brief.selection.discount_rate, self.brief.selection.years
        return float((1 - (1 + rate) ** -years) / rate) if rate else years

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

    def confirm(self, proposals: Sequence[Proposal]) -> None:
        """Simulate those that may be among the best sets, or the best of their number."""
        limit, bars = len(self.tried) + _MOST_RUNS, self._bars()
        for number, proposal in enumerate(proposals):
            is_spent = len(self.tried) >= limit or self._endless >= _GIVEN_UP
            if not is_spent and self._is_promising(proposal, bars):
                self.tried.add(proposal.duty)
                trial, known = self._try(proposal, self._first), self.found.get(proposal.key)
                if trial and (known is None or trial.score < known.score):
                    self.found[proposal.key] = trial
                    bars = self._bars()
                if self.progress:
                    self.progress(number, len(proposals))
        if self.progress and proposals:
            self.progress(len(proposals), len(proposals))

    def exact(self, item: Confirmed) -> Confirmed:
        """The same set, with the power of treatment and boosters found for its own air."""
        if not self.brief.plant.treatment and not self.brief.without_station.compressors:
            return item
        return self._try(item.proposal, None) or item

    def _bars(self) -> dict[int, float]:
        """For each number of machines of which a set is known, the score that is worth a run."""
        ranked, top = useful(self.found), self.brief.selection.top
        last = ranked[top - 1].score if len(ranked) >= top else math.inf
        counts = Counter(item.count for item in self.found.values())
        return {
            item.count: max(item.score, last) if counts[item.count] < top + _MOST_SETS else 0.0
            for item in best_by_count(self.found)
        }

    def _is_promising(self, proposal: Proposal, bars: dict[int, float]) -> bool:
        size = proposal.count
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

    def _try(self, proposal: Proposal, like: Run | None) -> Confirmed | None:
        duty = [self.machines[index] for index in proposal.duty]
        plant = self.brief.with_set([machine.model for machine in duty], self.band)
        rounds = count(1)

        def watch(_done: int, _total: int) -> None:
            if next(rounds) > _SLOWER * self._rounds:
                raise _TooSlow

        try:
            run = self.brief.run(plant, like, watch)
        except (InputError, _TooSlow):
            self._endless += 1
            self.last_fault = "The machines switch too often; add storage or widen the band."
            return None
        self._rounds = max(next(rounds), self._rounds if self._first else 1)
        self._first = self._first or run
        self._steps[proposal.count] += run.steps
        findings = tuple(station_findings(run))
        faults = [finding.message for finding in findings if finding.severity == "error"]
        if faults or run.time_below or run.unmet:
            self.last_fault = faults[0] if faults else "A consumer falls below its pressure."
            return None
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
        MachineRow(0, machine.model, "duty", machine.capacity, *share, machine.price)
        for machine, share in zip(duty, shares, strict=True)
    ]
    rows += [MachineRow(0, m.model, "standby", m.capacity, 0.0, 0.0, m.price) for m in spares]
    return tuple(rows)
