"""A run through time, as a table and as plots."""

from collections.abc import Iterator, Sequence

import numpy as np

from ringmain.gas import Array
from ringmain.report import Axis, Chart, Measure, Plot, Series, Strip, Timeline
from ringmain.units import HOUR
from ringmain_simulate._engine._integrator import Trace
from ringmain_simulate._engine._run import Run
from ringmain_simulate._result import Moment
from ringmain_simulate._words import moment

_STATES = np.array(["off", "idle", "loaded"])
_SHOWN = 3
"""The consumers in the close-up."""
_PARTS = 100
_RIPPLE = 1.0
"""Pa."""
_MOST_POWERS = 700
_PRESSURE, _FLOW = Axis("Pressure", "level"), Axis("Flow", "gas_flow")


def timeline(run: Run, history: Trace) -> tuple[Moment, ...]:
    """The state from each time on, with the machines in the file's order."""
    names = [machine.element.name for machine in run.setup.machines]
    known = dict(zip(names, _STATES[history.states.T].tolist(), strict=True))
    off = ["off"] * len(history.times)
    columns = [known.get(element.name, off) for element in run.plant.compressors]
    states = zip(*columns, strict=True) if columns else [()] * len(off)
    values = history.times, history.station, history.demand
    return tuple(map(Moment, *(column.tolist() for column in values), states))


def plots(run: Run, history: Trace, ranked: Sequence[int]) -> Iterator[Plot]:
    """The worst minutes above the whole run. `ranked` are the consumers, the worst served first."""
    bottom = float(history.times[history.station.argmin()])
    if ranked:
        bottom = float(run.watches["worst_at"][ranked[0]])
    width = _width(run, ranked)
    if width < run.duration / 2:
        start = min(max(bottom - 0.6 * width, 0.0), run.duration - width)
        start -= start % 10
        title = f"The worst minutes, from {moment(run, start)}"
        yield _close_up(run, title, start, start + width, ranked[:_SHOWN])
        yield _whole(run, history)
    else:
        yield _close_up(run, "The whole run", 0.0, run.duration, ranked[:_SHOWN])
    if run.energy and run.duration > HOUR:
        axes = _time(run.duration), Axis("Power", "power")
        yield _from_zero(axes, list(_powers(run)), "Mean power of each compressor")


def _time(duration: float) -> Axis:
    unit = "s" if duration <= 300 else "min" if duration <= 3 * HOUR else "h"
    return Axis("Time", Measure("s", unit, unit))


def _width(run: Run, ranked: Sequence[int]) -> float:
    """A few cycles of the bursts and of the busiest machine, and the worst spell below the need."""
    everies = [part.draw.cycle.every for part in run.setup.schedule.parts if part.draw.cycle]
    cycles = max((duty.load_cycles for duty in run.duties + run.boosters), default=0)
    periods = [*everies, run.duration / cycles] if cycles > 1 else everies or [run.duration]
    width = min(
        max(3 * max(periods), 30.0), 40 * min(periods), HOUR / 2 if cycles else run.duration
    )
    spell = float(run.watches["longest_spell"][ranked[0]]) if ranked else 0.0
    return max(width, min(2 * spell, HOUR), 20.0)


def _close_up(run: Run, title: str, start: float, end: float, shown: Sequence[int]) -> Timeline:
    graph, station = run.graph, run.setup.station
    nodes = graph.consumers[list(shown)].tolist()
    trace = run.replay(start, end, nodes)
    times, axis = trace.times - start, _time(end - start)
    names = {station: [f"Station ({graph.names[station]})"]}
    curves = {station: trace.station}
    for index, node, pressures in zip(shown, nodes, trace.pressures.T, strict=True):
        names.setdefault(node, []).append(run.plant.consumers[index].name)
        curves[node] = pressures
    series = [Series(", ".join(names[node]), times, curve) for node, curve in curves.items()]
    needs: dict[float, list[str]] = {}
    for consumer in (run.plant.consumers[index] for index in shown):
        if consumer.min_pressure:
            needs.setdefault(consumer.min_pressure, []).append(consumer.name)
    series += [
        Series(f"Needed by {', '.join(users)}", [0, end - start], [need, need], "limit")
        for need, users in needs.items()
    ]
    supplied = np.diff(trace.supplied, axis=0) / np.diff(times)[:, None]
    flows = [Series("Demand", times, trace.demand, "steps")]
    flows += _each_machine(run, times, supplied.T)
    strips = []
    for machine, states in zip(run.setup.machines, trace.states[:-1].T, strict=True):
        firsts = np.flatnonzero(np.diff(states, prepend=-1))
        edges = np.append(times[firsts], times[-1])
        strips.append(Strip(machine.element.name, edges, _STATES[states[firsts]].tolist()))
    charts = Chart("", axis, _PRESSURE, series), _from_zero((axis, _FLOW), flows)
    return Timeline(title, charts, strips)


def _whole(run: Run, history: Trace) -> Timeline:
    times, axis = history.times, _time(run.duration)
    series = [Series("Station", times, history.station)]
    if not np.array_equal(history.lowest, history.station) and run.plant.consumers:
        series.append(_lowest(run, history))
    charts = [Chart("", axis, _PRESSURE, series)]
    flows = [Series("Demand", times, history.demand, "steps")]
    if len(run.setup.machines) > 1 and run.duration > HOUR:
        edges, means = _means(run, [d.quarter_supplied for d in run.duties + run.boosters])
        flows += _each_machine(run, edges, means, ", mean")
    if len(flows) > 1 or np.ptp(history.demand) > 0.01 * history.demand.max():
        charts.append(_from_zero((axis, _FLOW), flows))
    return Timeline("The whole run", charts)


def _lowest(run: Run, history: Trace) -> Series:
    """With too many cycles to tell apart, only their lower edge, which hides nothing."""
    times, lowest, label = history.times, history.lowest, "Lowest at a consumer"
    if np.count_nonzero(np.diff(np.diff(lowest) > _RIPPLE)) < 2 * _PARTS:
        return Series(label, times, lowest)
    firsts = np.flatnonzero(np.diff((times[:-1] * _PARTS / run.duration).astype(int), prepend=-1))
    edge = np.minimum(np.minimum.reduceat(lowest, firsts), lowest[np.append(firsts[1:], -1)])
    return Series(label, np.append(times[firsts], run.duration), np.append(edge, edge[-1]), "steps")


def _from_zero(axes: tuple[Axis, Axis], series: Sequence[Series], title: str = "") -> Chart:
    zero = Series("", [series[0].x[0], series[0].x[-1]], [0.0, 0.0], "guide")
    return Chart(title, *axes, [*series, zero])


def _each_machine(run: Run, edges: Array, flows: Array, suffix: str = "") -> list[Series]:
    """`flows` has a row for each machine, with its mean between each two `edges`."""
    return [
        Series(machine.element.name + suffix, edges, np.append(flow, flow[-1]), "steps")
        for machine, flow in zip(run.setup.machines, flows, strict=True)
    ]


def _means(run: Run, sums: Sequence[Array]) -> tuple[Array, Array]:
    """From sums over quarter hours, times and the means between them: fewer in a long run."""
    firsts = np.arange(0, len(run.quarters) - 1, -(-len(run.quarters) // _MOST_POWERS))
    edges = np.append(run.quarters[firsts], run.duration)
    return edges, np.add.reduceat(np.array(sums), firsts, axis=1) / np.diff(edges)


def _powers(run: Run) -> Iterator[Series]:
    drawn = [(d.machine.element.name, d.quarter_energies) for d in run.duties + run.boosters]
    if run.treatment_energy:
        drawn.append(("Treatment", run.quarter_energies - sum(energies for _, energies in drawn)))
    if len(run.setup.machines) > 1:  # It comes first, as the demand does among the flows.
        drawn.insert(0, ("Total", run.quarter_energies))
    edges, powers = _means(run, [energies for _, energies in drawn])
    for (name, _), power in zip(drawn, powers, strict=True):
        yield Series(name, edges, np.append(power, power[-1]), "steps")
