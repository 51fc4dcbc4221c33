"""Findings on equipment and models that are used beyond their limits."""

from collections.abc import Collection, Iterator

import numpy as np

from ringmain.equipment import PipeFlow
from ringmain.network import Mode, State, rating_findings, unload_pressure
from ringmain.report import Finding, listed, say
from ringmain_check._branches import branches
from ringmain_check._notation import Notation

_MOST_NAMED = 5
_INCOMPRESSIBLE = 0.1  # the share of the pressure that one fitting may lose and keep its K
_TRICKLE = 1e-9  # kg/s


def limit_findings(state: State) -> Iterator[Finding]:
    plant = state.plant
    yield from speed_findings(state)
    for text, pipes in state.pipes.out_of_range(state.pipe_losses).items():
        names = listed([plant.pipes[index].name for index in pipes], most=3)
        yield Finding("out-of-range", "warning", names, text)
    for text in plant.gas.remarks(float(state.node_pressures.max()), plant.temperature):
        yield Finding("gas-range", "warning", "gas", text)
    yield from _throttling(state)
    if above_rating := list(rating_findings(state.graph, state.highest_pressures)):
        yield from (*above_rating, *_assumed_unloads(state))
    yield from _backflows(state)
    yield from _regulators(state)
    yield from _dead_ends(state)


def _assumed_unloads(state: State) -> Iterator[Finding]:
    """The machines whose assumed `unload` is the highest pressure of their zone."""
    plant, highest = state.plant, state.highest_pressures
    for machine in (machine for machine in plant.compressors if machine.unload is None):
        unload = unload_pressure(plant, machine)
        if unload > machine.load and unload == highest[state.graph.index[machine.node]]:
            message = say(
                "We assume that it unloads at {p:level}. To change this, set unload.", p=unload
            )
            yield Finding("assumed-unload", "warning", machine.name, message)


def speed_findings(state: State, cured: Collection[str] = ()) -> Iterator[Finding]:
    """The pipes that are too fast. No bore is named for those that a cure enlarges."""
    plant, speeds = state.plant, state.pipe_velocities
    fast = np.flatnonzero(speeds > plant.max_velocity)
    fast = fast[np.argsort(-speeds[fast])]
    notation = Notation(plant)
    for index in fast[:_MOST_NAMED]:
        pipe = plant.pipes[index]
        least = pipe.chosen.diameter * np.sqrt(speeds[index] / plant.max_velocity)
        bore = None if pipe.name in cured else notation.bore(pipe, least)
        text = "The gas flows at {speed:velocity}, above the limit of {limit:velocity}."
        text += " A bore of {bore:diameter} carries this flow within the limit." * bool(bore)
        message = say(text, speed=speeds[index], limit=plant.max_velocity, bore=bore and bore.value)
        yield Finding("high-velocity", "warning", pipe.name, message)
    if len(fast) > _MOST_NAMED:
        text = "The gas flows faster than {limit:velocity} in these too."
        names = listed([plant.pipes[index].name for index in fast[_MOST_NAMED:]], most=3)
        yield Finding("high-velocity", "warning", names, say(text, limit=plant.max_velocity))


def _throttling(state: State) -> Iterator[Finding]:
    """A fitting is spread along its pipe, so it neither expands the gas at once nor chokes."""
    plant, loss = state.plant, state.pipe_losses
    graph = state.graph
    start, end = (state.node_pressures[ends[graph.pipes]] for ends in (graph.start, graph.end))
    lost = np.abs(start - end) - state.throttled_drops
    each = lost / np.maximum(start, end) / (loss.line + loss.fittings)
    for index in np.flatnonzero(each * loss.fittings > _INCOMPRESSIBLE).tolist():
        pipe, one = plant.pipes[index], slice(index, index + 1)
        bore = np.array([pipe.chosen.diameter])
        flow = PipeFlow(
            loss.reynolds[one], bore, pipe.chosen.roughness / bore, loss.friction_factor[one]
        )
        ks = [float(np.max(f.chosen.loss_coefficient(flow))) for f in pipe.fittings if f.count]
        if (share := max(ks, default=0.0) * each[index]) > _INCOMPRESSIBLE:
            text = (
                "One fitting loses {share:share} of the pressure. It will lose more than shown, "
                "and may choke. Fit a larger one, or write it as a [[valve]] with its kv."
            )
            yield Finding("throttling-fitting", "warning", pipe.name, say(text, share=share))


def _dead_ends(state: State) -> Iterator[Finding]:
    """A pipe that leads to nothing is a spare leg, or a misspelt node that has opened a ring."""
    graph = state.graph
    plant = graph.plant
    named = graph.nodes([*(r.node for r in plant.receivers), *(n.name for n in plant.nodes)])
    uses = np.bincount(np.concatenate([graph.start, graph.end, graph.consumers, named]))
    ends = np.stack([graph.start[graph.pipes], graph.end[graph.pipes]], axis=1)
    pipes, sides = np.nonzero(uses[ends] == 1)
    if len(pipes):
        nodes = listed([f'"{graph.names[node]}"' for node in ends[pipes, sides]], most=3)
        names = listed([plant.pipes[index].name for index in np.unique(pipes)], most=3)
        message = (
            f"Nothing else is connected at {nodes}. Check the name, unless it is a spare branch."
        )
        yield Finding("dead-end", "info", names, message)


def _backflows(state: State) -> Iterator[Finding]:
    graph, flow = state.graph, state.branch_flows
    cases = (
        (graph.treatment, "{flow:gas_flow} flows through it backwards. Check its from and to."),
        (
            graph.supplies,
            "A flow of {flow:gas_flow} goes back into it. If it cannot accept that, add a check "
            "valve after it.",
        ),
    )
    for sort, text in cases:
        for branch in branches(sort):
            if flow[branch] < -_TRICKLE:
                message = say(text, flow=-flow[branch])
                yield Finding("backflow", "warning", graph.elements[branch].name, message)


def _regulators(state: State) -> Iterator[Finding]:
    graph = state.graph
    for branch in branches(graph.regulators):
        regulator = graph.elements[branch]
        if state.modes[branch] == Mode.OPEN and state.supplied[graph.start[branch]]:
            message = say(
                "It is fully open. Its inlet is at {inlet:level}, so it gives {outlet:level}, and "
                "not {aim:level}.",
                inlet=state.pressure(regulator.start),
                outlet=state.pressure(regulator.end),
                aim=regulator.pressure,
            )
            yield Finding("regulator-open", "warning", regulator.name, message)
