"""The leaks that measures start from: by the survey, the timed tests and the log's quiet hours."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ringmain.gas import Array
from ringmain.network import leak_flow
from ringmain.plant import Leak, Plant
from ringmain.report import Finding, say
from ringmain_audit._evidence._lines import Lines
from ringmain_audit._model._corrected import FOUND, NOT_FOUND
from ringmain_audit._model._layout import station_node
from ringmain_audit._timed import Outcome
from ringmain_simulate.tariff import QUARTER

SIZING_ERRORS = {"ear": 0.6, "decibels": 0.35, "hole": 0.3, "bag": 0.15, "flow": 0.1}
"""By each way of sizing, a leak may be larger by this share, or smaller by the same ratio."""
_TEST_ERROR = 0.1
_STILL_USED = 0.25
"""The share of the flow in the quiet hours that may be a use, and no leak."""
_TOO_MUCH = 1.1
_WINDOW = 8
"""The steps over which a quiet flow must last."""
_QUIET = 0.5
"""A plant that never falls below this share of its busy flow shows no idle period."""
_ALIKE = 1.3
"""Flows up to this multiple of the lowest are the same idle state."""
_SAME_LINE = 0.1


@dataclass(frozen=True)
class Quiet:
    flow: float
    """In kg/s, less the dryers' purge."""
    time: float
    lift: float
    """Leaks draw so many times as much in those hours as at the mean pressure."""


def quiet(flows: Array, lines: Lines) -> Quiet | None:
    """The flow in the quietest hours. `flows` are NaN in shutdowns and gaps."""
    if len(flows) < 3 * _WINDOW:
        return None
    windows = sliding_window_view(flows, _WINDOW + 2)
    whole = np.isfinite(windows).all(axis=1)
    means = np.where(whole, windows[:, 1:-1].mean(axis=1), np.nan)
    if not whole.any():
        return None
    lowest, busy = np.nanpercentile(means, [5, 95])
    calm = means <= _ALIKE * lowest + 0.02 * busy
    flow = float(np.median(means[calm]))
    # Leaks never pause, so no hour lies far below them.
    least = np.nanpercentile(sliding_window_view(flows, _WINDOW // 2).mean(axis=1), 5)
    if not flow < min(_QUIET * busy, _ALIKE**2 * least + 0.02 * busy):
        return None
    steps = np.count_nonzero(np.convolve(calm, np.ones(_WINDOW)))
    lift = float(np.median(lines.lifts(flows)[1 + _WINDOW // 2 :][: len(calm)][calm]))
    return Quiet(max(flow - float(lines.purge(flow)), 0.0), QUARTER * float(steps), lift)


def sized_by(leak: Leak) -> str:
    ways = {"ear": leak.size, "bag": leak.bag, "decibels": leak.decibels, "hole": leak.diameter}
    return next((way for way, value in ways.items() if value is not None), "flow")


def as_sized(plant: Plant, leak: Leak, line: float) -> float:
    """Its flow at the pressure at which it was sized, or at the line's if that is far from it."""
    near = leak.pressure is not None and abs(leak.pressure / line - 1) < _SAME_LINE
    return float(leak_flow(plant, leak, leak.pressure if near and leak.pressure else line))


@dataclass(frozen=True)
class Survey:
    """The leaks of the plant file, at the pressures of their lines."""

    flows: Array
    """The flow of each leak, with its count."""
    by_node: dict[str, float]
    error: float
    """As in `SIZING_ERRORS`, for their sum."""

    @property
    def flow(self) -> float:
        return float(self.flows.sum())


def survey_of(plant: Plant, lines: Lines) -> Survey:
    flows = [float(leak_flow(plant, leak, lines.pressures[leak.node])) for leak in plant.leaks]
    by_node: Counter[str] = Counter()
    error = 0.0
    for leak, flow in zip(plant.leaks, flows, strict=True):
        by_node[leak.node] += flow  # type: ignore[assignment]
        error += flow * SIZING_ERRORS[sized_by(leak)]
    return Survey(np.array(flows), dict(+by_node), error / (sum(flows) or 1.0))


@dataclass(frozen=True, kw_only=True)
class Leakage:
    """Flows are at the station's mean pressure."""

    surveyed: float
    tested: float | None
    idle: Quiet | None
    flow: float
    """What is taken."""
    doubt: tuple[float, float]
    """The least and the most that it may be, as factors."""

    @property
    def measured(self) -> float | None:
        return self.tested if self.tested is not None or not self.idle else self.idle.flow

    @property
    def kept(self) -> float:
        """The factor on the survey's flows, which is below 1 if they exceed what was measured."""
        return min(self.flow / self.surveyed, 1.0) if self.surveyed else 1.0

    def findings(self, logged: bool) -> Iterator[Finding]:
        figures = {"stated": self.surveyed, "flow": self.flow}
        if self.kept < 1 and self.flow == self.tested:
            text = (
                "The plant file's leaks of {stated:gas_flow} are more than the timed test "
                "measured. We use {flow:gas_flow}."
            )
            yield Finding("leaks-exceed-test", "warning", "Leaks", say(text, **figures))
        elif self.kept < 1 or (self.tested is not None and self.flow < self.tested):
            text = (
                "The {source} leaks of {stated:gas_flow} are more than the log's lowest demand "
                "allows. We use {flow:gas_flow}."
            )
            source = "plant file's" if self.tested is None else "timed test's"
            message = say(text, source=source, stated=self.tested or self.surveyed, flow=self.flow)
            yield Finding("leaks-exceed-log", "warning", "Leaks", message)
        elif self.tested is not None:
            text = "The timed test gives the leaks. At the mean pressure they are {flow:gas_flow}."
            yield Finding("leaks-from-test", "info", "Leaks", say(text, **figures))
        elif self.surveyed:
            text = "Measures use the plant file's leaks of {stated:gas_flow}"
            text += ", not the log's idle flow." if logged else "."
            yield Finding("leaks-from-file", "info", "Leaks", say(text, **figures))
        elif self.idle:
            text = (
                "We assume that the {flow:gas_flow} drawn in the quietest {time:hours} is "
                "leakage. The leaks cannot be larger than that. If anything uses air in those "
                "hours, give the true leaks as a [[leak]] or by a timed test."
            )
            message = say(text, flow=self.flow, time=self.idle.time)
            yield Finding("leaks-from-log", "info", "Leaks", message)
        elif logged:
            text = (
                "The log shows no idle hours under pressure, so it gives no leak rate. Log a "
                "night or a weekend with the compressors on, or add a [[leak]] or a timed test."
            )
            yield Finding("no-idle-period", "info", "Leaks", text)


def tested_leak(test: Outcome, lines: Lines) -> Leak:
    """Less the dryers' purge. If the purge alone is more, the dryers were off."""
    purge = float(lines.purge(test.flow))
    flow = test.flow - purge if purge < test.flow else test.flow
    return Leak(name="tested", node="test", flow=flow, pressure=test.pressure)


def leakage_of(
    plant: Plant, lines: Lines, survey: Survey, tests: Sequence[Outcome], flows: Array | None
) -> Leakage:
    """`flows` are the logged demand, and NaN in shutdowns and gaps."""
    each = [float(leak_flow(plant, tested_leak(test, lines), lines.station)) for test in tests]
    tested = float(np.mean(each)) if each else None
    idle, most = None if flows is None else quiet(flows, lines), np.inf
    if flows is not None:
        usual = float(np.nanpercentile(flows, 25))
        most = idle.flow / idle.lift if idle else max(usual - float(lines.purge(usual)), 0.0)
    flow, error = survey.flow, survey.error
    if tested is not None:
        flow, error = tested, max(_TEST_ERROR, float(np.ptp(each)) / 2 / (tested or 1.0))
        flow = survey.flow if tested < survey.flow <= _TOO_MUCH * tested else tested
    if flow > _TOO_MUCH * most or (idle and not flow and tested is None):
        flow, doubt = most, (1 - _STILL_USED, 1.0)
    else:
        doubt = 1 / (1 + error), float(np.clip(most / (flow or 1.0), 1.0, 1 + error))
    return Leakage(surveyed=survey.flow, tested=tested, idle=idle, flow=flow, doubt=doubt)


def with_leaks(plant: Plant, lines: Lines, survey: Survey, leakage: Leakage) -> Plant:
    """With at most two leaks at a node. Those not found go where the consumers draw their air."""
    draws: dict[str, float] = {}
    for consumer in plant.consumers:
        if consumer.mean_flow > 0 and lines.pressures[consumer.node] > plant.site.pressure:
            draws[consumer.node] = draws.get(consumer.node, 0.0) + consumer.mean_flow
    draws = draws or {station_node(plant): 1.0}
    rest = max(leakage.flow - survey.flow, 0.0) / sum(draws.values())
    flows = [(FOUND, node, leakage.kept * flow) for node, flow in survey.by_node.items()]
    flows += [(NOT_FOUND, node, rest * flow) for node, flow in draws.items()]
    leaks = (
        Leak.model_construct(name=name, node=node, flow=flow, pressure=lines.pressures[node])
        for name, node, flow in flows
        if flow > 0
    )
    return replace(plant, leaks=tuple(leaks))
