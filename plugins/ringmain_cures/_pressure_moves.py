"""The next changes to try where consumers are short of pressure."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ringmain.network import Leg, Route, route_to
from ringmain.plant import PipeElement, Regulator, TreatmentElement
from ringmain_cures._choices import Choices
from ringmain_cures._means import Means
from ringmain_cures._plan import Plan, key_of
from ringmain_cures._settings import feeding, headroom, peers, setting_of, shifted
from ringmain_cures._sizes import larger, larger_couplings
from ringmain_cures._trials import Trial

_MOST_ROUTES = 60
"""The consumers, worst first, that one move attends to."""
_LEAST_LINE_LOSS, _LEAST_TREATMENT_LOSS = 0.0015, 0.007
"""An element that loses less than this share of the gauge pressure is not enlarged."""
_LARGE_LOSS = 0.02
"""Where the sources may rise too, only an element that loses this share is enlarged."""
_ALREADY_BOUGHT = 4.0
"""How much more a gain counts in an element that the plan replaces anyway."""
_MOST_RISE = 2.0
"""A cure at most doubles the absolute pressure of a compressor or a supply."""


@dataclass
class _Loss:
    """What is lost in one element, or in a pipe's couplings, and what would be after a move."""

    element: Any
    present: float
    expected: float
    in_couplings: bool = False
    can_grow: bool = True


def may_enlarge(element: Any, means: Means) -> bool:
    return (Means.TREATMENT if isinstance(element, TreatmentElement) else Means.LINES) in means


def lost_in(trial: Trial, leg: Leg) -> float:
    """The pressure that a leg loses: in a run, the difference of the lowest at its two ends."""
    steady, graph = leg.friction + leg.fittings, trial.state.graph
    if trial.run is None:
        return steady
    start, end = trial.run.node_lowest[[graph.start[leg.branch], graph.end[leg.branch]]]
    sign = 1.0 if trial.state.branch_flows[leg.branch] >= 0 else -1.0
    return max(sign * float(start - end) - leg.height, steady)


def _route(trial: Trial, node: str) -> Route | None:
    """The route to a node. It goes on past a regulator whose feed fell below its setting."""
    state, run = trial.state, trial.run
    route = route_to(state, node)
    for _ in state.plant.regulators if run else ():
        source = route and state.graph.elements[route.source]
        if not (run and route and isinstance(source, Regulator)):
            break
        feed = run.node_lowest[state.graph.index[source.start]]
        if feed >= source.pressure or not (before := route_to(state, source.start)):
            break
        through = Leg(source, route.source, 0.0, 0.0, 0.0)
        route = Route(before.source, (*before.legs, through, *route.legs))
    return route


def _may_raise(source: Any, means: Means) -> bool:
    return (Means.REGULATORS if isinstance(source, Regulator) else Means.SOURCES) in means


def raised(
    choices: Choices, trial: Trial, plan: Plan, source: int, by: float, means: Means
) -> Plan | None:
    """The plan with a source and its peers raised by whole steps; None if they have no room.

    A regulator rises no higher than what feeds it. Where it is that high already, that rises.
    """
    graph = trial.state.graph
    source, ceiling = _with_room(choices, trial, source)
    element, group = graph.elements[source], peers(graph, trial.zones, source)
    before = setting_of(plan.edit(element).original)
    step = choices.notation.step(before)
    room = (ceiling if isinstance(element, Regulator) else _MOST_RISE * before) - setting_of(
        element
    )
    if Means.REPLACE not in means:
        room = min(room, headroom(choices, plan, group))
    if room < step / 10 or not _may_raise(element, means):
        return None
    rise = min(math.ceil(by / step - 1e-6) * step, room)
    return shifted(choices, plan, group, rise, past_rating=Means.REPLACE in means)


def _with_room(choices: Choices, trial: Trial, source: int) -> tuple[int, float]:
    """The source, or the first before it that can rise; and the setting that feeds that one."""
    graph, ceiling = trial.state.graph, math.inf
    for _ in graph.plant.regulators:
        if not isinstance(graph.elements[source], Regulator):
            break
        feeds = feeding(graph, trial.zones, graph.start[source])
        feed = max(feeds, key=graph.settings.__getitem__, default=source)
        ceiling = float(graph.settings[feed])
        if ceiling - graph.settings[source] >= choices.notation.step(ceiling) / 2:
            break
        source = feed
    return source, ceiling


class _Move:
    """One round of changes for the consumers that are short, from estimates of what each gains."""

    def __init__(self, choices: Choices, trial: Trial, means: Means) -> None:
        self.choices, self.trial, self.means, self.plan = choices, trial, means, trial.plan
        self._losses: dict[tuple[int, bool], _Loss] = {}
        self._raised_zones: set[int] = set()
        self._throttled = trial.state.throttled_drops

    def serve(self, node: str, lack: float) -> bool:
        """Add what a consumer is likely to need; False if these means cannot give that."""
        state = self.trial.state
        route = _route(self.trial, node)
        if route is None:
            return False
        zone = int(self.trial.zones[state.graph.end[route.source]])
        if zone in self._raised_zones:
            return True
        source, losses = state.graph.elements[route.source], list(self._on(route))
        gauge = abs(setting_of(source) - state.plant.site.pressure)
        lack -= sum(loss.present - loss.expected for loss in losses)
        if _may_raise(source, self.means):
            if not isinstance(source, Regulator):
                lack = self._enlarge(losses, lack, gauge, _LARGE_LOSS)
            if lack <= 0 or self.plan is not self.trial.plan:
                return True
            # A pipe loses a fixed amount of squared pressure, so the far end gains more.
            rise = lack * min(state.pressure(node) / setting_of(source), 1.0)
            if plan := raised(self.choices, self.trial, self.plan, route.source, rise, self.means):
                self.plan = plan
                self._raised_zones.add(zone)
                return True
        left = self._enlarge(losses, lack, gauge, 0.0)
        # Less loss also makes the gas denser, which the estimates leave out.
        return left <= 0.1 * max(lack, 0.0) + 0.02 * sum(loss.present for loss in losses)

    def _on(self, route: Route) -> Iterator[_Loss]:
        """The losses that these means can cut: a regulator's droop, and those along the route."""
        state = self.trial.state
        source = state.graph.elements[route.source]
        if isinstance(source, Regulator) and may_enlarge(source, self.means):
            run, outlet = self.trial.run, state.graph.index[source.end]
            droop = source.pressure - float(
                (run.node_lowest if run else state.node_pressures)[outlet]
            )
            yield self._losses.setdefault((route.source, False), _Loss(source, droop, droop))
        for leg in route.legs:
            if not may_enlarge(leg.element, self.means):
                continue
            is_pipe = isinstance(leg.element, PipeElement)
            couplings = float(self._throttled[leg.branch]) if is_pipe else 0.0
            whole = lost_in(self.trial, leg)
            couplings *= whole / (leg.friction + leg.fittings or 1.0)
            for in_couplings, lost in ((False, whole - couplings), (True, couplings)):
                if lost > 0:
                    loss = _Loss(leg.element, lost, lost, in_couplings)
                    yield self._losses.setdefault((leg.branch, in_couplings), loss)

    def _enlarge(self, losses: list[_Loss], lack: float, gauge: float, least: float) -> float:
        """Enlarge where most is lost, until the lack is made up. Returns what is still lacking."""

        def is_worth(loss: _Loss) -> bool:
            is_treatment = isinstance(loss.element, TreatmentElement)
            floor = _LEAST_TREATMENT_LOSS if is_treatment else _LEAST_LINE_LOSS
            return loss.can_grow and loss.expected > gauge * max(floor, least)

        def promise(loss: _Loss) -> float:
            edit = self.plan.get(key_of(loss.element))
            return loss.expected * (_ALREADY_BOUGHT if edit and edit.is_purchase else 1.0)

        while lack > 0 and (loss := max(filter(is_worth, losses), key=promise, default=None)):
            grow = larger_couplings if loss.in_couplings else larger
            if size := grow(self.choices, self.plan, loss.element):
                lack -= loss.expected * (1 - size.loss)
                self.plan, loss.expected = size.plan, loss.expected * size.loss
            else:
                loss.can_grow = False
        return lack


def for_short_consumers(choices: Choices, trial: Trial, means: Means) -> Plan | None:
    move, consumers = _Move(choices, trial, means), trial.state.plant.consumers
    lacks = trial.lacks
    worst = np.argsort(-lacks, kind="stable")[:_MOST_ROUTES].tolist()
    for index in (index for index in worst if lacks[index]):
        if not move.serve(consumers[index].node, float(lacks[index])):
            return None
    return None if move.plan is trial.plan else move.plan
