"""The pipes in which water condenses or freezes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ringmain.moisture import dew_points, water_content
from ringmain.network._air._trace import AirTrace
from ringmain.quality import DEW_POINT_TOLERANCE
from ringmain.report import Finding, listed, say

FREEZING = 273.15
_MARGIN = 5.0
"""How far below the coldest pipe a cure puts the dew point, K."""
_MOST_NAMED = 3


class WetPipe(NamedTuple):
    """A pipe whose wall, at its coldest, is below the dew point of the air that enters it."""

    name: str
    dew_point: float
    ambient: float
    condensate: float
    """If the air cools to `ambient`, kg/s."""
    freezes: bool


def wet_pipes(trace: AirTrace) -> Iterator[WetPipe]:
    """The pipes in which water condenses, in the order of the plant's pipes."""
    graph, plant = trace.graph, trace.graph.plant
    flows = trace.flows.branch_flows[graph.pipes]
    pressures = trace.flows.node_pressures[
        np.where(flows < 0, graph.end[graph.pipes], graph.start[graph.pipes])
    ]
    ambients = [pipe.ambient or plant.temperature for pipe in plant.pipes]
    points = dew_points(pressures, np.array(trace.pipe_water))
    for index in np.flatnonzero(points > np.array(ambients) + DEW_POINT_TOLERANCE).tolist():
        ambient = ambients[index]
        excess = trace.pipe_water[index] - water_content(float(pressures[index]), ambient)
        condensate = max(excess, 0.0) * abs(float(flows[index]))
        name = plant.pipes[index].name
        yield WetPipe(name, float(points[index]), ambient, condensate, ambient < FREEZING)


def wet_findings(pipes: Sequence[WetPipe]) -> Iterator[Finding]:
    """Warnings for the pipes that freeze, and then for the others. The wettest come first."""
    for code, verb, freezes in (
        ("freezing", "freezes", True),
        ("condensation", "condenses", False),
    ):
        wet = [pipe for pipe in pipes if pipe.freezes == freezes]
        wet.sort(key=lambda pipe: -pipe.condensate)
        for pipe in wet[:_MOST_NAMED]:
            message = say(
                "Water {verb} in it: the dew point is {dew:temperature} and the pipe cools to "
                "{cold:temperature}. Dry the air to {aim:temperature}, or {other}.",
                verb=verb,
                dew=pipe.dew_point,
                cold=pipe.ambient,
                aim=pipe.ambient - _MARGIN,
                other="heat the pipe" if freezes else "slope the pipe to a drain",
            )
            yield Finding(code, "warning", pipe.name, message)
        if rest := wet[_MOST_NAMED:]:
            names = listed([pipe.name for pipe in rest], most=3)
            yield Finding(code, "warning", names, f"Water {verb} in these too.")
