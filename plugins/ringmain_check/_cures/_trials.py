"""Solves a plant with a plan's edits made, within a limit on the work."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ringmain.gas import Array
from ringmain.graphs import Indices
from ringmain.network import Network, State
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain_check._assess import assess
from ringmain_check._cures._choices import Choices
from ringmain_check._cures._plan import Plan
from ringmain_check._cures._settings import pressure_zones
from ringmain_check._pressure import TOLERANCE, cut_off, needed_pressures
from ringmain_check._result import CheckResult

_WORK = 120_000
"""For each way of curing, the trials allowed times the branches of the network."""
_FEWEST_TRIALS, _MOST_TRIALS = 12, 150


class Trial:
    """A plant with a plan's edits made, and its steady state."""

    def __init__(self, plan: Plan, state: State, result: CheckResult | None = None) -> None:
        self.plan, self.state, self._result = plan, state, result
        self.strains: dict[tuple[int, bool], float] | None = None
        """Of a choked network, what is nearest to choking, once that has been found."""

    @property
    def result(self) -> CheckResult:
        """What `check` reports of it."""
        if self._result is None:
            self._result = assess(self.state)
        return self._result

    @cached_property
    def zones(self) -> Indices:
        """The pressure zone of each node."""
        return pressure_zones(self.state.graph)

    @cached_property
    def lacks(self) -> Array:
        """The pressure that each consumer lacks, if a source reaches it."""
        state = self.state
        lacks = needed_pressures(state) - state.consumer_pressures
        return np.where(state.consumers_supplied & (lacks > TOLERANCE), lacks, 0.0)

    @property
    def holds_pressure(self) -> bool:
        return self.state.solved and not self.lacks.any() and not cut_off(self.state).any()

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.result.findings if finding.severity == "error"]


class Trials:
    """The trials of one check. Each plan is solved once."""

    def __init__(self, state: State, result: CheckResult) -> None:
        self.choices = Choices(state.plant)
        self.first = Trial(Plan(state.plant, state.plant), state, result)
        self.left = 0
        """How many more may be solved."""
        self._tried: dict[frozenset[Any], Trial] = {frozenset(): self.first}

    def renew(self) -> None:
        """Allow a new round of trials: many of a small plant, and few of a large one."""
        allowed = _WORK // len(self.first.state.graph.elements)
        self.left = min(max(allowed, _FEWEST_TRIALS), _MOST_TRIALS)

    def of(self, plan: Plan) -> Trial:
        key = frozenset((key, item) for key, edit in plan.items() for item in edit.values.items())
        if key not in self._tried:
            self.left -= 1
            self._tried[key] = Trial(plan, Network(self._with_same_leaks(plan)).solve())
        return self._tried[key]

    def _with_same_leaks(self, plan: Plan) -> Plant:
        """A leak that a survey sized at the line's setting keeps its hole at another setting."""
        return replace(plan.plant, leaks=plan.before.leaks)

    def solved(self) -> list[Trial]:
        """All so far."""
        return list(self._tried.values())
