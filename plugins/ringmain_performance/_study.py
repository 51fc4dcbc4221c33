"""`ringmain performance`."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ringmain.equipment import Fan, Intake, Remark
from ringmain.errors import InputError, OutOfRange
from ringmain.plant import Plant
from ringmain.report import Finding, say
from ringmain.thermo import log_mean_difference
from ringmain.units import as_mass_flow
from ringmain_atlas_copco.screws import dehausse_shaft_power
from ringmain_performance._comparison import differences
from ringmain_performance._readings import Readings, StageReading
from ringmain_performance._result import PerformanceResult, StageRow, Totals
from ringmain_rateau.laws import MAX_PRESSURE_RATIO, efficiency
from ringmain_turbo.compression import Measurement, tested_stage
from ringmain_turbo.maps import MappedCompressor

_SCREW_RATIOS = (3.0, 15.0)
_MOST_COOLED = 1.25
"""Only oil in the gas keeps the exponent of air below this."""


def performance(plant: Plant) -> PerformanceResult:
    """Evaluate the readings in the file's `[performance]`."""
    readings = plant.section("performance", Readings)
    if readings is None:
        cure = "add it with flow, and a [[performance.stage]] with its pressures and temperatures"
        raise InputError.at(plant.path, "[performance]", f"is missing; {cure}")
    intakes = [
        replace(plant.intake(stage.inlet_pressure), temperature=stage.inlet_temperature)
        for stage in readings.stage
    ]
    flow = as_mass_flow(readings.flow, intakes[0].density)
    rows, ideals = [], []
    findings: list[Finding] = []
    for number, (stage, intake) in enumerate(zip(readings.stage, intakes, strict=True), 1):
        try:
            row, ideal, remarks = _stage(readings, number, intake, flow)
        except OutOfRange as error:
            place = f"[performance], stage[{number}]"
            raise InputError.at(plant.path, place, error.reason) from None
        rows.append(row)
        ideals.append(ideal)
        findings += (Finding.of(f"stage {number}", remark) for remark in remarks)
        findings += _gas_findings(intake, stage)
    totals = _totals(readings, rows, ideals, intakes[0], flow)
    _refuse_too_little_power(plant, totals)
    compared, doubts = differences(readings, intakes[0], rows, totals)
    return PerformanceResult(
        **vars(totals),
        stages=tuple(rows),
        comparison=compared,
        findings=(*findings, *(Finding.of("model", remark) for remark in doubts)),
        basis=plant.basis([readings.model] if readings.model else []),
    )


def _stage(
    readings: Readings, number: int, intake: Intake, flow: float
) -> tuple[StageRow, Measurement, tuple[Remark, ...]]:
    stage = readings.stage[number - 1]
    pressure, temperature = stage.outlet_pressure, stage.outlet_temperature
    ideal, _ = tested_stage(intake, flow, pressure)
    has_no_cooling = isinstance(readings.model, MappedCompressor | Fan)
    cooled = bool(temperature and temperature < ideal.isentropic_temperature_k)
    cooled = cooled and not has_no_cooling
    real, remarks = tested_stage(intake, flow, pressure, None if cooled else temperature)
    exponent = work = volume = None
    if temperature is not None:
        before, after = 1 / intake.density, 1 / float(intake.gas.density(pressure, temperature))
        if after >= before:
            raise OutOfRange("The gas is no denser at the outlet; check its two temperatures.")
        exponent, volume = math.log(ideal.ratio) / math.log(before / after), flow * after
        mean = log_mean_difference(intake.pressure * before, pressure * after)
        work = math.log(ideal.ratio) * mean
    if cooled:
        text = (
            "Its outlet is colder than an ideal uncooled one, so we assume that it is cooled. Its "
            "real power is higher than the gas power, and temperatures do not give its efficiency."
        )
        remarks = (Remark("cooled-stage", text, "info"),)
    row = StageRow(
        stage=number,
        ratio=ideal.ratio,
        cooled=None if temperature is None else cooled,
        polytropic_exponent=exponent,
        polytropic_work_j_kg=work,
        work_j_kg=real.gas_power_w and real.gas_power_w / flow,
        isentropic_efficiency=real.isentropic_efficiency,
        polytropic_efficiency=real.polytropic_efficiency,
        inlet_volume_m3_s=flow / intake.density,
        outlet_volume_m3_s=volume,
        gas_power_w=real.gas_power_w or (work and flow * work),
    )
    return row, ideal, remarks


def _gas_findings(intake: Intake, stage: StageReading) -> Iterator[Finding]:
    states = [(stage.inlet_pressure, stage.inlet_temperature)]
    if stage.outlet_temperature:
        states.append((stage.outlet_pressure, stage.outlet_temperature))
    for text in (text for state in states for text in intake.gas.remarks(*state)):
        yield Finding("gas-range", "warning", "gas", text)


def _totals(
    readings: Readings, rows: list[StageRow], ideals: list[Measurement], intake: Intake, flow: float
) -> Totals:
    first, outlet = rows[0], readings.stage[-1].outlet_pressure
    isentropic, power = sum(ideal.isentropic_power_w for ideal in ideals), readings.power
    share = power and isentropic / power
    if power and outlet <= MAX_PRESSURE_RATIO * intake.pressure:
        share = float(efficiency(first.inlet_volume_m3_s, outlet - intake.pressure, power))
    shaft = None
    is_screw = len(rows) == 1 and _SCREW_RATIOS[0] <= first.ratio <= _SCREW_RATIOS[1]
    if is_screw and first.cooled and (first.polytropic_exponent or math.inf) < _MOST_COOLED:
        shaft = dehausse_shaft_power(flow, first.polytropic_work_j_kg or 0.0, first.ratio)
    powers = [row.gas_power_w for row in rows]
    return Totals(
        mass_flow_kg_s=flow,
        gas_power_w=sum(filter(None, powers)) if all(powers) else None,
        isothermal_power_w=sum(ideal.isothermal_power_w for ideal in ideals),
        isentropic_power_w=isentropic,
        shaft_power_w=shaft,
        power_w=power,
        efficiency=share,
    )


def _refuse_too_little_power(plant: Plant, totals: Totals) -> None:
    least = totals.gas_power_w or totals.isothermal_power_w
    if totals.power_w is not None and totals.power_w < least:
        text = "is less than the {least:shaft_power} that the gas takes; check it, and the flow"
        raise InputError.at(plant.path, "[performance], power", say(text, least=least))
