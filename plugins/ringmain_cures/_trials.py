"""Tests the plants that plans make, cheapest stage first, within a limit on the work."""

from collections.abc import Collection
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain.graphs import Indices
from ringmain.network import Network, State
from ringmain.report import Finding
from ringmain_check import CheckResult
from ringmain_check.steady import TOLERANCE, assess, cut_off, faults_among, needed_pressures
from ringmain_cures._choices import Choices
from ringmain_cures._means import Means
from ringmain_cures._plan import Plan
from ringmain_cures._runs import Runs
from ringmain_cures._settings import pressure_zones
from ringmain_verify import verify

if TYPE_CHECKING:
    from ringmain_simulate.engine import Run

_WORK = 120_000
"""For each way of curing, the trials allowed times the branches of the network."""
_FEWEST_TRIALS, _MOST_TRIALS = 12, 150
MARGIN, MARGIN_SHARE = 1e4, 0.05
"""A cure aims at this much above a need, Pa, or at this share of a low gauge pressure."""
LEAST_SHARE = 0.3
"""The share of that margin which a cure leaves if its means cannot give more."""


class Trial:
    """The plant of a plan, and as much of its test as has been asked for.

    `share` is the part of the usual margin that it must leave.
    """

    def __init__(self, trials: "Trials", plan: Plan, state: State, share: float) -> None:
        self.trials, self.plan, self.state, self.share = trials, plan, state, share
        self.strains: dict[tuple[int, bool], float] | None = None
        """In a choked network, what is nearest to choking, once that has been found."""
        self.run: Run | None = None
        """Its latest run in time, which is made only once the steady state passes."""
        self.refusal: Finding | None = None
        """Why it cannot be simulated, if that was tried."""
        self.means = Means(0)
        """The means with which a search found it."""
        self._faults_in_time: list[Finding] | None = None

    @cached_property
    def result(self) -> CheckResult:
        """What `check` reports of it."""
        return assess(self.state)

    @cached_property
    def zones(self) -> Indices:
        """The pressure zone of each node."""
        return pressure_zones(self.state.graph)

    @cached_property
    def targets(self) -> Array:
        """The pressure that each consumer must get, with its margin."""
        return needed_pressures(self.state) + self.share * self.trials.margins

    @property
    def lowest(self) -> Array:
        """The lowest pressure that each consumer is known to get."""
        steady = self.state.consumer_pressures
        return np.minimum(steady, self.run.consumer_lowest) if self.run else steady

    @property
    def lacks(self) -> Array:
        """The pressure that each consumer is known to lack, if a source reaches it."""
        lacks = self.targets - self.lowest
        return np.where(self.state.consumers_supplied & (lacks > TOLERANCE), lacks, 0.0)

    @property
    def holds_pressure(self) -> bool:
        return self.state.solved and not self.lacks.any() and not cut_off(self.state).any()

    @property
    def faults(self) -> list[Finding]:
        """Those of the steady state, and of the run once its pressures hold."""
        if self.run and self._faults_in_time is None and not self.lacks.any():
            self._faults_in_time = list(verify(self.plan.plant, steady=False, run=self.run).faults)
        steady = faults_among(self.plan.plant, self.result.findings)
        return [*steady, *(self._faults_in_time or ()), *filter(None, [self.refusal])]

    def passes(self, ignored: Collection[str] = (), *, whole: bool = False) -> bool:
        """Whether it passes the test of all advice, with its margin. Only `whole` proves that."""
        if not self._serves(ignored):
            return False
        runs = self.trials.runs
        if runs is None or (self.run and (not whole or self.run.demand is runs.whole)):
            return True
        self.trials.runs_left -= 1
        try:
            self.run, self._faults_in_time = runs.run(self.plan.plant, whole=whole), None
        except InputError as error:
            self.refusal = Finding("not-simulated", "error", "", error.problems[0].message)
        if whole and self.run and self.lacks.any():
            runs.learn(self.run)
        return self._serves(ignored)

    def _serves(self, ignored: Collection[str]) -> bool:
        return self.holds_pressure and all(fault.code in ignored for fault in self.faults)


class Trials:
    """The trials of one plant. Each plan is tested once. Without `runs`, none is simulated."""

    def __init__(self, state: State, runs: Runs | None, failed: "Run | None" = None) -> None:
        self.choices, self.runs = Choices(state.plant), runs
        self.margins = _margins(state, failed)
        self.left = self.runs_left = 0
        """How many more steady states and runs are allowed."""
        self.first = Trial(self, self.choices.first_plan(), state, 1.0)
        if failed and self.first._serves(()):
            self.first.run = failed
        self._tried = {(self.first.plan.identity, 1.0): self.first}

    def renew(self, runs: int) -> None:
        """Allow a new round of trials: many of a small plant, and few of a large one."""
        allowed = _WORK // len(self.first.state.graph.elements)
        self.left, self.runs_left = min(max(allowed, _FEWEST_TRIALS), _MOST_TRIALS), runs

    @property
    def are_spent(self) -> bool:
        return self.left <= 0 or self.runs_left <= 0

    def of(self, plan: Plan, share: float = 1.0) -> Trial:
        if (key := (plan.identity, share)) not in self._tried:
            self.left -= 1
            self._tried[key] = Trial(self, plan, Network(plan.plant).solve(), share)
        return self._tried[key]

    def solved(self) -> list[Trial]:
        """All so far."""
        return list(self._tried.values())


def _margins(state: State, run: "Run | None") -> Array:
    """A consumer that passes today with less than the usual margin only has to pass."""
    needs = state.graph.min_pressures
    margins = np.clip(MARGIN_SHARE * (needs - state.plant.site.pressure), 0.0, MARGIN)
    if not state.solved:
        return margins
    spare = np.minimum(state.consumer_pressures, run.consumer_lowest if run else np.inf) - needs
    return np.where((spare > -TOLERANCE) & (spare < margins), 0.0, margins)
