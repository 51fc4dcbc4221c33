"""Decides whether a plant needs cures. One that needs none does not load the search."""

from typing import TYPE_CHECKING, TypeVar

from ringmain.commands import Progress
from ringmain.network import State
from ringmain.plant import Plant
from ringmain_check import CheckResult
from ringmain_check.cures import CuredResult
from ringmain_check.steady import faults_among

if TYPE_CHECKING:
    from ringmain_simulate.engine import Run

_R = TypeVar("_R", bound=CuredResult)


def for_check(result: CheckResult, state: State, progress: Progress | None) -> CheckResult:
    if not needs_cure(result, state.plant):
        return result
    from ringmain_cures._offer import with_steady_cures

    return with_steady_cures(result, state, progress)


def for_simulate(result: _R, run: "Run", progress: Progress | None) -> _R:
    plant = run.plant
    if not needs_cure(result, plant) or not (plant.supplies or plant.compressors):
        return result
    from ringmain_cures._offer import with_cures_in_time

    return with_cures_in_time(result, run, progress)


def needs_cure(result: CuredResult, plant: Plant) -> bool:
    """Whether the result fails, or has a warning that the test of all advice does not accept."""
    return any(faults_among(plant, result.findings))
