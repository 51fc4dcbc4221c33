"""The year's energy by cause, and the specific power of a good station."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ringmain.network import Zones
from ringmain.thermo import FREE_AIR, polytropic_work
from ringmain_audit._evidence._baseline import Baseline
from ringmain_audit._model._case import Case
from ringmain_audit._model._systems import Nodes, systems
from ringmain_audit._rows import CompressorRow, Loss, Totals
from ringmain_simulate.engine import Duty, Run
from ringmain_simulate.waste import energy_by_cause

CAUSES = {
    "used": "Air that is used",
    "leaks": "Leaks",
    "idling": "Idling",
    "part-load": "Part load",
    "blow-off": "Blow-off",
    "treatment": "Dryers and purge",
    "pressure": "Pressure above the need",
}
_SIZES, _EFFICIENCIES = (1.0, 5.0, 10.0, 20.0, 40.0), (0.52, 0.61, 0.64, 0.67, 0.72)
"""By m3/min of free air: the work of two ideal stages over the power, in the median CAGI sheet."""
_PART_LOAD = 1.05
"""What a well controlled station is taken to draw, over its machines' full-load figure."""
Shares = dict[str, float]


def by_machine(
    base: Baseline, machines: Sequence[CompressorRow], totals: Totals
) -> dict[str, Shares]:
    """For each machine, and for "" as the dryers, its energy in a year by cause.

    The simulation gives each machine's shares. They divide its logged energy, if there is one.
    """
    case, run = base.present, base.present.run
    simulated = _simulated(case)
    drawn = {row.name: row.energy_j for row in machines}
    if not (base.observed and base.observed.power is not None):
        drawn = {name: sum(shares.values()) for name, shares in simulated.items()}
        drawn[""], simulated[""] = run.treatment_energy, {"treatment": 1.0}
    per_year = totals.yearly_energy_j / (sum(drawn.values()) or 1.0)
    found = {}
    for row in machines:  # A simulation that never needs a machine says nothing about it.
        if row.name in case.no_output or not sum(simulated.get(row.name, {}).values()):
            simulated[row.name] = {"idling": 1.0}
    for name, energy in drawn.items():
        total = sum(simulated[name].values()) or 1.0
        found[name] = {k: per_year * energy * v / total for k, v in simulated[name].items()}
    return found


def losses(shares: dict[str, Shares], totals: Totals) -> tuple[Loss, ...]:
    """The air that is used, and then the losses from the largest down."""
    rows = []
    for cause, title in CAUSES.items():
        energy = sum(own.get(cause, 0.0) for own in shares.values())
        share = energy / (totals.yearly_energy_j or 1.0)
        cost = None if totals.yearly_cost is None else share * totals.yearly_cost
        rows.append(
            Loss(cause=cause, title=title, yearly_energy_j=energy, share=share, yearly_cost=cost)
        )
    return (rows[0], *sorted(rows[1:], key=lambda row: -row.yearly_energy_j))


def _simulated(case: Case) -> dict[str, Shares]:
    run, found = case.run, {}
    groups = list(systems(case.plant).values())
    lost = _lost(run, groups)
    leaks = run.leaked / (run.leaked + run.purged or 1.0)
    zone = Zones(case.plant).system
    for duty, use in zip(run.duties + run.boosters, energy_by_cause(run), strict=True):
        node = duty.machine.element.node
        users = [c for c in case.plant.consumers if zone[c.node] == zone[node]]
        need = max((consumer.min_pressure or 0.0 for consumer in users), default=0.0)
        pressure = use.useful * _above(run, duty, need)
        air = use.useful - pressure
        share = next((own for own, nodes in zip(lost, groups, strict=True) if node in nodes), 0.0)
        by_hand = float(np.sum(case.idling_by_hand.get(use.name, 0.0)))
        found[use.name] = {
            "used": air * (1 - share),
            "leaks": air * share * leaks,
            "treatment": air * share * (1 - leaks),
            "pressure": pressure,
            "idling": max(use.idling + by_hand, 0.0),
            "part-load": use.part_load,
            "blow-off": use.blow_off,
        }
    return found


def _lost(run: Run, groups: Sequence[Nodes]) -> list[float]:
    """For each pressure system, the share of its air that leaks or is purged."""
    lost = run.leaked + run.purged
    if len(groups) < 2:
        return [lost / (run.consumed or 1.0)]
    pairs = list(zip(run.plant.consumers, run.consumer_used.tolist(), strict=False))
    used = [sum(mass for c, mass in pairs if c.node in nodes) for nodes in groups]
    made = [
        sum(d.supplied for d in run.duties if d.machine.element.node in nodes) for nodes in groups
    ]
    rest = np.maximum(np.subtract(made, used), 0.0)
    rest *= lost / (rest.sum() or 1.0)
    return [float(own / (own + use or 1.0)) for own, use in zip(rest, used, strict=True)]


def _pressure(run: Run, duty: Duty) -> float:
    return float(run.node_mean[run.graph.index[duty.machine.element.node]])


def _above(run: Run, duty: Duty, need: float) -> float:
    """The share of a machine's work that it would not do if it delivered at `need`."""
    if not 0 < need < (pressure := _pressure(run, duty)):
        return 0.0
    flows, powers = duty.machine.capacities(np.linspace(need, pressure, 5))
    specific = powers[flows > 0] / flows[flows > 0]
    return max(1 - float(specific[0] / specific[-1]), 0.0) if len(specific) else 0.0


def full_load_specific_power(flow: float, ratio: float) -> float:
    """The J/m3 of a usual new air compressor with this flow of free air in m3/s.

    >>> round(full_load_specific_power(10 / 60, 8) / 60e3, 1)  # kW for each m3/min
    6.3
    """
    pressure, temperature = FREE_AIR
    work = 2 * polytropic_work(pressure / temperature, temperature, ratio**0.5, 1.4)
    return work / float(np.interp(np.log(60 * flow), np.log(_SIZES), _EFFICIENCIES))


def good_specific_power(base: Baseline) -> float | None:
    """What new machines of the right size would take at this plant's pressures, J/m3."""
    case, run, seen = base.present, base.present.run, base.observed
    if not case.plant.gas.is_air:
        return None
    density, site = case.plant.free_air_density, case.plant.site.pressure
    duties = run.duties + (() if seen and seen.power is not None else run.boosters)
    zone, flows = Zones(case.plant).system, Counter[str]()
    for duty in duties:
        flows[zone[duty.machine.element.node]] += duty.supplied / density / run.duration  # type: ignore[assignment]
    energy = 0.0
    for duty in (each for each in duties if each.supplied):
        element = duty.machine.element
        suction = duty.machine.intake.pressure if element.start else site
        ratio = max(_pressure(run, duty) / suction, 1.0)
        energy += duty.supplied * full_load_specific_power(flows[zone[element.node]], ratio)
    made = sum(duty.supplied for duty in run.duties)
    return _PART_LOAD * energy / made if made else None
