"""Local storage that is filled through a restriction, such as a needle valve.

It can fall to what its own consumers need, and the rest of the plant keeps its pressure.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ringmain.network import State
from ringmain_sizing._brief._layout import Layout, outlet
from ringmain_sizing._bursts._stores import LocalStore

_LEAST_LOSS = 0.02e5
"""Pa, at the mean flow. A link that loses less is not looked at."""


class Metered(NamedTuple):
    restriction: str
    """The name of the valve or pipe."""
    fall: float
    """From the pressure before the restriction, Pa."""


def metered(layout: Layout, store: LocalStore, state: State) -> Metered | None:
    """`state` has the bursts on, with the stores giving all that is drawn above the mean.

    A link of the brief is a restriction if the whole fall cannot drive the bursts through it.
    """
    pressure = dict(zip(state.graph.names, state.node_pressures.tolist(), strict=True))
    for link, loss in sorted(_losses(layout, store, pressure), key=lambda pair: -pair[1]):
        side = layout.beyond(link)
        if store.node not in side:
            continue
        users = [c for c in state.plant.consumers if c.node in side]
        margins = [pressure[c.node] - c.min_pressure for c in users if c.min_pressure]
        mean = sum(user.flow for user in users)
        if not margins or mean <= 0 or (fall := min(margins) + loss) <= 0:
            return None
        peak = mean + sum(burst.above_mean for burst in store.bursts)
        if loss * (peak / mean) ** 2 > fall:
            return Metered(link.name, fall)
    return None


def _losses(
    layout: Layout, store: LocalStore, pressure: dict[str, float]
) -> Iterator[tuple[Any, float]]:
    pipes = (pipe for pipe in layout.plant.pipes if pipe.equipment)
    links: list[Any] = [*pipes, *(valve for valve in layout.plant.valves if valve.open)]
    for link in links:
        loss = abs(pressure[link.start] - pressure[link.end])
        if loss > _LEAST_LOSS and layout.zone(outlet(link)) is store.zone:
            yield link, loss
