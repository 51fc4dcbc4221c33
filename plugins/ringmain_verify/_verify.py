"""The steady check and the run in time, judged together."""

from dataclasses import replace

from ringmain.commands import Progress
from ringmain.errors import InputError
from ringmain.network import Network
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain_check.steady import assess, faults_among
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import Profile, Run, demand_of, judge, run_plant
from ringmain_verify._result import Service, Verification
from ringmain_verify._timing import short_duration, varies


def verify(
    plant: Plant,
    *,
    demand: Profile | None = None,
    duration: str | float | None = None,
    run: Run | None = None,
    steady: bool = True,
    in_time: bool | None = None,
    quick: bool = False,
    progress: Progress | None = None,
) -> Verification:
    """Test a plant as `check` does and, if it `varies`, as `simulate` does. No pipe may freeze.

    `demand` and `duration` are the `profile` and `duration` of `simulate`, and ask for a run.
    `run` is a run of this plant that is judged in place of a new one. `in_time` forces the run or
    leaves it out, and `steady=False` leaves out the steady check. With `quick`, the test ends at
    the first stage that fails: `ok` is the same, but some faults may be missing.

    Raises InputError for a model that is still "auto", and for a demand that cannot be read.
    """
    plant.require_chosen()
    steady = steady and bool(plant.supplies or plant.compressors)
    result = _steady(plant) if steady else _untested(plant)
    if run is not None:
        return _with_run(result, run)
    if in_time is None:
        in_time = not steady or demand is not None or duration is not None or varies(plant)
    if not in_time or (quick and not result.ok):
        return result
    if quick and demand is None and duration is None and (length := short_duration(plant)):
        first = _simulated(result, plant, demand_of(plant, None, None, length)[0], None)
        if any(consumer.cause for consumer in first.consumers):
            return first
    return _simulated(result, plant, demand_of(plant, demand, None, duration)[0], progress)


def _untested(plant: Plant) -> Verification:
    consumers = tuple(Service(consumer.name, None, None) for consumer in plant.consumers)
    return Verification(faults=(), consumers=consumers, state=None, check=None, run=None)


def _steady(plant: Plant) -> Verification:
    state = Network(plant).solve()
    check = assess(state)
    served = tuple(Service(row.name, row.pressure_pa, row.margin_pa) for row in check.consumers)
    return Verification(
        faults=tuple(faults_among(plant, check.findings)),
        consumers=served or _untested(plant).consumers,
        state=state,
        check=check,
        run=None,
    )


def _simulated(
    result: Verification, plant: Plant, demand: Demand, progress: Progress | None
) -> Verification:
    """A plant that `simulate` refuses does not pass, because nothing shows that it works."""
    try:
        run = run_plant(plant, demand, progress=progress)
    except InputError as error:
        problem = error.problems[0]
        text = f"The plant cannot be simulated: {f'{problem.place} {problem.message}'.strip()}."
        refusal = Finding("not-simulated", "error", "simulation", text)
        return replace(result, faults=(*result.faults, refusal))
    return _with_run(result, run)


def _with_run(result: Verification, run: Run) -> Verification:
    """Where both find the same fault, the run's words are kept: it has the worse figure."""
    rows, findings = judge(run)
    found = tuple(dict.fromkeys(faults_among(run.plant, findings)))
    again = {(fault.code, fault.subject) for fault in found}
    others = (fault for fault in result.faults if (fault.code, fault.subject) not in again)
    consumers = []
    for steady, row in zip(result.consumers, rows, strict=True):
        lowest = min(p for p in (steady.pressure, row.min_pressure_pa) if p is not None)
        margin = None if row.needed_pressure_pa is None else lowest - row.needed_pressure_pa
        consumers.append(Service(row.name, lowest, margin, row.cause, row.cause_element))
    return replace(result, faults=(*others, *found), consumers=tuple(consumers), run=run)
