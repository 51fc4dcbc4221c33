"""The fan and system curves, and the power and efficiency beneath them."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ringmain.gas import Array
from ringmain.report import Axis, Chart, Series
from ringmain_rateau._bank import Bank, BankPoint
from ringmain_rateau._curve import FanCurve
from ringmain_rateau._system import SystemCurve

_FLOW = Axis("Flow", "volume_flow")
_POINTS = 120


def charts(
    bank: Bank, system: SystemCurve | None, balances: Sequence[BankPoint], chosen: BankPoint | None
) -> tuple[Chart, ...]:
    series = list(_fan_curves(bank))
    if system:
        series.append(_system_curve(system, series))
    for label, stable in (("Also stable", True), ("Unstable", False)):
        if others := [b for b in balances if b is not chosen and b.stable == stable]:
            x, y = [b.flow for b in others], [b.pressure for b in others]
            series.append(Series(label, x, y, "points"))
    if chosen:
        series.append(Series("Operating point", [chosen.flow], [chosen.pressure], "mark"))
    title = "Fan and system curves" if system else "Fan curve"
    power = list(_of_each(bank, chosen, FanCurve.power))
    efficiency = list(_of_each(bank, chosen, FanCurve.efficiency))
    return (
        Chart(title, _FLOW, Axis("Pressure rise", "fan_pressure"), series),
        Chart("Power of each fan", _FLOW, Axis("Shaft power", "shaft_power"), power),
        Chart("Efficiency of each fan", _FLOW, Axis("Efficiency", "share"), efficiency),
    )


def _thinned(values: Array) -> Array:
    return np.asarray(values[np.linspace(0, len(values) - 1, _POINTS).round().astype(int)])


def _fan_curves(bank: Bank) -> Iterator[Series]:
    for unit in bank.units:
        flows = _thinned(unit.curve.grid)
        yield Series(unit.name, flows, unit.curve.pressure(flows))
    if len(bank.fans) == 1:
        yield Series(
            "Given points", bank.fans[0].curve.flows, bank.fans[0].curve.pressures, "points"
        )
    elif bank.loci:
        x = np.concatenate([np.append(_thinned(locus.flows), np.nan) for locus in bank.loci])
        y = np.concatenate([np.append(_thinned(locus.pressures), np.nan) for locus in bank.loci])
        yield Series("In parallel" if bank.parallel else "In series", x, y)


def _system_curve(system: SystemCurve, fans: Sequence[Series]) -> Series:
    """Drawn only a little above the fans, so that it does not flatten them."""
    flows = np.linspace(0, max(np.nanmax(series.x) for series in fans), 2 * _POINTS)
    pressures = system.pressure(flows)
    top = 1.2 * max(pressures[1], *(np.nanmax(series.y) for series in fans))
    return Series("System", flows[pressures <= top], pressures[pressures <= top])


def _of_each(
    bank: Bank, chosen: BankPoint | None, value: Callable[[FanCurve, Array | float], Array]
) -> Iterator[Series]:
    for unit in bank.units:
        flows = _thinned(unit.curve.grid)
        yield Series(unit.name, flows, value(unit.curve, flows))
    if chosen:
        running = zip(bank.fans, chosen.shares, strict=True)
        values = [float(value(fan.curve, flow)) for fan, flow in running]
        yield Series("Operating point", chosen.shares, values, "mark")
