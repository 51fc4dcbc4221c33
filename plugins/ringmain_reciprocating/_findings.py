"""What the reader of a pump-down should know or do."""

from collections.abc import Iterator

from ringmain.equipment import Intake
from ringmain.report import Finding, listed, say
from ringmain_reciprocating._descent import Descent, Stretch, descend
from ringmain_reciprocating._fleet import LEAST_FILLING, SPENT, Runner
from ringmain_reciprocating._job import MobileUnit
from ringmain_reciprocating._machine import hot_discharge

_SLOW = 0.5
REASONS = {
    "stage-ratio": "a stage reaches its highest pressure ratio",
    "temperature": "a cylinder reaches its highest allowed temperature",
    "stall": f"a stage's volumetric efficiency falls to {100 * LEAST_FILLING:g} %",
    "atmosphere": "the section is at atmospheric pressure",
    "target": "the target is reached",
    "deadline": "the deadline comes",
}
_MORE_STAGES = "Add an arrangement with more stages, or lower discharge_pressure."
_CURES = {
    "atmosphere": "At a lower pressure, air could leak in. Raise target_pressure.",
    "temperature": "Add an arrangement with more stages, or raise max_discharge_temperature.",
}


def findings(descent: Descent, atmosphere: float) -> tuple[Finding, ...]:
    job = descent.job
    highest = max(job.pressure, job.discharge_pressure * (1 + job.discharge_loss))
    remarks = descent.gas.remarks(highest, job.temperature)
    return (
        *_outcome(descent, atmosphere),
        *(Finding("gas-range", "warning", "gas", text) for text in remarks),
        *_free_flow(descent),
        *(found for unit in job.units for found in _of_unit(descent, unit, highest)),
    )


def _outcome(descent: Descent, atmosphere: float) -> Iterator[Finding]:
    job, whole = descent.job, descent
    if not descent.stretches:
        text = (
            "No arrangement can take gas from {p:level} to {high:level}: in the first, {reason} "
            "at once. The lowest pressure that can be reached is {p:level}. {cure}"
        )
        reason, cure = REASONS[descent.ended_by], _CURES.get(descent.ended_by, _MORE_STAGES)
        message = say(text, p=job.pressure, high=job.discharge_pressure, reason=reason, cure=cure)
        yield Finding("cannot-start", "error", "", message)
        return
    if job.target_pressure is None or descent.ended_by == "target":
        return
    if descent.ended_by == "deadline":
        whole = descend(job.model_copy(update={"deadline": None}), descent.gas, atmosphere)
    if whole.ended_by == "target":
        text = (
            "Reaching {target:level} takes {needed:hours}; at the deadline of {limit:hours} the "
            "section is still at {p:level}. Add a unit or allow more time."
        )
        values = {"needed": whole.duration, "limit": job.deadline, "p": descent.final_pressure}
        yield Finding("deadline", "error", "", say(text, target=job.target_pressure, **values))
        return
    message = say(
        "The target of {target:level} is out of reach. The lowest pressure that can be reached "
        "is {p:level}, after {time:hours}, when {reason}. {cure}",
        target=job.target_pressure,
        p=whole.final_pressure,
        time=whole.duration,
        reason=REASONS[whole.ended_by],
        cure=_CURES.get(whole.ended_by, _MORE_STAGES),
    )
    yield Finding("target-unreachable", "error", "", message)


def _free_flow(descent: Descent) -> Iterator[Finding]:
    job = descent.job
    if job.pressure * (1 - job.suction_loss) > job.discharge_pressure * (1 + job.discharge_loss):
        text = (
            "The section starts above discharge_pressure. Until the pressures are equal, we "
            "assume that the flow is the swept volume of the cylinders, with little work. A "
            "bypass would be quicker."
        )
        yield Finding("free-flow", "info", "", text)


def _of_unit(descent: Descent, unit: MobileUnit, highest: float) -> Iterator[Finding]:
    machine, job = unit.machine, descent.job
    runs = [(s, r) for s in descent.stretches for r in s.fleet.runners if r.unit.name == unit.name]
    yield from (
        Finding("doubtful-machine", "warning", unit.name, text) for text in machine.doubts()
    )
    if not runs:
        if descent.stretches:
            text = "It never runs: each of its arrangements is beyond its limits from the start."
            yield Finding("unit-idle", "warning", unit.name, text)
        return
    yield from _skipped(runs[-1][1], runs[-1][0].end_pressure)
    intake = Intake(gas=descent.gas, pressure=job.pressure, temperature=job.temperature)
    ratios = [
        stage.ratio
        for stretch, runner in runs
        for pressure in (stretch.start_pressure, stretch.end_pressure)
        for stage in runner.at(pressure).stages
    ]
    yield from (Finding.of(unit.name, r) for r in machine.pressure_remarks(intake, highest))
    yield from (
        Finding.of("efficiency", r) for r in machine.efficiency_remarks(ratios, descent.gas)
    )
    hottest = max(stretch.peak(runner.hottest) for stretch, runner in runs)
    yield from (Finding.of(unit.name, remark) for remark in hot_discharge(hottest))
    if unit.engine is None:
        text = (
            "It has no engine, so no gas is burnt and the cost of its drive's energy is not "
            "counted."
        )
        yield Finding("no-engine", "info", unit.name, text)
    elif unit.engine.max_power is not None:
        yield from _slowing(unit, [_slowest(*run) for run in runs])


def _skipped(last: Runner, pressure: float) -> Iterator[Finding]:
    """The arrangements that were past a limit already when the unit came to need them."""
    unit = last.unit
    if last.at(pressure).margin > SPENT:
        return
    for index in range(last.index + 1, len(unit.machine.arrangements)):
        duty = Runner(last.job, last.gas, unit, index).at(pressure)
        message = say(
            "Arrangement {number} cannot take over at {p:level}: {reason} at once, with stage "
            "ratios of {ratios}. Change the bores to make the ratios more equal.",
            number=index + 1,
            p=pressure,
            reason=REASONS[duty.limit],
            ratios=listed([f"{stage.ratio:.2f}" for stage in duty.stages], most=10),
        )
        if duty.margin <= SPENT:
            yield Finding("arrangement-unused", "warning", unit.name, message)


def _slowest(stretch: Stretch, runner: Runner) -> tuple[float, float]:
    """Its lowest speed, and that as a share of the arrangement's."""
    share = -stretch.peak(lambda pressure: -runner.at(pressure).speed_share)
    return share * runner.arrangement.speed, share


def _slowing(unit: MobileUnit, speeds: list[tuple[float, float]]) -> Iterator[Finding]:
    slowed, least = [pair for pair in speeds if pair[1] < 1], unit.machine.min_speed
    if not slowed:
        return
    speed, share = min(slowed)
    text = "It slows to {speed:rotation} to stay within its engine's power"
    if least is not None and speed < least:
        text += ", below its min_speed of {least:rotation}. Fit a larger engine or fewer cylinders."
        yield Finding("below-min-speed", "error", unit.name, say(text, speed=speed, least=least))
    elif share < _SLOW:
        text += "; check that the engine gives max_power at that speed."
        yield Finding("power-limited", "warning", unit.name, say(text, speed=speed))
    else:
        yield Finding("power-limited", "info", unit.name, say(f"{text}.", speed=speed))
