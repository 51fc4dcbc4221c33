"""The steady state at the peak of the demand, and the pressure that the station needs then."""

import math
from dataclasses import replace

import numpy as np

from ringmain.network import Network, Setting, State, boosters, lowest_setting, main_source
from ringmain.plant import Plant, Supply
from ringmain_audit._model._case import Case, per_case, with_mean_flows
from ringmain_audit._model._systems import Nodes, inside, systems
from ringmain_simulate.engine import Adjustment, sharing


def has_needs(case: Case, system: Nodes | None = None) -> bool:
    return any(c.min_pressure and inside(c.node, system) for c in case.plant.consumers)


@per_case
def peak_plant(case: Case) -> Plant:
    """The plant that draws the demand's peak, or the stated flows if they are more.

    It is there to show what the network loses. So a supply stands in for machines that cannot
    give that flow; the run shows whether they keep up with the true demand.
    """
    plant = with_mean_flows(case.plant)
    flows = np.array([consumer.flow for consumer in plant.consumers])
    sharers = {consumer.name for consumer in sharing(case.run.plant, case.settings)}
    shared = np.array([consumer.name in sharers for consumer in plant.consumers], bool)
    flows[shared] *= max(case.steady_peak / (flows[shared].sum() or math.inf), 1.0)
    flows *= [case.uses.get(consumer.name, Adjustment()).scale for consumer in plant.consumers]
    pairs = zip(plant.consumers, flows.tolist(), strict=True)
    consumers = tuple(
        c if c.flow == flow else c.model_copy(update={"flow": flow}) for c, flow in pairs
    )
    duty = tuple(
        item.element.model_copy(
            update={"standby": False, "load": item.load - case.shortfall, "unload": item.ceiling}
        )
        for item in case.machines
    )
    plant = replace(plant, compressors=duty + boosters(plant), consumers=consumers)
    overloaded = {e.node for e in Network(plant).solve().overloaded if e.start is None}
    for node, system in systems(plant).items():
        if overloaded & system:
            pressure = case.lowest_load(system) - case.shortfall
            held = Supply(name=f"station at {node}", node=node, pressure=pressure)
            others = tuple(e for e in plant.compressors if e.start or e.node not in system)
            supplies = (*(s for s in plant.supplies if s.node not in system), held)
            plant = replace(plant, compressors=others, supplies=supplies)
    return plant


@per_case
def peak_state(case: Case, system: Nodes | None = None) -> State:
    plant = peak_plant(case)
    if system is not None:
        tables = ("compressors", "supplies", "consumers", "leaks")
        own = {key: tuple(e for e in getattr(plant, key) if e.node in system) for key in tables}
        plant = replace(plant, **own)  # type: ignore[arg-type]
    return Network(plant).solve()


@per_case
def lowest_at_peak(case: Case, system: Nodes | None) -> Setting | None:
    state = peak_state(case, system)
    source = main_source(state)
    return None if source is None else lowest_setting(state, source)


def needed(case: Case, system: Nodes | None) -> float:
    """The station's pressure that serves the consumers at the peak; infinite if none would."""
    if not has_needs(case, system):
        return 0.0
    setting = lowest_at_peak(case, system)
    return setting.pressure if setting else math.inf


def spare(case: Case, system: Nodes | None) -> float:
    """How far the settings could fall before a consumer is short at the steady peak."""
    return case.lowest_load(system) - case.shortfall - needed(case, system)
