"""A year at several flows, under a damper, inlet vanes and speed control."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ringmain.errors import OutOfRange
from ringmain.plant import ElectricityPrice, RegulatedYear
from ringmain.report import Axis, Chart, Finding, Series, say
from ringmain_rateau._bank import Bank
from ringmain_rateau._system import SystemCurve

_VANES = (0.87198823, -0.54137364, 0.30850535, 0.35071223)
"""DOE-2's default for inlet vanes: the share of the power, as a cubic in the share of the flow."""
_ROUNDING = 1.002


@dataclass(frozen=True)
class FanYear:
    regulations: tuple[RegulatedYear, ...] = ()
    """By rising energy; those that miss a flow come last."""
    verdict: str = ""
    findings: tuple[Finding, ...] = ()
    charts: tuple[Chart, ...] = ()


def fan_year(
    bank: Bank,
    system: SystemCurve,
    points: Sequence[tuple[float, float]],
    open_flow: float | None,
    price: ElectricityPrice | None,
) -> FanYear:
    """`open_flow` is what like fans give on the system with no regulation, if that is known."""
    fans, hours = _Fans(bank, system, open_flow), [time for _, time in points]
    ways: dict[str, Callable[[float], float]] = {
        "damper": fans.damped,
        "inlet-vanes": fans.with_vanes,
        "speed": fans.slowed,
    }
    years, findings = [], []
    for name, power_at in ways.items():
        powers = []
        try:
            powers = [power_at(flow) for flow, _ in points]
        except OutOfRange as error:
            findings.append(Finding("regulation-limit", "warning", name, error.reason))
        years.append(RegulatedYear.of(name, powers, hours, price))
    years.sort(key=lambda year: year.yearly_energy_j or np.inf)
    if not (able := [year for year in years if year.powers_w]):
        text = "No way of regulating meets every flow of the year. Choose a larger fan."
        return FanYear(tuple(years), "", (Finding("no-regulation", "error", "", text), *findings))
    flows = np.array([flow for flow, _ in points])
    order = np.argsort(flows)
    lines = [Series(y.name, flows[order], np.array(y.powers_w)[order]) for y in able]
    chart = Chart("Regulation", Axis("Flow", "volume_flow"), Axis("Power", "shaft_power"), lines)
    findings += fans.findings(float(flows.min()))
    return FanYear(tuple(years), able[0].against(able[-1], price), tuple(findings), (chart,))


class _Fans:
    """The power that like fans take from their motors for a flow through the system."""

    def __init__(self, bank: Bank, system: SystemCurve, open_flow: float | None) -> None:
        (self.unit,), self.system, self.open_flow = bank.units, system, open_flow
        self.in_parallel = self.unit.count if bank.parallel else 1

    def _each(self, flow: float) -> tuple[float, float]:
        """The flow and the pressure rise of one fan."""
        pressure = float(self.system.pressure(flow))
        return flow / self.in_parallel, pressure * self.in_parallel / self.unit.count

    def _total(self, shaft_power: float) -> float:
        return self.unit.count * self.unit.family.motor_power(shaft_power)

    def damped(self, flow: float) -> float:
        (each, pressure), curve = self._each(flow), self.unit.curve
        on_curve = curve.flows[0] <= each <= curve.flows[-1] * _ROUNDING
        if not on_curve or curve.pressure(each) * _ROUNDING < pressure:
            text = "At its own speed, the fan's curve does not give {flow:volume_flow} here."
            raise OutOfRange(say(text, flow=flow))
        return self._total(float(curve.power(each)))

    def with_vanes(self, flow: float) -> float:
        """Vanes take no more than a damper, and no less than the fan at its best efficiency."""
        damped = self.damped(flow)
        if self.open_flow is None:
            raise OutOfRange(
                "With its vanes open, the fan has no steady operating point, so the vanes cannot "
                "be calculated."
            )
        part = min(flow / self.open_flow, 1.0)
        share = float(np.polyval(_VANES, part) / np.polyval(_VANES, 1.0))
        least = self._total(np.prod(self._each(flow)) / self.unit.curve.best_efficiency)
        return float(min(damped, max(share * self.damped(self.open_flow), least)))

    def slowed(self, flow: float) -> float:
        (each, pressure), curve = self._each(flow), self.unit.curve
        speed = curve.speed_for(each, pressure)
        top = self.unit.family.top_speed(curve.radius) or curve.speed
        if speed is None or speed > top * _ROUNDING:
            text = "No speed up to {top:rotation} gives {flow:volume_flow} on the fan's curve."
            raise OutOfRange(say(text, top=top, flow=flow))
        return self._total(float(curve.similar(None, speed, curve.density).power(each)))

    def findings(self, least: float) -> Iterator[Finding]:
        if least / self.in_parallel < self.unit.curve.stall_flow:
            text = "With a damper, the fan stalls at {flow:volume_flow}. Regulate it another way."
            yield Finding("stall", "warning", "damper", say(text, flow=least))
        text = "Its power follows a typical curve, not this fan's. Ask the maker for the true one."
        yield Finding("typical-vanes", "info", "inlet-vanes", text)
