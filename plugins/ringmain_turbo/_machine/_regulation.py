"""The ways of making a mapped machine deliver a flow at a pressure.

Each way finds a curve and the flow through the wheel. Where that exceeds the demand, because the
machine is held at its surge margin or its last setting, the rest is blown off.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ringmain.errors import OutOfRange
from ringmain.report import say
from ringmain_turbo._machine._running import MovedLine, MovedMap
from ringmain_turbo._map._grid import LineStack
from ringmain_turbo._map._lines import ROUNDING, Regulation

_CHOKE_SLOPE = 10.0


@dataclass(frozen=True, kw_only=True)
class RegulationTarget:
    running: MovedMap
    flow: float
    pressure: float
    speed: float
    """The machine's full speed, or the highest that its map covers."""
    min_speed: float
    margin: float

    def held(self, curve: MovedLine) -> float:
        """The flow through the wheel: the demand, or else the least that keeps the margin."""
        return max(self.flow, min(float(curve.flow[0]) * (1 + self.margin), float(curve.flow[-1])))

    def surplus(self, curve: MovedLine) -> float:
        """The pressure to spare, as a share. Past choke it keeps falling, to guide a search."""
        flow = self.held(curve)
        choked = max(flow / float(curve.flow[-1]) - 1, 0.0)
        return curve.pressure_at(flow) / self.pressure - 1 - _CHOKE_SLOPE * choked


@dataclass(frozen=True)
class RegulatedPoint:
    curve: MovedLine
    flow: float
    angle: float | None = None
    stretch: float = 0.0
    """How far the speed is outside the lines with turned vanes."""


def _within_choke(demand: RegulationTarget, curve: MovedLine) -> None:
    if demand.flow > (limit := float(curve.flow[-1])) * (1 + ROUNDING):
        text = "The duty is beyond choke: at {n:rotation} the map ends at {m:process_flow} and "
        text += "{p:level}."
        raise OutOfRange(say(text, n=curve.speed, m=limit, p=float(curve.pressure[-1])))


def _unregulated(demand: RegulationTarget, curve: MovedLine) -> float:
    """The flow of a curve against the duty's pressure, which must cover the demand."""
    _within_choke(demand, curve)
    flow = curve.flow_at(demand.pressure)
    if flow < demand.flow * (1 - ROUNDING):
        text = "The duty is past the speed line: {n:rotation} gives {m:process_flow} at {p:level}."
        raise OutOfRange(say(text, n=curve.speed, p=demand.pressure, m=flow))
    return max(flow, demand.flow)


def _search(
    demand: RegulationTarget, curve_at: Callable[[float], MovedLine], steps: list[float]
) -> tuple[float, MovedLine, float]:
    """The setting, curve and flow that meet the demand. `steps` go from strong to weak."""
    from scipy.optimize import brentq

    def surplus(step: float) -> float:
        return demand.surplus(curve_at(step))

    spare = [surplus(step) for step in steps]
    if max(spare) <= 0:
        step = steps[spare.index(max(spare))]
    elif spare[-1] >= 0:
        step = steps[-1]
    else:
        last = max(index for index, value in enumerate(spare) if value > 0)
        step = brentq(surplus, steps[last], steps[last + 1], rtol=1e-12)
        curve = curve_at(step)
        _within_choke(demand, curve)
        return step, curve, demand.held(curve)
    curve = curve_at(step)
    return step, curve, _unregulated(demand, curve)


def _bypass(demand: RegulationTarget) -> RegulatedPoint:
    curve = demand.running.curve(demand.speed)
    return RegulatedPoint(curve, _unregulated(demand, curve))


def _discharge_throttle(demand: RegulationTarget) -> RegulatedPoint:
    curve = demand.running.curve(demand.speed)
    _within_choke(demand, curve)
    flow = demand.held(curve)
    return (
        RegulatedPoint(curve, flow)
        if curve.pressure_at(flow) >= demand.pressure
        else _bypass(demand)
    )


def _suction_throttle(demand: RegulationTarget) -> RegulatedPoint:
    running = demand.running

    def curve_at(pressure: float) -> MovedLine:
        return replace(running, inlet=running.inlet.at(pressure, running.inlet.temperature)).curve(
            demand.speed
        )

    widest = running.inlet.pressure
    least = widest * demand.pressure / float(curve_at(widest).pressure.max())
    _, curve, flow = _search(demand, curve_at, [widest, 0.9 * min(least, widest)])
    return RegulatedPoint(curve, flow)


def _speed(demand: RegulationTarget) -> RegulatedPoint:
    lowest = max(demand.running.speed_range[0], demand.min_speed)
    _, curve, flow = _search(demand, demand.running.curve, [demand.speed, lowest])
    return RegulatedPoint(curve, flow)


def _vanes(demand: RegulationTarget, vanes: str) -> RegulatedPoint:
    running = demand.running
    speed = demand.speed / running.speed_scale
    settings = running.map.grid.angles(vanes, speed, running.reach)
    ladder = LineStack(list(settings), [lines.at(speed) for lines in settings.values()])
    if len(settings) < 2:
        text = (
            "The map's lines with turned vanes are not for {n:rotation} with this gas and inlet "
            "temperature. Add lines, or allow up to 10 % with extrapolate."
        )
        raise OutOfRange(say(text, n=demand.speed))

    def curve_at(angle: float) -> MovedLine:
        return running.curve(demand.speed, ladder.at(angle))

    steps = list(ladder.steps)
    if curve_at(steps[0]).flow[-1] < curve_at(steps[-1]).flow[-1]:
        steps.reverse()
    angle, curve, flow = _search(demand, curve_at, steps)
    return RegulatedPoint(
        curve, flow, angle, max(lines.beyond(speed) for lines in settings.values())
    )


WAYS: dict[Regulation, Callable[[RegulationTarget], RegulatedPoint]] = {
    "suction-throttle": _suction_throttle,
    "discharge-throttle": _discharge_throttle,
    "bypass": _bypass,
    "inlet-vanes": lambda demand: _vanes(demand, "inlet_vanes"),
    "diffuser-vanes": lambda demand: _vanes(demand, "diffuser_vanes"),
    "speed": _speed,
}
