"""The readings beside what the machine's catalogue entry, map or curve says."""

from collections.abc import Iterator, Sequence

import numpy as np

from ringmain.equipment import Compressor, Fan, Intake, Remark
from ringmain.errors import OutOfRange
from ringmain.report import say
from ringmain_performance._readings import Readings
from ringmain_performance._result import WORTH_SAYING, Difference, StageRow, Totals
from ringmain_turbo.maps import MappedCompressor

_FULL_FLOW = 0.9
_Pair = tuple[str, float | None, float | None, str]


def differences(
    readings: Readings, intake: Intake, rows: Sequence[StageRow], totals: Totals
) -> tuple[tuple[Difference, ...], list[Remark]]:
    model, remarks = readings.model, list[Remark]()
    try:
        if isinstance(model, Fan):
            pairs = list(_of_fan(model, readings, intake, rows[0]))
        elif isinstance(model, MappedCompressor):
            pairs = list(_of_map(model, readings, intake, rows, totals))
        elif isinstance(model, Compressor):
            pairs = list(_of_entry(model, readings, intake, totals, remarks))
        else:
            return (), []
    except OutOfRange as error:
        text = say("The readings cannot be compared with it. {why}", why=error.reason)
        return (), [Remark("not-compared", text)]
    found = tuple(Difference(name, a, b, measure) for name, a, b, measure in pairs if a and b)
    for row in found:
        if abs(row.deviation) > WORTH_SAYING:
            text = (
                "{row.quantity} is {row.read}, where its model gives {row.stated}. Check the "
                "instruments first, and then have the machine inspected."
            )
            remarks.append(Remark("differs-from-model", say(text, row=row)))
    return found, remarks


def _of_fan(fan: Fan, readings: Readings, intake: Intake, row: StageRow) -> Iterator[_Pair]:
    pressure, power = fan.as_tested(row.inlet_volume_m3_s, readings.speed, intake.density)
    rise = readings.stage[-1].outlet_pressure - intake.pressure
    yield "The pressure rise", rise, pressure, "fan_pressure"
    yield "The shaft power", readings.power, power, "shaft_power"


def _of_map(
    machine: MappedCompressor,
    readings: Readings,
    intake: Intake,
    rows: Sequence[StageRow],
    totals: Totals,
) -> Iterator[_Pair]:
    if len(rows) > 1:
        raise OutOfRange(
            "A map describes one uncooled stage. Give the readings of only that stage."
        )
    line = machine.speed_line(intake, readings.speed or machine.speed, points=81)
    flows, flow = [point.mass_flow_kg_s for point in line], totals.mass_flow_kg_s
    if not flows[0] <= flow <= flows[-1]:
        text = "At this speed the map goes from {low:process_flow} to {high:process_flow}."
        raise OutOfRange(say(text, low=flows[0], high=flows[-1]))

    def mapped(key: str) -> float:
        return float(np.interp(flow, flows, [vars(point)[key] for point in line]))

    (row,) = rows
    yield "The pressure ratio", row.ratio, mapped("ratio"), "number"
    yield "The head", row.polytropic_work_j_kg, mapped("head_j_kg"), "specific_energy"
    yield "The efficiency", row.polytropic_efficiency, mapped("polytropic_efficiency"), "share"
    yield "The gas power", row.gas_power_w, mapped("gas_power_w"), "shaft_power"


def _of_entry(
    machine: Compressor, readings: Readings, intake: Intake, totals: Totals, remarks: list[Remark]
) -> Iterator[_Pair]:
    """At part load, the model's power is that for the measured flow."""
    pressure, flow = readings.stage[-1].outlet_pressure, totals.mass_flow_kg_s
    full, running = machine.full_load(intake, pressure), machine.at_flow(intake, pressure, flow)
    remarks += (Remark(r.code, r.message) for r in full.remarks if r.severity != "info")
    if flow >= _FULL_FLOW * full.mass_flow or len(machine.part_load(intake, pressure).curve) == 1:
        yield "The flow", flow, full.mass_flow, "gas_flow"
    yield "The power", readings.power, running.power, "shaft_power"
    shaft = running.mass_flow * sum(stage.work for stage in running.stages)
    if totals.shaft_power_w:
        yield "The shaft power", totals.shaft_power_w, shaft or running.power, "shaft_power"
    elif len(running.stages) == len(readings.stage):
        for number, (own, read) in enumerate(zip(running.stages, readings.stage, strict=True), 1):
            measured = read.outlet_temperature and read.outlet_temperature - read.inlet_temperature
            expected = own.outlet_temperature - own.inlet_temperature
            yield (
                (f"The temperature rise in stage {number}"),
                measured,
                expected,
                "temperature_difference",
            )
