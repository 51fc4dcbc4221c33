"""A mapped machine in the study: its map at the inlet state, and its ways of meeting a duty."""

from dataclasses import replace
from typing import NamedTuple

from ringmain.equipment import Intake, Remark
from ringmain.errors import OutOfRange
from ringmain.report import Column, Table, columns_of, say
from ringmain_turbo._machine._operation import moved, moving_remarks
from ringmain_turbo._map._lines import ROUNDING
from ringmain_turbo._study._calculation import Answer
from ringmain_turbo._study._map_plot import map_charts
from ringmain_turbo._suction import Suction
from ringmain_turbo.maps import (
    Comparison,
    MappedCompressor,
    MapPoint,
    Operation,
    compare_regulations,
)

_SHOWN = (
    Column("regulation", "Regulation"),
    Column("power_w", "Power", "shaft_power"),
    Column("surge_margin", "Surge margin", "share"),
    Column("blow_off_kg_s", "Blown off", "process_flow"),
    Column("ratio", "Ratio", "number"),
    Column("isentropic_efficiency", "Isentr. eff.", "share"),
    Column("speed_rad_s", "Speed", "rotation"),
    Column("vane_angle_rad", "Vanes", "angle"),
)
WAY_COLUMNS = _SHOWN + tuple(
    replace(item, detail=True)
    for item in columns_of(MapPoint)
    if item.key not in {shown.key for shown in _SHOWN}
)
_LINE_COLUMNS = (
    Column("speed_rad_s", "Speed", "rotation"),
    Column("surge_flow_kg_s", "Surge flow", "process_flow"),
    Column("surge_pressure_pa", "Surge pressure", "level"),
    Column("choke_flow_kg_s", "Choke flow", "process_flow"),
    Column("choke_pressure_pa", "Choke pressure", "level"),
    Column("best_polytropic_efficiency", "Best polytropic", "share"),
)
_LIMIT_COLUMNS = (Column("regulation", "Regulation"), Column("limit", "Limit"))


class Duty(NamedTuple):
    """A flow of dry gas, kg/s, and the pressure to deliver it at."""

    flow: float
    pressure: float


def map_answer(machine: MappedCompressor, intake: Intake, duty: Duty | None) -> Answer:
    """Its row is a pair: the comparison at the duty, if there is one, and the speed lines."""
    running = moved(machine, Suction.of(intake))
    lines = [machine.speed_line(intake, speed) for speed in running.speeds]
    remarks = [Remark("doubtful-map", text) for text in machine.doubts()]
    comparison = None
    if duty is None:
        verdict = say(
            "The map reaches {m:process_flow} at choke and {p:level} at surge.",
            m=lines[-1][-1].mass_flow_kg_s,
            p=lines[-1][0].outlet_pressure_pa,
        )
        try:
            running.require_speed(machine.speed)
            remarks += moving_remarks(running, machine.speed)
        except OutOfRange as error:
            remarks.append(Remark("beyond-map", error.args[0], "error"))
    else:
        comparison = compare_regulations(machine, intake, duty.pressure, duty.flow)
        verdict, found = _judged(machine, intake, duty, comparison)
        remarks += found
    operations = comparison.operations if comparison else ()
    limits = comparison.limits if comparison and operations else {}
    note = "The power is only the gas power." if machine.drive_efficiency is None else ""
    rows = [{"regulation": way, "limit": limit} for way, limit in limits.items()]
    tables = [
        Table("regulations", "Ways to meet the duty", WAY_COLUMNS, operations, note=note),
        Table("limits", "Ways that do not", _LIMIT_COLUMNS, rows),
        Table("speed_lines", "The map at this inlet", _LINE_COLUMNS, list(map(_ends, lines))),
        Table("map", "Map", columns_of(MapPoint), [p for line in lines for p in line], detail=True),
    ]
    charts = map_charts(running, machine, (duty.flow, duty.pressure) if duty else None, operations)
    return Answer((comparison, tuple(lines)), verdict, remarks, tables, charts)


def _ends(line: tuple[MapPoint, ...]) -> dict[str, float]:
    return {
        "speed_rad_s": line[0].speed_rad_s,
        "surge_flow_kg_s": line[0].mass_flow_kg_s,
        "surge_pressure_pa": line[0].outlet_pressure_pa,
        "choke_flow_kg_s": line[-1].mass_flow_kg_s,
        "choke_pressure_pa": line[-1].outlet_pressure_pa,
        "best_polytropic_efficiency": max(point.polytropic_efficiency for point in line),
    }


def _blows_off(operation: Operation) -> bool:
    return operation.blow_off_kg_s > ROUNDING * operation.mass_flow_kg_s


def _judged(
    machine: MappedCompressor, intake: Intake, duty: Duty, comparison: Comparison
) -> tuple[str, list[Remark]]:
    asked = say("{m:process_flow} at {p:level}", m=duty.flow, p=duty.pressure)
    if not comparison.operations:
        limit = comparison.limits["bypass"]
        verdict = say("The machine cannot deliver {asked}.", asked=asked)
        return verdict, [Remark("beyond-map", limit, "error")]
    best = comparison.operations[0]
    remarks = _remarks_of(comparison.operations)
    if _blows_off(best):
        text = "It blows off {waste:process_flow} even when regulated by {way}."
        message = say(text, waste=best.blow_off_kg_s, way=best.regulation)
        bare = machine.model_copy(update={"surge_margin": 0.0})
        others = compare_regulations(bare, intake, duty.pressure, duty.flow).operations
        if all(map(_blows_off, others)):
            least = min(other.mass_flow_kg_s for other in others)
            text = (
                "The duty is beyond surge: at {p:level} the least flow is {m:process_flow}. {rest}"
            )
            message = say(text, p=duty.pressure, m=least, rest=message)
            verdict = say("The machine delivers {asked} only by blowing off.", asked=asked)
            return verdict, [Remark("beyond-map", message, "error"), *remarks]
        remarks.append(Remark("blow-off", message))
    text = (
        "For {asked}, regulation by {best.regulation} takes the least power: "
        "{best.power_w:shaft_power}, with a surge margin of {best.surge_margin:share}."
    )
    return say(text, asked=asked, best=best), remarks


def _remarks_of(operations: tuple[Operation, ...]) -> list[Remark]:
    """A remark that holds for every way is said once; another names its way."""
    remarks = []
    for operation in operations:
        for remark in operation.remarks:
            if not all(remark in other.remarks for other in operations):
                text = say("By {way}: {text}", way=operation.regulation, text=remark.message)
                remark = replace(remark, message=text)
            remarks.append(remark)
    return remarks
