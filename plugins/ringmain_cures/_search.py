"""Finds plans that make a plant pass: it mends one fault after another, then drops the excess."""

from collections.abc import Collection, Iterator

from ringmain.commands import Progress
from ringmain.errors import InputError
from ringmain.plant import PipeElement
from ringmain_check.steady import branches, cut_off
from ringmain_cures import _choke_moves, _equipment_moves, _pressure_moves, _storage_moves
from ringmain_cures._means import Means
from ringmain_cures._plan import Plan, key_of
from ringmain_cures._quality_moves import QUALITY, for_quality
from ringmain_cures._ranking import is_raised, outdoes, rank, reach
from ringmain_cures._ring_moves import for_long_line
from ringmain_cures._settings import eased, peers, setting_of
from ringmain_cures._sizes import larger_pipe
from ringmain_cures._trials import LEAST_SHARE, Trial, Trials

_LOCAL = Means.LINES | Means.TREATMENT | Means.REGULATORS
_NEW_TREATMENT = (Means.CENTRAL_TREATMENT, Means.LOCAL_TREATMENT)
_ALL = _LOCAL | Means.SOURCES | Means.STANDBY | Means.REPLACE | Means.RECEIVER
_FIRST_WAYS = (
    *(Means.REGULATORS, Means.LINES, Means.TREATMENT, _LOCAL, Means.REGULATORS | Means.SOURCES),
    *(Means.STANDBY, Means.RECEIVER, Means.NEEDLE_VALVE, Means.SECOND_LINE),
)
_STEPS = len(_FIRST_WAYS) + 6
_ABOVE_RATING = "above-rated-pressure"
_MOST_MOVES = 40
_MOST_CHOKED = 8
"""For the trials of one way, since a network with no steady state is slow to solve."""
_CHOKE_TRIALS = 2
"""Finding what is choked counts as this many trials."""
_RUNS_TO_MEND, _RUNS_AT_LAST, _RUNS_TO_TRIM = 4, 12, 2
"""The runs in time that one way may take to find a cure, and to make it smaller."""
_MOST_PROOFS = 3
_MOST_PIPES, _MOST_SIZES = 3, 4
"""How many pipes are tried alone, and how many sizes above the cure that they come from."""


class Search:
    """`ignored` holds the codes of faults that a plan may leave."""

    def __init__(
        self, trials: Trials, progress: Progress | None = None, ignored: Collection[str] = ()
    ) -> None:
        self.trials, self.choices, self.ignored = trials, trials.choices, ignored
        self._progress, self._done = progress, 0
        self._met_quality = False
        """Whether a trial has come as far as a fault of the air's quality."""
        self._trims: dict[Trial, Trial] = {}

    def cures(self) -> list[Trial]:
        """The plans that were proven, best first. Each way of curing gives at most one."""
        found = self._by(*_FIRST_WAYS)
        if self._met_quality:
            found += self._by(*(_LOCAL | means for means in _NEW_TREATMENT))
        found += self._one_pipe(found)
        if all(reach(trial) for trial in found):
            mixed = _LOCAL | Means.STANDBY | Means.RECEIVER
            found += self._by(_LOCAL | Means.SOURCES)
            found += self._by(mixed, runs=_RUNS_AT_LAST) if self.trials.runs else []
        kept = self._proven(found, [])
        if not kept or any(fault.code == _ABOVE_RATING for fault in self.trials.first.faults):
            kept = self._proven(self._by(_LOCAL | Means.REPLACE), kept)
        for share in (1.0, LEAST_SHARE):
            for means in _NEW_TREATMENT:
                kept = kept or self._proven(
                    self._by(_ALL | means, runs=_RUNS_AT_LAST, share=share), []
                )
        self._tell(_STEPS)
        return sorted(kept, key=rank)

    def _tell(self, done: int) -> None:
        self._done = done
        if self._progress:
            self._progress(done, _STEPS)

    def _by(self, *ways: Means, runs: int = _RUNS_TO_MEND, share: float = 1.0) -> list[Trial]:
        found = []
        for means in ways:
            self.trials.renew(runs)
            if trial := self._mended(self.trials.of(self.trials.first.plan, share), means):
                self.trials.renew(_RUNS_TO_TRIM if runs == _RUNS_TO_MEND else runs // 2)
                self._trims[trial] = self._trims.get(trial) or self._trimmed(trial)
                found.append(self._trims[trial])
                found[-1].means = found[-1].means or means
            self._tell(min(self._done + 1, _STEPS - 1))
        return found

    def _proven(self, found: list[Trial], kept: list[Trial]) -> list[Trial]:
        """`kept`, and those found that no other outdoes. One that fails the whole run is mended."""
        kept = list(kept)
        for first in sorted(dict.fromkeys(found), key=lambda each: (len(each.plan), rank(each))):
            trial: Trial | None = first
            for _ in range(_MOST_PROOFS):
                self.trials.renew(_RUNS_TO_MEND)
                if trial is None or any(outdoes(other, trial) for other in kept):
                    break
                if trial.passes(self.ignored, whole=True):
                    kept.append(trial)
                    break
                trial = self._mended(trial, first.means)
        return kept

    def _mended(self, trial: Trial, means: Means) -> Trial | None:
        seen = list[Trial]()
        while not trial.passes(self.ignored):
            if trial in seen or len(seen) == _MOST_MOVES or self.trials.are_spent:
                return None
            seen.append(trial)
            if sum(each.state.leakage is None for each in seen) > _MOST_CHOKED:
                return None
            try:
                plan = self._move(trial, means)
            except InputError:  # No file could say this, so it is no cure.
                return None
            if plan is None:
                return None
            trial = self.trials.of(plan, trial.share)
        return trial if trial.plan else None

    def _move(self, trial: Trial, means: Means) -> Plan | None:
        """The plan with the changes that the trial's first fault calls for."""
        choices, state = self.choices, trial.state
        if state.leakage is None:  # It is choked, or its settings work against each other.
            self.trials.left -= _CHOKE_TRIALS
            return _choke_moves.for_choke(choices, trial, means)
        if state.overloaded:
            return _equipment_moves.for_capacity(choices, trial, state.overloaded[-1].name, means)
        if cut_off(state).any():
            return _equipment_moves.for_cut_off(trial)
        if trial.lacks.any():
            return self._for_pressure(trial, means)
        faults = [fault for fault in trial.faults if fault.code not in self.ignored]
        if weak := {fault.subject for fault in faults if fault.code == _ABOVE_RATING}:
            return _equipment_moves.for_ratings(choices, trial, weak, means)
        if warm := [fault.subject for fault in faults if fault.code == "warm-suction"]:
            return _equipment_moves.for_capacity(choices, trial, warm[0], means)
        if trial.refusal:
            return _storage_moves.for_no_storage(choices, trial)
        if all(fault.code in QUALITY for fault in faults):
            self._met_quality = True
            return for_quality(trial, means)
        return _equipment_moves.for_peak(choices, trial, means)

    def _for_pressure(self, trial: Trial, means: Means) -> Plan | None:
        """Among several means, a machine on standby comes first, and a larger machine last."""
        choices = self.choices
        if means == Means.SECOND_LINE:
            return for_long_line(choices, trial)
        if trial.run and means == Means.NEEDLE_VALVE:
            return _storage_moves.for_shared_burst(choices, trial)
        plan = _equipment_moves.for_peak(choices, trial, means, only_lasting=True)
        stores = trial.run is not None and Means.RECEIVER in means
        if stores:
            plan = plan or _pressure_moves.for_short_consumers(choices, trial, means & _LOCAL)
            plan = plan or _storage_moves.for_burst(choices, trial)
        plan = plan or _pressure_moves.for_short_consumers(choices, trial, means)
        return plan or _equipment_moves.for_peak(choices, trial, means)

    def _one_pipe(self, found: list[Trial]) -> list[Trial]:
        """Where a cure enlarges several pipes, one that enlarges a single pipe by more."""
        lines = (
            t for t in found if all(isinstance(e.element, PipeElement) for e in t.plan.values())
        )
        trial = next((each for each in lines if not any(e.place for e in each.plan.values())), None)
        if trial is None or len(trial.plan) < 2:
            return []
        self.trials.renew(_RUNS_TO_MEND)
        graph, flows = trial.state.graph, trial.state.branch_flows
        by_flow = sorted(trial.plan, key=lambda k: -abs(flows[graph.branch(trial.plan[k].element)]))
        for key in by_flow[:_MOST_PIPES]:
            plan, lacked = self.trials.first.plan, float("inf")
            edit = trial.plan[key]
            plan = plan.with_purchase(edit.original, edit.values)
            for _ in range(_MOST_SIZES):
                if self.trials.are_spent or not (
                    size := larger_pipe(self.choices, plan, edit.original)
                ):
                    break
                if (alone := self.trials.of(plan := size.plan, LEAST_SHARE)).passes(self.ignored):
                    alone.means = Means.LINES
                    return [alone]
                lack = alone.lacks.max(initial=0.0) if alone.state.solved else lacked
                if not lack < 0.8 * lacked:
                    break
                lacked = lack
        return []

    def _trimmed(self, trial: Trial) -> Trial:
        """The trial without the purchases, sizes and pressure that it passes without."""
        for key in reversed(list(trial.plan)):
            edit = trial.plan[key]
            if self.trials.are_spent:
                return trial
            if not edit.place and (edit.is_purchase or edit.values.keys() & {"standby", "open"}):
                trial = self._if_passing(trial, trial.plan.without(key)) or trial
        for key in list(trial.plan):
            while not self.trials.are_spent and (
                less := self._if_passing(trial, trial.plan.smaller(key))
            ):
                trial = less
        for group in list(_raised_groups(trial)):
            step = self.choices.notation.step(setting_of(trial.plan[key_of(group[0])].original))
            for steps in (1e6, 16, 4, 1):
                if trial.run and steps * step > (trial.lowest - trial.targets).min() + step:
                    continue  # A run takes too long to try what is unlikely.
                while (
                    plan := eased(self.choices, trial.plan, group, steps * step)
                ) is not trial.plan:
                    if (less := self._if_passing(trial, plan)) in (None, trial):
                        break
                    trial = less or trial
        return trial

    def _if_passing(self, like: Trial, plan: Plan | None) -> Trial | None:
        if not plan or self.trials.are_spent:
            return None
        trial = self.trials.of(plan, like.share)
        return trial if trial.passes(self.ignored) else None


def _raised_groups(trial: Trial) -> Iterator[list[object]]:
    """The sources that rose together, from the compressors on."""
    graph = trial.state.graph
    left = {key for key, edit in trial.plan.items() if is_raised(edit)}
    for branch in reversed(branches(graph.regulators, graph.supplies)):
        if key_of(graph.elements[branch]) in left:
            group = [s for s in peers(graph, trial.zones, branch) if key_of(s) in left]
            left -= set(map(key_of, group))
            yield group
