"""The map as charts: speed lines, lines of equal efficiency, surge, choke and the duty."""

import math
from collections.abc import Sequence

import numpy as np

from ringmain.gas import Array
from ringmain.report import Axis, Chart, Series, say
from ringmain_turbo._machine._kind import MappedCompressor
from ringmain_turbo._machine._operation import Operation
from ringmain_turbo._machine._running import MovedLine, MovedMap

_BETWEEN = 60
_STEPS = (0.005, 0.01, 0.02, 0.05, 0.1)
_MOST_LEVELS = 7


def map_charts(
    running: MovedMap,
    machine: MappedCompressor,
    duty: tuple[float, float] | None,
    operations: Sequence[Operation],
) -> list[Chart]:
    """Against the unthrottled inlet, so that a suction throttle's point lies on its speed line."""
    speeds = running.speeds
    if min(abs(machine.speed / speed - 1) for speed in speeds) > 1e-3:
        low, high = running.speed_range
        speeds = sorted([*speeds, machine.speed]) if low <= machine.speed <= high else speeds
    lines = [(say("{n:rotation}", n=speed), running.curve(speed)) for speed in speeds]
    sweep = [running.curve(speed) for speed in np.linspace(speeds[0], speeds[-1], _BETWEEN)]
    inlet = running.inlet.pressure
    series = [Series(label, c.flow, c.pressure / inlet) for label, c in lines]
    series += _contours(sweep) if len(speeds) > 1 else []
    for label, end in (("Surge", 0), ("Choke", -1)):
        ratios = [curve.pressure[end] / inlet for curve in sweep]
        series.append(Series(label, [curve.flow[end] for curve in sweep], ratios, "limit"))
    if duty:
        series.append(Series("Duty", [duty[0]], [duty[1] / inlet], "mark"))
    for each in operations:
        if each.regulation.endswith(("throttle", "bypass")):
            flow = each.mass_flow_kg_s * inlet / each.inlet_pressure_pa
            series.append(Series(f"By {each.regulation}", [flow], [each.ratio], "mark"))
    efficiencies = [Series(label, curve.flow, _efficiency(curve)) for label, curve in lines]
    flow_axis = Axis("Flow", "process_flow")
    return [
        Chart("Map, with polytropic efficiency", flow_axis, Axis("Pressure ratio"), series),
        Chart("Efficiency", flow_axis, Axis("Polytropic efficiency", "share"), efficiencies),
    ]


def _efficiency(curve: MovedLine) -> Array:
    ratio = curve.pressure / curve.inlet.pressure
    return np.asarray(curve.inlet.polytropic_efficiency(ratio, curve.work))


def _contours(sweep: Sequence[MovedLine]) -> list[Series]:
    """For each level, where the lines rise through it and then where they fall through it."""
    values = [_efficiency(curve) for curve in sweep]
    best, worst = max(map(np.max, values)), min(map(np.min, values))
    step = next((step for step in _STEPS if (best - worst) / step <= 1.5 * _MOST_LEVELS), 0.1)
    series = []
    for level in (math.floor(best / step) - np.arange(_MOST_LEVELS)) * step:
        pairs = [_crossings(c, v, level) for c, v in zip(sweep, values, strict=True)]
        for side in zip(*pairs, strict=True):
            flows, ratios = np.array(side).T
            if np.isfinite(flows).sum() > 1:
                series.append(Series(f"{100 * level:.3g} %", flows, ratios, "guide"))
    return series


def _crossings(curve: MovedLine, values: Array, level: float) -> list[tuple[float, float]]:
    above = np.flatnonzero(values >= level)
    found = []
    for inside, outside in (
        ((above[0], above[0] - 1), (above[-1], above[-1] + 1)) if above.size else ()
    ):
        flow = ratio = math.nan
        if 0 <= outside < len(values):
            flow = float(np.interp(level, values[[outside, inside]], curve.flow[[outside, inside]]))
            ratio = curve.pressure_at(flow) / curve.inlet.pressure
        found.append((flow, ratio))
    return found or [(math.nan, math.nan)] * 2
