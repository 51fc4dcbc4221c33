"""Treats the air of a few strict consumers, and of pipes in frost, on their own branches."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import inf

from ringmain.plant import Consumer, DryerElement, FilterElement, PipeElement, Plant
from ringmain_sizing._brief._choices import fresh_name
from ringmain_sizing._brief._layout import Layout
from ringmain_sizing._treatment._needs import USUAL_DEW_POINT, Needs, cold_pipes, needs_of
from ringmain_sizing._treatment._plan import TreatmentPlan

_MOST_BRANCHES = 6
_LARGEST_SHARE = 0.5  # of the demand
_Strict = dict[str, bool]
"""For each consumer with a branch, whether it needs a dryer there."""
_Spurs = list[tuple[PipeElement, set[str]]]
"""Pipes, each with the nodes that only it feeds."""


def with_branches(brief: Layout, treat: Callable[[Layout], TreatmentPlan]) -> Layout:
    """The brief, or the brief with open dryers and filters on branches if that draws less.

    Pipes in frost that carry most of the air get their own dryers only if nothing else works.
    """
    plant = brief.plant
    if not plant.gas.is_air:
        return brief
    layouts = [(False, each) for each in _choices(brief, plant.consumers)]
    if spurs := _cold_spurs(brief):
        cold = {node for _, nodes in spurs for node in nodes}
        warm = [consumer for consumer in plant.consumers if consumer.node not in cold]
        large = _flow(warm) < (1 - _LARGEST_SHARE) * _flow(plant.consumers)
        layouts += [(large, each) for each in _choices(brief.of(_dried(brief, spurs)), warm)]
    if len(layouts) == 1:
        return brief

    def cost(choice: tuple[bool, Layout]) -> tuple[bool, bool, float]:
        plan = treat(choice[1])
        return (True, False, 0.0) if plan.misses else (False, choice[0], plan.power)

    return min(layouts, key=cost)[1]


def _choices(brief: Layout, consumers: Sequence[Consumer]) -> list[Layout]:
    sets = _strict_sets(brief.plant, consumers)
    return [brief, *(brief.of(_branched(brief, strict)) for strict in sets)]


def _cold_spurs(brief: Layout) -> _Spurs:
    """The first pipe in frost of each branch that starts in the warm and leads to a consumer."""
    plant = brief.plant
    if any(pipe.ambient is None for pipe, _ in cold_pipes(plant)):
        return []  # The whole site is in frost.
    spurs: _Spurs = []
    for pipe, _ in cold_pipes(plant):
        if not any(pipe.start in nodes and pipe.end in nodes for _, nodes in spurs):
            nodes = brief.beyond(pipe)
            spurs = [(first, fed) for first, fed in spurs if not fed < nodes]
            spurs += [(pipe, nodes)] * any(c.node in nodes for c in plant.consumers)
        if len(spurs) > _MOST_BRANCHES:
            return []
    return spurs


def _dried(brief: Layout, spurs: _Spurs) -> Plant:
    """With an open dryer at the inlet of each of these pipes."""
    plant = brief.plant
    nodes, names = set(brief.region), {unit.name for unit in plant.treatment}
    heights = {node.name: node for node in plant.nodes if node.elevation}
    pipes, dryers, placed = {pipe.name: pipe for pipe in plant.pipes}, list(plant.dryers), []
    for pipe, fed in spurs:
        side = "start" if pipe.end in fed else "end"
        warm, inlet = getattr(pipe, side), fresh_name(f"{pipe.name} inlet", nodes)
        fields = {"name": fresh_name(f"{pipe.name} dryer", names), "from": warm, "to": inlet}
        dryers.append(DryerElement.model_validate(fields | {"model": "auto"}))
        pipes[pipe.name] = pipe.model_copy(update={side: inlet})
        if warm in heights:
            placed.append(heights[warm].model_copy(update={"name": inlet}))
    return replace(
        plant, pipes=tuple(pipes.values()), dryers=tuple(dryers), nodes=(*plant.nodes, *placed)
    )


def _strict_sets(plant: Plant, consumers: Sequence[Consumer]) -> Iterator[_Strict]:
    """The main serves the needs that draw most air, then the next too, and so on."""
    asking: dict[tuple[str | None, float | None], list[Consumer]] = defaultdict(list)
    for consumer in (consumer for consumer in consumers if consumer.mean_flow > 0):
        asking[consumer.quality, consumer.max_dew_point].append(consumer)
    groups = [(needs_of(users[:1], plant.temperature), users) for users in asking.values()]
    groups.sort(key=lambda group: -_flow(group[1]))
    main = Needs(frozenset({(USUAL_DEW_POINT, inf)} if plant.dryers else ()))
    seen: list[_Strict] = []
    for needs, _ in groups[:-1]:
        main = main.plus(needs)
        rest = [(own, user) for own, users in groups if not main.covers(own) for user in users]
        strict = {user.name: own.dew_point < main.dew_point for own, user in rest}
        small = _flow([user for _, user in rest]) <= _LARGEST_SHARE * _flow(plant.consumers)
        if small and 0 < len(rest) <= _MOST_BRANCHES and strict not in seen:
            seen.append(strict)
            yield strict


def _flow(consumers: Sequence[Consumer]) -> float:
    return sum(max(consumer.mean_flow, 0.0) for consumer in consumers)


def _branched(brief: Layout, strict: _Strict) -> Plant:
    plant = brief.plant
    nodes, names = set(brief.region), {unit.name for unit in plant.treatment}
    heights = {node.name: node for node in plant.nodes if node.elevation}
    consumers, dryers, filters, placed = [], list(plant.dryers), list(plant.filters), []
    for consumer in plant.consumers:
        if consumer.name not in strict:
            consumers.append(consumer)
            continue
        end = fresh_name(f"{consumer.name} inlet", nodes)
        name = fresh_name(
            f"{consumer.name} {'dryer' if strict[consumer.name] else 'filter'}", names
        )
        fields = {"name": name, "from": consumer.node, "to": end, "model": "auto"}
        if strict[consumer.name]:
            dryers.append(DryerElement.model_validate(fields))
        else:
            filters.append(FilterElement.model_validate(fields))
        if consumer.node in heights:
            placed.append(heights[consumer.node].model_copy(update={"name": end}))
        consumers.append(consumer.model_copy(update={"node": end}))
    return replace(
        plant,
        consumers=tuple(consumers),
        dryers=tuple(dryers),
        filters=tuple(filters),
        nodes=(*plant.nodes, *placed),
    )
