"""Stages in series, and the pressures between them at which all pass the same mass."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

from ringmain.errors import OutOfRange
from ringmain.gas import Gas
from ringmain.moisture import MOLAR_MASS_RATIO, water_content
from ringmain.thermo import GasState, dehausse_efficiency, isentropic_temperature
from ringmain_reciprocating.cylinder import volumetric_efficiency

DEHAUSSE_RANGE = (2.0, 10.0)
_DEHAUSSE_PEAK = 0.9
_BLOW_THROUGH = 1e4
"""Swept volumes that open valves pass for a relative fall in pressure of one: all but free flow."""


class _Filling(NamedTuple):
    """What a stage draws in between two pressures."""

    mass_flow: float
    inlet_pressure: float
    outlet_pressure: float
    volumetric_efficiency: float
    moles: float
    """The moles of gas and vapour for each mole of dry gas."""


class StageState(NamedTuple):
    """One stage at work. Its flow and work are those of the dry gas."""

    mass_flow: float
    inlet_pressure: float
    outlet_pressure: float
    inlet_temperature: float
    isentropic_temperature: float
    outlet_temperature: float
    volumetric_efficiency: float
    efficiency: float
    work: float

    @property
    def ratio(self) -> float:
        return self.outlet_pressure / self.inlet_pressure


@dataclass(frozen=True, kw_only=True)
class StageTrain:
    """One arrangement of a machine's cylinders, on one gas."""

    gas: Gas
    swept: tuple[float, ...]
    """By each stage, m3/s."""
    temperatures: tuple[float, ...]
    """At each stage's inlet."""
    water: float
    clearances: tuple[float, ...]
    leakage: float
    intercooler_loss: float
    efficiency: float | None
    valve_loss: float | None
    """With neither this nor `efficiency`, the efficiency is Dehausse's."""
    jacket_cooling: float

    def solve(self, suction: float, discharge: float) -> tuple[StageState, ...]:
        """The stages between two pressures. Their flow is zero or less if nothing is delivered.

        A suction pressure above the discharge is throttled to it, and takes only the valves' work.
        """
        fillings = self._balanced(suction, discharge)
        return tuple(self._compressed(index, each) for index, each in enumerate(fillings))

    def _balanced(self, suction: float, discharge: float) -> tuple[_Filling, ...]:
        kept, last = 1 - self.intercooler_loss, len(self.swept) - 1
        discharge = max(discharge, suction * kept**last)
        if not last:
            return (self._filled(0, suction, discharge),)

        @cache
        def march(last_inlet: float) -> tuple[_Filling, ...]:
            """Back from the last stage, each taking in what that one delivers."""
            stages = [self._filled(last, last_inlet, discharge)]
            flow = max(stages[0].mass_flow, 0.0)
            for index in range(last - 1, 0, -1):
                stages.append(self._passing(index, flow, stages[-1].inlet_pressure / kept))
            stages.append(self._filled(0, suction, stages[-1].inlet_pressure / kept))
            return tuple(reversed(stages))

        def excess(last_inlet: float) -> float:
            stages = march(last_inlet)
            return stages[-1].mass_flow - stages[0].mass_flow

        return march(_root(excess, suction * kept**last, discharge))

    def _passing(self, index: int, flow: float, outlet: float) -> _Filling:
        inlet = _root(lambda p: self._filled(index, p, outlet).mass_flow - flow, outlet / 8, outlet)
        return self._filled(index, inlet, outlet)

    def _filled(self, index: int, inlet: float, outlet: float) -> _Filling:
        """The gas in the clearance is taken at an ideal gas's temperature: only its Z is needed."""
        gas, cold, ratio = self.gas, self.temperatures[index], max(outlet / inlet, 1.0)
        rough = isentropic_temperature(cold, ratio, self._gammas[index])
        gamma = gas.heat_capacity_ratio((cold + rough) / 2)
        z_in = float(gas.compressibility(inlet, cold))
        z_out = float(
            gas.compressibility(inlet * ratio, isentropic_temperature(cold, ratio, gamma))
        )
        clearance = self.clearances[index]
        filling = volumetric_efficiency(ratio, gamma, clearance, self.leakage, z_in / z_out)
        passed = filling + _BLOW_THROUGH * max(1 - outlet / inlet, 0.0)
        moist = 1 + self._water(index, inlet) / MOLAR_MASS_RATIO
        flow = passed * self.swept[index] * inlet / (z_in * gas.gas_constant * moist * cold)
        return _Filling(flow, inlet, outlet, filling, moist)

    @cached_property
    def _gammas(self) -> tuple[float, ...]:
        return tuple(map(self.gas.heat_capacity_ratio, self.temperatures))

    def _compressed(self, index: int, stage: _Filling) -> StageState:
        start = GasState(self.gas, stage.inlet_pressure, self.temperatures[index])
        outlet = max(stage.outlet_pressure, stage.inlet_pressure)
        ideal_work, ideal_temperature = start.isentropic(outlet)
        work = self._work(start, outlet, ideal_work)
        return StageState(
            mass_flow=stage.mass_flow,
            inlet_pressure=stage.inlet_pressure,
            outlet_pressure=stage.outlet_pressure,
            inlet_temperature=start.temperature,
            isentropic_temperature=ideal_temperature,
            outlet_temperature=start.temperature_after(outlet, (1 - self.jacket_cooling) * work),
            volumetric_efficiency=stage.volumetric_efficiency,
            efficiency=ideal_work / work if work else 1.0,
            work=work * stage.moles,
        )

    def _work(self, start: GasState, outlet: float, ideal: float) -> float:
        if self.efficiency:
            return ideal / self.efficiency
        if self.valve_loss is None:
            ratio = min(outlet / start.pressure, DEHAUSSE_RANGE[1])
            return ideal / dehausse_efficiency(ratio, _DEHAUSSE_PEAK)
        inside = GasState(self.gas, start.pressure * (1 - self.valve_loss), start.temperature)
        return inside.isentropic(outlet * (1 + self.valve_loss))[0]

    def _water(self, index: int, inlet: float) -> float:
        """The vapour that a stage draws in; an intercooler drains what is beyond saturation."""
        if not (index and self.water):
            return self.water
        return min(self.water, water_content(inlet, self.temperatures[index]))


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    """The pressure at which a rising function is zero, looked for first between two pressures."""
    from scipy.optimize import brentq

    for _ in range(40):
        if rising(low) > 0:
            low, high = low / 2, low
        elif rising(high) < 0:
            low, high = high, high * 2
        else:
            return float(brentq(rising, low, high, rtol=1e-15, maxiter=500))
    raise OutOfRange(
        "No pressure between its stages lets them pass the same flow; check the bores."
    )
