"""A mapped machine at work. It is loaded only when a file has such a machine."""

from dataclasses import dataclass

from ringmain.equipment import Intake, Performance, Remark, Stage
from ringmain.report import say
from ringmain_turbo._machine._keys import MachineKeys
from ringmain_turbo._machine._regulation import WAYS, RegulatedPoint, RegulationTarget
from ringmain_turbo._machine._running import MapPoint, MovedMap
from ringmain_turbo._map._lines import ROUNDING, Regulation
from ringmain_turbo._suction import Suction, real_gas_remarks, similarity_remarks

_ONE_LINE_REACH = 0.05


@dataclass(frozen=True, kw_only=True)
class Operation(MapPoint):
    """A machine meeting a duty in one way. Its flow is that through the wheel."""

    regulation: str
    """The way of regulating."""
    power_w: float
    """The gas power over the drive's efficiency."""
    blow_off_kg_s: float
    """The flow that is blown off or recycled."""
    vane_angle_rad: float | None
    """The angle of the vanes, if they are turned."""
    remarks: tuple[Remark, ...]
    """The warnings that go with this point."""


def moved(machine: MachineKeys, inlet: Suction) -> MovedMap:
    """The machine's map at an inlet state."""
    own, drawn = machine.diameter, machine.map.diameter
    return MovedMap(
        map=machine.map,
        inlet=inlet,
        size=own / drawn if own and drawn else 1.0,
        ackeret=machine.ackeret,
        reach=max(_reach(machine), ROUNDING),
    )


def _reach(machine: MachineKeys) -> float:
    """A map of one line would hold at one inlet temperature only, so it reaches a little."""
    is_single = len(machine.map.grid.speeds.steps) == 1
    stated = "extrapolate" in machine.model_fields_set
    return _ONE_LINE_REACH if is_single and not stated else machine.extrapolate


def top_speed(machine: MachineKeys, running: MovedMap, way: Regulation) -> float:
    """Its full speed. A machine that can slow down is held to the highest speed of its map."""
    speed, highest = machine.speed, running.speed_range[1]
    if way == "speed" and (machine.min_speed or 0.0) <= highest:
        speed = min(speed, highest)
    running.require_speed(speed)
    return speed


def unregulated(machine: MachineKeys, intake: Intake, pressure: float) -> Performance:
    """At full speed, with nothing throttled or blown off."""
    running = moved(machine, Suction.of(intake))
    curve = running.curve(top_speed(machine, running, machine.regulation))
    setting = RegulatedPoint(curve, curve.flow_at(pressure))
    point = curve.point(setting.flow)
    remarks = _remarks(machine, running, setting, point)
    return _performance(machine, intake, point, setting.flow, remarks)


def regulated(machine: MachineKeys, intake: Intake, pressure: float, flow: float) -> Performance:
    """Turned down to a flow by its own regulation."""
    point = operation(machine, intake, pressure, flow, machine.regulation)
    remarks = point.remarks + blow_off_remarks(point.mass_flow_kg_s, flow)
    if "regulation" not in machine.model_fields_set:
        text = (
            "We assume that a suction throttle reduces its flow. For another method, set "
            "regulation."
        )
        remarks += (Remark("assumed-regulation", text, "info"),)
    return _performance(machine, intake, point, flow, remarks)


def operation(
    machine: MachineKeys, intake: Intake, pressure: float, flow: float, way: Regulation
) -> Operation:
    running = moved(machine, Suction.of(intake))
    demand = RegulationTarget(
        running=running,
        flow=flow,
        pressure=pressure,
        speed=top_speed(machine, running, way),
        min_speed=machine.min_speed or 0.0,
        margin=machine.surge_margin,
    )
    setting = WAYS[way](demand)
    point = setting.curve.point(setting.flow)
    return Operation(
        **vars(point),
        regulation=way,
        power_w=point.gas_power_w / (machine.drive_efficiency or 1.0),
        blow_off_kg_s=max(setting.flow - flow, 0.0),
        vane_angle_rad=setting.angle,
        remarks=_remarks(machine, running, setting, point),
    )


def _remarks(
    machine: MachineKeys, running: MovedMap, setting: RegulatedPoint, point: MapPoint
) -> tuple[Remark, ...]:
    remarks = moving_remarks(running, point.speed_rad_s, setting.stretch)
    if machine.speed > running.speed_range[1]:
        text = (
            "Its full speed, {full:rotation}, is above the map with this gas and inlet "
            "temperature. We assume that it runs at {n:rotation}, which needs a variable-speed "
            "drive."
        )
        remarks += (Remark("reduced-speed", say(text, full=machine.speed, n=point.speed_rad_s)),)
    if point.surge_margin < machine.surge_margin - ROUNDING:
        text = "It runs {margin:share} from surge, nearer than its surge_margin of {want:share}."
        text = say(text, margin=point.surge_margin, want=machine.surge_margin)
        remarks += (Remark("near-surge", text),)
    if setting.curve.is_held(setting.flow):
        text = "The map gives no efficiency at this flow; that of the nearest flow is used."
        remarks += (Remark("efficiency-extrapolated", text),)
    outlet = point.outlet_pressure_pa, point.outlet_temperature_k
    return remarks + real_gas_remarks(running.inlet, *outlet)


def _performance(
    machine: MachineKeys,
    intake: Intake,
    point: MapPoint,
    delivered: float,
    remarks: tuple[Remark, ...],
) -> Performance:
    outlet = point.outlet_temperature_k
    if machine.aftercooler_approach is not None:
        outlet = min(outlet, intake.ambient_temperature + machine.aftercooler_approach)
    if machine.drive_efficiency is None:
        text = (
            "Its power is only the gas power, with no drive losses. To include them, give "
            "drive_efficiency."
        )
        remarks += (Remark("no-drive-losses", text),)
    stage = Stage(
        inlet_pressure=point.inlet_pressure_pa,
        outlet_pressure=point.outlet_pressure_pa,
        inlet_temperature=intake.temperature,
        outlet_temperature=point.outlet_temperature_k,
        work=point.head_j_kg / point.polytropic_efficiency,
        efficiency=point.isentropic_efficiency,
    )
    return Performance(
        mass_flow=delivered,
        power=point.gas_power_w / (machine.drive_efficiency or 1.0),
        outlet_temperature=outlet,
        stages=(stage,),
        remarks=remarks,
    )


def moving_remarks(running: MovedMap, speed: float, stretch: float = 0.0) -> tuple[Remark, ...]:
    """Where reading a map at this inlet state and speed goes beyond what similarity assures."""
    remarks = similarity_remarks(running.map.suction, running.inlet, running.reynolds_ratio)
    beyond = max(running.map.grid.speeds.beyond(speed / running.speed_scale), stretch)
    if beyond > 1.001 * ROUNDING:
        text = "{n:rotation} is {gap:share} outside the map's speed lines; the fan laws are used."
        remarks += (Remark("speed-extrapolated", say(text, n=speed, gap=beyond)),)
    return remarks


def blow_off_remarks(through: float, delivered: float) -> tuple[Remark, ...]:
    if through - delivered <= ROUNDING * through:
        return ()
    text = (
        "Its surge limit and its regulation do not allow less than {least:gas_flow}. So it blows "
        "off {waste:gas_flow}, and its power falls no further."
    )
    return (Remark("blow-off", say(text, least=through, waste=through - delivered)),)
