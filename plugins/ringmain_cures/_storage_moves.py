"""The next changes to try where the pressure falls in a burst: a receiver, and a needle valve."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ringmain.equipment import Receiver
from ringmain.network import Zones, route_to
from ringmain.plant import CompressorElement, Consumer, Valve
from ringmain.thermo import kv_loss_coefficient
from ringmain_cures._choices import Choices, with_equipment
from ringmain_cures._plan import Plan, free_name
from ringmain_cures._trials import Trial

_LARGEST = 50.0
"""No larger receiver is offered, m3."""
_LEAST_GROWTH = 1.15
_BUFFER = 15.0
"""Seconds of its flow, which a compressor that has no storage gets."""
_FALL = 0.8
"""The share of the spare pressure that a receiver behind a needle valve is planned to use."""
_REFILL = 2.0
"""The valve's flow at that fall, over the mean flow. It then refills the receiver in time."""
_LONGEST_DUTY = 0.35
"""With bursts for a larger share of the time, a needle valve hardly lowers the peak."""


class _Burst(NamedTuple):
    """A consumer, how far its flow rises above its mean, kg/s, and the gas that this takes, kg."""

    number: int
    consumer: Consumer
    excess: float
    mass: float


def _bursts(trial: Trial) -> Iterator[_Burst]:
    for number, consumer in enumerate(trial.plan.plant.consumers):
        draws = [(d.flow - d.mean_flow, d.cycle.on) for d in consumer.draws if d.cycle]
        if (excess := sum(flow for flow, _ in draws)) > 0:
            yield _Burst(number, consumer, excess, sum(flow * on for flow, on in draws))


def _density_per_pascal(plan: Plan, pressure: float) -> float:
    return float(plan.plant.gas.density(pressure, plan.plant.temperature)) / pressure


def _added_volume(plan: Plan, node: str) -> float:
    added = (edit.element for (table, _), edit in plan.items() if table == "receiver")
    return sum(vessel.chosen.volume for vessel in added if vessel.node == node)


def _culprit(trial: Trial, victim: int, allowed: float) -> _Burst:
    """The burst that takes the most from a consumer's pressure, after the storage added so far.

    If the demand follows a profile, it is that consumer's own.
    """
    state, run, plan = trial.state, trial.run, trial.plan
    assert run is not None
    graph, consumer = state.graph, plan.plant.consumers[victim]
    system, dips = Zones(plan.plant).system, run.node_mean - run.node_lowest

    def way_to(node: str) -> set[int]:
        route = route_to(state, node)
        branches = [leg.branch for leg in route.legs] if route else []
        return {graph.index[node], *graph.start[branches].tolist(), *graph.end[branches].tolist()}

    def harm(burst: _Burst) -> float:
        shared = max(dips[list(way & way_to(burst.consumer.node))], default=1.0)
        stored = _added_volume(plan, burst.consumer.node) * allowed * per_pascal
        return float(burst.excess * shared * burst.mass / (burst.mass + 2 * stored))

    way, per_pascal = way_to(consumer.node), _density_per_pascal(plan, trial.targets[victim])
    near = [b for b in _bursts(trial) if system[b.consumer.node] == system[consumer.node]]
    spell = float(run.watches["longest_spell"][victim])
    own = _Burst(victim, consumer, consumer.flow, consumer.flow * spell / 2)
    return max(near, key=harm, default=own)


def _spare(trial: Trial, number: int) -> float:
    """How far a consumer's pressure may fall from where it stands at the mean flow."""
    state, run = trial.state, trial.run
    assert run is not None
    level = min(state.consumer_pressures[number], run.node_mean[state.graph.consumers[number]])
    return float(level - trial.targets[number])


def for_burst(choices: Choices, trial: Trial) -> Plan | None:
    """A receiver at the burst that harms the worst consumer, or a larger one."""
    victim = int(trial.lacks.argmax())
    allowed = float(trial.state.consumer_pressures[victim] - trial.targets[victim])
    burst, plan = _culprit(trial, victim, allowed), trial.plan
    if allowed <= 0:
        return None
    # The dip is about the burst's gas over the storage, so its inverse grows with the volume.
    gain = 1 / allowed - 1 / (allowed + trial.lacks[victim])
    volume = burst.mass / _density_per_pascal(plan, trial.targets[victim]) * gain
    volume += _added_volume(plan, burst.consumer.node)
    return _with_receiver(choices, trial, plan, burst.consumer, volume)


def for_shared_burst(choices: Choices, trial: Trial) -> Plan | None:
    """A needle valve and a receiver for a burst that needs less pressure than those that it harms.

    The receiver may then fall further than the line, so it can be smaller.
    """
    plan, victim = trial.plan, int(trial.lacks.argmax())
    valves = (e.element for e in plan.values() if e.place and isinstance(e.element, Valve))
    if valve := next(valves, None):
        consumer = next(each for each in plan.plant.consumers if each.node == valve.end)
        if consumer is not plan.plant.consumers[victim]:
            plan = plan.with_purchase(valve, {"kv": float(f"{0.8 * (valve.kv or 0.0):.2g}")})
        return _with_receiver(choices, trial, plan, consumer, 1.3 * _added_volume(plan, valve.end))
    burst = _culprit(trial, victim, _spare(trial, victim))
    consumer, fall = burst.consumer, _FALL * _spare(trial, burst.number)
    is_brief = consumer.mean_flow < _LONGEST_DUTY * (consumer.mean_flow + burst.excess)
    if not (consumer.min_pressure and is_brief and fall > 1.2 * max(_spare(trial, victim), 0.0)):
        return None
    pressure = float(trial.targets[burst.number])
    per_pascal = _density_per_pascal(plan, pressure)
    mass_flux = _REFILL * consumer.mean_flow / (math.pi / 4)
    kv = mass_flux * math.sqrt(kv_loss_coefficient(1.0, 1.0) / (2 * per_pascal * pressure * fall))
    row = {
        "name": free_name(plan.plant, f"{consumer.name} needle valve"),
        "from": consumer.node,
        "to": free_name(plan.plant, f"{consumer.name} store"),
        "kv": float(f"{kv:.2g}"),
        "check": True,
    }
    plan = plan.with_new("valve", row, f"in the branch to {consumer.name}", [consumer])
    volume = burst.mass / per_pascal / fall
    return _with_receiver(choices, trial, plan, plan.plant.consumers[burst.number], volume)


def for_no_storage(choices: Choices, trial: Trial) -> Plan | None:
    """A receiver at a compressor that has none, without which the plant cannot be simulated."""
    plan = trial.plan
    stored = {vessel.node for vessel in plan.plant.receivers}
    for machine in trial.state.compressors:
        if not machine.element.standby and machine.element.node not in stored:
            volume = _BUFFER * machine.capacity / plan.plant.free_air_density
            return _with_receiver(choices, trial, plan, machine.element, volume)
    return None


def _with_receiver(
    choices: Choices, trial: Trial, plan: Plan, beside: Consumer | CompressorElement, volume: float
) -> Plan | None:
    """The plan with a new receiver of at least `volume`, m3, at an element's node.

    It grows from a third of that through every size, so that each can be taken back.
    """
    node, name = beside.node, beside.name
    present = _added_volume(plan, node)
    volume = max(volume, _LEAST_GROWTH * present)
    graph = trial.state.graph
    old_node = node if node in graph.index else plan.plant.valves[-1].start
    highest = float(trial.state.highest_pressures[graph.index[old_node]])
    sizes = _sizes(choices, highest)
    if volume > sizes[-1][0]:
        if present >= sizes[-1][0] or volume > 2 * sizes[-1][0]:
            return None
        volume = sizes[-1][0]
    for size, keys in sizes:
        if size <= max(present, volume / 2.6):
            continue
        vessels = (e.element for (table, _), e in plan.items() if table == "receiver" and e.place)
        if vessel := next((each for each in vessels if each.node == node), None):
            plan = with_equipment(plan, vessel, keys)
        else:
            row = {"name": free_name(plan.plant, f"{name} receiver"), "node": node, **keys}
            plan = plan.with_new("receiver", row, f"directly at {name}")
        if size >= volume:
            break
    return plan


def _sizes(choices: Choices, pressure: float) -> list[tuple[float, dict[str, str]]]:
    """The volumes that can be bought for a pressure, smallest first, with the keys of each."""
    rated = [
        entry
        for entry in choices.entries(Receiver)
        if entry.equipment.max_pressure
        and choices.plant.within_pressure_rating(pressure, entry.equipment.max_pressure)
        and entry.equipment.volume <= _LARGEST
    ]
    # Of each volume, one with a price comes first, and then the one with the lowest rating.
    rated.sort(key=lambda e: (-(e.equipment.price or math.inf), -e.equipment.max_pressure))
    sizes = {entry.equipment.volume: {"model": entry.model} for entry in rated}
    volume = max(sizes, default=0.008)
    while (written := choices.notation.volume_above(volume)).value <= _LARGEST:
        volume = written.value
        sizes[volume] = {"volume": written.text}
    return sorted(sizes.items(), key=lambda size: size[0])
