"""What the units do at one pressure of the section."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ringmain.gas import Gas
from ringmain.thermo import GasState
from ringmain_reciprocating._job import Job, MobileUnit
from ringmain_reciprocating._train import StageState

LEAST_FILLING = 0.05
"""The volumetric efficiency at which a stage counts as stalled: it nears zero only in the limit."""
SPENT = 1e-7
"""The margin at which an arrangement has reached its limit."""


class RunningPoint(NamedTuple):
    """One entry's machines at work. Flows and powers are for all `count` of them."""

    stages: tuple[StageState, ...]
    """The stages of one machine at full speed."""
    speed_share: float
    mass_flow: float
    fuel_flow: float
    gas_power: float
    shaft_power: float
    margin: float
    """How far its nearest limit is, as a share; zero at the limit."""
    limit: str


class Runner:
    """A unit in one of its arrangements."""

    def __init__(self, job: Job, gas: Gas, unit: MobileUnit, index: int) -> None:
        self.job, self.gas, self.unit, self.index = job, gas, unit, index
        self.arrangement = unit.machine.arrangements[index]
        self.train = unit.machine.train(self.arrangement, gas, job.temperature)
        self._fuel_per_joule, self.max_power = 0.0, math.inf
        if engine := unit.engine:
            heating_value = engine.heating_value or gas.lower_heating_value()
            assert heating_value is not None
            self._fuel_per_joule = 1 / (engine.shaft_share * heating_value)
            self.max_power = engine.max_power or math.inf
        self._points: dict[float, RunningPoint] = {}

    def at(self, pressure: float) -> RunningPoint:
        if pressure not in self._points:
            self._points[pressure] = self._point(pressure)
        return self._points[pressure]

    def hottest(self, pressure: float) -> float:
        return max(stage.outlet_temperature for stage in self.at(pressure).stages)

    def pressures_met(self) -> list[float]:
        """Where its running point is already known."""
        return list(self._points)

    def _point(self, pressure: float) -> RunningPoint:
        job, machine = self.job, self.unit.machine
        stages = self.train.solve(
            pressure * (1 - job.suction_loss), job.discharge_pressure * (1 + job.discharge_loss)
        )
        flow = max(stages[0].mass_flow, 0.0)
        shaft = flow * sum(stage.work for stage in stages) / machine.mechanical_efficiency
        share = self.max_power / shaft if shaft > self.max_power else 1.0
        flow, shaft = flow * share * self.unit.count, shaft * share * self.unit.count
        fuel, gas_power = shaft * self._fuel_per_joule, shaft * machine.mechanical_efficiency
        return RunningPoint(
            stages, share, flow, fuel, gas_power, shaft, *self._nearest_limit(stages)
        )

    def _nearest_limit(self, stages: Sequence[StageState]) -> tuple[float, str]:
        hottest = self.job.max_discharge_temperature or math.inf
        return min(
            (1 - max(s.ratio for s in stages) / self.unit.machine.max_stage_ratio, "stage-ratio"),
            (1 - max(s.outlet_temperature for s in stages) / hottest, "temperature"),
            (min(s.volumetric_efficiency for s in stages) - LEAST_FILLING, "stall"),
        )

    def cooler_duty(self, pressure: float, stage: int) -> float:
        """The heat, W, that one machine's cooler takes out after a stage, counted from zero."""
        point, job = self.at(pressure), self.job
        returned = min(
            job.return_temperature, self.unit.machine.aftercooler_temperature or math.inf
        )
        hot, outlet = point.stages[stage].outlet_temperature, point.stages[stage].outlet_pressure
        cold = min((*self.train.temperatures[1:], returned)[stage], hot)
        heat, _ = GasState(self.gas, outlet, cold).change_to(outlet, hot)
        return heat * point.mass_flow / self.unit.count


@dataclass(frozen=True)
class Fleet:
    """The units that are running."""

    runners: tuple[Runner, ...]

    def total(self, key: str, pressure: float) -> float:
        """The sum of one of the running points' flows or powers."""
        return float(sum(getattr(runner.at(pressure), key) for runner in self.runners))

    def hottest(self, pressure: float) -> float:
        return max(runner.hottest(pressure) for runner in self.runners)

    def margin(self, pressure: float) -> float:
        return min(runner.at(pressure).margin for runner in self.runners)

    def limiting(self, pressure: float) -> Runner:
        return min(self.runners, key=lambda runner: runner.at(pressure).margin)

    def moved_on(self, pressure: float) -> "Fleet":
        """Each unit in its next arrangement that is within its limits; one with none stops."""
        return Fleet(tuple(filter(None, (_able(runner, pressure) for runner in self.runners))))


def _able(runner: Runner, pressure: float) -> Runner | None:
    while runner.at(pressure).margin <= SPENT:
        if runner.index + 1 == len(runner.unit.machine.arrangements):
            return None
        runner = Runner(runner.job, runner.gas, runner.unit, runner.index + 1)
    return runner
