"""The section's pressure over time, phase by phase."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar

from ringmain.gas import Array, Gas
from ringmain_reciprocating._fleet import Fleet, Runner
from ringmain_reciprocating._job import Job

_TOLERANCE = 1e-8
_FALL = 0.65
"""In the logarithm of the pressure, over a step. Longer ones land far past the machines' limits."""
_NUDGE = 1e-5
_INTEGRATED = ("mass_flow", "fuel_flow", "gas_power", "shaft_power")


@dataclass(frozen=True, kw_only=True)
class Stretch:
    """A time in which no unit changes its arrangement."""

    fleet: Fleet
    duration: float
    start_pressure: float
    end_pressure: float
    recovered: float
    fuel: float
    gas_energy: float
    shaft_energy: float
    ended_by: str
    pressure_at: Callable[[float], float]
    """The pressure as a function of the time since its start."""

    def peak(self, value: Callable[[float], float]) -> float:
        """The highest value of a function of the pressure: the best point met, then refined."""
        low, high = self.end_pressure, self.start_pressure
        met = sorted(
            {low, high, *(p for p in self.fleet.runners[0].pressures_met() if low < p < high)}
        )
        values = [value(pressure) for pressure in met]
        best = max(values)
        index = values.index(best)
        if not 0 < index < len(met) - 1:
            return best
        bounds, options = (met[index - 1], met[index + 1]), {"xatol": 1e-4 * met[index]}
        found = minimize_scalar(lambda p: -value(float(p)), bounds=bounds, options=options)
        return max(best, -float(found.fun))


@dataclass(frozen=True, kw_only=True)
class Descent:
    """A whole pump-down. It has no stretch if no unit can start."""

    job: Job
    gas: Gas
    stretches: tuple[Stretch, ...]
    ended_by: str

    @property
    def duration(self) -> float:
        return self.total("duration")

    @property
    def final_pressure(self) -> float:
        return self.stretches[-1].end_pressure if self.stretches else self.job.pressure

    def total(self, key: str) -> float:
        return float(sum(getattr(stretch, key) for stretch in self.stretches))

    def mass(self, pressure: float) -> float:
        return float(self.gas.density(pressure, self.job.temperature)) * self.job.section_volume


def descend(job: Job, gas: Gas, atmosphere: float) -> Descent:
    """Run the units until the target, the deadline, the atmosphere or their own limits."""
    floor, at_floor = max((job.target_pressure or 0.0, "target"), (atmosphere, "atmosphere"))
    pressure, time_left = job.pressure, job.deadline or math.inf
    fleet = Fleet(tuple(Runner(job, gas, unit, 0) for unit in job.units))
    ended_by = fleet.limiting(pressure).at(pressure).limit
    stretches: list[Stretch] = []
    while ended_by not in (at_floor, "deadline") and (fleet := fleet.moved_on(pressure)).runners:
        stretches.append(_stretch(fleet, pressure, (floor, at_floor), time_left))
        pressure, ended_by = stretches[-1].end_pressure, stretches[-1].ended_by
        time_left -= stretches[-1].duration
    return Descent(job=job, gas=gas, stretches=tuple(stretches), ended_by=ended_by)


def _stretch(fleet: Fleet, start: float, floor: tuple[float, str], time_left: float) -> Stretch:
    """Integrate V d(rho)/dt = -(flow + fuel) in ln(p / start), with the running totals beside it.

    The totals are not derived from the pressure, so the mass balance checks the integration.
    """
    job, gas = fleet.runners[0].job, fleet.runners[0].gas
    volume, temperature, bottom = job.section_volume, job.temperature, math.log(floor[0] / start)

    def pressure_of(state: Sequence[float] | Array) -> float:
        return start * math.exp(min(max(state[0], bottom - 1), 1.0))  # Trial steps may go far.

    def rates(time: float, state: Sequence[float] | Array) -> list[float]:
        pressure = pressure_of(state)
        above = gas.density(pressure * (1 + _NUDGE), temperature)
        below = gas.density(pressure * (1 - _NUDGE), temperature)
        totals = [fleet.total(key, pressure) for key in _INTEGRATED]
        return [-(totals[0] + totals[1]) * 2 * _NUDGE / (volume * (above - below)), *totals]

    def at_limit(time: float, state: Array) -> float:
        return fleet.margin(pressure_of(state))

    def at_floor(time: float, state: Array) -> float:
        return float(state[0]) - bottom

    events: list[Any] = [at_floor, at_limit]
    for event in events:
        event.terminal = True
    mass = float(gas.density(start, temperature)) * volume
    energy = 1e3 * start * volume  # Looser: the pressure does not depend on the energies.
    step = _FALL / -rates(0.0, [0.0])[0]
    slows = any(runner.max_power < math.inf for runner in fleet.runners)
    solution = solve_ivp(
        rates,
        (0.0, time_left),
        np.zeros(1 + len(_INTEGRATED)),
        method="DOP853",
        events=events,
        dense_output=True,
        first_step=min(step, time_left),
        max_step=math.inf if slows else step,
        rtol=_TOLERANCE,
        atol=_TOLERANCE * np.array([1, mass, mass, energy, energy]),
    )
    if not solution.success:
        raise RuntimeError(f"the pump-down could not be integrated: {solution.message}")
    end, ended_by = pressure_of(solution.y[:, -1]), "deadline"
    if solution.t_events[0].size or end < floor[0] * (1 + _TOLERANCE):
        end, ended_by = floor
    elif solution.t_events[1].size:
        ended_by = fleet.limiting(end).at(end).limit
    recovered, fuel, gas_energy, shaft_energy = solution.y[1:, -1].tolist()
    return Stretch(
        fleet=fleet,
        duration=float(solution.t[-1]),
        start_pressure=start,
        end_pressure=end,
        recovered=recovered,
        fuel=fuel,
        gas_energy=gas_energy,
        shaft_energy=shaft_energy,
        ended_by=ended_by,
        pressure_at=lambda time: pressure_of(solution.sol(time)),
    )
