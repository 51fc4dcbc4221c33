"""The quality of the air in a run: over the whole of it, and in its worst minutes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from ringmain.gas import Array
from ringmain.network import (
    LASTING_OVERLOAD,
    AirTrace,
    Delivered,
    Flows,
    Graph,
    WetPipe,
    delivered_air,
    need_findings,
    overloads,
    trace_air,
    wet_findings,
    wet_pipes,
)
from ringmain.quality import Classes
from ringmain.report import Finding, say
from ringmain_simulate._engine._kernel._records import Model
from ringmain_simulate._engine._run import Run
from ringmain_simulate._words import moment, span

_ALIKE = 0.995
"""A flow that reaches this share of its peak in one period needs no period of its own."""
_Number = TypeVar("_Number", int, float)


@dataclass(frozen=True)
class _Period:
    """The air at the mean flows and pressures of some time."""

    start: float | None
    """None for the whole run."""
    trace: AirTrace
    delivered: Sequence[Delivered | None]


def worst_air(run: Run) -> tuple[list[Delivered | None], list[Finding]]:
    """The worst air that each consumer gets for `LASTING_OVERLOAD`, and the findings on it."""
    periods = list(_periods(run))
    each = [[period.delivered[i] for period in periods] for i in range(len(run.plant.consumers))]
    worst = [_worst([air for air in airs if air]) for airs in each]
    findings = [*_needs(run, periods, worst), *_overloads(run, periods), *_frost(periods)]
    return worst, findings


def _periods(run: Run) -> Iterator[_Period]:
    integrator, peaks = run.integrator, run.integrator.peaks
    waiting = np.ones(len(peaks.slots), dtype=bool)
    start, ends = None, (integrator.first, integrator.model)
    while True:
        time = run.duration if start is None else LASTING_OVERLOAD
        rates = (ends[1].rates[2] - ends[0].rates[2]) / time
        if not (trace := trace_air(_mean_flows(run, *ends, rates, time))):
            return
        yield _Period(start, trace, delivered_air(trace))
        waiting &= (peaks.flows > 0) & (rates[peaks.slots] < _ALIKE * peaks.flows)
        if not waiting.any():
            return
        index = int(waiting.argmax())
        waiting[index], start = False, float(peaks.starts[index])
        ends = integrator.states_at(start, start + LASTING_OVERLOAD)


def _mean_flows(run: Run, first: Model, last: Model, rates: Array, time: float) -> Flows:
    graph, branches = run.graph, run.links.branches

    def mean(records: str, name: str) -> Array:
        old, new = (np.asarray(getattr(model, records))[name] for model in (first, last))
        return np.asarray((new - old) / time)

    size = len(graph.elements)
    pieces = np.maximum(np.bincount(branches, minlength=size), 1)
    flows = np.bincount(branches, mean("links", "mass"), size) / pieces
    links: Any = last.links
    metered = links["slot"] >= 0  # These have a more exact sum.
    flows[branches[metered]] = rates[links["slot"][metered]]
    numbers = {e.name: n for n, e in enumerate(run.plant.compressors, graph.compressors.start)}
    for machine, slot in zip(run.setup.machines, np.asarray(last.machines)["slot"], strict=True):
        flows[numbers[machine.element.name]] = rates[slot + 1]
    draws: Any = last.draws
    lacking = np.bincount(draws["node"], rates[draws["slot"]], graph.size) - graph.inflow(flows)
    flows[graph.supplies] = np.maximum(lacking[graph.end[graph.supplies]], 0.0)
    pressures = mean("nodes", "pressure_integral")[: len(graph.names)]
    return Flows.mean(graph, flows, _as_dried(graph, flows, pressures))


def _as_dried(graph: Graph, flows: Array, pressures: Array) -> Array:
    """The pressures, each no higher than that before it.

    A check valve keeps a receiver above the mean pressure of its dryer. But the air went through
    the dryer at the receiver's pressure or more, so its dew point has not risen.
    """
    backward = flows < 0
    heads, tails = (
        np.where(backward, graph.start, graph.end),
        np.where(backward, graph.end, graph.start),
    )
    used = (flows != 0) & (heads != graph.outside)
    used[graph.valves] = [valve.open for valve in graph.plant.valves]
    tails[graph.compressors] = graph.outside
    heads, tails = heads[used], tails[used]
    found = np.append(np.maximum(pressures, graph.plant.site.pressure), np.inf)
    while any(valve.check for valve in graph.plant.valves):
        before = np.zeros(graph.size)
        np.maximum.at(before, heads, found[tails])
        if not (higher := (found > before) & (before > 0)).any():
            break
        found[higher] = before[higher]
    return found[:-1]


def _highest(values: Sequence[_Number | None]) -> _Number | None:
    known = [value for value in values if value is not None]
    return max(known) if len(known) == len(values) else None


def _worst(airs: Sequence[Delivered]) -> Delivered | None:
    if len(airs) < 2:
        return airs[0] if airs else None
    return Delivered(
        _highest([air.dew_point for air in airs]),
        _highest([air.oil for air in airs]),
        Classes(*(_highest(part) for part in zip(*(air.classes for air in airs), strict=True))),
    )


def _when(run: Run, period: _Period) -> str:
    if period.start is None:
        return "On average"
    return f"For the {span(LASTING_OVERLOAD)} from {moment(run, period.start)}"


def _needs(
    run: Run, periods: Sequence[_Period], worst: Sequence[Delivered | None]
) -> Iterator[Finding]:
    """A need that cannot be verified is for `check` to fail."""
    numbers = {consumer.name: number for number, consumer in enumerate(run.plant.consumers)}
    for finding in need_findings(run.plant, worst):
        number = numbers.get(finding.subject)
        if finding.code == "quality-unknown":
            finding = replace(finding, severity="warning")
        elif finding.code == "dew-point" and number is not None and (air := worst[number]):
            period = next(p for p in periods if (p.delivered[number] or [0])[0] == air.dew_point)
            text = "{when}, its air is too wet. {fault}"
            finding = replace(
                finding, message=say(text, when=_when(run, period), fault=finding.message)
            )
        yield finding


def _overloads(run: Run, periods: Sequence[_Period]) -> Iterator[Finding]:
    loads = [(load, name, p) for p in periods for name, load in overloads(p.trace).items()]
    highest = {name: (load, period) for load, name, period in sorted(loads, key=lambda x: x[0])}
    ratings = {element.name: element.chosen.flow for element in run.plant.treatment}
    for name, (load, period) in highest.items():
        text = (
            "{when}, it carries {load:share} of its capacity. Choose one rated for {flow:gas_flow} "
            "or more."
        )
        message = say(text, when=_when(run, period), load=load, flow=load * ratings[name])
        yield Finding("overloaded", "warning", name, message)


def _frost(periods: Sequence[_Period]) -> Iterator[Finding]:
    frozen = [pipe for period in periods for pipe in wet_pipes(period.trace) if pipe.freezes]
    frozen.sort(key=lambda pipe: pipe.dew_point)
    wettest: dict[str, WetPipe] = {pipe.name: pipe for pipe in frozen}
    return wet_findings(list(wettest.values()))
