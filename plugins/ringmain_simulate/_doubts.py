"""Where a plant may pass only because of what the model leaves out, or of one lucky run."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ringmain.graphs import distances
from ringmain.report import Finding, say
from ringmain_simulate._consumers import by_margin
from ringmain_simulate._engine._run import Run
from ringmain_simulate._engine._shortage import SLACK
from ringmain_simulate._words import span

FAST = 120.0
"""Seconds. In a dip that is shorter, the wall has little time to warm the gas."""
_CROSSINGS = 3
_TIGHTEST = 3
"""How many consumers' dips are run again without heat."""
_DELAYS = 3, 8
"""The fewest and the most other moments that are tried."""
_LONGEST_DELAY = 1800.0
_CHEAP = 100_000
"""Steps times nodes that take no time to speak of."""


def doubts(run: Run) -> Iterator[Finding]:
    """Warnings for a run that may pass only by luck, or because of what the model leaves out."""
    yield from _inertia(run)
    needs, nodes = run.graph.min_pressures, run.graph.consumers
    margins, swings = run.consumer_lowest - needs, run.node_highest[nodes] - run.consumer_lowest
    tight = [i for i in by_margin(run) if needs[i] > 0 and 0 <= margins[i] < swings[i]]
    for index in tight[:_TIGHTEST]:
        yield from _heat(run, index)
    yield from _timing(run, tight)


def _heat(run: Run, index: int) -> Iterator[Finding]:
    """Repeats the dip, from the rise in demand that caused it, with no heat from the walls."""
    plant, watch = run.plant, run.watches[index]
    if run.settings.polytropic_index != 1:
        return
    bottom, node = float(watch["worst_at"]), int(watch["node"])
    trace = run.replay(bottom - FAST, bottom)
    before = trace.demand[0] if bottom > FAST else 0.0
    rises = np.diff(trace.demand[:-1], prepend=before)
    if not len(rises) or rises.max() <= 0.05 * trace.demand.max():
        return
    start = float(trace.times[np.flatnonzero(rises > 0.5 * rises.max())[-1]])
    gamma = plant.gas.heat_capacity_ratio(plant.temperature)
    lowest = float(run.integrator.replay(start, bottom, [node], index=gamma).pressures.min())
    if lowest < watch["need"] - SLACK:
        text = (
            "It passes only because its pressure dip of {time} is calculated at constant "
            "temperature. Gas that expands so fast cools, and the pressure may fall to {p:level}, "
            "below the {need:level} that it needs. Set polytropic_index = {gamma:.2g} under "
            "[simulation] to size for that."
        )
        values = {"p": lowest, "need": float(watch["need"]), "gamma": gamma}
        message = say(text, time=span(bottom - start), **values)
        yield Finding("fast-dip", "warning", plant.consumers[index].name, message)


def _timing(run: Run, tight: Sequence[int]) -> Iterator[Finding]:
    """Repeats the worst dip with the bursts later, at other points of the machines' cycle."""
    cycles = [part.draw.cycle for part in run.setup.schedule.parts if part.draw.cycle]
    cycling = [duty for duty in run.duties + run.boosters if duty.unloadings]
    band = max((duty.machine.ceiling - duty.machine.load for duty in cycling), default=0.0)
    needs = run.graph.min_pressures
    tight = [index for index in tight if run.consumer_lowest[index] - needs[index] < band]
    if not cycles or not tight:
        return
    every = max(cycle.every for cycle in cycles)
    period = min(run.duration / max(duty.load_cycles for duty in cycling), _LONGEST_DELAY)
    length = min(period + 2 * every, run.duration)
    start = min(max(float(run.watches["worst_at"][tight[0]]) - every, 0.0), run.duration - length)
    # In a large plant, the repeats together should not take much longer than the run itself.
    shares = max(0.5, _CHEAP / (run.steps * len(run.graph.names))) * run.duration / length
    count, nodes = int(np.clip(shares, *_DELAYS)), run.graph.consumers[tight].tolist()
    traces = (
        run.integrator.replay(start, start + length, nodes, delay=delay)
        for delay in period * np.arange(1, count + 1) / (count + 1)
    )
    lows = np.min([trace.pressures.min(axis=0) for trace in traces], axis=0).tolist()
    text = (
        "It passes only because of where the bursts fall in the compressors' cycle. At another "
        "moment it falls to {p:level}, below the {need:level} that it needs. Add storage or raise "
        "the pressure."
    )
    for index, lowest in zip(tight, lows, strict=True):
        if lowest < needs[index] - SLACK:
            message = say(text, p=lowest, need=float(needs[index]))
            yield Finding("unlucky-timing", "warning", run.plant.consumers[index].name, message)


def _inertia(run: Run) -> Iterator[Finding]:
    """An event is too short for the model if a wave needs about as long to reach the next store."""
    plant, schedule = run.plant, run.setup.schedule
    briefest: dict[int, float] = {}
    for part in schedule.parts:
        if part.consumer is not None and math.isfinite(time := schedule.briefest(part)):
            briefest[part.consumer] = min(time, briefest.get(part.consumer, math.inf))
    if not briefest or not plant.pipes:
        return
    stores = [e.node for e in plant.receivers] + [e.node for e in plant.supplies]
    stores += [e.node for e in plant.compressors]
    devices = (*plant.treatment, *plant.valves, *plant.regulators)
    links = [(p.start, p.end, p.length) for p in plant.pipes]
    nearest = distances(stores, links + [(e.start, e.end, 0.0) for e in devices])
    gas, temperature = plant.gas, plant.temperature
    sound = math.sqrt(gas.heat_capacity_ratio(temperature) * gas.gas_constant * temperature)
    for index, time in briefest.items():
        consumer = plant.consumers[index]
        length = nearest.get(consumer.node, (0.0, ""))[0]
        if time < _CROSSINGS * length / sound:
            text = (
                "Its flow changes within {time}, and a pressure wave needs {crossing} for the "
                "{length:length} to the nearest receiver or source. The inertia of the gas is left "
                "out, so the real dip may be deeper."
            )
            message = say(text, time=span(time), crossing=span(length / sound), length=length)
            yield Finding("inertia-left-out", "warning", consumer.name, message)
