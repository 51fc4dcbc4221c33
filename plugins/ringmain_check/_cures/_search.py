"""Finds plans that make a plant pass: it mends one fault after another, then drops the excess."""

from collections.abc import Collection, Iterator

from ringmain.errors import InputError
from ringmain.plant import CompressorElement, Regulator, Supply
from ringmain.report import Finding
from ringmain_check._branches import branches
from ringmain_check._cures import _choke_moves, _equipment_moves, _pressure_moves
from ringmain_check._cures._plan import Edit, Plan, key_of
from ringmain_check._cures._pressure_moves import Means
from ringmain_check._cures._settings import eased, peers, setting_of
from ringmain_check._cures._trials import Trial, Trials
from ringmain_check._pressure import cut_off

_LOCAL = Means.LINES | Means.TREATMENT | Means.REGULATORS
_ABOVE_RATING = "above-rated-pressure"
_MOST_MOVES = 40
_MOST_CHOKED = 8
"""Of one way's trials, since a network with no steady state is slow to solve."""
_CHOKE_TRIALS = 2
"""Finding what is choked counts as this many trials."""
_SAME_POWER = 0.01


class Search:
    """`ignored` holds the codes of errors that a plan may leave."""

    def __init__(self, trials: Trials, ignored: Collection[str] = ()) -> None:
        self.trials, self.choices, self.ignored = trials, trials.choices, ignored

    def cures(self) -> list[Trial]:
        """Plans that pass, best first: the local ones, then those that raise a source."""
        ways = (Means.REGULATORS, Means.LINES, Means.TREATMENT, _LOCAL)
        found = self._by(*ways, Means.REGULATORS | Means.SOURCES)
        if all(_reach(trial) for trial in found):
            found += self._by(_LOCAL | Means.SOURCES)
        if not found or any(error.code == _ABOVE_RATING for error in self.trials.first.errors):
            found += self._by(_LOCAL | Means.REPLACE) or self._by(~Means(0))
        kept: list[Trial] = []
        for trial in sorted(found, key=lambda each: (len(each.plan), _rank(each))):
            if not any(_outdoes(other, trial) for other in kept):
                kept.append(trial)
        return sorted(kept, key=_rank)

    def _by(self, *ways: Means) -> list[Trial]:
        found = []
        for means in ways:
            self.trials.renew()
            if trial := self._mended(means):
                self.trials.renew()
                found.append(self._trimmed(trial))
        return found

    def _faults(self, trial: Trial) -> list[Finding]:
        return [error for error in trial.errors if error.code not in self.ignored]

    def _passes(self, trial: Trial) -> bool:
        return trial.holds_pressure and not self._faults(trial)

    def _mended(self, means: Means) -> Trial | None:
        trial, seen = self.trials.first, list[Trial]()
        while not self._passes(trial):
            if trial in seen or len(seen) == _MOST_MOVES or self.trials.left <= 0:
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
            trial = self.trials.of(plan)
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
            return _pressure_moves.for_short_consumers(choices, trial, means)
        faults = self._faults(trial)
        if weak := {fault.subject for fault in faults if fault.code == _ABOVE_RATING}:
            return _equipment_moves.for_ratings(choices, trial, weak, means)
        if warm := [fault.subject for fault in faults if fault.code == "warm-suction"]:
            return _equipment_moves.for_capacity(choices, trial, warm[0], means)
        if all(fault.code in _equipment_moves.QUALITY for fault in faults):
            return _equipment_moves.for_quality(self.trials, trial, faults)
        return None

    def _trimmed(self, trial: Trial) -> Trial:
        """The trial without the purchases, sizes and pressure that it passes without."""
        for key in reversed(list(trial.plan)):
            edit = trial.plan[key]
            if edit.is_purchase or edit.values.keys() & {"standby", "open"}:
                trial = self._if_passing(trial.plan.without(key)) or trial
        for key in list(trial.plan):
            while less := self._if_passing(trial.plan.smaller(key)):
                trial = less
        for group in list(_raised_groups(trial)):
            step = self.choices.notation.step(setting_of(trial.plan[key_of(group[0])].original))
            for steps in (1e6, 16, 4, 1):
                while (
                    plan := eased(self.choices, trial.plan, group, steps * step)
                ) is not trial.plan:
                    if (less := self._if_passing(plan)) in (None, trial):
                        break
                    trial = less or trial
        return trial

    def _if_passing(self, plan: Plan | None) -> Trial | None:
        if not plan or self.trials.left <= 0:
            return None
        trial = self.trials.of(plan)
        return trial if self._passes(trial) else None


def _is_raised(edit: Edit) -> bool:
    is_source = isinstance(edit.element, CompressorElement | Supply | Regulator)
    return is_source and setting_of(edit.element) > setting_of(edit.original)


def _raised_groups(trial: Trial) -> Iterator[list[object]]:
    """The sources that rose together, from the compressors on."""
    graph = trial.state.graph
    left = {key for key, edit in trial.plan.items() if _is_raised(edit)}
    for branch in reversed(branches(graph.regulators, graph.supplies)):
        if key_of(graph.elements[branch]) in left:
            group = [s for s in peers(graph, trial.zones, branch) if key_of(s) in left]
            left -= set(map(key_of, group))
            yield group


def _reach(trial: Trial) -> int:
    """0 for a local cure, 1 if it raises a booster, and 2 if it raises the whole plant."""
    sources = [edit.element for edit in trial.plan.values() if _is_raised(edit)]
    reaches = (
        1 if getattr(s, "start", None) else 2 for s in sources if not isinstance(s, Regulator)
    )
    return max(reaches, default=0)


def _rank(trial: Trial) -> tuple[int, float, int, float]:
    """Local cures go by their purchases. The others cost power for ever, and go by that."""
    reach, power = _reach(trial), trial.result.totals.power_w
    purchases = sum(edit.is_purchase for edit in trial.plan.values())
    return reach, power if reach else 0.0, purchases, power


def _outdoes(better: Trial, other: Trial) -> bool:
    """Whether a cure changes only elements that another does, and draws about as little."""
    power = other.result.totals.power_w
    is_within = all(
        key in other.plan and edit.is_purchase <= other.plan[key].is_purchase
        for key, edit in better.plan.items()
    )
    is_as_cheap = better.result.totals.power_w <= power * (1 + _SAME_POWER)
    return is_within and (is_as_cheap or not _reach(better))
