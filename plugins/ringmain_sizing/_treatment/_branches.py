"""Treats the air of a few strict consumers on their own branches, where that draws less."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import inf

from ringmain.plant import Consumer, DryerElement, FilterElement, Plant
from ringmain_sizing._brief._choices import fresh_name
from ringmain_sizing._brief._layout import Layout
from ringmain_sizing._treatment._needs import USUAL_DEW_POINT, Needs, needs_of
from ringmain_sizing._treatment._plan import TreatmentPlan

_MOST_BRANCHES = 6
_LARGEST_SHARE = 0.5  # of the demand
_Strict = dict[str, bool]
"""For each consumer with a branch, whether it needs a dryer there."""


def with_branches(brief: Layout, treat: Callable[[Layout], TreatmentPlan]) -> Layout:
    """The brief, or the brief with an open dryer or filter before each strict consumer."""
    choices = list(_strict_sets(brief.plant)) if brief.plant.gas.is_air else []
    if not choices:
        return brief
    layouts = [brief, *(brief.of(_branched(brief, strict)) for strict in choices)]
    plans = [treat(layout) for layout in layouts]
    costs = [(bool(plan.misses), 0.0 if plan.misses else plan.power) for plan in plans]
    return layouts[costs.index(min(costs))]


def _strict_sets(plant: Plant) -> Iterator[_Strict]:
    """The main serves the needs that draw most air, then the next too, and so on."""
    asking: dict[tuple[str | None, float | None], list[Consumer]] = defaultdict(list)
    for consumer in (consumer for consumer in plant.consumers if consumer.mean_flow > 0):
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
