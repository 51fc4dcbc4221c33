"""Puts a check together."""

from dataclasses import replace
from os import PathLike

from ringmain.commands import Progress
from ringmain.errors import InputError
from ringmain.network import Network, State, lowest_setting, main_source
from ringmain.plant import Plant
from ringmain_check._assess import assess
from ringmain_check._outages import with_outages
from ringmain_check._result import CheckResult
from ringmain_check.cures import advised, applied, check_apply


def check(
    plant: Plant,
    *,
    outages: bool = False,
    cures: bool = True,
    apply: int | None = None,
    write: str | PathLike[str] | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> CheckResult:
    """Whether the plant serves every consumer at its worst steady moment, and what to change.

    With `outages`, it also tries the plant without each pipe and each compressor in turn. With
    `cures=False` it tries no changes, which is quicker where many plants are checked. `apply`
    is the rank of a cure to save in the file `write`, which is replaced only with `force`.
    """
    check_apply(apply, write)
    if not plant.supplies and not plant.compressors:
        raise InputError.at(plant.path, "", _no_network(plant))
    plant.require_chosen()
    network = Network(plant)
    state = network.solve()
    result = assess(state)
    totals = replace(result.totals, required_pressure_pa=_required_pressure(state))
    result = replace(result, totals=totals)
    if cures:
        result = advised("check", result, state, progress)
    if outages and state.solved:
        result = with_outages(result, network, state, progress)
    return applied(result, plant, apply, write, force)


def _required_pressure(state: State) -> float | None:
    source = main_source(state)
    setting = None if source is None else lowest_setting(state, source)
    if setting is None or (state.overloaded and not setting.state.solved):
        return None  # No pressure makes up for a lack of flow.
    return setting.pressure


def _no_network(plant: Plant) -> str:
    studies = plant.library.registry.studies().values()
    meant = next((s.name for s in studies if plant.sections.keys() & s.sections.keys()), None)
    cure = f'try "ringmain {meant} {plant.path}"' if meant else '"ringmain init" writes an example'
    return f"has no [[supply]] or [[compressor]] to check; {cure}"
