"""Whether the equipment in a network is rated for its pressure."""

from collections.abc import Iterator
from typing import Any

from ringmain.equipment import rating_at_site
from ringmain.gas import Array
from ringmain.network._elements import follows_pressure
from ringmain.network._graph import Graph
from ringmain.plant import Plant
from ringmain.report import Finding, say


def rating_findings(graph: Graph, highest: Array) -> Iterator[Finding]:
    """An error for each element whose pressure is above its rating; `highest` is by node."""
    plant, pressures = graph.plant, highest.tolist()
    for name, equipment, node in _placed(plant):
        rated = getattr(equipment, "max_pressure", None)
        if rated and not plant.within_pressure_rating(seen := pressures[graph.index[node]], rated):
            guessed = "max_pressure" in equipment.estimated
            message = say(
                "Its pressure reaches {seen:level}, above its {whose} {rated:level}. Choose a "
                "stronger one{other}.",
                seen=seen,
                whose="estimated limit of" if guessed else "rated",
                rated=rating_at_site(rated, plant.site.pressure),
                other=", or give the maker's max_pressure" if guessed else "",
            )
            yield Finding("above-rated-pressure", "error", name, message)


def _placed(plant: Plant) -> Iterator[tuple[str, Any, str]]:
    """Each piece of equipment, with the name of its element and the node that it stands at."""
    links: tuple[Any, ...] = (*plant.pipes, *plant.treatment, *plant.valves, *plant.regulators)
    yield from ((e.name, e.equipment, e.start) for e in links)
    yield from ((e.name, f.equipment, e.start) for e in plant.pipes for f in e.fittings if f.count)
    yield from ((e.name, e.equipment, e.node) for e in plant.receivers)
    for e in filter(follows_pressure, plant.consumers):
        yield from ((e.name, draw.equipment, e.node) for draw in e.draws)
