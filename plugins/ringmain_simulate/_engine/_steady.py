"""What a run takes from steady states: the power of treatment, and the air that boosters draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ringmain.equipment import Intake, Stream
from ringmain.errors import OutOfRange
from ringmain.gas import Array
from ringmain.network import Network, boosters, trace_air
from ringmain.plant import Plant, TreatmentElement
from ringmain.report import Finding
from ringmain_simulate._engine._machines import Machine
from ringmain_simulate._engine._schedule import Schedule

_SHARES = (0.0, 0.25, 0.5, 0.75, 0.95)
"""The shares of capacity at which the plant is solved, besides its mean and peak demand."""


@dataclass(frozen=True)
class SteadyAir:
    """By the name of each element."""

    powers: Mapping[str, Mapping[float, float]] = field(default_factory=dict)
    """What a cooler, dryer or filter draws at some flows through it."""
    intakes: Mapping[str, Intake] = field(default_factory=dict)
    """The intake of each booster at the mean demand, or else at a demand at which it runs."""
    findings: Sequence[Finding] = ()

    def power(self, name: str, flows: Array) -> Array:
        """What a treatment element draws at these flows, W."""
        points = sorted(self.powers.get(name, {0.0: 0.0}).items())
        return np.asarray(np.interp(flows, *np.transpose(points)))


def steady_air(plant: Plant, machines: Sequence[Machine], schedule: Schedule) -> SteadyAir:
    """Solve the plant as `check` does at a few demands, with `machines` on duty."""
    if not (plant.treatment or boosters(plant)):
        return SteadyAir()
    duty = tuple(
        m.element.model_copy(update={"standby": False, "load": m.load, "unload": m.ceiling})
        for m in machines
    )
    network = Network(replace(plant, compressors=duty + boosters(plant)))
    powers: dict[str, dict[float, float]] = {}
    intakes: dict[str, Intake] = {}
    findings: list[Finding] = []
    demands = _demands(plant, machines, schedule) if plant.gas.is_air else []
    for number, state in enumerate(map(network.solve, demands)):
        if not state.solved or not (trace := trace_air(state)):
            continue
        flows = np.abs(state.branch_flows).round(9).tolist()
        for branch, treated in trace.treated.items():
            name = state.graph.elements[branch].name
            powers.setdefault(name, {}).setdefault(flows[branch], treated.power)
            refusals = [r for r in treated.remarks if r.code == "out-of-range" and not number]
            findings += [Finding.of(name, remark) for remark in refusals]
        for machine in trace.compressors:
            if machine.element.start is not None and machine.running:
                intakes.setdefault(machine.element.name, machine.intake)
    if not powers:
        for element in plant.treatment:
            try:
                powers[element.name] = _at_rating(plant, element)
            except OutOfRange as error:
                findings.append(Finding("out-of-range", "error", element.name, error.reason))
    return SteadyAir(powers, intakes, findings)


def _at_rating(plant: Plant, element: TreatmentElement) -> dict[float, float]:
    """For another gas than air, or a plant with no steady state: with dry gas at its rating."""
    model, powers = element.chosen, {}
    for flow in (share * model.flow for share in (0.0, 0.25, 0.5, 0.75, 1.0)):
        inlet = Stream(
            gas=plant.gas, mass_flow=flow, pressure=model.pressure, temperature=plant.temperature
        )
        powers[flow] = model.treat(inlet, plant.site.temperature).power
    return powers


def _demands(plant: Plant, machines: Sequence[Machine], schedule: Schedule) -> list[Array]:
    """Each consumer's flow: the mean first, and then the same shares of other totals."""
    means = schedule.consumer_means(len(plant.consumers))
    peak = sum(schedule.peak(part) for part in schedule.parts if part.consumer is not None)
    used = np.maximum(means, 0.0)
    if not used.any():
        return [means]
    capacity = sum(machine.capacity for machine in machines) or peak
    totals = {share * capacity for share in _SHARES} | {min(peak, capacity)}
    return [means, *(means - used + used * total / used.sum() for total in sorted(totals))]
